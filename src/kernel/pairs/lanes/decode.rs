//! Reads ASCII and two-byte characters, with shifts or with no switches.

use super::block::Block;
use super::{BLOCK, Misses, Slots};
use crate::kernel::pairs::map::{Map, look_up_misses};
use crate::kernel::pairs::marks::{Carry, Readable, mark_pairs};
use crate::kernel::pairs::{Decode, each_block};
use crate::kernel::utf8;
use crate::stage::Stage;
use fearless_simd::{prelude::*, u8x64, u16x32};

/// The slots of a group of scalars.
#[inline(always)]
fn spell<S: Simd>(scalars: u16x32<S>) -> [[u8; 64]; 2] {
    let [heads, tails] = utf8::spell(scalars);
    let (first, second) = heads.interleave(tails);
    [first.bitcast::<u8x64<S>>().to_array(), second.bitcast::<u8x64<S>>().to_array()]
}

#[inline(always)]
pub fn decode<S: Simd, F: Readable>(
    simd: S,
    kernel: &mut Decode<F, impl Fn(&[[u8; 2]]) -> Option<(char, bool)>>,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    let Decode { map, stops, frame, ref mut invocation, ref rare } = *kernel;
    let map = Map::of(map, F::HIGH_BITS);
    each_block(
        *invocation,
        BLOCK,
        input,
        out,
        #[inline(always)]
        |invocation, input, length, out| {
            let (mut block, mut slots, mut misses, mut is_irregular) =
                (Block::new(), Slots::new(), Misses::default(), false);
            let (slots, [keys, places]) = (&mut Stage::new(&mut slots, 0), &mut out.spare_halves());
            let carry = &mut Carry::of(*invocation);
            let reach = block.scan(
                simd,
                &input[..length],
                keys,
                #[inline(always)]
                |window| mark_pairs(frame, window, stops, carry),
            );
            // A block is irregular if a key has no cell, or one whose UTF-8 has two bytes.
            map.look_up(
                simd,
                [keys, places],
                #[inline(always)]
                |group, _, scalars| {
                    let ([first, second], is_missing) = (spell(scalars), (scalars >> 7).simd_eq(0));
                    slots.push_pieces([(first, 64), (second, 64)]);
                    if (scalars >> 11).simd_eq(0).any_true() {
                        (misses[group], is_irregular) = (is_missing.to_bitmask() as u32, true);
                    }
                    None
                },
            );
            let slot_of = |keys: &[_]| rare(keys).and_then(|(c, has_next)| Some((utf8::slot(c)?, has_next)));
            if is_irregular && let Some(key) = look_up_misses(keys.bytes(), &misses, slots.bytes_mut(), slot_of) {
                block.cut_at_key(key);
            }
            block.merge::<S, 4>(simd, input, slots, !is_irregular, out);
            if let Some((marks, _)) = block.windows.last() {
                *invocation = marks.more.after(block.length);
            }
            (block.length, reach)
        },
    )
}
