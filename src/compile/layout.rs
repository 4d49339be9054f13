//! The layout of a routine's frame: a convention's sections, filled with that routine's fields.
//!
//! A position counts cells from FP in the order of pushing. On a rising stack it is the offset; on
//! a falling one offsets run the other way, though the cells of one field still rise.

use super::Target;
use crate::ir::program::Storage;
use crate::settings::{Access, Allocation, Limits, Machine, Mode, Section};
use crate::source::Diagnostic;
use crate::trace::{Address, Field, Role, RoutineId, Signature, TypeId, parameter_size};

/// What a frame needs room for beyond its variables. Only emitting the code tells.
#[derive(Clone, Default)]
pub struct Needs {
    /// The most registers that any caller has live.
    pub saved_registers: u16,
    /// The most that it has live itself.
    pub registers: u16,
    /// Their offsets are yet to be set.
    pub temporaries: Vec<Field>,
}

#[derive(Clone, Default)]
pub struct Layout {
    /// In the order pushed, then the static variables.
    pub fields: Vec<Field>,
    /// For each of the routine's variables, and for each temporary, its place among the fields.
    pub variables: Vec<usize>,
    temporaries: Vec<usize>,
    /// The positions of the frame's first cell, of the first that the callee makes room for, and
    /// of the one just past the frame.
    pub start: i32,
    pub callees_start: i32,
    pub end: i32,
    falls: bool,
    /// Under static allocation, where FP would point.
    pub record: Option<Address>,
}

pub fn field(role: Role, name: impl Into<String>, size: u32, ty: Option<TypeId>) -> Field {
    Field {
        role,
        name: name.into(),
        offset: 0,
        is_static: false,
        size,
        ty,
        site: None,
        mode: None,
        common: None,
    }
}

/// Every routine's layout, and the size of the static area: static variables, then static records.
pub fn of_program(target: &Target<'_>, needs: &[Needs]) -> Result<(Vec<Layout>, u32), Diagnostic> {
    let too_large = |routine: usize| {
        let routine = &target.program.routines[routine];
        let message =
            format!("the variables of {} take more than max-cells can ever allow", routine.name);
        Diagnostic::error(message).at(routine.span).hint("use smaller arrays")
    };
    let mut layouts = Vec::new();
    for (index, (routine, needs)) in target.program.routines.iter().zip(needs).enumerate() {
        if let Some(array) =
            routine.arrays.first().filter(|_| target.discipline.alloc == Allocation::Static)
        {
            let message = format!(
                "static allocation must know the length of {} before the run",
                routine.variables[array.index].name
            );
            return Err(Diagnostic::error(message)
                .at(array.bounds[0].1.span)
                .hint("make its bounds constant, or use --alloc stack"));
        }
        let variables = routine.variables.iter().map(|variable| Field {
            common: match variable.storage {
                Storage::Common { block, .. } => Some(block),
                _ => None,
            },
            is_static: variable.initial.is_some()
                || matches!(variable.storage, Storage::Common { .. })
                || variable.storage != Storage::Record && !target.has_static_records()
                || routine.parent.is_none()
                    && target.has_static_globals()
                    && variable.role.is_variable(),
            ..variable_field(target, variable.role, &variable.name, variable.ty, variable.mode)
        });
        layouts.push(
            Layout::new(target, Some(RoutineId(index as u32)), variables.collect(), needs)
                .ok_or_else(|| too_large(index))?,
        );
    }
    if target.program.traits.is_linked {
        let size = super::link::together(target, &mut layouts);
        return if size <= Limits::MAX_CELLS {
            Ok((layouts, size as u32))
        } else {
            Err(too_large(0))
        };
    }
    let mut size: u64 = 0;
    let mut take = |cells: u32, routine: usize| {
        size += u64::from(cells);
        if size <= Limits::MAX_CELLS { Ok(size as u32 - cells) } else { Err(too_large(routine)) }
    };
    for (index, layout) in layouts.iter_mut().enumerate() {
        for field in layout.fields.iter_mut().filter(|field| field.is_static) {
            field.offset = take(field.size, index)? as i32;
        }
    }
    for (index, layout) in layouts.iter_mut().enumerate().filter(|_| target.has_static_records()) {
        layout.fix_at(take(layout.size(), index)?);
    }
    Ok((layouts, size as u32))
}

fn variable_field(
    target: &Target<'_>,
    role: Role,
    name: &str,
    ty: TypeId,
    mode: Option<Mode>,
) -> Field {
    let size = target.program.types[ty].size;
    Field {
        mode,
        ..field(role, name, mode.map_or(size, |mode| parameter_size(mode, size)), Some(ty))
    }
}

impl Layout {
    /// As much as the caller of a closure knows: the part of the frame that it builds itself.
    pub fn of_signature(target: &Target<'_>, signature: &Signature, saved_registers: u16) -> Self {
        let parameters = signature
            .parameters
            .iter()
            .map(|p| variable_field(target, Role::Parameter, &p.name, p.ty, Some(p.mode)));
        let result = signature.result.map(|ty| variable_field(target, Role::Result, "", ty, None));
        let needs = Needs { saved_registers, ..Needs::default() };
        // If this much does not fit, neither does any routine that could be passed.
        Self::new(target, None, parameters.chain(result).collect(), &needs).unwrap_or_default()
    }

