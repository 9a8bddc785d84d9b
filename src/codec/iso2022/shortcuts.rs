//! What spares an encoder's loop from trying each set in turn. It is worked out at compile time.

use super::profile::ASCII;
use super::state::{Need, State};
use super::{Designation, Slot};
use crate::charset::sequence::is_sequence;
use crate::charset::{Cells, Code, Rare, Set, View};
use crate::codec::{SI, SO};
use crate::simd::Stage;

const MOST_SETS: usize = 16;

/// All that it takes to write the characters of one set.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Writer {
    cells: Cells,
    need: Need,
    escape: [u8; 4],
    is_long: bool,
    shift: u8,
    /// It counts only if `has_single_shift` is set.
    single_shift: [u8; 2],
    has_single_shift: bool,
    is_wide: bool,
}

impl Writer {
    const fn of(designation: Designation, view: View) -> Writer {
        let Designation { escape, slot, set, is_long } = designation;
        Writer {
            cells: set.cells(view),
            need: Need::of(designation),
            escape,
            is_long,
            shift: if matches!(slot, Slot::G1) { SO } else { SI },
            single_shift: if let Some(shift) = slot.single_shift() { shift } else { [0; 2] },
            has_single_shift: slot.single_shift().is_some(),
            is_wide: set.width() == 2,
        }
    }

    #[inline(always)]
    pub fn write(&self, cell: u16, state: &mut State, out: &mut Stage) {
        if let Some((designates, shifts)) = state.meet(&self.need) {
            if designates {
                out.push_first(self.escape, 3 + usize::from(self.is_long));
            }
            if shifts {
                out.push([self.shift]);
            }
        }
        if self.has_single_shift {
            out.push(self.single_shift);
        }
        out.push_first(cell.to_le_bytes(), 1 + usize::from(self.is_wide));
    }
}

/// Where to look for some scalars. From bit 1 on it has four bits for each set whose common characters are to be
/// tried: one more than its place. The rare characters come next, and then others if [`HAS_MORE`] is set.
type Plan = u32;
const HAS_MORE: Plan = 1;

/// The first table that has rare characters, and the sets that are its planes.
struct RareSets {
    map: Rare,
    /// The place of the first, its plane, and how many there are.
    first: u8,
    plane: u8,
    count: u8,
}

/// For one order of preference.
pub struct Shortcuts {
    sets: [Designation; MOST_SETS],
    count: usize,
    view: View,
    first_wide: Designation,
    /// For each set, from 1 on.
    writers: [Writer; MOST_SETS],
    /// For each scalar of Latin-1 beyond ASCII that is common in its first set: its writer and its cell. Else 0.
    latin: [(u8, u16); 128],
    /// For each 256 scalars, and last for all beyond the BMP.
    plans: [Plan; 257],
    rare: RareSets,
}

impl Shortcuts {
    pub const NONE: Shortcuts = Shortcuts {
        sets: [ASCII; MOST_SETS],
        count: 0,
        view: View::PLAIN,
        first_wide: ASCII,
        writers: [Writer::of(ASCII, View::PLAIN); MOST_SETS],
        latin: [(0, 0); 128],
        plans: [0; 257],
        rare: RareSets { map: Set::Ascii.rare(View::PLAIN), first: 0, plane: 0, count: 0 },
    };

    pub const fn of(sets: &[Designation], view: View) -> Shortcuts {
        let (mut all, mut at) = (Shortcuts { count: sets.len(), view, ..Shortcuts::NONE }, sets.len());
        while at > 0 {
            at -= 1;
            let set = sets[at].set;
            (all.sets[at], all.writers[at + 1]) = (sets[at], Writer::of(sets[at], view));
            if set.width() == 2 {
                all.first_wide = sets[at];
            }
            if !set.rare(view).is_empty() {
                assert!(set.width() == 2, "only two-byte sets have rare characters");
                let is_joined = all.rare.first as usize == at + 1 && sets[at + 1].set.is_rare_part_of(set);
                let count = if is_joined { all.rare.count + 1 } else { 1 };
                all.rare = RareSets { map: set.rare(view), first: at as u8, plane: set.plane(), count };
            }
        }
        while at < all.plans.len() {
            (all.plans[at], at) = (all.plan(at), at + 1);
        }
        let mut scalar = 0x80;
        while scalar < 0x100 {
            if let Some((writer, cell)) = all.choose_common(all.plans[0], scalar) {
                all.latin[scalar as usize - 0x80] = (writer as u8, cell);
            }
            scalar += 1;
        }
        all
    }

