//! The encoder's loops.

use super::Multibyte;
use crate::charset::{Code, Kind, Rows, Table, ranges};
use crate::codec::Encode;
use crate::codec::dispatch::encode_apart;
use crate::codec::stride::{self, Coder, Gate, Looping, Skips, Unicode};
use crate::simd::{Stage, Stops, each_chunk, narrow};
use core::marker::PhantomData;

/// See [`Encode::strides`].
#[inline(always)]
pub fn strides(table: &'static Table, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    match table.kind {
        _ if table.has_ranges => run::<InRanges>(table, from, skips, input, out),
        Kind::Multibyte if table.has_rare_scalars() => run::<Listed>(table, from, skips, input, out),
        _ => run::<Few>(table, from, skips, input, out),
    }
}

/// How a kind of table writes what is not common, with no call for what it has many of.
pub trait Rare: Copy {
    fn write(table: &Table, text: u32, out: &mut Stage) -> bool;
}

#[derive(Clone, Copy)]
struct Few;
#[derive(Clone, Copy)]
struct InRanges;
#[derive(Clone, Copy)]
pub struct Listed;

impl Rare for Few {
    #[inline(always)]
    fn write(table: &Table, text: u32, out: &mut Stage) -> bool {
        push(table.encode_rare(text), out)
    }
}

impl Rare for InRanges {
    #[inline(always)]
    fn write(table: &Table, text: u32, out: &mut Stage) -> bool {
        let Some(code) = ranges::encode(text) else { return push(table.encode_rarest(text), out) };
        out.push(code.bytes());
        true
    }
}

impl Rare for Listed {
    #[inline(always)]
    fn write(table: &Table, text: u32, out: &mut Stage) -> bool {
        if table.has_second_plane()
            && let Some(code) = table.encode_in_second_plane(text)
        {
            out.push_first(code.bytes(), 3 + usize::from(code.0 > 0xFF_FFFF));
            return true;
        }
        push(table.encode_rarest(text), out)
    }
}

/// Writes a code, if there is one.
#[inline(always)]
pub fn push(code: Option<Code>, out: &mut Stage) -> bool {
    code.map(|code| out.push_first(code.bytes(), code.len())).is_some()
}

#[inline(never)]
fn run<R: Rare>(table: &'static Table, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    stride::encode(&mut Resolved::<R>(table, table.scalars.rows(), PhantomData), from, skips, input, out)
}

/// An encoder with its map resolved.
#[derive(Clone, Copy)]
pub struct Resolved<R>(&'static Table, Rows, PhantomData<R>);

impl<R: Rare> Encode for Resolved<R> {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        let Resolved(table, rows, _) = *self;
        if let Ok(scalar) = u16::try_from(text)
            && let code @ 1.. = rows.cell(scalar)
        {
            out.push_first(code.to_le_bytes(), 1 + usize::from(code > 0xFF));
            return true;
        }
        R::write(table, text, out)
    }

    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        match byte & 0x7F {
            _ if self.0.is_ascii_below => out.push([byte]),
            byte if let code @ 1..0x100 = self.1.cell(byte.into()) => out.push([code as u8]),
            byte if self.1.cell(byte.into()) == 0 && !self.0.may_have_rare(byte.into()) => return false,
            _ => return out.locally(|out| encode_apart(&mut Multibyte(self.0), byte.into(), out)),
        }
        true
    }

    #[inline(always)]
    fn plain(&self) -> Option<Stops> {
        Some(Stops::Matching(self.0.odd_pattern))
    }

    #[inline(always)]
    fn may_be_plain(&self) -> bool {
        self.0.odd_ascii.is_some()
    }
}

impl Coder for Resolved<Listed> {
    type Place = Code;

    #[inline(always)]
    fn find(&self, scalar: u32) -> Option<Code> {
        self.0.encode_among(self.1, scalar)
    }

    #[inline(always)]
    fn place_of(&self, _: u32, code: Code) -> Code {
        code
    }

    #[inline(always)]
    fn write(&mut self, code: Code, out: &mut Stage) {
        match u16::try_from(code.0) {
            Ok(code) => out.push_first(code.to_le_bytes(), 1 + usize::from(code > 0xFF)),
            Err(_) => out.push_first(code.bytes(), 3 + usize::from(code.0 > 0xFF_FFFF)),
        }
    }
}

/// `build.rs` checks that a table with sequences has no ranges and no second plane.
impl Looping for Multibyte {
    type InLoop = Resolved<Listed>;

    #[inline(always)]
    fn for_loop(self) -> Option<Self::InLoop> {
        Some(Resolved(self.0, self.0.scalars.rows(), PhantomData))
    }

    #[inline(always)]
    fn after_loop(encoder: Self::InLoop) -> Multibyte {
        Multibyte(encoder.0)
    }
}

/// See [`Encode::chunks`]. It takes common characters, with no branch on their lengths.
#[inline(never)]
pub fn chunks(table: &Table, input: &[u8], out: &mut Stage) -> usize {
    let (rows, is_single) = (table.scalars.rows(), table.kind == Kind::SingleByte);
    each_chunk(
        input,
        32,
        out,
        #[inline(always)]
        |chunk, out| {
            if table.is_ascii_below
                && let Some(bytes) = chunk.first_chunk().map(narrow).filter(|bytes| Gate::WINDOW.passes(bytes))
            {
                out.push(bytes);
                return true;
            }
            chunk.as_chunks().0.iter().all(|&scalar| {
                let code = u16::try_from(u32::from_le_bytes(scalar)).map_or(0, |scalar| rows.cell(scalar));
                out.push_first(code.to_le_bytes(), if is_single { 1 } else { 1 + usize::from(code > 0xFF) });
                code != 0
            })
        },
    )
}

/// The same, for a single-byte table with no rare characters, where what it lacks is to be skipped and counted.
#[inline(never)]
pub fn skipping_chunks(table: &Table, skipped: &mut usize, input: &[u8], out: &mut Stage) -> usize {
    let (rows, start) = (table.scalars.rows(), out.len());
    let read = each_chunk(
        input,
        32,
        out,
        #[inline(always)]
        |chunk, out| {
            let units = chunk.as_chunks().0;
            // NUL has no cell, and the others may be invalid or tags.
            let is_odd = |unit: u32| (unit.wrapping_sub(1) >= 0xFFFF) | (unit >> 11 == 0xD800 >> 11);
            if units.iter().fold(false, |has_odd, &unit| has_odd | is_odd(u32::from_le_bytes(unit))) {
                return false;
            }
            for &[low, high, ..] in units {
                let code = rows.cell(u16::from_le_bytes([low, high]));
                out.push_first([code as u8], usize::from(code != 0));
            }
            true
        },
    );
    *skipped += read / 4 - (out.len() - start);
    read
}
