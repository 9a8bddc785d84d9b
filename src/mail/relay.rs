//! Passes ISO 2022 text on with its own escape sequences, adding only what a line break needs.

use super::scanner::Token;
use super::wrap::Layout;
use crate::Converter;
use crate::charset::{Set, sequence};
use crate::codec::iso2022::{Designation, Profile, Slot, profile};
use crate::codec::{Decoded, Decoder, ESC, SI, SO};
use crate::convert::{Spelling, Target};
use crate::stage::Stage;
use arrayvec::ArrayVec;

#[derive(Clone, Copy)]
enum Switch {
    Designation(Designation),
    ShiftOut,
    ShiftIn,
}

/// The target's encoder keeps the state of the output, and writes nothing of its own but line ends.
#[derive(Clone)]
pub struct Relay {
    profile: &'static Profile,
    /// The input's latest designation for each slot.
    original: [Option<Designation>; 4],
    /// Switches that wait for the next character, so that a break can come before them.
    waiting: ArrayVec<Switch, 8>,
}

impl Relay {
    pub fn new(profile: &'static Profile) -> Relay {
        Relay { profile, original: [Some(profile::ASCII), None, None, None], waiting: ArrayVec::new() }
    }

    /// Whether the token's bytes can go out as they are. If not, it is converted like any other text.
    pub fn passes(&self, converter: &Converter, token: &Token) -> bool {
        match (token.kind, token.bytes, token.after.iso2022_state()) {
            (Decoded::Shift(_), ..) => true,
            // glibc's dialect reads these as text, and C1 controls after a single shift.
            (Decoded::Text(..), [ESC | SO | SI] | [ESC, _, ..b' '], _) => false,
            (Decoded::Text(..), bytes, Some(state)) => self.designation(state.slot_of(bytes), converter).is_some(),
            _ => false,
        }
    }

    /// The input's designation for a slot, or the one that its decoder assumed.
    fn designation(&self, slot: Slot, converter: &Converter) -> Option<Designation> {
        let set = converter.source.decoder.iso2022_state()?.get(slot)?;
        self.original[slot as usize]
            .or_else(|| self.profile.sets.iter().copied().find(|known| known.set == set && known.slot == slot))
    }

    pub fn pass(&mut self, converter: &mut Converter, token: &Token, layout: &mut Layout, out: &mut Stage) {
        let (Decoder::Iso2022(decoder), Decoded::Text(text, _)) = (&token.after, token.kind) else {
            return self.note_switch(converter, token, out);
        };
        let slot = decoder.state().slot_of(token.bytes);
        let cell = if slot.single_shift().is_some() { &token.bytes[2..] } else { token.bytes };
        let is_control = text <= 0x20 || text == 0x7F;
        // Roman may hold a space, but only ASCII may end a line that is to stand alone.
        let designation =
            self.designation(slot, converter).filter(|found| !is_control || found.set == Set::JisRoman && text == 0x20);
        let (scalar, target) = (sequence::scalars(text).next().unwrap_or(text), &mut converter.target);
        if layout.place(scalar, if is_control && text != 0x20 { 0 } else { cell.len() }, target, out) {
            self.waiting.clear();
        }
        self.release(target, out);
        match designation.zip(target.encoder.as_iso2022()) {
            Some((designation, encoder)) => {
                encoder.invoke(&designation, out);
                cell.iter().for_each(|&byte| out.push([byte]));
            }
            None => Spelling::of(text).write(&mut target.encoder, out),
        }
    }

    fn note_switch(&mut self, converter: &mut Converter, token: &Token, out: &mut Stage) {
        let switch = match (token.bytes, &token.after) {
            ([SO], _) => Switch::ShiftOut,
            (bytes, Decoder::Iso2022(decoder)) => {
                decoder.designation(bytes).map_or(Switch::ShiftIn, Switch::Designation)
            }
            _ => Switch::ShiftIn,
        };
        if self.waiting.is_full() {
            self.release(&mut converter.target, out);
        }
        if let Switch::Designation(designation) = switch {
            self.original[designation.slot as usize] = Some(designation);
        }
        self.waiting.push(switch);
        // A return to ASCII belongs to the line that it ends.
        if matches!(switch, Switch::ShiftIn | Switch::Designation(Designation { set: Set::Ascii, .. })) {
            self.release(&mut converter.target, out);
        }
    }

    /// Writes the switches that wait.
    pub fn release(&mut self, target: &mut Target, out: &mut Stage) {
        let Some(encoder) = target.encoder.as_iso2022() else { return };
        for switch in self.waiting.drain(..) {
            match switch {
                Switch::Designation(designation) => encoder.restate(&designation, out),
                Switch::ShiftOut => {
                    self.original[Slot::G1 as usize].into_iter().for_each(|found| encoder.invoke(&found, out))
                }
                Switch::ShiftIn if encoder.state().is_shifted_out() => encoder.invoke(&profile::ASCII, out),
                Switch::ShiftIn => {}
            }
        }
    }
}
