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
