//! The `frame` figure: one routine's activation record, with offsets and what each field is for.

use serde::Serialize;

use super::column::{Column, ColumnBlock, ColumnLayout, Look, RegisterMark, Row, RowContent, Side};
use super::drawing::{Drawing, TextForm};
use super::prose::{CountFacts, Prose, shorten};
use super::scene::{Ink, TextLine};
use super::stack::facts::{BlockLines, NoteFacts};
use super::stack::is_shown;
use super::stack::rows::{WORDS_SIZE, field_label, format_offset, quiet_line};
use super::style::Style;
use crate::settings::{Access, Allocation, Choice, End, Mode, Part};
use crate::trace::{Address, Field, Header, Role, RoutineId, TypeKind, length_name};

/// A record with more fields than this has the rest counted, not drawn.
const MAX_ROWS: usize = 36;
/// The name of a type or a routine is shortened to this many characters.
const MAX_NAME_LENGTH: usize = 40;

/// The record belongs to no call and has no address, so its rows are placed as if FP were here.
const FP: Address = 1 << 30;

/// The facts of the figure's title, description and caption.
#[derive(Serialize)]
struct FrameFacts<'f> {
    routine: &'f str,
    is_main: bool,
    /// Whether it has inner blocks, which add to the record while they run.
    has_blocks: bool,
    /// The size of the record.
    cells: u64,
    alloc: Allocation,
    /// The first few of the routine's variables that lie in the static area instead.
    statics: Vec<&'f str>,
    /// The first parameter in the record.
    parameter: Option<FieldExample<'f>>,
    /// The first local variable in the record.
    local: Option<FieldExample<'f>>,
    /// Each row, as its offset and its label.
    fields: Vec<String>,
}

/// A field that the caption gives as an example.
#[derive(Serialize)]
struct FieldExample<'f> {
    name: &'f str,
    /// Its offset; in a static record, its address.
    offset: String,
}

/// The facts of the phrase that says what a field is for.
#[derive(Serialize)]
struct PurposeFacts {
    /// The routine that declares this one.
    parent: Option<String>,
    /// The depth of the routine.
    depth: i32,
    /// The size of the field.
    cells: u32,
    /// Whether the field holds an array's address and bounds, and not its elements.
    is_descriptor: bool,
    /// How it is passed, if it is a parameter.
    mode: Option<Mode>,
    /// Whether it is an array whose bounds are known only at run time.
    is_flexible: bool,
    /// Whether the routine is at the outermost depth, so that no frame encloses it.
    is_top: bool,
    /// Whether the run has a name table.
    is_table: bool,
    access: Access,
    is_closure: bool,
    /// The parameter whose length it holds, if it is passed for that.
    length_of: Option<String>,
    /// Whether the start-up code calls the routine.
    is_first: bool,
}

/// Draws the record that every call of `routine` gets.
pub fn draw(header: &Header, routine: RoutineId, style: &Style<'_>) -> Drawing {
    // This figure is about the layout, so it leaves out no field unless it is told to.
    let style = &style.preferring(Part::ReturnAddresses, true).preferring(Part::Temporaries, true);

    let rows = rows(header, routine, style);
    let text = table(header, routine, &rows, style);
    let facts = frame_facts(header, routine, &rows);
    let column = column(header, routine, rows, style);

    Drawing {
        body: ColumnLayout::fit([&column].into_iter()).draw(&column),
        title: style.say("frame.title", &facts),
        description: style.text("frame.description", &facts),
        legend: Vec::new(),
        caption: style.say("frame.why", &facts),
        text,
    }
}

/// A row for each field that is shown, in the order pushed.
fn rows(header: &Header, routine: RoutineId, style: &Style<'_>) -> Vec<Row> {
    let fields = header[routine].frame_fields();
    let fields: Vec<&Field> =
        fields.filter(|field| is_shown(style, header, routine, field)).collect();

    // If they do not all fit, the last row counts the rest.
    let drawn_count = if fields.len() > MAX_ROWS { MAX_ROWS - 1 } else { fields.len() };
    let (drawn, folded) = fields.split_at(drawn_count);
    let mut rows: Vec<Row> =
        drawn.iter().map(|field| field_row(header, routine, field, style)).collect();

    if let Some(first_folded) = folded.first() {
        let label =
            quiet_line(style.text("frame.more-fields", CountFacts { count: folded.len() as u64 }));
        // Its cells only serve to place FP's mark, so they need not be exact.
        let cells = if header.push_step() > 0 {
            FP.wrapping_add_signed(first_folded.offset)..Address::MAX
        } else {
            0..FP
        };
        rows.push(Row { label, cells, ..Row::default() });
    } else {
        push_block_rows(header, routine, style, &mut rows);
    }
    rows
}

/// Appends a row for each variable of the inner blocks of `function`, as far as there is room. They
/// lie past its other fields while their blocks run, so blocks share cells and none has an offset.
fn push_block_rows(header: &Header, function: RoutineId, style: &Style<'_>, rows: &mut Vec<Row>) {
    // The cells only serve to place FP's mark before these rows.
    let beyond = if header.push_step() > 0 { Address::MAX } else { 0 };

    let mut folded_count = 0;
    for block in header.inner_blocks(function) {
        let variables = header[block].frame_fields().filter(|field| field.role == Role::Local);
        for field in variables.filter(|field| is_shown(style, header, block, field)) {
            if rows.len() >= MAX_ROWS {
                folded_count += 1;
                continue;
            }

            let purpose = style.say("purpose.in-block", BlockLines::new(header, block));
            rows.push(Row {
                cells: beyond..beyond,
                offset: String::new(),
                aside: TextLine::of(&purpose, WORDS_SIZE).muted(),
                ..field_row(header, block, field, style)
            });
        }
    }

    if folded_count > 0 {
        let label = quiet_line(style.text("frame.more-fields", CountFacts { count: folded_count }));
        rows.push(Row { label, cells: beyond..beyond, ..Row::default() });
    }
}

