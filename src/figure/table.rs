//! A table as shapes.

use super::drawing::TextForm;
use super::scene::{Anchor, Area, Canvas, Ink, Line, Stroke};

/// The height of each row of a [`tight`] table, its head among them.
pub const TIGHT_ROW: i32 = 21;

/// The height of the middle of a row of a [`tight`] table, counting from the first under its head.
pub fn tight_middle(row: usize) -> i32 {
    (row as i32 + 1) * TIGHT_ROW + TIGHT_ROW / 2
}

/// Each column's title, and whether it holds numbers.
pub type Head = [(String, bool)];

#[derive(Clone)]
pub struct TableRow {
    /// A row with a single cell is a remark that spans the table.
    pub cells: Vec<Line>,
    /// The colour behind it.
    pub tint: Option<Ink>,
}

impl TableRow {
    pub fn remark(text: String) -> Self {
        Self { cells: vec![Line::sans(text, 13).muted()], tint: None }
    }

    pub fn heading(text: String, tint: Ink) -> Self {
        Self { cells: vec![Line::sans(text, 13).bold()], tint: Some(tint) }
    }
}

/// With a rule under each row.
pub fn draw(head: &Head, rows: &[TableRow]) -> Canvas {
    const HEIGHT: i32 = 26;
    let mut canvas = cells(head, rows, &widths(head, rows), (HEIGHT, 12));
    for nth in 2..=rows.len() as i32 + 1 {
        canvas.rule((0, nth * HEIGHT), (canvas.width, nth * HEIGHT), Stroke::new(Ink::Rule, 1.0));
    }
    canvas
}

/// For a listing. `widths` are those of its columns, which other rows than these may have set.
pub fn tight(head: &Head, rows: &[TableRow], widths: &[i32]) -> Canvas {
    cells(head, rows, widths, (TIGHT_ROW, 7))
}

fn title(text: &str) -> Line {
    Line::sans(text, 13).bold().muted()
}

pub fn widths(head: &Head, rows: &[TableRow]) -> Vec<i32> {
    let cells = |column: usize| {
        rows.iter().filter(|row| row.cells.len() > 1).map(move |row| row.cells[column].width())
    };
    head.iter()
        .enumerate()
        .map(|(column, (text, _))| cells(column).fold(title(text).width(), i32::max))
        .collect()
}

fn cells(head: &Head, rows: &[TableRow], widths: &[i32], (height, padding): (i32, i32)) -> Canvas {
    let titles = TableRow { cells: head.iter().map(|(text, _)| title(text)).collect(), tint: None };
    let remarks = rows
        .iter()
        .filter(|row| row.cells.len() == 1)
        .map(|row| row.cells[0].width() + 2 * padding);
    let columns = widths.iter().map(|width| width + 2 * padding).sum();
    let mut canvas = Canvas::new(remarks.fold(columns, i32::max), (rows.len() as i32 + 1) * height);
    for (row, top) in std::iter::once(&titles).chain(rows).zip((0..).step_by(height as usize)) {
        if let Some(tint) = row.tint {
            canvas.fill(Area::new(0, top, canvas.width, height), 0, tint);
        }
        let mut left = padding;
        for ((line, (_, is_number)), width) in row.cells.iter().zip(head).zip(widths) {
            let (x, anchor) = if *is_number && row.cells.len() > 1 {
                (left + width, Anchor::End)
            } else {
                (left, Anchor::Start)
            };
            canvas.text((x, top + height / 2), anchor, line.clone());
            left += width + 2 * padding;
        }
    }
    canvas.rule((0, height), (canvas.width, height), Stroke::new(Ink::Text, 1.4));
    canvas
}

/// The same table as text. A remark stands in its first column that is not of numbers.
pub fn as_text(head: &Head, rows: &[TableRow]) -> TextForm {
    let first = head.iter().position(|(_, is_number)| !is_number).unwrap_or(0);
    let row = |row: &TableRow| {
        let cell = |at: usize| {
            if row.cells.len() > 1 {
                row.cells.get(at)
            } else {
                row.cells.first().filter(|_| at == first)
            }
        };
        (0..head.len()).map(|at| cell(at).map(Line::prose).unwrap_or_default()).collect()
    };
    TextForm::Table {
        head: head.iter().map(|(text, _)| text.clone()).collect(),
        rows: rows.iter().map(row).collect(),
    }
}

/// Its rows in words, for a description.
pub fn told(rows: &[TableRow]) -> String {
    let row = |row: &TableRow| super::Prose::join(row.cells.iter().map(Line::prose), " ");
    super::Prose::join(rows.iter().map(row), "; ").plain()
}
