//! The shape of one node: a row or a column of cells, with its name and its labels around it.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::roles::{Role, Roles};
use crate::figure::heap::{Cell, Content, Form, Heap, Node, NodeId};
use crate::figure::scene::{Area, TextLine};
use crate::trace::TypeId;

pub const CELL_HEIGHT: i32 = 28;
/// The height of a line of small words above or below a node.
pub const LINE_HEIGHT: i32 = 16;
pub const SMALL_SIZE: i32 = 13;
/// The space on each side of what is written in a cell.
pub const PADDING: i32 = 6;
pub const POINTER_WIDTH: i32 = 24;
const MIN_VALUE_WIDTH: i32 = 32;
/// The width of a cell that a student is to write in.
const BLANK_WIDTH: i32 = 52;

/// A record with more values than this, or with wider ones, is a column. Pointers do not count.
const MAX_ROW_VALUES: usize = 6;
const MAX_VALUES_WIDTH: i32 = 330;

/// The heights of those cells of a column that are taller than usual, by their offsets.
pub type CellHeights = BTreeMap<u32, i32>;

/// The rectangles of a node, from the top left corner of its outline.
pub struct Shape {
    pub outline: Area,
    /// In the order of the node's cells. Those that are no part of the block lie outside it.
    pub cells: Vec<Area>,
    /// In a column, the width of the labels, which stand within the outline at the left.
    pub label_width: Option<i32>,
}

/// Cells that all have one width, in every figure of a sequence.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum WidthClass {
    /// One field, in every record of a type. Variants may have a pointer and a value at one offset.
    Field {
        ty: TypeId,
        offset: u32,
        is_pointer: bool,
    },
    Elements(NodeId),
}

/// Gives shapes to the nodes of a sequence.
pub struct Shaper {
    pub roles: Roles,
    /// The width of the widest content of each class.
    widths: HashMap<WidthClass, i32>,
}

impl Shaper {
    /// `heaps` decide how nodes are shaped, and `also` only widens their cells.
    pub fn new(heaps: &[&Heap], also: Option<&Heap>) -> Self {
        let mut widths = HashMap::default();
        for node in heaps.iter().copied().chain(also).flat_map(|heap| &heap.nodes) {
            for cell in &node.cells {
                let widest = widths.entry(width_class(node, cell)).or_default();
                *widest = content_width(node, cell).max(*widest);
            }
        }
        Self { roles: Roles::new(heaps), widths }
    }

    /// The shape of `node`. If it is a column, some of its cells may have these `heights`.
    pub fn shape(&self, node: &Node, heights: &CellHeights) -> Shape {
        let order = self.drawing_order(node);
        let heads_others = self.roles.offset_of(node, Role::Beside).is_some();

        let row = self.row(node, &order);
        let values = order.iter().filter(|&&index| node.cells[index].content == Content::Value);
        let widths: Vec<i32> = values.map(|&index| row.cells[index].width).collect();
        let is_large =
            widths.len() > MAX_ROW_VALUES || widths.iter().sum::<i32>() > MAX_VALUES_WIDTH;

        let is_column = match node.form {
            Form::Table => true,
            Form::Record if order.len() == 1 => false,
            Form::Record => is_large || heads_others,
            Form::Array | Form::Words => false,
        };

        let mut shape = if is_column { self.column(node, heights) } else { row };
        place_outside_cells(node, &mut shape);
        shape
    }

    /// The indexes of the cells of the block, from left to right. A pointer stands at the end that
    /// its arrow leaves by, wherever it is declared.
    fn drawing_order(&self, node: &Node) -> Vec<usize> {
        let is_in_list = self.roles.offset_of(node, Role::Next).is_some();
        let mut order: Vec<usize> = inside_cells(node).map(|(index, _)| index).collect();

        order.sort_by_key(|&index| {
            let cell = &node.cells[index];
            match cell.is_pointer().then(|| self.roles.of(node, cell.offset)) {
                Some(Role::Left) => 0,
                Some(Role::Back) if is_in_list => 0,
                Some(Role::Back) => 2,
                Some(Role::Next | Role::Right) => 3,
                _ => 1,
            }
        });
        order
    }

    fn row(&self, node: &Node, order: &[usize]) -> Shape {
        let mut cells = vec![Area::default(); node.cells.len()];
        let mut x = 0;
        for (position, &index) in order.iter().enumerate() {
            let cell = &node.cells[index];
            let mut width = self.width(node, cell);

            // The label of a pointer at either end can stick out, which keeps a tree narrow.
            let is_at_end = position == 0 || position + 1 == order.len();
            let span = label_span(node, index) as i32;
            let reaches_end = span > 1 && position + span as usize == order.len();
            if !((is_at_end || reaches_end) && cell.is_pointer()) {
                width = width.max(row_label(node, index).width() + PADDING - (span - 1) * width);
            }
            cells[index] = Area::new(x, 0, width, CELL_HEIGHT);
            x += width;
        }
        Shape { outline: Area::new(0, 0, x, CELL_HEIGHT), cells, label_width: None }
    }

