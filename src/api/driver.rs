//! From source text to a program that is ready to run.

use crate::compile::{Provenance, Target, compile, pcode};
use crate::front::check::check;
use crate::front::fortran::check as fortran;
use crate::front::{self, Margin, Syntax};
use crate::ir::program::Program;
use crate::machine::{Code, Live};
use crate::settings::{Convention, Language, Machine, Scope, Settings};
use crate::source::{Diagnostic, Level, Source};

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
    let discipline = settings
        .discipline_for(language, convention)
        .map_err(|error| diagnostics.push(error))
        .ok()?;
    let front::Parsed { program: tree, diagnostics: mut found, margin } =
        front::parse(source, language, settings, convention);
    let input = input.or(margin.input.clone());
    let has_input = input.is_some();
    let provenance = Provenance {
        file: file.to_owned(),
        language,
        input: input.unwrap_or_default(),
        pass: settings.given("pass").map(str::to_owned),
        tokens: margin.tokens.clone(),
    };
    let code = match tree {
        Some(Syntax::Code(instructions)) => {
            found.extend(settings.idle_for_code_file(convention));
            let markers = margin.markers.iter().map(|marker| (marker.name.clone(), marker.span));
            let notation = crate::trace::Notation::of_version_1(language);
            let file =
                crate::ir::program::CodeFile { notation, instructions, markers: markers.collect() };
            Some(pcode::load(file, source, convention, provenance, &mut found).map(Code::PMachine))
        }
        tree => {
            checked(tree, source, &margin, settings, discipline.scope, &mut found).map(|program| {
                let target = Target::new(&program, source, convention, discipline);
                match convention.machine {
                    Machine::Abstract => compile(&target, provenance).map(Code::Abstract),
                    Machine::Pm0 | Machine::Wirth => {
                        pcode::compile(&target, provenance).map(Code::PMachine)
                    }
                }
            })
        }
    };
    found.sort_by_key(|diagnostic| diagnostic.span.map(|span| span.start));
    diagnostics.extend(found);
    let code = code?.map_err(|error| diagnostics.push(error)).ok()?;
    Some(Live { code, limits: settings.limits, has_input })
}

/// The checked program, if neither parsing nor checking has found an error.
fn checked(
    tree: Option<Syntax>,
    source: &Source,
    margin: &Margin,
    settings: &Settings,
    scope: Scope,
    found: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let program = match tree? {
        Syntax::Blocks(tree) => check(&tree, source, margin, settings, scope, found),
        Syntax::Units(units) => fortran::check(&units, source, settings, found),
        Syntax::Code(_) => None,
    };
    program.filter(|_| found.iter().all(|diagnostic| diagnostic.level == Level::Warning))
}
