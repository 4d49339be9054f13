//! Markdown as a LaTeX document. HTML in it is left out, but for line breaks, emphasis, and the
//! summary of what is folded away.
//!
//! Start at [`page`]. The events of the Markdown parser are translated by recursive descent, and
//! `table.rs` sets the tables.

mod table;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag};
use serde::Serialize;

use super::commonmark::EXTENSIONS;
use super::gallery::RAW_LATEX;
use crate::figure::expand_tabs;
use crate::render::{Renderer, tex};
use crate::settings::choice;
use crate::source::Diagnostic;

/// LaTeX has no deeper lists.
const MAX_LIST_DEPTH: usize = 4;
/// Elements that are nested deeper lose their markup, which bounds the recursion.
const MAX_NESTING: usize = 200;

choice! {
    /// The size of the printed page.
    Paper { A4 = "a4", Letter = "letter" }
}

/// The values that `templates/page.tex` prints.
#[derive(Serialize)]
struct LatexPage {
    paper: Paper,
    body: String,
}

/// A whole document, with its preamble.
pub fn page(markdown: &str, paper: Paper, renderer: &Renderer) -> Result<String, Diagnostic> {
    let options = EXTENSIONS | Options::ENABLE_MATH | Options::ENABLE_SMART_PUNCTUATION;
    let events = Parser::new_ext(markdown.trim_start_matches('\u{feff}'), options);

    let body = LatexWriter { events, list_depth: 0, nesting: 0 }.content();
    renderer.page("page.tex", &LatexPage { paper, body })
}

/// Translates Markdown. Each method is called just after the start of an element, and consumes the
/// events up to and with its end.
struct LatexWriter<'t> {
    events: Parser<'t>,
    /// How many lists and quotes are open.
    list_depth: usize,
    /// How many elements of any kind are open.
    nesting: usize,
}

impl LatexWriter<'_> {
    /// Translates the Markdown parser's events to LaTeX, up to and with the end of the element that
    /// is open, or to the end of the document if none is. It recurses through [`Self::element`] for
    /// each element within.
    fn content(&mut self) -> String {
        let mut latex = String::new();
        let mut follows_paragraph = false;
        // Elements beyond `MAX_NESTING` keep their text and lose their markup, which bounds the
        // recursion. This counts those that are open, so that their ends are not taken for ours.
        let mut untranslated_depth = 0;

        self.nesting += 1;
        while let Some(event) = self.events.next() {
            match event {
                Event::Start(_) if self.nesting > MAX_NESTING => untranslated_depth += 1,
                Event::End(_) if untranslated_depth > 0 => untranslated_depth -= 1,
                Event::End(_) => break,
                Event::Start(tag) => {
                    let is_paragraph = tag == Tag::Paragraph;
                    let element = self.element(tag);

                    // A figure stays on the page of the words that lead to it.
                    if follows_paragraph && element.starts_with("\\fwfigure") {
                        latex += "\\nopagebreak\n";
                    }
                    latex += &element;
                    follows_paragraph = is_paragraph;
                }
                other => latex += &leaf(other),
            }
        }
        self.nesting -= 1;

        latex
    }

    /// The text up to the end of an element that holds nothing else.
    fn verbatim(&mut self) -> String {
        let mut verbatim = String::new();
        while let Some(Event::Text(text) | Event::Html(text)) = self.events.next() {
            verbatim += &text;
        }
        verbatim
    }

    /// The LaTeX for the Markdown element that `tag` has just opened. Each arm consumes the
    /// parser's events up to and with the end of that element.
    fn element(&mut self, tag: Tag<'_>) -> String {
        match tag {
            Tag::Paragraph => self.content() + "\n\n",
            Tag::Heading { level, .. } => {
                format!("\\{}*{{{}}}\n\n", heading_command(level), self.content())
            }

            Tag::BlockQuote(_) => self.list_environment("quote", ""),
            Tag::List(None) => self.list_environment("itemize", ""),
            Tag::List(Some(first)) => {
                // The list is numbered from `first`. `@enumctr` names the counter of the innermost
                // list, and each item adds one to it before it prints it.
                let counter = i128::from(first) - 1;
                let setup = format!("\\setcounter{{\\csname @enumctr\\endcsname}}{{{counter}}}");
                self.list_environment("enumerate", &setup)
            }
            Tag::Item => format!("\\item {}\n", self.content()),

            // A block that is marked as raw LaTeX goes in as it is.
            Tag::CodeBlock(CodeBlockKind::Fenced(language)) if &*language == RAW_LATEX => {
                self.verbatim() + "\n"
            }
            Tag::CodeBlock(_) => listing(&self.verbatim()),
            // HTML and metadata are left out, but for the `<summary>` that titles something folded
            // away.
            Tag::HtmlBlock | Tag::MetadataBlock(_) => match summary(&self.verbatim()) {
                Some(summary) => format!("\\textbf{{{}}}\n\n", tex::words(summary)),
                None => String::new(),
            },
            Tag::Table(alignments) => table::longtable(&self.table_rows(), &alignments),
            Tag::FootnoteDefinition(label) => {
                let label = tex::words(&label);
                format!("{{\\footnotesize\\textsuperscript{{{label}}}{}}}\n", self.content())
            }

            Tag::Emphasis => format!("\\emph{{{}}}", self.content()),
            Tag::Strong => format!("\\textbf{{{}}}", self.content()),
            Tag::Strikethrough => format!("\\textcolor{{gray}}{{{}}}", self.content()),
            // A link with no scheme leads nowhere on paper, and keeps only its words.
            Tag::Link { dest_url, .. } if dest_url.contains(':') => {
                format!("\\href{{{}}}{{{}}}", escape_url(&dest_url), self.content())
            }
            Tag::Image { dest_url, .. } => image(&dest_url, &self.content()),
            _ => self.content(),
        }
    }

    /// A list or a quote as the environment `name`, which starts with the commands `setup`.
    fn list_environment(&mut self, name: &str, setup: &str) -> String {
        self.list_depth += 1;
        let content = self.content();
        self.list_depth -= 1;

        if self.list_depth >= MAX_LIST_DEPTH {
            return content;
        }
        format!("\\begin{{{name}}}{setup}\n{content}\\end{{{name}}}\n\n")
    }

    /// The cells of a table, row by row from its head.
    fn table_rows(&mut self) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        while let Some(Event::Start(_)) = self.events.next() {
            let mut cells = Vec::new();
            while let Some(Event::Start(_)) = self.events.next() {
                cells.push(self.content());
            }
            rows.push(cells);
        }
        rows
    }
}

