//! Writes ASCII and two-byte characters, in any frame.

use super::block::{Block, Marks, each_block};
use super::frame::{Invocation, Stops};
use super::row::{Map, Pairs, Row, Slot, Slots};
use super::runs::{Runs, Writable};
use super::short::Short;
use crate::charset::Dense;
use crate::kernel::Window;
use crate::kernel::utf8::Text;
use crate::simd::{Kernel, for_halves, high};
use crate::stage::Stage;
use fearless_simd::{mask16x32, prelude::*, u8x64, u16x32};

/// For a charset with no switches.
pub struct Encode<'a, R> {
    /// From scalars to codes.
    pub map: &'static Dense,
    pub stops: &'a Stops,
    /// Gives the code of a scalar that the map lacks.
    pub rare: R,
}

/// For ISO 2022.
pub struct EncodeFramed<'a, F, R> {
    /// From scalars to codes in EUC form.
    pub map: &'static Dense,
    /// The same for the frame's second set, if it has one and the first map lacks nothing of its own.
    pub second_map: Option<&'static Dense>,
    pub stops: &'a Stops,
    pub frame: F,
    pub invocation: &'a mut Invocation,
    /// Gives the row and the cell of a scalar of the BMP that the map lacks.
    pub rare: R,
}

/// Marks a window, and gives its keys and where to stop.
#[inline(always)]
fn mark<S: Simd>(window: Window<S>, stops: &Stops) -> (Marks<()>, u8x64<S>, u64) {
    let (text, bytes, narrow) = (Text::scan(window), window.bytes, !high(window.bytes));
    // Without the lead of a character of three bytes, each key has two.
    let wide = !(narrow | (bytes & 0xF0).simd_eq(0xE0).to_bitmask());
    (Marks { narrow, wide, ends: text.ends, more: () }, text.keys(), text.stops | stops.among(bytes).to_bitmask())
}

/// A group of codes, and a bit for each that does not have two bytes.
#[inline(always)]
fn pairs<S: Simd>(codes: u16x32<S>) -> ([u8; 64], u64) {
    (codes.bitcast::<u8x64<S>>().to_array(), (codes >> 8).simd_eq(0).to_bitmask())
}

/// The rows and cells of a group of codes in EUC form, and a bit for each that has none.
#[inline(always)]
fn cells<S: Simd>(codes: u16x32<S>) -> ([u8; 64], u64) {
    // EUC's single shifts are high bytes too, but come before any row.
    let offsets = codes.bitcast::<u8x64<S>>() - 0xA0;
    ((offsets + 0x20).to_array(), !offsets.saturating_sub(0x5F).bitcast::<u16x32<S>>().simd_eq(0).to_bitmask())
}

/// The first two passes. `check` is [`pairs`] or [`cells`], and `row` gets what that gives. Returns the block's reach too.
#[inline(always)]
fn look_up<'a, S: Simd>(
    (simd, map, stops): (S, Map, &Stops),
    input: &[u8],
    (block, keys, row): (&mut Block<()>, &'a mut Stage, &mut Stage),
    check: impl Fn(u16x32<S>) -> ([u8; 64], u64),
) -> (Row<'a>, usize) {
    let reach = block.scan(
        simd,
        input,
        keys,
        #[inline(always)]
        |window| mark(window, stops),
    );
    let found = Row::look_up(
        simd,
        map,
        (keys, block.keys()),
        #[inline(always)]
        |codes| {
            let (codes, misses) = check(codes);
            row.push(codes);
            misses
        },
    );
    (found, reach)
}

