//! The state of code generation: where we are, which registers are live, what has been emitted.

use std::collections::VecDeque;

use super::Target;
use super::assembler::{Assembler, Origin};
use super::chart::Chart;
use super::header::Tables;
use super::instruction::{Base, Instruction, Label, Operand, Place, Register};
use super::layout::{Layout, Needs, field};
use super::leave::Enclosure;
use super::probe::Probe;
use super::sharing::Shared;
use super::thunk::PendingThunk;
use super::unwind::{Detour, GotoLabel};
use crate::ir::program::{Program, Routine};
use crate::settings::Discipline;
use crate::source::Span;
use crate::trace::{CodeRange, Field, Role, RoutineId, StatementId, Step, TypeId, Value};

pub struct Generator<'g> {
    pub target: &'g Target<'g>,
    pub program: &'g Program,
    pub discipline: Discipline,
    pub layouts: &'g [Layout],
    pub code: Assembler,
    pub tables: Tables,
    pub current: RoutineId,
    pub statement: StatementId,
    pub origin: Origin,
    pub context: Context,
    /// Registers are taken and freed like a stack; this many are live.
    pub live: u16,
    pub most_registers: u16,
    /// Where each routine's code starts.
    pub entries: Vec<Label>,
    /// For each routine, its labels.
    pub labels: Vec<Vec<GotoLabel>>,
    /// The code that cuts the stack back to the newest handler.
    pub unwinder: Label,
    /// Where the exception of each `except` that we are within is kept.
    pub caught: Vec<Place>,
    /// The loops and the `try` statements that we are within, the routine first.
    pub enclosures: Vec<Enclosure>,
    /// Code that follows the current routine's.
    pub thunks: VecDeque<PendingThunk>,
    pub detours: Vec<Detour>,
    /// Instructions that store a code address, to be patched once all are known.
    pub code_pointers: Vec<(usize, Operand, Label)>,
    pub needs: Vec<Needs>,
    /// The most registers that are live at any call of a closure. Its caller cannot know which
    /// routine it calls, so each one that is passed has room for this many.
    pub closure_registers: u16,
    /// For each routine, the most registers that are live at once, as the pass before has found.
    pub stacked_registers: Vec<u16>,
    pub shared: Shared,
    pub chart: Chart,
    /// Where each routine's code lies, in the order of linking.
    pub extents: Vec<CodeRange>,
    /// Whether each unit is compiled as if the others were not yet known.
    pub is_apart: bool,
}

/// What is different for the code of a routine's body and for that of each of its thunks.
#[derive(Clone, Default)]
pub struct Context {
    pub is_thunk: bool,
    /// Where an exception goes from here, if the program has any handler.
    pub landing: Option<Label>,
    /// How many cells unfinished calls have on the stack.
    pub pushed: u32,
    /// In a macro's thunk: holds the frame in which the parameter is used.
    pub site: Option<Register>,
    /// Where the display is kept during a call, and where the name table is copied for a closure.
    /// A thunk may run while its routine's own are in use.
    pub kept: Option<Place>,
    pub table_copy: Option<Place>,
}

/// What a pass has found out for the next.
pub struct AllNeeds {
    pub routines: Vec<Needs>,
    pub closure_registers: u16,
}

impl AllNeeds {
    /// For a first pass over this many routines.
    pub fn none(routines: usize) -> Self {
        Self { routines: vec![Needs::default(); routines], closure_registers: 0 }
    }
}

impl<'g> Generator<'g> {
    pub fn new(target: &'g Target<'g>, layouts: &'g [Layout], known: &AllNeeds) -> Self {
        let mut code = Assembler::default();
        let mut labels_of = |routine: &Routine| {
            routine
                .labels
                .iter()
                .map(|_| GotoLabel { near: code.label(), far: code.label() })
                .collect()
        };
        Self {
            target,
            program: target.program,
            discipline: target.discipline,
            layouts,
            labels: target.program.routines.iter().map(&mut labels_of).collect(),
            entries: layouts.iter().map(|_| code.label()).collect(),
            unwinder: code.label(),
            code,
            tables: Tables::default(),
            current: RoutineId::MAIN,
            statement: StatementId(0),
            origin: Origin::default(),
            context: Context::default(),
            live: 0,
            most_registers: 0,
            caught: Vec::new(),
            enclosures: Vec::new(),
            thunks: VecDeque::new(),
            detours: Vec::new(),
            code_pointers: Vec::new(),
            needs: vec![Needs::default(); layouts.len()],
            closure_registers: known.closure_registers,
            stacked_registers: known.routines.iter().map(|needs| needs.registers).collect(),
            shared: Shared::default(),
            chart: Chart::default(),
            extents: Vec::new(),
            is_apart: false,
        }
    }

