//! Coded character sets: look-ups in the built tables, with no state.

mod packed;
pub mod sequence;
mod set;
mod table;
pub mod translit;

pub use built::id;
pub use packed::{Dense, Direct, Page, Rows};
pub use set::Set;
pub use table::{Kind, Shape, Table, TableId, View, is_lead};

/// What `build.rs` made of `data/`.
mod built {
    use super::packed::{Dense, Sparse};
    use super::table::{Kind, Table, TableId};

    include!(concat!(env!("OUT_DIR"), "/tables.rs"));
}
