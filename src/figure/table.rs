//! A table, in the three forms that a figure needs: as shapes, as text, and as a description.

use super::drawing::TextForm;
use super::prose::Prose;
use super::scene::{Anchor, Area, Canvas, Ink, Stroke, TextLine};

/// The height of each row of a [`tight`] table, its head among them.
pub const TIGHT_ROW_HEIGHT: i32 = 21;

const ROOMY: CellSpacing = CellSpacing { row_height: 26, padding: 12 };
const TIGHT: CellSpacing = CellSpacing { row_height: TIGHT_ROW_HEIGHT, padding: 7 };

const HEAD_RULE: Stroke = Stroke::new(Ink::Text, 1.4);
const ROW_RULE: Stroke = Stroke::new(Ink::Rule, 1.0);

/// What stands over one column of a table.
#[derive(Clone)]
pub struct ColumnHead {
    pub title: String,
    /// Numbers are aligned at the right.
    pub holds_numbers: bool,
}

impl ColumnHead {
    pub fn of_text(title: impl Into<String>) -> Self {
        Self { title: title.into(), holds_numbers: false }
    }

    pub fn of_numbers(title: impl Into<String>) -> Self {
        Self { title: title.into(), holds_numbers: true }
    }
}

/// One row under the head of a table.
#[derive(Clone)]
pub struct TableRow {
    /// One for each column; or a single one, which spans the table.
    pub cells: Vec<TextLine>,
    /// The colour behind it.
    pub tint: Option<Ink>,
}

impl TableRow {
    /// Quiet words that span the table, such as a count of rows that are left out.
    pub fn remark(text: String) -> Self {
        Self { cells: vec![TextLine::sans(text, 13).muted()], tint: None }
    }

    /// A tinted bar that spans the table, and names the rows under it.
    pub fn heading(text: String, tint: Ink) -> Self {
        Self { cells: vec![TextLine::sans(text, 13).bold()], tint: Some(tint) }
    }

    /// Whether it has a cell for each column, and so does not span the table.
    fn has_columns(&self) -> bool {
        self.cells.len() > 1
    }
}

/// How much room the cells of a table get.
#[derive(Clone, Copy)]
struct CellSpacing {
    row_height: i32,
    /// The space at the left of a cell's text, and at its right.
    padding: i32,
}

/// Draws a roomy table, with a rule under each row.
pub fn draw(head: &[ColumnHead], rows: &[TableRow]) -> Canvas {
    let mut canvas = draw_cells(head, rows, &widths(head, rows), ROOMY);

    // The head has its own rule already.
    let mut y = ROOMY.row_height;
    for _ in rows {
        y += ROOMY.row_height;
        canvas.rule((0, y), (canvas.width, y), ROW_RULE);
    }
    canvas
}

/// Draws a compact table with no rules between its rows, as suits a listing. `widths` are those of
/// its columns, which other rows than these may have set.
pub fn tight(head: &[ColumnHead], rows: &[TableRow], widths: &[i32]) -> Canvas {
    draw_cells(head, rows, widths, TIGHT)
}

/// The y of the middle of a row of a [`tight`] table. Row 0 is the first under the head.
pub fn tight_middle(row: usize) -> i32 {
    (row as i32 + 1) * TIGHT_ROW_HEIGHT + TIGHT_ROW_HEIGHT / 2
}

/// The width of the widest text in each column, its title included.
pub fn widths(head: &[ColumnHead], rows: &[TableRow]) -> Vec<i32> {
    let mut widths: Vec<i32> =
        head.iter().map(|column| title_line(&column.title).width()).collect();
    for row in rows.iter().filter(|row| row.has_columns()) {
        for (width, cell) in widths.iter_mut().zip(&row.cells) {
            *width = cell.width().max(*width);
        }
    }
    widths
}

fn title_line(title: &str) -> TextLine {
    TextLine::sans(title, 13).bold().muted()
}

/// Draws a table: the titles of `head`, a rule under them, and the `rows`. `widths` has the width
/// of each column without its padding. Numbers are aligned at the right, and all else at the left.
fn draw_cells(
    head: &[ColumnHead],
    rows: &[TableRow],
    widths: &[i32],
    spacing: CellSpacing,
) -> Canvas {
    let CellSpacing { row_height, padding } = spacing;

    // A row with only one cell spans the table, and may be wider than all the columns together.
    let mut table_width: i32 = widths.iter().map(|width| width + 2 * padding).sum();
    for row in rows {
        if let [spanning] = row.cells.as_slice() {
            table_width = table_width.max(spanning.width() + 2 * padding);
        }
    }

    // The head takes one more row.
    let mut canvas = Canvas::new(table_width, (rows.len() as i32 + 1) * row_height);

    let titles = head.iter().map(|column| title_line(&column.title)).collect();
    let head_row = TableRow { cells: titles, tint: None };
    let mut top = 0;
    for row in [&head_row].into_iter().chain(rows) {
        if let Some(tint) = row.tint {
            canvas.fill(Area::new(0, top, table_width, row_height), 0, tint);
        }

        let middle = top + row_height / 2;
        let mut left = padding;
        for ((cell, column), width) in row.cells.iter().zip(head).zip(widths) {
            if column.holds_numbers && row.has_columns() {
                canvas.text((left + width, middle), Anchor::End, cell.clone());
            } else {
                canvas.text((left, middle), Anchor::Start, cell.clone());
            }
            left += width + 2 * padding;
        }
        top += row_height;
    }

    canvas.rule((0, row_height), (table_width, row_height), HEAD_RULE);
    canvas
}

/// The text form of a table.
pub fn as_text(head: &[ColumnHead], rows: &[TableRow]) -> TextForm {
    // No cell can span a table in text. Such a row's words go in the first column that is not of
    // numbers, or in the very first if they all are.
    let remark_column = head.iter().position(|column| !column.holds_numbers).unwrap_or(0);

    let mut text_rows = Vec::new();
    for row in rows {
        let first_column = if row.has_columns() { 0 } else { remark_column };
        let mut cells = vec![Prose::default(); first_column];
        cells.extend(row.cells.iter().map(TextLine::prose));
        cells.resize_with(head.len(), Prose::default);
        text_rows.push(cells);
    }

    TextForm::Table {
        head: head.iter().map(|column| column.title.clone()).collect(),
        rows: text_rows,
    }
}

/// The rows of a table in words, for a description.
pub fn describe(rows: &[TableRow]) -> String {
    let in_words = |row: &TableRow| Prose::join(row.cells.iter().map(TextLine::prose), " ");
    Prose::join(rows.iter().map(in_words), "; ").plain()
}
