//! The moments that tell what a program does with the heap: a node is made, linked in, unlinked,
//! turned round, freed or lost.

use super::{Example, Score, Survey};
use crate::document::notes::Lesson;
use crate::figure::explain;
use crate::trace::moment::Hit;
use crate::trace::{BlockId, Fault, HeapChange, Loss, Relink, RunPoint, State, StatementId};

/// A structure with more blocks than this makes no better an example.
const ENOUGH_BLOCKS: usize = 7;
/// Judging a store takes a look at each pointer into the heap. The survey takes only so many looks.
const MAX_LOOKS: usize = 5_000_000;

/// What the survey keeps in mind about the heap.
#[derive(Default)]
pub struct HeapSurvey {
    looks: usize,
    /// The last cut, and the last link out of a new node. Each is shown only if it leads up to a
    /// change that is.
    last_cut: Option<(Hit, Option<StatementId>)>,
    last_prepared: Option<Hit>,
    /// The block that is shown to be unlinked.
    unlinked: Option<BlockId>,
    /// The first reversal: the statement that turns its pointers, how many it has turned, and whether
    /// the program has gone on to something else.
    turner: Option<StatementId>,
    turns: u64,
    is_reversal_over: bool,
    /// Whether the statement that first read a cell with no value is still under way.
    is_reading_unset: bool,
}

impl Survey {
    /// Judges what the last statement did to the heap.
    pub(super) fn watch_heap(&mut self, state: &State<'_>) {
        if self.heap.looks > MAX_LOOKS || !state.has_heap_stores() {
            return;
        }
        self.heap.looks += state.heap_pointer_count();
        let Some(change) = state.heap_change() else { return };

        let here = Hit::here(state);
        let size = state.blocks.len().min(ENOUGH_BLOCKS) as u64;
        let is_indirect = explain::is_stored_through_address(state, change);

        let is_of_reversal = matches!(change.kind, Relink::Turned | Relink::Cut | Relink::NewFront);
        let starts_another =
            change.kind == Relink::Cut && change.store.statement == self.heap.turner;
        self.heap.is_reversal_over |= self.heap.turns > 0 && (!is_of_reversal || starts_another);

        match change.kind {
            Relink::Made => {
                self.offer(Lesson::Made, Score::PLAIN, state);
            }
            Relink::Moved => {
                self.offer(Lesson::Moved, Score::PLAIN, state);
            }
            Relink::Prepared => self.heap.last_prepared = Some(here),
            Relink::Cut => self.heap.last_cut = Some((here, change.store.statement)),

            Relink::Hung => {
                // A node says more than a string or a row that hangs on one.
                let is_node =
                    change.store.new.is_some_and(|new| state.blocks[&new].length.is_none());
                let merit = if is_node { size + ENOUGH_BLOCKS as u64 } else { size };
                self.offer(Lesson::Hung, Score::new(merit, is_indirect), state);
            }
            Relink::Pushed => self.offer_prepared(Lesson::Pushed, size, state),
            Relink::Inserted => self.offer_prepared(Lesson::Inserted, size, state),
            Relink::LinkedBack => {
                self.offer(Lesson::LinkedBack, Score::of(size.min(3)), state);
            }
            Relink::Unlinked | Relink::Popped => {
                let is_inner = change.kind == Relink::Unlinked;
                if self.offer(Lesson::Unlinked, Score::of(is_inner), state) {
                    self.heap.unlinked = change.store.old;
                }
            }

            Relink::Turned => self.watch_turn(state, change),
            Relink::NewFront => self.watch_new_front(state, change),
            Relink::Closed => {
                self.offer(Lesson::Closed, Score::of(size), state);
            }
            Relink::Redirected => {
                self.offer(Lesson::Redirected, Score::of(size), state);
            }
        }
    }

    /// Offers the first read of a cell that has no value. If that very statement stops the run by
    /// following what it has read, the error tells of it.
    pub(super) fn watch_unset_read(&mut self, state: &State<'_>) {
        match &state.point {
            RunPoint::Statement { .. } => self.heap.is_reading_unset = false,
            RunPoint::Error(Fault::Nil, _) if self.heap.is_reading_unset => {
                self.best.remove(&Lesson::UnsetRead);
            }
            _ if state.unset_read().is_some() => {
                self.heap.is_reading_unset |= self.offer(Lesson::UnsetRead, Score::PLAIN, state);
            }
            _ => {}
        }
    }

