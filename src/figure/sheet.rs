//! Figures with blanks. A question is laid out from what it shows alone, so that nothing in it
//! depends on an answer; its key has the same layout.

use super::drawing::{Drawing, TextForm};
use super::kind::Kind;
use super::painter::Painter;
use super::prose::Prose;
use super::scene::{Anchor, Area, Canvas, Dash, Ink, Line, Stroke};
use super::style::Style;
use super::table::{self, TableRow};
use crate::settings::Blank;
use crate::source::Diagnostic;
use crate::trace::{Detail, Event, State};

/// A blank, in the text form of a figure.
pub const GAP: &str = "________";
pub const BOX: Stroke = Stroke::new(Ink::Muted, 1.0).dashed(Dash::Dashed);

/// Blanks what `painter` draws, unless it does that itself.
pub struct Sheets<'s> {
    pub painter: Box<dyn Painter + 's>,
    pub kind: Kind,
    pub style: Style<'s>,
}

impl Painter for Sheets<'_> {
    fn detail(&self) -> Detail {
        self.painter.detail()
    }

    fn watch(&mut self, state: &State<'_>, event: &Event) {
        self.painter.watch(state, event);
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        self.painter.capture(state)
    }

    fn is_waiting(&self) -> bool {
        self.painter.is_waiting()
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        let (kind, style) = (self.kind, &self.style);
        let has = |part| style.blanks.has(part);
        let sheet = |drawing: Drawing| {
            let drawing = match kind {
                _ if has(Blank::Frames) => room(drawing, style),
                Kind::Stack | Kind::Lookup | Kind::Memory | Kind::Tree => drawing,
                Kind::Names => {
                    let places =
                        has(Blank::Labels) || has(Blank::StaticLinks) || has(Blank::Offsets);
                    let is_blank = |_, column| {
                        if column == 5 {
                            has(Blank::Values) || !places
                        } else {
                            column > 1 && places
                        }
                    };
                    tabulated(drawing, style, true, is_blank)
                }
                // The first offset stays, for the others to be counted from.
                Kind::Frame => {
                    tabulated(drawing, style, false, |row, column| match has(Blank::Labels) {
                        true => column == 1,
                        false => column == 0 && row > 0,
                    })
                }
                // The first row stays, and so does each instruction.
                Kind::Code if matches!(drawing.text, TextForm::Table { .. }) => {
                    tabulated(drawing, style, false, |row, column| row > 0 && column > 1)
                }
                _ => room(drawing, style),
            };
            let title = if style.blanks.is_key { "sheet.key" } else { "sheet.question" };
            Drawing { title: Prose::words(style.word(title)), caption: Prose::default(), ..drawing }
        };
        Ok(self.painter.finish()?.into_iter().map(sheet).collect())
    }
}

/// Room for the whole figure, whatever its size.
fn room(drawing: Drawing, style: &Style<'_>) -> Drawing {
    if style.blanks.is_key {
        return drawing;
    }
    let (area, words) = (Area::new(0, 0, 620, 300), style.word("sheet.room"));
    let mut body = Canvas::new(area.width, area.height);
    body.rectangle(area, 6, None, Some(BOX));
    body.text((12, 18), Anchor::Start, Line::sans(&words, 13).muted());
    let text = TextForm::Outline(vec![(0, Prose::words(GAP))]);
    Drawing { body, description: words, legend: Vec::new(), text, ..drawing }
}

/// The figure's table, with blanks in the cells that `is_blank` accepts by row and column. If the
/// order of its rows tells something, they are sorted.
fn tabulated(
    drawing: Drawing,
    style: &Style<'_>,
    is_sorted: bool,
    is_blank: impl Fn(usize, usize) -> bool,
) -> Drawing {
    const WIDTH: usize = 12;
    let TextForm::Table { head, mut rows } = drawing.text else { return drawing };
    if is_sorted {
        rows.sort_by_key(|row| row.iter().take(2).map(Prose::plain).collect::<Vec<_>>());
    }
    let mut drawn = Vec::new();
    for (nth, row) in rows.iter_mut().enumerate() {
        let cells = row.iter_mut().enumerate().map(|(column, cell)| match is_blank(nth, column) {
            false => Line::of(cell, 14),
            true if style.blanks.is_key => {
                Line::mono(format!("{:\u{a0}<WIDTH$}", cell.plain()), 14).bold()
            }
            true => {
                *cell = Prose::words(GAP);
                Line::mono(".".repeat(WIDTH), 14).muted()
            }
        });
        drawn.push(TableRow { cells: cells.collect(), tint: None });
    }
    let titles: Vec<(String, bool)> = head.iter().map(|title| (title.clone(), false)).collect();
    let told = rows.iter().map(|row| Prose::join(row.iter().cloned(), ", "));
    Drawing {
        body: table::draw(&titles, &drawn),
        description: Prose::join(told, "; ").plain(),
        legend: Vec::new(),
        text: TextForm::Table { head, rows },
        ..drawing
    }
}
