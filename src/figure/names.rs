//! The `names` figure: each variable that a routine can see, its owner, and how it is reached.

use serde_json::json;

use super::drawing::Drawing;
use super::prose::{Prose, shorten};
use super::scene::{Ink, Line};
use super::stack::rows::signed;
use super::style::Style;
use super::table::{self, TableRow};
use crate::settings::{Mode, Part};
use crate::trace::{Field, Frame, Header, Meaning, Role, RoutineId, State};

const MAX_ROWS: usize = 40;
const LONGEST: usize = 40;

/// A variable in scope.
struct Entry<'h> {
    field: &'h Field,
    owner: RoutineId,
    hops: u32,
    hidden: bool,
    /// The frame that holds it, if there is a moment.
    frame: Option<&'h Frame>,
}

/// Under dynamic scope: the variables of each frame on the chain of callers.
fn bindings<'h>(state: &'h State<'_>) -> Vec<Entry<'h>> {
    let (header, mut seen) = (state.header, std::collections::HashSet::new());
    let frames = state.running().into_iter().flat_map(|frame| state.chain(frame)).zip(0..);
    let all = frames.flat_map(|(frame, hops)| {
        header[frame.routine]
            .fields
            .iter()
            .filter(|f| f.is_bound_by_name())
            .map(move |field| (frame, hops, field))
    });
    all.map(|(frame, hops, field)| Entry {
        field,
        owner: frame.routine,
        hops,
        hidden: !seen.insert(header.key(&field.name)),
        frame: Some(frame),
    })
    .collect()
}

fn entries<'h>(
    header: &'h Header,
    routine: RoutineId,
    state: Option<&'h State<'_>>,
    style: &Style<'_>,
) -> Vec<Entry<'h>> {
    let frame_of = |owner: RoutineId| {
        state.and_then(|state| {
            state
                .chain(state.running()?)
                .chain(state.frames.first())
                .find(|frame| frame.routine == owner)
        })
    };
    let variables = header.sightings(routine).into_iter().filter_map(|sighting| {
        match sighting.declaration.meaning {
            Meaning::Variable { field } => Some(Entry {
                field: &header[sighting.owner].fields[field as usize],
                owner: sighting.owner,
                hops: sighting.hops,
                hidden: sighting.hidden,
                frame: frame_of(sighting.owner),
            }),
            _ => None,
        }
    });
    let results = header.enclosing(routine).zip(0..).filter_map(|(owner, hops)| {
        let field = header[owner].field(Role::Result)?;
        let hidden = header
            .variable(routine, &field.name)
            .is_none_or(|(found, field)| found != owner || field.role != Role::Result);
        Some(Entry { field, owner, hops, hidden, frame: frame_of(owner) })
    });
    let is_wanted = |entry: &Entry<'_>| {
        style.parts.choice_for(&header[entry.owner].name, &entry.field.name) != Some(false)
    };
    let mut entries: Vec<Entry<'_>> = match state.filter(|_| header.is_dynamic()) {
        Some(state) => bindings(state),
        // Without a moment, dynamic scope can tell only of a routine's own.
        None => results
            .chain(variables)
            .filter(|entry| entry.hops == 0 || !header.is_dynamic())
            .collect(),
    };
    entries.retain(is_wanted);
    entries.sort_by_key(|entry| entry.hops);
    entries
}

pub fn draw(
    header: &Header,
    routine: RoutineId,
    state: Option<&State<'_>>,
    style: &Style<'_>,
) -> Drawing {
    let state = state.filter(|state| state.running().is_some_and(|frame| frame.routine == routine));
    let entries = entries(header, routine, state, style);
    let state = state.filter(|_| style.shows(Part::Values));
    let reached = match () {
        () if header.is_dynamic() || header[routine].record.is_some() => "table.reached",
        () if header.has_display() => "table.slot-offset",
        () => "table.hops-offset",
    };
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
        .take(MAX_ROWS)
        .map(|entry| row(header, routine, entry, state, style))
        .collect();
    if entries.len() > MAX_ROWS || entries.is_empty() {
        let remark =
            style.text("names.more", json!({ "count": entries.len().saturating_sub(MAX_ROWS) }));
        rows.push(TableRow::remark(remark));
    }
    let furthest = entries
        .iter()
        .filter(|entry| !entry.hidden && entry.hops > 0 && !entry.field.is_static)
        .min_by_key(|entry| std::cmp::Reverse(entry.hops));
    let facts = json!({
        "routine": header[routine].name,
        "depth": header[routine].depth,
        "has_display": header.has_display(),
        "is_dynamic": header.is_dynamic(),
        "is_static": header[routine].record.is_some() || furthest.is_none() && entries.iter().any(|entry| entry.field.is_static),
        "example": furthest.map(|entry| json!({
            "name": entry.field.name,
            "hops": entry.hops,
            "depth": header[entry.owner].depth,
            "offset": signed(header, entry.field.offset),
        })),
        "rows": rows.iter().map(|row| Prose::join(row.cells.iter().map(Line::prose), ", ").plain()).collect::<Vec<_>>(),
    });
    Drawing {
        body: table::draw(&head, &rows),
        title: style.say("names.title", facts.clone()),
        description: style.text("names.description", facts.clone()),
        legend: Vec::new(),
        caption: style.say("names.why", facts),
        text: table::as_text(&head, &rows),
    }
}

fn row(
    header: &Header,
    routine: RoutineId,
    entry: &Entry<'_>,
    state: Option<&State<'_>>,
    style: &Style<'_>,
) -> TableRow {
    let Entry { field, owner, hops, hidden, frame } = *entry;
    let facts = json!({
        "type": field.ty.map(|ty| shorten(&header.types[ty].name, LONGEST)),
        "mode": field.mode.filter(|&mode| mode != Mode::Value),
        "is_result": field.role == Role::Result,
        "hops": hops,
        "slot": header[owner].depth,
        "offset": signed(header, field.offset),
        "address": header.shown_address(field.address(header[owner].record.unwrap_or(0))),
        "hider": header.resolve(routine, &field.name).filter(|_| !header.is_dynamic()).map(|nearer| shorten(&header[nearer.owner].name, LONGEST)),
    });
    let reached = match hidden {
        true => "names.hidden",
        false if header.has_name_table() => "names.by-table",
        false if header.is_dynamic() => "names.by-search",
        false if field.is_static || header[owner].record.is_some() => "names.by-address",
        false if header.has_display() => "names.by-display",
        false => "names.by-chain",
    };
    let mut cells = vec![
        Line::mono(shorten(&field.name, LONGEST), 14).bold_if(!hidden),
        Line::of(&style.say("names.type", facts.clone()), 13).muted(),
        Line::mono(
            shorten(
                frame
                    .filter(|_| header.is_dynamic())
                    .map_or(&header[owner].name, |frame| &frame.label),
                LONGEST,
            ),
            14,
        ),
        Line::sans(header.depth_of(owner).map_or(String::new(), |depth| depth.to_string()), 14),
        Line::of(&style.say(reached, facts), 14),
    ];
    cells.extend(state.map(|state| {
        let value = frame.and_then(|frame| {
            header.format_at(&state.memory, field.ty?, state.home(frame, field)?)
        });
        Line::mono(value.map_or("…".into(), |value| shorten(&value, LONGEST)), 14)
    }));
    match hidden {
        true => TableRow { cells: cells.into_iter().map(Line::muted).collect(), tint: None },
        false => TableRow { cells, tint: Some(Ink::of_routine(owner)) },
    }
}
