//! `{@vary}`: the literals that variants choose, and the order in which choices are tried.
//!
//! A choice of values for all the literals is one number, whose digits in a mixed radix pick a
//! value for each literal in turn.

use std::ops::Range;

use super::random::hash;
use crate::source::{Diagnostic, Span};

/// No more choices than this are tried for one question.
const MAX_TRIES: u64 = 20_000;
/// The most numbers that a range such as `2..9` may have.
const MAX_RANGE_LENGTH: u32 = 10_000;

/// A literal that variants replace.
struct Hole {
    literal: Range<usize>,
    /// Its `@vary` comment, with the blanks before that.
    comment: Range<usize>,
    values: Vec<String>,
}

/// A program with holes.
pub struct ProgramTemplate {
    text: String,
    /// In the order of the text.
    holes: Vec<Hole>,
}

impl ProgramTemplate {
    /// Finds the holes of `text`. `comments` are the places of its comments.
    pub fn new(text: &str, comments: impl Iterator<Item = Span>) -> Result<Self, Diagnostic> {
        let mut holes: Vec<Hole> = Vec::new();
        for span in comments {
            let Some(list) = vary_list(&text[span.range()]) else { continue };
            let error = |message: &str| {
                Diagnostic::error(message)
                    .at(span)
                    .hint("write it after a literal, as in `3 {@vary 2..9}` or `3 {@vary 2, 5, 8}`")
            };

            let values = parse_values(list).ok_or_else(|| {
                error("@vary needs a list of literals, or a range of at most 10,000 numbers")
            })?;

            // The literal must come after the previous hole, so that no two overlap.
            let before = &text[..span.start as usize];
            let literal = literal_before(before)
                .filter(|literal| holes.last().is_none_or(|last| last.comment.end <= literal.start))
                .ok_or_else(|| error("there is no literal before this @vary"))?;

            let comment = before.trim_end_matches([' ', '\t']).len()..span.end as usize;
            holes.push(Hole { literal, comment, values });
        }
        Ok(Self { text: text.to_owned(), holes })
    }

    pub fn has_holes(&self) -> bool {
        !self.holes.is_empty()
    }

    /// The choices to try, in order. If there are few, each is among them once.
    pub fn shuffled_choices(&self, seed: u64) -> Vec<u64> {
        let count = self.holes.iter().map(Hole::value_count).fold(1, u64::saturating_mul);
        if count > MAX_TRIES {
            return (0..MAX_TRIES).map(|attempt| hash(&[seed, attempt])).collect();
        }

        let mut choices: Vec<u64> = (0..count).collect();
        choices.sort_by_key(|&choice| hash(&[seed, choice]));
        choices
    }

    /// The program for a `choice`, or else with its own literals; without the `@vary` comments.
    pub fn fill(&self, choice: Option<u64>) -> String {
        let values = match choice {
            Some(choice) => self.chosen_values(choice),
            None => self.holes.iter().map(|hole| &self.text[hole.literal.clone()]).collect(),
        };

        let mut program = String::new();
        let mut copied_to = 0;
        for (hole, value) in self.holes.iter().zip(values) {
            program += &self.text[copied_to..hole.literal.start];
            if value.starts_with('-') && !allows_sign(&program) {
                program += &format!("({value})");
            } else {
                program += value;
            }

            // The comment leaves its line breaks, so that every line keeps its number.
            program += &self.text[hole.literal.end..hole.comment.start];
            program.extend(self.text[hole.comment.clone()].matches('\n'));
            copied_to = hole.comment.end;
        }
        program + &self.text[copied_to..]
    }

    /// The value that `choice` picks for each hole.
    fn chosen_values(&self, mut choice: u64) -> Vec<&str> {
        let mut values = Vec::new();
        for (index, hole) in self.holes.iter().enumerate() {
            values.push(hole.values[(choice % hole.value_count()) as usize].as_str());

            // A large choice is a random one. It is mixed again instead of divided, so that it
            // never runs out of digits.
            if choice > u64::from(u32::MAX) {
                choice = hash(&[choice, index as u64]);
            } else {
                choice /= hole.value_count();
            }
        }
        values
    }
}

impl Hole {
    fn value_count(&self) -> u64 {
        self.values.len() as u64
    }
}

/// What follows `@vary` in a comment of any language; `None` for any other comment.
fn vary_list(comment: &str) -> Option<&str> {
    let list = comment.trim_start_matches(['{', '(', '*', '/', ' ']).strip_prefix("@vary")?;
    if list.starts_with(char::is_alphanumeric) {
        return None;
    }
    Some(list.trim_end().trim_end_matches(['}', ')', '*', '/']))
}

/// The values of a list such as `2, 5, 8..10`; `None` if it is empty or malformed.
fn parse_values(list: &str) -> Option<Vec<String>> {
    // A space separates items, so those within a range must go first.
    let list = list.replace(" ..", "..").replace(".. ", "..");

    let mut values = Vec::new();
    for item in list.split([',', ' ']).filter(|item| !item.is_empty()) {
        if let Some((low, high)) = item.split_once("..") {
            let low: i32 = low.parse().ok()?;
            let high: i32 = high.parse().ok()?;
            if low > high || high.abs_diff(low) >= MAX_RANGE_LENGTH {
                return None;
            }
            values.extend((low..=high).map(|number| number.to_string()));
        } else if is_literal(item) {
            values.push(item.to_owned());
        } else {
            return None;
        }
    }

    if values.is_empty() { None } else { Some(values) }
}

/// Whether all of `item` is one literal.
fn is_literal(item: &str) -> bool {
    // After `=`, a minus counts as part of the literal.
    let assignment = format!("={item}");
    literal_before(&assignment) == Some(1..assignment.len())
}

/// Where the number, truth value or quoted text is that `text` ends with, but for closing signs.
fn literal_before(text: &str) -> Option<Range<usize>> {
    let text = text.trim_end_matches([' ', '\t', ';', ',', ')', ']']);
    if let Some(quote @ ('\'' | '"')) = text.chars().next_back() {
        let opening = text[..text.len() - 1].rfind(quote)?;
        return Some(opening..text.len());
    }

    // Take the last word. Of a range such as `1..5`, that is only the upper bound.
    let is_in_word = |ch: char| ch.is_alphanumeric() || matches!(ch, '.' | '_');
    let mut start = text.trim_end_matches(is_in_word).len();
    if let Some(dots) = text[start..].rfind("..") {
        start += dots + "..".len();
    }

    let word = text[start..].to_lowercase();
    let is_number = word.starts_with(|ch: char| ch.is_ascii_digit()) && word.parse::<f64>().is_ok();
    if !is_number && word != "true" && word != "false" {
        return None;
    }

    let is_signed = text[..start].strip_suffix('-').is_some_and(allows_sign);
    if is_signed {
        start -= 1;
    }
    Some(start..text.len())
}

/// Whether a minus after `text` can only be a sign.
fn allows_sign(text: &str) -> bool {
    text.trim_end().ends_with(['=', '(', '[', ',', '{', '<', '>'])
}
