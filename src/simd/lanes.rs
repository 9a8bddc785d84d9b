//! Loads, packs and spreads the lanes of a 64-byte vector. AVX-512 has an instruction for each. Other
//! processors shuffle 16 bytes at a time by a table, and store each piece where it belongs, which is much faster
//! than joining the pieces in registers.

use crate::stage::{Destination, Stage};
use fearless_simd::{i8x64, mask8x64, mask16x32, mask32x16, prelude::*, u8x16, u8x64, u16x32, u32x16};

/// Whether one instruction packs a vector. It is a constant for each `S`.
#[inline(always)]
pub fn has_compress<S: Simd>(_simd: S) -> bool {
    #[cfg(target_arch = "x86_64")]
    return _simd.level().as_avx512().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    return false;
}

/// A bit for each byte that has its top bit set.
#[inline(always)]
pub fn high<S: Simd>(bytes: u8x64<S>) -> u64 {
    bytes.bitcast::<i8x64<S>>().simd_lt(0).to_bitmask()
}

/// The first 64 bytes, padded with zeros.
#[inline(always)]
pub fn load<S: Simd>(simd: S, bytes: &[u8]) -> u8x64<S> {
    if let Some(whole) = bytes.first_chunk() {
        return u8x64::load_array_ref(simd, whole);
    }
    #[cfg(target_arch = "x86_64")]
    if has_compress(simd) {
        // SAFETY: `simd` proves AVX-512. The mask has only the slice's bytes, and the others are not touched. Both
        // types are 64 plain bytes.
        let padded: [u8; 64] = unsafe {
            let mask = (1 << bytes.len()) - 1;
            core::mem::transmute(core::arch::x86_64::_mm512_maskz_loadu_epi8(mask, bytes.as_ptr().cast()))
        };
        return u8x64::load_array(simd, padded);
    }
    u8x64::load_array(simd, padded(bytes))
}

#[inline(never)]
fn padded(bytes: &[u8]) -> [u8; 64] {
    let mut padded = [0; 64];
    Destination::from(&mut padded[..]).write(0, bytes);
    padded
}

/// A shuffle for each mask of eight bits.
#[repr(align(16))]
struct Shuffles([[u8; 16]; 256]);

/// What a shuffle does with the lanes of its mask.
enum Move {
    /// Brings them to the front. They have this many bytes.
    Pack(usize),
    /// Brings to the front the first byte of every 16-bit lane, and the second of these.
    PackDoubles,
    /// Fills them with the first 16-bit lanes, in order, and zeroes the others.
    Spread,
}

impl Shuffles {
    const fn of(kind: Move) -> Shuffles {
        // This index gives zero on x86 and ARM alike.
        let (mut all, mut mask) = ([[0x80; 16]; 256], 0);
        while mask < 256 {
            let (mut byte, mut moved) = (0, 0);
            while byte < 16 {
                let is_moved = match kind {
                    Move::Pack(width) => mask >> (byte / width) & 1 != 0,
                    Move::PackDoubles => byte % 2 == 0 || mask >> (byte / 2) & 1 != 0,
                    Move::Spread => mask >> (byte / 2) & 1 != 0,
                };
                if is_moved {
                    let (to, from) = if matches!(kind, Move::Spread) { (byte, moved) } else { (moved, byte) };
                    (all[mask][to], moved) = (from as u8, moved + 1);
                }
                byte += 1;
            }
            mask += 1;
        }
        Shuffles(all)
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, mask: u8, bytes: u8x16<S>) -> u8x16<S> {
        bytes.swizzle_dyn(u8x16::load_array_ref(bytes.token(), &self.0[usize::from(mask)]))
    }
}

static PACK_8: Shuffles = Shuffles::of(Move::Pack(1));
static PACK_16: Shuffles = Shuffles::of(Move::Pack(2));
static PACK_32: Shuffles = Shuffles::of(Move::Pack(4));
static PACK_DOUBLES: Shuffles = Shuffles::of(Move::PackDoubles);
static SPREAD_16: Shuffles = Shuffles::of(Move::Spread);

