//! The encoder's loop for text that no kernel takes.

use super::{Encoder, Order};
use crate::charset::{Code, Common, Commons};
use crate::codec::Encode;
use crate::codec::bare::push_cell;
use crate::codec::iso2022::{Designation, Shortcuts};
use crate::codec::stride::{self, Looping, Skips, Unicode};
use crate::simd::{Stage, Stops};

impl Encoder {
    /// See [`Encode::strides`].
    #[inline(never)]
    pub fn strides_from(&mut self, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
        let Some(mut resolved) = self.for_loop() else { return 0 };
        let read = stride::encode(&mut resolved, from, skips, input, out);
        *self = resolved.encoder;
        read
    }
}

impl Looping for Encoder {
    type InLoop = Resolved;

    #[inline(always)]
    fn for_loop(self) -> Option<Resolved> {
        (!self.owes_announcement()).then(|| Resolved::new(self))
    }

    #[inline(always)]
    fn after_loop(resolved: Resolved) -> Encoder {
        resolved.encoder
    }
}

/// An encoder that owes no announcement, with its look-ups resolved for a loop.
#[derive(Clone, Copy)]
pub struct Resolved {
    encoder: Encoder,
    preference: &'static [Designation],
    /// Only the usual order has them.
    shortcuts: Option<&'static Shortcuts>,
    sets: &'static Commons,
}

impl Resolved {
    #[inline(always)]
    fn new(encoder: Encoder) -> Resolved {
        let shortcuts = (encoder.order == Order::Usual).then_some(&encoder.profile.shortcuts);
        Resolved { encoder, preference: encoder.preference(), shortcuts, sets: Common::all(encoder.view()) }
    }

    /// See [`Encoder::choose`].
    #[inline(always)]
    fn choose(&self, text: u32) -> Option<(&'static Designation, Code)> {
        let mut rest = self.preference;
        if let Ok(scalar) = u16::try_from(text) {
            if let Some(shortcuts) = self.shortcuts {
                if let found @ Some(_) = shortcuts.ideograph(scalar) {
                    return found;
                }
                rest = rest.get(shortcuts.lacking(scalar)..)?;
            }
            while let [first, others @ ..] = rest {
                let set = &self.sets[first.set as usize];
                match set.cell(scalar) {
                    0 if set.may_have_rare(text) => break,
                    0 => rest = others,
                    cell => return Some((first, Code(cell.into()))),
                }
            }
        }
        choose_rare(rest, self.sets, text)
    }
}

/// The rest of [`Resolved::choose`].
#[cold]
#[inline(never)]
fn choose_rare(preference: &'static [Designation], sets: &Commons, text: u32) -> Option<(&'static Designation, Code)> {
    let mut rest = preference;
    while let [first, others @ ..] = rest {
        let set = &sets[first.set as usize];
        rest = others;
        if let Ok(scalar) = u16::try_from(text)
            && let cell @ 1.. = set.cell(scalar)
        {
            return Some((first, Code(cell.into())));
        }
        if !set.may_have_rare(text) {
            continue;
        }
        // The sets that are parts of one table need one look-up between them.
        let (mut designation, code) = (first, set.table().encode_rare(text));
        loop {
            if let Some(cell) = code.and_then(|code| designation.set.cell(code)) {
                return Some((designation, cell));
            }
            let [next, others @ ..] = rest else { return None };
            if !set.shares_rare(&sets[next.set as usize]) {
                break;
            }
            (designation, rest) = (next, others);
        }
    }
    None
}

impl Encode for Resolved {
    const SETS_ASCII_APART: bool = true;

    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        self.encoder.write_ascii(byte, out)
    }

    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        let Some((designation, cell)) = self.choose(text) else {
            let is_read = self.encoder.read_tag(text);
            if is_read {
                *self = Resolved::new(self.encoder);
            }
            return is_read;
        };
        self.encoder.invoke(designation, out);
        push_cell(cell, out);
        true
    }

    #[inline(always)]
    fn plain(&self) -> Option<Stops> {
        self.encoder.is_in_ascii().then_some(Stops::Controls)
    }
}
