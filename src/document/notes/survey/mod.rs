//! A first pass over a run, to find the moments that teach.
//!
//! A moment that illustrates a [`Lesson`] is offered with a [`Score`], and the best example of each
//! lesson is kept. Start at [`Survey::watch`], which sees every event. `entry.rs` judges the entry
//! of a routine, and `access.rs` the use of a non-local variable or a thunk. `heap.rs` judges
//! what is done to the heap.

mod access;
mod entry;
mod heap;

use std::collections::BTreeMap;

use super::lessons::Lesson;
use super::log::RunLog;
use crate::figure::explain::CallStart;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Event, Flow, Frame, FrameId, Recording, RoutineId, RunPoint, State, replay};
use access::ThunkSighting;
use heap::HeapSurvey;

/// How many of the author's markers get a figure.
const MAX_MARKERS: usize = 4;
/// More blocks on the heap than this make no better an example.
const ENOUGH_BLOCKS: usize = 4;
/// A `raise` or a `goto` that removes more frames than this makes no better an example.
const ENOUGH_REMOVED_FRAMES: usize = 3;

/// How good an example is. Of equally good ones the first is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    merit: u64,
    /// Decides between examples of equal merit.
    tie_break: u64,
}

impl Score {
    /// The score of an example that has nothing special.
    const PLAIN: Self = Self { merit: 0, tie_break: 0 };

    /// Each part is a number, or a quality that an example is better for having.
    fn new(merit: impl Into<u64>, tie_break: impl Into<u64>) -> Self {
        Self { merit: merit.into(), tie_break: tie_break.into() }
    }

    /// A score with no tie-break.
    fn of(merit: impl Into<u64>) -> Self {
        Self { merit: merit.into(), tie_break: 0 }
    }
}

/// A moment that illustrates a lesson.
#[derive(Clone, Copy)]
struct Example {
    score: Score,
    hit: Hit,
}

/// The call whose calling and return sequences the notes show.
#[derive(Clone, Copy)]
pub struct FeaturedCall {
    score: Score,
    frame: FrameId,
    pub entered: Hit,
    /// The moment of its return, once that has come.
    pub returned: Option<Hit>,
}

/// How many activations a routine has.
#[derive(Clone, Copy, Default)]
struct ActivationCount {
    /// Those that are on the stack now.
    live: u64,
    /// All that there have been.
    total: u64,
}

/// What a pass over a run has found.
pub struct Survey {
    best: BTreeMap<Lesson, Example>,
    /// The first arrival at each of the author's first few markers, by name.
    markers: Vec<(String, Hit)>,
    /// The call that shows the most steps.
    pub featured_call: Option<FeaturedCall>,
    /// The frame that is shown to save a slot of the display or the name table. Its return shows
    /// how that is restored.
    slot_saver: Option<FrameId>,
    /// The frame that is shown to be given an address or a struct. Its end shows what came of that.
    copy_taker: Option<FrameId>,
    /// What that frame could change, as it was at its entry.
    pub call_start: Option<CallStart>,
    /// The first evaluation of each of the first few thunks.
    thunks: Vec<ThunkSighting>,
    /// The first record to outlive its call.
    survivor: Option<FrameId>,
    /// The moments so far of the `raise` or `goto` that is under way.
    exit_moments: Vec<(Lesson, Hit)>,
    heap: HeapSurvey,
    /// By routine.
    counts: Vec<ActivationCount>,
    /// How many activations there have been, as a reader counts them.
    activations: u64,
    /// The moment at which `main` has run its last statement, and still has its frame.
    pub main_end: Option<Hit>,
    /// The most frames that there were at once.
    pub height: usize,
    pub log: RunLog,
    /// Where the main program, or `main`, was entered.
    pub first: Hit,
    /// Where the survey ended.
    pub last: Hit,
    /// Whether that was before the run did.
    pub is_cut: bool,
    /// The run-time error that ended the run, if one did.
    pub failure: Option<Diagnostic>,
}

