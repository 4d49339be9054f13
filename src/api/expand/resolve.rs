//! Finds what a block needs before it can be run: its program, its settings and its templates.

use std::path::Path;
use std::rc::Rc;

use super::block::ResolvedBlock;
use super::{Expander, WrittenBlock};
use crate::api::origin::BlockSite;
use crate::api::templates::files_named_by;
use crate::api::{Input, cannot};
use crate::document::blocks::{BlockKind, BlockSpec, FencedBlock};
use crate::settings::{Choice, Language, Settings};
use crate::source::{Diagnostic, list};

impl Expander<'_> {
    /// Reads the options of a fenced block, and finds its program, its settings and its templates.
    /// `site` is where the block stands, `folder` is that of its document, and `inherited` has the
    /// settings for the whole document.
    pub(super) fn resolve(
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
        self.register_label(&written)?;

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
        warnings.extend(unknown_language(&written.spec, &settings));
        warnings.extend(unused_blanks(&written.spec, &settings));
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

    /// Checks that no earlier block of its document has the `label=` of `block`.
    fn register_label(&mut self, block: &WrittenBlock) -> Result<(), Diagnostic> {
        let Some(label) = &block.spec.label else { return Ok(()) };
        if self.labels.insert(label.clone()) {
            return Ok(());
        }
        Err(Diagnostic::error(format!("an earlier block has the label {label}"))
            .hint("choose another"))
    }
}

/// A warning if the word before `framewise` names no language, so that the `settings` decide.
fn unknown_language(spec: &BlockSpec, settings: &Settings) -> Option<Diagnostic> {
    let word = spec.unknown_language.as_ref()?;
    let assumed = settings.language.unwrap_or_default().name();

    let message =
        format!("framewise does not know the language {word}, and reads this as {assumed}");
    let hint = format!("it reads {}; lang= chooses one", list(Language::NAMES, "and"));
    Some(Diagnostic::warning(message).hint(hint))
}

/// A warning if a block asks for blanks where there can be none, so that it shows every answer.
fn unused_blanks(spec: &BlockSpec, settings: &Settings) -> Option<Diagnostic> {
    let is_asked = settings.given("blank").is_some() && !settings.is_inherited("blank");
    let is_unused = is_asked && matches!(spec.subject, BlockKind::Steps | BlockKind::Notes);
    is_unused.then(|| {
        Diagnostic::warning("steps and notes have no blanks, so this block shows every value")
            .hint("use a figure or a question for an exercise")
    })
}
