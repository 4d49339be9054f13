//! Repairs to pasted text. Only what cannot change the meaning is repaired, each line keeps its
//! number, and the repaired text is what is compiled and listed.

mod letters;

use std::collections::{BTreeMap, BTreeSet};

use crate::settings::{Choice, Language, Settings};
use crate::source::{Diagnostic, Source, Span, count};

/// A repair that is made on more lines than this gets one warning for the rest.
const MAX_WARNINGS: usize = 3;

/// Puts `text` in the place of `span`. One that the user asked for has no `why`.
pub struct Repair {
    pub span: Span,
    pub text: String,
    pub why: Option<&'static str>,
}

/// The repaired text. Warnings, and any error, go to `diagnostics`, with their places in that text.
pub fn repair(
    text: String,
    language: Language,
    settings: &Settings,
    diagnostics: &mut Vec<Diagnostic>,
) -> Source {
    let mut lines: BTreeMap<&'static str, BTreeSet<u32>> = BTreeMap::new();
    let mut apply = |source: Source, repairs: Vec<Repair>| {
        let (mut text, mut done) = (String::new(), 0);
        for Repair { span, text: new, why } in repairs {
            text += source.slice(Span::new(done, span.start));
            text += &new;
            text.extend(source.slice(span).matches('\n').skip(new.matches('\n').count()));
            done = done.max(span.end);
            why.into_iter().for_each(|why| {
                _ = lines.entry(why).or_default().insert(source.line_of(span.start))
            });
        }
        Source::from(text + &source.text()[done as usize..])
    };
    let source = Source::from(text);
    // Fortran and P-code have numbers of their own at the start of a line.
    let is_bare = matches!(language, Language::Fortran | Language::Pm0);
    let repairs = if is_bare { Vec::new() } else { margin_numbers(&source) };
    let source = apply(source, repairs);
    let repairs = letters::repairs(source.text(), language, settings.calls.is_none());
    let source = apply(source, repairs);
    let (repairs, refusal) = match (language, &settings.entry) {
        (Language::Pascal, _) => crate::front::pascal::repairs(&source, settings),
        (Language::Pl0 | Language::Pm0 | Language::Fortran, entry) => {
            let refusal = Diagnostic::usage(format!(
                "with lang={} a program has its own main block, so it takes no `entry`",
                language.name()
            ));
            (Vec::new(), entry.as_ref().map(|_| refusal.hint("leave that out")))
        }
        (Language::C, entry) => {
            let span = Span::new(source.text().trim_end().len() as u32, source.text().len() as u32);
            (
                entry
                    .iter()
                    .map(|call| Repair { span, text: format!("\n{call};\n"), why: None })
                    .collect(),
                None,
            )
        }
    };
    let source = apply(source, repairs);
    let mut warnings = Vec::new();
    for (why, numbers) in lines {
        for (nth, &number) in numbers.iter().enumerate().take(MAX_WARNINGS) {
            let (whole, more) = (source.line_span(number), numbers.len() - nth - 1);
            let span =
                Span::new(whole.end - source.slice(whole).trim_start().len() as u32, whole.end);
            let warning = Diagnostic::warning(why).at(span).hint("listings show the line so");
            let is_last = nth + 1 == MAX_WARNINGS && more > 0;
            warnings.push(if is_last {
                warning.note(format!("likewise on {}", count(more as u64, "more line")))
            } else {
                warning
            });
        }
    }
    warnings.sort_by_key(|warning| warning.span.map(|span| span.start));
    diagnostics.extend(warnings.into_iter().chain(refusal));
    source
}

/// If nearly every line that is not blank starts with a number, and those rise: their removal.
fn margin_numbers(source: &Source) -> Vec<Repair> {
    let numbered = |line: Span| {
        let text = source.slice(line);
        let start = text.trim_start().trim_start_matches('(');
        let rest = start.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let number: u64 = start[..start.len() - rest.len()].parse().ok()?;
        let rest = rest.strip_prefix(['.', ':', ')', '|']).unwrap_or(rest);
        (!rest.starts_with(|letter: char| letter.is_ascii_digit()))
            .then(|| (number, Span::new(line.start, line.end - rest.len() as u32)))
    };
    let filled: Vec<Span> = (1..=source.line_count())
        .map(|number| source.line_span(number))
        .filter(|&line| !source.slice(line).trim().is_empty())
        .collect();
    let found: Vec<(u64, Span)> = filled.iter().copied().filter_map(numbered).collect();
    let starts_so = filled.first().is_some_and(|&first| numbered(first).is_some());
    if !starts_so
        || found.len() < 2
        || found.len() * 10 < filled.len() * 8
        || !found.is_sorted_by(|one, other| one.0 < other.0)
    {
        return Vec::new();
    }
    // The gap after the numbers goes too, as far as all lines share it.
    let after =
        |span: &Span| source.text()[span.end as usize..].split('\n').next().unwrap_or_default();
    let gaps = found
        .iter()
        .map(|(_, span)| after(span))
        .filter(|rest| !rest.trim().is_empty())
        .map(|rest| rest.len() - rest.trim_start_matches([' ', '\t']).len());
    let gap = gaps.min().unwrap_or(0);
    let removal = |(nth, (_, span)): (usize, &(u64, Span))| {
        let spare = if after(span).trim().is_empty() { 0 } else { gap as u32 };
        Repair {
            span: Span::new(span.start, span.end + spare),
            text: String::new(),
            why: (nth == 0).then_some("the line numbers in the margin are dropped"),
        }
    };
    found.iter().enumerate().map(removal).collect()
}
