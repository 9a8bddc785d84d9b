//! Looks up 64 bytes at once in a table of 128, with byte shuffles.

use super::Vector;

/// Each 16 entries, as what to subtract from the 16 before them.
pub struct HalfTable([[u8; 16]; 8]);

impl HalfTable {
    /// From the low bytes of 128 lanes.
    #[inline(always)]
    pub fn new(lanes: [Vector; 4]) -> HalfTable {
        let (mut steps, mut before) = ([[0; 16]; 8], [0u8; 16]);
        for (steps, lanes) in steps.as_chunks_mut::<2>().0.iter_mut().zip(lanes) {
            for (step, &entries) in steps.iter_mut().zip(lanes.mask(0xFF).narrow().as_chunks().0) {
                *step = core::array::from_fn(|at| before[at].wrapping_sub(entries[at]));
                before = entries;
            }
        }
        HalfTable(steps)
    }

    /// The entry for each key that is below 128. A shuffle gives 0 for a negative key, so a key
    /// takes each step up to its own.
    #[inline(always)]
    pub fn get(&self, mut keys: Vector) -> Vector {
        let mut entries = keys.splat(0);
        for &step in &self.0 {
            entries = entries.minus(keys.repeat(step).shuffle(keys));
            keys = keys.minus(keys.splat(0x1010));
        }
        entries
    }
}
