//! Finding the cells of a variable, of a part of one, or of a value that takes several cells.

use super::caller::Receiver;
use super::generator::Generator;
use super::instruction::{Base, Bounds, Instruction, Operand, Place};
use crate::check::arithmetic::Binary;
use crate::check::program::{Expression, ExpressionKind};
use crate::trace::{Form, Purpose, Role, Value};

impl Generator<'_> {
    /// Where the value of `expression` lies. At most one register stays live to reach it.
    pub fn place(&mut self, expression: &Expression, purpose: Purpose) -> Place {
        match &*expression.kind {
            ExpressionKind::Variable(variable) => {
                let field = self.field_place(*variable, purpose);
                if !self.layout(variable.owner).variable(variable.index).is_reference() {
                    return field;
                }
                match field.base {
                    Base::Register(register) => {
                        self.assign(Operand::Register(register), field.cell());
                        Place::new(field.base, 0)
                    }
                    _ => Place::new(Base::Pointer(field.offset), 0),
                }
            }
            ExpressionKind::Member { record, offset } => {
                self.place(record, purpose).plus((*offset).into())
            }
            ExpressionKind::Index { array, subscript } => self.element(array, subscript, purpose),
            _ => {
                let name = self.target.source.phrase(expression.span);
                let temporary = self.temporary(Role::Temporary, name, expression.ty);
                self.aggregate_into(temporary, expression);
                temporary
            }
        }
    }

    /// The address of a variable, as a value.
    pub fn address(&mut self, variable: &Expression) -> Operand {
        Operand::AddressOf(self.place(variable, Purpose::Address))
    }

    fn element(&mut self, array: &Expression, subscript: &Expression, purpose: Purpose) -> Place {
        let types = &self.program.types;
        let live = self.live;
        let first = self.place(array, purpose);
        let Form::Array { index, element } = types[array.ty].form else { return first };
        let ((low, high), stride) =
            (types.bounds(index).unwrap_or_default(), i64::from(self.size(element)));
        if let Some(known) =
            subscript.constant().map(Value::ordinal).filter(|n| (low..=high).contains(n))
        {
            return first.plus((known - low) * stride);
        }
        let mut position = self.value(subscript);
        // An index is checked even if its type is in range: an unassigned one reads as zero.
        let array = Some(self.target.source.phrase(array.span).into());
        self.emit_for(
            subscript.span,
            Instruction::Check(position, Bounds { low, high, ty: index, array }),
        );
        // Ordinals far from zero are brought near it first, so that scaling them cannot overflow.
        let origin = if i32::try_from(low).is_ok() { 0 } else { low };
        for (op, operand, needed) in
            [(Binary::Subtract, origin, origin != 0), (Binary::Multiply, stride, stride != 1)]
        {
            if needed {
                let to = match position {
                    Operand::Register(_) => position,
                    _ => Operand::Register(self.register()),
                };
                // The count comes first, so that the product is a plain integer whatever the index is.
                let (left, right) = match op {
                    Binary::Multiply => (Operand::integer(operand), position),
                    _ => (position, Operand::integer(operand)),
                };
                self.emit(Instruction::Binary { op, to, left, right, bounds: None });
                position = to;
            }
        }
        self.live = live;
        let register = self.register();
        let left = Operand::AddressOf(Place::new(first.base, 0));
        self.emit(Instruction::Binary {
            op: Binary::Add,
            to: Operand::Register(register),
            left,
            right: position,
            bounds: None,
        });
        Place::new(Base::Register(register), first.offset).plus(-(low - origin) * stride)
    }

    /// Puts an array, a record or a closure into the cells from `to` on.
    pub fn aggregate_into(&mut self, to: Place, value: &Expression) {
        self.scoped(|this| match &*value.kind {
            ExpressionKind::Text(text) => {
                for (letter, at) in text.chars().zip(0..) {
                    this.assign(to.plus(at).cell(), Operand::Immediate(Value::Char(letter)));
                }
            }
            ExpressionKind::Closure(routine) => {
                let handle = this.emit(Instruction::Halt);
                this.code_pointers.push((handle, to.cell(), *routine));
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
