//! Moves a block's bytes by shuffles. The first pass packs each window's keys by its
//! [`Classes`](super::classify::Classes), and the last spreads their output over the places that they came from.
//!
//! For decoding, each byte of the window gets a 16-bit lane. So the two bytes of a key have room for its quad, and the
//! bytes of a switch get only zeros. Here is "a日b本" in EUC-JP:
//!
//! ```text
//! bytes       61     C6     FC     62     CB     DC
//! wide        .      1      1      .      1      1
//! keys        C6FC  CBDC                                    1. the wide bytes, packed
//! quads       E6 97 A5 00  E6 9C AC 00                      2. looked up, as UTF-8
//! spread      61 00  E6 97  A5 00  62 00  E6 9C  AC 00      3. over the wide lanes, with the ASCII in the others
//! packed      61 E6 97 A5 62 E6 9C AC                          without the zeros
//! ```
//!
//! For encoding, a key stands on the last two bytes of its character, and a code of two bytes takes its place:
//!
//! ```text
//! bytes       61 E6 97 A5 62
//! wide        .  .  1  1  .
//! keys        65E5
//! codes       C6 FC
//! spread      61 00 C6 FC 62
//! packed      61 C6 FC 62
//! ```
//!
//! A block with a miss may have a code of up to four bytes, and so is merged by quads, as in decoding.

mod block;
mod decode;
mod encode;

pub use decode::decode;
pub use encode::encode;

/// The most bytes in a block.
const BLOCK: usize = 1024;
const _: () = assert!(BLOCK.is_multiple_of(128), "misses are read two groups at a time");

/// A character's output in four bytes, of which the unused ones are zero.
pub type Quad = [u8; 4];

/// Room for a quad for each key of a block, and for padding.
type Quads = crate::stage::Buffer<{ 2 * BLOCK + 128 }>;

/// For each group of a block's keys, a bit for each miss.
type Misses = [u32; BLOCK / 64];