    const fn plan(&self, row: usize) -> Plan {
        let (mut plan, mut tries, mut is_past_rare, mut at) = (0, 0, false, 0);
        while at < self.count {
            let (cells, rare) = (self.writers[at + 1].cells, self.sets[at].set.rare(self.view));
            let has_common = row < 256 && !cells.lacks_row(row as u8);
            let has_rare = if row < 256 { !rare.lacks_row(row as u8) } else { rare.goes_beyond_bmp() };
            // A scalar has one code in a table, so its sets may be tried in any order.
            let is_later = at >= (self.rare.first + self.rare.count) as usize;
            if is_later && (has_rare || has_common && is_past_rare) {
                return plan | HAS_MORE;
            }
            if has_common {
                assert!(tries < 7, "a plan has room for seven sets");
                (plan, tries) = (plan | (at as Plan + 1) << (1 + 4 * tries), tries + 1);
            }
            (is_past_rare, at) = (is_past_rare || has_rare, at + 1);
        }
        plan
    }

    /// The order of preference itself, and the view of the tables that goes with it.
    #[inline]
    pub fn order(&self) -> (&[Designation], View) {
        (&self.sets[..self.count], self.view)
    }

    /// The first two-byte set, which is the one that kernels follow.
    #[inline(always)]
    pub const fn first_wide(&self) -> &Designation {
        &self.first_wide
    }

    /// The first two sets, if both go to G1 and no rare character of one could come before a common one of the other.
    #[inline(always)]
    pub fn two_sets(&self) -> Option<&[Designation; 2]> {
        let are_shifted = |sets: &&[Designation; 2]| sets.iter().all(|designation| designation.slot == Slot::G1);
        self.sets.first_chunk().filter(are_shifted).filter(|_| self.rare.map.is_empty() || self.rare.first > 0)
    }

    /// The first set that has a scalar beyond ASCII, or a sequence, and its cell there.
    #[inline(always)]
    pub fn choose(&self, text: u32) -> Option<(&Writer, u16)> {
        if text < 0x100
            && let (writer @ 1.., cell) = self.latin[text as usize % 128]
        {
            return Some((&self.writers[usize::from(writer) % MOST_SETS], cell));
        }
        let plan = if text < 0x1_0000 { self.plans[text as usize >> 8] } else { self.plans[256] };
        if let Some((writer, cell)) = self.choose_common(plan, text as u16) {
            return Some((&self.writers[writer], cell));
        }
        if let Some((plane, cell)) = self.rare.map.get(text)
            && let at = plane.wrapping_sub(self.rare.plane)
            && at < self.rare.count
        {
            return Some((&self.writers[usize::from(1 + self.rare.first + at) % MOST_SETS], cell));
        }
        if plan & HAS_MORE == 0 { None } else { self.choose_after_rare(text) }
    }

    /// The same, for a text of the BMP or a sequence that is this pair in the first set with rare characters.
    #[inline(always)]
    pub fn choose_for_pair(&self, text: u32, pair: Code) -> (&Writer, u16) {
        let common = if is_sequence(text) {
            None
        } else {
            self.choose_common(self.plans[text as usize >> 8 & 0xFF], text as u16)
        };
        let (writer, cell) = common.unwrap_or((usize::from(1 + self.rare.first), pair.0 as u16 & 0x7F7F));
        (&self.writers[writer % MOST_SETS], cell)
    }

    #[inline(always)]
    const fn choose_common(&self, plan: Plan, scalar: u16) -> Option<(usize, u16)> {
        let mut tries = plan >> 1;
        while tries != 0 {
            let writer = tries as usize % MOST_SETS;
            if let Some(cell) = self.writers[writer].cells.get(scalar) {
                return Some((writer, cell));
            }
            tries >>= 4;
        }
        None
    }

    #[inline(never)]
    fn choose_after_rare(&self, text: u32) -> Option<(&Writer, u16)> {
        let later = self.sets.iter().zip(&self.writers[1..]).take(self.count);
        let mut later = later.skip((self.rare.first + self.rare.count).into());
        later.find_map(|(designation, writer)| Some((writer, designation.set.encode(text, self.view)?.0 as u16)))
    }
}
