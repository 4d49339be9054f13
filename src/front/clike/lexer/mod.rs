//! C-like text to tokens. Start at [`tokens`].
//!
//! Pseudo-code has no fixed grammar, so what only its place can tell is settled here, in passes:
//!
//! 1. [`scan`] splits the text into tokens, and sets comments aside.
//! 2. `keywords.rs` decides which words are keywords and types. `unsupported.rs` refuses by name
//!    what the language lacks.
//! 3. `structure.rs` decides what each brace opens, and where a `;` goes without saying.

mod keywords;
mod read_only;
mod structure;
mod unsupported;

use logos::Logos;

use super::LanguageOptions;
use super::token::Token::{self, Name, Symbol};
use crate::front::common::Trivia;
use crate::front::common::parsing::{Spanned, TokenList, span_of_match};
use crate::source::{Diagnostic, Source, Span};
use crate::trace::TokenClass;

pub type SpannedToken<'s> = Spanned<Token<'s>>;

/// The tokens of `source`, for the parser. Comments and highlighting go to `trivia`, and what the
/// text shows of its language goes to `options`.
pub fn tokens<'s>(
    source: &'s Source,
    trivia: &mut Trivia,
    options: &mut LanguageOptions,
) -> Result<Vec<SpannedToken<'s>>, Diagnostic> {
    let written = scan(source, trivia)?;
    let tokens = keywords::mark(&written)?;

    trivia.read_only_names = read_only::find(&written);
    options.is_script = looks_like_script(&tokens);
    highlight(&tokens, trivia);

    Ok(structure::make_explicit(source, &tokens, *options))
}

/// The tokens as they are written, with comments set aside. Every word is still a name.
fn scan<'s>(source: &'s Source, trivia: &mut Trivia) -> Result<Vec<SpannedToken<'s>>, Diagnostic> {
    let mut tokens = Vec::new();

    for (token, bytes) in Token::lexer(source.text()).spanned() {
        let span = span_of_match(source, bytes);
        match token {
            Ok(Token::Comment(body)) => trivia.comment(body, span, tokens.trailed_by(span, source)),
            Ok(Token::Omitted) => trivia.tokens.push((span, TokenClass::Comment)),
            Ok(token) => tokens.push(Spanned { token, span }),
            Err(()) => match lexical_error(source, span) {
                Some(error) => return Err(error),
                None => tokens.push(Spanned { token: Token::Stray, span }),
            },
        }
    }
    Ok(tokens)
}

/// The error for the text at `span`, which is no token. A stray character is left to the parser.
fn lexical_error(source: &Source, span: Span) -> Option<Diagnostic> {
    let error = |message: &str, hint: &str| Some(Diagnostic::error(message).at(span).hint(hint));

    match source.slice(span).chars().next()? {
        '/' => error("this comment is never closed", "close it with */"),
        '"' | '\'' => error("this string is never closed", "close it on the same line"),
        '`' => error("template strings are not supported", "join the parts with +"),
        _ => None,
    }
}

/// Whether the text is like JavaScript: it has some of that language's words, and names no type.
fn looks_like_script(tokens: &[SpannedToken<'_>]) -> bool {
    let has_script_word = tokens.iter().any(|spanned| {
        matches!(
            spanned.token,
            Symbol("function" | "var" | "let" | "const" | "=>") | Name("console")
        )
    });
    let has_type = tokens.iter().any(|spanned| matches!(spanned.token, Token::Type(_)));

    has_script_word && !has_type
}

/// Adds the keywords and literals to the comments that `trivia` has, in the order of the text.
fn highlight(tokens: &[SpannedToken<'_>], trivia: &mut Trivia) {
    for &Spanned { token, span } in tokens {
        let class = match token {
            Symbol(word) if word.starts_with(char::is_alphabetic) => TokenClass::Keyword,
            Token::Type(_) | Token::Define => TokenClass::Keyword,
            Token::Integer(_) | Token::Real(_) => TokenClass::Number,
            Token::Text(_) | Token::Character(_) => TokenClass::Text,
            _ => continue,
        };
        trivia.tokens.push((span, class));
    }

    trivia.tokens.sort_by_key(|(span, _)| span.start);
}
