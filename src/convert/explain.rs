//! Puts an error into words. The work of finding a cure is done only here, when someone asks.

use super::error::{Error, Scene};
use super::target::Target;
use crate::charset::{Set, View};
use crate::codec::iso2022::State;
use crate::codec::{Cause, Decoded, Decoder, ESC, SI, SO, Scheme};
use crate::names::Charset;
use core::fmt::{self, Display, Formatter};

impl Display for Error {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match (self.cause, self.scene) {
            (Cause::UnknownCharset, _) => {
                let (name, is_cut) = (&self.around[..usize::from(self.known).min(16)], self.known > 16);
                write!(f, "unknown charset \"{}{}\"", name.escape_ascii(), if is_cut { "..." } else { "" })
            }
            (Cause::TooLong, _) => f.write_str("the header is longer than 1 MiB"),
            (Cause::OutOfMemory, _) => f.write_str("out of memory"),
            (Cause::NotEncodable, _) => {
                let scalar = self.character().map_or(0, u32::from);
                write!(f, "U+{scalar:04X} is in an address or a parameter, where RFC 2047 allows no encoded-word")
            }
            (Cause::Unconvertible, Some(scene)) => self.explain_unconvertible(scene, f),
            (_, Some(scene)) => self.explain_invalid(scene, f),
            (Cause::Unconvertible, None) => f.write_str("the target charset lacks a character"),
            (Cause::Incomplete, None) => f.write_str("the text ends inside a character"),
            (_, None) => f.write_str("invalid input"),
        }
    }
}

impl Error {
    fn explain_unconvertible(&self, scene: Scene, f: &mut Formatter) -> fmt::Result {
        let (Some(scalar), to) = (self.character().map(u32::from), scene.to.name()) else {
            return f.write_str("a replacement is not a Unicode scalar");
        };
        if scene.view.appendix && scalar >= 0x10_0000 {
            f.write_str("a character that Unicode lacks")?;
        } else {
            write!(f, "U+{scalar:04X}")?;
        }
        if scene.to.scheme().profile().is_some() && [ESC, SO, SI].map(u32::from).contains(&scalar) {
            return write!(f, " cannot be text in {to}, where it would switch character sets");
        }
        if let Some(wider) =
            scene.to.family().find(|&wider| Target::of(wider, scene.view.appendix).encoder.holds(scalar))
        {
            return write!(f, " needs {}", wider.name());
        }
        write!(f, " is not in {to}")?;
        let mut target = Target::of(scene.to, scene.view.appendix);
        target.policy.transliterate = true;
        match target.remedy(scalar, false) {
            _ if self.looks_like_utf16(scene) => f.write_str("; this looks like UTF-16"),
            Some(_) => write!(f, "; try {to}//TRANSLIT"),
            None => Ok(()),
        }
    }

