//! Reads ASCII and two-byte characters, with shifts or with no switches.

use super::block::Block;
use super::{BLOCK, Misses, Quads};
use crate::kernel::pairs::classify::{Carry, Readable, classify_pairs};
use crate::kernel::pairs::map::{GROUP, Map, look_up_misses};
use crate::kernel::pairs::{Decode, each_block};
use crate::kernel::utf8;
use crate::simd::load;
use crate::stage::{Scratch, Stage};
use fearless_simd::{prelude::*, u8x64, u16x32};

/// The quads of a group of scalars.
#[inline(always)]
fn to_quads<S: Simd>(scalars: u16x32<S>) -> [[u8; 64]; 2] {
    let [heads, tails] = utf8::encode(scalars);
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
    let Decode { map, second_map, stops, frame, ref mut invocation, ref rare } = *kernel;
    let (map, second_map) = (Map::of(map, F::HIGH_BITS), second_map.filter(|_| F::MAY_HAVE_SECOND_SET));
    each_block(
        *invocation,
        BLOCK,
        input,
        out,
        #[inline(always)]
        |invocation, input, length, out| {
            let (mut block, mut quads, mut misses, mut is_irregular) =
                (Block::new(), Quads::new(), Misses::default(), false);
            let (quads, [keys, places]) = (&mut Scratch::new(&mut quads), &mut out.lend_halves());
            let carry = &mut Carry::of(*invocation);
            let scanned = block.scan(
                simd,
                &input[..length],
                keys,
                #[inline(always)]
                |window| classify_pairs(frame, window, stops, carry),
            );
            // A block is irregular if a key has no scalar, or one whose UTF-8 has two bytes.
            map.look_up(
                simd,
                [keys, places],
                #[inline(always)]
                |group, keys, mut scalars| {
                    if let Some(second_map) = second_map
                        && scalars.simd_eq(0).any_true()
                    {
                        // Only the second set's keys have their high bits, so no key is in both maps.
                        scalars |= Map::of(second_map, 0).get(load(simd, keys), GROUP);
                    }
                    let ([first, second], is_missing) = (to_quads(scalars), (scalars >> 7).simd_eq(0));
                    quads.push_pieces([(first, 64), (second, 64)]);
                    if (scalars >> 11).simd_eq(0).any_true() {
                        (misses[group], is_irregular) = (is_missing.to_bitmask() as u32, true);
                    }
                    None
                },
            );
            let quad_of = |keys: &[_]| rare(keys).and_then(|(c, has_next)| Some((utf8::quad(c)?, has_next)));
            if is_irregular && let Some(key) = look_up_misses(keys.bytes(), &misses, quads.bytes_mut(), quad_of) {
                block.cut_at_key(key);
            }
            block.merge::<S, 4>(simd, input, quads, !is_irregular, out);
            if let Some((classes, _)) = block.windows.last() {
                *invocation = classes.more.after(block.length);
            }
            (block.length, scanned)
        },
    )
}
