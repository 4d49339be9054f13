//! The `flow` figure: a routine's control-flow diagram beside its straight-line code.

mod chart;
mod diagram;
mod tables;

use std::collections::BTreeSet;
use std::ops::Range;

use serde_json::{Value as Json, json};

use super::code::listing::{self, Beside, Listing};
use super::column::lanes;
use super::drawing::{Drawing, Key, Sample, TextForm};
use super::prose::shorten;
use super::scene::{Canvas, Ink, Line, Stroke};
use super::style::Style;
use super::table::{self, TableRow, tight_middle};
use crate::source::Diagnostic;
use crate::trace::{
    Action, CodeAddress, CodeRange, Construct, Control, Header, RoutineId, State, Step, Waypoint,
};
use diagram::{Diagram, TEST, addresses};

/// In longer code than this the calling sequences are folded; and of what is left, only so much is drawn.
const UNFOLDED: usize = 36;
const MAX_ROWS: usize = 110;
const MAX_TABLES: usize = 3;

fn is_test(waypoint: &Waypoint) -> bool {
    use Construct::{Case, If, Switch, Until, While};
    matches!(waypoint.is, If | While | Until | Case | Switch)
}

/// The first of the routines that have the most tests, if any has one.
pub fn busiest(header: &Header) -> Option<RoutineId> {
    let tests = |id: RoutineId| header[id].flow.iter().filter(|waypoint| is_test(waypoint)).count();
    header.routine_ids().filter(|&id| tests(id) > 0).min_by_key(|&id| std::cmp::Reverse(tests(id)))
}

pub fn draw(
    header: &Header,
    state: Option<&State<'_>>,
    style: &Style<'_>,
) -> Result<Drawing, Diagnostic> {
    if header.is_code_file() {
        return Err(Diagnostic::error("a code file has no statements to draw the flow of")
            .hint("draw its `code`, or give a PL/0 program"));
    }
    let running = state.and_then(State::running);
    let id = style
        .routine
        .or(running.map(|frame| frame.routine))
        .or_else(|| busiest(header))
        .unwrap_or(RoutineId::MAIN);
    let (routine, line) =
        (&header[id], running.filter(|frame| frame.routine == id).map(|frame| frame.line));
    let is_current =
        |(from, to): CodeRange| from < to && Some(header.code[from as usize].line) == line;
    let mut body = Diagram { code: &header.code, style, is_current: &is_current }
        .draw(&chart::nodes(&routine.flow), &routine.name);

    let ends = routine.flow.first().zip(routine.flow.last());
    // What follows the last statement is there for the jumps that go to it.
    let range = ends.map_or(0..0, |(first, last)| {
        let rest = header.code.iter().skip(last.code.1 as usize);
        let leaving = rest.take_while(|line| line.does.is_some_and(Step::is_of_return)).count();
        first.code.0
            ..(last.code.1 + leaving.max(1) as CodeAddress).min(header.code.len() as CodeAddress)
    });
    let head = [("code.address", true), ("table.instruction", false), ("table.comment", false)]
        .map(|(key, is_number)| (style.word(key), is_number));
    let (places, rows): (Vec<_>, Vec<_>) =
        rows(header, &routine.flow, range.clone(), style).into_iter().unzip();
    body.add_beside(
        with_jumps(header, table::tight(&head, &rows, &table::widths(&head, &rows)), &places),
        30,
    );

    let own: Vec<_> = header
        .case_tables
        .iter()
        .zip(1..)
        .filter(|(table, _)| range.contains(&table.at))
        .take(MAX_TABLES)
        .collect();
    let mut column = Canvas::default();
    own.iter()
        .for_each(|(table, number)| column.add_below(tables::draw(table, *number, style), 20));
    body.add_beside(column, 30);
    let texts = own.iter().map(|(table, number)| tables::as_text(table, *number, style));
    let facts = json!({
        "routine": routine.name,
        "rows": table::told(&rows),
        "example": example(header, &routine.flow),
    });
    let has_test = routine.flow.iter().any(is_test);
    Ok(Drawing {
        body,
        title: style.say("flow.title", facts.clone()),
        description: style.text("flow.description", facts.clone()),
        legend: has_test
            .then(|| {
                Key::new(
                    Sample::Box(Some(TEST), Stroke::new(Ink::Edge, 0.8)),
                    style.word("flow.legend-test"),
                )
            })
            .into_iter()
            .chain([Key::new(Sample::None, style.word("flow.legend"))])
            .collect(),
        caption: style.say("flow.why", facts),
        text: TextForm::Several([table::as_text(&head, &rows)].into_iter().chain(texts).collect()),
    })
}

