//! The `compare` figure: compiles one program under each value of a setting.

use super::program::LoadedProgram;
use super::templates::TemplateSet;
use super::{Error, Input, Session};
use crate::figure::{ComparedVariant, Figure, Style, compare};
use crate::render::Renderer;
use crate::settings::{Settings, Variation};
use crate::source::Diagnostic;
use crate::trace::{Header, Recording};

/// Makes the `compare` figure: the runs of `input` side by side, one for each of the `variations`.
/// A variation is a set of settings, such as those with `scope=dynamic`.
pub fn draw(
    session: &mut Session,
    input: &Input,
    variations: &[Variation],
    settings: &Settings,
    templates: &TemplateSet,
) -> Result<Figure, Error> {
    // The program is opened once, for its source, its language and its input.
    let program = open_under_any(session, input, variations, settings, templates)?;
    if program.is_saved_trace() {
        let error =
            Diagnostic::usage("a saved trace is one run, so there is nothing to compare it with");
        return Err(error.hint("give the program itself").into());
    }

    let header = program.header();
    // A variation under which the program does not compile is no error: the figure shows the reason
    // in place of its run. The builds are kept in a list so that `variants` can borrow them.
    let mut builds = Vec::new();
    for variation in variations {
        builds.push(program.recompile(&header.source, &variation.settings, &templates.texts)?);
    }

    let mut variants = Vec::new();
    for (variation, build) in variations.iter().zip(&builds) {
        let run: Result<&dyn Recording, String> = match build {
            Ok(live) => Ok(live),
            Err(reason) => Err(reason.clone()),
        };
        variants.push(ComparedVariant { settings: variation.values.clone(), run });
    }

    let figure = lay_out(&variants, header, settings, &templates.renderer);
    session.collect_warnings(&program);
    figure.map_err(|error| program.error(error))
}

/// Opens the program under the first variation that it is right under. If it is right under none,
/// the error is that of the first.
fn open_under_any(
    session: &Session,
    input: &Input,
    variations: &[Variation],
    settings: &Settings,
    templates: &TemplateSet,
) -> Result<LoadedProgram, Error> {
    let open = |settings| LoadedProgram::open(input, settings, &templates.texts, &session.files);
    let Some((first, others)) = variations.split_first() else { return open(settings) };

    let first_error = match open(&first.settings) {
        Ok(program) => return Ok(program),
        Err(error) => error,
    };
    others.iter().find_map(|variation| open(&variation.settings).ok()).ok_or(first_error)
}

fn lay_out(
    variants: &[ComparedVariant<'_>],
    header: &Header,
    settings: &Settings,
    renderer: &Renderer,
) -> Result<Figure, Diagnostic> {
    let writer = renderer.writer(header);
    let style = Style::new(&writer, settings, header)?;
    let figure = compare(variants, &style)?;
    writer.finish()?;
    Ok(figure)
}
