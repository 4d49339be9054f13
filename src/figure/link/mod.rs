//! The `link` figure: each Fortran unit's code and data as it is compiled alone, and the two areas
//! that a linker makes of them.
//!
//! Start at [`draw`]. The figure has two halves: `code.rs` makes the rows that set each instruction
//! before linking beside what it is after, and `data.rs` those that say where each variable moves.

mod code;
mod data;

use serde::Serialize;

use super::drawing::{Drawing, LegendKey, Sample, TextForm};
use super::prose::{CountFacts, shorten};
use super::scene::{Canvas, Ink, Position, Segment, Stroke};
use super::style::Style;
use super::table::{self, ColumnHead, TableRow, tight_middle};
use crate::settings::Part;
use crate::source::{Diagnostic, OrInternal};
use crate::trace::{Address, Header, LinkedUnit};
use data::UnitData;

/// Past this, units are counted and not drawn.
const MAX_UNITS: usize = 8;
/// In the picture, a unit with more instructions than this is abridged.
const MAX_INSTRUCTIONS: usize = 26;
/// A name in a heading or a row is shortened to this many characters.
const MAX_NAME_LENGTH: usize = 32;

/// The space between the code and the data.
const HALVES_GAP: i32 = 36;
/// The room for the arrows between the two data areas.
const ARROWS_WIDTH: i32 = 64;

/// The colour of an address that the linker changes.
const MOVED_INK: Ink = Ink::Alert;
const MOVED_STROKE: Stroke = Stroke::new(MOVED_INK, 1.2);
const UNMOVED_STROKE: Stroke = Stroke::new(Ink::Muted, 1.2);

/// The facts of the figure's title, description and caption.
#[derive(Serialize)]
struct LinkingFacts<'f> {
    /// The names of the units, in the order in which they are linked.
    order: Vec<&'f str>,
    has_commons: bool,
    moved: Option<MovedExample<'f>>,
    /// The rows of all the tables, in words.
    rows: String,
}

/// A field whose address the linker changes, which the caption gives as an example.
#[derive(Serialize)]
struct MovedExample<'f> {
    name: String,
    unit: &'f str,
    before: Address,
    after: Address,
}

/// Draws the `link` figure: the code and the data of each Fortran unit as it is compiled alone,
/// beside what the linker makes of them. It fails for a program in any other language.
pub fn draw(header: &Header, style: &Style<'_>) -> Result<Drawing, Diagnostic> {
    if header.units.is_empty() {
        let hint =
            "for a program in another language, draw `code`, or `memory` with --alloc static";
        let error = Diagnostic::error("only Fortran's units are compiled apart and then linked");
        return Err(error.hint(hint));
    }

    // As each table is drawn, `tables` also gathers its text form and its description.
    let mut tables = LinkTables::new(header, style);
    let shows_code = style.parts.choice(Part::Code) != Some(false);
    let mut body = if shows_code { tables.draw_code() } else { Canvas::default() };

    let data: Vec<UnitData<'_>> =
        tables.units.iter().map(|unit| UnitData::new(header, unit, style)).collect();
    body.add_beside(tables.draw_data(&data)?, HALVES_GAP);

    let facts = LinkingFacts {
        order: tables.units.iter().map(|unit| header[unit.routine].name.as_str()).collect(),
        has_commons: header.commons.iter().any(|block| !block.is_equivalence),
        moved: moved_example(header, &data),
        rows: tables.descriptions.join(". "),
    };
    Ok(Drawing {
        body,
        title: style.say("link.title", &facts),
        description: style.text("link.description", &facts),
        legend: vec![
            LegendKey::new(Sample::Arrow(MOVED_STROKE), style.word("link.legend-moved")),
            LegendKey::new(Sample::Arrow(UNMOVED_STROKE), style.word("link.legend-kept")),
            LegendKey::new(Sample::None, style.word("link.legend")),
        ],
        caption: style.say("link.why", &facts),
        text: TextForm::Several(tables.texts),
    })
}

/// Draws the figure's tables, and keeps the text form and the description of each.
struct LinkTables<'t> {
    header: &'t Header,
    style: &'t Style<'t>,
    /// The units that are drawn.
    units: &'t [LinkedUnit],
    /// The last row of every table, which counts the other units, if there are any.
    more_units: Option<TableRow>,
    texts: Vec<TextForm>,
    descriptions: Vec<String>,
}

impl<'t> LinkTables<'t> {
    fn new(header: &'t Header, style: &'t Style<'t>) -> Self {
        let (units, left_out) = header.units.split_at(header.units.len().min(MAX_UNITS));
        let more_units = if left_out.is_empty() {
            None
        } else {
            Some(TableRow::remark(
                style.text("scopes.more", CountFacts { count: left_out.len() as u64 }),
            ))
        };
        Self { header, style, units, more_units, texts: Vec::new(), descriptions: Vec::new() }
    }

