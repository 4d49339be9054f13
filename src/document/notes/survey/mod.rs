//! A first pass over a run, to find the moments that teach.

mod entry;

use std::collections::BTreeMap;

use super::lessons::Lesson;
use super::log::Log;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Event, Flow, FrameId, Point, Recording, State, ThunkId, Value, replay};

/// How good an example is. Of equally good ones the first is kept.
type Score = (u64, u64);

/// A call, and its return once that has come.
#[derive(Clone, Copy)]
pub struct Round {
    frame: FrameId,
    pub enter: Hit,
    pub back: Option<Hit>,
}

pub struct Survey {
    best: BTreeMap<Lesson, (Score, Hit)>,
    /// The first arrival at each of the author's first few markers.
    markers: Vec<(String, Hit)>,
    /// The call that shows the most steps.
    pub featured: Option<(Score, Round)>,
    slot_taker: Option<FrameId>,
    /// What each thunk of the first few activations found when it first ran.
    findings: Vec<((ThunkId, FrameId), (Value, Value))>,
    /// The first record to outlive its call.
    survivor: Option<FrameId>,
    /// The moments so far of the `raise` or `goto` that is under way.
    leaping: Vec<(Lesson, Hit)>,
    /// For each routine: how many frames it has now, and how many it has had.
    pub activity: Vec<(u64, u64)>,
    pub height: usize,
    pub log: Log,
    /// Where the survey ended, and whether that was before the run did.
    pub last: Hit,
    pub is_cut: bool,
    pub failure: Option<Diagnostic>,
}

impl Survey {
    /// Follows the run to its end, or until it has taken `most_steps`.
    pub fn new(recording: &dyn Recording, most_steps: u64) -> Result<Self, Diagnostic> {
        let mut survey = Self {
            best: BTreeMap::new(),
            markers: Vec::new(),
            featured: None,
            slot_taker: None,
            findings: Vec::new(),
            survivor: None,
            leaping: Vec::new(),
            activity: vec![(0, 0); recording.header().routines.len()],
            height: 0,
            log: Log::default(),
            last: Hit { events: 0, step: 0 },
            is_cut: false,
            failure: None,
        };
        let last = replay(recording, |state, event| {
            survey.watch(state, event);
            survey.is_cut =
                state.step > most_steps && matches!(state.point, Point::Statement { .. });
            if survey.is_cut { Flow::Break(()) } else { Flow::Continue(()) }
        })?;
        Ok(Self { last: Hit::here(&last), failure: last.failure(), ..survey })
    }

    pub fn calls(&self) -> u64 {
        self.activity.iter().skip(1).map(|(_, ever)| ever).sum()
    }

    /// The moments that teach, in the order of the run, each with its lessons.
    pub fn lessons(&self) -> BTreeMap<Hit, Vec<Lesson>> {
        // Two frames are no depth to speak of, where there is something else to show.
        let is_dull =
            |lesson: Lesson| lesson == Lesson::Deepest && self.height < 3 && self.best.len() > 1;
        let best = self
            .best
            .iter()
            .filter(|(lesson, _)| !is_dull(**lesson))
            .map(|(lesson, (_, hit))| (*hit, *lesson));
        let markers = self.markers.iter().map(|(_, hit)| (*hit, Lesson::Marker));
        let end = (self.calls() == 0).then_some((self.last, Lesson::End));
        let mut lessons: BTreeMap<Hit, Vec<Lesson>> = BTreeMap::new();
        for (hit, lesson) in best.chain(markers).chain(end) {
            lessons.entry(hit).or_default().push(lesson);
        }
        lessons
    }

    /// Returns whether this is the best example so far.
    fn offer(&mut self, lesson: Lesson, score: Score, state: &State<'_>) -> bool {
        let is_better = self.best.get(&lesson).is_none_or(|(best, _)| score > *best);
        if is_better {
            self.best.insert(lesson, (score, Hit::here(state)));
        }
        is_better
    }