    /// Emits every routine, in the order of linking.
    pub fn program(mut self) -> Self {
        self.tables.flows = vec![Vec::new(); self.layouts.len()];
        for &id in &self.program.link_order {
            (self.current, self.context, self.chart) = (id, Context::default(), Chart::default());
            let from = self.code.here();
            self.routine_code();
            self.tables.flows[id.index()] = std::mem::take(&mut self.chart.waypoints);
            while let Some(thunk) = self.thunks.pop_front() {
                self.thunk_code(thunk);
            }
            self.detour_code();
            self.extents.push((from, self.code.here()));
        }
        self.unwinder_code();
        self.tables.entries =
            self.entries.iter().map(|&entry| self.code.address_of(entry)).collect();
        for entry in self.tables.case_tables.iter_mut().flat_map(|table| &mut table.slots).flatten()
        {
            entry.target = self.code.address_of(Label(entry.target));
        }
        for (handle, to, label) in std::mem::take(&mut self.code_pointers) {
            self.code.patch(
                handle,
                store(to, Operand::Immediate(Value::Code(self.code.address_of(label)))),
            );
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

    /// The cell at `offset` in the current frame.
    pub fn own(&self, offset: i32) -> Place {
        match self.layout(self.current).record {
            Some(record) => Place::new(Base::Zero, (record as i32).wrapping_add(offset)),
            None => Place::new(Base::Fp, offset),
        }
    }

    pub fn own_field(&self, field: &Field) -> Place {
        if field.is_static { Place::new(Base::Zero, field.offset) } else { self.own(field.offset) }
    }

    /// The current frame's first field with this role.
    pub fn own_with(&self, role: Role) -> Option<Place> {
        self.layout(self.current).field(role).map(|field| self.own(field.offset))
    }

    pub fn size(&self, ty: TypeId) -> u32 {
        self.program.types[ty].size
    }

    pub fn line(&self, span: Span) -> u32 {
        self.target.source.line_of(span.start)
    }

    pub fn emit(&mut self, instruction: Instruction) -> usize {
        let landing = self.context.landing.map(|label| (label, self.context.pushed));
        self.code.emit(instruction, Origin { landing, ..self.origin })
    }

    /// Emits an instruction that can fail or warn, and blames `span` if it does.
    pub fn emit_for(&mut self, span: Span, instruction: Instruction) {
        let outer = std::mem::replace(&mut self.origin.span, span);
        self.emit(instruction);
        self.origin.span = outer;
    }

    pub fn assign(&mut self, to: Operand, from: Operand) {
        if to != from || !matches!(to, Operand::Register(_)) {
            self.emit(store(to, from));
        }
    }

    /// Stores the address of the code at `label`.
    pub fn code_pointer(&mut self, to: Operand, label: Label) {
        let handle = self.emit(store(to, Operand::NIL));
        self.code_pointers.push((handle, to, label));
    }

    /// Emits one step of a calling or return sequence.
    pub fn step<T>(&mut self, step: Step, emit: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, first) = (self.origin.step.replace(step), self.code.here());
        let result = emit(self);
        self.origin.step = outer;
        self.code.probe(Probe::StepDone { step, code: (first, self.code.here()) });
        result
    }

    /// Emits a step that ends with a jump. Its probe comes before that, or it would not be reached.
    pub fn jumping_step(&mut self, step: Step, emit: impl FnOnce(&mut Self) -> Instruction) {
        let (outer, first) = (self.origin.step.replace(step), self.code.here());
        let jump = emit(self);
        self.code.probe(Probe::StepDone { step, code: (first, self.code.here() + 1) });
        self.emit(jump);
        self.origin.step = outer;
    }

    pub fn register(&mut self) -> Register {
        self.live += 1;
        self.most_registers = self.most_registers.max(self.live);
        let most = &mut self.needs[self.current.index()].registers;
        *most = self.live.max(*most);
        Register::scratch(self.live - 1)
    }

    /// A new register that holds `value`.
    pub fn load(&mut self, value: Operand) -> Register {
        let register = self.register();
        self.assign(register.operand(), value);
        register
    }

    /// Runs `emit`, and frees the registers that it took.
    pub fn scoped<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let live = self.live;
        let result = emit(self);
        self.live = live;
        result
    }

    /// A new temporary in the current frame, for a value of type `ty`.
    pub fn temporary(&mut self, role: Role, name: String, ty: TypeId) -> Place {
        self.add_temporary(field(role, name, self.size(ty), Some(ty)))
    }

    pub fn add_temporary(&mut self, temporary: Field) -> Place {
        let temporaries = &mut self.needs[self.current.index()].temporaries;
        temporaries.push(temporary);
        let index = temporaries.len() - 1;
        self.own(self.layout(self.current).temporary_offset(index))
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
fn store(to: Operand, from: Operand) -> Instruction {
    if to == PUSHED { Instruction::Push(from) } else { Instruction::Assign { to, from } }
}
