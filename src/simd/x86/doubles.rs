//! Lets the kernels for East Asian text take a few doubles: characters such as × and ·, whose UTF-8 has two
//! bytes. Those kernels count three for each, so a double is given a third while it passes through.
//!
//! A decoder writes [`FILLER`] after it, and then removes that. An encoder reads a copy of its input in
//! which each double is in its overlong form.

use crate::simd::Stage;
use crate::simd::job::Map;
use core::arch::x86_64::*;
use core::mem::{MaybeUninit, transmute};

/// A byte that UTF-8 never has.
pub const FILLER: u8 = 0xFF;
/// The lead of an overlong form. A copy ends before any that the input has.
const OVERLONG: u8 = 0xE0;
/// The most bytes in a copy.
const COPY: usize = 1152;

/// How many characters in this much input may be looked up one at a time. With more, strides are faster.
#[inline(always)]
fn allowance(length: usize) -> usize {
    2 + length / 32
}

/// Where a copy goes.
type Room = MaybeUninit<[u8; COPY + 64]>;

/// What a kernel does about doubles, before and after each block.
pub struct Doubles<const ENCODES: bool> {
    /// An encoder starts to make copies when it first stops at a double.
    copies: bool,
}

impl<const ENCODES: bool> Doubles<ENCODES> {
    /// # Safety
    /// The processor must have what the kernels for AVX2 need.
    #[inline(always)]
    pub unsafe fn new() -> Self {
        Doubles { copies: false }
    }

    /// What a block should read in place of `input`, of which it wants `length` bytes.
    #[inline(always)]
    pub fn prepare<'a>(&self, input: &'a [u8], length: usize, room: &'a mut Room) -> &'a [u8] {
        // SAFETY: the promise made to `new`.
        if ENCODES && self.copies { unsafe { lengthen(input, length, room) } } else { input }
    }

    /// For a block of this length.
    #[inline(always)]
    pub fn mender(&self, length: usize) -> Mender {
        Mender { is_lengthened: self.copies, allowed: allowance(length), has_fillers: false }
    }

    /// Finishes the output of a block that began at `mark`. Returns how much input `taken` stands for.
    #[inline(always)]
    pub fn settle(&self, mender: &Mender, taken: &[u8], mark: usize, out: &mut Stage) -> usize {
        // SAFETY: the promise made to `new`.
        unsafe {
            if !ENCODES && mender.has_fillers {
                remove_fillers(mark, out);
            }
            if ENCODES && self.copies { original_length(taken) } else { taken.len() }
        }
    }

    /// Whether a kernel that has stopped before `input` should go on, with copies.
    #[inline(always)]
    pub fn resumes(&mut self, map: &Map, input: &[u8]) -> bool {
        let (true, false, &[lead @ 0xC2..0xE0, trail @ 0x80..0xC0, ..]) = (ENCODES, self.copies, input) else {
            return false;
        };
        self.copies = map.cell(lead >> 2 & 7, lead << 6 | trail & 0x3F) > 0xFF;
        self.copies
    }
}

/// Removes each [`FILLER`] that was staged since `mark`.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1")]
fn remove_fillers(mark: usize, out: &mut Stage) {
    let (end, mut read, mut kept) = (out.len(), mark, mark);
    // The last chunk must be whole.
    out.push([0; 32]);
    let bytes = out.bytes();
    while read < end {
        let mut chunk = vector(*bytes[read..].first_chunk().expect("padded"));
        let (mut fillers, mut removed) = (within(chunk, FILLER, FILLER), 0);
        while fillers != 0 {
            chunk = close_gap(chunk, fillers.trailing_zeros() - removed);
            (fillers, removed) = (fillers & (fillers - 1), removed + 1);
        }
        // SAFETY: both types are 32 plain bytes.
        bytes[kept..][..32].copy_from_slice(&unsafe { transmute::<__m256i, [u8; 32]>(chunk) });
        (read, kept) = (read + 32, kept + 32 - removed as usize);
    }
    out.truncate(end - (read - kept));
}

/// Moves the bytes after this position back by one.
#[inline]
#[target_feature(enable = "avx2")]
fn close_gap(bytes: __m256i, gap: u32) -> __m256i {
    let later = _mm256_alignr_epi8::<1>(_mm256_permute2x128_si256::<0x81>(bytes, bytes), bytes);
    let is_before = _mm256_cmpgt_epi8(_mm256_set1_epi8(gap as i8), vector(core::array::from_fn(|at| at as u8)));
    _mm256_blendv_epi8(later, bytes, is_before)
}

