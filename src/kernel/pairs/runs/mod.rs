//! Moves a block's bytes run by run. A [`list`] of where the runs start comes first, so that each pass is one loop
//! over it, with a copy of fixed size for each run.

mod decode;
mod encode;
mod list;
mod writer;

pub use decode::decode;
pub use encode::{encode, to_cells};
pub use writer::{Writable, Writer};

/// The most bytes in a block.
const BLOCK: usize = 1792;
