//! Finding the cells of a variable, of a part of one, or of a value that takes several cells.

use super::caller::Receiver;
use super::generator::Generator;
use super::instruction::{Base, Bounds, Instruction, Operand, Place};
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::{Purpose, Role, TypeId, TypeKind, Value};

impl Generator<'_> {
    /// Where the value of `expression` lies. At most one register stays live to reach it.
    pub fn place(&mut self, expression: &Expression, purpose: Purpose) -> Place {
        match &*expression.kind {
            ExpressionKind::Variable(_) | ExpressionKind::Free(_) => {
                let outer = std::mem::replace(&mut self.origin.span, expression.span);
                let place = self.variable(expression, purpose);
                self.origin.span = outer;
                place
            }
            ExpressionKind::Deref(pointer) => {
                let outer = std::mem::replace(&mut self.origin.span, expression.span);
                let value = self.scoped(|this| this.value(pointer));
                let register = self.register();
                self.assign(register.operand(), value);
                if self.program.traits.takes_addresses {
                    self.emit(Instruction::CheckPointer(register));
                }
                self.origin.span = outer;
                register.at(0)
            }
            ExpressionKind::Element { array, subscripts } => {
                self.flexible_element(array, subscripts, expression.ty, purpose)
            }
            ExpressionKind::Member { record, offset } => {
                self.place(record, purpose).plus((*offset).into())
            }
            ExpressionKind::Index { array, subscript } => self.element(array, subscript, purpose),
            ExpressionKind::After(effects, value) => {
                self.uncharted(|this| this.effects(effects));
                self.place(value, purpose)
            }
            _ => {
                let name = self.target.source.phrase(expression.span);
                let temporary = self.temporary(Role::Temporary, name, expression.ty);
                self.store_value(temporary, expression);
                temporary
            }
        }
    }

    fn element(&mut self, array: &Expression, subscript: &Expression, purpose: Purpose) -> Place {
        let types = &self.program.types;
        let live = self.live;
        let first = self.place(array, purpose);
        let TypeKind::Array { index, element } = types[array.ty].kind else { return first };
        let ((low, high), stride) =
            (types.bounds(index).unwrap_or_default(), i64::from(self.size(element)));
        if let Some(known) =
            subscript.constant().map(Value::ordinal).filter(|n| (low..=high).contains(n))
        {
            return first.plus((known - low) * stride);
        }
        let position = self.value(subscript);
        // An index is checked even if its type is in range: an unassigned one reads as zero.
        let array = Some(self.target.source.phrase(array.span).into());
        self.emit_for(
            subscript.span,
            Instruction::Check(position, Bounds { low, high, ty: index, array }),
        );
        self.live = live;
        let to = self.register();
        // Where element 0 would be. At a fixed address, that is a number that can be added at once.
        let origin = first.plus(low.wrapping_mul(stride).wrapping_neg());
        let added = if origin.base == Base::Zero { origin.offset } else { 0 };
        self.emit(Instruction::Index {
            to,
            base: Place::new(origin.base, added),
            position,
            stride: stride as u32,
        });
        to.at(origin.offset - added)
    }

    fn flexible_element(
        &mut self,
        array: &Expression,
        subscripts: &[Expression],
        element: TypeId,
        purpose: Purpose,
    ) -> Place {
        let live = self.live;
        let descriptor = self.place(array, purpose);
        let position = self.register();
        self.assign(position.operand(), Operand::integer(0));
        for (subscript, bounds) in subscripts.iter().zip((1..).step_by(2)) {
            let (value, array) = (
                self.scoped(|this| this.value(subscript)),
                self.target.source.phrase(array.span).into(),
            );
            self.emit_for(
                subscript.span,
                Instruction::Subscript {
                    position,
                    subscript: value,
                    bounds: descriptor.plus(bounds),
                    array,
                },
            );
        }
        let first = self.register();
        self.assign(first.operand(), descriptor.cell());
        self.live = live;
        let to = self.register();
        self.emit(Instruction::Index {
            to,
            base: first.at(0),
            position: position.operand(),
            stride: self.size(element),
        });
        to.at(0)
    }

    /// Puts an array, a record or a closure into the cells from `to` on.
    pub fn aggregate_into(&mut self, to: Place, value: &Expression) {
        self.scoped(|this| match &*value.kind {
            ExpressionKind::Text(text) => {
                for (letter, at) in text.chars().zip(0..) {
                    this.assign(to.plus(at).cell(), Operand::Immediate(Value::Char(letter)));
                }
            }
            ExpressionKind::Constant(nil) => {
                (0..2).for_each(|cell| this.assign(to.plus(cell).cell(), Operand::Immediate(*nil)))
            }
            // A place that counts from TOS is a different one once a call has begun.
            ExpressionKind::Aggregate(..)
            | ExpressionKind::Descriptor { .. }
            | ExpressionKind::Conditional(..)
                if value.has_call && to.base == Base::Tos =>
            {
                let from = this.place(value, Purpose::Read);
                this.copy(to, from, this.size(value.ty));
            }
            ExpressionKind::Aggregate(rest, parts) => {
                let count = this.size(value.ty);
                if parts.iter().map(|(_, part)| this.size(part.ty)).sum::<u32>() < count {
                    this.emit(Instruction::Fill { first: to, value: *rest, count });
                }
                parts
                    .iter()
                    .for_each(|(offset, part)| this.store_value(to.plus((*offset).into()), part));
            }
            ExpressionKind::Descriptor { array, bounds } => {
                for (bound, cell) in bounds.iter().flat_map(|(low, high)| [low, high]).zip(1..) {
                    this.value_into(to.plus(cell).cell(), bound);
                }
                let first = this.place(array, Purpose::Address);
                match this.program.types.home(array.ty) {
                    Some(_) => this.copy(to, first, 1),
                    None => this.assign(to.cell(), first.address()),
                }
            }
            ExpressionKind::Repacked(text) => {
                let text = this.value(text);
                this.emit(Instruction::Unpack { first: to, text, count: this.size(value.ty) });
            }
            ExpressionKind::Conditional(condition, then, otherwise) => {
                this.choose(condition, [then, otherwise], |this, value| {
                    this.aggregate_into(to, value)
                })
            }
            ExpressionKind::Closure(routine) => {
                this.code_pointer(to.cell(), this.entries[routine.index()]);
                let environment = this.environment(*routine);
                this.assign(to.plus(1).cell(), environment);
            }
            // A place that counts from TOS would be a different one while the callee's frame stands.
            ExpressionKind::Call(call) if to.base != Base::Tos => {
                this.call(call, value.span, Receiver::Cells(to))
            }
            _ => {
                let from = this.place(value, Purpose::Read);
                this.copy(to, from, this.size(value.ty));
            }
        });
    }

    pub fn copy(&mut self, to: Place, from: Place, cells: u32) {
        self.emit(Instruction::Copy {
            to: to.cell(),
            from: from.cell(),
            count: Operand::integer(cells.into()),
        });
    }
}
