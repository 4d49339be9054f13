//! Draws a view of the tree, once its nodes have been placed.

use super::layout::{LEVEL_GAP, NODE_HEIGHT, NOTE_HEIGHT};
use super::node::{NodeStatus, ViewNode};
use super::view::TreeView;
use crate::figure::drawing::{LegendKey, Sample};
use crate::figure::scene::{Anchor, Area, Canvas, Dash, Ink, Segment, Stroke};
use crate::figure::style::Style;
use crate::trace::FrameId;

const PLAIN: Stroke = Stroke::new(Ink::Edge, 1.2);
/// For the edges of the live path, and the outline of the running activation.
const LIVE: Stroke = Stroke::new(Ink::Text, 2.0);
/// For what has ended, while the run goes on.
const FINISHED: Stroke = PLAIN.dashed(Dash::Dashed);
const FOLD: Stroke = PLAIN.dashed(Dash::Dotted);

/// From the top of a node to the middle of its first note.
const FIRST_NOTE_MIDDLE: i32 = NODE_HEIGHT + 2;

/// The keys that tell a live activation from a finished one.
pub fn live_path_legend(style: &Style<'_>) -> Vec<LegendKey> {
    vec![
        LegendKey::new(Sample::Box(Some(Ink::Main), PLAIN), style.word("tree.legend-live")),
        LegendKey::new(Sample::Box(None, FINISHED), style.word("tree.legend-finished")),
    ]
}

/// Draws each node of `view` in its place among `areas`. If an activation is `running`, the path to
/// it is marked, and what has ended is faded.
pub fn draw(view: &TreeView, areas: &[Area], running: Option<FrameId>, width: i32) -> Canvas {
    let height = areas.iter().map(|area| area.bottom()).fold(0, i32::max);
    let mut canvas = Canvas::new(width, height);

    // The edges come first, so that the nodes lie over their ends.
    for (parent, node) in view.nodes.iter().enumerate() {
        for &child in &node.children {
            let stroke = match running {
                None => PLAIN,
                Some(_) if is_on_live_path(&view.nodes[child]) => LIVE,
                Some(_) => FINISHED,
            };
            canvas.path(edge(areas[parent], areas[child]), stroke);
        }
    }

    for (node, &area) in view.nodes.iter().zip(areas) {
        draw_node(&mut canvas, node, area, running);
    }
    canvas
}

fn is_on_live_path(node: &ViewNode) -> bool {
    match node.status {
        NodeStatus::Live => true,
        NodeStatus::Finished => false,

        // Of the folds, only that in the middle of the live path has anything under it.
        NodeStatus::Fold => !node.children.is_empty(),
    }
}

/// The edge from the bottom of `parent` to the top of `child`.
fn edge(parent: Area, child: Area) -> Vec<Segment> {
    let (parent_x, _) = parent.centre();
    let (child_x, _) = child.centre();

    // The curve keeps to the gap between the levels, where no node is. So from a parent that is
    // shorter than its level, the edge first goes straight down.
    let curve_top = parent.bottom().max(child.y - LEVEL_GAP);
    let bend_y = (curve_top + child.y) / 2;
    vec![
        Segment::Move((parent_x, parent.bottom())),
        Segment::Line((parent_x, curve_top)),
        Segment::Curve((parent_x, bend_y), (child_x, bend_y), (child_x, child.y)),
    ]
}

fn draw_node(canvas: &mut Canvas, node: &ViewNode, area: Area, running: Option<FrameId>) {
    let label = node.label.clone();
    let (fill, outline, label) = match node.status {
        NodeStatus::Fold => (Some(Ink::Panel), FOLD, label),
        NodeStatus::Finished if running.is_some() => (None, FINISHED, label.muted()),
        NodeStatus::Live | NodeStatus::Finished => {
            let outline = if node.frame == running { LIVE } else { PLAIN };
            (Some(node.tint), outline, label.bold())
        }
    };
    canvas.rectangle(area, NODE_HEIGHT / 2, fill, Some(outline));

    let (x, _) = area.centre();
    canvas.text((x, area.y + NODE_HEIGHT / 2), Anchor::Middle, label);

    let mut y = area.y + FIRST_NOTE_MIDDLE;
    for note in &node.notes {
        canvas.text((x, y), Anchor::Middle, note.clone());
        y += NOTE_HEIGHT;
    }
}
