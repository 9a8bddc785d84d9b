//! A file's new contents. Nothing is stored for as long as they are the same as the old.

use crate::replacement::Replacement;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::Path;

pub struct Draft<'a> {
    old: BufReader<File>,
    /// How many bytes were the same, or `None` once one has differed.
    same: Option<u64>,
    /// A dry run has none, and so never has a `file`.
    replacement: Option<&'a Replacement>,
    pub file: Option<File>,
}

impl<'a> Draft<'a> {
    pub fn new(path: &Path, replacement: Option<&'a Replacement>) -> io::Result<Draft<'a>> {
        Ok(Draft { old: BufReader::with_capacity(64 << 10, File::open(path)?), same: Some(0), replacement, file: None })
    }

    /// Returns whether the new contents differ from the old.
    pub fn end(&mut self) -> io::Result<bool> {
        if self.same.is_some() && !self.old.fill_buf()?.is_empty() {
            self.diverge()?;
        }
        Ok(self.same.is_none())
    }

    /// Starts the file, with the bytes that were the same.
    fn diverge(&mut self) -> io::Result<()> {
        if let (Some(same), Some(replacement)) = (self.same.take(), self.replacement) {
            self.old.rewind()?;
            io::copy(&mut (&mut self.old).take(same), self.file.insert(replacement.draft()?))?;
        }
        Ok(())
    }
}

impl Write for Draft<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(same) = &mut self.same {
            let old = self.old.fill_buf()?;
            let length = old.len().min(bytes.len());
            if old[..length] == bytes[..length] && (length > 0 || bytes.is_empty()) {
                self.old.consume(length);
                *same += length as u64;
                return Ok(length);
            }
            self.diverge()?;
        }
        self.file.as_mut().map_or(Ok(bytes.len()), |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
