//! Thunks: passing an argument by name, by need or as a macro.
//!
//! The caller does not evaluate such an argument. It passes a code pointer and its own FP, and the
//! callee runs that code whenever it uses the parameter. A thunk has no frame: it borrows the one
//! that passed it. It leaves an address in RV, so that the parameter can be assigned to as well as
//! read. An argument that is no variable is computed into a temporary, which has an address.
//!
//! ```text
//! using the parameter at FP - 5                     the thunk for `i + 1`
//!
//!     push(FP)
//!     push(back)
//!     assign(RV, d[FP - 5])    the code
//!     assign(FP, d[FP - 4])    the passer's frame
//!     jump(RV)  ----------------------------------> add(d[FP + 1], d[FP], 1)
//!                                                   assign(RV, FP + 1)
//! back:  <----------------------------------------- jump(d[TOS - 1])
//!     assign(FP, d[TOS - 2])
//!     sub(TOS, 2)
//!     assign(R1, RV)           the value is d[R1]
//! ```
//!
//! The user first pushes any registers that are live. If the program has macros, it also pushes,
//! before the return address, the frame in which a macro's names are to be looked up.
//!
//! By *name*, the thunk runs at every use. By *need*, it runs at the first: the parameter has room
//! for the value after its two pointers, and its code pointer is nil once the value is there. A
//! *macro* is like a parameter by name, but its names are [found](super::search) where it is used.

use super::access::VariableUse;
use super::closure::Closure;
use super::generator::{BodyContext, Generator, PUSH};
use super::instruction::{Base, CodeLabel, Instruction, MemoryRef, Operand, Register};
use super::probe::Probe;
use super::unwind::ReturnedFrom;
use crate::ir::Relation;
use crate::ir::program::Expression;
use crate::settings::{Access, Mode};
use crate::trace::{CLOSURE_SIZE, Purpose, Role, StatementId, Thunk, ThunkId};

/// How many pushes ago a thunk's user pushed the return address.
const RETURN_ADDRESS_DEPTH: i32 = 1;
/// How many pushes ago it pushed the frame for a macro's names, in a program that has macros.
const MACRO_USER_DEPTH: i32 = 2;

/// A thunk that has been passed, and whose code is yet to be emitted.
pub struct PendingThunk {
    entry: CodeLabel,
    argument: Expression,
    parameter: String,
    mode: Mode,
    /// The statement that the argument is in.
    statement: StatementId,
    /// The slots that it must install before it evaluates the argument.
    slots: Option<CapturedSlots>,
    /// The exceptions of the `except` parts that the argument is within.
    caught_exceptions: Vec<MemoryRef>,
}

/// A snapshot of the display or the name table, in the frame that passes a thunk.
struct CapturedSlots {
    snapshot: MemoryRef,
    count: u32,
}

/// The side that passes the argument.
impl Generator<'_> {
    /// Stores a thunk for `argument` in the cells of a parameter. Its code is emitted later.
    pub fn pass_thunk(
        &mut self,
        to: MemoryRef,
        argument: &Expression,
        parameter: &str,
        mode: Mode,
    ) {
        let entry = self.code.new_label();
        let slots = self.capture_slots_for_thunk(mode);

        let thunk = Closure::at(to);
        self.assign_code_address(thunk.code, entry);
        self.assign(thunk.environment, Operand::Fp);

        self.pending_thunks.push_back(PendingThunk {
            entry,
            argument: argument.clone(),
            parameter: parameter.to_owned(),
            mode,
            statement: self.statement,
            slots,
            caught_exceptions: self.caught_exceptions.clone(),
        });
    }

    /// Takes a snapshot of any slots that will have changed by the time that the thunk runs.
    fn capture_slots_for_thunk(&mut self, mode: Mode) -> Option<CapturedSlots> {
        let slots_in_use = self.compilation.slots_in_use(self.current);
        match self.discipline.access {
            Access::Display | Access::LocalDisplay if slots_in_use > 0 => {
                let snapshot = self.capture_display(self.current);
                Some(CapturedSlots { snapshot, count: slots_in_use })
            }
            // A macro is meant to see the bindings of its user.
            Access::Shallow if mode != Mode::Macro => {
                let snapshot = self.capture_name_table();
                Some(CapturedSlots { snapshot, count: self.shared_slots() })
            }
            _ => None,
        }
    }

    /// Emits a thunk: the code that evaluates an argument which the current routine has passed by
    /// name, by need or as a macro. It follows the code of that routine.
    ///
    /// The code that uses the parameter jumps here, with a return address on the stack. The thunk
    /// has no frame of its own, and gives back the address of the value in the register RV.
    pub fn emit_thunk(&mut self, thunk: PendingThunk) {
        let PendingThunk { entry, argument, parameter, mode, statement, slots, caught_exceptions } =
            thunk;
        let id = ThunkId(self.tables.thunks.len() as u32);
        let span = argument.span;
        let exit = self.code.new_label();

        self.code.place(entry);
        self.tables.thunks.push(Thunk { entry: self.code.here(), span, parameter, mode });

        // The argument is compiled as part of its statement, but with every register free, since
        // the code that jumps here has saved its own.
        self.statement = statement;
        self.origin.span = span;
        self.caught_exceptions = caught_exceptions;
        self.live_registers = 0;
        self.context = BodyContext {
            is_thunk: true,
            // An exception that is passed up by a flag leaves the thunk by way of `exit`.
            landing_pad: self.outermost_landing_pad(exit),
            ..BodyContext::default()
        };

        // FP already points to the frame that passed the argument. A macro's names are looked up
        // from the frame that uses it, whose address has been pushed.
        if mode == Mode::Macro {
            self.context.macro_user = Some(self.load(self.pushed_cell(MACRO_USER_DEPTH)));
        }
        // The display, or the name table, is set back to how it was when the argument was passed.
        if let Some(CapturedSlots { snapshot, count }) = slots {
            self.copy_slots(self.slot(0), self.snapshot_slots(snapshot), count);
        }
        self.log_display();

        self.code.probe(Probe::Thunk(id));
        let place = self.evaluate_thunk_argument(&argument);
        self.assign(Register::VALUE.operand(), place.address());
        self.code.probe(Probe::ThunkDone(id));

        self.code.place(exit);
        self.emit(Instruction::JumpTo(self.pushed_cell(RETURN_ADDRESS_DEPTH)));

        self.live_registers = 0;
        self.caught_exceptions.clear();
    }

    /// The variable that an argument names, or else a temporary that holds its value.
    fn evaluate_thunk_argument(&mut self, argument: &Expression) -> MemoryRef {
        if argument.is_variable() {
            return self.place(argument, Purpose::Address);
        }

        let temporary = self.temporary_for(Role::ThunkValue, argument);
        self.with_common_subexpressions(&[argument], |this| {
            this.evaluate_into(temporary, argument)
        });
        temporary
    }
}

