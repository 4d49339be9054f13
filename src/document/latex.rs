//! Markdown as a LaTeX document. HTML in it is left out, but for line breaks and emphasis.

use pulldown_cmark::{Alignment, CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag};
use serde_json::json;

use super::blocks::EXTENSIONS;
use super::gallery::RAW_LATEX;
use crate::figure::expand_tabs;
use crate::render::{Renderer, tex};
use crate::source::Diagnostic;

/// LaTeX has no deeper lists.
const DEEPEST_LIST: usize = 4;
/// A table whose rows are longer than this has its cells wrapped.
const WIDEST_TABLE: usize = 80;

crate::settings::choice! {
    Paper { A4 = "a4", Letter = "letter" }
}

pub fn page(markdown: &str, paper: Paper, renderer: &Renderer) -> Result<String, Diagnostic> {
    let options = EXTENSIONS | Options::ENABLE_MATH | Options::ENABLE_SMART_PUNCTUATION;
    let mut writer = Writer {
        events: Parser::new_ext(markdown.trim_start_matches('\u{feff}'), options),
        lists: 0,
        nesting: 0,
    };
    renderer.page("page.tex", &json!({ "paper": paper, "body": writer.content() }))
}

struct Writer<'t> {
    events: Parser<'t>,
    /// How many lists and quotes, and how many elements of any kind, are open.
    lists: usize,
    nesting: usize,
}

