//! The `framewise` blocks of an author's Markdown: finding them, and putting something in their
//! place while every other byte stays.
//!
//! Start at [`find`], then [`splice`]. What a block asks for is read in `spec.rs`.

mod options;
mod spec;

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use super::commonmark::EXTENSIONS;
use super::draft::{Draft, Edit};
pub use spec::{BlockKind, BlockSpec};

/// The word after a fence that marks a block as ours.
const KEYWORD: &str = "framewise";

/// A fenced block with the word `framewise` after its opening fence.
pub struct FencedBlock {
    /// From its opening fence to the end of its closing one.
    range: Range<usize>,
    /// The number of the line of its opening fence.
    pub line: u32,
    /// The word before `framewise`, if any.
    pub language: Option<String>,
    /// What follows `framewise`, as it was typed.
    pub words: String,
    /// The text between its fences.
    pub body: String,
    /// Whether it has a closing fence. Markdown lets a block run to the end without one.
    pub is_closed: bool,
}

/// The fenced code blocks of the Markdown `document` that have the word `framewise` after their
/// opening fence, in order.
pub fn find(document: &str) -> Vec<FencedBlock> {
    // The parser must not see a byte-order mark, but offsets are those of the whole document.
    let text = document.strip_prefix('\u{feff}').unwrap_or(document);
    let mark_length = document.len() - text.len();

    let mut blocks = Vec::new();
    let mut current_block: Option<FencedBlock> = None;

    // `line` is the number of the line at the byte `counted_to`, so no text is counted twice.
    let mut line = 1;
    let mut counted_to = 0;
    for (event, range) in Parser::new_ext(text, EXTENSIONS).into_offset_iter() {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) => {
                line += text[counted_to..range.start].matches('\n').count() as u32;
                counted_to = range.start;
                // The range covers the whole block. One that is not ours gives `None`, and its text
                // is then passed over.
                current_block = open_block(&text[range.clone()], range.start + mark_length, line);
            }
            Event::Text(content) => {
                if let Some(block) = &mut current_block {
                    block.body += &content.replace("\r\n", "\n");
                }
            }
            Event::End(TagEnd::CodeBlock) => {
                if let Some(block) = current_block.take() {
                    blocks.push(block);
                }
            }
            _ => {}
        }
    }
    blocks
}

/// The block whose whole text is `fenced`, if it is one of ours. It starts at the byte `start` of
/// its document, and its body is still to be filled in.
fn open_block(fenced: &str, start: usize, line: u32) -> Option<FencedBlock> {
    let opening = fenced.lines().next()?;
    let info = opening.trim_start_matches(['`', '~']);
    let fence = &opening[..opening.len() - info.len()];

    // The keyword comes first, or second after a language.
    let (first, after_first) = split_word(info);
    let (second, after_second) = split_word(after_first);
    let (language, words) = if first == KEYWORD {
        (None, after_first)
    } else if second == KEYWORD {
        (Some(first.to_owned()), after_second)
    } else {
        return None;
    };

    let fenced = fenced.trim_end();
    let last_line = fenced.lines().skip(1).last();
    Some(FencedBlock {
        range: start..start + fenced.len(),
        line,
        language,
        words: words.to_owned(),
        body: String::new(),
        is_closed: last_line.is_some_and(|line| closes(line, fence)),
    })
}

/// The first word after a fence, and what follows it. Other tools' habits, `{framewise}` and
/// `framewise,stack`, are understood.
fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let is_separator = |ch: char| ch.is_whitespace() || ch == ',';
    let (word, rest) = text.split_once(is_separator).unwrap_or((text, ""));

    let within_braces = word.strip_prefix('{').and_then(|word| word.strip_suffix('}'));
    (within_braces.unwrap_or(word), rest)
}

/// Whether `line` closes a block that `fence` has opened, in whatever list or quote.
fn closes(line: &str, fence: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t', '>']);
    line.starts_with(fence) && line.chars().all(|ch| fence.starts_with(ch))
}

/// `document`, with each block replaced by some blocks of Markdown, in whatever list or quote it was.
pub fn splice<'b>(
    document: &str,
    replacements: impl IntoIterator<Item = (&'b FencedBlock, String)>,
) -> Draft {
    let edits = replacements.into_iter().map(|(block, markdown)| Edit {
        range: block.range.clone(),
        text: fit_in_place(&markdown, block, document),
    });
    Draft::new(document).edited(edits)
}

/// `markdown` with the margin and the line ends that it needs to stand where `block` does in
/// `document`, which may be within a list or a quote.
fn fit_in_place(markdown: &str, block: &FencedBlock, document: &str) -> String {
    // `prefix` is what stands before the opening fence on its line, such as `> ` or `- `.
    let before = &document[..block.range.start];
    let (lines_above, prefix) = before.rsplit_once('\n').unwrap_or(("", before));
    let prefix = prefix.trim_start_matches('\u{feff}');
    let line_above = lines_above.rsplit('\n').next();
    // The block ends at its closing fence, so piece 0 is only the rest of that fence's line.
    let line_below = document[block.range.end..].split('\n').nth(1);

    // Unlike a fence, what takes its place would run together with the text around it, so blank
    // lines set it apart. None is needed after a bullet, which starts a new item.
    let mut lines = Vec::new();
    if is_blank(prefix) && line_above.is_some_and(|line| !is_blank(line)) {
        lines.push("");
    }
    lines.extend(markdown.lines());
    if line_below.is_some_and(|line| !is_blank(line)) {
        lines.push("");
    }

    // The first line follows the prefix. Later ones repeat its quote marks, but not a bullet.
    let margin: String =
        prefix.chars().map(|ch| if matches!(ch, '>' | '\t') { ch } else { ' ' }).collect();
    // The new lines end as the line of the opening fence does.
    let opening = document[block.range.start..].split('\n').next();
    let newline = if opening.is_some_and(|line| line.ends_with('\r')) { "\r\n" } else { "\n" };

    let mut fitted = String::new();
    for (index, line) in lines.into_iter().enumerate() {
        if index > 0 {
            fitted += newline;
            fitted += if line.is_empty() { margin.trim_end() } else { &margin };
        }
        fitted += line;
    }
    fitted
}

/// Whether `line` has nothing but white space and the marks of a quote.
fn is_blank(line: &str) -> bool {
    line.trim_matches([' ', '\t', '>', '\r', '\u{feff}']).is_empty()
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
