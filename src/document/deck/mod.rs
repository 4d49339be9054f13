//! A run as slides, or as a player in a web page.
//!
//! Start at [`Deck::new`], or at `player.rs`. Both get their moments, and what is said at each,
//! from `steps.rs`.

mod player;
mod steps;

use serde::Serialize;

pub use player::player;

use super::notes::failure_warning;
use crate::figure::scene::Scene;
use crate::figure::{Style, slides};
use crate::render::{Renderer, html};
use crate::settings::{Each, Settings};
use crate::source::Diagnostic;
use crate::trace::moment::Moments;
use crate::trace::{Header, Recording};
use steps::{remarks, style_for};

/// The slides of one run.
pub struct Deck {
    pub title: String,
    pub slides: Vec<Scene>,
    /// The warning that the run stops with an error, if the author has not chosen the moments.
    pub warning: Option<Diagnostic>,
}

/// The facts of the title of a deck, and of the labels of a player.
#[derive(Serialize)]
struct ProgramFacts<'f> {
    /// The name of the main program, or else of the file.
    program: &'f str,
}

impl<'f> ProgramFacts<'f> {
    fn new(header: &'f Header) -> Self {
        Self { program: header.program_title() }
    }
}

/// The values that `templates/deck.html` prints.
#[derive(Serialize)]
struct DeckPage<'p> {
    /// The title, as HTML.
    title: String,
    /// The colour of the background.
    paper: &'p str,
    /// Each slide, as SVG.
    slides: Vec<String>,
}

impl Deck {
    /// A slide for each of the author's moments `at`, if there are any; else one for `each`.
    pub fn new(
        recording: &dyn Recording,
        at: Option<&Moments>,
        each: Each,
        settings: &Settings,
        renderer: &Renderer,
    ) -> Result<Self, Diagnostic> {
        let header = recording.header();
        let writer = renderer.writer(header);
        let style = style_for(each, &Style::new(&writer, settings, header)?);

        let remarks = remarks(recording, at, each, settings, &style)?;
        let slides = slides(recording, &remarks, settings.panes(), &style)?;
        let title = style.text("notes.title", ProgramFacts::new(header));

        writer.finish()?;
        let failure =
            remarks.last().and_then(|last| last.failure.as_ref()).filter(|_| at.is_none());
        Ok(Self { title, slides, warning: failure.map(failure_warning) })
    }

    /// One page that holds every slide.
    pub fn html(&self, settings: &Settings, renderer: &Renderer) -> Result<String, Diagnostic> {
        let slides = self.slides.iter().map(|slide| renderer.svg(slide, settings.theme));
        let page = DeckPage {
            title: html::text(&self.title),
            paper: renderer.paper(settings.theme),
            slides: slides.collect::<Result<_, _>>()?,
        };
        renderer.page("deck.html", &page)
    }
}