/// A field's row. It has the field's type where a stack has its value, and its purpose beside it.
fn field_row(header: &Header, routine: RoutineId, field: &Field, style: &Style<'_>) -> Row {
    let label = field_label(header, style, routine, field);
    let type_name = Prose::code(match field.ty {
        Some(ty) => shorten(&header.types[ty].name, MAX_NAME_LENGTH),
        None => String::new(),
    });

    let hides_offsets = style.parts.choice(Part::Offsets) == Some(false);
    let offset = if hides_offsets { String::new() } else { location(header, routine, field) };

    let purpose_key = format!("purpose.{}", field.role.name());
    let purpose = style.say(&purpose_key, purpose_facts(header, routine, field));

    let address = FP.wrapping_add_signed(field.offset);
    Row {
        label,
        content: RowContent::Text(TextLine::of(&type_name, WORDS_SIZE).muted()),
        description: type_name,
        cells: address..address.saturating_add(field.size),
        offset,
        aside: TextLine::of(&purpose, WORDS_SIZE).muted(),
        ..Row::default()
    }
}

/// A field's offset; in a static record, its address.
fn location(header: &Header, routine: RoutineId, field: &Field) -> String {
    match header[routine].record {
        Some(record) => header.shown_address(field.address(record)).to_string(),
        None => format_offset(header, field.offset),
    }
}

/// The record as a column of one block, with FP's mark beside it.
fn column(header: &Header, routine: RoutineId, rows: Vec<Row>, style: &Style<'_>) -> Column {
    let depth = if header.is_dynamic() { None } else { header.shown_depth(routine) };
    let note = style.text("stack.note", NoteFacts { depth, in_try: false });
    let mut block = ColumnBlock::plain(header[routine].name.clone(), note, Look::Plain);
    block.tint = Ink::of_routine(routine);
    block.rows = rows;

    let rises = header.convention.oldest_frame == End::Bottom;
    let mut column = Column { rises, blocks: vec![block], ..Column::default() };

    // The code names the cells of a static record outright, and needs no frame pointer.
    if style.shows(Part::Registers) && header[routine].record.is_none() {
        column.registers.push(RegisterMark {
            label: header.convention.words.frame_pointer.clone(),
            block: 0,
            address: FP,
            falls: header.push_step() < 0,
            side: Side::Left,
        });
    }
    column
}

/// The figure's text form.
fn table(header: &Header, routine: RoutineId, rows: &[Row], style: &Style<'_>) -> TextForm {
    let location_key =
        if header[routine].record.is_some() { "table.address" } else { "table.offset" };
    let keys = [location_key, "table.field", "table.type", "table.purpose"];
    let cells = |row: &Row| {
        vec![
            Prose::words(&row.offset),
            row.label.prose(),
            row.description.clone(),
            row.aside.prose(),
        ]
    };

    TextForm::Table {
        head: keys.iter().map(|key| style.word(key)).collect(),
        rows: rows.iter().map(cells).collect(),
    }
}

fn frame_facts<'h>(header: &'h Header, id: RoutineId, rows: &[Row]) -> FrameFacts<'h> {
    const MAX_STATICS: usize = 8;

    let routine = &header[id];
    let statics = routine
        .fields
        .iter()
        .filter(|field| field.is_static && field.role != Role::Literal)
        .take(MAX_STATICS);
    let example = |role: Role| {
        let field = routine.frame_fields().find(|field| field.role == role)?;
        Some(FieldExample { name: &field.name, offset: location(header, id, field) })
    };
    let in_words = |row: &Row| format!("{} {}", row.offset, row.label.prose().plain());

    FrameFacts {
        routine: &routine.name,
        is_main: routine.parent.is_none(),
        has_blocks: header.inner_blocks(id).next().is_some(),
        cells: routine.size(),
        alloc: header.discipline.alloc,
        statics: statics.map(|field| field.name.as_str()).collect(),
        parameter: example(Role::Parameter),
        local: example(Role::Local),
        fields: rows.iter().map(in_words).collect(),
    }
}

fn purpose_facts(header: &Header, id: RoutineId, field: &Field) -> PurposeFacts {
    let routine = &header[id];
    let types = &header.types;
    PurposeFacts {
        parent: routine.parent.map(|parent| shorten(header.shown_name(parent), MAX_NAME_LENGTH)),
        depth: routine.depth,
        cells: field.size,
        is_descriptor: field.ty.is_some_and(|ty| types.array_storage(ty).is_some()),
        mode: field.mode,
        is_flexible: field.ty.is_some_and(|ty| matches!(types[ty].kind, TypeKind::Flexible { .. })),
        is_top: header.depth_of(id) == Some(header.first_depth()),
        is_first: header.has_startup() && id == header.main_routine(),
        is_table: header.has_name_table(),
        access: header.discipline.access,
        is_closure: field.ty.is_some_and(|ty| types.signature(ty).is_some()),
        length_of: routine
            .parameters()
            .map(|string| string.name.clone())
            .find(|name| length_name(name) == field.name),
    }
}
