//! The `stack` figure; and the `lookup` figure, which is the stack with one route picked out.

mod build;
mod fold;
pub mod rows;

use std::collections::BTreeSet;

use serde_json::json;

pub use build::is_shown;

use super::column::{Column, LinkKind, Look, STALE, Stage};
use super::drawing::{Drawing, Key, Sample, TextForm};
use super::explain::{self, Lookup};
use super::painter::Painter;
use super::prose::Prose;
use super::scene::{Canvas, Ink, Stroke};
use super::style::Style;
use crate::settings::{Choice, Part};
use crate::source::Diagnostic;
use crate::trace::{Header, Meaning, State};

/// What a stack is drawn to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// Whatever is happening at its moment.
    Moment,
    Lookup,
}

pub struct Stacks<'s> {
    header: &'s Header,
    style: Style<'s>,
    subject: Subject,
    /// Each drawing, as yet without a body, and the column that is to be its body.
    captured: Vec<(Column, Drawing)>,
}

impl<'s> Stacks<'s> {
    pub fn new(header: &'s Header, style: Style<'s>, subject: Subject) -> Self {
        let style = match subject {
            Subject::Lookup => {
                style.preferring(Part::Offsets, true).preferring(Part::Registers, false)
            }
            Subject::Moment => style,
        };
        Self { header, style, subject, captured: Vec::new() }
    }

    fn legend(&self, column: &Column, has_lookup: bool) -> Vec<Key> {
        let style = &self.style;
        let mut kinds: BTreeSet<LinkKind> = column.links.iter().map(|link| link.kind).collect();
        let slots = || column.display.iter().flat_map(|display| &display.slots);
        kinds.extend(slots().next().map(|_| LinkKind::Slot));
        let meaning = |kind| match kind {
            LinkKind::Static => "legend.static-link",
            LinkKind::Slot => "legend.slot",
            LinkKind::SavedSlot => "legend.saved-slot",
            LinkKind::Dynamic => "legend.dynamic-link",
            LinkKind::Reference => "legend.reference",
            LinkKind::Environment => "legend.environment",
        };
        let mut keys: Vec<Key> = kinds
            .into_iter()
            .map(|kind| Key::new(Sample::Arrow(kind.stroke()), style.word(meaning(kind))))
            .collect();
        if slots().any(|slot| slot.is_stale) {
            keys.push(Key::new(Sample::Arrow(STALE), style.word("legend.stale")));
        }
        let is_marked =
            column.blocks.iter().flat_map(|block| &block.rows).any(|row| row.has_mark())
                || slots().any(|slot| slot.is_marked);
        if is_marked {
            let meaning = if has_lookup { "legend.looked-up" } else { "legend.changed" };
            keys.push(Key::new(
                Sample::Box(Some(Ink::Mark), Stroke::new(Ink::Edge, 0.8)),
                style.word(meaning),
            ));
        }
        let (addresses, offsets) = (style.shows(Part::Addresses), style.shows(Part::Offsets));
        if addresses || offsets {
            keys.push(Key::new(
                Sample::None,
                style.text("legend.numbers", json!({ "addresses": addresses, "offsets": offsets })),
            ));
        }
        keys.extend(self.left_out());
        keys
    }

    /// Says what `hide` has removed, so that nothing is dropped unmarked.
    fn left_out(&self) -> Option<Key> {
        let style = &self.style;
        let drawn = [
            Part::StaticLinks,
            Part::DynamicLinks,
            Part::Parameters,
            Part::Results,
            Part::Values,
            Part::Display,
        ];
        let parts = drawn.into_iter().filter(|&part| !style.shows(part));
        let mut items: Vec<String> =
            parts.map(|part| style.word(&format!("part.{}", part.name()))).collect();
        for routine in &self.header.routines {
            for declaration in routine
                .declarations
                .iter()
                .filter(|d| matches!(d.meaning, Meaning::Variable { .. }))
            {
                if style.parts.choice_for(&routine.name, &declaration.name) == Some(false)
                    && !items.contains(&declaration.name)
                {
                    items.push(declaration.name.clone());
                }
            }
        }
        (!items.is_empty()).then(|| {
            Key::new(Sample::None, style.text("legend.left-out", json!({ "items": items })))
        })
    }
}

