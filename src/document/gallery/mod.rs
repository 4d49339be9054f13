//! Puts pictures into Markdown, in the way that suits where the document is going.
//!
//! Start at [`Gallery::show`]. `links.rs` links to files, `inline.rs` writes HTML, `latex.rs` writes
//! LaTeX, and `pandoc.rs` writes pandoc's own figures. `size.rs` works out how large a picture is, and
//! `answer.rs` folds answers away. `raw_html.rs` serves the places in which Markdown is not read.

mod answer;
mod inline;
mod latex;
mod links;
mod pandoc;
mod raw_html;
mod size;

pub use inline::InlinePicture;
pub use links::ImageLink;
pub use size::{Length, Room, Size};

use super::File;
use super::pandoc::{Family, Target};
use crate::figure::Prose;
use crate::figure::scene::Scene;
use crate::render::{FigureFormat, Renderer, html, markdown};
use crate::settings::{Choice, Flavour, ImageFormat, Settings, choice};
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
    reader: Reader,
    /// The folder for their files, as the document's links give it.
    folder: String,
    pub files: Vec<File>,
    pub warnings: Vec<Diagnostic>,
    /// The tool that the document seems to be written for.
    pub guessed_flavour: Flavour,
    /// What the block that is being replaced asks of each of its pictures.
    pub options: PictureOptions,
    /// Whether the page needs the style for inline figures.
    pub is_styled: bool,
    /// Whether the page needs the script for a player.
    pub has_player: bool,
}

/// What takes the Markdown next.
#[derive(Clone, Copy)]
enum Reader {
    /// The author, or the writer of a page.
    Author,
    /// A renderer of mdBook other than HTML, which wants pictures in this format.
    BookRenderer(ImageFormat),
    Pandoc(Target),
}

/// What a block asks of its pictures.
#[derive(Clone, Default)]
pub struct PictureOptions {
    /// The words for a reader who cannot see them, in place of their titles.
    pub alt: Option<String>,
    pub size: Size,
}

/// What the author says of a figure as a whole.
#[derive(Clone, Copy, Default)]
pub struct Caption<'c> {
    /// The words under it, as plain text.
    pub text: Option<&'c str>,
    /// The name by which the document's links reach it.
    pub label: Option<&'c str>,
}

impl<'c> Caption<'c> {
    /// The words under a numbered figure of `scene`, unless it is to have no number. A label such as
    /// `fig-stack` asks for one, so the scene's title then stands in for any words of the author's.
    fn numbered_text(self, scene: &'c Scene) -> Option<&'c str> {
        let wants_number = self.label.is_some_and(|label| label.starts_with("fig"));
        self.text.or(wants_number.then_some(&scene.title))
    }
}

/// One picture, with all that is needed to draw it.
#[derive(Clone, Copy)]
pub struct Picture<'p> {
    pub scene: &'p Scene,
    /// A word for the name of its file.
    pub subject: &'p str,
    pub settings: &'p Settings,
    pub renderer: &'p Renderer,
}

impl Gallery {
    /// An empty gallery, whose files are to go in `folder`.
    pub fn new(medium: Medium, folder: &str) -> Self {
        Self {
            medium,
            reader: Reader::Author,
            folder: folder.to_owned(),
            files: Vec::new(),
            warnings: Vec::new(),
            guessed_flavour: Flavour::Common,
            options: PictureOptions::default(),
            is_styled: false,
            has_player: false,
        }
    }

    /// An empty gallery for a renderer of mdBook that cannot take HTML.
    pub fn for_book_renderer(image: ImageFormat, folder: &str) -> Self {
        Self { reader: Reader::BookRenderer(image), ..Self::new(Medium::Markdown, folder) }
    }

    /// An empty gallery for a document that pandoc is converting.
    pub fn for_pandoc(target: Target, folder: &str) -> Self {
        Self { reader: Reader::Pandoc(target), ..Self::new(Medium::Markdown, folder) }
    }

    /// Has the next pictures for pandoc fit `target`.
    pub fn fit_to(&mut self, target: Target) {
        self.reader = Reader::Pandoc(target);
    }

    /// Whether the document ends up in a browser as HTML, which can run a player.
    pub fn can_play(&self) -> bool {
        match self.reader {
            Reader::Pandoc(target) => target.family == Family::Web,
            Reader::Author | Reader::BookRenderer(_) => self.medium == Medium::Html,
        }
    }

