//! A run as slides, or as a player in a web page.

use serde::Serialize;
use serde_json::json;

use super::gallery::{Gallery, Medium, caption_line};
use super::steps::{remarks, style_for};
use crate::figure::scene::Scene;
use crate::figure::{Prose, Remark, Style, loose_panes, slides};
use crate::render::{Renderer, html, markdown};
use crate::settings::{Each, Settings};
use crate::source::Diagnostic;
use crate::trace::moment::Moments;
use crate::trace::{Event, Flow, Recording, RoutineId};

/// Unless told otherwise, a player shows each call of a run that has no more than this many.
const FEW_CALLS: usize = 16;
/// On paper, the tree is left out of a step that it would make wider than this.
const PAGE_WIDTH: i32 = 900;

pub struct Deck {
    pub title: String,
    pub slides: Vec<Scene>,
}

/// The values that `templates/player.html` prints. Every string is HTML.
#[derive(Serialize)]
struct Player {
    words: serde_json::Value,
    caption: Option<String>,
    steps: Vec<Step>,
}

#[derive(Serialize)]
struct Step {
    number: String,
    title: String,
    explanation: String,
    panes: Vec<Pane>,
}

#[derive(Serialize)]
struct Pane {
    width: i32,
    svg: String,
}

impl Deck {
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
        let title = style.text("notes.title", json!({ "program": header[RoutineId::MAIN].name }));
        writer.finish().map(|()| Self { title, slides })
    }

    /// One page that holds every slide.
    pub fn html(&self, settings: &Settings, renderer: &Renderer) -> Result<String, Diagnostic> {
        let slides = self.slides.iter().map(|slide| renderer.svg(slide, settings.theme));
        let slides: Vec<String> = slides.collect::<Result<_, _>>()?;
        let values = json!({
            "title": html::text(&self.title),
            "paper": renderer.paper(settings.theme),
            "slides": slides,
        });
        renderer.page("deck.html", &values)
    }
}

/// What a `steps` block steps through.
fn each_for_player(recording: &dyn Recording, settings: &Settings) -> Result<Each, Diagnostic> {
    if let Some(each) = settings.each {
        return Ok(each);
    }
    const PATIENCE: u64 = 1_000_000;
    let (mut calls, mut is_long) = (0, false);
    recording.play(&mut |record| {
        calls += usize::from(matches!(record.event, Event::Enter(_)));
        is_long = calls > FEW_CALLS + 1 || record.step > PATIENCE;
        if is_long { Flow::Break(()) } else { Flow::Continue(()) }
    })?;
    Ok(if is_long { Each::Lesson } else { Each::Call })
}

/// A `steps` block: a player in a web page, and elsewhere each step's words over its picture.
pub fn player(
    recording: &dyn Recording,
    at: Option<&Moments>,
    caption: Option<&str>,
    settings: &Settings,
    renderer: &Renderer,
    gallery: &mut Gallery,
) -> Result<String, Diagnostic> {
    let (header, each) = (recording.header(), each_for_player(recording, settings)?);
    let writer = renderer.writer(header);
    let style = style_for(each, &Style::new(&writer, settings, header)?);
    let remarks = remarks(recording, at, each, settings, &style)?;
    let panes = loose_panes(recording, &remarks, settings.panes(), &style)?;
    let number = |number: usize| {
        style.text("player.number", json!({ "number": number, "count": remarks.len() }))
    };
    if gallery.medium != Medium::Html {
        let mut blocks = Vec::new();
        for ((remark, panes), nth) in remarks.iter().zip(panes).zip(1..) {
            let title = Prose::join([Prose::words(number(nth)), remark.title.clone()], " ");
            blocks.push(format!(
                "**{}**\\\n{}\n",
                markdown::inline(&title),
                markdown::inline(&remark.explanation)
            ));
            let fitting = panes.into_iter().enumerate().reduce(|(_, row), (nth, pane)| {
                (
                    nth,
                    if nth < 2 || row.width + pane.width <= PAGE_WIDTH {
                        row.beside(pane)
                    } else {
                        row
                    },
                )
            });
            blocks.push(gallery.show(
                &Vec::from_iter(fitting.as_ref().map(|(_, row)| row)),
                "step",
                None,
                settings,
                renderer,
            )?);
        }
        blocks.extend(caption.map(caption_line));
        return writer.finish().map(|()| blocks.join("\n"));
    }
    (gallery.is_styled, gallery.has_player) = (true, true);
    let pane =
        |scene: &Scene| Ok(Pane { width: scene.width, svg: renderer.inline_svg(scene, settings)? });
    let step = |((remark, panes), nth): ((&Remark, &Vec<Scene>), usize)| {
        Ok(Step {
            number: html::text(&number(nth)),
            title: html::prose(&remark.title),
            explanation: html::prose(&remark.explanation),
            panes: panes.iter().map(pane).collect::<Result<_, Diagnostic>>()?,
        })
    };
    let steps = remarks.iter().zip(&panes).zip(1..).map(step).collect::<Result<_, Diagnostic>>()?;
    let word = |key: &str| {
        (
            key.to_owned(),
            html::text(&style.text(
                &format!("player.{key}"),
                json!({ "program": header[RoutineId::MAIN].name }),
            )),
        )
    };
    let words = ["name", "first", "back", "next", "last", "slider"].map(word).into_iter().collect();
    writer.finish()?;
    renderer
        .page("player.html", &Player { words, caption: caption.map(html::text), steps })
        .map(|player| html::block(&player))
}
