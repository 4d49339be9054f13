//! The entry points of the library. Each sees to the stack, and hands the work to its own module.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, mem};

use super::large_stack::with_large_stack;
use super::program::LoadedProgram;
use super::templates::{TemplateKey, TemplateSet};
use super::{
    Diagnostic, Document, Error, FigureRequest, Files, Input, MemoryFiles, Outputs, Run, Settings,
    document, figure, slides,
};
use crate::source;
use crate::trace::moment::Moments;

/// Makes runs, figures and documents, and gathers the warnings that come with them.
///
/// A session reads and compiles each set of templates once, so use one session for many calls, and
/// start a new one if the templates change. A clone shares the files and the templates compiled so
/// far, and can work on another thread.
#[derive(Clone)]
pub struct Session {
    pub(super) files: Arc<dyn Files>,
    pub(super) template_cache: BTreeMap<TemplateKey, Arc<TemplateSet>>,
    /// The files that the latest document made the session read, or look for.
    pub(super) dependencies: Vec<PathBuf>,
    /// The files outside the project that have had their warning.
    pub(super) reached_outside: Vec<PathBuf>,
    /// Whether a fence that mentions framewise and gives no block is an error, and not a warning.
    pub(crate) refuses_stray_fences: bool,
    warnings: Vec<Diagnostic>,
    /// The text of each warning since they were last taken, so that none is given twice.
    warned: HashSet<String>,
    /// If there is one, it gets each warning at once, and none is kept.
    warning_listener: Option<fn(&Diagnostic)>,
}

impl Session {
    /// Starts a session that has no files. Whatever names one gets an error that it is missing.
    pub fn new() -> Self {
        Self::with_files(MemoryFiles::new())
    }

    /// Starts a session that asks `files` for any file that it needs.
    pub fn with_files(files: impl Files + 'static) -> Self {
        Self {
            files: Arc::new(files),
            template_cache: BTreeMap::new(),
            dependencies: Vec::new(),
            reached_outside: Vec::new(),
            refuses_stray_fences: false,
            warnings: Vec::new(),
            warned: HashSet::new(),
            warning_listener: None,
        }
    }

    /// Compiles a program, or opens a saved trace. The [`Run`] gives what it prints, its trace and
    /// its states, and keeps the warnings about it.
    pub fn run(&mut self, program: &Input, settings: &Settings) -> Result<Run, Error> {
        with_large_stack(|| {
            let settings = settings.checked()?;
            let templates = self.read_templates(settings)?;
            let program = LoadedProgram::open(program, settings, &templates, &self.files)?;
            Ok(Run::new(program, settings))
        })
    }

    /// Draws a figure, or one for each of several moments, as `framewise figure` does.
    pub fn figures(
        &mut self,
        program: &Input,
        request: &FigureRequest,
        settings: &Settings,
    ) -> Result<Outputs, Error> {
        with_large_stack(|| figure::draw(self, program, request, settings.checked()?))
    }

    /// Writes lecture notes in Markdown, with SVG figures, as `framewise notes` does.
    ///
    /// `at` names the moments to draw. Without it, those that teach the most are chosen.
    pub fn notes(
        &mut self,
        program: &Input,
        at: Option<&str>,
        settings: &Settings,
    ) -> Result<Document, Error> {
        with_large_stack(|| {
            let moments = parse_moments(at)?;
            document::write_notes(self, program, moments.as_ref(), settings.checked()?)
        })
    }

    /// Makes a deck, as `framewise slides` does. The `format` is `html` or `pdf` for one file, or
    /// `svg` for a file for each slide.
    ///
    /// `at` names the moments to show. Without it, the `each` setting chooses them.
    pub fn slides(
        &mut self,
        program: &Input,
        at: Option<&str>,
        format: &str,
        settings: &Settings,
    ) -> Result<Outputs, Error> {
        with_large_stack(|| {
            let moments = parse_moments(at)?;
            slides::make(self, program, moments.as_ref(), format, settings.checked()?)
        })
    }

    /// Replaces the `framewise` blocks of a Markdown document by their figures, as
    /// `framewise render` does. The `format` is `md`, `html` or `tex`.
    ///
    /// The error tells of every bad block, and not only of the first.
    pub fn render(
        &mut self,
        document: &Input,
        format: &str,
        settings: &Settings,
    ) -> Result<Document, Error> {
        self.dependencies.clear();
        with_large_stack(|| document::render(self, document, format, settings.checked()?))
    }

    /// Takes the warnings that have come since they were last taken, oldest first. A call that
    /// fails may have left some too.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.reached_outside.clear();
        self.warned.clear();
        mem::take(&mut self.warnings)
    }

    /// Sends each later warning to `listener` as it comes. With `None`, warnings are kept again.
    pub(crate) fn set_warning_listener(&mut self, listener: Option<fn(&Diagnostic)>) {
        self.warning_listener = listener;
    }

    /// Compiles the templates for `settings` now, so that clones of this session share them.
    pub(crate) fn prepare_templates(&mut self, settings: &Settings) -> Result<(), Error> {
        self.template_set(settings.unchecked())?;
        Ok(())
    }

    /// Takes the paths of the files that the latest document made the session read or look for,
    /// even if it then failed.
    pub(crate) fn take_dependencies(&mut self) -> Vec<PathBuf> {
        mem::take(&mut self.dependencies)
    }

    /// Gives a warning, unless it has been given. Many blocks may read one file, and an exam is
    /// expanded once for each medium.
    pub(super) fn warn(&mut self, warning: Diagnostic) {
        if !self.warned.insert(warning.to_string()) {
            return;
        }

        match self.warning_listener {
            Some(listener) => listener(&warning),
            None => self.warnings.push(warning),
        }
    }

    /// Gives a warning that is about no file.
    pub(super) fn warn_general(&mut self, warning: source::Diagnostic) {
        self.warn(Diagnostic::general(warning));
    }

    /// Takes over the warnings that `program` has given so far.
    pub(super) fn collect_warnings(&mut self, program: &LoadedProgram) {
        for warning in program.take_warnings() {
            self.warn(warning);
        }
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Session").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}

fn parse_moments(at: Option<&str>) -> Result<Option<Moments>, source::Diagnostic> {
    at.map(str::parse).transpose()
}
