//! `{@vary}`: the literals that variants choose, and the order in which choices are tried.
//!
//! A seed must give the same papers in every release, so the generator is here and never changes.

use std::ops::Range;

use crate::source::{Diagnostic, Span};

/// No more choices than this are tried for one question.
pub const MAX_TRIES: u64 = 20_000;

/// SplitMix64, over a list of numbers.
pub fn hash(numbers: &[u64]) -> u64 {
    numbers.iter().fold(0, |state: u64, &number| {
        let mut z = (state ^ number).wrapping_add(0x9e37_79b9_7f4a_7c15);
        z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    })
}

struct Hole {
    literal: Range<usize>,
    /// With the blanks before it.
    comment: Range<usize>,
    values: Vec<String>,
}

/// A program with holes.
pub struct Pattern {
    text: String,
    holes: Vec<Hole>,
}

impl Pattern {
    /// `comments` are the places of the comments in `text`.
    pub fn new(text: &str, comments: impl Iterator<Item = Span>) -> Result<Self, Diagnostic> {
        let mut holes: Vec<Hole> = Vec::new();
        for span in comments {
            let (start, end) = (span.start as usize, span.end as usize);
            let body = text[start..end].trim_start_matches(['{', '(', '*', '/', ' ']);
            let Some(list) =
                body.strip_prefix("@vary").filter(|rest| !rest.starts_with(char::is_alphanumeric))
            else {
                continue;
            };
            let error = |message: &str| {
                Diagnostic::error(message)
                    .at(span)
                    .hint("write it after a literal, as in `3 {@vary 2..9}` or `3 {@vary 2, 5, 8}`")
            };
            let values = values(list.trim_end().trim_end_matches(['}', ')', '*', '/']))
                .ok_or_else(|| {
                    error("@vary needs a list of literals, or a range of at most 10,000 numbers")
                })?;
            let literal = literal_before(&text[..start])
                .filter(|literal| holes.last().is_none_or(|last| last.comment.end <= literal.start))
                .ok_or_else(|| error("there is no literal before this @vary"))?;
            let comment = text[..start].trim_end_matches([' ', '\t']).len()..end;
            holes.push(Hole { literal, comment, values });
        }
        Ok(Self { text: text.to_owned(), holes })
    }

    pub fn has_holes(&self) -> bool {
        !self.holes.is_empty()
    }

    /// The numbers of the choices to try, in order. Each choice is among them, if there are few.
    pub fn order(&self, seed: u64) -> Vec<u64> {
        let count = self
            .holes
            .iter()
            .fold(1, |count: u64, hole| count.saturating_mul(hole.values.len() as u64));
        if count > MAX_TRIES {
            return (0..MAX_TRIES).map(|nth| hash(&[seed, nth])).collect();
        }
        let mut all: Vec<u64> = (0..count).collect();
        all.sort_by_key(|&choice| hash(&[seed, choice]));
        all
    }

    /// The program for a choice, or with its own literals; without the comments.
    pub fn filled(&self, mut choice: Option<u64>) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for (hole, nth) in self.holes.iter().zip(0..) {
            let count = hole.values.len() as u64;
            let own = &self.text[hole.literal.clone()];
            let value = choice.map_or(own, |choice| &hole.values[(choice % count) as usize]);
            // A large number stands for itself no longer, so that it never runs out.
            choice = choice.map(|choice| {
                if choice > u32::MAX.into() { hash(&[choice, nth]) } else { choice / count }
            });
            text += &self.text[done..hole.literal.start];
            let needs_brackets = value.starts_with('-') && !starts_operand(&text);
            text += &if needs_brackets { format!("({value})") } else { value.to_owned() };
            text += &self.text[hole.literal.end..hole.comment.start];
            text.extend(self.text[hole.comment.clone()].matches('\n'));
            done = hole.comment.end;
        }
        text + &self.text[done..]
    }
}

/// Whether a minus after `text` can only be a sign.
fn starts_operand(text: &str) -> bool {
    text.trim_end().ends_with(['=', '(', '[', ',', '{', '<', '>'])
}

fn values(list: &str) -> Option<Vec<String>> {
    let mut values = Vec::new();
    for item in list
        .replace(" ..", "..")
        .replace(".. ", "..")
        .split([',', ' '])
        .filter(|item| !item.is_empty())
    {
        match item.split_once("..") {
            Some((low, high)) => {
                let (low, high): (i32, i32) = (low.parse().ok()?, high.parse().ok()?);
                (low <= high && high.abs_diff(low) < 10_000).then_some(())?;
                values.extend((low..=high).map(|number| number.to_string()));
            }
            None => {
                let is_literal = literal_before(&format!("={item}"))? == (1..item.len() + 1);
                values.push(is_literal.then(|| item.to_owned())?);
            }
        }
    }
    (!values.is_empty()).then_some(values)
}

/// The number, truth value or quoted text that `text` ends with, but for closing signs.
fn literal_before(text: &str) -> Option<Range<usize>> {
    let text = text.trim_end_matches([' ', '\t', ';', ',', ')', ']']);
    if let Some(quote) = text.chars().next_back().filter(|last| matches!(last, '\'' | '"')) {
        return Some(text[..text.len() - 1].rfind(quote)?..text.len());
    }
    let before = text
        .trim_end_matches(|letter: char| letter.is_alphanumeric() || matches!(letter, '.' | '_'));
    let start = text[before.len()..].rfind("..").map_or(before.len(), |at| before.len() + at + 2);
    let word = text[start..].to_lowercase();
    let is_number =
        word.starts_with(|first: char| first.is_ascii_digit()) && word.parse::<f64>().is_ok();
    let is_signed = text[..start].strip_suffix('-').is_some_and(starts_operand);
    (is_number || word == "true" || word == "false")
        .then_some(start - usize::from(is_signed)..text.len())
}
