//! Finds where C++ constructs a value, which its grammar cannot tell by one token.
//!
//! `int(x)` converts, but `int (*f)(int)` declares; `int n(5);` has an initializer, but `int f(int);`
//! has parameters. The [`Stream`] asks here, and gives the parser a token of its own for each case.

use super::stream::Stream;
use super::token::Token;

impl<'t> Stream<'t> {
    /// The token at `index`, if it has a part in constructing a value.
    pub(super) fn classify_construction(&self, index: usize) -> Option<Token<'t>> {
        match self.tokens[index].token {
            Token::Basic(basic) if self.is_constructor(index) => {
                Some(Token::BasicConstructor(basic))
            }
            Token::Name(name) if self.is_constructor(index) => Some(Token::Constructor(name)),
            Token::Symbol("*") if self.follows_new(index) => Some(Token::Symbol("new *")),
            Token::Symbol("(") if self.opens_arguments(index) => Some(Token::Symbol("initial (")),
            Token::Symbol("{") if self.opens_values(index) => Some(Token::Symbol("initial {")),
            _ => None,
        }
    }

    /// Whether the token at `index` is a word of a type.
    fn names_type(&self, index: usize, now: usize) -> bool {
        match self.tokens.get(index).map(|placed| &placed.token) {
            Some(Token::Basic(_)) => true,
            Some(Token::Name(name)) => self.is_type(name, now),
            _ => false,
        }
    }

    /// Whether the token at `index` is a type that makes a value of the brackets after it.
    fn is_constructor(&self, index: usize) -> bool {
        let open = index + 1;
        if !matches!(self.symbol(open), "(" | "{")
            || !self.names_type(index, index.saturating_sub(1))
        {
            return false;
        }

        let after_close = self.symbol(self.closer(open) + 1);
        let has_declarator = self.symbol(open) == "("
            && matches!(self.symbol(open + 1), "*" | "&")
            && matches!(after_close, "(" | "[");
        match self.before(index, 1) {
            Some(Token::Symbol(";" | "{" | "}")) => {
                !has_declarator && !matches!(after_close, ";" | "=")
            }
            Some(Token::Symbol("new" | "struct" | "union" | "enum" | "." | "->")) => false,
            Some(Token::Symbol(_)) => !has_declarator,
            None
            | Some(
                Token::Name(_) | Token::Basic(_) | Token::Storage(_) | Token::Qualifier { .. },
            ) => false,
            Some(_) => true,
        }
    }

    /// Whether only the words and stars of a type stand between a `new` and the token at `index`.
    fn follows_new(&self, index: usize) -> bool {
        const MAX_WORDS: usize = 10;

        let mut earlier = self.tokens[..index].iter().rev().take(MAX_WORDS);
        let start = earlier.find(|placed| {
            !matches!(
                placed.token,
                Token::Name(_)
                    | Token::Basic(_)
                    | Token::Qualifier { .. }
                    | Token::Symbol("*" | "struct")
            )
        });
        start.is_some_and(|placed| placed.symbol() == "new") && self.symbol(index - 1) != "new"
    }

    /// Whether the `(` at `index` starts the arguments of a constructor.
    fn opens_arguments(&self, index: usize) -> bool {
        let Some(previous) = index.checked_sub(1) else { return false };
        if self.is_constructor(previous) || self.follows_new(index) {
            return true;
        }

        // `new int[5]()`.
        if self.symbol(previous) == "]" {
            return self.opener(previous).is_some_and(|bracket| self.follows_new(bracket));
        }

        let first = index + 1;
        let starts_parameters = match self.tokens.get(first).map(|placed| &placed.token) {
            Some(Token::Qualifier { .. } | Token::Storage(_)) => true,
            Some(Token::Symbol(")" | "..." | "struct" | "union" | "enum")) => true,
            // Two names are a parameter whose type is unknown.
            Some(Token::Name(_)) if matches!(self.before(first + 1, 0), Some(Token::Name(_))) => {
                true
            }
            _ => self.names_type(first, index) && !self.is_constructor(first),
        };
        let has_body = self.symbol(self.closer(index) + 1) == "{";
        !starts_parameters && !has_body && self.is_declared_name(previous)
    }

    /// Whether the `{` at `index` starts the values of an initializer that has no `=`.
    fn opens_values(&self, index: usize) -> bool {
        let Some(previous) = index.checked_sub(1) else { return false };
        self.symbol(previous) == "]"
            || self.is_constructor(previous)
            || self.follows_new(index)
            || self.is_declared_name(previous)
    }

    /// Whether the token at `index` is the name in a declarator.
    fn is_declared_name(&self, index: usize) -> bool {
        let is_derivation =
            |token: &Token<'_>| matches!(token, Token::Symbol("*" | "&") | Token::Qualifier { .. });
        let Some(start) =
            self.tokens[..index].iter().rposition(|placed| !is_derivation(&placed.token))
        else {
            return false;
        };

        matches!(self.tokens[index].token, Token::Name(_))
            && (self.names_type(start, index) || self.is_comma_between_declarators(start))
    }
}
