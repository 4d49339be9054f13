//! A `question` block with its program open.

use std::sync::Arc;

use crate::api::origin::BlockSite;
use crate::api::program::LoadedProgram;
use crate::api::templates::TemplateSet;
use crate::api::{Error, Session};
use crate::document::FigureSpec;
use crate::document::exam::{Bank, Build, Question};
use crate::document::gallery::{Gallery, PictureOptions};
use crate::render::PhraseWriter;
use crate::settings::Settings;
use crate::source::Diagnostic;
use crate::trace::Recording;

/// A question, with all that is needed to make its variants.
///
/// A variant's text is not the block's, so what is said of one is said at the block's fence.
pub struct QuestionBlock {
    pub(super) question: Question,
    pub(super) request: FigureSpec,
    pub(super) program: LoadedProgram,
    pub pictures: PictureOptions,
    pub settings: Settings,
    pub templates: Arc<TemplateSet>,
    pub site: BlockSite,
}

/// Stands in an exam for the question with this index. Its ends are Unicode noncharacters, which no
/// text has.
pub fn placeholder(index: usize) -> String {
    format!("\u{fdd2}{index}\u{fdd2}")
}

impl QuestionBlock {
    /// The source of this question's variants.
    pub fn bank(&self, session: &mut Session) -> Result<Bank<'_>, Error> {
        if self.program.is_saved_trace() {
            let error = Diagnostic::error("a question needs a program, not a saved trace")
                .hint("give the program itself");
            return Err(self.site.error(error));
        }
        session.collect_warnings(&self.program);

        let build: Build<'_> = Box::new(|source, settings| {
            match self.program.recompile(source, settings, &self.templates.texts) {
                Ok(Ok(live)) => Ok(Box::new(live)),
                Ok(Err(reason)) => Err(reason),
                Err(error) => Err(error.render(None, None)),
            }
        });

        let header = self.program.header();
        let renderer = &self.templates.renderer;
        let bank =
            Bank::new((&self.question, &self.request), header, &self.settings, build, renderer);
        bank.map_err(|error| match error.span {
            Some(_) => self.program.error(error),
            None => self.site.error(error),
        })
    }

    /// Gives warnings about the question's variants. One that repeats the one before is left out.
    pub fn warn(&self, session: &mut Session, warnings: Vec<Diagnostic>) {
        let mut located: Vec<_> =
            warnings.into_iter().map(|warning| self.site.at_fence(warning)).collect();
        located.dedup_by_key(|warning| warning.to_string());

        for warning in located {
            session.warn(warning);
        }
    }

    /// The words for text about this question's program.
    pub fn writer(&self) -> PhraseWriter<'_> {
        self.templates.renderer.writer(self.program.header())
    }

    /// The question as it is written, with its answer, for a book or a handout. `caption` is a
    /// paragraph of Markdown.
    pub(super) fn with_answer(
        &self,
        caption: Option<String>,
        session: &mut Session,
        gallery: &mut Gallery,
    ) -> Result<String, Error> {
        let at_fence = |error| self.site.error(error);
        let (posed, warnings) = self.bank(session)?.as_written().map_err(at_fence)?;
        self.warn(session, warnings);

        let writer = self.writer();
        let renderer = &self.templates.renderer;
        let markdown = posed
            .with_answer(caption, &writer, &self.settings, renderer, gallery)
            .map_err(at_fence)?;
        writer.finish().map_err(at_fence)?;
        Ok(markdown)
    }
}
