//! Parses Pascal, and recovers from syntax errors. Start at [`parse`].
//!
//! At each error, small edits are tried, and the one after which the parser gets furthest is proposed
//! as the fix. Parsing then goes on, so that a run reports several errors.
//!
//! - `candidates.rs` says which edits are worth trying, and `edit.rs` applies and explains one.
//! - `unexpected.rs` words an error that no edit fixes.
//! - `unsupported.rs` recognizes what is no mistake, but Pascal that framewise does not run.

mod candidates;
mod edit;
mod unexpected;
mod unsupported;

use lalrpop_util::ParseError;

use super::grammar::ProgramParser;
use super::lexer::SpannedToken;
use super::tree::Program;
use crate::front::common::parsing::{Expected, Spanned, TokenList, clip};
use crate::source::{Diagnostic, Source, Span};
use edit::TokenEdit;

const MAX_ERRORS: usize = 10;

/// How many tokens may be parsed in all while edits are tried.
const TRIAL_BUDGET: usize = 10_000_000;

/// An edit counts only if the parser then takes this many more tokens.
const MIN_PROGRESS: usize = 4;

/// Why the parser gave no tree.
enum ParseFailure {
    Syntax(SyntaxError),
    /// An error that no edit is tried for, such as nesting that is too deep.
    Fatal(Diagnostic),
}

/// Where the parser stopped, and what it could have taken there.
struct SyntaxError {
    /// The index of the token. At the end of the text, it is the number of tokens.
    index: usize,
    expected: Expected,
}

/// Parses a program, and adds its syntax errors to `errors`, which starts empty. After each error
/// it edits the tokens and parses again from the start, so as to find the next.
///
/// There is a tree despite errors, for the checker to find more in, if each was fixed by a small
/// edit that inserts no `begin` or `end`. Any other edit may change what the program means too
/// much. At [`MAX_ERRORS`] errors it gives up with no tree, even if all were fixed.
pub fn parse(
    source: &Source,
    mut tokens: Vec<SpannedToken<'_>>,
    errors: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let mut tokens_left_for_trials = TRIAL_BUDGET;
    let mut is_worth_checking = true;

    while errors.len() < MAX_ERRORS {
        let error = match try_parse(&tokens) {
            Ok(program) => return if is_worth_checking { Some(program) } else { None },
            Err(ParseFailure::Syntax(error)) => error,
            Err(ParseFailure::Fatal(error)) => {
                errors.push(error);
                return None;
            }
        };

        // No edit helps with Pascal that framewise does not run, such as files.
        if let Some(refusal) = unsupported::refusal(&tokens, error.index) {
            errors.push(refusal);
            return None;
        }

        let fixes = candidates::fixes(source, &tokens, error.index);
        if let Some(fix) = best_edit(&tokens, error.index, fixes, &mut tokens_left_for_trials) {
            errors.push(fix.explain(source, &tokens));
            is_worth_checking &= !fix.guesses_nesting();
            tokens = fix.apply(&tokens);
            continue;
        }

        // No small edit helps, so drop the faulty part and look for errors in the rest.
        errors.push(unexpected::explain(source, &tokens, &error));
        let skips = candidates::skips(&tokens, error.index);
        // If that does not help either, or no more trials can be paid for, the errors so far are
        // all.
        let skip = best_edit(&tokens, error.index, skips, &mut tokens_left_for_trials)?;
        is_worth_checking = false;
        tokens = skip.apply(&tokens);
    }
    None
}

/// Runs the parser once.
fn try_parse(tokens: &[SpannedToken<'_>]) -> Result<Program, ParseFailure> {
    let mut taken = 0;
    let input = tokens.iter().map(Spanned::as_triple).inspect(|_| taken += 1);
    let error = match ProgramParser::new().parse(input) {
        Ok(program) => return Ok(program),
        Err(error) => error,
    };

    let syntax_error =
        |index, expected| ParseFailure::Syntax(SyntaxError { index, expected: Expected(expected) });
    Err(match error {
        ParseError::User { error } => ParseFailure::Fatal(error),
        // It need not be the last token taken: the rule for `forward` refuses an earlier one.
        ParseError::UnrecognizedToken { token, expected } => {
            match tokens[..taken].iter().rposition(|given| given.as_triple() == token) {
                Some(index) => syntax_error(index, expected),
                None => ParseFailure::Fatal(Diagnostic::internal(
                    "the parser stopped at a token that it was not given",
                )),
            }
        }
        ParseError::UnrecognizedEof { expected, .. } => syntax_error(tokens.len(), expected),
        ParseError::ExtraToken { .. } | ParseError::InvalidToken { .. } => {
            syntax_error(taken.saturating_sub(1), Vec::new())
        }
    })
}

/// The first of `edits` after which the parser gets furthest beyond the error at `error_index`. One
/// after which the whole text parses is taken at once. Any other must let the parser take
/// [`MIN_PROGRESS`] more tokens, or reach the end.
///
/// Each trial that ends in a syntax error costs as many of `tokens_left_for_trials` as the text has
/// tokens. If too few are left, there is no answer, even if an earlier edit would have done.
fn best_edit(
    tokens: &[SpannedToken<'_>],
    error_index: usize,
    edits: Vec<TokenEdit>,
    tokens_left_for_trials: &mut usize,
) -> Option<TokenEdit> {
    let mut best = None;
    let mut furthest = error_index;

    for edit in edits {
        let reached = match try_parse(&edit.apply(tokens)) {
            Ok(_) => return Some(edit),
            Err(ParseFailure::Syntax(next_error)) => edit.index_before_edit(next_error.index),
            Err(ParseFailure::Fatal(_)) => continue,
        };
        *tokens_left_for_trials = tokens_left_for_trials.checked_sub(tokens.len())?;

        // Near the end of the text, it is enough to reach that end.
        let goal = (error_index.max(edit.end()) + MIN_PROGRESS).min(tokens.len());
        if reached >= goal && reached > furthest {
            furthest = reached;
            best = Some(edit);
        }
    }
    best
}

/// The span of the token at `index`. Past the last token, it is the empty span at the end of that.
fn span_at(tokens: &[SpannedToken<'_>], index: usize) -> Span {
    match tokens.get(index) {
        Some(spanned) => spanned.span,
        None => Span::new(tokens.end_offset(), tokens.end_offset()),
    }
}

/// The token at `index`, as a message names it.
fn describe_token(source: &Source, tokens: &[SpannedToken<'_>], index: usize) -> String {
    let text = source.slice(span_at(tokens, index));
    if text.is_empty() {
        return "the end of the file".to_owned();
    }

    let is_invisible = |ch: char| ch.is_control() || (ch.is_whitespace() && ch != ' ');
    match text.chars().find(|&ch| is_invisible(ch)) {
        Some(ch) => format!("the character U+{:04X}", u32::from(ch)),
        None => format!("`{}`", clip(text)),
    }
}
