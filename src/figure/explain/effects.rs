//! What a call has done with the copies and the addresses that it was given, and to the heap.

use std::collections::BTreeMap;

use serde::Serialize;

use super::common::{CommonFacts, title_of};
use super::functions::{Copied, copied};
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::trace::{Address, BlockId, Owner, State, TypeId, TypeKind, Value};

/// An object or a heap with more cells than this is not watched.
const MAX_CELLS: u32 = 4096;
const MAX_CHANGES_NAMED: usize = 4;

/// What a call could change, as it was when the call was entered.
#[derive(Default)]
pub struct CallStart {
    cells: BTreeMap<Address, WatchedCell>,
    /// The variables whose addresses the call was given.
    variables: Vec<(String, Owner)>,
    /// The parameters that are copies of records.
    copies: Vec<String>,
    blocks: Vec<BlockId>,
}

struct WatchedCell {
    owner: Owner,
    ty: TypeId,
    value: Value,
}

/// The facts of `why.passed`.
#[derive(Serialize)]
struct PassedFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    /// The first few cells outside the callee's frame that have changed, and how many more have.
    changes: Vec<ChangeFacts>,
    more: usize,
    /// The variables whose addresses it was given, if none of them has changed.
    untouched: Vec<VariableFacts>,
    /// The parameters that are copies of records.
    copies: &'f [String],
    /// How many blocks it has left on the heap, and how many older ones it has freed.
    made: usize,
    freed: usize,
}

/// A variable or a part of one, and the title of the frame that holds it, if one does.
#[derive(Serialize)]
struct VariableFacts {
    name: String,
    owner: Option<String>,
}

#[derive(Serialize)]
struct ChangeFacts {
    #[serde(flatten)]
    variable: VariableFacts,
    /// There is none if the cell had no value.
    old: Option<String>,
    new: String,
}

impl CallStart {
    /// Takes note of what the frame that has just been entered can reach.
    pub fn new(state: &State<'_>) -> Self {
        let header = state.header;
        let mut start = Self { blocks: state.blocks.keys().copied().collect(), ..Self::default() };
        let Some(callee) = state.top() else { return start };

        for (index, parameter) in header[callee.routine].parameters().enumerate() {
            let kind = parameter.ty.map(|ty| &header.types[ty].kind);
            match (copied(state, callee, index, parameter), kind) {
                (Some(Copied::Record), _) => start.copies.push(parameter.name.clone()),
                (Some(copied), Some(&TypeKind::Pointer { target: Some(target) })) => {
                    let pointer = state.memory.get(callee.address(parameter));
                    start.watch_target(state, pointer, target, copied);
                }
                _ => {}
            }
        }

        let heap_size: u64 = state.blocks.values().map(|block| u64::from(block.size)).sum();
        if heap_size <= MAX_CELLS.into() {
            for (&id, block) in &state.blocks {
                start.watch(state, id.into(), block.address, block.size, block.ty);
            }
        }
        start
    }

    /// Watches all of the object that `pointer`, which points to a `target`, may move within.
    fn watch_target(&mut self, state: &State<'_>, pointer: Value, target: TypeId, copied: Copied) {
        let Some((name, owner)) = state.referent(pointer, Some(target)) else { return };
        let (Some(address), Some(extent)) = (pointer.address(), pointer.extent()) else { return };
        if extent.counts_bytes || extent.size > MAX_CELLS {
            return;
        }

        self.watch(state, owner, address.wrapping_sub(extent.offset as u32), extent.size, target);
        let array = name.strip_suffix("[0]").filter(|_| copied == Copied::Array);
        let variable = (array.unwrap_or(&name).to_owned(), owner);
        if !self.variables.contains(&variable) {
            self.variables.push(variable);
        }
    }

    /// Watches the `size` cells from `first`, which hold values of type `element`.
    fn watch(
        &mut self,
        state: &State<'_>,
        owner: Owner,
        first: Address,
        size: u32,
        element: TypeId,
    ) {
        let types = &state.header.types;
        for offset in 0..size {
            let address = first.wrapping_add(offset);
            if let Some(ty) = types.scalar_at(element, offset % types[element].size.max(1)) {
                let value = state.memory.get(address);
                self.cells.insert(address, WatchedCell { owner, ty, value });
            }
        }
    }

    /// What has changed since, when `state` is at the end of the call.
    pub fn effects(&self, state: &State<'_>, style: &Style<'_>) -> Prose {
        let variable =
            |name, owner: Owner| VariableFacts { name, owner: title_of(state, owner.frame()) };

        let mut changes = Vec::new();
        let mut has_changed_variable = false;
        for (&address, cell) in &self.cells {
            let value = state.memory.get(address);
            let pointer = Value::cell_address(address, cell.owner);

            // A cell of a block that has been freed has no name any more.
            if value != cell.value
                && let Some((name, _)) = state.referent(pointer, Some(cell.ty))
            {
                has_changed_variable |= cell.owner.block().is_none();
                changes.push(ChangeFacts {
                    variable: variable(name, cell.owner),
                    old: (cell.value != Value::Unset).then(|| state.format(cell.ty, cell.value)),
                    new: state.format(cell.ty, value),
                });
            }
        }
        changes.sort_by_key(|change| change.variable.owner.is_none());
        let more = changes.len().saturating_sub(MAX_CHANGES_NAMED);
        changes.truncate(MAX_CHANGES_NAMED);

        let untouched = self.variables.iter().filter(|_| !has_changed_variable);
        let kept = self.blocks.iter().filter(|id| state.blocks.contains_key(id)).count();
        let facts = PassedFacts {
            common: CommonFacts::new(state),
            changes,
            more,
            untouched: untouched.map(|(name, owner)| variable(name.clone(), *owner)).collect(),
            copies: &self.copies,
            made: state.blocks.len() - kept,
            freed: self.blocks.len() - kept,
        };
        style.say("why.passed", facts)
    }
}
