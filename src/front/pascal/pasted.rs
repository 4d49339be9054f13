//! What Pascal in a book or on a slide often lacks, where there is only one way to supply it.

use super::LanguageOptions;
use super::lexer::{self, Spanned};
use super::token::{Token, Word};
use crate::front::common::Trivia;
use crate::front::common::repair::Repair;
use crate::settings::Settings;
use crate::source::{Diagnostic, Source, Span};

/// The repairs to `source`, in order. A text with no main program is an error, unless the settings
/// give it one.
pub fn repairs(source: &Source, settings: &Settings) -> (Vec<Repair>, Option<Diagnostic>) {
    let Ok(tokens) = lexer::tokens(source, &mut Trivia::default(), &mut LanguageOptions::default())
    else {
        return (Vec::new(), None);
    };
    let token = |at: usize| tokens.get(at).map(|spanned| spanned.1);
    let is_named = |at: usize, word: &str| matches!(token(at), Some(Token::Name(name)) if name.eq_ignore_ascii_case(word));
    let insert = |at: u32, text: &str, why| Repair {
        span: Span::new(at, at),
        text: text.to_owned(),
        why: Some(why),
    };
    let mut repairs = Vec::new();
    let has_heading = token(0) == Some(Token::Word(Word::Program));
    if !has_heading
        && (matches!(token(0), Some(Token::Word(_))) || declares(&tokens) || is_named(0, "uses"))
    {
        let name = if (0..tokens.len()).any(|at| is_named(at, "main")) { "Global" } else { "Main" };
        repairs.push(insert(
            tokens[0].0,
            &format!("program {name}; "),
            "the program has no heading, so one is added",
        ));
    } else if !has_heading {
        return (repairs, None);
    }
    // How many routines wait for their body, and where a part of a block may start.
    let (mut waiting, mut depth, mut part_starts, mut at) = (Vec::new(), 0_usize, !has_heading, 0);
    let (mut main_end, mut routines) = (None, Vec::new());
    while let Some(&(start, current, _)) = tokens.get(at) {
        if std::mem::take(&mut part_starts) && declares(&tokens[at..]) {
            repairs.push(insert(start, "var ", "these variables have no `var`, so one is added"));
        }
        match (current, token(at + 1)) {
            (
                Token::Word(word @ (Word::Program | Word::Procedure | Word::Function)),
                Some(Token::Name(name)),
            ) if depth == 0 => {
                at = heading_end(&tokens, at + 2);
                if token(at) == Some(Token::Semicolon) {
                    at += 1;
                } else if declares(&tokens[at..]) || matches!(token(at), Some(Token::Word(_))) {
                    repairs.push(insert(
                        tokens[at - 1].2,
                        ";",
                        "this heading has no `;`, so one is added",
                    ));
                }
                if word != Word::Program && !is_named(at, "forward") {
                    routines.extend(waiting.is_empty().then_some(name));
                    waiting.push(name);
                }
                part_starts = true;
                continue;
            }
            (Token::Colon, Some(Token::Equal)) => {
                let span = Span::new(start, tokens[at + 1].2);
                repairs.push(Repair {
                    span,
                    text: ":=".into(),
                    why: Some("`: =` is read as `:=`"),
                });
            }
            (Token::Word(Word::Begin), _) => depth += 1,
            (Token::Word(Word::Case | Word::Try), _) if depth > 0 => depth += 1,
            (Token::Word(Word::End), next) if depth == 1 => {
                depth = 0;
                main_end = waiting.pop().is_none().then_some(at);
                if main_end.is_none() && next == Some(Token::Semicolon) {
                    (at, part_starts) = (at + 1, true);
                }
            }
            (Token::Word(Word::End), _) => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += 1;
    }
    let Some(last_end) = tokens.iter().rposition(|spanned| spanned.1 == Token::Word(Word::End))
    else {
        return (repairs, None);
    };
    let (closing, end) = (&tokens[last_end + 1..], tokens[last_end].2);
    if depth > 0
        || !waiting.is_empty()
        || !matches!(closing, [] | [(_, Token::Semicolon | Token::Dot, _)])
    {
        return (repairs, None);
    }
    let span =
        closing.first().map_or(Span::new(end, end), |&(start, _, end)| Span::new(start, end));
    let refusal = match (main_end, &settings.entry, &settings.calls) {
        (Some(_), entry, _) => {
            let is_closed = token(last_end + 1) == Some(Token::Dot);
            repairs.extend((!is_closed).then(|| Repair {
                span,
                text: ".".into(),
                why: Some("the last `end` is read as `end.`"),
            }));
            let is_clash = entry.is_some() && !settings.is_inherited("entry");
            is_clash.then(|| {
                Diagnostic::usage("`entry` is for a text with no main program, and this has one")
                    .hint("leave it out, or remove the main program")
            })
        }
        (None, None, None) => {
            let example = routines.last().copied().unwrap_or("P");
            Some(Diagnostic::error("the text has routines, but no main program").hint(format!(
                "give --entry '{example}' with any arguments, or --calls '{example} > ...' to state a chain of calls; or add `begin ... end.`"
            )))
        }
        (None, entry, _) => {
            let text = format!(";\nbegin {} end.", entry.as_deref().unwrap_or("..."));
            repairs.push(Repair { span, text, why: None });
            None
        }
    };
    (repairs, refusal)
}

/// Whether `tokens` start as `x, y: T` does.
fn declares(tokens: &[Spanned<'_>]) -> bool {
    let names = tokens
        .chunks(2)
        .take_while(|pair| matches!(pair, [(_, Token::Name(_), _), (_, Token::Comma, _)]))
        .count();
    matches!(tokens[2 * names..], [(_, Token::Name(_), _), (_, Token::Colon, _), (_, next, _), ..] if next != Token::Equal)
}

/// Where a heading ends whose name is just before `at`: past its parameters and its result.
fn heading_end(tokens: &[Spanned<'_>], mut at: usize) -> usize {
    let token = |at: usize| tokens.get(at).map(|spanned| spanned.1);
    let mut open = 0;
    while at < tokens.len() && (open > 0 || token(at) == Some(Token::Open)) {
        open +=
            i32::from(token(at) == Some(Token::Open)) - i32::from(token(at) == Some(Token::Close));
        at += 1;
    }
    if token(at) == Some(Token::Colon) && matches!(token(at + 1), Some(Token::Name(_))) {
        at + 2
    } else {
        at
    }
}
