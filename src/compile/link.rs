//! The data areas of Fortran units: each unit's own, and the one that a linker makes of them all.
//! In either, the common blocks come first.

use std::collections::BTreeMap;

use super::Target;
use super::layout::Layout;
use crate::ir::program::Storage;
use crate::trace::{Address, Common, RoutineId};

/// The common blocks at their linked addresses.
pub fn commons(target: &Target<'_>) -> Vec<Common> {
    let place = |next: &mut Address, (name, size): &(String, u32)| {
        let address = std::mem::replace(next, next.saturating_add(*size));
        Some(Common { name: name.clone(), address, size: *size })
    };
    target.program.commons.iter().scan(0, place).collect()
}

/// Gives every unit its addresses, in the order of linking. Returns how many cells that takes.
pub fn together(target: &Target<'_>, layouts: &mut [Layout]) -> u64 {
    let commons = commons(target);
    let mut next = commons.iter().map(|common| u64::from(common.size)).sum();
    for &unit in &target.program.link_order {
        place(
            target,
            unit,
            &mut layouts[unit.index()],
            &|block| commons[block as usize].address,
            &mut next,
        );
    }
    next
}

/// The layouts as a compiler makes them that sees only one unit, so that each starts at address 0.
pub fn apart(target: &Target<'_>, linked: &[Layout]) -> Vec<Layout> {
    let alone = |(layout, unit): (&Layout, u32)| {
        let (mut layout, unit) = (layout.clone(), RoutineId(unit));
        let mut extents: BTreeMap<u32, u32> = BTreeMap::new();
        for variable in &target.program[unit].variables {
            if let Storage::Common { block, offset } = variable.storage {
                let extent = extents.entry(block).or_default();
                *extent = (offset + target.program.types[variable.ty].size).max(*extent);
            }
        }
        let start = |block: u32| extents.range(..block).map(|(_, extent)| extent).sum();
        place(target, unit, &mut layout, &start, &mut start(u32::MAX).into());
        layout
    };
    linked.iter().zip(0..).map(alone).collect()
}

/// Puts a unit's record, then what it saves, at `next`.
fn place(
    target: &Target<'_>,
    unit: RoutineId,
    layout: &mut Layout,
    common: &dyn Fn(u32) -> Address,
    next: &mut u64,
) {
    let mut take = |cells: u32| std::mem::replace(next, *next + u64::from(cells)) as Address;
    if target.has_static_records() {
        layout.fix_at(take(layout.size()));
    }
    for (index, variable) in target.program[unit].variables.iter().enumerate() {
        let field = &mut layout.fields[layout.variables[index]];
        match variable.storage {
            Storage::Common { block, offset } => {
                field.offset = common(block).wrapping_add(offset) as i32
            }
            _ if field.is_static => field.offset = take(field.size) as i32,
            _ => {}
        }
    }
}
