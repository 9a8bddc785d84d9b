//! Reads a file a block at a time, and knows which line each byte is on.

use crate::arguments::Arguments;
use crate::failure::{Failure, masked};
use crate::meter::{Goal, Meter, say};
use crate::output::Output;
use crate::system;
use mojiconv::Converter;
use std::cell::Cell;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use tempfile::SpooledTempFile;

const BLOCK: usize = 128 << 10;
/// How much of a pipe is kept in memory for reading again. More goes to a temporary file.
const MOST_KEPT: usize = 16 << 20;

pub struct Input {
    pub name: String,
    file: File,
    pipe: Pipe,
    buffer: Vec<u8>,
    filled: usize,
    /// The offset of the buffer's first byte, and the line that it is on.
    offset: u64,
    line: u64,
    /// A later place in the buffer and its line, so that a run of warnings counts each line once.
    counted: Cell<Option<(usize, u64)>>,
    /// LF in the source charset: one byte, or a unit of UTF-16 or UTF-32 in one of its two orders.
    line_feed: Vec<u8>,
    pub meter: Option<Arc<Meter>>,
}

/// How a file that cannot go back is read twice.
enum Pipe {
    Direct,
    Recording(SpooledTempFile),
    Replaying(SpooledTempFile),
}

impl Input {
    pub fn open(path: &Path, arguments: &Arguments, output: &Output) -> Result<Input, Failure> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "(stdin)".to_owned() } else { masked(path.display()) };
        let opened = if is_stdin { system::standard_input() } else { system::open_input(path) };
        let file = opened.map_err(|error| Failure::File(name.clone(), error))?;
        if output.is_writing_to(&file) {
            return Err(Failure::File(
                name,
                io::Error::other("it is also the output; use -o to convert a file in place"),
            ));
        }
        if arguments.verbose {
            say(&format!("{name}:\n"));
        }
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        let meter =
            Meter::new(Goal::File { name: name.clone(), size }).filter(|_| !arguments.silent && !output.is_terminal);
        let line_feed = line_feed(arguments.charsets().0);
        Ok(Input {
            name,
            file,
            pipe: Pipe::Direct,
            buffer: Vec::new(),
            filled: 0,
            offset: 0,
            line: 1,
            counted: Cell::new(None),
            line_feed,
            meter,
        })
    }

    /// Lets `look` read from the start, and then starts again.
    pub fn look_ahead<T>(&mut self, look: impl FnOnce(&mut Input) -> Result<T, Failure>) -> Result<T, Failure> {
        if !self.file.metadata().is_ok_and(|metadata| metadata.is_file()) {
            self.pipe = Pipe::Recording(SpooledTempFile::new(MOST_KEPT));
        }
        let meter = self.meter.take();
        let found = look(self)?;
        self.meter = meter;
        let rewound = match std::mem::replace(&mut self.pipe, Pipe::Direct) {
            Pipe::Recording(mut record) => record.rewind().map(|()| self.pipe = Pipe::Replaying(record)),
            _ => self.file.seek(SeekFrom::Current(-(self.offset as i64 + self.filled as i64))).map(drop),
        };
        (self.filled, self.offset, self.line) = (0, 0, 1);
        self.counted.set(None);
        rewound.map(|()| found).map_err(|error| Failure::File(self.name.clone(), error))
    }

    pub fn count_lines_in(&mut self, charset: &str) {
        self.line_feed = line_feed(charset);
    }

    /// Whether the source's LF is the byte that it is in ASCII.
    pub fn has_plain_lines(&self) -> bool {
        self.line_feed == b"\n"
    }

    /// For a source whose LF the library does not know.
    pub fn count_lines_by(&mut self, line_feed: &[u8]) {
        if matches!(line_feed.len(), 1 | 2 | 4) {
            self.line_feed = line_feed.to_vec();
        }
    }

    /// Where in the file the bytes in hand start.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }

    /// The bytes in hand, without a line that the start or the end of a block may have cut.
    pub fn whole_lines(&self) -> &[u8] {
        let bytes = self.bytes();
        let after = |at: Option<usize>, otherwise| at.map_or(otherwise, |at| at + 1);
        let end = if self.filled < BLOCK { self.filled } else { after(memchr::memrchr(b'\n', bytes), self.filled) };
        match (self.offset, &self.line_feed[..]) {
            (0, _) => &bytes[..end],
            (_, b"\n") => &bytes[after(memchr::memchr(b'\n', bytes), end)..end],
            _ => &[],
        }
    }

    /// Drops the first `used` bytes, and reads more after the rest. Returns false at the end of the file.
    pub fn refill(&mut self, used: usize) -> Result<bool, Failure> {
        (self.line, self.offset) = (self.line_at(used), self.offset + used as u64);
        self.counted.set(None);
        if used > 0 {
            self.buffer.copy_within(used..self.filled, 0);
            self.filled -= used;
        }
        if self.buffer.len() < self.filled + BLOCK {
            let more = self.filled + BLOCK - self.buffer.len();
            let room = self.buffer.try_reserve(more).or_else(|_| self.buffer.try_reserve_exact(more));
            room.map_err(|error| Failure::File(self.name.clone(), error.into()))?;
            self.buffer.resize(self.filled + BLOCK, 0);
        }
        self.meter.iter().for_each(|meter| meter.advance(used as u64, 0));
        loop {
            match self.read() {
                Ok(count) => {
                    self.filled += count;
                    return Ok(count > 0);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Failure::File(self.name.clone(), error)),
            }
        }
    }

    /// Like [`Input::refill`], but reads until `length` bytes are in hand, or the file ends.
    pub fn fill(&mut self, used: usize, length: usize) -> Result<bool, Failure> {
        let mut has_more = self.refill(used)?;
        while has_more && self.filled < length {
            has_more = self.refill(0)?;
        }
        Ok(has_more)
    }

    fn read(&mut self) -> io::Result<usize> {
        let room = &mut self.buffer[self.filled..][..BLOCK];
        match &mut self.pipe {
            Pipe::Direct => self.file.read(room),
            Pipe::Recording(record) => {
                self.file.read(room).and_then(|count| record.write_all(&room[..count]).map(|()| count))
            }
            Pipe::Replaying(record) => record.chain(&self.file).read(room),
        }
    }

    /// Passes the whole file to a tool that takes any split.
    pub fn feed(
        &mut self,
        mut tool: impl FnMut(&[u8]) -> Result<Result<(), mojiconv::Error>, Failure>,
    ) -> Result<(), Failure> {
        let mut used = 0;
        loop {
            let has_more = self.refill(used)?;
            // Whole units, so that the next block's line feeds are found.
            used = if has_more { self.filled - self.filled % self.line_feed.len() } else { self.filled };
            tool(&self.buffer[..used])?.map_err(|error| self.locate(error))?;
            if !has_more {
                return Ok(());
            }
        }
    }

    /// The line that a byte in hand is on.
    pub fn line_at(&self, at: usize) -> u64 {
        let (start, line) = self.counted.get().filter(|&(start, _)| start <= at).unwrap_or((0, self.line));
        let bytes = &self.bytes()[start..at];
        let count = match self.line_feed[..] {
            [byte] => memchr::memchr_iter(byte, bytes).count(),
            [_, _] => bytes.as_chunks().0.iter().filter(|unit| matches!(unit, [b'\n', 0] | [0, b'\n'])).count(),
            _ => bytes.as_chunks().0.iter().filter(|unit| matches!(unit, [b'\n', 0, 0, 0] | [0, 0, 0, b'\n'])).count(),
        };
        self.counted.set(Some((at - at % self.line_feed.len(), line + count as u64)));
        line + count as u64
    }

    /// Says where an error is. It must be in the bytes in hand, or just before them.
    pub fn locate(&self, error: mojiconv::Error) -> Failure {
        self.locate_from(0, error)
    }

    /// Likewise, for a converter that began to read at the offset `start`.
    pub fn locate_from(&self, start: u64, error: mojiconv::Error) -> Failure {
        Failure::Text(self.place(start + error.offset(), error.bytes()), error)
    }

    /// Likewise, for an error that is not the library's.
    pub fn blame(&self, offsets: Range<u64>, cause: impl Display) -> Failure {
        let bytes = &self.bytes()[self.index(offsets.start)..self.index(offsets.end)];
        Failure::Described(format!("{}: {cause}", self.place(offsets.start, bytes)))
    }

    fn index(&self, offset: u64) -> usize {
        offset.saturating_sub(self.offset).min(self.filled as u64) as usize
    }

    fn place(&self, offset: u64, bytes: &[u8]) -> String {
        let bytes: Vec<String> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        let bytes = if bytes.is_empty() { String::new() } else { format!(" ({})", bytes.join(" ")) };
        format!("{}: line {}, byte {offset}{bytes}", self.name, self.line_at(self.index(offset)))
    }
}

fn line_feed(charset: &str) -> Vec<u8> {
    let unit = Converter::new(charset, "UTF-8").map(|converter| converter.source_line_feed());
    unit.ok().filter(|unit| matches!(unit.len(), 1 | 2 | 4)).unwrap_or(b"\n".into())
}
