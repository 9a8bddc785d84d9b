//! Moves a block's bytes by shuffles. The first pass packs each window's keys by its [`Marks`](super::marks::Marks),
//! and the last spreads the converted row over the places that they came from.

mod block;
mod decode;
mod encode;

pub use decode::decode;
pub use encode::encode;

/// The most bytes in a block.
const BLOCK: usize = 1024;

/// A character's output, among zeros.
pub type Slot = [u8; 4];

/// Room for a slot for each key of a block, and for padding.
type Slots = crate::stage::Buffer<{ 2 * BLOCK + 128 }>;

/// For each group of a block's keys, a bit for each that was looked up in vain.
type Misses = [u32; BLOCK / 64];
