//! One Fortran statement to tokens. Every word comes out as a name, since none is reserved;
//! `keywords.rs` then finds the keywords among them.

use logos::{Lexer, Logos};

use super::cards::{QuoteTracker, SourceChar};
use crate::ir::Relation;
use crate::source::{Diagnostic, Span, rest_of_name};

/// A token between its start and its end in the source, as the parser takes it.
pub type Spanned = (u32, Token, u32);

/// Logos would take a lifetime that is written within [`Token`] for that of the text.
type Spelling = &'static str;

#[derive(Logos, Clone, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\f]+")]
pub enum Token {
    /// Any word; or `.TRUE.` or `.FALSE.`, in upper case.
    #[regex(r"[A-Za-z]|[^\x00-\x7f]", |lexer| rest_of_name(lexer).map(str::to_owned), priority = 1)]
    #[regex(r"(?i)\.(true|false)\.", |lexer| lexer.slice().to_uppercase())]
    Name(String),
    /// A number may end in its kind, as `1_8` does.
    #[regex("[0-9]+(_[A-Za-z0-9_]+)?", as_written)]
    Integer(String),
    #[regex(
        r"(([0-9]+\.[0-9]*|\.[0-9]+)([eEdD][+-]?[0-9]+)?|[0-9]+[eEdD][+-]?[0-9]+)(_[A-Za-z0-9_]+)?",
        as_written
    )]
    Real(String),
    /// A string, without its quotes.
    #[regex(r#"'([^']|'')*'|"([^"]|"")*""#, |lexer| unquote(lexer.slice()))]
    Text(String),
    #[regex(r"(?i)\.eq\.|==", |_| Relation::Equal)]
    #[regex(r"(?i)\.ne\.|/=", |_| Relation::NotEqual)]
    #[regex(r"(?i)\.lt\.|<", |_| Relation::Less)]
    #[regex(r"(?i)\.le\.|<=", |_| Relation::LessOrEqual)]
    #[regex(r"(?i)\.gt\.|>", |_| Relation::Greater)]
    #[regex(r"(?i)\.ge\.|>=", |_| Relation::GreaterOrEqual)]
    Relation(Relation),
    /// Punctuation, any other operator or a keyword, by its spelling in lower case.
    #[regex(r"(?i)[-+*/=,:()\[\]%]|\*\*|//|::|\.(and|or|not|eqv|neqv)\.", |lexer| sign(lexer.slice()))]
    Sign(Spelling),
}

const SIGNS: &[&str] = &[
    "-", "+", "*", "/", "=", ",", ":", "(", ")", "%", "**", "//", "::", ".and.", ".or.", ".not.",
    ".eqv.", ".neqv.",
];

fn as_written(lexer: &Lexer<'_, Token>) -> String {
    lexer.slice().to_owned()
}

/// The spelling that the grammar has for a sign. Square brackets count as parentheses.
fn sign(text: &str) -> Option<Spelling> {
    let text = text.to_lowercase().replace('[', "(").replace(']', ")");
    SIGNS.iter().copied().find(|sign| *sign == text)
}

/// The characters that a string literal stands for. Within it, its own quote is written twice.
fn unquote(literal: &str) -> String {
    let quote = &literal[..1];
    let contents = &literal[1..literal.len() - 1];
    contents.replace(&quote.repeat(2), quote)
}

/// The tokens of one statement.
pub fn tokens(card: &[SourceChar]) -> Result<Vec<Spanned>, Diagnostic> {
    let statement = StatementText::new(card);

    let mut tokens = Vec::new();
    for (token, range) in Token::lexer(&statement.text).spanned() {
        let last_byte = range.end.max(range.start + 1) - 1;
        let span = statement.spans[range.start].to(statement.spans[last_byte]);

        match token {
            Ok(token) => tokens.push((span.start, token, span.end)),
            Err(()) => return Err(invalid_token(statement.text.as_bytes()[range.start], span)),
        }
    }
    Ok(tokens)
}

/// The error for text that starts with `first_byte`, and is no token.
fn invalid_token(first_byte: u8, span: Span) -> Diagnostic {
    if matches!(first_byte, b'\'' | b'"') {
        let error = Diagnostic::error("this string is never closed");
        return error.at(span).hint("close it on its line");
    }

    let hint =
        "compare with .EQ., .LT. and the like; a comment starts with ! or with C in column 1";
    Diagnostic::error("Fortran has no use for this here").at(span).hint(hint)
}

/// A statement as one string, which is what Logos reads.
#[derive(Default)]
struct StatementText {
    text: String,
    /// For each byte of the text, where its character lies in the source.
    spans: Vec<Span>,
}

impl StatementText {
    fn new(card: &[SourceChar]) -> Self {
        let mut statement = Self::default();
        let mut quotes = QuoteTracker::default();

        for (index, &SourceChar { offset, ch }) in card.iter().enumerate() {
            // The first point in `1.EQ.N` is the operator's. A blank keeps the number from taking
            // it.
            let follows_digit = statement.text.ends_with(|last: char| last.is_ascii_digit());
            if follows_digit && starts_with_operator(&card[index..]) && !quotes.is_in_string() {
                statement.push(' ', Span::new(offset, offset));
            }

            statement.push(ch, Span::new(offset, offset + ch.len_utf8() as u32));
            quotes.advance(ch);
        }
        statement
    }

    fn push(&mut self, ch: char, span: Span) {
        self.text.push(ch);
        self.spans.resize(self.text.len(), span);
    }
}

/// Whether `rest` starts with a point and two letters. One letter is an exponent, as in `1.E5`.
fn starts_with_operator(rest: &[SourceChar]) -> bool {
    let [point, first, second, ..] = rest else { return false };
    point.ch == '.' && first.ch.is_ascii_alphabetic() && second.ch.is_ascii_alphabetic()
}
