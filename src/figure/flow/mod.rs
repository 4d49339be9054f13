//! The `flow` figure: a routine's control-flow diagram beside its straight-line code.
//!
//! Start at [`draw`], which sets three parts side by side.
//!
//! 1. The diagram. `chart.rs` parses the routine's waypoints into nested constructs, and `diagram.rs`
//!    draws each as a fragment (`fragment.rs`).
//! 2. The code (`code.rs`), with an arrow for each jump (`jumps.rs`).
//! 3. The tables through which any `case` jumps (`case_table.rs`).
//!
//! The caption explains one test, which `example.rs` chooses.

mod case_table;
mod chart;
mod code;
mod diagram;
mod example;
mod fragment;
mod jumps;

use std::cmp::Reverse;

use serde::Serialize;

use super::drawing::{Drawing, LegendKey, Sample, TextForm};
use super::scene::{Canvas, Ink, Stroke};
use super::stack::facts::code_label;
use super::style::Style;
use super::table;
use crate::source::Diagnostic;
use crate::trace::{CodeRange, Construct, Header, RoutineId, State, Waypoint};
use case_table::NumberedCaseTable;
use code::RoutineCode;
use diagram::Diagram;
use example::ExampleTestFacts;

/// The colour of a test, in the diagram and in the code.
const TEST_TINT: Ink = Ink::Routine2;

/// The space between the three parts, and between one case table and the next.
const PART_GAP: i32 = 30;
const CASE_TABLE_GAP: i32 = 20;

/// The facts of `flow.title`, `flow.description` and `flow.why`.
#[derive(Serialize)]
struct FlowFacts<'f> {
    routine: &'f str,
    /// The rows of the code, in words.
    rows: String,
    example: Option<ExampleTestFacts>,
}

/// The first of the routines that have the most tests, if any has one.
pub fn routine_with_most_tests(header: &Header) -> Option<RoutineId> {
    let test_count =
        |id: RoutineId| header[id].flow.iter().filter(|waypoint| is_test(waypoint)).count();
    header.routine_ids().filter(|&id| test_count(id) > 0).min_by_key(|&id| Reverse(test_count(id)))
}

/// Draws the `flow` figure of one routine: its flowchart, its code with the jumps as arrows, and
/// the tables that its `case` statements jump through, side by side. The routine is the one that
/// the user chose; or else the one that is running in `state`; or else the one with the most tests.
pub fn draw(
    header: &Header,
    state: Option<&State<'_>>,
    style: &Style<'_>,
) -> Result<Drawing, Diagnostic> {
    // A code file holds P-machine instructions, with no source program.
    if header.is_code_file() {
        return Err(Diagnostic::error("a code file has no statements to draw the flow of")
            .hint("draw its `code`, or give a PL/0 program"));
    }

    let running = state.and_then(State::running);
    let id = style
        .routine
        .or(running.map(|frame| frame.routine).filter(|&id| !header.is_startup(id)))
        .or_else(|| routine_with_most_tests(header))
        .unwrap_or_else(|| header.main_routine());
    let id = header.code_owner(id);
    let name = code_label(header, style, id);
    let routine = &header[id];
    let current_line =
        running.filter(|frame| header.code_owner(frame.routine) == id).map(|frame| frame.line);

    let diagram = Diagram { code: &header.code, style, current_line };
    let mut body = diagram.draw(&chart::parse(&routine.flow), &name);

    let code = RoutineCode::new(header, &routine.flow, style);
    body.add_beside(jumps::draw_with_jumps(header, &code), PART_GAP);

    let case_tables = NumberedCaseTable::used_in(header, &code.range);
    let mut case_column = Canvas::default();
    for case_table in &case_tables {
        case_column.add_below(case_table.draw(style), CASE_TABLE_GAP);
    }
    body.add_beside(case_column, PART_GAP);

    let facts = FlowFacts {
        routine: &name,
        rows: table::describe(&code.rows),
        example: ExampleTestFacts::choose(header, &routine.flow),
    };
    let title = style.say("flow.title", &facts);
    let description = style.text("flow.description", &facts);
    let legend = legend(&routine.flow, style);
    let caption = style.say("flow.why", &facts);

    let mut texts = vec![table::as_text(&code.head, &code.rows)];
    texts.extend(case_tables.iter().map(|case_table| case_table.as_text(style)));
    Ok(Drawing { body, title, description, legend, caption, text: TextForm::Several(texts) })
}

fn legend(flow: &[Waypoint], style: &Style<'_>) -> Vec<LegendKey> {
    let mut legend = Vec::new();
    if flow.iter().any(is_test) {
        let sample = Sample::Box(Some(TEST_TINT), Stroke::new(Ink::Edge, 0.8));
        legend.push(LegendKey::new(sample, style.word("flow.legend-test")));
    }
    legend.push(LegendKey::new(Sample::None, style.word("flow.legend")));
    legend
}

/// Whether control can go more than one way from `waypoint`.
fn is_test(waypoint: &Waypoint) -> bool {
    use Construct::{Case, If, Switch, Until, While};
    matches!(waypoint.is, If | While | Until | Case | Switch)
}

/// Whether `waypoint` was compiled to any instructions.
fn has_code(waypoint: &Waypoint) -> bool {
    let (start, end) = waypoint.code;
    start < end
}

/// The first and the last address of some code, as in `3–7`.
fn format_addresses((start, end): CodeRange) -> String {
    match end.saturating_sub(start) {
        0 => String::new(),
        1 => start.to_string(),
        _ => format!("{start}–{}", end - 1),
    }
}
