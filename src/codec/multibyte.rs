//! The stateless table-driven charsets: single-byte sets, EUC, Shift_JIS, Big5, GB 18030 and their kin.

use super::dispatch::decode_apart;
use super::stride::{self, Looping, Skips, Unicode, copy_plain, pass_on};
use super::{Cause, Decode, Decoded, Encode};
use crate::charset::{INVALID, Kind, Rows, Shape, Table};
use crate::simd::job::{self, Map, Runs, StopSet, Unframed};
use crate::simd::{Runner, Stage, Stops, each_chunk, each_window};

#[derive(Clone, Copy)]
pub struct Multibyte(pub &'static Table);

#[inline(always)]
fn stops(table: &Table) -> Option<Stops> {
    // Opaque, or the compiler prepares for odd bytes before each loop, which most would waste.
    if table.is_ascii_below { Some(Stops::NONE) } else { core::hint::black_box(table).odd_ascii.map(Stops::Bytes) }
}

impl Multibyte {
    #[inline(always)]
    fn resolved(self) -> Resolved {
        Resolved(self.0, self.0.scalars.rows())
    }

    #[inline]
    fn runs(self) -> Option<Runs<Unframed>> {
        let stops = if self.0.is_ascii_below { StopSet::EMPTY } else { StopSet::EMPTY.with(&self.0.odd_ascii?)? };
        Some(Runs { stops, in_wide: false, frame: Unframed })
    }

    #[inline(always)]
    fn cause_of_stray_byte(self) -> Cause {
        if self.0.kind == Kind::SingleByte { Cause::Unassigned } else { Cause::Malformed }
    }
}

impl Decode for Multibyte {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let table = self.0;
        if let Some(scalar) = table.single(input[0]) {
            return Decoded::Text(scalar, 1);
        }
        let (cause, length) = if table.forms_with(input[0], 0) == 0 {
            (self.cause_of_stray_byte(), 1)
        } else if let [lead, trail, ..] = *input
            && let Some(scalar) = table.pair(lead, trail)
        {
            return Decoded::Text(scalar, 2);
        } else {
            match table.shape(input) {
                Shape::Cut => return Decoded::Incomplete,
                Shape::Malformed => (Cause::Malformed, 1),
                Shape::Whole(code, length)
                    if let Some(text) = table.decode_rare(code).or_else(|| table.decode_in_range(code)) =>
                {
                    return Decoded::Text(text, length);
                }
                Shape::Whole(_, length) => (Cause::Unassigned, length),
            }
        };
        // A lenient table keeps a C1 control that is also a lead, for when no character starts with it.
        let alone = if table.may_have_lone_leads() { table.decode_rare(input[0].into()) } else { None };
        alone.map_or(Decoded::Invalid(cause, length), |text| Decoded::Text(text, 1))
    }

    #[inline]
    fn plain(&self) -> Option<Stops> {
        stops(self.0)
    }

    #[inline(never)]
    fn strides<U: Unicode>(&mut self, mut to: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let (table, singles, pairs) = (self.0, self.0.singles(), self.0.pairs.rows());
        each_window(
            input,
            out,
            #[inline(always)]
            |window, out| {
                let (lead, trail, single) = (window[0], window[1], u16::from_le_bytes(singles[usize::from(window[0])]));
                if single < 0x80 {
                    if U::IS_UTF_8
                        && let Some(copied) = copy_plain(window, || stops(table), out)
                    {
                        return Some(copied);
                    }
                    to.write_bmp(single, out);
                    return Some(1);
                }
                if single <= INVALID {
                    if single == INVALID {
                        return skips.invalid(Multibyte(table).cause_of_stray_byte(), 1);
                    }
                    to.write_bmp(single, out);
                    return Some(1);
                }
                if let scalar @ 1.. = pairs.get(lead, trail) {
                    to.write_bmp(scalar, out);
                    return Some(2);
                }
                core::hint::cold_path();
                // Opaque, or the compiler prepares for all that follows before each loop.
                let (table, longest) = (core::hint::black_box(table), usize::from(single - INVALID));
                let word = u32::from_be_bytes(*window.first_chunk()?);
                if longest > 2
                    && let Some(text) = table.decode_long(word, longest)
                {
                    return pass_on(Decoded::Text(text, longest), &mut to, skips, out);
                }
                if table.forms_with(lead, 0) & table.forms_with(trail, 1) == 0 && !table.may_have_lone_leads() {
                    return skips.invalid(Cause::Malformed, 1);
                }
                if longest == 2 && !table.has_rare_short_codes {
                    return skips.invalid(Cause::Unassigned, 2);
                }
                // A table has no code that fits no form.
                match table.decode_rare(word >> (32 - 8 * longest)) {
                    Some(text) => pass_on(Decoded::Text(text, longest), &mut to, skips, out),
                    None if !table.has_rare_short_codes
                        && matches!(table.shape(window), Shape::Whole(_, length) if length == longest) =>
                    {
                        skips.invalid(Cause::Unassigned, longest)
                    }
                    None => pass_on(decode_apart(&mut Multibyte(table), window), &mut to, skips, out),
                }
            },
        )
    }

    /// Characters of one byte.
    #[inline(never)]
    fn chunks(&mut self, input: &[u8], out: &mut Stage) -> usize {
        let singles = self.0.singles();
        each_chunk(
            input,
            16,
            out,
            #[inline(always)]
            |chunk, out| {
                let mut beyond = 0;
                for &byte in chunk {
                    let scalar = u32::from(u16::from_le_bytes(singles[usize::from(byte)]));
                    out.push(scalar.to_le_bytes());
                    beyond |= scalar + (0x1_0000 - u32::from(INVALID));
                }
                beyond < 0x1_0000
            },
        )
    }

    #[inline(always)]
    fn vector(&mut self, runner: impl Runner, input: &[u8], out: &mut Stage) -> usize {
        if self.0.kind == Kind::SingleByte {
            return runner.run(&mut job::DecodeSingles(self.0), input, out);
        }
        let Some(mut runs) = self.runs() else { return 0 };
        runner.run(&mut job::DecodeRuns(Map::of(&self.0.pairs), &mut runs), input, out)
    }
}

