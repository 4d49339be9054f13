//! A deck of slides, as one file or as a file for each slide.

use std::iter;

use super::output::numbered_names;
use super::program::LoadedProgram;
use super::{Error, Input, Output, Outputs, Session};
use crate::document::deck::Deck;
use crate::render::FigureFormat;
use crate::settings::{Choice, Settings, choice};
use crate::trace::moment::Moments;

choice! {
    /// What a deck can be written as. Each name is also the extension of its files.
    DeckFormat { Html = "html", Pdf = "pdf", Svg = "svg" }
}

/// Makes a deck of slides that steps through the run of `input`: one file of HTML or PDF, or a file
/// of SVG for each slide. `at` is the author's choice of moments, the points in the run to show.
///
/// Every slide is laid out at once, but an SVG file is made only when the caller takes it from the
/// result.
pub fn make(
    session: &mut Session,
    input: &Input,
    at: Option<&Moments>,
    format: &str,
    settings: &Settings,
) -> Result<Outputs, Error> {
    // An unknown format is refused as: "gif" is not a format of a deck.
    let format = DeckFormat::parse_argument(format, "a format of a deck")?;
    let templates = session.template_set(settings)?;
    let program = LoadedProgram::open(input, settings, &templates.texts, &session.files)?;

    // Where the author has chosen no moments, `each` says what gets a slide: each call, each
    // statement and so on. Only a slide for each instruction can be combined with `at`.
    let each = settings.each.unwrap_or_default();
    let deck = Deck::new(&program, at, each, settings, &templates.renderer);
    // The warnings of the run are passed on even if the deck has failed.
    session.collect_warnings(&program);
    let mut deck = deck.map_err(|error| program.error(error))?;
    if let Some(warning) = deck.warning.take() {
        session.warn_general(warning);
    }

    let file_name = format!("{}.{}", input.output_stem(), format.name());
    let theme = settings.theme;
    match format {
        DeckFormat::Html => {
            let page = deck.html(settings, &templates.renderer)?;
            Ok(Outputs::new(iter::once(Ok(Output::new(file_name, page)))))
        }
        DeckFormat::Pdf => {
            let warning =
                deck.slides.iter().find_map(|slide| FigureFormat::Pdf.missing_glyphs(slide));
            if let Some(warning) = warning {
                session.warn_general(warning);
            }

            let bytes = templates.renderer.pdf(&deck.slides, &deck.title, theme)?;
            Ok(Outputs::new(iter::once(Ok(Output::new(file_name, bytes)))))
        }
        DeckFormat::Svg => {
            let names = numbered_names("slide", deck.slides.len(), format.name());
            Ok(Outputs::new(deck.slides.into_iter().zip(names).map(move |(slide, name)| {
                Ok(Output::new(name, templates.renderer.svg(&slide, theme)?))
            })))
        }
    }
}
