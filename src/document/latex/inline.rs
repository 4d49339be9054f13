//! The elements within a line: styles, links and images.

use super::tree::Element;
use super::writer::{Context, LatexWriter, comment};
use crate::document::images::percent_decoded;
use crate::document::warning_at;
use crate::render::POINTS_PER_PIXEL;

/// The longest superscript or subscript, in characters.
const MAX_SCRIPT_LENGTH: usize = 30;

impl LatexWriter<'_> {
    pub(super) fn inline(&mut self, element: &Element, context: Context) -> String {
        let children = &element.children;
        match element.name() {
            "em" | "i" | "cite" | "var" | "dfn" => self.styled(element, "emph", "itshape", context),
            "strong" | "b" | "mark" => self.styled(element, "textbf", "bfseries", context),
            "code" | "kbd" | "samp" | "tt" => {
                self.styled(element, "texttt", "ttfamily", Context { is_code: true, ..context })
            }
            "del" | "s" | "strike" => {
                self.content(children, Context { word_command: Some("fwstrike"), ..context })
            }
            "u" | "ins" => {
                self.content(children, Context { word_command: Some("underline"), ..context })
            }
            "small" => format!("{{\\small {}}}", self.content(children, context)),
            "q" => format!("“{}”", self.content(children, context)),
            // A line cannot break within a script, and authors use long ones only for small print.
            "sup" | "sub" if element.text().chars().count() > MAX_SCRIPT_LENGTH => {
                format!("{{\\footnotesize {}}}", self.content(children, context))
            }
            "sup" => {
                format!("\\textsuperscript{{{}}}", self.content(children, context.in_argument()))
            }
            "sub" => {
                format!("\\textsubscript{{{}}}", self.content(children, context.in_argument()))
            }

            "br" if context.is_one_line => " ".to_owned(),
            // `\newline` would push the line to the left, and elsewhere `\\` might end a table's row.
            "br" if context.is_aligned => "\\leavevmode\\\\{}".to_owned(),
            "br" => "\\leavevmode\\newline{}".to_owned(),
            "a" => self.link(element, context),
            "img" => self.inline_image(element, context),

            "style" => comment(&element.text()),
            "script" => {
                self.warn_of(element, "LaTeX cannot run this script, and leaves it out");
                String::new()
            }
            "svg" | "math" | "iframe" | "video" | "audio" | "object" | "embed" | "canvas"
            | "input" | "link" => {
                let message =
                    format!("LaTeX cannot show this <{}>, and keeps only its text", element.name());
                self.warn_of(element, &message);
                self.text(&element.text(), &element.extent(), context)
            }
            _ => self.content(children, context),
        }
    }

    fn warn_of(&mut self, element: &Element, message: &str) {
        let warning =
            warning_at(&element.range, message).hint("for print, use an image or Markdown");
        self.warnings.push(warning);
    }

    /// The content of `element` in a style, which is set by a `command`, or by a `declaration` if
    /// there may be paragraphs.
    pub(super) fn styled(
        &mut self,
        element: &Element,
        command: &str,
        declaration: &str,
        context: Context,
    ) -> String {
        let content = self.content(&element.children, context);
        if content.contains("\n\n") || element.contains(Element::is_block) {
            format!("{{\\{declaration} {content}}}")
        } else {
            format!("\\{command}{{{content}}}")
        }
    }

    fn link(&mut self, link: &Element, context: Context) -> String {
        let address = link.tag.attribute("href").unwrap_or_default();
        if address.is_empty() || link.contains(Element::is_block) {
            return self.content(&link.children, context);
        }

        let words = self.content(&link.children, context.in_argument());
        match address.strip_prefix('#') {
            Some(id) => format!("\\hyperlink{{{}}}{{{words}}}", target_name(&percent_decoded(id))),
            None => format!("\\href{{{}}}{{{words}}}", escape_url(address)),
        }
    }

    /// The target for the links that lead to `element`, if there are any.
    pub(super) fn target(&mut self, element: &Element) -> String {
        match element.tag.attribute("id").or(element.tag.attribute("name")) {
            Some(id) if self.link_targets.remove(id) => {
                format!("\\hypertarget{{{}}}{{}}", target_name(id))
            }
            _ => String::new(),
        }
    }

    /// An image that is a paragraph by itself. Its caption is its title, or else its description.
    pub(super) fn figure(&mut self, image: &Element, context: Context) -> String {
        let target = self.target(image);
        let Some(graphics) = self.graphics(image) else {
            return target + &self.inline_image(image, context);
        };

        let description = image.tag.attribute("alt").unwrap_or_default();
        let (caption, unprinted) = match image.tag.attribute("title") {
            Some(title) => (title, comment(description)),
            None => (description, String::new()),
        };
        format!(
            "{target}\\fwfigure{{{graphics}}}{{{}}}{unprinted}",
            self.text(caption, &image.range, context)
        )
    }

    /// An image among words, or its description in brackets if LaTeX cannot include it.
    fn inline_image(&mut self, image: &Element, context: Context) -> String {
        let texts = ["alt", "title"].into_iter().filter_map(|name| image.tag.attribute(name));
        let description = texts.collect::<Vec<_>>().join(" ");
        match self.graphics(image) {
            Some(graphics) => format!("\\fwfit{{{graphics}}}{}", comment(&description)),
            None => self.text(&format!("[{description}]"), &image.range, context),
        }
    }

    /// The command that includes `image` at its size, if LaTeX can.
    fn graphics(&self, image: &Element) -> Option<String> {
        let address = image.tag.attribute("src").filter(|address| !address.is_empty())?;
        let path = self.images.address(address)?;

        let mut options = Vec::new();
        for (name, whole) in [("width", "\\linewidth"), ("height", "\\textheight")] {
            if let Some(length) = image.tag.style(name).and_then(|css| length(css, whole)) {
                options.push(format!("{name}={length}"));
            }
        }
        if options.is_empty() {
            return Some(format!("\\includegraphics{{{path}}}"));
        }
        Some(format!("\\includegraphics[{},keepaspectratio]{{{path}}}", options.join(",")))
    }
}

