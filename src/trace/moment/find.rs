//! The search for moments in a run.

use std::collections::BTreeSet;

use super::{Happening, Moment, Moments, Occasion, Pattern, Phase, Pick, never};
use crate::source::Diagnostic;
use crate::trace::{Event, Flow, Frame, Header, Point, Recording, RoutineId, State, replay};

/// Where a moment is in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    /// The machine stands there once this many events have been applied.
    pub events: u64,
    pub step: u64,
}

impl Hit {
    pub fn here(state: &State<'_>) -> Self {
        Self { events: state.events, step: state.step }
    }
}

/// Finds the moments, in the order of the run, which is played no further than is needed.
/// `most` is the number of moments past which the search is refused.
pub fn find(
    recording: &dyn Recording,
    moments: &Moments,
    most: u64,
) -> Result<Vec<Hit>, Diagnostic> {
    let header = recording.header();
    let mut searches: Vec<Search<'_>> = moments
        .0
        .iter()
        .map(|moment| Search::new(header, moment, most))
        .collect::<Result<_, _>>()?;
    let last = replay(recording, |state, event| {
        searches.iter_mut().for_each(|search| search.watch(state, event));
        let done =
            searches.iter().all(Search::is_settled) || searches.iter().any(Search::is_too_many);
        if done { Flow::Break(()) } else { Flow::Continue(()) }
    })?;
    let hits: BTreeSet<Hit> = searches.iter().flat_map(Search::picked).collect();
    if hits.len() as u64 > most {
        return Err(Diagnostic::error(format!("these moments are more than max-figures, {most}")).hint(
            "narrow them to one routine or by a condition, as in 'every enter f when n < 3', or \
             raise --max-figures",
        ));
    }
    // A run that failed has no known end: its last, deepest or every moment would be a guess.
    let open = searches.iter().find(|search| !search.is_settled());
    if let (Some(search), Some(failure), false) = (open, last.failure(), moments.includes_error()) {
        return Err(
            failure.note(format!("the run stopped before `{}` was found", search.moment.text))
        );
    }
    match searches.iter().find(|search| search.picked().is_empty()) {
        Some(search) => Err(never::came(search, &last)),
        None => Ok(hits.into_iter().collect()),
    }
}

/// The search for one moment.
pub(super) struct Search<'m> {
    pub moment: &'m Moment,
    /// The occasion, with a line that has no statement turned into what it stands for.
    pub occasion: Occasion,
    /// For each pattern, the routines that it names.
    pub routines: Vec<Vec<RoutineId>>,
    /// How often the occasion came, arguments and condition aside.
    pub occasions: u64,
    pub matches: u64,
    /// The first few activations that the arguments or the condition ruled out.
    pub others: Vec<String>,
    pub greatest_height: usize,
    /// The matches that may yet be picked, in order.
    hits: Vec<Hit>,
    /// Calls that fit but for their arguments, which are not yet known.
    awaited: Vec<Hit>,
    /// For `step`: the last state seen, and whether the condition held in it.
    previous: Option<(Hit, bool)>,
    most: u64,
}

impl<'m> Search<'m> {
    fn new(header: &Header, moment: &'m Moment, most: u64) -> Result<Self, Diagnostic> {
        let occasion = never::check(header, moment)?;
        let routines = match &occasion {
            Occasion::Activation(_, patterns) => {
                patterns.iter().map(|p| never::routines(header, p)).collect::<Result<_, _>>()?
            }
            _ => Vec::new(),
        };
        Ok(Self {
            moment,
            occasion,
            routines,
            occasions: 0,
            matches: 0,
            others: Vec::new(),
            greatest_height: 0,
            hits: Vec::new(),
            awaited: Vec::new(),
            previous: None,
            most,
        })
    }

    fn condition_holds(&self, state: &State<'_>) -> bool {
        self.moment.condition.as_ref().is_none_or(|condition| condition.holds(state))
    }

    fn watch(&mut self, state: &State<'_>, event: &Event) {
        // An exception has abandoned the calls that were waiting for their arguments.
        if matches!(state.point, Point::Catch(_)) {
            self.awaited
                .retain(|call| state.building.iter().any(|frame| frame.called_at == call.events));
        }
        let height = state.frames.len();
        let entered = matches!(state.point, Point::Enter);
        let comes = match (&self.occasion, &state.point) {
            (Occasion::Activation(phase, _), _) => return self.watch_activation(*phase, state),
            (Occasion::Step(step), _) => return self.watch_step(*step, state, event),
            (Occasion::Deepest, Point::Enter) if height >= self.greatest_height => {
                if height > self.greatest_height && self.condition_holds(state) {
                    (self.greatest_height, self.matches) = (height, 0);
                    self.hits.clear();
                }
                true
            }
            (Occasion::Line(line), Point::Statement { arrived }) => {
                *arrived && state.top().is_some_and(|top| top.line == *line)
            }
            (Occasion::Marker(wanted), Point::Marker(name)) => state.header.same_name(wanted, name),
            (Occasion::Frames(wanted), Point::Enter) => {
                self.greatest_height = self.greatest_height.max(height);
                height == *wanted
            }
            (Occasion::Happening(wanted, subject), _) => {
                Happening::of(state).is_some_and(|(happening, name)| {
                    happening == *wanted
                        && subject
                            .as_ref()
                            .is_none_or(|subject| state.header.same_name(subject, name))
                })
            }
            (Occasion::Start, _) => entered && height == 1,
            (Occasion::End, Point::End) | (Occasion::Error, Point::Error(..)) => true,
            _ => false,
        };
        if comes {
            self.occasions += 1;
            if self.condition_holds(state) {
                self.record(Hit::here(state));
            }
        }
    }

