//! What the built-in `templates/figure.svg` prints, without the time that Tera takes over each
//! shape. A test holds the two to the same bytes.

use super::{Element, Outline, Picture, Run, Text, escaped};
use crate::figure::scene::Ink;
use crate::settings::Choice;

const MONO: &str = r#" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace""#;
const BOLD: &str = r#" font-weight="bold""#;

fn text(out: &mut String, text: &str) {
    let is_plain = |byte: u8| byte == b'#' || byte.is_ascii_alphanumeric();
    if text.bytes().all(is_plain) { *out += text } else { out.extend(escaped(text)) }
}

fn attribute(out: &mut String, name: &str, value: &str) {
    out.extend([" ", name, "=\""]);
    text(out, value);
    out.push('"');
}

fn numbers<const N: usize>(out: &mut String, attributes: [(&str, i32); N]) {
    for (name, value) in attributes {
        out.extend([" ", name, "=\"", itoa::Buffer::new().format(value), "\""]);
    }
}

fn fill(out: &mut String, colour: &str, ink: Ink, themed: bool) {
    attribute(out, "fill", colour);
    if themed {
        out.extend([" class=\"fw-fill-", ink.name(), "\""]);
    }
}

impl Picture<'_> {
    pub fn markup(&self) -> String {
        let Self { width, height, themed, .. } = *self;
        let mut markup = String::with_capacity(self.description.len() + 160 * self.shapes.len());
        let out = &mut markup;
        *out +=
            &format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}""#);
        numbers(out, [("width", width), ("height", height)]);
        *out += " role=\"img\" font-family=\"DejaVu Sans, Verdana, sans-serif\">\n<title>";
        text(out, self.title);
        *out += "</title>\n<desc>";
        text(out, self.description);
        *out += "</desc>\n<rect";
        numbers(out, [("width", width), ("height", height)]);
        fill(out, self.paper, Ink::Paper, themed);
        *out += "/>\n";
        for shape in &self.shapes {
            match shape {
                Element::Text(text) => text.write(out, themed),
                Element::Outline(outline) => outline.write(out, themed),
            }
        }
        markup + "</svg>\n"
    }
}

impl Text<'_> {
    fn write(&self, out: &mut String, themed: bool) {
        *out += "<text";
        numbers(out, [("x", self.x), ("y", self.y), ("font-size", self.size)]);
        fill(out, self.fill, self.ink, themed);
        self.anchor.iter().for_each(|anchor| attribute(out, "text-anchor", anchor));
        out.extend(self.mono.then_some(MONO));
        out.extend(self.bold.then_some(BOLD));
        out.extend(self.spaced.then_some(r#" xml:space="preserve" style="white-space:pre""#));
        *out += ">";
        self.runs.iter().for_each(|run| run.write(out, themed));
        *out += "</text>\n";
    }
}

impl Run<'_> {
    fn write(&self, out: &mut String, themed: bool) {
        if self.fill.is_none() && !self.mono && !self.bold {
            return text(out, self.text);
        }
        *out += "<tspan";
        self.fill.iter().for_each(|colour| fill(out, colour, self.ink, themed));
        out.extend(self.mono.then_some(MONO));
        out.extend(self.bold.then_some(BOLD));
        *out += ">";
        text(out, self.text);
        *out += "</tspan>";
    }
}

impl Outline<'_> {
    fn write(&self, out: &mut String, themed: bool) {
        let Self { x, y, width, height, radius, .. } = *self;
        match &self.path {
            Some(path) => out.extend(["<path d=\"", path, "\""]),
            None => {
                *out += "<rect";
                numbers(out, [("x", x), ("y", y), ("width", width), ("height", height)]);
            }
        }
        if radius != 0 {
            numbers(out, [("rx", radius)]);
        }
        attribute(out, "fill", self.fill);
        if let Some((stroke, width)) = self.stroke.zip(self.stroke_width.as_deref()) {
            attribute(out, "stroke", stroke);
            attribute(out, "stroke-width", width);
        }
        if themed {
            *out += " class=\"";
            out.extend(self.fill_ink.iter().flat_map(|ink| ["fw-fill-", ink.name()]));
            out.extend(self.stroke_ink.iter().flat_map(|ink| [" fw-line-", ink.name()]));
            *out += "\"";
        }
        if let Some(dashes) = self.dashes.as_deref().filter(|dashes| !dashes.is_empty()) {
            attribute(out, "stroke-dasharray", dashes);
        }
        *out += "/>\n";
    }
}
