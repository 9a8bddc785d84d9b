//! What the C libraries need in place of Rust's standard library. Only they include this file.

use core::alloc::{GlobalAlloc, Layout};

/// The line is fixed. To read the panic's own message or place would put `core::fmt`, and a relocation for each
/// place, into every program.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    const LINE: &str = "mojiconv: internal error, aborting; please report this with a backtrace\n";
    // SAFETY: the line has that many bytes, and `abort` takes nothing.
    unsafe {
        libc::write(2, LINE.as_ptr().cast(), LINE.len() as _);
        libc::abort()
    }
}

/// Serves the mail tools. Conversion never allocates.
struct Malloc;

// SAFETY: `malloc` and `realloc` give null or a fresh block, aligned for any of C's types, and a request for more
// alignment is refused.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > align_of::<(usize, u64)>() {
            return core::ptr::null_mut();
        }
        // SAFETY: `malloc` takes any size.
        unsafe { libc::malloc(layout.size()) }.cast()
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the block came from `alloc`, and that the size is not 0.
        unsafe { libc::realloc(block.cast(), size) }.cast()
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller promises that the block came from `alloc`.
        unsafe { libc::free(block.cast()) };
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

// Without `std`, nothing else asks the linker for it. On Windows, rustc and `core` name the C runtime.
#[cfg(unix)]
#[link(name = "c")]
unsafe extern "C" {}

/// Rust ships `core` and `alloc` built to unwind, so they name a routine of `std`'s that nothing here calls.
/// The optimiser does not always remove the name, so this stands in. WebAssembly and MSVC unwind in other ways.
#[cfg(any(all(unix, not(target_family = "wasm")), all(windows, target_env = "gnu")))]
mod personality {
    /// Keeps the first item on the processors for which stable Rust has assembly, and the second on the others.
    macro_rules! by_processor {
        ($($processor:literal)* => $with_assembly:item $without:item) => {
            #[cfg(any($(target_arch = $processor),*))]
            $with_assembly
            #[cfg(not(any($(target_arch = $processor),*)))]
            $without
        };
    }

    by_processor! {
        "x86" "x86_64" "arm" "aarch64" "riscv32" "riscv64" "loongarch64" "s390x" =>

        /// Only assembly can make a name that no shared library exports.
        mod hidden {
            use core::arch::global_asm;

            /// It must be in this module, since an alias cannot reach into another object file.
            extern "C" fn abort() -> ! {
                // SAFETY: `abort` takes nothing, and is always safe to call.
                unsafe { libc::abort() }
            }

            #[cfg(target_vendor = "apple")]
            global_asm!(".private_extern _rust_eh_personality", ".set _rust_eh_personality, {0}", sym abort);
            #[cfg(all(unix, not(target_vendor = "apple")))]
            global_asm!(
                ".weak rust_eh_personality",
                ".hidden rust_eh_personality",
                ".set rust_eh_personality, {0}",
                sym abort,
            );
            #[cfg(windows)]
            global_asm!(".globl rust_eh_personality", ".set rust_eh_personality, {0}", sym abort);
        }

        #[unsafe(no_mangle)]
        extern "C" fn rust_eh_personality() -> ! {
            // SAFETY: `abort` takes nothing, and is always safe to call.
            unsafe { libc::abort() }
        }
    }
}
