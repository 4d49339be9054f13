//! Reads the text of `--at`, by recursive descent.
//!
//! ```text
//! moments = moment { "," moment }
//! moment  = [ "every" ] trigger [ "when" condition ] [ "#" ( number | "last" ) ]
//! trigger = "@" name | phase [ chain ] | chain | happening [ name ]
//!         | ( "line" | "frames" | "step" ) number | "deepest" | "start" | "end" | "error"
//!         | "link" | "leak"
//! chain   = pattern { ">" pattern }
//! pattern = name { "." name } [ "(" [ argument { "," argument } ] ")" ]
//! ```
//!
//! The `when` and the `#` may come in either order.

use std::fmt::Display;
use std::str::FromStr;

use super::pattern::ArgumentPattern;
use super::tokens::{TokenKind, TokenStream};
use super::{
    Condition, FramePattern, Happening, Height, Moment, MomentSelection, Moments, Phase, Trigger,
};
use crate::settings::Choice;
use crate::source::Diagnostic;
use crate::trace::label::VISIBLE_SPACE;

/// The words that can start a moment, besides the names of the happenings.
const KEYWORDS: &[&str] = &[
    "call", "enter", "leave", "return", "line", "frames", "step", "deepest", "start", "end",
    "error", "every",
];

impl FromStr for Moments {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let mut tokens = TokenStream::new(text)?;

        let mut moments = vec![moment(&mut tokens)?];
        while tokens.eat(",") {
            moments.push(moment(&mut tokens)?);
        }

        if tokens.peek().is_some() {
            return Err(tokens.expected("`when`, `#`, a comma or the end"));
        }
        Ok(Self(moments))
    }
}

/// Reads one moment: a trigger, with its condition and its selection.
fn moment(tokens: &mut TokenStream<'_>) -> Result<Moment, Diagnostic> {
    let start = tokens.offset();
    let is_every = !starts_chain(tokens) && tokens.eat("every");
    let trigger = trigger(tokens)?;

    // Each of these may be given once, in either order.
    let mut condition = None;
    let mut numbered = None;
    loop {
        if condition.is_none() && tokens.eat("when") {
            condition = Some(Condition::parse(tokens)?);
        } else if numbered.is_none() && tokens.eat("#") {
            numbered = Some(match_number(tokens)?);
        } else {
            break;
        }
    }

    if is_every && numbered.is_some() {
        return Err(tokens.error("`every` picks all the matches, and `#` picks one"));
    }
    let selection =
        if is_every { MomentSelection::Every } else { numbered.unwrap_or(MomentSelection::FIRST) };

    Ok(Moment { text: tokens.text_since(start).to_owned(), trigger, condition, selection })
}

/// Reads what follows a `#`.
fn match_number(tokens: &mut TokenStream<'_>) -> Result<MomentSelection, Diagnostic> {
    if tokens.eat("last") {
        Ok(MomentSelection::Last)
    } else {
        Ok(MomentSelection::Nth(integer(tokens, 1)?))
    }
}

/// Whether what follows the next word shows it to be a routine's name, even if it is a keyword too.
fn starts_chain(tokens: &TokenStream<'_>) -> bool {
    tokens.peek_second().is_some_and(|token| matches!(token.text, ">" | "." | "("))
}

/// Reads a trigger, which is told by its first token.
fn trigger(tokens: &mut TokenStream<'_>) -> Result<Trigger, Diagnostic> {
    if tokens.eat("@") {
        return marker_name(tokens).map(Trigger::Marker);
    }

    let first_word = match tokens.peek() {
        Some(token) if token.kind == TokenKind::Word => token.text,
        _ => return Err(tokens.expected("a moment")),
    };

    if !starts_chain(tokens) {
        let keyword = first_word.to_lowercase();
        if let Ok(happening) = Happening::parse(&keyword) {
            tokens.advance();
            return Ok(Trigger::Happening(happening, happening_subject(tokens)));
        }
        if let Some(trigger) = heap_trigger(&keyword) {
            tokens.advance();
            if let Trigger::Happening(happening, _) = trigger
                && let Some(subject) = happening_subject(tokens)
            {
                return Ok(Trigger::Happening(happening, Some(subject)));
            }
            return Ok(Trigger::UnlessRoutine(first_word.to_owned(), Box::new(trigger)));
        }
        if KEYWORDS.contains(&keyword.as_str()) {
            tokens.advance();
            return keyword_trigger(tokens, &keyword);
        }
    }

    bare_chain(tokens, first_word)
}

/// What `word` stands for, if it is one of those about the heap that a routine may be called too.
fn heap_trigger(word: &str) -> Option<Trigger> {
    match word {
        "malloc" => Some(Trigger::Happening(Happening::New, None)),
        "free" | "delete" => Some(Trigger::Happening(Happening::Dispose, None)),
        "link" | "relink" => Some(Trigger::Link),
        "leak" | "lost" => Some(Trigger::Leak),
        _ => None,
    }
}

/// Reads the name after an `@`. It may be several tokens, as `2nd` and `after-swap` are.
fn marker_name(tokens: &mut TokenStream<'_>) -> Result<String, Diagnostic> {
    let start = tokens.offset();
    if !eat_word_or_number(tokens) {
        return Err(tokens.expected("the name of a marker"));
    }

    // The name goes on after a hyphen, and where the next token follows with no space.
    loop {
        let is_adjacent = tokens.offset() == start + tokens.text_since(start).len();
        let may_continue = tokens.eat("-") || is_adjacent;
        if !may_continue || !eat_word_or_number(tokens) {
            return Ok(tokens.text_since(start).to_owned());
        }
    }
}

