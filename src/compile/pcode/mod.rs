//! Code for the P-machines: `generate.rs` makes it from PL/0, and `recover.rs` finds the procedures
//! in a code file.

mod generate;
mod recover;

pub use generate::compile;
pub use recover::load;

use super::Target;
use super::header::{self, Provenance, Tables};
use super::layout::{self, Needs};
use crate::source::{Diagnostic, Span};
use crate::trace::{CallId, CodeLine, Header, PInstruction, RoutineId, StatementId, UseId};

/// What the machine is to log when it reaches an instruction.
#[derive(Clone, Copy)]
pub enum Mark {
    Statement(StatementId),
    Marker(u32),
    /// The instruction uses a variable of another procedure.
    Use(UseId),
}

#[derive(Clone)]
pub struct Word {
    pub instruction: PInstruction,
    pub span: Span,
    pub marks: Vec<Mark>,
    /// How many of the marks at its target come before the place that it jumps to.
    pub passed_marks: usize,
    pub call: Option<(CallId, RoutineId)>,
    about: String,
}

impl Word {
    fn new(instruction: PInstruction, span: Span) -> Self {
        Self {
            instruction,
            span,
            marks: Vec::new(),
            passed_marks: 0,
            call: None,
            about: String::new(),
        }
    }
}

pub struct PCode {
    pub header: Header,
    pub words: Vec<Word>,
    /// Whether a variable holds a 32-bit integer, and is to be assigned before it is read. Only
    /// compiled code says so: a code file may use its cells as it likes.
    pub checks_variables: bool,
}

fn layouts(target: &Target<'_>) -> Result<Vec<layout::Layout>, Diagnostic> {
    Ok(layout::of_program(target, &vec![Needs::default(); target.program.routines.len()])?.0)
}

fn finish(
    target: &Target<'_>,
    layouts: &[layout::Layout],
    words: Vec<Word>,
    tables: Tables,
    provenance: Provenance,
) -> PCode {
    let line = |word: &Word| CodeLine {
        text: word.instruction.text(target.convention.machine),
        line: target.source.line_of(word.span.start),
        target: word.instruction.target(),
        about: word.about.clone(),
        pcode: Some(word.instruction),
        ..CodeLine::default()
    };
    let code = words.iter().map(line).collect();
    let header = header::describe(target, layouts, 0, code, tables, provenance);
    let checks_variables = !header.is_code_file();
    PCode { header, words, checks_variables }
}
