//! An exam: a different paper for each student, each with its key, and the answers to all of them.
//!
//! There can be thousands of papers, so their files are made one paper at a time. Nothing here
//! changes threads: the caller must be on a [large stack](super::large_stack).

mod pages;

use std::rc::Rc;

use serde::Serialize;

use super::expand::{Expander, QuestionBlock, placeholder};
use super::page;
use crate::api::{self, Error, Input, Output, Session, document};
use crate::document::File;
use crate::document::blocks::fill_placeholder;
use crate::document::exam::{Posed, Side, answers_csv, deal, moodle_xml};
use crate::document::front_matter::FrontMatter;
use crate::document::gallery::{Gallery, Medium};
use crate::document::latex::Paper;
use crate::figure::Wording;
use crate::render::{markdown, tex};
use crate::settings::Choice;
use crate::source::{Diagnostic, OrInternal};
use pages::{Outline, PageMaker};

/// The folder, within that of each paper, for the images and the figures that belong to no question.
const FIGURE_FOLDER: &str = "figures";

/// How many papers to make, and how.
pub struct ExamOptions<'o> {
    pub variants: usize,
    /// Any text. The same seed gives the same papers.
    pub seed: &'o str,
    pub paper_size: Paper,
}

/// An exam whose variants have been chosen, and whose files are still to be made.
pub struct Exam {
    outlines: Vec<Outline>,
    questions: Vec<QuestionBlock>,
    /// For each paper, its variant of each question.
    papers: Vec<Vec<Rc<Posed>>>,
    pages: PageMaker,
    /// For each outline, all the papers so far, as the body of one document to print.
    sheets: Vec<String>,
}

/// A file of an exam.
pub enum ExamFile {
    /// A picture that a paper or a key links to.
    Figure(Output),
    /// A paper, a key, a program or a table of answers.
    Text(Output),
}

/// The facts of the line at the top of a paper or a key.
#[derive(Serialize)]
struct TopLineFacts<'f> {
    /// The paper's number, as its folder has it.
    number: &'f str,
}

/// The name of the folder for paper `number`, from 1.
pub fn paper_name(number: usize) -> String {
    format!("{number:02}")
}

impl Exam {
    /// Prepares an exam from the author's document `input`: finds its questions, and chooses for
    /// each student's paper a variant of each, which is its program with that paper's own literals.
    /// No paper is written yet. `progress` is told how many papers have their variants.
    pub fn new(
        session: &mut Session,
        input: &Input,
        options: &ExamOptions<'_>,
        settings: &api::Settings,
        progress: &mut dyn FnMut(usize),
    ) -> Result<Self, Error> {
        let mut settings = settings.checked()?.clone();
        let text = document::read(session, input, &settings)?.text;

        // Papers are photocopied, so they are black and white unless the author says otherwise.
        let own_settings = FrontMatter::read(&text).settings();
        let has_own_theme = own_settings.iter().any(|setting| setting.name == "theme");
        if settings.given("theme").is_none() && !has_own_theme {
            settings.set("theme", "print")?;
        }

        // An outline is the document in one medium, with a placeholder for each question. Each
        // medium is expanded from scratch, as a document of its own. All find the same questions,
        // so the last one's are kept.
        let mut expansions = Vec::new();
        let mut questions = Vec::new();
        for medium in [Medium::Markdown, Medium::Html, Medium::Latex] {
            session.template_cache.clear();
            let mut expander = Expander::for_exam(session);
            let mut gallery = Gallery::new(medium, FIGURE_FOLDER);
            let expanded = expander.expand(&input.path, &text, &settings, &mut gallery)?;

            expansions.push((expanded, gallery));
            questions = expander.into_questions();
        }

        let Some(first_question) = questions.first() else {
            let error = Diagnostic::error(format!("{} has no question", input.path.display()))
                .hint("open a block with ```pascal framewise question ask=output");
            return Err(error.into());
        };
        let papers = choose_variants(session, &questions, options, progress)?;

        // Each question can have its own templates. The page around them takes those of the first.
        let pages = PageMaker::new(input, options.paper_size, &first_question.templates)?;

        // What a page cannot carry is the same on every paper, so it is told of here.
        let mut outlines = Vec::new();
        let mut warnings = Vec::new();
        for (expanded, gallery) in expansions {
            let (outline, mut found) =
                pages.outline(session, &expanded, gallery, questions.len())?;
            outlines.push(outline);
            warnings.append(&mut found);
        }
        page::warn(session, warnings);
        for (question, posed) in questions.iter().zip(papers.first().into_iter().flatten()) {
            question.warn(session, Vec::from_iter(unsettable_warning(&posed.program)));
        }

        let sheets = vec![String::new(); outlines.len()];
        Ok(Self { outlines, questions, papers, pages, sheets })
    }

