//! Units past the start of their text, with a width and an order that the compiler knows, for loops.

use super::{Form, MARK, Units};
use crate::codec::Encode;
use crate::codec::stride::{self, Skips, Unicode};
use crate::simd::{Stage, each_chunk, each_window};

#[derive(Clone, Copy)]
pub struct Settled<const IS_WIDE: bool, const BIG_ENDIAN: bool>(pub Units);

/// Evaluates `$body` with `$settled` bound to the [`Settled`] form of `$units`, or gives 0 if a mark may yet be due.
macro_rules! with_settled {
    ($units:expr, $settled:ident => $body:expr) => {
        match ($units.owes_mark(), $units.form == Form::Utf32, $units.big_endian) {
            (true, ..) => 0,
            (_, false, false) => with_settled!($units, false, false, $settled => $body),
            (_, false, true) => with_settled!($units, false, true, $settled => $body),
            (_, true, false) => with_settled!($units, true, false, $settled => $body),
            (_, true, true) => with_settled!($units, true, true, $settled => $body),
        }
    };
    ($units:expr, $is_wide:literal, $big_endian:literal, $settled:ident => $body:expr) => {{
        let $settled = settled::Settled::<$is_wide, $big_endian>(*$units);
        $body
    }};
}
pub(super) use with_settled;

/// Units a chunk.
const CHUNK: usize = 16;

impl<const IS_WIDE: bool, const BIG_ENDIAN: bool> Settled<IS_WIDE, BIG_ENDIAN> {
    const WIDTH: usize = if IS_WIDE { 4 } else { 2 };

    #[inline(always)]
    fn units(self) -> Units {
        let narrow = if self.0.form == Form::Ucs2 { Form::Ucs2 } else { Form::Utf16 };
        Units { form: if IS_WIDE { Form::Utf32 } else { narrow }, big_endian: BIG_ENDIAN, started: true, ..self.0 }
    }

    /// Whether a scalar takes one unit, and cannot be a mark. It has no branch, so the compiler can do a chunk at once.
    #[inline(always)]
    fn is_ordinary(unit: u32) -> bool {
        (unit >> 11 != 0xD800 >> 11) & (unit != MARK) & if IS_WIDE { unit >> 16 <= 0x10 } else { unit < 0xFFFE }
    }

    /// See [`crate::codec::Decode::strides`].
    #[inline(never)]
    pub fn strides_to(self, mut to: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let units = self.units();
        each_window(
            input,
            out,
            #[inline(always)]
            |window, out| match units.read(window)? {
                unit @ ..0xD800 => to.encode(unit, out).then_some(Self::WIDTH),
                unit @ 0x1_0000..0x11_0000 => to.encode(unit, out).then_some(4),
                unit if units.marks_anywhere() && units.is_mark(unit) => None,
                unit => stride::pass_on(units.interpret(unit, window), &mut to, skips, out),
            },
        )
    }

    /// See [`Encode::strides`].
    #[inline(never)]
    pub fn strides_from(mut self, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        stride::encode(&mut self, from, skips, input, out)
    }

    /// See [`crate::codec::Decode::chunks`].
    #[inline(never)]
    pub fn chunks_to(self, input: &[u8], out: &mut Stage) -> usize {
        each_chunk(
            input,
            CHUNK * Self::WIDTH,
            out,
            #[inline(always)]
            |chunk, out| {
                let units: [u32; CHUNK] =
                    core::array::from_fn(|at| self.units().read(&chunk[at * Self::WIDTH..]).unwrap_or(0));
                units.into_iter().for_each(|unit| out.push(unit.to_le_bytes()));
                units.into_iter().fold(true, |all, unit| all & Self::is_ordinary(unit))
            },
        )
    }

    /// See [`Encode::chunks`].
    #[inline(never)]
    pub fn chunks_from(self, input: &[u8], out: &mut Stage) -> usize {
        each_chunk(
            input,
            CHUNK * 4,
            out,
            #[inline(always)]
            |chunk, out| {
                let scalars: [u32; CHUNK] = core::array::from_fn(|at| u32::from_le_bytes(chunk.as_chunks().0[at]));
                scalars.into_iter().for_each(|scalar| self.units().write(scalar, out));
                scalars.into_iter().fold(true, |all, scalar| all & Self::is_ordinary(scalar))
            },
        )
    }
}

impl<const IS_WIDE: bool, const BIG_ENDIAN: bool> Encode for Settled<IS_WIDE, BIG_ENDIAN> {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        self.units().encode(scalar, out)
    }
}