/// A length of CSS as one of TeX. A percentage is a share of `whole`.
fn length(css: &str, whole: &str) -> Option<String> {
    /// No page is larger, and TeX fails on much larger lengths.
    const MAX_POINTS: f32 = 1000.0;

    let (number, unit) =
        css.split_at(css.find(|ch: char| !ch.is_ascii_digit() && ch != '.').unwrap_or(css.len()));
    let number = number.parse::<f32>().ok().filter(|number| *number > 0.0)?;
    let points_per_unit = match unit.trim() {
        "%" => return Some(format!("{:.2}{whole}", (number / 100.0).clamp(0.01, 1.0))),
        "" | "px" => POINTS_PER_PIXEL,
        "pt" => 1.0,
        "em" | "rem" => 11.0,
        "mm" => 72.0 / 25.4,
        "cm" => 72.0 / 2.54,
        "in" => 72.0,
        _ => return None,
    };
    Some(format!("{:.1}pt", (number * points_per_unit).clamp(1.0, MAX_POINTS)))
}

/// An `id` as the name of a target. What TeX could not read there is given by its number.
fn target_name(id: &str) -> String {
    let is_plain = |ch: char| ch.is_ascii_alphanumeric() || "-_:.".contains(ch);
    id.chars()
        .map(|ch| if is_plain(ch) { ch.to_string() } else { format!("+{:x}", u32::from(ch)) })
        .collect()
}

/// `url` as an argument of `\href`. What TeX could not read there is percent-encoded.
fn escape_url(url: &str) -> String {
    let mut escaped = String::new();
    for byte in url.bytes() {
        let ch = char::from(byte);
        if matches!(ch, '#' | '%' | '&') {
            escaped.push('\\');
            escaped.push(ch);
        } else if ch.is_ascii_graphic() && !"\\{}^$".contains(ch) {
            escaped.push(ch);
        } else {
            escaped += &format!("\\%{byte:02X}");
        }
    }
    escaped
}
