//! Units past the start of their text, with a width and an order that the compiler knows, for loops.

use super::{Form, MARK, Marks, Units};
use crate::codec::stride::{self, Skips, Unicode};
use crate::codec::{Decode, Decoded, Encode};
use crate::simd::{Level, Stage, each_chunk, each_window_within};

#[derive(Clone, Copy)]
pub struct Settled<const IS_WIDE: bool, const BIG_ENDIAN: bool>(pub Units);

/// Evaluates `$body` with `$settled` bound to the [`Settled`] form of `$units`, or gives its default if a mark may yet be due.
macro_rules! with_settled {
    ($units:expr, $settled:ident => $body:expr) => {
        match ($units.owes_mark(), $units.width() == 4, $units.big_endian) {
            (true, ..) => Default::default(),
            (_, false, false) => with_settled!($units, false, false, $settled => $body),
            (_, false, true) => with_settled!($units, false, true, $settled => $body),
            (_, true, false) => with_settled!($units, true, false, $settled => $body),
            (_, true, true) => with_settled!($units, true, true, $settled => $body),
        }
    };
    ($units:expr, $is_wide:literal, $big_endian:literal, $settled:ident => $body:expr) => {{
        let $settled = $crate::codec::units::Settled::<$is_wide, $big_endian>(*$units);
        $body
    }};
}
pub(in crate::codec) use with_settled;

/// Units a chunk.
const CHUNK: usize = 16;
const SCALARS: Units = Units::new(Form::Utf32, false, Marks::Text);

impl<const IS_WIDE: bool, const BIG_ENDIAN: bool> Settled<IS_WIDE, BIG_ENDIAN> {
    const WIDTH: usize = if IS_WIDE { 4 } else { 2 };

    #[inline(always)]
    fn units(self) -> Units {
        let narrow = if self.0.form == Form::Ucs2 { Form::Ucs2 } else { Form::Utf16 };
        Units { form: if IS_WIDE { Form::Utf32 } else { narrow }, big_endian: BIG_ENDIAN, started: true, ..self.0 }
    }

    /// Whether a unit is a byte-order mark, which only a plain step can obey.
    #[inline(always)]
    fn is_mark(self, unit: u32) -> bool {
        self.0.marks_anywhere() && self.units().is_mark(unit)
    }

    /// Whether each is a scalar that takes one unit, and is no mark. It has no branch, so the compiler can do all at once.
    #[inline(always)]
    fn are_ordinary(units: [u32; CHUNK]) -> bool {
        // This moves the surrogates above the rest.
        let (moved, most) =
            (|unit: u32| (unit ^ 0xD800).wrapping_sub(0x800), if IS_WIDE { 0x10_FFFF } else { 0xFFFF } - 0x800);
        let is_odd = |unit| (moved(unit) > most) | (unit == MARK) | (!IS_WIDE & (unit == 0xFFFE));
        units.into_iter().fold(0, |odd, unit| odd | u32::from(is_odd(unit)).wrapping_neg()) == 0
    }

    /// See [`crate::codec::Decode::strides`].
    #[inline(never)]
    pub fn strides_to<U: Unicode>(self, mut to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        each_window_within(
            U::MOST,
            input,
            out,
            #[inline(always)]
            |window, out| match self.units().read(window)? {
                unit @ ..0xD800 => to.encode(unit, out).then_some(Self::WIDTH),
                unit @ 0x1_0000..0x11_0000 => to.encode(unit, out).then_some(4),
                unit if self.is_mark(unit) => None,
                unit => stride::pass_on(self.units().interpret(unit, window), &mut to, skips, out),
            },
        )
    }

    /// See [`Encode::strides`].
    #[inline(never)]
    pub fn strides_from(mut self, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        stride::encode(&mut self, from, skips, input, out)
    }

    /// See [`crate::codec::Decode::chunks`] and [`Encode::chunks`].
    #[inline(always)]
    pub fn chunks<const ENCODES: bool>(self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        level.vectorise(
            #[inline(always)]
            move || {
                let (from, to) = if ENCODES { (SCALARS, self.units()) } else { (self.units(), SCALARS) };
                each_chunk(
                    input,
                    CHUNK * from.width(),
                    out,
                    #[inline(always)]
                    |chunk, out| {
                        let mut units = [0; CHUNK];
                        for (at, unit) in units.iter_mut().enumerate() {
                            *unit = from.read(&chunk[at * from.width()..]).unwrap_or(0);
                        }
                        for unit in units {
                            to.write(unit, out);
                        }
                        Self::are_ordinary(units)
                    },
                )
            },
        )
    }
}

impl<const IS_WIDE: bool, const BIG_ENDIAN: bool> Decode for Settled<IS_WIDE, BIG_ENDIAN> {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        match self.units().read(input) {
            Some(unit @ ..0xD800) => Decoded::Text(unit, Self::WIDTH),
            Some(unit) if !self.is_mark(unit) => self.units().interpret(unit, input),
            _ => Decoded::Incomplete,
        }
    }
}

impl<const IS_WIDE: bool, const BIG_ENDIAN: bool> Encode for Settled<IS_WIDE, BIG_ENDIAN> {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        self.units().encode(scalar, out)
    }
}
