//! One Fortran statement to tokens. No word is reserved, so a keyword is known by where it stands.

use logos::Logos;

use super::cards::Card;
use crate::ir::Relation;
use crate::source::{Diagnostic, Span};

type Spelling = &'static str;
pub type Spanned = (u32, Token, u32);

#[derive(Logos, Clone, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\f]+")]
pub enum Token {
    #[regex(r"\p{XID_Start}\p{XID_Continue}*", |lexer| lexer.slice().to_owned())]
    #[regex(r"(?i)\.(true|false)\.", |lexer| lexer.slice().to_uppercase())]
    Name(String),
    #[regex("[0-9]+", |lexer| lexer.slice().to_owned())]
    Integer(String),
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+", |lexer| lexer.slice().to_owned())]
    Real(String),
    #[regex(r#"'([^']|'')*'|"([^"]|"")*""#, |lexer| unquoted(lexer.slice()))]
    Text(String),
    #[regex(r"(?i)\.eq\.|==", |_| Relation::Equal)]
    #[regex(r"(?i)\.ne\.|/=", |_| Relation::NotEqual)]
    #[regex(r"(?i)\.lt\.|<", |_| Relation::Less)]
    #[regex(r"(?i)\.le\.|<=", |_| Relation::LessOrEqual)]
    #[regex(r"(?i)\.gt\.|>", |_| Relation::Greater)]
    #[regex(r"(?i)\.ge\.|>=", |_| Relation::GreaterOrEqual)]
    Relation(Relation),
    /// Any other, and a keyword, by its spelling in lower case.
    #[regex(r"(?i)[-+*/=,:()\[\]]|\*\*|::|\.(and|or|not|eqv|neqv)\.", |lexer| sign(lexer.slice()))]
    Sign(Spelling),
}

const SIGNS: &[&str] = &[
    "-", "+", "*", "/", "=", ",", ":", "(", ")", "**", "::", ".and.", ".or.", ".not.", ".eqv.",
    ".neqv.",
];

/// The words that a statement can start with. Two may be written as one.
const OPENINGS: &[&str] = &[
    "program",
    "subroutine",
    "function",
    "integer",
    "real",
    "logical",
    "dimension",
    "common",
    "parameter",
    "implicit",
    "save",
    "data",
    "external",
    "intrinsic",
    "do",
    "if",
    "elseif",
    "else",
    "endif",
    "enddo",
    "endprogram",
    "endsubroutine",
    "endfunction",
    "end",
    "goto",
    "call",
    "return",
    "stop",
    "continue",
    "exit",
    "cycle",
    "read",
    "print",
    "write",
];

/// Statements that the subset lacks, by their first word.
const LACKING: &[(&str, &str)] = &[
    ("double doubleprecision complex character", "the types are INTEGER, REAL and LOGICAL"),
    ("format", "use list-directed PRINT * and READ *"),
    ("open close rewind backspace inquire endfile", "a program can only READ * and PRINT *"),
    ("equivalence", "two units can give a COMMON block different names"),
    ("entry block blockdata assign pause include", "leave it out"),
    (
        "module use contains interface type select allocate",
        "that is Fortran 90; write each unit after the END of the last",
    ),
];

fn sign(text: &str) -> Option<&'static str> {
    let text = text.to_lowercase().replace('[', "(").replace(']', ")");
    SIGNS.iter().copied().find(|sign| *sign == text)
}

fn unquoted(text: &str) -> String {
    let quote = &text[..1];
    text[1..text.len() - 1].replace(&quote.repeat(2), quote)
}

pub fn tokens(card: &Card) -> Result<Vec<Spanned>, Diagnostic> {
    let mut text = String::new();
    // For each byte of the text, where its character starts and ends in the source.
    let mut places: Vec<Span> = Vec::new();
    for (nth, &(offset, letter)) in card.iter().enumerate() {
        // The point in `1.EQ.N` is not the number's.
        let word = || {
            card[nth + 1..]
                .iter()
                .map(|(_, next)| next)
                .take_while(|next| next.is_ascii_alphabetic())
                .count()
        };
        if letter == '.'
            && text.ends_with(|last: char| last.is_ascii_digit())
            && word() > 1
            && !is_in_string(&text)
        {
            text.push(' ');
            places.push(Span::new(offset, offset));
        }
        text.push(letter);
        places.resize(text.len(), Span::new(offset, offset + letter.len_utf8() as u32));
    }
    let spanned = Token::lexer(&text).spanned().map(|(token, range)| {
        let span = places[range.start].to(places[range.end.max(range.start + 1) - 1]);
        token.map(|token| (span.start, token, span.end)).map_err(|()| match text.as_bytes()[range.start] {
            b'\'' | b'"' => Diagnostic::error("this string is never closed").at(span).hint("close it on its line"),
            _ => Diagnostic::error("Fortran has no use for this here").at(span).hint("compare with .EQ., .LT. and the like; a comment starts with ! or with C in column 1"),
        })
    });
    spanned.collect()
}

