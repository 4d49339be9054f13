//! The front end for PL/0, Wirth's teaching language: integers, and nested procedures with no
//! parameters.
//!
//! `lexer.rs` and `grammar.lalrpop` make a [`tree`], and `check/` lowers that to the IR.

mod check;
mod lexer;
mod syntax_error;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/front/pl0/grammar.rs"
);

use super::common::repair::{Repairer, Typography};
use super::common::{Request, Translation, Trivia};
use crate::settings::LetterCase;
use crate::source::{Diagnostic, Source};
use crate::trace::Notation;

fn notation() -> Notation {
    Notation {
        letter_case: LetterCase::Significant,
        has_program_name: false,
        has_pointers: false,
        ..Notation::default()
    }
}

pub fn repair(text: &mut Repairer<'_>) {
    text.drop_line_numbers();
    text.straighten(&Typography::TEXTBOOK);
    text.refuse_entry("pl0");
}

pub fn translate(request: Request<'_>) -> Translation {
    let mut trivia = Trivia::default();
    let block = match parse(request.source, &mut trivia) {
        Ok(block) => block,
        Err(error) => return Translation::failed(vec![error]),
    };

    let mut diagnostics = Vec::new();
    let program = check::check(&block, &trivia, request, &mut diagnostics);
    Translation::checked(program, trivia, diagnostics)
}

fn parse(source: &Source, trivia: &mut Trivia) -> Result<tree::Block, Diagnostic> {
    let tokens = lexer::tokens(source, trivia)?;
    let parsed = grammar::ProgramParser::new().parse(tokens);
    parsed.map_err(|error| syntax_error::explain(source, error))
}
