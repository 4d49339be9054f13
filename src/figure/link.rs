//! The `link` figure: each Fortran unit's code and data as it is compiled alone, and the two areas
//! that a linker makes of them.

use std::collections::BTreeMap;

use serde_json::json;

use super::code::listing::{address, gap, instruction};
use super::drawing::{Drawing, Key, Sample, TextForm};
use super::prose::shorten;
use super::scene::{Canvas, Ink, Line, Segment, Stroke};
use super::stack::rows::field_label;
use super::style::Style;
use super::table::{self, TableRow, tight_middle};
use crate::settings::Part;
use crate::source::Diagnostic;
use crate::trace::{Address, Field, Header, Unit};

/// Past these, units, a unit's instructions and its fields are counted and not drawn.
const MAX_UNITS: usize = 8;
const MAX_INSTRUCTIONS: usize = 26;
const MAX_FIELDS: usize = 14;
/// The room for the curves between the two data areas.
const BETWEEN: i32 = 64;
const MOVED: Ink = Ink::Alert;

/// A variable, or another field, that has a fixed address.
struct Cells<'h> {
    field: &'h Field,
    name: Line,
    before: Address,
    after: Address,
}

pub fn draw(header: &Header, style: &Style<'_>) -> Result<Drawing, Diagnostic> {
    if header.units.is_empty() {
        return Err(Diagnostic::error("only Fortran's units are compiled apart and then linked")
            .hint(
                "for a program in another language, draw `code`, or `memory` with --alloc static",
            ));
    }
    let units = &header.units[..header.units.len().min(MAX_UNITS)];
    let more = (header.units.len() > units.len()).then(|| {
        TableRow::remark(
            style.text("scopes.more", json!({ "count": header.units.len() - units.len() })),
        )
    });
    let head = |keys: &[&str]| -> Vec<(String, bool)> {
        keys.iter().map(|&key| (style.word(key), key.ends_with("address"))).collect()
    };
    let (mut body, mut texts, mut told) = (Canvas::default(), Vec::new(), Vec::new());
    if style.parts.choice(Part::Code) != Some(false) {
        let head = head(&["code.address", "link.before", "code.address", "link.after"]);
        let rows = |most| -> Vec<TableRow> {
            units
                .iter()
                .flat_map(|unit| code(header, unit, most, style))
                .chain(more.clone())
                .collect()
        };
        let drawn = rows(MAX_INSTRUCTIONS);
        body = table::tight(&head, &drawn, &table::widths(&head, &drawn))
            .headed(style.word("slide.code"));
        texts.push(table::as_text(&head, &rows(usize::MAX)));
        told.push(table::told(&drawn));
    }
    let cells: Vec<Vec<Cells<'_>>> = units.iter().map(|unit| cells(header, unit, style)).collect();
    let ((mut before, sources), (mut after, targets)) =
        (apart(header, units, &cells, style), linked(header, units, &cells, style));
    before.extend(more.clone());
    after.extend(more);
    let [left, right] = [("link.before", &before), ("link.after", &after)].map(|(key, rows)| {
        let head = head(&["link.address", key]);
        texts.push(table::as_text(&head, rows));
        told.push(table::told(rows));
        table::tight(&head, rows, &table::widths(&head, rows))
    });
    let mut data = left;
    let from = data.width + 4;
    for (row, cell) in sources {
        let (start, end) = (
            (from, tight_middle(row)),
            (from + BETWEEN - 16, tight_middle(targets[&(cell.after, cell.field.size)])),
        );
        let (bend, ink) =
            (from + BETWEEN / 2 - 8, if cell.before == cell.after { Ink::Muted } else { MOVED });
        data.path(
            vec![Segment::Move(start), Segment::Curve((bend, start.1), (bend, end.1), end)],
            Stroke::new(ink, 1.2),
        );
        data.arrowhead((end.0 + 8, end.1), (1, 0), ink);
    }
    data.add_beside(right, BETWEEN);
    body.add_beside(data.headed(style.word("slide.data")), 36);

    let moved = units
        .iter()
        .zip(&cells)
        .flat_map(|(unit, cells)| cells.iter().map(move |cell| (unit, cell)))
        .filter(|(_, cell)| cell.before != cell.after);
    let example = moved.min_by_key(|(_, cell)| !cell.field.role.is_variable());
    let facts = json!({
        "order": units.iter().map(|unit| &header[unit.routine].name).collect::<Vec<_>>(),
        "has_commons": !header.commons.is_empty(),
        "moved": example.map(|(unit, cell)| json!({
            "name": cell.name.prose().plain(),
            "unit": header[unit.routine].name,
            "before": cell.before,
            "after": cell.after,
        })),
        "rows": told.join(". "),
    });
    Ok(Drawing {
        body,
        title: style.say("link.title", facts.clone()),
        description: style.text("link.description", facts.clone()),
        legend: vec![
            Key::new(Sample::Arrow(Stroke::new(MOVED, 1.2)), style.word("link.legend-moved")),
            Key::new(Sample::Arrow(Stroke::new(Ink::Muted, 1.2)), style.word("link.legend-kept")),
            Key::new(Sample::None, style.word("link.legend")),
        ],
        caption: style.say("link.why", facts),
        text: TextForm::Several(texts),
    })
}

fn unit_heading(header: &Header, unit: &Unit) -> TableRow {
    TableRow::heading(shorten(&header[unit.routine].name, 32), Ink::of_routine(unit.routine))
}

