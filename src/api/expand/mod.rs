//! Replaces the blocks of a document, for `render`, exams and mdBook, and tells of each fault at
//! the document's own line.
//!
//! Start at [`Expander::expand`]. It finds each block's program and settings. `block.rs` then makes
//! what takes the block's place, and `question.rs` does so for a question.

mod block;
mod expanded;
mod question;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::origin::BlockSite;
use super::templates::files_named_by;
use super::{Error, Input, Session, cannot};
use crate::document::blocks::{self, BlockKind, BlockSpec, FencedBlock};
use crate::document::gallery::Gallery;
use crate::render::html;
use crate::settings::Settings;
use crate::source::{Diagnostic, Source, list};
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
    /// Whether a question leaves a placeholder, or is shown with its answer folded away.
    is_exam: bool,
    /// The questions that have left placeholders.
    questions: Vec<QuestionBlock>,
}

impl<'s> Expander<'s> {
    pub fn new(session: &'s mut Session) -> Self {
        Self { session, programs_by_id: HashMap::new(), is_exam: false, questions: Vec::new() }
    }

    /// An expander that leaves a [`placeholder`] for each question.
    pub fn for_exam(session: &'s mut Session) -> Self {
        Self { is_exam: true, ..Self::new(session) }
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
        let fenced_blocks = blocks::find(text);
        let file = path.display().to_string();
        let folder = path.parent().unwrap_or(Path::new(""));

        // This copy is only for messages to quote. The replacements go into `text` as it was
        // written.
        let normalized = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let document = Arc::new(Source::from(normalized));

        let mut replacements = Vec::new();
        let mut errors = Vec::new();
        for block in &fenced_blocks {
            let site = BlockSite {
                file: file.clone(),
                document: Arc::clone(&document),
                fence_line: block.line,
            };
            match self.replacement(block, &site, folder, settings, gallery) {
                Ok(markdown) => replacements.push(markdown),
                Err(error) => errors.push(error),
            }
            for warning in gallery.warnings.drain(..) {
                self.session.warn(site.at_fence(warning));
            }
        }

        if !errors.is_empty() {
            // Blocks that share a program can fail in the same words.
            let mut seen = HashSet::new();
            errors.retain(|error| seen.insert(error.to_string()));
            return Err(Error::join(errors).blame_document());
        }

        // The assets are the CSS for inline figures, and the script for a player, which steps
        // through a run. A page needs them once, so they go before its first replacement. An exam
        // adds the CSS itself, but not the script.
        let needs_assets = gallery.is_styled && (!self.is_exam || gallery.has_player);
        if needs_assets && let Some(first) = replacements.first_mut() {
            self.session.dependencies.extend(files_named_by(settings));
            let templates = self.session.template_set(settings)?;
            let assets = templates.renderer.assets(gallery.has_player)?;
            *first = format!("{}\n{first}", html::block(&assets));
        }

        // No block has failed, so there is a replacement for each, in the same order.
        let draft = blocks::splice(text, fenced_blocks.iter().zip(replacements));
        Ok(Expanded { draft, file, written: document })
    }

    /// The Markdown that takes the place of one block.
    fn replacement(
        &mut self,
        block: &FencedBlock,
        site: &BlockSite,
        folder: &Path,
        inherited: &Settings,
        gallery: &mut Gallery,
    ) -> Result<String, Error> {
        let block =
            self.resolve(block, site, folder, inherited).map_err(|error| site.error(error))?;
        if block.written.spec.subject != BlockKind::Question {
            return block.markdown(self.session, gallery);
        }

        let question = block.into_question(self.session)?;
        if !self.is_exam {
            return question.with_folded_answer(self.session, gallery);
        }
        let index = self.questions.len();
        self.questions.push(question);
        Ok(placeholder(index) + "\n")
    }

    /// Reads the options of a fenced block, and finds its program, its settings and its templates.
    /// `site` is where the block stands, `folder` is that of its document, and `inherited` has the
    /// settings for the whole document.
    fn resolve(
        &mut self,
        block: &FencedBlock,
        site: &BlockSite,
        folder: &Path,
        inherited: &Settings,
    ) -> Result<ResolvedBlock, Diagnostic> {
        let spec = BlockSpec::read(block)?;
        let program = match &spec.file {
            Some(file) => Input::file(folder.join(file)),
            None => Input::block(block.body.clone(), site.clone()),
        };
        let written =
            Rc::new(WrittenBlock { spec, program, site: site.clone(), folder: folder.to_owned() });

        // A block with `use=ID` borrows the program of the earlier block with `id=ID`, which is
        // then the holder. Any other block holds its own.
        let holder = self.program_holder(&written)?;
        self.register_id(&written, &holder)?;

        // A new layer of settings goes over the inherited ones. It gets those that belong to the
        // program, such as its language, then the block's own, then what its kind of figure
        // implies.
        let mut settings = inherited.clone();
        settings.inherit();
        holder.spec.apply_to_program(&mut settings, &holder.folder)?;
        written.spec.apply(&mut settings, folder)?;
        written.spec.request.adjust(&mut settings)?;

        let mut warnings = self.session.check_reach_of_settings(&settings)?;
        if holder.spec.file.is_some() {
            warnings.extend(self.session.check_reach(&holder.program.path)?);
        }
        for warning in warnings {
            self.session.warn(site.at_fence(warning));
        }

        self.session.dependencies.extend(files_named_by(&settings));
        let templates = self.session.template_set(&settings)?;

        // A wrong path is the block's fault, so it is found here and not when the program is
        // opened.
        if holder.spec.file.is_some() {
            let path = &holder.program.path;
            self.session.dependencies.push(path.clone());
            self.session.files.kind(path).map_err(|error| {
                cannot("read", path.display(), &error)
                    .hint("the path counts from the document's folder")
            })?;
        }

        Ok(ResolvedBlock { written, holder, settings, templates })
    }

    /// The block that holds the program of `block`: the one that its `use=` names, or else itself.
    fn program_holder(&self, block: &Rc<WrittenBlock>) -> Result<Rc<WrittenBlock>, Diagnostic> {
        let Some(id) = &block.spec.uses else { return Ok(Rc::clone(block)) };
        if let Some(holder) = self.programs_by_id.get(id) {
            return Ok(Rc::clone(holder));
        }

        let mut known: Vec<&str> = self.programs_by_id.keys().map(String::as_str).collect();
        known.sort_unstable();
        let hint = if known.is_empty() {
            format!("give id={id} to the block that holds the program")
        } else {
            format!("the ids so far are {}", list(&known, "and"))
        };
        Err(Diagnostic::error(format!("no earlier block has the id {id}"))
            .hint(hint)
            .suggest(id, known))
    }

    /// Makes the `id=` of `block`, if it has one, name the program of `holder`.
    fn register_id(
        &mut self,
        block: &WrittenBlock,
        holder: &Rc<WrittenBlock>,
    ) -> Result<(), Diagnostic> {
        let Some(id) = &block.spec.id else { return Ok(()) };
        let Some(earlier) = self.programs_by_id.insert(id.clone(), Rc::clone(holder)) else {
            return Ok(());
        };

        // A later chapter may take an id over. Within one document, it names one program.
        if earlier.site.file != block.site.file || Rc::ptr_eq(&earlier, holder) {
            return Ok(());
        }
        let message = format!("the block in line {} has this id already", earlier.site.fence_line);
        Err(Diagnostic::error(message).hint("choose another"))
    }
}
