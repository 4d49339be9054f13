//! The `tree` figure: the activation tree of a whole run, or up to a moment with its live path.
//!
//! Start at `collect.rs`, which gathers the tree as the run goes by. At each moment `view.rs` chooses
//! the part that there is room for. `layout.rs` places its nodes, `draw.rs` draws them, and
//! `describe.rs` puts them into words.

mod collect;
mod describe;
mod draw;
mod layout;
mod node;
mod view;

use std::collections::HashMap;

use serde::Serialize;

use super::drawing::Drawing;
use super::explain;
use super::painter::Painter;
use super::scene::{Area, Canvas};
use super::style::{PaneSize, Style};
use crate::settings::{Allocation, Blank};
use crate::source::Diagnostic;
use crate::trace::{Event, Frame, FrameId, Header, RunPoint, State};
use collect::ActivationTree;
use view::{TreeView, ViewLimits};

const PICTURE_LIMITS: ViewLimits = ViewLimits { width: 1040, nodes: 90, levels: 12 };
/// A tree is better wide than folded, if that makes it complete.
const WIDE_PICTURE_LIMITS: ViewLimits = ViewLimits { width: 1500, nodes: 60, levels: 12 };
const OUTLINE_LIMITS: ViewLimits = ViewLimits { width: i32::MAX, nodes: 200, levels: 12 };

/// The fewest levels that can show a long live path: its root, a fold, and the running activation.
const MIN_LEVELS: usize = 3;

/// The painter of the `tree` figure.
pub struct TreePainter<'t> {
    header: &'t Header,
    style: Style<'t>,
    tree: ActivationTree,
    /// The most frames that there have been at once.
    max_height: usize,
    moments: Vec<TreeMoment>,
}

/// What is kept of a moment until all of them can be laid out together.
struct TreeMoment {
    view: TreeView,
    /// The running activation. There is none once the run is over, and no path is then marked.
    running: Option<FrameId>,
    /// The drawing, as yet without a body.
    drawing: Drawing,
}

/// The facts of `tree.title`, `tree.description` and `tree.why`.
#[derive(Serialize)]
struct TreeFacts<'f> {
    /// The name of the root: the main program, or `main`.
    routine: &'f str,
    /// The title of the running frame, unless the run is over.
    frame: Option<String>,
    /// How many activations there have been, how many are still active, and how many have ended.
    activations: u64,
    live: usize,
    finished: u64,
    /// The most frames that there have been at once.
    height: usize,
    alloc: Allocation,
}

impl<'t> TreePainter<'t> {
    pub fn new(header: &'t Header, style: Style<'t>) -> Self {
        Self { header, style, tree: ActivationTree::default(), max_height: 0, moments: Vec::new() }
    }

    fn view(&self, limits: ViewLimits) -> TreeView {
        TreeView::new(self.header, self.tree.live_path(), limits, &self.style)
    }

    /// The part of the tree that is drawn.
    fn picture_view(&self) -> TreeView {
        let preferred = match self.style.room {
            Some(room) => self.deepest_view_within(room),
            None => Some(self.view(WIDE_PICTURE_LIMITS)).filter(|view| view.is_complete),
        };
        preferred.unwrap_or_else(|| self.view(PICTURE_LIMITS))
    }

    /// The view with the most levels that fits `room`, if any does.
    fn deepest_view_within(&self, room: PaneSize) -> Option<TreeView> {
        // Notes make a level taller, so only trying a view tells whether it fits.
        let max_levels = layout::levels_within(room.height).max(MIN_LEVELS);
        (MIN_LEVELS..=max_levels)
            .rev()
            .map(|levels| self.view(ViewLimits { width: room.width, levels, ..PICTURE_LIMITS }))
            .find(|view| layout::areas(&view.nodes).iter().all(|area| area.bottom() <= room.height))
    }

