//! A heap as the blocks of a column, from which its description and its text form are made.

use super::{Cell, Content, Form, Heap, Node};
use crate::figure::column::{ColumnBlock, Look, Row};
use crate::figure::prose::Prose;
use crate::figure::scene::TextLine;
use crate::figure::stack::rows::CODE_SIZE;
use crate::figure::style::Style;

impl Heap {
    /// A heading, and a block for each node. An empty heap has neither.
    pub fn in_words(&self, style: &Style<'_>) -> Vec<ColumnBlock> {
        if self.nodes.is_empty() {
            return Vec::new();
        }

        let heading = style.word("stack.heap-heading");
        let mut blocks = vec![ColumnBlock::plain(heading, String::new(), Look::Divider)];
        blocks.extend(self.nodes.iter().map(block_of));
        blocks
    }
}

fn block_of(node: &Node) -> ColumnBlock {
    if node.form == Form::Words && (node.name.is_empty() || node.ty.is_none()) {
        return ColumnBlock::fold(node.note.clone());
    }

    let mut block = ColumnBlock::plain(node.name.clone(), node.note.clone(), Look::Plain);
    let (outside, inside): (Vec<&Cell>, Vec<&Cell>) =
        node.cells.iter().partition(|cell| cell.content == Content::Outside);

    // The plain elements of an array share a row, as they do in a frame.
    if let (Form::Array, [first, .., last]) = (node.form, inside.as_slice()) {
        let label = format!("{}..{}", first.label, last.label).replace("]..[", "..");
        let values = Prose::join(inside.iter().map(|cell| cell.description.clone()), " ");
        block.rows.push(row(&label, Prose::code(values.plain())));
    } else {
        for cell in inside {
            let label = if node.cells.len() == 1 && cell.label.is_empty() {
                &node.name
            } else {
                &cell.label
            };
            block.rows.push(row(label, cell.description.clone()));
        }
    }

    block.rows.extend(outside.iter().map(|cell| row(&cell.label, cell.description.clone())));
    block
}

fn row(label: &str, description: Prose) -> Row {
    Row { label: TextLine::mono(label, CODE_SIZE), description, ..Row::default() }
}
