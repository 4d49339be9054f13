//! The lines of a Markdown text, with what CommonMark makes of each: prose, code or HTML.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use crate::document::commonmark::EXTENSIONS;
use crate::document::front_matter;

/// What can stand at the start of a line to keep it within a list or a quote.
pub const MARGIN: [char; 3] = [' ', '\t', '>'];
/// How those blocks of HTML start whose content is not meant as Markdown.
const VERBATIM_HTML: &[&str] = &["<!--", "<pre", "<script", "<style", "<textarea"];

/// A text as its lines and its fenced blocks.
pub struct Lines<'t> {
    pub lines: Vec<Line<'t>>,
    pub fences: Vec<Fence<'t>>,
}

pub struct Line<'t> {
    /// The offset of its first byte.
    pub start: usize,
    /// Its text, without its line end.
    pub text: &'t str,
    pub role: Role,
}

/// What a line is part of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Prose,
    /// The fenced block with this index, from its opening fence to its closing one.
    Fenced(usize),
    /// Code that is marked by its indentation.
    Indented,
    Html,
    /// Front matter, a comment, or HTML such as `<pre>`, whose content is not Markdown.
    Verbatim,
}

/// A fenced block of code.
pub struct Fence<'t> {
    /// The indexes of its lines, with those of both fences.
    pub lines: Range<usize>,
    /// The backticks or tildes that open it.
    pub marker: &'t str,
    /// What follows them on their line.
    pub info: &'t str,
    /// The text between its fences.
    pub body: String,
    /// Whether it has a closing fence. Markdown lets a block run to the end without one.
    pub is_closed: bool,
}

impl<'t> Lines<'t> {
    /// Parses `text`, whose lines end with `\n` or `\r\n`.
    pub fn new(text: &'t str) -> Self {
        let mut this = Self { lines: split_lines(text), fences: Vec::new() };

        // The parser must see neither front matter nor a byte-order mark.
        let mark_length = text.len() - text.trim_start_matches('\u{feff}').len();
        let front_length = front_matter::length(text);
        this.set_role(0..front_length, Role::Verbatim);
        let skipped = front_length.max(mark_length);

        let mut is_in_fence = false;
        for (event, range) in Parser::new_ext(&text[skipped..], EXTENSIONS).into_offset_iter() {
            let range = range.start + skipped..range.end + skipped;
            match event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) => {
                    this.add_fence(text, range);
                    is_in_fence = true;
                }
                Event::Text(content) if is_in_fence => {
                    if let Some(fence) = this.fences.last_mut() {
                        fence.body += &content;
                    }
                }
                Event::End(TagEnd::CodeBlock) => is_in_fence = false,

                Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => {
                    this.set_role(range, Role::Indented);
                }
                Event::Start(Tag::HtmlBlock) => this.add_html(text, range),
                Event::InlineHtml(html) if html.starts_with("<!--") && html.contains('\n') => {
                    this.set_role(range, Role::Verbatim);
                }
                _ => {}
            }
        }
        this
    }

    /// Adds the fenced block that has these bytes of `text`. Its body is still to be filled in.
    fn add_fence(&mut self, text: &'t str, range: Range<usize>) {
        let fenced = text[range.clone()].trim_end();
        let opening = fenced.lines().next().unwrap_or(fenced);
        let info = opening.trim_start_matches(['`', '~']);
        let marker = &opening[..opening.len() - info.len()];

        let last_line = fenced.lines().skip(1).last();
        let is_closed = last_line.is_some_and(|line| closes(line, marker));

        let range = range.start..range.start + fenced.len();
        let lines = self.set_role(range, Role::Fenced(self.fences.len()));
        self.fences.push(Fence { lines, marker, info, body: String::new(), is_closed });
    }

    fn add_html(&mut self, text: &str, range: Range<usize>) {
        let html = text[range.clone()].trim_start();
        let is_verbatim = VERBATIM_HTML.iter().any(|start| {
            html.get(..start.len()).is_some_and(|html| html.eq_ignore_ascii_case(start))
        });
        self.set_role(range, if is_verbatim { Role::Verbatim } else { Role::Html });
    }

    /// Sets the role of each line that has some of these bytes, and gives the indexes of those lines.
    fn set_role(&mut self, bytes: Range<usize>, role: Role) -> Range<usize> {
        if bytes.is_empty() {
            return 0..0;
        }

        let first = self.lines.partition_point(|line| line.start <= bytes.start) - 1;
        let end = self.lines.partition_point(|line| line.start < bytes.end);
        for line in &mut self.lines[first..end] {
            line.role = role;
        }
        first..end
    }
}

impl<'t> Line<'t> {
    /// Its bytes, without its line end.
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Its indentation with any marks of a quote, and what follows them.
    pub fn split_margin(&self) -> (&'t str, &'t str) {
        let text = self.text.trim_start_matches('\u{feff}');
        let content = text.trim_start_matches(MARGIN);
        (&text[..text.len() - content.len()], content)
    }
}

/// The lines of `text`, each taken for prose. A line can end with `\n`, `\r\n` or `\r`.
pub fn split_lines(text: &str) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    let mut start = 0;
    while let Some(length) = text[start..].find(['\n', '\r']) {
        let end = start + length;
        lines.push(Line { start, text: &text[start..end], role: Role::Prose });
        start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
    }
    lines.push(Line { start, text: &text[start..], role: Role::Prose });
    lines
}

/// Whether `line` closes a block that `marker` has opened, in whatever list or quote.
fn closes(line: &str, marker: &str) -> bool {
    let line = line.trim_start_matches(MARGIN);
    line.starts_with(marker) && line.chars().all(|ch| marker.starts_with(ch))
}
