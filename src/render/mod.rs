//! Turns scenes and prose into text, through Tera, and SVG into PNG and PDF.
//!
//! Start at [`Renderer::figure`], which picks the path for each [`FigureFormat`]. `svg/`, `tikz.rs` and
//! `text_form.rs` prepare the variables of the templates, which print what they are given and do no
//! geometry. `wording/` fills in phrases. `html.rs`, `markdown.rs` and `tex/` escape text.

pub mod export;
pub mod html;
mod image;
pub mod markdown;
mod svg;
mod templates;
pub mod tex;
mod text_form;
mod theme;
mod tikz;
mod wording;
mod xml;

use std::collections::BTreeSet;

use serde::Serialize;
use tera::{Context, Tera};

pub use templates::Templates;
pub use wording::PhraseWriter;

use crate::figure::scene::{Ink, Scene};
use crate::figure::{Figure, TextForm, has_glyph};
use crate::settings::{Choice, ImageFormat, Settings, Theme, choice};
use crate::source::{Diagnostic, list};
use crate::trace::Header;
use svg::{Colouring, SvgPicture};
use text_form::TextPart;
use theme::Palettes;
use tikz::TikzPicture;
use wording::Phrases;

/// The size of a CSS pixel in the points of PDF, which TeX calls big points.
pub const POINTS_PER_PIXEL: f32 = 0.75;

choice! {
    /// What a figure can be written as. Each name is also the file's extension.
    FigureFormat { Svg = "svg", Png = "png", Pdf = "pdf", Tikz = "tex", Markdown = "md", Text = "txt" }
}

impl FigureFormat {
    /// A warning, if `scene` has characters that this format cannot draw.
    pub fn missing_glyphs(self, scene: &Scene) -> Option<Diagnostic> {
        let can_draw = match self {
            Self::Png | Self::Pdf => has_glyph,
            Self::Tikz => tex::can_set,
            // These are shown in the reader's own fonts.
            Self::Svg | Self::Markdown | Self::Text => return None,
        };

        let characters = scene.runs().flat_map(|run| run.text.chars());
        let missing: BTreeSet<String> =
            characters.filter(|&ch| !can_draw(ch)).map(String::from).collect();
        if missing.is_empty() {
            return None;
        }

        let message = format!("the fonts for .{} have no {}", self.name(), list(&missing, "or"));
        Some(Diagnostic::warning(message).hint("SVG and HTML use the reader's fonts"))
    }
}

impl From<ImageFormat> for FigureFormat {
    fn from(format: ImageFormat) -> Self {
        match format {
            ImageFormat::Svg => Self::Svg,
            ImageFormat::Png => Self::Png,
            ImageFormat::Pdf => Self::Pdf,
        }
    }
}

/// The variables of `assets.html`.
#[derive(Serialize)]
struct AssetsFacts<'r> {
    inks: Vec<InkColours<'r>>,
    /// Whether the page has a player, and so needs its style and its script.
    has_player: bool,
}

/// The colours of one ink, as `#rrggbb`, in the two themes that a reader's browser can ask for.
#[derive(Serialize)]
struct InkColours<'r> {
    name: Ink,
    light: &'r str,
    dark: &'r str,
}

/// The templates, compiled. One renderer serves any number of programs, on any number of threads.
pub struct Renderer {
    /// Values are escaped for XML in `.svg` templates, and printed as they are in the others.
    pages: Tera,
    /// Whether the lecturer has changed `figure.svg`, so that SVG must go through Tera.
    has_custom_svg: bool,
    /// Whether the lecturer has changed `page.tex`, which may then load any package.
    pub has_custom_latex: bool,
    phrases: Phrases,
    palettes: Palettes,
}

impl Renderer {
    /// Compiles the templates, or reports the first that is faulty.
    pub fn new(templates: &Templates) -> Result<Self, Diagnostic> {
        let mut pages = Tera::new();
        pages.autoescape_on([".svg"]);
        pages.set_escape_fn(xml::write_escaped);
        pages.add_raw_templates(templates.pages()).map_err(|error| template_error(&error))?;

        Ok(Self {
            pages,
            has_custom_svg: templates.is_changed("figure.svg"),
            has_custom_latex: templates.is_changed("page.tex"),
            phrases: Phrases::new(templates)?,
            palettes: Palettes::new(templates)?,
        })
    }

