//! Lists text run by run, with the escapes and sets that make it up.

use super::scanner::{Scanner, Token};
use crate::Converter;
use crate::charset::{Set, sequence};
use crate::codec::{Cause, Decoded};
use crate::convert::Spelt;
use arrayvec::{ArrayString, ArrayVec};
use core::convert::Infallible;
use core::fmt::{self, Write};

/// A run is cut at about this many bytes of text.
const LONGEST: usize = 240;

/// Some characters of one set, on one line. It prints as a row of a table, and none of it holds a control.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Run<'a> {
    /// Where it starts in the input, with its escapes.
    pub offset: u64,
    /// The escapes and shifts before it, as in `ESC $ B`.
    pub escape: &'a str,
    /// The set's name, or `invalid`.
    pub set: &'a str,
    /// The characters, with controls written as `\n` or `\x1B`. For invalid input: its bytes, and why.
    pub text: &'a str,
    /// Whether it is characters, not invalid input.
    pub is_valid: bool,
}

impl fmt::Display for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:>8}  {:<12}  {:<17}  {}", self.offset, self.escape, self.set, self.text)
    }
}

/// Lists text in a converter's source charset. It goes on past invalid input.
///
/// ```
/// let mut explainer = mojiconv::mail::Explainer::new(&mojiconv::Converter::new("ISO-2022-JP", "UTF-8")?);
/// let mut sets = Vec::new();
/// explainer.feed(b"a\x1b$B0!\x1b(Bz", |run| sets.push(run.set.to_owned()));
/// explainer.finish(|run| sets.push(run.set.to_owned()));
/// assert_eq!(sets, ["ASCII", "JIS X 0208", "ASCII"]);
/// # Ok::<(), mojiconv::Error>(())
/// ```
#[derive(Clone)]
pub struct Explainer {
    scanner: Scanner,
    pending: Pending,
}

/// The run being gathered.
#[derive(Clone, Default)]
struct Pending {
    offset: u64,
    escapes: ArrayVec<u8, 20>,
    set: &'static str,
    text: ArrayString<{ LONGEST + 64 }>,
}

impl Explainer {
    /// Starts at offset 0.
    pub fn new(converter: &Converter) -> Explainer {
        Explainer { scanner: Scanner::new(converter), pending: Pending::default() }
    }

    /// Lists the runs that end in the next part of the text.
    pub fn feed(&mut self, input: &[u8], mut list: impl FnMut(Run)) {
        let Ok(()) = self.scanner.feed(input, |converter, token| self.pending.step(converter, &token, &mut list));
    }

    /// Lists the last run.
    pub fn finish(mut self, mut list: impl FnMut(Run)) {
        let Ok(()) = self.scanner.finish(|converter, token| self.pending.step(converter, &token, &mut list));
        self.pending.end(0, true, &mut list);
    }
}

impl Pending {
    /// Lists the run, if it has anything, and starts the next at `offset`.
    fn end(&mut self, offset: u64, is_valid: bool, list: &mut impl FnMut(Run)) {
        if !self.escapes.is_empty() || !self.text.is_empty() {
            let mut escape = ArrayString::<100>::new();
            // Each byte takes at most five.
            let _ = write!(escape, "{}", Spelt(&self.escapes));
            list(Run { offset: self.offset, escape: &escape, set: self.set, text: &self.text, is_valid });
        }
        *self = Pending { offset, ..Pending::default() };
    }

    fn step(&mut self, converter: &Converter, token: &Token, list: &mut impl FnMut(Run)) -> Result<(), Infallible> {
        let (offset, state) = (converter.source.position, token.after.iso2022_state());
        let cause = match token.kind {
            // A composing decoder's shift is a letter that it holds back.
            Decoded::Shift(_) if token.after.held().is_some() => return Ok(()),
            Decoded::Shift(_) => {
                self.add_escape(offset, token.bytes, list);
                self.set = state.map_or("", |state| state.invoked().name());
                return Ok(());
            }
            Decoded::Text(text, _) => {
                let slot = state.map(|state| state.slot_of(token.bytes));
                let set = match state.zip(slot).and_then(|(state, slot)| state.get(slot)) {
                    Some(_) if token.bytes[0] >= 0xA1 => Set::JisKana.name(),
                    Some(set) => set.name(),
                    None if token.bytes.iter().map(|&byte| u32::from(byte)).eq([text]) && text < 0x80 => {
                        Set::Ascii.name()
                    }
                    None => converter.source.charset.name(),
                };
                if !self.text.is_empty() && (set != self.set || self.text.len() >= LONGEST) {
                    self.end(offset, true, list);
                }
                if let Some(shift) = slot.and_then(|slot| slot.single_shift()).filter(|_| self.text.is_empty()) {
                    self.add_escape(offset, &shift, list);
                }
                self.set = set;
                sequence::scalars(text).filter_map(char::from_u32).for_each(|c| self.add_character(c));
                if text == 0x0A {
                    self.end(offset + token.bytes.len() as u64, true, list);
                }
                return Ok(());
            }
            Decoded::Invalid(cause, _) => cause,
            Decoded::Incomplete => Cause::Incomplete,
        };
        self.end(offset, true, list);
        self.set = "invalid";
        // The text has room for any bytes and any message.
        token.bytes.iter().for_each(|byte| _ = write!(self.text, "{byte:02X} "));
        let _ = write!(self.text, "({})", token.error(converter, cause, None));
        self.end(offset + token.bytes.len() as u64, false, list);
        Ok(())
    }

    fn add_escape(&mut self, offset: u64, bytes: &[u8], list: &mut impl FnMut(Run)) {
        if !self.text.is_empty() || self.escapes.remaining_capacity() < bytes.len() {
            self.end(offset, true, list);
        }
        self.escapes.extend(bytes.iter().copied());
    }

    /// A terminal acts on controls, and on the marks that change the direction of text or end a line.
    fn add_character(&mut self, c: char) {
        // The text has room for a sequence past `LONGEST`.
        let _ = match c {
            '\n' | '\r' | '\t' | '\\' => write!(self.text, "{}", c.escape_default()),
            _ if c.is_control() => write!(self.text, "\\x{:02X}", u32::from(c)),
            '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}' => {
                write!(self.text, "{}", c.escape_unicode())
            }
            _ => self.text.write_char(c),
        };
    }
}
