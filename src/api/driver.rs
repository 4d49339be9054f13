//! The driver, which takes a source text through a front end and the compiler, to code that is
//! ready to run.

use crate::compile::{self, Compilation, Provenance, pcode};
use crate::front::{self, Lowered, Request, Translation};
use crate::ir::program::Program;
use crate::machine::{LiveRun, MachineCode};
use crate::settings::{Convention, Discipline, Globals, Language, Machine, Settings};
use crate::source::{Diagnostic, Level, Source};
use crate::trace::Structure;

/// A program's text, and what is known of it from outside that text.
pub struct ProgramText<'t> {
    /// The file's name, without its folder.
    pub file: &'t str,
    pub source: &'t Source,
    pub language: Language,
    /// Input that takes the place of any in the program's comments.
    pub input: Option<String>,
}

/// Parses, checks and compiles a program, to code that is ready to run; `None` if there is an
/// error. The `convention` gives the target machine and the layout of its frames.
///
/// Every error and warning goes to `diagnostics`. They are in source order, except that an error
/// which stops the back end comes last.
pub fn build(
    text: ProgramText<'_>,
    settings: &Settings,
    convention: &Convention,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<LiveRun> {
    let ProgramText { file, source, language, input } = text;
    // The discipline is the rules of the run: scope, access to non-local names, allocation and so
    // on.
    let discipline = or_report(settings.discipline_for(language, convention), diagnostics)?;

    // The front end gives the lowered program, and as `trivia` what its lexer has set aside.
    let request =
        Request { source, settings, scope: discipline.scope, machine: convention.machine };
    let Translation { lowered, trivia, diagnostics: mut front_diagnostics } =
        front::translate(language, request);
    let has_errors = front_diagnostics.iter().any(|diagnostic| diagnostic.level != Level::Warning);

    // Input that is given from outside takes the place of that in the program's `{@input}`
    // comments.
    let input = input.or(trivia.input);
    let has_input = input.is_some();
    let provenance = Provenance {
        file: file.to_owned(),
        // Version 1 of the trace has one name for C and for what is like it.
        language: if language == Language::Pseudo { Language::C } else { language },
        input: input.unwrap_or_default(),
        pass: settings.given("pass").map(str::to_owned),
        tokens: trivia.tokens,
    };

    let compiled = match lowered {
        Some(Lowered::Program(mut program)) if !has_errors => {
            // Whoever asks for the globals in a frame wants C as a block-structured language.
            let structure = &mut program.notation.structure;
            if *structure == Structure::Functions && settings.globals == Some(Globals::Frame) {
                *structure = Structure::Nested;
            }
            Some(compile_program(&program, source, convention, discipline, provenance))
        }
        // A code file is a listing for a P-machine. It is compiled already, and only its routines
        // are to be found.
        Some(Lowered::Code(code)) if !has_errors => {
            if let Some(warning) = settings.ignored_by_code_file(convention) {
                front_diagnostics.push(warning);
            }
            Some(
                pcode::load(code, source, convention, provenance, &mut front_diagnostics)
                    .map(MachineCode::PMachine),
            )
        }
        _ => None,
    };

    front_diagnostics.sort_by_key(|diagnostic| diagnostic.span.map(|span| span.start));
    diagnostics.extend(front_diagnostics);

    // `compiled` is `None` if the front end has failed, and its errors have just been reported.
    let code = or_report(compiled?, diagnostics)?;
    Some(LiveRun { code, limits: settings.limits, has_input })
}

/// Compiles for the machine that the convention names.
fn compile_program(
    program: &Program,
    source: &Source,
    convention: &Convention,
    discipline: Discipline,
    provenance: Provenance,
) -> Result<MachineCode, Diagnostic> {
    let compilation = Compilation::new(program, source, convention, discipline);
    match convention.machine {
        Machine::Abstract => compile::compile(&compilation, provenance).map(MachineCode::Abstract),
        Machine::Pm0 | Machine::Wirth => {
            pcode::compile(&compilation, provenance).map(MachineCode::PMachine)
        }
    }
}

/// The value of `result`. Its error goes to `diagnostics`.
fn or_report<T>(result: Result<T, Diagnostic>, diagnostics: &mut Vec<Diagnostic>) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(error) => {
            diagnostics.push(error);
            None
        }
    }
}
