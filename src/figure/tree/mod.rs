//! The `tree` figure: the activation tree of a whole run, or up to a moment with its live path.

mod collect;
mod view;

use std::collections::HashMap;

use serde_json::json;

use super::drawing::{Drawing, Key, Sample, TextForm};
use super::explain;
use super::painter::Painter;
use super::prose::Prose;
use super::scene::{Anchor, Area, Canvas, Dash, Ink, Segment, Stroke};
use super::style::Style;
use crate::source::Diagnostic;
use crate::trace::{Event, FrameId, Header, Point, State};
use collect::Path;
use view::{Node, Room, Standing, View};

const PICTURE: Room = Room { width: 1040, nodes: 90, levels: 12 };
/// A tree is better wide than folded, if that makes it whole.
const WIDE_PICTURE: Room = Room { width: 1500, nodes: 60, levels: 12 };
const OUTLINE: Room = Room { width: i32::MAX, nodes: 200, levels: 12 };
const NODE_HEIGHT: i32 = 30;
const NOTE_HEIGHT: i32 = 14;
const LEVEL_GAP: i32 = 32;
const LIVE: Stroke = Stroke::new(Ink::Text, 2.0);
const PLAIN: Stroke = Stroke::new(Ink::Edge, 1.2);
const FINISHED: Stroke = PLAIN.dashed(Dash::Dashed);

pub struct Trees<'t> {
    header: &'t Header,
    style: Style<'t>,
    path: Path,
    greatest_height: usize,
    captured: Vec<Captured>,
}

struct Captured {
    view: View,
    /// The running activation; `None` once the run is over, when no path is marked.
    running: Option<FrameId>,
    /// As yet without a body.
    drawing: Drawing,
}

impl<'t> Trees<'t> {
    pub fn new(header: &'t Header, style: Style<'t>) -> Self {
        Self { header, style, path: Path::default(), greatest_height: 0, captured: Vec::new() }
    }
}

impl Painter for Trees<'_> {
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        self.path.watch(state, event);
        self.greatest_height = self.greatest_height.max(state.frames.len());
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        let style = &self.style;
        let running = state.top().map(|top| top.id).filter(|_| !matches!(state.point, Point::End));
        let within = |room: Room| View::new(self.header, &self.path.0, room, style);
        let mut view = match style.room {
            Some(room) => {
                let levels = (room.height + LEVEL_GAP - NOTE_HEIGHT) / (NODE_HEIGHT + LEVEL_GAP);
                let mut views = (3..=levels.max(3) as usize)
                    .rev()
                    .map(|levels| within(Room { width: room.width, levels, ..PICTURE }));
                let fits =
                    |view: &View| areas(view).iter().all(|area| area.bottom() <= room.height);
                views.find(fits).unwrap_or_else(|| within(PICTURE))
            }
            None => Some(within(WIDE_PICTURE))
                .filter(|view| view.is_whole)
                .unwrap_or_else(|| within(PICTURE)),
        };
        let has_blanks =
            !style.blanks.is_empty() && !style.blanks.has(crate::settings::Blank::Frames);
        if has_blanks {
            leave_blanks(&mut view, style.blanks.is_key);
        }
        let activations = state.activation_count();
        let facts = json!({
            "routine": self.header.routines[0].name,
            "frame": state.top().filter(|_| running.is_some()).map(|top| explain::title(state, top)),
            "activations": activations,
            "live": state.frames.len(),
            "finished": activations - state.frames.len() as u64,
            "height": self.greatest_height,
            "alloc": self.header.discipline.alloc,
        });
        let mut legend = Vec::new();
        if running.is_some() {
            legend.push(Key::new(
                Sample::Box(Some(Ink::Main), PLAIN),
                style.word("tree.legend-live"),
            ));
            legend.push(Key::new(Sample::Box(None, FINISHED), style.word("tree.legend-finished")));
        }
        let mut told = vec![style.text("tree.description", facts.clone())];
        for node in view.nodes.iter().filter(|node| !node.children.is_empty()) {
            let calls: Vec<String> =
                node.children.iter().map(|&child| name(&view.nodes[child]).plain()).collect();
            told.push(style.text(
                "tree.describe-calls",
                json!({ "caller": node.label.prose().plain(), "calls": calls }),
            ));
        }
        let drawing = Drawing {
            body: Canvas::default(),
            title: style.say("tree.title", facts.clone()),
            description: told.join(" "),
            legend,
            caption: style.say("tree.why", facts),
            text: match has_blanks {
                true => outline(&view, false, style),
                false => outline(
                    &View::new(self.header, &self.path.0, OUTLINE, style),
                    running.is_some(),
                    style,
                ),
            },
        };
        self.captured.push(Captured { view, running, drawing });
        Ok(())
    }

    /// If the last tree is whole it holds all the others, and each node keeps its place in that.
    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        let last = self.captured.last().map(|last| &last.view).filter(|view| view.is_whole);
        let settled: HashMap<FrameId, Area> = last
            .iter()
            .flat_map(|view| view.nodes.iter().zip(areas(view)))
            .filter_map(|(node, area)| Some((node.frame?, area)))
            .collect();
        let width = self.captured.iter().map(|captured| captured.view.width()).max().unwrap_or(0);
        let drawings = self.captured.into_iter().map(|Captured { view, running, drawing }| {
            let kept = view
                .nodes
                .iter()
                .map(|node| settled.get(&node.frame?).copied())
                .collect::<Option<Vec<Area>>>();
            let centred = || {
                areas(&view)
                    .into_iter()
                    .map(|area| Area { x: area.x + (width - view.width()) / 2, ..area })
                    .collect()
            };
            Drawing {
                body: draw(
                    &view,
                    &kept.filter(|_| view.is_whole).unwrap_or_else(centred),
                    running,
                    width,
                ),
                ..drawing
            }
        });
        Ok(drawings.collect())
    }
}

