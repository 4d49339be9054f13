//! The boxes that site builders add to Markdown, turned into the block quotes of CommonMark.
//!
//! MkDocs indents the content of an admonition or a tab, and MyST and mdbook-admonish put it between
//! fences, so a CommonMark parser takes it for code. As a quote it is Markdown again, in which blocks
//! can be found and from which a page can be made. Start at [`as_quotes`].

use std::ops::Range;

use super::heading::myst_option;
use super::lines::{Line, Lines, MARGIN, Role};
use super::opener::Opener;
use crate::document::draft::{Draft, Edit};

/// Each pass converts one level. Containers that are nested deeper stay as they are.
const MAX_DEPTH: usize = 12;
/// The fewest colons or slashes that make a fence.
const MIN_FENCE_LENGTH: usize = 3;

/// An admonition, a tab, a directive or a div.
struct Container {
    opener: Opener,
    /// The index of the line that opens it.
    first_line: usize,
    /// The indexes of the lines of its content.
    content: Range<usize>,
    bounds: Bounds,
}

/// How a container shows where it ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bounds {
    Indentation,
    /// The line after its content closes it.
    Fence,
}

/// `draft` with each container as a block quote under its title. Each line of their content keeps
/// its end, and only its margin changes.
pub fn as_quotes(mut draft: Draft) -> Draft {
    for _ in 0..MAX_DEPTH {
        let edits = convert_outermost(&Lines::new(draft.text()));
        if edits.is_empty() {
            break;
        }
        draft = draft.edited(edits);
    }
    draft
}

/// Whether `text` has an admonition or a tab of MkDocs.
pub fn has_mkdocs_container(text: &Lines<'_>) -> bool {
    (0..text.lines.len()).any(|index| indented_container(&text.lines, index).is_some())
}

/// The numbers of the lines of `document` that open pandoc's notes for a speaker.
pub fn speaker_note_lines(document: &str) -> Vec<u32> {
    let opens_notes = |line: &Line<'_>| matches!(div_fence_info(line), Some("notes" | "{.notes}"));
    let lines = Lines::new(document).lines;
    lines.iter().zip(1..).filter(|(line, _)| opens_notes(line)).map(|(_, number)| number).collect()
}

/// The edits that convert each container which lies in no other.
fn convert_outermost(text: &Lines<'_>) -> Vec<Edit> {
    let closers = match_div_fences(&text.lines);

    let mut edits = Vec::new();
    let mut index = 0;
    while index < text.lines.len() {
        let container = indented_container(&text.lines, index)
            .or_else(|| directive(text, index))
            .or_else(|| div(&text.lines, index, closers[index]?));

        match container {
            Some(container) => {
                container.convert(&text.lines, &mut edits);
                index = container.end();
            }
            None => index += 1,
        }
    }
    edits
}

/// The admonition or the tab of MkDocs that the line at `index` opens, if it opens one.
fn indented_container(lines: &[Line<'_>], index: usize) -> Option<Container> {
    let line = lines.get(index).filter(|line| line.role == Role::Prose)?;
    let (margin, content) = line.split_margin();
    let opener = Opener::of_mkdocs(content)?;

    // Blank lines belong to it only if more of it follows.
    let mut end = index + 1;
    for (later, line) in lines.iter().enumerate().skip(end) {
        if line.text.strip_prefix(margin).and_then(unindent).is_some_and(has_text) {
            end = later + 1;
        } else if has_text(line.text) {
            break;
        }
    }

    let content = index + 1..end;
    Some(Container { opener, first_line: index, content, bounds: Bounds::Indentation })
}

/// The container that the line at `index` opens with a fence of code, if it opens one.
fn directive(text: &Lines<'_>, index: usize) -> Option<Container> {
    let Role::Fenced(fence) = text.lines[index].role else { return None };
    let fence = &text.fences[fence];

    // After a bullet, the lines that follow would need another margin than the first.
    let (_, content) = text.lines[index].split_margin();
    if fence.lines.start != index || !fence.is_closed || !content.starts_with(fence.marker) {
        return None;
    }

    let opener = Opener::of_code_fence(fence.info)?;
    let content = index + 1..fence.lines.end - 1;
    Some(Container { opener, first_line: index, content, bounds: Bounds::Fence })
}

/// The div that the line at `index` opens, and the one at `closer` closes.
fn div(lines: &[Line<'_>], index: usize, closer: usize) -> Option<Container> {
    let opener = Opener::of_div(div_fence_info(&lines[index])?);
    Some(Container { opener, first_line: index, content: index + 1..closer, bounds: Bounds::Fence })
}

/// For each line that opens a div, the index of the line that closes it.
fn match_div_fences(lines: &[Line<'_>]) -> Vec<Option<usize>> {
    let mut closers = vec![None; lines.len()];
    let mut open = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        match div_fence_info(line) {
            Some("") => {
                if let Some(opener) = open.pop() {
                    closers[opener] = Some(index);
                }
            }
            Some(_) => open.push(index),
            None => {}
        }
    }
    closers
}

/// What follows the fence of colons or slashes that `line` starts with. A closing one has nothing.
fn div_fence_info<'t>(line: &Line<'t>) -> Option<&'t str> {
    if !matches!(line.role, Role::Prose | Role::Html) {
        return None;
    }

    let (_, content) = line.split_margin();
    let mark = content.chars().next().filter(|mark| matches!(mark, ':' | '/'))?;
    let info = content.trim_start_matches(mark);
    let is_fence = content.len() - info.len() >= MIN_FENCE_LENGTH;
    is_fence.then(|| info.trim().trim_end_matches(mark).trim_end())
}

