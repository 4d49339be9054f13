//! The front end for Fortran 77: `cards.rs` finds the statements, the grammar reads each, and
//! `blocks.rs` makes units of them.

mod blocks;
mod cards;
mod check;
mod lexer;
mod tree;

use lalrpop_util::{ParseError, lalrpop_mod};

use super::common::repair::{Repairer, Typography};
use super::common::{Request, Translation, Trivia};
use crate::ir::MAX_NESTING;
use crate::source::{Diagnostic, Source, Span, list};
use crate::trace::TokenClass;
use crate::trace::{Notation, Structure, Subscripts};
use blocks::Written;
use lexer::Token;
use tree::{Label, Line, StatementKind};

lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/front/fortran/grammar.rs"
);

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

/// A number at the start of a line is a label here, so none is dropped.
pub fn repair(text: &mut Repairer<'_>) {
    text.straighten(&TYPOGRAPHY);
    text.refuse_entry("fortran");
}

pub fn translate(request: Request<'_>) -> Translation {
    let source = request.source;
    let mut trivia = Trivia::default();
    let (mut lines, mut diagnostics) = (Vec::new(), Vec::new());
    for card in cards::cards(source, &mut trivia) {
        match statement(source, &card, &mut trivia) {
            Ok(line) => lines.push(line),
            Err(error) => diagnostics.push(error),
        }
    }
    lines.extend(trivia.markers.iter().map(|marker| {
        let line = Line::Action(StatementKind::Marker(marker.name.clone()));
        Written { label: None, line, span: marker.span, applied: Vec::new() }
    }));
    lines.sort_by_key(|line| line.span.start);
    trivia.tokens.sort_by_key(|(span, _)| span.start);
    diagnostics.truncate(MAX_ERRORS);
    let units = diagnostics
        .is_empty()
        .then(|| blocks::units(lines).map_err(|error| diagnostics.push(error)).ok());
    let program = units
        .flatten()
        .and_then(|units| check::check(&units, source, request.settings, &mut diagnostics));
    Translation::checked(program, trivia, diagnostics)
}

fn statement(
    source: &Source,
    card: &cards::Card,
    trivia: &mut Trivia,
) -> Result<Written, Diagnostic> {
    let mut tokens = lexer::tokens(card)?;
    let own = match &tokens[..] {
        [(start, Token::Integer(digits), end), _, ..] => {
            Some(label(digits, Span::new(*start, *end))?)
        }
        _ => None,
    };
    tokens.drain(..usize::from(own.is_some()));
    lexer::find_keywords(&mut tokens, 0)?;
    let (mut open, mut applied) = (0_u32, Vec::new());
    for (at, (start, token, end)) in tokens.iter().enumerate() {
        let span = Span::new(*start, *end);
        match token {
            Token::Sign("(") => open += 1,
            Token::Sign(")") => open = open.saturating_sub(1),
            Token::Sign(word) if word.starts_with(char::is_alphabetic) && *word != "list" => {
                trivia.tokens.push((span, TokenClass::Keyword))
            }
            Token::Integer(_) | Token::Real(_) => trivia.tokens.push((span, TokenClass::Number)),
            Token::Text(_) => trivia.tokens.push((span, TokenClass::Text)),
            Token::Name(name)
                if tokens.get(at + 1).is_some_and(|next| next.1 == Token::Sign("(")) =>
            {
                applied.push(name.to_lowercase())
            }
            _ => {}
        }
        if open > MAX_NESTING {
            return Err(Diagnostic::error(format!("this is nested more than {MAX_NESTING} deep"))
                .at(span)
                .hint("split it up"));
        }
    }
    let span = tokens
        .iter()
        .map(|(start, _, end)| Span::new(*start, *end))
        .reduce(Span::to)
        .unwrap_or_default();
    let line =
        grammar::LineParser::new().parse(tokens).map_err(|error| explain(source, span, error))?;
    Ok(Written { label: own, line, span, applied })
}

fn label(digits: &str, span: Span) -> Result<Label, Diagnostic> {
    let number = digits.parse().ok().filter(|number| (1..100_000).contains(number));
    let error = || {
        Diagnostic::error("this cannot be a label").at(span).hint("use a number from 1 to 99999")
    };
    number.map(|number| Label { number, span }).ok_or_else(error)
}

fn four_bytes(size: &str, span: Span) -> Result<(), Diagnostic> {
    let error = || {
        Diagnostic::error("each type has just one size here, 4 bytes")
            .at(span)
            .hint("leave this out")
    };
    (size == "4").then_some(()).ok_or_else(error)
}

fn explain(
    source: &Source,
    statement: Span,
    error: ParseError<u32, Token, Diagnostic>,
) -> Diagnostic {
    let (span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (Span::new(start, end), expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => (Span::new(start, end), Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => {
            (Span::new(statement.end, statement.end), expected)
        }
        ParseError::InvalidToken { location } => (Span::new(location, location), Vec::new()),
    };
    let offers = |terminal: &str| expected.iter().any(|one| one.trim_matches('"') == terminal);
    let is_second = source
        .slice(Span::new(statement.start, span.start))
        .trim()
        .chars()
        .all(char::is_alphanumeric);
    if offers("program") || offers("=") && is_second {
        return Diagnostic::error("this is no statement of Fortran 77")
            .at(statement)
            .hint("check its first word; a subroutine is called with CALL");
    }
    let is_closing = |one: &&String| {
        !matches!(one.trim_matches('"'), "+" | "-" | "*" | "/" | "**" | "relation")
            && !one.starts_with("\".")
    };
    let spell = |one: &String| match one.as_str() {
        "\"list\"" => "`*`".to_owned(),
        quoted if quoted.starts_with('"') => quoted.replace('"', "`").to_uppercase(),
        other => format!("a {other}"),
    };
    let closings = list(expected.iter().filter(is_closing).map(spell), "or");
    let wanted = match () {
        () if offers("string") => "an expression",
        () if offers("call") => "THEN or a statement",
        () if closings.is_empty() => "the end of the statement",
        () => &closings,
    };
    let (found, hint) = match source.slice(span) {
        "" if offers(",")
            && source.slice(statement).to_lowercase().trim_start().starts_with("do") =>
        {
            (
                "the end of the statement".to_owned(),
                "write DO 10 I = 1, 5; blanks count here, so this is no assignment to DO10I",
            )
        }
        "" => (
            "the end of the statement".to_owned(),
            "to go on, put a mark in column 6 of the next line, or in free form end this one with &",
        ),
        "=" => {
            ("`=`".to_owned(), "compare with .EQ., and give a variable its first value with DATA")
        }
        "," if offers("::") => (
            "`,`".to_owned(),
            "attributes are Fortran 90; use DIMENSION, PARAMETER and SAVE statements",
        ),
        word => (format!("`{word:.40}`"), "something may be missing just before this"),
    };
    Diagnostic::error(format!("expected {wanted}, found {found}")).at(span).hint(hint)
}
