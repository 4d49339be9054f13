//! A node of the drawn tree: what it says, and how wide that makes it.

use serde::Serialize;

use super::collect::ActivationNode;
use crate::figure::prose::{CountFacts, shorten};
use crate::figure::scene::{Ink, TextLine};
use crate::figure::sheet;
use crate::figure::style::Style;
use crate::settings::{Blanks, Part};
use crate::trace::FrameId;

const LABEL_SIZE: i32 = 14;
const FOLD_SIZE: i32 = 13;
const NOTE_SIZE: i32 = 12;

const MAX_LABEL_LENGTH: usize = 44;
const MAX_RESULT_LENGTH: usize = 24;

const MIN_TEXT_WIDTH: i32 = 24;
/// The width of a node that is to be filled in, unless its answer needs more.
const BLANK_WIDTH: i32 = 130;

/// The space at each side of the text of an activation, of a fold, and of a blank.
const ACTIVATION_PADDING: i32 = 11;
const FOLD_PADDING: i32 = 10;
const BLANK_PADDING: i32 = 8;

/// What a node stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeStatus {
    /// An activation that has not ended.
    Live,
    Finished,
    /// Activations that are not drawn.
    Fold,
}

/// A node of a [`TreeView`](super::view::TreeView).
pub struct ViewNode {
    /// The activation that it stands for, unless it is a fold.
    pub frame: Option<FrameId>,
    pub label: TextLine,
    /// Its result, and how many calls below it are folded away.
    pub notes: Vec<TextLine>,
    pub tint: Ink,
    pub status: NodeStatus,
    pub width: i32,
    /// How far below the root it is.
    pub level: usize,
    /// The indexes of its children among the nodes of the view, from left to right.
    pub children: Vec<usize>,
}

/// The facts of `tree.result`.
#[derive(Serialize)]
struct TreeResultFacts {
    result: String,
}

impl ViewNode {
    /// The node of the activation tree for one call, with small notes under its label: the result
    /// if the user has asked for results, and how many calls below it are not drawn. Its level and
    /// its children are left for the caller to set.
    pub fn for_activation(
        activation: &ActivationNode,
        status: NodeStatus,
        folded_count: u64,
        style: &Style<'_>,
    ) -> Self {
        let mut notes = Vec::new();
        if let Some(result) = &activation.result
            && style.parts.choice(Part::Results) == Some(true)
        {
            let facts = TreeResultFacts { result: shorten(result, MAX_RESULT_LENGTH) };
            notes.push(note(style.text("tree.result", facts)));
        }
        if folded_count > 0 {
            notes.push(note(style.text("tree.folded", CountFacts { count: folded_count })));
        }

        // The label is measured in bold, so that the node has one width however it is drawn.
        let label = TextLine::sans(shorten(&activation.label, MAX_LABEL_LENGTH), LABEL_SIZE);
        let text_width = notes.iter().map(TextLine::width).fold(bold_width(&label), i32::max);
        Self {
            frame: Some(activation.frame),
            label,
            notes,
            tint: Ink::of_routine(activation.routine),
            status,
            width: text_width.max(MIN_TEXT_WIDTH) + 2 * ACTIVATION_PADDING,
            level: 0,
            children: Vec::new(),
        }
    }

    /// A node that says, with the phrase `key`, that `count` calls or levels are not drawn.
    pub fn fold(key: &str, count: u64, style: &Style<'_>) -> Self {
        let label = TextLine::sans(style.text(key, CountFacts { count }), FOLD_SIZE).muted();
        Self {
            frame: None,
            width: label.width() + 2 * FOLD_PADDING,
            label,
            notes: Vec::new(),
            tint: Ink::Panel,
            status: NodeStatus::Fold,
            level: 0,
            children: Vec::new(),
        }
    }

    /// Makes it a box to be labelled, whose colour and width say nothing of the answer. In the key to
    /// a question it keeps its label.
    pub fn leave_blank(&mut self, blanks: &Blanks) {
        self.notes = Vec::new();
        self.tint = Ink::Paper;

        if !blanks.is_key {
            self.label = TextLine::sans(sheet::BLANK_TEXT, LABEL_SIZE);
        }
        self.width = BLANK_WIDTH.max(bold_width(&self.label) + 2 * BLANK_PADDING);
    }
}

fn note(text: String) -> TextLine {
    TextLine::sans(text, NOTE_SIZE).muted()
}

/// A label is measured in bold, so that its node has one width whether it is drawn bold or not.
fn bold_width(label: &TextLine) -> i32 {
    label.clone().bold().width()
}
