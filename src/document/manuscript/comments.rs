//! Takes an author's comments out of Markdown that is to be handed out.

use std::ops::Range;

use pulldown_cmark::{Options, Parser};

use super::{Piece, reader};
use crate::document::blocks::as_quotes;
use crate::document::commonmark::EXTENSIONS;
use crate::document::draft::{Draft, Edit};

/// It says nothing, but keeps apart the blocks before and after it.
pub const EMPTY_COMMENT: &str = "<!-- -->";

/// `markdown` without its comments of HTML, and without those such as `[//]: # (a remark)`.
pub fn without_comments(markdown: String) -> String {
    let markdown = without_links_to_nowhere(markdown);
    if !markdown.contains("<!--") {
        return markdown;
    }

    // Until they are quotes, what MkDocs's admonitions hold looks like code.
    let quoted = as_quotes(Draft::new(&markdown));
    let (items, _) = reader::read(quoted.text(), 0, Options::empty());
    let lines: Vec<&str> = markdown.split_inclusive('\n').collect();

    // Only the margins of lines have changed, so a place is as far from the end of its line as it was.
    let locate = |offset: usize| {
        let rest = quoted.text()[offset..].lines().next().unwrap_or_default();
        let (line, earlier) = lines.get(..quoted.author_line(offset) as usize)?.split_last()?;
        let column = line.trim_end().len().checked_sub(rest.trim_end().len())?;
        Some(earlier.iter().map(|line| line.len()).sum::<usize>() + column)
    };

    let mut edits: Vec<Edit> = Vec::new();
    for item in items.iter().filter(|item| matches!(item.piece, Piece::Comment(_))) {
        if let Some(start) = locate(item.range.start)
            && edits.last().is_none_or(|last| last.range.end <= start)
            && let Some(rest) = markdown.get(start..).and_then(|rest| rest.strip_prefix("<!"))
            && let Some(length) = rest.find("-->")
        {
            let range = start..start + "<!".len() + length + "-->".len();
            let text = if parts_blocks(&markdown, &range) { EMPTY_COMMENT } else { "" };
            edits.push(Edit { range, text: text.to_owned() });
        }
    }
    Draft::new(&markdown).edited(edits).into_text()
}

/// Whether the comment at `range` starts its line, and what follows might be read otherwise without
/// it, as a second list would be.
fn parts_blocks(markdown: &str, range: &Range<usize>) -> bool {
    let margin = markdown[..range.start].rsplit('\n').next().unwrap_or_default();
    if margin.contains(char::is_alphabetic) {
        return false;
    }

    let mut later = markdown[range.end..].lines().map(str::trim_end);
    let stands_alone = later.by_ref().take(2).all(str::is_empty);
    let may_go_on = |line: &str| {
        line.starts_with([' ', '\t', '-', '*', '+', ':']) || line.starts_with(char::is_numeric)
    };
    !stands_alone || later.find(|line| !line.is_empty()).is_some_and(may_go_on)
}

/// `markdown` without the definitions of links that serve as comments.
fn without_links_to_nowhere(mut markdown: String) -> String {
    // The parser tells only of the first definition of each label.
    while markdown.lines().any(super::dropped::is_comment) {
        let parser = Parser::new_ext(&markdown, EXTENSIONS);
        let definitions = parser.reference_definitions().iter();
        let comment = definitions
            .map(|(_, definition)| definition)
            .find(|definition| matches!(&*definition.dest, "#" | "") && definition.title.is_some());

        let Some(range) = comment.map(|definition| definition.span.clone()) else { break };
        markdown.replace_range(range, "");
    }
    markdown
}
