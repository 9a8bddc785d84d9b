//! x
pub fn generate() {}