/// An event that neither opens nor closes an element.
fn leaf(event: Event<'_>) -> String {
    match event {
        Event::Text(text) => tex::words(&text),
        Event::Code(text) => format!("\\texttt{{{}}}", tex::spaced(&text)),
        Event::InlineMath(math) => format!("${math}$"),
        Event::DisplayMath(math) => format!("\\[{math}\\]"),
        Event::SoftBreak => "\n".to_owned(),
        Event::HardBreak => "\\leavevmode\\newline\n".to_owned(),
        Event::InlineHtml(tag) if tag.starts_with("<br") => "\\leavevmode\\newline ".to_owned(),
        Event::InlineHtml(tag) if &*tag == "<em>" => "\\itshape ".to_owned(),
        Event::InlineHtml(tag) if &*tag == "</em>" => "\\upshape ".to_owned(),
        Event::Rule => "\\noindent\\rule{\\linewidth}{0.4pt}\n\n".to_owned(),
        Event::FootnoteReference(label) => format!("\\textsuperscript{{{}}}", tex::words(&label)),
        Event::TaskListMarker(true) => "\\texttt{[x]} ".to_owned(),
        Event::TaskListMarker(false) => "\\texttt{[~]} ".to_owned(),
        _ => String::new(),
    }
}

fn heading_command(level: HeadingLevel) -> &'static str {
    match level {
        HeadingLevel::H1 => "section",
        HeadingLevel::H2 => "subsection",
        _ => "subsubsection",
    }
}

/// A block of code, line for line and space for space.
fn listing(code: &str) -> String {
    let mut latex = String::from("\\begin{fwlisting}\n");
    for line in code.lines() {
        latex += &format!("\\strut {}\\par\n", tex::spaced(&expand_tabs(line)));
    }
    latex + "\\end{fwlisting}\n\n"
}

/// The text of the `<summary>` in a block of HTML, if it has one.
fn summary(html: &str) -> Option<&str> {
    let (_, rest) = html.split_once("<summary>")?;
    let (summary, _) = rest.split_once("</summary>")?;
    Some(summary)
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

/// An author's image, or its `description` in brackets if LaTeX cannot include it.
fn image(path: &str, description: &str) -> String {
    const FORMATS: &[&str] = &[".png", ".jpg", ".jpeg", ".pdf"];

    let is_plain_path = path.chars().all(|ch| ch.is_ascii_alphanumeric() || "/-_.".contains(ch));
    let lower_case = path.to_ascii_lowercase();
    let has_known_format = FORMATS.iter().any(|extension| lower_case.ends_with(extension));

    let fallback = format!("{{[{description}]}}");
    if !is_plain_path || !has_known_format {
        return fallback;
    }
    format!("\\IfFileExists{{{path}}}{{\\fwfigure{{\\includegraphics{{{path}}}}}{{}}}}{fallback}")
}