impl Survey {
    /// Makes the first pass over a run, which finds the points in it that are worth a figure in the
    /// notes. It follows the run to its end, or to the first statement after `max_steps`
    /// instructions.
    ///
    /// A run-time error of the program is kept in `failure`. The error that is returned is that the
    /// recording cannot be played.
    pub fn new(recording: &dyn Recording, max_steps: u64) -> Result<Self, Diagnostic> {
        let mut survey = Self {
            best: BTreeMap::new(),
            markers: Vec::new(),
            featured_call: None,
            slot_saver: None,
            copy_taker: None,
            call_start: None,
            thunks: Vec::new(),
            survivor: None,
            exit_moments: Vec::new(),
            heap: HeapSurvey::default(),
            counts: vec![ActivationCount::default(); recording.header().routines.len()],
            activations: 0,
            main_end: None,
            height: 0,
            log: RunLog::default(),
            // These four are set by the pass below.
            first: Hit { event_count: 0, step: 0 },
            last: Hit { event_count: 0, step: 0 },
            is_cut: false,
            failure: None,
        };

        let last_state = replay(recording, |state, event| {
            survey.watch(state, event);
            survey.is_cut =
                state.step > max_steps && matches!(state.point, RunPoint::Statement { .. });
            if survey.is_cut { Flow::Break(()) } else { Flow::Continue(()) }
        })?;

        survey.last = Hit::here(&last_state);
        survey.failure = last_state.failure();
        survey.review_heap(&last_state);
        Ok(survey)
    }

    /// Takes the run-time error that ended the run, if one did. It is an error of the survey too,
    /// unless it is a lesson.
    pub fn take_failure(&mut self) -> Result<Option<Diagnostic>, Diagnostic> {
        match self.failure.take() {
            Some(failure) if !self.best.contains_key(&Lesson::Misuse) => Err(failure),
            failure => Ok(failure),
        }
    }

    /// How many calls were made. The entry of the main program is none.
    pub fn calls(&self) -> u64 {
        self.activations.saturating_sub(1)
    }

    /// How many activations there were: one for each call, and that of the main program.
    pub fn activations(&self) -> u64 {
        self.calls() + 1
    }

    /// Whether `routine` was ever entered.
    pub fn has_run(&self, routine: RoutineId) -> bool {
        self.counts[routine.index()].total > 0
    }

    /// The moments that teach, in the order of the run, each with its lessons.
    pub fn lessons(&self) -> BTreeMap<Hit, Vec<Lesson>> {
        let mut lessons: BTreeMap<Hit, Vec<Lesson>> = BTreeMap::new();
        let mut add = |hit: Hit, lesson: Lesson| lessons.entry(hit).or_default().push(lesson);

        // Two frames are no depth to speak of, where there is something else to show.
        let is_depth_dull = self.height <= 2 && self.best.len() > 1;
        for (&lesson, example) in &self.best {
            if lesson != Lesson::Deepest || !is_depth_dull {
                add(example.hit, lesson);
            }
        }

        for &(_, hit) in &self.markers {
            add(hit, Lesson::Marker);
        }
        // An error, or what was never freed, shows the end already.
        let is_end_shown =
            [Lesson::Misuse, Lesson::NeverFreed].iter().any(|it| self.best.contains_key(it));
        if self.calls() == 0 && !is_end_shown {
            add(self.main_end.unwrap_or(self.last), Lesson::End);
        }
        lessons
    }

    /// How many activations of `routine` are on the stack.
    fn live_count(&self, routine: RoutineId) -> u64 {
        self.counts[routine.index()].live
    }

    /// Whether the example of `lesson` that is kept is at least as good as `score`.
    fn has_example(&self, lesson: Lesson, score: Score) -> bool {
        self.best.get(&lesson).is_some_and(|best| best.score >= score)
    }

    /// Offers the moment of `state` as an example of `lesson`. Returns whether it is the best so
    /// far, and so is kept.
    fn offer(&mut self, lesson: Lesson, score: Score, state: &State<'_>) -> bool {
        if self.has_example(lesson, score) {
            return false;
        }
        self.best.insert(lesson, Example { score, hit: Hit::here(state) });
        true
    }

    /// Judges the point in the run just after `event` as an example for the notes. A lesson is a
    /// topic that the notes can illustrate. The point is offered, with a score, for each lesson
    /// that it shows, and the best example of each is kept.
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        self.log.watch(state, event);

