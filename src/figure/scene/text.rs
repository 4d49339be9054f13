//! The text of a scene: lines, made of runs that each have one face and one colour.

use super::Ink;
use crate::figure::measure;
use crate::figure::prose::{Prose, ProsePiece};

/// Which part of a line stands at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// Text in one face and colour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextRun {
    pub text: String,
    /// Whether it is in the monospaced face, as code is.
    pub mono: bool,
    pub bold: bool,
    pub ink: Ink,
}

impl TextRun {
    fn looks_like(&self, other: &Self) -> bool {
        self.mono == other.mono && self.bold == other.bold && self.ink == other.ink
    }
}

/// One line of text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextLine {
    /// The size of its font, in pixels.
    pub size: i32,
    pub runs: Vec<TextRun>,
}

impl TextLine {
    /// A line in the face for words.
    pub fn sans(text: impl Into<String>, size: i32) -> Self {
        let run = TextRun { text: text.into(), mono: false, bold: false, ink: Ink::Text };
        Self { size, runs: vec![run] }
    }

    /// A line in the face for code.
    pub fn mono(text: impl Into<String>, size: i32) -> Self {
        let run = TextRun { text: text.into(), mono: true, bold: false, ink: Ink::Text };
        Self { size, runs: vec![run] }
    }

    /// `prose` as a line, with its words and its code each in their face.
    pub fn of(prose: &Prose, size: i32) -> Self {
        let runs = prose.0.iter().map(|piece| TextRun {
            text: piece.text.clone(),
            mono: piece.is_code,
            bold: false,
            ink: Ink::Text,
        });
        Self { size, runs: runs.collect() }
    }

    pub fn bold(self) -> Self {
        self.bold_if(true)
    }

    /// Makes every run bold if `bold` holds, and else changes nothing.
    pub fn bold_if(mut self, bold: bool) -> Self {
        for run in &mut self.runs {
            run.bold |= bold;
        }
        self
    }

    /// Gives every run this colour.
    pub fn ink(mut self, ink: Ink) -> Self {
        for run in &mut self.runs {
            run.ink = ink;
        }
        self
    }

    pub fn muted(self) -> Self {
        self.ink(Ink::Muted)
    }

    /// Adds the runs of `more`, joining each to the one before it if they look alike.
    pub fn append(&mut self, more: Self) {
        for run in more.runs.into_iter().filter(|run| !run.text.is_empty()) {
            self.runs.pop_if(|last| last.text.is_empty());
            match self.runs.last_mut() {
                Some(last) if last.looks_like(&run) => last.text += &run.text,
                _ => self.runs.push(run),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.iter().all(|run| run.text.is_empty())
    }

    /// Its text, in which what is monospaced counts as code.
    pub fn prose(&self) -> Prose {
        let pieces =
            self.runs.iter().map(|run| ProsePiece { text: run.text.clone(), is_code: run.mono });
        Prose(pieces.collect())
    }

    pub fn width(&self) -> i32 {
        measure::width(self)
    }
}
