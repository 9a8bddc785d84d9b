//! Writes a charset with no switches.

use super::block::Block;
use super::{BLOCK, Misses, Quad, Quads};
use crate::kernel::pairs::classify::classify_utf8;
use crate::kernel::pairs::map::{Map, look_up_misses};
use crate::kernel::pairs::{Encode, each_block};
use crate::kernel::utf8::Scan;
use crate::simd::for_halves;
use crate::stage::{Buffer, Scratch, Stage};
use fearless_simd::{prelude::*, u8x64, u16x32};

#[inline(always)]
pub fn encode<S: Simd>(
    simd: S,
    Encode { map, stops, rare }: &Encode<impl Fn(u32) -> Option<Quad>>,
    input: &[u8],
    out: &mut Stage,
) -> usize {
    let map = Map::of(map, 0);
    each_block(
        &mut (),
        BLOCK,
        input,
        out,
        #[inline(always)]
        |(), input, length, out| {
            let (mut block, mut codes) = (Block::new(), Buffer::<{ BLOCK + 128 }>::new());
            let (codes, [keys, places]) = (&mut Scratch::new(&mut codes), &mut out.lend_halves());
            let scanned = block.scan(
                simd,
                &input[..length],
                keys,
                #[inline(always)]
                |window| classify_utf8(window, stops),
            );
            let (mut misses, mut has_misses) = (Misses::default(), false);
            map.look_up(
                simd,
                [keys, places],
                #[inline(always)]
                |group, _, found| {
                    codes.push(found.bitcast::<u8x64<S>>().to_array());
                    let is_missing = (found >> 8).simd_eq(0);
                    if is_missing.any_true() {
                        (misses[group], has_misses) = (is_missing.to_bitmask() as u32, true);
                    }
                    None
                },
            );
            if !has_misses {
                block.merge::<S, 2>(simd, input, codes, false, out);
                return (block.length, scanned);
            }
            // Any other code can have from one to four bytes.
            let mut quads = Quads::new();
            let quads = &mut Scratch::new(&mut quads);
            for group in codes.bytes().as_chunks().0 {
                for_halves!((_, half) in u8x64::load_array_ref(simd, group).bitcast::<u16x32<S>>().widen() => {
                    quads.push(half.bitcast::<u8x64<S>>().to_array());
                });
            }
            let quad_of = |keys: &[_]| Scan::<S>::scalar(keys).and_then(|(c, has_next)| Some((rare(c)?, has_next)));
            if let Some(key) = look_up_misses(keys.bytes(), &misses, quads.bytes_mut(), quad_of) {
                block.cut_at_key(key);
            }
            block.merge::<S, 4>(simd, input, quads, false, out);
            (block.length, scanned)
        },
    )
}
