//! A document as a tree, in which Markdown's elements have the names that HTML gives them. So each
//! is translated once, whichever way it was written.

use std::ops::Range;

use pulldown_cmark::{Alignment, Event, LinkType, Tag};

use crate::document::manuscript::{HtmlTag, Item, Piece, decode_entities};
use crate::document::math::Formula;

/// Elements that are nested deeper lose their markup, which bounds our recursion and TeX's groups.
const MAX_NESTING: usize = 50;
/// The name of the element for the text of a footnote.
const FOOTNOTE: &str = "fw-footnote";
/// The elements that stand apart from the text around them.
const BLOCKS: &str = "address article aside blockquote caption center dd details div dl dt \
    fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr legend li main menu nav ol \
    p pre section summary table tbody td tfoot th thead tr ul";

pub enum Node {
    Element(Element),
    Text(String, Range<usize>),
    /// The end of a line of the source.
    SoftBreak,
    Formula(Formula, Range<usize>),
    /// A reference to the footnote with this label, in lower case.
    FootnoteReference(String),
    Comment(String),
    Raw {
        format: String,
        text: String,
        range: Range<usize>,
    },
}

pub struct Element {
    pub tag: HtmlTag,
    pub children: Vec<Node>,
    pub range: Range<usize>,
}

impl Node {
    pub fn element(&self) -> Option<&Element> {
        if let Self::Element(element) = self { Some(element) } else { None }
    }

    /// Whether it prints nothing but white space.
    pub fn is_blank(&self) -> bool {
        matches!(self, Self::SoftBreak)
            || matches!(self, Self::Text(text, _) if text.trim().is_empty())
    }
}

impl Element {
    pub fn name(&self) -> &str {
        &self.tag.name
    }

    pub fn is_block(&self) -> bool {
        BLOCKS.split(' ').any(|name| name == self.name())
    }

    /// Its bytes in the Markdown, from its opening tag to the last of its text.
    pub fn extent(&self) -> Range<usize> {
        let ends = self.children.iter().map(|child| match child {
            Node::Element(element) => element.extent().end,
            Node::Text(_, range) => range.end,
            _ => 0,
        });
        self.range.start..ends.fold(self.range.end, usize::max)
    }

    /// Whether some element within it, at any depth, passes `test`.
    pub fn contains(&self, test: fn(&Self) -> bool) -> bool {
        self.children
            .iter()
            .filter_map(Node::element)
            .any(|child| test(child) || child.contains(test))
    }

    /// Its text without any markup, with a line for each `<br>`.
    pub fn text(&self) -> String {
        let mut text = self.tag.attribute("alt").unwrap_or_default().to_owned();
        for child in &self.children {
            match child {
                Node::Element(element) if element.name() == "br" => text.push('\n'),
                Node::Element(element) if element.is_block() => text += &(element.text() + "\n"),
                Node::Element(element) => text += &element.text(),
                Node::Text(words, _) | Node::Raw { text: words, .. } => text += words,
                Node::SoftBreak => text.push('\n'),
                Node::Formula(formula, _) => text += &formula.tex,
                Node::FootnoteReference(_) | Node::Comment(_) => {}
            }
        }
        text
    }
}

/// A whole document.
pub struct Tree {
    pub nodes: Vec<Node>,
    /// Each footnote, in order. Its `id` is its label.
    pub footnotes: Vec<Element>,
}

impl Tree {
    pub fn new(items: &[Item]) -> Self {
        let mut builder = Builder {
            tree: Self { nodes: Vec::new(), footnotes: Vec::new() },
            open: Vec::new(),
            flattened_depth: 0,
            alignments: Vec::new(),
            is_in_head: false,
        };
        for item in items {
            builder.add(item);
        }
        builder.close_from(0);
        builder.tree
    }
}

/// What is to end an open element.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    MarkdownEvent,
    /// Its closing tag, or the end of an element around it.
    ClosingTag,
    /// Its closing tag has come within a paragraph that it holds, which must end first.
    Overdue,
}

