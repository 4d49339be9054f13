//! Which fields of a frame are drawn, by what `show` and `hide` say.

use crate::figure::style::Style;
use crate::settings::{Access, Part};
use crate::trace::{Field, Header, Role, RoutineId};

/// Whether a field of `routine` is drawn. Most fields belong to a [`Part`], and are drawn if that
/// is. A variable can also be shown or hidden by its name.
pub fn is_shown(style: &Style<'_>, header: &Header, routine: RoutineId, field: &Field) -> bool {
    // A choice is the user's, and is `None` if none was made. `style.shows` then takes the part's
    // default, but `unless_hidden` shows the field even if its part is hidden by default.
    let choice_by_name = || style.parts.choice_for(&header[routine].name, &field.name);
    let unless_hidden = |part: Part| style.parts.choice(part) != Some(false);

    // How the machine enters and leaves an inner block is of interest only beside its code.
    if header.is_inner_block(routine) && is_linkage(field.role) {
        return style.parts.choice(Part::Temporaries) == Some(true);
    }

    match field.role {
        Role::Literal => true,
        Role::Local => choice_by_name().unwrap_or(true),
        Role::Parameter => choice_by_name().unwrap_or(style.shows(Part::Parameters)),
        Role::Result | Role::FunctionValue => style.shows(Part::Results),

        Role::StaticLink | Role::EnvironmentLink => style.shows(Part::StaticLinks),
        Role::DynamicLink => style.shows(Part::DynamicLinks),
        // Under static allocation, the return address is the only trace of the caller.
        Role::ReturnAddress if header[routine].record.is_some() => {
            unless_hidden(Part::ReturnAddresses)
        }
        Role::ReturnAddress => style.shows(Part::ReturnAddresses),

        Role::SavedSlot | Role::OwnDisplay | Role::DisplayPointer => style.shows(Part::Display),
        // Hiding a variable hides what its name meant before, too.
        Role::SavedBinding => choice_by_name() != Some(false) && style.shows(Part::Display),
        Role::KeptDisplay | Role::DisplayCopy => {
            style.shows(part_of_display_copy(header, routine, field.role))
        }

        // These temporaries are shown by default. A reference parameter points to the first, and
        // the others are how copying back and exceptions work.
        Role::ArgumentValue | Role::CopyBack | Role::Handler => unless_hidden(Part::Temporaries),
        Role::SavedRegister
        | Role::LoopLimit
        | Role::ThunkValue
        | Role::Caught
        | Role::Landing
        | Role::Temporary => style.shows(Part::Temporaries),
    }
}

/// Whether a field with this role serves only to get into a routine and back out of it.
fn is_linkage(role: Role) -> bool {
    matches!(
        role,
        Role::Result
            | Role::StaticLink
            | Role::EnvironmentLink
            | Role::DynamicLink
            | Role::ReturnAddress
    )
}

/// The part that a frame's copy of the display, or of the name table, belongs to. One that serves
/// closures is part of how the display works. One that serves thunks or a `try` is bookkeeping.
fn part_of_display_copy(header: &Header, routine: RoutineId, role: Role) -> Part {
    if !header.thunks.is_empty() {
        return Part::Temporaries;
    }
    if role == Role::DisplayCopy {
        return Part::Display;
    }

    let shares_display = matches!(header.discipline.access, Access::Display | Access::LocalDisplay);
    let has_try = header[routine].field(Role::Handler).is_some();
    if shares_display && !has_try { Part::Display } else { Part::Temporaries }
}
