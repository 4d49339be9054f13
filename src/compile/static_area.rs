//! The static area: the cells from address 0 on, whose addresses are fixed before the run.
//!
//! It holds the static variables of every routine and then, under static allocation, one record
//! for each routine. A program of separate units is arranged by the [linker](super::linker)
//! instead.

use super::Compilation;
use super::layout::{Layout, too_large};
use super::linker;
use crate::ir::program::{Routine, Storage};
use crate::settings::Limits;
use crate::source::Diagnostic;
use crate::trace::{Address, RoutineId, Value};

/// Gives each static variable and static record its address, and returns the size of the area.
pub fn assign_addresses(
    compilation: &Compilation<'_>,
    layouts: &mut [Layout],
) -> Result<u32, Diagnostic> {
    let program = compilation.program;
    if program.traits.is_linked {
        let size = linker::assign_linked_addresses(compilation, layouts);
        if size > Limits::MAX_CELLS {
            return Err(too_large(&program[RoutineId::MAIN]));
        }
        return Ok(size as u32);
    }

    let mut size = 0;
    for (routine, layout) in program.routines.iter().zip(layouts.iter_mut()) {
        for field in layout.fields.iter_mut().filter(|field| field.is_static) {
            field.offset = allocate(&mut size, field.size, routine)? as i32;
        }
    }

    if compilation.has_static_records() {
        for (routine, layout) in program.routines.iter().zip(layouts) {
            layout.fix_at(allocate(&mut size, layout.size(), routine)?);
        }
    }
    Ok(size)
}

/// Adds `cells` to an area of `size` cells, and gives their address. If they do not fit, `owner`
/// gets the blame.
fn allocate(size: &mut u32, cells: u32, owner: &Routine) -> Result<Address, Diagnostic> {
    let address = *size;
    if u64::from(address) + u64::from(cells) > Limits::MAX_CELLS {
        return Err(too_large(owner));
    }

    *size += cells;
    Ok(address)
}

/// The cells that have a value before the first instruction runs, as Fortran's `DATA` gives them.
pub fn initial_values(compilation: &Compilation<'_>, layouts: &[Layout]) -> Vec<(Address, Value)> {
    let mut cells = Vec::new();
    for (routine, layout) in compilation.program.routines.iter().zip(layouts) {
        for (index, variable) in routine.variables.iter().enumerate() {
            if let Storage::Saved(values) = &variable.storage {
                let first = layout.fixed_address(layout.variable(index));
                cells.extend((first..).zip(values.iter().copied()));
            }
        }
    }

    let addresses = linker::common_blocks(compilation).into_iter().map(|block| block.address);
    for (first, block) in addresses.zip(&compilation.program.commons) {
        cells.extend((first..).zip(block.values.iter().copied()));
    }

    // DATA may give values to only some elements of an array.
    cells.retain(|&(_, value)| value != Value::Unset);
    cells
}