    fn watch(&mut self, state: &State<'_>, event: &Event) {
        const MAX_MARKERS: usize = 4;
        self.log.watch(state, event);
        let Some(top) = state.top() else { return };
        match (&state.point, event) {
            (Point::Enter, _) => self.enter(state, top),
            (Point::Return(gone), _) => {
                self.activity[gone.routine.index()].0 -= 1;
                if let Some((_, round)) =
                    self.featured.as_mut().filter(|(_, round)| round.frame == gone.id)
                {
                    round.back = Some(Hit::here(state));
                }
                if self.slot_taker == Some(gone.id) {
                    let lesson = if state.header.is_dynamic() {
                        Lesson::Unbound
                    } else {
                        Lesson::SlotRestored
                    };
                    self.best.insert(lesson, ((0, 0), Hit::here(state)));
                }
                if gone.outlives && self.offer(Lesson::Outlives, (0, 0), state) {
                    self.survivor = Some(gone.id);
                }
            }
            (Point::Access(reach), _) => {
                // A few frames that are passed over show that the route is not the chain of calls.
                const TELLING: u64 = 3;
                let (header, running) = (state.header, state.running().unwrap_or(top));
                let (used, owner) =
                    (&header[reach.site], reach.frame.and_then(|id| state.frame(id)));
                let above = reach
                    .frame
                    .and_then(|id| state.position(id))
                    .map_or(0, |at| state.frames.len() - 1 - at) as u64;
                let score = match (used.owner, owner) {
                    // A static record whose routine is not active has no frame to draw a lookup to.
                    (Some(declarer), None) if self.activity[declarer.index()].0 == 0 => return,
                    (Some(_), None) => (0, 0),
                    (Some(declarer), Some(owner)) => {
                        let hops =
                            (header[running.routine].depth - header[declarer].depth).max(0) as u64;
                        (
                            hops + u64::from(owner.outlives) * 100,
                            above.saturating_sub(hops).min(TELLING),
                        )
                    }
                    // A search teaches the most where static scope would have found another variable.
                    (None, _) => {
                        let differs = self
                            .best
                            .get(&Lesson::Lookup)
                            .is_some_and(|(best, _)| *best >= (2, TELLING))
                            || header
                                .variable(running.routine, &used.name)
                                .map(|(lexical, _)| lexical)
                                != owner.map(|owner| owner.routine);
                        (1 + u64::from(differs), above.min(TELLING))
                    }
                };
                self.offer(Lesson::Lookup, score, state);
            }
            (Point::Thunk(run, found), _) => self.thunk(state, (run.thunk, top.id), *found),
            (Point::CopyBack(..), _) => {
                self.offer(Lesson::CopyBack, (0, 0), state);
            }
            (Point::Release(gone), _) if gone.outlives => {
                self.offer(Lesson::Release, ((Some(gone.id) == self.survivor).into(), 0), state);
            }
            (Point::Statement { .. } | Point::Leave, _) if !state.blocks.is_empty() => {
                self.offer(
                    Lesson::Blocks,
                    (state.blocks.len().min(4) as u64, matches!(state.point, Point::Leave).into()),
                    state,
                );
            }
            (Point::Dispose(_), _) => {
                self.offer(Lesson::Dispose, (0, 0), state);
            }
            (Point::NonLocalExit | Point::Unwind | Point::Catch(_), _) => self.leap(state),
            (Point::Marker(name), _)
                if self.markers.len() < MAX_MARKERS
                    && self.markers.iter().all(|(seen, _)| **seen != **name) =>
            {
                self.markers.push((name.to_string(), Hit::here(state)));
            }
            _ => {}
        }
    }

    /// A thunk is best seen twice, finding something else the second time.
    fn thunk(&mut self, state: &State<'_>, which: (ThunkId, FrameId), found: Value) {
        const FEW: usize = 32;
        let finding = (found, found.address().map(|at| state.memory.get(at)).unwrap_or_default());
        let text = state.header.source.slice(state.header[which.0].span);
        let is_telling = !text.chars().all(char::is_alphanumeric);
        match self.findings.iter().find(|(seen, _)| *seen == which) {
            Some((_, first)) if *first != finding && is_telling => {
                self.offer(Lesson::ThunkAgain, (0, 0), state);
            }
            Some(_) => {}
            None => {
                self.offer(Lesson::Thunk, (is_telling.into(), 0), state);
                self.findings.extend((self.findings.len() < FEW).then_some((which, finding)));
            }
        }
    }

    /// The `raise` or `goto` that removes the most frames, up to a few, is shown from start to end.
    fn leap(&mut self, state: &State<'_>) {
        const FEW: usize = 3;
        match state.point {
            Point::NonLocalExit => self.leaping = vec![(Lesson::Raise, Hit::here(state))],
            Point::Unwind => {
                self.leaping
                    .extend((state.removed.len() == 1).then(|| (Lesson::Unwind, Hit::here(state))));
                state
                    .removed
                    .last()
                    .into_iter()
                    .for_each(|gone| self.activity[gone.routine.index()].0 -= 1);
            }
            _ => {
                let score = (state.removed.len().min(FEW) as u64, 0);
                if self.offer(Lesson::Catch, score, state) {
                    self.best
                        .extend(self.leaping.drain(..).map(|(lesson, hit)| (lesson, (score, hit))));
                }
            }
        }
    }
}
