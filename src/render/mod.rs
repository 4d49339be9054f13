//! Scenes and prose to text, through Tera. Templates print what they are given and do no geometry.

pub mod markdown;
mod svg;
mod templates;
mod text;
mod theme;
mod wording;

use serde::Serialize;
use tera::{Context, Tera};

pub use templates::Templates;
pub use wording::Writer;

use crate::figure::Figure;
use crate::settings::{Theme, choice};
use crate::source::Diagnostic;
use crate::trace::Header;
use theme::Palettes;
use wording::Phrases;

choice! {
    /// What a figure can be written as. Each name is also the file's extension.
    Format { Svg = "svg", Markdown = "md", Text = "txt" }
}

/// The templates, compiled. One serves any number of programs, on any number of threads.
pub struct Renderer {
    /// Values are escaped for XML in `.svg` templates, and printed as they are in the others.
    pages: Tera,
    phrases: Phrases,
    palettes: Palettes,
}

impl Renderer {
    pub fn new(templates: &Templates) -> Result<Self, Diagnostic> {
        let mut pages = Tera::new();
        pages.autoescape_on([".svg"]);
        pages.set_escape_fn(svg::escape);
        pages.add_raw_templates(templates.pages()).map_err(|error| template_error(&error))?;
        Ok(Self { pages, phrases: Phrases::new(templates)?, palettes: Palettes::new(templates)? })
    }

    /// The words for figures and documents about one program.
    pub fn writer(&self, header: &Header) -> Writer<'_> {
        Writer::new(&self.phrases, header)
    }

    pub fn figure(
        &self,
        figure: &Figure,
        format: Format,
        theme: Theme,
    ) -> Result<String, Diagnostic> {
        match format {
            Format::Svg => {
                self.page("figure.svg", &svg::Picture::new(&figure.scene, self.palettes.of(theme)))
            }
            Format::Markdown => self.page("figure.md", &text::Sheet::markdown(figure)),
            Format::Text => self.page("figure.txt", &text::Sheet::plain(figure)),
        }
    }

    pub fn page(&self, template: &str, values: &impl Serialize) -> Result<String, Diagnostic> {
        let rendered = Context::from_serialize(values)
            .and_then(|context| self.pages.render(template, &context));
        rendered.map_err(|error| template_error(&error))
    }
}

fn template_error(error: &tera::Error) -> Diagnostic {
    let cause = error.to_string();
    Diagnostic::error("a template cannot be used")
        .note(cause.trim().trim_start_matches("error: "))
        .hint("compare it with the built-in one, which `framewise templates DIR` writes")
}
