//! Puts pictures into Markdown: as links to files, as inline SVG, or as TikZ for LaTeX.

use serde::Serialize;

use super::File;
use crate::figure::Prose;
use crate::figure::scene::Scene;
use crate::render::{FigureFormat, Renderer, html, markdown, tex};
use crate::settings::{Choice, Settings, choice};
use crate::source::Diagnostic;

choice! {
    /// What a document comes out as. Each name is also the file's extension.
    Medium { Markdown = "md", Html = "html", Latex = "tex" }
}

/// The language of a fenced block that goes into LaTeX as it is. Pandoc spells it so too.
pub const RAW_LATEX: &str = "{=latex}";

/// The pictures of one document.
pub struct Gallery {
    pub medium: Medium,
    /// The folder for their files.
    folder: String,
    pub files: Vec<File>,
    pub warnings: Vec<Diagnostic>,
    /// Whether the page needs the style for inline figures.
    pub is_styled: bool,
    /// Whether the page needs the script for a player.
    pub has_player: bool,
}

/// A picture in a file of its own. Both strings are Markdown.
#[derive(Serialize)]
pub struct ImageLink {
    pub title: String,
    pub path: String,
}

/// A picture within a web page.
#[derive(Serialize)]
pub struct InlinePicture {
    width: i32,
    svg: String,
}

impl InlinePicture {
    pub fn new(
        scene: &Scene,
        settings: &Settings,
        renderer: &Renderer,
    ) -> Result<Self, Diagnostic> {
        Ok(Self { width: scene.width, svg: renderer.inline_svg(scene, settings)? })
    }
}

/// The values that `templates/figure.html` prints. Every string is HTML.
#[derive(Serialize)]
struct InlineFigure {
    pictures: Vec<InlinePicture>,
    caption: Option<String>,
}

impl Gallery {
    /// An empty gallery, whose files are to go in `folder`.
    pub fn new(medium: Medium, folder: &str) -> Self {
        Self {
            medium,
            folder: folder.to_owned(),
            files: Vec::new(),
            warnings: Vec::new(),
            is_styled: false,
            has_player: false,
        }
    }

    /// Adds a file, named by its number and its `subject`, and gives its path.
    fn add_file(&mut self, subject: &str, format: FigureFormat, text: String) -> String {
        let number = self.files.len() + 1;
        let path = format!("{}/{number:02}-{subject}.{}", self.folder, format.name());
        self.files.push(File { path: path.clone(), bytes: text.into_bytes() });
        path
    }

    /// Adds a picture as an SVG file, and gives what a link to it needs.
    pub fn link(
        &mut self,
        scene: &Scene,
        subject: &str,
        settings: &Settings,
        renderer: &Renderer,
    ) -> Result<ImageLink, Diagnostic> {
        let path = self.add_file(subject, FigureFormat::Svg, renderer.svg(scene, settings.theme)?);
        Ok(ImageLink {
            title: markdown::inline(&Prose::words(&scene.title)),
            path: markdown::destination(&path),
        })
    }

    /// Blocks of Markdown that show the pictures `scenes`, over the author's `caption`, in the way
    /// that suits the document's medium: links to SVG files in Markdown, inline pictures in HTML,
    /// and TikZ files in LaTeX.
    ///
    /// The gallery keeps any files, to be written with the document. `subject` is a word for their
    /// names.
    pub fn show(
        &mut self,
        scenes: &[&Scene],
        subject: &str,
        caption: Option<&str>,
        settings: &Settings,
        renderer: &Renderer,
    ) -> Result<String, Diagnostic> {
        let mut blocks = Vec::new();
        match self.medium {
            Medium::Markdown => {
                for scene in scenes {
                    let ImageLink { title, path } =
                        self.link(scene, subject, settings, renderer)?;
                    blocks.push(format!("![{title}]({path})\n"));
                }
                if let Some(caption) = caption {
                    blocks.push(caption_line(caption));
                }
            }

            Medium::Html => {
                let mut pictures = Vec::new();
                for scene in scenes {
                    pictures.push(InlinePicture::new(scene, settings, renderer)?);
                }

                let figure = InlineFigure { pictures, caption: caption.map(html::text) };
                blocks.push(html::block(&renderer.page("figure.html", &figure)?));
                // The page must now get the CSS for inline figures.
                self.is_styled = true;
            }

            Medium::Latex => {
                for (index, scene) in scenes.iter().enumerate() {
                    if let Some(warning) = FigureFormat::Tikz.missing_glyphs(scene) {
                        self.warnings.push(warning);
                    }
                    let tikz = renderer.tikz(scene, settings.theme)?;
                    let path = self.add_file(subject, FigureFormat::Tikz, tikz);

                    // A series has one caption, under its last picture.
                    let is_last = index + 1 == scenes.len();
                    blocks.push(latex_figure(&path, if is_last { caption } else { None }));
                }
            }
        }
        Ok(blocks.join("\n"))
    }
}

/// A block of raw LaTeX that sets the TikZ file at `path` as a figure.
fn latex_figure(path: &str, caption: Option<&str>) -> String {
    let caption = caption.map_or_else(String::new, tex::words);
    markdown::code_block(RAW_LATEX, &format!("\\fwfigure{{\\input{{{path}}}}}{{{caption}}}\n"))
}

/// An author's caption as a paragraph of Markdown.
pub fn caption_line(caption: &str) -> String {
    format!("<em>{}</em>\n", markdown::inline(&Prose::words(caption.trim())))
}
