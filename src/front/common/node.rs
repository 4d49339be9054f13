//! What syntax trees are made of.

use crate::ir::MAX_NESTING;
use crate::source::{Diagnostic, Span};

/// A piece of syntax, and where it stands.
///
/// A node knows its height, so that a tree which is too deep to recurse over is never made.
#[derive(Clone, Debug)]
pub struct Node<K> {
    pub kind: Box<K>,
    pub span: Span,
    height: u32,
}

/// Syntax that can hold more of itself.
pub trait Nested {
    /// The height of the tallest node within.
    fn inner_height(&self) -> u32;
}

impl<K: Nested> Node<K> {
    /// The node for the text from `start` to `end`, unless it is nested too deeply.
    pub fn new(start: u32, kind: K, end: u32) -> Result<Self, Diagnostic> {
        let height = kind.inner_height() + 1;
        if height > MAX_NESTING {
            return Err(Diagnostic::error(format!("this is nested more than {MAX_NESTING} deep"))
                .at(Span::new(start, start + 1))
                .hint("split it up; each operator of a long sum counts as a level"));
        }

        // A rule that matches no text starts at the next token, and ends at the one before.
        let span = Span::new(start, end.max(start));
        Ok(Self { kind: Box::new(kind), span, height })
    }
}

impl<K> Node<K> {
    pub fn height(&self) -> u32 {
        self.height
    }
}

/// The height of the tallest of `nodes`, which is 0 if there are none.
pub fn tallest<'n, K: 'n>(nodes: impl IntoIterator<Item = &'n Node<K>>) -> u32 {
    nodes.into_iter().map(Node::height).max().unwrap_or(0)
}

/// A name as the source spells it.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    pub fn new(text: impl Into<String>, span: Span) -> Self {
        Self { text: text.into(), span }
    }
}
