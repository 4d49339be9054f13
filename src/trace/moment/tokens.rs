//! The lexer for moments, and a parser's place in its tokens.

use logos::Logos;

use crate::source::{Diagnostic, OrInternal, rest_of_name};

/// Longer than any moment that a person writes, and short enough for a parser that recurses.
const MAX_TOKENS: usize = 1_000;

/// The kinds of token in a moment. No word is reserved, since a routine may have any name.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
pub enum TokenKind {
    #[regex(r"[A-Za-z_]|[^\x00-\x7f]", |lexer| rest_of_name(lexer).is_some(), priority = 1)]
    Word,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r"'([^']|'')*'")]
    Quoted,
    #[regex(r"<=|>=|<>|!=|==|[-+*/=<>(),.\[\]#@?…]")]
    Punctuation,
}

/// One token of a moment.
#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub kind: TokenKind,
    pub text: &'t str,
    /// The byte of the moment's text at which it starts.
    start: usize,
}

/// The tokens of a moment, and how far a parser has come in them.
pub struct TokenStream<'t> {
    text: &'t str,
    tokens: Vec<Token<'t>>,
    /// The index of the first token that has not been taken.
    next: usize,
}

impl<'t> TokenStream<'t> {
    /// Splits `text` into tokens.
    pub fn new(text: &'t str) -> Result<Self, Diagnostic> {
        let mut stream = Self { text, tokens: Vec::new(), next: 0 };

        let mut lexer = TokenKind::lexer(text);
        while let Some(lexed) = lexer.next() {
            let start = lexer.span().start;
            let Ok(kind) = lexed else {
                let rest = text.get(start..).or_internal("a token starts within a character")?;
                return Err(stream.error(&format!("`{rest}` has no meaning here")));
            };
            stream.tokens.push(Token { kind, text: lexer.slice(), start });
        }

        if stream.tokens.len() > MAX_TOKENS {
            let error = Diagnostic::usage("the moment is too long");
            return Err(error.hint("`every` picks many at once"));
        }
        Ok(stream)
    }

    /// The next token.
    pub fn peek(&self) -> Option<Token<'t>> {
        self.tokens.get(self.next).copied()
    }

    /// The token after the next.
    pub fn peek_second(&self) -> Option<Token<'t>> {
        self.tokens.get(self.next + 1).copied()
    }

    /// Whether the next token is `text`, in any letter case.
    pub fn next_is(&self, text: &str) -> bool {
        self.peek().is_some_and(|token| token.text.eq_ignore_ascii_case(text))
    }

    /// Whether the next token is of this kind.
    pub fn next_has_kind(&self, kind: TokenKind) -> bool {
        self.peek().is_some_and(|token| token.kind == kind)
    }

    /// Takes the next token, whatever it is.
    pub fn advance(&mut self) -> Option<&'t str> {
        let token = self.peek()?;
        self.next += 1;
        Some(token.text)
    }

    /// Takes the next token if it is `text`, in any letter case, and says whether it did.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.next_is(text);
        if is_next {
            self.next += 1;
        }
        is_next
    }

    /// Takes the next token if it is of this kind.
    pub fn eat_kind(&mut self, kind: TokenKind) -> Option<&'t str> {
        if self.next_has_kind(kind) { self.advance() } else { None }
    }

    /// Takes the next token, which must be `text`.
    pub fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes the next token, which must be a word. `wanted` says what the word is for.
    pub fn expect_word(&mut self, wanted: &str) -> Result<&'t str, Diagnostic> {
        self.eat_kind(TokenKind::Word).ok_or_else(|| self.expected(wanted))
    }

    /// Where the next token starts, or the end of the text if there is none.
    pub fn offset(&self) -> usize {
        match self.peek() {
            Some(token) => token.start,
            None => self.text.len(),
        }
    }

    /// The text of the tokens that have been taken since the stream was at `offset`.
    pub fn text_since(&self, offset: usize) -> &'t str {
        self.text[offset..self.offset()].trim()
    }

    /// The error for a next token that is not what is `wanted`.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let cause = match self.peek() {
            Some(found) => format!("expected {wanted}, found `{}`", found.text),
            None => format!("expected {wanted} at its end"),
        };
        self.error(&cause)
    }

    /// The error for a moment that cannot be read, with examples of some that can.
    pub fn error(&self, cause: &str) -> Diagnostic {
        Diagnostic::usage(format!("cannot read the moment `{}`: {cause}", self.text)).hint(
            "moments look like 'enter fib(1) #2', 'line 12 when n = 0', @here, 'main > q > p', \
             deepest or 'every leave'; quote them for the shell",
        )
    }
}