fn eat_word_or_number(tokens: &mut TokenStream<'_>) -> bool {
    tokens.eat_kind(TokenKind::Word).is_some() || tokens.eat_kind(TokenKind::Number).is_some()
}

/// Reads the name of the routine or the parameter after a happening, if there is one.
fn happening_subject(tokens: &mut TokenStream<'_>) -> Option<String> {
    if tokens.next_is("when") {
        return None;
    }
    tokens.eat_kind(TokenKind::Word).map(str::to_owned)
}

/// Reads the rest of a trigger, after one of the [`KEYWORDS`].
fn keyword_trigger(tokens: &mut TokenStream<'_>, keyword: &str) -> Result<Trigger, Diagnostic> {
    match keyword {
        "call" => activation(tokens, Phase::Call),
        "enter" => activation(tokens, Phase::Enter),
        "leave" => activation(tokens, Phase::Leave),
        "return" => activation(tokens, Phase::Return),
        "line" => integer(tokens, 1).map(Trigger::Line),
        "frames" => integer(tokens, 1).map(Trigger::Frames),
        "step" => integer(tokens, 0).map(Trigger::Step),
        "deepest" => Ok(Trigger::Deepest(Height::Frames)),
        "start" => Ok(Trigger::Start),
        "end" => Ok(Trigger::End),
        "error" => Ok(Trigger::Error),
        // Only `every` is left, and a first one has been taken before the trigger.
        _ => Err(tokens.error("`every` stands twice")),
    }
}

/// Reads the chain of routines, if there is one, after the keyword of `phase`.
fn activation(tokens: &mut TokenStream<'_>, phase: Phase) -> Result<Trigger, Diagnostic> {
    // A routine may be called `when`: that word starts a condition only if one follows.
    let names_routine = if tokens.next_is("when") {
        tokens.peek_second().is_none_or(|token| matches!(token.text, "#" | "," | ">"))
    } else {
        tokens.next_has_kind(TokenKind::Word)
    };

    let patterns = if names_routine { chain(tokens)? } else { Vec::new() };
    Ok(Trigger::Activation(phase, patterns))
}

/// Reads a chain with no keyword before it, which stands for `enter`. It starts with `first_word`.
fn bare_chain(tokens: &mut TokenStream<'_>, first_word: &str) -> Result<Trigger, Diagnostic> {
    let patterns = chain(tokens)?;

    // In `entre f` or `lien 3`, the first word is a misspelt keyword and not a routine.
    let has_operand = tokens.next_has_kind(TokenKind::Number)
        || (tokens.next_has_kind(TokenKind::Word) && !tokens.next_is("when"));
    if has_operand && patterns.len() == 1 {
        let error = tokens.error(&format!("no moment starts with `{first_word}`"));
        return Err(error.suggest(first_word, KEYWORDS.iter().chain(Happening::NAMES).copied()));
    }

    Ok(Trigger::Activation(Phase::Enter, patterns))
}

/// Reads patterns with `>` between them, as in `main > q > p`.
fn chain(tokens: &mut TokenStream<'_>) -> Result<Vec<FramePattern>, Diagnostic> {
    let mut patterns = vec![pattern(tokens)?];
    while tokens.eat(">") {
        patterns.push(pattern(tokens)?);
    }
    Ok(patterns)
}

/// Reads a routine's path and any arguments, as in `outer.inner(_, 9)`.
fn pattern(tokens: &mut TokenStream<'_>) -> Result<FramePattern, Diagnostic> {
    const WANTED: &str = "the name of a routine";

    let mut names = vec![tokens.expect_word(WANTED)?];
    while tokens.eat(".") {
        names.push(tokens.expect_word(WANTED)?);
    }

    let arguments = if tokens.eat("(") { Some(argument_list(tokens)?) } else { None };
    Ok(FramePattern { path: names.join("."), arguments })
}

/// Reads the arguments after a `(`, and the `)` that closes them.
fn argument_list(tokens: &mut TokenStream<'_>) -> Result<Vec<ArgumentPattern>, Diagnostic> {
    let mut arguments = Vec::new();
    while !tokens.eat(")") {
        if !arguments.is_empty() {
            tokens.expect(",")?;
        }
        arguments.push(argument(tokens)?);
    }
    Ok(arguments)
}

/// Reads one argument, and writes it as a label would: with no space between its tokens.
fn argument(tokens: &mut TokenStream<'_>) -> Result<ArgumentPattern, Diagnostic> {
    let mut text = String::new();

    // A record such as `(3,4)` has commas and parentheses of its own.
    let mut open_parentheses = 0;
    while open_parentheses > 0 || !(tokens.next_is(",") || tokens.next_is(")")) {
        let token = tokens.advance().ok_or_else(|| tokens.expected("`)`"))?;
        match token {
            "(" => open_parentheses += 1,
            ")" => open_parentheses -= 1,
            _ => {}
        }
        text += &token.replace(' ', VISIBLE_SPACE);
    }

    match text.as_str() {
        "" => Err(tokens.expected("an argument or `_`")),
        "_" => Ok(ArgumentPattern::Any),
        _ => Ok(ArgumentPattern::Text(text)),
    }
}

/// Reads an integer that is at least `min`, and that fits in `N`.
fn integer<N>(tokens: &mut TokenStream<'_>, min: N) -> Result<N, Diagnostic>
where
    N: FromStr + PartialOrd + Display,
{
    if let Some(token) = tokens.peek()
        && let Ok(number) = token.text.parse::<N>()
        && number >= min
    {
        tokens.advance();
        return Ok(number);
    }
    Err(tokens.expected(&format!("a whole number, {min} or more")))
}
