//! Markdown, and the HTML within it, as a LaTeX document.
//!
//! Start at [`body`], then [`page`]. `tree.rs` makes a tree of the manuscript, which `writer.rs`
//! translates by recursive descent, with the help of `block.rs`, `inline.rs`, `table.rs` and
//! `text.rs`.

mod block;
mod inline;
mod references;
mod table;
mod text;
mod tree;
mod writer;

use serde::Serialize;

use super::Written;
use super::images::Images;
use super::manuscript::Manuscript;
use crate::render::{Renderer, tex};
use crate::settings::choice;
use crate::source::Diagnostic;
use writer::LatexWriter;

/// The commands that a body may use and a user's template may lack, each with its definition.
const COMMANDS: &[(&str, &str)] = &[
    // A formula or an image, made smaller only if the page cannot hold it.
    (
        r"\fwfit",
        r"[1]{{\sbox0{#1}\ifdim\wd0>\linewidth \sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi
  \ifdim\ht0>0.85\textheight \sbox0{\resizebox{!}{0.85\textheight}{\usebox0}}\fi\usebox0}}",
    ),
    (r"\fwstrike", r"[1]{\leavevmode{\sbox0{#1}\rlap{\rule[0.5ex]{\wd0}{0.4pt}}\usebox0}}"),
    // Characters that pdflatex cannot set, and what it prints in their place.
    (r"\fwunicode", r"[2]{#2}"),
];

choice! {
    /// The size of the printed page.
    Paper { A4 = "a4", Letter = "letter" }
}

/// The values that `templates/page.tex` prints. Each string is LaTeX, and may be empty.
#[derive(Serialize)]
struct LatexPage {
    paper: Paper,
    /// For the properties of the PDF, as `author` is. The body prints the title.
    title: String,
    author: String,
    /// Whether the body has characters that only XeLaTeX and LuaLaTeX can set.
    has_unicode: bool,
    body: String,
}

/// What stands between `\begin{document}` and `\end{document}`.
pub fn body(manuscript: &Manuscript<'_>, images: &Images, renderer: &Renderer) -> Written {
    LatexWriter::write(manuscript, images, renderer.has_custom_latex)
}

/// A whole document: a preamble that has the title and the authors of `manuscript`, and `body`.
pub fn page(
    body: &str,
    manuscript: &Manuscript<'_>,
    paper: Paper,
    renderer: &Renderer,
) -> Result<String, Diagnostic> {
    let used = COMMANDS.iter().filter(|(name, _)| body.contains(name));
    let definitions: String = used
        .map(|(name, definition)| format!("\\providecommand{{{name}}}{definition}\n"))
        .collect();

    // The properties of a PDF can have any letter, but no mathematics.
    let property = |text: &str| {
        let escape =
            |ch: char| if ch.is_ascii() { tex::words(&ch.to_string()) } else { ch.to_string() };
        text.chars().filter(|&ch| ch.is_alphanumeric() || tex::is_native(ch)).map(escape).collect()
    };
    let values = LatexPage {
        paper,
        title: property(&manuscript.title().unwrap_or_default()),
        author: property(&manuscript.authors()),
        has_unicode: body.contains(r"\fwunicode"),
        body: definitions + body,
    };
    let page = renderer.page("page.tex", &values)?;

    // A user's template may not load the package that symbols need.
    const BEGIN: &str = "\n\\begin{document}";
    if page.split(BEGIN).next().is_some_and(|preamble| preamble.contains("amssymb")) {
        return Ok(page);
    }
    Ok(page.replacen(
        BEGIN,
        &format!("\n\\ifdefined\\mathbb\\else\\usepackage{{amssymb}}\\fi{BEGIN}"),
        1,
    ))
}
