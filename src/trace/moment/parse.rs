//! Reads the text of `--at`.

use std::str::FromStr;

use super::tokens::{Kind, Tokens};
use super::{Condition, Happening, Moment, Moments, Occasion, Pattern, Phase, Pick};
use crate::settings::Choice;
use crate::source::{Diagnostic, closest};

const FIRST_WORDS: &[&str] = &[
    "call", "enter", "leave", "return", "line", "frames", "step", "deepest", "start", "end",
    "error", "every",
];

impl FromStr for Moments {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let mut tokens = Tokens::new(text)?;
        let mut moments = vec![moment(&mut tokens)?];
        while tokens.eat(",") {
            moments.push(moment(&mut tokens)?);
        }
        match tokens.peek(0) {
            None => Ok(Self(moments)),
            Some(_) => Err(tokens.expected("`when`, `#`, a comma or the end")),
        }
    }
}

fn moment(tokens: &mut Tokens<'_>) -> Result<Moment, Diagnostic> {
    let start = tokens.offset();
    let every = !starts_chain(tokens) && tokens.eat("every");
    let occasion = occasion(tokens)?;
    let (mut condition, mut pick) = (None, None);
    loop {
        if condition.is_none() && tokens.eat("when") {
            condition = Some(Condition::parse(tokens)?);
        } else if pick.is_none() && tokens.eat("#") {
            pick =
                Some(if tokens.eat("last") { Pick::Last } else { Pick::Nth(number(tokens, 1)?) });
        } else {
            break;
        }
    }
    let pick = match (every, pick) {
        (true, Some(_)) => {
            return Err(tokens.error("`every` picks all the matches, and `#` picks one"));
        }
        (true, None) => Pick::Every,
        (false, pick) => pick.unwrap_or(Pick::Nth(1)),
    };
    Ok(Moment { text: tokens.text_since(start).to_owned(), occasion, condition, pick })
}

/// Whether the next word starts a chain of routines, even if it is a word of the language too.
fn starts_chain(tokens: &Tokens<'_>) -> bool {
    matches!(tokens.peek(1), Some((_, ">" | "." | "(")))
}

fn occasion(tokens: &mut Tokens<'_>) -> Result<Occasion, Diagnostic> {
    if tokens.eat("@") {
        let start = tokens.offset();
        let mut name = || tokens.take(Kind::Word).or_else(|| tokens.take(Kind::Number));
        name().ok_or_else(|| tokens.expected("the name of a marker"))?;
        while tokens.eat("-") || tokens.offset() == start + tokens.text_since(start).len() {
            if tokens.take(Kind::Word).or_else(|| tokens.take(Kind::Number)).is_none() {
                break;
            }
        }
        return Ok(Occasion::Marker(tokens.text_since(start).to_owned()));
    }
    let Some((Kind::Word, first)) = tokens.peek(0) else { return Err(tokens.expected("a moment")) };
    let word = first.to_lowercase();
    if let Some(happening) = Happening::parse(&word).ok().filter(|_| !starts_chain(tokens)) {
        tokens.take_any();
        let subject = if tokens.sees("when") { None } else { tokens.take(Kind::Word) };
        return Ok(Occasion::Happening(happening, subject.map(str::to_owned)));
    }
    if starts_chain(tokens) || !FIRST_WORDS.contains(&word.as_str()) {
        let chain = chain(tokens)?;
        let goes_on =
            matches!(tokens.peek(0), Some((Kind::Word | Kind::Number, _))) && !tokens.sees("when");
        if goes_on && chain.len() == 1 {
            let error = tokens.error(&format!("no moment starts with `{first}`"));
            return Err(
                match closest(first, FIRST_WORDS.iter().chain(Happening::NAMES).copied()) {
                    Some(word) => error.hint(format!("did you mean {word}?")),
                    None => error,
                },
            );
        }
        return Ok(Occasion::Activation(Phase::Enter, chain));
    }
    tokens.take_any();
    let phase = match word.as_str() {
        "call" => Phase::Call,
        "enter" => Phase::Enter,
        "leave" => Phase::Leave,
        "return" => Phase::Return,
        "line" => return Ok(Occasion::Line(number(tokens, 1)?)),
        "frames" => return Ok(Occasion::Frames(number(tokens, 1)?)),
        "step" => return Ok(Occasion::Step(number(tokens, 0)?)),
        "deepest" => return Ok(Occasion::Deepest),
        "start" => return Ok(Occasion::Start),
        "end" => return Ok(Occasion::End),
        "error" => return Ok(Occasion::Error),
        _ => return Err(tokens.error("`every` stands twice")),
    };
    // A routine may be called `when`: that word starts a condition only if one follows.
    let names_routine = match (tokens.peek(0), tokens.peek(1)) {
        (Some(_), next) if tokens.sees("when") => matches!(next, None | Some((_, "#" | "," | ">"))),
        (first, _) => matches!(first, Some((Kind::Word, _))),
    };
    Ok(Occasion::Activation(phase, if names_routine { chain(tokens)? } else { Vec::new() }))
}

fn chain(tokens: &mut Tokens<'_>) -> Result<Vec<Pattern>, Diagnostic> {
    let mut patterns = vec![pattern(tokens)?];
    while tokens.eat(">") {
        patterns.push(pattern(tokens)?);
    }
    Ok(patterns)
}

fn pattern(tokens: &mut Tokens<'_>) -> Result<Pattern, Diagnostic> {
    let mut names = Vec::new();
    while names.is_empty() || tokens.eat(".") {
        names
            .push(tokens.take(Kind::Word).ok_or_else(|| tokens.expected("the name of a routine"))?);
    }
    let mut arguments = None;
    if tokens.eat("(") {
        let arguments = arguments.insert(Vec::new());
        while !tokens.eat(")") {
            if !arguments.is_empty() {
                tokens.expect(",")?;
            }
            arguments.push(Some(argument(tokens)?).filter(|text| text != "_"));
        }
    }
    Ok(Pattern { path: names.join("."), arguments })
}

/// An argument, spelt as a label spells it.
fn argument(tokens: &mut Tokens<'_>) -> Result<String, Diagnostic> {
    let (mut text, mut open) = (String::new(), 0);
    while open > 0 || !(tokens.sees(",") || tokens.sees(")")) {
        let token = tokens.take_any().ok_or_else(|| tokens.expected("`)`"))?;
        open += i32::from(token == "(") - i32::from(token == ")");
        text += &token.replace(' ', "␣");
    }
    if text.is_empty() { Err(tokens.expected("an argument or `_`")) } else { Ok(text) }
}

fn number<N: FromStr + PartialOrd + std::fmt::Display>(
    tokens: &mut Tokens<'_>,
    least: N,
) -> Result<N, Diagnostic> {
    let parsed = tokens.peek(0).and_then(|(_, text)| text.parse().ok()).filter(|n| *n >= least);
    let number =
        parsed.ok_or_else(|| tokens.expected(&format!("a whole number, {least} or more")))?;
    tokens.take_any();
    Ok(number)
}