impl Painter for Stacks<'_> {
    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        let style = &self.style;
        let lookup = match self.subject {
            Subject::Lookup => Some(Lookup::asked_for(state, style.name.as_deref())?),
            Subject::Moment => Lookup::at_hand(state),
        };
        let (title, caption) = match (&lookup, self.subject) {
            (Some(lookup), Subject::Lookup) => {
                (lookup.headline(state, style), lookup.sentences(state, style))
            }
            _ => (explain::headline(state, style), explain::caption(state, style)),
        };
        let column = build::column(state, style, lookup.as_ref());
        let drawing = Drawing {
            body: Canvas::default(),
            title,
            description: describe(&column, state, style),
            legend: self.legend(&column, lookup.is_some()),
            caption,
            text: table(&column, state, style),
        };
        self.captured.push((column, drawing));
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        let stage = Stage::fit(self.captured.iter().map(|(column, _)| column));
        Ok(self
            .captured
            .into_iter()
            .map(|(column, drawing)| Drawing { body: stage.draw(&column), ..drawing })
            .collect())
    }
}

/// Each slot of the display, if it is drawn, and where it points.
fn slots_told(column: &Column, state: &State<'_>, style: &Style<'_>) -> Vec<(Prose, Prose)> {
    let slots = column.display.iter().flat_map(|display| &display.slots).zip(&state.display);
    let told = slots.map(|(slot, frame)| {
        let target = frame
            .and_then(|id| state.frame(id).or(state.being_built()))
            .map(|frame| explain::title(state, frame));
        (
            Prose::code(&slot.label),
            style.say("value.slot", json!({ "target": target, "stale": slot.is_stale })),
        )
    });
    told.collect()
}

fn describe(column: &Column, state: &State<'_>, style: &Style<'_>) -> String {
    let listed = |pairs: &mut dyn Iterator<Item = (Prose, Prose)>| {
        Prose::join(pairs.map(|(label, told)| Prose::join([label, told], ": ")), "; ").plain()
    };
    let mut sentences =
        vec![style.text("stack.description", json!({ "count": state.frames.len() }))];
    for block in &column.blocks {
        let rows = listed(&mut block.rows.iter().map(|row| (row.label.prose(), row.told.clone())));
        sentences.push(style.text(
            "stack.describe-block",
            json!({ "title": block.title, "note": block.note, "rows": rows }),
        ));
    }
    if let Some(display) = &column.display {
        let rows = listed(&mut slots_told(column, state, style).into_iter());
        sentences.push(style.text(
            "stack.describe-block",
            json!({ "title": display.title, "note": "", "rows": rows }),
        ));
    }
    sentences.join(" ")
}

fn table(column: &Column, state: &State<'_>, style: &Style<'_>) -> TextForm {
    let columns = [
        ("table.frame", true),
        ("table.address", style.shows(Part::Addresses)),
        ("table.offset", style.shows(Part::Offsets)),
        ("table.field", true),
        ("table.holds", true),
    ];
    let mut rows: Vec<[Prose; 5]> = Vec::new();
    for block in &column.blocks {
        let title = if block.look == Look::Fold {
            Prose::words(&block.title)
        } else {
            Prose::code(&block.title)
        };
        let first = rows.len();
        let cells = |row: &super::column::Row| {
            [
                Prose::default(),
                Prose::words(&row.address),
                Prose::words(&row.offset),
                row.label.prose(),
                row.told.clone(),
            ]
        };
        rows.extend(block.rows.iter().map(cells));
        rows.resize_with(rows.len().max(first + 1), Default::default);
        rows[first][0] = Prose::join([title, Prose::words(&block.note)], ", ");
    }
    for (nth, (label, told)) in slots_told(column, state, style).into_iter().enumerate() {
        let title =
            if nth == 0 { Prose::words(style.word("display.heading")) } else { Prose::default() };
        rows.push([title, Prose::default(), Prose::default(), label, told]);
    }
    let chosen = |row: [Prose; 5]| {
        row.into_iter()
            .zip(columns)
            .filter(|(_, (_, shown))| *shown)
            .map(|(cell, _)| cell)
            .collect()
    };
    TextForm::Table {
        head: columns.iter().filter(|(_, shown)| *shown).map(|(key, _)| style.word(key)).collect(),
        rows: rows.into_iter().map(chosen).collect(),
    }
}
