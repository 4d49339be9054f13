//! A `steps` block: a player in a web page, and elsewhere each step's words over its picture.

use serde::Serialize;

use super::ProgramFacts;
use super::steps::{remarks, style_for};
use crate::document::gallery::{Caption, Gallery, InlinePicture, Picture, caption_line};
use crate::figure::scene::Scene;
use crate::figure::{Prose, Remark, Style, loose_panes};
use crate::render::{Renderer, html, markdown};
use crate::settings::{Each, Settings};
use crate::source::{Diagnostic, OrInternal};
use crate::trace::moment::Moments;
use crate::trace::{Event, Flow, Header, Recording};

/// Unless told otherwise, a player shows each call of a run that has no more calls, and no more
/// steps of the machine, than this.
const SHORT_RUN_CALLS: usize = 16;
const SHORT_RUN_STEPS: u64 = 1_000_000;

/// On paper, a pane after the second is left out of a step that it would make wider than this.
const PAGE_WIDTH: i32 = 900;

/// The values that `templates/player.html` prints. Every string is HTML.
#[derive(Serialize)]
struct Player {
    words: PlayerLabels,
    caption: Option<String>,
    steps: Vec<PlayerStep>,
}

/// What the player and each of its controls are called.
#[derive(Serialize)]
struct PlayerLabels {
    name: String,
    first: String,
    back: String,
    next: String,
    last: String,
    slider: String,
}

/// What a player shows at one moment.
#[derive(Serialize)]
struct PlayerStep {
    number: String,
    title: String,
    explanation: String,
    panes: Vec<InlinePicture>,
}

/// The facts of `player.number`.
#[derive(Serialize)]
struct StepNumberFacts {
    /// Which step this is, from 1.
    number: usize,
    count: usize,
}

/// The Markdown that takes the place of a `steps` block, which walks through a run. In HTML that is
/// a player, with buttons to go from step to step. In other media it is the words of each step over
/// its picture, which goes to `gallery`.
///
/// `at` is the author's choice of moments, the points in the run to stop at.
pub fn player(
    recording: &dyn Recording,
    at: Option<&Moments>,
    caption: Option<&str>,
    settings: &Settings,
    renderer: &Renderer,
    gallery: &mut Gallery,
) -> Result<String, Diagnostic> {
    // `each` says what makes a step: each call, each statement, each instruction and so on.
    let each = match settings.each {
        Some(each) => each,
        None => default_each(recording)?,
    };
    let header = recording.header();
    let writer = renderer.writer(header);
    let style = style_for(each, &Style::new(&writer, settings, header)?);

    // A remark is a moment with what is said of it. Its panes are the pictures of that moment, such
    // as the source and the stack.
    let remarks = remarks(recording, at, each, settings, &style)?;
    let panes = loose_panes(recording, &remarks, settings.panes(), &style)?;
    let block = StepsBlock { remarks: &remarks, panes, caption, style: &style, settings, renderer };

    if !gallery.can_play() {
        let markdown = block.into_pictures(gallery)?;
        // This reports any phrase whose template has failed, so it comes after the last is worded.
        writer.finish()?;
        return Ok(markdown);
    }

    // The page must now get the CSS for inline figures, and the script of the player.
    gallery.is_styled = true;
    gallery.has_player = true;
    // The block's width and its words are for the player as a whole, and not for each pane.
    let alt = gallery.options.alt.take();
    let width = gallery.options.size.width.take();
    let player = block.into_player(header, alt.as_deref(), gallery)?;
    writer.finish()?;

    let markup = html::block(&renderer.page("player.html", &player)?);
    Ok(match width {
        Some(width) => format!("<div style=\"max-width:{width};margin:auto\">\n{markup}</div>\n"),
        None => markup,
    })
}

/// What a player steps through if the author does not say: each call of a short run, and only the
/// lessons of a long one.
fn default_each(recording: &dyn Recording) -> Result<Each, Diagnostic> {
    let mut activations = 0;
    let mut is_long = false;

    recording.play(&mut |record| {
        if matches!(record.event, Event::Enter(_)) {
            activations += 1;
        }
        // The main program is entered too, but is no call.
        is_long = activations > SHORT_RUN_CALLS + 1 || record.step > SHORT_RUN_STEPS;
        if is_long { Flow::Break(()) } else { Flow::Continue(()) }
    })?;

    Ok(if is_long { Each::Lesson } else { Each::Call })
}

/// The content of a `steps` block, ready for any medium.
struct StepsBlock<'b> {
    remarks: &'b [Remark],
    /// For each remark, a picture of each pane.
    panes: Vec<Vec<Scene>>,
    caption: Option<&'b str>,
    style: &'b Style<'b>,
    settings: &'b Settings,
    renderer: &'b Renderer,
}

impl StepsBlock<'_> {
    /// Markdown with the words of each step over a picture of it.
    fn into_pictures(self, gallery: &mut Gallery) -> Result<String, Diagnostic> {
        let mut blocks = Vec::new();
        for (index, (remark, panes)) in self.remarks.iter().zip(self.panes).enumerate() {
            let number = Prose::words(step_number(index, self.remarks.len(), self.style));
            let title = markdown::inline(&Prose::join([number, remark.title.clone()], " "));
            let explanation = markdown::inline(&remark.explanation);
            blocks.push(format!("**{title}**\\\n{explanation}\n"));

            let row = side_by_side(panes).or_internal("a step has no pane")?;
            let caption = Caption::default();
            blocks.push(gallery.show(&[&row], "step", caption, self.settings, self.renderer)?);
        }

        if let Some(caption) = self.caption {
            blocks.push(caption_line(caption));
        }
        Ok(blocks.join("\n"))
    }

    /// The values for the template of a player. `alt` is the author's name for it.
    fn into_player(
        self,
        header: &Header,
        alt: Option<&str>,
        gallery: &mut Gallery,
    ) -> Result<Player, Diagnostic> {
        let Self { settings, renderer, .. } = self;
        let mut steps = Vec::new();
        for (index, (remark, panes)) in self.remarks.iter().zip(&self.panes).enumerate() {
            let pictures = panes.iter().map(|scene| {
                gallery.inline(Picture { scene, subject: "step", settings, renderer })
            });
            steps.push(PlayerStep {
                number: html::text(&step_number(index, self.remarks.len(), self.style)),
                title: html::prose(&remark.title),
                explanation: html::prose(&remark.explanation),
                panes: pictures.collect::<Result<_, _>>()?,
            });
        }

        let label = |key: &str| html::text(&self.style.text(key, ProgramFacts::new(header)));
        let words = PlayerLabels {
            name: alt.map_or_else(|| label("player.name"), html::text),
            first: label("player.first"),
            back: label("player.back"),
            next: label("player.next"),
            last: label("player.last"),
            slider: label("player.slider"),
        };
        Ok(Player { words, caption: self.caption.map(html::text), steps })
    }
}

/// The words that number the step with this `index`, out of `count`.
fn step_number(index: usize, count: usize, style: &Style<'_>) -> String {
    style.text("player.number", StepNumberFacts { number: index + 1, count })
}

/// The panes of a step as one picture: the first two, and each later one that still fits the page.
fn side_by_side(panes: Vec<Scene>) -> Option<Scene> {
    let mut panes = panes.into_iter();
    let mut row = panes.next()?;

    if let Some(second) = panes.next() {
        row = row.beside(second);
    }
    for pane in panes {
        if row.width + pane.width <= PAGE_WIDTH {
            row = row.beside(pane);
        }
    }
    Some(row)
}
