//! Squeezes unwanted bytes out of vectors with byte shuffles.

use super::Stage;
use super::vector::Weave;
use core::arch::x86_64::*;

#[repr(align(64))]
struct Shuffles<const WIDTH: usize> {
    /// For each choice, the positions of the bytes that it keeps.
    orders: [[u8; WIDTH]; 256],
    lengths: [u8; 256],
}

/// `patterns` gives the bytes that each value of a choice's fields keeps, as a mask `stride` bits wide.
const fn shuffles<const WIDTH: usize>(patterns: &[u8], stride: usize, offset: u8) -> Shuffles<WIDTH> {
    let mut table = Shuffles { orders: [[0; WIDTH]; 256], lengths: [0; 256] };
    let bits = patterns.len().ilog2() as usize;
    let mut at = 0;
    while at < 256 * WIDTH {
        let (choice, byte) = (at / WIDTH, at % WIDTH);
        if patterns[choice >> (byte / stride * bits) & (patterns.len() - 1)] >> (byte % stride) & 1 != 0 {
            table.orders[choice][table.lengths[choice] as usize] = byte as u8 + offset;
            table.lengths[choice] += 1;
        }
        at += 1;
    }
    table
}

/// For the low half of 16 bytes, and for the high half.
static HALVES: [Shuffles<8>; 2] = [shuffles(&[0, 1], 1, 0), shuffles(&[0, 1], 1, 8)];
static SCALAR: Shuffles<16> = shuffles(&[0b0001, 0b1100, 0b0000, 0b1110], 4, 0);
static BYTES: Shuffles<16> = shuffles(&[0b0101, 0b0111, 0b1101, 0b1111], 4, 0);
static UNITS: Shuffles<16> = shuffles(&[0b0000, 0b0011, 0b1100, 0b1111], 4, 0);

#[inline]
#[target_feature(enable = "avx2,bmi2,popcnt")]
pub fn compress(chunks: [__m128i; 4], keep: u64, out: &mut Stage) {
    let (to, mut length) = (out.spare::<64>().as_mut_ptr(), 0);
    for at in 0..8 {
        let choice = (keep >> (8 * at)) as u8;
        // SAFETY: an order has 8 bytes. Each earlier half advanced by at most 8, so 8 more fit in the 64.
        unsafe {
            let order = _mm_loadl_epi64(HALVES[at % 2].orders[usize::from(choice)].as_ptr().cast());
            _mm_storel_epi64(to.add(length).cast(), _mm_shuffle_epi8(chunks[at / 2], order));
        }
        length += usize::from(HALVES[0].lengths[usize::from(choice)]);
    }
    // SAFETY: the stores leave no gap, and each covers the length that it adds.
    unsafe { out.advance(length) };
}

/// `chunks` holds two vectors' lanes in turns.
#[inline]
#[target_feature(enable = "avx2,bmi2,popcnt")]
pub fn weave(chunks: [__m128i; 8], weave: Weave, choices: u64, out: &mut Stage) {
    let table = match weave {
        Weave::Scalar => &SCALAR,
        Weave::Bytes => &BYTES,
        Weave::Units => &UNITS,
    };
    let (to, mut length) = (out.spare::<128>().as_mut_ptr(), 0);
    for (at, chunk) in chunks.into_iter().enumerate() {
        let choice = usize::from((choices >> (8 * at)) as u8);
        // SAFETY: an order has 16 bytes. Each earlier chunk advanced by at most 16, so 16 more fit in the 128.
        unsafe {
            let order = _mm_loadu_si128(table.orders[choice].as_ptr().cast());
            _mm_storeu_si128(to.add(length).cast(), _mm_shuffle_epi8(chunk, order));
        }
        length += usize::from(table.lengths[choice]);
    }
    // SAFETY: the stores leave no gap, and each covers the length that it adds.
    unsafe { out.advance(length) };
}
