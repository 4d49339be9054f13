//! Checks a header that was read from a file, so that nothing later need doubt its indexes.

use super::{CLOSURE_SIZE, Callee, CodeRange, Header, Meaning, RoutineId, TypeId, TypeKind};
use crate::settings::{Globals, Limits};

/// Deeper than any type or routine that the front end accepts.
const MAX_NESTING: usize = 2_000;

/// More than any display or name table has.
const MAX_SLOTS: u32 = 1 << 20;

pub fn header(header: &Header) -> Result<(), String> {
    header.convention.validate()?;
    let require = |holds: bool, table: &str| {
        holds.then_some(()).ok_or_else(|| format!("the header's `{table}` do not fit together"))
    };
    require(types_fit(header), "types")?;
    require(
        !header.routines.is_empty() && header.routine_ids().all(|id| routine_fits(header, id)),
        "routines",
    )?;
    let is_routine = |id: RoutineId| id.index() < header.routines.len();
    require(header.statements.iter().all(|statement| is_routine(statement.routine)), "statements")?;
    let calls_fit = header.calls.iter().all(|call| {
        is_routine(call.caller) && !matches!(call.callee, Callee::Routine(id) if !is_routine(id))
    });
    require(calls_fit, "calls")?;
    let uses_fit = header.uses.iter().all(|site| {
        site.statement.index() < header.statements.len() && site.owner.is_none_or(is_routine)
    });
    require(uses_fit, "uses")?;
    let is_type = |ty: TypeId| (ty.0 as usize) < header.types.all().len();
    require(header.exceptions.iter().all(|exception| is_type(exception.class)), "exceptions")?;
    let is_range = |(from, to): CodeRange| from <= to && to as usize <= header.code.len();
    let flows = header.routines.iter().flat_map(|routine| &routine.flow);
    require(flows.into_iter().all(|waypoint| is_range(waypoint.code)), "routines")?;
    require(header.code.iter().all(|line| line.pcode.is_some() == header.is_p_machine()), "code")?;
    require(header.case_tables.iter().all(|table| !table.slots.is_empty()), "case_tables")?;
    let units_fit = header.units.iter().all(|unit| {
        is_routine(unit.routine)
            && is_range(unit.code)
            && unit.unlinked.len() == header[unit.routine].fields.len()
    });
    require(units_fit, "units")?;
    let fields = header.routines.iter().flat_map(|routine| &routine.fields);
    let mut commons = fields.filter_map(|field| field.common);
    require(commons.all(|common| (common as usize) < header.commons.len()), "commons")?;
    require(u64::from(header.static_size) <= Limits::MAX_CELLS, "static_size")
}

fn types_fit(header: &Header) -> bool {
    let types = &header.types;
    let mut heights: Vec<usize> = Vec::new();
    for ty in types.all() {
        let parts = ty.kind.parts();
        let below: Option<Vec<usize>> =
            parts.iter().map(|p| heights.get(p.0 as usize).copied()).collect();
        let Some(below) = below else { return false };
        let height = 1 + below.into_iter().max().unwrap_or(0);
        let size = |id: TypeId| i128::from(types[id].size);
        let needed = match &ty.kind {
            TypeKind::Array { index, element } => match types.bounds(*index) {
                Some((low, high)) if low <= high => {
                    (i128::from(high) - i128::from(low) + 1) * size(*element)
                }
                _ => return false,
            },
            TypeKind::Record { members } => {
                if members.iter().any(|m| i128::from(m.offset) + size(m.ty) > ty.size.into()) {
                    return false;
                }
                ty.size.into()
            }
            TypeKind::Routine(_) => CLOSURE_SIZE.into(),
            TypeKind::Flexible { indexes, .. } => 1 + 2 * indexes.len() as i128,
            TypeKind::Pointer { target: Some(target) }
                if target.0 as usize >= types.all().len() =>
            {
                return false;
            }
            _ => 1,
        };
        if height > MAX_NESTING
            || needed != ty.size.into()
            || !(1..=Limits::MAX_CELLS).contains(&ty.size.into())
        {
            return false;
        }
        heights.push(height);
    }
    true
}

fn routine_fits(header: &Header, id: RoutineId) -> bool {
    let routine = &header[id];
    let nested = match routine.parent {
        Some(parent) => parent < id && header[parent].depth.checked_add(1) == Some(routine.depth),
        None => {
            id == RoutineId::MAIN
                && routine.depth
                    == header.first_depth()
                        - i32::from(header.convention.globals == Globals::Static)
        }
    };
    let fields_fit = routine.fields.iter().all(|field| {
        let size_fits = match field.ty {
            Some(ty) => header.types.all().get(ty.0 as usize).is_some_and(|ty| {
                field.size
                    == field.mode.map_or(ty.size, |mode| super::parameter_size(mode, ty.size))
            }),
            None => !field.role.is_variable() && (1..=MAX_SLOTS).contains(&field.size),
        };
        size_fits && u64::from(field.offset.unsigned_abs()) <= Limits::MAX_CELLS
    });
    let declarations_fit =
        routine.declarations.iter().all(|declaration| match declaration.meaning {
            Meaning::Variable { field } => {
                routine.fields.get(field as usize).is_some_and(|field| field.role.is_variable())
            }
            Meaning::Routine { routine } => {
                header.routines.get(routine.index()).is_some_and(|inner| inner.parent == Some(id))
            }
            Meaning::Constant { .. } | Meaning::Type => true,
        });
    nested && fields_fit && declarations_fit && routine.depth <= MAX_NESTING as i32
}
