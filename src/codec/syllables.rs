//! Reads EUC-KR with KS X 1001's way to spell a syllable that the set lacks: the filler, and then an initial, a vowel
//! and a final from row 4. A second filler stands for no final. So `A4D4 A4A8 A4C7 A4B1` is 똠.

use super::multibyte::Multibyte;
use super::{Decode, Decoded, Special};
use crate::charset::{HANGUL_FILLER, Table};
use crate::simd::Level;
use crate::stage::Stage;

const FILLER: u32 = 0x3164;

/// The trail bytes of the initials, the vowels and the finals, each in Unicode's order.
const LETTERS: [&[u8]; 3] = [
    b"\xA1\xA2\xA4\xA7\xA8\xA9\xB1\xB2\xB3\xB5\xB6\xB7\xB8\xB9\xBA\xBB\xBC\xBD\xBE",
    b"\xBF\xC0\xC1\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\xCA\xCB\xCC\xCD\xCE\xCF\xD0\xD1\xD2\xD3",
    b"\xD4\xA1\xA2\xA3\xA4\xA5\xA6\xA7\xA9\xAA\xAB\xAC\xAD\xAE\xAF\xB0\xB1\xB2\xB4\xB5\xB6\xB7\xB8\xBA\xBB\xBC\xBD\xBE",
];

#[derive(Clone, Copy)]
pub struct Syllables {
    inner: Multibyte,
    /// Whether a filler was read, and too little after it to tell what it is.
    holds_filler: bool,
}

impl Syllables {
    pub fn new(table: &'static Table) -> Syllables {
        Syllables { inner: Multibyte(table), holds_filler: false }
    }

    pub fn held(&self) -> Option<u32> {
        self.holds_filler.then_some(FILLER)
    }
}

/// Reads the letters after a filler. If they are no syllable, the filler is a character, and takes none of them.
#[inline(never)]
fn after_filler(input: &[u8]) -> Option<(u32, usize)> {
    let (mut codes, mut index) = (input.chunks(2), 0);
    for letters in LETTERS {
        let position = match *codes.next()? {
            [0xA4] => return None,
            [0xA4, trail] => letters.iter().position(|&letter| letter == trail),
            _ => None,
        };
        let Some(position) = position else { return Some((FILLER, 0)) };
        index = index * letters.len() + position;
    }
    Some((0xAC00 + index as u32, 6))
}

impl Decode for Syllables {
    #[inline(always)]
    fn decode(&mut self, input: &[u8]) -> Decoded {
        let filler = match input.starts_with(&HANGUL_FILLER) {
            _ if self.holds_filler => 0,
            true => HANGUL_FILLER.len(),
            false => return self.inner.decode(input),
        };
        let read = after_filler(&input[filler..]);
        self.holds_filler = read.is_none();
        match read {
            Some((scalar, length)) => Decoded::Text(scalar, filler + length),
            None if filler == 0 => Decoded::Incomplete,
            None => Decoded::Shift(filler),
        }
    }

    #[inline(always)]
    fn plain(&self) -> Option<Special> {
        self.inner.plain().filter(|_| !self.holds_filler)
    }

    /// The table lacks the filler, so the kernel stops there.
    fn by_kernel(&mut self, level: Level, input: &[u8], out: &mut Stage) -> usize {
        if self.holds_filler { 0 } else { self.inner.by_kernel(level, input, out) }
    }
}