struct Builder {
    tree: Tree,
    /// Outermost first.
    open: Vec<(Element, Ending)>,
    /// How many of Markdown's elements are open beyond [`MAX_NESTING`].
    flattened_depth: usize,
    /// Those of the columns of the latest Markdown table.
    alignments: Vec<Alignment>,
    is_in_head: bool,
}

impl Builder {
    fn push(&mut self, node: Node) {
        match self.open.last_mut() {
            Some((parent, _)) => parent.children.push(node),
            None => self.tree.nodes.push(node),
        }
    }

    fn push_leaf(&mut self, name: &str, text: Option<&str>, range: Range<usize>) {
        let children = Vec::from_iter(text.map(|text| Node::Text(text.to_owned(), range.clone())));
        self.push(Node::Element(Element {
            tag: HtmlTag::opening(name, Vec::new()),
            children,
            range,
        }));
    }

    /// Closes the open element with this index, and all within it.
    fn close_from(&mut self, index: usize) {
        while self.open.len() > index
            && let Some((element, _)) = self.open.pop()
        {
            if element.name() == FOOTNOTE {
                self.tree.footnotes.push(element);
            } else {
                self.push(Node::Element(element));
            }
        }
    }

    fn add(&mut self, item: &Item) {
        let range = item.range.clone();
        match &item.piece {
            Piece::Markdown(event) => self.add_event(event, range),
            Piece::Tag(tag) if tag.is_closing => self.close_html(&tag.name, range),
            Piece::Tag(tag) => self.open_html(tag, range),
            Piece::HtmlText(html) => self.push(Node::Text(decode_entities(html), range)),
            Piece::Comment(comment) => self.push(Node::Comment(comment.clone())),
            Piece::Formula(formula) => self.push(Node::Formula(formula.clone(), range)),
            Piece::Raw { format, text } => {
                self.push(Node::Raw { format: format.clone(), text: text.clone(), range });
            }
        }
    }

    fn add_event(&mut self, event: &Event<'_>, range: Range<usize>) {
        match event {
            // An element of HTML may go on through many blocks.
            Event::Start(Tag::HtmlBlock) => {}
            Event::End(end) if *end == Tag::HtmlBlock.to_end() => self.push(Node::SoftBreak),

            Event::Start(_) if self.open.len() >= MAX_NESTING || self.flattened_depth > 0 => {
                self.flattened_depth += 1;
                self.push(Node::SoftBreak);
            }
            Event::End(_) if self.flattened_depth > 0 => self.flattened_depth -= 1,
            Event::Start(tag) => {
                let tag = self.as_html(tag);
                self.open
                    .push((Element { tag, children: Vec::new(), range }, Ending::MarkdownEvent));
            }
            Event::End(_) => self.close_markdown(),

            Event::Text(text) => self.push(Node::Text(text.to_string(), range)),
            Event::Code(code) => self.push_leaf("code", Some(code), range),
            Event::SoftBreak => self.push(Node::SoftBreak),
            Event::HardBreak => self.push_leaf("br", None, range),
            Event::Rule => self.push_leaf("hr", None, range),
            Event::FootnoteReference(label) => {
                self.push(Node::FootnoteReference(label.to_lowercase()))
            }
            Event::TaskListMarker(is_done) => {
                self.push_leaf("code", Some(if *is_done { "[x]" } else { "[ ]" }), range);
                self.push(Node::SoftBreak);
            }
            // A manuscript has other pieces for these.
            Event::Html(_)
            | Event::InlineHtml(_)
            | Event::InlineMath(_)
            | Event::DisplayMath(_) => {}
        }
    }

    fn close_markdown(&mut self) {
        if let Some(index) =
            self.open.iter().rposition(|(_, ending)| *ending == Ending::MarkdownEvent)
        {
            self.close_from(index);
        }

        let in_html =
            self.open.iter().rev().take_while(|(_, ending)| *ending != Ending::MarkdownEvent);
        let first = self.open.len() - in_html.count();
        if let Some(index) =
            (first..self.open.len()).find(|&index| self.open[index].1 == Ending::Overdue)
        {
            self.close_from(index);
        }
    }

