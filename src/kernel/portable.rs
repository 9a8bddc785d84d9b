//! The kernels for a processor without vectors. They serve the charsets that have one unit for a character: a byte, or
//! the two or four bytes of UTF-16 and UTF-32. They stop at a character past the BMP, and leave it to the plain step.
//!
//! [`to_utf8`] has no branch on the length of a character. All of its UTF-8 but the last six bits comes from a table,
//! by the scalar's other bits:
//!
//! ```text
//! scalar        entry   prefix   last byte         UTF-8
//! a  U+0061     0x001            0x40 | 0x21       61
//! é  U+00E9     0x003   C3       0x80 | 0x29       C3 A9
//! 日 U+65E5     0x197   E6 97    0x80 | 0x25       E6 97 A5
//! ```

use super::character;
use crate::charset::INVALID;
use crate::stage::{Scratch, Stage};

/// How many units a turn of a loop takes at most.
const GROUP: usize = 8;
const HIGH_BITS: u64 = u64::from_ne_bytes([0x80; GROUP]);

/// What the UTF-8 of 64 consecutive scalars has in common.
#[derive(Clone, Copy)]
#[repr(align(4))]
struct Prefix {
    bytes: [u8; 2],
    /// How many of those are used. It is more than two if the scalars are left to the plain step.
    length: u8,
    /// The top two bits of the last byte.
    last: u8,
}

static PREFIXES: [Prefix; 0x400] = {
    let (mut prefixes, mut at) = ([Prefix { bytes: [0; 2], length: u8::MAX, last: 0 }; 0x400], 0);
    while at < prefixes.len() {
        let (high, low) = ((at >> 6) as u8, at as u8 & 0x3F);
        prefixes[at] = match at << 6 {
            // Surrogates, a byte-order mark either way round, and what a table has for an invalid byte.
            0xD800..0xE000 | 0xFEC0 | 0xFFC0 => prefixes[at],
            ..0x80 => Prefix { bytes: [0; 2], length: 0, last: low << 6 },
            0x80..0x800 => Prefix { bytes: [0xC0 | low, 0], length: 1, last: 0x80 },
            _ => Prefix { bytes: [0xE0 | high, 0x80 | low], length: 2, last: 0x80 },
        };
        at += 1;
    }
    prefixes
};

const _: () = assert!(PREFIXES[INVALID as usize >> 6].length > 2, "a byte that has no scalar is a stop");

/// Appends at most three bytes. Returns false, with nothing written, for a scalar that is left to the plain step.
#[inline(always)]
fn push_utf8(scalar: u32, out: &mut Scratch) -> bool {
    let Some(&Prefix { bytes, length: length @ ..=2, last }) = PREFIXES.get(scalar as usize >> 6) else { return false };
    out.push_first(bytes, length.into());
    out.push([last | scalar as u8 & 0x3F]);
    true
}

/// Lends `work` what is left of the stage before its limit.
#[inline(always)]
fn up_to_limit(out: &mut Stage, work: impl FnOnce(&mut Scratch) -> usize) -> usize {
    let size = out.limit().saturating_sub(out.len());
    out.append_with(size, work)
}

/// Converts units of `WIDTH` bytes, and returns how many bytes it took. `keeps_ascii` is whether the units are single
/// bytes of which the low half is ASCII.
#[inline(always)]
pub fn to_utf8<const WIDTH: usize>(
    input: &[u8],
    out: &mut Stage,
    keeps_ascii: bool,
    scalar_of: impl Fn([u8; WIDTH]) -> u32,
) -> usize {
    let ascii_of = |group: &[[u8; WIDTH]; GROUP]| {
        if keeps_ascii {
            return Some(group.map(|unit| unit[0])).filter(|&bytes| u64::from_ne_bytes(bytes) & HIGH_BITS == 0);
        }
        let scalars = group.map(&scalar_of);
        (scalars.iter().fold(0, |all, scalar| all | scalar) < 0x80).then(|| scalars.map(|scalar| scalar as u8))
    };
    let convert_group = |group: &[[u8; WIDTH]; GROUP], out: &mut Scratch| {
        if let Some(ascii) = ascii_of(group) {
            out.push(ascii);
            return GROUP;
        }
        group.iter().take_while(|&&unit| push_utf8(scalar_of(unit), out)).count()
    };
    up_to_limit(out, |out| {
        let units = input.as_chunks().0;
        let mut rest = units;
        while let Some(group) = rest.first_chunk::<GROUP>()
            && out.spare() >= 3 * GROUP
        {
            let taken = out.append_with(3 * GROUP, |out| convert_group(group, out));
            rest = &rest[taken..];
            if taken < GROUP {
                break;
            }
        }
        while let [unit, later @ ..] = rest
            && out.spare() >= 3
            && push_utf8(scalar_of(*unit), out)
        {
            rest = later;
        }
        WIDTH * (units.len() - rest.len())
    })
}

/// Converts UTF-8 to units of `WIDTH` bytes, and returns how many bytes it took. `unit_of` gives a unit as a
/// little-endian number. For `keeps_ascii`, see [`to_utf8`].
#[inline(always)]
pub fn from_utf8<const WIDTH: usize>(
    input: &[u8],
    out: &mut Stage,
    keeps_ascii: bool,
    unit_of: impl Fn(u32) -> Option<u32>,
) -> usize {
    let push_unit = |scalar, out: &mut Scratch| {
        let Some(unit) = unit_of(scalar) else { return false };
        out.append_with(WIDTH, |out| out.extend(&unit.to_le_bytes()[..WIDTH]));
        true
    };
    let convert_ascii = |bytes: &[u8; GROUP], out: &mut Scratch| {
        if keeps_ascii {
            let count = (u64::from_le_bytes(*bytes) & HIGH_BITS).trailing_zeros() as usize / 8;
            out.push_first(*bytes, count);
            return count;
        }
        bytes.iter().take_while(|&&byte| byte.is_ascii() && push_unit(byte.into(), out)).count()
    };
    up_to_limit(out, |out| {
        let mut rest = input;
        while let Some(word) = rest.first_chunk().copied().map(u32::from_le_bytes)
            && out.spare() >= WIDTH
        {
            if word & 0x80 != 0 {
                let Ok((scalar, length @ ..4)) = character::read_long(word) else { break };
                if !push_unit(scalar, out) {
                    break;
                }
                rest = &rest[length..];
            } else if let Some(bytes) = rest.first_chunk()
                && out.spare() >= WIDTH * GROUP
                && let count @ 1.. = out.append_with(WIDTH * GROUP, |out| convert_ascii(bytes, out))
            {
                rest = &rest[count..];
            } else {
                break;
            }
        }
        input.len() - rest.len()
    })
}

/// Copies valid UTF-8, and returns how many bytes it took.
#[inline(never)]
pub fn copy_utf8(input: &[u8], out: &mut Stage) -> usize {
    up_to_limit(out, |out| {
        let fitting = &input[..input.len().min(out.spare())];
        let length = core::str::from_utf8(fitting).map_or_else(|error| error.valid_up_to(), str::len);
        out.extend(&fitting[..length]);
        length
    })
}
