//! Moves a block's bytes run by run. A [`list`] of where the runs start comes first, so that each pass is one loop
//! over it. Each run is copied by a store of fixed size, and the next copy overwrites what was too much. So no branch
//! depends on a run's length, unless it is unusually long.
//!
//! [`mod@decode`] and [`mod@encode`] each open with an example.

mod decode;
mod encode;
mod list;
mod writer;

pub use decode::decode;
pub use encode::{encode, to_seven_bits};
pub use writer::{Writable, Writer};

/// The most bytes in a block.
const BLOCK: usize = 1792;
const _: () = assert!(BLOCK.is_multiple_of(64) && 2 * BLOCK <= u16::MAX as usize, "positions and offsets have 16 bits");
