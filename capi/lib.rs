//! The C libraries: the crate's `c-api` symbols, and the little runtime that they need.

#![no_std]

extern crate implementation;

// Cargo builds tests and debug code with unwinding, which only `std` provides.
#[cfg(panic = "unwind")]
extern crate std;

#[cfg(panic = "abort")]
#[path = "../src/system/runtime.rs"]
mod runtime;
