//! The code generator: its state, one pass over a program, and the ways to emit an instruction.
//!
//! Most modules of this folder add methods to [`Generator`]. A method that is named for a piece of
//! the program, such as `call` or `value`, emits the code for it.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::mem;

use super::Compilation;
use super::assembler::{Assembler, FaultExit, InstructionOrigin};
use super::early_exit::EnclosingConstruct;
use super::flowchart::FlowRecorder;
use super::goto::GotoLabel;
use super::header::HeaderTables;
use super::instruction::{Base, CodeLabel, Instruction, MemoryRef, Operand, Register};
use super::layout::{FrameNeeds, Layout, ProgramNeeds};
use super::probe::Probe;
use super::subexpression::CommonSubexpressions;
use super::thunk::PendingThunk;
use super::unwind::UnwindStub;
use crate::ir::Relation;
use crate::ir::program::{Program, Routine};
use crate::settings::Discipline;
use crate::source::{Diagnostic, Span};
use crate::trace::{CodeAddress, CodeRange, RoutineId, SequenceStep, StatementId, TypeId, Value};

/// The state of one pass of code generation.
pub struct Generator<'g> {
    // What is given.
    pub compilation: &'g Compilation<'g>,
    pub program: &'g Program,
    pub discipline: Discipline,
    /// For each routine, the layout of its frame.
    layouts: &'g [Layout],
    /// What the pass before this one found.
    pub previous_pass_needs: &'g ProgramNeeds,
    /// Whether each unit is compiled as if the others were not yet known.
    pub compiles_units_separately: bool,

    // What is produced.
    pub code: Assembler,
    pub tables: HeaderTables,
    pub flow: FlowRecorder,
    /// For each routine, what this pass has found that its frame needs.
    pub needs: Vec<FrameNeeds>,
    /// The most registers that are live at any call of a closure.
    pub closure_registers: u16,
    /// The most scratch registers that are in use at once, anywhere.
    pub max_registers: u16,
    /// For each routine, whether it is a block whose code has been emitted in line.
    pub is_emitted: Vec<bool>,
    /// The first invariant that was found broken.
    internal_error: OnceCell<Diagnostic>,

    // Where in the program the generator is.
    pub current: RoutineId,
    pub statement: StatementId,
    /// What the next instruction is put down to.
    pub origin: InstructionOrigin,
    pub context: BodyContext,
    /// Registers are taken and freed like a stack; this many are live.
    pub live_registers: u16,
    /// The routine, loops and `try` statements around this point, the outermost first.
    pub enclosing_constructs: Vec<EnclosingConstruct>,
    /// For each `except` around this point, the temporary that holds its exception.
    pub caught_exceptions: Vec<MemoryRef>,
    pub subexpressions: CommonSubexpressions,

    // Labels that any routine may jump to.
    /// For each routine, where its code starts.
    pub entries: Vec<CodeLabel>,
    /// For each routine, the labels that it declares.
    pub goto_labels: Vec<Vec<GotoLabel>>,
    /// The code that cuts the stack back to the newest handler.
    pub unwinder: CodeLabel,

    // Work that is put off.
    /// The thunks whose code will follow the current routine's.
    pub pending_thunks: VecDeque<PendingThunk>,
    /// The stubs whose code will follow that of the thunks.
    pub pending_stubs: Vec<UnwindStub>,
    fixups: Vec<Fixup>,
}

/// What is different for the code of a routine's body and for that of each of its thunks.
#[derive(Default)]
pub struct BodyContext {
    pub is_thunk: bool,
    /// Where an exception goes from here, if the program has any handler.
    pub landing_pad: Option<CodeLabel>,
    /// How many cells unfinished calls have on the stack.
    pub pushed_cells: u32,
    /// In a macro's thunk, the register that holds the frame in which the parameter is used.
    pub macro_user: Option<Register>,
    /// The temporary in which slots are saved during a call. A thunk has its own, because it may
    /// run while that of its routine is in use.
    pub saved_slots: Option<MemoryRef>,
    /// The temporary into which the name table is copied for a closure or a thunk.
    pub name_table_copy: Option<MemoryRef>,
}

/// An instruction that stores the address of a label, to be patched once that is known.
struct Fixup {
    instruction: CodeAddress,
    to: Operand,
    label: CodeLabel,
}

/// The result of one pass.
pub struct GeneratedCode {
    pub code: Assembler,
    pub tables: HeaderTables,
    /// Where each routine's code lies, in the order of linking.
    pub routine_ranges: Vec<CodeRange>,
    /// How many scratch registers the code uses.
    pub max_registers: u16,
    pub needs: ProgramNeeds,
}

/// As a destination, stands for the first free cell of the stack: to assign to it is to push.
pub const PUSH: Operand = Operand::AddressOf(MemoryRef { base: Base::Tos, offset: 0 });

