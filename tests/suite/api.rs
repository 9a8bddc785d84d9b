//! The Rust API for strings, vectors and streams.
