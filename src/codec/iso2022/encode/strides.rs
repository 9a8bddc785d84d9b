//! The encoder's loop for text that no kernel takes.

use super::{Encoder, Order};
use crate::codec::Encode;
use crate::codec::bare::push_cell;
use crate::codec::stride::{self, Looping, Skips, Unicode};
use crate::simd::{Stage, Stops};

impl Encoder {
    /// See [`Encode::strides`].
    #[inline(never)]
    pub fn strides_from(&mut self, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let Some(mut local) = self.for_loop() else { return 0 };
        let read = stride::encode(&mut local, from, skips, input, out);
        *self = local.0;
        read
    }
}

impl Looping for Encoder {
    type InLoop = Announced;

    #[inline(always)]
    fn for_loop(self) -> Option<Announced> {
        (!self.owes_announcement()).then_some(Announced(self))
    }

    #[inline(always)]
    fn after_loop(encoder: Announced) -> Encoder {
        encoder.0
    }
}

/// An encoder that owes no announcement.
#[derive(Clone, Copy)]
pub struct Announced(Encoder);

impl Encode for Announced {
    const SETS_ASCII_APART: bool = true;

    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        self.0.write_ascii(byte, out)
    }

    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        let Announced(encoder) = self;
        let choice = match encoder.order {
            Order::Usual => encoder.profile.shortcuts.choose(text),
            // A copy, so that the encoder stays in registers.
            _ => { *encoder }.choose(text),
        };
        let Some((designation, cell)) = choice else { return encoder.read_tag(text) };
        encoder.invoke(designation, out);
        push_cell(cell, out);
        true
    }

    #[inline(always)]
    fn plain(&self) -> Option<Stops> {
        self.0.is_in_ascii().then_some(Stops::Controls)
    }
}
