//! Where the output goes. A file that is there already changes only if everything succeeds.

use crate::failure::Failure;
use atomic_write_file::AtomicWriteFile;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

pub struct Output {
    name: String,
    writer: BufWriter<File>,
    /// The new file that `writer` fills, and that takes the old one's place at the end.
    replacement: Option<AtomicWriteFile>,
    /// The first write that failed. Later ones are not tried.
    error: Option<io::Error>,
    pub is_terminal: bool,
}

impl Output {
    pub fn open(path: Option<&Path>) -> Result<Output, Failure> {
        let path = path.filter(|&path| path != Path::new("-"));
        let name = path.map_or("(stdout)".into(), Path::to_string_lossy).into_owned();
        let opened = match path {
            None => io::stdout().as_fd().try_clone_to_owned().map(|fd| (File::from(fd), None)),
            Some(path) if is_replaceable(path) => {
                replacement(path).and_then(|new| Ok((new.as_file().try_clone()?, Some(new))))
            }
            // Appending, so that a name for an open descriptor keeps what was written to that.
            Some(path) => File::options().append(true).create(true).open(path).map(|file| (file, None)),
        };
        let (file, replacement) = opened.map_err(|error| Failure::File(name.clone(), error))?;
        Ok(Output { name, is_terminal: file.is_terminal(), writer: BufWriter::new(file), replacement, error: None })
    }

    /// Whether reading that file would read this output, and so never end.
    pub fn is_writing_to(&self, input: &Metadata) -> bool {
        input.is_file()
            && self.writer.get_ref().metadata().is_ok_and(|own| (own.dev(), own.ino()) == (input.dev(), input.ino()))
    }

    /// Any error shows at the next [`Output::flush`].
    pub fn write(&mut self, bytes: &[u8]) {
        if self.error.is_none() {
            self.error = self.writer.write_all(bytes).err();
        }
    }

    /// Called after each block of input, so that a reader at the end of a pipe is never kept waiting.
    pub fn flush(&mut self) -> Result<(), Failure> {
        if self.error.is_none() {
            self.error = self.writer.flush().err();
        }
        // `close` gives the message.
        if self.error.is_some() { Err(Failure::Reported) } else { Ok(()) }
    }

    pub fn send(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.write(bytes);
        self.flush()
    }

    pub fn close(mut self, is_complete: bool) -> Result<(), Failure> {
        let _ = self.flush();
        let result = match (self.error, self.replacement) {
            (Some(error), _) => Err(error),
            (None, Some(replacement)) if is_complete => replacement.commit(),
            (None, _) => Ok(()),
        };
        result.map_err(|error| Failure::File(self.name, error))
    }
}

/// `/dev/stdout` may lead to a regular file, but it means the descriptor.
fn is_replaceable(path: &Path) -> bool {
    path.is_file()
        && !["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|special| path.starts_with(special))
}

/// It has the old file's mode and, where that is allowed, its owner. A symbolic link stays one.
fn replacement(path: &Path) -> io::Result<AtomicWriteFile> {
    // Renaming would succeed even over a file that may not be written.
    File::options().write(true).open(path)?;
    AtomicWriteFile::open(fs::canonicalize(path)?)
}
