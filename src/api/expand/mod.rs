//! Replaces the blocks of a document, for `render`, exams and mdBook, and tells of each fault at
//! the document's own line.
//!
//! Start at [`Expander::expand`]. `resolve.rs` finds each block's program and settings. `block.rs`
//! then makes what takes the block's place, and `question.rs` does so for a question.

mod block;
mod expanded;
mod question;
mod resolve;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::origin::BlockSite;
use super::templates::files_named_by;
use super::{Error, Input, Session};
use crate::document::blocks::{self, BlockKind, BlockSpec, FencedBlock};
use crate::document::front_matter::{FrontMatter, FrontSetting, misplaced_settings};
use crate::document::gallery::{Gallery, Medium, PictureOptions, caption_line};
use crate::document::mkdocs;
use crate::render::html;
use crate::settings::{Flavour, Settings};
use crate::source::{Diagnostic, Level, Source};
use block::ResolvedBlock;
pub use expanded::Expanded;
pub use question::{QuestionBlock, placeholder};

/// A block as its author wrote it.
struct WrittenBlock {
    /// What the words after its fence ask for.
    spec: BlockSpec,
    /// Its `file=`, or else its body. A block with `use=` has neither, and this is then not read.
    program: Input,
    site: BlockSite,
    /// The folder of its document, from which its paths count.
    folder: PathBuf,
}

/// Expands documents in order. A later one can use the programs of an earlier one.
pub struct Expander<'s> {
    session: &'s mut Session,
    /// For each `id=` so far, the block that holds the program.
    programs_by_id: HashMap<String, Rc<WrittenBlock>>,
    /// Each `label=` so far in the present document.
    labels: HashSet<String>,
    purpose: Purpose,
    /// The questions that have left placeholders.
    questions: Vec<QuestionBlock>,
}

/// What becomes of a document once it is expanded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// framewise writes it, or makes a page of it.
    Page,
    /// It goes back to mdBook, whose other preprocessors must find their own syntax in it.
    Chapter,
    /// framewise makes papers of it, so each question leaves a placeholder.
    Exam,
}

impl<'s> Expander<'s> {
    pub fn new(session: &'s mut Session) -> Self {
        Self {
            session,
            programs_by_id: HashMap::new(),
            labels: HashSet::new(),
            purpose: Purpose::Page,
            questions: Vec::new(),
        }
    }

    /// An expander for the chapters of an mdBook.
    pub fn for_book(session: &'s mut Session) -> Self {
        Self { purpose: Purpose::Chapter, ..Self::new(session) }
    }

    /// An expander that leaves a [`placeholder`] for each question.
    pub fn for_exam(session: &'s mut Session) -> Self {
        Self { purpose: Purpose::Exam, ..Self::new(session) }
    }

    /// The questions that have left placeholders, in order.
    pub fn into_questions(self) -> Vec<QuestionBlock> {
        self.questions
    }

    /// Gives `text`, which is the Markdown of the document at `path`, with each fenced `framewise`
    /// block replaced by what it asks for, such as a figure. Pictures that need files go to
    /// `gallery`. The error tells of every bad block.
    pub fn expand(
        &mut self,
        path: &Path,
        text: &str,
        settings: &Settings,
        gallery: &mut Gallery,
    ) -> Result<Expanded, Error> {
        let file = path.display().to_string();
        let folder = path.parent().unwrap_or(Path::new(""));

        // Blocks are found in this copy, and messages quote it. The replacements go into `text` as
        // it was written.
        let normalized =
            text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let document = Arc::new(Source::from(normalized));
        let site_at = |fence_line, body_line| BlockSite {
            file: file.clone(),
            document: Arc::clone(&document),
            fence_line,
            body_line,
        };

        let site_of = |offset: usize| {
            let line = document.line_of(offset as u32);
            site_at(line, line)
        };

        let settings = &with_front_matter(settings, document.text(), folder)
            .map_err(|(offset, error)| site_of(offset).error(error))?;
        if let Some((offset, warning)) = misplaced_settings(document.text()) {
            self.warn(warning, &site_of(offset));
        }

        let found = blocks::find(document.text());
        let is_mkdocs = found.flavour != Flavour::Myst && self.is_in_mkdocs_site(folder);
        gallery.guessed_flavour = if is_mkdocs { Flavour::Mkdocs } else { found.flavour };
        self.labels.clear();

        let mut replacements = Vec::new();
        let mut errors = Vec::new();
        for block in &found.blocks {
            let site = site_at(block.line, block.body_line);
            match self.replace(block, &site, folder, settings, gallery) {
                Ok(markdown) => replacements.push(markdown),
                Err(error) => errors.push(error),
            }
        }
        for stray in found.strays {
            errors.extend(self.report_stray(stray.warning, &site_at(stray.line, stray.line)));
        }

        if !errors.is_empty() {
            // Blocks that share a program can fail in the same words.
            let mut seen = HashSet::new();
            errors.retain(|error| seen.insert(error.to_string()));
            return Err(Error::join(errors).blame_document());
        }

        // A page needs its assets once, so they go before its first replacement. An exam adds the
        // CSS itself, but not the script.
        let needs_assets =
            gallery.is_styled && (self.purpose != Purpose::Exam || gallery.has_player);
        if needs_assets && let Some(first) = replacements.first_mut() {
            *first = format!("{}\n{first}", self.assets(settings, gallery.has_player)?);
        }

        // No block has failed, so there is a replacement for each, in the same order.
        let edits = found.blocks.iter().zip(replacements);
        let draft = if gallery.medium == Medium::Markdown || self.purpose == Purpose::Chapter {
            blocks::splice(text, edits)
        } else {
            if let Some(&line) = blocks::speaker_note_lines(document.text()).first() {
                let warning =
                    Diagnostic::warning("the page shows these speaker's notes, and any others")
                        .hint("remove them if students must not read them");
                self.warn(warning, &site_at(line, line));
            }

            // The writers of pages read only CommonMark.
            blocks::as_quotes(blocks::splice(document.text(), edits))
        };
        Ok(Expanded { draft, file, written: document })
    }

