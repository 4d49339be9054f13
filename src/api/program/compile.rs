//! Gathers what the driver needs: the decoded and repaired text, its language, its input and its
//! convention.

use std::path::Path;

use crate::api::driver::{self, ProgramText};
use crate::api::files::{read_shared_text, read_within, text_of};
use crate::api::origin::Origin;
use crate::api::{self, Error, Files, Input, SizeLimit, cannot};
use crate::front;
use crate::machine::LiveRun;
use crate::render::Templates;
use crate::settings::{Choice, Convention, Language, Settings};
use crate::source::{Diagnostic, Level, MAX_SOURCE_BYTES, OrInternal, Source, decode, list};
use crate::trace::{Header, Structure};

/// All that bears on a compilation besides the program's text.
pub struct Compiler<'c> {
    pub settings: &'c Settings,
    pub templates: &'c Templates,
    pub files: &'c dyn Files,
}

impl Compiler<'_> {
    /// Decodes and compiles `bytes`, which are those of `input`. `origin` is the file or the block
    /// of a document that they come from, and gives each message its place there.
    ///
    /// If compiling fails, the error holds the warnings too; otherwise they go to `warnings`.
    pub fn compile(
        &self,
        input: &Input,
        bytes: &[u8],
        origin: &Origin,
        warnings: &mut Vec<api::Diagnostic>,
    ) -> Result<LiveRun, Error> {
        let about_whole_file = |error: Diagnostic| origin.locate(error, None);
        check_size(bytes).map_err(about_whole_file)?;
        let language = self.language(input).map_err(about_whole_file)?;

        let decoded = decode(bytes, self.settings.encoding);
        let mut diagnostics = Vec::new();
        if let Some(warning) = decoded.warning {
            diagnostics.push(warning);
        }

        // Text that was pasted from a book or a slide may have curly quotes or line numbers.
        let source = front::repair(decoded.text, language, self.settings, &mut diagnostics);
        if diagnostics.iter().any(is_error) {
            return Err(origin.locate_all(diagnostics, &source));
        }

        // A path such as `..` has no file name, and its trace then has none either.
        let file = input.path.file_name().unwrap_or_default().to_string_lossy();
        let program_input = self.program_input(warnings).map_err(about_whole_file)?;
        let convention = self.convention(language, warnings).map_err(about_whole_file)?;

        let text = ProgramText { file: &file, source: &source, language, input: program_input };
        let Some(live) = driver::build(text, self.settings, &convention, &mut diagnostics) else {
            return Err(origin.locate_all(diagnostics, &source));
        };
        warnings.extend(diagnostics.into_iter().map(|found| origin.locate(found, Some(&source))));
        Ok(live)
    }

    /// Compiles `source` with the name, the language and the input that `original` has. The inner
    /// error is the message of its first compile error.
    pub fn recompile(
        &self,
        source: &Source,
        original: &Header,
    ) -> Result<Result<LiveRun, String>, Diagnostic> {
        // Any warning about the convention's file was given for the original.
        let convention = self.convention(original.language, &mut Vec::new())?;
        let was_pseudo_code =
            original.language == Language::C && original.notation.structure != Structure::Functions;
        let text = ProgramText {
            file: &original.file,
            source,
            language: if was_pseudo_code { Language::Pseudo } else { original.language },
            input: Some(original.input.clone()),
        };

        let mut diagnostics = Vec::new();
        if let Some(live) = driver::build(text, self.settings, &convention, &mut diagnostics) {
            return Ok(Ok(live));
        }

        let first_error = diagnostics.into_iter().find(is_error);
        Ok(Err(first_error.or_internal("a program was rejected without an error")?.message))
    }

    /// The language by the `lang` setting, or else by the extension.
    fn language(&self, input: &Input) -> Result<Language, Diagnostic> {
        if let Some(language) = self.settings.language {
            return Ok(language);
        }
        if !input.is_named() {
            return Ok(Language::default());
        }

        Language::of_path(&input.path).ok_or_else(|| {
            Diagnostic::usage("its extension does not tell its language")
                .hint(format!("give --lang {}", list(Language::NAMES, "or")))
        })
    }

    /// What the program is to read, if the settings say.
    fn program_input(
        &self,
        warnings: &mut Vec<api::Diagnostic>,
    ) -> Result<Option<String>, Diagnostic> {
        if let Some(path) = &self.settings.input_file {
            let bytes = read_within(SizeLimit::INPUT_FILE, self.files, path)
                .map_err(|error| cannot("read", path.display(), &error))?;
            return Ok(Some(text_of(decode(&bytes, self.settings.encoding), path, warnings)));
        }

        // Text from a flag ends with exactly one line end, as if it had been typed.
        let typed = self.settings.input.as_deref();
        Ok(typed.map(|text| format!("{}\n", text.trim_end_matches('\n'))))
    }

    fn convention(
        &self,
        language: Language,
        warnings: &mut Vec<api::Diagnostic>,
    ) -> Result<Convention, Diagnostic> {
        let file_text = match &self.settings.convention {
            Some(name) if Convention::is_file(name) => {
                let text =
                    read_shared_text(self.files, Path::new(name), self.settings.encoding, warnings);
                Some(text.map_err(|error| cannot("read", name, &error))?)
            }
            _ => None,
        };
        self.templates.convention(self.settings, language, file_text.as_deref())
    }
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.level != Level::Warning
}

fn check_size(bytes: &[u8]) -> Result<(), Diagnostic> {
    if bytes.len() <= MAX_SOURCE_BYTES {
        return Ok(());
    }

    let mebibytes = MAX_SOURCE_BYTES >> 20;
    let message = format!("the file is larger than {mebibytes} MiB, the limit for a source");
    Err(Diagnostic::error(message).hint("framewise is for programs small enough to teach from"))
}
