//! Coded character sets: look-ups in the built tables, with no state.

pub mod canonical;
mod layout;
mod locale;
mod packed;
pub mod ranges;
pub mod sequence;
mod set;
mod table;
pub mod translit;

pub use built::id;
pub use layout::{HANGUL_FILLER, INVALID};
pub use locale::Locale;
pub use packed::{Dense, Direct, Page, Rows};
pub use set::Set;
pub use table::{Code, Kind, Shape, Table, TableId, View};

pub const ESC: u8 = 0x1B;
pub const SO: u8 = 0x0E;
pub const SI: u8 = 0x0F;

/// What `build.rs` made of `data/`.
mod built {
    use super::packed::{Dense, Handful, Planes, Sparse, WidePage};
    use super::ranges::Ranges;
    use super::sequence::Sequence;
    use super::table::{Joins, Kind, Table, TableId};

    include!(concat!(env!("OUT_DIR"), "/tables.rs"));
}
