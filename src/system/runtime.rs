//! What the C libraries need in place of Rust's standard library. Only they include this file.

use core::alloc::{GlobalAlloc, Layout};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // SAFETY: `abort` takes nothing, and is always safe to call.
    unsafe { libc::abort() }
}

/// Serves the header tools. Conversion never allocates.
struct Malloc;

// SAFETY: `malloc` gives null or a fresh block, aligned for any of C's types, and a request for more
// alignment is refused.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > align_of::<usize>() {
            return core::ptr::null_mut();
        }
        // SAFETY: `malloc` takes any size.
        unsafe { libc::malloc(layout.size()) }.cast()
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
/// The optimiser does not always remove the name. This stands in, and no shared library exports it.
#[cfg(any(unix, all(windows, target_env = "gnu")))]
mod personality {
    extern "C" fn abort() -> ! {
        // SAFETY: `abort` takes nothing, and is always safe to call.
        unsafe { libc::abort() }
    }

    core::arch::global_asm!(
        #[cfg(target_vendor = "apple")]
        ".private_extern _rust_eh_personality\n.set _rust_eh_personality, {0}",
        #[cfg(all(unix, not(target_vendor = "apple")))]
        ".weak rust_eh_personality\n.hidden rust_eh_personality\n.set rust_eh_personality, {0}",
        #[cfg(windows)]
        ".globl rust_eh_personality\n.set rust_eh_personality, {0}",
        sym abort,
    );
}