    fn new(
        target: &Target<'_>,
        routine: Option<RoutineId>,
        variables: Vec<Field>,
        needs: &Needs,
    ) -> Option<Self> {
        let convention = target.convention;
        let mut layout = Self {
            variables: vec![0; variables.len()],
            temporaries: vec![0; needs.temporaries.len()],
            falls: target.push_step() < 0,
            ..Self::default()
        };
        let (mut size, mut frame_pointer, mut callers_size) = (0_u64, 0, 0);
        for (position, &section) in convention.fields.iter().enumerate() {
            let first = layout.fields.len();
            let own = variables
                .iter()
                .enumerate()
                .filter(|(_, v)| !v.is_static && section_of(v.role) == section);
            let order = if section == Section::Parameters {
                convention.parameter_order
            } else {
                Default::default()
            };
            for (index, variable) in order.arrange(own) {
                layout.variables[index] = layout.fields.len();
                layout.fields.push(variable.clone());
            }
            for (index, temporary) in
                needs.temporaries.iter().enumerate().filter(|(_, t)| section_of(t.role) == section)
            {
                layout.temporaries[index] = layout.fields.len();
                layout.fields.push(temporary.clone());
            }
            layout.fields.extend(bookkeeping(target, routine, section, &variables, needs));
            if section == convention.frame_pointer {
                frame_pointer = size;
            }
            for field in &mut layout.fields[first..] {
                field.offset = size as i32;
                size += u64::from(field.size);
            }
            if position < convention.callers_sections().len() {
                callers_size = size;
            }
        }
        if size > Limits::MAX_CELLS {
            return None;
        }
        let start = -(frame_pointer as i32);
        for field in &mut layout.fields {
            field.offset = if layout.falls {
                1 - (field.offset + start + field.size as i32)
            } else {
                field.offset + start
            };
        }
        for (index, variable) in
            variables.into_iter().enumerate().filter(|(_, variable)| variable.is_static)
        {
            layout.variables[index] = layout.fields.len();
            layout.fields.push(variable);
        }
        Some(Self {
            start,
            callees_start: start + callers_size as i32,
            end: start + size as i32,
            ..layout
        })
    }

    pub fn size(&self) -> u32 {
        (self.end - self.start) as u32
    }

    /// Makes it a static record, whose lowest cell is at `address`.
    pub fn fix_at(&mut self, address: Address) {
        let lowest = if self.falls { 1 - self.end } else { self.start };
        self.record = Some(address.wrapping_add_signed(-lowest));
    }

    /// The position of the first cell of `field` to be pushed.
    pub fn position(&self, field: &Field) -> i32 {
        if self.falls { 1 - field.offset - field.size as i32 } else { field.offset }
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(move |field| field.role == role)
    }

    pub fn field(&self, role: Role) -> Option<&Field> {
        self.with_role(role).next()
    }

    /// The offset of the first field with this role. A first pass may ask for one that has no
    /// place yet; its code is thrown away.
    pub fn offset(&self, role: Role) -> i32 {
        self.field(role).map_or(0, |field| field.offset)
    }

    pub fn variable(&self, index: usize) -> &Field {
        &self.fields[self.variables[index]]
    }

    pub fn temporary_offset(&self, index: usize) -> i32 {
        self.temporaries.get(index).map_or(0, |&at| self.fields[at].offset)
    }

    /// Whether the result lies where the caller cannot always find it, so that the callee hands it over.
    pub fn hands_result(&self) -> bool {
        self.field(Role::Result).is_some_and(|result| self.position(result) >= self.callees_start)
    }
}

/// The fields of a section that hold neither a variable nor a temporary.
fn bookkeeping(
    target: &Target<'_>,
    routine: Option<RoutineId>,
    section: Section,
    variables: &[Field],
    needs: &Needs,
) -> Vec<Field> {
    let is_static = target.discipline.alloc == Allocation::Static;
    let has_no_caller =
        routine == Some(RoutineId::MAIN) && (is_static || target.has_static_globals());
    let cell = |role: Role| field(role, "", 1, None);
    match (section, routine) {
        (Section::Result, _) if target.convention.machine == Machine::Pm0 => {
            vec![cell(Role::FunctionValue)]
        }
        (Section::DynamicLink, _) if !is_static && !has_no_caller => vec![cell(Role::DynamicLink)],
        (Section::ReturnAddress, _) if !has_no_caller => vec![cell(Role::ReturnAddress)],
        (Section::StaticLink, _) => Vec::from_iter(target.link(routine).map(cell)),
        (Section::SavedRegisters, _) => (1..=needs.saved_registers)
            .map(|n| field(Role::SavedRegister, format!("R{n}"), 1, None))
            .collect(),
        (Section::SavedDisplay, Some(routine)) => {
            Vec::from_iter(match (target.discipline.access, target.slots_in_use(routine)) {
                (Access::CopiedDisplay, slots @ 1..) => {
                    Some(field(Role::OwnDisplay, "", slots, None))
                }
                (Access::LocalDisplay, 1..) if target.enclosing(routine).is_none() => {
                    Some(field(Role::OwnDisplay, "", target.depths, None))
                }
                _ => target.sets_slot(routine).then(|| cell(Role::SavedSlot)),
            })
        }
        (Section::SavedBindings, Some(_)) if target.discipline.access == Access::Shallow => {
            variables
                .iter()
                .filter(|v| v.is_bound_by_name())
                .map(|v| field(Role::SavedBinding, &v.name, 1, None))
                .collect()
        }
        _ => Vec::new(),
    }
}

fn section_of(role: Role) -> Section {
    match role {
        Role::Result => Section::Result,
        Role::Parameter => Section::Parameters,
        Role::Local => Section::Locals,
        Role::CopyBack => Section::CopyBackAddresses,
        _ => Section::Temporaries,
    }
}