#[inline(always)]
fn vector(bytes: [u8; 32]) -> __m256i {
    // SAFETY: both types are 32 plain bytes.
    unsafe { transmute::<[u8; 32], __m256i>(bytes) }
}

/// A bit for each byte from `first` to `last`.
#[inline]
#[target_feature(enable = "avx2")]
fn within(bytes: __m256i, first: u8, last: u8) -> u32 {
    let offsets = _mm256_sub_epi8(bytes, _mm256_set1_epi8(first as i8));
    let excess = _mm256_subs_epu8(offsets, _mm256_set1_epi8((last - first) as i8));
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(excess, _mm256_setzero_si256())) as u32
}

/// Copies about `length` bytes from the start of `input`, with each double in its overlong form. It gives
/// nothing if they are too many.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1")]
fn lengthen<'a>(mut input: &[u8], length: usize, copy: &'a mut Room) -> &'a [u8] {
    let (start, length, mut copied) = (copy.as_mut_ptr().cast::<u8>(), length.min(COPY), 0);
    let mut allowed = allowance(length);
    // SAFETY: each round starts before `COPY` and writes at most 34 bytes. Those before `copied` are written.
    unsafe {
        while copied < length
            && let Some(&chunk) = input.first_chunk()
        {
            start.add(copied).cast::<[u8; 32]>().write(chunk);
            let leads = within(vector(chunk), 0xC2, OVERLONG);
            if leads == 0 {
                (input, copied) = (&input[32..], copied + 32);
                continue;
            }
            copied += leads.trailing_zeros() as usize;
            let [lead @ ..OVERLONG, trail @ 0x80..0xC0, ref rest @ ..] = input[leads.trailing_zeros() as usize..]
            else {
                break;
            };
            start.add(copied).cast::<[u8; 3]>().write([OVERLONG, lead & 0xBF, trail]);
            let Some(fewer) = allowed.checked_sub(1) else { return &[] };
            (input, copied, allowed) = (rest, copied + 3, fewer);
        }
        core::slice::from_raw_parts(start, copied)
    }
}

/// How much input the start of a copy stands for.
#[inline(never)]
#[target_feature(enable = "avx2,popcnt")]
fn original_length(copy: &[u8]) -> usize {
    let (chunks, rest) = copy.as_chunks();
    let in_chunks: u32 = chunks.iter().map(|&chunk| within(vector(chunk), OVERLONG, OVERLONG).count_ones()).sum();
    copy.len() - in_chunks as usize - rest.iter().filter(|&&byte| byte == OVERLONG).count()
}

/// Converts the characters of a row that its look-up refused, one at a time.
pub struct Mender {
    /// Whether the row is from a copy.
    is_lengthened: bool,
    allowed: usize,
    has_fillers: bool,
}

impl Mender {
    pub const NONE: Mender = Mender { is_lengthened: false, allowed: 0, has_fillers: false };

    /// The three bytes for a code.
    #[inline(always)]
    pub fn decode(&mut self, map: &Map, [lead, trail]: [u8; 2]) -> Option<[u8; 3]> {
        self.allowed = self.allowed.checked_sub(1)?;
        let scalar @ 0x80.. = map.get(lead, trail) else { return None };
        let (middle, last) = (0x80 | (scalar >> 6) as u8 & 0x3F, 0x80 | scalar as u8 & 0x3F);
        self.has_fillers |= scalar < 0x800;
        Some(if scalar < 0x800 { [0xC0 | middle, last, FILLER] } else { [0xE0 | (scalar >> 12) as u8, middle, last] })
    }

    /// The code for three bytes.
    #[inline(always)]
    pub fn encode(&mut self, map: &Map, bytes: [u8; 3]) -> Option<[u8; 2]> {
        self.allowed = self.allowed.checked_sub(1)?;
        let [lead @ 0xE0..0xF0, middle @ 0x80..0xC0, last @ 0x80..0xC0] = bytes else { return None };
        let high = lead << 4 | middle >> 2 & 0xF;
        let code = map.cell(high, middle << 6 | last & 0x3F);
        (code > 0xFF && (high >= 8 || self.is_lengthened)).then_some(code.to_le_bytes())
    }
}
