//! Turns the Markdown that takes a block's place into nodes of pandoc's tree.
//!
//! Only framewise and its templates write that Markdown, so it is neither deep nor unusual. The
//! events of the parser are translated by recursive descent.

use std::iter::Peekable;

use pulldown_cmark::{Alignment, CodeBlockKind, Event, Parser, Tag};

use super::ast::{Attributes, Block, ColumnWidth, Inline, Keyword, Table, words};
use super::{Family, LISTING_CLASS, RAW_NODE, Target};
use crate::document::commonmark::EXTENSIONS;
use crate::render::markdown::column_rules;
use crate::source::Diagnostic;

/// The nodes for `markdown` in a document that is to become `target`.
pub fn blocks_of(markdown: &str, target: Target) -> Result<Vec<Block>, Diagnostic> {
    let events = Parser::new_ext(markdown, EXTENSIONS).peekable();
    Translator { events, target, plain_text: String::new() }.blocks()
}

/// Each method is called just after the start of an element, and consumes the events up to and with
/// its end.
struct Translator<'t> {
    events: Peekable<Parser<'t>>,
    target: Target,
    /// The running text that has been translated, by which cells are measured.
    plain_text: String,
}

impl Translator<'_> {
    /// The content of an element that holds blocks, or of the whole text.
    fn blocks(&mut self) -> Result<Vec<Block>, Diagnostic> {
        let mut blocks = Vec::new();
        loop {
            // An item of a tight list, and a cell, have text that is in no paragraph.
            let loose_text = self.inlines();
            if !loose_text.is_empty() {
                blocks.push(Block::Plain(loose_text));
            }

            match self.events.next() {
                Some(Event::Start(tag)) => blocks.extend(self.block(tag)?),
                Some(Event::Rule) => blocks.push(Block::HorizontalRule),
                _ => return Ok(blocks),
            }
        }
    }

    /// The nodes for the block that `tag` has opened.
    fn block(&mut self, tag: Tag<'_>) -> Result<Vec<Block>, Diagnostic> {
        let block = match tag {
            Tag::Paragraph => Block::Para(self.inline_content()),
            Tag::Heading { level, .. } => {
                Block::Header(level as u8, Attributes::default(), self.inline_content())
            }
            Tag::BlockQuote(_) => Block::Quote(self.blocks()?),
            Tag::List(None) => Block::BulletList(self.children()?),
            Tag::List(Some(first)) => {
                Block::OrderedList((first, Keyword::Decimal, Keyword::Period), self.children()?)
            }
            Tag::Table(alignments) => self.table(&alignments)?,

            Tag::CodeBlock(CodeBlockKind::Fenced(language)) if &*language == RAW_NODE => {
                Block::Json(serde_json::from_str(&self.verbatim()).map_err(Diagnostic::internal)?)
            }
            Tag::CodeBlock(_) => {
                let code = self.verbatim().trim_end_matches('\n').to_owned();
                Block::Code(Attributes::with_classes(vec![LISTING_CLASS.to_owned()]), code)
            }
            Tag::HtmlBlock => return self.html_block(),
            _ => return self.blocks(),
        };
        Ok(vec![block])
    }

    /// A web page takes HTML as it is. Other formats keep the summary of what it folds away.
    fn html_block(&mut self) -> Result<Vec<Block>, Diagnostic> {
        let html = self.verbatim();
        if self.target.family == Family::Web {
            return Ok(vec![Block::Raw("html".to_owned(), html)]);
        }

        let summary =
            html.split_once("<summary>").and_then(|(_, rest)| rest.split_once("</summary>"));
        match summary {
            Some((summary, _)) => blocks_of(&format!("**{summary}**"), self.target),
            None => Ok(Vec::new()),
        }
    }

    /// The content of each item of a list.
    fn children(&mut self) -> Result<Vec<Vec<Block>>, Diagnostic> {
        let mut children = Vec::new();
        while let Some(Event::Start(_)) = self.events.next() {
            children.push(self.blocks()?);
        }
        Ok(children)
    }

    fn table(&mut self, alignments: &[Alignment]) -> Result<Block, Diagnostic> {
        let mut rows = Vec::new();
        let mut plain_rows = Vec::new();
        while let Some(Event::Start(_)) = self.events.next() {
            let mut cells = Vec::new();
            let mut plain_cells = Vec::new();
            while let Some(Event::Start(_)) = self.events.next() {
                self.plain_text.clear();
                cells.push(self.blocks()?);
                plain_cells.push(self.plain_text.clone());
            }
            rows.push(cells);
            plain_rows.push(plain_cells);
        }

        let columns = alignments.iter().map(|alignment| match alignment {
            Alignment::None => Keyword::AlignDefault,
            Alignment::Left => Keyword::AlignLeft,
            Alignment::Center => Keyword::AlignCenter,
            Alignment::Right => Keyword::AlignRight,
        });
        let columns = columns.zip(column_widths(&plain_rows)).collect();
        Ok(Block::Table(Box::new(Table::new(columns, rows))))
    }

    /// The text up to the end of an element that holds nothing else.
    fn verbatim(&mut self) -> String {
        let mut verbatim = String::new();
        while let Some(Event::Text(text) | Event::Html(text)) = self.events.next() {
            verbatim += &text;
        }
        verbatim
    }

    /// The content of an element that holds running text.
    fn inline_content(&mut self) -> Vec<Inline> {
        let inlines = self.inlines();
        self.events.next();
        inlines
    }

    /// The running text that comes next, if any. What ends it is not consumed.
    fn inlines(&mut self) -> Vec<Inline> {
        let mut inlines = Vec::new();
        while let Some(event) = self.events.next_if(is_inline) {
            match event {
                Event::Text(text) => {
                    self.plain_text += &text;
                    inlines.extend(words(&text));
                }
                Event::Code(code) => {
                    self.plain_text += &code;
                    inlines.push(Inline::Code(Attributes::default(), code.into_string()));
                }
                Event::HardBreak => inlines.push(Inline::LineBreak),
                Event::InlineHtml(tag) => inlines.push(self.html_element(&tag)),
                Event::Start(tag) => inlines.push(self.span(tag)),
                _ => inlines.push(Inline::SoftBreak),
            }
        }
        inlines
    }

    /// The node for the running text that `tag` has opened.
    fn span(&mut self, tag: Tag<'_>) -> Inline {
        let content = self.inline_content();
        match tag {
            Tag::Emphasis => Inline::Emph(content),
            Tag::Strong => Inline::Strong(content),
            Tag::Link { dest_url, title, .. } => {
                let destination = (dest_url.into_string(), title.into_string());
                Inline::Link(Attributes::default(), content, destination)
            }
            Tag::Image { dest_url, title, .. } => {
                let destination = (dest_url.into_string(), title.into_string());
                Inline::Image(Attributes::default(), content, destination)
            }
            _ => Inline::Strikeout(content),
        }
    }

    /// The node for a `tag` of HTML within running text.
    fn html_element(&mut self, tag: &str) -> Inline {
        match tag {
            "<br>" => Inline::LineBreak,
            "<em>" => {
                let content = self.inlines();
                self.events.next_if(|event| matches!(event, Event::InlineHtml(_)));
                Inline::Emph(content)
            }
            _ => Inline::Raw("html".to_owned(), tag.to_owned()),
        }
    }
}

/// Whether `event` goes on with running text.
fn is_inline(event: &Event<'_>) -> bool {
    match event {
        Event::Start(tag) => matches!(
            tag,
            Tag::Emphasis | Tag::Strong | Tag::Strikethrough | Tag::Link { .. } | Tag::Image { .. }
        ),
        Event::InlineHtml(tag) => &**tag != "</em>",
        Event::End(_) | Event::Rule | Event::Html(_) => false,
        _ => true,
    }
}

/// The widths that pandoc would give the columns if it read a table with these `rows` as Markdown.
fn column_widths(rows: &[Vec<String>]) -> Vec<ColumnWidth> {
    let Some((head, body)) = rows.split_first() else { return Vec::new() };
    let rules = column_rules(head, body);

    // A table that needs no wrapping has only the shortest rules.
    if rules.iter().all(|rule| rule == "---") {
        return rules.iter().map(|_| ColumnWidth::ColWidthDefault).collect();
    }

    let total: usize = rules.iter().map(String::len).sum();
    rules.iter().map(|rule| ColumnWidth::ColWidth(rule.len() as f32 / total as f32)).collect()
}
