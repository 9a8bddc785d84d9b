//! Converts a packed row of two-byte characters, sixteen at a time, to or from three bytes of UTF-8 each.
//!
//! Cells are fetched by plain loads. Hardware gathers are slower than that on AMD's processors, and on
//! Intel's that have the microcode against Downfall.

use super::pack::reload;
use crate::charset::{Direct, Rows};
use crate::simd::job::Map;
use core::arch::x86_64::*;
use core::mem::transmute;

/// Characters a step.
const GROUP: usize = 16;

trait LookUp: Copy {
    /// The cell of each 16-bit key, or 0.
    ///
    /// # Safety
    /// The processor must have AVX2.
    unsafe fn get(self, keys: __m256i) -> __m256i;
}

impl LookUp for Rows {
    #[inline(always)]
    unsafe fn get(self, keys: __m256i) -> __m256i {
        // SAFETY: the caller promises AVX2. The vectors and arrays are 32 plain bytes.
        unsafe {
            let keys = _mm256_sub_epi8(keys, _mm256_set1_epi16(self.low.into()));
            let (bytes, mut found) = (transmute::<__m256i, [[u8; 2]; GROUP]>(keys), [0; GROUP]);
            for (cell, [column, high]) in found.iter_mut().zip(&bytes) {
                *cell = u16::from_le_bytes(self.row(reload(high))[usize::from(reload(column))]);
            }
            let beyond = _mm256_subs_epu8(keys, _mm256_set1_epi16(-0x100 | i16::from(self.span)));
            _mm256_and_si256(
                transmute::<[u16; GROUP], __m256i>(found),
                _mm256_cmpeq_epi16(beyond, _mm256_setzero_si256()),
            )
        }
    }
}

impl LookUp for Direct {
    #[inline(always)]
    unsafe fn get(self, keys: __m256i) -> __m256i {
        // SAFETY: the caller promises AVX2. The vectors and arrays are plain bytes of one size.
        unsafe {
            let shifts = _mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(*self.shifts));
            // Shuffling by the top four bits gives the high byte, and a set top bit zeroes the low one.
            let blocks = _mm256_or_si256(_mm256_srli_epi16::<4>(keys), _mm256_set1_epi16(0x80));
            let offsets =
                transmute::<__m256i, [u16; GROUP]>(_mm256_add_epi16(keys, _mm256_shuffle_epi8(shifts, blocks)));
            let mut found = [0; GROUP];
            for (cell, offset) in found.iter_mut().zip(&offsets) {
                *cell = u16::from_le_bytes(self.cells[usize::from(reload(offset))]);
            }
            transmute::<[u16; GROUP], __m256i>(found)
        }
    }
}

/// Converts `count` characters, or up to the first that is malformed, or is not two bytes on one side and
/// three on the other. Returns how many. `high_bits` is what the two lack of their form in the map.
///
/// # Safety
/// `from` has the characters and then 64 more bytes, and `to` has room for them and 64 more bytes.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1")]
pub unsafe fn convert<const ENCODES: bool>(
    map: &Map,
    high_bits: u8,
    from: *const u8,
    to: *mut u8,
    count: usize,
) -> usize {
    // SAFETY: the caller's promises, and this function has AVX2.
    unsafe {
        match *map {
            Map::Rows(map) => convert_with::<ENCODES>(map, high_bits, from, to, count),
            Map::Direct(map) => convert_with::<ENCODES>(map, high_bits, from, to, count),
        }
    }
}

/// The same, but where the map is direct it makes no call, and takes one group at most.
///
/// # Safety
/// As for [`convert`], and the processor must have AVX2.
#[inline(always)]
pub unsafe fn convert_group<const ENCODES: bool>(
    map: &Map,
    high_bits: u8,
    from: *const u8,
    to: *mut u8,
    count: usize,
) -> usize {
    // SAFETY: the caller's promises.
    unsafe {
        match *map {
            Map::Rows(_) => convert::<ENCODES>(map, high_bits, from, to, count),
            Map::Direct(map) => count.min(group::<ENCODES>(map, high_bits, from, to).trailing_zeros() as usize / 2),
        }
    }
}

/// # Safety
/// As for [`convert_group`].
#[inline(always)]
unsafe fn convert_with<const ENCODES: bool>(
    map: impl LookUp,
    high_bits: u8,
    from: *const u8,
    to: *mut u8,
    count: usize,
) -> usize {
    let (taken, given) = if ENCODES { (3, 2) } else { (2, 3) };
    let mut done = 0;
    while done < count {
        // SAFETY: the caller's promises.
        let failed = unsafe { group::<ENCODES>(map, high_bits, from.add(taken * done), to.add(given * done)) };
        if failed != 0 {
            return count.min(done + failed.trailing_zeros() as usize / 2);
        }
        done += GROUP;
    }
    count
}

