//! Words that are keywords only in their place, since ISO 7185 leaves them free as names:
//! `otherwise`, the words of exceptions, and the modes of parameters.

use super::SpannedToken;
use crate::front::common::parsing::{Spanned, TokenList};
use crate::front::pascal::options::LanguageOptions;
use crate::front::pascal::token::Keyword::{
    self, Begin, Case, Do, Else, End, Except, Finally, For, Goto, If, Nil, Otherwise, Raise,
    Record, Repeat, Then, Try, Until, While, With,
};
use crate::front::pascal::token::Token;
use crate::settings::Mode;

/// Words after a routine's heading that tell a compiler how to call it. They are ignored.
const ROUTINE_MODIFIERS: &[&str] =
    &["inline", "overload", "cdecl", "stdcall", "register", "far", "near"];

/// What surrounds a word.
struct WordContext<'c, 's> {
    /// The token before it, as that has been marked.
    previous: Option<Token<'s>>,
    /// The token after it, which is still a name unless it is reserved.
    next: Option<Token<'s>>,
    /// The constructs that wait for their `end` or `until`, the innermost last. A `try` is there as
    /// `except` or `finally` once it has reached that part.
    open: &'c [Keyword],
}

/// The mode of a parameter, and the number of tokens that spell it.
struct WrittenMode {
    mode: Mode,
    length: usize,
}

/// The tokens with contextual keywords and modes marked, and without the words that are ignored. A
/// contextual keyword, such as `try`, is a keyword only in its place, and a name elsewhere. A mode,
/// such as `name` or `value-result`, says how a parameter is passed.
pub fn mark_keywords<'s>(
    tokens: &[SpannedToken<'s>],
    options: &LanguageOptions,
) -> Vec<SpannedToken<'s>> {
    let mut marked = Vec::with_capacity(tokens.len());
    let mut open_constructs = Vec::new();
    let mut rest = tokens;

    while let Some(&Spanned { token, span }) = rest.first() {
        let context = WordContext {
            previous: marked.last_token(),
            next: rest.token(1),
            open: &open_constructs,
        };

        // A mode may be spelt by several tokens, `length` of them, which become one.
        let may_start_parameter =
            matches!(context.previous, Some(Token::LeftParen | Token::Semicolon));
        if may_start_parameter && let Some(WrittenMode { mode, length }) = leading_mode(rest) {
            let span = span.to(rest[length - 1].span);
            // Where Free Pascal has no `out`, that is the textbooks' name for passing by result.
            let is_keyword = token.is_name("out") && options.has_out_parameters;
            let token = if is_keyword { Token::Keyword(Keyword::Out) } else { Token::Mode(mode) };
            marked.push(Spanned { token, span });
            rest = &rest[length..];
            continue;
        }

        // `is nested`, or `inline;` and the like.
        if context.starts_ignored_pair(token) {
            rest = &rest[2..];
            continue;
        }

        let token = context.mark(token);
        if let Token::Keyword(keyword) = token {
            track_nesting(&mut open_constructs, keyword);
        }
        marked.push(Spanned { token, span });
        rest = &rest[1..];
    }
    marked
}

/// Brings the list of `open` constructs up to date, now that `keyword` has been met.
fn track_nesting(open: &mut Vec<Keyword>, keyword: Keyword) {
    match keyword {
        // A variant part has no `end` of its own: it ends with its record.
        Case if open.last() == Some(&Record) => {}
        Begin | Case | Record | Repeat | Try => open.push(keyword),
        Except | Finally => {
            if let Some(innermost) = open.last_mut() {
                *innermost = keyword;
            }
        }
        End | Until => {
            open.pop();
        }
        _ => {}
    }
}