#[inline(always)]
fn quarters<S: Simd>(bytes: u8x64<S>) -> [u8x16<S>; 4] {
    let (first, second) = bytes.split();
    let ((a, b), (c, d)) = (first.split(), second.split());
    [a, b, c, d]
}

/// Appends the lanes, of `WIDTH` bytes each, that have a bit in `kept`. It has no bit past the last lane.
#[inline(always)]
pub fn pack<S: Simd, const WIDTH: usize>(bytes: u8x64<S>, kept: u64, out: &mut Stage) {
    let simd = bytes.token();
    if has_compress(simd) {
        let packed = match WIDTH {
            1 => bytes.compress(mask8x64::from_bitmask(simd, kept)),
            2 => bytes.bitcast::<u16x32<S>>().compress(mask16x32::from_bitmask(simd, kept)).bitcast(),
            _ => bytes.bitcast::<u32x16<S>>().compress(mask32x16::from_bitmask(simd, kept)).bitcast(),
        };
        return out.push_first(packed.to_array(), WIDTH * kept.count_ones() as usize);
    }
    let quarters = quarters(bytes);
    if WIDTH == 1 {
        let mut pieces = [([0; 8], 0); 8];
        for (at, mask) in kept.to_le_bytes().into_iter().enumerate() {
            let quarter = quarters[at / 2];
            let packed = PACK_8.apply(mask, if at % 2 == 0 { quarter } else { quarter.slide::<8>(quarter) });
            pieces[at] = (packed.to_array().as_chunks().0[0], mask.count_ones() as usize);
        }
        return out.push_pieces(pieces);
    }
    let (mut pieces, lanes) = ([([0; 16], 0); 4], 16 / WIDTH);
    for (at, quarter) in quarters.into_iter().enumerate() {
        let mask = (kept >> (lanes * at)) as u8 & u8::MAX >> (8 - lanes);
        let packed = if WIDTH == 2 { &PACK_16 } else { &PACK_32 }.apply(mask, quarter);
        pieces[at] = (packed.to_array(), WIDTH * mask.count_ones() as usize);
    }
    out.push_pieces(pieces);
}

/// Appends each byte of `firsts`, and after each high one, the same byte of `seconds`.
#[inline(always)]
pub fn pack_doubles<S: Simd>(firsts: u8x64<S>, seconds: u8x64<S>, out: &mut Stage) {
    let (doubles, halves) = (high(firsts), <[_; 2]>::from(firsts.interleave(seconds)));
    for (half, lanes) in halves.into_iter().enumerate() {
        if has_compress(firsts.token()) {
            const FIRSTS: u64 = u64::MAX / 3;
            pack::<S, 1>(lanes, FIRSTS | high(lanes) << 1 & !FIRSTS, out);
            continue;
        }
        let mut pieces = [([0; 16], 0); 4];
        for (at, quarter) in quarters(lanes).into_iter().enumerate() {
            let mask = (doubles >> (32 * half + 8 * at)) as u8;
            pieces[at] = (PACK_DOUBLES.apply(mask, quarter).to_array(), 8 + mask.count_ones() as usize);
        }
        out.push_pieces(pieces);
    }
}

/// The first 16-bit lanes of `row`, moved to those that have a bit in `places`. The others are zero.
#[inline(always)]
pub fn spread<S: Simd>(simd: S, row: &[u8; 64], places: u32) -> u16x32<S> {
    if has_compress(simd) {
        let lanes: u16x32<S> = u8x64::load_array_ref(simd, row).bitcast();
        return lanes.expand(mask16x32::from_bitmask(simd, places.into()));
    }
    let (mut quarters, mut used) = ([u8x16::splat(simd, 0); 4], 0);
    for (quarter, mask) in quarters.iter_mut().zip(places.to_le_bytes()) {
        *quarter = SPREAD_16.apply(mask, u8x16::from_slice(simd, &row[used..used + 16]));
        used += 2 * mask.count_ones() as usize;
    }
    let [a, b, c, d] = quarters;
    a.combine(b).combine(c.combine(d)).bitcast()
}
