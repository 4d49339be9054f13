//! Text to the tokens that the preprocessor works on. Start at [`scan`].
//!
//! These tokens are little more than their spellings. Keywords and the values of literals are found
//! only after preprocessing, in `syntax/`.

use std::ops::Range;
use std::rc::Rc;

use logos::{Lexer, Logos};

use super::Standard;
use super::syntax::is_keyword;
use crate::front::common::Trivia;
use crate::front::common::comment::{rest_of_line, up_to};
use crate::source::{Diagnostic, Source, Span, rest_of_name_with};
use crate::trace::TokenClass;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\f\v]+")]
#[logos(extras = Standard)]
pub enum Kind {
    #[regex(r"[A-Za-z_$]|[^\x00-\x7f]", |lexer| rest_of_name_with(lexer, &['$']).is_some(), priority = 1)]
    Name,
    /// Anything that starts like a number, even `1.2.3x`.
    #[regex(r"\.?[0-9]", rest_of_number)]
    Number,
    #[regex(r"(L|u|U|u8)?'", |lexer| rest_of_literal(lexer, '\''))]
    Character,
    #[regex(r#"(L|u|U|u8)?""#, |lexer| rest_of_literal(lexer, '"'))]
    String,
    #[regex(r"[-+*/%&|^<>=!]=?|<<=?|>>=?|&&|\|\||\+\+|--|->|::?|##?|\.\.\.|[~?;,.(){}\[\]]")]
    #[regex(r"<:|:>|<%|%>")]
    Symbol,
    /// A character that C has no use for, or a quote that is not closed. It is an error only if it
    /// reaches the parser.
    Stray,

    #[token("/*", |lexer| up_to(lexer, "*/").is_some())]
    #[token("//", |lexer| { rest_of_line(lexer); })]
    Comment,
    #[token("\n")]
    LineEnd,
}

/// A preprocessing token.
#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    pub text: Rc<str>,
    /// Where it is written; or, if it is from the body of a macro, where that macro is used.
    pub span: Span,
    /// The whole of the outermost use of a macro that it has come through, or else its `span`.
    pub outer_span: Span,
    pub starts_line: bool,
    pub follows_space: bool,
    /// Whether it names a macro, but was met within that macro and so is never to be expanded.
    pub is_painted: bool,
}

impl Lexeme {
    pub fn new(kind: Kind, text: &str, span: Span) -> Self {
        Self {
            kind,
            text: text.into(),
            span,
            outer_span: span,
            starts_line: false,
            follows_space: false,
            is_painted: false,
        }
    }

    pub fn is(&self, spelling: &str) -> bool {
        *self.text == *spelling
    }

    /// Another token in the place of this one.
    pub fn replaced_by(&self, kind: Kind, text: &str) -> Self {
        Self { kind, text: text.into(), is_painted: false, ..self.clone() }
    }
}

/// The tokens of `source`. Comments and highlighting go to `trivia`.
pub fn scan(
    source: &Source,
    standard: Standard,
    trivia: &mut Trivia,
) -> Result<Vec<Lexeme>, Diagnostic> {
    let spliced = Spliced::new(source.text());
    let mut lexer = Kind::lexer_with_extras(&spliced.text, standard);
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let mut starts_line = true;
    let mut previous_end = 0;

    while let Some(kind) = lexer.next() {
        let bytes = lexer.span().start..spliced.text.ceil_char_boundary(lexer.span().end);
        let text = &spliced.text[bytes.clone()];
        let span = spliced.span_in_source(&bytes);

        match kind.unwrap_or(Kind::Stray) {
            Kind::LineEnd => starts_line = true,
            Kind::Comment => {
                let body = text.strip_prefix("//").unwrap_or_else(|| &text[2..text.len() - 2]);
                let last_end = lexemes.last().map(|last| last.span.end);
                let trails =
                    last_end.filter(|&end| source.line_of(end) == source.line_of(span.start));
                trivia.comment(body, span, trails);
            }
            Kind::Stray if text.starts_with("/*") => {
                let error = Diagnostic::error("this comment is never closed");
                return Err(error.at(span).hint("close it with */"));
            }
            kind => {
                let follows_space = bytes.start > previous_end;
                let lexeme = Lexeme { starts_line, follows_space, ..Lexeme::new(kind, text, span) };
                highlight(&lexeme, lexemes.last(), standard, trivia);

                lexemes.push(lexeme);
                starts_line = false;
                previous_end = bytes.end;
            }
        }
    }
    Ok(lexemes)
}