    /// The left half of the figure: one table of all the code.
    fn draw_code(&mut self) -> Canvas {
        let style = self.style;
        let head = [
            ColumnHead::of_numbers(style.word("code.address")),
            ColumnHead::of_text(style.word("link.before")),
            ColumnHead::of_numbers(style.word("code.address")),
            ColumnHead::of_text(style.word("link.after")),
        ];

        let drawn = self.code_rows(MAX_INSTRUCTIONS);
        let canvas = draw_table(&head, &drawn).headed(style.word("slide.code"));

        // The text form has room for every instruction.
        self.texts.push(table::as_text(&head, &self.code_rows(usize::MAX)));
        self.descriptions.push(table::describe(&drawn));
        canvas
    }

    fn code_rows(&self, max_instructions: usize) -> Vec<TableRow> {
        let mut rows = Vec::new();
        for unit in self.units {
            rows.extend(code::unit_rows(self.header, unit, max_instructions, self.style));
        }
        self.with_more_units(rows)
    }

    /// The right half of the figure: the data before linking and after, with an arrow from each
    /// field's old row to its new one.
    fn draw_data(&mut self, data: &[UnitData<'_>]) -> Result<Canvas, Diagnostic> {
        let before = data::unlinked_table(self.header, data, self.style);
        let after = data::linked_table(self.header, data, self.style);
        let mut canvas = self.draw_data_area("link.before", before.rows);
        let linked = self.draw_data_area("link.after", after.rows);

        let left = canvas.width;
        for source in before.sources {
            let target = after.row_of_cells.get(&source.field.linked_cells());
            let &target_row = target.or_internal("a field has no row in the linked data area")?;
            let stroke = if source.field.has_moved() { MOVED_STROKE } else { UNMOVED_STROKE };
            draw_arrow(
                &mut canvas,
                (left, tight_middle(source.row)),
                tight_middle(target_row),
                stroke,
            );
        }

        canvas.add_beside(linked, ARROWS_WIDTH);
        Ok(canvas.headed(self.style.word("slide.data")))
    }

    /// A table of addresses and names.
    fn draw_data_area(&mut self, title_key: &str, rows: Vec<TableRow>) -> Canvas {
        let head = [
            ColumnHead::of_numbers(self.style.word("link.address")),
            ColumnHead::of_text(self.style.word(title_key)),
        ];
        let rows = self.with_more_units(rows);

        self.texts.push(table::as_text(&head, &rows));
        self.descriptions.push(table::describe(&rows));
        draw_table(&head, &rows)
    }

    fn with_more_units(&self, mut rows: Vec<TableRow>) -> Vec<TableRow> {
        if let Some(remark) = &self.more_units {
            rows.push(remark.clone());
        }
        rows
    }
}

fn draw_table(head: &[ColumnHead], rows: &[TableRow]) -> Canvas {
    table::tight(head, rows, &table::widths(head, rows))
}

/// Draws an arrow across the room between the data areas, from the edge of the first at
/// `(left, tail_y)` to the second at `head_y`.
fn draw_arrow(canvas: &mut Canvas, (left, tail_y): Position, head_y: i32, stroke: Stroke) {
    /// From each table to the end of the arrow.
    const MARGIN: i32 = 4;
    /// The curve stops this far short of the tip, under the arrowhead.
    const HEAD_ROOM: i32 = 8;
    const RIGHTWARDS: Position = (1, 0);

    let tail_x = left + MARGIN;
    let tip_x = left + ARROWS_WIDTH - MARGIN;
    let end_x = tip_x - HEAD_ROOM;

    // With both control points halfway across, the curve is an S that leaves and arrives level.
    let halfway = tail_x + (end_x - tail_x) / 2;
    let curve = Segment::Curve((halfway, tail_y), (halfway, head_y), (end_x, head_y));
    canvas.path(vec![Segment::Move((tail_x, tail_y)), curve], stroke);
    canvas.arrowhead((tip_x, head_y), RIGHTWARDS, stroke.ink);
}

/// The row above a unit's own rows, in each table.
fn unit_heading(header: &Header, unit: &LinkedUnit) -> TableRow {
    let name = shorten(&header[unit.routine].name, MAX_NAME_LENGTH);
    TableRow::heading(name, Ink::of_routine(unit.routine))
}

/// The first variable that moves; or if none does, the first other field that does.
fn moved_example<'h>(header: &'h Header, data: &[UnitData<'_>]) -> Option<MovedExample<'h>> {
    let mut first_other = None;
    for UnitData { unit, fields } in data {
        for moved in fields.iter().filter(|field| field.has_moved()) {
            let example = MovedExample {
                name: moved.label.prose().plain(),
                unit: &header[unit.routine].name,
                before: moved.before,
                after: moved.after,
            };
            if moved.field.role.is_variable() {
                return Some(example);
            }
            first_other.get_or_insert(example);
        }
    }
    first_other
}
