//! A heap with blanks, and its key.

use super::{Arrow, Content, Form, Heap, Node, Tail};
use crate::figure::column::Spot;
use crate::figure::prose::Prose;
use crate::figure::scene::{Ink, TextLine};
use crate::figure::sheet::BLANK_TEXT;

impl Heap {
    /// Prepares the heap for an exercise. If it `asks_for_values`, each cell becomes a box: an empty
    /// one if it `is_question`, and else one with its answer. A question also loses the arrows from
    /// those cells, and from the rows of the column that `is_blank_row` accepts.
    pub fn leave_blanks(
        &mut self,
        asks_for_values: bool,
        is_question: bool,
        is_blank_row: &dyn Fn(Spot) -> bool,
    ) {
        for node in &mut self.nodes {
            if asks_for_values && node.form != Form::Words {
                blank_cells(node, is_question);
            }
        }

        let is_answer = |arrow: &Arrow| match arrow.from {
            Tail::Row(spot) | Tail::Bucket(spot, _) => is_blank_row(spot),
            Tail::Cell(..) => asks_for_values,
        };
        if is_question {
            self.arrows.retain(|arrow| !is_answer(arrow));

            // A place outside a block is drawn only for the sake of an arrow to it.
            for node in &mut self.nodes {
                if self.arrows.iter().all(|arrow| arrow.to.node() != Some(node.id)) {
                    node.cells.retain(|cell| cell.content != Content::Outside);
                }
            }
        }
    }
}

fn blank_cells(node: &mut Node, is_question: bool) {
    let cells = node.cells.iter_mut();
    for cell in cells.filter(|cell| !matches!(cell.content, Content::Omitted | Content::Outside)) {
        cell.is_blank = true;
        if !is_question {
            cell.line = cell.line.clone().ink(Ink::Text).bold();
            continue;
        }

        cell.line = TextLine::default();
        cell.description = Prose::words(BLANK_TEXT);
        if cell.content == Content::Null {
            cell.content = Content::Pointer;
        }
    }
}
