//! Loads, packs and spreads the lanes of a 64-byte vector. AVX-512 has an instruction for each. Other
//! processors shuffle 16 bytes at a time by a table, and store each piece where it belongs, which is much faster
//! than joining the pieces in registers.

use crate::stage::{Buffer, Stage};
use fearless_simd::{i8x64, mask8x64, mask16x32, mask32x16, prelude::*, u8x16, u8x64, u16x32, u32x16, u64x2};

/// Runs the body for the first of two things, numbered 0, and then for the second. The compiler would not unroll a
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
    // A padded copy would do, but its load would wait for its stores, which costs a header a fifth of its time.
    let mut quarters = [u8x16::splat(simd, 0); 4];
    if let Some(last) = bytes.len().checked_sub(16) {
        for (at, quarter) in quarters.iter_mut().enumerate() {
            let start = last.min(16 * at);
            let slide = u8x16::from_slice(simd, &SLIDES[16 * at - start..][..16]);
            *quarter = u8x16::from_slice(simd, &bytes[start..start + 16]).swizzle_dyn(slide);
        }
    } else {
        let (first, second) = bytes.split_at(bytes.len().min(8));
        quarters[0] = u64x2::load_array(simd, [word(first), word(second)]).bitcast();
    }
    join(quarters)
}

/// Up to eight bytes, padded with zeros.
#[inline(always)]
fn word(bytes: &[u8]) -> u64 {
    let last = bytes.len().wrapping_sub(1);
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&low), Some(&high)) => {
            u64::from(u32::from_le_bytes(low)) | u64::from(u32::from_le_bytes(high)) << (8 * (last - 3))
        }
        _ if bytes.is_empty() => 0,
        _ => [0, last / 2, last].into_iter().fold(0, |word, at| word | u64::from(bytes[at]) << (8 * at)),
    }
}

/// This index of a shuffle gives zero, on x86 and ARM alike.
const ZERO: u8 = 0x80;

/// The 16 indices from any place on drop that many bytes from the front of a vector.
static SLIDES: [u8; 64] = {
    let (mut indices, mut at) = ([ZERO; 64], 0);
    while at < 16 {
        (indices[at], at) = (at as u8, at + 1);
    }
    indices
};

/// A shuffle for each mask of eight bits.
#[repr(align(16))]
struct Shuffles([[u8; 16]; 256]);

/// What a shuffle does with the lanes of its mask.
enum Move {
    /// Brings them to the front. They have this many bytes.
    Pack(usize),
    /// Brings to the front the first byte of every 16-bit lane, and the second of these.
    PackDoubles,
    /// Brings to the front the third byte of every 32-bit lane, and these of the first two.
    PackSlots,
    /// Fills them with the first lanes, in order, and zeroes the others.
    Spread(usize),
}

impl Shuffles {
    const fn of(kind: Move) -> Shuffles {
        let (mut all, mut mask) = ([[ZERO; 16]; 256], 0);
        while mask < 256 {
            let (mut byte, mut moved) = (0, 0);
            while byte < 16 {
                let is_moved = match kind {
                    Move::Pack(width) | Move::Spread(width) => mask >> (byte / width) & 1 != 0,
                    Move::PackSlots => byte % 4 == 2 || byte % 4 < 2 && mask >> (byte / 4 * 2 + byte % 4) & 1 != 0,
                    Move::PackDoubles => byte % 2 == 0 || mask >> (byte / 2) & 1 != 0,
                };
                if is_moved {
                    let (to, from) = if matches!(kind, Move::Spread(_)) { (byte, moved) } else { (moved, byte) };
                    (all[mask][to], moved) = (from as u8, moved + 1);
                }
                byte += 1;
            }
            mask += 1;
        }
        Shuffles(all)
    }

    /// The first eight indices of each, plus `offset`. One more row lets the last be loaded as a whole vector.
    const fn halves(&self, offset: u8) -> [[u8; 8]; 257] {
        let (mut halves, mut at) = ([[ZERO; 8]; 257], 0);
        while at < 256 * 8 {
            (halves[at / 8][at % 8], at) = (self.0[at / 8][at % 8] + offset, at + 1);
        }
        halves
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, mask: u8, bytes: u8x16<S>) -> u8x16<S> {
        bytes.swizzle_dyn(u8x16::load_array_ref(bytes.token(), &self.0[usize::from(mask)]))
    }

    /// Shuffles each quarter by its byte of `masks`, and appends `least` bytes of it and one more for each bit.
    #[inline(always)]
    fn append<S: Simd>(&self, bytes: u8x64<S>, least: usize, masks: u32, out: &mut Stage) {
        let mut pieces = [([0; 16], 0); 4];
        for (at, quarter) in quarters(bytes).into_iter().enumerate() {
            let mask = (masks >> (8 * at)) as u8;
            pieces[at] = (self.apply(mask, quarter).to_array(), least + mask.count_ones() as usize);
        }
        out.push_pieces(pieces);
    }
}

/// For the first half of 16 bytes, and for the second.
static PACK_8: [[[u8; 8]; 257]; 2] = [Shuffles::of(Move::Pack(1)).halves(0), Shuffles::of(Move::Pack(1)).halves(8)];
static PACK_16: Shuffles = Shuffles::of(Move::Pack(2));
static PACK_32: Shuffles = Shuffles::of(Move::Pack(4));
static PACK_DOUBLES: Shuffles = Shuffles::of(Move::PackDoubles);
static PACK_SLOTS: Shuffles = Shuffles::of(Move::PackSlots);
static SPREAD_8: [[u8; 8]; 257] = Shuffles::of(Move::Spread(1)).halves(0);
static SPREAD_16: Shuffles = Shuffles::of(Move::Spread(2));

