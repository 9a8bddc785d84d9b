//! x
/// x
pub const MAX_HEADER: usize = 1<<20;