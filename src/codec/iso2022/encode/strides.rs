//! The encoder's loop for text that no kernel takes.

use super::{Encoder, Shortcuts};
use crate::charset::Code;
use crate::codec::iso2022::shortcuts::Writer;
use crate::codec::stride::{self, Coder, Looping, Skips, Unicode};
use crate::codec::{Encode, is_tag};
use crate::simd::{Stage, Stops};

impl Encoder {
    /// See [`Encode::strides`].
    #[inline(always)]
    pub fn strides_from(&mut self, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let mut read = 0;
        loop {
            read += self.strides_to_tag(from, skips, &input[read..], out);
            if skips.obstacle.is_some() {
                return read;
            }
            let tags @ 1.. = self.read_tags(from, &input[read..]) else { return read };
            read += tags;
        }
    }

    #[inline(never)]
    fn strides_to_tag(&mut self, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let Some(mut local) = self.for_loop() else { return 0 };
        let read = stride::encode(&mut local, from, skips, input, out);
        self.state = local.0.state;
        read
    }

    /// Takes the tag characters that `input` starts with, and returns their length. An encoder that does not read
    /// them drops them.
    #[inline(never)]
    fn read_tags(&mut self, from: impl Unicode, input: &[u8]) -> usize {
        let mut read = 0;
        while let Some((scalar, length)) = input[read..]
            .first_chunk()
            .filter(|window| from.read_ascii(window).is_none())
            .and_then(|window| from.read_other(window).ok())
            && is_tag(scalar)
        {
            self.read_tag(scalar);
            read += length;
        }
        read
    }
}

impl Looping for Encoder {
    type InLoop = Announced;

    #[inline(always)]
    fn for_loop(self) -> Option<Announced> {
        (!self.owes_announcement()).then_some(Announced(self, self.shortcuts()))
    }

    #[inline(always)]
    fn after_loop(encoder: Announced) -> Encoder {
        encoder.0
    }
}

/// An encoder that owes no announcement, and the shortcuts for its order of preference.
#[derive(Clone, Copy)]
pub struct Announced(Encoder, &'static Shortcuts);

impl Encode for Announced {
    const SETS_ASCII_APART: bool = true;
    const STOPS_AT_TAGS: bool = true;

    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        self.0.write_ascii(byte, out)
    }

    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        let Some(place) = self.find(text) else { return false };
        self.write(place, out);
        true
    }

    #[inline(always)]
    fn plain(&self) -> Option<Stops> {
        self.0.state.is_in_ascii().then_some(Stops::Controls)
    }
}

impl Coder for Announced {
    type Place = (&'static Writer, u16);

    #[inline(always)]
    fn find(&self, scalar: u32) -> Option<Self::Place> {
        self.1.choose(scalar)
    }

    #[inline(always)]
    fn place_of(&self, text: u32, code: Code) -> Self::Place {
        self.1.choose_for_pair(text, code)
    }

    #[inline(always)]
    fn write(&mut self, (writer, cell): Self::Place, out: &mut Stage) {
        writer.write(cell, &mut self.0.state, out);
    }
}
