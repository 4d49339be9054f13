//! Checks a header that was read from a file, so that nothing later need doubt its indexes.

use super::{
    CLOSURE_SIZE, CallSite, Callee, CodeRange, Declaration, Field, Header, LinkedUnit, Meaning,
    Notation, Routine, RoutineId, Type, TypeId, TypeKind, Types, Use, parameter_size,
};
use crate::settings::{Globals, Limits};

/// Deeper than any type or routine that a front end accepts.
const MAX_NESTING: usize = 2_000;

/// More slots than any display or name table has.
const MAX_SLOTS: u32 = 1 << 20;

/// More characters than any keyword or operator of a language has.
const MAX_NOTATION_LENGTH: usize = 64;

/// Checks every table of `header`. The error is a sentence that names the first one at fault.
pub fn header(header: &Header) -> Result<(), String> {
    header.convention.validate()?;

    // These come first, since the other checks index into them.
    require("types", types_are_valid(&header.types))?;
    require("routines", !header.routines.is_empty())?;
    require("routines", header.routine_ids().all(|id| routine_is_valid(header, id)))?;

    check_sites(header)?;
    check_code(header)?;
    check_static_area(header)?;
    check_notation(&header.notation)
}

/// Turns the outcome of a check on the header's field `table` into a result.
fn require(table: &str, is_valid: bool) -> Result<(), String> {
    if is_valid { Ok(()) } else { Err(format!("the header's `{table}` do not fit together")) }
}

fn has_routine(header: &Header, id: RoutineId) -> bool {
    id.index() < header.routines.len()
}

fn has_code(header: &Header, (start, end): CodeRange) -> bool {
    start <= end && end as usize <= header.code.len()
}

/// Whether each type is made of earlier ones, is not nested too deeply, and has the right size.
fn types_are_valid(types: &Types) -> bool {
    // How deeply each of the types so far is nested.
    let mut heights: Vec<usize> = Vec::new();

    for ty in types.all() {
        let mut height = 1;
        for part in ty.kind.parts() {
            // A part that does not come earlier could make a cycle.
            let Some(part_height) = heights.get(part.index()) else { return false };
            height = height.max(part_height + 1);
        }

        if height > MAX_NESTING || !layout_is_valid(types, ty) {
            return false;
        }
        heights.push(height);
    }

    true
}

/// Whether `ty`, whose parts are known to exist, has the size that its kind calls for. The target
/// of a pointer must exist too.
fn layout_is_valid(types: &Types, ty: &Type) -> bool {
    if !(1..=Limits::MAX_CELLS).contains(&u64::from(ty.size)) {
        return false;
    }

    // The arithmetic is wide enough that no bounds can make it overflow.
    let size = i128::from(ty.size);
    let size_of = |id: TypeId| i128::from(types[id].size);

    match &ty.kind {
        TypeKind::Array { index, element } => {
            let Some((low, high)) = types.bounds(*index) else { return false };
            let length = i128::from(high) - i128::from(low) + 1;
            length > 0 && size == length * size_of(*element)
        }
        TypeKind::Record { members } => {
            members.iter().all(|member| i128::from(member.offset) + size_of(member.ty) <= size)
        }
        TypeKind::Routine(_) => ty.size == CLOSURE_SIZE,
        // A descriptor is a pointer, and two bounds for each dimension.
        TypeKind::Flexible { indexes, .. } => size == 1 + 2 * indexes.len() as i128,
        TypeKind::Pointer { target: Some(target) } => size == 1 && types.get(*target).is_some(),
        _ => size == 1,
    }
}

fn routine_is_valid(header: &Header, id: RoutineId) -> bool {
    let routine = &header[id];

    nesting_is_valid(header, id, routine)
        && routine.fields.iter().all(|field| field_is_valid(&header.types, field))
        && routine.declarations.iter().all(|declared| declaration_is_valid(header, id, declared))
}

/// Whether a routine is the main program, or lies one level within an earlier routine.
fn nesting_is_valid(header: &Header, id: RoutineId, routine: &Routine) -> bool {
    if routine.depth > MAX_NESTING as i32 {
        return false;
    }

    if let Some(parent) = routine.parent {
        return parent < id && header[parent].depth.checked_add(1) == Some(routine.depth);
    }

    let main_depth = if header.convention.globals == Globals::Static {
        header.first_depth() - 1
    } else {
        header.first_depth()
    };
    id == RoutineId::MAIN && routine.depth == main_depth
}

/// Whether a field lies within memory, and has the size that its type and its mode call for.
fn field_is_valid(types: &Types, field: &Field) -> bool {
    if u64::from(field.offset.unsigned_abs()) > Limits::MAX_CELLS {
        return false;
    }

    // Only the machine's own fields have no type, and the largest of those hold a display.
    let Some(type_id) = field.ty else {
        return !field.role.is_variable() && (1..=MAX_SLOTS).contains(&field.size);
    };

    let Some(ty) = types.get(type_id) else { return false };
    match field.mode {
        Some(mode) => field.size == parameter_size(mode, ty.size),
        None => field.size == ty.size,
    }
}

