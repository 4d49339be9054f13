//! The place that a node keeps through a run of figures, and the node as it sits there in one.

use super::shape::{CellHeights, LINE_HEIGHT, PADDING, SMALL_SIZE, Shape, label_span, row_label};
use crate::figure::heap::{Content, Form, Node, Status};
use crate::figure::scene::{Area, Ink, Position, TextLine};

/// Where the labels of a row of cells stand.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum LabelPlace {
    /// Another node of its kind has them.
    #[default]
    Nowhere,
    Above,
    Below,
}

/// Where the name stands above a node, so as to be out of the way of the arrow from its parent.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum NamePlace {
    #[default]
    Left,
    Right,
    /// After the middle of its first cell, where an arrow ends.
    Indented,
    /// Not above it, but after its last cell. The rows of a ragged array can then stand closer.
    After,
}

/// The place of a node.
#[derive(Clone, Default)]
pub struct Seat {
    /// The top left corner of its outline.
    pub corner: Position,
    /// The largest outline that it has. A freed block keeps this size.
    pub size: (i32, i32),
    pub heights: CellHeights,
    pub labels: LabelPlace,
    pub name: NamePlace,
}

/// Words that stand outside a node's cells.
pub struct Caption {
    pub area: Area,
    pub line: TextLine,
}

/// A node in its seat, in one figure.
pub struct PlacedNode<'h> {
    pub node: &'h Node,
    pub shape: Shape,
    /// Its name, and its labels if it has them.
    pub captions: Vec<Caption>,
}

impl<'h> PlacedNode<'h> {
    /// Puts `node`, which has this `shape`, in `seat`. Its labels are left out unless it
    /// `has_labels`. `status` is a word for what has become of it, and is most often empty.
    pub fn new(
        node: &'h Node,
        mut shape: Shape,
        seat: &Seat,
        has_labels: bool,
        status: &str,
    ) -> Self {
        if node.status == Status::Freed {
            shape.outline.width = shape.outline.width.max(seat.size.0);
            shape.outline.height = shape.outline.height.max(seat.size.1);
            shape.cells = vec![shape.outline];
        }
        shape.outline = shape.outline.moved(seat.corner);
        for cell in &mut shape.cells {
            *cell = cell.moved(seat.corner);
        }

        let mut placed = Self { node, shape, captions: Vec::new() };
        let labels =
            if has_labels && !placed.is_column() { seat.labels } else { LabelPlace::Nowhere };
        placed.add_labels(labels);
        placed.add_name(seat.name, labels, status);
        placed
    }

    pub fn is_column(&self) -> bool {
        self.shape.label_width.is_some()
    }

    /// The rectangle around its cells, with those that are no part of the block.
    pub fn body(&self) -> Area {
        self.shape.cells.iter().fold(self.shape.outline, |body, &cell| body.union(cell))
    }

    /// The rectangle around all that is drawn of it.
    pub fn bounds(&self) -> Area {
        self.captions.iter().fold(self.body(), |bounds, caption| bounds.union(caption.area))
    }

    /// The rectangle of the cell at `offset`, or of the only cell of a fold.
    pub fn cell_at(&self, offset: u32) -> Area {
        let cells = &self.node.cells;
        let index = cells.iter().position(|cell| cell.offset == offset && cell.is_pointer());
        index.map_or(self.shape.outline, |index| self.shape.cells[index])
    }

    /// The x at which an arrow from above is best to end. That is the middle, except that a pointer
    /// to an array is one to its first element.
    pub fn top_entry(&self) -> i32 {
        match (self.node.form, self.shape.cells.first()) {
            (Form::Array, Some(first)) => first.centre().0,
            _ => self.shape.outline.centre().0,
        }
    }

    fn add_labels(&mut self, place: LabelPlace) {
        let outline = self.shape.outline;
        for (index, (cell, &area)) in self.node.cells.iter().zip(&self.shape.cells).enumerate() {
            // A cell outside the block means nothing without its index.
            let y = match place {
                LabelPlace::Above => outline.y - LINE_HEIGHT,
                LabelPlace::Below => outline.bottom(),
                _ if cell.content == Content::Outside && !self.is_column() => outline.bottom(),
                LabelPlace::Nowhere => continue,
            };

            let span = &self.shape.cells[index..index + label_span(self.node, index)];
            let area = span.iter().fold(area, |all, &cell| all.union(cell));
            let line = row_label(self.node, index);
            let width = line.width();
            let x = if width + PADDING <= area.width || self.node.cells.len() == 1 {
                area.centre().0 - width / 2
            } else if area.x == outline.x {
                area.right() - PADDING / 2 - width
            } else {
                area.x + PADDING / 2
            };
            if !line.is_empty() {
                self.captions.push(Caption { area: Area::new(x, y, width, LINE_HEIGHT), line });
            }
        }
    }

    fn add_name(&mut self, place: NamePlace, labels: LabelPlace, status: &str) {
        const INDENT: i32 = 30;

        let node = self.node;
        let is_lost = matches!(node.status, Status::Leaked | Status::Freed);
        let ink = if is_lost { Ink::Alert } else { Ink::Muted };

        let mut line = TextLine::mono(&node.name, SMALL_SIZE).ink(ink);
        for words in [node.remark.as_str(), status].into_iter().filter(|words| !words.is_empty()) {
            let separator = if line.is_empty() { "" } else { " " };
            line.append(TextLine::sans(format!("{separator}{words}"), SMALL_SIZE).ink(ink));
        }
        if line.is_empty() {
            return;
        }

        let outline = self.shape.outline;
        let width = line.width();
        let has_labels_above = labels == LabelPlace::Above && !self.captions.is_empty();
        let y = self.body().y - LINE_HEIGHT * if has_labels_above { 2 } else { 1 };
        let (x, y) = match place {
            NamePlace::Left => (outline.x, y),
            NamePlace::Right => (outline.right() - width, y),
            NamePlace::Indented => (outline.x + INDENT, y),
            NamePlace::After => {
                (self.body().right() + PADDING, outline.centre().1 - LINE_HEIGHT / 2)
            }
        };
        self.captions.push(Caption { area: Area::new(x, y, width, LINE_HEIGHT), line });
    }
}

/// What the labels of `node` have in common with those of other nodes, so that one of them can
/// have the labels for all. An array has indexes of its own, and so has nothing.
pub fn label_pattern(node: &Node) -> Option<Vec<&str>> {
    let fields = node.cells.iter().filter(|cell| cell.content != Content::Outside);
    (node.form == Form::Record).then(|| fields.map(|cell| cell.label.as_str()).collect())
}
