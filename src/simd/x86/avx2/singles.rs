//! The kernels for single-byte sets. Text with few characters beyond ASCII, as in French, goes to
//! [`sparse`]. In other text, as in Russian, a window is converted whole, or else copied and patched.

use super::half::HalfTable;
use super::masks::{EVEN, before, count, first_unlikely, settle};
use super::sparse::{self, Spellings};
use super::utf8::{self, Text};
use super::vector::{Vector, Weave};
use super::{AMPLE, Kernel, Stage, Windowed};
use crate::charset::{INVALID, Page, Rows, Table};
use crate::simd::job::{DecodeSingles, EncodeSingles};

/// With more characters than this in a window, converting it whole is cheaper.
const FEW: usize = 8;
/// Patching may copy a whole window from the end of its last character.
type Reach = [u8; AMPLE];

/// Copies a window, and replaces each character that starts at a bit of `starts`. `convert` gives its
/// length, its output and that output's length. Returns how much input was taken.
#[inline(always)]
fn patch(
    bytes: Vector,
    input: &Reach,
    mut starts: u64,
    out: &mut Stage,
    convert: impl Fn(&[u8; 3]) -> Option<(usize, u32, usize)>,
) -> usize {
    // The output has three bytes at most for each character, and the last copy starts at its end.
    let (start, mut end) = (out.spare::<{ 64 + 2 * FEW + 64 }>().as_mut_ptr().cast::<u8>(), 64);
    // Where byte 0 of the input would be, if all of it had shifted as far as the part in hand.
    let mut origin = start;
    // SAFETY: there are at most `FEW` characters, so each store lies in the spare bytes. Together they
    // leave no gap before the new length.
    unsafe {
        bytes.store(start);
        while starts != 0 {
            let at = starts.trailing_zeros() as usize;
            let Some((taken, output, length)) = convert(input[at..].first_chunk().expect("in reach")) else {
                end = at;
                break;
            };
            origin.wrapping_add(at).cast::<u32>().write_unaligned(output);
            bytes.load(&input[at + taken..][..64]).store(origin.wrapping_add(at + length));
            (origin, end) = (origin.wrapping_add(length).wrapping_sub(taken), end.max(at + taken));
            starts &= starts - 1;
        }
        out.advance(origin.wrapping_add(end).addr() - start.addr());
    }
    end
}

/// Loads 128 entries of a page.
#[inline(always)]
fn half(cpu: Vector, page: &Page, is_upper: bool) -> [Vector; 4] {
    let bytes = &page.as_flattened()[256 * usize::from(is_upper)..];
    [cpu.load(bytes), cpu.load(&bytes[64..]), cpu.load(&bytes[128..]), cpu.load(&bytes[192..])]
}

impl Kernel for DecodeSingles {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
        let (mut decoder, mut read) = (Decoder { table: self.0, singles: self.0.singles(), spellings: None }, 0);
        if self.0.is_ascii_below && sparse::suits(input, out) {
            read = sparse::run(&Spellings::new(cpu, decoder.singles), cpu, input, lookahead, out);
        }
        read + decoder.run(cpu, &input[read..], lookahead, out)
    }
}

struct Decoder {
    table: &'static Table,
    singles: &'static Page,
    /// Made by [`spellings`], for the first window that needs them.
    spellings: Option<[HalfTable; 2]>,
}

/// The first and second bytes of each high byte's UTF-8. The first is 0xFF if there is a third.
#[inline(always)]
fn spellings(cpu: Vector, singles: &Page) -> [HalfTable; 2] {
    let (mut firsts, mut seconds) = (half(cpu, singles, true), [cpu; 4]);
    for (first, second) in firsts.iter_mut().zip(&mut seconds) {
        *first = first.select_below(0x800, utf8::spell_short(*first), cpu.splat(0xFF));
        *second = first.shr(8);
    }
    [HalfTable::new(firsts), HalfTable::new(seconds)]
}

