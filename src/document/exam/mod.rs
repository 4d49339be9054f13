//! Exam questions. Every answer is read from the trace of a run.

mod answer;
mod bank;
mod draw;
mod export;
mod markdown;
mod prompt;
mod working;

pub use bank::{Bank, Build, deal};
pub use export::{answers_csv, moodle_xml};
pub use markdown::Side;

use crate::figure::Prose;
use crate::figure::scene::Scene;
use crate::settings::{Language, choice};

choice! {
    Ask {
        Output = "output",
        Stack = "stack",
        Display = "display",
        Tree = "tree",
        Names = "names",
        Lookup = "lookup",
        /// The greatest number at once.
        Frames = "frames",
        Frame = "frame",
    }
}

/// What a `question` block says, besides its program and its moment.
#[derive(Clone, Default)]
pub struct Question {
    pub ask: Ask,
    pub points: Option<f64>,
    /// The author's words, in place of the generated task.
    pub text: Option<String>,
    /// The most options that a multiple choice is to have.
    pub choices: Option<usize>,
}

/// One variant of a question, with its answers.
pub struct Posed {
    pub program: String,
    pub language: Language,
    pub points: f64,
    pub task: Prose,
    pub rules: Prose,
    pub parts: Vec<Part>,
}

/// The question under one value of `vary`; or all of it.
#[derive(Default)]
pub struct Part {
    pub value: String,
    pub rule: Prose,
    /// With blanks, and filled in.
    pub figures: Option<[Scene; 2]>,
    pub items: Vec<Item>,
    /// Those that its figure has.
    pub frames: Vec<String>,
    /// Whether the answer is a drawing, which only a person can mark.
    pub is_drawn: bool,
    /// For a multiple choice: each option, and for a wrong one the mistake that leads to it.
    pub options: Vec<(String, Option<Prose>)>,
    pub working: Prose,
}

/// One thing to be answered.
pub struct Item {
    pub label: Prose,
    pub answer: String,
}

impl Part {
    /// All its answers in one line.
    pub fn answer(&self) -> String {
        let words = |item: &Item| item.answer.split_whitespace().collect::<Vec<_>>().join(" ");
        match &self.items[..] {
            [only] if only.label.0.iter().all(|piece| !piece.is_code) => words(only),
            items => {
                let labelled =
                    items.iter().map(|item| format!("{}: {}", item.label.plain(), words(item)));
                labelled.collect::<Vec<_>>().join("; ")
            }
        }
    }
}

/// What the `nth` part or option is called, from 0.
fn letter(nth: usize) -> char {
    ('a'..='z').nth(nth).unwrap_or('?')
}
