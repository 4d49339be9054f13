//! Pictures as figures of pandoc's own tree.

use super::inline::data_url;
use super::size::{Extent, Length, Room};
use super::{Caption, Gallery, Picture, Reader};
use crate::document::pandoc::ast::{Attributes, Block, Inline, words};
use crate::document::pandoc::{Family, HEIGHT_ATTRIBUTE, Storage, Target, blocks_of, raw_block};
use crate::figure::Prose;
use crate::render::markdown;
use crate::settings::Choice;
use crate::source::Diagnostic;

/// The width in pixels of the part of a small screen that holds the content of a slide.
const SCREEN_WIDTH: f32 = 900.0;
/// At this share of its size, the text of a figure is about 5 points high.
const MIN_LEGIBLE_ZOOM: f32 = 0.5;

impl Gallery {
    /// A raw block that holds `picture` as pandoc's figure, or as a plain image if it is to have no
    /// number.
    pub(super) fn pandoc_figure(
        &mut self,
        picture: Picture<'_>,
        caption: Caption<'_>,
        target: Target,
    ) -> Result<String, Diagnostic> {
        let Picture { scene, subject, settings, .. } = picture;

        let format = self.chosen_format(settings, target.formats).unwrap_or(target.formats[0]);
        let bytes = self.draw(picture, format, 1.0, settings.scale())?;
        let address = match target.storage {
            Storage::Embedded => data_url(format, &bytes),
            Storage::Files => self.add_file(subject, format.name(), bytes),
        };

        let mut attributes = Attributes::default();
        let extent = self.extent_in(picture, target);
        attributes.set(extent.name(), extent.length().to_string());
        if let (true, Some(room)) = (target.slide.is_some(), target.room) {
            let height = scene.height as f32 * extent.zoom(scene, room);
            attributes.set(HEIGHT_ATTRIBUTE, format!("{height:.0}"));
        }

        let alt = self.alt(picture);
        let label = caption.label.unwrap_or("");
        let text = caption.numbered_text(scene);
        let image = |attributes, description: &str, title: &str| {
            vec![Inline::Image(attributes, words(description), (address, title.to_owned()))]
        };

        let block = match text {
            // PowerPoint shows an image's own words as its caption, and its title describes it. Pandoc
            // would put the text that follows a figure on top of it.
            _ if target.family == Family::PowerPoint => {
                attributes.set_identifier(label);
                Block::Para(image(attributes, text.unwrap_or(""), alt))
            }
            Some(text) if target.has_figure_blocks => {
                let caption = (None, vec![Block::Plain(words(text))]);
                let content = Block::Plain(image(attributes, alt, ""));
                Block::Figure(Attributes::named(label), caption, vec![content])
            }
            // Before pandoc 3, a figure was an image with this title, described by its caption.
            Some(text) => {
                attributes.set_identifier(label);
                attributes.set("alt", alt.to_owned());
                Block::Para(image(attributes, text, "fig:"))
            }
            None if label.is_empty() => Block::Para(image(attributes, alt, "")),
            // LaTeX and Typst get no label from an image, but do from a span.
            None => Block::Para(vec![Inline::Span(
                Attributes::named(label),
                image(attributes, alt, ""),
            )]),
        };
        Ok(raw_block(&block))
    }

    /// The size at which `picture` fits a page of `target`, unless its block asks for another.
    fn extent_in(&mut self, picture: Picture<'_>, target: Target) -> Extent {
        let scene = picture.scene;
        let size = self.options.size;
        let width_at = |zoom: f32| Extent::Width(Length::Pixels(scene.width as f32 * zoom));

        let room = target.room.unwrap_or(Room::COLUMN);
        let extent = match target.room {
            Some(room) => size.fitted_extent(scene, room),
            // A web page grows to hold its pictures, but a PNG must be told its size.
            None => size.extent(scene, room).unwrap_or(width_at(1.0)),
        };

        // A slide is enlarged to fill a screen, however small it is on paper.
        let zoom = extent.zoom(scene, room);
        let seen_zoom =
            if target.slide.is_some() { zoom * SCREEN_WIDTH / room.width } else { zoom };
        if seen_zoom < MIN_LEGIBLE_ZOOM && !size.is_given() {
            let warning = Diagnostic::warning("the figure must shrink until it is hard to read")
                .hint("show less, with hide= or fold=; or give a width or a height to accept that");
            self.warnings.push(warning);
        }

        // Only LaTeX knows a share of the page's height, and Word has none of its width either.
        match (extent, target.family) {
            (_, Family::Latex) | (Extent::Width(_), Family::Web | Family::Other) => extent,
            _ => width_at(zoom),
        }
    }

    /// Whether the document is a deck, on which a figure's own explanation is for the speaker.
    pub fn is_for_slides(&self) -> bool {
        matches!(self.reader, Reader::Pandoc(target) if target.slide.is_some())
    }

    /// A raw block that gives the speaker the `explanation`, if the document is a deck.
    pub fn speaker_notes(&self, explanation: &Prose) -> Result<Option<String>, Diagnostic> {
        let Reader::Pandoc(target @ Target { slide: Some(_), .. }) = self.reader else {
            return Ok(None);
        };

        let content = blocks_of(&markdown::inline(explanation), target)?;
        let attributes = Attributes::with_classes(vec!["notes".to_owned()]);
        Ok(Some(raw_block(&Block::Div(attributes, content))))
    }
}

/// A raw block that holds an empty span, which links to `#label` lead to.
pub(super) fn anchor(label: &str) -> String {
    raw_block(&Block::Plain(vec![Inline::Span(Attributes::named(label), Vec::new())]))
}
