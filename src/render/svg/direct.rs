//! Prints what the built-in `templates/figure.svg` prints, without the time that Tera takes over
//! each shape. A test holds the two to the same bytes, so change both.

use super::{SvgElement, SvgOutline, SvgPicture, SvgRun, SvgText};
use crate::figure::scene::Ink;
use crate::render::xml;
use crate::settings::Choice;

const SANS: &str = r#" font-family="DejaVu Sans, Verdana, sans-serif""#;
const MONO: &str = r#" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace""#;
const BOLD: &str = r#" font-weight="bold""#;
const PRESERVE_SPACES: &str = r#" xml:space="preserve" style="white-space:pre""#;

/// About how many bytes of markup a shape takes.
const TYPICAL_SHAPE_LENGTH: usize = 160;

impl SvgPicture<'_> {
    /// The picture as an SVG document.
    pub fn markup(&self) -> String {
        let capacity = self.description.len() + TYPICAL_SHAPE_LENGTH * self.shapes.len();
        let mut writer = SvgWriter { out: String::with_capacity(capacity), themed: self.themed };
        writer.picture(self);
        writer.out
    }
}

/// A document that is being written. Each attribute is written with the space before it.
struct SvgWriter {
    out: String,
    /// Whether shapes name their inks as classes.
    themed: bool,
}

impl SvgWriter {
    /// Writes the whole SVG document: its title and description for screen readers, its background,
    /// and then its shapes from back to front.
    ///
    /// The bytes must be those that the built-in `templates/figure.svg` gives. This is only a
    /// faster way to them.
    fn picture(&mut self, picture: &SvgPicture<'_>) {
        let SvgPicture { width, height, .. } = *picture;

        self.raw(r#"<svg xmlns="http://www.w3.org/2000/svg""#);
        self.raw(&format!(r#" viewBox="0 0 {width} {height}""#));
        self.number("width", width);
        self.number("height", height);
        self.raw(r#" role="img""#);
        self.raw(SANS);
        self.raw(">\n");

        self.raw("<title>");
        self.escaped(picture.title);
        self.raw("</title>\n<desc>");
        self.escaped(picture.description);
        self.raw("</desc>\n");

        // The background. `picture.paper` is its colour, and the ink is its role, by which the CSS
        // of a page can recolour it.
        self.raw("<rect");
        self.number("width", width);
        self.number("height", height);
        self.fill(picture.paper, Ink::Paper);
        self.raw("/>\n");

        for shape in &picture.shapes {
            match shape {
                SvgElement::Text(text) => self.text(text),
                SvgElement::Outline(outline) => self.outline(outline),
            }
        }
        self.raw("</svg>\n");
    }

    /// Writes a `<text>` element. Its runs are stretches of one style, and a run gets a `<tspan>`
    /// only where it is set otherwise than the whole element.
    fn text(&mut self, text: &SvgText<'_>) {
        let zoom = if text.magnified { 10 } else { 1 };

        self.raw("<text");
        self.number("x", text.x * zoom);
        self.number("y", text.y * zoom);
        self.number("font-size", text.size * zoom);
        if text.magnified {
            self.attribute("transform", "scale(.1)");
        }
        self.fill(text.fill, text.ink);
        if let Some(anchor) = text.anchor {
            self.attribute("text-anchor", anchor);
        }
        if text.mono {
            self.raw(MONO);
        }
        if text.bold {
            self.raw(BOLD);
        }
        // The text has spaces that SVG would otherwise drop.
        if text.spaced {
            self.raw(PRESERVE_SPACES);
        }
        self.raw(">");

        for run in &text.runs {
            if run.needs_tspan() {
                self.tspan(run);
            } else {
                self.escaped(run.text);
            }
        }
        self.raw("</text>\n");
    }

    fn tspan(&mut self, run: &SvgRun<'_>) {
        self.raw("<tspan");
        if let Some(colour) = run.fill {
            self.fill(colour, run.ink);
        }
        if run.mono {
            self.raw(MONO);
        }
        if run.bold {
            self.raw(BOLD);
        }
        if run.by_letter {
            self.number("rotate", 0);
        }
        self.raw(">");

        self.escaped(run.text);
        self.raw("</tspan>");
    }

    /// Writes a shape that is not text: a `<path>` element if it has a path, or else a `<rect>`.
    fn outline(&mut self, outline: &SvgOutline<'_>) {
        if let Some(path) = &outline.path {
            self.raw("<path");
            self.attribute("d", path);
        } else {
            self.raw("<rect");
            self.number("x", outline.x);
            self.number("y", outline.y);
            self.number("width", outline.width);
            self.number("height", outline.height);
        }
        if outline.radius != 0 {
            self.number("rx", outline.radius);
        }

        self.attribute("fill", outline.fill);
        if let Some(colour) = outline.stroke {
            self.attribute("stroke", colour);
        }
        if let Some(width) = &outline.stroke_width {
            self.attribute("stroke-width", width);
        }
        // Classes name the roles of the shape's colours, so that the CSS of a page can change them.
        if self.themed {
            self.outline_classes(outline);
        }
        // A solid line has an empty pattern of dashes.
        if let Some(dashes) = &outline.dashes
            && !dashes.is_empty()
        {
            self.attribute("stroke-dasharray", dashes);
        }
        self.raw("/>\n");
    }

    fn outline_classes(&mut self, outline: &SvgOutline<'_>) {
        self.raw(" class=\"");
        if let Some(ink) = outline.fill_ink {
            self.out.extend(["fw-fill-", ink.name()]);
        }
        if let Some(ink) = outline.stroke_ink {
            self.out.extend([" fw-line-", ink.name()]);
        }
        self.raw("\"");
    }

    fn fill(&mut self, colour: &str, ink: Ink) {
        self.attribute("fill", colour);
        if self.themed {
            self.out.extend([" class=\"fw-fill-", ink.name(), "\""]);
        }
    }

    fn number(&mut self, name: &str, value: i32) {
        self.attribute(name, itoa::Buffer::new().format(value));
    }

    /// `value` is not escaped. It is made of numbers, a keyword, or a colour that has been checked.
    fn attribute(&mut self, name: &str, value: &str) {
        self.out.extend([" ", name, "=\"", value, "\""]);
    }

    fn escaped(&mut self, text: &str) {
        xml::push_escaped(&mut self.out, text);
    }

    fn raw(&mut self, markup: &str) {
        self.out.push_str(markup);
    }
}
