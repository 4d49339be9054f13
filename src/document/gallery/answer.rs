//! Answers in a document: folded away, shown or left out.

use pulldown_cmark::html::push_html;
use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::{Gallery, Medium, Reader};
use crate::document::commonmark::EXTENSIONS;
use crate::figure::Prose;
use crate::render::{html, markdown};
use crate::settings::{Answers, Flavour, Settings};
use crate::source::Diagnostic;

/// Opens the element that holds an answer in Markdown. Pandoc prints the text within `<details>` in
/// a PDF or a Word file, but leaves out a `<pre>` whole. The style undoes the look of one.
const UNPRINTED: &str =
    "<pre style=\"white-space:normal;font:inherit;background:none;border:none;overflow:visible\">";
/// GitHub drops that style, so the lines within are broken at about this many characters.
const LINE_LENGTH: usize = 80;

impl Gallery {
    /// The Markdown for an answer under `title`, as the `answers` setting says. `write` gives the
    /// Markdown of the answer itself. It is not called for one that is left out, so that no file
    /// gives that away.
    pub fn answer<E: From<Diagnostic>>(
        &mut self,
        title: &Prose,
        settings: &Settings,
        write: impl FnOnce(&mut Self) -> Result<String, E>,
    ) -> Result<String, E> {
        let is_authors_markdown =
            self.medium == Medium::Markdown && matches!(self.reader, Reader::Author);
        let summary = format!("<details>\n<summary>{}</summary>\n", html::prose(title));

        match settings.answers {
            Some(Answers::Shown) => {
                Ok(format!("**{}**\n\n{}", markdown::inline(title), write(self)?))
            }
            Some(Answers::Hidden) => Ok(String::new()),

            _ if self.can_play() => {
                Ok(format!("{summary}\n{}\n</details>\n", write(self)?.trim_end()))
            }
            _ if is_authors_markdown => self.fold_in_markdown(&summary, settings, write),
            Some(Answers::Folded) => {
                let message = "this kind of document cannot fold an answer, so it is left out";
                self.warnings.push(Diagnostic::warning(message).hint("answers=shown prints it"));
                Ok(String::new())
            }
            None => Ok(String::new()),
        }
    }

    /// An answer as one block of HTML, which a browser folds and a printed format leaves out.
    fn fold_in_markdown<E>(
        &mut self,
        summary: &str,
        settings: &Settings,
        write: impl FnOnce(&mut Self) -> Result<String, E>,
    ) -> Result<String, E> {
        // GitHub shows no inline picture, and site builders do not follow links within HTML.
        let flavour = self.flavour(settings);
        let answer = if flavour == Flavour::Common {
            write(self)?
        } else {
            let mut inline = Self { options: self.options.clone(), ..Self::new(Medium::Html, "") };
            let answer = write(&mut inline)?;
            self.warnings.append(&mut inline.warnings);
            answer
        };

        let fold = format!("{summary}{UNPRINTED}{}</pre>\n</details>\n", compact_html(&answer));
        Ok(if flavour == Flavour::Pandoc { markdown::code_block("{=html}", &fold) } else { fold })
    }
}

/// `markdown` as HTML that has no blank line, which would end it within other Markdown.
fn compact_html(markdown: &str) -> String {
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
