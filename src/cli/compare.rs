//! The `compare` figure: compiles one program under each value of a setting.

use super::load::{Program, Run};
use super::report::Outcome;
use super::templates::Press;
use crate::figure::{Figure, Style, Variant, compare};
use crate::settings::{Settings, Variation};
use crate::source::Diagnostic;
use crate::trace::Recording;

/// `open` gives the program under some settings.
pub fn draw(
    open: &dyn Fn(&Settings) -> Outcome<Program>,
    variations: &[Variation],
    settings: &Settings,
    press: &Press,
) -> Outcome<Figure> {
    // A program may be right under only some of the settings. If under none, the first error is told.
    let mut opened = variations.iter().map(|variation| open(&variation.settings));
    let first = opened.next().unwrap_or_else(|| open(settings));
    let program = first.or_else(|failure| opened.find_map(Result::ok).ok_or(failure))?;
    if matches!(program.run, Run::Saved(..)) {
        return Err(Diagnostic::usage(
            "a saved trace is one run, so there is nothing to compare it with",
        )
        .hint("give the program itself")
        .into());
    }
    let runs = variations
        .iter()
        .map(|variation| program.rebuilt(&variation.settings, &press.templates))
        .collect::<Outcome<Vec<_>>>()?;
    let variants = variations.iter().zip(&runs).map(|(variation, run)| Variant {
        settings: variation.values.clone(),
        run: run.as_ref().map(|live| live as &dyn Recording).map_err(String::clone),
    });
    let writer = press.renderer.writer(program.header());
    let figure = Style::new(&writer, settings, program.header())
        .and_then(|style| compare(&variants.collect::<Vec<_>>(), &style));
    program.conclude(figure.and_then(|figure| writer.finish().map(|()| figure)))
}
