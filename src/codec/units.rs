//! Unicode in 16- and 32-bit units: UTF-16, UTF-32, UCS-2 and UCS-4.

use super::{Cause, Decode, Decoded, Encode, join_surrogates, surrogates};
use crate::kernel::units::{self, Layout};
use crate::simd::Level;
use crate::stage::Stage;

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
    big_endian: bool,
    form: Form,
    marks: Marks,
    started: bool,
}

impl Units {
    pub const fn new(form: Form, big_endian: bool, marks: Marks) -> Units {
        Units { form, big_endian, marks, started: false }
    }

    #[inline(always)]
    fn width(self) -> usize {
        if self.form == Form::Utf32 { 4 } else { 2 }
    }

    /// Starts another text, whose byte order is that of the last unless it has a mark.
    pub fn start_over(&mut self) {
        self.started = false;
    }

    fn marks_anywhere(self) -> bool {
        matches!(self.marks, Marks::Anywhere | Marks::AnywhereUnwritten)
    }

    fn needs_mark(self) -> bool {
        !self.started && matches!(self.marks, Marks::First | Marks::Anywhere)
    }

    #[inline(always)]
    fn is_mark(self, unit: u32) -> bool {
        unit == MARK || unit == self.swapped(MARK)
    }

    fn layout(self) -> Layout {
        Layout {
            big_endian: self.big_endian,
            stops_at_marks: self.marks_anywhere(),
            has_surrogates: self.form == Form::Utf16,
        }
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

    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        match self.form {
            _ if !self.started && self.marks == Marks::First => 0,
            Form::Utf32 => level.convert(&mut units::Decode::<4>(self.layout()), input, out),
            _ => level.convert(&mut units::Decode::<2>(self.layout()), input, out),
        }
    }
}

impl Encode for Units {
    #[inline(always)]
    fn encode(&mut self, scalar: u32, out: &mut Stage) -> bool {
        // Where marks are read anywhere, U+FFFE would come back as a change of byte order.
        if scalar > 0xFFFF && self.form == Form::Ucs2 || self.marks_anywhere() && scalar == self.swapped(MARK) {
            return false;
        }
        if self.needs_mark() {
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

    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        match self.form {
            _ if self.needs_mark() => 0,
            Form::Utf32 => level.convert(&mut units::Encode::<4>(self.layout()), input, out),
            _ => level.convert(&mut units::Encode::<2>(self.layout()), input, out),
        }
    }
}
