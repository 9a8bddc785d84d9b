//! The kernels for x86-64, in a folder for each instruction set.

pub mod avx2;
pub mod avx512;
mod doubles;
mod look_up;
mod masks;
mod pairs;
mod two_sets;

/// A job that has a kernel at each level.
pub trait Kernel: avx2::Kernel + avx512::Kernel {}

impl<K: avx2::Kernel + avx512::Kernel> Kernel for K {}
