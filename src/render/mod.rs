//! Scenes and prose to text, through Tera, and on to PNG and PDF.
//! Templates print what they are given and do no geometry.

mod export;
pub mod html;
pub mod markdown;
mod svg;
mod templates;
pub mod tex;
mod text;
mod theme;
mod tikz;
mod wording;

use serde::Serialize;
use serde_json::json;
use tera::{Context, Tera};

pub use templates::Templates;
pub use wording::Writer;

use crate::figure::scene::{Ink, Scene};
use crate::figure::{Figure, TextForm, has_glyph};
use crate::settings::{Choice, Settings, Theme, choice};
use crate::source::{Diagnostic, list};
use crate::trace::Header;
use theme::Palettes;
use wording::Phrases;

choice! {
    /// What a figure can be written as. Each name is also the file's extension.
    Format { Svg = "svg", Png = "png", Pdf = "pdf", Tikz = "tex", Markdown = "md", Text = "txt" }
}

impl Format {
    /// A warning, if `scene` has characters that this format cannot draw.
    pub fn missing_glyphs(self, scene: &Scene) -> Option<Diagnostic> {
        let can_draw = match self {
            Self::Png | Self::Pdf => has_glyph,
            Self::Tikz => tex::can_set,
            _ => return None,
        };
        let letters = scene.runs().flat_map(|run| run.text.chars());
        let missing: std::collections::BTreeSet<String> =
            letters.filter(|&letter| !can_draw(letter)).map(String::from).collect();
        let message = || format!("the fonts for .{} have no {}", self.name(), list(&missing, "or"));
        (!missing.is_empty())
            .then(|| Diagnostic::warning(message()).hint("SVG and HTML use the reader's fonts"))
    }
}

/// The templates, compiled. One serves any number of programs, on any number of threads.
pub struct Renderer {
    /// Values are escaped for XML in `.svg` templates, and printed as they are in the others.
    pages: Tera,
    has_own_svg: bool,
    phrases: Phrases,
    palettes: Palettes,
}

impl Renderer {
    pub fn new(templates: &Templates) -> Result<Self, Diagnostic> {
        let mut pages = Tera::new();
        pages.autoescape_on([".svg"]);
        pages.set_escape_fn(svg::escape);
        pages.add_raw_templates(templates.pages()).map_err(|error| template_error(&error))?;
        Ok(Self {
            pages,
            has_own_svg: templates.is_changed("figure.svg"),
            phrases: Phrases::new(templates)?,
            palettes: Palettes::new(templates)?,
        })
    }

    /// The words for figures and documents about one program.
    pub fn writer(&self, header: &Header) -> Writer<'_> {
        Writer::new(&self.phrases, header)
    }

    pub fn figure(
        &self,
        figure: &Figure,
        format: Format,
        settings: &Settings,
    ) -> Result<Vec<u8>, Diagnostic> {
        let (scene, theme) = (&figure.scene, settings.theme);
        let text = match format {
            Format::Png => return export::png(&self.svg(scene, theme)?, settings.scale()),
            Format::Pdf => return self.pdf(std::slice::from_ref(scene), &scene.title, theme),
            Format::Svg => self.svg(scene, theme),
            Format::Tikz => self.tikz(scene, theme),
            Format::Markdown => self.markdown(figure),
            Format::Text => self.forms("figure.txt", &text::Form::plain(figure)),
        };
        text.map(String::into_bytes)
    }

    pub fn svg(&self, scene: &Scene, theme: Theme) -> Result<String, Diagnostic> {
        self.picture(&svg::Picture::new(scene, self.palettes.of(theme), false))
    }

    fn picture(&self, picture: &svg::Picture<'_>) -> Result<String, Diagnostic> {
        if self.has_own_svg { self.page("figure.svg", picture) } else { Ok(picture.markup()) }
    }

    /// On one line, for a page that has the [`assets`](Self::assets). Unless a theme is set, it
    /// follows the reader's.
    pub fn inline_svg(&self, scene: &Scene, settings: &Settings) -> Result<String, Diagnostic> {
        let picture = svg::Picture::new(
            scene,
            self.palettes.of(settings.theme),
            settings.given("theme").is_none(),
        );
        Ok(self.picture(&picture)?.replace('\n', ""))
    }

    pub fn assets(&self, has_player: bool) -> Result<String, Diagnostic> {
        let colour = |theme, ink| self.palettes.of(theme).colour(ink);
        let inks = Ink::ALL.iter().map(|&ink| {
            json!({
                "name": ink,
                "light": colour(Theme::Light, ink),
                "dark": colour(Theme::Dark, ink),
            })
        });
        self.page(
            "assets.html",
            &json!({ "inks": inks.collect::<Vec<_>>(), "has_player": has_player }),
        )
    }

    pub fn paper(&self, theme: Theme) -> &str {
        self.palettes.of(theme).colour(Ink::Paper)
    }

    pub fn tikz(&self, scene: &Scene, theme: Theme) -> Result<String, Diagnostic> {
        self.page("figure.tex", &tikz::Picture::new(scene, self.palettes.of(theme)))
    }

    pub fn pdf(&self, pages: &[Scene], title: &str, theme: Theme) -> Result<Vec<u8>, Diagnostic> {
        export::pdf(pages.iter().map(|scene| self.svg(scene, theme)), title)
    }

    pub fn markdown(&self, figure: &Figure) -> Result<String, Diagnostic> {
        self.forms("figure.md", &text::Form::markdown(figure))
    }

    /// One table, outline or listing, with no caption.
    pub fn text_form(&self, text: &TextForm) -> Result<String, Diagnostic> {
        self.page("figure.md", &text::Form::of_part(text))
    }

    fn forms(&self, template: &str, forms: &[text::Form<'_>]) -> Result<String, Diagnostic> {
        Ok(forms
            .iter()
            .map(|form| self.page(template, form))
            .collect::<Result<Vec<_>, _>>()?
            .join("\n"))
    }

    pub fn page(&self, template: &str, values: &impl Serialize) -> Result<String, Diagnostic> {
        let rendered = Context::from_serialize(values).and_then(|mut context| {
            context.insert("locale", &self.phrases.language);
            self.pages.render(template, &context)
        });
        rendered.map_err(|error| template_error(&error))
    }
}

fn template_error(error: &tera::Error) -> Diagnostic {
    let cause = error.to_string();
    Diagnostic::error("a template cannot be used")
        .note(cause.trim().trim_start_matches("error: "))
        .hint("compare it with the built-in one, which `framewise templates DIR` writes")
}
