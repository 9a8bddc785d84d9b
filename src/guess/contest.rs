//! Weighs readings against one another. Each pays what its text costs and its charset's prior, less any bonus.

use super::charsets::{self, Region, are_kin};
use super::meter::{Cost, bits};
use super::reading::Text;
use super::sample::Sampler;
use crate::Charset;
use arrayvec::ArrayVec;

/// The first piece of a sample is short, as it rules most readings out.
const FIRST_PIECE: usize = 48;
const PIECE: usize = 256;
const MOST_PIECES: usize = 32;
/// A reading that falls this far behind the best is given up.
const HOPELESS: Cost = bits(80);
/// A winner is sure if each reading that gives other characters costs this much more.
const SURE_LEAD: Cost = bits(24);

/// What a charset is let off because something speaks for it.
#[derive(Clone, Copy)]
pub struct Bonus {
    pub once: Cost,
    /// For each 8-bit byte, so that a slight misfit of the models cannot add up over a long text.
    pub each_byte: Cost,
}

impl Bonus {
    pub const NONE: Bonus = Bonus::of(0);

    pub const fn of(count: i64) -> Bonus {
        Bonus { once: bits(count), each_byte: 0 }
    }
}

#[derive(Clone, Copy)]
struct Entry {
    charset: Charset,
    region: Option<Region>,
    cost: Cost,
    bonus_each_byte: Cost,
    digest: u32,
    /// How many more of the pieces were garbage than were not.
    garbage: i32,
    /// Whether it has a bonus of its own.
    is_favoured: bool,
}

/// The readings that are still in the running, the cheapest first once any text is weighed.
pub struct Contest {
    entries: ArrayVec<Entry, 40>,
    pieces: usize,
}

#[derive(Clone, Copy)]
pub struct Winner {
    pub charset: Charset,
    pub cost: Cost,
    pub is_garbage: bool,
    /// Whether it is no garbage, and no other reading comes close.
    pub is_clear: bool,
}

impl Contest {
    pub fn empty() -> Contest {
        Contest { entries: ArrayVec::new(), pieces: 0 }
    }

    /// Among the legacy charsets, and UTF-8 with some damage.
    pub fn open() -> Contest {
        let mut contest = Contest::empty();
        charsets::candidates().for_each(|(charset, region, prior)| contest.enter(charset, Some(region), prior));
        contest.enter(Charset::UTF_8, None, 0);
        contest
    }

    pub fn enter(&mut self, charset: Charset, region: Option<Region>, cost: Cost) {
        let entry = Entry { charset, region, cost, bonus_each_byte: 0, digest: 0, garbage: 0, is_favoured: false };
        self.entries.push(entry);
    }

    /// Enters a charset with a bonus and no prior, in place of its kin, unless one of those has a larger bonus.
    pub fn favour(&mut self, charset: Charset, bonus: Bonus) {
        let region = charsets::region(charset);
        let is_kin = |entry: &Entry| entry.region == region && are_kin(entry.charset, charset);
        if self.entries.iter().any(|entry| entry.is_favoured && is_kin(entry) && entry.cost <= -bonus.once) {
            return;
        }
        self.entries.retain(|entry| !is_kin(entry));
        let (cost, bonus_each_byte) = (-bonus.once, bonus.each_byte);
        self.entries
            .insert(0, Entry { charset, region, cost, bonus_each_byte, digest: 0, garbage: 0, is_favoured: true });
    }

    /// Lets off a region's charsets, but for those with a bonus of their own.
    pub fn favour_region(&mut self, region: Region, bonus: Cost) {
        let entries = self.entries.iter_mut().filter(|entry| entry.region == Some(region) && !entry.is_favoured);
        entries.for_each(|entry| entry.cost -= bonus);
    }

    /// Adds what all of these bytes cost to each reading.
    pub fn weigh(&mut self, piece: Text) {
        let eight_bit = piece.bytes.iter().filter(|byte| !byte.is_ascii()).count() as i64;
        let mut limit = Cost::MAX / 2;
        for entry in &mut self.entries {
            entry.cost -= entry.bonus_each_byte * eight_bit;
            let reading = piece.read(entry.charset, entry.region, limit - entry.cost);
            entry.cost += reading.meter.cost();
            entry.digest = entry.digest.rotate_left(7) ^ reading.digest;
            entry.garbage += if reading.meter.is_garbage() { 1 } else { -1 };
            limit = limit.min(entry.cost + HOPELESS);
        }
        self.entries.retain(|entry| entry.cost <= limit);
        // The first of the cheapest moves to the front, and the others keep their order.
        let best = (0..self.entries.len()).min_by_key(|&at| self.entries[at].cost);
        best.into_iter().for_each(|best| self.entries[..=best].rotate_right(1));
        self.pieces += 1;
    }

    pub fn is_over(&self) -> bool {
        self.pieces >= MOST_PIECES || self.entries.len() == 1 && self.pieces > 0
    }

    /// Weighs a sample of a text, for as long as there is any doubt.
    pub fn weigh_sample(&mut self, text: Text) {
        let mut sampler = Sampler::new(text);
        while !self.is_over()
            && let Some(piece) = sampler.piece(if self.pieces == 0 { FIRST_PIECE } else { PIECE })
        {
            self.weigh(piece.text());
        }
    }

    /// The contest must have an entry.
    pub fn winner(&self) -> Winner {
        let Entry { charset, cost, digest, garbage, .. } = self.entries[0];
        let is_rivalled = self.entries.iter().any(|rival| rival.digest != digest && rival.cost < cost + SURE_LEAD);
        Winner { charset, cost, is_garbage: garbage > 0, is_clear: garbage <= 0 && !is_rivalled }
    }
}