fn is_in_string(before: &str) -> bool {
    let step = |open: Option<char>, letter: char| match open {
        None => matches!(letter, '\'' | '"').then_some(letter),
        open => open.filter(|&open| open != letter),
    };
    before.chars().fold(None, step).is_some()
}

fn word(tokens: &[Spanned], at: usize) -> String {
    match tokens.get(at) {
        Some((_, Token::Name(name), _)) => name.to_lowercase(),
        _ => String::new(),
    }
}

fn is(tokens: &[Spanned], at: usize, sign: &'static str) -> bool {
    tokens.get(at).is_some_and(|token| token.1 == Token::Sign(sign))
}

/// The place after the parentheses that open at `at`; or `at` itself, if none do.
fn past_parentheses(tokens: &[Spanned], at: usize) -> usize {
    let mut open = 0;
    let closes = |&next: &usize| {
        open += i32::from(is(tokens, next, "(")) - i32::from(is(tokens, next, ")"));
        open == 0
    };
    if is(tokens, at, "(") {
        (at..tokens.len()).find(closes).map_or(tokens.len(), |close| close + 1)
    } else {
        at
    }
}

/// Makes the token at `at` a keyword, if it is that word.
fn promote(tokens: &mut [Spanned], at: usize, keyword: &'static str) -> bool {
    let fits = word(tokens, at) == keyword;
    tokens.get_mut(at).filter(|_| fits).map(|token| token.1 = Token::Sign(keyword)).is_some()
}

/// Finds the keywords of the statement that starts at `at`.
pub fn find_keywords(tokens: &mut Vec<Spanned>, at: usize) -> Result<(), Diagnostic> {
    if is(tokens, past_parentheses(tokens, at + 1), "=") {
        return Ok(());
    }
    if word(tokens, at) == "recursive" && at + 1 < tokens.len() {
        tokens.remove(at);
    }
    let (first, second) = (word(tokens, at), word(tokens, at + 1));
    let Some(&(start, _, end)) = tokens.get(at) else { return Ok(()) };
    if let Some((_, hint)) =
        LACKING.iter().find(|(words, _)| words.split(' ').any(|own| own == first))
    {
        let message = format!("{} is not in this subset of Fortran 77", first.to_uppercase());
        return Err(Diagnostic::error(message).at(Span::new(start, end)).hint(*hint));
    }
    let known = |word: &str| OPENINGS.iter().copied().find(|opening| *opening == word);
    let joined = known(&(first.clone() + &second)).filter(|_| !second.is_empty());
    let Some(keyword) = joined.or(known(&first)) else { return Ok(()) };
    let end = if joined.is_some() { tokens.remove(at + 1).2 } else { end };
    tokens[at] = (start, Token::Sign(keyword), end);
    match keyword {
        "if" | "elseif" => {
            let next = past_parentheses(tokens, at + 1);
            let opens_block = next + 1 == tokens.len() && promote(tokens, next, "then");
            if !opens_block && at == 0 {
                find_keywords(tokens, next)?;
            }
        }
        "integer" | "real" | "logical" => {
            let next = at + if is(tokens, at + 1, "*") { 3 } else { 1 };
            if !word(tokens, next + 1).is_empty() {
                promote(tokens, next, "function");
            }
        }
        "implicit" => {
            _ = ["none", "integer", "real", "logical"]
                .into_iter()
                .any(|word| promote(tokens, at + 1, word))
        }
        "do" => {
            _ = (at + 1..at + 4)
                .any(|next| is(tokens, next + 1, "(") && promote(tokens, next, "while"))
        }
        "read" | "write" | "print" => list_directed(tokens, at)?,
        _ => {}
    }
    Ok(())
}

/// Turns `*,` and `(*,*)` after READ, WRITE or PRINT into one token, and refuses any other format.
fn list_directed(tokens: &mut Vec<Spanned>, at: usize) -> Result<(), Diagnostic> {
    let is_given = |next: usize| {
        is(tokens, next, "*")
            || matches!(tokens.get(next), Some((_, Token::Integer(_) | Token::Text(_), _)))
    };
    let length = match () {
        () if is(tokens, at + 1, "*") => 1,
        () if is(tokens, at + 1, "(")
            && is_given(at + 2)
            && is(tokens, at + 4, "*")
            && is(tokens, at + 5, ")") =>
        {
            5
        }
        () if is_given(at + 1) || is_given(at + 2) && is(tokens, at + 3, ",") => {
            let error = Diagnostic::error("formats are not in this subset of Fortran 77");
            return Err(error
                .at(Span::new(tokens[at].0, tokens[at + 1].2))
                .hint("write PRINT *, X or READ *, X"));
        }
        () => return Ok(()),
    };
    let length = length + usize::from(is(tokens, at + 1 + length, ","));
    let list = (tokens[at + 1].0, Token::Sign("list"), tokens[at + length].2);
    tokens.splice(at + 1..=at + length, [list]);
    Ok(())
}
