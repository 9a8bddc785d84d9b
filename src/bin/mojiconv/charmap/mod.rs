//! Converts when `-f` or `-t` names a charmap file. The two sides meet a character at a time.

mod compose;
mod file;
mod names;
mod operand;
mod table;

pub use operand::Operand;

use crate::failure::Failure;
use crate::input::Input;
use crate::output::Sink;
use compose::{LONGEST_LETTER, composed, is_mark};
use file::{Entry, Symbols};
use mojiconv::{Converter, Dialect, Options, Problem, Progress, Replace, Stop};
use std::ops::Range;
use table::{Match, Table};

/// Room for what one character becomes.
const ROOM: usize = 1 << 20;
const MOST_KEPT: usize = 256;
const TOO_LONG: &str = "the substitution is too long";

enum Side<K, V> {
    Charmap(Table<K, V>),
    /// To or from UTF-32BE.
    Charset(Box<Converter>),
}

pub struct Bridge {
    source: Side<u8, u32>,
    target: Side<u32, u8>,
    names: (String, String),
    symbols: Symbols,
    /// Characters that are read and not yet written, and the offsets of the bytes that each came from.
    characters: Vec<u32>,
    origins: Vec<Range<u64>>,
    /// The source charmap's code for LF.
    line_feed: Option<Vec<u8>>,
    buffer: Vec<u8>,
    options: Options,
    transliterates: bool,
    discards: bool,
    /// Whether `//IGNORE` has skipped anything.
    has_skipped: bool,
}

impl Bridge {
    /// `None` if both are charsets.
    pub fn open(from: &str, to: &str, mut options: Options) -> Result<Option<Bridge>, Failure> {
        let (source, target) = (Operand::parse(from, options), Operand::parse(to, options));
        if source.is_none() && target.is_none() {
            return Ok(None);
        }
        let suffixes = &to[to.find("//").unwrap_or(to.len())..];
        let suffixes = Operand { path: "", suffixes: target.as_ref().map_or(suffixes, |target| target.suffixes) };
        options.ignore |= suffixes.has("IGNORE");
        let name = |operand: &Option<Operand>, whole: &str| operand.as_ref().map_or(whole, |it| it.path).to_owned();
        let names = (name(&source, from), name(&target, to));
        let (mut symbols, mut decoding, mut encoding) = (Symbols::new(), Table::default(), Table::default());
        let mut line_feed = None;
        let source = match source {
            None => Side::Charset(crate::open_pair(from, "UTF-32BE", options)?.into()),
            Some(operand) => {
                operand.read(&mut symbols, |Entry { code, text, .. }| {
                    decoding.insert(code, text);
                    line_feed = line_feed.take().or((text == ['\n'.into()]).then(|| code.to_vec()));
                })?;
                Side::Charmap(decoding)
            }
        };
        let target = match target {
            None => Side::Charset(crate::open_pair("UTF-32BE", to, options)?.into()),
            Some(operand) => {
                operand.read(&mut symbols, |entry| {
                    if !entry.is_read_only {
                        encoding.insert(entry.text, entry.code);
                    }
                })?;
                Side::Charmap(encoding)
            }
        };
        Ok(Some(Bridge {
            source,
            target,
            names,
            symbols,
            characters: Vec::new(),
            origins: Vec::new(),
            line_feed,
            buffer: vec![0; ROOM],
            options,
            transliterates: suffixes.has("TRANSLIT"),
            discards: options.ignore || suffixes.has("NON_IDENTICAL_DISCARD"),
            has_skipped: false,
        }))
    }

    pub fn convert(&mut self, input: &mut Input, replace: &Replace, output: &mut dyn Sink) -> Result<(), Failure> {
        if let Some(line_feed) = &self.line_feed {
            input.count_lines_by(line_feed);
        }
        if let Side::Charset(converter) = &mut self.source {
            converter.reset();
        }
        self.characters.clear();
        self.origins.clear();
        let (mut used, mut kept) = (0, 0);
        loop {
            let has_more = input.refill(used - kept)?;
            let read = self.read(input, kept, has_more, replace);
            // What came before an error is written, and may hold an earlier error.
            self.write(input, has_more && read.is_ok(), replace, output)?;
            output.flush()?;
            used = read?;
            // The bytes of the characters that are not written yet stay in hand, for a message to show.
            let distances = self.origins.iter().map(|origin| input.offset() + used as u64 - origin.start);
            kept = distances.filter(|&distance| distance <= used.min(MOST_KEPT) as u64).max().unwrap_or(0) as usize;
            if !has_more {
                return Ok(());
            }
        }
    }

