//! Puts Markdown in the place of blocks, while every other byte of their document stays.

use pulldown_cmark::{Event, Parser, Tag};

use super::FencedBlock;
use super::lines::{Line, MARGIN, split_lines};
use crate::document::commonmark::EXTENSIONS;
use crate::document::draft::{Draft, Edit};

/// `document`, with each block replaced by some blocks of Markdown, in whatever list or quote it was.
pub fn splice<'b>(
    document: &str,
    replacements: impl IntoIterator<Item = (&'b FencedBlock, String)>,
) -> Draft {
    let lines = split_lines(document);
    let edits = replacements
        .into_iter()
        .map(|(block, markdown)| fit_in_place(&markdown, block, document, &lines));
    Draft::new(document).edited(edits)
}

/// The edit that puts `markdown` where `block` is among the `lines` of `document`, with the margin
/// and the line ends that it needs there.
fn fit_in_place(markdown: &str, block: &FencedBlock, document: &str, lines: &[Line<'_>]) -> Edit {
    let first = block.line as usize - 1;
    let last = block.last_line as usize - 1;
    let opening = &lines[first];

    // `prefix` is what stands before the opening fence on its line, such as `> ` or `- `.
    let prefix = &opening.text[..opening.text.trim_end().len() - block.opening_length];
    let range = opening.start + prefix.len()..lines[last].start + lines[last].text.trim_end().len();
    let prefix = prefix.trim_start_matches('\u{feff}');

    // Unlike a fence, what takes its place would run together with the text around it, so blank
    // lines set it apart. None is needed after a bullet, which starts a new item.
    let mut new_lines = Vec::new();
    if is_blank(prefix) && lines[..first].last().is_some_and(|above| !is_blank(above.text)) {
        new_lines.push("");
    }
    new_lines.extend(markdown.lines());
    if lines.get(last + 1).is_some_and(|below| !is_blank(below.text)) {
        new_lines.push("");
    }

    // The new lines end as the line of the opening fence does.
    let newline = match lines.get(first + 1) {
        Some(next) => &document[opening.range().end..next.start],
        None => "\n",
    };
    Edit { range, text: with_margin(new_lines, prefix, newline) }
}

/// Puts `markdown` in the place of a `placeholder` that a block has left in `document`.
pub fn fill_placeholder(document: &mut String, placeholder: &str, markdown: &str) {
    let Some(start) = document.find(placeholder) else { return };
    let before = &document[..start];
    let prefix = before.rsplit(['\n', '\r', '\u{feff}']).next().unwrap_or(before);

    let text = with_margin(markdown.lines(), prefix, "\n");
    document.replace_range(start..start + placeholder.len(), &text);
}

/// Joins `lines`, of which the first is to follow `prefix`. Later ones repeat its quote marks, but not
/// a bullet.
fn with_margin<'l>(
    lines: impl IntoIterator<Item = &'l str>,
    prefix: &str,
    newline: &str,
) -> String {
    let margin = margin_below(prefix);

    let mut text = String::new();
    for (index, line) in lines.into_iter().enumerate() {
        if index > 0 {
            text += newline;
            text += if line.is_empty() { margin.trim_end() } else { &margin };
        }
        text += line;
    }
    text
}

/// The margin of the lines that go on from one that starts with `prefix`.
fn margin_below(prefix: &str) -> String {
    // A footnote goes on four columns in, however long its name is.
    if let Some((outer, _)) = prefix.split_once("[^") {
        return margin_below(outer) + "    ";
    }
    prefix.chars().map(|ch| if MARGIN.contains(&ch) { ch } else { ' ' }).collect()
}

/// Whether `line` has nothing but white space and the marks of a quote.
fn is_blank(line: &str) -> bool {
    line.trim_start_matches('\u{feff}').trim_matches(MARGIN).is_empty()
}

/// `markdown` with each heading a level lower, to stand within a document that has its own title.
pub fn demoted(markdown: &str) -> String {
    let mut demoted = String::new();
    let mut copied_to = 0;
    for (event, range) in Parser::new_ext(markdown, EXTENSIONS).into_offset_iter() {
        // An underlined heading has no `#` to add to.
        let is_heading = matches!(event, Event::Start(Tag::Heading { .. }));
        if is_heading && markdown[range.start..].starts_with('#') {
            demoted += &markdown[copied_to..range.start];
            demoted.push('#');
            copied_to = range.start;
        }
    }
    demoted + &markdown[copied_to..]
}
