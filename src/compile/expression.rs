//! Expressions whose value is one cell.

use super::caller::Receiver;
use super::generator::Generator;
use super::instruction::{Bounds, Instruction, Operand, Register};
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::{Purpose, TypeId, Value};

impl Generator<'_> {
    /// An operand that gives the value. At most one register stays live for it.
    pub fn value(&mut self, expression: &Expression) -> Operand {
        self.kept(expression).unwrap_or_else(|| self.compute(expression, None))
    }

    /// Puts the value into `to`, with the last operation if it can.
    pub fn value_into(&mut self, to: Operand, expression: &Expression) {
        self.scoped(|this| {
            let value = this.kept(expression).unwrap_or_else(|| this.compute(expression, Some(to)));
            if value != to || expression.is_variable() {
                this.assign(to, value);
            }
        });
    }

    /// Two values, taken left to right: the first is fetched before a call in the second can
    /// change it.
    pub fn pair(&mut self, left: &Expression, right: &Expression) -> (Operand, Operand) {
        let left = if right.has_call { self.held(left) } else { self.value(left) };
        (left, self.value(right))
    }

    /// The value, in a register unless it is a constant.
    pub fn held(&mut self, expression: &Expression) -> Operand {
        if let Some(value) = expression.constant() {
            return Operand::Immediate(value);
        }
        if matches!(*expression.kind, ExpressionKind::Text(_)) {
            return self.value(expression);
        }
        let value = self.scoped(|this| this.value(expression));
        let register = Operand::Register(self.register());
        let outer = std::mem::replace(&mut self.origin.span, expression.span);
        self.assign(register, value);
        self.origin.span = outer;
        register
    }

    /// Emits for the first of `values` if `condition` holds, and else for the second.
    pub fn choose(
        &mut self,
        condition: &Expression,
        values: [&Expression; 2],
        emit: impl Fn(&mut Self, &Expression),
    ) {
        let (other, done) = (self.code.label(), self.code.label());
        self.branch(condition, false, other);
        emit(self, values[0]);
        self.emit(Instruction::Jump(done));
        self.code.place(other);
        emit(self, values[1]);
        self.code.place(done);
    }

    pub fn bounds(&self, ty: TypeId) -> Bounds {
        let (low, high) = self.program.types.bounds(ty).unwrap_or((i64::MIN, i64::MAX));
        Bounds { low, high, ty, array: None }
    }

    /// `wish` is where an operation may put its result at once.
    pub fn compute(&mut self, expression: &Expression, wish: Option<Operand>) -> Operand {
        let span = expression.span;
        let destination =
            |this: &mut Self| wish.unwrap_or_else(|| Operand::Register(this.register()));
        let (operation, bounds) = match &*expression.kind {
            ExpressionKind::Narrow(inner)
                if matches!(*inner.kind, ExpressionKind::Binary(..)) && !self.is_shared(inner) =>
            {
                (&*inner.kind, Some(Box::new(self.bounds(expression.ty))))
            }
            other => (other, None),
        };
        match operation {
            ExpressionKind::Constant(value) => Operand::Immediate(*value),
            ExpressionKind::Text(text) => {
                self.tables.literals.push(text.clone());
                Operand::Immediate(Value::Text(self.tables.literals.len() as u32 - 1))
            }
            ExpressionKind::Library(function, arguments) => {
                let last_call =
                    arguments.iter().rposition(|argument| argument.has_call).unwrap_or(0);
                let operand = |this: &mut Self, (at, argument)| {
                    if at < last_call { this.held(argument) } else { this.value(argument) }
                };
                let arguments = self.scoped(|this| {
                    arguments.iter().enumerate().map(|each| operand(this, each)).collect()
                });
                let to = destination(self);
                self.emit_for(span, Instruction::Library { function: *function, to, arguments });
                to
            }
            ExpressionKind::AddressOf(variable) => self.place(variable, Purpose::Address).address(),
            ExpressionKind::Repacked(array) => {
                let first = self.scoped(|this| this.place(array, Purpose::Read));
                let to = destination(self);
                self.emit_for(span, Instruction::Pack { to, first, count: self.size(array.ty) });
                to
            }
            ExpressionKind::After(effects, value) => {
                self.uncharted(|this| this.effects(effects));
                self.value(value)
            }
            ExpressionKind::Conditional(condition, then, otherwise) => {
                let to = Register::scratch(self.live).operand();
                self.choose(condition, [then, otherwise], |this, value| {
                    let value = this.scoped(|this| this.value(value));
                    this.assign(to, value);
                });
                self.register().operand()
            }
            ExpressionKind::Caught(level) => self.caught[*level].cell(),
            ExpressionKind::Call(call) => {
                self.call(call, span, Receiver::Register);
                Register::scratch(self.live - 1).operand()
            }
            ExpressionKind::Binary(op, left, right) => {
                let (left, right) = self.scoped(|this| this.pair(left, right));
                let to = destination(self);
                self.emit_for(span, Instruction::Binary { op: *op, to, left, right, bounds });
                to
            }
            ExpressionKind::Unary(op, operand) => {
                let from = self.scoped(|this| this.value(operand));
                let to = destination(self);
                self.emit_for(span, Instruction::Unary { op: *op, to, from });
                to
            }
            ExpressionKind::Narrow(inner) => {
                let value = self.value(inner);
                self.emit_for(span, Instruction::Check(value, self.bounds(expression.ty)));
                value
            }
            ExpressionKind::EndOfFile | ExpressionKind::EndOfLine => {
                let to = destination(self);
                let is_file = matches!(operation, ExpressionKind::EndOfFile);
                self.emit(if is_file {
                    Instruction::EndOfFile(to)
                } else {
                    Instruction::EndOfLine(to)
                });
                to
            }
            ExpressionKind::Compare(..)
            | ExpressionKind::Assigned(_)
            | ExpressionKind::Not(_)
            | ExpressionKind::And(..)
            | ExpressionKind::Or(..) => {
                let (fails, done) = (self.code.label(), self.code.label());
                self.branch(expression, false, fails);
                let to = destination(self);
                self.assign(to, Operand::Immediate(Value::Boolean(true)));
                self.emit(Instruction::Jump(done));
                self.code.place(fails);
                self.assign(to, Operand::Immediate(Value::Boolean(false)));
                self.code.place(done);
                to
            }
            _ => self.place(expression, Purpose::Read).cell(),
        }
    }
}
