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
mod closure;
mod condition;
mod display;
mod expression;
mod generator;
mod header;
pub mod instruction;
mod layout;
mod leave;
mod listing;
mod place;
mod statement;
mod target;
mod thunk;
mod unwind;

pub use assembler::Executable;

use crate::source::{Diagnostic, Span};
use crate::trace::Header;
use assembler::Assembler;
use generator::Generator;
pub use header::Provenance;
use instruction::Probe;
use layout::Needs;
pub use target::Target;

pub struct Compiled {
    pub header: Header,
    /// Whether a run-time error becomes an exception, where a handler waits.
    pub catches_faults: bool,
    /// Whether a closure can be assigned, and so refer to a record whose call has returned.
    pub stores_closures: bool,
    /// How many registers the code uses.
    pub registers: usize,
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
    let needs = Generator::new(target, &sketch, 0).program().needs();
    let (layouts, static_size) = layout::of_program(target, &needs.routines)?;
    let Generator { most_registers, code, tables, .. } =
        Generator::new(target, &layouts, needs.closure_registers).program();
    Ok(Compiled {
        header: header::describe(target, &layouts, static_size, &code, tables, provenance),
        catches_faults: target.program.traits.catches_faults,
        stores_closures: target.program.traits.stores_closures,
        registers: instruction::Register::scratch(most_registers).0.into(),
        assembler: code,
    })
}
