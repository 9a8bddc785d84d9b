//! Converts the East Asian charsets, whose text is runs of ASCII between runs of two-byte characters.
//!
//! The runs are short and their lengths are random, so a loop over each would spend its time on mispredicted
//! branches. A [`block`] of input takes three passes instead:
//!
//! 1. Mark each window, and pack a 16-bit key for each character beyond ASCII into one row.
//! 2. Look that row up in the charset's map ([`row`]). What the map lacks goes to the codec's `rare` function.
//! 3. Merge the ASCII with the converted row.

mod block;
mod decode;
mod encode;
mod frame;
mod row;
mod runs;
mod short;

pub use decode::{Decode, Readable};
pub use encode::{Encode, EncodeFramed};
pub use frame::{Escapes, Invocation, Shifts, Stops, Unframed};
pub use row::Slot;
pub use runs::Writable;
