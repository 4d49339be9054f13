//! The pages of an exam: the author's document in each medium, and a paper or a key as a whole page.

use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

use super::FIGURE_FOLDER;
use crate::api::expand::{Expanded, placeholder};
use crate::api::templates::TemplateSet;
use crate::api::{self, Error, Input, Session, page};
use crate::document::draft::Draft;
use crate::document::exam::Side;
use crate::document::front_matter::FrontMatter;
use crate::document::gallery::{Gallery, Medium};
use crate::document::images::Images;
use crate::document::latex::{self, Paper};
use crate::document::manuscript::{Manuscript, with_title_as_text, without_comments};
use crate::document::{File, Written, web};
use crate::render::html;
use crate::source::Diagnostic;

/// The document in one medium, with a placeholder for each question.
pub struct Outline {
    pub medium: Medium,
    /// It has a title in place of the front matter, which may hold what students must not see.
    pub markdown: String,
    /// The offset in `markdown` past the title and the authors, where a paper's own line goes.
    pub end_of_title: usize,
    /// The files of its images, and of its figures that are not questions.
    pub files: Vec<File>,
    front_matter: FrontMatter,
    images: Images,
}

impl Outline {
    /// The `body` of a paper as one that starts a new sheet among the others. They lie one folder
    /// further up, so the paper's files are reached through its `folder`.
    pub fn sheet(&self, body: &str, folder: &str) -> String {
        match self.medium {
            // Markdown is not printed.
            Medium::Markdown => String::new(),
            Medium::Html => format!("<div class=\"fw-paper\">\n\n{body}\n\n</div>\n\n"),
            Medium::Latex => {
                let body = body.replace("\\input{", &format!("\\input{{{folder}/"));
                let restart = "\\clearpage\\setcounter{page}{1}\\setcounter{equation}{0}";
                format!("{restart}\\graphicspath{{{{{folder}/}}}}\n\n{body}\n")
            }
        }
    }

    /// Reads a filled-in outline, with the language, the authors and the macros of the document.
    fn read<'t>(&self, markdown: &'t str) -> Manuscript<'t> {
        let front_matter = self.front_matter.clone();
        Manuscript { front_matter, ..Manuscript::read(markdown, self.medium) }
    }
}

/// The values that `templates/exam.html` prints.
#[derive(Serialize)]
struct PrintStyleFacts {
    paper: Paper,
}

/// Turns the body of a paper or a key into a whole page.
pub struct PageMaker {
    pub title: String,
    pub templates: Arc<TemplateSet>,
    paper_size: Paper,
    /// The style for figures and for printing, which heads each page of HTML.
    html_style: String,
    /// The path of the author's document, from which those of its images count.
    document: PathBuf,
}

impl PageMaker {
    pub fn new(
        input: &Input,
        paper_size: Paper,
        templates: &Arc<TemplateSet>,
    ) -> Result<Self, Diagnostic> {
        let renderer = &templates.renderer;
        let figure_style = renderer.assets(false)?;
        let print_style = renderer.page("exam.html", &PrintStyleFacts { paper: paper_size })?;

        Ok(Self {
            title: input.output_stem(),
            templates: Arc::clone(templates),
            paper_size,
            html_style: format!("{}\n{}", html::block(&figure_style), html::block(&print_style)),
            document: input.path.clone(),
        })
    }

    /// The outline of the `expanded` document, whose figures are in `gallery`, and warnings of what
    /// its medium cannot carry.
    pub fn outline(
        &self,
        session: &mut Session,
        expanded: &Expanded,
        gallery: Gallery,
        question_count: usize,
    ) -> Result<(Outline, Vec<api::Diagnostic>), Error> {
        // The warnings come from a trial with plain words for the questions, which moves no byte.
        let mut trial = expanded.text().to_owned();
        for placeholder in (0..question_count).map(placeholder) {
            trial = trial.replace(&placeholder, &"q".repeat(placeholder.len()));
        }

        let medium = gallery.medium;
        let manuscript = Manuscript::read(&trial, medium);
        let mut images = page::gather_images(
            session,
            &self.document,
            expanded,
            &manuscript,
            &gallery,
            FIGURE_FOLDER,
        )?;
        let renderer = &self.templates.renderer;
        let written = match medium {
            Medium::Markdown => Written::default(),
            Medium::Html => web::page(&manuscript, &self.title, &images, renderer)?,
            Medium::Latex => latex::body(&manuscript, &images, renderer),
        };
        let warnings = page::located_warnings(expanded, &manuscript, &images, &written);

        let title = with_title_as_text(&trial);
        let title_length = title.text.len();
        let mut edits = vec![title];
        if medium == Medium::Markdown {
            let title_end = edits[0].range.end;
            edits.extend(
                images.relink(&manuscript).into_iter().filter(|edit| edit.range.start >= title_end),
            );
        }
        let markdown = Draft::new(expanded.text()).edited(edits).into_text();
        let end_of_title = if title_length > 0 { title_length } else { end_of_title(&markdown) };

        let mut files = gallery.files;
        files.append(&mut images.files);
        let front_matter = manuscript.front_matter;
        Ok((Outline { medium, markdown, end_of_title, files, front_matter, images }, warnings))
    }

    /// The body of a paper or a key, from the `markdown` that fills in `outline`. That for LaTeX is
    /// translated at once, so that each paper has its own footnotes when all are joined.
    pub fn body(&self, outline: &Outline, mut markdown: String, side: Side) -> String {
        // A comment may give an answer away.
        if side == Side::Paper {
            markdown = without_comments(markdown);
        }

        let renderer = &self.templates.renderer;
        match outline.medium {
            Medium::Latex => latex::body(&outline.read(&markdown), &outline.images, renderer).text,
            Medium::Markdown | Medium::Html => markdown,
        }
    }

    /// A whole page, from the `body` of one paper or key, or from several sheets.
    pub fn page(&self, outline: &Outline, body: &str) -> Result<String, Diagnostic> {
        let renderer = &self.templates.renderer;
        match outline.medium {
            Medium::Markdown => Ok(body.to_owned()),
            Medium::Html => {
                let styled = format!("{}\n{body}", self.html_style);
                Ok(web::page(&outline.read(&styled), &self.title, &outline.images, renderer)?.text)
            }
            Medium::Latex => {
                latex::page(body, &outline.read(&outline.markdown), self.paper_size, renderer)
            }
        }
    }
}

/// The offset just past the document's title line, or 0 if it does not start with a title.
fn end_of_title(markdown: &str) -> usize {
    let trimmed = markdown.trim_start();
    match trimmed.split_once('\n') {
        Some((title, rest)) if title.starts_with("# ") => markdown.len() - rest.len(),
        _ => 0,
    }
}
