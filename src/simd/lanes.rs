//! Packs and spreads the lanes of a 64-byte vector. AVX-512 has an instruction for each. Other processors shuffle
//! 16 bytes at a time by a table, and store each piece where it belongs, which is much faster than joining the pieces
//! in registers.

use super::shuffles::{
    PACK_8, PACK_16, PACK_32, PACK_DOUBLES, PACK_QUADS, SPREAD_8, SPREAD_16, TO_TRIPLES, ZERO, join, quarters, shuffle,
};
use crate::stage::{Buffer, Scratch};
use fearless_simd::{i8x64, mask8x64, mask16x32, mask32x16, prelude::*, u8x16, u8x64, u16x32, u32x16, u64x2};

/// Evaluates the body for the first of two things, numbered 0, and then for the second. The compiler would not unroll a
/// loop this long, and its vectors would go through memory.
macro_rules! for_halves {
    (($half:pat, $item:pat) in $pair:expr => $body:block) => {{
        let (first, second) = $pair;
        let ($half, $item) = (0_usize, first);
        $body
        let ($half, $item) = (1_usize, second);
        $body
    }};
}
pub(crate) use for_halves;

/// Whether one instruction packs or shuffles a whole vector. It is a constant for each `S`.
///
/// `--cfg pretend_compress` makes every level take those branches, slowly, so that any processor can test them.
#[inline(always)]
pub fn has_compress<S: Simd>(_simd: S) -> bool {
    #[cfg(target_arch = "x86_64")]
    return cfg!(pretend_compress) || _simd.level().as_avx512().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    return cfg!(pretend_compress);
}

/// A bit for each byte that has its top bit set.
#[inline(always)]
pub fn high<S: Simd>(bytes: u8x64<S>) -> u64 {
    bytes.bitcast::<i8x64<S>>().simd_lt(0).to_bitmask()
}

