//! Does independent tasks on all the cores.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{io, panic, thread};

use super::memory;
use crate::api::large_stack;

/// The address space that one task may need, its stack included.
const BYTES_PER_THREAD: u64 = 1 << 30;

/// Does `work` on each of `tasks`, with up to one thread for each core, and gives the results in
/// the order of the tasks. The error is that a thread could not be started.
///
/// The calling thread is one of them, so it must be on a large stack.
pub fn map<T: Sync, R: Send>(tasks: &[T], work: impl Fn(&T) -> R + Sync) -> io::Result<Vec<R>> {
    // Tasks differ widely in their cost, so each thread takes one at a time.
    let next_task = AtomicUsize::new(0);
    let worker = || {
        // Compiling recurses deeply and needs a large stack. This records that the thread has one,
        // so that the library need not start another.
        large_stack::mark_current_thread();
        let mut done = Vec::new();
        loop {
            let index = next_task.fetch_add(1, Ordering::Relaxed);
            let Some(task) = tasks.get(index) else { return done };
            done.push((index, work(task)));
        }
    };

    let mut results: Vec<Option<R>> = tasks.iter().map(|_| None).collect();
    thread::scope(|scope| -> io::Result<()> {
        let mut threads = Vec::new();
        for _ in 1..max_threads().min(tasks.len()) {
            let builder = thread::Builder::new().stack_size(large_stack::STACK_BYTES);
            threads.push(builder.spawn_scoped(scope, worker)?);
        }

        let mut done = worker();
        for thread in threads {
            done.extend(thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)));
        }
        for (index, result) in done {
            results[index] = Some(result);
        }
        Ok(())
    })?;

    // Each task was taken by exactly one thread, so `flatten` finds no `None` to drop.
    Ok(results.into_iter().flatten().collect())
}

/// One thread for each core, or fewer if a cap on memory leaves no room for so many stacks.
fn max_threads() -> usize {
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    match memory::cap() {
        Some(bytes) => cores.min((bytes / BYTES_PER_THREAD) as usize),
        None => cores,
    }
}
