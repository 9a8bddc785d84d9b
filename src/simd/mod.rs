//! The choice of instruction set, and the few primitives that differ by it. All else is `fearless_simd`'s.

mod byte_map;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod cpuid;
mod lanes;
mod load;
mod shuffles;

pub use byte_map::ByteMap;
pub(crate) use lanes::for_halves;
pub use lanes::{has_compress, high, list_positions, pack, pack_doubles, pack_quads, pack_triples, packed, spread};
pub use load::{load, load_triples};

use crate::stage::Stage;
use crate::system::variable_is;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};
use fearless_simd::Simd;

/// An algorithm that converts many characters at once.
pub trait Kernel {
    /// Converts whole, valid characters from the start of `input`, and returns how many bytes they took. It stops
    /// before anything unusual, when the destination has little room, or once `out` needs a flush, which it must not
    /// at the start.
    ///
    /// It is written once for every instruction set. It, and all that it calls with vectors, must be
    /// `#[inline(always)]`, closures included. Otherwise that part is compiled without the instructions.
    ///
    /// A kernel is lent and not moved, since the wide loads of a copy would wait for the stores of its fields.
    fn convert<S: Simd>(&mut self, simd: S, input: &[u8], out: &mut Stage) -> usize;

    /// The same without vectors. By default it takes nothing, and leaves all to the codec's loop of steps.
    #[inline(always)]
    fn convert_portably(&mut self, _input: &[u8], _out: &mut Stage) -> usize {
        0
    }
}

/// Instruction sets, from the narrowest to the widest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[repr(u8)]
#[allow(dead_code, reason = "only x86 detects them all")]
pub enum Width {
    None,
    /// SSE4.2, NEON or WebAssembly's simd128.
    Bits128,
    Avx2,
    /// As in Ice Lake and Zen 4. Without VBMI2, it is no faster than AVX2.
    Avx512,
}

/// The instructions to use. It proves that the processor has them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Level(Width);

impl Level {
    pub const PORTABLE: Level = Level(Width::None);

    pub fn detect() -> Level {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        return Level(cpuid::widest());
        // The others have their vectors if the build says so. WebAssembly cannot ask at run time.
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        return Level(
            if cfg!(any(
                all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
                all(target_arch = "wasm32", target_feature = "simd128")
            )) {
                Width::Bits128
            } else {
                Width::None
            },
        );
    }

    pub fn at_most(self, width: Width) -> Level {
        Level(self.0.min(width))
    }

    /// The processor's level, or the narrower one that `MOJICONV_SIMD` asks for. The first call settles it.
    #[inline(always)]
    pub fn chosen() -> Level {
        const UNKNOWN: u8 = u8::MAX;
        static KEPT: AtomicU8 = AtomicU8::new(UNKNOWN);
        #[cold]
        #[inline(never)]
        fn choose() -> Level {
            let widths = [(c"none", Width::None), (c"sse4.2", Width::Bits128), (c"avx2", Width::Avx2)];
            let asked = widths.into_iter().find(|(name, _)| variable_is(c"MOJICONV_SIMD", name));
            let level = Level::detect().at_most(asked.map_or(Width::Avx512, |(_, width)| width));
            KEPT.store(level.0 as u8, Relaxed);
            level
        }
        match KEPT.load(Relaxed) {
            UNKNOWN => choose(),
            // SAFETY: `choose` stored the byte of a width that this processor has.
            byte => Level(unsafe { core::mem::transmute::<u8, Width>(byte) }),
        }
    }

    /// Converts with the kernel's form for this level. See [`Kernel::convert`].
    #[inline(always)]
    pub fn convert(self, kernel: &mut impl Kernel, input: &[u8], out: &mut Stage) -> usize {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        // SAFETY: a level is no wider than `detect` found, and each width includes those before it.
        unsafe {
            use fearless_simd::{Avx2, Sse4_2};
            // Each level takes about 100 KB. `MOJICONV_KERNELS=avx2` sets `one_level`, to keep only the commonest.
            match self.0 {
                #[cfg(target_arch = "x86_64")]
                Width::Avx512 if !cfg!(one_level) => {
                    return enter(fearless_simd::Avx512::assume_supported(), kernel, input, out);
                }
                Width::Avx512 | Width::Avx2 => return enter(Avx2::assume_supported(), kernel, input, out),
                Width::Bits128 if !cfg!(one_level) => return enter(Sse4_2::assume_supported(), kernel, input, out),
                Width::Bits128 | Width::None => {}
            }
        }
        #[cfg(target_arch = "aarch64")]
        if self != Level::PORTABLE
            && let Some(neon) = fearless_simd::Level::baseline().as_neon()
        {
            return enter(neon, kernel, input, out);
        }
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        if self != Level::PORTABLE {
            return enter(fearless_simd::WasmSimd128::assume_supported(), kernel, input, out);
        }
        kernel.convert_portably(input, out)
    }
}

/// On x86, `vectorize` is a call of its own. Elsewhere nothing else would keep a kernel's stack frame out of its
/// caller's.
#[cfg_attr(any(target_arch = "x86", target_arch = "x86_64"), inline(always))]
#[cfg_attr(not(any(target_arch = "x86", target_arch = "x86_64")), inline(never))]
#[allow(dead_code, reason = "some processors have only the portable level")]
fn enter(simd: impl Simd, kernel: &mut impl Kernel, input: &[u8], out: &mut Stage) -> usize {
    simd.vectorize(
        #[inline(always)]
        move || {
            out.locally(
                #[inline(always)]
                |out| kernel.convert(simd, input, out),
            )
        },
    )
}
