//! Asks an x86 processor for each feature that `fearless_simd`'s levels enable. That crate needs `std` to do
//! so, and `cpufeatures` lacks several. The bits are those of Intel's manual, volume 2A, under CPUID.

use super::Width;
#[cfg(target_arch = "x86")]
use core::arch::x86::{__cpuid_count, _xgetbv, CpuidResult};
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::{__cpuid_count, _xgetbv, CpuidResult};

#[allow(unused_unsafe, reason = "newer versions of Rust make the instruction safe")]
fn cpuid(leaf: u32, subleaf: u32) -> CpuidResult {
    // SAFETY: every x86 processor that Rust supports has the instruction, and it takes any numbers.
    unsafe { __cpuid_count(leaf, subleaf) }
}

fn has(register: u32, bits: &[u32]) -> bool {
    bits.iter().all(|bit| register >> bit & 1 != 0)
}

pub fn widest() -> Width {
    let (leaves, basic) = (cpuid(0, 0).eax, cpuid(1, 0).ecx);
    // SSE3, SSSE3, CMPXCHG16B, SSE4.1, SSE4.2 and POPCNT.
    if !has(basic, &[0, 9, 13, 19, 20, 23]) {
        return Width::None;
    }
    // FMA, MOVBE, XSAVE, OSXSAVE, AVX and F16C.
    if !has(basic, &[12, 22, 26, 27, 28, 29]) || leaves < 0xD {
        return Width::Bits128;
    }
    // SAFETY: XSAVE and OSXSAVE say that the instruction may be used.
    let (saved, extended) = (unsafe { _xgetbv(0) } as u32, cpuid(7, 0));
    // The system saves the YMM registers. Then BMI1, AVX2 and BMI2, and LZCNT.
    if !has(saved, &[1, 2]) || !has(extended.ebx, &[3, 5, 8]) || !has(cpuid(0x8000_0001, 0).ecx, &[5]) {
        return Width::Bits128;
    }
    // In 32-bit code, which has only eight vector registers, the kernels stop at AVX2.
    let is_ice_lake = cfg!(target_arch = "x86_64") && has(saved, &[5, 6, 7])
        // PCLMULQDQ, AES and RDRAND.
        && has(basic, &[1, 25, 30])
        // F, DQ, RDSEED, ADX, IFMA, CD, SHA, BW and VL.
        && has(extended.ebx, &[16, 17, 18, 19, 21, 28, 29, 30, 31])
        // VBMI, VBMI2, GFNI, VAES, VPCLMULQDQ, VNNI, BITALG and VPOPCNTDQ.
        && has(extended.ecx, &[1, 6, 8, 9, 10, 11, 12, 14])
        // XSAVEOPT, XSAVEC and XSAVES.
        && has(cpuid(0xD, 1).eax, &[0, 1, 3]);
    if is_ice_lake { Width::Avx512 } else { Width::Avx2 }
}
