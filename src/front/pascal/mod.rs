//! The front end for Pascal, as ISO 7185 and Free Pascal have it.
//!
//! `pasted.rs` completes a fragment, `lexer/` and `grammar.lalrpop` make a [`tree`], `recover/`
//! explains syntax errors, and `check/` lowers the tree to the IR.

mod check;
mod lexer;
mod options;
mod pasted;
mod recover;
mod token;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/front/pascal/grammar.rs"
);

use super::common::repair::{Repairer, Typography};
use super::common::{Request, Translation, Trivia};
use options::LanguageOptions;

const TYPOGRAPHY: Typography = Typography { rewrites_slash_comments: true, ..Typography::TEXTBOOK };

pub fn repair(text: &mut Repairer<'_>) {
    text.drop_line_numbers();
    text.straighten(&TYPOGRAPHY);
    pasted::complete(text);
}

pub fn translate(request: Request<'_>) -> Translation {
    let mut trivia = Trivia::default();
    let mut options = LanguageOptions::new(request.settings.dialect);
    let tokens = match lexer::tokens(request.source, &mut trivia, &mut options) {
        Ok(tokens) => tokens,
        Err(error) => return Translation::failed(vec![error]),
    };

    // There can be a tree despite syntax errors, and it is checked to find the other errors too.
    let mut diagnostics = Vec::new();
    let Some(tree) = recover::parse(request.source, tokens, &mut diagnostics) else {
        return Translation::failed(diagnostics);
    };

    let program = check::check(&tree, &trivia, &options, request, &mut diagnostics);
    Translation::checked(program, trivia, diagnostics)
}
