//! A figure's table, outline or listing, as the values that `figure.md` and `figure.txt` print.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::markdown;
use crate::figure::{Figure, Prose, TextForm};

/// Only the fields of one form are filled.
#[derive(Default, Serialize)]
pub struct Sheet<'f> {
    title: String,
    caption: String,
    head: Vec<String>,
    rows: Vec<Vec<String>>,
    widths: Vec<usize>,
    outline: Vec<Item>,
    language: &'f str,
    listing: &'f str,
    fence: String,
}

#[derive(Serialize)]
struct Item {
    indent: String,
    text: String,
}

impl<'f> Sheet<'f> {
    pub fn markdown(figure: &'f Figure) -> Self {
        Self::new(figure, markdown::inline, markdown::cell)
    }

    pub fn plain(figure: &'f Figure) -> Self {
        let mut sheet = Self::new(figure, Prose::plain, Prose::plain);
        let widest = |column: usize| {
            sheet.rows.iter().chain([&sheet.head]).map(|row| row[column].width()).max().unwrap_or(0)
        };
        sheet.widths = (0..sheet.head.len()).map(widest).collect();
        for row in sheet.rows.iter_mut().chain([&mut sheet.head]) {
            for (cell, width) in row.iter_mut().zip(&sheet.widths) {
                *cell += &" ".repeat(width - cell.width());
            }
        }
        sheet
    }

    fn new(figure: &'f Figure, inline: fn(&Prose) -> String, cell: fn(&Prose) -> String) -> Self {
        let caption = if figure.shows_caption { inline(&figure.caption) } else { String::new() };
        let sheet = Self { title: inline(&figure.title), caption, ..Self::default() };
        match &figure.text {
            TextForm::Table { head, rows } => Self {
                head: head.iter().map(|title| cell(&Prose::words(title))).collect(),
                rows: rows.iter().map(|row| row.iter().map(cell).collect()).collect(),
                ..sheet
            },
            TextForm::Outline(items) => {
                let items = items
                    .iter()
                    .map(|(level, text)| Item { indent: "  ".repeat(*level), text: inline(text) });
                Self { outline: items.collect(), ..sheet }
            }
            TextForm::Listing { language, text } => {
                Self { language, listing: text, fence: markdown::fence(text), ..sheet }
            }
        }
    }
}
