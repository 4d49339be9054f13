//! The reserved words: those that are read, those that change nothing, and those that are refused.

use super::token::Token;
use crate::front::c::Standard;
use crate::front::c::lexer::{Kind, Lexeme};
use crate::front::c::tree::{BasicType, StorageClass};
use crate::front::common::parsing::clip;
use crate::source::{Diagnostic, Span};

/// The attributes of gcc that cannot change what a program prints.
const HARMLESS_ATTRIBUTES: &str = "always_inline cdecl cold const deprecated fallthrough flatten \
    format hot leaf malloc maybe_unused noclone noinline noipa nonnull noreturn nothrow optimize pure \
    returns_nonnull sentinel stdcall unused used visibility warn_unused_result";

/// Whether a listing shows `word` as a keyword.
pub fn is_keyword(word: &str, standard: Standard) -> bool {
    keyword(word, standard).is_some()
}

/// The token for a keyword or a name.
pub fn word(lexeme: &Lexeme, standard: Standard) -> Result<Token<'_>, Diagnostic> {
    if let Some(feature) = unsupported_feature(&lexeme.text) {
        let message = format!("`{}` cannot be used: {feature} are not supported", lexeme.text);
        return Err(refusal(message, lexeme.span));
    }
    Ok(keyword(&lexeme.text, standard).unwrap_or(Token::Name(&lexeme.text)))
}

/// The error for valid C that is not supported.
pub fn refusal(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error(message)
        .at(span)
        .hint("the manual's page on this language lists what is accepted")
}

fn keyword(word: &str, standard: Standard) -> Option<Token<'_>> {
    match standard {
        Standard::C => c_keyword(word),
        Standard::Cpp if word == "restrict" => None,
        Standard::Cpp => cpp_keyword(word).or_else(|| c_keyword(word)),
    }
}

fn c_keyword(word: &str) -> Option<Token<'_>> {
    Some(match word {
        "typedef" => Token::Storage(StorageClass::Typedef),
        "extern" => Token::Storage(StorageClass::Extern),
        "static" => Token::Storage(StorageClass::Static),
        "auto" | "register" => Token::Storage(StorageClass::Automatic),

        "void" => Token::Basic(BasicType::Void),
        "_Bool" => Token::Basic(BasicType::Bool),
        "char" => Token::Basic(BasicType::Char),
        "short" => Token::Basic(BasicType::Short),
        "int" => Token::Basic(BasicType::Int),
        "long" => Token::Basic(BasicType::Long),
        "float" => Token::Basic(BasicType::Float),
        "double" => Token::Basic(BasicType::Double),
        "signed" | "__signed__" => Token::Basic(BasicType::Signed),
        "unsigned" => Token::Basic(BasicType::Unsigned),

        "const" | "__const" | "__const__" => Token::Qualifier { is_const: true },
        "volatile" | "__volatile__" | "restrict" | "__restrict" | "__restrict__" | "inline"
        | "__inline" | "__inline__" | "_Noreturn" => Token::Qualifier { is_const: false },

        "struct" | "union" | "enum" | "sizeof" | "if" | "else" | "switch" | "case" | "default"
        | "while" | "do" | "for" | "goto" | "break" | "continue" | "return" => Token::Symbol(word),
        "offsetof" | "__builtin_offsetof" => Token::Symbol("offsetof"),
        _ => return None,
    })
}

/// The token for a word that is reserved only in C++, or means something else there.
fn cpp_keyword(word: &str) -> Option<Token<'_>> {
    Some(match word {
        "bool" => Token::Basic(BasicType::Bool),
        "constexpr" => Token::Qualifier { is_const: true },
        "static_cast" | "const_cast" | "reinterpret_cast" => Token::Symbol("static_cast"),
        "new" | "delete" | "try" | "catch" | "throw" | "using" => Token::Symbol(word),

        // The checker knows these by their names.
        "auto" | "true" | "false" | "nullptr" | "namespace" => Token::Name(word),
        _ => return None,
    })
}

/// What a reserved word is for, if that is not supported.
fn unsupported_feature(word: &str) -> Option<&'static str> {
    Some(match word {
        "asm" | "__asm" | "__asm__" => "instructions in assembly language",
        "_Generic" => "generic selections",
        "_Complex" | "__complex__" | "_Imaginary" | "__real__" | "__imag__" => "complex numbers",
        "typeof" | "__typeof" | "__typeof__" | "__auto_type" => "types taken from expressions",
        "_Alignas" | "_Alignof" | "__alignof" | "__alignof__" => "alignments",
        "_Atomic" | "_Thread_local" | "__thread" => "threads",
        "_Static_assert" => "static assertions",
        "_Pragma" => "pragmas within macros",
        "__label__" => "local labels",
        "__int128" | "__int128_t" | "__uint128_t" | "__float128" => "numbers of 128 bits",
        "va_list" | "va_start" | "va_arg" | "__builtin_va_list" | "__builtin_va_arg" => {
            "functions with a variable number of arguments"
        }
        "__VA_OPT__" => "optional parts of macros",
        _ => return None,
    })
}

/// What follows the `((…))` at the start of `rest`, which comes after the `keyword` `__attribute__`.
pub fn skip_attributes<'t>(
    keyword: &Lexeme,
    rest: &'t [Lexeme],
) -> Result<&'t [Lexeme], Diagnostic> {
    let mut depth = 0;

    for (index, lexeme) in rest.iter().enumerate() {
        match &*lexeme.text {
            "(" => depth += 1,
            _ if depth == 0 => break,
            ")" if depth == 1 => return Ok(&rest[index + 1..]),
            ")" => depth -= 1,
            word if depth == 2 && lexeme.kind == Kind::Name => {
                let name = word.trim_matches('_');
                if !HARMLESS_ATTRIBUTES.split(' ').any(|harmless| harmless == name) {
                    let message = format!("the attribute `{}` is not supported", clip(name));
                    return Err(refusal(message, lexeme.span));
                }
            }
            _ => {}
        }
    }

    let error = Diagnostic::error("`__attribute__` needs a list in double parentheses");
    Err(error.at(keyword.span).hint("write it as in `__attribute__((unused))`"))
}
