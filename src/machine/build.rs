//! From source text to a program that is ready to run.

use super::Live;
use crate::check::check;
use crate::compile::{Provenance, Target, compile};
use crate::settings::{Convention, Language, Settings};
use crate::source::{Diagnostic, Level, Source};
use crate::syntax;

/// A program's text, and what is known of it from outside that text.
pub struct Text<'t> {
    /// The file's name, without its folder.
    pub file: &'t str,
    pub source: &'t Source,
    pub language: Language,
    /// Input that takes the place of any in the program's comments.
    pub input: Option<String>,
}

/// Parses, checks and compiles. Every error and warning goes to `diagnostics`, in source order.
pub fn build(
    text: Text<'_>,
    settings: &Settings,
    convention: &Convention,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Live> {
    let Text { file, source, language, input } = text;
    let syntax::Parsed { program: tree, diagnostics: mut found, margin } =
        syntax::parse(source, language, settings);
    let discipline = settings.discipline().map_err(|error| diagnostics.push(error)).ok()?;
    let program =
        tree.and_then(|tree| check(&tree, source, &margin, settings, discipline.scope, &mut found));
    found.sort_by_key(|diagnostic| diagnostic.span.map(|span| span.start));
    let is_sound = found.iter().all(|diagnostic| diagnostic.level == Level::Warning);
    diagnostics.extend(found);
    let program = program.filter(|_| is_sound)?;
    let input = input.or(margin.input);
    let has_input = input.is_some();
    let provenance = Provenance {
        file: file.to_owned(),
        language,
        input: input.unwrap_or_default(),
        pass: settings.given("pass").map(str::to_owned),
        tokens: margin.tokens,
    };
    let target = Target::new(&program, source, convention, discipline);
    let compiled = compile(&target, provenance).map_err(|error| diagnostics.push(error)).ok()?;
    Some(Live { compiled, limits: settings.limits, has_input })
}