impl Windowed for Decoder {
    #[inline(always)]
    fn window(&mut self, bytes: Vector, length: usize, input: &[u8], out: &mut Stage) -> usize {
        let (table, singles, high, mark) = (self.table, self.singles, bytes.high(), out.len());
        if let Some(input) = input.first_chunk()
            && table.is_ascii_below
            && count(high) <= FEW
            && mark + 64 + 2 * FEW <= out.room()
        {
            return patch(
                bytes,
                input,
                high,
                out,
                #[inline(always)]
                |&[byte, ..]| match u32::from(u16::from_le_bytes(singles[usize::from(byte)])) {
                    c @ 0x80..0x800 => Some((1, 0x80C0 | c >> 6 | (c & 0x3F) << 8, 2)),
                    c @ 0x800.. if c < INVALID.into() => {
                        Some((1, 0x80_80E0 | c >> 12 | (c >> 6 & 0x3F) << 8 | (c & 0x3F) << 16, 3))
                    }
                    _ => None,
                },
            );
        }
        if self.spellings.is_none() && table.is_ascii_below && length == 64 && mark + 64 <= out.room() {
            self.spellings = Some(spellings(bytes, singles));
        }
        if let Some([firsts, seconds]) = &self.spellings {
            let keys = bytes.mask(0x7F7F);
            let (first, second) = (bytes.select_high(firsts.get(keys), bytes), seconds.get(keys));
            if first.equal(0xFF) == 0 {
                let (even, odd) = (first.mask(0xFF).or(second.shl(8)), first.shr(8).or(second.mask(0xFF00)));
                even.weave(odd, Weave::Bytes, first.high(), out);
                return settle(length, [(u64::MAX, 1), (first.high(), 1)], mark, out);
            }
        } else if length > 32 && !table.is_ascii_below {
            let (even, odd) = (bytes.translate(singles), bytes.shr(8).translate(singles));
            if even.or(odd).lanes_from(0x800) == 0 {
                let doubles = even.lanes_from(0x80) | odd.lanes_from(0x80) << 1;
                utf8::spell_short(even).weave(utf8::spell_short(odd), Weave::Bytes, doubles, out);
                return settle(length, [(u64::MAX, 1), (doubles, 1)], mark, out);
            }
        }
        let scalars = bytes.widen()[0].translate(singles);
        let (second, third) = utf8::write(scalars, EVEN, out);
        let end = first_unlikely(scalars.lanes_from(INVALID), 2 * length.min(32));
        settle(end, [(EVEN, 1), (second, 1), (third, 1)], mark, out) / 2
    }
}

impl Kernel for EncodeSingles<'_> {
    #[inline(always)]
    fn run(&mut self, cpu: Vector, input: &[u8], lookahead: usize, out: &mut Stage) -> usize {
        if !self.0.is_ascii_below {
            return 0;
        }
        let skippable = if self.1.is_some() { !self.0.utf8_leads } else { 0 };
        let (mut encoder, mut read) =
            (Encoder { table: self.0, scalars: self.0.scalars.rows(), alphabet: None, skippable, skipped: 0 }, 0);
        if sparse::suits(input, out) {
            read = sparse::run(&encoder.scalars, cpu, input, lookahead, out);
        }
        read += encoder.run(cpu, &input[read..], lookahead, out);
        if let Some(count) = &mut self.1 {
            **count += encoder.skipped;
        }
        read
    }
}

struct Encoder {
    table: &'static Table,
    scalars: Rows,
    /// Made by [`Encoder::alphabet`], for the first window that needs it.
    alphabet: Option<(u8, HalfTable)>,
    /// A bit for each lead from 0xC0 on whose characters are all to be skipped.
    skippable: u64,
    skipped: usize,
}

