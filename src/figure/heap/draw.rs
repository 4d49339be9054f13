//! Placed nodes and their wires as shapes.

use super::layout::{PADDING, PlacedNode, label_line};
use super::wires::Wire;
use super::{Arrow, Cell, Content, Form, Head, NodeId, Status, Tail};
use crate::figure::column::{CELL_STROKE, EDGE_STROKE};
use crate::figure::scene::{Anchor, Area, Canvas, Dash, Ink, Stroke};
use crate::figure::sheet::BOX;

/// The outline of a block that no chain of pointers leads to.
pub const LEAKED_STROKE: Stroke = Stroke::new(Ink::Alert, 2.4);
/// The outline of a block that has been freed.
const FREED_STROKE: Stroke = Stroke::new(Ink::Alert, 1.4).dashed(Dash::Dashed);
const NEW_STROKE: Stroke = Stroke::new(Ink::Text, 2.0);
/// The outline of a place that a pointer leads to, before its block or past it.
pub const OUTSIDE_STROKE: Stroke = Stroke::new(Ink::Muted, 1.2).dashed(Dash::Dotted);
const FOLD_RADIUS: i32 = 4;

/// Draws `placed`, with its name and its labels.
pub fn node(canvas: &mut Canvas, placed: &PlacedNode<'_>) {
    let node = placed.node;
    let outline = placed.shape.outline;
    for caption in &placed.captions {
        canvas.text(caption.area.centre(), Anchor::Middle, caption.line.clone());
    }

    let is_fold = matches!(node.id, NodeId::Fold(_));
    let stroke = match node.status {
        Status::Live => EDGE_STROKE,
        Status::New => NEW_STROKE,
        Status::Leaked => LEAKED_STROKE,
        Status::Freed => FREED_STROKE,
    };
    if node.form == Form::Words {
        let stroke = if is_fold { stroke.dashed(Dash::Dotted) } else { stroke };
        let radius = if is_fold { FOLD_RADIUS } else { 0 };
        canvas.rectangle(outline, radius, Some(Ink::Panel), Some(stroke));
        canvas.text(outline.centre(), Anchor::Middle, node.cells[0].line.clone());
    }

    for (index, (cell, &area)) in node.cells.iter().zip(&placed.shape.cells).enumerate() {
        if node.form == Form::Words && cell.content != Content::Outside {
            continue;
        }

        let mut content_area = area;
        if let Some(label_width) = placed.shape.label_width {
            let label_area = Area { width: label_width, ..area };
            content_area = Area { x: label_area.right(), width: area.width - label_width, ..area };
            canvas.rectangle(label_area, 0, Some(Ink::Panel), Some(cell_stroke(cell)));
            let start = (area.x + PADDING, area.centre().1);
            canvas.text(start, Anchor::Start, label_line(node, index));
        }

        // The values of a record that is linked to others are tinted, to stand out from its links.
        let is_tinted = !placed.is_column() && node.cells.iter().any(Cell::is_pointer);
        draw_cell(canvas, cell, content_area, is_tinted);
    }
    if node.form != Form::Words {
        canvas.rectangle(outline, 0, None, Some(stroke));
    }
}

fn cell_stroke(cell: &Cell) -> Stroke {
    if cell.content == Content::Outside { OUTSIDE_STROKE } else { CELL_STROKE }
}

fn draw_cell(canvas: &mut Canvas, cell: &Cell, area: Area, is_tinted: bool) {
    const BLANK_MARGIN: i32 = 3;

    let fill = match cell.content {
        _ if cell.is_marked => Some(Ink::Mark),
        Content::Value if is_tinted && !cell.is_blank => Some(Ink::Main),
        _ => None,
    };
    canvas.rectangle(area, 0, fill, Some(cell_stroke(cell)));
    if cell.is_blank {
        canvas.rectangle(area.grown(-BLANK_MARGIN), FOLD_RADIUS, None, Some(BOX));
    }

    if cell.content == Content::Null {
        canvas.slash(area);
    }
    canvas.text(area.centre(), Anchor::Middle, cell.line.clone());
}

/// Draws `arrow` along `wire`. `nodes` are those of its figure.
pub fn arrow(canvas: &mut Canvas, arrow: &Arrow, wire: &Wire, nodes: &[PlacedNode<'_>]) {
    const PARENT_WIDTH: f32 = 1.0;

    let Some(&tail) = wire.points.first() else { return };
    let stroke = match arrow.kind.stroke() {
        _ if arrow.is_strong => arrow.kind.strong_stroke(),
        // Were these as heavy as the others, the shape of the tree would be lost.
        usual if wire.is_to_parent => Stroke { width: PARENT_WIDTH, ..usual },
        usual => usual,
    };

    // An arrow to one field of a record could be taken for one to the whole, so the field is framed.
    if let Head::Cell(id, part) = arrow.to
        && let Some(target) = nodes.iter().find(|placed| placed.node.id == id)
        && target.node.form == Form::Record
    {
        canvas.rectangle(target.shape.cells[part], 0, None, Some(Stroke::new(stroke.ink, 2.0)));
    }

    if !matches!(arrow.from, Tail::Cell(NodeId::Fold(_), _)) {
        canvas.dot(tail, stroke.ink);
    }
    if wire.is_slanting {
        canvas.slanting_arrow(&wire.points, stroke);
    } else {
        canvas.arrow(&wire.points, stroke);
    }
}
