//! What went wrong, and enough of where to explain it later.

use super::{Converter, Source};
use crate::charset::View;
use crate::codec::iso2022::{Slot, State};
use crate::codec::{Cause, Decoder, Dialect, ESC};
use crate::names::Charset;
use crate::stage::Destination;
use core::ops::Range;

/// How many bytes before the offending ones are kept.
const BEFORE: usize = 4;

/// How many bytes of an unknown name are kept. RFC 2978 allows a registered name no more.
const LONGEST_NAME: usize = 40;

/// Why a conversion stopped. It prints as its [reason](Error::reason), and then any [advice](Error::advice).
///
/// ```
/// use mojiconv::{Advice, Cause, convert};
///
/// let error = convert("Shift_JIS", "UTF-8", b"no. \x87\x40").unwrap_err();
/// assert_eq!((error.cause(), error.offset(), error.bytes()), (Cause::Unassigned, 4, &b"\x87\x40"[..]));
/// assert_eq!(error.advice(), Some(Advice::ReadLeniently));
/// assert_eq!(convert("klingon", "UTF-8", b"").unwrap_err().unknown_name(), Some("klingon"));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Error(Kind);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Kind {
    Fault(Fault),
    /// Its start, and its length. That is one more than the start has, if it is cut.
    UnknownName([u8; LONGEST_NAME], u8),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
// It lies in a C descriptor, whose storage is aligned only for a pointer.
#[cfg_attr(target_pointer_width = "32", repr(Rust, packed(4)))]
struct Fault {
    cause: Cause,
    offset: u64,
    /// The offending bytes among their neighbours.
    around: [u8; 16],
    /// How much of `around` is input, and where the offending bytes start.
    known: u8,
    start: u8,
    length: u8,
    /// The character that could not be written, or a number that is none.
    character: u32,
    scene: Option<Scene>,
}

impl Fault {
    const fn plain(cause: Cause) -> Fault {
        Fault { cause, offset: 0, around: [0; 16], known: 0, start: 0, length: 0, character: u32::MAX, scene: None }
    }
}

/// The conversion that an error happened in.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Scene {
    pub from: Charset,
    pub to: Charset,
    pub dialect: Dialect,
    pub view: View,
    /// For [`Cause::MissingDesignation`], it is the state that lenient reading is known to have.
    pub state: Option<State>,
}

impl Error {
    /// An error that no bytes are to blame for.
    pub(crate) const fn plain(cause: Cause) -> Error {
        Error(Kind::Fault(Fault::plain(cause)))
    }

    #[cold]
    pub(crate) fn unknown_charset(name: &[u8]) -> Error {
        let start = core::array::from_fn(|at| name.get(at).copied().unwrap_or(0));
        Error(Kind::UnknownName(start, name.len().min(LONGEST_NAME + 1) as u8))
    }

    /// An error in the `bytes` of `input`, which starts at the converter's position.
    pub(crate) fn at(
        cause: Cause,
        converter: &Converter,
        input: &[u8],
        bytes: Range<usize>,
        scalar: Option<u32>,
    ) -> Error {
        let mut error = Error::plain(cause);
        error.record(cause, converter, input, bytes, scalar);
        error
    }

    /// Becomes [`Error::at`] where it lies, which is faster than building an error and moving it.
    #[inline(always)]
    pub(crate) fn record(
        &mut self,
        cause: Cause,
        converter: &Converter,
        input: &[u8],
        bytes: Range<usize>,
        scalar: Option<u32>,
    ) {
        let Source { charset: from, dialect, view, position, ref decoder, .. } = converter.source;
        let start = bytes.start.min(BEFORE);
        let near = &input[bytes.start - start..];
        let state = match cause {
            Cause::MissingDesignation => with_earlier_designations(decoder, &input[..bytes.start]),
            _ => decoder.iso2022_state(),
        };
        self.0 = Kind::Fault(Fault {
            cause,
            offset: position + bytes.start as u64,
            around: [0; 16],
            known: near.len().min(16) as u8,
            start: start as u8,
            length: (bytes.end - bytes.start).min(16 - BEFORE) as u8,
            character: scalar.unwrap_or(u32::MAX),
            scene: Some(Scene { from, to: converter.target.charset, dialect, view, state }),
        });
        // Neither way calls `memcpy`.
        if let Kind::Fault(Fault { around, .. }) = &mut self.0 {
            match near.first_chunk() {
                Some(&whole) => *around = whole,
                None => Destination::from(&mut around[..]).write(0, near),
            }
        }
    }

    fn fault(&self) -> &Fault {
        match &self.0 {
            Kind::Fault(fault) => fault,
            Kind::UnknownName(..) => &const { Fault::plain(Cause::UnknownCharset) },
        }
    }

    /// The same error, about this character.
    pub(crate) fn about(self, character: char) -> Error {
        Error(Kind::Fault(Fault { character: character.into(), ..*self.fault() }))
    }

    pub(super) fn scene(&self) -> Option<Scene> {
        self.fault().scene
    }

    /// The input that was kept, and where in it the offending bytes start.
    pub(super) fn surroundings(&self) -> (&[u8], usize) {
        let fault = self.fault();
        (&fault.around[..fault.known.into()], fault.start.into())
    }

    /// What was kept of an unknown name, and whether it had more.
    pub(super) fn start_of_name(&self) -> (&[u8], bool) {
        let Kind::UnknownName(name, length) = &self.0 else { return (&[], false) };
        (&name[..LONGEST_NAME.min((*length).into())], usize::from(*length) > LONGEST_NAME)
    }

    /// The name that is no charset, as it was given, if that is what happened. A name of more than 40 bytes is cut.
    pub fn unknown_name(&self) -> Option<&str> {
        let text = self.start_of_name().0.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        (self.cause() == Cause::UnknownCharset).then_some(text)
    }

    /// What kind of error it is.
    pub fn cause(&self) -> Cause {
        self.fault().cause
    }

    /// How many bytes the converter had read of this text before the offending ones.
    pub fn offset(&self) -> u64 {
        self.fault().offset
    }

    /// The offending bytes. There are none if they were read in an earlier call, and held back.
    pub fn bytes(&self) -> &[u8] {
        let fault = self.fault();
        &fault.around[fault.start.into()..][..fault.length.into()]
    }

    /// The character that could not be written, if that is what happened.
    pub fn character(&self) -> Option<char> {
        char::from_u32(self.fault().character)
    }
}

/// The state of ISO 2022, with the designations in the input before it that ended with their lines.
#[cold]
#[inline(never)]
fn with_earlier_designations(decoder: &Decoder, before: &[u8]) -> Option<State> {
    let Decoder::Iso2022(decoder) = decoder else { return None };
    let mut state = decoder.state();
    for escape in memchr::memchr_iter(ESC, before).map(|at| &before[at..]) {
        let found = [3, 4].into_iter().find_map(|length| decoder.designation(escape.get(..length)?));
        found.filter(|found| found.slot != Slot::G0).inspect(|found| state.designate(found.slot, found.set));
    }
    Some(state)
}

impl core::error::Error for Error {}
