//! `qsort` and `bsearch`, which make the same comparisons as glibc's, in the same order.
//!
//! The program's own code calls the function that compares, so that its frames are real. Each search
//! is therefore a state, which one answer at a time moves on.

use std::ops::Range;

use super::arguments::Arguments;
use crate::ir::library::CFunction;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::Value;

/// glibc moves elements of up to so many bytes at each merge, and larger ones only at the end.
const MAX_MOVED_BYTES: u64 = 32;

/// A call of `qsort` or `bsearch` that is under way.
pub(super) struct Search {
    base: Value,
    /// The size of an element, in bytes.
    size: u64,
    progress: Progress,
}

enum Progress {
    Sorting(MergeSort),
    /// `bsearch` has yet to rule out these elements.
    Halving {
        key: Value,
        candidates: Range<u64>,
    },
    Found(u64),
}

/// A top-down merge sort, with its recursion unrolled.
struct MergeSort {
    /// For each place, the index of the element that belongs there so far.
    order: Vec<usize>,
    /// The places whose two halves are still to be merged. The last is being merged now.
    merges: Vec<Range<usize>>,
    /// The elements that this merge has taken.
    merged: Vec<usize>,
    /// How many of those came from the first half.
    from_left: usize,
}

fn middle(places: &Range<usize>) -> usize {
    places.start + places.len() / 2
}

impl MergeSort {
    fn new(count: usize) -> Self {
        let mut merges = Vec::new();
        plan_merges(0..count, &mut merges);
        Self { order: (0..count).collect(), merges, merged: Vec::new(), from_left: 0 }
    }

    /// What is left of each half that is being merged.
    fn halves(&self) -> Option<(&[usize], &[usize])> {
        let places = self.merges.last()?;
        let from_right = self.merged.len() - self.from_left;
        let left = &self.order[places.start + self.from_left..middle(places)];
        Some((left, &self.order[middle(places) + from_right..places.end]))
    }

    /// Takes the first element of one half. If that ends the merge, this gives its places.
    fn take(&mut self, takes_left: bool) -> Option<Range<usize>> {
        let (left, right) = self.halves()?;
        self.merged.push(if takes_left { left[0] } else { right[0] });
        self.from_left += usize::from(takes_left);

        let (left, right) = self.halves()?;
        if !left.is_empty() && !right.is_empty() {
            return None;
        }

        let sorted = [&self.merged, left, right].concat();
        let places = self.merges.pop()?;
        self.order[places.clone()].copy_from_slice(&sorted);
        self.merged.clear();
        self.from_left = 0;
        Some(places)
    }
}

/// Adds the merges that sort `places`, in the reverse of the order in which they are made.
fn plan_merges(places: Range<usize>, merges: &mut Vec<Range<usize>>) {
    if places.len() > 1 {
        merges.push(places.clone());
        plan_merges(middle(&places)..places.end, merges);
        plan_merges(places.start..middle(&places), merges);
    }
}

impl Search {
    /// The indexes of the elements to compare next, if any are. `bsearch` has its key on the left.
    fn due(&self) -> Option<(u64, u64)> {
        match &self.progress {
            Progress::Sorting(sort) => {
                sort.halves().map(|(left, right)| (left[0] as u64, right[0] as u64))
            }
            Progress::Halving { candidates, .. } if !candidates.is_empty() => {
                Some((0, candidates.start.midpoint(candidates.end)))
            }
            _ => None,
        }
    }
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// `qsort(base, count, size)` or `bsearch(key, base, count, size)`.
    pub(super) fn start_search(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let search = if args.function == CFunction::Qsort {
            let size = args.size(2);
            let count = if size == 0 { 0 } else { args.size(1) };
            if count > 1 {
                self.check_writable(args.value(0), count.saturating_mul(size))?;
            }
            let progress = Progress::Sorting(MergeSort::new(count as usize));
            Search { base: args.value(0), size, progress }
        } else {
            let progress = Progress::Halving { key: args.value(0), candidates: 0..args.size(2) };
            Search { base: args.value(1), size: args.size(3), progress }
        };

        self.libc.searches.push(search);
        Ok(Value::Nil)
    }

    /// One step of the loop that follows `qsort` or `bsearch`.
    pub(super) fn continue_search(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let Some(mut search) = self.libc.searches.pop() else {
            return Err(Stop::internal("a comparison belongs to no search"));
        };

        let result = match (args.function, search.due(), &search.progress) {
            (CFunction::ComparisonsDone, _, &Progress::Found(index)) => {
                return self.element(&search, index);
            }
            (CFunction::ComparisonsDone, ..) => return Ok(Value::Nil),
            (CFunction::ComparisonIsDue, due, _) => Value::Integer(due.is_some().into()),
            (_, None, _) => {
                return Err(Stop::internal("a search is asked for a comparison too many"));
            }

            (CFunction::ComparisonLeft, _, &Progress::Halving { key, .. }) => key,
            (CFunction::ComparisonLeft, Some((left, _)), _) => self.element(&search, left)?,
            (CFunction::ComparisonRight, Some((_, right)), _) => self.element(&search, right)?,
            (_, Some((_, right)), _) => {
                self.take_answer(&mut search, right, args.integer(0))?;
                Value::Nil
            }
        };

        self.libc.searches.push(search);
        Ok(result)
    }

    fn element(&mut self, search: &Search, index: u64) -> Result<Value, Stop> {
        let offset = index.saturating_mul(search.size).min(i64::MAX as u64);
        self.add_bytes(search.base, offset as i64)
    }

    /// Moves a search on. `right` is the index of the second element that was compared.
    fn take_answer(&mut self, search: &mut Search, right: u64, answer: i64) -> Result<(), Stop> {
        match &mut search.progress {
            Progress::Halving { candidates, .. } if answer < 0 => candidates.end = right,
            Progress::Halving { candidates, .. } if answer > 0 => candidates.start = right + 1,
            Progress::Halving { .. } | Progress::Found(_) => {
                search.progress = Progress::Found(right)
            }
            Progress::Sorting(sort) => {
                if let Some(places) = sort.take(answer <= 0)
                    && (search.size <= MAX_MOVED_BYTES || sort.merges.is_empty())
                {
                    // Once the elements are moved, each is at its own place.
                    let start = places.start;
                    let moved = sort.order.splice(places.clone(), places);
                    let order: Vec<usize> = moved.map(|index| index - start).collect();

                    let first = self.element(search, start as u64)?;
                    self.permute(first, search.size, &order)?;
                }
            }
        }
        Ok(())
    }
}
