//! Loads that no one instruction does: of less than a vector, and of three bytes for each lane.

use super::has_compress;
use super::shuffles::{FROM_TRIPLES, ZERO, join, shuffle};
use fearless_simd::{prelude::*, u8x16, u8x64, u16x32, u64x2};

/// The first 64 bytes, padded with zeros.
#[inline(always)]
pub fn load<S: Simd>(simd: S, bytes: &[u8]) -> u8x64<S> {
    if let Some(whole) = bytes.first_chunk() {
        return u8x64::load_array_ref(simd, whole);
    }
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx512().is_some() {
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

/// The 16 indices from any place on drop that many bytes from the front of a vector.
static SLIDES: [u8; 64] = {
    let (mut indices, mut at) = ([ZERO; 64], 0);
    while at < 16 {
        (indices[at], at) = (at as u8, at + 1);
    }
    indices
};

/// The opposite of [`super::pack_triples`].
#[inline(always)]
pub fn load_triples<S: Simd>(simd: S, bytes: &[u8; 96]) -> [u16x32<S>; 2] {
    if has_compress(simd) {
        let (early, late) = (u8x64::from_slice(simd, &bytes[..64]), u8x64::from_slice(simd, &bytes[32..]));
        let heads = early.concat_swizzle_dyn(late, u8x64::load_array(simd, FROM_TRIPLES[0]));
        let tails = early.concat_swizzle_dyn(late, u8x64::load_array(simd, FROM_TRIPLES[1]));
        return [heads.bitcast(), tails.bitcast::<u16x32<S>>() & 0xFF];
    }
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
