//! Any decoder, and any encoder, as plain data that fits in a C caller's descriptor.

use super::bare::Bare;
use super::composing::Composing;
use super::escaped::Escaped;
use super::hz::Hz;
use super::joining::Joining;
use super::multibyte::Multibyte;
use super::shifted::Shifted;
use super::stride::{Skips, Unicode};
use super::units::Units;
use super::utf7::Utf7;
use super::utf8::Utf8;
use super::{Decode, Decoded, Dialect, Encode, Scalars, Scheme, iso2022};
use crate::charset::{Kind, Set, View, id};
use crate::simd::{Client, Effort, Level, Runner, Stage};

#[derive(Clone, Copy)]
pub enum Decoder {
    Utf8(Utf8),
    Units(Units),
    Utf7(Utf7),
    Escaped(Escaped),
    Multibyte(Multibyte),
    Bare(Bare),
    Iso2022(iso2022::Decoder),
    Hz(Hz),
    Shifted(Shifted),
    Composing(Composing),
}

#[derive(Clone, Copy)]
pub enum Encoder {
    Utf8(Utf8),
    Units(Units),
    Utf7(Utf7),
    Escaped(Escaped),
    Multibyte(Multibyte),
    Bare(Bare),
    Iso2022(iso2022::Encoder),
    Hz(Hz),
    Shifted(Joining<Shifted>),
    JoiningMultibyte(Joining<Multibyte>),
    JoiningIso2022(Joining<iso2022::Encoder>),
}

/// Evaluates `$body` with `$codec` bound to whichever codec `$value` holds.
macro_rules! with_codec {
    ($value:expr, [$($more:ident),*], $codec:ident => $body:expr) => {
        match $value {
            Self::Utf8($codec) => $body,
            Self::Units($codec) => $body,
            Self::Utf7($codec) => $body,
            Self::Escaped($codec) => $body,
            Self::Multibyte($codec) => $body,
            Self::Bare($codec) => $body,
            Self::Iso2022($codec) => $body,
            Self::Hz($codec) => $body,
            Self::Shifted($codec) => $body,
            $(Self::$more($codec) => $body,)*
        }
    };
}

struct Decoding<'a, D>(&'a mut D);
struct Encoding<'a, E>(&'a mut E, &'a mut Skips);

impl<D: Decode> Client for Decoding<'_, D> {
    #[inline(always)]
    fn drive(self, runner: impl Runner, input: &[u8], out: &mut Stage) -> usize {
        self.0.vector(runner, input, out)
    }
}

impl<E: Encode> Client for Encoding<'_, E> {
    #[inline(always)]
    fn drive(self, runner: impl Runner, input: &[u8], out: &mut Stage) -> usize {
        self.0.vector(runner, self.1, input, out)
    }
}

#[inline(always)]
fn vector_joining(
    codec: &mut Joining<impl Encode>,
    effort: Effort,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    codec.in_bulk(Utf8, input, out, |inner, out| effort.serve(Encoding(inner, skips), input, out))
}

/// Each codec's step is a function of its own, so that none pays for the registers of another.
#[inline(never)]
pub fn decode_apart(decoder: &mut impl Decode, input: &[u8]) -> Decoded {
    decoder.decode(input)
}

#[inline(never)]
pub fn encode_apart(encoder: &mut impl Encode, scalar: u32, out: &mut Stage) -> bool {
    encoder.encode(scalar, out)
}

impl Decoder {
    pub const UTF_8: Decoder = Decoder::Utf8(Utf8);

    /// Becomes a fresh decoder. Each arm assigns by itself, which saves assembling any variant byte by byte.
    #[inline(never)]
    pub fn start(&mut self, scheme: &Scheme, dialect: Dialect, view: View) {
        match *scheme {
            Scheme::Utf8 => *self = Decoder::Utf8(Utf8),
            Scheme::Units(units) => *self = Decoder::Units(units),
            Scheme::Utf7(variant) => *self = Decoder::Utf7(Utf7::new(variant)),
            Scheme::Escaped(style) => *self = Decoder::Escaped(style),
            Scheme::Table(id) => match id.view(view) {
                table if table.kind == Kind::Composing => *self = Decoder::Composing(Composing::new(table)),
                table if table.kind == Kind::Shifted => *self = Decoder::Shifted(Shifted::new(table)),
                table => *self = Decoder::Multibyte(Multibyte(table)),
            },
            // Outlook labels CP949 with this set's name.
            Scheme::Bare(Set::KsX1001) if view.lenient => *self = Decoder::Multibyte(Multibyte(id::EUC_KR.view(view))),
            // And browsers take this one's for GBK.
            Scheme::Bare(Set::Gb2312) if view.lenient => *self = Decoder::Multibyte(Multibyte(id::EUC_CN.view(view))),
            Scheme::Bare(set) => *self = Decoder::Bare(Bare(set, view)),
            Scheme::Iso2022(profile) => *self = Decoder::Iso2022(iso2022::Decoder::new(profile, dialect, view)),
            Scheme::Hz => *self = Decoder::Hz(Hz::default()),
        }
    }