    /// Goes on with the same output from a charset.
    pub fn change_source(&mut self, from: &str) -> Result<(), Failure> {
        self.source = Side::Charset(crate::open_pair(from, "UTF-32BE", self.options)?.into());
        self.names.0 = from.to_owned();
        Ok(())
    }

    /// Returns the output to its initial shift state.
    pub fn finish(&mut self, output: &mut dyn Sink) {
        if let Side::Charset(converter) = &mut self.target {
            let progress = converter.finish(&mut self.buffer);
            output.write(&self.buffer[..progress.written]);
        }
    }

    /// Whether what `//IGNORE` has skipped since the last call makes the conversion fail, as it does in glibc's program.
    pub fn take_failed_skip(&mut self) -> bool {
        std::mem::take(&mut self.has_skipped) && self.options.dialect == Dialect::Glibc
    }

    /// Reads the bytes in hand after those that are `used`, and returns where it stopped.
    fn read(&mut self, input: &Input, mut used: usize, has_more: bool, replace: &Replace) -> Result<usize, Failure> {
        let bytes = input.bytes();
        while used < bytes.len() {
            let (rest, start) = (&bytes[used..], input.offset() + used as u64);
            let length = match self.read_one(rest, has_more, replace) {
                Ok(Some(length)) => length,
                Ok(None) if has_more => break,
                Ok(None) => {
                    let cause = format!("the text ends inside a character of {}", self.names.0);
                    let text = replace(Problem::Invalid(rest));
                    let text = text.ok_or_else(|| input.blame(start..start + rest.len() as u64, cause))?;
                    self.characters.extend(text.chars().map(u32::from));
                    rest.len()
                }
                Err((length, cause)) => return Err(input.blame(start..start + length as u64, cause)),
            };
            self.origins.resize(self.characters.len(), start..start + length as u64);
            used += length;
        }
        if let (Side::Charset(converter), false) = (&mut self.source, has_more) {
            let (progress, end) = (converter.end_input(&mut self.buffer, replace), input.offset() + used as u64);
            self.keep(progress);
            self.origins.resize(self.characters.len(), end..end);
        }
        Ok(used)
    }

    /// Returns how many bytes the next character takes, unless it is cut. An error has a length and a cause.
    fn read_one(&mut self, rest: &[u8], has_more: bool, replace: &Replace) -> Result<Option<usize>, (usize, String)> {
        match &mut self.source {
            Side::Charmap(table) => match table.find(rest, has_more) {
                Match::Whole(text, length) => {
                    self.characters.extend(text);
                    Ok(Some(length))
                }
                Match::Cut => Ok(None),
                Match::Absent(length) if self.options.ignore => {
                    self.has_skipped = true;
                    Ok(Some(length))
                }
                Match::Absent(length) => {
                    let text = replace(Problem::Invalid(&rest[..length]));
                    let text = text.ok_or_else(|| (length, format!("{} has no such character", self.names.0)))?;
                    self.characters.extend(text.chars().map(u32::from));
                    Ok(Some(length))
                }
            },
            Side::Charset(converter) => {
                // Given no more than it needs, the converter shows where each character ends.
                let mut attempts = (1..=rest.len())
                    .map(|length| converter.convert_or_replace(&rest[..length], &mut self.buffer, replace));
                let is_cut = |it: &Progress| matches!(it.stop, Stop::Incomplete(_)) && it.read + it.written == 0;
                match attempts.find(|progress| !is_cut(progress)) {
                    Some(Progress { stop: Stop::Error(error), read: 0, written: 0, .. }) => {
                        Err((error.bytes().len(), error.to_string()))
                    }
                    Some(Progress { stop: Stop::OutputFull, read: 0, written: 0, .. }) => Err((0, TOO_LONG.to_owned())),
                    progress => Ok(progress.map(|progress| self.keep(progress))),
                }
            }
        }
    }

    /// Takes the characters that the source's converter wrote, and returns how many bytes it read.
    fn keep(&mut self, progress: Progress) -> usize {
        self.characters.extend(self.buffer[..progress.written].as_chunks().0.iter().copied().map(u32::from_be_bytes));
        self.has_skipped |= progress.skipped;
        progress.read
    }

