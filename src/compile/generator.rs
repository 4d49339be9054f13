//! The state of code generation: where we are, which registers are live, what has been emitted.

use super::Target;
use super::assembler::{Assembler, Origin};
use super::header::Tables;
use super::instruction::{Base, Instruction, Label, Operand, Place, Probe, Register};
use super::layout::{Layout, Needs, field};
use crate::check::program::{Program, Routine};
use crate::source::Span;
use crate::trace::{Role, RoutineId, StatementId, Step, TypeId, Value};

pub struct Generator<'g> {
    pub target: &'g Target<'g>,
    pub program: &'g Program,
    layouts: &'g [Layout],
    pub code: Assembler,
    pub tables: Tables,
    pub current: RoutineId,
    pub statement: StatementId,
    pub origin: Origin,
    /// Registers are taken and freed like a stack; this many are live.
    pub live: u16,
    pub most_registers: u16,
    /// Where each routine's code starts.
    pub entries: Vec<Label>,
    /// Instructions that store a routine's address, to be patched once all are known.
    pub code_pointers: Vec<(usize, Operand, RoutineId)>,
    pub needs: Vec<Needs>,
    /// The most registers that are live at any call of a closure. Its caller cannot know which
    /// routine it calls, so each one that is passed has room for this many.
    pub closure_registers: u16,
}

/// What a pass has found out for the next.
pub struct AllNeeds {
    pub routines: Vec<Needs>,
    pub closure_registers: u16,
}

impl<'g> Generator<'g> {
    pub fn new(target: &'g Target<'g>, layouts: &'g [Layout], closure_registers: u16) -> Self {
        let mut code = Assembler::default();
        Self {
            target,
            program: target.program,
            layouts,
            entries: layouts.iter().map(|_| code.label()).collect(),
            code,
            tables: Tables::default(),
            current: RoutineId::MAIN,
            statement: StatementId(0),
            origin: Origin::default(),
            live: 0,
            most_registers: 0,
            code_pointers: Vec::new(),
            needs: vec![Needs::default(); layouts.len()],
            closure_registers,
        }
    }

    /// Emits every routine, the main program first.
    pub fn program(mut self) -> Self {
        for id in (0..self.layouts.len() as u32).map(RoutineId) {
            self.current = id;
            self.routine_code();
        }
        self.tables.entries =
            self.entries.iter().map(|&entry| self.code.address_of(entry)).collect();
        for (handle, to, routine) in std::mem::take(&mut self.code_pointers) {
            let from = Operand::Immediate(Value::Code(self.tables.entries[routine.index()]));
            self.code.patch(handle, store(to, from));
        }
        self
    }

    pub fn needs(mut self) -> AllNeeds {
        let passed = || {
            self.program.routines.iter().enumerate().filter(|(_, r)| r.is_passed).map(|(at, _)| at)
        };
        let direct = passed().map(|at| self.needs[at].saved_registers).max().unwrap_or(0);
        let closure_registers = self.closure_registers.max(direct);
        passed().for_each(|at| self.needs[at].saved_registers = closure_registers);
        AllNeeds { routines: self.needs, closure_registers }
    }

    pub fn routine(&self) -> &'g Routine {
        &self.program[self.current]
    }

    pub fn layout(&self, routine: RoutineId) -> &'g Layout {
        &self.layouts[routine.index()]
    }

    pub fn size(&self, ty: TypeId) -> u32 {
        self.program.types[ty].size
    }

    pub fn line(&self, span: Span) -> u32 {
        self.target.source.line_of(span.start)
    }

    pub fn emit(&mut self, instruction: Instruction) -> usize {
        self.code.emit(instruction, self.origin)
    }

    /// Emits an instruction that can fail or warn, and blames `span` if it does.
    pub fn emit_for(&mut self, span: Span, instruction: Instruction) {
        self.code.emit(instruction, Origin { span, ..self.origin });
    }

    pub fn assign(&mut self, to: Operand, from: Operand) {
        if to != from || !matches!(to, Operand::Register(_)) {
            self.emit(store(to, from));
        }
    }

    /// Emits one step of a calling or return sequence.
    pub fn step<T>(&mut self, step: Step, emit: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, first) = (self.origin.step.replace(step), self.code.here());
        let result = emit(self);
        self.origin.step = outer;
        self.code.probe(Probe::StepDone { step, code: (first, self.code.here()) });
        result
    }

    pub fn register(&mut self) -> Register {
        self.live += 1;
        self.most_registers = self.most_registers.max(self.live);
        Register(self.live - 1)
    }

    /// Runs `emit`, and frees the registers that it took.
    pub fn scoped<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let live = self.live;
        let result = emit(self);
        self.live = live;
        result
    }

    /// A new temporary in the current frame.
    pub fn temporary(&mut self, role: Role, name: String, ty: TypeId) -> Place {
        let temporary = field(role, name, self.size(ty), Some(ty));
        let temporaries = &mut self.needs[self.current.index()].temporaries;
        temporaries.push(temporary);
        Place::new(
            Base::Fp,
            self.layouts[self.current.index()].temporary_offset(temporaries.len() - 1),
        )
    }

    /// The offset of the one temporary with this role in the frame of `owner`.
    pub fn shared_temporary(&mut self, owner: RoutineId, role: Role, size: u32) -> i32 {
        let temporaries = &mut self.needs[owner.index()].temporaries;
        if temporaries.iter().all(|temporary| temporary.role != role) {
            temporaries.push(field(role, "", size, None));
        }
        self.layout(owner).offset(role)
    }
}

/// Stands as a destination for "the next free cell of the stack".
pub const PUSHED: Operand = Operand::AddressOf(Place { base: Base::Tos, offset: 0 });

/// The instruction that puts `from` into `to`, which may be [`PUSHED`].
pub fn store(to: Operand, from: Operand) -> Instruction {
    if to == PUSHED { Instruction::Push(from) } else { Instruction::Assign { to, from } }
}
