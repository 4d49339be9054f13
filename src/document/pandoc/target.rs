//! What each of pandoc's output formats needs of a figure.

use super::Nesting;
use crate::document::gallery::Room;
use crate::settings::ImageFormat::{self, Pdf, Png, Svg};

/// The format that pandoc is to write.
#[derive(Clone, Copy)]
pub struct Target {
    /// The formats of image that it can show, with the best first.
    pub formats: &'static [ImageFormat],
    pub storage: Storage,
    /// The size of its pages or slides, if it has any.
    pub room: Option<Room>,
    pub family: Family,
    /// How much text a slide holds, if it is a deck.
    pub slide: Option<SlideText>,
    /// Whether this pandoc has a node for a figure, as it does from version 3 on.
    pub has_figure_blocks: bool,
}

/// The formats that treat a figure alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// A browser shows it, so it can fold answers and run a player.
    Web,
    /// LaTeX sets it.
    Latex,
    /// A word processor opens it.
    Word,
    PowerPoint,
    Other,
}

/// Where the bytes of a picture go.
#[derive(Clone, Copy)]
pub enum Storage {
    /// Into the document, from which pandoc takes them for its output.
    Embedded,
    /// Into a file, for the program that runs after pandoc.
    Files,
}

/// The measures of a slide below its title. The heights are in the pixels of its [`Room`].
#[derive(Clone, Copy)]
pub struct SlideText {
    pub height: f32,
    pub line_height: f32,
    pub code_line_height: f32,
    /// How many characters a line of prose has.
    pub line_length: usize,
}

// These are the sizes of the text in pandoc's own templates.
const WORD_PAGE: Room = Room { width: 560.0, height: 860.0, picture_percent: 85.0 };
const LATEX_PAGE: Room = Room { width: 458.0, height: 730.0, picture_percent: 80.0 };
const BEAMER_SLIDE: Room = Room { width: 408.0, height: 330.0, picture_percent: 63.0 };
const POWERPOINT_SLIDE: Room = Room { width: 864.0, height: 540.0, picture_percent: 66.0 };
const WEB_SLIDE: Room = Room { width: 900.0, height: 700.0, picture_percent: 68.0 };

const BEAMER_TEXT: SlideText =
    SlideText { height: 312.0, line_height: 18.0, code_line_height: 18.0, line_length: 64 };
const POWERPOINT_TEXT: SlideText =
    SlideText { height: 400.0, line_height: 38.0, code_line_height: 48.0, line_length: 52 };
const WEB_TEXT: SlideText =
    SlideText { height: 640.0, line_height: 52.0, code_line_height: 27.0, line_length: 50 };

impl Target {
    /// Whether `name` is one of the formats that lecturers ask pandoc for.
    pub fn is_common(name: &str) -> bool {
        let target = Self::new(name, true);
        let is_text = ["commonmark", "gfm", "json", "markdown", "native", "plain"].contains(&name);
        is_text || target.room.is_some() || matches!(target.storage, Storage::Embedded)
    }

    /// The target for the format that pandoc calls `name`, such as `docx` or `html5+smart`.
    pub fn new(name: &str, has_figure_blocks: bool) -> Self {
        let text = Self {
            formats: &[Svg, Png, Pdf],
            storage: Storage::Files,
            room: None,
            family: Family::Other,
            slide: None,
            has_figure_blocks,
        };
        let package = Self { formats: &[Png, Svg], storage: Storage::Embedded, ..text };
        let web = Self { formats: &[Svg, Png], family: Family::Web, ..package };
        let word = Self { room: Some(WORD_PAGE), family: Family::Word, ..package };
        let latex = Self { formats: &[Pdf, Png, Svg], family: Family::Latex, ..text };

        match name.split(['+', '-']).next().unwrap_or(name) {
            "html" | "html4" | "html5" | "chunkedhtml" => web,
            "revealjs" | "slidy" | "slideous" | "s5" | "dzslides" => {
                web.slides(WEB_SLIDE, WEB_TEXT)
            }

            "docx" | "odt" => word,
            "rtf" => Self { formats: &[Png], ..word },
            "pptx" => Self { family: Family::PowerPoint, ..package }
                .slides(POWERPOINT_SLIDE, POWERPOINT_TEXT),
            "epub" | "epub2" | "epub3" => package,

            "latex" | "pdf" | "context" => Self { room: Some(LATEX_PAGE), ..latex },
            "beamer" => latex.slides(BEAMER_SLIDE, BEAMER_TEXT),
            "typst" => Self { room: Some(WORD_PAGE), ..text },
            _ => text,
        }
    }

    /// This target for a block that has this `nesting`, since a column is narrower than its slide.
    pub fn at(mut self, nesting: Nesting) -> Self {
        if let (Nesting::Column(share), Some(room)) = (nesting, &mut self.room) {
            room.width *= share;
        }
        self
    }

    /// This target as a deck whose slides have this much `room`, and hold this much `text`.
    fn slides(self, room: Room, text: SlideText) -> Self {
        Self { room: Some(room), slide: Some(text), ..self }
    }
}
