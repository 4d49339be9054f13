//! The `compare` figure: one program under several disciplines, and where the runs first diverge.
//!
//! Start at [`compare`]. It replays each run into a history of what its statements did
//! (`history.rs`), and finds where each history first differs from that of the base, which is the
//! first run that compiles. `tables.rs` tabulates the runs, and `divergence.rs` draws and explains
//! the two that diverge soonest.

mod divergence;
mod history;
mod run;
mod tables;

use serde::Serialize;

use super::drawing::{Drawing, Figure, TextForm, complete};
use super::prose::Prose;
use super::scene::{Canvas, TextLine};
use super::style::Style;
use super::table;
use crate::source::{Diagnostic, OrInternal};
use crate::trace::Recording;
use divergence::Divergence;
use run::ComparedRun;
use tables::ComparisonTable;

/// The space between the table and the two states under it.
const GAP: i32 = 22;

/// One of the runs to compare.
pub struct ComparedVariant<'v> {
    /// Each setting that is varied, with its value here.
    pub settings: Vec<(&'static str, &'static str)>,
    /// The run, or why there is none, if the program cannot be compiled with these settings.
    pub run: Result<&'v dyn Recording, String>,
}

/// The facts of `compare.title`.
#[derive(Serialize)]
struct ComparisonTitleFacts<'f> {
    /// The names of the settings that are varied.
    settings: &'f [&'f str],
}

/// Draws the `compare` figure, of one program run under the different settings of `variants`. It
/// has a table of the runs and, if any behaves differently from the first that compiles, the states
/// of those two at the point where they diverge.
pub fn compare(variants: &[ComparedVariant<'_>], style: &Style<'_>) -> Result<Figure, Diagnostic> {
    let runs = ComparedRun::replay_all(variants)?;

    // Every variant varies the same settings.
    let settings: Vec<&str> = match variants.first() {
        Some(variant) => variant.settings.iter().map(|&(name, _)| name).collect(),
        None => Vec::new(),
    };
    let ComparisonTable { head, rows } = ComparisonTable::new(&runs, &settings, style);

    let mut body = table::draw(&head, &rows);
    let mut legend = Vec::new();
    let caption = match Divergence::most_telling(&runs) {
        Some(divergence) => {
            let drawn = divergence.draw(style)?;
            body = centred_above(body, drawn.states);
            legend = drawn.legend;
            drawn.explanation
        }
        None => explain_agreement(&runs, style),
    };

    // The table is also given as text, and in words for a reader who cannot see the picture.
    let text_rows: Vec<Vec<Prose>> =
        rows.iter().map(|row| row.cells.iter().map(TextLine::prose).collect()).collect();
    let mut description: Vec<Prose> =
        text_rows.iter().map(|cells| Prose::join(cells.iter().cloned(), ", ")).collect();
    description.push(caption.clone());

    let drawing = Drawing {
        body,
        title: style.say("compare.title", ComparisonTitleFacts { settings: &settings }),
        description: Prose::join(description, "; ").plain(),
        legend,
        caption,
        text: TextForm::Table {
            head: head.into_iter().map(|column| column.title).collect(),
            rows: text_rows,
        },
    };

    // This adds the margins, the legend and the caption, and gives one figure for each drawing.
    complete(vec![drawing], style).pop().or_internal("a comparison was drawn, but gave no figure")
}

/// `upper` above `lower`, with their middles in line.
fn centred_above(upper: Canvas, lower: Canvas) -> Canvas {
    let width = upper.width.max(lower.width);
    let upper_corner = ((width - upper.width) / 2, 0);
    let lower_top = upper.height + GAP;
    let lower_corner = ((width - lower.width) / 2, lower_top);

    let mut canvas = Canvas::new(width, lower_top + lower.height);
    canvas.place(upper, upper_corner);
    canvas.place(lower, lower_corner);
    canvas
}

/// The facts of `compare.agree`. A cost is a number of memory accesses.
#[derive(Serialize)]
struct AgreementFacts {
    /// The label of the run that costs `least`.
    cheapest: String,
    least: u64,
    /// The label of the run that costs `most`.
    dearest: String,
    most: u64,
    /// Whether every run compiles, and ends without an error.
    all_work: bool,
    /// Whether any run was too long to be compared to its end.
    is_cut: bool,
}

/// What there is to say of runs that never diverge: only their costs differ.
fn explain_agreement(runs: &[ComparedRun<'_>], style: &Style<'_>) -> Prose {
    let working: Vec<(&ComparedRun<'_>, u64)> =
        runs.iter().filter_map(|run| Some((run, run.cost()?))).collect();
    let cheapest = working.iter().min_by_key(|(_, cost)| *cost);
    let dearest = working.iter().max_by_key(|(_, cost)| *cost);
    let (Some(&(cheapest, least)), Some(&(dearest, most))) = (cheapest, dearest) else {
        return style.say("compare.none", ());
    };

    let facts = AgreementFacts {
        cheapest: cheapest.label(style),
        least,
        dearest: dearest.label(style),
        most,
        all_work: working.len() == runs.len(),
        is_cut: runs.iter().filter_map(ComparedRun::history).any(|history| history.is_truncated),
    };

    // If the costs differ, the rules of the two extremes say why.
    let mut sentences = Vec::new();
    if least < most {
        sentences.push(cheapest.rules_unlike(dearest, style));
        sentences.push(dearest.rules_unlike(cheapest, style));
    }
    sentences.insert(0, style.say("compare.agree", facts));
    Prose::join(sentences, " ")
}
