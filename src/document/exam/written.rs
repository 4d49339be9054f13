//! A write to a variable or to the heap, as a step of a worked solution.

use super::solution::{SolutionStep, SolutionStepFacts};
use crate::figure::BlockLines;
use crate::trace::{
    Address, BlockId, Field, HeapBlock, Place, Role, RoutineId, State, TypeKind, Value,
};

/// A cell of a variable that has been given a plain value.
pub struct WrittenCell<'h> {
    routine: RoutineId,
    pub field: &'h Field,
    address: Address,
    /// How many cells into the variable it is.
    pub offset: u32,
    value: Value,
}

impl<'h> WrittenCell<'h> {
    /// The cell at `address`, if writing `value` there is a part of a student's answer.
    pub fn find(state: &State<'h>, address: Address, value: Value) -> Option<Self> {
        let header = state.header;
        let frames = state.frames.iter().rev().chain(state.retained_frames.values());
        let (routine, field, offset) =
            header.field_at(frames.map(|frame| (frame.routine, frame.fp)), address)?;

        // Links, thunks and, except in C, addresses outside the heap are the machine's business.
        let is_variable = matches!(field.role, Role::Local | Role::Parameter);
        let is_indirect = field.is_reference() || field.is_lazy();
        let is_hidden_address = value.owner().is_some_and(|owner| owner.block().is_none())
            && !header.notation.writes_addresses();
        let is_plain_value = !is_hidden_address && !matches!(value, Value::Unset | Value::Code(_));

        // The first values of the globals can be read off their declarations.
        let is_initial = header.has_startup() && state.call_depth() == 0;

        let is_told = is_variable && !is_indirect && is_plain_value && !is_initial;
        is_told.then_some(Self { routine, field, address, offset, value })
    }

    /// The step that tells of it, or with `is_whole` of all of its variable.
    pub(super) fn step(&self, state: &State<'_>, is_whole: bool) -> Option<SolutionStep> {
        let header = state.header;
        let Self { routine, field, .. } = *self;
        let name = header[routine].variable_name(field);

        // Which member of a union is written cannot be told from the cell.
        let has_union = header.has_startup() && header.types.contains(field.ty?, is_union);
        let (variable, value) = if is_whole || has_union {
            (name.to_owned(), state.format_at(field.ty?, self.address - self.offset))
        } else {
            let ty = header.types.scalar_at(field.ty?, self.offset)?;
            let part =
                header.name_part(field, self.offset, Some(ty)).replacen(&field.name, name, 1);
            (part, Some(state.format(ty, self.value)))
        };

        let declarers = header.routines.iter().filter(|routine| {
            routine.fields.iter().any(|other| other.role.is_variable() && other.name == field.name)
        });
        let is_ambiguous = declarers.count() > 1;

        let facts = SolutionStepFacts::Sets {
            variable,
            owner: is_ambiguous.then(|| header.shown_name(routine).to_owned()),
            is_global: header.is_startup(routine),
            block: header.is_inner_block(routine).then(|| BlockLines::new(header, routine)),
            value,
        };
        Some(SolutionStep { key: "exam.step-sets", facts })
    }
}

/// A cell of a block that the program has allocated, which has been given a value.
pub struct WrittenHeapCell {
    id: BlockId,
    pub block: HeapBlock,
    offset: u32,
    value: Value,
}

impl WrittenHeapCell {
    /// The cell at `address`, if it is in such a block, and that has a type.
    pub fn find(state: &State<'_>, address: Address, value: Value) -> Option<Self> {
        let Place::Block { block: id, offset } = state.place_of(address) else { return None };
        let block = *state.blocks.get(&id)?;

        let is_plain_value = !matches!(value, Value::Unset | Value::Code(_));
        let is_told = is_plain_value && !block.is_array && block.length != Some(0);
        is_told.then_some(Self { id, block, offset, value })
    }

    /// The step that tells of it, or with `is_whole` of all of its block.
    pub(super) fn step(&self, state: &State<'_>, is_whole: bool) -> Option<SolutionStep> {
        let header = state.header;
        let Self { id, block, offset, value } = *self;

        let (variable, value) = if is_whole || header.types.contains(block.ty, is_union) {
            let is_text = matches!(header.types[block.ty].kind, TypeKind::Char);
            let contents = match block.length {
                None => state.format_at(block.ty, block.address),
                Some(length) if is_text => {
                    header.format_terminated(&state.memory, block.address, length)
                }
                Some(_) => None,
            };
            (header.block_name(id), contents)
        } else {
            let ty =
                header.types.scalar_at(block.ty, offset % header.types[block.ty].size.max(1))?;
            let cell = Value::cell_address(block.address + offset, id.into());
            (state.referent(cell, Some(ty))?.0, Some(state.format(ty, value)))
        };

        let facts =
            SolutionStepFacts::Sets { variable, owner: None, is_global: false, block: None, value };
        Some(SolutionStep { key: "exam.step-sets", facts })
    }
}

fn is_union(kind: &TypeKind) -> bool {
    matches!(kind, TypeKind::Record { members } if members.iter().any(|member| !member.within.is_empty()))
}
