//! A first pass over a run, to find the moments that teach.

use std::collections::BTreeMap;

use super::log::Log;
use crate::figure::explain::new_closures;
use crate::settings::choice;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Event, Flow, Frame, FrameId, Point, Recording, Role, State, replay};

choice! {
    /// Why a moment is worth a figure. If one moment has several, the first names it.
    Lesson {
        ClosureCalled = "closure-called",
        ClosureMade = "closure-made",
        Recursion = "recursion",
        LinksDiffer = "links-differ",
        SlotSaved = "slot-saved",
        SlotRestored = "slot-restored",
        Reference = "reference",
        Lookup = "lookup",
        Deepest = "deepest",
        Marker = "marker",
        End = "end",
        Chosen = "chosen",
    }
}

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
        let best = self.best.iter().map(|(lesson, (_, hit))| (*hit, *lesson));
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
        const MOST_MARKERS: usize = 4;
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
                    self.best.insert(Lesson::SlotRestored, ((0, 0), Hit::here(state)));
                }
            }
            (Point::Access(site), Event::Access { frame, .. }) => {
                // A few frames that are passed over show that the route is not the chain of calls.
                const TELLING: u64 = 3;
                let header = state.header;
                let hops = u64::from(
                    header[top.routine].depth.saturating_sub(header[header[*site].owner].depth),
                );
                let above =
                    state.position(*frame).map_or(0, |at| state.frames.len() - 1 - at) as u64;
                self.offer(Lesson::Lookup, (hops, above.saturating_sub(hops).min(TELLING)), state);
            }
            (Point::Marker(name), _)
                if self.markers.len() < MOST_MARKERS
                    && self.markers.iter().all(|(seen, _)| **seen != **name) =>
            {
                self.markers.push((name.to_string(), Hit::here(state)));
            }
            _ => {}
        }
    }

    fn enter(&mut self, state: &State<'_>, top: &Frame) {
        let header = state.header;
        let routine = &header[top.routine];
        let (live, ever) = &mut self.activity[top.routine.index()];
        (*live, *ever) = (*live + 1, *ever + 1);
        let is_recursive = *live > 1;
        self.height = self.height.max(state.frames.len());
        let [.., caller, _] = &state.frames[..] else { return };
        self.offer(Lesson::Deepest, (state.frames.len() as u64, 0), state);

        let is_nested = u64::from(top.static_link != Some(FrameId::MAIN));
        let links_differ = top.static_link != top.caller;
        let is_closure = state.called_through(top).is_some();
        if is_recursive {
            self.offer(Lesson::Recursion, (0, 0), state);
        }
        if is_closure {
            let has_choice =
                routine.parent.is_some_and(|parent| self.activity[parent.index()].0 > 1);
            self.offer(
                Lesson::ClosureCalled,
                (is_nested + u64::from(has_choice), links_differ.into()),
                state,
            );
        } else if header.has_display() {
            let displaces =
                state.cell(top, Role::SavedSlot).is_some_and(|saved| saved.frame().is_some());
            if self.offer(
                Lesson::SlotSaved,
                (displaces.into(), (displaces && !is_recursive).into()),
                state,
            ) {
                self.slot_taker = Some(top.id);
                self.best.remove(&Lesson::SlotRestored);
            }
        } else if links_differ {
            let goes_outward = header[caller.routine].depth > routine.depth;
            self.offer(
                Lesson::LinksDiffer,
                ((caller.routine != top.routine).into(), is_nested + u64::from(goes_outward)),
                state,
            );
        }
        if let Some(environment) = new_closures(state).map(|(_, _, frame)| frame).max() {
            self.offer(Lesson::ClosureMade, ((environment != FrameId::MAIN).into(), 0), state);
        }
        let homes: Vec<_> = routine
            .parameters()
            .filter(|field| field.is_reference())
            .map(|field| state.home(top, field))
            .collect();
        if let Some((first, others)) = homes.split_first() {
            self.offer(Lesson::Reference, (others.contains(first).into(), 0), state);
        }

        let has = |role| u64::from(routine.field(role).is_some());
        let score = (
            u64::from(!is_closure),
            2 * has(Role::Parameter) + 2 * has(Role::Result) + has(Role::Local),
        );
        if self.featured.is_none_or(|(best, _)| score > best) {
            self.featured =
                Some((score, Round { frame: top.id, enter: Hit::here(state), back: None }));
        }
    }
}
