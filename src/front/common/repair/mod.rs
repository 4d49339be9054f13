//! Repairs to pasted text. Only what cannot change the meaning is repaired, each line keeps its
//! number, and the repaired text is what is compiled and listed.
//!
//! Each front end says which repairs its language gets, by calling a [`Repairer`].

mod line_numbers;
mod typography;

use std::collections::{BTreeMap, BTreeSet};

pub use typography::{StringSyntax, Typography};

use crate::settings::Settings;
use crate::source::{Diagnostic, Source, Span, count};

/// A repair that is made on more lines than this gets one warning for the rest.
const MAX_WARNINGS: usize = 3;

/// Puts `text` in the place of `span`.
pub struct Repair {
    pub span: Span,
    pub text: String,
    /// The warning for it. One that the user asked for has none.
    pub why: Option<&'static str>,
}

/// A text that is being repaired, and what is to be said of that.
pub struct Repairer<'s> {
    pub settings: &'s Settings,
    source: Source,
    /// For each warning, the lines that it is about.
    repaired_lines: BTreeMap<&'static str, BTreeSet<u32>>,
    refusal: Option<Diagnostic>,
}

impl<'s> Repairer<'s> {
    pub fn new(text: String, settings: &'s Settings) -> Self {
        let source = Source::from(text);
        Self { settings, source, repaired_lines: BTreeMap::new(), refusal: None }
    }

    /// The text as it is now.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Makes repairs, which are in the order of the text.
    pub fn apply(&mut self, repairs: Vec<Repair>) {
        let mut text = String::new();
        let mut copied_to = 0;

        for repair in repairs {
            text += self.source.slice(Span::new(copied_to, repair.span.start));
            text += &repair.text;
            copied_to = copied_to.max(repair.span.end);

            // Line breaks that the repair would remove are kept, so that no line moves.
            let removed = self.source.slice(repair.span).matches('\n').count();
            let added = repair.text.matches('\n').count();
            text += &"\n".repeat(removed.saturating_sub(added));

            if let Some(why) = repair.why {
                let line = self.source.line_of(repair.span.start);
                self.repaired_lines.entry(why).or_default().insert(line);
            }
        }

        text += &self.source.text()[copied_to as usize..];
        self.source = Source::from(text);
    }

    /// Drops the line numbers in the margin, if the text has such.
    pub fn drop_line_numbers(&mut self) {
        self.apply(line_numbers::repairs(&self.source));
    }

    /// Replaces the characters that a typesetter or a word processor has put in.
    pub fn straighten(&mut self, typography: &Typography) {
        // With a chain of calls the bodies are ignored, so what they leave out does not matter.
        let warns_of_omissions = self.settings.calls.is_none();
        self.apply(typography.repairs(self.source.text(), warns_of_omissions));
    }

    /// Says that the text cannot be made into a program.
    pub fn refuse(&mut self, error: Diagnostic) {
        self.refusal = Some(error);
    }

    /// Refuses the setting `entry`, if it is given, for a language that cannot add a call.
    pub fn refuse_entry(&mut self, language: &str) {
        if self.settings.entry.is_some() {
            let message = format!(
                "with lang={language} a program has its own main block, so it takes no `entry`"
            );
            self.refuse(Diagnostic::usage(message).hint("leave that out"));
        }
    }

    /// The repaired text. Warnings, and any error, go to `diagnostics`, with their places in it.
    pub fn finish(self, diagnostics: &mut Vec<Diagnostic>) -> Source {
        let mut warnings = Vec::new();
        for (why, lines) in &self.repaired_lines {
            for (position, &line) in lines.iter().enumerate().take(MAX_WARNINGS) {
                let mut warning = Diagnostic::warning(*why)
                    .at(self.without_indent(line))
                    .hint("listings show the line so");

                if position + 1 == MAX_WARNINGS && lines.len() > MAX_WARNINGS {
                    let more = count((lines.len() - MAX_WARNINGS) as u64, "more line");
                    warning = warning.note(format!("likewise on {more}"));
                }
                warnings.push(warning);
            }
        }

        warnings.sort_by_key(|warning| warning.span.map(|span| span.start));
        diagnostics.extend(warnings);
        if let Some(refusal) = self.refusal {
            diagnostics.push(refusal);
        }
        self.source
    }

    fn without_indent(&self, line: u32) -> Span {
        let span = self.source.line_span(line);
        let length = self.source.slice(span).trim_start().len() as u32;
        Span::new(span.end - length, span.end)
    }
}
