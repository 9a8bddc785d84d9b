//! Breaks lines while converting.

use super::relay::Relay;
use super::scanner::{Scanner, Token};
use crate::codec::{Cause, Decoded, Scheme};
use crate::convert::{Spelling, Target, swap_newlines};
use crate::stage::Stage;
use crate::{Converter, Error};
use core::num::NonZeroUsize;
use unicode_width::UnicodeWidthChar;

/// How far into its first input a wrapper looks for a line end to copy.
const PEEK: usize = 1 << 16;

/// Converts, and breaks each line that would pass a number of columns.
///
/// A two-byte character is two columns, an escape is none, and a tab goes to the next multiple of eight.
/// No character is split, and each line conforms by itself. Between two of the same ISO 2022 charset
/// the original designations stay, as RFC 1468 asks of a relay. A break is the text's latest line
/// end, CRLF or LF; before there is one, it is the first in the first input, or else LF.
///
/// ```
/// let converter = mojiconv::Converter::new("UTF-8", "ISO-2022-JP")?;
/// let (mut wrapper, mut lines) = (mojiconv::mail::Wrapper::new(&converter, 2.try_into().unwrap()), Vec::new());
/// wrapper.feed("亜亜".as_bytes(), |bytes| lines.extend_from_slice(bytes))?;
/// wrapper.finish(|bytes| lines.extend_from_slice(bytes))?;
/// assert_eq!(lines, b"\x1b$B0!\x1b(B\n\x1b$B0!\x1b(B");
/// # Ok::<(), mojiconv::Error>(())
/// ```
#[derive(Clone)]
pub struct Wrapper {
    scanner: Scanner,
    layout: Layout,
    relay: Option<Relay>,
}

#[derive(Clone)]
pub(super) struct Layout {
    columns: usize,
    column: usize,
    uses_crlf: Option<bool>,
    follows_cr: bool,
    /// Whether the first of a flag's two letters came last.
    is_in_flag: bool,
}

impl Wrapper {
    /// Starts at the first column.
    pub fn new(converter: &Converter, columns: NonZeroUsize) -> Wrapper {
        let Converter { source, target, .. } = converter;
        // Lenient reading takes bytes that must not be passed on.
        let is_relay = source.charset == target.charset && !source.view.lenient;
        let relay = source.charset.scheme().profile().filter(|_| is_relay).map(Relay::new);
        let layout =
            Layout { columns: columns.get(), column: 0, uses_crlf: None, follows_cr: false, is_in_flag: false };
        let scanner = if relay.is_some() { Scanner::new(converter) } else { Scanner::composing(converter) };
        Wrapper { scanner, layout, relay }
    }

    /// Converts the next part of the text, and passes the output to `write`.
    ///
    /// # Errors
    /// At invalid or unconvertible input. The output before it is written, and ends in ASCII.
    pub fn feed(&mut self, input: &[u8], write: impl FnMut(&[u8])) -> Result<(), Error> {
        if self.layout.uses_crlf.is_none() && !input.is_empty() {
            self.layout.uses_crlf = Some(starts_with_crlf(self.scanner.clone(), &input[..input.len().min(PEEK)]));
        }
        self.advance(Some(input), write)
    }

    /// Ends the text.
    ///
    /// # Errors
    /// If it ends inside a character, or with a letter that the target lacks.
    pub fn finish(mut self, write: impl FnMut(&[u8])) -> Result<(), Error> {
        self.advance(None, write)
    }

