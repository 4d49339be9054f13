//! PL/0 to P-code, as Wirth's one-pass compiler makes it.
//!
//! This module has the generator's state, and the ways to emit an instruction and to patch a jump.
//! The translation itself is in [`statement`] and [`expression`].

mod expression;
mod statement;

use std::mem;

use super::{CodeWord, PCode, PProbe, lay_out};
use crate::compile::Compilation;
use crate::compile::header::{HeaderTables, Provenance};
use crate::compile::layout::Layout;
use crate::source::{Diagnostic, OrInternal, Span};
use crate::trace::{CodeAddress, Construct, PAction, PInstruction, RoutineId, Waypoint};

/// The `M` of a jump or a call whose target is not yet known. No body starts at this address.
const UNRESOLVED: i64 = 0;

/// Compiles a program for a P-machine.
pub fn compile(compilation: &Compilation<'_>, provenance: Provenance) -> Result<PCode, Diagnostic> {
    let layout = lay_out(compilation)?;

    let mut generator = PCodeGenerator::new(compilation, &layout.frames);
    generator.block(RoutineId::MAIN)?;
    generator.resolve_early_calls();

    Ok(PCode::new(compilation, &layout, generator.words, generator.tables, provenance))
}

/// The state of the one pass over a program.
struct PCodeGenerator<'g> {
    compilation: &'g Compilation<'g>,
    layouts: &'g [Layout],
    words: Vec<CodeWord>,
    tables: HeaderTables,
    /// The marks that the next instruction will have.
    pending_marks: Vec<PProbe>,
    current: RoutineId,
    /// The source that the next instruction is put down to.
    span: Span,
    /// For each procedure, the address of its INC, once that is known.
    body_addresses: Vec<Option<CodeAddress>>,
    /// How many operands lie on the stack above the frame, waiting for their operators.
    waiting_operands: i64,
}

/// A point in the code that a jump can go to: an instruction, after this many of its marks.
#[derive(Clone, Copy)]
struct JumpTarget {
    address: CodeAddress,
    passed_marks: usize,
}

impl<'g> PCodeGenerator<'g> {
    fn new(compilation: &'g Compilation<'g>, layouts: &'g [Layout]) -> Self {
        let mut tables = HeaderTables::default();
        tables.entries = vec![0; layouts.len()];
        tables.flows = vec![Vec::new(); layouts.len()];

        Self {
            compilation,
            layouts,
            words: Vec::new(),
            tables,
            pending_marks: Vec::new(),
            current: RoutineId::MAIN,
            span: Span::default(),
            body_addresses: vec![None; layouts.len()],
            waiting_operands: 0,
        }
    }

    /// The address that the next instruction will have.
    fn here(&self) -> CodeAddress {
        self.words.len() as CodeAddress
    }

    /// Emits `action l m`, and gives it back so that more can be said about it.
    fn emit(&mut self, action: PAction, l: u32, m: i64) -> &mut CodeWord {
        let mut word = CodeWord::new(PInstruction { action, l, m }, self.span);
        word.marks = mem::take(&mut self.pending_marks);

        let index = self.words.len();
        self.words.push(word);
        &mut self.words[index]
    }

    /// Emits the OPR that does `action`. The two machines number their operations differently.
    fn emit_operation(&mut self, action: PAction) -> Result<(), Diagnostic> {
        let operations = PAction::operations(self.compilation.convention.machine);
        let number = operations
            .iter()
            .position(|&operation| operation == Some(action))
            .or_internal("the P-machine has no number for an operation")?;

        self.emit(action, 0, number as i64);
        Ok(())
    }

    /// Emits a jump with no target yet, and gives its index for [`Self::patch`].
    fn emit_jump(&mut self, action: PAction) -> usize {
        self.emit(action, 0, UNRESOLVED);
        self.words.len() - 1
    }

    /// The point that the code has reached.
    fn jump_target(&self) -> JumpTarget {
        JumpTarget { address: self.here(), passed_marks: self.pending_marks.len() }
    }

    fn patch(&mut self, jump: usize, target: JumpTarget) {
        let word = &mut self.words[jump];
        word.instruction.m = target.address.into();
        word.passed_marks = target.passed_marks;
    }

    /// Makes a forward jump go to the point that the code has reached.
    fn patch_to_here(&mut self, jump: usize) {
        self.patch(jump, self.jump_target());
    }

    /// A call that came before its procedure's INC goes by way of the JMP that opens the block.
    fn resolve_early_calls(&mut self) {
        for word in &mut self.words {
            if let Some((_, callee)) = word.call
                && word.instruction.m == UNRESOLVED
            {
                word.instruction.m = self.tables.entries[callee.index()].into();
            }
        }
    }

    /// Records the code from `start` on as a box of the flowchart, with the text at `span`.
    fn flow_box(&mut self, construct: Construct, span: Span, start: CodeAddress) {
        let text = self.compilation.source.excerpt(span);
        let waypoint = Waypoint { is: construct, text, code: (start, self.here()) };
        self.tables.flows[self.current.index()].push(waypoint);
    }

    /// Records a waypoint that has neither text nor code.
    fn flow_mark(&mut self, construct: Construct) {
        self.flow_box(construct, Span::default(), self.here());
    }
}

/// The error for a part of a program that goes beyond PL/0.
fn unsupported(span: Span) -> Diagnostic {
    Diagnostic::error("a P-machine has no instructions for this")
        .at(span)
        .hint("give --convention dragon")
}