    fn explain_invalid(&self, scene: Scene, f: &mut Formatter) -> fmt::Result {
        let (from, bytes) = (scene.from.name(), self.bytes());
        let is_cured = !scene.view.lenient && self.is_read_leniently(scene);
        let set = scene.state.and_then(|state| state.get(state.slot_of(bytes)));
        match (self.cause, set, bytes) {
            (Cause::Incomplete, _, [ESC, ..]) => f.write_str("the text ends inside an escape sequence"),
            (Cause::Incomplete, ..) => write!(f, "the text ends inside a character of {from}"),
            (Cause::ForeignEscape, ..) => write!(f, "{} is not an escape sequence of {from}", Spelt(bytes)),
            (Cause::MissingDesignation, ..) => {
                write!(f, "{} has no designation on its line", Spelt(&bytes[..bytes.len().min(2)]))
            }
            (Cause::Unassigned, Some(Set::JisX0208), [row, _]) if is_cured => {
                write!(f, "JIS X 0208 row {} is a Windows extension", row - 0x20)
            }
            (Cause::Unassigned, Some(set), [.., row, cell]) if set.width() == 2 => {
                write!(f, "{} has no character in row {}, cell {}", set.name(), row - 0x20, cell - 0x20)
            }
            (Cause::Unassigned, Some(set), _) => write!(f, "{} has no such character", set.name()),
            (_, Some(_), [0x80..=0xFF]) => write!(f, "{from} has no 8-bit bytes"),
            (_, Some(set), [b'\r' | b'\n']) => write!(f, "the line ends in {}, not in ASCII", set.name()),
            (_, Some(set), [..=b' ' | 0x7F]) => write!(f, "a space or a control stands inside {}", set.name()),
            (_, Some(set), _) => write!(f, "a character of {} is cut short", set.name()),
            _ if is_cured => write!(f, "this is a vendor's extension of {from}"),
            (Cause::Unassigned, ..) => write!(f, "{from} has no such character"),
            _ => write!(f, "this is not valid {from}"),
        }?;
        match self.known_from_fault() {
            _ if self.looks_like_utf16(scene) => f.write_str("; this looks like UTF-16"),
            input if scene.from.name() != "UTF-8" && looks_like_utf8(input) => f.write_str("; this looks like UTF-8"),
            _ if is_cured => f.write_str("; try --lenient (or //LENIENT)"),
            _ => Ok(()),
        }
    }

    fn known_from_fault(&self) -> &[u8] {
        self.around.get(self.fault.into()..self.known.into()).unwrap_or_default()
    }

    fn is_read_leniently(&self, scene: Scene) -> bool {
        let mut decoder = Decoder::UTF_8;
        decoder.start(scene.from.scheme(), scene.dialect, View { lenient: true, ..scene.view });
        if let (Decoder::Iso2022(inner), Some(state)) = (&mut decoder, scene.state) {
            *inner = inner.in_state(with_lasting_designation(state, scene.from, self.cause));
        }
        let input = self.known_from_fault();
        !input.is_empty() && matches!(decoder.decode(input), Decoded::Text(..) | Decoded::Shift(_))
    }

    /// A byte-order mark, or zeros in every other byte.
    fn looks_like_utf16(&self, scene: Scene) -> bool {
        let known = 0..self.known.into();
        let zeros = |parity| known.clone().filter(|&at: &usize| at % 2 == parity && self.around[at] == 0).count();
        let has_mark = self.offset() == 0 && matches!(self.known_from_fault(), [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
        !matches!(scene.from.scheme(), Scheme::Units(_)) && (has_mark || zeros(0).abs_diff(zeros(1)) >= 2)
    }
}

/// Strict reading has forgotten an earlier line's designation. If there can have been one, suppose so.
fn with_lasting_designation(mut state: State, charset: Charset, cause: Cause) -> State {
    let sets = charset
        .scheme()
        .profile()
        .filter(|_| cause == Cause::MissingDesignation)
        .map_or(&[][..], |profile| profile.sets);
    for designation in sets {
        if state.get(designation.slot).is_none() {
            state.designate(designation.slot, designation.set);
        }
    }
    state
}

/// A byte-order mark, or several bytes' worth of well-formed characters beyond ASCII.
fn looks_like_utf8(input: &[u8]) -> bool {
    let valid = input.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let evidence: usize = valid.chars().filter(|c| !c.is_ascii()).map(char::len_utf8).sum();
    valid.starts_with('\u{FEFF}') || evidence >= 6 && valid.len() + 3 >= input.len()
}

/// Escapes and shifts as the RFCs write them: `ESC $ B`.
pub struct Spelt<'a>(pub &'a [u8]);

impl Display for Spelt<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for (at, &byte) in self.0.iter().enumerate() {
            f.write_str(if at > 0 { " " } else { "" })?;
            match byte {
                ESC => f.write_str("ESC"),
                SO => f.write_str("SO"),
                SI => f.write_str("SI"),
                b'!'..=b'~' => write!(f, "{}", char::from(byte)),
                _ => write!(f, "0x{byte:02X}"),
            }?;
        }
        Ok(())
    }
}