        // Nothing is taught until the main program has been entered.
        let Some(top) = state.top() else { return };
        if matches!(state.point, RunPoint::Leave) {
            self.watch_leave(state, top);
        }

        self.watch_heap(state);
        self.watch_unset_read(state);
        match &state.point {
            RunPoint::Enter => self.watch_entry(state, top),
            RunPoint::Return(gone) => self.watch_return(state, gone),
            RunPoint::Access(reach) => self.watch_access(state, top, reach),
            // The code for an argument that is passed unevaluated, as by name, has found its
            // address.
            RunPoint::Thunk(evaluation, found) => {
                self.watch_thunk(state, evaluation.thunk, top.id, *found);
            }
            RunPoint::CopyBack(..) => {
                self.offer(Lesson::CopyBack, Score::PLAIN, state);
            }

            // A record that outlived its call has left the heap. The best example is the
            // `survivor`, the one that the notes have shown to outlive it.
            RunPoint::Release(gone) if gone.outlives => {
                let was_shown = Some(gone.id) == self.survivor;
                self.offer(Lesson::Release, Score::of(was_shown), state);
            }
            // The heap is best shown with several blocks on it, and at the end of a routine.
            RunPoint::Statement { .. } | RunPoint::Leave if !state.blocks.is_empty() => {
                let block_count = state.blocks.len().min(ENOUGH_BLOCKS) as u64;
                let is_leaving = matches!(state.point, RunPoint::Leave);
                self.offer(Lesson::Blocks, Score::new(block_count, is_leaving), state);
            }
            RunPoint::Dispose(block) => self.watch_dispose(state, *block),

            // A `raise` or a `goto` is judged only when it arrives, so its stages are kept until
            // then.
            RunPoint::NonLocalExit => self.exit_moments = vec![(Lesson::Raise, Hit::here(state))],
            RunPoint::Unwind => self.watch_unwind(state),
            RunPoint::Catch(_) => self.watch_catch(state),
            // A marker is a comment such as `{@here}`, by which the author names a point in the
            // run.
            RunPoint::Marker(name) => self.watch_marker(state, name),
            _ => {}
        }
    }

    /// The frame `gone` has just returned.
    fn watch_return(&mut self, state: &State<'_>, gone: &Frame) {
        let hit = Hit::here(state);
        self.counts[gone.routine.index()].live -= 1;

        if let Some(call) = &mut self.featured_call
            && call.frame == gone.id
        {
            call.returned = Some(hit);
        }

        if self.slot_saver == Some(gone.id) {
            let lesson =
                if state.header.is_dynamic() { Lesson::Unbound } else { Lesson::SlotRestored };
            self.best.insert(lesson, Example { score: Score::PLAIN, hit });
        }

        if gone.outlives && self.offer(Lesson::Outlives, Score::PLAIN, state) {
            self.survivor = Some(gone.id);
        }
    }

    /// A `raise` or a `goto` has removed a frame. Only the first that it removes is shown.
    fn watch_unwind(&mut self, state: &State<'_>) {
        if state.removed.len() == 1 {
            self.exit_moments.push((Lesson::Unwind, Hit::here(state)));
        }
        if let Some(gone) = state.removed.last() {
            self.counts[gone.routine.index()].live -= 1;
        }
    }

    /// A `raise` or a `goto` has arrived. The one that removes the most frames, up to a few, is
    /// shown from start to end.
    fn watch_catch(&mut self, state: &State<'_>) {
        let score = Score::of(state.removed.len().min(ENOUGH_REMOVED_FRAMES) as u64);
        if self.offer(Lesson::Catch, score, state) {
            for (lesson, hit) in self.exit_moments.drain(..) {
                self.best.insert(lesson, Example { score, hit });
            }
        }
    }

    fn watch_marker(&mut self, state: &State<'_>, name: &str) {
        if self.markers.len() < MAX_MARKERS && self.markers.iter().all(|(seen, _)| seen != name) {
            self.markers.push((name.to_owned(), Hit::here(state)));
        }
    }
}
