//! A figure that a caller asks for, and the files that come of it.

use std::fmt;

use super::large_stack::with_large_stack;
use super::output::numbered_names;
use super::program::LoadedProgram;
use super::{Error, Input, Output, Outputs, Session, compare};
use crate::document::FigureSpec;
use crate::render::FigureFormat;
use crate::settings::{Choice, Settings, Variation};
use crate::source::Diagnostic;

/// Which figure to draw. Each method stands for the option of `framewise figure` with its name.
#[derive(Clone)]
#[must_use]
pub struct FigureRequest {
    request: FigureSpec,
    format: FigureFormat,
}

impl FigureRequest {
    /// Asks for a figure of a kind, such as `stack` or `tree`, as SVG and at the kind's usual
    /// moment.
    pub fn new(kind: &str) -> Result<Self, Error> {
        let kind = Choice::parse_argument(kind, "a kind of figure")?;
        Ok(Self {
            request: FigureSpec { kind, ..FigureSpec::default() },
            format: FigureFormat::Svg,
        })
    }

    /// Sets the moment, such as `enter Post #2`. With `every`, or several moments, there is a
    /// figure for each.
    pub fn at(mut self, moments: &str) -> Result<Self, Error> {
        let moments = with_large_stack(|| Ok(moments.parse()?))?;
        self.request.at = Some(moments);
        Ok(self)
    }

    /// Sets the format: `svg`, `png`, `pdf`, `tex`, `md` or `txt`.
    pub fn format(mut self, format: &str) -> Result<Self, Error> {
        self.format = FigureFormat::parse_argument(format, "a format")?;
        Ok(self)
    }

    /// Names the variable that a `lookup` figure is for.
    pub fn name(mut self, variable: &str) -> Self {
        self.request.name = Some(variable.to_owned());
        self
    }

    /// Names the routine that the figure is about, for the kinds that take one, such as `frame`.
    pub fn routine(mut self, routine: &str) -> Self {
        self.request.routine = Some(routine.to_owned());
        self
    }

    /// Names the setting that a `compare` figure varies, or two of them, as in `scope,pass`.
    pub fn vary(mut self, settings: &str) -> Self {
        self.request.vary = Some(settings.to_owned());
        self
    }

    /// Limits a `compare` figure to some values, as in `value,reference`.
    pub fn among(mut self, values: &str) -> Self {
        self.request.among = Some(values.to_owned());
        self
    }

    /// Whether the moments are such as can give several figures.
    pub(crate) fn is_series(&self) -> bool {
        self.request.is_series()
    }

    /// Refuses an option that this kind of figure has no use for.
    pub(crate) fn check(&self) -> Result<(), Diagnostic> {
        self.request.check()
    }

    /// Gives `settings` with whatever this kind of figure implies, or refuses them.
    pub(crate) fn adjusted(&self, settings: &Settings) -> Result<Settings, Diagnostic> {
        let mut settings = settings.clone();
        self.request.adjust(&mut settings)?;
        Ok(settings)
    }
}

impl fmt::Debug for FigureRequest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("FigureRequest")
            .field("kind", &self.request.kind.name())
            .field("format", &self.format.name())
            .finish_non_exhaustive()
    }
}

/// Lays out the figures of `input` that are `wanted`: one comparison of several runs if a setting
/// is varied, or else the figures of a single run. Each is turned into bytes of its format only
/// when the caller takes it from the result.
pub(super) fn draw(
    session: &mut Session,
    input: &Input,
    wanted: &FigureRequest,
    settings: &Settings,
) -> Result<Outputs, Error> {
    wanted.check()?;

    // A kind of figure may imply a setting, as a figure of the display implies `access=display`.
    let settings = wanted.adjusted(settings)?;
    let templates = session.template_set(&settings)?;
    let request = &wanted.request;
    let format = wanted.format;

    let figures = if let Some(vary) = &request.vary {
        let variations = Variation::all(&settings, vary, request.among.as_deref())?;
        vec![compare::draw(session, input, &variations, &settings, &templates)?]
    } else {
        let program = LoadedProgram::open(input, &settings, &templates.texts, &session.files)?;
        let drawn = request.draw(&program, &settings, &templates.renderer);
        session.collect_warnings(&program);
        drawn.map_err(|error| program.error(error))?
    };

    // A format may have no glyph for some character. The figures of a series mostly have the same
    // characters, so one warning is enough.
    if let Some(warning) = figures.iter().find_map(|figure| format.missing_glyphs(&figure.scene)) {
        session.warn_general(warning);
    }

    let names = numbered_names(request.kind.name(), figures.len(), format.name());
    Ok(Outputs::new(figures.into_iter().zip(names).map(move |(figure, name)| {
        let bytes = templates.renderer.figure(&figure, format, &settings)?;
        Ok(Output::new(name, bytes))
    })))
}
