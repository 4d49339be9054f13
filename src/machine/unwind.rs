//! Raises exceptions, and notes the frames that an exception or a `goto` removes.
//!
//! The code itself finds the handler and resets FP and TOS. This keeps the machine's lists of
//! frames, calls and handlers in step with it.

use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::{Operand, Register};
use crate::ir::standard::{exception_for, message_for};
use crate::settings::{Allocation, Unwind};
use crate::source::Span;
use crate::trace::{Event, Exception, ExceptionId, Fault, Value};

/// What is needed to report an exception, should no handler catch it.
pub(super) struct RaisedException {
    /// The number of the exception, as the code holds it.
    value: Value,
    /// Where it was first raised.
    pub origin: Span,
    /// The run-time error that it stands for, unless the program raised it itself.
    cause: Option<Box<Fault>>,
}

impl<'m, S: Sink> AbstractMachine<'m, S> {
    /// The exception whose number `operand` holds.
    pub(super) fn read_exception(&mut self, operand: &Operand) -> Result<&'m Exception, Stop> {
        let number = self.read(operand)?;
        self.exception(number)
    }

    /// The exception with this number.
    pub(super) fn exception(&self, number: Value) -> Result<&'m Exception, Stop> {
        Ok(self.header.exceptions.get(number.ordinal() as usize).ok_or(Fault::Nil)?)
    }

    /// Raises the exception whose number `operand` holds.
    pub(super) fn raise(&mut self, operand: &Operand) -> Result<(), Stop> {
        let value = self.peek(operand)?;
        let exception = self.read_exception(operand)?;

        // A new exception is a constant. One that a handler passes on keeps its origin and cause.
        let is_constant = matches!(operand, Operand::Immediate(_));
        let is_same = self.last_raised.as_ref().is_some_and(|last| last.value == value);
        if is_constant || !is_same {
            self.last_raised = Some(RaisedException { value, origin: self.span(), cause: None });
        }

        // With no handler waiting the run stops here, where the stack can still be seen.
        if self.handlers.is_empty() {
            return Err(self.unhandled(exception).into());
        }

        self.set_exception(ExceptionId(value.ordinal() as u32))
    }

    /// The fault for the exception that was last raised, when there is no handler for it.
    fn unhandled(&self, exception: &Exception) -> Fault {
        let text = match &self.last_raised {
            Some(RaisedException { cause: Some(fault), .. }) => fault.to_string(),
            _ => exception.message.clone(),
        };
        Fault::Unhandled { class: self.header.types[exception.class].name.clone(), text }
    }

    /// Puts an exception in the register EX, and logs that it is raised.
    fn set_exception(&mut self, exception: ExceptionId) -> Result<(), Stop> {
        self.set_register(Register::EXCEPTION, Value::Integer(exception.0.into()));
        self.log(|machine| Event::Raise { exception, line: machine.line() })
    }

    /// Turns a run-time error into an exception, if the program can catch such errors and a handler
    /// is waiting. Any other reason to stop is returned as it is.
    #[cold]
    pub(super) fn raise_fault(&mut self, stop: Stop) -> Result<(), Stop> {
        let Stop::Fault(fault) = stop else { return Err(stop) };
        if !self.compiled.traits.catches_faults || self.handlers.is_empty() {
            return Err(Stop::Fault(fault));
        }
        let Some(exception) = exception_for(&fault) else { return Err(Stop::Fault(fault)) };

        // The compiler says where to go from each instruction, and how many cells it had pushed.
        let address = self.code.address(self.next_op - 1);
        let Some(&Some((landing, pushed))) = self.code.landings.get(address as usize) else {
            return Err(Stop::Fault(fault));
        };

        if let Some(message) = message_for(&fault) {
            self.exception_values[exception.0 as usize] =
                self.new_text(message.chars().collect())?;
        }

        let value = Value::Integer(exception.0.into());
        self.last_raised = Some(RaisedException { value, origin: self.span(), cause: Some(fault) });
        // The fault may have cut short a walk along the static chain.
        self.lookup_route.clear();
        self.set_exception(exception)?;

        // When a flag unwinds the stack, no handler's entry resets TOS, so it is put right here.
        self.next_op = landing.0 as usize;
        if self.header.discipline.unwind == Unwind::Flag {
            self.shrink_stack(pushed)?;
        }
        Ok(())
    }

    /// Removes every frame that is newer than the one that `target` points to.
    pub(super) fn unwind_to(&mut self, target: &Operand) -> Result<(), Stop> {
        let target = self.peek(target)?.frame().ok_or(Fault::Nil)?;

        // A `goto` in a closure can aim at a call that has returned.
        if self.active_frame(target).is_none() {
            let routine = match self.existing_frame(target) {
                Some(frame) => self.header[frame.routine].name.clone(),
                None => "that routine".to_owned(),
            };
            return Err(Fault::NoFrame { routine }.into());
        }

        while self.active_frames.last().is_some_and(|newest| newest.id > target) {
            self.unwind_newest()?;
        }
        Ok(())
    }

    /// Removes the newest frame, whose call ends without returning.
    pub(super) fn unwind_newest(&mut self) -> Result<(), Stop> {
        self.abandon_pending_calls();
        let Some(removed) = self.active_frames.pop() else {
            return Err(Stop::internal("the stack is unwound while no frame is active"));
        };

        while self.handlers.last() == Some(&removed.id) {
            self.handlers.pop();
        }

        // A record on the heap stays until the collector finds that nothing refers to it.
        if self.header.discipline.alloc == Allocation::Heap {
            self.heap.retained.insert(removed.id, removed);
        }

        self.log(|machine| Event::Unwind {
            frame: removed.id,
            routine: machine.routine_name(removed.routine),
        })
    }

    /// Forgets the calls that the newest frame had begun, and frees their records.
    fn abandon_pending_calls(&mut self) {
        let height = self.active_frames.len();
        while self.pending_calls.last().is_some_and(|call| call.frames_below >= height) {
            self.pending_calls.pop();
        }
        self.heap.free_pending_records(height);
    }

    /// Notes that control has arrived at a handler. Its `try` is over, but any around it are not.
    pub(super) fn arrive_at_handler(&mut self) -> Result<(), Stop> {
        self.unwind_to_current_frame()?;
        if self.handlers.last() == Some(&self.frame) {
            self.handlers.pop();
        }
        self.log_catch()
    }

    /// Notes that a `goto` has arrived at its label, which ends every `try` of that frame.
    pub(super) fn arrive_at_label(&mut self) -> Result<(), Stop> {
        self.unwind_to_current_frame()?;
        while self.handlers.last() == Some(&self.frame) {
            self.handlers.pop();
        }
        self.log_catch()
    }

    fn unwind_to_current_frame(&mut self) -> Result<(), Stop> {
        self.unwind_to(&Operand::Fp)?;
        self.abandon_pending_calls();
        Ok(())
    }

    fn log_catch(&mut self) -> Result<(), Stop> {
        self.log(|machine| Event::Catch { frame: machine.frame, line: machine.line() })
    }
}
