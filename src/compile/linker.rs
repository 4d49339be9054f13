//! Units that are compiled separately and then linked, as those of Fortran are.
//!
//! A compiler that sees one unit gives it a data area that starts at address 0. The linker puts
//! those areas end to end, and lets the units share each common block:
//!
//! ```text
//! one unit:  | the common blocks that it uses | its record | its saved variables |
//! linked:    | every common block | record 1 | saved 1 | record 2 | saved 2 | ...
//! ```
//!
//! Only the linked code runs. The units are compiled once more, each as if alone, so that a figure
//! can show what linking changes.

use std::collections::BTreeMap;

use super::Compilation;
use super::generator::{GeneratedCode, Generator};
use super::layout::{Layout, ProgramNeeds};
use super::listing;
use crate::ir::program::{CommonBlock, Storage};
use crate::source::Diagnostic;
use crate::trace::{Address, CodeLine, Common, LinkedUnit, RoutineId};

/// The common blocks at their linked addresses.
pub fn common_blocks(compilation: &Compilation<'_>) -> Vec<Common> {
    let mut blocks = Vec::new();
    let mut address: Address = 0;
    for &CommonBlock { ref name, size, is_equivalence, .. } in &compilation.program.commons {
        blocks.push(Common { name: name.clone(), address, size, is_equivalence });
        address = address.saturating_add(size);
    }
    blocks
}

/// Gives every unit its addresses, in the order of linking. Returns how many cells that takes.
pub fn assign_linked_addresses(compilation: &Compilation<'_>, layouts: &mut [Layout]) -> u64 {
    let blocks = common_blocks(compilation);
    let block_address = |block: u32| blocks[block as usize].address;

    let mut next = blocks.iter().map(|block| u64::from(block.size)).sum();
    for &unit in &compilation.program.link_order {
        next = place_unit(compilation, unit, &mut layouts[unit.index()], &block_address, next);
    }
    next
}

/// Puts a unit's record and then its saved variables at `start`, and returns where they end.
fn place_unit(
    compilation: &Compilation<'_>,
    unit: RoutineId,
    layout: &mut Layout,
    block_address: &dyn Fn(u32) -> Address,
    start: u64,
) -> u64 {
    let mut next = start;
    if compilation.has_static_records() {
        layout.fix_at(next as Address);
        next += u64::from(layout.size());
    }

    for (index, variable) in compilation.program[unit].variables.iter().enumerate() {
        let field = &mut layout.fields[layout.variable_indexes[index]];
        if let Storage::Common { block, offset } = variable.storage {
            field.offset = block_address(block).wrapping_add(offset) as i32;
        } else if field.is_static {
            field.offset = next as i32;
            next += u64::from(field.size);
        }
    }
    next
}

/// Describes each separately compiled unit, such as a Fortran subroutine, as it was before linking.
/// Each line of `linked_listing` that linking changes is also given its earlier text.
///
/// To find that out, the program is compiled once more, with each unit's addresses as if it were
/// alone. That code is only listed, and never runs.
pub fn describe_units(
    compilation: &Compilation<'_>,
    linked_layouts: &[Layout],
    needs: &ProgramNeeds,
    linked: &GeneratedCode,
    linked_listing: &mut [CodeLine],
) -> Result<Vec<LinkedUnit>, Diagnostic> {
    let mut layouts = linked_layouts.to_vec();
    for (index, layout) in layouts.iter_mut().enumerate() {
        assign_unlinked_addresses(compilation, RoutineId(index as u32), layout);
    }

    let mut generator = Generator::new(compilation, &layouts, needs);
    generator.compiles_units_separately = true;
    let unlinked = generator.generate()?;

    let mut units = Vec::new();
    // The ranges of code were recorded in the order of linking.
    for (&routine, &range) in compilation.program.link_order.iter().zip(&linked.routine_ranges) {
        // Linking changes only operands, so the two listings match line for line.
        let (start, _) = range;
        let unlinked_lines = listing::list_unit(compilation, &unlinked, range);
        for (line, before) in linked_listing[start as usize..].iter_mut().zip(unlinked_lines) {
            if before.text != line.text {
                line.unlinked = Some(before.text);
            }
        }

        let layout = &layouts[routine.index()];
        let addresses = layout.fields.iter().map(|field| layout.fixed_address(field)).collect();
        units.push(LinkedUnit { routine, code: range, unlinked: addresses });
    }
    Ok(units)
}

/// Gives a unit the addresses that a compiler would, if it saw no other.
fn assign_unlinked_addresses(compilation: &Compilation<'_>, unit: RoutineId, layout: &mut Layout) {
    // A common block seems only as large as this unit declares it.
    let mut block_sizes: BTreeMap<u32, u32> = BTreeMap::new();
    for variable in &compilation.program[unit].variables {
        if let Storage::Common { block, offset } = variable.storage {
            let end = offset + compilation.program.types[variable.ty].size;
            let size = block_sizes.entry(block).or_default();
            *size = end.max(*size);
        }
    }

    let block_address = |block: u32| block_sizes.range(..block).map(|(_, size)| size).sum();
    let blocks_end: u32 = block_sizes.values().sum();
    place_unit(compilation, unit, layout, &block_address, blocks_end.into());
}
