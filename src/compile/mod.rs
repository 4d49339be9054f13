//! The compiler's back end: from the IR to code for the machine, and the trace header that
//! describes that code.
//!
//! The machine has no call instruction. Every push of a link and every move of the frame pointer
//! is code that is emitted here, so a convention or a discipline is no more than a choice of frame
//! layout and of code. The modules can be read in this order, as a chapter on run-time
//! environments. The head of each explains its idea, and its functions follow from the top down.
//!
//! **1. The setting**
//! - [`instruction`]: the machine's registers, operands and instructions.
//! - [`compilation`]: the program, with the convention and the discipline that it is compiled under.
//! - [`generator`]: the state of code generation, and the ways to emit an instruction.
//!
//! **2. Frames**
//! - [`layout`]: the parts of a frame, and their offsets.
//! - [`field`]: which fields a frame has under each discipline.
//! - [`static_area`]: the variables and records that have fixed addresses.
//! - [`temporary`]: registers, and the cells of a frame that the program has no name for.
//! - [`allocation`]: making a frame on the stack, on the heap or in a static record.
//!
//! **3. Calls**
//! - [`caller`]: the caller's half of the calling sequence and of the return sequence.
//! - [`callee`]: the other half, which is a routine's prologue and epilogue.
//! - [`block`]: a block of C, which is entered without a jump.
//! - [`argument`]: passing by value, by reference, by result and by value-result.
//!
//! **4. Non-local names**
//! - [`access`]: reaching a variable, and the static chain.
//! - [`display`]: three kinds of display, and the name table of shallow access.
//! - [`search`]: finding a name at run time, for dynamic scope and for macros.
//!
//! **5. Code as a value**
//! - [`closure`]: a routine that is passed, and its environment.
//! - [`thunk`]: passing by name, by need and as a macro.
//!
//! **6. Leaving early**
//! - [`unwind`]: exceptions, by a handler stack or by a flag.
//! - [`goto`]: a jump out of a routine.
//! - [`early_exit`]: `return`, `break` and `continue`.
//!
//! **7. The body of a routine**
//! - [`statement`], with [`loops`], [`case`] and [`io`].
//! - [`expression`] for values of one cell, [`aggregate`] for larger ones, [`address`] for the
//!   cells that an expression names, and [`condition`] for jumping code.
//! - [`subexpression`]: computing a repeated expression once.
//!
//! **8. The output**
//! - [`probe`]: the points at which the machine logs what it does.
//! - [`assembler`]: labels, and the code that the machine steps through.
//! - [`linker`]: units that are compiled separately.
//! - [`listing`], [`flowchart`] and [`header`]: what a trace says about the code.
//!
//! **Appendix**
//! - [`pcode`]: a second and much smaller back end, for the P-machines.

mod access;
mod address;
mod aggregate;
mod allocation;
mod argument;
mod assembler;
mod block;
mod callee;
mod caller;
mod case;
mod closure;
mod compilation;
mod condition;
mod display;
mod early_exit;
mod expression;
mod field;
mod flowchart;
mod generator;
mod goto;
mod header;
pub mod instruction;
mod io;
mod layout;
mod linker;
mod listing;
mod loops;
pub mod pcode;
pub mod probe;
mod search;
mod statement;
mod static_area;
mod subexpression;
mod temporary;
mod thunk;
mod unwind;

pub use assembler::Executable;
pub use compilation::Compilation;
pub use header::Provenance;

use crate::ir::program::Traits;
use crate::source::{Diagnostic, Span};
use crate::trace::{Address, CodeAddress, Header, Value};
use assembler::Assembler;
use generator::Generator;
use instruction::Register;
use layout::{ProgramLayout, ProgramNeeds};
use probe::Probe;

/// Compiles a program for the abstract machine.
pub fn compile(
    compilation: &Compilation<'_>,
    provenance: Provenance,
) -> Result<Compiled, Diagnostic> {
    // The code needs the offsets of the fields, but only the code tells how many temporaries and
    // saved registers a frame has. So a first pass is emitted just to count them.
    let no_needs = ProgramNeeds::none(compilation.program);
    let draft = ProgramLayout::new(compilation, &no_needs)?;
    let needs = Generator::new(compilation, &draft.frames, &no_needs).generate()?.needs;

    let layout = ProgramLayout::new(compilation, &needs)?;
    let mut generated = Generator::new(compilation, &layout.frames, &needs).generate()?;

    let mut listing = listing::list_program(compilation, &generated);
    if compilation.program.traits.is_linked {
        generated.tables.units =
            linker::describe_units(compilation, &layout.frames, &needs, &generated, &mut listing)?;
    }

    Ok(Compiled {
        header: header::describe(compilation, &layout, listing, generated.tables, provenance),
        traits: compilation.program.traits,
        registers: Register::SPECIAL.len() + usize::from(generated.max_registers),
        image: static_area::initial_values(compilation, &layout.frames),
        assembler: generated.code,
    })
}

/// A program that is compiled for the abstract machine.
pub struct Compiled {
    pub header: Header,
    pub traits: Traits,
    /// How many registers the code uses, the special ones included.
    pub registers: usize,
    /// The cells that have a value before the run.
    pub image: Vec<(Address, Value)>,
    assembler: Assembler,
}

impl Compiled {
    /// The code with every probe, for a run that is logged.
    pub fn instrumented(&self) -> Executable {
        self.assembler.assemble(|_| true)
    }

    /// The code with only the probes that the machine cannot do without, for a run that just
    /// prints.
    pub fn uninstrumented(&self) -> Executable {
        self.assembler.assemble(Probe::keeps_frames)
    }

    /// The source of the instruction at `address`. Past the last instruction, the span is empty.
    pub fn span(&self, address: CodeAddress) -> Span {
        match self.assembler.origins.get(address as usize) {
            Some(origin) => origin.span,
            None => Span::default(),
        }
    }
}