    /// Offers the freeing of `block`. The best is that of the block which is shown to be unlinked.
    pub(super) fn watch_dispose(&mut self, state: &State<'_>, block: BlockId) {
        if !state.is_being_replaced(block) {
            self.offer(Lesson::Dispose, Score::of(self.heap.unlinked == Some(block)), state);
        }
    }

    /// Offers the linking in of a node, and with it the store that has prepared for that. The two
    /// show why the order matters, and one such pair is enough.
    fn offer_prepared(&mut self, lesson: Lesson, size: u64, state: &State<'_>) {
        const ENOUGH_FOR_A_LIST: u64 = 3;

        let prepared = self.heap.last_prepared.take();
        let score = Score::of(size.min(ENOUGH_FOR_A_LIST));
        let is_outdone = lesson == Lesson::Pushed && self.best.contains_key(&Lesson::Inserted);
        if self.offer(lesson, score, state)
            && !is_outdone
            && let Some(hit) = prepared
        {
            self.best.insert(Lesson::Prepared, Example { score, hit });
        }
    }

    /// A reversal is shown by the cut that starts it, and by its first two turns and its last.
    fn watch_turn(&mut self, state: &State<'_>, change: HeapChange) {
        let statement = change.store.statement;
        if self.heap.is_reversal_over || (self.heap.turns > 0 && statement != self.heap.turner) {
            return;
        }

        // The cut belongs to the reversal if the same statement made it.
        let cut = self.heap.last_cut.take().filter(|&(_, cutter)| cutter == statement);
        self.heap.turner = statement;
        self.heap.turns += 1;
        let lesson = match self.heap.turns {
            1 => Lesson::Turned,
            2 => Lesson::TurnedAgain,
            _ => Lesson::TurnedLast,
        };
        self.best.insert(lesson, Example { score: Score::PLAIN, hit: Hit::here(state) });
        if let (Lesson::Turned, Some((hit, _))) = (lesson, cut) {
            self.best.insert(Lesson::Cut, Example { score: Score::PLAIN, hit });
        }
    }

    /// A reversal ends when the variable that pointed to its first node, now the last, gets the new
    /// front. Of several such variables, that of the oldest frame is the best.
    fn watch_new_front(&mut self, state: &State<'_>, change: HeapChange) {
        if self.heap.turns == 0 || self.heap.is_reversal_over {
            return;
        }

        let is_last = |old| !state.targets(old).any(|next| state.are_alike(old, next));
        let was_first = change.store.old.is_some_and(is_last);
        let oldness = u32::MAX - change.store.place.frame().map_or(0, |frame| frame.0);
        if was_first {
            self.offer(Lesson::NewFront, Score::new(self.heap.turns, oldness), state);
        }
    }

    /// Adds the moments at which blocks were lost, which are known only at `last`, the end of the
    /// survey; and that end itself, if it has something to teach.
    pub(super) fn review_heap(&mut self, last: &State<'_>) {
        let (at_exit, lost): (Vec<&Loss>, Vec<&Loss>) =
            last.losses().into_iter().partition(|loss| loss.is_at_exit());
        let mut keep = |lesson, hit| self.best.insert(lesson, Example { score: Score::PLAIN, hit });

        if let Some(first) = lost.first() {
            keep(Lesson::Lost, first.hit);

            let line = first.cause.line(last.header);
            if let Some(other) = lost.iter().find(|loss| loss.cause.line(last.header) != line) {
                keep(Lesson::LostAgain, other.hit);
            }
        }
        if let Some(loss) = at_exit.last() {
            keep(Lesson::NeverFreed, loss.hit);
        }

        if let RunPoint::Error(fault, _) = &last.point
            && fault.is_lesson(&last.header.notation)
        {
            keep(Lesson::Misuse, Hit::here(last));
        }

        // Where a structure is shown, a map of all memory adds little, and nor does a plain store.
        if self.best.keys().any(|lesson| lesson.is_news() && *lesson != Lesson::Made) {
            self.best.remove(&Lesson::Blocks);
        }
        if self.best.range(Lesson::Unlinked..Lesson::Redirected).next().is_some() {
            self.best.remove(&Lesson::Redirected);
        }

        // A new front that came before the last turn was only a step on the way.
        let last_turn =
            self.best.range(Lesson::Turned..=Lesson::TurnedLast).map(|(_, it)| it.hit).max();
        if self.best.get(&Lesson::NewFront).is_some_and(|front| Some(front.hit) < last_turn) {
            self.best.remove(&Lesson::NewFront);
        }
    }
}