/// The side that uses the parameter.
impl Generator<'_> {
    /// The variable that a parameter by name, or a macro's, stands for now. The registers past the
    /// first `live_registers` served only to reach the thunk.
    pub fn parameter_by_name(
        &mut self,
        thunk: MemoryRef,
        live_registers: u16,
        name: &str,
        usage: VariableUse,
    ) -> MemoryRef {
        self.run_thunk(Closure::at(thunk), live_registers);

        self.live_registers = live_registers;
        let address = self.load(Register::VALUE.operand());
        if usage.purpose == Purpose::Write {
            self.emit(Instruction::CheckVariable { address, parameter: name.into() });
        }
        address.at(0)
    }

    /// The cells that hold the value of a parameter by need, which is evaluated if it is not yet.
    pub fn parameter_by_need(&mut self, parameter: MemoryRef, usage: VariableUse) -> MemoryRef {
        let thunk = Closure::at(parameter);
        let value = parameter.plus(CLOSURE_SIZE.into());
        let is_scalar = self.is_scalar(usage.ty);
        let evaluated = self.code.new_label();

        // An assignment to a scalar replaces the whole value, so the old one is never needed.
        let is_overwritten = is_scalar && usage.purpose == Purpose::Write;
        if !is_overwritten {
            self.jump_if(thunk.code, Relation::Equal, Operand::NIL, evaluated);
            self.run_thunk(thunk, self.live_registers);

            let result = Register::VALUE.at(0);
            if is_scalar {
                self.assign(value.cell(), result.cell());
            } else {
                self.copy(value, result, self.size_of(usage.ty));
            }
        }

        self.assign(thunk.code, Operand::NIL);
        self.code.place(evaluated);
        value
    }

    /// Emits a call of a thunk, which is the code that evaluates an argument passed by name, by
    /// need or as a macro. It runs in the frame that passed it, and leaves an address in the
    /// register RV.
    ///
    /// The first `live_registers` scratch registers are preserved.
    fn run_thunk(&mut self, thunk: Closure, live_registers: u16) {
        let slots_at_risk = self.shared_slots();
        let return_label = self.code.new_label();

        // The thunk may install its own display or name table, so ours is saved in a temporary.
        self.save_slots_for_call(slots_at_risk);
        // There is no new frame for the rest, so it is pushed: the registers, FP, the frame in
        // which a macro would look up its names, and the return address.
        for number in 0..live_registers {
            self.push(Register::scratch(number).operand());
        }
        self.push(Operand::Fp);
        if self.compilation.has_macros {
            self.push(self.dynamic_environment());
        }
        self.assign_code_address(PUSH, return_label);

        // The code pointer may lie at an offset from FP, so it is fetched before FP changes.
        self.assign(Register::VALUE.operand(), thunk.code);
        self.assign(Operand::Fp, thunk.environment);
        self.emit(Instruction::JumpTo(Register::VALUE.operand()));
        self.code.place(return_label);

        // A depth counts pushes back from the last, which has depth 1. The saved FP lies just under
        // the cells that the thunk reads, and the registers lie under that, the first of them
        // deepest.
        let fp_depth =
            1 + if self.compilation.has_macros { MACRO_USER_DEPTH } else { RETURN_ADDRESS_DEPTH };
        let pushed_cells = fp_depth + i32::from(live_registers);
        self.assign(Operand::Fp, self.pushed_cell(fp_depth));
        for number in 0..live_registers {
            let saved = self.pushed_cell(pushed_cells - i32::from(number));
            self.assign(Register::scratch(number).operand(), saved);
        }
        self.emit(Instruction::Drop(pushed_cells as u32));

        self.restore_slots_after_call(slots_at_risk);
        if self.tests_exception_flag() {
            self.test_exception_flag(ReturnedFrom::Thunk);
        }
    }

    /// The cell that was pushed `depth` pushes ago. The last push has depth 1.
    fn pushed_cell(&self, depth: i32) -> Operand {
        MemoryRef::new(Base::Tos, -depth * self.compilation.push_step()).cell()
    }
}
