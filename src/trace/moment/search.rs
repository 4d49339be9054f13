//! The search for one moment, which is shown each state of the run in turn.
//!
//! Each time that the trigger fires is an *occurrence*. One whose arguments and condition fit is a
//! *match*, and the selection picks among the matches. Only those that may yet be picked are kept.

use std::collections::BTreeSet;
use std::iter::once;

use super::fullest::FullestHeap;
use super::{
    FramePattern, Happening, Height, Hit, Moment, MomentSelection, Phase, Trigger, resolve,
};
use crate::source::Diagnostic;
use crate::trace::{Event, Frame, Header, RoutineId, RunPoint, State};

/// How many of the activations that did not match are remembered, for an error to name.
const MAX_REJECTED: usize = 7;

/// What the search for one moment has seen so far.
pub(super) struct MomentSearch<'m> {
    pub moment: &'m Moment,
    /// The moment's trigger, with a line that has no statement turned into what it stands for.
    pub trigger: Trigger,
    /// For each pattern of the trigger, the routines that it names. None of these lists is empty.
    pub routines: Vec<Vec<RoutineId>>,
    pub occurrences: u64,
    pub matches: u64,
    /// The labels of the first few activations that the arguments or the condition ruled out.
    pub rejected: Vec<String>,
    /// For `frames`, the most frames that there have been. For `deepest`, the most that there have
    /// been where the condition held.
    pub max_height: usize,
    fullest: FullestHeap,
    /// The matches that may yet be selected, in the order of the run.
    hits: Vec<Hit>,
    /// Calls that match but for their arguments, which are not yet known. The oldest is first.
    pending_calls: Vec<Hit>,
    /// For `step`, the latest state that is not past that step.
    step_candidate: Option<StepCandidate>,
    /// For `leak`, the numbers of events at which blocks are lost, which an earlier pass has found.
    pub leaks: BTreeSet<u64>,
    max_hits: u64,
}

/// A state in which the machine stands at the wanted step, unless a later one does.
struct StepCandidate {
    hit: Hit,
    condition_holds: bool,
}

impl<'m> MomentSearch<'m> {
    /// Starts a search. It is an error if the moment mentions something that the program lacks.
    pub fn new(header: &Header, moment: &'m Moment, max_hits: u64) -> Result<Self, Diagnostic> {
        let trigger = resolve::trigger(header, moment)?;

        let mut routines = Vec::new();
        for pattern in trigger.patterns() {
            routines.push(resolve::routines(header, pattern)?);
        }

        Ok(Self {
            moment,
            trigger,
            routines,
            occurrences: 0,
            matches: 0,
            rejected: Vec::new(),
            max_height: 0,
            fullest: FullestHeap::default(),
            hits: Vec::new(),
            pending_calls: Vec::new(),
            step_candidate: None,
            leaks: BTreeSet::new(),
            max_hits,
        })
    }

    /// Looks at the next state of the run, which `event` has led to.
    pub fn watch(&mut self, state: &State<'_>, event: &Event) {
        if matches!(state.point, RunPoint::Catch(_)) {
            self.drop_abandoned_calls(state);
        }

        match self.trigger {
            Trigger::Activation(phase, _) => self.watch_activation(phase, state),
            Trigger::Step(step) => self.watch_step(step, state, event),
            Trigger::Deepest(counted) => self.watch_deepest(counted, state),
            Trigger::Fullest => {
                if self.fullest.is_best_so_far(state) {
                    self.count_occurrence(state);
                }
            }
            Trigger::Frames(height) => self.watch_height(height, state),
            Trigger::Leak if self.leaks.contains(&state.event_count) => {
                self.count_occurrence(state)
            }
            _ => {
                if self.trigger.fires_in(state) {
                    self.count_occurrence(state);
                }
            }
        }
    }

    /// Forgets the pending calls that an exception or a `goto` has cut short.
    fn drop_abandoned_calls(&mut self, state: &State<'_>) {
        self.pending_calls
            .retain(|call| state.building.iter().any(|frame| frame.called_at == call.event_count));
    }

    fn condition_holds(&self, state: &State<'_>) -> bool {
        self.moment.condition.as_ref().is_none_or(|condition| condition.holds(state))
    }

    /// Counts `state` as an occurrence, and as a match if the condition holds in it.
    fn count_occurrence(&mut self, state: &State<'_>) {
        self.occurrences += 1;
        if self.condition_holds(state) {
            self.add_match(Hit::here(state));
        }
    }

