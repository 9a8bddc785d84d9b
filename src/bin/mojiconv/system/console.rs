//! Writes UTF-8 to a console of Windows, which would take plain bytes to be in its own code page.

use std::io::{self, Write};

/// Rust's standard output passes text to a console as UTF-16, but refuses bytes that are not UTF-8.
#[derive(Default)]
pub struct Console {
    /// The start of a character that the last write cut.
    held: Vec<u8>,
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.extend_from_slice(bytes);
        let last = self.held.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_cut = str::from_utf8(last).is_err_and(|error| error.error_len().is_none());
        let whole = self.held.len() - if is_cut { last.len() } else { 0 };
        io::stdout().write_all(String::from_utf8_lossy(&self.held[..whole]).as_bytes())?;
        self.held.drain(..whole);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
