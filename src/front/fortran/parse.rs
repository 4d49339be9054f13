//! Text to units. Each statement is parsed alone, so a syntax error in one hides none in the next.

use std::ops::RangeInclusive;

use super::cards::{self, Card, LongLines, SourceChar};
use super::grammar::LineParser;
use super::lexer::{self, Spanned, Token};
use super::tree::{Label, Line, LineKind, StatementKind, Unit};
use super::{MAX_ERRORS, blocks, format_statement, keywords, syntax_error};
use crate::front::common::{Marker, Trivia};
use crate::ir::MAX_NESTING;
use crate::source::{Diagnostic, Source, Span};
use crate::trace::TokenClass;

/// A label must fit in the first five columns of a card.
const LABEL_NUMBERS: RangeInclusive<u32> = 1..=99_999;

/// The units of `source`, or its syntax errors. Its comments and highlights go to `trivia`.
pub fn units(
    source: &Source,
    trivia: &mut Trivia,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Unit>, Vec<Diagnostic>> {
    let deck = cards::cards(source, LongLines::Cut, trivia);
    let units = units_of_cards(source, &deck.cards, trivia);
    if units.is_ok() || deck.ignored.is_empty() {
        warnings.extend(deck.ignored.into_iter().take(MAX_ERRORS).map(past_last_column));
        return units;
    }

    // No compiler would take the cut lines, so their author meant all of them to count.
    *trivia = Trivia::default();
    let deck = cards::cards(source, LongLines::Kept, trivia);
    units_of_cards(source, &deck.cards, trivia)
}

fn past_last_column(span: Span) -> Diagnostic {
    Diagnostic::warning("this lies past column 72, so it is ignored")
        .at(span)
        .hint("go on in the next line, with a mark in its column 6")
}

fn units_of_cards(
    source: &Source,
    cards: &[Card],
    trivia: &mut Trivia,
) -> Result<Vec<Unit>, Vec<Diagnostic>> {
    let mut lines = Vec::new();
    let mut errors = Vec::new();
    for card in cards {
        match statement(source, card, trivia) {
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
    if let Some(line) = format_statement::read(card, trivia) {
        return line;
    }

    let mut tokens = lexer::tokens(card)?;
    let label = take_label(&mut tokens)?;
    let says_recursive = tokens.iter().any(|(_, token, _)| {
        matches!(token, Token::Name(word) if word.eq_ignore_ascii_case("recursive"))
    });
    keywords::mark_keywords(&mut tokens)?;

    highlight(&tokens, trivia);
    check_nesting(&tokens)?;

    let (Some(&(start, _, _)), Some(&(_, _, end))) = (tokens.first(), tokens.last()) else {
        return Err(Diagnostic::internal("a statement has no tokens"));
    };
    let span = Span::new(start, end);
    let applied_names = applied_names(&tokens);

    let parsed = LineParser::new().parse(tokens);
    let mut kind = parsed.map_err(|error| syntax_error::explain(source, span, error))?;
    if let LineKind::Heading(heading) = &mut kind {
        heading.is_recursive = says_recursive;
    }
    Ok(Line { label, kind, span, applied_names })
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

/// The names, in lower case, that follow CALL, or that parentheses follow. The name of a substring
/// is not among them, and is known by the colon within its parentheses.
fn applied_names(tokens: &[Spanned]) -> Vec<String> {
    let mut names = Vec::new();
    // For each open parenthesis, the name before it.
    let mut open: Vec<Option<&String>> = Vec::new();

    for pair in tokens.windows(2) {
        match (&pair[0].1, &pair[1].1) {
            (Token::Sign("call"), Token::Name(name)) => names.push(name.to_lowercase()),
            (Token::Name(name), Token::Sign("(")) => open.push(Some(name)),
            (_, Token::Sign(sign)) if sign.starts_with('(') => open.push(None),
            (_, Token::Sign(":")) => {
                if let Some(name) = open.last_mut() {
                    *name = None;
                }
            }
            (_, Token::Sign(")")) => {
                names.extend(open.pop().flatten().map(|name| name.to_lowercase()))
            }
            _ => {}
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