    /// The words for figures and documents about one program.
    pub fn writer(&self, header: &Header) -> PhraseWriter<'_> {
        PhraseWriter::new(&self.phrases, header)
    }

    /// The bytes of a file that holds `figure` in `format`.
    pub fn figure(
        &self,
        figure: &Figure,
        format: FigureFormat,
        settings: &Settings,
    ) -> Result<Vec<u8>, Diagnostic> {
        let scene = &figure.scene;
        let theme = settings.theme;

        match format {
            FigureFormat::Svg => self.svg(scene, theme).map(String::into_bytes),
            FigureFormat::Png => export::png(&self.svg(scene, theme)?, settings.scale()),
            FigureFormat::Pdf => self.pdf(std::slice::from_ref(scene), &scene.title, theme),
            FigureFormat::Tikz => self.tikz(scene, theme).map(String::into_bytes),
            FigureFormat::Markdown => self.markdown(figure).map(String::into_bytes),
            FigureFormat::Text => self.plain_text(figure).map(String::into_bytes),
        }
    }

    /// The bytes of a picture for a document, at `zoom` times the scene's own size. A PNG has `scale`
    /// pixels for each pixel of that size.
    pub fn image(
        &self,
        scene: &Scene,
        format: ImageFormat,
        zoom: f32,
        scale: f32,
        theme: Theme,
    ) -> Result<Vec<u8>, Diagnostic> {
        let svg = image::zoomed(self.svg(scene, theme)?, scene, zoom)?;
        match format {
            ImageFormat::Svg => Ok(svg.into_bytes()),
            ImageFormat::Png => Ok(image::with_resolution(export::png(&svg, scale)?, scale)),
            ImageFormat::Pdf => export::pdf(std::iter::once(Ok(svg)), &scene.title),
        }
    }

    /// A scene as an SVG file.
    pub fn svg(&self, scene: &Scene, theme: Theme) -> Result<String, Diagnostic> {
        self.svg_markup(scene, theme, Colouring::Fixed)
    }

    /// A scene as one line of SVG, for a page that has the [`assets`](Self::assets). Unless a theme
    /// is set, it follows the reader's.
    pub fn inline_svg(&self, scene: &Scene, settings: &Settings) -> Result<String, Diagnostic> {
        let is_theme_set = settings.given("theme").is_some();
        let colouring = if is_theme_set { Colouring::Fixed } else { Colouring::FollowsPage };

        let markup = self.svg_markup(scene, settings.theme, colouring)?;
        Ok(markup.replace('\n', ""))
    }

    fn svg_markup(
        &self,
        scene: &Scene,
        theme: Theme,
        colouring: Colouring,
    ) -> Result<String, Diagnostic> {
        let picture = SvgPicture::new(scene, self.palettes.of(theme), colouring);
        if self.has_custom_svg { self.page("figure.svg", &picture) } else { Ok(picture.markup()) }
    }

    /// The style and the script that a page with inline figures needs once.
    pub fn assets(&self, has_player: bool) -> Result<String, Diagnostic> {
        let light = self.palettes.of(Theme::Light);
        let dark = self.palettes.of(Theme::Dark);
        let inks = Ink::ALL
            .iter()
            .map(|&ink| InkColours { name: ink, light: light.colour(ink), dark: dark.colour(ink) })
            .collect();

        self.page("assets.html", &AssetsFacts { inks, has_player })
    }

    /// The background colour of a theme, as `#rrggbb`.
    pub fn paper(&self, theme: Theme) -> &str {
        self.palettes.of(theme).colour(Ink::Paper)
    }

    /// A scene as a TikZ picture.
    pub fn tikz(&self, scene: &Scene, theme: Theme) -> Result<String, Diagnostic> {
        self.page("figure.tex", &TikzPicture::new(scene, self.palettes.of(theme)))
    }

    /// A PDF document with a page for each scene.
    pub fn pdf(&self, pages: &[Scene], title: &str, theme: Theme) -> Result<Vec<u8>, Diagnostic> {
        export::pdf(pages.iter().map(|scene| self.svg(scene, theme)), title)
    }

    /// A figure's tables, outlines and listings as Markdown.
    pub fn markdown(&self, figure: &Figure) -> Result<String, Diagnostic> {
        self.text_parts("figure.md", &TextPart::all_in_markdown(figure))
    }

    /// One table, outline or listing as Markdown, with no caption.
    pub fn text_form(&self, text: &TextForm) -> Result<String, Diagnostic> {
        self.page("figure.md", &TextPart::in_markdown(text))
    }

    fn plain_text(&self, figure: &Figure) -> Result<String, Diagnostic> {
        self.text_parts("figure.txt", &TextPart::all_in_plain_text(figure))
    }

    /// Prints each part with `template`, and puts a blank line between them.
    fn text_parts(&self, template: &str, parts: &[TextPart<'_>]) -> Result<String, Diagnostic> {
        let mut printed = Vec::new();
        for part in parts {
            printed.push(self.page(template, part)?);
        }
        Ok(printed.join("\n"))
    }

    /// Fills in a template. Its variables are the fields of `values`, and `locale`.
    pub fn page(&self, template: &str, values: &impl Serialize) -> Result<String, Diagnostic> {
        let context = Context::from_serialize(values).map_err(|error| template_error(&error))?;
        self.render(template, context)
    }

    fn render(&self, template: &str, mut context: Context) -> Result<String, Diagnostic> {
        context.insert("locale", &self.phrases.language);
        self.pages.render(template, &context).map_err(|error| template_error(&error))
    }
}

/// The diagnostic for a template that Tera cannot compile or fill in.
fn template_error(error: &tera::Error) -> Diagnostic {
    let cause = error.to_string();
    Diagnostic::error("a template cannot be used")
        .note(cause.trim().trim_start_matches("error: "))
        .hint("compare it with the built-in one, which `framewise templates DIR` writes")
}