    /// Watches for `deepest`.
    fn watch_deepest(&mut self, counted: Height, state: &State<'_>) {
        let height = match counted {
            Height::Frames => state.frames.len(),
            Height::Calls
                if state.top().is_some_and(|top| state.header.is_activation(top.routine)) =>
            {
                state.call_depth()
            }
            Height::Calls => return,
        };
        if !matches!(state.point, RunPoint::Enter) || height < self.max_height {
            return;
        }

        // The matches so far turn out not to have been the deepest.
        if height > self.max_height && self.condition_holds(state) {
            self.max_height = height;
            self.matches = 0;
            self.hits.clear();
        }
        self.count_occurrence(state);
    }

    /// Watches for the entry of a frame that makes `wanted` frames.
    fn watch_height(&mut self, wanted: usize, state: &State<'_>) {
        if !matches!(state.point, RunPoint::Enter) {
            return;
        }

        let height = state.frames.len();
        self.max_height = self.max_height.max(height);
        if height == wanted {
            self.count_occurrence(state);
        }
    }

    /// Watches for `step`. The machine stands there after the last event that has that step or an
    /// earlier one, which is known only once a later event comes or the run ends.
    fn watch_step(&mut self, step: u64, state: &State<'_>, event: &Event) {
        if state.step <= step {
            self.step_candidate = Some(StepCandidate {
                hit: Hit { event_count: state.event_count, step },
                condition_holds: self.condition_holds(state),
            });
        }

        let is_past = state.step > step || (state.step == step && event.is_last());
        if is_past && let Some(candidate) = self.step_candidate.take() {
            self.occurrences += 1;
            if candidate.condition_holds {
                self.add_match(candidate.hit);
            }
        }
    }

    /// Watches for `call`, `enter`, `leave` or `return`.
    fn watch_activation(&mut self, phase: Phase, state: &State<'_>) {
        // At a call and at a return, the frame in question is not among the state's frames.
        match (phase, &state.point) {
            (Phase::Call, RunPoint::Call) => {
                if let Some(callee) = state.building.last() {
                    self.consider_frame(phase, callee, &state.frames, state);
                }
            }
            (Phase::Call, RunPoint::Enter) => self.settle_pending_call(state),
            (Phase::Enter, RunPoint::Enter) | (Phase::Leave, RunPoint::Leave) => {
                if let Some((top, older)) = state.frames.split_last() {
                    self.consider_frame(phase, top, older, state);
                }
            }
            (Phase::Return, RunPoint::Return(returned)) => {
                self.consider_frame(phase, returned, &state.frames, state);
            }
            _ => {}
        }
    }

    /// Tests `frame`, which has reached `phase`, and the `older` frames against the patterns.
    fn consider_frame(&mut self, phase: Phase, frame: &Frame, older: &[Frame], state: &State<'_>) {
        if !self.routines_match(frame, older) {
            return;
        }
        self.occurrences += 1;

        // Arguments are evaluated after `call`, so the newest frame's can be tested only on entry.
        let patterns = self.trigger.patterns();
        let awaits_arguments =
            phase == Phase::Call && patterns.last().is_some_and(|last| last.arguments.is_some());
        let untestable = if awaits_arguments { 1 } else { 0 };

        let pairs = patterns.iter().rev().zip(newest_first(frame, older));
        let arguments_match =
            pairs.skip(untestable).all(|(pattern, frame)| pattern.accepts_arguments(frame));

        if !arguments_match || !self.condition_holds(state) {
            self.reject(frame);
        } else if awaits_arguments {
            self.pending_calls.push(Hit::here(state));
        } else {
            self.add_match(Hit::here(state));
        }
    }

    /// Whether the stack of the `older` frames and then `frame` ends with the routines named.
    fn routines_match(&self, frame: &Frame, older: &[Frame]) -> bool {
        if self.routines.is_empty() {
            return frame.routine != RoutineId::MAIN;
        }
        if self.routines.len() > older.len() + 1 {
            return false;
        }

        let mut pairs = self.routines.iter().rev().zip(newest_first(frame, older));
        pairs.all(|(named, frame)| named.contains(&frame.routine))
    }

    /// Decides about the call of the frame that has just been entered, if that call is pending.
    fn settle_pending_call(&mut self, state: &State<'_>) {
        if let Some(top) = state.top()
            && let Some(call) = self.pending_calls.pop_if(|call| call.event_count == top.called_at)
        {
            let pattern = self.trigger.patterns().last();
            if pattern.is_some_and(|pattern| pattern.accepts_arguments(top)) {
                self.add_match(call);
            } else {
                self.reject(top);
            }
        }
    }

