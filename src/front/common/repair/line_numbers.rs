//! The line numbers that a printed listing has in its margin.

use super::Repair;
use crate::source::{Source, Span};

/// A text is numbered if this many in a hundred of its lines are, blank ones aside.
const NUMBERED_PERCENT: usize = 80;

/// A number at the start of a line.
struct LineNumber<'s> {
    number: u64,
    /// From the start of the line to the end of the number, and of any sign after it.
    span: Span,
    /// The rest of the line.
    code: &'s str,
}

impl<'s> LineNumber<'s> {
    /// The number that `line` starts with, as in `12`, `12.`, `12:`, `12|` or `(12)`.
    fn of(source: &'s Source, line: Span) -> Option<Self> {
        let text = source.slice(line).trim_start().trim_start_matches('(');
        let rest = text.trim_start_matches(|ch: char| ch.is_ascii_digit());
        let number = text[..text.len() - rest.len()].parse().ok()?;

        // With digits after its point, it is a real.
        let code = rest.strip_prefix(['.', ':', ')', '|']).unwrap_or(rest);
        if code.starts_with(|ch: char| ch.is_ascii_digit()) {
            return None;
        }
        Some(Self { number, span: Span::new(line.start, line.end - code.len() as u32), code })
    }

    /// The width of the space between the number and the code, if the line has any code.
    fn gap(&self) -> Option<usize> {
        if self.code.trim().is_empty() {
            return None;
        }
        Some(self.code.len() - self.code.trim_start_matches([' ', '\t']).len())
    }
}

/// The edits that remove the line numbers from a text that was pasted from a printed listing. There
/// are none unless the first line and nearly all the rest have a number, and the numbers rise.
pub fn repairs(source: &Source) -> Vec<Repair> {
    let lines: Vec<Span> = (1..=source.line_count())
        .map(|number| source.line_span(number))
        .filter(|&line| !source.slice(line).trim().is_empty())
        .collect();
    let numbers: Vec<_> = lines.iter().filter_map(|&line| LineNumber::of(source, line)).collect();

    let is_numbered = numbers.len() >= 2
        && numbers[0].span.start == lines[0].start
        && numbers.len() * 100 >= lines.len() * NUMBERED_PERCENT
        && numbers.is_sorted_by(|earlier, later| earlier.number < later.number);
    if !is_numbered {
        return Vec::new();
    }

    // The gap after the numbers goes too, as far as all lines share it, so indentation is kept.
    let shared_gap = numbers.iter().filter_map(LineNumber::gap).min().unwrap_or(0) as u32;

    let mut repairs = Vec::new();
    for number in &numbers {
        // A line that has nothing but its number has no gap.
        let gap = if number.gap().is_some() { shared_gap } else { 0 };
        let span = Span::new(number.span.start, number.span.end + gap);

        // One warning does for them all.
        let why = repairs.is_empty().then_some("the line numbers in the margin are dropped");
        repairs.push(Repair { span, text: String::new(), why });
    }
    repairs
}
