//! Lecture notes for one program.
//!
//! Start at [`notes`], which plays the run twice. In the first pass `survey/` picks the moments
//! that teach, and in the second `drawn.rs` draws them and `lessons.rs` says what they show. Then
//! `sections.rs` puts it all in order, as the values of `page.rs`.

mod code;
mod drawn;
mod facts;
mod lessons;
mod log;
mod page;
mod sections;
mod survey;

use super::gallery::Gallery;
use crate::figure::Style;
use crate::render::Renderer;
use crate::settings::{Part, Settings};
use crate::source::Diagnostic;
use crate::trace::Recording;
use crate::trace::moment::{Moments, find};
use drawn::{Drawn, ShownMoments};
pub(super) use lessons::{Lesson, comment};
use sections::Sections;
pub(super) use survey::Survey;

/// With chosen moments the program may be endless, so it is followed only this far past the last.
const STEPS_PAST_CHOSEN: u64 = 5_000_000;

/// Writes the lecture notes on one run as Markdown, with their figures in `gallery`.
///
/// The notes show some moments, or points in the run. `at` is the author's choice of them. Without
/// it, a first pass over the run, the survey, picks the best example of each lesson, such as
/// recursion. A second pass draws the figures.
pub fn notes(
    recording: &dyn Recording,
    at: Option<&Moments>,
    settings: &Settings,
    renderer: &Renderer,
    gallery: &mut Gallery,
) -> Result<String, Diagnostic> {
    let header = recording.header();
    let writer = renderer.writer(header);
    // The notes give captions as paragraphs, so the pictures go without unless the author asks.
    let style = Style::new(&writer, settings, header)?.preferring(Part::Caption, false);

    // With chosen moments the program may be endless, so the survey goes only a limited number of
    // instructions past the last of them.
    let chosen = at.map(|moments| find(recording, moments, settings.limits.figures)).transpose()?;
    let max_steps = match chosen.as_deref() {
        Some([.., last]) => last.step.saturating_add(STEPS_PAST_CHOSEN),
        _ => u64::MAX,
    };
    let mut survey = Survey::new(recording, max_steps)?;

    // A run-time error need not spoil moments that the author has chosen. It only cuts the run
    // short.
    survey.is_cut |= survey.failure.is_some();
    if chosen.is_none() {
        gallery.warnings.extend(survey.take_failure()?.as_ref().map(failure_warning));
    }

    let is_chosen = chosen.is_some();
    let lessons_by_moment = match chosen {
        Some(hits) => hits.into_iter().map(|hit| (hit, vec![Lesson::Chosen])).collect(),
        None => survey.lessons(),
    };
    let shown = ShownMoments { lessons_by_moment, is_chosen };
    let drawn = Drawn::new(recording, &survey, &shown, &style)?;

    let mut sections =
        Sections { header, style: &style, settings, renderer, gallery, figure_count: 0 };
    let page = sections.page(&survey, &shown, &drawn)?;

    // A phrase whose template fails does not stop the work. Its error comes out here.
    writer.finish()?;

    check_figure_count(sections.figure_count, settings.limits.figures)?;
    renderer.page("notes.md", &page)
}

/// The warning that notes or slides end with `failure`, which their author may not know of.
pub(super) fn failure_warning(failure: &Diagnostic) -> Diagnostic {
    Diagnostic::warning(format!("the run stops with an error: {}", failure.message))
        .hint("the last moment shows it, and `framewise run` gives its place")
}

fn check_figure_count(count: u64, max_figures: u64) -> Result<(), Diagnostic> {
    if count <= max_figures {
        return Ok(());
    }

    let message = format!("these notes need {count} figures, more than max-figures, {max_figures}");
    Err(Diagnostic::error(message).hint("choose fewer moments with --at, or raise --max-figures"))
}
