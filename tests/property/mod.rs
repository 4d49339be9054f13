//! Seeded random programs, run on the machine and by an independent evaluator.

mod evaluator;
mod generator;
mod model;

use crate::machine::{self, Live, Log, Text};
use crate::render::Templates;
use crate::settings::{Language, Settings};
use crate::source::Source;
use crate::trace::{Event, Flow, Point, Record, Recording, State, replay};

const SEEDS: std::ops::Range<u64> = 0..150;

fn build(program: &str, flags: &[(&str, &str)]) -> Live {
    let mut settings = Settings::default();
    flags.iter().for_each(|(name, value)| settings.set(name, value).unwrap());
    let source = Source::from(program.to_owned());
    let text =
        Text { file: "random.pas", source: &source, language: Language::Pascal, input: None };
    let mut diagnostics = Vec::new();
    let live = machine::build(
        text,
        &settings,
        &Templates::default().convention(&settings, None).unwrap(),
        &mut diagnostics,
    );
    live.unwrap_or_else(|| panic!("{}\n{program}", diagnostics[0].render(None, Some(&source))))
}

/// Calls `check` with each program, compiled for each way of access.
fn for_each_run(mut check: impl FnMut(&model::Program, &Live, &str)) {
    for seed in SEEDS {
        let program = generator::program(seed);
        for access in ["chain", "display"] {
            let text = program.to_string();
            check(
                &program,
                &build(&text, &[("access", access)]),
                &format!("seed {seed}, {access}:\n{text}"),
            );
        }
    }
}

#[test]
fn the_machine_prints_what_the_evaluator_prints() {
    let (mut closure_calls, mut longest_route) = (0, 0);
    for_each_run(|program, live, context| {
        let last = replay(live, |state, event| {
            match event {
                Event::Enter(_) => {
                    closure_calls +=
                        usize::from(state.called_through(state.top().unwrap()).is_some())
                }
                Event::Access { route, .. } => longest_route = longest_route.max(route.len()),
                _ => {}
            }
            Flow::Continue(())
        });
        assert_eq!(last.unwrap().output, evaluator::output(program), "{context}");
    });
    // The programs must be worth running.
    assert!(
        closure_calls > 100 && longest_route >= 4,
        "{closure_calls} closure calls, {longest_route} hops"
    );
}

#[test]
fn replaying_a_saved_trace_gives_the_memory_of_the_machine() {
    for_each_run(|_, live, context| {
        // Stopping at several points compares memory in the midst of sequences too.
        for last_step in [37, 211, 1009, u64::MAX] {
            let mut state = State::new(live.header());
            let mut highest = 0;
            let take = |record: &Record| {
                let saved: Record =
                    serde_json::from_str(&serde_json::to_string(record).unwrap()).unwrap();
                assert!(state.apply(&saved).is_ok(), "{context}");
                highest = highest.max(state.tos);
                if record.step >= last_step { Flow::Break(()) } else { Flow::Continue(()) }
            };
            let memory = live.run(&mut Log { take, instructions: false }).memory;
            assert!(
                (0..highest + 8).all(|address| memory.get(address) == state.memory.get(address)),
                "{context}"
            );
        }
    });
}

#[test]
fn each_return_restores_fp_tos_and_the_display() {
    for_each_run(|_, live, context| {
        let mut before = Vec::new();
        let last = replay(live, |state, _| {
            let now = (state.fp, state.tos, state.display.clone());
            match state.point {
                Point::Call => before.push(now),
                Point::Return(_) => assert_eq!(before.pop(), Some(now), "{context}"),
                Point::Statement { .. } if state.header.has_display() => {
                    let mut chain: Vec<_> = state
                        .chain(state.top().unwrap())
                        .map(|frame| Some(frame.id))
                        .collect();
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
        assert!(matches!(last.unwrap().point, Point::End) && before.len() == 1, "{context}");
    });
}