impl Container {
    /// The index of the first line after it.
    fn end(&self) -> usize {
        self.content.end + usize::from(self.bounds == Bounds::Fence)
    }

    /// Adds an edit for each of its lines.
    fn convert(&self, lines: &[Line<'_>], edits: &mut Vec<Edit>) {
        let (margin, _) = lines[self.first_line].split_margin();
        let quote_mark = if self.opener.is_box { "> " } else { "" };
        let inner_margin = format!("{margin}{quote_mark}");

        // MyST gives a directive its options in the first lines of its content.
        let content = &lines[self.content.clone()];
        let options: Vec<_> =
            content.iter().map_while(|line| myst_option(line.split_margin().1)).collect();

        // Blank lines set each block of the head apart from the text above and below it.
        let mut head = margin.to_owned();
        for block in self.opener.head(&options) {
            head += &format!("\n{inner_margin}{block}\n{inner_margin}");
        }
        let mut new_lines = vec![head];

        for (index, line) in content.iter().enumerate() {
            let text = if index < options.len() { "" } else { self.without_margin(line, margin) };
            new_lines.push(format!("{inner_margin}{text}"));
        }
        if self.bounds == Bounds::Fence {
            new_lines.push(inner_margin.clone());
        }

        // A line without the quote's mark ends the quote.
        if let Some(last) = new_lines.last_mut() {
            if self.opener.folds(&options) {
                *last += &format!("\n{inner_margin}\n{inner_margin}</details>");
            }
            *last += &format!("\n{margin}");
        }

        let old_lines = &lines[self.first_line..self.end()];
        for (line, text) in old_lines.iter().zip(new_lines) {
            edits.push(Edit { range: line.range(), text });
        }
    }

    /// A line of its content, without the `margin` of the container or its own indentation.
    fn without_margin<'t>(&self, line: &Line<'t>, margin: &str) -> &'t str {
        let Some(text) = line.text.strip_prefix(margin) else {
            return line.text.trim_start_matches(MARGIN);
        };
        match self.bounds {
            Bounds::Indentation => unindent(text).unwrap_or(text),
            Bounds::Fence => text,
        }
    }
}

/// `text` without one level of indentation, if it has one.
fn unindent(text: &str) -> Option<&str> {
    text.strip_prefix("    ").or(text.strip_prefix('\t'))
}

fn has_text(line: &str) -> bool {
    !line.trim_matches(MARGIN).is_empty()
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::Parser;

    use super::*;

    /// The HTML of `markdown` once its containers are quotes, on one line.
    fn html_of(markdown: &str) -> String {
        let mut html = String::new();
        let draft = as_quotes(Draft::new(markdown));
        pulldown_cmark::html::push_html(&mut html, Parser::new(draft.text()));
        html.replace('\n', "")
    }

    #[test]
    fn each_spelling_of_a_box_is_a_quote_under_its_title() {
        for boxed in [
            "!!! tip \"Mind\"\n\n    a\n\n    b\n",
            "!!! tip inline end \"Mind\"\n\ta\n\n\tb\n",
            "=== \"Mind\"\n    a\n\n    b\n",
            "~~~admonish tip title=\"Mind\"\na\n\nb\n~~~\n",
            "```{admonition} Mind\n:class: tip\na\n\nb\n```\n",
            "::: {.callout-tip title=\"Mind\"}\na\n\nb\n:::\n",
            ":::tip[Mind]\na\n\nb\n:::\n",
            "/// tip | Mind\na\n\nb\n///\n",
        ] {
            let expected = "<p>x</p><blockquote><p><strong>Mind</strong></p>\
                            <p>a</p><p>b</p></blockquote><p>y</p>";
            assert_eq!(html_of(&format!("x\n\n{boxed}y")), expected, "{boxed}");
        }
    }

    #[test]
    fn a_figure_of_myst_is_an_image_over_its_caption() {
        let html =
            html_of("```{figure} my stack.png\n:alt: Two frames\n:name: s\n\nIt grows.\n```\n");
        let image = "<p><img src=\"my%20stack.png\" alt=\"Two frames\" /></p>";
        assert_eq!(html, format!("<p><a id=\"s\"></a></p>{image}<p>It grows.</p>"));
    }

    #[test]
    fn boxes_nest_and_fold() {
        let html = html_of("- i\n\n    ??? note\n\n        !!! bug\n            a\n");
        let expected = "<ul><li><p>i</p><blockquote><details><summary>Note</summary>\
                        <blockquote><p><strong>Bug</strong></p><p>a</p></blockquote>\
                        </details></blockquote></li></ul>";
        assert_eq!(html, expected);
    }

    #[test]
    fn code_that_only_shows_a_box_stays() {
        for code in ["```md\n!!! note\n    a\n::: b\n:::\n```\n", "    !!! note\n\n        a\n"] {
            assert_eq!(as_quotes(Draft::new(code)).text(), code);
        }
    }
}
