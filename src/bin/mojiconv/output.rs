//! Where the output goes. A file that is there already changes only if everything succeeds.

use crate::failure::Failure;
use crate::replacement::Replacement;
use crate::system;
use same_file::Handle;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

const BLOCK: usize = 64 << 10;

pub struct Output {
    name: String,
    writer: BufWriter<File>,
    /// If the file is there already, `writer` fills this one's draft.
    replacement: Option<Replacement>,
    /// The first write that failed. Later ones are not tried.
    error: Option<io::Error>,
    pub is_terminal: bool,
}

impl Output {
    pub fn open(path: Option<&Path>) -> Result<Output, Failure> {
        let path = path.filter(|&path| path != Path::new("-"));
        let name = path.map_or("(stdout)".into(), Path::to_string_lossy).into_owned();
        let opened = path.map_or_else(|| Ok((system::standard_output()?, None)), open_path);
        let (file, replacement) = opened.map_err(|error| Failure::File(name.clone(), error))?;
        Ok(Output {
            name,
            is_terminal: file.is_terminal(),
            writer: BufWriter::with_capacity(BLOCK, file),
            replacement,
            error: None,
        })
    }

    /// Whether reading that file would read this output, and so never end.
    pub fn is_writing_to(&self, input: &File) -> bool {
        let identity = |file: &File| {
            let is_regular = file.metadata().is_ok_and(|metadata| metadata.is_file());
            is_regular.then(|| file.try_clone().and_then(Handle::from_file).ok()).flatten()
        };
        identity(self.writer.get_ref()).is_some_and(|own| Some(own) == identity(input))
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

fn open_path(path: &Path) -> io::Result<(File, Option<Replacement>)> {
    match system::open_special(path) {
        Some(special) => Ok((special?, None)),
        None if path.is_file() => Replacement::open(path).and_then(|new| Ok((new.draft.try_clone()?, Some(new)))),
        None => Ok((File::options().append(true).create(true).open(path)?, None)),
    }
}
