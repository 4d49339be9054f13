//! The tokens of Pascal. Only the words of ISO 7185 are reserved.

use logos::{Lexer, Logos};

use super::tree::BinaryOperator;
use crate::front::common::comment::{rest_of_line, up_to};
use crate::settings::Mode;
use crate::source::rest_of_name;

/// A token of Pascal.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\v]+")]
pub enum Token<'s> {
    #[regex(r"[A-Za-z_]|[^\x00-\x7f]", rest_of_name, priority = 1)]
    Name(&'s str),
    #[regex(r"[0-9]+|\$[0-9a-fA-F]+|%[01]+|&[0-7]+")]
    Integer(&'s str),
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
    Real(&'s str),
    /// A string as it is written, with its quotes and any codes such as `#10`.
    #[token("'", string_after_quote)]
    #[regex(r"#([0-9]+|\$[0-9a-fA-F]+)", rest_of_string)]
    Text(&'s str),
    /// The text of a comment or a directive, without its delimiters.
    #[token("{", |lexer| up_to(lexer, "}"))]
    #[token("(*", |lexer| up_to(lexer, "*)"))]
    #[token("//", rest_of_line)]
    Comment(&'s str),

    #[token(":=")]
    Assign,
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
    LeftParen,
    #[token(")")]
    RightParen,
    #[token("[")]
    #[token("(.")]
    LeftBracket,
    #[token("]")]
    #[token(".)")]
    RightBracket,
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
    CompoundAssign(BinaryOperator),
    /// An operator of Free Pascal that binds as `*` does.
    #[token("<<", |_| BinaryOperator::ShiftLeft)]
    #[token(">>", |_| BinaryOperator::ShiftRight)]
    #[token("><", |_| BinaryOperator::SymmetricDifference)]
    Multiplying(BinaryOperator),
    #[token("**")]
    Power,
    /// Code that is left out.
    #[regex(r"(\.\.\.|…)[.…]*")]
    Ellipsis,

    /// A keyword. Every word is scanned as a name, and the lexer then marks the keywords.
    Keyword(Keyword),
    /// The mode of a parameter, such as `name` or `value-result`.
    Mode(Mode),
    /// A character that Pascal has no use for. The parser meets it like any other wrong token.
    Stray,
}

impl Token<'_> {
    /// Whether this is the name `word`, in any case.
    pub fn is_name(self, word: &str) -> bool {
        matches!(self, Self::Name(name) if name.eq_ignore_ascii_case(word))
    }
}

/// Declares [`Keyword`], and a table of its spellings that is in the order of its variants.
macro_rules! keywords {
    (
        reserved: $($reserved:ident = $reserved_spelling:literal),+;
        contextual: $($contextual:ident = $contextual_spelling:literal),+;
    ) => {
        /// A word that has a meaning of its own in the grammar.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($reserved,)+ $($contextual,)+ }

        impl Keyword {
            /// Each keyword with its spelling.
            pub const ALL: &[(Keyword, &str)] = &[
                $((Keyword::$reserved, $reserved_spelling),)+
                $((Keyword::$contextual, $contextual_spelling),)+
            ];

            /// Whether it is a keyword everywhere. The others are names too, and their place decides.
            pub fn is_reserved(self) -> bool {
                matches!(self, $(Keyword::$reserved)|+)
            }
        }
    };
}

keywords! {
    reserved:
        And = "and", Array = "array", Begin = "begin", Case = "case", Const = "const", Div = "div",
        Do = "do", Downto = "downto", Else = "else", End = "end", File = "file", For = "for",
        Function = "function", Goto = "goto", If = "if", In = "in", Label = "label", Mod = "mod",
        Nil = "nil", Not = "not", Of = "of", Or = "or", Packed = "packed", Procedure = "procedure",
        Program = "program", Record = "record", Repeat = "repeat", Set = "set", Then = "then",
        To = "to", Type = "type", Until = "until", Var = "var", While = "while", With = "with";
    contextual:
        Otherwise = "otherwise", Try = "try", Except = "except", Finally = "finally",
        Raise = "raise", On = "on", Uses = "uses", Class = "class", Xor = "xor", Shl = "shl",
        Shr = "shr", String = "string", Out = "out";
}

impl Keyword {
    /// The keyword that `word` spells, in any case.
    pub fn from_word(word: &str) -> Option<Self> {
        let entry = Self::ALL.iter().find(|(_, spelling)| spelling.eq_ignore_ascii_case(word));
        entry.map(|&(keyword, _)| keyword)
    }

    pub const fn spelling(self) -> &'static str {
        let (_, spelling) = Self::ALL[self as usize];
        spelling
    }
}

/// Takes the rest of a string that has started with a quote, and gives the whole string.
fn string_after_quote<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> Option<&'s str> {
    close_quote(lexer)?;
    rest_of_string(lexer)
}

/// Takes the further parts of a string, and gives the whole string.
///
/// A string is made of quoted parts and character codes, with nothing between: `'a'#10'b'`.
fn rest_of_string<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> Option<&'s str> {
    loop {
        let rest = lexer.remainder();
        if rest.starts_with('\'') {
            lexer.bump(1);
            close_quote(lexer)?;
        } else if let Some(code) = CharacterCode::at_start_of(rest) {
            lexer.bump(code.length);
        } else {
            return Some(lexer.slice());
        }
    }
}

/// Takes the text up to and including the next quote. Fails if the line ends first.
fn close_quote<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> Option<()> {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\'', '\n']).unwrap_or(rest.len()));

    if !lexer.remainder().starts_with('\'') {
        return None;
    }
    lexer.bump(1);
    Some(())
}

/// A character that is given by its number, as `#10` or `#$A`.
struct CharacterCode {
    /// The character, or U+FFFD if none has that number.
    character: char,
    /// The number of bytes that the code takes in the source.
    length: usize,
}

impl CharacterCode {
    fn at_start_of(text: &str) -> Option<Self> {
        let (number, radix) = match text.strip_prefix("#$") {
            Some(number) => (number, 16),
            None => (text.strip_prefix('#')?, 10),
        };

        let rest = number.trim_start_matches(|ch: char| ch.is_digit(radix));
        let digits = &number[..number.len() - rest.len()];
        if digits.is_empty() {
            return None;
        }

        let character = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
        let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
        Some(Self { character, length: text.len() - rest.len() })
    }
}

/// The characters that a string literal stands for.
pub fn unquote(literal: &str) -> String {
    let mut text = String::new();
    let mut rest = literal;

    loop {
        if let Some(code) = CharacterCode::at_start_of(rest) {
            text.push(code.character);
            rest = &rest[code.length..];
        } else if let Some(opened) = rest.strip_prefix('\'')
            && let Some((quoted, after)) = opened.split_once('\'')
        {
            text += quoted;
            rest = after;

            // Two quoted parts that touch, as in 'it''s', have a quote between them.
            if rest.starts_with('\'') {
                text.push('\'');
            }
        } else {
            return text;
        }
    }
}
