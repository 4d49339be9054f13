//! The settings for pictures and answers within a document.

use super::choice;

choice! {
    /// The format of a picture in a document. Each name is also the file's extension.
    ImageFormat { Svg = "svg", Png = "png", Pdf = "pdf" }
}

choice! {
    /// What becomes of an answer in a document.
    Answers { Folded = "folded", Shown = "shown", Hidden = "hidden" }
}

choice! {
    /// The tool for which Markdown is written. `auto` goes by how the author has written it.
    Flavour { Auto = "auto", Common = "common", Mkdocs = "mkdocs", Myst = "myst", Pandoc = "pandoc" }
}
