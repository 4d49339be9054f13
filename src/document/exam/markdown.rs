//! A question as Markdown: on a paper, in a key, or in a book with its answer.

use serde::Serialize;

use super::{Posed, Subquestion, option_letter, part_letter};
use crate::document::gallery::{Caption, Gallery, Medium, RAW_LATEX};
use crate::figure::{Prose, Wording, expand_tabs};
use crate::render::Renderer;
use crate::render::markdown::{cell, code_block, inline};
use crate::settings::{Choice, Settings, choice};
use crate::source::Diagnostic;

/// How long a line to write on is, in underscores. The short one fits a cell of a table, or a slide.
const LONG_LINE_LENGTH: usize = 50;
const SHORT_LINE_LENGTH: usize = 24;

choice! {
    /// Whether a question is shown without its answers or with them. Each name is also that of its
    /// files.
    Side { Paper = "paper", Key = "key" }
}

/// The facts of `exam.heading`.
#[derive(Serialize)]
struct QuestionHeadingFacts {
    /// Which question it is, from 1.
    number: usize,
    points: String,
}

/// The facts of `exam.marks`.
#[derive(Serialize)]
struct MarksFacts {
    /// What the part is worth.
    points: String,
    /// How many answers share those points.
    count: usize,
    /// What each answer is worth.
    each: String,
    /// Whether `each` is not exact.
    is_rounded: bool,
}

impl Posed {
    /// The program, with the numbers of its lines.
    pub fn listing(&self) -> String {
        let lines = self.program.trim_end().lines().zip(1..);
        lines.map(|(line, number)| format!("{number:>2}  {}\n", expand_tabs(line))).collect()
    }

    /// The whole question under its `number`, which is kept on one page if it fits on one.
    pub fn on_page(
        &self,
        (number, side): (usize, Side),
        words: &dyn Wording,
        settings: &Settings,
        renderer: &Renderer,
        gallery: &mut Gallery,
    ) -> Result<String, Diagnostic> {
        let facts = QuestionHeadingFacts { number, points: format_points(self.points) };
        let heading = inline(&words.say("exam.heading", facts));
        let parts = self.parts(side, words, settings, renderer, gallery)?;
        let body = format!("### {heading}\n\n{}{parts}", self.statement());

        Ok(match gallery.medium {
            Medium::Markdown => body,
            Medium::Html => format!("<div class=\"fw-question\">\n\n{body}</div>\n"),
            Medium::Latex => {
                let begin = code_block(RAW_LATEX, "\\begin{fwquestion}\n");
                let end = code_block(RAW_LATEX, "\\end{fwquestion}\n");
                format!("{begin}\n{body}{end}")
            }
        })
    }

    /// The question for a book or a handout, followed by its key as the `answers` setting says.
    /// `caption` is a paragraph of Markdown to stand between them.
    pub fn with_answer(
        &self,
        caption: Option<String>,
        words: &dyn Wording,
        settings: &Settings,
        renderer: &Renderer,
        gallery: &mut Gallery,
    ) -> Result<String, Diagnostic> {
        let statement = self.statement();
        let asked = self.parts(Side::Paper, words, settings, renderer, gallery)?;
        let answer = gallery.answer(&words.say("exam.answer", ()), settings, |gallery| {
            self.parts(Side::Key, words, settings, renderer, gallery)
        })?;
        let caption = caption.map_or_else(String::new, |caption| caption + "\n");
        Ok(format!("{statement}{asked}{caption}{answer}").trim_end().to_owned() + "\n")
    }

    /// What all the parts share: the task, the rules and the program.
    fn statement(&self) -> String {
        let listing = code_block(self.language.name(), &self.listing());
        format!("{}\n\n{}\n\n{listing}\n", inline(&self.task), inline(&self.rules))
    }

