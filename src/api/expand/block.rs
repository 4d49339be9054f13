//! Runs the program of one block, and makes the Markdown that takes the block's place.

use std::rc::Rc;
use std::sync::Arc;

use super::{QuestionBlock, WrittenBlock};
use crate::api::program::LoadedProgram;
use crate::api::templates::TemplateSet;
use crate::api::{Error, Session, compare};
use crate::document::blocks::{self, BlockKind};
use crate::document::deck::player;
use crate::document::gallery::{Gallery, caption_line};
use crate::document::notes::notes;
use crate::figure::{Figure, Wording};
use crate::settings::{Choice, Part, Settings, Variation};
use crate::source::Diagnostic;
use crate::trace::{Flow, Recording, replay};

/// A block whose program, settings and templates have been found.
pub(super) struct ResolvedBlock {
    pub written: Rc<WrittenBlock>,
    /// The block that holds the program or names its file. It may be `written` itself.
    pub holder: Rc<WrittenBlock>,
    pub settings: Settings,
    pub templates: Arc<TemplateSet>,
}

impl ResolvedBlock {
    /// What takes the place of a block that is not a question.
    pub fn markdown(&self, session: &mut Session, gallery: &mut Gallery) -> Result<String, Error> {
        if let Some(vary) = &self.written.spec.request.vary {
            return self.comparison(vary, session, gallery);
        }

        let program = self.open(session)?;
        let markdown = self.check_output(&program).and_then(|()| self.content(&program, gallery));
        session.collect_warnings(&program);
        markdown.map_err(|error| self.locate(error, &program))
    }

    /// Whether its program has a `@vary` comment. One that cannot be opened gets its error later.
    pub fn has_literals_to_vary(&self, session: &Session) -> bool {
        self.open(session).is_ok_and(|program| program.header().source.text().contains("@vary"))
    }

    /// Makes room on a slide: a figure loses its legend and its sentence, unless those are asked for.
    pub fn leave_out_explanation(&mut self) {
        if self.written.spec.subject == BlockKind::Figure {
            let parts = &self.settings.parts;
            self.settings.parts =
                parts.preferring(Part::Caption, false).preferring(Part::Legend, false);
        }
    }

    /// Opens the program of a `question` block.
    pub fn into_question(self, session: &mut Session) -> Result<QuestionBlock, Error> {
        self.check_output_separately(session)?;
        let program = self.open(session)?;

        Ok(QuestionBlock {
            question: self.written.spec.question.clone(),
            request: self.written.spec.request.clone(),
            program,
            pictures: self.written.spec.pictures.clone(),
            settings: self.settings,
            templates: self.templates,
            site: self.written.site.clone(),
        })
    }

    fn comparison(
        &self,
        vary: &str,
        session: &mut Session,
        gallery: &mut Gallery,
    ) -> Result<String, Error> {
        self.check_output_separately(session)?;

        let site = &self.written.site;
        let among = self.written.spec.request.among.as_deref();
        let variations =
            Variation::all(&self.settings, vary, among).map_err(|error| site.error(error))?;

        let input = &self.holder.program;
        let figure = compare::draw(session, input, &variations, &self.settings, &self.templates)
            .map_err(|error| self.name_block(error))?;
        self.show(&[figure], gallery).map_err(|error| site.error(error))
    }

    fn open(&self, session: &Session) -> Result<LoadedProgram, Error> {
        LoadedProgram::open(
            &self.holder.program,
            &self.settings,
            &self.templates.texts,
            &session.files,
        )
        .map_err(|error| self.name_block(error))
    }

    /// Checks that the program prints what `expect=` says, if the block has that.
    fn check_output(&self, program: &LoadedProgram) -> Result<(), Diagnostic> {
        let spec = &self.written.spec;
        if spec.expect.is_none() {
            return Ok(());
        }

        let last = replay(program, |_, _| Flow::Continue(()))?;
        let shows_error = spec.request.at.as_ref().is_some_and(|at| at.includes_error());
        match last.failure() {
            Some(failure) if !shows_error => Err(failure),
            _ => spec.check_output(&last.output),
        }
    }

