//! Finds the parts of a multipart body (RFC 2046, section 5.1.1).

use super::lines::{first_line, split_end};
use core::ops::Range;
use memchr::memmem::Finder;

/// The parts in order. A last part that is not closed goes on to the end.
pub struct Parts<'a> {
    body: &'a [u8],
    boundary: Finder<'a>,
    /// Where the next part starts, if there is one.
    next: Option<usize>,
    /// Where the first delimiter starts, and where the closing one ends. The latter is known after the last part.
    pub inside: Range<usize>,
}

impl<'a> Parts<'a> {
    /// `None` if the boundary starts no part.
    pub fn new(body: &'a [u8], boundary: &'a str) -> Option<Parts<'a>> {
        let mut parts = Parts { body, boundary: Finder::new(boundary), next: None, inside: 0..body.len() };
        let (line, is_closing) = parts.delimiter(0)?;
        (parts.inside.start, parts.next) = (line.start, Some(line.end));
        (!is_closing).then_some(parts)
    }

    /// The first delimiter line from the start of a line on, and whether it is the closing one.
    fn delimiter(&self, mut from: usize) -> Option<(Range<usize>, bool)> {
        loop {
            let at = from + self.boundary.find(&self.body[from..])?;
            let start = memchr::memrchr(b'\n', &self.body[from..at]).map_or(from, |end| from + end + 1);
            let line = first_line(&self.body[start..]);
            from = start + line.len();
            // One boundary may start with another.
            let rest = line.strip_prefix(b"--").and_then(|rest| rest.strip_prefix(self.boundary.needle()));
            if let Some(rest @ (b"" | b"--")) = rest.map(<[u8]>::trim_ascii_end) {
                return Some((start..from, !rest.is_empty()));
            }
        }
    }
}

impl Iterator for Parts<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        let start = self.next.take()?;
        let Some((line, is_closing)) = self.delimiter(start) else { return Some(start..self.body.len()) };
        match is_closing {
            true => self.inside.end = line.end,
            false => self.next = Some(line.end),
        }
        // The line end before a delimiter belongs to it.
        Some(start..start + split_end(&self.body[start..line.start]).0.len())
    }
}
