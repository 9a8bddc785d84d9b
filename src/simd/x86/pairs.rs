//! Converts a packed row of two-byte characters, sixteen at a time, to or from three bytes of UTF-8 each.

use super::doubles::Mender;
use super::look_up::{GROUP, LookUp};
use crate::simd::job::Map;
use core::arch::x86_64::*;
use core::mem::{MaybeUninit, transmute};
use core::ops::Range;

/// The most characters in a row.
pub const MOST: usize = 1024;

/// Bytes a character, in the input and in the output.
pub const fn widths(encodes: bool) -> (usize, usize) {
    if encodes { (3, 2) } else { (2, 3) }
}

/// Converts `count` characters, at most [`MOST`], or up to the first that neither the look-up nor `mender` takes.
/// Returns how many. `high_bits` is what a code's bytes lack of their form in the map.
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
    mender: &mut Mender,
) -> usize {
    // SAFETY: the caller's promises, and this function has AVX2.
    unsafe {
        let mend = |first: usize, failed: u32| mend::<ENCODES>(map, high_bits, from, to, first..count, failed, mender);
        match map.direct() {
            None => convert_with::<ENCODES>(map.rows(), high_bits, from, to, count, mend),
            Some(map) => convert_with::<ENCODES>(map, high_bits, from, to, count, mend),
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
        match map.direct() {
            None => convert::<ENCODES>(map, high_bits, from, to, count, &mut { Mender::NONE }),
            Some(map) => count.min(
                write::<ENCODES>(map.get(keys::<ENCODES>(high_bits, from)), high_bits, to).trailing_zeros() as usize
                    / 2,
            ),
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
    mut mend: impl FnMut(usize, u32) -> Option<usize>,
) -> usize {
    let ((taken, given), mut places) = (widths(ENCODES), [MaybeUninit::<__m256i>::uninit(); MOST / GROUP]);
    let places = &mut places[..count.div_ceil(GROUP)];
    // Two loops, so that no look-up waits for its place to be stored.
    for (at, places) in places.iter_mut().enumerate() {
        // SAFETY: the caller's promises.
        places.write(unsafe { map.places(keys::<ENCODES>(high_bits, from.add(taken * GROUP * at))) });
    }
    for (at, places) in places.iter().enumerate() {
        // SAFETY: likewise, and the places were written above.
        let failed =
            unsafe { write::<ENCODES>(map.cells(&*places.as_ptr().cast()), high_bits, to.add(given * GROUP * at)) };
        if failed != 0 {
            if GROUP * at + failed.trailing_zeros() as usize / 2 >= count {
                break;
            }
            if let Some(done) = mend(GROUP * at, failed) {
                return done;
            }
        }
    }
    count
}

/// Gives `mender` the characters that failed in the group that `rest` starts with. Returns the first that it refuses.
///
/// # Safety
/// As for [`convert`], with `rest.end` characters.
#[cold]
#[inline(never)]
unsafe fn mend<const ENCODES: bool>(
    map: &Map,
    high_bits: u8,
    from: *const u8,
    to: *mut u8,
    rest: Range<usize>,
    mut failed: u32,
    mender: &mut Mender,
) -> Option<usize> {
    let flip = |code: [u8; 2]| code.map(|byte| byte ^ high_bits);
    while let place @ ..GROUP = failed.trailing_zeros() as usize / 2
        && let at = rest.start + place
        && at < rest.end
    {
        // SAFETY: the caller's promises.
        let mended = unsafe {
            if ENCODES {
                mender.encode(map, *from.add(3 * at).cast()).map(|code| *to.add(2 * at).cast() = flip(code))
            } else {
                mender.decode(map, flip(*from.add(2 * at).cast())).map(|bytes| *to.add(3 * at).cast() = bytes)
            }
        };
        if mended.is_none() {
            return Some(at);
        }
        failed &= !(3 << (2 * place));
    }
    None
}

/// The keys of a group. What is not three bytes of UTF-8 gives 0, and surrogates have no cell.
///
/// # Safety
/// 52 bytes at `from` may be read. The processor must have AVX2.
#[inline(always)]
unsafe fn keys<const ENCODES: bool>(high_bits: u8, from: *const u8) -> __m256i {
    // SAFETY: the caller's promises.
    unsafe {
        if ENCODES {
            let first = scalars(_mm256_loadu2_m128i(from.add(24).cast(), from.cast()));
            let scalars =
                _mm256_packus_epi32(first, scalars(_mm256_loadu2_m128i(from.add(36).cast(), from.add(12).cast())));
            return _mm256_and_si256(scalars, takes_three_bytes(scalars));
        }
        let swap = _mm256_broadcastsi128_si256(_mm_setr_epi8(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14));
        _mm256_shuffle_epi8(_mm256_xor_si256(_mm256_loadu_si256(from.cast()), _mm256_set1_epi8(high_bits as i8)), swap)
    }
}

/// Writes a group's cells, and returns two bits for each character that failed.
///
/// # Safety
/// 52 bytes at `to` may be written. The processor must have AVX2.
#[inline(always)]
unsafe fn write<const ENCODES: bool>(cells: __m256i, high_bits: u8, to: *mut u8) -> u32 {
    // SAFETY: the caller's promises.
    unsafe {
        if ENCODES {
            _mm256_storeu_si256(to.cast(), _mm256_xor_si256(cells, _mm256_set1_epi8(high_bits as i8)));
            return _mm256_movemask_epi8(_mm256_cmpeq_epi8(cells, _mm256_setzero_si256())) as u32;
        }
        let middle = _mm256_and_si256(_mm256_slli_epi16::<2>(cells), _mm256_set1_epi16(0x3F00));
        let head = _mm256_or_si256(_mm256_srli_epi16::<12>(cells), middle);
        let head = _mm256_or_si256(head, _mm256_set1_epi16(0x80E0_u16 as i16));
        let last = _mm256_or_si256(_mm256_and_si256(cells, _mm256_set1_epi16(0x3F)), _mm256_set1_epi16(0x80));
        let order = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
        let even = _mm256_shuffle_epi8(_mm256_unpacklo_epi16(head, last), order);
        let odd = _mm256_shuffle_epi8(_mm256_unpackhi_epi16(head, last), order);
        let ([a, c], [b, d]) = (transmute::<__m256i, [__m128i; 2]>(even), transmute::<__m256i, [__m128i; 2]>(odd));
        for (at, piece) in [a, b, c, d].into_iter().enumerate() {
            _mm_storeu_si128(to.add(12 * at).cast(), piece);
        }
        !_mm256_movemask_epi8(takes_three_bytes(cells)) as u32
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
