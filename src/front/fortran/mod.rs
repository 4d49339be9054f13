//! The front end for a subset of Fortran 77.
//!
//! Fortran is read a statement at a time. Start at `parse.rs`, which runs these steps in turn:
//!
//! 1. `cards.rs` cuts the text into statements, in fixed or in free form.
//! 2. `lexer.rs` makes tokens of each, and `keywords.rs` decides which names are keywords.
//!    `unsupported.rs` refuses what the subset lacks, and `format_statement.rs` takes each FORMAT.
//! 3. `grammar.lalrpop` parses each, and `syntax_error.rs` words its errors.
//! 4. `blocks.rs` puts the statements together into the units of a [`tree`].
//!
//! Then `check/` lowers the units to the IR.

mod blocks;
mod cards;
mod check;
mod format_statement;
mod keywords;
mod lexer;
mod parse;
mod syntax_error;
mod tree;
mod unsupported;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/front/fortran/grammar.rs"
);

use super::common::repair::{Repairer, Typography};
use super::common::{Request, Translation, Trivia};
use crate::trace::{Notation, Structure, Subscripts};

/// Any further errors are not reported.
const MAX_ERRORS: usize = 20;

const TYPOGRAPHY: Typography = Typography {
    comments: &[("!", "\n"), ("{", "}"), ("(*", "*)"), ("//", "\n")],
    comment_lines: &["*", "C ", "c "],
    ..Typography::TEXTBOOK
};

fn notation() -> Notation {
    Notation {
        structure: Structure::Units,
        has_program_name: false,
        has_heap: false,
        has_pointers: false,
        subscripts: Subscripts::Parentheses,
        assignment: "=".into(),
        true_word: ".TRUE.".into(),
        false_word: ".FALSE.".into(),
        procedure: "subroutine".into(),
        reference_mark: None,
        ..Notation::default()
    }
}

pub fn repair(text: &mut Repairer<'_>) {
    // A number at the start of a line is a label here, so line numbers are not dropped.
    text.straighten(&TYPOGRAPHY);
    text.refuse_entry("fortran");
}

pub fn translate(request: Request<'_>) -> Translation {
    let mut trivia = Trivia::default();
    let mut warnings = Vec::new();
    let units = parse::units(request.source, &mut trivia, &mut warnings);

    match units.and_then(|units| check::check(&units, request, &mut warnings)) {
        Ok(program) => Translation::checked(Some(program), trivia, warnings),
        Err(mut errors) => {
            errors.truncate(MAX_ERRORS);
            warnings.extend(errors);
            Translation::checked(None, trivia, warnings)
        }
    }
}
