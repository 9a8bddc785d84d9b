//! Any decoder, and any encoder, as plain data that fits in a C caller's descriptor.

use super::bare::Bare;
use super::composing::Composing;
use super::emoji::Emoji;
use super::escaped::Escaped;
use super::hz::Hz;
use super::joining::Joining;
use super::multibyte::Multibyte;
use super::shifted::Shifted;
use super::steps::{self, Skips};
use super::syllables::Syllables;
use super::units::Units;
use super::utf7::Utf7;
use super::utf8::Utf8;
use super::utf8_forms::Utf8Form;
use super::utf8_mac::Utf8Mac;
use super::{Decode, Decoded, Dialect, Encode, Scheme, iso2022};
use crate::charset::{Kind, Set, Table, View, id};
use crate::simd::Level;
use crate::stage::{Buffer, Stage};

#[derive(Clone, Copy)]
pub enum Decoder {
    Utf8(Utf8),
    Utf8Mac(Utf8Mac),
    Utf8Form(Utf8Form),
    Units(Units),
    Utf7(Utf7),
    Escaped(Escaped),
    Multibyte(Multibyte),
    Bare(Bare),
    Iso2022(iso2022::Decoder),
    Hz(Hz),
    Shifted(Shifted),
    Composing(Composing),
    Syllables(Syllables),
}

#[derive(Clone, Copy)]
pub enum Encoder {
    Utf8(Utf8),
    Utf8Mac(Utf8Mac),
    Utf8Form(Utf8Form),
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
    EmojiMultibyte(Emoji<Multibyte>),
    EmojiIso2022(Emoji<iso2022::Encoder>),
}

