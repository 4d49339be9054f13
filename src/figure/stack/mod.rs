//! The `stack` figure; `lookup`, which is the stack with one route picked out; and `memory`, which
//! is the stack among the other parts of the data area.

mod arrows;
mod blank;
mod build;
mod fold;
mod record;
pub mod rows;
mod statics;
mod values;

use std::collections::BTreeSet;

use serde_json::json;

pub use record::is_shown;

use super::column::{Column, LinkKind, Look, STALE, Slot, Stage};
use super::drawing::{Drawing, Key, Sample, TextForm};
use super::explain::{self, Lookup};
use super::painter::Painter;
use super::prose::Prose;
use super::scene::{Canvas, Ink, Stroke};
use super::style::Style;
use crate::settings::{Blank, Choice, Part};
use crate::source::Diagnostic;
use crate::trace::{Detail, Header, Meaning, Point, State};

/// What a stack is drawn to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// Whatever is happening at its moment.
    Moment,
    Lookup,
    Memory,
    /// What the last statement did, whatever the next will do.
    Changes,
    /// What the last instruction did, with every cell and its address.
    Instruction,
}

pub struct Stacks<'s> {
    header: &'s Header,
    style: Style<'s>,
    subject: Subject,
    /// Each drawing, as yet without a body, and the column that is to be its body.
    captured: Vec<(Column, Drawing)>,
    /// Those with blanks, each of which has its own layout.
    sheets: Vec<Drawing>,
}

impl<'s> Stacks<'s> {
    pub fn new(header: &'s Header, style: Style<'s>, subject: Subject) -> Self {
        let style = match subject {
            Subject::Lookup => {
                style.preferring(Part::Offsets, true).preferring(Part::Registers, false)
            }
            Subject::Memory if header.is_flat() => {
                style.preferring(Part::Addresses, true).preferring(Part::Temporaries, true)
            }
            Subject::Memory => style.preferring(Part::Addresses, true),
            Subject::Instruction => {
                [Part::Addresses, Part::ReturnAddresses, Part::Temporaries, Part::Registers]
                    .into_iter()
                    .fold(style, |style, part| style.preferring(part, true))
            }
            Subject::Moment | Subject::Changes => style,
        };
        // What is said of a P-machine names its cells by their addresses.
        let style = match header.is_p_machine() {
            true => style.preferring(Part::Addresses, true).preferring(Part::ReturnAddresses, true),
            false => style,
        };
        Self { header, style, subject, captured: Vec::new(), sheets: Vec::new() }
    }

    fn sheet(&self, state: &State<'_>) -> Drawing {
        let (style, state) = (&self.style, &blank::discreet(state, &self.style));
        let column = |is_key| {
            let mut column = build::column(state, style, None, self.subject);
            blank::leave_blanks(&mut column, style, is_key);
            column
        };
        let (question, key) = (column(false), style.blanks.is_key.then(|| column(true)));
        let drawn = key.as_ref().unwrap_or(&question);
        Drawing {
            body: Stage::for_sheet(&question, key.as_ref()).draw(drawn),
            title: Prose::default(),
            description: describe(drawn, state, style),
            legend: self.legend(&question, "legend.changed"),
            caption: Prose::default(),
            text: table(drawn, style),
        }
    }

    /// `shading` is the phrase for a shaded cell.
    fn legend(&self, column: &Column, shading: &str) -> Vec<Key> {
        let style = &self.style;
        let mut kinds: BTreeSet<LinkKind> = column.links.iter().map(|link| link.kind).collect();
        let slots = || column.display.iter().flat_map(|display| &display.slots);
        kinds.extend(column.display.as_ref().map(|display| display.kind));
        let meaning = |kind: LinkKind| {
            style.text(
                &format!("legend.{}", kind.name()),
                json!({ "is_dynamic": self.header.is_dynamic() }),
            )
        };
        let mut keys: Vec<Key> = kinds
            .into_iter()
            .map(|kind| Key::new(Sample::Arrow(kind.stroke()), meaning(kind)))
            .collect();
        if slots().any(|slot| slot.is_stale) {
            keys.push(Key::new(Sample::Arrow(STALE), style.word("legend.stale")));
        }
        let is_marked =
            column.blocks.iter().flat_map(|block| &block.rows).any(|row| row.has_mark())
                || slots().any(|slot| slot.is_marked);
        if is_marked {
            keys.push(Key::new(
                Sample::Box(Some(Ink::Mark), Stroke::new(Ink::Edge, 0.8)),
                style.word(shading),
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
    fn detail(&self) -> Detail {
        if self.subject == Subject::Instruction { Detail::Instructions } else { Detail::Events }
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        let style = &self.style;
        if !style.blanks.is_empty() && !style.blanks.has(Blank::Frames) {
            self.sheets.push(self.sheet(state));
            return Ok(());
        }
        let lookup = match self.subject {
            Subject::Lookup => Some(Lookup::asked_for(state, style.name.as_deref())?),
            Subject::Moment => Lookup::at_hand(state),
            Subject::Memory | Subject::Changes | Subject::Instruction => None,
        };
        let (title, caption) = match (&lookup, self.subject) {
            (Some(lookup), Subject::Lookup) => {
                (lookup.headline(state, style), lookup.sentences(state, style))
            }
            (_, Subject::Memory) => {
                (explain::headline(state, style), explain::memory(state, style))
            }
            _ => (explain::headline(state, style), explain::caption(state, style)),
        };
        let column = build::column(state, style, lookup.as_ref(), self.subject);
        let drawing = Drawing {
            body: Canvas::default(),
            title,
            description: describe(&column, state, style),
            legend: self.legend(
                &column,
                match state.point {
                    _ if lookup.is_some() => "legend.looked-up",
                    Point::Thunk(..) => "legend.thunk-found",
                    _ => "legend.changed",
                },
            ),
            caption,
            text: table(&column, style),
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
            .chain(self.sheets)
            .collect())
    }
}

/// Each slot of the display, if it is drawn, and where it points.
fn slots_told(column: &Column, style: &Style<'_>) -> Vec<(Prose, Prose)> {
    let slots = column.display.iter().flat_map(|display| &display.slots);
    let facts =
        |slot: &Slot| json!({ "target": slot.told, "stale": slot.is_stale, "value": slot.text });
    let told = |slot: &Slot| {
        if slot.is_blank {
            Prose::words(super::sheet::GAP)
        } else {
            style.say("value.slot", facts(slot))
        }
    };
    slots.map(|slot| (Prose::code(&slot.label), told(slot))).collect()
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
        let rows = listed(&mut slots_told(column, style).into_iter());
        sentences.push(style.text(
            "stack.describe-block",
            json!({ "title": display.title, "note": "", "rows": rows }),
        ));
    }
    sentences.join(" ")
}

fn table(column: &Column, style: &Style<'_>) -> TextForm {
    let columns = [
        ("table.frame", true),
        ("table.address", style.shows(Part::Addresses)),
        ("table.offset", style.shows(Part::Offsets)),
        ("table.field", true),
        ("table.holds", true),
    ];
    let mut rows: Vec<[Prose; 5]> = Vec::new();
    for block in column.blocks.iter().filter(|block| block.look != Look::Divider || !column.rises) {
        let title = if matches!(block.look, Look::Fold | Look::Divider) {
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
    for (nth, (label, told)) in slots_told(column, style).into_iter().enumerate() {
        let title = column
            .display
            .as_ref()
            .filter(|_| nth == 0)
            .map(|display| Prose::words(&display.title))
            .unwrap_or_default();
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
