//! Puts pictures into Markdown: as links to files, as inline SVG, or as TikZ for LaTeX.

use serde_json::json;

use super::File;
use crate::figure::Prose;
use crate::figure::scene::Scene;
use crate::render::{Format, Renderer, html, markdown, tex};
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
    stem: String,
    pub files: Vec<File>,
    pub warnings: Vec<Diagnostic>,
    /// Whether the page needs the style for inline figures, and the script for a player.
    pub is_styled: bool,
    pub has_player: bool,
}

impl Gallery {
    pub fn new(medium: Medium, stem: &str) -> Self {
        Self {
            medium,
            stem: stem.to_owned(),
            files: Vec::new(),
            warnings: Vec::new(),
            is_styled: false,
            has_player: false,
        }
    }

    /// Keeps a file under a name that says what it is, and gives its path.
    fn keep(&mut self, subject: &str, format: Format, text: String) -> String {
        let path = format!("{}/{:02}-{subject}.{}", self.stem, self.files.len() + 1, format.name());
        self.files.push(File { path: path.clone(), text });
        path
    }

    /// Saves a picture as SVG. Gives its title and its path, as Markdown.
    pub fn link(
        &mut self,
        scene: &Scene,
        subject: &str,
        settings: &Settings,
        renderer: &Renderer,
    ) -> Result<(String, String), Diagnostic> {
        let path = self.keep(subject, Format::Svg, renderer.svg(scene, settings.theme)?);
        Ok((markdown::inline(&Prose::words(&scene.title)), markdown::destination(&path)))
    }

    /// Blocks of Markdown that show `scenes`, over the author's `caption`.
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
                    let (title, path) = self.link(scene, subject, settings, renderer)?;
                    blocks.push(format!("![{title}]({path})\n"));
                }
                blocks.extend(caption.map(caption_line));
            }
            Medium::Html => {
                let picture = |scene: &&Scene| {
                    Ok(json!({
                        "width": scene.width,
                        "svg": renderer.inline_svg(scene, settings)?,
                    }))
                };
                let pictures: Vec<_> =
                    scenes.iter().map(picture).collect::<Result<_, Diagnostic>>()?;
                blocks.push(html::block(&renderer.page(
                    "figure.html",
                    &json!({ "pictures": pictures, "caption": caption.map(html::text) }),
                )?));
                self.is_styled = true;
            }
            Medium::Latex => {
                for (scene, nth) in scenes.iter().zip(1..) {
                    self.warnings.extend(Format::Tikz.missing_glyphs(scene));
                    let path =
                        self.keep(subject, Format::Tikz, renderer.tikz(scene, settings.theme)?);
                    let caption =
                        caption.filter(|_| nth == scenes.len()).map(tex::words).unwrap_or_default();
                    blocks.push(markdown::code_block(
                        RAW_LATEX,
                        &format!("\\fwfigure{{\\input{{{path}}}}}{{{caption}}}\n"),
                    ));
                }
            }
        }
        Ok(blocks.join("\n"))
    }
}

/// An author's caption as a paragraph of Markdown.
pub fn caption_line(caption: &str) -> String {
    format!("<em>{}</em>\n", markdown::inline(&Prose::words(caption.trim())))
}
