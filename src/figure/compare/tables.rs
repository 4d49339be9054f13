//! The runs as a table: a grid if two settings are varied, and otherwise a list.

use std::mem::swap;

use serde::Serialize;

use super::run::{ComparedRun, Spacing};
use crate::figure::scene::{Ink, TextLine};
use crate::figure::style::Style;
use crate::figure::table::{ColumnHead, TableRow};

const FONT_SIZE: i32 = 14;

/// How many characters of a run's output are shown in a list, and how many in a grid.
const MAX_LIST_OUTPUT_LENGTH: usize = 56;
const MAX_GRID_OUTPUT_LENGTH: usize = 24;

/// The outcome and the cost of each run.
pub struct ComparisonTable {
    /// Each column's title, and whether it holds numbers.
    pub head: Vec<ColumnHead>,
    pub rows: Vec<TableRow>,
}

/// The facts of `compare.parts`.
#[derive(Serialize)]
struct BaseRunFacts {
    /// The label of the base, if any run compiles.
    base: Option<String>,
}

/// The facts of `compare.parts-at`.
#[derive(Serialize)]
struct FirstDifferenceFacts {
    /// The line in which the run first differs from the base.
    line: Option<u32>,
    /// Whether the run was compared with the base to its end.
    is_compared: bool,
}

/// The facts of `compare.cost-aside`.
#[derive(Serialize)]
struct CostFacts {
    cost: u64,
}

impl ComparisonTable {
    /// The table of `runs`. `settings` has the names of those that are varied.
    pub fn new(runs: &[ComparedRun<'_>], settings: &[&str], style: &Style<'_>) -> Self {
        let histories = runs.iter().filter_map(ComparedRun::history);
        let outputs: Vec<&str> = histories.map(|history| history.output.as_str()).collect();
        let spacing = Spacing::to_distinguish(&outputs);

        match settings {
            [_, _] => grid(runs, spacing, style),
            _ => list(runs, settings, spacing, style),
        }
    }
}

/// A table with a row for each run: its label, its outcome, its cost in memory accesses, and where
/// it first differs from the base, which is the first run that compiles. `settings` names those
/// that are varied, and `spacing` says how the spaces in an output are shown.
fn list(
    runs: &[ComparedRun<'_>],
    settings: &[&str],
    spacing: Spacing,
    style: &Style<'_>,
) -> ComparisonTable {
    let base = runs.iter().find(|run| run.is_base).map(|base| base.label(style));
    let difference_title = style.text("compare.parts", BaseRunFacts { base });
    let head = vec![
        ColumnHead::of_text(settings.join(", ")),
        ColumnHead::of_text(style.word("compare.output")),
        ColumnHead::of_numbers(style.word("compare.cost")),
        ColumnHead::of_text(difference_title),
    ];

    let mut rows = Vec::new();
    for run in runs {
        // A run that fails, or does not compile, has no cost.
        let cost = run.cost().map_or_else(String::new, |cost| cost.to_string());
        let cells = vec![
            TextLine::sans(run.label(style), FONT_SIZE).bold(),
            outcome_cell(run, spacing, MAX_LIST_OUTPUT_LENGTH, style),
            TextLine::sans(cost, FONT_SIZE),
            first_difference_cell(run, style),
        ];
        rows.push(TableRow { cells, tint: None });
    }
    ComparisonTable { head, rows }
}

fn first_difference_cell(run: &ComparedRun<'_>, style: &Style<'_>) -> TextLine {
    let mut facts = FirstDifferenceFacts { line: None, is_compared: false };

    if let Ok(replayed) = &run.replayed {
        let history = &replayed.history;
        let source = &replayed.recording.header().source;
        let transition = run.first_difference.map(|index| &history.transitions[index]);

        facts.line = transition.map(|transition| source.line_of(transition.span.start));
        facts.is_compared = !run.is_base && !history.is_truncated;
    }
    TextLine::of(&style.say("compare.parts-at", facts), FONT_SIZE).muted()
}

/// The table for two varied settings: a row for each value of one, and a column for each value of
/// the other. A setting is a pair of a name and a value. `runs` must have every combination, or the
/// cells of a row would slip to the left.
fn grid(runs: &[ComparedRun<'_>], spacing: Spacing, style: &Style<'_>) -> ComparisonTable {
    // Cells are wide, so the setting with more values runs down the side.
    let mut down = distinct_settings(runs, 0);
    let mut across = distinct_settings(runs, 1);
    if down.len() < across.len() {
        swap(&mut down, &mut across);
    }

    // The corner has the name of the setting that runs down the side.
    let mut head = Vec::new();
    if let Some(&(name, _)) = down.first() {
        head.push(ColumnHead::of_text(name));
    }
    for (name, value) in &across {
        head.push(ColumnHead::of_text(format!("{name}: {value}")));
    }

    let mut rows = Vec::new();
    for row_setting in &down {
        let &(_, row_value) = row_setting;
        let mut cells = vec![TextLine::sans(row_value, FONT_SIZE).bold()];

        for column_setting in &across {
            let has_both = |run: &&ComparedRun<'_>| {
                run.settings.contains(row_setting) && run.settings.contains(column_setting)
            };
            if let Some(run) = runs.iter().find(has_both) {
                cells.push(grid_cell(run, spacing, style));
            }
        }
        rows.push(TableRow { cells, tint: None });
    }
    ComparisonTable { head, rows }
}

/// The varied setting at `position`, with each value that it takes, in the order of the runs.
fn distinct_settings(
    runs: &[ComparedRun<'_>],
    position: usize,
) -> Vec<(&'static str, &'static str)> {
    let mut distinct = Vec::new();
    for run in runs {
        let setting = run.settings[position];
        if !distinct.contains(&setting) {
            distinct.push(setting);
        }
    }
    distinct
}

/// A run's outcome, and after it its cost, for which a grid has no column.
fn grid_cell(run: &ComparedRun<'_>, spacing: Spacing, style: &Style<'_>) -> TextLine {
    let mut cell = outcome_cell(run, spacing, MAX_GRID_OUTPUT_LENGTH, style);

    if let Some(cost) = run.cost() {
        let aside = style.text("compare.cost-aside", CostFacts { cost });
        cell.runs.extend(TextLine::sans(format!("  {aside}"), FONT_SIZE).muted().runs);
    }
    cell
}

/// What a run prints, in the colour of an alert if it fails.
fn outcome_cell(
    run: &ComparedRun<'_>,
    spacing: Spacing,
    max_length: usize,
    style: &Style<'_>,
) -> TextLine {
    let has_failed = run.cost().is_none();
    let ink = if has_failed { Ink::Alert } else { Ink::Text };
    TextLine::of(&run.outcome(spacing, max_length, style), FONT_SIZE).ink(ink)
}
