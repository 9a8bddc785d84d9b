//! Mojibake, repaired.