/// The rows of the code, each with the instructions that it stands for.
fn rows(
    header: &Header,
    flow: &[Waypoint],
    range: Range<CodeAddress>,
    style: &Style<'_>,
) -> Vec<(Range<CodeAddress>, TableRow)> {
    let (listing, mut rows, mut at) =
        (Listing::new(header, style, Beside::Little), Vec::new(), range.start);
    let mut waypoints = flow.iter().filter(|waypoint| waypoint.code.0 < waypoint.code.1).peekable();
    while at < range.end {
        while waypoints.next_if(|waypoint| waypoint.code.1 <= at).is_some() {}
        let within = waypoints.peek().filter(|waypoint| waypoint.code.0 <= at);
        let end = within.map_or(range.end, |waypoint| waypoint.code.1);
        let sequence = (at..end)
            .take_while(|&next| header.code[next as usize].does.is_some())
            .count() as CodeAddress;
        let first = within
            .filter(|waypoint| waypoint.code.0 == at)
            .map(|waypoint| Line::mono(shorten(&waypoint.text, 30), 13).ink(Ink::StaticLink));
        let (length, cells) = match sequence {
            _ if rows.len() == MAX_ROWS => (
                range.end - at,
                listing::gap((range.end - at).into(), style)
                    .into_iter()
                    .flat_map(|row| row.cells)
                    .collect(),
            ),
            3.. if range.len() > UNFOLDED && within.is_some() => {
                let words = Line::sans(style.word("flow.sequence"), 13).muted();
                (
                    sequence,
                    vec![
                        Line::mono(addresses((at, at + sequence)), 13).muted(),
                        words,
                        first.unwrap_or_default(),
                    ],
                )
            }
            _ => (
                1,
                vec![
                    listing::address(at),
                    listing::instruction(&header.code[at as usize].text),
                    first.unwrap_or_else(|| listing.comment(at)),
                ],
            ),
        };
        rows.push((
            at..at + length,
            TableRow { cells, tint: within.filter(|waypoint| is_test(waypoint)).map(|_| TEST) },
        ));
        at += length;
    }
    rows
}

/// Where the instruction `at` may jump, unless it is a call.
fn targets(header: &Header, at: CodeAddress) -> BTreeSet<CodeAddress> {
    let line = &header.code[at as usize];
    if line.does.is_some() || line.pcode.is_some_and(|own| own.action == Action::Call) {
        return BTreeSet::new();
    }
    // What a table gives is used by the first jump after it that has no target of its own.
    let is_indirect = |at: &CodeAddress| {
        header
            .code
            .get(*at as usize)
            .is_none_or(|line| line.target.is_none() && line.control == Some(Control::Jump))
    };
    let tables = header
        .case_tables
        .iter()
        .filter(|table| table.at < at && (table.at..).find(is_indirect) == Some(at));
    tables
        .flat_map(|table| table.slots.iter().flatten())
        .map(|entry| entry.target)
        .chain(line.target)
        .collect()
}

/// The table with an arrow for each jump within it: forward ones at its left, and backward ones at its right.
fn with_jumps(header: &Header, table: Canvas, places: &[Range<CodeAddress>]) -> Canvas {
    let row_of = |address: CodeAddress| places.iter().position(|own| own.contains(&address));
    let jumps =
        places.iter().enumerate().filter(|(_, own)| own.len() == 1).flat_map(|(from, own)| {
            let rows = targets(header, own.start).into_iter().filter_map(row_of);
            rows.map(move |to| (tight_middle(from) + 4, tight_middle(to) - 4))
        });
    let (forward, backward): (Vec<_>, Vec<_>) = jumps.partition(|(from, to)| from < to);
    let (mut arrows, mut reach) = (Canvas::default(), [0; 2]);
    for (side, (jumps, edge, outward)) in
        [(forward, 0, -1), (backward, table.width, 1)].into_iter().enumerate()
    {
        // Jumps to one place share a lane.
        let mut targets: Vec<i32> = jumps.iter().map(|(_, to)| *to).collect();
        targets.sort_unstable();
        targets.dedup();
        let sources = |to: i32| jumps.iter().filter(move |jump| jump.1 == to).map(|jump| jump.0);
        let spans: Vec<_> = targets
            .iter()
            .map(|&to| sources(to).fold(to, i32::min)..=sources(to).fold(to, i32::max))
            .collect();
        for (&to, lane) in targets.iter().zip(lanes::assign(&spans, &[])) {
            let (x, stroke) = (edge + outward * lane, Stroke::new(Ink::Text, 1.2));
            let furthest = sources(to).max_by_key(|from| from.abs_diff(to)).unwrap_or(to);
            arrows.arrow(&[(edge, furthest), (x, furthest), (x, to), (edge, to)], stroke);
            for from in sources(to).filter(|&from| from != furthest) {
                arrows.route(&[(edge, from), (x, from)], stroke);
                arrows.dot((x, from), Ink::Text);
            }
            reach[side] = reach[side].max(lane + 4);
        }
    }
    let mut canvas = Canvas::new(reach[0] + table.width + reach[1], table.height);
    canvas.place(table, (reach[0], 0));
    canvas.place(arrows, (reach[0], 0));
    canvas
}

/// The facts of the test that has most to teach.
fn example(header: &Header, flow: &[Waypoint]) -> Json {
    let rank = |waypoint: &&Waypoint| match waypoint.is {
        Construct::Case | Construct::Switch => 0,
        Construct::While | Construct::Until => 1,
        _ => 2,
    };
    let Some(test) = flow
        .iter()
        .filter(|waypoint| is_test(waypoint) && waypoint.code.0 < waypoint.code.1)
        .min_by_key(rank)
    else {
        return Json::Null;
    };
    let (from, to) = test.code;
    let table = header.case_tables.iter().find(|table| (from..to).contains(&table.at));
    json!({
        "is": test.is,
        "text": shorten(&test.text, 40),
        "branch": to - 1,
        "target": header.code[to as usize - 1].target,
        "is_backward": header.code[to as usize - 1].target.is_some_and(|target| target < to),
        "first": from,
        "branches": (from..to).filter(|&at| header.code[at as usize].target.is_some() && header.code[at as usize].does.is_none()).count(),
        "is_signed": table.is_some_and(|table| table.slots.iter().flatten().any(|entry| entry.ordinal < 0)),
        "least": table.and_then(|table| Some(table.slots.first()?.first()?.ordinal)),
        "table": table.map(|table| table.kind),
        "wanted": header.discipline.case,
        "size": table.map(|table| table.slots.len()),
    })
}
