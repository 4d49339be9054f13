//! What framewise has made, as one block of HTML to stand where Markdown would not be read.

use pulldown_cmark::html::push_html;
use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::{Gallery, Medium};
use crate::document::commonmark::EXTENSIONS;
use crate::render::html;

/// GitHub does not wrap the lines of a `<pre>`, so they are broken at about this many characters.
const LINE_LENGTH: usize = 80;

impl Gallery {
    /// The Markdown that `write` gives, as HTML that holds its pictures itself.
    pub fn as_html<E>(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<String, E>,
    ) -> Result<String, E> {
        let mut inline = Self { options: self.options.clone(), ..Self::new(Medium::Html, "") };
        let markdown = write(&mut inline)?;

        // Its warnings are dropped, since they would be of a kind of document that this is not.
        self.has_player |= inline.has_player;
        self.is_styled |= inline.has_player;
        Ok(compact_html(&markdown))
    }
}

/// `markdown` as HTML that has no blank line, which would end it within other Markdown.
pub(super) fn compact_html(markdown: &str) -> String {
    // It stands for a break in a long line, until the writer's own breaks have been removed.
    const WRAP: &str = "\u{fdd3}";

    let mut is_in_code = false;
    let mut column = 0;
    let events = Parser::new_ext(markdown, EXTENSIONS).map(|event| match event {
        Event::Start(Tag::CodeBlock(_)) | Event::End(TagEnd::CodeBlock) => {
            is_in_code = matches!(event, Event::Start(_));
            event
        }
        Event::Start(Tag::Paragraph | Tag::Item | Tag::TableCell) => {
            column = 0;
            event
        }
        Event::Text(text) if is_in_code => {
            let lines: Vec<String> = text.split('\n').map(html::text).collect();
            Event::Html(lines.join("&#10;").into())
        }
        Event::Text(text) => {
            let mut wrapped = String::new();
            for word in text.split_inclusive(' ') {
                column += word.chars().count();
                wrapped += &html::text(word);
                if column >= LINE_LENGTH && word.ends_with(' ') {
                    wrapped += WRAP;
                    column = 0;
                }
            }
            Event::Html(wrapped.into())
        }
        Event::Code(code) => {
            column += code.chars().count();
            Event::Html(format!("<code>{}</code>", html::text(&code)).into())
        }
        Event::SoftBreak => Event::Text(" ".into()),
        other => other,
    });

    let mut html = String::new();
    push_html(&mut html, events);
    html.replace('\n', "").replace(WRAP, "\n")
}
