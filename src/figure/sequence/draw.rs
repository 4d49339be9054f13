//! Draws a sequence that has just ended: the list of its steps, beside its frame.

use super::ended::EndedSequence;
use super::frame::frame_column;
use super::list::{Band, ListedStep, step_list};
use super::tracker::PerformedStep;
use crate::figure::column::ColumnLayout;
use crate::figure::drawing::{Drawing, TextForm};
use crate::figure::prose::{Prose, shorten};
use crate::figure::scene::{Canvas, Ink};
use crate::figure::style::Style;
use crate::settings::{Choice, Part};
use crate::trace::{Header, State};

/// The space between the list and the frame.
const GAP: i32 = 24;

const MAX_INSTRUCTION_LENGTH: usize = 48;

/// Draws the sequence that has just ended with these `steps`, if one has.
pub fn draw(state: &State<'_>, steps: &[PerformedStep], style: &Style<'_>) -> Option<Drawing> {
    let sequence = EndedSequence::new(state, steps, style)?;
    let steps = listed_steps(state.header, &sequence, style);

    let kind = if sequence.is_call { "call" } else { "return" };
    Some(Drawing {
        body: draw_body(state, &sequence, &steps, style),
        title: style.say(&format!("sequence.{kind}-title"), &sequence.facts),
        description: Prose::join(steps.iter().map(|step| step.words.clone()), " ").plain(),
        legend: Vec::new(),
        caption: style.say(&format!("sequence.{kind}-why"), &sequence.facts),
        text: as_table(&steps, style),
    })
}

/// Each step in words, with its instructions if the code is shown.
fn listed_steps(
    header: &Header,
    sequence: &EndedSequence<'_>,
    style: &Style<'_>,
) -> Vec<ListedStep> {
    let mut steps = Vec::new();
    let mut previous_code = None;

    for performed in &sequence.steps {
        // One instruction of a P-machine takes several steps, and is given with the first.
        let is_repeated = previous_code == Some(&performed.code);
        previous_code = Some(&performed.code);

        let shows_code = style.shows(Part::Code) && !is_repeated;
        steps.push(ListedStep {
            actor: performed.step.actor(),
            words: sequence.describe(performed, style),
            code: if shows_code { instructions(header, performed) } else { Vec::new() },
        });
    }
    steps
}

/// The text of each instruction of a step.
fn instructions(header: &Header, performed: &PerformedStep) -> Vec<String> {
    // The range comes from an event, so a damaged trace may put it beyond the code.
    let code = &performed.code;
    let lines = header.code.iter().take(code.end as usize).skip(code.start as usize);
    lines.map(|line| shorten(&line.text, MAX_INSTRUCTION_LENGTH)).collect()
}

/// The list of steps at the left, and the frame at the right, halfway down.
fn draw_body(
    state: &State<'_>,
    sequence: &EndedSequence<'_>,
    steps: &[ListedStep],
    style: &Style<'_>,
) -> Canvas {
    let column = frame_column(state, sequence, style);
    let frame = ColumnLayout::fit([&column].into_iter()).draw(&column);

    let caller_band = Band {
        heading: style.text("sequence.caller", &sequence.facts),
        tint: Ink::of_routine(sequence.caller.routine),
    };
    let callee_band = Band {
        heading: style.text("sequence.callee", &sequence.facts),
        tint: Ink::of_routine(sequence.callee.routine),
    };
    let list = step_list(steps, &caller_band, &callee_band);

    let frame_left = list.width + GAP;
    let mut body = Canvas::new(frame_left + frame.width, list.height.max(frame.height));
    let frame_top = (body.height - frame.height) / 2;
    body.place(frame, (frame_left, frame_top));
    body.place(list, (0, 0));
    body
}

/// The steps as a table of text.
fn as_table(steps: &[ListedStep], style: &Style<'_>) -> TextForm {
    let shows_code = style.shows(Part::Code);

    let mut head =
        vec![style.word("table.step"), style.word("table.who"), style.word("table.does")];
    if shows_code {
        head.push(style.word("table.code"));
    }

    let mut rows = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let number = Prose::words((index + 1).to_string());
        let actor = Prose::words(style.word(&format!("actor.{}", step.actor.name())));

        let mut row = vec![number, actor, step.words.clone()];
        if shows_code {
            row.push(Prose::join(step.code.iter().map(Prose::code), "; "));
        }
        rows.push(row);
    }
    TextForm::Table { head, rows }
}