    fn open_html(&mut self, tag: &HtmlTag, range: Range<usize>) {
        let element = Element { tag: tag.clone(), children: Vec::new(), range };

        // Some closing tags may be left out: the next of their kind implies them.
        let (implied, parents): (&[&str], &[&str]) = match element.name() {
            "li" => (&["li"], &["ul", "ol"]),
            "dt" | "dd" => (&["dt", "dd"], &["dl"]),
            "td" | "th" => (&["td", "th"], &["table"]),
            "tr" => (&["tr", "td", "th"], &["table"]),
            "tbody" | "tfoot" => (&["thead", "tbody", "tr"], &["table"]),
            _ if element.is_block() => (&["p"], &["table", "ul", "ol", "div"]),
            _ => (&[], &[]),
        };
        let siblings = self.open.iter().enumerate().rev().take_while(|(_, (open, ending))| {
            *ending != Ending::MarkdownEvent && !parents.contains(&open.name())
        });
        if let Some((index, _)) =
            siblings.filter(|(_, (open, _))| implied.contains(&open.name())).last()
        {
            self.close_from(index);
        }

        if tag.is_void() || tag.closes_itself || self.open.len() >= MAX_NESTING {
            self.push(Node::Element(element));
        } else {
            self.open.push((element, Ending::ClosingTag));
        }
    }

    fn close_html(&mut self, name: &str, range: Range<usize>) {
        // Browsers take `</br>` for a line break.
        if name == "br" {
            return self.push_leaf("br", None, range);
        }

        let is_match = |(open, ending): &(Element, Ending)| {
            *ending == Ending::ClosingTag && open.name() == name
        };
        let Some(index) = self.open.iter().rposition(is_match) else { return };
        if self.open[index..].iter().any(|(_, ending)| *ending == Ending::MarkdownEvent) {
            self.open[index].1 = Ending::Overdue;
        } else {
            self.close_from(index);
        }
    }

    /// The tag of HTML that means what Markdown's `tag` does.
    fn as_html(&mut self, tag: &Tag<'_>) -> HtmlTag {
        let mut attributes = Vec::new();
        let mut set =
            |name: &str, value: &str| attributes.push((name.to_owned(), value.to_owned()));
        let name = match tag {
            Tag::Paragraph => "p",
            Tag::Heading { level, id, .. } => {
                set("id", id.as_deref().unwrap_or_default());
                &level.to_string()
            }
            Tag::BlockQuote(_) => "blockquote",
            Tag::CodeBlock(_) => "pre",
            Tag::FootnoteDefinition(label) => {
                set("id", label);
                FOOTNOTE
            }

            Tag::List(None) => "ul",
            Tag::List(Some(first)) => {
                set("start", &first.to_string());
                "ol"
            }
            Tag::Item => "li",
            Tag::DefinitionList => "dl",
            Tag::DefinitionListTitle => "dt",
            Tag::DefinitionListDefinition => "dd",

            Tag::Table(alignments) => {
                self.alignments.clone_from(alignments);
                "table"
            }
            Tag::TableHead | Tag::TableRow => {
                self.is_in_head = *tag == Tag::TableHead;
                "tr"
            }
            Tag::TableCell => {
                let column = self.open.last().map_or(0, |(row, _)| row.children.len());
                match self.alignments.get(column) {
                    Some(Alignment::Center) => set("align", "center"),
                    Some(Alignment::Right) => set("align", "right"),
                    _ => {}
                }
                if self.is_in_head { "th" } else { "td" }
            }

            Tag::Emphasis => "em",
            Tag::Strong => "strong",
            Tag::Strikethrough => "del",
            Tag::Link { link_type, dest_url, title, .. } => {
                let scheme = if *link_type == LinkType::Email { "mailto:" } else { "" };
                set("href", &format!("{scheme}{dest_url}"));
                set("title", title);
                "a"
            }
            _ => "span",
        };
        HtmlTag::opening(name, attributes)
    }
}