    fn watch_activation(&mut self, phase: Phase, state: &State<'_>) {
        let (frame, below) = match (phase, &state.point) {
            (Phase::Call, Point::Call) => (state.building.last(), &state.frames[..]),
            (Phase::Return, Point::Return(gone)) => (Some(gone), &state.frames[..]),
            (Phase::Enter, Point::Enter) | (Phase::Leave, Point::Leave) => {
                (state.top(), &state.frames[..state.frames.len() - 1])
            }
            (Phase::Call, Point::Enter) => return self.settle_call(state),
            _ => return,
        };
        let (Some(frame), Occasion::Activation(_, patterns)) = (frame, &self.occasion) else {
            return;
        };
        let stack = || std::iter::once(frame).chain(below.iter().rev());
        let named = patterns.len() <= below.len() + 1
            && self.routines.iter().rev().zip(stack()).all(|(named, f)| named.contains(&f.routine));
        if !named || patterns.is_empty() && frame.routine == RoutineId::MAIN {
            return;
        }
        self.occasions += 1;
        let awaits = phase == Phase::Call && patterns.last().is_some_and(|p| p.arguments.is_some());
        let mut known = patterns.iter().rev().zip(stack()).skip(awaits.into());
        if !(known.all(|(pattern, frame)| pattern.fits(frame)) && self.condition_holds(state)) {
            self.rule_out(frame);
        } else if awaits {
            self.awaited.push(Hit::here(state));
        } else {
            self.record(Hit::here(state));
        }
    }

    /// Decides about an awaited call, now that its frame is entered.
    fn settle_call(&mut self, state: &State<'_>) {
        let Some(top) = state.top() else { return };
        let Some(call) = self.awaited.pop_if(|call| call.events == top.called_at) else { return };
        match &self.occasion {
            Occasion::Activation(_, patterns) if patterns.last().is_some_and(|p| p.fits(top)) => {
                self.record(call);
            }
            _ => self.rule_out(top),
        }
    }

    /// The machine stands at step n after the last event that has that step or an earlier one.
    fn watch_step(&mut self, step: u64, state: &State<'_>, event: &Event) {
        if state.step <= step {
            self.previous = Some((Hit { events: state.events, step }, self.condition_holds(state)));
        }
        if (state.step > step || state.step == step && event.is_last())
            && let Some((hit, holds)) = self.previous.take()
        {
            self.occasions += 1;
            if holds {
                self.record(hit);
            }
        }
    }

    fn rule_out(&mut self, frame: &Frame) {
        const FEW: usize = 7;
        if self.others.len() < FEW && !self.others.iter().any(|label| **label == *frame.label) {
            self.others.push(frame.label.to_string());
        }
    }

    fn record(&mut self, hit: Hit) {
        self.matches += 1;
        // An awaited call is recorded after the calls in its arguments, but came before them.
        let place = self.hits.partition_point(|earlier| *earlier < hit);
        self.hits.insert(place, hit);
        let kept = match self.moment.pick {
            Pick::Every => return self.hits.truncate(self.most.saturating_add(1) as usize),
            Pick::Last => 1,
            Pick::Nth(n) if self.matches > n => return self.hits.truncate(self.hits.len() - 1),
            Pick::Nth(_) => self.awaited.len() + 1,
        };
        self.hits.drain(..self.hits.len().saturating_sub(kept));
    }

    fn picked(&self) -> Vec<Hit> {
        match self.moment.pick {
            Pick::Every => self.hits.clone(),
            Pick::Nth(n) if self.matches < n => Vec::new(),
            Pick::Nth(_) | Pick::Last => self.hits.last().copied().into_iter().collect(),
        }
    }

    /// Whether the rest of the run cannot change what is picked.
    fn is_settled(&self) -> bool {
        match (&self.occasion, self.moment.pick) {
            (Occasion::Deepest, _) => false,
            (Occasion::Start | Occasion::Step(_) | Occasion::Error, _) => self.occasions > 0,
            (_, Pick::Nth(n)) => {
                self.matches >= n
                    && self.awaited.first().is_none_or(|call| Some(call) > self.hits.last())
            }
            _ => false,
        }
    }

    fn is_too_many(&self) -> bool {
        self.moment.pick == Pick::Every
            && self.matches > self.most
            && !matches!(self.occasion, Occasion::Deepest)
    }
}

impl Pattern {
    fn fits(&self, frame: &Frame) -> bool {
        let same = |wanted: &str, found: &str| {
            wanted == found
                || !wanted.starts_with('\'') && wanted.eq_ignore_ascii_case(found)
                || found.contains(['.', 'e'])
                    && wanted.parse::<f64>().is_ok_and(|w| found.parse() == Ok(w))
        };
        // A label has the name of a reference argument where `arguments` has its value.
        let shown = |wanted: &str| {
            frame.label.split(['(', ',', ')']).skip(1).any(|name| same(wanted, name))
                && wanted.starts_with(char::is_alphabetic)
        };
        self.arguments.as_ref().is_none_or(|wanted| {
            wanted.len() == frame.arguments.len()
                && wanted
                    .iter()
                    .zip(&frame.arguments)
                    .all(|(w, f)| w.as_ref().is_none_or(|w| same(w, f) || shown(w)))
        })
    }
}
