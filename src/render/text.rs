//! A figure's table, outline or listing, as the values that `figure.md` and `figure.txt` print.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::markdown;
use crate::figure::{Figure, Prose, TextForm};

/// Only the fields of one form are filled.
#[derive(Default, Serialize)]
pub struct Form<'f> {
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

impl<'f> Form<'f> {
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
        let mut form = self;
        let widest = |column: usize| {
            form.rows.iter().chain([&form.head]).map(|row| row[column].width()).max().unwrap_or(0)
        };
        form.widths = (0..form.head.len()).map(widest).collect();
        for row in form.rows.iter_mut().chain([&mut form.head]) {
            for (cell, width) in row.iter_mut().zip(&form.widths) {
                *cell += &" ".repeat(width - cell.width());
            }
        }
        form
    }

    /// One for each part of the figure. The last has the caption.
    fn all(
        figure: &'f Figure,
        inline: fn(&Prose) -> String,
        cell: fn(&Prose) -> String,
    ) -> Vec<Self> {
        let form = |part| {
            Self::new(part, Self { title: inline(&figure.title), ..Self::default() }, inline, cell)
        };
        let mut forms: Vec<Self> = figure.text.parts().into_iter().map(form).collect();
        if let Some(last) = forms.last_mut().filter(|_| figure.shows_caption) {
            last.caption = inline(&figure.caption);
        }
        forms
    }

    fn new(
        part: &'f TextForm,
        form: Self,
        inline: fn(&Prose) -> String,
        cell: fn(&Prose) -> String,
    ) -> Self {
        match part {
            TextForm::Several(_) => form,
            TextForm::Table { head, rows } => Self {
                head: head.iter().map(|title| cell(&Prose::words(title))).collect(),
                rows: rows.iter().map(|row| row.iter().map(cell).collect()).collect(),
                ..form
            },
            TextForm::Outline(items) => {
                let items = items
                    .iter()
                    .map(|(level, text)| Item { indent: "  ".repeat(*level), text: inline(text) });
                Self { outline: items.collect(), ..form }
            }
            TextForm::Listing { language, text } => {
                Self { language, listing: text, fence: markdown::fence(text), ..form }
            }
        }
    }
}
