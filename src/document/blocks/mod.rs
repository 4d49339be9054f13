//! The `framewise` blocks of an author's Markdown: finding them, and putting something in their
//! place while every other byte stays. What a block asks for is read in `order.rs`.

mod order;

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

pub use order::{Order, Subject};

const WORD: &str = "framewise";

/// The extensions of Markdown that mdBook and GitHub have.
pub const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_HEADING_ATTRIBUTES)
    .union(Options::ENABLE_YAML_STYLE_METADATA_BLOCKS);

pub struct Block {
    /// From its opening fence to the end of its closing one.
    range: Range<usize>,
    /// The number of the line of its opening fence.
    pub line: u32,
    /// The word before `framewise`, if any.
    pub language: Option<String>,
    /// What follows that word, as it was typed.
    pub words: String,
    pub body: String,
    pub is_closed: bool,
}

pub fn find(document: &str) -> Vec<Block> {
    let text = document.strip_prefix('\u{feff}').unwrap_or(document);
    let skipped = document.len() - text.len();
    let (mut blocks, mut open) = (Vec::new(), None::<Block>);
    let (mut line, mut counted) = (1, 0);
    for (event, range) in Parser::new_ext(text, EXTENSIONS).into_offset_iter() {
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))), _) => {
                line += text[counted..range.start].matches('\n').count() as u32;
                counted = range.start;
                open = opened(&text[range.clone()], range.start + skipped, line);
            }
            (Event::Text(text), Some(block)) => block.body += &text.replace("\r\n", "\n"),
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

/// The block whose whole text is `fenced`, if it is one of ours.
fn opened(fenced: &str, start: usize, line: u32) -> Option<Block> {
    let (fenced, opening) = (fenced.trim_end(), fenced.lines().next()?);
    let info = opening.trim_start_matches(['`', '~']);
    let fence = &opening[..opening.len() - info.len()];
    // Other tools' habits, `{framewise}` and `framewise,stack`, mean the same.
    let word = |text: &'_ str| {
        let text = text.trim_start();
        let (word, rest) = text
            .split_once(|letter: char| letter.is_whitespace() || letter == ',')
            .unwrap_or((text, ""));
        let word = word.strip_prefix('{').and_then(|word| word.strip_suffix('}')).unwrap_or(word);
        (word.to_owned(), rest.to_owned())
    };
    let (language, words) = match word(info) {
        (first, rest) if first == WORD => (None, rest),
        (first, rest) => Some(word(&rest))
            .filter(|(second, _)| second == WORD)
            .map(|(_, rest)| (Some(first), rest))?,
    };
    let closing =
        fenced.lines().skip(1).last().map(|line| line.trim_start_matches([' ', '\t', '>']));
    let is_closed = closing.is_some_and(|line| {
        line.starts_with(fence) && line.chars().all(|letter| fence.starts_with(letter))
    });
    Some(Block {
        range: start..start + fenced.len(),
        line,
        language,
        words,
        body: String::new(),
        is_closed,
    })
}

/// `document`, with each block replaced by some blocks of Markdown, in whatever list or quote it was.
pub fn splice<'b>(
    document: &str,
    replacements: impl IntoIterator<Item = (&'b Block, String)>,
) -> String {
    let is_blank = |line: Option<&str>| {
        line.is_none_or(|line| line.trim_matches([' ', '\t', '>', '\r', '\u{feff}']).is_empty())
    };
    let (mut spliced, mut done) = (String::new(), 0);
    for (block, markdown) in replacements {
        let (before, after) = (&document[..block.range.start], &document[block.range.end..]);
        let mut earlier = before.rsplit('\n');
        let lead = earlier.next().unwrap_or_default().trim_start_matches('\u{feff}');
        let margin: String = lead
            .chars()
            .map(|letter| if matches!(letter, '>' | '\t') { letter } else { ' ' })
            .collect();
        let is_crlf = document[block.range.start..]
            .split('\n')
            .next()
            .is_some_and(|line| line.ends_with('\r'));
        let newline = if is_crlf { "\r\n" } else { "\n" };
        // Unlike a fence, what takes its place would run together with the text around it.
        let parts_above = is_blank(Some(lead)) && !is_blank(earlier.next());
        let parts_below = !is_blank(after.split('\n').nth(1));
        let lines = parts_above
            .then_some("")
            .into_iter()
            .chain(markdown.lines())
            .chain(parts_below.then_some(""));
        spliced += &document[done..block.range.start];
        for (nth, line) in lines.enumerate() {
            if nth > 0 {
                spliced += newline;
                spliced += if line.is_empty() { margin.trim_end() } else { &margin };
            }
            spliced += line;
        }
        done = block.range.end;
    }
    spliced + &document[done..]
}

/// `markdown` with each heading a level lower, to stand within a document that has its own title.
pub fn demoted(markdown: &str) -> String {
    let headings = Parser::new_ext(markdown, EXTENSIONS)
        .into_offset_iter()
        .filter(|(event, _)| matches!(event, Event::Start(Tag::Heading { .. })));
    let starts: Vec<usize> = headings
        .map(|(_, range)| range.start)
        .filter(|&at| markdown[at..].starts_with('#'))
        .collect();
    let mut demoted = markdown.to_owned();
    starts.into_iter().rev().for_each(|at| demoted.insert(at, '#'));
    demoted
}