    /// Makes the files of one student's paper: the program of each question, and the paper and its
    /// answer key in each medium.
    ///
    /// Call it once for each `number`, in order from 1, since it also adds the paper to the
    /// documents that hold all the papers for printing.
    pub fn paper_files(&mut self, number: usize) -> Result<Vec<ExamFile>, Diagnostic> {
        let variants = self.papers.get(number - 1).or_internal("a paper was never dealt")?;
        let folder = paper_name(number);
        let text_file = |file: String, text: &str| {
            ExamFile::Text(Output::new(format!("{folder}/{file}"), text))
        };
        let figure_file = |file: &File| {
            ExamFile::Figure(Output::new(format!("{folder}/{}", file.path), file.bytes.as_slice()))
        };

        let mut files = Vec::new();
        for (index, variant) in variants.iter().enumerate() {
            let file = format!("q{}.{}", index + 1, variant.language.extension());
            files.push(text_file(file, &variant.program));
        }

        // The Markdown and the LaTeX may link to the same copy of an image.
        let mut shared: Vec<&File> =
            self.outlines.iter().flat_map(|outline| &outline.files).collect();
        shared.sort_by_key(|file| &file.path);
        shared.dedup_by_key(|file| &file.path);
        files.extend(shared.into_iter().map(figure_file));

        for (index, outline) in self.outlines.iter().enumerate() {
            let medium = outline.medium;
            for side in [Side::Paper, Side::Key] {
                let mut gallery = Gallery::new(medium, side.name());
                let markdown = self.fill_in(outline, variants, &folder, side, &mut gallery)?;
                let body = self.pages.body(outline, markdown, side);
                let page = self.pages.page(outline, &body)?;
                files.push(text_file(format!("{}.{}", side.name(), medium.name()), &page));
                files.extend(gallery.files.iter().map(figure_file));

                // Keys are not printed with the papers.
                if side == Side::Paper {
                    self.sheets[index] += &outline.sheet(&body, &folder);
                }
            }
        }
        Ok(files)
    }

    /// Makes the files that cover every paper, once those of each paper have been made.
    pub fn into_summary_files(self) -> Result<Vec<ExamFile>, Diagnostic> {
        let text_file = |name: &str, text| ExamFile::Text(Output::new(name.to_owned(), text));

        let mut files = Vec::new();
        for (outline, sheets) in self.outlines.iter().zip(&self.sheets) {
            if outline.medium != Medium::Markdown {
                let name = format!("papers.{}", outline.medium.name());
                files.push(text_file(&name, self.pages.page(outline, sheets)?));
            }
        }

        let first = self.questions.first().or_internal("an exam has lost its questions")?;
        let renderer = &self.pages.templates.renderer;
        let moodle = moodle_xml(&self.pages.title, &self.papers, &first.writer(), renderer)?;

        files.push(text_file("answers.csv", answers_csv(&self.papers)));
        files.push(text_file("moodle.xml", moodle));
        Ok(files)
    }

    /// One paper or key as Markdown: the outline, with a variant in place of each placeholder.
    fn fill_in(
        &self,
        outline: &Outline,
        variants: &[Rc<Posed>],
        paper_name: &str,
        side: Side,
        gallery: &mut Gallery,
    ) -> Result<String, Diagnostic> {
        let mut text = outline.markdown.clone();
        let mut top_line = String::new();
        for (index, (question, posed)) in self.questions.iter().zip(variants).enumerate() {
            let writer = question.writer();
            let renderer = &question.templates.renderer;
            gallery.options = question.pictures.clone();
            let filled =
                posed.on_page((index + 1, side), &writer, &question.settings, renderer, gallery)?;
            fill_placeholder(&mut text, &placeholder(index), filled.trim_end());

            // Questions can differ in their locale. The top line takes that of the last.
            let words: &dyn Wording = &writer;
            let key = format!("exam.top-{}", side.name());
            top_line = markdown::inline(&words.say(&key, TopLineFacts { number: paper_name }));
            writer.finish()?;
        }

        text.insert_str(outline.end_of_title, &format!("\n{top_line}\n\n"));
        Ok(text)
    }
}

/// Gives, for each paper, its variant of each question.
fn choose_variants(
    session: &mut Session,
    questions: &[QuestionBlock],
    options: &ExamOptions<'_>,
    progress: &mut dyn FnMut(usize),
) -> Result<Vec<Vec<Rc<Posed>>>, Error> {
    let seed = hash_seed(options.seed);

    let mut banks = Vec::new();
    for (question, number) in questions.iter().zip(1..) {
        let mut bank = question.bank(session)?;
        let warnings = bank.open(seed, number).map_err(|error| question.site.error(error))?;
        question.warn(session, warnings);
        banks.push(bank);
    }

    Ok(deal(&mut banks, options.variants, progress)?)
}

/// Turns the text of a seed into a number. A change here would change everyone's papers.
fn hash_seed(text: &str) -> u64 {
    const BASE: u64 = 257;
    text.bytes().fold(0, |hash: u64, byte| hash.wrapping_mul(BASE).wrapping_add(byte.into()))
}

/// A warning if a question's `program` has a character that pdflatex cannot set.
fn unsettable_warning(program: &str) -> Option<Diagnostic> {
    let ch = program.chars().find(|&ch| !tex::can_set(ch) && ch != '\r')?;
    let message =
        format!("pdflatex cannot set {ch} in this question, and prints its code point instead");
    Some(Diagnostic::warning(message).hint("compile the papers with xelatex or lualatex"))
}