impl Encoder {
    /// The first of the two leads that the charset's letters have in UTF-8, and their codes.
    #[inline(always)]
    fn alphabet(&self, cpu: Vector) -> (u8, HalfTable) {
        let letter = self.table.alphabet();
        let mut codes = half(cpu, self.scalars.row((letter >> 8) as u8), letter & 0x80 != 0);
        for codes in &mut codes {
            *codes = codes.select_below(0x100, *codes, cpu.splat(0));
        }
        (0xC0 | (letter >> 6) as u8, HalfTable::new(codes))
    }

    /// The length and code of the character that these bytes start with, if it is valid and has a code of one byte.
    #[inline(always)]
    fn encode(&self, character: &[u8; 3]) -> Option<(usize, u8)> {
        let (scalar, length) = match character.map(u16::from) {
            [a @ 0xC2..0xE0, b @ 0x80..0xC0, _] => ((a & 0x1F) << 6 | b & 0x3F, 2),
            [a @ 0xE1..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0] | [a @ 0xE0, b @ 0xA0..0xC0, c @ 0x80..0xC0] => {
                (a << 12 | (b & 0x3F) << 6 | c & 0x3F, 3)
            }
            _ => return None,
        };
        let code @ 1..0x100 = self.scalars.cell(scalar) else { return None };
        Some((length, code as u8))
    }
}

/// The bytes whose low six bits name a set bit.
#[inline(always)]
fn among(bytes: Vector, set: u64) -> u64 {
    let [set, bits] = [set, 0x8040_2010_0804_0201].map(|word| u128::from(word).to_le_bytes());
    !bytes.repeat(set).shuffle(bytes.shr(3).mask(0x0707)).and(bytes.repeat(bits).shuffle(bytes.mask(0x0707))).equal(0)
}

impl Windowed for Encoder {
    #[inline(always)]
    fn window(&mut self, bytes: Vector, length: usize, input: &[u8], out: &mut Stage) -> usize {
        let (high, leads, mark) = (bytes.high(), bytes.above(0xBF), out.len());
        // Each trail must belong to a lead, whose own trails are checked as it is converted.
        let strays = high & !(leads | leads << 1 | bytes.above(0xDF) << 2);
        if let Some(input) = input.first_chunk()
            && count(leads) <= FEW
            && strays == 0
            && mark + 64 <= out.room()
        {
            return patch(
                bytes,
                input,
                leads,
                out,
                #[inline(always)]
                |character| self.encode(character).map(|(length, code)| (length, code.into(), 1)),
            );
        }
        // Each code goes where its lead is. A character that the window may cut is left for the next.
        let (mut codes, mut others) = (bytes, leads);
        let mut end = length.min((strays | leads & 3 << 62).trailing_zeros() as usize);
        if self.alphabet.is_none() && count(leads) > FEW {
            self.alphabet = Some(self.alphabet(bytes));
        }
        if let Some((lead, table)) = &self.alphabet {
            let found = table.get(bytes.mask(0x0101).shl(6).or(bytes.ahead::<1>().mask(0x3F3F)));
            others &= !(bytes.mask(0xFEFE).equal(*lead) & (high ^ leads) >> 1 & found.high());
            codes = bytes.select_high(found, bytes);
        }
        let mut skipped = 0;
        if self.skippable != 0 && others != 0 {
            skipped = others & among(bytes, self.skippable);
            end = end.min(Text::scan(bytes, length).end);
        }
        others &= before(end) & !skipped;
        if others != 0 {
            let (mut padded, mut patched) = ([0; 66], codes.to_bytes());
            padded[..64].copy_from_slice(&bytes.to_bytes());
            while let at @ ..64 = others.trailing_zeros() as usize {
                let Some((_, code)) = self.encode(padded[at..].first_chunk().expect("padded")) else {
                    end = at;
                    break;
                };
                (patched[at], others) = (code, others & (others - 1));
            }
            codes = bytes.load(&patched);
        }
        let kept = leads & !skipped | !high;
        codes.compress(kept, out);
        end = settle(end, [(kept, 1)], mark, out);
        self.skipped += count(skipped & before(end));
        end
    }
}
