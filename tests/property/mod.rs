//! Seeded random programs, run on the machine and by an independent evaluator.

mod combination;
mod evaluator;
mod generator;
mod model;
mod pl0;

use std::collections::BTreeMap;

use self::combination::Trial;
use self::evaluator::Outcome;
use crate::api::driver::{self, Text};
use crate::machine::{Live, Log, Sink};
use crate::render::Templates;
use crate::settings::{Access, Language, LeafDisplay, Settings};
use crate::source::Source;
use crate::trace::{Event, Flow, Point, Record, Recording, State, replay};

/// How many programs each combination of settings gets. `PROPERTY_ROUNDS` asks for more.
#[allow(clippy::disallowed_methods)]
fn rounds() -> u64 {
    std::env::var("PROPERTY_ROUNDS").map_or(2, |rounds| rounds.parse().expect("a number"))
}

/// `context` is shown if it does not compile.
fn compile(program: &str, language: Language, flags: &[(&str, &str)], context: &str) -> Live {
    let mut settings = Settings::default();
    flags.iter().for_each(|(name, value)| settings.set(name, value).unwrap());
    let source = Source::from(program.to_owned());
    let text = Text { file: "random", source: &source, language, input: None };
    let convention = Templates::default().convention(&settings, language, None).unwrap();
    let mut diagnostics = Vec::new();
    let live = driver::build(text, &settings, &convention, &mut diagnostics);
    live.unwrap_or_else(|| panic!("{}\n{context}", diagnostics[0].render(None, Some(&source))))
}

/// Calls `check` with every `nth` trial, compiled, and with what to show if it fails.
fn for_each_run(nth: usize, mut check: impl FnMut(&Trial, &Live, &str)) {
    for trial in combination::trials(rounds()).step_by(nth) {
        let flags: Vec<(&str, &str)> =
            trial.flags.iter().map(|(name, value)| (&name[..], &value[..])).collect();
        let program = trial.program.to_string();
        let context = format!("seed {}, {flags:?}\n{program}", trial.seed);
        check(&trial, &compile(&program, Language::Pascal, &flags, &context), &context);
    }
}

#[test]
fn the_machine_prints_what_the_evaluator_prints() {
    let mut seen: BTreeMap<&str, usize> = BTreeMap::new();
    for_each_run(1, |trial, live, context| {
        let last = replay(live, |state, event| {
            let notable = match (&state.point, event) {
                (_, Event::Enter(_)) if state.called_through(state.top().unwrap()).is_some() => {
                    "closure calls"
                }
                (_, Event::Access { route, .. }) if route.len() >= 4 => "long routes",
                (_, Event::Thunk { .. }) => "thunks",
                (_, Event::Unwind { .. }) => "frames unwound",
                (Point::End, _) => "whole runs",
                _ => return Flow::Continue(()),
            };
            *seen.entry(notable).or_default() += 1;
            Flow::Continue(())
        });
        let last = last.unwrap_or_else(|fault| panic!("{}\n{context}", fault.render(None, None)));
        let outcome = Outcome { fails: !matches!(last.point, Point::End), output: last.output };
        assert_eq!(outcome, evaluator::outcome(&trial.program, trial.rules), "{context}");
    });
    assert!(
        seen.len() == 5 && seen.values().all(|&count| count > 200),
        "the programs must be worth running: {seen:?}"
    );
}

/// Keeps what a run prints, warns of and ends with, and the step of each.
struct Essentials<const LOGS: bool>(Vec<(u64, String)>);

impl<const LOGS: bool> Sink for Essentials<LOGS> {
    const LOGS: bool = LOGS;

    fn take(&mut self, Record { event, step }: &Record) -> Flow {
        match event {
            Event::Output { text }
            | Event::Warning { message: text, .. }
            | Event::Error { message: text, .. } => self.0.push((*step, text.clone())),
            Event::End { .. } => self.0.push((*step, String::new())),
            _ => {}
        }
        Flow::Continue(())
    }
}

#[test]
fn a_run_that_takes_short_cuts_does_the_same_at_the_same_steps() {
    for_each_run(3, |_, live, context| {
        let (mut logged, mut quick) =
            (Essentials::<true>(Vec::new()), Essentials::<false>(Vec::new()));
        live.run(&mut logged);
        live.run(&mut quick);
        assert!(!logged.0.is_empty());
        assert_eq!(logged.0, quick.0, "{context}");
    });
}

#[test]
fn replaying_a_saved_trace_gives_the_memory_of_the_machine() {
    for_each_run(19, |_, live, context| {
        // Stopping at several points compares memory in the midst of sequences too.
        for last_step in [37, 211, 1009, u64::MAX] {
            let mut state = State::new(live.header());
            let mut landmarks = std::collections::BTreeSet::from([0]);
            let take = |record: &Record| {
                let saved: Record =
                    serde_json::from_str(&serde_json::to_string(record).unwrap()).unwrap();
                assert!(state.apply(&saved).is_ok(), "{context}");
                landmarks.extend([state.tos, state.fp]);
                if record.step >= last_step { Flow::Break(()) } else { Flow::Continue(()) }
            };
            let memory = live.run(&mut Log { take, instructions: false }).memory;
            let mut near =
                landmarks.iter().flat_map(|at| at.saturating_sub(24)..at.saturating_add(24));
            assert!(
                near.all(|address| memory.get(address) == state.memory.get(address)),
                "{context}"
            );
        }
    });
}

#[test]
fn however_a_routine_is_left_its_caller_has_fp_tos_and_the_display_as_before() {
    for_each_run(5, |_, live, context| {
        let discipline = live.header().discipline;
        let is_whole_display =
            discipline.access == Access::Display && discipline.leaf_display == LeafDisplay::Update;
        let mut before = BTreeMap::new();
        let last = replay(live, |state, _| {
            let now = (state.fp, state.tos, state.display.clone());
            match &state.point {
                Point::Call => {
                    drop(before.insert((state.frames.len(), state.building.len() - 1), now))
                }
                Point::Return(frame) if frame.site.is_some() => {
                    assert_eq!(
                        before.remove(&(state.frames.len(), state.building.len())),
                        Some(now),
                        "{context}"
                    )
                }
                Point::Statement { .. } if is_whole_display => {
                    let deep = state
                        .chain(state.top().unwrap())
                        .filter(|frame| state.header.depth_of(frame.routine).is_some());
                    let mut chain: Vec<_> = deep.map(|frame| Some(frame.id)).collect();
                    chain.reverse();
                    assert!(
                        state.display.starts_with(&chain),
                        "the display is not the static chain in {context}"
                    );
                }
                _ => {}
            }
            Flow::Continue(())
        });
        assert!(last.is_ok(), "{context}");
    });
}
