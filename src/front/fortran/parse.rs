//! Text to units. Each statement is parsed alone, so a syntax error in one hides none in the next.

use std::ops::RangeInclusive;

use super::cards::{self, SourceChar};
use super::grammar::LineParser;
use super::keywords::{self, LIST_DIRECTED};
use super::lexer::{self, Spanned, Token};
use super::tree::{Label, Line, LineKind, StatementKind, Unit};
use super::{blocks, syntax_error};
use crate::front::common::{Marker, Trivia};
use crate::ir::MAX_NESTING;
use crate::source::{Diagnostic, Source, Span};
use crate::trace::TokenClass;

/// A label must fit in the first five columns of a card.
const LABEL_NUMBERS: RangeInclusive<u32> = 1..=99_999;

/// The units of `source`, or its syntax errors. Its comments and highlights go to `trivia`.
pub fn units(source: &Source, trivia: &mut Trivia) -> Result<Vec<Unit>, Vec<Diagnostic>> {
    let mut lines = Vec::new();
    let mut errors = Vec::new();
    for card in cards::cards(source, trivia) {
        match statement(source, &card, trivia) {
            Ok(line) => lines.push(line),
            Err(error) => errors.push(error),
        }
    }

    // All the comments were noted before any other token.
    trivia.tokens.sort_by_key(|(span, _)| span.start);
    if !errors.is_empty() {
        return Err(errors);
    }

    // Each marker becomes a statement of its own, at the place of its comment.
    lines.extend(trivia.markers.iter().map(marker_line));
    lines.sort_by_key(|line| line.span.start);

    blocks::units(lines).map_err(|error| vec![error])
}

fn marker_line(marker: &Marker) -> Line {
    let kind = LineKind::Action(StatementKind::Marker(marker.name.clone()));
    Line { label: None, kind, span: marker.span, applied_names: Vec::new() }
}

fn statement(
    source: &Source,
    card: &[SourceChar],
    trivia: &mut Trivia,
) -> Result<Line, Diagnostic> {
    let mut tokens = lexer::tokens(card)?;
    let label = take_label(&mut tokens)?;
    keywords::mark_keywords(&mut tokens)?;

    highlight(&tokens, trivia);
    check_nesting(&tokens)?;

    let (Some(&(start, _, _)), Some(&(_, _, end))) = (tokens.first(), tokens.last()) else {
        return Err(Diagnostic::internal("a statement has no tokens"));
    };
    let span = Span::new(start, end);
    let applied_names = applied_names(&tokens);

    match LineParser::new().parse(tokens) {
        Ok(kind) => Ok(Line { label, kind, span, applied_names }),
        Err(error) => Err(syntax_error::explain(source, span, error)),
    }
}

/// Removes and gives the label that a statement starts with. A number that stands alone is none.
fn take_label(tokens: &mut Vec<Spanned>) -> Result<Option<Label>, Diagnostic> {
    let [(start, Token::Integer(digits), end), _, ..] = tokens.as_slice() else {
        return Ok(None);
    };

    let label = label(digits, Span::new(*start, *end))?;
    tokens.remove(0);
    Ok(Some(label))
}

/// Notes the tokens that a listing highlights.
fn highlight(tokens: &[Spanned], trivia: &mut Trivia) {
    for (start, token, end) in tokens {
        let class = match token {
            Token::Sign(LIST_DIRECTED) => continue,
            Token::Sign(word) if word.starts_with(char::is_alphabetic) => TokenClass::Keyword,
            Token::Integer(_) | Token::Real(_) => TokenClass::Number,
            Token::Text(_) => TokenClass::Text,
            Token::Sign(_) | Token::Name(_) | Token::Relation(_) => continue,
        };
        trivia.tokens.push((Span::new(*start, *end), class));
    }
}

/// Limits the depth of parentheses. Expressions limit their own height, but implied DOs do not.
fn check_nesting(tokens: &[Spanned]) -> Result<(), Diagnostic> {
    let mut depth = 0_u32;
    for (start, token, end) in tokens {
        match token {
            Token::Sign("(") => depth += 1,
            Token::Sign(")") => depth = depth.saturating_sub(1),
            _ => {}
        }

        if depth > MAX_NESTING {
            return Err(Diagnostic::error(format!("this is nested more than {MAX_NESTING} deep"))
                .at(Span::new(*start, *end))
                .hint("split it up"));
        }
    }
    Ok(())
}

/// The names, in lower case, that are followed by parentheses.
fn applied_names(tokens: &[Spanned]) -> Vec<String> {
    let mut names = Vec::new();
    for pair in tokens.windows(2) {
        if let [(_, Token::Name(name), _), (_, Token::Sign("("), _)] = pair {
            names.push(name.to_lowercase());
        }
    }
    names
}

/// The label that `digits` spell, if that number can be one.
pub fn label(digits: &str, span: Span) -> Result<Label, Diagnostic> {
    match digits.parse() {
        Ok(number) if LABEL_NUMBERS.contains(&number) => Ok(Label { number, span }),
        _ => Err(Diagnostic::error("this cannot be a label")
            .at(span)
            .hint("use a number from 1 to 99999")),
    }
}

/// Checks the size in a type such as `REAL*4`.
pub fn check_type_size(digits: &str, span: Span) -> Result<(), Diagnostic> {
    if digits == "4" {
        return Ok(());
    }
    Err(Diagnostic::error("each type has just one size here, 4 bytes")
        .at(span)
        .hint("leave this out"))
}
