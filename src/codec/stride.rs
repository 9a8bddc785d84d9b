//! Tight loops of plain steps, for text that no kernel takes. They work only while both buffers have
//! room for any step, so they need few checks and no way back.

use super::{Cause, Decode, Decoded, Encode, is_tag};
use crate::charset::Code;
use crate::charset::sequence::{self, Sequence};
use crate::simd::{Stage, Stops, Window, each_window, take_ascii};

/// The Unicode side of a loop: UTF-8, or scalars.
pub trait Unicode: Decode + Encode {
    const IS_UTF_8: bool;
    /// For windows of this form.
    const GATE: Gate;
    /// The most that one of the writes below takes without checking the stage's limit.
    const MOST: usize;

    /// Writes a scalar of the BMP.
    fn write_bmp(self, scalar: u16, out: &mut Stage);
    /// Returns whether it had room.
    fn write_sequence(self, sequence: &Sequence, out: &mut Stage) -> bool;
    /// Writes the plain ASCII that a window starts with, or some of it, and returns its length.
    fn write_ascii(self, window: &Window, stops: Stops, out: &mut Stage) -> usize;
    /// The characters from a window of `input` on, as bytes that are high for others.
    fn read_run(self, window: &Window, input: &[u8]) -> Option<Window>;
    /// The ASCII character that a window starts with, if any, and its length.
    fn read_ascii(self, window: &Window) -> Option<(u8, usize)>;
    /// The other scalar that it starts with, and its length, or else the length of the invalid bytes. Only UTF-8
    /// needs to be asked for ASCII first.
    fn read_other(self, window: &Window) -> Result<(u32, usize), usize>;
    /// The scalar that valid text ends with.
    fn read_last(self, text: &[u8]) -> Option<u32>;
}

/// An encoder that takes another form in a loop, with its look-ups resolved.
pub trait Looping: Encode {
    type InLoop: Coder;

    /// `None` if a plain step must come first.
    fn for_loop(self) -> Option<Self::InLoop>;
    fn after_loop(encoder: Self::InLoop) -> Self;
}

/// An encoder in a loop, which can look a character up before it writes anything.
pub trait Coder: Encode {
    type Place;

    /// For a scalar beyond ASCII.
    fn find(&self, scalar: u32) -> Option<Self::Place>;
    /// For a text that has this code in the table of the encoder's sequences.
    fn place_of(&self, text: u32, code: Code) -> Self::Place;
    fn write(&mut self, place: Self::Place, out: &mut Stage);
}

/// What may be skipped, and what was.
#[derive(Clone, Copy)]
pub struct Skips {
    pub allows_invalid: bool,
    pub allows_unconvertible: bool,
    /// Whether a sequence may be written as its scalars. Not so if an encoder might later stop between them.
    pub allows_sequences: bool,
    pub has_invalid: bool,
    pub unconvertible: usize,
    /// Set to the invalid or unconvertible text that could not be skipped, so that it need not be read again.
    pub obstacle: Option<Decoded>,
}

impl Skips {
    pub const NONE: Skips = Skips {
        allows_invalid: false,
        allows_unconvertible: false,
        allows_sequences: true,
        has_invalid: false,
        unconvertible: 0,
        obstacle: None,
    };

    /// Skips this many invalid bytes, if that is allowed.
    #[inline(always)]
    pub fn invalid(&mut self, cause: Cause, length: usize) -> Option<usize> {
        if !self.allows_invalid {
            core::hint::cold_path();
            self.obstacle = Some(Decoded::Invalid(cause, length));
            return None;
        }
        self.has_invalid = true;
        Some(length)
    }

    /// Skips a scalar of this many bytes that the target lacks, if that is allowed.
    #[inline(always)]
    pub fn unconvertible(&mut self, scalar: u32, length: usize) -> Option<usize> {
        if !self.allows_unconvertible {
            core::hint::cold_path();
            self.obstacle = Some(Decoded::Text(scalar, length));
            return None;
        }
        self.unconvertible += usize::from(!is_tag(scalar));
        Some(length)
    }
}

/// Tells the windows that start with several characters of ASCII, in one test.
#[derive(Clone, Copy)]
pub struct Gate(pub u64);

