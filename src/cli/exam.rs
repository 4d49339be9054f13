//! `framewise exam`

use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::json;

use super::expand::Expander;
use super::files::{Batch, Inputs};
use super::flags::{Flags, Suggesting, choice};
use super::question::{Asked, placeholder};
use super::report::{Outcome, tell};
use crate::document::exam::{Posed, Side, answers_csv, deal, moodle_xml};
use crate::document::gallery::{Gallery, Medium, RAW_LATEX};
use crate::document::latex::Paper;
use crate::document::{File, latex, web};
use crate::figure::Wording;
use crate::render::{html, markdown};
use crate::settings::Choice;
use crate::source::Diagnostic;
use crate::trace::Recording;

/// Progress is told after this many papers.
const STRIDE: usize = 50;
const MAX_VARIANTS: u16 = 5000;

/// Make a different paper for each student, with its key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise exam midterm.md -o papers --variants 200 --seed 7")]
pub struct Exam {
    #[arg(value_name = "DOC.md")]
    document: PathBuf,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// How many papers to make
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_VARIANTS)))]
    variants: u16,
    /// Any number or word; the same seed gives the same papers
    #[arg(long, value_name = "S", default_value = "1")]
    seed: String,
    /// The size of the printed page
    #[arg(long, value_name = "SIZE", default_value = "a4", value_parser = Suggesting(Paper::NAMES))]
    paper: String,
    #[command(flatten)]
    flags: Flags<true>,
}

/// The document in one medium, with a placeholder for each question.
struct Outline {
    medium: Medium,
    markdown: String,
    /// Its figures that are no questions.
    files: Vec<File>,
}

impl Exam {
    pub fn execute(self) -> Outcome {
        let paper: Paper = choice(&self.paper, "a size of paper")?;
        let mut settings = self.flags.settings(&self.document)?;
        if settings.given("theme").is_none() {
            settings.set("theme", "print")?;
        }
        let document = super::render::read(&self.document, &settings)?;
        let (mut outlines, mut asked, mut read) =
            (Vec::new(), Vec::new(), vec![self.document.clone()]);
        for medium in [Medium::Markdown, Medium::Html, Medium::Latex] {
            let (mut expander, mut gallery) =
                (Expander::for_exam(), Gallery::new(medium, "figures"));
            let markdown =
                expander.expand(&self.document, &document.text, &settings, &mut gallery)?;
            outlines.push(Outline { medium, markdown, files: gallery.files });
            asked = expander.questions.unwrap_or_default();
            read.append(&mut expander.read);
        }
        let Some(first) = asked.first() else {
            let error = Diagnostic::error(format!("{} has no question", self.document.display()));
            return Err(error
                .hint("open a block with ```pascal framewise question ask=output")
                .into());
        };
        let papers = self.deal(&asked)?;

        let (renderer, title) = (&first.press.renderer, self.title());
        let style = html::block(&renderer.assets(false)?)
            + "\n"
            + &html::block(&renderer.page("exam.html", &json!({ "paper": paper }))?);
        let page = |medium, text: &str| match medium {
            Medium::Markdown => Ok(text.to_owned()),
            Medium::Html => {
                let image =
                    &mut |address: &str| std::fs::read(self.document.with_file_name(address)).ok();
                web::page(&format!("{style}\n{text}"), &title, image, renderer)
            }
            Medium::Latex => latex::page(text, paper, renderer),
        };
        let inputs = Inputs::new(&read, &settings);
        let mut batch = Batch::replacing(&inputs, &self.output);
        let mut together = [Medium::Html, Medium::Latex].map(|medium| (medium, String::new()));
        for (questions, number) in papers.iter().zip(1..) {
            let name = format!("{number:02}");
            let folder = self.output.join(&name);
            for (posed, nth) in questions.iter().zip(1..) {
                let extension = posed.language.extension();
                batch.add(&folder.join(format!("q{nth}.{extension}")), &posed.program)?;
            }
            for outline in &outlines {
                add_figures(&mut batch, &folder, &outline.files)?;
                for side in [Side::Paper, Side::Key] {
                    let (text, files) = filled(outline, &asked, questions, (&name, side))?;
                    let file = format!("{}.{}", side.name(), outline.medium.name());
                    batch.add(&folder.join(file), page(outline.medium, &text)?)?;
                    add_figures(&mut batch, &folder, &files)?;
                    for (medium, all) in together
                        .iter_mut()
                        .filter(|(medium, _)| *medium == outline.medium && side == Side::Paper)
                    {
                        *all += &on_new_page(*medium, &name, &text);
                    }
                }
            }
            self.report("written", number);
        }
        for (medium, all) in together {
            batch
                .add(&self.output.join(format!("papers.{}", medium.name())), page(medium, &all)?)?;
        }
        batch.add(&self.output.join("answers.csv"), answers_csv(&papers))?;
        let words = renderer.writer(first.program.header());
        batch
            .add(&self.output.join("moodle.xml"), moodle_xml(&title, &papers, &words, renderer)?)?;
        batch.commit()?;
        let later = (papers.len() + 1..=MAX_VARIANTS.into())
            .map(|number| self.output.join(format!("{number:02}")));
        for stale in later.filter(|folder| folder.is_dir()) {
            let warning = Diagnostic::warning(format!(
                "{} is from an earlier run, and stays since files in it were added or edited",
                stale.display()
            ));
            tell(&warning.hint("answers.csv does not cover it; remove it").render(None, None));
        }
        Ok(())
    }

