//! Unicode in 16- and 32-bit units: UTF-16, UTF-32, UCS-2 and UCS-4.

mod settled;

use super::stride::{Skips, Unicode};
use super::{Cause, Decode, Decoded, Encode, join_surrogates, surrogates};
use crate::simd::job::{self, Layout};
use crate::simd::{Level, Runner, Stage};
pub(super) use settled::{Settled, with_settled};

const MARK: u32 = 0xFEFF;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Ucs2,
    Utf16,
    Utf32,
}

/// What U+FEFF means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marks {
    /// It is a character like any other.
    Text,
    /// It is written first, and read as a byte-order mark only there, as in glibc.
    First,
    /// It is a byte-order mark wherever it is read, as in GNU libiconv, and it is written first.
    Anywhere,
    /// Likewise, but it is not written.
    AnywhereUnwritten,
}

#[derive(Clone, Copy)]
pub struct Units {
    pub(super) big_endian: bool,
    form: Form,
    marks: Marks,
    started: bool,
    /// Whether they are just [`super::Scalars`].
    pub are_scalars: bool,
}

impl Units {
    pub const fn new(form: Form, big_endian: bool, marks: Marks) -> Units {
        let are_scalars = matches!((form, big_endian, marks), (Form::Utf32, false, Marks::Text));
        Units { form, big_endian, marks, started: false, are_scalars }
    }

    #[inline(always)]
    pub fn width(self) -> usize {
        if self.form == Form::Utf32 { 4 } else { 2 }
    }

    fn marks_anywhere(self) -> bool {
        matches!(self.marks, Marks::Anywhere | Marks::AnywhereUnwritten)
    }

    pub(super) fn owes_mark(self) -> bool {
        !self.started && matches!(self.marks, Marks::First | Marks::Anywhere)
    }

    #[inline(always)]
    fn is_mark(self, unit: u32) -> bool {
        unit == MARK || unit == self.swapped(MARK)
    }

    fn layout(self) -> Layout {
        Layout { wide: self.form == Form::Utf32, big_endian: self.big_endian, stop_at_marks: self.marks_anywhere() }
    }

    /// Reverses the bytes of a unit.
    #[inline(always)]
    fn swapped(self, unit: u32) -> u32 {
        unit.swap_bytes() >> (32 - 8 * self.width())
    }

    #[inline(always)]
    fn read(self, input: &[u8]) -> Option<u32> {
        let unit = match self.form {
            Form::Utf32 => u32::from_le_bytes(*input.first_chunk()?),
            _ => u16::from_le_bytes(*input.first_chunk()?).into(),
        };
        Some(if self.big_endian { self.swapped(unit) } else { unit })
    }

    /// What `input` starts with, given its first unit, which is no byte-order mark.
    #[inline(always)]
    fn interpret(self, unit: u32, input: &[u8]) -> Decoded {
        match unit {
            ..0xD800 | 0xE000..0x11_0000 => Decoded::Text(unit, self.width()),
            0xD800..0xDC00 if self.form == Form::Utf16 => match self.read(&input[2..]) {
                Some(low @ 0xDC00..0xE000) => Decoded::Text(join_surrogates(unit, low), 4),
                Some(_) => Decoded::Invalid(Cause::Malformed, 2),
                None => Decoded::Incomplete,
            },
            _ => Decoded::Invalid(Cause::Malformed, self.width()),
        }
    }

    #[inline(always)]
    fn write(self, unit: u32, out: &mut Stage) {
        match (self.form, self.big_endian) {
            (Form::Utf32, true) => out.push(unit.to_be_bytes()),
            (Form::Utf32, false) => out.push(unit.to_le_bytes()),
            (_, true) => out.push((unit as u16).to_be_bytes()),
            (_, false) => out.push((unit as u16).to_le_bytes()),
        }
    }
}

impl Decode for Units {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let Some(unit) = self.read(input) else { return Decoded::Incomplete };
        let is_first = !core::mem::replace(&mut self.started, true);
        if self.is_mark(unit) && (self.marks_anywhere() || is_first && self.marks == Marks::First) {
            self.big_endian ^= unit != MARK;
            return Decoded::Shift(self.width());
        }
        self.interpret(unit, input)
    }

    fn strides<U: Unicode>(&mut self, to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        with_settled!(self, settled => settled.strides_to(to, skips, input, out))
    }

    fn chunks(&mut self, level: Level, _: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        with_settled!(self, settled => settled.chunks::<false>(level, input, out))
    }

    #[inline(always)]
    fn vector(&mut self, runner: impl Runner, input: &[u8], out: &mut Stage) -> usize {
        if !self.started && self.marks == Marks::First {
            return 0;
        }
        runner.run(&mut job::DecodeUnits(self.layout()), input, out)
    }
}

impl Encode for Units {
    fn strides<U: Unicode>(&mut self, from: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        with_settled!(self, settled => settled.strides_from(from, skips, input, out))
    }

    fn chunks(&mut self, level: Level, _: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        with_settled!(self, settled => settled.chunks::<true>(level, input, out))
    }

    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        // Where marks are read anywhere, U+FFFE would come back as a change of byte order.
        if scalar > 0xFFFF && self.form == Form::Ucs2 || self.marks_anywhere() && scalar == self.swapped(MARK) {
            return false;
        }
        if self.owes_mark() {
            self.started = true;
            self.write(MARK, out);
        }
        if self.form == Form::Utf32 || scalar <= 0xFFFF {
            self.write(scalar, out);
        } else {
            let [high, low] = surrogates(scalar);
            self.write(high, out);
            self.write(low, out);
        }
        true
    }

    #[inline(always)]
    fn vector(&mut self, runner: impl Runner, _: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        if self.owes_mark() { 0 } else { runner.run(&mut job::EncodeUnits(self.layout()), input, out) }
    }
}
