//! The front end for C, and for the part of C++ that a first course uses.
//!
//! `lexer.rs` splits the text into tokens, `preprocess/` obeys the directives and expands the
//! macros, and `syntax/` makes a [`tree`] of what comes out. `check/` lowers that to the IR.

mod check;
mod headers;
mod lexer;
mod notation;
mod preprocess;
mod standard;
mod syntax;
mod tree;

use super::common::{Request, Translation, Trivia};
use crate::source::{Diagnostic, Source, Span};
use lexer::Lexeme;
pub use standard::Standard;

/// What a text with no `#include` is given, if it cannot do without. Slides leave those lines out.
const IMPLIED_HEADERS: &str = "#include <stdio.h>\n#include <stdlib.h>\n#include <stdbool.h>\n\
    #include <stdint.h>\n#include <limits.h>\n#include <math.h>\n#include <assert.h>\n";

/// Words that C has and pseudo-code lacks.
const TELLING_WORDS: [&str; 7] = ["struct", "union", "enum", "typedef", "sizeof", "malloc", "goto"];

/// A translation, with what tells whether its text was meant as C at all.
pub struct Reading {
    pub translation: Translation,
    /// Whether it has an `#include`.
    pub includes_headers: bool,
    /// Whether it prints with `printf`, and has a type such as `char` that pseudo-code takes loosely;
    /// or is said to be C++, and does not print as pseudo-code does.
    pub expects_real_rules: bool,
    /// Whether it has a word such as `struct`, or a function that the parser has taken.
    pub looks_like_c: bool,
    /// Whether it has `f();` or `x = 1;` outside any function. Old C takes those as declarations.
    pub may_have_loose_statements: bool,
}

/// Parses and checks a text.
pub fn read(request: Request<'_>, standard: Standard) -> Reading {
    let as_written = read_with("", request, standard);
    if as_written.includes_headers || as_written.translation.is_sound() {
        return as_written;
    }

    let with_headers = read_with(IMPLIED_HEADERS, request, standard);
    if with_headers.translation.progress() > as_written.translation.progress() {
        return with_headers;
    }
    as_written
}

/// Whether a text has `std::`, `using namespace` or a header of C++.
pub fn is_plainly_cpp(source: &Source) -> bool {
    let written = lexer::scan(source, Standard::Cpp, &mut Trivia::default()).unwrap_or_default();
    written.windows(4).any(|words| match [0, 1, 3].map(|index| &*words[index].text) {
        ["std", "::", _] | ["using", "namespace", _] => true,
        // Only the headers of C have an extension.
        ["include", "<", after_name] => after_name == ">" || words[2].is("bits"),
        _ => false,
    })
}

/// Parses and checks a text, as if it started with `prelude`.
fn read_with(prelude: &str, request: Request<'_>, standard: Standard) -> Reading {
    let mut trivia = Trivia::default();
    let mut diagnostics = Vec::new();
    let scanned = lexer::scan(request.source, standard, &mut trivia);

    let written = scanned.as_deref().unwrap_or_default();
    let includes_headers = written.windows(2).any(|pair| pair[0].is("#") && pair[1].is("include"));
    let has_word = |words: &[&str]| written.iter().any(|lexeme| words.contains(&&*lexeme.text));
    let relies_on_widths =
        has_word(&["printf"]) && has_word(&["char", "short", "unsigned", "float"]);
    let expects_real_rules =
        relies_on_widths || standard.is_cpp() && !has_word(&["print", "write"]);
    let has_telling_word = standard.is_cpp() || has_word(&TELLING_WORDS);

    let trees = scanned.and_then(|written| {
        let lexemes = [lexer::scan_built_in(prelude, Span::default())?, written].concat();
        Ok((parse(request, lexemes, standard, &mut diagnostics)?, parse_library()?))
    });
    let (unit, prototypes) = match trees {
        Ok(trees) => trees,
        Err(error) => {
            return Reading {
                translation: Translation::failed(vec![error]),
                includes_headers,
                expects_real_rules,
                looks_like_c: has_telling_word,
                may_have_loose_statements: false,
            };
        }
    };

    let program = check::check(&unit, &prototypes, &trivia, standard, request, &mut diagnostics);
    Reading {
        translation: Translation::checked(program, trivia, diagnostics),
        includes_headers,
        expects_real_rules,
        looks_like_c: has_telling_word || unit.statements.iter().any(is_function),
        may_have_loose_statements: unit.statements.iter().any(is_untyped_declaration),
    }
}

fn is_function(statement: &tree::Statement) -> bool {
    matches!(*statement.kind, tree::StatementKind::Function(_))
}

fn is_untyped_declaration(statement: &tree::Statement) -> bool {
    matches!(&*statement.kind, tree::StatementKind::Declare(it) if it.specifiers.list.is_empty())
}

/// The declarations and functions of a text. Its warnings go to `diagnostics`.
fn parse(
    request: Request<'_>,
    written: Vec<Lexeme>,
    standard: Standard,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<tree::Block, Diagnostic> {
    let source = request.source;
    let expanded = preprocess::run(source, written, standard, diagnostics)?;
    let Some(entry) = &request.settings.entry else {
        return syntax::parse(source, &expanded, standard, diagnostics);
    };

    // The repairs have put the call that the setting `entry` gives on a last line, with a `;`.
    let entry_start = source.text().len().saturating_sub(entry.len() + ";\n".len());
    let count = expanded.partition_point(|lexeme| (lexeme.outer_span.start as usize) < entry_start);
    let (declarations, call) = expanded.split_at(count);

    let mut unit = syntax::parse(source, declarations, standard, diagnostics)?;
    let call = syntax::parse_condition(source, &call[..call.len().saturating_sub(1)])?;
    let span = call.span;
    unit.statements.push(tree::Statement::new(
        span.start,
        tree::StatementKind::Effect(call),
        span.end,
    )?);
    unit.span = unit.span.to(span);
    Ok(unit)
}

/// The prototypes of the library's functions. Their spans are empty.
fn parse_library() -> Result<tree::Block, Diagnostic> {
    let source = Source::from(String::new());
    let written = lexer::scan_built_in(include_str!("include/library.h"), Span::default())?;
    let expanded = preprocess::run(&source, written, Standard::C, &mut Vec::new())?;
    syntax::parse(&source, &expanded, Standard::C, &mut Vec::new())
}
