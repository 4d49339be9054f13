//! Code for the P-machines, PM/0 and Wirth's. Start at [`generate`], which makes it from PL/0.
//! [`code_file`] takes code that is written by hand, and finds the procedures in it.
//!
//! A P-machine evaluates expressions on its stack, and each instruction has the form `OP L M`.
//! `L` is a number of static links to follow, and `M` is an offset, an address or a constant. One
//! instruction, CAL, stores all the links of a frame, so there is no calling sequence to emit.

mod code_file;
mod generate;

pub use code_file::load;
pub use generate::compile;

use super::Compilation;
use super::header::{self, HeaderTables, Provenance};
use super::layout::{ProgramLayout, ProgramNeeds};
use crate::source::{Diagnostic, Span};
use crate::trace::{CallId, CodeLine, Header, PInstruction, RoutineId, StatementId, UseId};

/// A program for a P-machine.
pub struct PCode {
    pub header: Header,
    /// The instructions, by code address.
    pub words: Vec<CodeWord>,
    /// Whether a variable holds a 32-bit integer, and is to be assigned before it is read. Only
    /// compiled code says so: a code file may use its cells as it likes.
    pub checks_variables: bool,
}

/// An instruction, with all that the machine needs to log it.
#[derive(Clone)]
pub struct CodeWord {
    pub instruction: PInstruction,
    pub span: Span,
    /// What is logged before the instruction runs.
    pub marks: Vec<PProbe>,
    /// For a jump, how many of the marks at its target it skips. Those belong to the code that
    /// falls through to the target, such as a marker at the end of a `then` part.
    pub passed_marks: usize,
    /// For a CAL, its call site and the procedure that it calls.
    pub call: Option<(CallId, RoutineId)>,
    /// The name that the listing shows beside the instruction, or nothing.
    comment: String,
}

/// What the machine is to log when it reaches an instruction.
#[derive(Clone, Copy)]
pub enum PProbe {
    /// A statement starts here.
    Statement(StatementId),
    /// The marker with this index in the header stands here.
    Marker(u32),
    /// The instruction uses a variable of another procedure.
    Use(UseId),
}

impl CodeWord {
    fn new(instruction: PInstruction, span: Span) -> Self {
        Self {
            instruction,
            span,
            marks: Vec::new(),
            passed_marks: 0,
            call: None,
            comment: String::new(),
        }
    }

    fn listing_line(&self, compilation: &Compilation<'_>) -> CodeLine {
        CodeLine {
            text: self.instruction.text(compilation.convention.machine),
            line: compilation.source.line_of(self.span.start),
            target: self.instruction.target(),
            about: self.comment.clone(),
            pcode: Some(self.instruction),
            ..CodeLine::default()
        }
    }
}

impl PCode {
    fn new(
        compilation: &Compilation<'_>,
        layout: &ProgramLayout,
        words: Vec<CodeWord>,
        tables: HeaderTables,
        provenance: Provenance,
    ) -> Self {
        let listing = words.iter().map(|word| word.listing_line(compilation)).collect();
        let header = header::describe(compilation, layout, listing, tables, provenance);
        let checks_variables = !header.is_code_file();
        Self { header, words, checks_variables }
    }
}

/// Lays out the frames. They have no temporaries or saved registers, so one pass is enough.
fn lay_out(compilation: &Compilation<'_>) -> Result<ProgramLayout, Diagnostic> {
    let layout = ProgramLayout::new(compilation, &ProgramNeeds::none(compilation.program))?;

    // A P-machine has nothing but its stack.
    Ok(ProgramLayout { static_size: 0, ..layout })
}
