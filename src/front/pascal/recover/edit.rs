//! A small change to the tokens, and the message that proposes it as a fix.

use super::{describe_token, span_at};
use crate::front::common::parsing::{Spanned, TokenList};
use crate::front::pascal::lexer::SpannedToken;
use crate::front::pascal::token::{Keyword, Token};
use crate::source::{Diagnostic, Source, Span};

/// Removes some tokens, inserts one, or does both.
pub struct TokenEdit {
    /// The index of the first token that is removed, or of the token that the new one goes before.
    start: usize,
    /// How many tokens are removed.
    removed: usize,
    inserted: Option<NewToken>,
}

/// A token that an edit inserts.
#[derive(Clone, Copy)]
pub struct NewToken {
    token: Token<'static>,
    spelling: &'static str,
}

impl NewToken {
    pub const fn new(token: Token<'static>, spelling: &'static str) -> Self {
        Self { token, spelling }
    }

    pub const fn keyword(keyword: Keyword) -> Self {
        Self::new(Token::Keyword(keyword), keyword.spelling())
    }
}

impl TokenEdit {
    pub fn insert(index: usize, token: NewToken) -> Self {
        Self { start: index, removed: 0, inserted: Some(token) }
    }

    pub fn remove(start: usize, count: usize) -> Self {
        Self { start, removed: count, inserted: None }
    }

    pub fn replace(start: usize, count: usize, token: NewToken) -> Self {
        Self { start, removed: count, inserted: Some(token) }
    }

    /// The index of the first token that follows the edit.
    pub fn end(&self) -> usize {
        self.start + self.removed
    }

    /// The index that a token had before the edit, if it follows the edit and is now at `index`.
    pub fn index_before_edit(&self, index: usize) -> usize {
        let index = index + self.removed;
        if self.inserted.is_some() { index.saturating_sub(1) } else { index }
    }

    /// Whether it inserts `begin` or `end`. Those could often go in several places, so the program
    /// that results may not be the one that was meant.
    pub fn guesses_nesting(&self) -> bool {
        matches!(self.inserted_token(), Some(Token::Keyword(Keyword::Begin | Keyword::End)))
    }

    /// A copy of `tokens` with the edit made.
    pub fn apply<'s>(&self, tokens: &[SpannedToken<'s>]) -> Vec<SpannedToken<'s>> {
        let mut edited = Vec::with_capacity(tokens.len() + 1);

        edited.extend_from_slice(&tokens[..self.start]);
        if let Some(token) = self.inserted_token() {
            edited.push(Spanned { token, span: self.span(tokens) });
        }
        edited.extend_from_slice(&tokens[self.end()..]);
        edited
    }

    /// The error that this edit to `tokens` fixes.
    pub fn explain(&self, source: &Source, tokens: &[SpannedToken<'_>]) -> Diagnostic {
        let span = self.span(tokens);
        let old = source.one_line(span);

        let Some(NewToken { spelling: new, .. }) = self.inserted else {
            if tokens.token(self.end()) == Some(Token::Keyword(Keyword::Else)) {
                return Diagnostic::error("`;` cannot stand before `else`")
                    .at(span)
                    .hint("remove it: it would end the `if`");
            }
            return Diagnostic::error(format!("`{old}` cannot stand here"))
                .at(span)
                .hint("remove it");
        };

        if self.removed == 0 {
            let next = describe_token(source, tokens, self.start);
            return Diagnostic::error(format!("`{new}` is missing before {next}"))
                .at(span)
                .hint(format!("add `{new}` here"));
        }

        Diagnostic::error(format!("expected `{new}`, found `{old}`"))
            .at(span)
            .hint(format!("did you mean `{new}`?"))
    }

    fn inserted_token(&self) -> Option<Token<'static>> {
        self.inserted.map(|inserted| inserted.token)
    }

    /// The text that the edit replaces, which is empty if it only inserts.
    fn span(&self, tokens: &[SpannedToken<'_>]) -> Span {
        if self.removed > 0 {
            return span_at(tokens, self.start).to(span_at(tokens, self.end() - 1));
        }

        // What opens something belongs to the next token; what closes, to the one before.
        let offset = match self.inserted_token() {
            Some(Token::Keyword(Keyword::Begin | Keyword::Var)) => {
                span_at(tokens, self.start).start
            }
            _ => span_at(tokens, self.start.saturating_sub(1)).end,
        };
        Span::new(offset, offset)
    }
}