    fn advance(&mut self, input: Option<&[u8]>, mut write: impl FnMut(&[u8])) -> Result<(), Error> {
        let (Wrapper { scanner, layout, relay }, mut buffer) = (self, Stage::buffer());
        let (mut stage, swaps_newlines) = (Stage::new(&mut buffer, 0), scanner.converter.target.swaps_newlines);
        let mut flush = |stage: &mut Stage| {
            if swaps_newlines {
                swap_newlines(stage.bytes_mut());
            }
            write(stage.bytes());
            stage.restart(0);
        };
        let visit = |converter: &mut Converter, token: Token| {
            if let Some(relay) = relay
                && relay.passes(converter, &token)
            {
                relay.pass(converter, &token, layout, &mut stage);
            } else {
                for scalar in token.scalars(converter)? {
                    let spelling = converter.target.spell_next(scalar, converter.source.is_at_start);
                    for scalar in spelling.ok_or_else(|| token.error(converter, Cause::Unconvertible, Some(scalar)))? {
                        layout.write(scalar, &mut converter.target, &mut stage);
                    }
                }
            }
            if stage.needs_flush() {
                flush(&mut stage);
            }
            Ok(())
        };
        let result = match input {
            Some(input) => scanner.feed(input, visit),
            None => scanner.finish(visit),
        };
        if input.is_none() || result.is_err() {
            relay.iter_mut().for_each(|relay| relay.release(&mut scanner.converter.target, &mut stage));
            scanner.converter.target.encoder.unshift(&mut stage);
        }
        flush(&mut stage);
        result
    }
}

fn starts_with_crlf(mut scanner: Scanner, input: &[u8]) -> bool {
    let mut follows_cr = false;
    let first_line_end = scanner.feed(input, |_, token| match token.kind {
        Decoded::Text(0x0A, _) => Err(follows_cr),
        kind => {
            follows_cr = matches!(kind, Decoded::Text(0x0D, _));
            Ok(())
        }
    });
    first_line_end == Err(true)
}

impl Layout {
    /// Moves past a scalar of this width, after a break if it needs one. Returns whether it did.
    pub(super) fn place(&mut self, scalar: u32, width: usize, target: &mut Target, out: &mut Stage) -> bool {
        let next = |column: usize| if scalar == 0x09 { (column + 1).next_multiple_of(8) } else { column + width };
        let breaks = self.column > 0 && next(self.column) > self.columns.max(self.column);
        if breaks {
            Spelling::Text(if self.uses_crlf == Some(true) { "\r\n" } else { "\n" }).write(&mut target.encoder, out);
            self.column = 0;
        }
        self.column = if scalar == 0x0A { 0 } else { next(self.column) };
        if scalar == 0x0A {
            self.uses_crlf = Some(self.follows_cr);
        }
        self.follows_cr = scalar == 0x0D;
        breaks
    }

    fn write(&mut self, scalar: u32, target: &mut Target, out: &mut Stage) {
        let is_flag = matches!(scalar, 0x1_F1E6..=0x1_F1FF);
        self.is_in_flag = is_flag && !self.is_in_flag;
        self.place(scalar, if is_flag { 2 * usize::from(self.is_in_flag) } else { width(scalar, target) }, target, out);
        target.encoder.encode(scalar, out);
    }
}

/// The columns that a scalar takes in the target. A legacy two-byte set makes even Greek letters wide.
fn width(scalar: u32, target: &Target) -> usize {
    let is_two_byte = scalar >= 0x80
        && match (target.charset.scheme(), { target.encoder }.as_iso2022()) {
            (_, Some(encoder)) => encoder.choose(scalar).is_some_and(|(found, _)| found.set.width() == 2),
            // The East Asian sets are those with an ideographic space.
            (Scheme::Table(id), _) if target.encoder.holds(0x3000) => {
                id.plain().encode(scalar).is_some_and(|code| matches!(code.len(), 2 | 3))
            }
            (scheme, _) => matches!(scheme, Scheme::Hz | Scheme::Bare(_)),
        };
    match char::from_u32(scalar).map(UnicodeWidthChar::width) {
        // Half-width kana, and the combining marks that join the letter before.
        Some(Some(_)) if (0xFF61..=0xFF9F).contains(&scalar) => 1,
        Some(Some(0)) if target.encoder.has_sequences() => 0,
        _ if is_two_byte => 2,
        // A legacy charset shows its soft hyphen.
        _ if scalar == 0xAD => 1,
        Some(Some(width)) => width,
        _ => 0,
    }
}