    /// Writes the characters in hand, but for any that the next may join.
    fn write(
        &mut self,
        input: &Input,
        has_more: bool,
        replace: &Replace,
        output: &mut dyn Sink,
    ) -> Result<(), Failure> {
        let mut done = 0;
        // A mark may still come for the last letter, but none does for a line's end.
        let is_open = has_more && self.characters.last() != Some(&'\n'.into());
        while done + if is_open { LONGEST_LETTER } else { 1 } <= self.characters.len() {
            done += self.compose(done);
            let character = self.characters[done];
            let origin = self.origins[done].clone();
            done += match (&mut self.target, char::from_u32(character)) {
                (Side::Charmap(table), _) => match table.find(&self.characters[done..], has_more) {
                    Match::Whole(code, length) => {
                        output.write(code);
                        Ok(length)
                    }
                    Match::Cut if has_more => break,
                    _ if character == 0xFEFF && origin.start == 0 && self.options.drop_byte_order_mark => Ok(1),
                    _ => self.stand_in(character, replace, output).map(|()| 1),
                },
                (Side::Charset(converter), Some(_)) => {
                    let progress = converter.convert_or_replace(&character.to_be_bytes(), &mut self.buffer, replace);
                    output.write(&self.buffer[..progress.written]);
                    self.has_skipped |= progress.skipped;
                    match progress.stop {
                        Stop::Error(error) => Err(error.to_string()),
                        Stop::OutputFull => Err(TOO_LONG.to_owned()),
                        _ => Ok(1),
                    }
                }
                (Side::Charset(_), None) => self.stand_in(character, replace, output).map(|()| 1),
            }
            .map_err(|cause| input.blame(origin, cause))?;
        }
        self.characters.drain(..done);
        self.origins.drain(..done);
        Ok(())
    }

    /// If the target has the letter at `at` only as a whole, puts that in its last mark's place. Returns how far on that is.
    fn compose(&mut self, at: usize) -> usize {
        let marks = self.characters[at + 1..].iter().take(LONGEST_LETTER - 1).take_while(|&&it| is_mark(it)).count();
        for count in (1..=marks).rev() {
            let parts = &self.characters[at..=at + count];
            if !self.holds(parts)
                && let Some(letter) = composed(parts).filter(|&letter| self.holds(&[letter]))
            {
                (self.characters[at + count], self.origins[at + count].start) = (letter, self.origins[at].start);
                return count;
            }
        }
        0
    }

    fn holds(&self, text: &[u32]) -> bool {
        match &self.target {
            Side::Charmap(table) => match table.find(text, false) {
                Match::Whole(_, length) => length == text.len() || self.holds(&text[length..]),
                _ => false,
            },
            Side::Charset(converter) => {
                let bytes: Vec<u8> = text.iter().flat_map(|character| character.to_be_bytes()).collect();
                let progress = converter.clone().convert(&bytes, &mut [0; 256]);
                progress.stop == Stop::Done && progress.inexact == 0
            }
        }
    }

    /// Writes what stands in for a character that the target lacks. A symbol that is not Unicode's counts as U+FFFD.
    fn stand_in(&mut self, character: u32, replace: &Replace, output: &mut dyn Sink) -> Result<(), String> {
        let c = char::from_u32(character).unwrap_or(char::REPLACEMENT_CHARACTER);
        let in_ascii = || mojiconv::convert("UTF-8", "ASCII//TRANSLIT", c.to_string().as_bytes()).ok();
        let spelt = self.transliterates.then(in_ascii).flatten();
        let mut bytes = spelt.and_then(|ascii| self.encode(&String::from_utf8_lossy(&ascii)));
        if bytes.is_none() && self.discards {
            self.has_skipped |= self.options.ignore;
            return Ok(());
        }
        bytes = bytes.or_else(|| self.encode(&replace(Problem::Unconvertible(c))?));
        let cause = || format!("{} is not in {}", self.symbols.describe(character), self.names.1);
        bytes.map(|bytes| output.write(&bytes)).ok_or_else(cause)
    }

    fn encode(&mut self, text: &str) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        for character in text.chars().map(u32::from) {
            bytes.extend(match &mut self.target {
                Side::Charmap(table) => match table.find(&[character], false) {
                    Match::Whole(code, _) => code,
                    _ => return None,
                },
                Side::Charset(converter) => match converter.convert(&character.to_be_bytes(), &mut self.buffer) {
                    Progress { stop: Stop::Done, written, .. } => &self.buffer[..written],
                    _ => return None,
                },
            });
        }
        Some(bytes)
    }
}
