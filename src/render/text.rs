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
    pub fn markdown(figure: &'f Figure) -> Vec<Self> {
        Self::all(figure, markdown::inline, markdown::cell)
    }

    pub fn of_part(part: &'f TextForm) -> Self {
        Self::new(part, Self::default(), markdown::inline, markdown::cell)
    }

    pub fn plain(figure: &'f Figure) -> Vec<Self> {
        Self::all(figure, Prose::plain, Prose::plain).into_iter().map(Self::padded).collect()
    }

    fn padded(self) -> Self {
        let mut sheet = self;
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

    /// One for each part of the figure. The last has the caption.
    fn all(
        figure: &'f Figure,
        inline: fn(&Prose) -> String,
        cell: fn(&Prose) -> String,
    ) -> Vec<Self> {
        let sheet = |part| {
            Self::new(part, Self { title: inline(&figure.title), ..Self::default() }, inline, cell)
        };
        let mut sheets: Vec<Self> = figure.text.parts().into_iter().map(sheet).collect();
        if let Some(last) = sheets.last_mut().filter(|_| figure.shows_caption) {
            last.caption = inline(&figure.caption);
        }
        sheets
    }

    fn new(
        part: &'f TextForm,
        sheet: Self,
        inline: fn(&Prose) -> String,
        cell: fn(&Prose) -> String,
    ) -> Self {
        match part {
            TextForm::Several(_) => sheet,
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
