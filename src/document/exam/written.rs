//! A write to a variable, as a step of a worked solution.

use super::solution::{SolutionStep, SolutionStepFacts};
use crate::figure::BlockLines;
use crate::trace::{Address, Field, Role, RoutineId, State, TypeKind, Value};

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

        // Links, thunks and, except in C, addresses are the machine's business.
        let is_variable = matches!(field.role, Role::Local | Role::Parameter);
        let is_indirect = field.is_reference() || field.is_lazy();
        let is_hidden_address = value.owner().is_some() && !header.notation.writes_addresses();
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

fn is_union(kind: &TypeKind) -> bool {
    matches!(kind, TypeKind::Record { members } if members.iter().any(|member| !member.within.is_empty()))
}
