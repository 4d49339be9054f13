//! Warns of the words that the Markdown parser passes over in silence, such as the cells of a row
//! that is longer than its table's head.

use std::ops::Range;

use pulldown_cmark::{Event, LinkType, Parser, Tag};

use super::mask::FORMULA;
use crate::document::commonmark::EXTENSIONS;
use crate::document::warning_at;
use crate::source::Diagnostic;

/// A warning for each line of `markdown` with words that are in none of the parser's events.
pub fn warnings(markdown: &str) -> Vec<Diagnostic> {
    let mut is_kept = vec![false; markdown.len()];
    let mut is_in_table = vec![false; markdown.len()];
    let mut labels = Vec::new();

    let mut events = Parser::new_ext(markdown, EXTENSIONS).into_offset_iter();
    for (event, range) in events.by_ref() {
        match &event {
            Event::Start(Tag::Table(_)) => is_in_table[range.clone()].fill(true),
            Event::Start(Tag::Link { link_type, id, .. } | Tag::Image { link_type, id, .. })
                if *link_type != LinkType::Inline =>
            {
                labels.push(id.clone());
            }
            _ => {}
        }
        let length = kept_length(&event, &markdown[range.clone()]);
        is_kept[range.start..range.start + length].fill(true);
    }

    for definition in labels.iter().filter_map(|label| events.reference_definitions().get(label)) {
        is_kept[definition.span.clone()].fill(true);
    }

    let mut warnings = Vec::new();
    let mut start = 0;
    for line in markdown.split_inclusive('\n') {
        let mut dropped = line.char_indices().filter(|(offset, _)| !is_kept[start + offset]);
        if let Some((offset, _)) = dropped.find(|&(_, ch)| ch.is_alphanumeric() || ch == FORMULA)
            && !is_comment(line)
        {
            warnings.push(warning(start + offset..start + line.len(), is_in_table[start + offset]));
        }
        start += line.len();
    }
    warnings
}

/// How many bytes at the start of its `source` an event accounts for.
fn kept_length(event: &Event<'_>, source: &str) -> usize {
    let through = |ends: &[char]| source.find(ends).map_or(0, |offset| offset + 1);
    match event {
        Event::Start(
            Tag::Link { .. } | Tag::Image { .. } | Tag::Heading { .. } | Tag::CodeBlock(_),
        ) => source.len(),
        // These are markers: `12.`, `[^note]` and `[!NOTE]`.
        Event::Start(Tag::Item) => {
            source.len()
                - source
                    .trim_start_matches([' ', '\t', '>'])
                    .trim_start_matches(char::is_numeric)
                    .len()
        }
        Event::Start(Tag::FootnoteDefinition(_) | Tag::BlockQuote(Some(_))) => through(&[']']),
        Event::Start(_) | Event::End(_) => 0,
        _ => source.len(),
    }
}

/// Whether `line` is a link to nowhere, such as `[//]: # (a remark)`, which serves as a comment.
pub fn is_comment(line: &str) -> bool {
    let address = line.split_once("]:").and_then(|(_, rest)| rest.split_whitespace().next());
    matches!(address, Some("#" | "<>"))
}

fn warning(range: Range<usize>, is_in_table: bool) -> Diagnostic {
    if is_in_table {
        warning_at(&range, "this row has more cells than the head of its table, and loses the last")
            .hint(r"add a column to the head, or write \| for a bar within a cell")
    } else {
        warning_at(&range, "this line defines a link that nothing uses, so the page leaves it out")
            .hint(r"if it is meant as text, write \[ for its first bracket")
    }
}