    /// The Markdown that takes the place of one block. `folder` is that of its document, and
    /// `inherited` has the settings for the whole document.
    pub fn replace(
        &mut self,
        block: &FencedBlock,
        site: &BlockSite,
        folder: &Path,
        inherited: &Settings,
        gallery: &mut Gallery,
    ) -> Result<String, Error> {
        let is_in_html = block.is_in_html;
        let mut block =
            self.resolve(block, site, folder, inherited).map_err(|error| site.error(error))?;
        if gallery.is_for_slides() {
            block.leave_out_explanation();
        }

        // MkDocs reads no Markdown within an element of HTML.
        let is_for_mkdocs = gallery.is_for_mkdocs(&block.settings);
        gallery.options = block.written.spec.pictures.clone();
        let markdown = if is_for_mkdocs && is_in_html {
            gallery.as_html(|gallery| self.labelled_content(block, gallery))
        } else {
            self.labelled_content(block, gallery)
        };
        gallery.options = PictureOptions::default();

        for warning in gallery.warnings.drain(..) {
            self.warn(warning, site);
        }
        Ok(if is_for_mkdocs { mkdocs::adapt(&markdown?) } else { markdown? })
    }

    /// What `block` shows, at the place that links to its label lead to.
    fn labelled_content(
        &mut self,
        block: ResolvedBlock,
        gallery: &mut Gallery,
    ) -> Result<String, Error> {
        // A picture carries its label itself.
        let spec = &block.written.spec;
        let is_picture = spec.subject == BlockKind::Figure && !spec.as_text;
        let anchor = match &spec.label {
            Some(label) if !is_picture => gallery.anchor(label, &block.settings) + "\n",
            _ => String::new(),
        };
        Ok(anchor + &self.content(block, gallery)?)
    }

    /// What `block` shows; or in an exam, the placeholder of a question.
    fn content(&mut self, block: ResolvedBlock, gallery: &mut Gallery) -> Result<String, Error> {
        if block.written.spec.subject != BlockKind::Question {
            if self.purpose == Purpose::Exam && block.has_literals_to_vary(self.session) {
                let warning =
                    Diagnostic::warning("this shows the program as you wrote it, on every paper")
                        .hint("only a question gets a paper's own values for @vary");
                gallery.warnings.push(warning);
            }
            return block.markdown(self.session, gallery);
        }

        let caption = block.written.spec.caption().text.map(caption_line);
        let question = block.into_question(self.session)?;
        if self.purpose != Purpose::Exam {
            return question.with_answer(caption, self.session, gallery);
        }
        let index = self.questions.len();
        self.questions.push(question);

        let blocks = [placeholder(index) + "\n"].into_iter().chain(caption);
        Ok(blocks.collect::<Vec<_>>().join("\n"))
    }

    /// A block of HTML with the CSS for inline figures, and the script if the page `has_player`.
    pub fn assets(&mut self, settings: &Settings, has_player: bool) -> Result<String, Diagnostic> {
        self.session.dependencies.extend(files_named_by(settings));
        let templates = self.session.template_set(settings)?;
        Ok(html::block(&templates.renderer.assets(has_player)?))
    }

    /// Gives the `warning` about a fence that gave no block, or makes an error of it. An exam
    /// refuses one that may be a question, which every paper would lack.
    pub fn report_stray(&mut self, warning: Diagnostic, site: &BlockSite) -> Option<Error> {
        let fence = site.document.slice(site.document.line_span(site.fence_line)).to_lowercase();
        let is_lost_question = self.purpose == Purpose::Exam && fence.contains("question");
        if self.session.refuses_stray_fences || is_lost_question {
            return Some(site.error(Diagnostic { level: Level::Error, ..warning }));
        }
        self.warn(warning, site);
        None
    }

    /// Gives a warning about the block at `site`.
    pub fn warn(&mut self, warning: Diagnostic, site: &BlockSite) {
        self.session.warn(site.at_fence(warning));
    }

    /// Whether the documents in `folder` are those of an MkDocs site.
    fn is_in_mkdocs_site(&self, folder: &Path) -> bool {
        folder.ancestors().any(|folder| self.session.files.kind(&folder.join("mkdocs.yml")).is_ok())
    }
}

/// `inherited`, with the settings that `document` has in its front matter. Those win over files of
/// settings, but not over flags. An error comes with the offset of its entry.
fn with_front_matter(
    inherited: &Settings,
    document: &str,
    folder: &Path,
) -> Result<Settings, (usize, Diagnostic)> {
    let mut settings = inherited.clone();
    for FrontSetting { name, value, offset } in FrontMatter::read(document).settings() {
        let is_flag = inherited.given(&name).is_some() && !inherited.is_inherited(&name);

        // `framewise-confine` is for the pandoc filter, which has no flags.
        if !is_flag && name != "confine" {
            settings.set_in(folder, &name, &value).map_err(|error| (offset, error))?;
        }
    }
    Ok(settings)
}