/// A long unit keeps only the instructions that linking changes.
fn code(header: &Header, unit: &Unit, most: usize, style: &Style<'_>) -> Vec<TableRow> {
    let ((from, to), mut rows, mut skipped) = (unit.code, vec![unit_heading(header, unit)], 0);
    for at in from..to {
        let line = &header.code[at as usize];
        if (to - from) as usize > most && (line.unlinked.is_none() || rows.len() >= most) {
            skipped += 1;
            continue;
        }
        rows.extend(gap(std::mem::take(&mut skipped), style));
        let before = line.unlinked.as_ref().unwrap_or(&line.text);
        let cells = vec![
            address(at - from),
            contrasted(before, &line.text),
            address(at),
            contrasted(&line.text, before),
        ];
        rows.push(TableRow { cells, tint: None });
    }
    rows.extend(gap(skipped, style));
    rows
}

/// An instruction, with each operand picked out that is not as in `other`.
fn contrasted(text: &str, other: &str) -> Line {
    let parts = |text: &str| {
        let (name, rest) = text.split_once('(').unwrap_or((text, ""));
        let operands = rest
            .strip_suffix(')')
            .unwrap_or(rest)
            .split(", ")
            .map(str::to_owned)
            .collect::<Vec<_>>();
        (name.to_owned(), operands)
    };
    if text == other || text.chars().count() > 48 {
        return instruction(text);
    }
    let ((name, own), (_, theirs)) = (parts(text), parts(other));
    let mut line = instruction(&name);
    for (nth, operand) in own.iter().enumerate() {
        line.append(instruction(if nth == 0 { "(" } else { ", " }));
        line.append(if theirs.get(nth) == Some(operand) {
            instruction(operand)
        } else {
            instruction(operand).bold().ink(MOVED)
        });
    }
    line.append(instruction(")"));
    line
}

fn cells<'h>(header: &'h Header, unit: &Unit, style: &Style<'_>) -> Vec<Cells<'h>> {
    let routine = &header[unit.routine];
    let each = |(field, &before): (&'h Field, &Address)| {
        let name = Line { size: 13, ..field_label(header, style, unit.routine, field) };
        Some(Cells { field, name, before, after: routine.fixed_address(field)? })
    };
    let mut cells: Vec<Cells<'h>> =
        routine.fields.iter().zip(&unit.unlinked).filter_map(each).collect();
    cells.sort_by_key(|cell| cell.before);
    cells
}

fn span(first: Address, size: u32) -> Line {
    Line::mono(
        if size > 1 {
            format!("{first}–{}", first.saturating_add(size - 1))
        } else {
            first.to_string()
        },
        13,
    )
    .muted()
}

fn common_name(header: &Header, block: u32) -> String {
    format!("/{}/", shorten(&header.commons[block as usize].name, 24))
}

/// Each unit's own data area, and the row of each of its fields.
fn apart<'c>(
    header: &Header,
    units: &[Unit],
    cells: &'c [Vec<Cells<'c>>],
    style: &Style<'_>,
) -> (Vec<TableRow>, Vec<(usize, &'c Cells<'c>)>) {
    let (mut rows, mut sources) = (Vec::new(), Vec::new());
    for (unit, cells) in units.iter().zip(cells) {
        rows.push(unit_heading(header, unit));
        for cell in cells.iter().take(MAX_FIELDS) {
            let mut name = cell.name.clone();
            cell.field.common.into_iter().for_each(|block| {
                name.append(Line::mono(format!(" {}", common_name(header, block)), 13).muted())
            });
            sources.push((rows.len(), cell));
            rows.push(TableRow {
                cells: vec![span(cell.before, cell.field.size), name],
                tint: None,
            });
        }
        rows.extend(more_fields(cells.len(), style));
    }
    (rows, sources)
}

fn more_fields(count: usize, style: &Style<'_>) -> Option<TableRow> {
    (count > MAX_FIELDS).then(|| {
        TableRow::remark(style.text("frame.more-fields", json!({ "count": count - MAX_FIELDS })))
    })
}

/// The one data area, and the row of each run of cells in it. Cells in COMMON have each unit's name for them.
fn linked(
    header: &Header,
    units: &[Unit],
    cells: &[Vec<Cells<'_>>],
    style: &Style<'_>,
) -> (Vec<TableRow>, BTreeMap<(Address, u32), usize>) {
    let mut shared: BTreeMap<(u32, Address, u32), Vec<String>> = BTreeMap::new();
    for cell in cells.iter().flat_map(|cells| cells.iter().take(MAX_FIELDS)) {
        if let Some(block) = cell.field.common {
            let names = shared.entry((block, cell.after, cell.field.size)).or_default();
            names.extend((!names.contains(&cell.field.name)).then(|| cell.field.name.clone()));
        }
    }
    let (mut rows, mut targets, mut open) = (Vec::new(), BTreeMap::new(), None);
    for ((block, first, size), names) in shared {
        if open.replace(block) != Some(block) {
            rows.push(TableRow::heading(
                format!("COMMON {}", common_name(header, block)),
                Ink::Panel,
            ));
        }
        targets.insert((first, size), rows.len());
        rows.push(TableRow {
            cells: vec![span(first, size), Line::mono(shorten(&names.join(" = "), 32), 13)],
            tint: None,
        });
    }
    for (unit, cells) in units.iter().zip(cells) {
        rows.push(unit_heading(header, unit));
        for cell in cells.iter().take(MAX_FIELDS).filter(|cell| cell.field.common.is_none()) {
            let place = span(cell.after, cell.field.size);
            targets.insert((cell.after, cell.field.size), rows.len());
            rows.push(TableRow {
                cells: vec![
                    if cell.before == cell.after { place } else { place.bold().ink(MOVED) },
                    cell.name.clone(),
                ],
                tint: None,
            });
        }
        rows.extend(more_fields(cells.len(), style));
    }
    (rows, targets)
}
