//! Raising an exception, and noting the frames that it or a `goto` removes.

use super::{Machine, Sink, Stop};
use crate::compile::instruction::{Operand, Register};
use crate::ir::standard::exception_for;
use crate::settings::{Allocation, Unwind};
use crate::trace::{Event, Exception, ExceptionId, Fault, Value};

impl<'m, S: Sink> Machine<'m, S> {
    pub(super) fn exception(&mut self, operand: &Operand) -> Result<&'m Exception, Stop> {
        let number = self.read(operand)?.ordinal();
        Ok(self.header.exceptions.get(number as usize).ok_or(Fault::Nil)?)
    }

    /// With no handler waiting the run stops here, where the stack can still be seen.
    pub(super) fn raise(&mut self, operand: &Operand) -> Result<(), Stop> {
        let (value, exception) = (self.peek(operand)?, self.exception(operand)?);
        let is_again = !matches!(operand, Operand::Immediate(_))
            && self.raised.as_ref().is_some_and(|(last, ..)| *last == value);
        if !is_again {
            self.raised = Some((value, self.span(), None));
        }
        if self.handlers.is_empty() {
            let cause = self.raised.as_ref().and_then(|(_, _, fault)| fault.as_ref());
            let text = cause.map_or_else(|| exception.message.clone(), ToString::to_string);
            return Err(Fault::Unhandled {
                class: self.header.types[exception.class].name.clone(),
                text,
            }
            .into());
        }
        self.announce(ExceptionId(value.ordinal() as u32))
    }

    fn announce(&mut self, exception: ExceptionId) -> Result<(), Stop> {
        self.registers[usize::from(Register::EXCEPTION.0)] = Value::Integer(exception.0.into());
        self.log(|this| Event::Raise { exception, line: this.line() })
    }

    /// Turns a run-time error into an exception, if the program uses SysUtils and a handler waits.
    #[cold]
    pub(super) fn intercept(&mut self, stop: Stop) -> Result<(), Stop> {
        let landing =
            self.code.landings.get(self.code.address(self.next - 1) as usize).copied().flatten();
        let (Stop::Fault(fault), Some((landing, pushed))) = (&stop, landing) else {
            return Err(stop);
        };
        let Some(exception) = exception_for(fault)
            .filter(|_| self.compiled.traits.catches_faults && !self.handlers.is_empty())
        else {
            return Err(stop);
        };
        self.raised = Some((Value::Integer(exception.0.into()), self.span(), Some(fault.clone())));
        self.route.clear();
        self.announce(exception)?;
        self.next = landing.0 as usize;
        if self.header.discipline.unwind == Unwind::Flag {
            self.tos = self.tos.wrapping_add_signed(-self.push_step * pushed as i32);
            self.log_registers()?;
        }
        Ok(())
    }

    /// Removes every frame that is newer than the one that `frame` points to.
    pub(super) fn cut(&mut self, frame: &Operand) -> Result<(), Stop> {
        let floor = self.peek(frame)?.frame().ok_or(Fault::Nil)?;
        if self.activations.binary_search_by_key(&floor, |frame| frame.id).is_err() {
            let routine = self
                .activation(floor)
                .map_or("that routine", |frame| &self.header[frame.routine].name);
            return Err(Fault::NoFrame { routine: routine.to_owned() }.into());
        }
        while self.activations.last().is_some_and(|top| top.id > floor) {
            self.unwind_one()?;
        }
        Ok(())
    }

    pub(super) fn unwind_one(&mut self) -> Result<(), Stop> {
        self.abandon();
        let Some(gone) = self.activations.pop() else { return Ok(()) };
        while self.handlers.pop_if(|frame| *frame == gone.id).is_some() {}
        if self.header.discipline.alloc == Allocation::Heap {
            self.heap.lingering.insert(gone.id, gone);
        }
        self.log(|this| Event::Unwind {
            frame: gone.id,
            routine: this.names[gone.routine.index()].clone(),
        })
    }

    /// Forgets the calls that the newest frame had begun.
    fn abandon(&mut self) {
        let height = self.activations.len();
        while self.calls.pop_if(|(below, _)| *below >= height).is_some() {}
        while let Some((_, record)) = self.heap.building.pop_if(|(below, _)| *below >= height) {
            self.heap.give_back(record);
        }
    }

    pub(super) fn catch(&mut self, is_handler: bool) -> Result<(), Stop> {
        self.cut(&Operand::Fp)?;
        self.abandon();
        while self.handlers.pop_if(|frame| *frame == self.frame).is_some() && !is_handler {}
        self.log(|this| Event::Catch { frame: this.frame, line: this.line() })
    }
}
