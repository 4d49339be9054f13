//! A figure's tables, outlines and listings, as the variables of `figure.md` and `figure.txt`.

use std::borrow::Cow;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::markdown;
use crate::figure::{Figure, Prose, TextForm};

/// One table, outline or listing. The fields for the other two kinds are empty.
#[derive(Default, Serialize)]
pub struct TextPart<'f> {
    /// The title of the whole figure.
    title: String,
    /// The figure's caption, if it is shown and this is the last part.
    caption: String,
    /// The titles of a table's columns.
    head: Vec<String>,
    /// The dashes under each title, in Markdown only.
    rules: Vec<String>,
    rows: Vec<Vec<String>>,
    /// The width of each column, in plain text only.
    widths: Vec<usize>,
    outline: Vec<OutlineItem>,
    /// The language of a listing, as a Markdown fence names it.
    language: &'f str,
    listing: Cow<'f, str>,
    /// The backticks that go before and after a listing.
    fence: String,
}

/// One line of an outline.
#[derive(Serialize)]
struct OutlineItem {
    /// Two spaces for each level.
    indent: String,
    text: String,
}

/// The kind of text that prose is written as.
#[derive(Clone, Copy)]
enum TextMarkup {
    Markdown,
    Plain,
}

impl TextMarkup {
    /// Prose outside a table.
    fn inline(self, prose: &Prose) -> String {
        match self {
            Self::Markdown => markdown::inline(prose),
            Self::Plain => prose.plain(),
        }
    }

    /// Prose in a cell of a table.
    fn cell(self, prose: &Prose) -> String {
        match self {
            Self::Markdown => markdown::cell(prose),
            Self::Plain => prose.plain(),
        }
    }
}

impl<'f> TextPart<'f> {
    /// One part in Markdown, with neither title nor caption.
    pub fn in_markdown(form: &'f TextForm) -> Self {
        Self::new(form, TextMarkup::Markdown)
    }

    /// Each part of a figure, in Markdown.
    pub fn all_in_markdown(figure: &'f Figure) -> Vec<Self> {
        Self::all(figure, TextMarkup::Markdown)
    }

    /// Each part of a figure in plain text, where the columns of a table line up.
    pub fn all_in_plain_text(figure: &'f Figure) -> Vec<Self> {
        let mut parts = Self::all(figure, TextMarkup::Plain);
        for part in &mut parts {
            part.align_columns();
        }
        parts
    }

    fn all(figure: &'f Figure, markup: TextMarkup) -> Vec<Self> {
        let mut parts = Vec::new();
        for form in figure.text.parts() {
            parts.push(Self { title: markup.inline(&figure.title), ..Self::new(form, markup) });
        }

        if figure.shows_caption
            && let Some(last) = parts.last_mut()
        {
            last.caption = markup.inline(&figure.caption);
        }

        parts
    }

    fn new(form: &'f TextForm, markup: TextMarkup) -> Self {
        let mut part = Self::default();
        match form {
            TextForm::Table { head, rows } => {
                part.head = head.iter().map(|title| markup.cell(&Prose::words(title))).collect();
                for row in rows {
                    part.rows.push(row.iter().map(|cell| markup.cell(cell)).collect());
                }
                if matches!(markup, TextMarkup::Markdown) {
                    part.rules = markdown::column_rules(&part.head, &part.rows);
                }
            }
            TextForm::Outline(items) => {
                for (level, text) in items {
                    let indent = "  ".repeat(*level);
                    part.outline.push(OutlineItem { indent, text: markup.inline(text) });
                }
            }
            TextForm::Listing { language, text, is_quoted } => {
                part.language = language;
                part.listing = match markup {
                    TextMarkup::Markdown if !is_quoted => markdown::with_plain_signs(text).into(),
                    _ => text.into(),
                };
                part.fence = markdown::fence(text);
            }
            // A group has no text of its own. `TextForm::parts` takes it apart.
            TextForm::Several(_) => {}
        }
        part
    }

    /// Pads each cell of a table with spaces, to the width of its column on a terminal.
    fn align_columns(&mut self) {
        self.widths = self.head.iter().map(|title| title.width()).collect();
        for row in &self.rows {
            for (width, cell) in self.widths.iter_mut().zip(row) {
                *width = cell.width().max(*width);
            }
        }

        pad_cells(&mut self.head, &self.widths);
        for row in &mut self.rows {
            pad_cells(row, &self.widths);
        }
    }
}

fn pad_cells(row: &mut [String], widths: &[usize]) {
    for (cell, width) in row.iter_mut().zip(widths) {
        *cell += &" ".repeat(width - cell.width());
    }
}
