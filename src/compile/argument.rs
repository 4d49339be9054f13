//! Parameter passing: what the caller puts into each parameter, and what it copies back.
//!
//! | Mode | At the call, the parameter gets | At the return |
//! |---|---|---|
//! | value | a copy of the argument's value | |
//! | reference | the argument's address | |
//! | result | nothing | its value is copied to the argument |
//! | value-result | a copy of the argument's value | its value is copied to the argument |
//! | name, need, macro | a [thunk](super::thunk) for the argument | |
//!
//! Here is `p(x)` by value-result, where `x` is at `FP` and the parameter is all that `p` has:
//!
//! ```text
//!     assign(d[FP + 1], FP)        keep the address of x in a temporary of the caller
//!     push(d[FP])                  copy in
//!     ...                          the links, the jump, and p itself
//!     assign(R1, d[FP + 1])
//!     assign(d[R1], d[TOS - 4])    copy out, while the parameter is still on the stack
//!     sub(TOS, 4)
//! ```
//!
//! The discipline decides what textbooks differ on: the order of the arguments, the order of the
//! copies back, and whether an address is taken at the call, as here, or anew at the return.

use super::allocation::{CalleeFrame, FrameLocation};
use super::field::new_field;
use super::generator::Generator;
use super::instruction::{MemoryRef, Operand, Register};
use super::probe::Probe;
use crate::ir::program::Expression;
use crate::settings::{CopyAddress, Mode};
use crate::trace::{CallId, Field, Purpose, Role, SequenceStep, Value};

/// A parameter whose value goes back to its argument.
pub struct CopyBack<'c> {
    parameter_index: usize,
    argument: &'c Expression,
    /// The temporary that holds the argument's address, if that was taken at the call.
    saved_address: Option<MemoryRef>,
}

/// Where an argument goes once it is evaluated.
enum ArgumentDestination<'f, 'l> {
    /// Straight into its parameter.
    Frame(&'f mut CalleeFrame<'l>),
    /// Into this temporary of the caller, until all the arguments are ready.
    Staging(MemoryRef),
}