    /// Remembers that `frame` did not match, in case the moment never comes.
    fn reject(&mut self, frame: &Frame) {
        let label: &str = &frame.label;
        if self.rejected.len() < MAX_REJECTED && !self.rejected.iter().any(|known| known == label) {
            self.rejected.push(label.to_owned());
        }
    }

    /// Counts a match, and drops those that can no longer be selected.
    fn add_match(&mut self, hit: Hit) {
        self.matches += 1;

        // A pending call is settled after the calls in its arguments, but came before them.
        let index = self.hits.partition_point(|earlier| *earlier < hit);
        self.hits.insert(index, hit);

        match self.moment.selection {
            // One more than the limit is enough to show that there are too many.
            MomentSelection::Every => self.hits.truncate(self.max_hits.saturating_add(1) as usize),
            MomentSelection::Last => self.keep_latest_hits(1),
            // The list ends with the nth match, so whichever is now last is past it.
            MomentSelection::Nth(n) if self.matches > n => self.hits.truncate(self.hits.len() - 1),
            // Each pending call may yet match, and make an earlier hit the nth.
            MomentSelection::Nth(_) => self.keep_latest_hits(self.pending_calls.len() + 1),
        }
    }

    fn keep_latest_hits(&mut self, count: usize) {
        let surplus = self.hits.len().saturating_sub(count);
        self.hits.drain(..surplus);
    }

    /// The matches that the moment selects from those so far.
    pub fn selected(&self) -> &[Hit] {
        match self.moment.selection {
            MomentSelection::Every => &self.hits,
            MomentSelection::Nth(n) if self.matches < n => &[],
            MomentSelection::Nth(_) | MomentSelection::Last => {
                &self.hits[self.hits.len().saturating_sub(1)..]
            }
        }
    }

    /// Whether the rest of the run cannot change what is selected.
    pub fn is_settled(&self) -> bool {
        match (&self.trigger, self.moment.selection) {
            // The stack may always get deeper.
            (Trigger::Deepest(_), _) => false,
            // These fire only once.
            (Trigger::Start | Trigger::Step(_) | Trigger::Error, _) => self.occurrences > 0,
            (_, MomentSelection::Nth(n)) => self.matches >= n && !self.has_earlier_pending_call(),
            (_, MomentSelection::Last | MomentSelection::Every) => false,
        }
    }

    /// Whether a call that may yet match came before the last hit, and so could displace it.
    fn has_earlier_pending_call(&self) -> bool {
        match (self.pending_calls.first(), self.hits.last()) {
            (Some(call), Some(hit)) => call <= hit,
            _ => false,
        }
    }

    /// Whether more matches are selected than the limit allows, whatever the rest of the run does.
    pub fn has_too_many(&self) -> bool {
        // A deeper stack would discard the matches of `deepest`.
        self.moment.selection == MomentSelection::Every
            && self.matches > self.max_hits
            && !matches!(self.trigger, Trigger::Deepest(_))
    }
}

impl Trigger {
    /// The patterns that the newest frames must match, oldest first.
    fn patterns(&self) -> &[FramePattern] {
        match self {
            Self::Activation(_, patterns) => patterns,
            _ => &[],
        }
    }

    /// Whether the trigger fires in `state`, for the triggers that one state is enough to decide.
    fn fires_in(&self, state: &State<'_>) -> bool {
        let header = state.header;

        match (self, &state.point) {
            (Self::Line(line), RunPoint::Statement { arrived }) => {
                *arrived && state.top().is_some_and(|top| top.line == *line)
            }
            (Self::Marker(wanted), RunPoint::Marker(name)) => header.same_name(wanted, name),
            (Self::Happening(wanted, subject), _) => {
                let Some((happening, name)) = Happening::of(state) else { return false };
                happening == *wanted
                    && subject.as_ref().is_none_or(|subject| header.same_name(subject, name))
            }
            (Self::Link, _) => state.heap_change().is_some_and(|change| change.kind.is_link()),
            (Self::Start, RunPoint::Enter) => state.frames.len() == 1,
            (Self::End, RunPoint::End) | (Self::Error, RunPoint::Error(..)) => true,
            _ => false,
        }
    }
}

/// `frame`, and then the `older` frames from the newest to the oldest.
fn newest_first<'f>(frame: &'f Frame, older: &'f [Frame]) -> impl Iterator<Item = &'f Frame> {
    once(frame).chain(older.iter().rev())
}
