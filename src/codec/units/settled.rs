//! Units past the start of their text, with a width and an order that the compiler knows, for loops.

use super::{Form, MARK, Marks, Units};
use crate::codec::stride::{self, Skips, Unicode};
use crate::codec::{Decoded, Encode, Utf8};
use crate::simd::{Stage, Window, each_window};

#[derive(Clone, Copy)]
pub struct Settled<const IS_WIDE: bool, const BIG_ENDIAN: bool>(pub Units);

/// Scalars with no encoding to speak of.
pub const SCALARS: Settled<true, false> = Settled(Units::new(Form::Utf32, false, Marks::Text));

/// Evaluates `$body` with `$settled` bound to the [`Settled`] form of `$units`, or gives 0 if a mark may yet be due.
macro_rules! with_settled {
    ($units:expr, $settled:ident => $body:expr) => {{
        use $crate::codec::units::Settled;
        match $units.settled_layout() {
            Some((false, false)) => {
                let $settled = Settled::<false, false>(*$units);
                $body
            }
            Some((false, true)) => {
                let $settled = Settled::<false, true>(*$units);
                $body
            }
            Some((true, false)) => {
                let $settled = Settled::<true, false>(*$units);
                $body
            }
            Some((true, true)) => {
                let $settled = Settled::<true, true>(*$units);
                $body
            }
            None => 0,
        }
    }};
}
pub(crate) use with_settled;

impl<const IS_WIDE: bool, const BIG_ENDIAN: bool> Settled<IS_WIDE, BIG_ENDIAN> {
    #[inline(always)]
    fn units(self) -> Units {
        let narrow = if self.0.form == Form::Ucs2 { Form::Ucs2 } else { Form::Utf16 };
        Units { form: if IS_WIDE { Form::Utf32 } else { narrow }, big_endian: BIG_ENDIAN, started: true, ..self.0 }
    }

    /// See [`crate::codec::Decode::strides`].
    #[inline(never)]
    pub fn strides_to_utf8(self, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let units = self.units();
        each_window(
            input,
            out,
            #[inline(always)]
            |window, out| match units.read(window)? {
                unit @ ..0xD800 => Utf8.encode(unit, out).then_some(units.width()),
                unit @ 0x1_0000..0x11_0000 => Utf8.encode(unit, out).then_some(4),
                unit if may_be_mark(unit) => None,
                unit => stride::pass_on(units.interpret(unit, window), &mut Utf8, skips, out),
            },
        )
    }

    /// See [`Encode::strides`].
    #[inline(never)]
    pub fn strides_from_utf8(mut self, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        stride::encode(&mut self, Utf8, skips, input, out)
    }
}

#[inline(always)]
fn may_be_mark(unit: u32) -> bool {
    matches!(unit, MARK | 0xFFFE | 0xFFFE_0000)
}

impl<const IS_WIDE: bool, const BIG_ENDIAN: bool> Encode for Settled<IS_WIDE, BIG_ENDIAN> {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        self.units().encode(scalar, out)
    }
}

impl<const IS_WIDE: bool, const BIG_ENDIAN: bool> Unicode for Settled<IS_WIDE, BIG_ENDIAN> {
    const IS_UTF_8: bool = false;

    #[inline(always)]
    fn write_bmp(self, scalar: u16, out: &mut Stage) {
        self.units().write(scalar.into(), out);
    }

    #[inline(always)]
    fn read_ascii(self, window: &Window) -> Option<(u8, usize)> {
        self.units().read(window).filter(|&unit| unit < 0x80).map(|unit| (unit as u8, self.units().width()))
    }

    #[inline(always)]
    fn read_other(self, window: &Window) -> Option<(u32, usize)> {
        match self.units().read(window)? {
            unit @ ..0xD800 => Some((unit, self.units().width())),
            unit if may_be_mark(unit) => None,
            unit if let Decoded::Text(scalar, length) = self.units().interpret(unit, window) => Some((scalar, length)),
            _ => None,
        }
    }

    #[inline(always)]
    fn read_invalid(self, window: &Window) -> Option<usize> {
        (!may_be_mark(self.units().read(window)?)).then_some(self.units().width())
    }
}