/// Every node but the root is to be labelled, so all get one width and one colour.
fn leave_blanks(view: &mut View, is_key: bool) {
    const WIDTH: i32 = 130;
    for node in view.nodes.iter_mut().skip(1).filter(|node| node.standing != Standing::Fold) {
        (node.notes, node.tint) = (Vec::new(), Ink::Paper);
        if !is_key {
            node.label = super::scene::Line::sans(super::sheet::GAP, 14);
        }
        node.width = WIDTH.max(node.label.clone().bold().width() + 16);
    }
}

fn areas(view: &View) -> Vec<Area> {
    let height = |node: &Node| NODE_HEIGHT + node.notes.len() as i32 * NOTE_HEIGHT;
    let levels = view.nodes.iter().map(|node| node.level + 1).max().unwrap_or(0);
    let mut tops = vec![0];
    for level in 0..levels {
        let tallest =
            view.nodes.iter().filter(|node| node.level == level).map(height).max().unwrap_or(0);
        tops.push(tops[level] + tallest + LEVEL_GAP);
    }
    let area = |(node, middle): (&Node, i32)| {
        Area::new(middle - node.width / 2, tops[node.level], node.width, height(node))
    };
    view.nodes.iter().zip(view.positions()).map(area).collect()
}

fn draw(view: &View, areas: &[Area], running: Option<FrameId>, width: i32) -> Canvas {
    let mut canvas = Canvas::new(width, areas.iter().map(|area| area.bottom()).max().unwrap_or(0));
    let is_live = |index: usize| {
        let node = &view.nodes[index];
        node.standing == Standing::Live
            || node.standing == Standing::Fold && !node.children.is_empty()
    };
    for (index, node) in view.nodes.iter().enumerate() {
        for &child in &node.children {
            let (from, to) = (
                (areas[index].centre().0, areas[index].bottom()),
                (areas[child].centre().0, areas[child].y),
            );
            // The curve keeps to the gap between the levels, where no node is.
            let start = (from.0, from.1.max(to.1 - LEVEL_GAP));
            let bend = (start.1 + to.1) / 2;
            let segments = vec![
                Segment::Move(from),
                Segment::Line(start),
                Segment::Curve((from.0, bend), (to.0, bend), to),
            ];
            canvas.path(
                segments,
                match running {
                    None => PLAIN,
                    Some(_) if is_live(child) => LIVE,
                    Some(_) => FINISHED,
                },
            );
        }
    }
    for (node, &area) in view.nodes.iter().zip(areas) {
        let (fill, stroke, label) = match node.standing {
            Standing::Fold => (Some(Ink::Panel), PLAIN.dashed(Dash::Dotted), node.label.clone()),
            Standing::Finished if running.is_some() => (None, FINISHED, node.label.clone().muted()),
            _ => (
                Some(node.tint),
                if node.frame == running { LIVE } else { PLAIN },
                node.label.clone().bold(),
            ),
        };
        canvas.rectangle(area, NODE_HEIGHT / 2, fill, Some(stroke));
        let middle = area.centre().0;
        canvas.text((middle, area.y + NODE_HEIGHT / 2), Anchor::Middle, label);
        for (note, nth) in node.notes.iter().zip(0..) {
            canvas.text(
                (middle, area.y + NODE_HEIGHT + 2 + nth * NOTE_HEIGHT),
                Anchor::Middle,
                note.clone(),
            );
        }
    }
    canvas
}

fn name(node: &Node) -> Prose {
    let label = node.label.prose().plain();
    let label =
        if node.standing == Standing::Fold { Prose::words(label) } else { Prose::code(label) };
    Prose::join(std::iter::once(label).chain(node.notes.iter().map(|note| note.prose())), " ")
}

fn outline(view: &View, marks_path: bool, style: &Style<'_>) -> TextForm {
    let mut items = Vec::new();
    let mut pending = Vec::from_iter(view.nodes.first());
    while let Some(node) = pending.pop() {
        let live = (marks_path && node.standing == Standing::Live)
            .then(|| Prose::words(style.word("tree.live")));
        items.push((node.level, Prose::join(std::iter::once(name(node)).chain(live), " ")));
        pending.extend(node.children.iter().rev().map(|&child| &view.nodes[child]));
    }
    TextForm::Outline(items)
}
