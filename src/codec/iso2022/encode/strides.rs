//! The encoder's loop for text that no kernel takes.

use super::{Encoder, Order};
use crate::charset::{Code, Common, Commons, Set, View};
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
        let (scalar, mut at) = (u16::try_from(text).ok(), 0);
        if let Some(shortcuts) = self.shortcuts {
            at = match scalar {
                Some(scalar) if let found @ Some(_) = shortcuts.common(scalar) => return found,
                Some(scalar) => shortcuts.lacking(scalar),
                None => shortcuts.rare_sets.start.into(),
            };
        }
        loop {
            let designation = self.preference.get(at)?;
            let set = &self.sets[designation.set as usize];
            if let Some(cell @ 1..) = scalar.map(|scalar| set.cell(scalar)) {
                return Some((designation, Code(cell.into())));
            }
            at = match self.shortcuts {
                _ if !set.may_have_rare(text) => at + 1,
                Some(shortcuts) if at == shortcuts.rare_sets.start.into() && !shortcuts.rare_sets.is_empty() => {
                    if let found @ Some(_) = shortcuts.rare(text) {
                        return found;
                    }
                    shortcuts.rare_sets.end.into()
                }
                _ if let Some(cell) = rare_cell(designation.set, text, self.encoder.view()) => {
                    return Some((designation, cell));
                }
                _ => at + 1,
            };
        }
    }
}

#[inline(never)]
fn rare_cell(set: Set, text: u32, view: View) -> Option<Code> {
    set.cell(set.table(view).encode_listed(text)?)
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
