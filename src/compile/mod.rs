//! From a checked program to code for the machine, and the header that describes that code.
//!
//! A convention or a way of reaching non-local names is a choice of layout (`layout.rs`) and of
//! emitted code (`access.rs`, `caller.rs`, `callee.rs`); the machine knows nothing of either.
//! Code is emitted twice: the first pass finds how many temporaries and saved registers each frame
//! needs, and the second uses the layouts that follow from that.

mod access;
mod assembler;
mod callee;
mod caller;
mod condition;
mod expression;
mod generator;
mod header;
pub mod instruction;
mod layout;
mod listing;
mod place;
mod statement;

pub use assembler::Executable;

use crate::check::program::Program;
use crate::settings::{Access, Convention};
use crate::source::{Diagnostic, Source, Span};
use crate::trace::Header;
use assembler::Assembler;
use generator::Generator;
pub use header::Provenance;
use instruction::Probe;
use layout::{Layout, Needs};

/// A program, and the choices that it is compiled under.
pub struct Target<'p> {
    pub program: &'p Program,
    pub source: &'p Source,
    pub convention: &'p Convention,
    pub access: Access,
}

pub struct Compiled {
    pub header: Header,
    /// How many scratch registers the code uses.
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
    let routines = &target.program.routines;
    let lay_out = |needs: &[Needs]| -> Result<Vec<Layout>, Diagnostic> {
        routines
            .iter()
            .zip(needs)
            .map(|(routine, needs)| Layout::of_routine(target, routine, needs))
            .collect()
    };
    let sketch = lay_out(&vec![Needs::default(); routines.len()])?;
    let needs = Generator::new(target, &sketch, 0).program().needs();
    let layouts = lay_out(&needs.routines)?;
    let generator = Generator::new(target, &layouts, needs.closure_registers).program();
    let (registers, assembler, tables) =
        (generator.most_registers.into(), generator.code, generator.tables);
    Ok(Compiled {
        header: header::describe(target, &layouts, &assembler, tables, provenance),
        registers,
        assembler,
    })
}