impl Writer<'_> {
    /// All up to the end of the element that is open.
    fn content(&mut self) -> String {
        const DEEPEST: usize = 200;
        let (mut out, mut unwrapped, mut follows_words) = (String::new(), 0, false);
        self.nesting += 1;
        while let Some(event) = self.events.next() {
            match event {
                Event::Start(_) if self.nesting > DEEPEST => unwrapped += 1,
                Event::End(_) if unwrapped > 0 => unwrapped -= 1,
                Event::End(_) => break,
                Event::Start(tag) => {
                    let (is_paragraph, element) = (tag == Tag::Paragraph, self.element(tag));
                    // A figure stays on the page of the words that lead to it.
                    if follows_words && element.starts_with("\\fwfigure") {
                        out += "\\nopagebreak\n";
                    }
                    (follows_words, out) = (is_paragraph, out + &element);
                }
                other => out += &leaf(other),
            }
        }
        self.nesting -= 1;
        out
    }

    /// The text up to the end of an element that holds nothing else.
    fn verbatim(&mut self) -> String {
        self.events
            .by_ref()
            .map_while(|event| {
                if let Event::Text(text) | Event::Html(text) = event {
                    Some(text.into_string())
                } else {
                    None
                }
            })
            .collect()
    }

    fn environment(&mut self, name: &str, opening: &str) -> String {
        self.lists += 1;
        let content = self.content();
        self.lists -= 1;
        match self.lists < DEEPEST_LIST {
            true => format!("\\begin{{{name}}}{opening}\n{content}\\end{{{name}}}\n\n"),
            false => content,
        }
    }

    fn element(&mut self, tag: Tag<'_>) -> String {
        match tag {
            Tag::Paragraph => self.content() + "\n\n",
            Tag::Heading { level, .. } => {
                let command = match level {
                    HeadingLevel::H1 => "section",
                    HeadingLevel::H2 => "subsection",
                    _ => "subsubsection",
                };
                format!("\\{command}*{{{}}}\n\n", self.content())
            }
            Tag::BlockQuote(_) => self.environment("quote", ""),
            Tag::List(None) => self.environment("itemize", ""),
            Tag::List(Some(first)) => self.environment(
                "enumerate",
                &format!(
                    "\\setcounter{{\\csname @enumctr\\endcsname}}{{{}}}",
                    i128::from(first) - 1
                ),
            ),
            Tag::Item => format!("\\item {}\n", self.content()),
            Tag::CodeBlock(CodeBlockKind::Fenced(language)) if &*language == RAW_LATEX => {
                self.verbatim() + "\n"
            }
            Tag::CodeBlock(_) => {
                let lines: String = self
                    .verbatim()
                    .lines()
                    .map(|line| format!("\\strut {}\\par\n", tex::spaced(&expand_tabs(line))))
                    .collect();
                format!("\\begin{{fwlisting}}\n{lines}\\end{{fwlisting}}\n\n")
            }
            Tag::HtmlBlock | Tag::MetadataBlock(_) => {
                let html = self.verbatim();
                let summary = html
                    .split_once("<summary>")
                    .and_then(|(_, rest)| rest.split_once("</summary>"));
                summary
                    .map(|(text, _)| format!("\\textbf{{{}}}\n\n", tex::words(text)))
                    .unwrap_or_default()
            }
            Tag::Table(alignments) => self.table(&alignments),
            Tag::Emphasis => format!("\\emph{{{}}}", self.content()),
            Tag::Strong => format!("\\textbf{{{}}}", self.content()),
            Tag::Strikethrough => format!("\\textcolor{{gray}}{{{}}}", self.content()),
            Tag::FootnoteDefinition(label) => format!(
                "{{\\footnotesize\\textsuperscript{{{}}}{}}}\n",
                tex::words(&label),
                self.content()
            ),
            Tag::Link { dest_url, .. } if dest_url.contains(':') => {
                let safe = |letter: char| match letter {
                    '#' | '%' | '&' => format!("\\{letter}"),
                    _ if letter.is_ascii_graphic() && !"\\{}^$".contains(letter) => {
                        letter.to_string()
                    }
                    _ => letter.to_string().bytes().map(|byte| format!("\\%{byte:02X}")).collect(),
                };
                format!(
                    "\\href{{{}}}{{{}}}",
                    dest_url.chars().map(safe).collect::<String>(),
                    self.content()
                )
            }
            Tag::Image { dest_url, .. } => {
                let (words, name) = (self.content(), dest_url.to_ascii_lowercase());
                let is_plain = dest_url
                    .chars()
                    .all(|letter| letter.is_ascii_alphanumeric() || "/-_.".contains(letter));
                match is_plain
                    && [".png", ".jpg", ".jpeg", ".pdf"].iter().any(|kind| name.ends_with(kind))
                {
                    true => format!(
                        "\\IfFileExists{{{dest_url}}}{{\\fwfigure{{\\includegraphics{{{dest_url}}}}}{{}}}}{{[{words}]}}"
                    ),
                    false => format!("{{[{words}]}}"),
                }
            }
            _ => self.content(),
        }
    }

    fn table(&mut self, alignments: &[Alignment]) -> String {
        let mut rows: Vec<Vec<String>> = Vec::new();
        while let Some(Event::Start(_)) = self.events.next() {
            let mut row = Vec::new();
            while let Some(Event::Start(_)) = self.events.next() {
                row.push(self.content());
            }
            rows.push(row);
        }
        let longest = |column: usize| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(|cell| printed_length(cell))
                .max()
                .unwrap_or(0)
                .max(4)
        };
        let total: usize = (0..alignments.len()).map(longest).sum();
        // Short columns get more than their share, so that single words fit.
        let weight = |column: usize| (longest(column) as f32).sqrt();
        let weights: f32 = (0..alignments.len()).map(weight).sum();
        let column = |(column, alignment): (usize, &Alignment)| match alignment {
            _ if total > WIDEST_TABLE => format!(
                "p{{\\dimexpr {:.3}\\linewidth-2\\tabcolsep}}",
                weight(column) / weights * 0.99
            ),
            Alignment::Right => "r".to_owned(),
            Alignment::Center => "c".to_owned(),
            _ => "l".to_owned(),
        };
        let columns: String = alignments.iter().enumerate().map(column).collect();
        let lines: Vec<String> =
            rows.iter().map(|row| row.join(" & ") + " \\tabularnewline\n").collect();
        let (head, body) = lines.split_at(lines.len().min(1));
        format!(
            "\\begin{{longtable}}{{{columns}}}\n{}\\hline\n{}\\end{{longtable}}\n\n",
            head.concat(),
            body.concat()
        )
    }
}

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
        Event::TaskListMarker(is_done) => {
            format!("\\texttt{{[{}]}} ", if is_done { "x" } else { "~" })
        }
        _ => String::new(),
    }
}

/// About how many characters some LaTeX prints: a command counts as one, and a brace as none.
fn printed_length(latex: &str) -> usize {
    let mut in_command = false;
    let counts = |letter: &char| {
        let was_in_command = in_command;
        in_command = *letter == '\\' || in_command && letter.is_ascii_alphabetic();
        !(was_in_command && in_command || "{}".contains(*letter))
    };
    latex.chars().filter(counts).count()
}
