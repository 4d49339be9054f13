//! The answers that one run gives to each kind of question.

use serde_json::json;

use super::working::Working;
use super::{Ask, Item, Part};
use crate::document::Request;
use crate::figure::explain::{self, Lookup};
use crate::figure::{Figure, GAP, Kind, Prose, Style, TextForm};
use crate::render::Renderer;
use crate::settings::{Part as FigurePart, Settings};
use crate::source::Diagnostic;
use crate::trace::moment::{Moments, find};
use crate::trace::{Point, Recording, Role, State};

pub fn work<'h>(
    ask: Ask,
    request: &Request,
    run: &'h dyn Recording,
) -> Result<Working<'h>, Diagnostic> {
    let at = match ask {
        Ask::Output | Ask::Tree | Ask::Frames => request.at.clone(),
        _ => Some(request.at.clone().unwrap_or_else(Moments::deepest)),
    };
    let hits = at.map(|at| find(run, &at, 1)).transpose()?;
    Working::new(run, hits.and_then(|hits| hits.first().copied()))
}

pub fn answer(
    ask: Ask,
    request: &Request,
    (run, working): (&dyn Recording, &Working<'_>),
    settings: &Settings,
    style: &Style<'_>,
    renderer: &Renderer,
) -> Result<Part, Diagnostic> {
    let state = &working.state;
    let item = |key: &str, answer: String| Item { label: Prose::words(style.word(key)), answer };
    let after_steps = |more: Prose| Prose::join([working.told(style), more], " ");
    let drawn = |kind: Kind, usual: &str| {
        let mut settings = settings.clone();
        if settings.blanks.is_empty() {
            settings.set("blank", usual)?;
        }
        let request = Request { kind, name: None, ..request.clone() };
        let mut figure = |is_key| {
            settings.blanks.is_key = is_key;
            request
                .draw(run, &settings, renderer)?
                .pop()
                .ok_or_else(|| Diagnostic::error("there is nothing to draw"))
        };
        filled_in(figure(false)?, figure(true)?, &style.word("table.field"))
    };
    let (part, working) = match ask {
        Ask::Output => {
            let printed = Some(state.output.trim_end()).filter(|text| !text.is_empty());
            let printed = printed.map_or_else(|| style.word("exam.nothing"), str::to_owned);
            (written(vec![item("exam.output", printed)]), working.told(style))
        }
        Ask::Frames => {
            let count = working.tallest.len().to_string();
            (
                written(vec![item("exam.frames", count)]),
                style.say("exam.tallest", json!({ "frames": working.tallest })),
            )
        }
        Ask::Lookup => {
            let lookup = Lookup::asked_for(state, request.name.as_deref())?;
            let mut items =
                vec![item("exam.owner", state.header[lookup.owner.routine].name.clone())];
            let is_followed = !state.header.has_display()
                && !state.header.has_name_table()
                && !lookup.field.is_static;
            items.extend(
                is_followed.then(|| item("exam.hops", (lookup.chain.len() - 1).to_string())),
            );
            let slot = state
                .header
                .depth_of(lookup.owner.routine)
                .filter(|_| state.header.has_display() && !lookup.field.is_static);
            items.extend(slot.map(|slot| item("exam.slot", slot.to_string())));
            items
                .extend(value_of(state, &lookup.field.name).map(|value| item("exam.value", value)));
            (written(items), after_steps(lookup.sentences(state, style)))
        }
        Ask::Names => (written(names(state, style)), working.told(style)),
        Ask::Display if state.header.slot_count() == 0 => {
            return Err(Diagnostic::error("this run has no display")
                .hint("give access=display, or under dynamic scope access=shallow"));
        }
        Ask::Stack | Ask::Display => {
            let usual = match () {
                () if ask == Ask::Display => "display",
                () if state.header.slot_count() > 0 => "display,values",
                () if state.header.is_dynamic() => "values",
                () => "static-links,values",
            };
            // What is said of the links is about a frame that has just been entered.
            let is_apt =
                matches!(state.point, Point::Enter) && style.shows(FigurePart::StaticLinks);
            let links = explain::link(state, style).filter(|_| is_apt);
            (drawn(Kind::Stack, usual)?, after_steps(links.unwrap_or_default()))
        }
        Ask::Tree => (
            drawn(Kind::Tree, "frames")?,
            style.say("exam.tree-working", json!({ "count": state.activation_count() })),
        ),
        Ask::Frame => (drawn(Kind::Frame, "offsets")?, style.say("exam.frame-working", json!({}))),
    };
    Ok(Part { working, ..part })
}

fn written(items: Vec<Item>) -> Part {
    Part { items, ..Part::default() }
}

fn value_of(state: &State<'_>, name: &str) -> Option<String> {
    let (frame, field) = state.variable(name)?;
    state.header.format_at(&state.memory, field.ty?, state.home(frame, field)?)
}

/// Each name that the program gives to a variable, whether it is visible or not.
fn names(state: &State<'_>, style: &Style<'_>) -> Vec<Item> {
    let header = state.header;
    let fields = header.routines.iter().flat_map(|routine| &routine.fields);
    let mut names: Vec<&str> = fields
        .filter(|field| matches!(field.role, Role::Local | Role::Parameter))
        .map(|field| field.name.as_str())
        .collect();
    names.sort_by_key(|name| header.key(name));
    names.dedup_by_key(|name| header.key(name));
    let item = |name: &str| {
        let owner = state.variable(name).map(|(frame, _)| &header[frame.routine].name);
        let answer =
            style.text("exam.binding", json!({ "owner": owner, "value": value_of(state, name) }));
        Item { label: Prose::code(name), answer }
    };
    names.into_iter().map(item).collect()
}

/// The answers are what the key has where the question has a blank. The column `field` names them.
fn filled_in(question: Figure, key: Figure, field: &str) -> Result<Part, Diagnostic> {
    let (mut items, mut frames) = (Vec::new(), Vec::new());
    let is_drawn = !matches!(question.text, TextForm::Table { .. });
    match (&question.text, &key.text) {
        (TextForm::Table { rows: asked, head }, TextForm::Table { rows: given, .. }) => {
            let field = head.iter().position(|title| title == field).unwrap_or(1);
            let is_gap = |cell: &Prose| !cell.is_empty() && GAP.starts_with(&cell.plain());
            let mut frame = &Prose::default();
            for (asked, given) in asked.iter().zip(given) {
                frames.extend(
                    given
                        .first()
                        .and_then(|title| title.0.first())
                        .filter(|title| title.is_code)
                        .map(|title| title.text.clone()),
                );
                frame = asked.first().filter(|first| !first.is_empty()).unwrap_or(frame);
                let known =
                    [frame].into_iter().chain(asked.get(field)).filter(|cell| !is_gap(cell));
                let label = Prose::join(known.cloned(), ", ");
                let blanks = asked.iter().zip(given).filter(|(asked, _)| is_gap(asked));
                items.extend(
                    blanks.map(|(_, given)| Item { label: label.clone(), answer: given.plain() }),
                );
            }
        }
        (_, text) => {
            let lines: Vec<String> = match text {
                TextForm::Outline(lines) => {
                    lines.iter().map(|(level, line)| "> ".repeat(*level) + &line.plain()).collect()
                }
                TextForm::Table { rows, .. } => {
                    rows.iter().map(|row| Prose::join(row.iter().cloned(), " ").plain()).collect()
                }
                TextForm::Listing { text, .. } => vec![text.clone()],
                TextForm::Several(_) => Vec::new(),
            };
            items.push(Item { label: Prose::default(), answer: lines.join("; ") });
        }
    }
    if items.is_empty() {
        return Err(Diagnostic::error("this figure has nothing of what is to be blank")
            .hint("choose another `blank`, or another moment"));
    }
    Ok(Part {
        figures: Some([question.scene, key.scene]),
        items,
        frames,
        is_drawn,
        ..Part::default()
    })
}