impl Gate {
    /// For three bytes.
    pub const BYTES: Gate = Gate(0x80_8080);
    /// For all eight.
    pub const WINDOW: Gate = Gate(0x8080_8080_8080_8080);

    /// One that lets only NULs through, unless it is to be open.
    #[inline(always)]
    pub fn open_if(self, is_open: bool) -> Gate {
        if is_open { self } else { Gate(u64::MAX) }
    }

    #[inline(always)]
    pub fn passes(self, window: &Window) -> bool {
        u64::from_le_bytes(*window) & self.0 == 0
    }
}

/// Whether a step that has written one scalar may write an ASCII character too.
#[inline(always)]
pub fn has_room<U: Unicode>(out: &Stage) -> bool {
    U::IS_UTF_8 || out.len() + U::MOST <= out.limit()
}

/// Writes a scalar or a sequence to a form of Unicode. Returns false if a sequence must be left to a plain step.
#[inline(always)]
pub fn write_text(text: u32, encoder: &mut impl Unicode, skips: &Skips, out: &mut Stage) -> bool {
    match sequence::get(text) {
        Some(sequence) => skips.allows_sequences && encoder.write_sequence(sequence, out),
        None => encoder.encode(text, out),
    }
}

/// Writes to a form of Unicode what was read, or skips it, and returns its length.
#[inline(always)]
pub fn pass_on(decoded: Decoded, encoder: &mut impl Unicode, skips: &mut Skips, out: &mut Stage) -> Option<usize> {
    match decoded {
        Decoded::Text(text, length) => write_text(text, encoder, skips, out).then_some(length),
        Decoded::Shift(length) => Some(length),
        Decoded::Invalid(cause, length) => skips.invalid(cause, length),
        Decoded::Incomplete => None,
    }
}

/// One plain step of a decoder in a loop.
#[inline(always)]
pub fn step(
    decoder: &mut impl Decode,
    mut to: impl Unicode,
    skips: &mut Skips,
    window: &Window,
    out: &mut Stage,
) -> Option<usize> {
    let mut next = *decoder;
    let length = pass_on(next.decode(window), &mut to, skips, out)?;
    *decoder = next;
    Some(length)
}

/// See [`Decode::strides`].
#[inline(always)]
pub fn decode<U: Unicode>(decoder: &mut impl Decode, to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    // A local copy stays in registers.
    let mut local = *decoder;
    let read = each_window(
        input,
        out,
        #[inline(always)]
        |window, out| {
            if Gate::BYTES.passes(window)
                && let Some(stops) = local.plain()
                && let length @ 1.. = to.write_ascii(window, stops, out)
            {
                return Some(length);
            }
            step(&mut local, to, skips, window, out)
        },
    );
    *decoder = local;
    read
}

/// See [`Encode::strides`].
#[inline(always)]
pub fn encode<E: Encode, U: Unicode>(
    encoder: &mut E,
    from: U,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    let (gate, asks_first) = (U::GATE.open_if(encoder.may_be_plain()), U::IS_UTF_8 || E::SETS_ASCII_APART);
    each_window(
        input,
        out,
        #[inline(always)]
        |window, out| {
            let ascii = from.read_ascii(window).filter(|_| asks_first);
            if (ascii.is_some() || !asks_first)
                && gate.passes(window)
                && let Some(stops) = encoder.plain()
                && let Some(run) = from.read_run(window, input)
                && let count @ 1.. = take_ascii(run, stops, |count| out.push_first(run, count))
            {
                return Some(count * if U::IS_UTF_8 { 1 } else { 4 });
            }
            if let Some((byte, length)) = ascii {
                return if encoder.encode_ascii(byte, out) {
                    Some(length)
                } else {
                    skips.unconvertible(byte.into(), length)
                };
            }
            let (scalar, length) = match from.read_other(window) {
                Ok(read) => read,
                Err(length) => return skips.invalid(Cause::Malformed, length),
            };
            match encoder.encode(scalar, out) {
                true => Some(length),
                false if E::STOPS_AT_TAGS && is_tag(scalar) => None,
                false => skips.unconvertible(scalar, length),
            }
        },
    )
}