/// Evaluates `$body` with `$codec` bound to whichever codec `$value` holds.
macro_rules! with_codec {
    ($value:expr, [$($more:ident),*], $codec:ident => $body:expr) => {
        match $value {
            Self::Utf8($codec) => $body,
            Self::Utf8Mac($codec) => $body,
            Self::Utf8Form($codec) => $body,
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

impl Decoder {
    pub const UTF_8: Decoder = Decoder::Utf8(Utf8);

    /// Becomes a fresh decoder. Each arm assigns by itself, which saves assembling any variant byte by byte.
    #[inline(never)]
    pub fn start(&mut self, scheme: &Scheme, dialect: Dialect, view: View) {
        match *scheme {
            Scheme::Utf8 if view.lenient => *self = Decoder::Utf8Form(Utf8Form::PLAIN.leniently()),
            Scheme::Utf8 => *self = Decoder::Utf8(Utf8),
            Scheme::Utf8Form(form) => *self = Decoder::Utf8Form(if view.lenient { form.leniently() } else { form }),
            Scheme::Utf8Mac => *self = Decoder::Utf8Mac(Utf8Mac::reader(view.lenient)),
            Scheme::Units(units) => *self = Decoder::Units(units),
            Scheme::Utf7(variant) => *self = Decoder::Utf7(Utf7::reader(variant, view.lenient)),
            Scheme::Escaped(style) => *self = Decoder::Escaped(style),
            Scheme::Table(id) => self.start_table(id.view(view)),
            // Outlook labels CP949 with this set's name.
            Scheme::Bare(Set::KsX1001) if view.lenient => self.start_table(id::EUC_KR.view(view)),
            // And browsers take this one's for GBK.
            Scheme::Bare(Set::Gb2312) if view.lenient => self.start_table(id::EUC_CN.view(view)),
            Scheme::Bare(set) => *self = Decoder::Bare(Bare(set, view)),
            Scheme::Iso2022(profile) => *self = Decoder::Iso2022(iso2022::Decoder::new(profile, dialect, view)),
            Scheme::Hz => *self = Decoder::Hz(Hz::default()),
        }
    }

    #[inline(always)]
    fn start_table(&mut self, table: &'static Table) {
        match table.kind {
            Kind::Composing => *self = Decoder::Composing(Composing::new(table)),
            Kind::Shifted => *self = Decoder::Shifted(Shifted::new(table)),
            _ if table.has_syllables => *self = Decoder::Syllables(Syllables::new(table)),
            _ => *self = Decoder::Multibyte(Multibyte(table)),
        }
    }

    /// See [`Decode::decode`].
    #[inline(never)]
    pub fn decode(&mut self, input: &[u8]) -> Decoded {
        with_codec!(self, [Composing, Syllables], codec => codec.decode(input))
    }

    /// The text that is held back in case more follows.
    #[inline]
    pub fn held(&self) -> Option<u32> {
        match self {
            Decoder::Composing(decoder) => decoder.held(),
            Decoder::Utf8Mac(decoder) => decoder.held(),
            Decoder::Syllables(decoder) => decoder.held(),
            _ => None,
        }
    }

    /// Returns to the start of a text, if it is a decoder that can do so by itself and never holds text back. It keeps
    /// a byte order.
    #[inline(always)]
    pub fn start_over(&mut self) -> bool {
        match self {
            Decoder::Utf8(_) | Decoder::Multibyte(_) => {}
            Decoder::Units(decoder) => decoder.start_over(),
            Decoder::Iso2022(decoder) => decoder.reset(),
            _ => return false,
        }
        true
    }

    /// The designations and shifts in force, if this is ISO 2022.
    pub fn iso2022_state(&self) -> Option<iso2022::State> {
        match self {
            Decoder::Iso2022(decoder) => Some(decoder.state()),
            _ => None,
        }
    }
}

impl Encoder {
    pub const UTF_8: Encoder = Encoder::Utf8(Utf8);

    /// Becomes a fresh encoder. See [`Decoder::start`].
    #[inline(never)]
    pub fn start(&mut self, scheme: &Scheme, view: View) {
        match *scheme {
            Scheme::Utf8 => *self = Encoder::Utf8(Utf8),
            Scheme::Utf8Mac => *self = Encoder::Utf8Mac(Utf8Mac::default()),
            Scheme::Utf8Form(form) => *self = Encoder::Utf8Form(form),
            Scheme::Units(units) => *self = Encoder::Units(units),
            Scheme::Utf7(variant) => *self = Encoder::Utf7(Utf7::new(variant)),
            Scheme::Escaped(style) => *self = Encoder::Escaped(style),
            Scheme::Table(id) => match id.view(view) {
                table if table.kind == Kind::Shifted => *self = Encoder::Shifted(Joining::new(Shifted::new(table), id)),
                table if table.joins.is_some() => *self = Encoder::JoiningMultibyte(Joining::new(Multibyte(table), id)),
                table if table.has_emoji => *self = Encoder::EmojiMultibyte(Emoji::new(Multibyte(table))),
                table => *self = Encoder::Multibyte(Multibyte(table)),
            },
            Scheme::Bare(set) => *self = Encoder::Bare(Bare(set, view)),
            Scheme::Iso2022(profile) => match (iso2022::Encoder::new(profile, view), profile.sequences) {
                (encoder, Some(table)) if table.plain().has_emoji => *self = Encoder::EmojiIso2022(Emoji::new(encoder)),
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

    /// See [`Encode::encode`].
    #[inline(never)]
    pub fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        with_codec!(self, [JoiningMultibyte, JoiningIso2022, EmojiMultibyte, EmojiIso2022], codec => codec.encode(scalar, out))
    }

    /// See [`Encode::unshift`].
    pub fn unshift(&mut self, out: &mut Stage) {
        with_codec!(self, [JoiningMultibyte, JoiningIso2022, EmojiMultibyte, EmojiIso2022], codec => codec.unshift(out));
    }

    pub fn as_iso2022(&mut self) -> Option<&mut iso2022::Encoder> {
        match self {
            Encoder::Iso2022(encoder) => Some(encoder),
            Encoder::JoiningIso2022(joining) => Some(&mut joining.inner),
            Encoder::EmojiIso2022(emoji) => Some(&mut emoji.inner),
            _ => None,
        }
    }

    /// Whether a scalar may share a code with the one before.
    pub fn has_sequences(&self) -> bool {
        matches!(
            self,
            Encoder::JoiningMultibyte(_)
                | Encoder::JoiningIso2022(_)
                | Encoder::Shifted(_)
                | Encoder::EmojiMultibyte(_)
                | Encoder::EmojiIso2022(_)
        )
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
        self.encode(scalar, &mut Stage::new(&mut Buffer::<256>::new(), 0))
    }
}

/// For generic code that takes one step of any codec.
impl Decode for Decoder {
    fn decode(&mut self, input: &[u8]) -> Decoded {
        Decoder::decode(self, input)
    }
}

impl Encode for Encoder {
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        Encoder::encode(self, scalar, out)
    }
}

/// The two roads of a decoder, which converts to UTF-8, or of an encoder, which converts from it. Each returns how
/// much input it took.
pub trait Bulk {
    /// See [`crate::simd::Kernel::convert`].
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize;
    /// Takes plain steps over `goal` bytes, or up to one that needs a decision or does not fit.
    fn by_steps(&mut self, skips: &mut Skips, input: &[u8], goal: usize, out: &mut Stage) -> usize;
}

impl Bulk for Decoder {
    #[inline(always)]
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        with_codec!(self, [Composing, Syllables], codec => Decode::by_kernel(codec, level, input, out))
    }

    #[inline(always)]
    fn by_steps(&mut self, skips: &mut Skips, input: &[u8], goal: usize, out: &mut Stage) -> usize {
        with_codec!(self, [Composing, Syllables], codec => steps::decode(codec, skips, input, goal, out))
    }
}

impl Bulk for Encoder {
    #[inline(always)]
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        with_codec!(self, [JoiningMultibyte, JoiningIso2022, EmojiMultibyte, EmojiIso2022], codec => Encode::by_kernel(codec, level, input, out))
    }

    #[inline(always)]
    fn by_steps(&mut self, skips: &mut Skips, input: &[u8], goal: usize, out: &mut Stage) -> usize {
        with_codec!(self, [JoiningMultibyte, JoiningIso2022, EmojiMultibyte, EmojiIso2022], codec => steps::encode(codec, skips, input, goal, out))
    }
}
