//! Fortran's source forms: text to statements, with comments dropped and continuations joined.

use crate::front::common::Trivia;
use crate::source::{Source, Span};

/// The characters of one statement, its label among them, each with its offset in the source.
pub type Card = Vec<(u32, char)>;

/// In fixed form, the column that marks a continuation, counting from 0.
const CONTINUATION: usize = 5;
const LAST_COLUMN: usize = 72;

pub fn cards(source: &Source, trivia: &mut Trivia) -> Vec<Card> {
    let lines: Vec<Span> =
        (1..=source.line_count()).map(|number| source.line_span(number)).collect();
    let is_free = lines.iter().any(|&line| is_free_form(source.slice(line)));
    let (mut cards, mut quote, mut goes_on) = (Vec::<Card>::new(), None, false);
    for line in lines {
        let text = source.slice(line);
        if is_comment(text, is_free) {
            trivia.comment(&text.trim_start()[1..], line, None);
            continue;
        }
        let text = if is_free { text } else { without_sequence_number(text) };
        let continued = if is_free {
            goes_on.then(|| text.len() - text.trim_start().trim_start_matches('&').len())
        } else {
            continuation(text)
        };
        if text.trim().is_empty() {
            continue;
        }
        if continued.is_none() || cards.is_empty() {
            quote = None;
            cards.push(Card::new());
        }
        let mut card = cards.pop().unwrap_or_default();
        card.extend((is_free && quote.is_none()).then_some((line.start, ' ')));
        for (at, letter) in text.char_indices().skip_while(|&(at, _)| Some(at) < continued) {
            let offset = line.start + at as u32;
            match (letter, quote) {
                ('!', None) => {
                    trivia.comment(&text[at + 1..], Span::new(offset, line.end), None);
                    break;
                }
                (';', None) => cards.push(std::mem::take(&mut card)),
                ('0', _) if !is_free && at == CONTINUATION && !text.contains('\t') => {
                    card.push((offset, ' '))
                }
                _ => {
                    card.push((offset, letter));
                    quote = match quote {
                        None => matches!(letter, '\'' | '"').then_some(letter),
                        open => open.filter(|&open| open != letter),
                    };
                }
            }
        }
        while card.pop_if(|(_, letter)| letter.is_whitespace()).is_some() {}
        goes_on = card.pop_if(|(_, letter)| *letter == '&').is_some();
        cards.push(card);
    }
    cards.retain(|card| card.iter().any(|(_, letter)| !letter.is_whitespace()));
    cards
}

/// Whether a line could not be in fixed form: it has a statement where labels go, or ends in `&`.
fn is_free_form(line: &str) -> bool {
    let code = line.split('!').next().unwrap_or_default();
    let mut margin = code.split('\t').next().unwrap_or_default().chars().take(CONTINUATION);
    !code.starts_with(['C', 'c', '*'])
        && (margin.any(char::is_alphabetic) || code.trim_end().ends_with('&') && code.trim() != "&")
}

fn is_comment(line: &str, is_free: bool) -> bool {
    let is_words = |rest: &str| rest.starts_with(' ') && !rest.trim_start().starts_with(['=', '(']);
    match line.strip_prefix(['C', 'c']) {
        Some(rest) => !is_free || is_words(rest),
        None => !is_free && line.starts_with('*') || line.trim_start().starts_with('!'),
    }
}

/// Columns 73 to 80 of a punched card hold its number. A line that is merely long keeps them.
fn without_sequence_number(line: &str) -> &str {
    let is_number = |tail: &str| {
        tail.len() == 8
            && tail.bytes().all(|byte| byte.is_ascii_alphanumeric())
            && tail[5..].parse::<u32>().is_ok()
    };
    line.split_at_checked(LAST_COLUMN)
        .filter(|(_, tail)| is_number(tail.trim_end()))
        .map_or(line, |(code, _)| code)
}

/// Where the text starts, if a line in fixed form continues the one before.
fn continuation(line: &str) -> Option<usize> {
    match line.strip_prefix('\t') {
        Some(rest) => rest.starts_with(|digit| ('1'..='9').contains(&digit)).then_some(2),
        None => {
            let mark = line.strip_prefix("     ")?.chars().next()?;
            (!matches!(mark, ' ' | '\t' | '0')).then_some(CONTINUATION + mark.len_utf8())
        }
    }
}
