//! Looks up sixteen keys at once in a charset's map.
//!
//! Cells are fetched by plain loads. Hardware gathers are slower than that on AMD's processors, and on
//! Intel's that have the microcode against Downfall.

use crate::charset::{Direct, Rows};
use core::arch::x86_64::*;
use core::mem::transmute;

/// Keys a look-up.
pub const GROUP: usize = 16;

pub trait LookUp: Copy {
    /// Where the cell of each 16-bit key is.
    ///
    /// # Safety
    /// The processor must have AVX2.
    unsafe fn places(self, keys: __m256i) -> __m256i;

    /// The cell at a place, or 0.
    fn cell(self, place: [u8; 2]) -> u16;

    #[inline(always)]
    fn cells(self, places: &[[u8; 2]; GROUP]) -> __m256i {
        let mut cells = [0; GROUP];
        for (cell, place) in cells.iter_mut().zip(places) {
            *cell = self.cell(*place);
        }
        // SAFETY: both types are 32 plain bytes.
        unsafe { transmute::<[u16; GROUP], __m256i>(cells) }
    }

    /// Both steps at once.
    ///
    /// # Safety
    /// The processor must have AVX2.
    #[inline(always)]
    unsafe fn get(self, keys: __m256i) -> __m256i {
        // SAFETY: the caller's promise. Both types are 32 plain bytes.
        let places = unsafe { transmute::<__m256i, [[u8; 2]; GROUP]>(self.places(keys)) };
        // Through memory, or the compiler would extract each from the register, which is slower.
        self.cells(core::hint::black_box(&places))
    }
}

impl LookUp for Rows {
    /// A key beyond its row gets place 0, which no map fills.
    #[inline(always)]
    unsafe fn places(self, keys: __m256i) -> __m256i {
        // SAFETY: the caller promises AVX2.
        unsafe {
            let places = _mm256_sub_epi8(keys, _mm256_set1_epi16(self.low.into()));
            let beyond = _mm256_subs_epu8(places, _mm256_set1_epi16(-0x100 | i16::from(self.span)));
            _mm256_and_si256(places, _mm256_cmpeq_epi16(beyond, _mm256_setzero_si256()))
        }
    }

    #[inline(always)]
    fn cell(self, [column, high]: [u8; 2]) -> u16 {
        u16::from_le_bytes(self.row(high)[usize::from(column)])
    }
}

impl LookUp for Direct {
    #[inline(always)]
    unsafe fn places(self, keys: __m256i) -> __m256i {
        // SAFETY: the caller promises AVX2. The vector and the array are 16 plain bytes.
        unsafe {
            let shifts = _mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(*self.shifts));
            // Shuffling by the top four bits gives the high byte, and a set top bit zeroes the low one.
            let blocks = _mm256_or_si256(_mm256_srli_epi16::<4>(keys), _mm256_set1_epi16(0x80));
            _mm256_add_epi16(keys, _mm256_shuffle_epi8(shifts, blocks))
        }
    }

    #[inline(always)]
    fn cell(self, place: [u8; 2]) -> u16 {
        u16::from_le_bytes(self.cells[usize::from(u16::from_le_bytes(place))])
    }
}