/// Whether a declaration of the routine `owner` refers to something that belongs to that routine.
fn declaration_is_valid(header: &Header, owner: RoutineId, declaration: &Declaration) -> bool {
    match declaration.meaning {
        Meaning::Variable { field } => {
            header[owner].fields.get(field as usize).is_some_and(|field| field.role.is_variable())
        }
        Meaning::Routine { routine } => {
            header.routines.get(routine.index()).is_some_and(|inner| inner.parent == Some(owner))
        }
        Meaning::Constant { .. } | Meaning::Type => true,
    }
}

/// Checks the tables of places in the source.
fn check_sites(header: &Header) -> Result<(), String> {
    let mut statements = header.statements.iter();
    require("statements", statements.all(|statement| has_routine(header, statement.routine)))?;

    require("calls", header.calls.iter().all(|call| call_is_valid(header, call)))?;
    require("uses", header.uses.iter().all(|site| use_is_valid(header, site)))?;

    let mut exceptions = header.exceptions.iter();
    require("exceptions", exceptions.all(|exception| header.types.get(exception.class).is_some()))
}

fn call_is_valid(header: &Header, call: &CallSite) -> bool {
    let has_callee = match call.callee {
        Callee::Routine(callee) => has_routine(header, callee),
        Callee::Closure(_) => true,
    };
    has_callee && has_routine(header, call.caller)
}

fn use_is_valid(header: &Header, site: &Use) -> bool {
    site.statement.index() < header.statements.len()
        && site.owner.is_none_or(|owner| has_routine(header, owner))
}

/// Checks the instructions, and the tables that refer to them.
fn check_code(header: &Header) -> Result<(), String> {
    let mut waypoints = header.routines.iter().flat_map(|routine| &routine.flow);
    require("routines", waypoints.all(|waypoint| has_code(header, waypoint.code)))?;

    require("code", header.code.iter().all(|line| line.pcode.is_some() == header.is_p_machine()))?;
    require("case_tables", header.case_tables.iter().all(|table| !table.slots.is_empty()))?;
    require("units", header.units.iter().all(|unit| unit_is_valid(header, unit)))
}

fn unit_is_valid(header: &Header, unit: &LinkedUnit) -> bool {
    has_routine(header, unit.routine)
        && has_code(header, unit.code)
        && unit.unlinked.len() == header[unit.routine].fields.len()
}

/// Checks the COMMON blocks that fields lie in, and the size of the static area.
fn check_static_area(header: &Header) -> Result<(), String> {
    let fields = header.routines.iter().flat_map(|routine| &routine.fields);
    let mut commons = fields.filter_map(|field| field.common);
    require("commons", commons.all(|common| (common as usize) < header.commons.len()))?;

    require("static_size", u64::from(header.static_size) <= Limits::MAX_CELLS)
}

/// Checks that no word of the notation in a saved trace is absurdly long. The notation is how
/// figures write the things of a language, such as its `nil` or its `:=`.
///
/// A figure may repeat a word in every cell, and `escaped_quote` for every character of a string,
/// so a long one could make it huge.
fn check_notation(notation: &Notation) -> Result<(), String> {
    // Every field is named, so that a new word cannot be left out of the check unnoticed.
    let Notation {
        letter_case: _,
        structure: _,
        has_program_name: _,
        has_heap: _,
        has_pointers: _,
        open_arrays: _,
        subscripts: _,
        characters: _,
        pointers: _,
        quote: _,
        assignment,
        address_of,
        dereference: (dereference_prefix, dereference_suffix),
        null,
        true_word,
        false_word,
        escaped_quote,
        routine,
        procedure,
        reference_mark,
        handler,
        anonymous_function,
        allocators,
        has_undefined_behaviour: _,
    } = notation;

    check_word("assignment", assignment)?;
    check_word("address_of", address_of)?;
    check_word("dereference", dereference_prefix)?;
    check_word("dereference", dereference_suffix)?;
    check_word("null", null)?;
    check_word("true", true_word)?;
    check_word("false", false_word)?;
    check_word("escaped_quote", escaped_quote)?;
    check_word("routine", routine)?;
    check_word("procedure", procedure)?;
    check_word("handler", handler)?;

    for allocator in allocators {
        check_word("allocators", &allocator.make)?;
        check_word("allocators", &allocator.free)?;
    }
    if let Some(mark) = reference_mark {
        check_word("reference_mark", mark)?;
    }
    if let Some(prefix) = anonymous_function {
        check_word("anonymous_function", prefix)?;
    }
    Ok(())
}

/// Checks the length of `word`, which a saved notation has under `key`.
fn check_word(key: &str, word: &str) -> Result<(), String> {
    let length = word.chars().count();
    if length > MAX_NOTATION_LENGTH {
        return Err(format!(
            "the header's `notation.{key}` has {length} characters, and may have at most \
             {MAX_NOTATION_LENGTH}"
        ));
    }
    Ok(())
}
