//! What a target can write next, for the tools that must decide before they write.

use super::{Spelling, Target};
use crate::stage::{Buffer, Stage};

impl Target {
    /// Moves past a scalar as if it had been written, where that decides what may come next. Returns whether it did.
    pub fn pass(&mut self, scalar: u32) -> bool {
        self.encoder.has_sequences() && self.encoder.encode(scalar, &mut Stage::new(&mut Buffer::<256>::new(), 0))
    }

    /// Whether it has this scalar, by itself or as the end of a sequence that is under way, such as `か゚`.
    fn takes(&self, scalar: u32) -> bool {
        self.encoder.holds(scalar) || { *self }.pass(scalar)
    }

    /// Whether it takes this scalar and its RFC allows that. ISO-2022-JP-2 also writes half-width kana, as both peers do.
    pub fn conforms_with(&self, scalar: u32) -> bool {
        let has_rfc = || self.charset.scheme().profile().is_some_and(|profile| profile.rfc.is_some());
        self.takes(scalar) && !(matches!(scalar, 0xFF61..=0xFF9F) && has_rfc())
    }

    /// [`Target::spell`], for a scalar that follows what the encoder has been given.
    pub fn spell_next(&self, scalar: u32, is_first: bool) -> Option<Spelling> {
        if self.takes(scalar) { Some(Spelling::of(scalar)) } else { self.spell(scalar, is_first) }
    }
}
