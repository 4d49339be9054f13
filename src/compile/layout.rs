//! The layout of a routine's frame: a convention's sections, filled with that routine's fields.

use super::Target;
use crate::check::program::Routine;
use crate::settings::{Access, Limits, Section};
use crate::source::Diagnostic;
use crate::trace::{Field, Mode, Role, Signature, TypeId};

/// What a frame needs room for beyond its variables. Only emitting the code tells.
#[derive(Clone, Default)]
pub struct Needs {
    /// The most registers that any caller has live.
    pub saved_registers: u16,
    /// Their offsets are yet to be set.
    pub temporaries: Vec<Field>,
}

#[derive(Clone, Default)]
pub struct Layout {
    /// In the order pushed.
    pub fields: Vec<Field>,
    /// For each of the routine's variables, its place among the fields.
    pub variables: Vec<usize>,
    /// Where the temporaries start among the fields.
    first_temporary: usize,
    /// The offset of the frame's first cell.
    pub start: i32,
    /// The offset of the first cell that the callee makes room for.
    pub callees_start: i32,
    /// The offset just past the frame.
    pub end: i32,
}

pub fn field(role: Role, name: impl Into<String>, size: u32, ty: Option<TypeId>) -> Field {
    Field { role, name: name.into(), offset: 0, size, ty, mode: None }
}

impl Layout {
    pub fn of_routine(
        target: &Target<'_>,
        routine: &Routine,
        needs: &Needs,
    ) -> Result<Self, Diagnostic> {
        let variables =
            routine.variables.iter().map(|v| target.variable_field(v.role, &v.name, v.ty, v.mode));
        Self::new(target, variables.collect(), needs).ok_or_else(|| {
            Diagnostic::error(format!(
                "the frame of {} is larger than max-cells can ever allow",
                routine.name
            ))
            .at(routine.span)
            .hint("use smaller arrays")
        })
    }

    /// As much as the caller of a closure knows: the part of the frame that it builds itself.
    pub fn of_signature(target: &Target<'_>, signature: &Signature, saved_registers: u16) -> Self {
        let parameters = signature.parameters.iter();
        let parameters =
            parameters.map(|p| target.variable_field(Role::Parameter, &p.name, p.ty, Some(p.mode)));
        let result = signature.result.map(|ty| target.variable_field(Role::Result, "", ty, None));
        let needs = Needs { saved_registers, temporaries: Vec::new() };
        // If this much does not fit, neither does any routine that could be passed.
        Self::new(target, parameters.chain(result).collect(), &needs).unwrap_or_default()
    }

    fn new(target: &Target<'_>, variables: Vec<Field>, needs: &Needs) -> Option<Self> {
        let convention = target.convention;
        let mut layout = Self { variables: vec![0; variables.len()], ..Self::default() };
        let (mut size, mut frame_pointer, mut callers_size) = (0_u64, 0, 0);
        for (position, &section) in convention.fields.iter().enumerate() {
            let first = layout.fields.len();
            let cell = |role| field(role, "", 1, None);
            match section {
                Section::Result | Section::Parameters | Section::Locals => {
                    for (index, variable) in
                        variables.iter().enumerate().filter(|(_, v)| section_of(v.role) == section)
                    {
                        layout.variables[index] = layout.fields.len();
                        layout.fields.push(variable.clone());
                    }
                }
                Section::DynamicLink => layout.fields.push(cell(Role::DynamicLink)),
                Section::ReturnAddress => layout.fields.push(cell(Role::ReturnAddress)),
                Section::StaticLink if target.access == Access::Chain => {
                    layout.fields.push(cell(Role::StaticLink))
                }
                Section::SavedDisplay if target.access == Access::Display => {
                    layout.fields.push(cell(Role::SavedSlot))
                }
                Section::StaticLink | Section::SavedDisplay => {}
                Section::SavedRegisters => {
                    let saved = |number| field(Role::SavedRegister, format!("R{number}"), 1, None);
                    layout.fields.extend((1..=needs.saved_registers).map(saved));
                }
                Section::Temporaries => {
                    layout.first_temporary = first;
                    layout.fields.extend(needs.temporaries.iter().cloned());
                }
            }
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
        if size > Limits::ADDRESS_SPACE {
            return None;
        }
        let start = -(frame_pointer as i32);
        layout.fields.iter_mut().for_each(|field| field.offset += start);
        Some(Self {
            start,
            callees_start: start + callers_size as i32,
            end: start + size as i32,
            ..layout
        })
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(move |field| field.role == role)
    }

    /// The offset of the first field with this role. A first pass may ask for one that has no
    /// place yet; its code is thrown away.
    pub fn offset(&self, role: Role) -> i32 {
        self.with_role(role).next().map_or(0, |field| field.offset)
    }

    pub fn variable(&self, index: usize) -> &Field {
        &self.fields[self.variables[index]]
    }

    pub fn temporary_offset(&self, index: usize) -> i32 {
        self.fields.get(self.first_temporary + index).map_or(0, |field| field.offset)
    }
}

fn section_of(role: Role) -> Section {
    match role {
        Role::Result => Section::Result,
        Role::Parameter => Section::Parameters,
        _ => Section::Locals,
    }
}

impl Target<'_> {
    fn variable_field(&self, role: Role, name: &str, ty: TypeId, mode: Option<Mode>) -> Field {
        let size = if mode == Some(Mode::Reference) { 1 } else { self.program.types[ty].size };
        Field { mode, ..field(role, name, size, Some(ty)) }
    }
}