/// The tokens of a text that the user cannot see, such as a header. Each is placed at `span`.
pub fn scan_built_in(text: &str, span: Span) -> Result<Vec<Lexeme>, Diagnostic> {
    let source = Source::from(text.to_owned());
    let lexemes = scan(&source, Standard::C, &mut Trivia::default())?;
    Ok(lexemes.into_iter().map(|lexeme| Lexeme { span, outer_span: span, ..lexeme }).collect())
}

/// The kind of token that `text` is, if it is exactly one.
pub fn kind_of(text: &str, standard: Standard) -> Option<Kind> {
    let mut lexer = Kind::lexer_with_extras(text, standard);
    let kind = lexer.next()?.ok()?;
    (lexer.span().len() == text.len() && kind != Kind::Comment).then_some(kind)
}

fn highlight(lexeme: &Lexeme, previous: Option<&Lexeme>, standard: Standard, trivia: &mut Trivia) {
    // The name of a directive is one word with its `#`.
    if let Some(hash) = previous.filter(|it| it.starts_line && it.is("#"))
        && !lexeme.starts_line
    {
        let is_joined = hash.span.end == lexeme.span.start;
        let span = if is_joined { hash.span.to(lexeme.span) } else { lexeme.span };
        trivia.tokens.push((span, TokenClass::Keyword));
        return;
    }

    let class = match lexeme.kind {
        Kind::Name if is_keyword(&lexeme.text, standard) => TokenClass::Keyword,
        Kind::Number => TokenClass::Number,
        Kind::Character | Kind::String => TokenClass::Text,
        _ => return,
    };
    trivia.tokens.push((lexeme.span, class));
}

/// Takes the rest of a number: digits, letters, points, and the sign of an exponent.
fn rest_of_number(lexer: &mut Lexer<'_, Kind>) {
    let allows_separators = lexer.extras == Standard::Cpp;
    let mut length = 0;

    loop {
        length += match lexer.remainder().as_bytes()[length..] {
            [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
            [b'\'', next, ..] if allows_separators && next.is_ascii_alphanumeric() => 2,
            [next, ..] if next.is_ascii_alphanumeric() || matches!(next, b'.' | b'_') => 1,
            _ => break,
        };
    }
    lexer.bump(length);
}

/// Takes a literal up to its closing `quote`, and says whether that is on its line. If it is not,
/// the rest of the line is taken.
fn rest_of_literal(lexer: &mut Lexer<'_, Kind>, quote: char) -> bool {
    let mut is_escaped = false;

    for (offset, ch) in lexer.remainder().char_indices() {
        if ch == '\n' {
            break;
        }
        if ch == quote && !is_escaped {
            lexer.bump(offset + 1);
            return true;
        }

        // A backslash that is itself escaped does not escape what follows.
        is_escaped = ch == '\\' && !is_escaped;
    }

    rest_of_line(lexer);
    false
}

/// A text in which each line that ends with a backslash is joined to the next.
struct Spliced {
    text: String,
    /// The offset of each joint in `text`, and how many bytes have been removed up to there.
    joints: Vec<(usize, usize)>,
}

impl Spliced {
    fn new(written: &str) -> Self {
        let mut text = String::with_capacity(written.len());
        let mut joints = Vec::new();
        let mut removed = 0;

        for line in written.split_inclusive('\n') {
            // As in gcc, spaces may follow the backslash.
            let kept = line.trim_ascii_end().strip_suffix('\\').unwrap_or(line);
            text.push_str(kept);

            if kept.len() < line.len() {
                removed += line.len() - kept.len();
                joints.push((text.len(), removed));
            }
        }
        Self { text, joints }
    }

    /// Where some `bytes` of the joined text were written. There is at least one.
    fn span_in_source(&self, bytes: &Range<usize>) -> Span {
        let written_at = |offset: usize| {
            let passed = self.joints.partition_point(|&(joint, _)| joint <= offset);
            let removed = self.joints[..passed].last().map_or(0, |&(_, removed)| removed);
            (offset + removed) as u32
        };
        Span::new(written_at(bytes.start), written_at(bytes.end - 1) + 1)
    }
}
