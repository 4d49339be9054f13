//! What must be true of every run of a random Pascal program, under every combination of settings.

use std::collections::{BTreeMap, BTreeSet};

use super::evaluator::{self, Outcome};
use super::{Compiler, combination, rounds};
use crate::machine::{EventLog, LiveRun, Sink};
use crate::settings::{Access, Language, LeafDisplay};
use crate::trace::{Event, Flow, FrameId, Recording, RunPoint, State, TimedEvent, replay};

// The slower checks are made on one trial in so many. Each number is prime to the number of
// combinations, so that the trials that it picks are spread over the values of every setting.
const RESTORATION_STRIDE: u64 = 5;
const MEMORY_STRIDE: u64 = 19;

/// Compiling is most of the cost of a trial, so all the properties share one test.
#[test]
fn each_combination_of_settings_keeps_each_property() {
    let mut compiler = Compiler::new(Language::Pascal);
    let mut coverage = Coverage::default();
    for trial in combination::trials(rounds()) {
        let program = trial.program.to_string();
        let context = format!("seed {}, {:?}\n{program}", trial.seed, trial.flags);
        let live = compiler.compile(&program, &trial.flags, &context);

        let checks_restoration = trial.seed.is_multiple_of(RESTORATION_STRIDE);
        let mut restoration = Restoration::default();
        let mut logged = Transcript::default();
        let last = replay(&live, |state, event| {
            coverage.count(state, event);
            logged.note(state.step, event);
            if checks_restoration {
                restoration.check(state, &context);
            }
            Flow::Continue(())
        });
        let last = last.unwrap_or_else(|fault| panic!("{}\n{context}", fault.render(None, None)));

        let outcome = Outcome { fails: !matches!(last.point, RunPoint::End), output: last.output };
        let expected = evaluator::outcome(&trial.program, trial.rules);
        assert_eq!(outcome, expected, "the machine and the evaluator disagree on {context}");

        check_short_cuts(&live, &logged, &context);
        if trial.seed.is_multiple_of(MEMORY_STRIDE) {
            check_replayed_memory(&live, &context);
        }
    }
    coverage.assert_worthwhile();
}

/// How often the runs did each thing that makes a run worth checking.
#[derive(Debug, Default)]
struct Coverage {
    closure_calls: usize,
    long_routes: usize,
    thunks: usize,
    frames_unwound: usize,
    whole_runs: usize,
}

impl Coverage {
    fn count(&mut self, state: &State<'_>, event: &Event) {
        match (&state.point, event) {
            (_, Event::Enter(_)) if state.called_through(state.top().unwrap()).is_some() => {
                self.closure_calls += 1;
            }
            (_, Event::Access { route, .. }) if route.len() >= 4 => self.long_routes += 1,
            (_, Event::Thunk { .. }) => self.thunks += 1,
            (_, Event::Unwind { .. }) => self.frames_unwound += 1,
            (RunPoint::End, _) => self.whole_runs += 1,
            _ => {}
        }
    }

    fn assert_worthwhile(&self) {
        let counts = [
            self.closure_calls,
            self.long_routes,
            self.thunks,
            self.frames_unwound,
            self.whole_runs,
        ];
        assert!(counts.iter().all(|&count| count > 200), "the programs do too little: {self:?}");
    }
}

/// What a run prints, warns of and ends with, each after the step at which it does so.
#[derive(Debug, Default, PartialEq)]
struct Transcript(Vec<(u64, String)>);

impl Transcript {
    fn note(&mut self, step: u64, event: &Event) {
        match event {
            Event::Output { text, .. }
            | Event::Warning { message: text, .. }
            | Event::Error { message: text, .. } => self.0.push((step, text.clone())),
            Event::End { .. } => self.0.push((step, String::new())),
            _ => {}
        }
    }
}

impl Sink for Transcript {
    const LOGS: bool = false;

    fn take(&mut self, record: &TimedEvent) -> Flow {
        self.note(record.step, &record.event);
        Flow::Continue(())
    }
}

/// A run that is not logged takes short cuts, and must do the same at the same steps.
fn check_short_cuts(live: &LiveRun, logged: &Transcript, context: &str) {
    let mut unlogged = Transcript::default();
    live.run(&mut unlogged);
    assert!(!logged.0.is_empty(), "{context}");
    assert_eq!(*logged, unlogged, "short cuts change {context}");
}

/// Replaying a saved trace must give the memory that the machine has.
fn check_replayed_memory(live: &LiveRun, context: &str) {
    /// How many addresses are compared on each side of a place where FP or TOS has been.
    const REACH: u32 = 24;

    let mut state = State::new(live.header());
    let mut landmarks = BTreeSet::from([0]);
    let mut applied = 0;

    // Stopping at several points compares memory in the midst of sequences too. The machine shows
    // its memory only once it stops, so it starts afresh each time, while the replay goes on.
    for last_step in [37, 211, 1009, u64::MAX] {
        let mut seen = 0;
        let take = |record: &TimedEvent| {
            seen += 1;
            if seen > applied {
                let line = serde_json::to_string(record).unwrap();
                let saved: TimedEvent = serde_json::from_str(&line).unwrap();
                assert!(state.apply(&saved).is_ok(), "{line} does not fit in {context}");
                landmarks.extend([state.tos, state.fp]);
                applied = seen;
            }
            if record.step >= last_step { Flow::Break(()) } else { Flow::Continue(()) }
        };
        let memory = live.run(&mut EventLog { take, instructions: false }).memory;

        for landmark in &landmarks {
            for address in landmark.saturating_sub(REACH)..landmark.saturating_add(REACH) {
                let is_same = memory.get(address) == state.memory.get(address);
                assert!(is_same, "address {address} differs by step {last_step} in {context}");
            }
        }
    }
}

/// What a caller must find as it left it.
#[derive(Debug, PartialEq)]
struct Registers {
    fp: u32,
    tos: u32,
    display: Vec<Option<FrameId>>,
}

impl Registers {
    fn of(state: &State<'_>) -> Self {
        Self { fp: state.fp, tos: state.tos, display: state.display.clone() }
    }
}

/// Checks that however a routine is left, its caller has FP, TOS and the display as before.
#[derive(Default)]
struct Restoration {
    /// The registers as each call began. A call is known by how many frames there were, and by how
    /// many other calls were waiting for their arguments.
    before: BTreeMap<(usize, usize), Registers>,
}

impl Restoration {
    fn check(&mut self, state: &State<'_>, context: &str) {
        let frames = state.frames.len();
        match &state.point {
            RunPoint::Call => {
                self.before.insert((frames, state.building.len() - 1), Registers::of(state));
            }
            RunPoint::Return(frame) if frame.site.is_some() => {
                let before = self.before.remove(&(frames, state.building.len()));
                assert_eq!(before, Some(Registers::of(state)), "after a return in {context}");
            }
            RunPoint::Statement { .. } => check_display(state, context),
            _ => {}
        }
    }
}

/// A display that every routine keeps up to date must start with the static chain.
fn check_display(state: &State<'_>, context: &str) {
    let discipline = state.header.discipline;
    if discipline.access != Access::Display || discipline.leaf_display != LeafDisplay::Update {
        return;
    }

    let mut chain = Vec::new();
    for frame in state.chain(state.top().unwrap()) {
        if state.header.depth_of(frame.routine).is_some() {
            chain.insert(0, Some(frame.id));
        }
    }
    assert!(state.display.starts_with(&chain), "the display is not the static chain in {context}");
}