    fn title(&self) -> String {
        self.document.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn report(&self, what: &str, done: usize) {
        if done.is_multiple_of(STRIDE) {
            tell(&format!("{done} of {} papers {what}", self.variants));
        }
    }

    fn deal(&self, asked: &[Asked]) -> Outcome<Vec<Vec<Rc<Posed>>>> {
        let seed = self
            .seed
            .bytes()
            .fold(0, |seed: u64, byte| seed.wrapping_mul(257).wrapping_add(byte.into()));
        let mut banks = Vec::new();
        for (question, number) in asked.iter().zip(1..) {
            let mut bank = question.bank()?;
            question.warn(bank.open(seed, number).map_err(|error| question.failure(error))?);
            banks.push(bank);
        }
        Ok(deal(&mut banks, self.variants.into(), |done| self.report("drawn", done))?)
    }
}

fn add_figures(batch: &mut Batch<'_>, folder: &Path, files: &[File]) -> Result<(), Diagnostic> {
    files.iter().try_for_each(|file| batch.add_figure(&folder.join(&file.path), &file.text))
}

/// One paper or key as Markdown, and the files of its figures.
fn filled(
    outline: &Outline,
    asked: &[Asked],
    questions: &[Rc<Posed>],
    (name, side): (&str, Side),
) -> Result<(String, Vec<File>), Diagnostic> {
    let mut gallery = Gallery::new(outline.medium, side.name());
    let (mut text, mut top) = (outline.markdown.clone(), String::new());
    for (nth, (asked, posed)) in asked.iter().zip(questions).enumerate() {
        let renderer = &asked.press.renderer;
        let words = renderer.writer(asked.program.header());
        let question =
            posed.on_page((nth + 1, side), &words, &asked.settings, renderer, &mut gallery)?;
        text = text.replacen(&placeholder(nth), question.trim_end(), 1);
        top = markdown::inline(
            &(&words as &dyn Wording)
                .say(&format!("exam.top-{}", side.name()), json!({ "number": name })),
        );
        words.finish()?;
    }
    // It goes under the title, if the document starts with one.
    let title = text.trim_start().starts_with("# ").then(|| text.find("# ")).flatten();
    let at = title.and_then(|start| Some(start + text[start..].find('\n')? + 1)).unwrap_or(0);
    text.insert_str(at, &format!("\n{top}\n\n"));
    Ok((text, gallery.files))
}

/// A paper among the others, in a file one folder further up.
fn on_new_page(medium: Medium, folder: &str, text: &str) -> String {
    match medium {
        Medium::Latex => {
            let text =
                text.replace("\\fwfigure{\\input{", &format!("\\fwfigure{{\\input{{{folder}/"));
            format!(
                "{}\n{text}\n",
                markdown::code_block(RAW_LATEX, "\\clearpage\\setcounter{page}{1}\n")
            )
        }
        _ => format!("<div class=\"fw-paper\">\n\n{text}\n\n</div>\n\n"),
    }
}
