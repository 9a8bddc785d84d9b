//! Puts an error into words.

use super::advice::Advice;
use super::error::{Error, Scene};
use crate::charset::Set;
use crate::codec::{Cause, ESC, SI, SO, Scheme};
use core::fmt::{self, Display, Formatter};

impl Display for Error {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let advice = self.advice();
        if let (Some(Advice::WriteAs(wider)), Some(scene), Some(c)) = (advice, self.scene(), self.character()) {
            return write!(f, "{} needs {wider}", Character(c.into(), scene));
        }
        self.reason().fmt(f)?;
        match advice.zip(self.scene()) {
            Some((Advice::ReadLeniently, _)) => f.write_str("; try --lenient (or //LENIENT)"),
            Some((Advice::Transliterate, scene)) => write!(f, "; try {}//TRANSLIT", scene.to),
            Some((Advice::ReadAs(source), _)) => match source.scheme() {
                Scheme::Utf8Mac => write!(f, "; the text is decomposed, so read it as {source}"),
                Scheme::Units(_) => f.write_str("; this looks like UTF-16"),
                _ => write!(f, "; this looks like {source}"),
            },
            Some((Advice::WriteAs(_), _)) | None => Ok(()),
        }
    }
}

struct Reason(Error);

impl Display for Reason {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Reason(error) = self;
        match (error.cause(), error.scene()) {
            (Cause::UnknownCharset, _) => {
                let (name, is_cut) = error.start_of_name();
                write!(f, "unknown charset \"{}{}\"", name.escape_ascii(), if is_cut { "..." } else { "" })
            }
            (Cause::TooLong, _) => f.write_str("the header is longer than 1 MiB"),
            (Cause::OutOfMemory, _) => f.write_str("out of memory"),
            (Cause::NotEncodable, _) => {
                let scalar = error.character().map_or(0, u32::from);
                write!(f, "U+{scalar:04X} is in an address or a parameter, where RFC 2047 allows no encoded-word")
            }
            (Cause::Unconvertible, Some(scene)) => error.explain_unconvertible(scene, f),
            (_, Some(scene)) => error.explain_invalid(scene, f),
            (Cause::Unconvertible, None) => f.write_str("the target charset lacks a character"),
            (Cause::Incomplete, None) => f.write_str("the text ends inside a character"),
            (_, None) => f.write_str("invalid input"),
        }
    }
}

/// A scalar's number. RFC 1922's appendix borrows plane 16 for its cells that have none.
struct Character(u32, Scene);

impl Display for Character {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match *self {
            Character(0x10_0000.., scene) if scene.view.appendix => f.write_str("a character that Unicode lacks"),
            Character(scalar, _) => write!(f, "U+{scalar:04X}"),
        }
    }
}

impl Error {
    /// What is wrong, in words, without the [advice](Error::advice) that the error itself prints.
    pub fn reason(&self) -> impl Display + use<> {
        Reason(*self)
    }

    fn explain_unconvertible(&self, scene: Scene, f: &mut Formatter) -> fmt::Result {
        let (Some(scalar), to) = (self.character().map(u32::from), scene.to) else {
            return f.write_str("a replacement is not a Unicode scalar");
        };
        let character = Character(scalar, scene);
        if to.scheme().profile().is_some() && [ESC, SO, SI].map(u32::from).contains(&scalar) {
            return write!(f, "{character} cannot be text in {to}, where it would switch character sets");
        }
        write!(f, "{character} is not in {to}")
    }

    fn explain_invalid(&self, scene: Scene, f: &mut Formatter) -> fmt::Result {
        let (from, bytes, is_extension) = (scene.from, self.bytes(), || self.lenient_reading(scene).is_some());
        let set = scene.state.and_then(|state| state.get(state.slot_of(bytes)));
        match (self.cause(), set, bytes) {
            (Cause::Incomplete, _, [ESC, ..]) => f.write_str("the text ends inside an escape sequence"),
            (Cause::Incomplete, ..) => write!(f, "the text ends inside a character of {from}"),
            (Cause::ForeignEscape, ..) => write!(f, "{} is not an escape sequence of {from}", Spelt(bytes)),
            (Cause::MissingDesignation, ..) => {
                write!(f, "{} has no designation on its line", Spelt(&bytes[..bytes.len().min(2)]))
            }
            (Cause::Unassigned, Some(Set::JisX0208), [row, _]) if is_extension() => {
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
            _ if matches!(from.scheme(), Scheme::Table(_) | Scheme::Bare(_)) && is_extension() => {
                write!(f, "this is a vendor's extension of {from}")
            }
            (Cause::Unassigned, ..) => write!(f, "{from} has no such character"),
            _ => write!(f, "this is not valid {from}"),
        }
    }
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