/// Appends the lanes, of `WIDTH` bytes each, that have a bit in `kept`. It has no bit past the last lane.
#[inline(always)]
pub fn pack<S: Simd, const WIDTH: usize>(bytes: u8x64<S>, kept: u64, out: &mut Scratch) {
    let simd = bytes.token();
    if has_compress(simd) {
        // The forms that zero the other lanes wait for their destination on AMD's processors. These have none.
        let (units, words) = (bytes.bitcast::<u16x32<S>>(), bytes.bitcast::<u32x16<S>>());
        let packed = match WIDTH {
            1 => bytes.compress_merge(mask8x64::from_bitmask(simd, kept), bytes),
            2 => units.compress_merge(mask16x32::from_bitmask(simd, kept), units).bitcast(),
            _ => words.compress_merge(mask32x16::from_bitmask(simd, kept), words).bitcast(),
        };
        return out.push_first(packed.to_array(), WIDTH * kept.count_ones() as usize);
    }
    let quarters = quarters(bytes);
    if WIDTH == 1 {
        let mut pieces = [([0; 8], 0); 8];
        for (at, mask) in kept.to_le_bytes().into_iter().enumerate() {
            let indices = &PACK_8[at % 2].as_flattened()[8 * usize::from(mask)..][..16];
            let packed = quarters[at / 2].swizzle_dyn(u8x16::from_slice(simd, indices));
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

/// The bytes that have a bit in `kept`, and then zeros.
#[inline(always)]
pub fn packed<S: Simd>(bytes: u8x64<S>, kept: u64) -> u8x64<S> {
    if has_compress(bytes.token()) {
        return bytes.compress(mask8x64::from_bitmask(bytes.token(), kept));
    }
    let mut buffer = Buffer::<128>::new();
    let lanes = &mut Scratch::new(&mut buffer);
    pack::<S, 1>(bytes, kept, lanes);
    lanes.push([0; 64]);
    u8x64::from_slice(bytes.token(), &lanes.bytes()[..64])
}

/// Appends the first byte of each 16-bit lane, and the second if it is high. `doubles` has a bit for each that is.
#[inline(always)]
pub fn pack_doubles<S: Simd>(lanes: u8x64<S>, doubles: u32, out: &mut Scratch) {
    if has_compress(lanes.token()) {
        let least: u8x64<S> = u16x32::splat(lanes.token(), 0x8000).bitcast();
        return pack::<S, 1>(lanes, lanes.simd_ge(least).to_bitmask(), out);
    }
    PACK_DOUBLES.append(lanes, 8, doubles, out);
}

/// Joins each lane of `heads` and that lane of `tails` into four bytes. Of those, it appends the first two if they are
/// high, and the third always. The fourth must not be high.
#[inline(always)]
pub fn pack_quads<S: Simd>(heads: u16x32<S>, tails: u16x32<S>, out: &mut Scratch) {
    let (simd, optional) = (heads.token(), high(heads.bitcast::<u8x64<S>>()));
    for_halves!((half, quads) in heads.interleave(tails) => {
        let quads: u8x64<S> = quads.bitcast();
        if has_compress(simd) {
            pack::<S, 1>(quads, high(quads | u32x16::splat(simd, 0x80_0000).bitcast::<u8x64<S>>()), out);
        } else {
            PACK_QUADS.append(quads, 4, (optional >> (32 * half)) as u32, out);
        }
    });
}

/// The same, where both bytes of every head are high.
#[inline(always)]
pub fn pack_triples<S: Simd>([heads, tails]: [u16x32<S>; 2], out: &mut Scratch) {
    let simd = heads.token();
    if has_compress(simd) {
        let (heads, tails) = (heads.bitcast::<u8x64<S>>(), tails.bitcast::<u8x64<S>>());
        let [first, second] = TO_TRIPLES;
        out.push(heads.concat_swizzle_dyn(tails, u8x64::load_array(simd, first)).to_array());
        return out.push(heads.concat_swizzle_dyn(tails, u8x64::load_array(simd, second)).split().0.to_array());
    }
    for_halves!((_, quads) in heads.interleave(tails) => {
        let order = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, ZERO, ZERO, ZERO, ZERO];
        let [a, b, c, d] = quarters(shuffle(quads.bitcast(), order));
        out.push_pieces([(a.to_array(), 12), (b.to_array(), 12), (c.to_array(), 12), (d.to_array(), 12)]);
    });
}

/// Puts the first lanes of `source`, of `WIDTH` bytes each, in those of `others` that have a bit in `places`, and are zero.
#[inline(always)]
pub fn spread<S: Simd, const WIDTH: usize>(source: &[u8; 64], places: u64, others: u8x64<S>) -> u8x64<S> {
    let simd = others.token();
    if has_compress(simd) {
        let lanes = u8x64::load_array_ref(simd, source);
        return match WIDTH {
            1 => lanes.expand_merge(mask8x64::from_bitmask(simd, places), others),
            _ => lanes
                .bitcast::<u16x32<S>>()
                .expand_merge(mask16x32::from_bitmask(simd, places), others.bitcast::<u16x32<S>>())
                .bitcast(),
        };
    }
    let (mut quarters, mut used) = ([u8x16::splat(simd, 0); 4], 0);
    for (at, quarter) in quarters.iter_mut().enumerate() {
        let (masks, lanes) =
            ((places >> (16 / WIDTH * at)).to_le_bytes(), u8x16::from_slice(simd, &source[used..used + 16]));
        if WIDTH == 1 {
            // The second half starts after the lanes of the first. Its zeroing indices stay high.
            let [first, second] = [masks[0], masks[1]].map(|mask| u64::from_le_bytes(SPREAD_8[usize::from(mask)]));
            let second = second + u64::from(masks[0].count_ones()) * (u64::MAX / 255);
            *quarter = lanes.swizzle_dyn(u64x2::load_array(simd, [first, second]).bitcast::<u8x16<S>>());
            used += u16::from_le_bytes([masks[0], masks[1]]).count_ones() as usize;
        } else {
            *quarter = SPREAD_16.apply(masks[0], lanes);
            used += 2 * masks[0].count_ones() as usize;
        }
    }
    join(quarters) | others
}

/// Appends `base` plus the position of each bit of `mask`, as 16-bit numbers.
#[inline(always)]
pub fn list_positions<S: Simd>(simd: S, mut mask: u64, base: u16, out: &mut Scratch) {
    let end = out.len() + 2 * mask.count_ones() as usize;
    if has_compress(simd) && mask.count_ones() <= 32 {
        let positions = u8x64::load_array(simd, core::array::from_fn(|at| at as u8));
        let listed = positions.compress_merge(mask8x64::from_bitmask(simd, mask), positions).widen().0 + base;
        return out.push_first(listed.bitcast::<u8x64<S>>().to_array(), end - out.len());
    }
    // Most windows have few, and a branch on how many would be mispredicted.
    let mut six = |out: &mut Scratch| {
        let mut pieces = [([0; 2], 2); 6];
        for (position, _) in &mut pieces {
            (*position, mask) = ((base + mask.trailing_zeros() as u16).to_ne_bytes(), mask & mask.wrapping_sub(1));
        }
        out.push_pieces(pieces);
    };
    six(out);
    while out.len() < end {
        six(out);
    }
    out.truncate(end);
}
