//! Pictures in files of their own, to which Markdown links.

use serde::Serialize;

use super::size::{Extent, Length, Room};
use super::{Caption, Gallery, Medium, Picture, Reader, caption_line, plain_words};
use crate::render::markdown;
use crate::settings::{Choice, Flavour, ImageFormat, Settings};
use crate::source::Diagnostic;

/// Around a figure in pandoc's Markdown. Pandoc lets a picture be as tall as `\textheight`, which on
/// a beamer slide leaves no room for the title or the caption. Other formats skip these blocks.
const BEFORE_BEAMER_FIGURE: &str = "```{=beamer}\n\\begingroup\\textheight=0.63\\textheight\n```\n";
const AFTER_BEAMER_FIGURE: &str = "```{=beamer}\n\\endgroup\n```\n";

/// A picture in a file of its own. Both strings are Markdown.
#[derive(Serialize)]
pub struct ImageLink {
    pub title: String,
    pub path: String,
}

impl Gallery {
    /// Whether a picture with no caption is shown by a plain link, which a template can then write.
    pub fn takes_plain_links(&self, settings: &Settings) -> bool {
        self.medium == Medium::Markdown && !self.is_for_pandoc(settings)
    }

    /// Adds a picture as a file, and gives what a link to it needs. Common Markdown cannot say how
    /// large a picture is, so the file itself has the size that its block asks for.
    pub fn link(&mut self, picture: Picture<'_>) -> Result<ImageLink, Diagnostic> {
        let extent = self.options.size.extent(picture.scene, Room::COLUMN);
        let zoom = extent.map_or(1.0, |extent| extent.zoom(picture.scene, Room::COLUMN));

        // A browser shows a PNG pixel for pixel, so finer ones would undo the size.
        let is_exact = extent.is_some()
            && matches!(self.reader, Reader::Author)
            && picture.settings.given("scale").is_none();
        let scale = if is_exact { 1.0 } else { picture.settings.scale() };

        let path = self.add_image(picture, zoom, scale)?;
        Ok(ImageLink { title: plain_words(self.alt(picture)), path: markdown::destination(&path) })
    }

    /// Markdown that shows `picture` from a file, over its `caption`.
    pub(super) fn linked_figure(
        &mut self,
        picture: Picture<'_>,
        caption: Caption<'_>,
    ) -> Result<String, Diagnostic> {
        let needs_directive = caption.label.is_some() || self.options.size.is_given();
        match self.flavour(picture.settings) {
            Flavour::Pandoc => return self.figure_with_attributes(picture, caption),
            Flavour::Myst if needs_directive => return self.figure_directive(picture, caption),
            _ => {}
        }

        let mut markdown = String::new();
        if let Some(label) = caption.label {
            markdown += &self.anchor(label, picture.settings);
            markdown.push('\n');
        }

        // The two spaces break the line. In a paragraph of its own the caption could be parted from
        // its picture, which pandoc would float away under its title.
        let ImageLink { title, path } = self.link(picture)?;
        markdown += &match caption.text {
            Some(text) => format!("![{title}]({path})  \n{}", caption_line(text)),
            None => format!("![{title}]({path})\n"),
        };
        Ok(markdown)
    }

    /// A figure in pandoc's Markdown, where the words in brackets are the caption.
    fn figure_with_attributes(
        &mut self,
        picture: Picture<'_>,
        caption: Caption<'_>,
    ) -> Result<String, Diagnostic> {
        let path = self.add_image(picture, 1.0, picture.settings.scale())?;
        let path = markdown::destination(&path);
        let alt = self.alt(picture);

        let mut attributes = Vec::new();
        if let Some(extent) = self.options.size.extent(picture.scene, Room::COLUMN) {
            attributes.push(format!("{}={}", extent.name(), extent.length()));
        }

        // A picture that is alone in its paragraph is a figure. A span or an escaped space
        // after it keeps it from that.
        let (words, ending) = match caption.numbered_text(picture.scene) {
            Some(text) => {
                let escaped_alt = alt.replace('\\', "\\\\").replace('"', "\\\"");
                attributes.extend(caption.label.map(|label| format!("#{label}")));
                attributes.push(format!("alt=\"{escaped_alt}\""));
                (text, String::new())
            }
            // LaTeX and Typst get no label from an image, but do from a span.
            None => match caption.label {
                Some(label) => (alt, format!("[]{{#{label}}}")),
                None => (alt, "\\ ".to_owned()),
            },
        };

        let mut image = format!("![{}]({path})", plain_words(words));
        if !attributes.is_empty() {
            image += &format!("{{{}}}", attributes.join(" "));
        }
        if self.options.size.height.is_some() {
            return Ok(format!("{image}{ending}\n"));
        }
        Ok(format!("{BEFORE_BEAMER_FIGURE}\n{image}{ending}\n\n{AFTER_BEAMER_FIGURE}"))
    }

    /// A `{figure}` of MyST, which Sphinx numbers and lets the text refer to.
    fn figure_directive(
        &mut self,
        picture: Picture<'_>,
        caption: Caption<'_>,
    ) -> Result<String, Diagnostic> {
        let path = self.add_image(picture, 1.0, picture.settings.scale())?;

        // Options are YAML, whose quoted strings are those of JSON.
        let mut body = format!(":alt: {}\n", serde_json::Value::from(self.alt(picture)));
        if let Some(label) = caption.label {
            body += &format!(":name: {label}\n");
        }

        // Sphinx takes no percentage for a height.
        if let Some(extent) = self.options.size.extent(picture.scene, Room::COLUMN) {
            let zoom = extent.zoom(picture.scene, Room::COLUMN);
            let width = match extent {
                Extent::Width(width) => width,
                Extent::Height(_) => Length::Pixels(picture.scene.width as f32 * zoom),
            };
            body += &format!(":width: {width}\n");
        }

        // Only a figure with a caption can be referred to.
        let title = caption.label.map(|_| picture.scene.title.as_str());
        if let Some(text) = caption.text.or(title) {
            body += &format!("\n{}\n", as_paragraph(&plain_words(text)));
        }
        Ok(markdown::code_block(&format!("{{figure}} {path}"), &body))
    }

    /// Adds a file of `picture` in the format that is asked for, and gives its path.
    fn add_image(
        &mut self,
        picture: Picture<'_>,
        zoom: f32,
        scale: f32,
    ) -> Result<String, Diagnostic> {
        let usual = match self.reader {
            Reader::BookRenderer(format) => format,
            Reader::Author | Reader::Pandoc(_) => ImageFormat::Svg,
        };
        let format = picture.settings.image.unwrap_or(usual);

        let bytes = self.draw(picture, format, zoom, scale)?;
        Ok(self.add_file(picture.subject, format.name(), bytes))
    }
}

/// Running `text` with a reference for its first character, if that could start a list or a comment.
fn as_paragraph(text: &str) -> String {
    match text.chars().next() {
        Some(first) if first.is_ascii() && !first.is_ascii_alphabetic() && first != '\\' => {
            format!("&#{};{}", u32::from(first), &text[1..])
        }
        _ => text.to_owned(),
    }
}
