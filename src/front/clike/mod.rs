//! The front end for exam pseudo-code that is like C or JavaScript.
//!
//! It is neither of those languages: it gives each name one static type, which it infers where
//! none is written. `lexer/` and `grammar.lalrpop` make a [`tree`], and `check/` lowers that to
//! the IR.

mod build;
mod check;
mod lexer;
mod syntax_error;
mod token;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/front/clike/grammar.rs"
);

use super::common::parsing::{Spanned, TokenList};
use super::common::repair::{Repair, Repairer, StringSyntax, Typography};
use super::common::{Request, Translation, Trivia};
use crate::settings::LetterCase;
use crate::source::{Diagnostic, OrInternal, Source, Span};
use crate::trace::{Notation, OpenArrays};
use lexer::SpannedToken;
use token::Token;
use tree::{Block, StatementKind};

/// Each block may become a routine, so there is a limit to them.
const MAX_BLOCKS: usize = 100_000;

/// What the name of an anonymous function starts with.
const LAMBDA: &str = "lambda";

/// What the text itself shows of how it is to be read.
#[derive(Clone, Copy, Default)]
struct LanguageOptions {
    /// Whether it is like JavaScript, and not like C.
    is_script: bool,
}

const TYPOGRAPHY: Typography = Typography {
    comments: &[("//", "\n")],
    comment_lines: &[],
    rewrites_slash_comments: false,
    strings: StringSyntax::Backslash,
    assignment: "=",
    not_equal: "!=",
    up_arrow: None,
    allows_open_lists: true,
};

fn notation() -> Notation {
    Notation {
        letter_case: LetterCase::Significant,
        has_program_name: false,
        open_arrays: OpenArrays::Shared,
        assignment: "=".into(),
        address_of: "&".into(),
        dereference: ("(*".into(), ")".into()),
        null: "null".into(),
        quote: '"',
        escaped_quote: "\\\"".into(),
        handler: "catch".into(),
        anonymous_function: Some(LAMBDA.into()),
        ..Notation::default()
    }
}

pub fn repair(text: &mut Repairer<'_>) {
    text.drop_line_numbers();
    text.straighten(&TYPOGRAPHY);

    // The call that the setting `entry` gives becomes the last statement of the text.
    if let Some(call) = &text.settings.entry {
        let program = text.source().text();
        let trailing_space = Span::new(program.trim_end().len() as u32, program.len() as u32);
        text.apply(vec![Repair { span: trailing_space, text: format!("\n{call};\n"), why: None }]);
    }
}

pub fn translate(request: Request<'_>) -> Translation {
    let mut trivia = Trivia::default();
    let mut options = LanguageOptions::default();
    let tokens = lexer::tokens(request.source, &mut trivia, &mut options);
    let tree = match tokens.and_then(|tokens| parse(request.source, &tokens)) {
        Ok(tree) => tree,
        Err(error) => return Translation::failed(vec![error]),
    };

    let mut diagnostics = Vec::new();
    let program = check::check(&tree, &trivia, options, request, &mut diagnostics);
    Translation::checked(program, trivia, diagnostics)
}

/// The statements of the whole text, which are the body of the main program.
fn parse(source: &Source, tokens: &[SpannedToken<'_>]) -> Result<Block, Diagnostic> {
    let mut braces = tokens.iter().filter(|spanned| spanned.token == Token::Symbol("{"));
    if let Some(excess) = braces.nth(MAX_BLOCKS) {
        let error = Diagnostic::error(format!("a program may have at most {MAX_BLOCKS} blocks"));
        return Err(error.at(excess.span).hint("shorten it"));
    }

    let parsed = grammar::StatementsParser::new().parse(tokens.iter().map(Spanned::as_triple));
    let mut statements = parsed.map_err(|error| syntax_error::explain(source, tokens, error))?;

    // The `;` that the lexer adds at the end must not count as a second statement below.
    statements.retain(|statement| !matches!(*statement.kind, StatementKind::Empty));

    // Braces around the whole text are the main program's own.
    if let [only] = statements.as_mut_slice()
        && let StatementKind::Block(None, within) = &mut *only.kind
    {
        statements = std::mem::take(within);
    }

    let first = tokens.first().or_internal("the lexer gave no token, not even the final `;`")?;
    let span = Span::new(first.span.start, tokens.end_offset());
    Ok(Block { statements, span })
}
