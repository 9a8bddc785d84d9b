//! The encoder's loops.

use super::{Multibyte, stops};
use crate::charset::{Kind, Rows, Table};
use crate::codec::Encode;
use crate::codec::dispatch::encode_apart;
use crate::codec::stride::{self, Looping, Skips, Unicode};
use crate::simd::{Stage, Stops, each_chunk};

/// See [`Encode::strides`].
#[inline(always)]
pub fn strides(table: &'static Table, from: impl Unicode, skips: &mut Skips, input: &[u8], out: &mut Stage) -> usize {
    if table.has_ranges() {
        run::<true>(table, from, skips, input, out)
    } else {
        run::<false>(table, from, skips, input, out)
    }
}

#[inline(never)]
fn run<const HAS_RANGES: bool>(
    table: &'static Table,
    from: impl Unicode,
    skips: &mut Skips,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    stride::encode(&mut Resolved::<HAS_RANGES>(table, table.scalars.rows()), from, skips, input, out)
}

/// An encoder with its map resolved.
#[derive(Clone, Copy)]
pub struct Resolved<const HAS_RANGES: bool>(&'static Table, Rows);

impl<const HAS_RANGES: bool> Encode for Resolved<HAS_RANGES> {
    #[inline(always)]
    fn encode(&mut self, text: u32, out: &mut Stage) -> bool {
        let Resolved(table, rows) = *self;
        if let Ok(scalar) = u16::try_from(text)
            && let code @ 1.. = rows.cell(scalar)
        {
            out.push_first(code.to_le_bytes(), 1 + usize::from(code > 0xFF));
            return true;
        }
        if HAS_RANGES && let Some(code) = table.encode_in_range(text) {
            out.push(code.bytes());
            return true;
        }
        let rare = if HAS_RANGES { table.encode_rare(text) } else { table.encode_listed(text) };
        rare.map(|code| out.push_first(code.bytes(), code.len())).is_some()
    }

    #[inline(always)]
    fn encode_ascii(&mut self, byte: u8, out: &mut Stage) -> bool {
        match byte & 0x7F {
            _ if self.0.is_ascii_below => out.push([byte]),
            byte if let code @ 1..0x100 = self.1.cell(byte.into()) => out.push([code as u8]),
            _ => return out.locally(|out| encode_apart(&mut Multibyte(self.0), byte.into(), out)),
        }
        true
    }

    #[inline(always)]
    fn plain(&self) -> Option<Stops> {
        stops(self.0)
    }
}

/// `build.rs` checks that no table has both sequences and ranges.
impl Looping for Multibyte {
    type InLoop = Resolved<false>;

    #[inline(always)]
    fn for_loop(self) -> Option<Self::InLoop> {
        Some(Resolved(self.0, self.0.scalars.rows()))
    }

    #[inline(always)]
    fn after_loop(encoder: Self::InLoop) -> Multibyte {
        Multibyte(encoder.0)
    }
}

/// See [`Encode::chunks`]. It takes common characters, with no branch on their lengths.
#[inline(never)]
pub fn chunks(table: &Table, input: &[u8], out: &mut Stage) -> usize {
    let (rows, is_single) = (table.scalars.rows(), table.kind == Kind::SingleByte);
    each_chunk(
        input,
        32,
        out,
        #[inline(always)]
        |chunk, out| {
            chunk.as_chunks().0.iter().all(|&scalar| {
                let code = u16::try_from(u32::from_le_bytes(scalar)).map_or(0, |scalar| rows.cell(scalar));
                out.push_first(code.to_le_bytes(), if is_single { 1 } else { 1 + usize::from(code > 0xFF) });
                code != 0
            })
        },
    )
}
