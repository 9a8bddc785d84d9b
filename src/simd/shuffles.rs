//! Shuffles of a vector's quarters, and the tables that give one for each mask.

use crate::stage::Scratch;
use fearless_simd::{prelude::*, u8x16, u8x64};

/// This index of a shuffle gives zero, in every instruction set.
pub const ZERO: u8 = 0x80;

/// A shuffle for each mask of eight bits.
#[repr(align(16))]
pub struct Shuffles([[u8; 16]; 256]);

/// What a shuffle does with the lanes of its mask.
enum Move {
    /// Brings them to the front. They have this many bytes.
    Pack(usize),
    /// Brings to the front the first byte of every 16-bit lane, and the second of these.
    PackDoubles,
    /// Brings to the front the third byte of every 32-bit lane, and these of the first two.
    PackQuads,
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
                    Move::PackQuads => byte % 4 == 2 || byte % 4 < 2 && mask >> (byte / 4 * 2 + byte % 4) & 1 != 0,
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

    /// The first eight indices of each, plus `offset`. One more entry lets the last be loaded as a whole vector.
    const fn halves(&self, offset: u8) -> [[u8; 8]; 257] {
        let (mut halves, mut at) = ([[ZERO; 8]; 257], 0);
        while at < 256 * 8 {
            (halves[at / 8][at % 8], at) = (self.0[at / 8][at % 8] + offset, at + 1);
        }
        halves
    }

    #[inline(always)]
    pub fn apply<S: Simd>(&self, mask: u8, bytes: u8x16<S>) -> u8x16<S> {
        bytes.swizzle_dyn(u8x16::load_array_ref(bytes.token(), &self.0[usize::from(mask)]))
    }

    /// Shuffles each quarter by its byte of `masks`, and appends `least` bytes of it and one more for each bit.
    #[inline(always)]
    pub fn append<S: Simd>(&self, bytes: u8x64<S>, least: usize, masks: u32, out: &mut Scratch) {
        let mut pieces = [([0; 16], 0); 4];
        for (at, quarter) in quarters(bytes).into_iter().enumerate() {
            let mask = (masks >> (8 * at)) as u8;
            pieces[at] = (self.apply(mask, quarter).to_array(), least + mask.count_ones() as usize);
        }
        out.push_pieces(pieces);
    }
}

/// For the first half of 16 bytes, and for the second.
pub static PACK_8: [[[u8; 8]; 257]; 2] = [Shuffles::of(Move::Pack(1)).halves(0), Shuffles::of(Move::Pack(1)).halves(8)];
pub static PACK_16: Shuffles = Shuffles::of(Move::Pack(2));
pub static PACK_32: Shuffles = Shuffles::of(Move::Pack(4));
pub static PACK_DOUBLES: Shuffles = Shuffles::of(Move::PackDoubles);
pub static PACK_QUADS: Shuffles = Shuffles::of(Move::PackQuads);
pub static SPREAD_8: [[u8; 8]; 257] = Shuffles::of(Move::Spread(1)).halves(0);
pub static SPREAD_16: Shuffles = Shuffles::of(Move::Spread(2));

/// For a shuffle of two whole vectors: where each byte of 32 triples is, among their heads and then their tails.
pub const TO_TRIPLES: [[u8; 64]; 2] = {
    let (mut places, mut at) = ([[0; 64]; 2], 0);
    while at < 96 {
        (places[at / 64][at % 64], at) = ((at / 3 * 2 + [0, 1, 64][at % 3]) as u8, at + 1);
    }
    places
};

/// The opposite, from the first 64 bytes of the triples and the last 64.
pub const FROM_TRIPLES: [[u8; 64]; 2] = {
    let (mut places, mut at) = ([[0; 64]; 2], 0);
    while at < 96 {
        let place = TO_TRIPLES[at / 64][at % 64] as usize;
        (places[place / 64][place % 64], at) = (if at < 64 { at } else { at + 32 } as u8, at + 1);
    }
    places
};

#[inline(always)]
pub fn quarters<S: Simd>(bytes: u8x64<S>) -> [u8x16<S>; 4] {
    let (first, second) = bytes.split();
    let ((a, b), (c, d)) = (first.split(), second.split());
    [a, b, c, d]
}

#[inline(always)]
pub fn join<S: Simd>([a, b, c, d]: [u8x16<S>; 4]) -> u8x64<S> {
    a.combine(b).combine(c.combine(d))
}

/// Shuffles each quarter alike.
#[inline(always)]
pub fn shuffle<S: Simd>(bytes: u8x64<S>, order: [u8; 16]) -> u8x64<S> {
    bytes.swizzle_dyn_within_blocks(u8x64::block_splat(u8x16::load_array(bytes.token(), order)))
}
