//! A `question` block with its program open.

use std::sync::Arc;

use super::embedding::Embedding;
use super::load::{Program, Run};
use super::report::{Failure, Outcome, tell};
use super::templates::Press;
use crate::document::Request;
use crate::document::exam::{Bank, Build, Question};
use crate::document::gallery::Gallery;
use crate::settings::Settings;
use crate::source::Diagnostic;
use crate::trace::Recording;

pub struct Asked {
    pub question: Question,
    pub request: Request,
    pub program: Program,
    pub settings: Settings,
    pub press: Arc<Press>,
    pub embedding: Embedding,
}

/// Stands in an exam for its `nth` question, from 0. Its ends are no characters of any text.
pub fn placeholder(nth: usize) -> String {
    format!("\u{fdd2}{nth}\u{fdd2}")
}

impl Asked {
    pub fn bank(&self) -> Outcome<Bank<'_>> {
        if matches!(self.program.run, Run::Saved(..)) {
            return Err(self.failure(
                Diagnostic::error("a question needs a program, not a saved trace")
                    .hint("give the program itself"),
            ));
        }
        tell(&self.program.take_warnings());
        let build: Build<'_> = Box::new(|source, settings| {
            let built = self.program.rebuilt_from(source, settings, &self.press.templates);
            Ok(Box::new(built.map_err(|failure| failure.text)??))
        });
        let asked = (&self.question, &self.request);
        Bank::new(asked, self.program.header(), &self.settings, build, &self.press.renderer)
            .map_err(|error| match error.span {
                Some(_) => self.program.failure(error),
                None => self.failure(error),
            })
    }

    /// A variant's text is not the block's, so what is said of it is said at the fence.
    fn render(&self, diagnostic: Diagnostic) -> String {
        self.embedding.render(&Diagnostic { span: None, ..diagnostic }, None)
    }

    pub fn failure(&self, error: Diagnostic) -> Failure {
        Failure { text: self.render(error), is_usage: false }
    }

    pub fn warn(&self, warnings: Vec<Diagnostic>) {
        let mut texts: Vec<String> =
            warnings.into_iter().map(|warning| self.render(warning)).collect();
        texts.dedup();
        texts.iter().for_each(|text| tell(text));
    }

    /// The question as it is written, for a book or a handout.
    pub fn folded(&self, gallery: &mut Gallery) -> Outcome<String> {
        let (posed, warnings) = self.bank()?.as_written().map_err(|error| self.failure(error))?;
        self.warn(warnings);
        let words = self.press.renderer.writer(self.program.header());
        let text = posed.folded(&words, &self.settings, &self.press.renderer, gallery);
        text.and_then(|text| words.finish().map(|()| text)).map_err(|error| self.failure(error))
    }
}
