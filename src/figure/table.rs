//! A table as shapes.

use super::scene::{Anchor, Area, Canvas, Ink, Line, Stroke};

pub struct TableRow {
    pub cells: Vec<Line>,
    /// The colour behind it.
    pub tint: Option<Ink>,
}

/// `head` has each column's title, and whether it holds numbers.
pub fn draw(head: &[(String, bool)], rows: &[TableRow]) -> Canvas {
    const HEIGHT: i32 = 26;
    const PADDING: i32 = 12;
    let titles = TableRow {
        cells: head.iter().map(|(title, _)| Line::sans(title, 13).bold().muted()).collect(),
        tint: None,
    };
    let all = || std::iter::once(&titles).chain(rows);
    // A row with a single cell is a remark that spans the table.
    let width_of = |column: usize| {
        all()
            .filter(|row| row.cells.len() > 1)
            .map(|row| row.cells[column].width())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<i32> = (0..head.len()).map(|column| width_of(column) + 2 * PADDING).collect();
    let remarks =
        all().filter(|row| row.cells.len() == 1).map(|row| row.cells[0].width() + 2 * PADDING);
    let mut canvas =
        Canvas::new(remarks.fold(widths.iter().sum(), i32::max), (rows.len() as i32 + 1) * HEIGHT);
    for (row, top) in all().zip((0..).step_by(HEIGHT as usize)) {
        if let Some(tint) = row.tint {
            canvas.fill(Area::new(0, top, canvas.width, HEIGHT), 0, tint);
        }
        let mut left = 0;
        for ((line, (_, is_number)), width) in row.cells.iter().zip(head).zip(&widths) {
            let (x, anchor) = if *is_number {
                (left + width - PADDING, Anchor::End)
            } else {
                (left + PADDING, Anchor::Start)
            };
            canvas.text((x, top + HEIGHT / 2), anchor, line.clone());
            left += width;
        }
    }
    for nth in 1..=rows.len() as i32 + 1 {
        let stroke =
            if nth == 1 { Stroke::new(Ink::Text, 1.4) } else { Stroke::new(Ink::Rule, 1.0) };
        canvas.rule((0, nth * HEIGHT), (canvas.width, nth * HEIGHT), stroke);
    }
    canvas
}
