//! Units past the start of their text, with a width and an order that the compiler knows, for loops.

use super::{Form, MARK, Units};
use crate::codec::Encode;
use crate::codec::scalars::is_scalar;
use crate::codec::stride::{self, Skips, Unicode, each_chunk};
use crate::simd::{Stage, each_window};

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

    /// Whether each is a scalar that takes one unit, and cannot be a mark. The compiler does it with vectors.
    #[inline(always)]
    fn are_ordinary(units: &[u32; CHUNK]) -> bool {
        let is_ordinary = |unit| is_scalar(unit) & (unit != MARK) & (IS_WIDE | (unit < 0xFFFE));
        units.iter().fold(true, |all, &unit| all & is_ordinary(unit))
    }

    /// See [`crate::codec::Decode::strides`].
    #[inline(never)]
    pub fn strides_to(self, mut to: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let units = self.units();
        each_chunk(
            to,
            input,
            out,
            CHUNK * Self::WIDTH,
            #[inline(always)]
            |input, out| {
                let scalars = core::array::from_fn(|at| units.read(&input[at * Self::WIDTH..]).unwrap_or(0));
                let is_taken = Self::are_ordinary(&scalars);
                if is_taken {
                    scalars.into_iter().for_each(|scalar| out.push(scalar.to_le_bytes()));
                }
                is_taken
            },
            #[inline(always)]
            |input, out| {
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
            },
        )
    }

    /// See [`Encode::strides`].
    #[inline(never)]
    pub fn strides_from(mut self, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let units = self.units();
        each_chunk(
            from,
            input,
            out,
            CHUNK * 4,
            #[inline(always)]
            |input, out| {
                let scalars = core::array::from_fn(|at| u32::from_le_bytes(input.as_chunks().0[at]));
                let is_taken = Self::are_ordinary(&scalars);
                if is_taken {
                    scalars.into_iter().for_each(|scalar| units.write(scalar, out));
                }
                is_taken
            },
            #[inline(always)]
            |input, out| stride::encode(&mut self, from, skips, input, out),
        )
    }
}

impl<const IS_WIDE: bool, const BIG_ENDIAN: bool> Encode for Settled<IS_WIDE, BIG_ENDIAN> {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        self.units().encode(scalar, out)
    }
}