    /// Blocks of Markdown that show the pictures `scenes` over their `caption`.
    ///
    /// The gallery keeps any files, to be written with the document. `subject` is a word for their
    /// names.
    pub fn show(
        &mut self,
        scenes: &[&Scene],
        subject: &str,
        caption: Caption<'_>,
        settings: &Settings,
        renderer: &Renderer,
    ) -> Result<String, Diagnostic> {
        let pictures = scenes.iter().map(|&scene| Picture { scene, subject, settings, renderer });
        if self.medium == Medium::Html {
            return self.inline_figure(pictures, caption, renderer);
        }

        let mut blocks = Vec::new();
        for (index, picture) in pictures.enumerate() {
            // A series has one caption, under its last picture. But pandoc may float a figure away
            // from the pictures above it, so there each is a figure, and they keep their order.
            let part = caption
                .numbered_text(picture.scene)
                .filter(|_| scenes.len() > 1 && self.is_for_pandoc(settings))
                .map(|text| format!("{text} ({}/{})", index + 1, scenes.len()));
            let caption = match &part {
                Some(part) => {
                    Caption { text: Some(part), label: caption.label.filter(|_| index == 0) }
                }
                None if index + 1 == scenes.len() => caption,
                None => Caption::default(),
            };

            blocks.push(match (self.medium, self.reader) {
                (Medium::Latex, _) => self.latex_figure(picture, caption)?,
                (_, Reader::Pandoc(target)) => self.pandoc_figure(picture, caption, target)?,
                _ => self.linked_figure(picture, caption)?,
            });
        }
        Ok(blocks.join("\n"))
    }

    /// A block of Markdown that shows nothing, and that links to `#label` lead to.
    pub fn anchor(&self, label: &str, settings: &Settings) -> String {
        match (self.medium, self.reader, self.flavour(settings)) {
            (Medium::Latex, ..) => markdown::code_block(RAW_LATEX, &(latex::target(label) + "\n")),
            (_, Reader::Pandoc(_), _) => pandoc::anchor(label),
            (Medium::Markdown, _, Flavour::Pandoc) => format!("[]{{#{label}}}\n"),
            (Medium::Markdown, _, Flavour::Myst) => format!("({label})=\n"),
            _ => format!("<a id=\"{}\"></a>\n", html::text(label)),
        }
    }

    /// Whether the document is Markdown for MkDocs, whose reader is not one of CommonMark.
    pub fn is_for_mkdocs(&self, settings: &Settings) -> bool {
        self.medium == Medium::Markdown && self.flavour(settings) == Flavour::Mkdocs
    }

    /// Whether pandoc sets the document, on a page or a slide that may be narrow.
    pub fn is_for_pandoc(&self, settings: &Settings) -> bool {
        matches!(self.reader, Reader::Pandoc(_))
            || (self.medium == Medium::Markdown && self.flavour(settings) == Flavour::Pandoc)
    }

    /// The tool for which Markdown is written.
    fn flavour(&self, settings: &Settings) -> Flavour {
        match (self.reader, settings.flavour) {
            (Reader::Author, Flavour::Auto) => self.guessed_flavour,
            (Reader::Author, chosen) => chosen,
            (Reader::BookRenderer(_) | Reader::Pandoc(_), _) => Flavour::Common,
        }
    }

    /// The words for a reader who cannot see `picture`.
    fn alt<'a>(&'a self, picture: Picture<'a>) -> &'a str {
        self.options.alt.as_deref().unwrap_or(&picture.scene.title)
    }

    /// The format that the `image` setting asks for, unless the document cannot show that one. `None`
    /// stands for the document's own choice.
    fn chosen_format(
        &mut self,
        settings: &Settings,
        usable: &[ImageFormat],
    ) -> Option<ImageFormat> {
        let chosen = settings.image?;
        if usable.contains(&chosen) {
            return Some(chosen);
        }

        let message = format!("this kind of document cannot show image={}", chosen.name());
        self.warnings.push(Diagnostic::warning(message).hint("the usual format is used instead"));
        None
    }

    /// The bytes of `picture` in `format`, at `zoom` times its own size. A PNG has `scale` pixels for
    /// each pixel of that size.
    fn draw(
        &mut self,
        picture: Picture<'_>,
        format: ImageFormat,
        zoom: f32,
        scale: f32,
    ) -> Result<Vec<u8>, Diagnostic> {
        self.warnings.extend(FigureFormat::from(format).missing_glyphs(picture.scene));
        picture.renderer.image(picture.scene, format, zoom, scale, picture.settings.theme)
    }

    /// Adds a file, and gives its path.
    fn add_file(&mut self, subject: &str, extension: &str, bytes: Vec<u8>) -> String {
        // Documents that share a folder cannot number their files, so each is named by its content.
        let stem = match self.reader {
            Reader::Author => format!("{:02}-{subject}", self.files.len() + 1),
            Reader::BookRenderer(_) | Reader::Pandoc(_) => {
                format!("{subject}-{:08x}{:x}", crc32fast::hash(&bytes), bytes.len())
            }
        };

        let path = format!("{}/{stem}.{extension}", self.folder);
        if self.files.iter().all(|file| file.path != path) {
            self.files.push(File { path: path.clone(), bytes });
        }
        path
    }
}

/// An author's caption as a paragraph of Markdown.
pub fn caption_line(caption: &str) -> String {
    format!("<em>{}</em>\n", plain_words(caption))
}

/// Plain text as Markdown that shows just that text.
fn plain_words(text: &str) -> String {
    markdown::inline(&Prose::words(text.trim()))
}
