//! Markdown as one page of HTML that needs no other file.

use pulldown_cmark::html::push_html;
use pulldown_cmark::{Event, Tag, TagEnd};
use serde::Serialize;

use super::images::Images;
use super::manuscript::{Item, Manuscript, Piece};
use super::math::{self, Formula, WebMath};
use super::{Written, warning_at};
use crate::render::{Renderer, html};
use crate::source::Diagnostic;

/// The layout of tables in MathML, which comes with the first formula so that any template has it.
const MATH_STYLE: &str = include_str!("math/style.css");

/// The values that `templates/page.html` prints. All are HTML, and are empty if there is none.
#[derive(Serialize)]
struct WebPage {
    title: String,
    author: String,
    /// The language that the front matter names.
    lang: String,
    body: String,
}

/// Makes the page. Its title is the manuscript's, or else `stem`.
pub fn page(
    manuscript: &Manuscript<'_>,
    stem: &str,
    images: &Images,
    renderer: &Renderer,
) -> Result<Written, Diagnostic> {
    let math = WebMath::new(&manuscript.front_matter.preamble().unwrap_or_default());
    let mut writer = WebWriter { images, math, has_math: false, warnings: Vec::new() };

    let mut body = String::new();
    push_html(&mut body, writer.events(&manuscript.items).into_iter());
    if writer.has_math {
        body.insert_str(0, &format!("<style>\n{MATH_STYLE}</style>\n"));
    }

    let page = WebPage {
        title: html::text(manuscript.title().as_deref().unwrap_or(stem)),
        author: html::text(&manuscript.authors()),
        lang: html::text(manuscript.front_matter.language().unwrap_or_default()),
        body,
    };
    let text = renderer.page("page.html", &page)?;
    Ok(Written { text, warnings: writer.warnings, ..Written::default() })
}

struct WebWriter<'i> {
    images: &'i Images,
    math: WebMath,
    has_math: bool,
    warnings: Vec<Diagnostic>,
}

impl WebWriter<'_> {
    /// What pulldown-cmark is to write for `items`.
    fn events<'m>(&mut self, mut items: &'m [Item]) -> Vec<Event<'m>> {
        let mut events = Vec::new();
        while let Some((item, later)) = items.split_first() {
            if let Some(caption) = figure_caption(items) {
                let ending = format!("<figcaption>{}</figcaption></figure>\n", html::text(caption));
                events.push(Event::Html("<figure class=\"fw-image\">".into()));
                events.extend(self.event(&later[0]));
                events.push(Event::Html(ending.into()));
                items = &later[2..];
            } else {
                events.extend(self.event(item));
                items = later;
            }
        }
        events
    }

    /// What pulldown-cmark is to write for `item`, if anything.
    fn event<'m>(&mut self, item: &'m Item) -> Option<Event<'m>> {
        let html = match &item.piece {
            Piece::Markdown(event) => return Some(event.clone()),
            Piece::HtmlText(html) | Piece::Comment(html) => html.as_str().into(),
            Piece::Formula(formula) => self.formula(formula, item).into(),

            Piece::Tag(tag) => {
                let address = tag.attribute("src").filter(|_| tag.name == "img");
                match address.and_then(|address| self.images.address(address)) {
                    Some(embedded) => {
                        let mut image = tag.clone();
                        image.set_attribute("src", embedded);
                        image.source.into()
                    }
                    None => tag.source.as_str().into(),
                }
            }

            Piece::Raw { format, text } if format == "html" => text.as_str().into(),
            Piece::Raw { format, .. } => {
                let message =
                    format!("a web page leaves out this text, which is for {format} only");
                let warning = warning_at(&item.range, message)
                    .hint("if the page needs it, write it in Markdown or in HTML");
                self.warnings.push(warning);
                return None;
            }
        };
        Some(Event::InlineHtml(html))
    }

    fn formula(&mut self, formula: &Formula, item: &Item) -> String {
        match self.math.typeset(formula) {
            Ok(mathml) => {
                self.has_math = true;
                mathml
            }
            Err(reason) => {
                self.warnings.push(math::stays_as_typed(&item.range, &reason));
                let lines: Vec<String> = formula.typed.lines().map(html::text).collect();
                format!("<code>{}</code>", lines.join("<br>\n"))
            }
        }
    }
}

/// If `items` start with a paragraph that is just an image, its title or else its description.
fn figure_caption(items: &[Item]) -> Option<&str> {
    match items.first_chunk()?.each_ref().map(|item| &item.piece) {
        [
            Piece::Markdown(Event::Start(Tag::Paragraph)),
            Piece::Tag(image),
            Piece::Markdown(Event::End(TagEnd::Paragraph)),
        ] if image.name == "img" => {
            image.attribute("title").or(image.attribute("alt")).filter(|words| !words.is_empty())
        }
        _ => None,
    }
}