impl<R: Fn(u32) -> Option<Slot>> Kernel for Encode<'_, R> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let Encode { map, stops, rare } = self;
        let map = Map::of(map, 0);
        let short = Short::scan(
            simd,
            input,
            map,
            #[inline(always)]
            |window| mark(window, stops),
        );
        if let Some(Short { bytes, marks, cells, wanted }) = short
            && let (codes, misses) = pairs(cells)
            && misses & wanted == 0
            && out.room_left() >= input.len()
        {
            marks.merge::<S, 2>(bytes, [codes; 2].as_flattened().first_chunk().expect("twice 64"), out);
            return input.len();
        }
        each_block(
            &mut (),
            2,
            input,
            out,
            #[inline(always)]
            |(), input, length, out| {
                let (mut block, mut keys, mut codes) = (Block::new(), Pairs::new(), Pairs::new());
                let (keys, codes) = (&mut Stage::new(&mut keys, 0), &mut Stage::new(&mut codes, 0));
                let (row, reach) = look_up(
                    (simd, map, stops),
                    &input[..length],
                    (&mut block, keys, codes),
                    #[inline(always)]
                    |codes| pairs(codes),
                );
                if !row.has_misses() {
                    block.merge::<S, 2>(simd, input, codes, out);
                    return (block.length, reach);
                }
                // Any other code can have from one to four bytes.
                let mut slots = Slots::new();
                let slots = &mut Stage::new(&mut slots, 0);
                for group in codes.bytes().as_chunks().0 {
                    for_halves!((_, half) in u8x64::load_array_ref(simd, group).bitcast::<u16x32<S>>().widen() => {
                        slots.push(half.bitcast::<u8x64<S>>().to_array());
                    });
                }
                row.look_up_misses(&mut block, slots.bytes(), |keys| {
                    let (scalar, has_next) = Text::<S>::scalar(keys)?;
                    Some((rare(scalar)?, has_next))
                });
                block.merge::<S, 4>(simd, input, slots, out);
                (block.length, reach)
            },
        )
    }
}

impl<F: Writable, R: Fn(u32) -> Option<[u8; 2]>> Kernel for EncodeFramed<'_, F, R> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, input: &[u8], out: &mut Stage) -> usize {
        let EncodeFramed { map, second_map, stops, frame, invocation, rare } = self;
        let map = Map::of(map, 0);
        let short = Short::scan(
            simd,
            input,
            map,
            #[inline(always)]
            |window| mark(window, stops),
        );
        if let Some(Short { marks, cells: codes, wanted, .. }) = short
            && let (cells, misses) = cells(codes)
            && misses & wanted == 0
            && out.room_left() >= F::GROWTH * input.len() + 4
        {
            let runs = Runs { simd, frame, input, cells: &cells, has_second: invocation.is_second };
            runs.write_window(&marks, invocation, out);
            return input.len();
        }
        each_block(
            invocation,
            F::GROWTH,
            input,
            out,
            #[inline(always)]
            |invocation, input, length, out| {
                let (mut block, mut keys, mut codes) = (Block::new(), Pairs::new(), Pairs::new());
                let (keys, codes) = (&mut Stage::new(&mut keys, 0), &mut Stage::new(&mut codes, 0));
                let (mut row, reach) = look_up(
                    (simd, map, stops),
                    &input[..length],
                    (&mut block, keys, codes),
                    #[inline(always)]
                    |codes| cells(codes),
                );
                let mut has_second = invocation.is_second;
                if let Some(second_map) = second_map.filter(|_| row.has_misses()) {
                    let mut groups = codes.bytes().as_chunks_mut().0.iter_mut();
                    row.look_up_again(
                        simd,
                        Map::of(second_map, 0),
                        #[inline(always)]
                        |codes, missed| {
                            let (group, (seconds, misses)) = (groups.next().expect("one for each"), cells(codes));
                            let [firsts, seconds] = [*group, seconds].map(
                                #[inline(always)]
                                |cells| u8x64::load_array(simd, cells).bitcast::<u16x32<S>>(),
                            );
                            *group = mask16x32::from_bitmask(simd, missed)
                                .select(seconds | 0x8080, firsts)
                                .bitcast::<u8x64<S>>()
                                .to_array();
                            has_second |= missed & !misses != 0;
                            missed & misses
                        },
                    );
                }
                if row.has_misses() {
                    row.look_up_misses(&mut block, codes.bytes(), |keys| {
                        let cell = rare(u16::from_be_bytes(keys[0]).into())?;
                        has_second |= !cell[0].is_ascii();
                        Some((cell, false))
                    });
                }
                codes.push([0; 64]);
                Runs { simd, frame, input, cells: codes.bytes(), has_second }.write_block(&block, invocation, out);
                (block.length, reach)
            },
        )
    }
}