/// The mode that `tokens` start with, if the declaration of a parameter follows it.
fn leading_mode(tokens: &[SpannedToken<'_>]) -> Option<WrittenMode> {
    let Token::Name(first) = tokens.token(0)? else { return None };

    // A mode such as `value-result` has been scanned as a subtraction.
    let (spelling, length) = match (tokens.token(1)?, tokens.token(2)?) {
        (Token::Minus, Token::Name(second)) => (format!("{first}-{second}"), 3),
        (Token::Name(_), _) => (first.to_owned(), 1),
        _ => return None,
    };

    let declares_parameter = matches!(tokens.token(length), Some(Token::Name(_)))
        && matches!(tokens.token(length + 1), Some(Token::Colon | Token::Comma));
    if !declares_parameter {
        return None;
    }

    let is_constref = spelling.eq_ignore_ascii_case("constref");
    let mode = if is_constref { Mode::Reference } else { Mode::of_word(&spelling).ok()? };
    Some(WrittenMode { mode, length })
}

impl<'s> WordContext<'_, 's> {
    /// Whether `token` and the next one mean nothing here: `is nested`, or `inline;` and the like.
    fn starts_ignored_pair(&self, token: Token<'_>) -> bool {
        // Any procedural type can hold a nested routine here, unlike those of Free Pascal.
        if token.is_name("is") && self.next.is_some_and(|next| next.is_name("nested")) {
            return true;
        }

        self.open.is_empty()
            && self.previous == Some(Token::Semicolon)
            && self.next == Some(Token::Semicolon)
            && ROUTINE_MODIFIERS.iter().any(|modifier| token.is_name(modifier))
    }

    /// `token` as a keyword, if it is a name that is one here. Any other token stays as it is.
    fn mark(&self, token: Token<'s>) -> Token<'s> {
        let Token::Name(word) = token else { return token };

        match Keyword::from_word(word) {
            Some(keyword) if self.admits(keyword) => Token::Keyword(keyword),
            _ => token,
        }
    }

    /// Whether a word that spells the contextual `keyword` is that keyword here, and not a name.
    /// ISO 7185 leaves these words free, so the tokens on either side decide, with the constructs
    /// that wait for their `end` or `until`. Among declarations, only records can be open.
    fn admits(&self, keyword: Keyword) -> bool {
        match keyword {
            Otherwise => self.starts_next_part_of(Case),
            Except | Finally => self.starts_next_part_of(Try),
            Try => self.is_at_statement_start() && self.is_before_statement(),
            Keyword::On => {
                self.is_directly_in(Except) && self.is_at_statement_start() && self.is_before_name()
            }
            Raise => self.is_at_statement_start() && (self.is_before_name() || self.is_reraise()),
            Keyword::Xor | Keyword::Shl | Keyword::Shr => self.is_after_integer_operand(),

            // Among statements, `string[i]` would index a variable of that name.
            Keyword::String => {
                self.next == Some(Token::LeftBracket)
                    && self.open.iter().all(|&construct| construct == Record)
            }
            // As in `program P; uses Math`.
            Keyword::Uses => {
                self.open.is_empty()
                    && self.previous == Some(Token::Semicolon)
                    && self.is_before_name()
            }
            // As in `type E = class(Exception)`.
            Keyword::Class => {
                self.open.is_empty()
                    && self.previous == Some(Token::Equal)
                    && self.next == Some(Token::LeftParen)
            }
            _ => false,
        }
    }

    fn is_directly_in(&self, construct: Keyword) -> bool {
        self.open.last() == Some(&construct)
    }

    fn is_before_name(&self) -> bool {
        matches!(self.next, Some(Token::Name(_)))
    }

    /// Whether the word stands where one part of `construct` could end and the next begin.
    fn starts_next_part_of(&self, construct: Keyword) -> bool {
        // A label or the target of an assignment could stand there too.
        let is_used_as_name =
            matches!(self.next, Some(Token::Colon | Token::Comma | Token::DotDot | Token::Assign));

        self.is_directly_in(construct) && self.is_after_statement() && !is_used_as_name
    }

    /// Whether a statement can end with the previous token.
    fn is_after_statement(&self) -> bool {
        self.is_after_integer_operand()
            || matches!(
                self.previous,
                Some(
                    Token::Semicolon
                        | Token::Real(_)
                        | Token::Text(_)
                        | Token::Keyword(End | Try | Nil | Raise)
                )
            )
    }

    /// Whether an operand of an integer type can end with the previous token.
    fn is_after_integer_operand(&self) -> bool {
        matches!(
            self.previous,
            Some(
                Token::RightParen
                    | Token::RightBracket
                    | Token::Caret
                    | Token::Name(_)
                    | Token::Integer(_)
            )
        )
    }

    /// Whether a statement can start with the word.
    fn is_at_statement_start(&self) -> bool {
        let follows_opener = matches!(
            self.previous,
            Some(
                Token::Semicolon
                    | Token::Colon
                    | Token::Keyword(
                        Begin | Then | Else | Do | Repeat | Try | Except | Finally | Otherwise
                    )
            )
        );
        follows_opener && !self.open.is_empty()
    }

    /// Whether a statement can start with the next token. An integer there would be its label.
    fn is_before_statement(&self) -> bool {
        matches!(
            self.next,
            Some(
                Token::Name(_)
                    | Token::Integer(_)
                    | Token::Keyword(Begin | If | Case | While | Repeat | For | Goto | With)
            )
        )
    }

    /// Whether the word ends its statement within a handler, as a `raise` with no operand does.
    fn is_reraise(&self) -> bool {
        let ends_statement =
            matches!(self.next, Some(Token::Semicolon | Token::Keyword(End | Else | Until)));
        ends_statement && self.open.contains(&Except)
    }
}
