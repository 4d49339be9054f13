//! Decides which words are keywords and types, and drops the words that add nothing.
//!
//! Pseudo-code borrows from several languages, and a keyword of one is a name in another. So many
//! words are special only next to certain tokens.

use super::{SpannedToken, unsupported};
use crate::front::clike::token::Token::{self, Name, Symbol};
use crate::front::common::parsing::{Spanned, TokenList};
use crate::source::Diagnostic;

/// The words that are keywords anywhere but after a `.`.
pub const KEYWORDS: &[&str] = &[
    "if", "else", "while", "do", "for", "switch", "case", "default", "break", "continue", "return",
    "try", "catch", "finally", "throw", "function", "var", "let", "const", "static",
];

/// The words that are types anywhere but after a `.`.
const TYPES: &[&str] =
    &["void", "int", "integer", "long", "short", "unsigned", "float", "double", "char", "bool"];

/// The words that are types ahead of a name or of `[]`.
const CONTEXTUAL_TYPES: &[&str] = &["real", "boolean", "string", "String"];

/// What becomes of a word.
enum WordRole<'s> {
    /// It is passed on as this token.
    Token(Token<'s>),
    Dropped,
    /// It is dropped, and so is all that follows it before this token.
    DroppedUntil(Token<'s>),
    /// It starts a construct that the language lacks, which is named in the plural.
    Unsupported(&'static str),
}

/// The tokens around a word.
#[derive(Clone, Copy)]
struct Neighbors<'s> {
    /// The last token that was kept, as it was marked.
    previous: Option<Token<'s>>,
    /// The next token as it is written, so a keyword there is still a name.
    next: Option<Token<'s>>,
    after_next: Option<Token<'s>>,
}

/// The `written` tokens, in which every word is still a name, with keywords and types marked. Words
/// that add nothing are dropped. It fails at a construct that the language lacks.
pub fn mark<'s>(written: &[SpannedToken<'s>]) -> Result<Vec<SpannedToken<'s>>, Diagnostic> {
    let mut marked = Vec::new();
    // While a phrase such as `using namespace std` is being dropped, this is the token that follows
    // it, and is kept.
    let mut drops_until = None;

    for (index, &Spanned { token, span }) in written.iter().enumerate() {
        let previous = marked.last_token();
        unsupported::refuse_lookalike(previous, &written[index..], span)?;

        if drops_until.is_some_and(|stop| stop != token) {
            continue;
        }
        drops_until = None;

        let Name(word) = token else {
            marked.push(Spanned { token, span });
            continue;
        };

        let neighbors = Neighbors {
            previous,
            next: written.token(index + 1),
            after_next: written.token(index + 2),
        };
        match role(word, neighbors) {
            WordRole::Token(token) => marked.push(Spanned { token, span }),
            WordRole::Dropped => {}
            WordRole::DroppedUntil(stop) => drops_until = Some(stop),
            WordRole::Unsupported(construct) => return Err(unsupported::error(construct, span)),
        }
    }
    Ok(marked)
}

/// Whether `word` is a keyword, a type or a name between these `neighbors`, or is to be dropped or
/// refused. Pseudo-code borrows from several languages, and a keyword of one is a name in another.
fn role<'s>(word: &'s str, neighbors: Neighbors<'s>) -> WordRole<'s> {
    let Neighbors { previous, next, .. } = neighbors;

    // Any word can name a member.
    if previous == Some(Symbol(".")) {
        return WordRole::Token(Name(word));
    }

    // These add nothing here: `throws E`, `using namespace std`, the `new` of `throw new E`, and
    // the first word of `unsigned int` and the like.
    match word {
        "throws" if previous == Some(Symbol(")")) => return WordRole::DroppedUntil(Symbol("{")),
        "using" if next == Some(Name("namespace")) => return WordRole::DroppedUntil(Symbol(";")),
        "new" if previous == Some(Symbol("throw")) => return WordRole::Dropped,
        "const" | "unsigned" | "long" | "short" if neighbors.is_before_type() => {
            return WordRole::Dropped;
        }
        _ => {}
    }

    if let Some(keyword) = keyword(word, neighbors) {
        return WordRole::Token(Symbol(keyword));
    }
    if is_type(word, neighbors) {
        return WordRole::Token(Token::Type(word));
    }

    // `struct point` or `struct {` starts a construct, but a variable may still be called `struct`.
    if let Some(construct) = unsupported::construct_of_keyword(word)
        && (neighbors.is_before_name() || next == Some(Symbol("{")))
    {
        return WordRole::Unsupported(construct);
    }
    WordRole::Token(Name(word))
}

/// The keyword or operator that `word` is here, as the grammar spells it.
fn keyword<'s>(word: &'s str, neighbors: Neighbors<'s>) -> Option<&'s str> {
    if KEYWORDS.contains(&word) {
        return Some(word);
    }

    let is_after_operand = neighbors.previous.is_some_and(Token::can_end_operand);
    match word {
        "auto" if neighbors.is_before_name() => Some("let"),
        "procedure" if neighbors.is_before_name() => Some("function"),
        "call" if neighbors.is_before_name() => Some("call"),
        "and" if is_after_operand => Some("&&"),
        "or" if is_after_operand => Some("||"),
        "NULL" | "null" | "nullptr" => Some("null"),
        _ => None,
    }
}

/// Whether `word` names a built-in type here.
fn is_type(word: &str, neighbors: Neighbors<'_>) -> bool {
    if TYPES.contains(&word) {
        return true;
    }

    let is_before_brackets =
        neighbors.next == Some(Symbol("[")) && neighbors.after_next == Some(Symbol("]"));
    CONTEXTUAL_TYPES.contains(&word) && (neighbors.is_before_name() || is_before_brackets)
}

impl Neighbors<'_> {
    fn is_before_name(self) -> bool {
        matches!(self.next, Some(Name(_)))
    }

    fn is_before_type(self) -> bool {
        let Some(Name(word)) = self.next else { return false };
        TYPES.contains(&word) || CONTEXTUAL_TYPES.contains(&word)
    }
}
