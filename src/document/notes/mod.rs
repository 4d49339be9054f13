//! Lecture notes for one program: `survey/` picks the moments, `drawn.rs` draws them, and
//! `sections.rs` puts them in order.

mod code;
mod drawn;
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
use drawn::Drawn;
pub(super) use lessons::{Lesson, comment};
use sections::Sections;
pub(super) use survey::Survey;

/// With chosen moments the program may be endless, so it is followed only this far past the last.
const STEPS_PAST_CHOSEN: u64 = 5_000_000;

/// The notes as Markdown, with their figures in `gallery`. `at` is the author's choice of moments.
pub fn notes(
    recording: &dyn Recording,
    at: Option<&Moments>,
    settings: &Settings,
    renderer: &Renderer,
    gallery: &mut Gallery,
) -> Result<String, Diagnostic> {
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
    let mut sections = Sections { header, style: &style, settings, renderer, gallery, figures: 0 };
    let page = sections.page(&survey, drawn, chosen.is_some())?;
    writer.finish()?;
    let (count, most) = (sections.figures, settings.limits.figures);
    if count > most {
        return Err(Diagnostic::error(format!(
            "these notes need {count} figures, more than max-figures, {most}"
        ))
        .hint("choose fewer moments with --at, or raise --max-figures"));
    }
    renderer.page("notes.md", &page)
}