impl<'g> Generator<'g> {
    /// A generator for one pass over the program, with no code emitted yet.
    ///
    /// Only emitting the code tells how many temporaries and saved registers each frame needs, so
    /// there is more than one pass. `previous_pass_needs` is what the pass before found, which is
    /// nothing for the first, and `layouts` are the frames that were laid out from it.
    pub fn new(
        compilation: &'g Compilation<'g>,
        layouts: &'g [Layout],
        previous_pass_needs: &'g ProgramNeeds,
    ) -> Self {
        // A call or a `goto` may come before the code that it leads to.
        let mut code = Assembler::default();
        let mut entries = Vec::new();
        let mut goto_labels = Vec::new();
        for routine in &compilation.program.routines {
            entries.push(code.new_label());
            goto_labels.push(routine.labels.iter().map(|_| GotoLabel::new(&mut code)).collect());
        }
        // This is for the code, shared by all routines, that takes an exception to its handler.
        let unwinder = code.new_label();

        Self {
            compilation,
            program: compilation.program,
            discipline: compilation.discipline,
            layouts,
            previous_pass_needs,
            compiles_units_separately: false,
            code,
            tables: HeaderTables::default(),
            flow: FlowRecorder::default(),
            needs: vec![FrameNeeds::default(); layouts.len()],
            // This count alone carries over. The caller of a closure lays out the callee's frame
            // from it while the pass is under way, so even the first such call needs the maximum
            // over the whole program.
            closure_registers: previous_pass_needs.closure_registers,
            max_registers: 0,
            is_emitted: vec![false; layouts.len()],
            internal_error: OnceCell::new(),
            current: RoutineId::MAIN,
            statement: StatementId(0),
            origin: InstructionOrigin::default(),
            context: BodyContext::default(),
            live_registers: 0,
            enclosing_constructs: Vec::new(),
            caught_exceptions: Vec::new(),
            subexpressions: CommonSubexpressions::default(),
            entries,
            goto_labels,
            unwinder,
            pending_thunks: VecDeque::new(),
            pending_stubs: Vec::new(),
            fixups: Vec::new(),
        }
    }

    /// Emits every routine, in the order of linking.
    pub fn generate(mut self) -> Result<GeneratedCode, Diagnostic> {
        self.tables.flows = vec![Vec::new(); self.layouts.len()];

        let mut routine_ranges = Vec::new();
        for &routine in &self.program.link_order {
            let start = self.code.here();
            if !self.is_emitted[routine.index()] {
                self.emit_routine_and_thunks(routine);
            }
            routine_ranges.push((start, self.code.here()));
        }
        self.emit_unwinder();

        if let Some(error) = self.internal_error.take() {
            return Err(error);
        }

        self.resolve_code_addresses();
        self.equalize_saved_registers();
        Ok(GeneratedCode {
            code: self.code,
            tables: self.tables,
            routine_ranges,
            max_registers: self.max_registers,
            needs: ProgramNeeds { frames: self.needs, closure_registers: self.closure_registers },
        })
    }

    /// Emits a routine, and then the code that it has put off.
    fn emit_routine_and_thunks(&mut self, routine: RoutineId) {
        self.current = routine;
        self.context = BodyContext::default();
        self.flow = FlowRecorder::default();

        self.emit_routine();
        self.tables.flows[routine.index()] = mem::take(&mut self.flow.waypoints);

        // A thunk that calls a routine may add more thunks to the queue.
        while let Some(thunk) = self.pending_thunks.pop_front() {
            self.emit_thunk(thunk);
        }
        self.emit_unwind_stubs();
    }

    /// Now that every label is placed, fills in the code addresses that are held as data.
    fn resolve_code_addresses(&mut self) {
        self.tables.entries =
            self.entries.iter().map(|&entry| self.code.address_of(entry)).collect();

        for table in &mut self.tables.case_tables {
            for entry in table.slots.iter_mut().flatten() {
                entry.target = self.code.address_of(CodeLabel(entry.target));
            }
        }

        for fixup in &self.fixups {
            let address = Value::Code(self.code.address_of(fixup.label));
            self.code.patch(fixup.instruction, store(fixup.to, Operand::Immediate(address)));
        }
    }

    /// The caller of a closure cannot know which routine it calls, so every routine that is passed
    /// gets room for the same number of saved registers.
    fn equalize_saved_registers(&mut self) {
        for (routine, needs) in self.program.routines.iter().zip(&self.needs) {
            if routine.is_passed {
                self.closure_registers = self.closure_registers.max(needs.saved_registers);
            }
        }

        for (routine, needs) in self.program.routines.iter().zip(&mut self.needs) {
            if routine.is_passed {
                needs.saved_registers = self.closure_registers;
            }
        }
    }

