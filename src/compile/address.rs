//! Address arithmetic: finding the cells of a variable, of an element, or of a member of a record.
//!
//! Whatever is known at compile time goes into the offset of a [`MemoryRef`], and costs no instruction.
//! Element `i` of an array lies at `first + (i - low) * stride`, which is computed as
//! `i * stride + (first - low * stride)` because the second term is a constant.
//!
//! The bounds of a *flexible* array are known only at run time. Its variable is a *descriptor*:
//!
//! ```text
//! | address of the elements | low 1 | high 1 | low 2 | high 2 | ...
//! ```

use super::access::VariableUse;
use super::generator::Generator;
use super::instruction::{Base, Bounds, Instruction, MemoryRef, Operand};
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::{Purpose, Role, TypeId, TypeKind, Value};

/// The lower bound for a dimension, counted from 0, in a descriptor. The upper bound follows it.
fn lower_bound_in(descriptor: MemoryRef, dimension: usize) -> MemoryRef {
    descriptor.plus(1 + 2 * dimension as i64)
}

impl Generator<'_> {
    /// Emits the code that finds where the value of `expression` lies, and gives its first cell. At
    /// most one register stays live to reach it.
    ///
    /// `purpose` is what the cells are wanted for, such as a read or a write.
    pub fn place(&mut self, expression: &Expression, purpose: Purpose) -> MemoryRef {
        let span = expression.span;
        let usage = VariableUse { ty: expression.ty, purpose };

        match &*expression.kind {
            ExpressionKind::Variable(id) => self.with_span(span, |this| this.variable(*id, usage)),
            // No enclosing routine declares this name, so it is searched for at run time.
            ExpressionKind::Free(name) => {
                self.with_span(span, |this| this.find_by_name(name, usage))
            }
            ExpressionKind::Deref(pointer) => {
                self.with_span(span, |this| this.dereference(pointer, usage))
            }
            ExpressionKind::Member { record, offset } => {
                self.place(record, purpose).plus((*offset).into())
            }
            // The bounds of the array are constants for `Index`, and known only at run time for
            // `Element`.
            ExpressionKind::Index { array, subscript } => self.element(array, subscript, purpose),
            ExpressionKind::Element { array, subscripts } => {
                self.flexible_element(array, subscripts, usage)
            }
            // Statements within an expression get no boxes of their own in the flowchart.
            ExpressionKind::Sequence(effects, value) => {
                self.without_recording_flow(|this| this.effects(effects));
                self.place(value, purpose)
            }
            _ => {
                // A computed value lies nowhere until it is put somewhere.
                let temporary = self.temporary_for(Role::Temporary, expression);
                self.evaluate_into(temporary, expression);
                temporary
            }
        }
    }

    /// The place that a pointer points to.
    fn dereference(&mut self, pointer: &Expression, usage: VariableUse) -> MemoryRef {
        let address = self.register_scope(|this| this.value(pointer));
        let register = self.load(address);

        // Only a program that takes addresses can have a pointer into a frame.
        if self.program.traits.takes_addresses {
            self.emit(Instruction::CheckPointer {
                pointer: register,
                cells: self.size_of(usage.ty),
                purpose: usage.purpose,
            });
        }
        register.at(0)
    }

    /// Emits the code that finds `array[subscript]`, for an array whose bounds are part of its
    /// type, and gives the element's first cell.
    fn element(
        &mut self,
        array: &Expression,
        subscript: &Expression,
        purpose: Purpose,
    ) -> MemoryRef {
        let live_before = self.live_registers;
        let first = self.place(array, purpose);

        let types = &self.program.types;
        let TypeKind::Array { index: index_type, element } = types[array.ty].kind else {
            self.report_internal("a value that is no array has a subscript");
            return first;
        };
        let Some((low, high)) = types.bounds(index_type) else {
            self.report_internal("the index type of an array has no bounds");
            return first;
        };
        let stride = self.size_of(element);

        // A constant subscript costs no code, unless it is out of range. Then it is left to fail at
        // run time.
        if let Some(constant) = subscript.constant().map(Value::ordinal)
            && (low..=high).contains(&constant)
        {
            return first.plus((constant - low) * i64::from(stride));
        }

        // A subscript is checked even if its type is in range: an unassigned one reads as zero.
        let position = self.value(subscript);
        let array = Some(self.source_text(array.span).into());
        let bounds = Bounds { low, high, ty: index_type, array };
        self.emit_at(subscript.span, Instruction::Check(position, bounds));

        // Counting from where element 0 would be saves subtracting `low` at run time. The indexing
        // instruction adds a fixed address itself. An offset from a register, such as FP, is kept
        // out of it, and goes into the offset of the result.
        let element_zero = first.plus(low.wrapping_mul(stride.into()).wrapping_neg());
        let base = if element_zero.base == Base::Zero {
            element_zero
        } else {
            MemoryRef::new(element_zero.base, 0)
        };

        // The registers of `base` and `position` are freed first. The instruction reads them before
        // it writes its result, which may therefore reuse one.
        self.live_registers = live_before;
        self.index(base, position, element).plus((element_zero.offset - base.offset).into())
    }

    /// An element of an array whose bounds are in its descriptor.
    fn flexible_element(
        &mut self,
        array: &Expression,
        subscripts: &[Expression],
        element: VariableUse,
    ) -> MemoryRef {
        let live_registers = self.live_registers;
        let descriptor = self.place(array, element.purpose);

        // Each subscript in turn is checked, and folded into the element's position in row order.
        let position = self.load(Operand::integer(0));
        for (dimension, subscript) in subscripts.iter().enumerate() {
            let instruction = Instruction::Subscript {
                position,
                subscript: self.register_scope(|this| this.value(subscript)),
                bounds: lower_bound_in(descriptor, dimension),
                array: self.source_text(array.span).into(),
            };
            self.emit_at(subscript.span, instruction);
        }
        let first = self.load(descriptor.cell()).at(0);

        self.live_registers = live_registers;
        self.index(first, position.operand(), element.ty)
    }

    /// The value of type `element` that lies `position` such values on from `base`.
    fn index(&mut self, base: MemoryRef, position: Operand, element: TypeId) -> MemoryRef {
        let to = self.new_register();
        self.emit(Instruction::Index { to, base, position, stride: self.size_of(element) });
        to.at(0)
    }

    /// Evaluates the bounds of each dimension into a descriptor.
    pub fn store_bounds(&mut self, descriptor: MemoryRef, bounds: &[(Expression, Expression)]) {
        for (dimension, (low, high)) in bounds.iter().enumerate() {
            let lower_bound = lower_bound_in(descriptor, dimension);
            self.value_into(lower_bound.cell(), low);
            self.value_into(lower_bound.plus(1).cell(), high);
        }
    }
}
