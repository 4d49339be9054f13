//! The activation tree, gathered as a run goes by. What could never be drawn is counted and let
//! go, so that a long run takes no more memory than a short one.

use std::mem::take;
use std::sync::Arc;

use crate::trace::{Event, Frame, FrameId, RoutineId, State};

/// Of many calls by one activation, this many of the first and of the last are kept.
pub const FIRST_CALLS: usize = 8;
const LAST_CALLS: usize = 4;

/// A finished subtree with more nodes than this is cut down to its upper levels.
const MAX_SUBTREE_NODES: usize = 400;

/// The activations of a run so far.
#[derive(Default)]
pub struct ActivationTree {
    live_path: Vec<ActivationNode>,
    /// Whether the root has returned, as `main` does. It stays, to hold the finished tree.
    has_ended: bool,
}

/// One activation, with the calls that it has finished.
pub struct ActivationNode {
    pub frame: FrameId,
    pub routine: RoutineId,
    pub label: Arc<str>,
    /// A function's result, once its last statement is done.
    pub result: Option<String>,
    /// The finished calls that are kept, in order.
    pub calls: Vec<ActivationNode>,
    /// How many activations were let go between the first and the last `calls`.
    pub dropped: u64,
    /// How many finished activations are below it, kept or not.
    pub descendants: u64,
    /// How many nodes are kept below it.
    kept_descendants: usize,
}

impl ActivationTree {
    /// The activations that have not ended, oldest first. Each is a call of the one before it, but is
    /// not yet among that one's `calls`.
    pub fn live_path(&self) -> &[ActivationNode] {
        &self.live_path
    }

    pub fn watch(&mut self, state: &State<'_>, event: &Event) {
        let activation = || state.top().filter(|top| state.header.is_activation(top.routine));
        match event {
            Event::Enter(_) => {
                if let Some(frame) = activation() {
                    if take(&mut self.has_ended) {
                        self.live_path.clear();
                    }
                    self.live_path.push(ActivationNode::new(frame));
                }
            }
            Event::Leave { .. } => {
                if let Some(frame) = activation()
                    && let Some(leaving) = self.live_path.last_mut()
                {
                    leaving.result.clone_from(&frame.result);
                }
            }
            Event::Return { .. } | Event::Unwind { .. } if state.call_depth() == 0 => {
                self.has_ended = true;
            }
            Event::Return { .. } | Event::Unwind { .. }
                if state.call_depth() < self.live_path.len() =>
            {
                if let Some(finished) = self.live_path.pop()
                    && let Some(caller) = self.live_path.last_mut()
                {
                    caller.add_call(finished);
                }
            }
            _ => {}
        }
    }
}

/// How many activations `calls` stand for, with all that were below them, kept or not.
pub fn activation_count(calls: &[ActivationNode]) -> u64 {
    calls.iter().map(|call| 1 + call.descendants).sum()
}

impl ActivationNode {
    fn new(frame: &Frame) -> Self {
        Self {
            frame: frame.id,
            routine: frame.routine,
            label: frame.label.clone(),
            result: None,
            calls: Vec::new(),
            dropped: 0,
            descendants: 0,
            kept_descendants: 0,
        }
    }

    /// Adds a call that has just finished.
    fn add_call(&mut self, mut call: ActivationNode) {
        // Cut to well under the limit, so that each caller in turn need not cut it again.
        if call.kept_descendants > MAX_SUBTREE_NODES {
            call.keep_levels(call.levels_within(MAX_SUBTREE_NODES / 2));
        }

        self.descendants += 1 + call.descendants;
        self.kept_descendants += 1 + call.kept_descendants;
        self.calls.push(call);

        // The oldest of the last calls makes way for the new one.
        if self.calls.len() > FIRST_CALLS + LAST_CALLS {
            let dropped = self.calls.remove(FIRST_CALLS);
            self.dropped += 1 + dropped.descendants;
            self.kept_descendants -= 1 + dropped.kept_descendants;
        }
    }

    /// How many levels below it hold no more than `max_nodes` nodes in all.
    fn levels_within(&self, max_nodes: usize) -> usize {
        let mut level = vec![self];
        let mut level_count = 0;
        let mut node_count = 0;

        loop {
            level = level.iter().flat_map(|node| &node.calls).collect();
            node_count += level.len();
            if level.is_empty() || node_count > max_nodes {
                return level_count;
            }
            level_count += 1;
        }
    }

    /// Lets go of all that is more than `levels` below it.
    fn keep_levels(&mut self, levels: usize) {
        if levels == 0 {
            self.calls = Vec::new();
        }
        for call in &mut self.calls {
            call.keep_levels(levels - 1);
        }

        self.kept_descendants = self.calls.iter().map(|call| 1 + call.kept_descendants).sum();
    }
}
