//! Pictures as figures of pandoc's own tree.

use super::inline::data_url;
use super::size::{Extent, Length, Room};
use super::{Caption, Gallery, Picture};
use crate::document::pandoc::ast::{Attributes, Block, Inline, words};
use crate::document::pandoc::{Storage, Target, raw_block};
use crate::settings::Choice;
use crate::source::Diagnostic;

impl Gallery {
    /// A raw block that holds `picture` as pandoc's figure, or as a plain image if it has neither a
    /// caption nor a label.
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

        let alt = self.alt(picture);
        let title = caption.label.map(|_| scene.title.as_str());
        let Some(text) = caption.text.or(title) else {
            let image = Inline::Image(attributes, words(alt), (address, String::new()));
            return Ok(raw_block(&Block::Para(vec![image])));
        };

        let label = caption.label.unwrap_or("");
        let figure = if target.has_figure_blocks {
            let image = Inline::Image(attributes, words(alt), (address, String::new()));
            let caption = (None, vec![Block::Plain(words(text))]);
            Block::Figure(Attributes::named(label), caption, vec![Block::Plain(vec![image])])
        } else {
            // Before pandoc 3, a figure was an image with this title, described by its caption.
            attributes.set_identifier(label);
            attributes.set("alt", alt.to_owned());
            Block::Para(vec![Inline::Image(attributes, words(text), (address, "fig:".to_owned()))])
        };
        Ok(raw_block(&figure))
    }

    /// The size at which `picture` fits a page of `target`, unless its block asks for another.
    fn extent_in(&self, picture: Picture<'_>, target: Target) -> Extent {
        let scene = picture.scene;
        let size = self.options.size;

        let room = target.room.unwrap_or(Room::COLUMN);
        let extent = match target.room {
            Some(room) => size.fitted_extent(scene, room),
            // A web page grows to hold its pictures, but a PNG must be told its size.
            None => size
                .extent(scene, room)
                .unwrap_or(Extent::Width(Length::Pixels(scene.width as f32))),
        };

        // Only LaTeX knows a share of the page's height, so elsewhere that becomes a width.
        if matches!(extent, Extent::Height(_)) && !target.is_latex {
            let width = scene.width as f32 * extent.zoom(scene, room);
            return Extent::Width(Length::Pixels(width));
        }
        extent
    }
}

/// A raw block that holds an empty span, which links to `#label` lead to.
pub(super) fn anchor(label: &str) -> String {
    raw_block(&Block::Plain(vec![Inline::Span(Attributes::named(label), Vec::new())]))
}
