//! From a checked program to code for the machine, and the header that describes that code.
//!
//! A convention or a discipline is a choice of layout (`target.rs`, `layout.rs`) and of emitted
//! code: `access.rs` and `display.rs` for non-local names, `closure.rs` for binding, `argument.rs`
//! and `thunk.rs` for passing, `building.rs` for allocation, `unwind.rs` for leaving early.
//! Code is emitted twice: the first pass finds how many temporaries and saved registers each frame
//! needs, and the second uses the layouts that follow from that.

mod access;
mod argument;
mod assembler;
mod building;
mod callee;
mod caller;
mod case;
mod chart;
mod closure;
mod condition;
mod display;
mod expression;
mod generator;
mod header;
pub mod instruction;
mod layout;
mod leave;
mod link;
mod listing;
mod loops;
pub mod pcode;
mod place;
pub mod probe;
mod sharing;
mod statement;
mod target;
mod thunk;
mod unwind;

pub use assembler::Executable;

use crate::ir::program::{Storage, Traits};
use crate::source::{Diagnostic, Span};
use crate::trace::{Address, Header, Unit, Value};
use assembler::Assembler;
use generator::{AllNeeds, Generator};
pub use header::Provenance;
use layout::Needs;
use listing::Lister;
use probe::Probe;
pub use target::Target;

pub struct Compiled {
    pub header: Header,
    pub traits: Traits,
    /// How many registers the code uses.
    pub registers: usize,
    /// The cells that have a value before the run.
    pub image: Vec<(Address, Value)>,
    assembler: Assembler,
}

impl Compiled {
    /// The code with every probe, for a run that is logged.
    pub fn instrumented(&self) -> Executable {
        self.assembler.link(|_| true)
    }

    /// The same instructions with next to no probes, for a run that only prints.
    pub fn bare(&self) -> Executable {
        self.assembler.link(Probe::keeps_frames)
    }

    /// The source of the instruction at `address`.
    pub fn span(&self, address: crate::trace::CodeAddress) -> Span {
        self.assembler.origins.get(address as usize).map(|origin| origin.span).unwrap_or_default()
    }
}

pub fn compile(target: &Target<'_>, provenance: Provenance) -> Result<Compiled, Diagnostic> {
    let (sketch, _) =
        layout::of_program(target, &vec![Needs::default(); target.program.routines.len()])?;
    let needs = Generator::new(target, &sketch, &AllNeeds::none(sketch.len())).program().needs();
    let (layouts, static_size) = layout::of_program(target, &needs.routines)?;
    let Generator { most_registers, code, mut tables, extents, .. } =
        Generator::new(target, &layouts, &needs).program();
    let mut listing =
        Lister { code: &code, target, tables: &tables, unit: None }.lines(0..code.here());
    if target.program.traits.is_linked {
        let alone = link::apart(target, &layouts);
        let apart =
            Generator { is_apart: true, ..Generator::new(target, &alone, &needs) }.program();
        for (&routine, &(from, to)) in target.program.link_order.iter().zip(&extents) {
            let lister =
                Lister { code: &apart.code, target, tables: &apart.tables, unit: Some((from, to)) };
            for (line, before) in listing[from as usize..].iter_mut().zip(lister.lines(from..to)) {
                line.unlinked = Some(before.text).filter(|text| *text != line.text);
            }
            let layout = &alone[routine.index()];
            let unlinked = layout
                .fields
                .iter()
                .map(|field| field.address(layout.record.unwrap_or(0)))
                .collect();
            tables.units.push(Unit { routine, code: (from, to), unlinked });
        }
    }
    Ok(Compiled {
        header: header::describe(target, &layouts, static_size, listing, tables, provenance),
        traits: target.program.traits,
        registers: instruction::Register::scratch(most_registers).0.into(),
        image: image(target, &layouts),
        assembler: code,
    })
}

fn image(target: &Target<'_>, layouts: &[layout::Layout]) -> Vec<(Address, Value)> {
    let mut cells = Vec::new();
    for (routine, layout) in target.program.routines.iter().zip(layouts) {
        for (index, variable) in routine.variables.iter().enumerate() {
            if let Storage::Saved(values) = &variable.storage {
                let first = layout.variable(index).address(layout.record.unwrap_or(0));
                cells.extend((first..).zip(values.iter().copied()));
            }
        }
    }
    cells
}