    fn column(&self, node: &Node, heights: &CellHeights) -> Shape {
        let labels = inside_cells(node).map(|(index, _)| label_line(node, index).width());
        let label_width = labels.fold(0, i32::max) + 2 * PADDING;
        let contents = inside_cells(node).map(|(_, cell)| self.width(node, cell));
        let width = label_width + contents.fold(MIN_VALUE_WIDTH, i32::max);

        let mut cells = vec![Area::default(); node.cells.len()];
        let mut y = 0;
        for (index, cell) in inside_cells(node) {
            let height = heights.get(&cell.offset).copied().unwrap_or(CELL_HEIGHT);
            cells[index] = Area::new(0, y, width, height);
            y += height;
        }
        Shape { outline: Area::new(0, 0, width, y), cells, label_width: Some(label_width) }
    }

    fn width(&self, node: &Node, cell: &Cell) -> i32 {
        let own = content_width(node, cell);
        if node.form == Form::Words || cell.content == Content::Omitted {
            return own;
        }
        self.widths.get(&width_class(node, cell)).map_or(own, |&widest| widest.max(own))
    }
}

fn inside_cells(node: &Node) -> impl Iterator<Item = (usize, &Cell)> {
    node.cells.iter().enumerate().filter(|(_, cell)| cell.content != Content::Outside)
}

fn width_class(node: &Node, cell: &Cell) -> WidthClass {
    match (node.form, node.ty) {
        (Form::Record, Some(ty)) => {
            WidthClass::Field { ty, offset: cell.offset, is_pointer: cell.is_pointer() }
        }
        _ => WidthClass::Elements(node.id),
    }
}

/// The width that the content of `cell` needs. It is even, so that the cell has a middle.
fn content_width(node: &Node, cell: &Cell) -> i32 {
    let least = match cell.content {
        Content::Value if cell.is_blank => BLANK_WIDTH,
        Content::Value if node.form != Form::Array => MIN_VALUE_WIDTH,
        _ => POINTER_WIDTH,
    };
    let padding = if node.form == Form::Array { PADDING } else { 2 * PADDING };
    (cell.line.width() + padding).max(least + 1) / 2 * 2
}

/// Puts the cells that are no part of the block before or after it, in the order of their addresses.
fn place_outside_cells(node: &Node, shape: &mut Shape) {
    let mut outside: Vec<usize> = (0..node.cells.len())
        .filter(|&index| node.cells[index].content == Content::Outside)
        .collect();
    outside.sort_by_key(|&index| (node.cells[index].offset as i32).abs());

    let mut extent = shape.outline;
    for index in outside {
        let is_before = (node.cells[index].offset as i32) < 0;
        let width = MIN_VALUE_WIDTH.max(label_line(node, index).width() + PADDING);
        shape.cells[index] = match (shape.label_width, is_before) {
            (None, true) => Area::new(extent.x - width, 0, width, CELL_HEIGHT),
            (None, false) => Area::new(extent.right(), 0, width, CELL_HEIGHT),
            (Some(_), true) => Area::new(0, extent.y - CELL_HEIGHT, extent.width, CELL_HEIGHT),
            (Some(_), false) => Area::new(0, extent.bottom(), extent.width, CELL_HEIGHT),
        };
        extent = extent.union(shape.cells[index]);
    }
}

/// The label of the cell of `node` that has this `index`, as it is drawn. An index has no brackets.
pub fn label_line(node: &Node, index: usize) -> TextLine {
    let label = node.cells[index].label.as_str();
    let bare_index = label.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let text = bare_index.filter(|bare| !bare.contains('[')).unwrap_or(label);
    TextLine::sans(text, SMALL_SIZE).muted()
}

/// The label of a cell in a row. An array in a record is named only once: by one label over all
/// its cells, or else over the first.
pub fn row_label(node: &Node, index: usize) -> TextLine {
    let label = node.cells[index].label.as_str();
    let Some(array) = array_of(&node.cells[index]) else { return label_line(node, index) };
    let is_first = node.cells[..index].iter().all(|cell| array_of(cell) != Some(array));

    let last = &node.cells[index + label_span(node, index) - 1].label;
    let text = match (is_first, has_separate_labels(node, array)) {
        (true, false) if last != label => {
            format!("{}..{}", label.trim_end_matches(']'), &last[array.len() + 1..])
        }
        (true, _) => label.to_owned(),
        (false, true) => label[array.len()..].to_owned(),
        (false, false) => String::new(),
    };
    TextLine::sans(text, SMALL_SIZE).muted()
}

/// How many cells of a row the label of the one at `index` stands over.
pub fn label_span(node: &Node, index: usize) -> usize {
    match array_of(&node.cells[index]) {
        Some(array) if !has_separate_labels(node, array) => {
            node.cells[index..].iter().take_while(|cell| array_of(cell) == Some(array)).count()
        }
        _ => 1,
    }
}

/// Whether each element of the field `array` needs a label of its own. It does if some are left
/// out, or if there are two, which may stand at the two ends of a node as its children.
fn has_separate_labels(node: &Node, array: &str) -> bool {
    let count = node.cells.iter().filter(|cell| array_of(cell) == Some(array)).count();
    count == 2 || node.cells.iter().any(|cell| cell.content == Content::Omitted)
}

/// The name of the field that `cell` is an element of, if it is one.
fn array_of(cell: &Cell) -> Option<&str> {
    let (array, _) = cell.label.strip_suffix(']')?.rsplit_once('[')?;
    (!array.is_empty()).then_some(array)
}