    /// Notes a fault in framewise. The pass goes on, and then fails with the first such error.
    pub fn report_internal(&self, broken: &str) {
        self.internal_error.get_or_init(|| Diagnostic::internal(broken).at(self.origin.span));
    }

    /// The routine whose code is being emitted.
    pub fn routine(&self) -> &'g Routine {
        &self.program[self.current]
    }

    /// The layout of the current routine's frame.
    pub fn layout(&self) -> &'g Layout {
        self.layout_of(self.current)
    }

    pub fn layout_of(&self, routine: RoutineId) -> &'g Layout {
        &self.layouts[routine.index()]
    }

    /// The number of cells in a value of this type.
    pub fn size_of(&self, ty: TypeId) -> u32 {
        self.program.types[ty].size
    }

    /// Whether a value of this type takes one cell, and is moved as one.
    pub fn is_scalar(&self, ty: TypeId) -> bool {
        self.program.types.is_scalar(ty)
    }

    /// The line on which `span` starts.
    pub fn line_of(&self, span: Span) -> u32 {
        self.compilation.source.line_of(span.start)
    }

    /// The source text of `span` on one line.
    pub fn source_text(&self, span: Span) -> String {
        self.compilation.source.one_line(span)
    }

    /// The source text of `span` on one line, cut short if it is long.
    pub fn excerpt(&self, span: Span) -> String {
        self.compilation.source.excerpt(span)
    }

    pub fn emit(&mut self, instruction: Instruction) {
        let pushed_cells = self.context.pushed_cells;
        let exit =
            self.context.landing_pad.map(|landing_pad| FaultExit { landing_pad, pushed_cells });
        self.code.emit(instruction, self.origin, exit);
    }

    /// Emits an instruction that can fail or warn, and blames `span` if it does.
    pub fn emit_at(&mut self, span: Span, instruction: Instruction) {
        self.with_span(span, |this| this.emit(instruction));
    }

    /// Runs `emit`, and puts its instructions down to the source at `span`.
    pub fn with_span<T>(&mut self, span: Span, emit: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.origin.span, span);
        let result = emit(self);
        self.origin.span = outer;
        result
    }

    /// Emits `to := from`, unless that would move a register to itself. `to` may be [`PUSH`].
    pub fn assign(&mut self, to: Operand, from: Operand) {
        let is_redundant = to == from && matches!(to, Operand::Register(_));
        if !is_redundant {
            self.emit(store(to, from));
        }
    }

    /// Stores the address of the code at `label`, which need not be placed yet.
    pub fn assign_code_address(&mut self, to: Operand, label: CodeLabel) {
        self.fixups.push(Fixup { instruction: self.code.here(), to, label });
        self.emit(store(to, Operand::NIL));
    }

    pub fn push(&mut self, value: Operand) {
        self.emit(Instruction::Push(value));
    }

    /// Copies a run of cells.
    pub fn copy(&mut self, to: MemoryRef, from: MemoryRef, cells: u32) {
        let count = Operand::integer(cells.into());
        self.emit(Instruction::Copy { to: to.cell(), from: from.cell(), count });
    }

    pub fn jump(&mut self, target: CodeLabel) {
        self.emit(Instruction::Jump(target));
    }

    /// Compares two operands, and jumps to `target` if `relation` holds between them.
    pub fn jump_if(
        &mut self,
        left: Operand,
        relation: Relation,
        right: Operand,
        target: CodeLabel,
    ) {
        self.emit(Instruction::Compare(left, right));
        self.emit(Instruction::Branch(relation, target));
    }

    /// Emits one step of a calling or return sequence, which a figure can stop after.
    pub fn step<T>(&mut self, step: SequenceStep, emit: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.code.here();
        let outer = self.origin.step.replace(step);
        let result = emit(self);
        self.origin.step = outer;

        self.code.probe(Probe::StepDone { step, code: (start, self.code.here()) });
        result
    }

    /// Emits a step of a calling or return sequence, and then the jump that `emit` gives to end it.
    pub fn step_with_jump(
        &mut self,
        step: SequenceStep,
        emit: impl FnOnce(&mut Self) -> Instruction,
    ) {
        let start = self.code.here();
        let outer = self.origin.step.replace(step);
        let jump = emit(self);

        // After the jump the probe would not be reached, so it comes first and counts the jump in.
        self.code.probe(Probe::StepDone { step, code: (start, self.code.here() + 1) });
        self.emit(jump);
        self.origin.step = outer;
    }
}

/// The instruction that puts `from` into `to`, which may be [`PUSH`].
fn store(to: Operand, from: Operand) -> Instruction {
    if to == PUSH { Instruction::Push(from) } else { Instruction::Assign { to, from } }
}
