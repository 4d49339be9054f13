//! The activation tree, gathered as a run goes by. What could never be drawn is counted and let
//! go, so that a long run takes no more memory than a short one.

use std::sync::Arc;

use crate::trace::{Event, FrameId, RoutineId, State};

/// Of many calls by one activation, this many of the first and of the last are kept.
pub const FIRST_CALLS: usize = 8;
const LAST_CALLS: usize = 4;
/// A finished subtree with more nodes than this is cut down to its upper levels.
const MAX_NODES: usize = 400;

pub struct Activation {
    pub frame: FrameId,
    pub routine: RoutineId,
    pub label: Arc<str>,
    pub result: Option<String>,
    /// The finished calls that are kept.
    pub calls: Vec<Activation>,
    /// How many activations were let go between the first and the last `calls`.
    pub dropped: u64,
    /// How many finished activations are below it, kept or not.
    pub below: u64,
    /// How many nodes are kept below it.
    kept: usize,
}

/// The activations that have not returned, oldest first, each with its finished calls.
#[derive(Default)]
pub struct Path(pub Vec<Activation>);

impl Path {
    pub fn watch(&mut self, state: &State<'_>, event: &Event) {
        match (event, state.top()) {
            (Event::Enter(_), Some(top)) => self.0.push(Activation {
                frame: top.id,
                routine: top.routine,
                label: top.label.clone(),
                result: None,
                calls: Vec::new(),
                dropped: 0,
                below: 0,
                kept: 0,
            }),
            (Event::Leave { result, .. }, _) => {
                self.0.last_mut().into_iter().for_each(|top| top.result.clone_from(result))
            }
            (Event::Return { .. } | Event::Unwind { .. }, _) => {
                if let Some((done, caller)) = self.0.pop().zip(self.0.last_mut()) {
                    caller.adopt(done);
                }
            }
            _ => {}
        }
    }
}

impl Activation {
    fn adopt(&mut self, mut done: Activation) {
        if done.kept > MAX_NODES {
            done.keep_levels(done.levels_within(MAX_NODES / 2));
        }
        self.below += 1 + done.below;
        self.kept += 1 + done.kept;
        self.calls.push(done);
        if self.calls.len() > FIRST_CALLS + LAST_CALLS {
            let dropped = self.calls.remove(FIRST_CALLS);
            self.dropped += 1 + dropped.below;
            self.kept -= 1 + dropped.kept;
        }
    }

    /// How many levels below it hold no more than `nodes` nodes in all.
    fn levels_within(&self, nodes: usize) -> usize {
        let (mut level, mut levels, mut total) = (vec![self], 0, 0);
        loop {
            level = level.iter().flat_map(|node| &node.calls).collect();
            total += level.len();
            if level.is_empty() || total > nodes {
                return levels;
            }
            levels += 1;
        }
    }

    fn keep_levels(&mut self, levels: usize) {
        match levels.checked_sub(1) {
            Some(lower) => self.calls.iter_mut().for_each(|call| call.keep_levels(lower)),
            None => self.calls = Vec::new(),
        }
        self.kept = self.calls.iter().map(|call| 1 + call.kept).sum();
    }
}
