//! Hides from the Markdown parser what it would damage: formulas, in which `*` and `\` are no
//! markup, and the `<` of text such as `List<T>`, which a browser would not show.
//!
//! A mask has as many bytes as what it hides, so the parser's offsets are those of the document.

use std::collections::HashMap;

use pulldown_cmark::{Event, Parser, TagEnd};

use super::formulas::{self, Found};
use super::markup::{self, HtmlRun, HtmlTag, Token};
use crate::document::commonmark::EXTENSIONS;

/// Stands for a `<` that is text.
pub const LESS_THAN: char = '\u{1}';
/// Stands for the first byte of a formula.
pub const FORMULA: char = '\u{2}';
/// Stands for each later byte of a formula.
pub const FILLER: char = '\u{3}';

/// A false tag can hide others, as an unclosed `<script>` does. They are sought this many times.
const MAX_ROUNDS: usize = 8;

/// Markdown with its masks.
pub struct Masked {
    pub text: String,
    /// In the order of the text.
    formulas: Vec<Found>,
}

impl Masked {
    /// Masks `markdown`, whose text begins at the byte `start`. What is before that becomes blank.
    pub fn new(markdown: &str, start: usize) -> Self {
        let own_text = markdown[start..].replace([LESS_THAN, FORMULA, FILLER], " ");
        let mut text = "\n".repeat(start) + &own_text;

        for _ in 0..MAX_ROUNDS {
            let offsets = false_tags(&text);
            if offsets.is_empty() {
                break;
            }
            for offset in offsets {
                text.replace_range(offset..=offset, &LESS_THAN.to_string());
            }
        }

        let mut formulas = formulas::in_markdown(&text);
        for Found { range, formula } in &mut formulas {
            let mask = FORMULA.to_string() + &FILLER.to_string().repeat(range.len() - 1);
            text.replace_range(range.clone(), &mask);
            formula.tex = formula.tex.replace(LESS_THAN, "<");
            formula.typed = formula.typed.replace(LESS_THAN, "<");
        }
        Self { text, formulas }
    }

    /// The formulas from the byte `offset` on.
    pub fn formulas_from(&self, offset: usize) -> &[Found] {
        &self.formulas[self.formulas.partition_point(|found| found.range.start < offset)..]
    }

    /// `text`, which the parser has found at `offset`, as it was typed.
    pub fn unmask(&self, text: &str, offset: usize) -> String {
        let mut formulas = self.formulas_from(offset).iter();
        let mut typed = String::new();
        for ch in text.chars() {
            match ch {
                LESS_THAN => typed.push('<'),
                FORMULA => typed.extend(formulas.next().map(|found| found.formula.typed.as_str())),
                FILLER => {}
                _ => typed.push(ch),
            }
        }
        typed
    }
}

/// A tag, with what tells whether its author meant it as one.
struct Candidate {
    tag: HtmlTag,
    offset: usize,
    /// Whether it is in a block of HTML, and not among words of Markdown.
    is_in_block: bool,
    /// Whether another tag closes it, or is closed by it.
    is_paired: bool,
}

impl Candidate {
    fn is_meant(&self) -> bool {
        let Self { tag, is_in_block, is_paired, .. } = self;
        if !tag.is_known() {
            // The name of a custom element has a hyphen, but so may that of a nonterminal.
            return tag.name.contains('-') && *is_paired;
        }

        // These would swallow the rest of the page.
        let name = tag.name.as_str();
        if tag.holds_raw_text() || matches!(name, "iframe" | "select" | "video" | "audio") {
            return *is_paired;
        }

        // Alone, `<B>`, `<var>` and `<body>` are far more often symbols of a grammar.
        let needs_no_partner = match name {
            "br" | "hr" | "wbr" | "center" | "details" | "div" => true,
            "p" | "li" | "dt" | "dd" | "tr" | "td" | "th" | "thead" | "tbody" | "col" => {
                *is_in_block
            }
            _ => false,
        };
        *is_paired || needs_no_partner || tag.is_closing || tag.has_values()
    }
}

/// The offset of each `<` in `markdown` that the parser takes for HTML, but that is meant as text.
fn false_tags(markdown: &str) -> Vec<usize> {
    let mut offsets = Vec::new();
    let mut candidates = Vec::new();
    for (run, is_in_block) in html_runs(markdown).into_iter().filter(|(run, _)| !run.is_drawing()) {
        for (token, range) in markup::tokens(&run.html) {
            let offset = run.locate(&range).start;
            match token {
                Token::Tag(tag) => {
                    candidates.push(Candidate { tag, offset, is_in_block, is_paired: false });
                }
                Token::Stray => offsets.push(offset),
                Token::Comment | Token::Text => {}
            }
        }
    }
    pair(&mut candidates);

    // Drawings and MathML have elements of their own.
    let mut foreign_depth = 0;
    for candidate in &candidates {
        if candidate.is_paired && matches!(candidate.tag.name.as_str(), "svg" | "math") {
            foreign_depth += if candidate.tag.is_closing { -1 } else { 1 };
        } else if foreign_depth == 0 && !candidate.is_meant() {
            offsets.push(candidate.offset);
        }
    }

    offsets.retain(|&offset| markdown.as_bytes().get(offset) == Some(&b'<'));
    offsets
}

/// Matches each closing tag with the nearest opening one of its name.
fn pair(candidates: &mut [Candidate]) {
    let mut open: HashMap<String, Vec<usize>> = HashMap::new();
    for index in 0..candidates.len() {
        let tag = &candidates[index].tag;
        let same_name = open.entry(tag.name.clone()).or_default();
        if !tag.is_closing {
            same_name.extend((!tag.closes_itself).then_some(index));
        } else if let Some(opening) = same_name.pop() {
            candidates[opening].is_paired = true;
            candidates[index].is_paired = true;
        }
    }
}

/// Each block of HTML in `markdown`, with `true`, and each inline tag, with `false`.
fn html_runs(markdown: &str) -> Vec<(HtmlRun, bool)> {
    let mut runs = Vec::new();
    let mut run = HtmlRun::default();
    for (event, range) in Parser::new_ext(markdown, EXTENSIONS).into_offset_iter() {
        match event {
            Event::Html(line) => run.push(&line, range),
            Event::End(TagEnd::HtmlBlock) => runs.push((std::mem::take(&mut run), true)),
            Event::InlineHtml(tag) => {
                run.push(&tag, range);
                runs.push((std::mem::take(&mut run), false));
            }
            _ => {}
        }
    }
    runs
}
