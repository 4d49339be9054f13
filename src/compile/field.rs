//! Which fields a frame has, and how large they are.
//!
//! There are three kinds. *Variables* come from the routine's declarations. *Temporaries* are asked
//! for by its code. *Bookkeeping* fields are the links and the saved state, and follow from the
//! discipline: a frame has a static link, for example, only if names are reached by the chain.

use super::Compilation;
use super::layout::FrameNeeds;
use crate::ir::program::{Routine, Storage, Variable};
use crate::settings::{Access, Machine, Mode, Section};
use crate::trace::{Field, Role, RoutineId, Signature, TypeId, parameter_size};

/// A field of `size` cells that has no type, and no offset yet.
pub fn new_field(role: Role, name: &str, size: u32) -> Field {
    Field {
        role,
        name: name.to_owned(),
        offset: 0,
        is_static: false,
        size,
        ty: None,
        site: None,
        mode: None,
        common: None,
    }
}

/// A field for each of a routine's variables, in the order of the IR.
pub fn routine_variables(compilation: &Compilation<'_>, routine: &Routine) -> Vec<Field> {
    let mut variables = Vec::new();
    for variable in &routine.variables {
        let mut field =
            variable_field(compilation, variable.role, &variable.name, variable.ty, variable.mode);
        field.is_static = is_static(compilation, routine, variable);
        if let Storage::Common { block, .. } = variable.storage {
            field.common = Some(block);
        }
        variables.push(field);
    }
    variables
}

/// A field for each parameter of a routine type, and then for its result.
pub fn signature_variables(compilation: &Compilation<'_>, signature: &Signature) -> Vec<Field> {
    let mut variables = Vec::new();
    for parameter in &signature.parameters {
        let mode = Some(parameter.mode);
        variables.push(variable_field(
            compilation,
            Role::Parameter,
            &parameter.name,
            parameter.ty,
            mode,
        ));
    }
    if let Some(ty) = signature.result {
        variables.push(variable_field(compilation, Role::Result, "", ty, None));
    }
    variables
}

/// The field for a variable. The size of a parameter depends on how it is passed.
fn variable_field(
    compilation: &Compilation<'_>,
    role: Role,
    name: &str,
    ty: TypeId,
    mode: Option<Mode>,
) -> Field {
    let value_size = compilation.program.types[ty].size;
    let size = match mode {
        Some(mode) => parameter_size(mode, value_size),
        None => value_size,
    };
    Field { ty: Some(ty), mode, ..new_field(role, name, size) }
}

/// Whether a variable of `routine` lies in the static area, outside any frame or record.
fn is_static(compilation: &Compilation<'_>, routine: &Routine, variable: &Variable) -> bool {
    let is_global = routine.parent.is_none() && variable.role.is_variable();
    is_declared_static(compilation, variable) || (is_global && compilation.has_static_globals())
}

/// Whether a variable lies in the static area wherever the globals do.
pub fn is_declared_static(compilation: &Compilation<'_>, variable: &Variable) -> bool {
    let has_static_storage = match variable.storage {
        Storage::Common { .. } => true,
        // A static record keeps its values between calls anyway.
        Storage::Saved(_) => !compilation.has_static_records(),
        Storage::Record => false,
    };
    has_static_storage || variable.initial.is_some()
}

/// The section for a variable or a temporary with this role.
pub fn section_of(role: Role) -> Section {
    match role {
        Role::Result => Section::Result,
        Role::Parameter => Section::Parameters,
        Role::Local => Section::Locals,
        Role::CopyBack => Section::CopyBackAddresses,
        _ => Section::Temporaries,
    }
}

/// The fields of one `section` of a frame that hold neither a variable nor a temporary: links, and
/// saved state.
///
/// `routine` is `None` for the frame that the caller of a closure builds, without knowing which
/// routine it calls. Such a frame has none of the fields that only the callee uses.
pub fn bookkeeping_fields(
    compilation: &Compilation<'_>,
    routine: Option<RoutineId>,
    section: Section,
    variables: &[Field],
    needs: &FrameNeeds,
) -> Vec<Field> {
    let cell = |role: Role| new_field(role, "", 1);

    // Nothing calls the main program. It has links, all nil, only if its frame is an ordinary one.
    let is_main = routine == Some(RoutineId::MAIN);
    let has_links =
        !(is_main && (compilation.has_static_records() || compilation.has_static_globals()));
    let is_inline = routine.is_some_and(|routine| compilation.is_inline(routine));

    match section {
        // Every frame of the PM/0 machine starts with a cell for a result, used or not.
        Section::Result if compilation.convention.machine == Machine::Pm0 => {
            vec![cell(Role::FunctionValue)]
        }
        // Code for static records uses no FP, so there is none to restore.
        Section::DynamicLink if has_links && !compilation.has_static_records() => {
            vec![cell(Role::DynamicLink)]
        }
        Section::ReturnAddress if has_links && !is_inline => vec![cell(Role::ReturnAddress)],
        Section::StaticLink => match compilation.link_role(routine) {
            Some(role) => vec![cell(role)],
            None => Vec::new(),
        },
        Section::SavedRegisters => (1..=needs.saved_registers)
            .map(|number| new_field(Role::SavedRegister, &format!("R{number}"), 1))
            .collect(),
        Section::SavedDisplay => {
            match routine.and_then(|routine| display_field(compilation, routine)) {
                Some(field) => vec![field],
                None => Vec::new(),
            }
        }
        // Under shallow access, a routine points the name table at its own variables, and saves
        // here the entry that each of them hides.
        Section::SavedBindings
            if routine.is_some() && compilation.discipline.access == Access::Shallow =>
        {
            variables
                .iter()
                .filter(|variable| variable.is_bound_by_name())
                .map(|variable| new_field(Role::SavedBinding, &variable.name, 1))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// What the frame of `routine` holds of a display: a whole one, or the old value of one slot.
fn display_field(compilation: &Compilation<'_>, routine: RoutineId) -> Option<Field> {
    let access = compilation.discipline.access;
    let slots = compilation.slots_in_use(routine);
    let is_outermost = compilation.enclosing(routine).is_none();

    if access == Access::CopiedDisplay && slots > 0 {
        Some(new_field(Role::OwnDisplay, "", slots))
    } else if access == Access::LocalDisplay && slots > 0 && is_outermost {
        Some(new_field(Role::OwnDisplay, "", compilation.display_size))
    } else if compilation.sets_slot(routine) {
        Some(new_field(Role::SavedSlot, "", 1))
    } else {
        None
    }
}
