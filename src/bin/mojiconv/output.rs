//! Where the output goes. A file that is there already changes only if everything succeeds.

use crate::arguments::Arguments;
use crate::failure::Failure;
use crate::replacement::{self, Replacement};
use crate::{interrupt, system};
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

const BLOCK: usize = 64 << 10;

/// Takes converted bytes.
pub trait Sink {
    /// Any error shows at the next [`Sink::flush`].
    fn write(&mut self, bytes: &[u8]);

    /// Called after each block of input, so that a reader at the end of a pipe is never kept waiting.
    fn flush(&mut self) -> Result<(), Failure>;

    fn send(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.write(bytes);
        self.flush()
    }
}

pub struct Output<'a> {
    writer: BufWriter<Box<dyn Write + 'a>>,
    /// The first write that failed. Later ones are not tried.
    error: Option<io::Error>,
    /// That of the regular file that is written, if it is one.
    identity: Option<system::Identity>,
    pub is_terminal: bool,
}

impl<'a> Output<'a> {
    pub fn new(writer: impl Write + 'a) -> Output<'a> {
        let writer = BufWriter::with_capacity(BLOCK, Box::new(writer) as Box<dyn Write>);
        Output { writer, error: None, identity: None, is_terminal: false }
    }

    /// Whether reading that file would read this output, and so never end.
    pub fn is_writing_to(&self, input: &File) -> bool {
        self.identity.is_some() && self.identity == system::identity(input)
    }

    pub fn close(mut self) -> io::Result<()> {
        let _ = self.flush();
        self.error.map_or(Ok(()), Err)
    }
}

impl Sink for Output<'_> {
    fn write(&mut self, bytes: &[u8]) {
        if self.error.is_none() {
            self.error = self.writer.write_all(bytes).err();
        }
    }

    fn flush(&mut self) -> Result<(), Failure> {
        if self.error.is_none() {
            self.error = self.writer.flush().err();
        }
        // `close` gives the message.
        if self.error.is_some() { Err(Failure::Reported) } else { Ok(()) }
    }
}

/// Runs `work` with standard output, or with the file of `-o`.
pub fn with_output(
    arguments: &Arguments,
    work: impl FnOnce(&mut Output) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let path = arguments.output.as_deref().filter(|&path| path != Path::new("-"));
    let failure = |error| Failure::File(path.map_or("(stdout)".into(), Path::to_string_lossy).into_owned(), error);
    let opened = path.map_or_else(|| Ok((system::standard_output()?, None)), |path| open(path, arguments));
    let (file, replacement) = opened.map_err(failure)?;
    let writer = system::writer(&file, arguments.writes_utf8());
    let mut output =
        Output { identity: system::identity(&file), is_terminal: file.is_terminal(), ..Output::new(writer) };
    let result = work(&mut output);
    // A failed write outranks whatever else went wrong, since the output is then not what was promised.
    output.close().map_err(failure)?;
    if let (Some(replacement), Ok(()) | Err(Failure::Findings)) = (replacement, &result) {
        replacement.commit(&file, None, || Ok(())).map_err(failure)?;
    }
    result
}

/// If the file is there already, returns its draft.
fn open(path: &Path, arguments: &Arguments) -> io::Result<(File, Option<Replacement>)> {
    if let Some(special) = system::open_special(path) {
        return Ok((special?, None));
    }
    if !path.is_file() {
        return Ok((File::options().append(true).create(true).open(path)?, None));
    }
    // A file that may not be written is refused before the work is done.
    File::options().write(true).open(path)?;
    interrupt::watch()?;
    let replacement = Replacement::begin(path, arguments.mail)?;
    // In `cat box | mojiconv -o box`, the reading did not wait for the lock.
    if replacement.has_changed_since_start && arguments.files().contains(&Path::new("-")) {
        return Err(replacement::changed());
    }
    Ok((replacement.draft()?, Some(replacement)))
}
