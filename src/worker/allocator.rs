//! The standard allocator, behind calls that are never inlined.
//!
//! It keeps a block's size just before the block. If link-time optimisation inlines `dealloc` and
//! not `alloc_zeroed`, LLVM takes that size for part of the zeroed block, and the allocator's own
//! check then fails. This happens where `std` is built from source, as with Debian's compiler.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

#[global_allocator]
static ALLOCATOR: OutOfLine = OutOfLine;

struct OutOfLine;

// SAFETY: each method hands its arguments, and so its caller's promises, to `System` unchanged.
unsafe impl GlobalAlloc for OutOfLine {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc(layout) }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { System.realloc(block, layout, size) }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