/// An encoder with its map resolved, for a loop.
#[derive(Clone, Copy)]
pub struct Resolved(&'static Table, Rows);

impl Encode for Resolved {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        if let Ok(scalar) = u16::try_from(text)
            && let code @ 1.. = self.1.cell(scalar)
        {
            out.push_first(code.to_le_bytes(), 1 + usize::from(code > 0xFF));
            return true;
        }
        self.0.encode_rare(text).map(|code| out.push_first(code.bytes(), code.len())).is_some()
    }

    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        if self.0.is_ascii_below {
            out.push([byte]);
        }
        self.0.is_ascii_below || self.encode(byte.into(), out)
    }

    #[inline(always)]
    fn plain(&self) -> Option<Stops> {
        stops(self.0)
    }
}

impl Looping for Multibyte {
    type InLoop = Resolved;

    #[inline(always)]
    fn for_loop(self) -> Option<Resolved> {
        Some(self.resolved())
    }

    #[inline(always)]
    fn after_loop(encoder: Resolved) -> Multibyte {
        Multibyte(encoder.0)
    }
}

impl Encode for Multibyte {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        self.resolved().encode(text, out)
    }

    #[inline]
    fn plain(&self) -> Option<Stops> {
        stops(self.0)
    }

    #[inline(never)]
    fn strides<U: Unicode>(&mut self, from: U, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        stride::encode(&mut self.resolved(), from, skips, input, out)
    }

    /// Common characters, with no branch on their lengths.
    #[inline(never)]
    fn chunks(&mut self, input: &[u8], out: &mut Stage) -> usize {
        let (rows, is_single) = (self.0.scalars.rows(), self.0.kind == Kind::SingleByte);
        each_chunk(
            input,
            32,
            out,
            #[inline(always)]
            |chunk, out| {
                chunk.as_chunks().0.iter().all(|&scalar| {
                    let code = u16::try_from(u32::from_le_bytes(scalar)).map_or(0, |scalar| rows.cell(scalar));
                    out.push_first(code.to_le_bytes(), if is_single { 1 } else { 1 + usize::from(code > 0xFF) });
                    code != 0
                })
            },
        )
    }

    #[inline(always)]
    fn vector(&mut self, runner: impl Runner, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        if self.0.kind != Kind::Multibyte {
            let count = skips.allows_unconvertible.then_some(&mut skips.unconvertible);
            return runner.run(&mut job::EncodeSingles(self.0, count), input, out);
        }
        let Some(mut runs) = self.runs() else { return 0 };
        runner.run(&mut job::EncodeRuns(Map::of(&self.0.scalars), &mut runs), input, out)
    }
}
