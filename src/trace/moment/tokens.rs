//! The words and signs of a moment.

use logos::Logos;

use crate::source::Diagnostic;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
pub enum Kind {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Word,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r"'([^']|'')*'")]
    Quoted,
    #[regex(r"<=|>=|<>|!=|==|[-+*/=<>(),.\[\]#@?…]")]
    Sign,
}

/// Longer than any moment that a person writes, and short enough for a parser that recurses.
const MAX_TOKENS: usize = 1_000;

/// The tokens of a moment, and how far a parser has come in them.
pub struct Tokens<'t> {
    text: &'t str,
    tokens: Vec<(Kind, std::ops::Range<usize>)>,
    next: usize,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Result<Self, Diagnostic> {
        let mut this = Self { text, tokens: Vec::new(), next: 0 };
        for (kind, span) in Kind::lexer(text).spanned() {
            let Ok(kind) = kind else {
                let rest = text.get(span.start..).unwrap_or_default();
                return Err(this.error(&format!("`{rest}` has no meaning here")));
            };
            this.tokens.push((kind, span));
        }
        if this.tokens.len() > MAX_TOKENS {
            return Err(
                Diagnostic::usage("the moment is too long").hint("`every` picks many at once")
            );
        }
        Ok(this)
    }

    /// The token `ahead` places on.
    pub fn peek(&self, ahead: usize) -> Option<(Kind, &'t str)> {
        self.tokens.get(self.next + ahead).map(|(kind, span)| (*kind, &self.text[span.clone()]))
    }

    pub fn sees(&self, word: &str) -> bool {
        self.peek(0).is_some_and(|(_, text)| text.eq_ignore_ascii_case(word))
    }

    /// Takes the next token if it is `word`, in any letter case.
    pub fn eat(&mut self, word: &str) -> bool {
        let seen = self.sees(word);
        self.next += usize::from(seen);
        seen
    }

    pub fn expect(&mut self, word: &str) -> Result<(), Diagnostic> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// Takes the next token if it is of this kind.
    pub fn take(&mut self, kind: Kind) -> Option<&'t str> {
        let (_, text) = self.peek(0).filter(|(found, _)| *found == kind)?;
        self.next += 1;
        Some(text)
    }

    pub fn take_any(&mut self) -> Option<&'t str> {
        self.take(self.peek(0)?.0)
    }

    /// Where the next token starts.
    pub fn offset(&self) -> usize {
        self.tokens.get(self.next).map_or(self.text.len(), |(_, span)| span.start)
    }

    pub fn text_since(&self, offset: usize) -> &'t str {
        self.text[offset..self.offset()].trim()
    }

    pub fn expected(&self, wanted: &str) -> Diagnostic {
        self.error(&match self.peek(0) {
            Some((_, found)) => format!("expected {wanted}, found `{found}`"),
            None => format!("expected {wanted} at its end"),
        })
    }

    pub fn error(&self, cause: &str) -> Diagnostic {
        Diagnostic::usage(format!("cannot read the moment `{}`: {cause}", self.text)).hint(
            "moments look like 'enter fib(1) #2', 'line 12 when n = 0', @here, 'main > q > p', \
             deepest or 'every leave'; quote them for the shell",
        )
    }
}