    /// The parts of this exam question as Markdown. A question that varies a setting has a part for
    /// each value, lettered and headed by the rule that holds in it; any other has one part.
    ///
    /// On the student's paper a part has room for its answers. In the key it has the answers, the
    /// worked solution and the marks.
    fn parts(
        &self,
        side: Side,
        words: &dyn Wording,
        settings: &Settings,
        renderer: &Renderer,
        gallery: &mut Gallery,
    ) -> Result<String, Diagnostic> {
        let points_per_part = self.points / self.parts.len() as f64;

        let mut blocks = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            if self.parts.len() > 1 {
                blocks.push(format!("**({})** {}\n", part_letter(index), inline(&part.rule)));
            } else if !part.rule.is_empty() {
                blocks.push(inline(&part.rule) + "\n");
            }

            if let Some(figure) = &part.figure {
                let scene = if side == Side::Key { &figure.key } else { &figure.question };
                let caption = Caption::default();
                blocks.push(gallery.show(&[scene], "figure", caption, settings, renderer)?);
            } else if part.options.is_empty() {
                let is_narrow = gallery.is_for_pandoc(settings);
                let line_length = if is_narrow { SHORT_LINE_LENGTH } else { LONG_LINE_LENGTH };
                blocks.push(written_answers(part, side, line_length, words));
            } else {
                blocks.push(multiple_choice(part, side, words));
            }

            if side == Side::Key {
                let marks = marks(part, points_per_part, words);
                blocks.push(format!("{} *{}*\n", inline(&part.solution), inline(&marks)));
            }
        }
        Ok(blocks.join("\n") + "\n")
    }
}

/// The answers of a part that has no figure: a single one on its own, and several in a table.
/// A paper has a line of `line_length` for a single one.
fn written_answers(
    part: &Subquestion,
    side: Side,
    line_length: usize,
    words: &dyn Wording,
) -> String {
    if let [only] = &part.answers[..] {
        return match side {
            Side::Paper => format!("{}: {}\n", inline(&only.label), blank_line(line_length)),
            Side::Key => code_block("text", &format!("{}\n", only.text)),
        };
    }

    let mut table = format!("| | {} |\n|---|---|\n", cell(&words.say("exam.answer", ())));
    for answer in &part.answers {
        let text = match side {
            Side::Paper => blank_line(SHORT_LINE_LENGTH),
            Side::Key => format!("**{}**", cell(&Prose::words(&answer.text))),
        };
        table += &format!("| {} | {text} |\n", cell(&answer.label));
    }
    table
}

/// The options of `part`. A key says of each that it is right, or which mistake leads to it.
fn multiple_choice(part: &Subquestion, side: Side, words: &dyn Wording) -> String {
    let mut paragraphs = Vec::new();
    if side == Side::Paper {
        paragraphs.push(inline(&words.say("exam.choose", ())) + "\n");
    }

    for (index, option) in part.options.iter().enumerate() {
        let verdict = match (side, &option.mistake) {
            (Side::Paper, _) => String::new(),
            (Side::Key, Some(mistake)) => format!(": {}", inline(mistake)),
            (Side::Key, None) => format!(": **{}**", inline(&words.say("exam.right", ()))),
        };
        let text = inline(&Prose::code(&option.text));
        paragraphs.push(format!("**{}.** {text}{verdict}\n", option_letter(index)));
    }
    paragraphs.join("\n")
}

/// Says how the `points` of a part are shared among its answers.
fn marks(part: &Subquestion, points: f64, words: &dyn Wording) -> Prose {
    /// A smaller difference is only the error of floating point.
    const TOLERANCE: f64 = 1e-6;

    // A multiple choice is right or wrong as a whole.
    let count = if part.options.is_empty() { part.answers.len() } else { 1 };
    let each = points / count as f64;
    let hundredths = each * 100.0;

    let facts = MarksFacts {
        points: format_points(points),
        count,
        each: format_points(each),
        is_rounded: (hundredths - hundredths.round()).abs() > TOLERANCE,
    };
    words.say("exam.marks", facts)
}

/// `points` to at most two decimal places.
fn format_points(points: f64) -> String {
    ((points * 100.0).round() / 100.0).to_string()
}

/// A line for a student to write on.
fn blank_line(length: usize) -> String {
    "\\_".repeat(length)
}