impl Generator<'_> {
    /// Emits the code that evaluates the arguments of the call at `site` into the callee's `frame`.
    /// Gives the result and value-result parameters that the return sequence must copy back to
    /// their arguments, in the order of copying.
    pub fn pass_arguments<'c>(
        &mut self,
        arguments: &'c [Expression],
        site: CallId,
        frame: &mut CalleeFrame<'_>,
    ) -> Vec<CopyBack<'c>> {
        // In `f(1, f(2, 3))` the inner call needs the same static record as the outer one. So the
        // arguments are staged in temporaries of the caller, and the record is filled only once all
        // have been evaluated.
        let needs_staging = self.compilation.has_static_records()
            && arguments.len() > 1
            && arguments.iter().any(|argument| argument.has_call);
        let mut staged = Vec::new();
        let mut copy_backs = Vec::new();

        // A routine's first variables are its parameters, in the order of the arguments. The front
        // end has checked their number, so `min` is only a guard.
        let count = arguments.len().min(frame.layout.variable_indexes.len());
        for index in self.discipline.argument_order.arrange(0..count) {
            let argument = &arguments[index];
            let parameter = frame.layout.variable(index);

            let destination = if needs_staging {
                let name = self.source_text(argument.span);
                let field = Field { role: Role::Temporary, name, ..parameter.clone() };
                let temporary = self.add_temporary(field);
                staged.push((parameter, temporary));
                ArgumentDestination::Staging(temporary)
            } else {
                ArgumentDestination::Frame(frame)
            };

            let saved_address = self.with_span(argument.span, |this| {
                this.register_scope(|this| {
                    this.pass_argument(argument, parameter, site, destination)
                })
            });
            if is_copied_back(argument, parameter) {
                copy_backs.push(CopyBack { parameter_index: index, argument, saved_address });
            }
        }

        for (parameter, temporary) in staged {
            self.copy(self.callee_field(frame, parameter), temporary, parameter.size);
        }

        // The order of the copies back does not depend on the order of evaluation.
        copy_backs.sort_by_key(|copy_back| copy_back.parameter_index);
        self.discipline.copy_order.arrange(copy_backs)
    }

    /// Emits the code that passes one argument, in the mode of its `parameter`. If the parameter is
    /// to be copied back to an address that is taken at the call, gives the temporary that keeps
    /// that address.
    fn pass_argument(
        &mut self,
        argument: &Expression,
        parameter: &Field,
        site: CallId,
        destination: ArgumentDestination<'_, '_>,
    ) -> Option<MemoryRef> {
        // If the argument's address is taken here, its value is read from the same place. Finding
        // it twice could repeat a side effect.
        let mut argument_place = None;
        let mut saved_address = None;
        if is_copied_back(argument, parameter) && self.discipline.copy_address == CopyAddress::Call
        {
            let place = self.place(argument, Purpose::Address);
            let address_cell = new_field(Role::CopyBack, &parameter.name, 1);
            let temporary = self.add_temporary(Field { site: Some(site), ..address_cell });
            self.assign(temporary.cell(), place.address());

            argument_place = Some(place);
            saved_address = Some(temporary);
        }

        // Every parameter has a mode. It is optional only because other fields have none.
        match parameter.mode {
            None | Some(Mode::Value | Mode::ValueResult) => {
                self.pass_value(argument, argument_place, parameter, destination);
            }
            Some(Mode::Reference) => {
                let address = self.argument_address(argument);
                self.fill_parameter(destination, parameter, address);
            }
            Some(Mode::Result) => {
                let cells = self.reserve_parameter(destination, parameter);

                // The parameter starts with no value, but a static record still holds what the
                // last call left there. So it is marked as unset.
                if self.compilation.has_static_records() && self.is_scalar(argument.ty) {
                    self.assign(cells.cell(), Operand::Immediate(Value::Unset));
                }
            }
            // The argument is not evaluated now. The callee gets a thunk: code that it runs to
            // evaluate the argument when it uses the parameter.
            Some(mode @ (Mode::Name | Mode::Need | Mode::Macro)) => {
                let cells = self.reserve_parameter(destination, parameter);
                self.pass_thunk(cells, argument, &parameter.name, mode);
            }
        }
        saved_address
    }

    /// Copies the argument's value into the parameter. `variable` is where that value lies, if the
    /// argument has been found already.
    fn pass_value(
        &mut self,
        argument: &Expression,
        variable: Option<MemoryRef>,
        parameter: &Field,
        destination: ArgumentDestination<'_, '_>,
    ) {
        if self.is_scalar(argument.ty) {
            let value = match variable {
                Some(place) => place.cell(),
                None => self.value(argument),
            };
            self.fill_parameter(destination, parameter, value);
        } else {
            let cells = self.reserve_parameter(destination, parameter);
            match variable {
                Some(place) => self.copy(cells, place, parameter.size),
                None => self.aggregate_into(cells, argument),
            }
        }
    }

    /// The address to pass by reference. An argument such as `x + 1` has none, so its value is put
    /// in a temporary.
    fn argument_address(&mut self, argument: &Expression) -> Operand {
        if argument.is_variable() {
            return self.place(argument, Purpose::Address).address();
        }

        // A call that the `calls` setting adds has no source text.
        let text = self.source_text(argument.span);
        let name = if text.is_empty() { "argument" } else { &text };

        let temporary = self.typed_temporary(Role::ArgumentValue, name, argument.ty);
        self.evaluate_into(temporary, argument);
        temporary.address()
    }

    /// Stores the value of a parameter of one cell.
    fn fill_parameter(
        &mut self,
        destination: ArgumentDestination<'_, '_>,
        parameter: &Field,
        value: Operand,
    ) {
        match destination {
            ArgumentDestination::Frame(frame) => self.fill_field(frame, parameter, value),
            ArgumentDestination::Staging(temporary) => self.assign(temporary.cell(), value),
        }
    }

    /// Makes room for a parameter, and gives its place.
    fn reserve_parameter(
        &mut self,
        destination: ArgumentDestination<'_, '_>,
        parameter: &Field,
    ) -> MemoryRef {
        match destination {
            ArgumentDestination::Frame(frame) => self.reserve_field(frame, parameter),
            ArgumentDestination::Staging(temporary) => temporary,
        }
    }

    /// Copies parameters out of the frame of a callee that has returned. Each copy is a step.
    pub fn copy_back_parameters(
        &mut self,
        copy_backs: &[CopyBack<'_>],
        frame: &mut CalleeFrame<'_>,
    ) {
        self.register_scope(|this| {
            // Finding an argument anew may take a call, which would change RF.
            if frame.is_found_by_register() && !copy_backs.is_empty() {
                let record = this.load(Register::RECORD.operand());
                frame.location = FrameLocation::Record(record.at(0));
            }

            for copy_back in copy_backs {
                this.with_span(copy_back.argument.span, |this| {
                    this.step(SequenceStep::CopyBack, |this| this.copy_back(copy_back, frame));
                });
            }
        });
    }

    fn copy_back(&mut self, copy_back: &CopyBack<'_>, frame: &CalleeFrame<'_>) {
        let parameter = frame.layout.variable(copy_back.parameter_index);
        let to = self.register_scope(|this| match copy_back.saved_address {
            Some(temporary) => this.load(temporary.cell()).at(0),
            None => this.place(copy_back.argument, Purpose::Write),
        });

        let from = self.callee_field(frame, parameter);
        if self.is_scalar(copy_back.argument.ty) {
            self.assign(to.cell(), from.cell());
        } else {
            self.copy(to, from, parameter.size);
        }
        self.code.probe(Probe::CopiedBack(parameter.name.as_str().into(), to));
    }
}

/// Whether the parameter's last value goes back to the argument. Only a variable can take it.
fn is_copied_back(argument: &Expression, parameter: &Field) -> bool {
    parameter.mode.is_some_and(Mode::copies_back) && argument.is_variable()
}