    /// Checks `expect=` on a run of its own, for a block that goes on to run variants of the
    /// program.
    fn check_output_separately(&self, session: &mut Session) -> Result<(), Error> {
        if self.written.spec.expect.is_none() {
            return Ok(());
        }

        let program = self.open(session)?;
        let checked = self.check_output(&program);
        session.collect_warnings(&program);
        checked.map_err(|error| self.locate(error, &program))
    }

    /// What takes the place of a block about one run.
    fn content(
        &self,
        program: &LoadedProgram,
        gallery: &mut Gallery,
    ) -> Result<String, Diagnostic> {
        let spec = &self.written.spec;
        let at = spec.request.at.as_ref();
        let caption = spec.caption().text;
        let renderer = &self.templates.renderer;

        match spec.subject {
            BlockKind::Figure | BlockKind::Question => {
                let figures = spec.request.draw(program, &self.settings, renderer)?;
                if !self.settings.blanks.is_key {
                    return self.show(&figures, gallery);
                }

                // A figure with its blanks filled in follows `answers` too, if that is given.
                if self.settings.answers.is_none() {
                    if !gallery.can_fold() {
                        let warning = Diagnostic::warning("this figure prints its key");
                        gallery.warnings.push(warning.hint("give answers=shown or answers=hidden"));
                    }
                    return self.show(&figures, gallery);
                }
                let words: &dyn Wording = &renderer.writer(program.header());
                let title = words.say("exam.answer", ());
                gallery.answer(&title, &self.settings, |gallery| self.show(&figures, gallery))
            }
            BlockKind::Notes => {
                let notes = notes(program, at, &self.settings, renderer, gallery)?;
                let mut markdown = blocks::demoted(&notes);
                if let Some(caption) = caption {
                    markdown.push('\n');
                    markdown += &caption_line(caption);
                }
                Ok(markdown)
            }
            BlockKind::Steps => player(program, at, caption, &self.settings, renderer, gallery),
        }
    }

    /// Shows figures over the block's caption: as pictures, or as text if the block asks for that.
    fn show(&self, figures: &[Figure], gallery: &mut Gallery) -> Result<String, Diagnostic> {
        let spec = &self.written.spec;
        let renderer = &self.templates.renderer;
        let caption = spec.caption();

        let mut paragraphs = Vec::new();
        if spec.as_text {
            for figure in figures {
                paragraphs.push(renderer.markdown(figure)?);
            }
            paragraphs.extend(caption.text.map(caption_line));
        } else {
            let scenes: Vec<_> = figures.iter().map(|figure| &figure.scene).collect();
            let subject = spec.request.kind.name();
            paragraphs.push(gallery.show(&scenes, subject, caption, &self.settings, renderer)?);
        }

        for figure in figures.iter().filter(|figure| !figure.shows_caption) {
            if !figure.caption.is_empty() {
                paragraphs.extend(gallery.speaker_notes(&figure.caption)?);
            }
        }
        Ok(paragraphs.join("\n"))
    }

    /// Places an error in the program if it points there, and otherwise at the block's fence.
    fn locate(&self, error: Diagnostic, program: &LoadedProgram) -> Error {
        if error.span.is_some() {
            self.name_block(program.error(error))
        } else {
            self.written.site.error(error)
        }
    }

    /// A fault in a program that is written elsewhere is shown there, so this names the block too.
    fn name_block(&self, error: Error) -> Error {
        let is_own_body =
            self.holder.spec.file.is_none() && Rc::ptr_eq(&self.holder, &self.written);
        if is_own_body {
            return error;
        }

        let site = &self.written.site;
        error.with_block_note(format!("in the block at {}:{}", site.file, site.fence_line))
    }
}
