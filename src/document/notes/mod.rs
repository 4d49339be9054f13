//! Lecture notes for one program: `survey.rs` picks the moments, `drawn.rs` draws them, and
//! `book.rs` puts them in order.

mod book;
mod drawn;
mod lessons;
mod log;
mod page;
mod survey;

use super::File;
use crate::figure::Style;
use crate::render::Renderer;
use crate::settings::{Part, Settings};
use crate::source::Diagnostic;
use crate::trace::Recording;
use crate::trace::moment::{Moments, find};
use book::Book;
use drawn::Drawn;
use lessons::Lesson;
use survey::Survey;

/// With chosen moments the program may be endless, so it is followed only this far past the last.
const STEPS_PAST_CHOSEN: u64 = 5_000_000;

/// The notes as `STEM.md`, then their figures in `STEM/`. `at` is the author's choice of moments.
pub fn notes(
    recording: &dyn Recording,
    stem: &str,
    at: Option<&Moments>,
    settings: &Settings,
    renderer: &Renderer,
) -> Result<Vec<File>, Diagnostic> {
    let header = recording.header();
    let writer = renderer.writer(header);
    let style = Style::new(&writer, settings, header)?.preferring(Part::Caption, false);
    let chosen = at.map(|moments| find(recording, moments, settings.limits.figures)).transpose()?;
    let most_steps = match chosen.as_deref() {
        Some([.., last]) => last.step.saturating_add(STEPS_PAST_CHOSEN),
        _ => u64::MAX,
    };
    let mut survey = Survey::new(recording, most_steps)?;
    let lessons = match (&chosen, survey.failure.take()) {
        (None, Some(failure)) => return Err(failure),
        (None, None) => survey.lessons(),
        (Some(hits), failure) => {
            survey.is_cut |= failure.is_some();
            hits.iter().map(|&hit| (hit, vec![Lesson::Chosen])).collect()
        }
    };
    let drawn = Drawn::new(recording, &survey, &lessons, chosen.is_some(), &style)?;
    let mut book = Book { header, style: &style, settings, renderer, stem, files: Vec::new() };
    let page = book.page(&survey, drawn, chosen.is_some())?;
    writer.finish()?;
    let (count, most) = (book.files.len() as u64, settings.limits.figures);
    if count > most {
        return Err(Diagnostic::error(format!(
            "these notes need {count} figures, more than max-figures, {most}"
        ))
        .hint("choose fewer moments with --at, or raise --max-figures"));
    }
    book.files
        .insert(0, File { path: format!("{stem}.md"), text: renderer.page("notes.md", &page)? });
    Ok(book.files)
}
