//! Figures with blanks. A question is laid out from what it shows alone, so that nothing in it
//! depends on an answer; its key has the same layout.

use super::drawing::{Drawing, TextForm};
use super::kind::Kind;
use super::painter::Painter;
use super::prose::Prose;
use super::scene::{Anchor, Area, Canvas, Dash, Ink, Stroke, TextLine};
use super::style::Style;
use super::table::{self, ColumnHead, TableRow};
use crate::settings::Blank;
use crate::source::Diagnostic;
use crate::trace::{Detail, Event, State};

/// A blank, in the text form of a figure.
pub const BLANK_TEXT: &str = "________";
/// The outline of a blank, in a picture.
pub const BOX: Stroke = Stroke::new(Ink::Muted, 1.0).dashed(Dash::Dashed);

/// How many characters wide a blank in a table is.
const BLANK_WIDTH: usize = 12;
const CELL_SIZE: i32 = 14;

/// How many columns at the left of a table say what a row is about, in `names` and in `code`.
const IDENTIFYING_COLUMNS: usize = 2;
const NAMES_VALUE_COLUMN: usize = 5;
const FRAME_OFFSET_COLUMN: usize = 0;
const FRAME_FIELD_COLUMN: usize = 1;

/// Blanks what `painter` draws, unless it does that itself.
pub struct BlankingPainter<'s> {
    pub painter: Box<dyn Painter + 's>,
    pub kind: Kind,
    pub style: Style<'s>,
}

impl Painter for BlankingPainter<'_> {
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
        let drawings = self.painter.finish()?;
        Ok(drawings.into_iter().map(|drawing| sheet(drawing, self.kind, &self.style)).collect())
    }
}

/// `drawing` as a question or as its key. Its title and its caption would give away answers, so
/// both are replaced.
fn sheet(drawing: Drawing, kind: Kind, style: &Style<'_>) -> Drawing {
    let drawing = if style.blanks.has(Blank::Frames) {
        blank_whole(drawing, style)
    } else {
        blank_parts(drawing, kind, style)
    };

    let title = if style.blanks.is_key { "sheet.key" } else { "sheet.question" };
    Drawing { title: Prose::words(style.word(title)), caption: Prose::default(), ..drawing }
}

/// Blanks the parts that the user has chosen, as far as this kind of figure has parts.
fn blank_parts(drawing: Drawing, kind: Kind, style: &Style<'_>) -> Drawing {
    match kind {
        // Their painters have left the blanks already.
        Kind::Stack | Kind::Lookup | Kind::Memory | Kind::Heap | Kind::Tree => drawing,
        Kind::Names => blank_names(drawing, style),
        Kind::Frame if style.blanks.has(Blank::Labels) => {
            blank_cells(drawing, style, &|_, column| column == FRAME_FIELD_COLUMN)
        }
        // The first offset stays, for the others to be counted from.
        Kind::Frame => {
            blank_cells(drawing, style, &|row, column| row > 0 && column == FRAME_OFFSET_COLUMN)
        }
        // The first row stays, and so does each instruction.
        Kind::Code if matches!(drawing.text, TextForm::Table { .. }) => {
            blank_cells(drawing, style, &|row, column| row > 0 && column >= IDENTIFYING_COLUMNS)
        }
        _ => blank_whole(drawing, style),
    }
}

/// Blanks where each name of a `names` figure is found, or its value, or both.
fn blank_names(mut drawing: Drawing, style: &Style<'_>) -> Drawing {
    let blanks = &style.blanks;
    let asks_places =
        blanks.has(Blank::Labels) || blanks.has(Blank::StaticLinks) || blanks.has(Blank::Offsets);
    let asks_values = blanks.has(Blank::Values) || !asks_places;

    // The order of the rows would tell where each name is declared.
    if let TextForm::Table { rows, .. } = &mut drawing.text {
        rows.sort_by_key(|row| {
            row.iter().take(IDENTIFYING_COLUMNS).map(Prose::plain).collect::<Vec<_>>()
        });
    }

    blank_cells(drawing, style, &|_, column| match column {
        ..IDENTIFYING_COLUMNS => false,
        NAMES_VALUE_COLUMN => asks_values,
        _ => asks_places,
    })
}

/// For a question, an empty box to draw the whole figure in. It has one size for every figure.
fn blank_whole(drawing: Drawing, style: &Style<'_>) -> Drawing {
    const WIDTH: i32 = 620;
    const HEIGHT: i32 = 300;

    if style.blanks.is_key {
        return drawing;
    }

    let prompt = style.word("sheet.room");
    let mut body = Canvas::new(WIDTH, HEIGHT);
    body.rectangle(Area::new(0, 0, WIDTH, HEIGHT), 6, None, Some(BOX));
    body.text((12, 18), Anchor::Start, TextLine::sans(&prompt, 13).muted());

    let text = TextForm::Outline(vec![(0, Prose::words(BLANK_TEXT))]);
    Drawing { body, description: prompt, legend: Vec::new(), text, ..drawing }
}

/// Makes an exercise of a figure by redrawing it as its table, with blanks in the cells that
/// `is_blank` accepts by row and column. In the answer key those cells have their answers in bold.
/// A figure whose text form is no table stays as it is.
fn blank_cells(
    drawing: Drawing,
    style: &Style<'_>,
    is_blank: &dyn Fn(usize, usize) -> bool,
) -> Drawing {
    let TextForm::Table { head, mut rows } = drawing.text else { return drawing };

    let mut drawn_rows = Vec::new();
    for (row_index, row) in rows.iter_mut().enumerate() {
        let mut cells = Vec::new();
        for (column, cell) in row.iter_mut().enumerate() {
            if !is_blank(row_index, column) {
                cells.push(TextLine::of(cell, CELL_SIZE));
            } else if style.blanks.is_key {
                // No-break spaces make an answer as wide as its blank.
                let padded = format!("{:\u{a0}<BLANK_WIDTH$}", cell.plain());
                cells.push(TextLine::mono(padded, CELL_SIZE).bold());
            } else {
                // The answer must go from the text form as well as from the picture.
                *cell = Prose::words(BLANK_TEXT);
                cells.push(TextLine::mono(".".repeat(BLANK_WIDTH), CELL_SIZE).muted());
            }
        }
        drawn_rows.push(TableRow { cells, tint: None });
    }

    let titles: Vec<ColumnHead> = head.iter().map(ColumnHead::of_text).collect();
    let described_rows = rows.iter().map(|row| Prose::join(row.iter().cloned(), ", "));
    Drawing {
        body: table::draw(&titles, &drawn_rows),
        description: Prose::join(described_rows, "; ").plain(),
        legend: Vec::new(),
        text: TextForm::Table { head, rows },
        ..drawing
    }
}
