//! The tests that use mojiconv from outside. They are one program, so that it is linked once.
//!
//! Those that need more than Rust, `make` and a C compiler are `#[ignore]`d, and `make test` runs them.

mod abi;
mod api;
mod c_programs;
mod charmaps;
mod charsets;
mod command;
mod detect;
mod errors;
mod files;
mod folders;
mod glibc;
mod guess;
mod headers;
mod install;
mod iso2022;
mod lenient;
mod mail_tools;
mod messages;
mod names;
mod preload;
mod prose;
mod python;
mod repair;
mod small;
mod support;
