//! The allocator of the `framewise` command. The library leaves that choice to its caller.
//!
//! This is the only unsafe code in framewise. Rust aborts when memory runs out, and only an
//! allocator can turn that into an error message.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{c_int, c_long};
use std::io::{self, Write};
use std::sync::Once;
use std::{process, ptr};

use mimalloc::MiMalloc;

/// A block of this size or more comes from the system.
const LARGE_BYTES: usize = 16 << 20;

const OUT_OF_MEMORY: &str = "error: this needs more memory than the system gives framewise
  |
  = help: in a program, look for an endless recursion or a huge array; a lower --max-cells stops the run sooner, and shows where
  = help: a document or an exam with a great many paragraphs, formulas or cells of tables can be the cause too; split it
";

/// Takes small blocks from mimalloc and large ones from the system, and ends the process with an
/// error if there is no more.
///
/// A figure is many small strings, which the system's allocator is slower over. But the system can
/// grow a large block without a copy, and gives up its addresses when it is freed. That lets a run
/// reach `max-cells` in little more memory than the cells take.
pub struct Allocator;

/// Has mimalloc reserve addresses in small steps. Its usual step is 1 GiB, which counts against a
/// cap such as `ulimit -v` even if it is never used.
///
/// The runtime allocates before `main`, so it is the first allocation that has to see to this.
#[inline]
fn reserve_sparingly() {
    static DONE: Once = Once::new();

    /// `mi_option_arena_reserve` in `mimalloc.h`, which keeps its numbers from version to version.
    const ARENA_RESERVE: c_int = 23;
    const STEP_KIBIBYTES: c_long = 64 << 10;

    // SAFETY: this is the function's signature in `mimalloc.h`, and it takes any values.
    unsafe extern "C" {
        safe fn mi_option_set(option: c_int, value: c_long);
    }
    DONE.call_once(|| mi_option_set(ARENA_RESERVE, STEP_KIBIBYTES));
}

// SAFETY: each call is passed on under its own contract. The size of a block decides which
// allocator has it, and callers must give that size again to free the block or to resize it.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        reserve_sparingly();
        or_exit(unsafe {
            if is_large(layout.size()) { System.alloc(layout) } else { MiMalloc.alloc(layout) }
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        reserve_sparingly();
        or_exit(unsafe {
            if is_large(layout.size()) {
                System.alloc_zeroed(layout)
            } else {
                MiMalloc.alloc_zeroed(layout)
            }
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe {
            if is_large(layout.size()) {
                System.dealloc(block, layout);
            } else {
                MiMalloc.dealloc(block, layout);
            }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        match (is_large(layout.size()), is_large(new_size)) {
            (false, false) => or_exit(unsafe { MiMalloc.realloc(block, layout, new_size) }),
            (true, true) => or_exit(unsafe { System.realloc(block, layout, new_size) }),
            // The block moves from one allocator to the other.
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
                ptr::copy_nonoverlapping(block, moved, layout.size().min(new_size));
                self.dealloc(block, layout);
                moved
            },
        }
    }
}

#[inline]
fn is_large(size: usize) -> bool {
    size >= LARGE_BYTES
}

/// Gives `block`, unless it is null, which is how an allocator says that it has no more.
#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() { exit_out_of_memory() } else { block }
}

/// Ends the process as after any other error. Nothing here allocates.
#[cold]
#[allow(clippy::disallowed_methods)]
fn exit_out_of_memory() -> ! {
    let mut messages = io::stderr().lock();
    let _ = messages.write_all(OUT_OF_MEMORY.as_bytes());
    process::exit(1)
}
