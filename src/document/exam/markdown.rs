//! A question as Markdown: on a paper, in a key, or in a book with its answer folded away.

use serde_json::json;

use super::{Part, Posed, letter};
use crate::document::gallery::{Gallery, Medium, RAW_LATEX};
use crate::figure::{Prose, Wording, expand_tabs};
use crate::render::markdown::{cell, code_block, inline};
use crate::render::{Renderer, html};
use crate::settings::{Choice, Settings, choice};
use crate::source::Diagnostic;

choice! {
    /// Each name is also that of its files.
    Side { Paper = "paper", Key = "key" }
}

/// Somewhere to write.
fn ruled(length: usize) -> String {
    "\\_".repeat(length)
}

fn spelt(points: f64) -> String {
    ((points * 100.0).round() / 100.0).to_string()
}

impl Posed {
    /// The program, with the numbers of its lines.
    pub fn listing(&self) -> String {
        let lines = self.program.trim_end().lines().zip(1..);
        lines.map(|(line, number)| format!("{number:>2}  {}\n", expand_tabs(line))).collect()
    }

    fn statement(&self) -> String {
        let listing = code_block(self.language.name(), &self.listing());
        format!("{}\n\n{}\n\n{listing}\n", inline(&self.task), inline(&self.rules))
    }

    /// The whole question, which is kept on one page if it fits on one.
    pub fn on_page(
        &self,
        (number, side): (usize, Side),
        words: &dyn Wording,
        settings: &Settings,
        renderer: &Renderer,
        gallery: &mut Gallery,
    ) -> Result<String, Diagnostic> {
        let heading = inline(
            &words.say("exam.heading", json!({ "number": number, "points": spelt(self.points) })),
        );
        let parts = self.parts(side, words, settings, renderer, gallery)?;
        let body = format!("### {heading}\n\n{}{parts}", self.statement());
        Ok(match gallery.medium {
            Medium::Markdown => body,
            Medium::Html => format!("<div class=\"fw-question\">\n\n{body}</div>\n"),
            Medium::Latex => {
                let [open, close] = ["\\begin{fwquestion}\n", "\\end{fwquestion}\n"]
                    .map(|raw| code_block(RAW_LATEX, raw));
                format!("{open}\n{body}{close}")
            }
        })
    }

    pub fn folded(
        &self,
        words: &dyn Wording,
        settings: &Settings,
        renderer: &Renderer,
        gallery: &mut Gallery,
    ) -> Result<String, Diagnostic> {
        let asked = self.parts(Side::Paper, words, settings, renderer, gallery)?;
        let answered = self.parts(Side::Key, words, settings, renderer, gallery)?;
        let summary = html::prose(&words.say("exam.answer", json!({})));
        Ok(format!(
            "{}{asked}<details>\n<summary>{summary}</summary>\n\n{answered}</details>\n",
            self.statement()
        ))
    }

    fn parts(
        &self,
        side: Side,
        words: &dyn Wording,
        settings: &Settings,
        renderer: &Renderer,
        gallery: &mut Gallery,
    ) -> Result<String, Diagnostic> {
        let (mut blocks, share) = (Vec::new(), self.points / self.parts.len() as f64);
        for (nth, part) in self.parts.iter().enumerate() {
            if self.parts.len() > 1 {
                blocks.push(format!("**({})** {}\n", letter(nth), inline(&part.rule)));
            } else if !part.rule.is_empty() {
                blocks.push(inline(&part.rule) + "\n");
            }
            blocks.push(match &part.figures {
                Some(scenes) => gallery.show(
                    &[&scenes[usize::from(side == Side::Key)]],
                    "figure",
                    None,
                    settings,
                    renderer,
                )?,
                None if part.options.is_empty() => written(part, side, words),
                None => options(part, side, words),
            });
            if side == Side::Key {
                let count = if part.options.is_empty() { part.items.len() } else { 1 };
                let each = share / count as f64;
                let is_rounded = (each * 100.0 - (each * 100.0).round()).abs() > 1e-6;
                let facts = json!({
                    "points": spelt(share),
                    "count": count,
                    "each": spelt(each),
                    "is_rounded": is_rounded,
                });
                blocks.push(format!(
                    "{} *{}*\n",
                    inline(&part.working),
                    inline(&words.say("exam.marks", facts))
                ));
            }
        }
        Ok(blocks.join("\n") + "\n")
    }
}

fn written(part: &Part, side: Side, words: &dyn Wording) -> String {
    match (&part.items[..], side) {
        ([only], Side::Paper) => format!("{}: {}\n", inline(&only.label), ruled(50)),
        ([only], Side::Key) => code_block("text", &format!("{}\n", only.answer)),
        (items, _) => {
            let row = |item: &super::Item| {
                let answer = if side == Side::Key {
                    format!("**{}**", cell(&Prose::words(&item.answer)))
                } else {
                    ruled(24)
                };
                format!("| {} | {answer} |\n", cell(&item.label))
            };
            format!(
                "| | {} |\n|---|---|\n{}",
                cell(&words.say("exam.answer", json!({}))),
                items.iter().map(row).collect::<String>()
            )
        }
    }
}

fn options(part: &Part, side: Side, words: &dyn Wording) -> String {
    let option = |(nth, (text, mistake)): (usize, &(String, Option<Prose>))| {
        let verdict = match (side, mistake) {
            (Side::Paper, _) => String::new(),
            (_, Some(mistake)) => format!(": {}", inline(mistake)),
            (_, None) => format!(": **{}**", inline(&words.say("exam.right", json!({})))),
        };
        format!(
            "**{}.** {}{verdict}\n",
            letter(nth).to_ascii_uppercase(),
            inline(&Prose::code(text))
        )
    };
    let lead = (side == Side::Paper).then(|| inline(&words.say("exam.choose", json!({}))) + "\n");
    lead.into_iter()
        .chain(part.options.iter().enumerate().map(option))
        .collect::<Vec<_>>()
        .join("\n")
}
