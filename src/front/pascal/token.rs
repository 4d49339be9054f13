//! The tokens of Pascal. Only the words of ISO 7185 are reserved.

use logos::{Lexer, Logos};

use super::tree::BinaryOperator;
use crate::front::common::comment::{rest_of_line, up_to};
use crate::settings::Mode;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\v]+")]
pub enum Token<'s> {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Name(&'s str),
    #[regex(r"[0-9]+|\$[0-9a-fA-F]+|%[01]+|&[0-7]+")]
    Integer(&'s str),
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
    Real(&'s str),
    /// With its quotes, and any `#10` among them.
    #[token("'", |lexer| text(lexer, true))]
    #[regex(r"#([0-9]+|\$[0-9a-fA-F]+)", |lexer| text(lexer, false))]
    Text(&'s str),
    /// Without its delimiters.
    #[token("{", |lexer| up_to(lexer, "}"))]
    #[token("(*", |lexer| up_to(lexer, "*)"))]
    #[token("//", rest_of_line)]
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
    #[token("+=", |_| BinaryOperator::Add)]
    #[token("-=", |_| BinaryOperator::Subtract)]
    #[token("*=", |_| BinaryOperator::Multiply)]
    #[token("/=", |_| BinaryOperator::Divide)]
    Updates(BinaryOperator),
    /// Those of Free Pascal that bind as `*` does.
    #[token("<<", |_| BinaryOperator::ShiftLeft)]
    #[token(">>", |_| BinaryOperator::ShiftRight)]
    #[token("><", |_| BinaryOperator::SymmetricDifference)]
    Multiplying(BinaryOperator),
    #[token("**")]
    Power,
    /// Code that is left out.
    #[regex(r"(\.\.\.|…)[.…]*")]
    Ellipsis,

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
    On = "on", Uses = "uses", Class = "class", Xor = "xor", Shl = "shl", Shr = "shr",
    String = "string",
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

/// A string is quoted parts and numbered characters, with nothing between. It ends on its line.
fn text<'s>(lexer: &mut Lexer<'s, Token<'s>>, mut is_quoted: bool) -> Option<&'s str> {
    loop {
        let rest = lexer.remainder();
        if is_quoted {
            let stop = rest.find(['\'', '\n']).unwrap_or(rest.len());
            lexer.bump(stop);
            rest[stop..].starts_with('\'').then(|| lexer.bump(1))?;
            is_quoted = false;
        } else if rest.starts_with('\'') {
            lexer.bump(1);
            is_quoted = true;
        } else if let Some((_, length)) = numbered(rest) {
            lexer.bump(length);
        } else {
            return Some(lexer.slice());
        }
    }
}

/// The character of the `#10` or `#$A` that `text` starts with, and the length of that.
fn numbered(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix('#')?;
    let (digits, radix) = rest.strip_prefix('$').map_or((rest, 10), |digits| (digits, 16));
    let count = Some(digits.chars().take_while(|digit| digit.is_digit(radix)).count())
        .filter(|&count| count > 0)?;
    let letter = u32::from_str_radix(&digits[..count], radix).ok().and_then(char::from_u32);
    Some((letter.unwrap_or('\u{fffd}'), text.len() - digits.len() + count))
}

/// The characters that a string literal stands for.
pub fn unquote(mut literal: &str) -> String {
    let mut text = String::new();
    loop {
        if let Some((letter, length)) = numbered(literal) {
            text.push(letter);
            literal = &literal[length..];
        } else if let Some((part, rest)) =
            literal.strip_prefix('\'').and_then(|rest| rest.split_once('\''))
        {
            text += part;
            text.extend(rest.starts_with('\'').then_some('\''));
            literal = rest;
        } else {
            return text;
        }
    }
}
