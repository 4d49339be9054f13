//! Values that are moved as a run of cells: arrays, records, descriptors and closures.
//!
//! No register can hold one, so its code is always told where to build it.

use super::caller::ResultDestination;
use super::generator::Generator;
use super::instruction::{Base, Instruction, MemoryRef, Operand};
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::{CLOSURE_SIZE, Purpose, Value};

impl Generator<'_> {
    /// Puts a value of any type into the cells from `to` on.
    pub fn evaluate_into(&mut self, to: MemoryRef, value: &Expression) {
        if self.is_scalar(value.ty) {
            self.value_into(to.cell(), value);
        } else {
            self.aggregate_into(to, value);
        }
    }

    /// Puts a value that is not a scalar into the cells from `to` on.
    pub fn aggregate_into(&mut self, to: MemoryRef, value: &Expression) {
        self.register_scope(|this| {
            // A place that counts from TOS is a different one while a callee's frame stands.
            if to.base == Base::Tos && calls_while_building(value) {
                this.copy_value(to, value);
            } else {
                this.build_in_place(to, value);
            }
        });
    }

    /// Finds a value, or builds it in a temporary, and then copies it to `to`.
    fn copy_value(&mut self, to: MemoryRef, value: &Expression) {
        let from = self.place(value, Purpose::Read);
        self.copy(to, from, self.size_of(value.ty));
    }

    /// Emits the code that stores an array, a record, a descriptor or a closure in the cells from
    /// `to` on. A value that is made here is built straight in those cells, and one that already
    /// lies somewhere is copied.
    fn build_in_place(&mut self, to: MemoryRef, value: &Expression) {
        let size = self.size_of(value.ty);
        match &*value.kind {
            ExpressionKind::Text(text) => {
                for (offset, character) in (0..).zip(text.chars()) {
                    self.assign(to.plus(offset).cell(), Operand::Immediate(Value::Char(character)));
                }
            }
            // A constant that is no scalar is nil, and fills both cells of a closure.
            ExpressionKind::Constant(nil) => {
                for offset in 0..CLOSURE_SIZE {
                    self.assign(to.plus(offset.into()).cell(), Operand::Immediate(*nil));
                }
            }
            // Each part comes with its offset. If the parts leave any gap, all the cells get
            // `filler` first.
            ExpressionKind::Aggregate(filler, parts) => {
                let cells_given: u32 = parts.iter().map(|(_, part)| self.size_of(part.ty)).sum();
                if cells_given < size {
                    self.emit(Instruction::Fill { first: to, value: *filler, count: size });
                }

                for (offset, part) in parts {
                    self.evaluate_into(to.plus((*offset).into()), part);
                }
            }
            // A descriptor is the address of an array's elements, followed by its bounds.
            ExpressionKind::Descriptor { array, bounds } => {
                self.build_descriptor(to, array, bounds)
            }
            // A string, which is one cell, is converted to an array of characters.
            ExpressionKind::Repacked(text) => {
                let text = self.value(text);
                self.emit(Instruction::Unpack { first: to, text, count: size });
            }
            ExpressionKind::Conditional(condition, then, otherwise) => {
                self.select(condition, then, otherwise, |this, branch| {
                    this.aggregate_into(to, branch);
                });
            }
            ExpressionKind::Closure(routine) => self.make_closure(to, *routine),
            ExpressionKind::Call(call) => self.call(call, value.span, ResultDestination::Cells(to)),
            _ => self.copy_value(to, value),
        }
    }

    /// Builds a descriptor that gives the elements of `array` these bounds.
    fn build_descriptor(
        &mut self,
        to: MemoryRef,
        array: &Expression,
        bounds: &[(Expression, Expression)],
    ) {
        self.store_bounds(to, bounds);

        // An array that is flexible itself has the address of its elements in its first cell.
        let place = self.place(array, Purpose::Address);
        let is_flexible = self.program.types.array_storage(array.ty).is_some();
        if is_flexible {
            self.copy(to, place, 1);
        } else {
            self.assign(to.cell(), place.address());
        }
    }
}

/// Whether building this value in place could store into it while a call is under way.
fn calls_while_building(value: &Expression) -> bool {
    match *value.kind {
        ExpressionKind::Call(_) => true,
        ExpressionKind::Aggregate(..)
        | ExpressionKind::Descriptor { .. }
        | ExpressionKind::Conditional(..) => value.has_call,
        _ => false,
    }
}
