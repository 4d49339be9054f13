//! The questions of all papers for Moodle, in its format for embedded answers ("Cloze").
//!
//! The text of such a question is HTML, in which each answer is written as `{1:TYPE:=right~wrong}`.
//! That HTML is then escaped once more, to stand in an XML file.

use std::collections::BTreeSet;
use std::rc::Rc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::{Answer, Posed, Subquestion};
use crate::document::collapse_spaces;
use crate::figure::{Prose, Wording};
use crate::render::{Renderer, html};
use crate::settings::Theme;
use crate::source::Diagnostic;

/// The values that `templates/moodle.xml` prints. Every string is XML.
#[derive(Serialize)]
struct Quiz {
    title: String,
    words: QuizWords,
    categories: Vec<QuizCategory>,
}

/// The words that categories and questions are named with.
#[derive(Serialize)]
struct QuizWords {
    question: String,
    variant: String,
}

/// The variants of one question of the exam.
#[derive(Serialize)]
struct QuizCategory {
    /// Which question it is, from 1.
    number: usize,
    variants: Vec<ClozeQuestion>,
}

/// One variant, with its worked solution as `feedback`.
#[derive(Serialize)]
struct ClozeQuestion {
    text: String,
    feedback: String,
    files: Vec<Attachment>,
}

/// A picture that a question refers to.
#[derive(Serialize)]
struct Attachment {
    name: String,
    /// Its content, in Base64.
    data: String,
}

/// The exam as a file for Moodle's question bank. Each question becomes a category, which holds its
/// different variants as Cloze questions, those with answer fields in their text. A variant that
/// Moodle cannot mark, such as a drawing, is left out.
///
/// Each of `papers` has one variant of every question, in the same order.
pub fn moodle_xml(
    title: &str,
    papers: &[Vec<Rc<Posed>>],
    words: &dyn Wording,
    renderer: &Renderer,
) -> Result<String, Diagnostic> {
    let word = |key: &str| escape_xml(&words.say(key, ()).plain());
    let words = QuizWords { question: word("exam.question"), variant: word("exam.variant") };

    let question_count = papers.first().map_or(0, Vec::len);
    let mut categories = Vec::new();
    for index in 0..question_count {
        // Several papers may have the same variant of this question. Its program tells it apart.
        let mut seen_programs = BTreeSet::new();
        let mut variants = Vec::new();
        for variant in papers.iter().map(|paper| &paper[index]) {
            if variant.parts.iter().all(is_markable) && seen_programs.insert(&variant.program) {
                variants.push(cloze_question(variant, renderer)?);
            }
        }

        if !variants.is_empty() {
            categories.push(QuizCategory { number: index + 1, variants });
        }
    }

    // A slash would start a subcategory.
    let title = escape_xml(&title.replace('/', "-"));
    renderer.page("moodle.xml", &Quiz { title, words, categories })
}

/// Whether Moodle can mark `part`: each answer can be typed, or picked from a list of links.
fn is_markable(part: &Subquestion) -> bool {
    let targets = link_targets(part);
    let can_be_given =
        |answer: &Answer| !answer.text.contains('→') || targets.contains(&answer.text);
    !part.is_drawn && part.answers.iter().all(can_be_given)
}

/// What a link can be. Nobody could guess how one is written, so it is picked from these.
fn link_targets(part: &Subquestion) -> Vec<String> {
    let mut targets: Vec<String> = part.frames.iter().map(|frame| format!("→ {frame}")).collect();
    if part.figure.is_some() {
        targets.push("nil".to_owned());
    }
    targets
}

fn cloze_question(posed: &Posed, renderer: &Renderer) -> Result<ClozeQuestion, Diagnostic> {
    let listing = escape_braces(&escape_xml(&posed.listing()));
    let mut text =
        format!("{}{}<pre>{listing}</pre>", paragraph(&posed.task), paragraph(&posed.rules));

    let mut files = Vec::new();
    for part in &posed.parts {
        if !part.rule.is_empty() {
            text += &paragraph(&part.rule);
        }

        if let Some(figure) = &part.figure {
            let name = format!("figure{}.svg", files.len() + 1);
            let title = html::text(&figure.question.title);
            text += &format!("<p><img src=\"@@PLUGINFILE@@/{name}\" alt=\"{title}\"></p>");

            let svg = renderer.svg(&figure.question, Theme::Light)?;
            files.push(Attachment { name, data: BASE64_STANDARD.encode(svg) });
        }

        text += &embedded_answers(part);
    }

    let feedback: String = posed.parts.iter().map(|part| paragraph(&part.solution)).collect();
    Ok(ClozeQuestion { text: escape_xml(&text), feedback: escape_xml(&feedback), files })
}

/// The fields in which a student answers `part`, each in a paragraph.
fn embedded_answers(part: &Subquestion) -> String {
    if !part.options.is_empty() {
        let options: Vec<String> = part.options.iter().map(|option| option.text.clone()).collect();
        return format!("<p>{}</p>", choice_field("MULTICHOICE_V", &options, &part.answer_line()));
    }

    let targets = link_targets(part);
    let mut paragraphs = String::new();
    for answer in &part.answers {
        let label = escape_braces(&html::prose(&answer.label));
        paragraphs += &format!("<p>{label}: {}</p>", answer_field(&answer.text, &targets));
    }
    paragraphs
}

/// The field for the answer `right`: a number, one of the link `targets`, or else some text.
fn answer_field(right: &str, targets: &[String]) -> String {
    if let Ok(number) = right.replace('−', "-").parse::<i64>() {
        return format!("{{1:NUMERICAL:={number}:0}}");
    }
    if targets.iter().any(|target| target == right) {
        return choice_field("MULTICHOICE", targets, right);
    }

    // In a short answer, an asterisk would match anything.
    format!("{{1:SHORTANSWER:={}}}", escape_answer(right).replace('*', "\\*"))
}

/// A field of the type `field_type` that offers `options`, and marks the `right` one.
fn choice_field(field_type: &str, options: &[String], right: &str) -> String {
    let mut marked = Vec::new();
    for option in options {
        let mark = if option == right { "=" } else { "" };
        marked.push(format!("{mark}{}", escape_answer(option)));
    }
    format!("{{1:{field_type}:{}}}", marked.join("~"))
}

fn paragraph(prose: &Prose) -> String {
    format!("<p>{}</p>", escape_braces(&html::prose(prose)))
}

/// `text` on one line, with nothing that has a meaning within an embedded answer.
fn escape_answer(text: &str) -> String {
    let mut escaped = String::new();
    for ch in escape_xml(&collapse_spaces(text)).chars() {
        match ch {
            '}' | '#' | '~' | '/' | '"' | '\\' => {
                escaped.push('\\');
                escaped.push(ch);
            }
            // As a character reference, whose `#` needs a backslash in its turn.
            '=' => escaped += "&\\#61;",
            _ => escaped.push(ch),
        }
    }
    escaped
}

/// `html` with no opening brace, which would start an embedded answer.
fn escape_braces(html: &str) -> String {
    html.replace('{', "&#123;")
}

/// `text` as the content of an element. Control characters other than line feeds are dropped.
fn escape_xml(text: &str) -> String {
    let allowed: String = text.chars().filter(|&ch| !ch.is_control() || ch == '\n').collect();
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
