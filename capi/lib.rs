//! The C libraries: the crate's `c-api` symbols, and the little runtime that they need.

#![no_std]

extern crate implementation;

// Cargo builds tests and debug code with unwinding, which only `std` provides.
#[cfg(any(panic = "unwind", feature = "std"))]
extern crate std;

#[cfg(not(any(panic = "unwind", feature = "std")))]
#[path = "../src/system/runtime.rs"]
mod runtime;
