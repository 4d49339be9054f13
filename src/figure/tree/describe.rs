//! A view of the tree in words, and as an outline.

use serde::Serialize;

use super::node::{NodeStatus, ViewNode};
use super::view::TreeView;
use crate::figure::drawing::TextForm;
use crate::figure::prose::Prose;
use crate::figure::scene::TextLine;
use crate::figure::style::Style;

/// The facts of `tree.describe-calls`.
#[derive(Serialize)]
struct CallsFacts {
    /// The label of a node.
    caller: String,
    /// The label and the notes of each of its children.
    calls: Vec<String>,
}

/// A sentence for each node that has children, which says what it calls.
pub fn calls(view: &TreeView, style: &Style<'_>) -> Vec<String> {
    let mut sentences = Vec::new();

    for node in view.nodes.iter().filter(|node| !node.children.is_empty()) {
        let children = node.children.iter().map(|&child| &view.nodes[child]);
        let facts = CallsFacts {
            caller: node.label.prose().plain(),
            calls: children.map(|child| node_text(child).plain()).collect(),
        };
        sentences.push(style.text("tree.describe-calls", facts));
    }
    sentences
}

/// The tree as an indented list.
pub fn outline(view: &TreeView) -> TextForm {
    let items = preorder(view).into_iter().map(|node| (node.level, node_text(node)));
    TextForm::Outline(items.collect())
}

/// The tree as an indented list, with a remark after each activation that has not ended.
pub fn outline_with_live_path(view: &TreeView, style: &Style<'_>) -> TextForm {
    let mut items = Vec::new();

    for node in preorder(view) {
        let mut text = node_text(node);
        if node.status == NodeStatus::Live {
            text = Prose::join([text, Prose::words(style.word("tree.live"))], " ");
        }
        items.push((node.level, text));
    }
    TextForm::Outline(items)
}

/// The nodes in the order in which their activations began.
fn preorder(view: &TreeView) -> Vec<&ViewNode> {
    let Some(root) = view.nodes.first() else { return Vec::new() };
    let mut visited = Vec::new();
    let mut pending = vec![root];

    while let Some(node) = pending.pop() {
        visited.push(node);

        // The first child goes on top of the stack, so that it is visited next.
        pending.extend(node.children.iter().rev().map(|&child| &view.nodes[child]));
    }
    visited
}

/// A node's label and its notes. The label of an activation is code, and that of a fold is words.
fn node_text(node: &ViewNode) -> Prose {
    let label = node.label.prose().plain();
    let label = match node.status {
        NodeStatus::Live | NodeStatus::Finished => Prose::code(label),
        NodeStatus::Fold => Prose::words(label),
    };

    let mut parts = vec![label];
    parts.extend(node.notes.iter().map(TextLine::prose));
    Prose::join(parts, " ")
}
