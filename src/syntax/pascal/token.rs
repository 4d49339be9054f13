//! The tokens of Pascal. Only the words of ISO 7185 are reserved.

use logos::{Lexer, Logos};

use crate::settings::Mode;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\v]+")]
pub enum Token<'s> {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Name(&'s str),
    #[regex(r"[0-9]+")]
    Integer(&'s str),
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
    Real(&'s str),
    /// With its quotes.
    #[token("'", text)]
    Text(&'s str),
    /// Without its delimiters.
    #[token("{", |lexer| comment(lexer, "}"))]
    #[token("(*", |lexer| comment(lexer, "*)"))]
    #[token("//", line_comment)]
    Comment(&'s str),

    #[token(":=")]
    Becomes,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    #[token("(.")]
    OpenBracket,
    #[token("]")]
    #[token(".)")]
    CloseBracket,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("=")]
    Equal,
    #[token("<>")]
    NotEqual,
    #[token("<")]
    Less,
    #[token("<=")]
    LessOrEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    GreaterOrEqual,
    #[token("^")]
    Caret,

    #[token("@")]
    At,

    Word(Word),
    Mode(Mode),
    /// A character that Pascal has no use for. The parser meets it like any other wrong token.
    Stray,
}

/// Declares the keywords with their spellings.
macro_rules! words {
    ($($word:ident = $spelling:literal),+ $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Word { $($word),+ }

        impl Word {
            pub const ALL: &[(Word, &str)] = &[$((Word::$word, $spelling)),+];
        }
    };
}

words! {
    And = "and", Array = "array", Begin = "begin", Case = "case", Const = "const", Div = "div",
    Do = "do", Downto = "downto", Else = "else", End = "end", File = "file", For = "for",
    Function = "function", Goto = "goto", If = "if", In = "in", Label = "label", Mod = "mod",
    Nil = "nil", Not = "not", Of = "of", Or = "or", Packed = "packed", Procedure = "procedure",
    Program = "program", Record = "record", Repeat = "repeat", Set = "set", Then = "then",
    To = "to", Type = "type", Until = "until", Var = "var", While = "while", With = "with",
    Otherwise = "otherwise", Try = "try", Except = "except", Finally = "finally", Raise = "raise",
    On = "on", Uses = "uses", Class = "class",
}

impl Word {
    pub fn of(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .find(|(_, spelling)| spelling.eq_ignore_ascii_case(name))
            .map(|(word, _)| *word)
    }

    pub fn spelling(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Whether it is a keyword everywhere. The others are names too, and their place decides.
    pub fn is_reserved(self) -> bool {
        (self as usize) < Self::Otherwise as usize
    }
}

fn comment<'s>(lexer: &mut Lexer<'s, Token<'s>>, close: &str) -> Option<&'s str> {
    let rest = lexer.remainder();
    let length = rest.find(close);
    lexer.bump(length.map_or(rest.len(), |length| length + close.len()));
    length.map(|length| &rest[..length])
}

fn line_comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> &'s str {
    let line = lexer.remainder().split('\n').next().unwrap_or_default();
    lexer.bump(line.len());
    line
}

/// A string runs to the first quote that is not doubled, and not past its line.
fn text<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> Option<&'s str> {
    loop {
        let rest = lexer.remainder();
        let stop = rest.find(['\'', '\n']).unwrap_or(rest.len());
        if !rest[stop..].starts_with('\'') {
            lexer.bump(stop);
            return None;
        }
        let doubled = rest[stop..].starts_with("''");
        lexer.bump(stop + 1 + usize::from(doubled));
        if !doubled {
            return Some(lexer.slice());
        }
    }
}

/// The characters that a string literal stands for.
pub fn unquote(literal: &str) -> String {
    literal[1..literal.len() - 1].replace("''", "'")
}