    /// See [`Decode::decode`].
    #[inline(never)]
    pub fn decode(&mut self, input: &[u8]) -> Decoded {
        with_codec!(self, [Composing], codec => decode_apart(codec, input))
    }

    /// The text that is held back in case more follows.
    #[inline]
    pub fn held(&self) -> Option<u32> {
        match self {
            Decoder::Composing(decoder) => decoder.held(),
            _ => None,
        }
    }

    /// Returns to the initial state, if it is a decoder for which that takes less than [`Decoder::start`].
    #[inline(always)]
    pub fn reset_in_place(&mut self) -> bool {
        if let Decoder::Iso2022(decoder) = self {
            decoder.reset();
        }
        matches!(self, Decoder::Utf8(_) | Decoder::Multibyte(_) | Decoder::Iso2022(_))
    }

    /// The designations and shifts in force, if this is ISO 2022.
    pub fn iso2022_state(&self) -> Option<iso2022::State> {
        match self {
            Decoder::Iso2022(decoder) => Some(decoder.state()),
            _ => None,
        }
    }

    /// Whether its input is just [`super::Scalars`].
    #[inline]
    pub fn is_scalars(&self) -> bool {
        matches!(self, Decoder::Units(units) if units.are_scalars)
    }

    /// The fewest bytes that a character takes.
    #[inline]
    pub fn unit(&self) -> usize {
        if let Decoder::Units(units) = self { units.width() } else { 1 }
    }

    /// Whether two kernels with UTF-8 between them can be faster than strides with scalars.
    #[inline]
    pub fn gains_from_kernels(&self, encoder: &Encoder) -> bool {
        match (self, encoder) {
            (Decoder::Units(_), Encoder::Units(_)) => false,
            (Decoder::Units(_), Encoder::Multibyte(other)) | (Decoder::Multibyte(other), Encoder::Units(_)) => {
                other.0.has_ideographs() || other.0.kind == Kind::Composing
            }
            (
                Decoder::Units(_) | Decoder::Multibyte(_) | Decoder::Iso2022(_),
                Encoder::Units(_)
                | Encoder::Multibyte(_)
                | Encoder::Iso2022(_)
                | Encoder::JoiningMultibyte(_)
                | Encoder::JoiningIso2022(_),
            ) => true,
            _ => false,
        }
    }

    /// See [`Decode::vector`].
    #[inline(always)]
    pub fn vector(&mut self, effort: Effort, input: &[u8], out: &mut Stage) -> usize {
        match self {
            Decoder::Multibyte(codec) => effort.serve(Decoding(codec), input, out),
            Decoder::Iso2022(codec) => effort.serve(Decoding(codec), input, out),
            Decoder::Units(codec) => effort.serve(Decoding(codec), input, out),
            Decoder::Utf8(codec) => effort.serve(Decoding(codec), input, out),
            _ => 0,
        }
    }

    /// See [`Decode::chunks`].
    #[inline]
    pub fn chunks(&mut self, level: Level, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        with_codec!(self, [Composing], codec => Decode::chunks(codec, level, skips, input, out))
    }

    /// See [`Decode::strides`].
    #[inline(always)]
    pub fn strides(&mut self, to: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        with_codec!(self, [Composing], codec => Decode::strides(codec, to, skips, input, out))
    }
}

impl Decode for Decoder {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        Decoder::decode(self, input)
    }
}

impl Encoder {
    pub const UTF_8: Encoder = Encoder::Utf8(Utf8);

    /// Becomes a fresh encoder. See [`Decoder::start`].
    #[inline(never)]
    pub fn start(&mut self, scheme: &Scheme, view: View) {
        match *scheme {
            Scheme::Utf8 => *self = Encoder::Utf8(Utf8),
            Scheme::Units(units) => *self = Encoder::Units(units),
            Scheme::Utf7(variant) => *self = Encoder::Utf7(Utf7::new(variant)),
            Scheme::Escaped(style) => *self = Encoder::Escaped(style),
            Scheme::Table(id) => match id.view(view) {
                table if table.kind == Kind::Shifted => *self = Encoder::Shifted(Joining::new(Shifted::new(table), id)),
                table if table.joins.is_some() => *self = Encoder::JoiningMultibyte(Joining::new(Multibyte(table), id)),
                table => *self = Encoder::Multibyte(Multibyte(table)),
            },
            Scheme::Bare(set) => *self = Encoder::Bare(Bare(set, view)),
            Scheme::Iso2022(profile) => match (iso2022::Encoder::new(profile, view), profile.sequences) {
                (encoder, Some(table)) => *self = Encoder::JoiningIso2022(Joining::new(encoder, table)),
                (encoder, None) => *self = Encoder::Iso2022(encoder),
            },
            Scheme::Hz => *self = Encoder::Hz(Hz::default()),
        }
    }