/// Converts a group, and returns two bits for each character that failed.
///
/// # Safety
/// 52 bytes at `from` may be read, and 52 at `to` written. The processor must have AVX2.
#[inline(always)]
unsafe fn group<const ENCODES: bool>(map: impl LookUp, high_bits: u8, from: *const u8, to: *mut u8) -> u32 {
    // SAFETY: the caller's promises.
    unsafe { if ENCODES { encode(map, high_bits, from, to) } else { decode(map, high_bits, from, to) } }
}

/// # Safety
/// As for [`group`].
#[inline(always)]
unsafe fn decode(map: impl LookUp, high_bits: u8, from: *const u8, to: *mut u8) -> u32 {
    // SAFETY: the caller's promises.
    unsafe {
        let swap = _mm256_broadcastsi128_si256(_mm_setr_epi8(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14));
        let codes = _mm256_xor_si256(_mm256_loadu_si256(from.cast()), _mm256_set1_epi8(high_bits as i8));
        let scalars = map.get(_mm256_shuffle_epi8(codes, swap));
        let middle = _mm256_and_si256(_mm256_slli_epi16::<2>(scalars), _mm256_set1_epi16(0x3F00));
        let head = _mm256_or_si256(_mm256_srli_epi16::<12>(scalars), middle);
        let head = _mm256_or_si256(head, _mm256_set1_epi16(0x80E0_u16 as i16));
        let last = _mm256_or_si256(_mm256_and_si256(scalars, _mm256_set1_epi16(0x3F)), _mm256_set1_epi16(0x80));
        let order = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
        let even = _mm256_shuffle_epi8(_mm256_unpacklo_epi16(head, last), order);
        let odd = _mm256_shuffle_epi8(_mm256_unpackhi_epi16(head, last), order);
        let ([a, c], [b, d]) = (transmute::<__m256i, [__m128i; 2]>(even), transmute::<__m256i, [__m128i; 2]>(odd));
        for (at, piece) in [a, b, c, d].into_iter().enumerate() {
            _mm_storeu_si128(to.add(12 * at).cast(), piece);
        }
        !_mm256_movemask_epi8(takes_three_bytes(scalars)) as u32
    }
}

/// # Safety
/// As for [`group`].
#[inline(always)]
unsafe fn encode(map: impl LookUp, high_bits: u8, from: *const u8, to: *mut u8) -> u32 {
    // SAFETY: the caller's promises.
    unsafe {
        let first = scalars(_mm256_loadu2_m128i(from.add(24).cast(), from.cast()));
        let scalars =
            _mm256_packus_epi32(first, scalars(_mm256_loadu2_m128i(from.add(36).cast(), from.add(12).cast())));
        // Overlong forms are refused here, and surrogates by having no cell.
        let codes = _mm256_and_si256(map.get(scalars), takes_three_bytes(scalars));
        _mm256_storeu_si256(to.cast(), _mm256_xor_si256(codes, _mm256_set1_epi8(high_bits as i8)));
        _mm256_movemask_epi8(_mm256_cmpeq_epi8(codes, _mm256_setzero_si256())) as u32
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn takes_three_bytes(scalars: __m256i) -> __m256i {
    _mm256_cmpeq_epi16(_mm256_max_epu16(scalars, _mm256_set1_epi16(0x800)), scalars)
}

/// The scalars of the four characters that start each half, or 0 for what lacks the three-byte shape.
#[inline]
#[target_feature(enable = "avx2")]
fn scalars(bytes: __m256i) -> __m256i {
    let order = _mm256_broadcastsi128_si256(_mm_setr_epi8(2, 1, 0, -1, 5, 4, 3, -1, 8, 7, 6, -1, 11, 10, 9, -1));
    let payload = _mm256_xor_si256(_mm256_shuffle_epi8(bytes, order), _mm256_set1_epi32(0xE0_8080));
    let shaped = _mm256_cmpeq_epi32(_mm256_and_si256(payload, _mm256_set1_epi32(0xF0_C0C0)), _mm256_setzero_si256());
    let halves = _mm256_maddubs_epi16(payload, _mm256_set1_epi32(0x0001_4001));
    _mm256_and_si256(_mm256_madd_epi16(halves, _mm256_set1_epi32(0x1000_0001)), shaped)
}