#[inline(always)]
fn quarters<S: Simd>(bytes: u8x64<S>) -> [u8x16<S>; 4] {
    let (first, second) = bytes.split();
    let ((a, b), (c, d)) = (first.split(), second.split());
    [a, b, c, d]
}

#[inline(always)]
fn join<S: Simd>([a, b, c, d]: [u8x16<S>; 4]) -> u8x64<S> {
    a.combine(b).combine(c.combine(d))
}

/// Appends the lanes, of `WIDTH` bytes each, that have a bit in `kept`. It has no bit past the last lane.
#[inline(always)]
pub fn pack<S: Simd, const WIDTH: usize>(bytes: u8x64<S>, kept: u64, out: &mut Stage) {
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
    let row = &mut Stage::new(&mut buffer, 0);
    pack::<S, 1>(bytes, kept, row);
    row.push([0; 64]);
    u8x64::from_slice(bytes.token(), &row.bytes()[..64])
}

/// Appends the first byte of each 16-bit lane, and the second if it is high. `doubles` has a bit for each that is.
#[inline(always)]
pub fn pack_doubles<S: Simd>(lanes: u8x64<S>, doubles: u32, out: &mut Stage) {
    if has_compress(lanes.token()) {
        let least: u8x64<S> = u16x32::splat(lanes.token(), 0x8000).bitcast();
        return pack::<S, 1>(lanes, lanes.simd_ge(least).to_bitmask(), out);
    }
    PACK_DOUBLES.append(lanes, 8, doubles, out);
}

/// Appends the high bytes of each lane of `heads`, and after them the first byte of that lane of `tails`, whose second
/// is not high.
#[inline(always)]
pub fn pack_slots<S: Simd>(heads: u16x32<S>, tails: u16x32<S>, out: &mut Stage) {
    let (simd, optional) = (heads.token(), high(heads.bitcast::<u8x64<S>>()));
    for_halves!((half, slots) in heads.interleave(tails) => {
        let slots: u8x64<S> = slots.bitcast();
        if has_compress(simd) {
            pack::<S, 1>(slots, high(slots | u32x16::splat(simd, 0x80_0000).bitcast::<u8x64<S>>()), out);
        } else {
            PACK_SLOTS.append(slots, 4, (optional >> (32 * half)) as u32, out);
        }
    });
}

/// The same, where both bytes of every head are high.
#[inline(always)]
pub fn pack_triples<S: Simd>([heads, tails]: [u16x32<S>; 2], out: &mut Stage) {
    for_halves!((_, slots) in heads.interleave(tails) => {
        let [a, b, c, d] = quarters(shuffle(slots.bitcast(), [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, ZERO, ZERO, ZERO, ZERO]));
        out.push_pieces([(a.to_array(), 12), (b.to_array(), 12), (c.to_array(), 12), (d.to_array(), 12)]);
    });
}

/// The opposite of [`pack_triples`].
#[inline(always)]
pub fn load_triples<S: Simd>(simd: S, bytes: &[u8; 96]) -> [u16x32<S>; 2] {
    const Z: u8 = ZERO;
    let [mut early, mut late] = [[u8x16::splat(simd, 0); 4]; 2];
    for (at, eight) in bytes.as_chunks::<24>().0.iter().enumerate() {
        (early[at], late[at]) = (u8x16::from_slice(simd, &eight[..16]), u8x16::from_slice(simd, &eight[8..]));
    }
    let (early, late) = (join(early), join(late));
    let heads = shuffle(early, [0, 1, 3, 4, 6, 7, 9, 10, Z, Z, Z, Z, Z, Z, Z, Z])
        | shuffle(late, [Z, Z, Z, Z, Z, Z, Z, Z, 4, 5, 7, 8, 10, 11, 13, 14]);
    let tails = shuffle(early, [2, Z, 5, Z, 8, Z, 11, Z, Z, Z, Z, Z, Z, Z, Z, Z])
        | shuffle(late, [Z, Z, Z, Z, Z, Z, Z, Z, 6, Z, 9, Z, 12, Z, 15, Z]);
    [heads.bitcast(), tails.bitcast()]
}

/// Shuffles each quarter alike.
#[inline(always)]
fn shuffle<S: Simd>(bytes: u8x64<S>, order: [u8; 16]) -> u8x64<S> {
    bytes.swizzle_dyn_within_blocks(u8x64::block_splat(u8x16::load_array(bytes.token(), order)))
}

/// Puts the first lanes of `row`, of `WIDTH` bytes each, in those of `others` that have a bit in `places`, and are zero.
#[inline(always)]
pub fn spread<S: Simd, const WIDTH: usize>(row: &[u8; 64], places: u64, others: u8x64<S>) -> u8x64<S> {
    let simd = others.token();
    if has_compress(simd) {
        let lanes = u8x64::load_array_ref(simd, row);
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
            ((places >> (16 / WIDTH * at)).to_le_bytes(), u8x16::from_slice(simd, &row[used..used + 16]));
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
pub fn list_positions<S: Simd>(simd: S, mut mask: u64, base: u16, out: &mut Stage) {
    let end = out.len() + 2 * mask.count_ones() as usize;
    if has_compress(simd) && mask.count_ones() <= 32 {
        let positions = u8x64::load_array(simd, core::array::from_fn(|at| at as u8));
        let listed = positions.compress_merge(mask8x64::from_bitmask(simd, mask), positions).widen().0 + base;
        return out.push_first(listed.bitcast::<u8x64<S>>().to_array(), end - out.len());
    }
    // Most windows have few, and a branch on how many would be mispredicted.
    let mut six = |out: &mut Stage| {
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
