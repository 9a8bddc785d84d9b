//! Unicode in 16- and 32-bit units: UTF-16, UTF-32, UCS-2 and UCS-4.

use super::stride::{self, Skips, Unicode};
use super::utf8::Utf8;
use super::{Cause, Decode, Decoded, Encode, join_surrogates, surrogates};
use crate::simd::job::{self, Layout};
use crate::simd::{Runner, Stage, Window, each_window};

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
    form: Form,
    big_endian: bool,
    marks: Marks,
    started: bool,
}

impl Units {
    pub const fn new(form: Form, big_endian: bool, marks: Marks) -> Units {
        Units { form, big_endian, marks, started: false }
    }

    #[inline]
    fn width(self) -> usize {
        if self.form == Form::Utf32 { 4 } else { 2 }
    }

    fn marks_anywhere(self) -> bool {
        matches!(self.marks, Marks::Anywhere | Marks::AnywhereUnwritten)
    }

    fn owes_mark(self) -> bool {
        !self.started && matches!(self.marks, Marks::First | Marks::Anywhere)
    }

    /// Whether the start of the text, where a mark may be due, is behind it.
    #[inline]
    pub fn is_under_way(self) -> bool {
        self.started || matches!(self.marks, Marks::Text | Marks::AnywhereUnwritten)
    }

    fn layout(self) -> Layout {
        Layout { wide: self.form == Form::Utf32, big_endian: self.big_endian, stop_at_marks: self.marks_anywhere() }
    }

    /// Reverses the bytes of a unit.
    #[inline]
    fn swapped(self, unit: u32) -> u32 {
        unit.swap_bytes() >> (32 - 8 * self.width())
    }

    #[inline]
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

    /// Calls `work` on a started copy whose width and order the compiler knows, so each has a loop of its own.
    #[inline(always)]
    fn specialised(self, mut work: impl FnMut(Units) -> usize) -> usize {
        let (narrow, started) = (if self.form == Form::Ucs2 { Form::Ucs2 } else { Form::Utf16 }, true);
        match (self.form, self.big_endian) {
            (Form::Utf32, false) => work(Units { form: Form::Utf32, big_endian: false, started, ..self }),
            (Form::Utf32, true) => work(Units { form: Form::Utf32, big_endian: true, started, ..self }),
            (_, false) => work(Units { form: narrow, big_endian: false, started, ..self }),
            (_, true) => work(Units { form: narrow, big_endian: true, started, ..self }),
        }
    }

    #[inline]
    fn write(self, unit: u32, out: &mut Stage) {
        out.push_first(if self.big_endian { self.swapped(unit) } else { unit }.to_le_bytes(), self.width());
    }
}

impl Unicode for Units {
    const IS_UTF_8: bool = false;

    #[inline(always)]
    fn write_bmp(self, scalar: u16, out: &mut Stage) {
        self.write(scalar.into(), out);
    }

    #[inline(always)]
    fn read_ascii(self, window: &Window) -> Option<(u8, usize)> {
        self.read(window).filter(|&unit| unit < 0x80).map(|unit| (unit as u8, self.width()))
    }

    #[inline(always)]
    fn read_other(self, window: &Window) -> Option<(u32, usize)> {
        match self.read(window)? {
            unit @ ..0xD800 => Some((unit, self.width())),
            MARK | 0xFFFE => None,
            unit if let Decoded::Text(scalar, length) = self.interpret(unit, window) => Some((scalar, length)),
            _ => None,
        }
    }

    #[inline(always)]
    fn read_invalid(self, window: &Window) -> Option<usize> {
        (!matches!(self.read(window)?, MARK | 0xFFFE | 0xFFFE_0000)).then_some(self.width())
    }
}

impl Decode for Units {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let Some(unit) = self.read(input) else { return Decoded::Incomplete };
        let is_first = !core::mem::replace(&mut self.started, true);
        let is_mark = unit == MARK || unit == self.swapped(MARK);
        if is_mark && (self.marks_anywhere() || is_first && self.marks == Marks::First) {
            self.big_endian ^= unit != MARK;
            return Decoded::Shift(self.width());
        }
        self.interpret(unit, input)
    }

    #[inline(never)]
    fn strides(&mut self, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        if !self.is_under_way() {
            return 0;
        }
        self.specialised(
            #[inline(always)]
            |units| {
                each_window(
                    input,
                    out,
                    #[inline(always)]
                    |window, out| match units.read(window)? {
                        unit @ ..0xD800 => Utf8.encode(unit, out).then_some(units.width()),
                        unit @ 0x1_0000..0x11_0000 => Utf8.encode(unit, out).then_some(4),
                        MARK | 0xFFFE | 0xFFFE_0000 => None,
                        unit => stride::pass_on(units.interpret(unit, window), &mut Utf8, skips, out),
                    },
                )
            },
        )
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
    #[inline(never)]
    fn strides(&mut self, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        if self.owes_mark() {
            return 0;
        }
        self.specialised(
            #[inline(always)]
            |mut units| stride::encode(&mut units, Utf8, skips, input, out),
        )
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
    fn vector(&mut self, runner: impl Runner, input: &[u8], out: &mut Stage) -> usize {
        if self.owes_mark() { 0 } else { runner.run(&mut job::EncodeUnits(self.layout()), input, out) }
    }
}