    fn facts(&self, state: &State<'_>, running: Option<&Frame>) -> TreeFacts<'t> {
        let activations = state.activation_count();
        let live = state.call_depth();

        TreeFacts {
            routine: &self.header[self.header.main_routine()].name,
            frame: running.map(|frame| explain::title(state, frame)),
            activations,
            live,
            finished: activations - live as u64,
            height: self.max_height,
            alloc: self.header.discipline.alloc,
        }
    }
}

impl Painter for TreePainter<'_> {
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        self.tree.watch(state, event);
        self.max_height = self.max_height.max(state.call_depth());
    }

    /// Keeps the activation tree as it stands at `state`, a moment that is to be drawn: the view of
    /// it that there is room for, and all its words. The picture waits for `finish`, which lays out
    /// all the moments together.
    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        let style = &self.style;

        // Until the run ends, the live path from the root to the newest frame is marked.
        let running = if matches!(state.point, RunPoint::End) {
            None
        } else {
            state.activations().next_back()
        };

        // In an exercise, the student labels the nodes. But if the frames themselves are asked for,
        // the whole figure becomes one empty box later, and no node is blanked here.
        let has_blank_nodes = !style.blanks.is_empty() && !style.blanks.has(Blank::Frames);
        let mut view = self.picture_view();
        if has_blank_nodes {
            view.leave_blanks(&style.blanks);
        }

        let facts = self.facts(state, running);
        let legend = if running.is_some() { draw::live_path_legend(style) } else { Vec::new() };
        let mut description = vec![style.text("tree.description", &facts)];
        description.extend(describe::calls(&view, style));
        let title = style.say("tree.title", &facts);
        let caption = style.say("tree.why", &facts);

        // The text form is an outline. It has room for more nodes than the picture, but an exercise
        // must keep to the blanked view so as not to give away answers.
        let text = if has_blank_nodes {
            describe::outline(&view)
        } else if running.is_some() {
            describe::outline_with_live_path(&self.view(OUTLINE_LIMITS), style)
        } else {
            describe::outline(&self.view(OUTLINE_LIMITS))
        };

        let description = description.join(" ");
        let drawing =
            Drawing { body: Canvas::default(), title, description, legend, caption, text };
        self.moments.push(TreeMoment { view, running: running.map(|frame| frame.id), drawing });
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        let width = self.moments.iter().map(|moment| moment.view.width()).fold(0, i32::max);

        // If the last tree is complete it holds all the others, and each node keeps its place in it.
        let final_areas = match self.moments.last() {
            Some(last) if last.view.is_complete => areas_by_frame(&last.view),
            _ => HashMap::new(),
        };

        let mut drawings = Vec::new();
        for TreeMoment { view, running, drawing } in self.moments {
            let areas = match areas_in_final_tree(&view, &final_areas) {
                Some(areas) => areas,
                None => centred_areas(&view, width),
            };
            drawings.push(Drawing { body: draw::draw(&view, &areas, running, width), ..drawing });
        }
        Ok(drawings)
    }
}

/// Where the node of each activation stands in `view`.
fn areas_by_frame(view: &TreeView) -> HashMap<FrameId, Area> {
    let placed = view.nodes.iter().zip(layout::areas(&view.nodes));
    placed.filter_map(|(node, area)| Some((node.frame?, area))).collect()
}

/// The place of each node of `view` in the last tree, if `view` is complete and all have one there.
fn areas_in_final_tree(view: &TreeView, final_areas: &HashMap<FrameId, Area>) -> Option<Vec<Area>> {
    if !view.is_complete {
        return None;
    }
    view.nodes.iter().map(|node| final_areas.get(&node.frame?).copied()).collect()
}

/// The place of each node of `view`, when that is laid out alone in the middle of `width`.
fn centred_areas(view: &TreeView, width: i32) -> Vec<Area> {
    let margin = (width - view.width()) / 2;

    let mut areas = layout::areas(&view.nodes);
    for area in &mut areas {
        area.x += margin;
    }
    areas
}
