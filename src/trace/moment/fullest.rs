//! The moment at which a program's structures are best seen, which `figure heap` takes by default.

use std::cmp::Reverse;

use crate::trace::{Header, Relink, RunPoint, State};

/// How good a moment is. A structure is whole between operations, so of the moments with the most
/// blocks, the best are outside calls, and then outside loops.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fullness {
    blocks: usize,
    frames: Reverse<usize>,
    enclosing_statements: Reverse<usize>,
}

/// What the search for that moment keeps in mind.
#[derive(Default)]
pub(super) struct FullestHeap {
    best: Option<Fullness>,
    /// Whether a node has been taken out of a structure since the heap came to be that full.
    is_being_dismantled: bool,
    /// For each statement, how many others it lies within. It is empty until it is needed.
    nesting: Vec<usize>,
}

impl FullestHeap {
    /// Whether `state`, the next of the run, is as good as any before it.
    pub fn is_best_so_far(&mut self, state: &State<'_>) -> bool {
        if self.nesting.is_empty() {
            self.nesting = nesting_of_statements(state.header);
        }

        // Once `main` has returned, no variable is left to show.
        let statement = state.top().and_then(|top| top.statement);
        let nesting = match (&state.point, state.call_depth()) {
            (RunPoint::Statement { .. }, 1..) => statement.map_or(0, |id| self.nesting[id.index()]),
            (RunPoint::End, 1..) | (RunPoint::Leave, 1) => 0,
            _ => return false,
        };

        let fullness = Some(Fullness {
            blocks: state.blocks.len(),
            frames: Reverse(state.frames.len()),
            enclosing_statements: Reverse(nesting),
        });
        if fullness > self.best {
            self.best = fullness;
            self.is_being_dismantled = false;
            return true;
        }

        // A node is unlinked before it is freed, and the structure is smaller from then on.
        let is_as_good = fullness == self.best;
        if is_as_good && !self.is_being_dismantled {
            self.is_being_dismantled = has_just_unlinked(state);
        }
        is_as_good && !self.is_being_dismantled
    }
}

/// For each statement of a program, how many others it lies within.
fn nesting_of_statements(header: &Header) -> Vec<usize> {
    let mut spans: Vec<_> = header.statements.iter().map(|it| it.span).enumerate().collect();
    spans.sort_by_key(|(_, span)| (span.start, Reverse(span.end)));

    let mut nesting = vec![0; spans.len()];
    let mut open_ends = Vec::new();
    for (index, span) in spans {
        while open_ends.last().is_some_and(|&end| end <= span.start) {
            open_ends.pop();
        }
        nesting[index] = open_ends.len();
        open_ends.push(span.end);
    }
    nesting
}

/// Whether the last statement took a node out of a structure. Judging that takes a look at each
/// pointer, so a heap that is too large to draw is not judged.
fn has_just_unlinked(state: &State<'_>) -> bool {
    const MAX_POINTERS: usize = 200;

    state.has_heap_stores()
        && state.heap_pointer_count() <= MAX_POINTERS
        && state
            .heap_change()
            .is_some_and(|it| matches!(it.kind, Relink::Unlinked | Relink::Popped))
}
