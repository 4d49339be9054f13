//! `framewise figure compare`: compiles one program under each value of a setting.

use std::path::Path;

use super::load::{Program, Run};
use super::report::Outcome;
use crate::figure::{Style, Variant, compare};
use crate::render::{Format, Renderer, Templates};
use crate::settings::{Settings, Variation};
use crate::source::Diagnostic;
use crate::trace::Recording;

pub fn draw(
    path: &Path,
    vary: &str,
    among: Option<&str>,
    format: Format,
    settings: &Settings,
    templates: &Templates,
    renderer: &Renderer,
) -> Outcome<String> {
    let variations = Variation::all(settings, vary, among)?;
    // A program may be right under only some of the settings. If under none, the first error is told.
    let opened =
        variations.iter().map(|variation| Program::open(path, &variation.settings, templates));
    let is_read_once = super::load::is_standard_input(path);
    let program = opened
        .take(if is_read_once { 1 } else { usize::MAX })
        .reduce(Result::or)
        .unwrap_or_else(|| Program::open(path, settings, templates))?;
    if matches!(program.run, Run::Saved(..)) {
        return Err(Diagnostic::usage(
            "a saved trace is one run, so there is nothing to compare it with",
        )
        .hint("give the program itself")
        .into());
    }
    let runs = variations
        .iter()
        .map(|variation| program.rebuilt(&variation.settings, templates))
        .collect::<Outcome<Vec<_>>>()?;
    let variants = variations.iter().zip(&runs).map(|(variation, run)| Variant {
        settings: variation.values.clone(),
        run: run.as_ref().map(|live| live as &dyn Recording).map_err(String::clone),
    });
    let writer = renderer.writer(program.header());
    let figure = Style::new(&writer, settings, program.header())
        .and_then(|style| compare(&variants.collect::<Vec<_>>(), &style));
    program.conclude(figure.and_then(|figure| {
        writer.finish().and_then(|()| renderer.figure(&figure, format, settings.theme))
    }))
}
