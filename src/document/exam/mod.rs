//! Exam questions. Every answer is read from the trace of a run.
//!
//! Start at `pose.rs`, which turns a [`Question`] and its program into a [`Posed`] variant:
//! `vary.rs` chooses the literals, `solution.rs` follows the run, `answer.rs` reads the answers, and
//! `prompt.rs` words the task. `bank.rs` keeps the variants that are fair, and `deal.rs` gives them
//! to papers. `markdown.rs`, `csv.rs` and `moodle.rs` write the results.

mod answer;
mod bank;
mod csv;
mod deal;
mod markdown;
mod moodle;
mod pose;
mod prompt;
mod random;
mod solution;
mod vary;
mod written;

pub use bank::Bank;
pub use csv::answers_csv;
pub use deal::deal;
pub use markdown::Side;
pub use moodle::moodle_xml;
pub use pose::Build;

use super::collapse_spaces;
use crate::figure::Prose;
use crate::figure::scene::Scene;
use crate::settings::{Language, choice};

choice! {
    /// What a question asks for.
    Ask {
        Output = "output",
        Stack = "stack",
        Display = "display",
        Tree = "tree",
        /// The variable that each name means.
        Names = "names",
        /// How one name is reached.
        Lookup = "lookup",
        /// The greatest number of frames at once.
        Frames = "frames",
        /// The layout of one routine's frame.
        Frame = "frame",
    }
}

impl Ask {
    /// Whether it is about the whole run, unless the author gives a moment.
    fn covers_whole_run(self) -> bool {
        matches!(self, Self::Output | Self::Tree | Self::Frames)
    }
}

/// What a `question` block says, besides its program and its moment.
#[derive(Clone, Default)]
pub struct Question {
    pub ask: Ask,
    /// What it is worth, if not a point for each answer.
    pub points: Option<f64>,
    /// The author's words, in place of the generated task.
    pub text: Option<String>,
    /// The most options that a multiple choice is to have.
    pub choices: Option<usize>,
}

/// One variant of a question, with its answers.
pub struct Posed {
    /// The text of its program, with the literals of this variant.
    pub program: String,
    pub language: Language,
    pub points: f64,
    /// What the student is to do.
    pub task: Prose,
    /// The rules that hold in all its parts.
    pub rules: Prose,
    pub parts: Vec<Subquestion>,
}

/// The question under one value of `vary`; or all of it.
#[derive(Default)]
pub struct Subquestion {
    /// The values of the varied settings, with commas between.
    pub value: String,
    /// What those values mean.
    pub rule: Prose,
    pub figure: Option<BlankedFigure>,
    pub answers: Vec<Answer>,
    /// The titles of the frames that its figure has.
    pub frames: Vec<String>,
    /// Whether the answer is a drawing, which only a person can mark.
    pub is_drawn: bool,
    /// The options, if it is a multiple choice.
    pub options: Vec<AnswerOption>,
    /// The worked solution, for the key.
    pub solution: Prose,
}

/// A figure that a student fills in.
pub struct BlankedFigure {
    /// The figure with its blanks.
    pub question: Scene,
    /// The figure with the answers in them.
    pub key: Scene,
}

/// One thing to be answered, and its right answer.
pub struct Answer {
    pub label: Prose,
    pub text: String,
}

/// One option of a multiple choice.
pub struct AnswerOption {
    pub text: String,
    /// The mistake that leads to it; `None` for the right one.
    pub mistake: Option<Prose>,
}

impl Posed {
    /// The answer of each part, on one line.
    fn key(&self) -> Vec<String> {
        self.parts.iter().map(Subquestion::answer_line).collect()
    }
}

impl Subquestion {
    /// All its answers in one line.
    pub fn answer_line(&self) -> String {
        // A single answer needs no label, unless that names something of the program.
        if let [only] = &self.answers[..]
            && only.label.0.iter().all(|piece| !piece.is_code)
        {
            return collapse_spaces(&only.text);
        }

        let labelled = self
            .answers
            .iter()
            .map(|answer| format!("{}: {}", answer.label.plain(), collapse_spaces(&answer.text)));
        labelled.collect::<Vec<_>>().join("; ")
    }
}

/// The letter for the part with this index: `a` for the first, and `?` after `z`.
fn part_letter(index: usize) -> char {
    ('a'..='z').nth(index).unwrap_or('?')
}

/// The letter for the option with this index: `A` for the first.
fn option_letter(index: usize) -> char {
    part_letter(index).to_ascii_uppercase()
}
