//! Gives the compiler a stack that is large enough, whichever thread calls it.

use std::cell::Cell;
use std::{io, panic, thread};

use super::{Error, cannot};
use crate::source::OrInternal;

/// Every pass recurses over syntax that may be nested a thousand deep. The system supplies only
/// the pages that are touched.
pub const STACK_BYTES: usize = 256 << 20;

thread_local! {
    static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
}

/// Declares that the current thread was started with a stack of [`STACK_BYTES`].
pub fn mark_current_thread() {
    HAS_LARGE_STACK.set(true);
}

/// Does `work` on a large stack: the current one if it is marked so, or else a new thread's.
pub fn with_large_stack<T: Send>(
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    if HAS_LARGE_STACK.get() {
        return work();
    }

    let mut result = None;
    run_on_new_thread(Box::new(|| result = Some(work())))
        .map_err(|error| cannot("start", "a thread", &error))?;
    result.or_internal("a thread ended without its result")?
}

/// Waits for `work`, and passes on its panic. The box keeps this from being compiled for each
/// caller.
fn run_on_new_thread(work: Box<dyn FnOnce() + Send + '_>) -> io::Result<()> {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
            mark_current_thread();
            work();
        })?;

        match worker.join() {
            Ok(()) => Ok(()),
            Err(payload) => panic::resume_unwind(payload),
        }
    })
}
