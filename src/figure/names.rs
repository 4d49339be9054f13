//! The `names` figure: each variable that a routine can see, its owner, and how it is reached.

use serde_json::json;

use super::drawing::{Drawing, TextForm};
use super::prose::{Prose, shorten};
use super::scene::{Ink, Line};
use super::stack::rows::signed;
use super::style::Style;
use super::table::{self, TableRow};
use crate::settings::Part;
use crate::trace::{Field, Header, Meaning, Role, RoutineId, State};

const MOST_ROWS: usize = 40;
const LONGEST: usize = 40;

/// A variable in scope.
struct Entry<'h> {
    field: &'h Field,
    owner: RoutineId,
    hops: u32,
    hidden: bool,
}

fn entries<'h>(header: &'h Header, routine: RoutineId, style: &Style<'_>) -> Vec<Entry<'h>> {
    let variables = header.sightings(routine).into_iter().filter_map(|sighting| {
        match sighting.declaration.meaning {
            Meaning::Variable { field } => Some(Entry {
                field: &header[sighting.owner].fields[field as usize],
                owner: sighting.owner,
                hops: sighting.hops,
                hidden: sighting.hidden,
            }),
            _ => None,
        }
    });
    let results = header.enclosing(routine).zip(0..).filter_map(|(owner, hops)| {
        let field = header[owner].field(Role::Result)?;
        let hidden = header
            .variable(routine, &field.name)
            .is_none_or(|(found, field)| found != owner || field.role != Role::Result);
        Some(Entry { field, owner, hops, hidden })
    });
    let is_wanted = |entry: &Entry<'_>| {
        style.parts.choice_for(&header[entry.owner].name, &entry.field.name) != Some(false)
    };
    let mut entries: Vec<Entry<'_>> = results.chain(variables).filter(is_wanted).collect();
    entries.sort_by_key(|entry| entry.hops);
    entries
}

pub fn draw(
    header: &Header,
    routine: RoutineId,
    state: Option<&State<'_>>,
    style: &Style<'_>,
) -> Drawing {
    let state = state.filter(|state| {
        style.shows(Part::Values) && state.top().is_some_and(|top| top.routine == routine)
    });
    let entries = entries(header, routine, style);
    let reached = if header.has_display() { "table.slot-offset" } else { "table.hops-offset" };
    let columns = [
        ("table.name", false),
        ("table.type", false),
        ("table.owner", false),
        ("table.depth", true),
        (reached, false),
        ("table.value", true),
    ];
    let head: Vec<(String, bool)> = columns
        .iter()
        .take(5 + usize::from(state.is_some()))
        .map(|&(key, is_number)| (style.word(key), is_number))
        .collect();
    let mut rows: Vec<TableRow> = entries
        .iter()
        .take(MOST_ROWS)
        .map(|entry| row(header, routine, entry, state, style))
        .collect();
    if entries.len() > MOST_ROWS || entries.is_empty() {
        let remark =
            style.text("names.more", json!({ "count": entries.len().saturating_sub(MOST_ROWS) }));
        rows.push(TableRow { cells: vec![Line::sans(remark, 13).muted()], tint: None });
    }
    let furthest = entries
        .iter()
        .filter(|entry| !entry.hidden && entry.hops > 0)
        .min_by_key(|entry| std::cmp::Reverse(entry.hops));
    let facts = json!({
        "routine": header[routine].name,
        "depth": header[routine].depth,
        "has_display": header.has_display(),
        "example": furthest.map(|entry| json!({
            "name": entry.field.name, "hops": entry.hops, "depth": header[entry.owner].depth, "offset": signed(entry.field.offset),
        })),
        "rows": rows.iter().map(|row| Prose::join(row.cells.iter().map(Line::prose), ", ").plain()).collect::<Vec<_>>(),
    });
    let cells = |row: &TableRow| {
        (0..head.len()).map(|at| row.cells.get(at).map(Line::prose).unwrap_or_default()).collect()
    };
    Drawing {
        body: table::draw(&head, &rows),
        title: style.say("names.title", facts.clone()),
        description: style.text("names.description", facts.clone()),
        legend: Vec::new(),
        caption: style.say("names.why", facts),
        text: TextForm::Table {
            rows: rows.iter().map(cells).collect(),
            head: head.iter().map(|(title, _)| title.clone()).collect(),
        },
    }
}

fn row(
    header: &Header,
    routine: RoutineId,
    entry: &Entry<'_>,
    state: Option<&State<'_>>,
    style: &Style<'_>,
) -> TableRow {
    let Entry { field, owner, hops, hidden } = *entry;
    let facts = json!({
        "type": field.ty.map(|ty| shorten(&header.types[ty].name, LONGEST)),
        "is_reference": field.is_reference(),
        "is_result": field.role == Role::Result,
        "hops": hops,
        "slot": header[owner].depth,
        "offset": signed(field.offset),
        "hider": header.resolve(routine, &field.name).map(|nearer| shorten(&header[nearer.owner].name, LONGEST)),
    });
    let reached = match hidden {
        true => "names.hidden",
        false if header.has_display() => "names.by-display",
        false => "names.by-chain",
    };
    let mut cells = vec![
        Line::mono(shorten(&field.name, LONGEST), 14).bold_if(!hidden),
        Line::of(&style.say("names.type", facts.clone()), 13).muted(),
        Line::mono(shorten(&header[owner].name, LONGEST), 14),
        Line::sans(header[owner].depth.to_string(), 14),
        Line::of(&style.say(reached, facts), 14),
    ];
    cells.extend(state.map(|state| {
        let frame = state
            .top()
            .and_then(|top| state.static_chain(top).find(|frame| frame.routine == owner));
        let value = frame
            .and_then(|frame| header.spell_at(&state.memory, field.ty?, state.home(frame, field)?));
        Line::mono(value.map_or("…".into(), |value| shorten(&value, LONGEST)), 14)
    }));
    match hidden {
        true => TableRow { cells: cells.into_iter().map(Line::muted).collect(), tint: None },
        false => TableRow { cells, tint: Some(Ink::of_routine(owner)) },
    }
}