    #[inline]
    pub fn is_stateless(&self) -> bool {
        matches!(self, Encoder::Utf8(_) | Encoder::Multibyte(_))
    }

    /// Whether its output is just [`super::Scalars`].
    #[inline]
    pub fn is_scalars(&self) -> bool {
        matches!(self, Encoder::Units(units) if units.are_scalars)
    }

    /// The fewest bytes that a character takes.
    #[inline]
    pub fn unit(&self) -> usize {
        if let Encoder::Units(units) = self { units.width() } else { 1 }
    }

    /// See [`Encode::encode`].
    #[inline(never)]
    pub fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        with_codec!(self, [JoiningMultibyte, JoiningIso2022], codec => encode_apart(codec, scalar, out))
    }

    /// See [`Encode::unshift`].
    pub fn unshift(&mut self, out: &mut Stage) {
        with_codec!(self, [JoiningMultibyte, JoiningIso2022], codec => codec.unshift(out));
    }

    /// See [`Encode::vector`].
    #[inline(always)]
    pub fn vector(&mut self, effort: Effort, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        match self {
            Encoder::Multibyte(codec) => effort.serve(Encoding(codec, skips), input, out),
            Encoder::Iso2022(codec) => effort.serve(Encoding(codec, skips), input, out),
            Encoder::Units(codec) => effort.serve(Encoding(codec, skips), input, out),
            Encoder::JoiningMultibyte(codec) => vector_joining(codec, effort, skips, input, out),
            Encoder::JoiningIso2022(codec) => vector_joining(codec, effort, skips, input, out),
            _ => 0,
        }
    }

    /// See [`Encode::chunks`].
    #[inline]
    pub fn chunks(&mut self, level: Level, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        with_codec!(self, [JoiningMultibyte, JoiningIso2022], codec => Encode::chunks(codec, level, skips, input, out))
    }

    /// See [`Encode::strides`].
    #[inline(always)]
    pub fn strides(&mut self, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        with_codec!(self, [JoiningMultibyte, JoiningIso2022], codec => Encode::strides(codec, from, skips, input, out))
    }

    pub fn as_iso2022(&mut self) -> Option<&mut iso2022::Encoder> {
        match self {
            Encoder::Iso2022(encoder) => Some(encoder),
            Encoder::JoiningIso2022(joining) => Some(&mut joining.inner),
            _ => None,
        }
    }

    /// Whether a scalar may share a code with the one before.
    pub fn has_sequences(&self) -> bool {
        matches!(self, Encoder::JoiningMultibyte(_) | Encoder::JoiningIso2022(_) | Encoder::Shifted(_))
    }

    /// Whether the charset has this scalar.
    #[inline(always)]
    pub fn holds(&self, scalar: u32) -> bool {
        matches!(self, Encoder::Multibyte(Multibyte(table)) if table.encode_common(scalar).is_some())
            || self.holds_apart(scalar)
    }

    #[inline(never)]
    fn holds_apart(&self, scalar: u32) -> bool {
        match self {
            Encoder::Multibyte(Multibyte(table)) => table.encode(scalar).is_some(),
            Encoder::JoiningMultibyte(joining) => joining.holds(scalar),
            Encoder::Shifted(joining) => joining.holds(scalar),
            Encoder::Iso2022(_) | Encoder::JoiningIso2022(_) if matches!(scalar, 0x20..0x7F) => true,
            _ => self.try_out(scalar),
        }
    }

    /// Whether graphic ASCII and space are written as themselves in this state.
    #[inline(always)]
    pub fn copies_ascii(&self) -> bool {
        match self {
            Encoder::Multibyte(Multibyte(table)) => table.is_ascii_below,
            Encoder::Iso2022(encoder) => encoder.plain().is_some(),
            _ => false,
        }
    }

    #[inline(never)]
    fn try_out(mut self, scalar: u32) -> bool {
        self.encode(scalar, &mut Stage::new(&mut Stage::buffer(), 0))
    }
}

impl Encode for Encoder {
    /// It makes no call for a stateless table, or for scalars.
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        match self {
            Encoder::Multibyte(codec) => codec.encode(scalar, out),
            _ if self.is_scalars() => Scalars.encode(scalar, out),
            _ => Encoder::encode(self, scalar, out),
        }
    }

    fn unshift(&mut self, out: &mut Stage) {
        Encoder::unshift(self, out);
    }
}
