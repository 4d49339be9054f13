//! Expressions whose value is one cell.
//!
//! The code for an expression gives an *operand*. A constant or a local variable is an operand as
//! it stands, and costs no instruction. An operation puts its result in a register, or straight
//! into the cell where it is wanted, so that `x := a * b + 1` is just:
//!
//! ```text
//!     mul(R1, d[FP + 1], d[FP + 2])
//!     add(d[FP], R1, 1)
//! ```
//!
//! An operand that is a cell is read only when it is used. If a call comes before that, it could
//! change the variable, so the value is first moved to a register: see [`Generator::value_before`].

use super::caller::ResultDestination;
use super::generator::Generator;
use super::instruction::{Bounds, Instruction, Operand, Register};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::Span;
use crate::trace::{Purpose, TypeId, Value};

impl Generator<'_> {
    /// An operand that gives the value. At most one register stays live for it.
    pub fn value(&mut self, expression: &Expression) -> Operand {
        match self.common_subexpression(expression) {
            Some(register) => register,
            None => self.compute(expression, None),
        }
    }

    /// Puts the value into `to`, with its last operation if it can.
    pub fn value_into(&mut self, to: Operand, expression: &Expression) {
        self.register_scope(|this| {
            let value = match this.common_subexpression(expression) {
                Some(register) => register,
                None => this.compute(expression, Some(to)),
            };

            // `x := x` is still a read and a write that the trace should show.
            if value != to || expression.is_variable() {
                this.assign(to, value);
            }
        });
    }

    /// An operand that still gives the value after the `later` expressions have been evaluated.
    pub fn value_before(&mut self, expression: &Expression, later: &[&Expression]) -> Operand {
        if later.iter().any(|later| later.has_call) {
            self.stable_value(expression)
        } else {
            self.value(expression)
        }
    }

    /// The value as a constant or in a new register, where no assignment or call can change it.
    pub fn stable_value(&mut self, expression: &Expression) -> Operand {
        if let Some(value) = expression.constant() {
            return Operand::Immediate(value);
        }
        if matches!(*expression.kind, ExpressionKind::Text(_)) {
            return self.value(expression);
        }

        let value = self.register_scope(|this| this.value(expression));
        self.with_span(expression.span, |this| this.load(value)).operand()
    }

    /// The operands of a binary operation, evaluated left to right. Their registers are free again,
    /// so the operation must be the next instruction.
    pub fn operand_pair(&mut self, left: &Expression, right: &Expression) -> (Operand, Operand) {
        self.register_scope(|this| {
            let left = this.value_before(left, &[right]);
            let right = this.value(right);
            (left, right)
        })
    }

    /// Emits the code for an expression of one cell, and gives the operand that then holds its
    /// value.
    ///
    /// Most code calls [`Self::value`], which first looks for the expression among the common
    /// subexpressions that registers hold. This is what it falls back on, and always evaluates the
    /// outermost operation anew.
    ///
    /// An operation puts its result in `preferred`, if that is given. A constant, a variable or a
    /// call ignores it, as do some others, so the caller must go by the operand that it gets back.
    pub fn compute(&mut self, expression: &Expression, preferred: Option<Operand>) -> Operand {
        let span = expression.span;
        match &*expression.kind {
            ExpressionKind::Constant(value) => Operand::Immediate(*value),
            ExpressionKind::Text(text) => {
                Operand::Immediate(Value::Text(self.tables.add_literal(text)))
            }
            ExpressionKind::AddressOf(variable) => self.place(variable, Purpose::Address).address(),
            // Each enclosing `except` keeps its exception in a temporary. The outermost is level 0.
            ExpressionKind::CaughtException(level) => self.caught_exceptions[*level].cell(),

            ExpressionKind::Binary(op, left, right) => {
                let (left, right) = self.operand_pair(left, right);
                let to = self.result_operand(preferred);
                self.emit_at(span, Instruction::Binary { op: *op, to, left, right, bounds: None });
                to
            }
            ExpressionKind::Unary(op, operand) => {
                // The operand's register is freed before it is read, so that the result can reuse
                // it. That is safe because the very next instruction reads it, and only then
                // writes. `Binary` and `Repacked` do the same.
                let from = self.register_scope(|this| this.value(operand));
                let to = self.result_operand(preferred);
                self.emit_at(span, Instruction::Unary { op: *op, to, from });
                to
            }
            ExpressionKind::RangeCheck(inner) => {
                self.checked_value(inner, expression.ty, span, preferred)
            }
            // A machine whose reals are all single rounds each result anyway.
            ExpressionKind::Library(Builtin::Single, arguments)
                if self.program.traits.has_single_reals =>
            {
                self.compute(&arguments[0], preferred)
            }
            ExpressionKind::Library(function, arguments) => {
                self.library_call(*function, arguments, span, preferred)
            }
            // An array of characters is converted to a string, which is one cell.
            ExpressionKind::Repacked(array) => {
                let first = self.register_scope(|this| this.place(array, Purpose::Read));
                let to = self.result_operand(preferred);
                self.emit_at(span, Instruction::Pack { to, first, count: self.size_of(array.ty) });
                to
            }
            ExpressionKind::EndOfFile => {
                let to = self.result_operand(preferred);
                self.emit(Instruction::EndOfFile(to));
                to
            }
            ExpressionKind::EndOfLine => {
                let to = self.result_operand(preferred);
                self.emit(Instruction::EndOfLine(to));
                to
            }

            ExpressionKind::Call(call) => {
                // The return sequence loads the result into the last register that it takes.
                self.call(call, span, ResultDestination::Register);
                Register::scratch(self.live_registers - 1).operand()
            }
            // Statements within an expression get no boxes of their own in the flowchart.
            ExpressionKind::Sequence(effects, value) => {
                self.without_recording_flow(|this| this.effects(effects));
                self.value(value)
            }
            ExpressionKind::Conditional(condition, then, otherwise) => {
                self.conditional_value(condition, then, otherwise)
            }
            ExpressionKind::Compare(..)
            | ExpressionKind::IsAssigned(_)
            | ExpressionKind::Not(_)
            | ExpressionKind::And(..)
            | ExpressionKind::Or(..) => self.boolean_value(expression, preferred),

            // What is left is a variable, or a part of one.
            _ => self.place(expression, Purpose::Read).cell(),
        }
    }

    /// Where an operation puts its result: in `preferred`, or else in a new register.
    fn result_operand(&mut self, preferred: Option<Operand>) -> Operand {
        match preferred {
            Some(operand) => operand,
            None => self.new_register().operand(),
        }
    }

    /// The value of `inner`, which is checked to lie within the type `ty`.
    fn checked_value(
        &mut self,
        inner: &Expression,
        ty: TypeId,
        span: Span,
        preferred: Option<Operand>,
    ) -> Operand {
        let bounds = self.bounds_of(ty);

        // A binary operation can check its own result, unless that is also wanted unchecked.
        if let ExpressionKind::Binary(op, left, right) = &*inner.kind
            && !self.is_common_subexpression(inner)
        {
            let (left, right) = self.operand_pair(left, right);
            let to = self.result_operand(preferred);
            let bounds = Some(Box::new(bounds));
            self.emit_at(span, Instruction::Binary { op: *op, to, left, right, bounds });
            return to;
        }

        let value = self.value(inner);
        self.emit_at(span, Instruction::Check(value, bounds));
        value
    }

    /// The range of a type. One that is not ordinal, such as a real, has no limits.
    pub fn bounds_of(&self, ty: TypeId) -> Bounds {
        let (low, high) = self.program.types.bounds(ty).unwrap_or((i64::MIN, i64::MAX));
        Bounds { low, high, ty, array: None }
    }

    /// Applies a routine of the run-time library. That is one instruction, and makes no frame.
    fn library_call(
        &mut self,
        function: Builtin,
        arguments: &[Expression],
        span: Span,
        preferred: Option<Operand>,
    ) -> Operand {
        let last_call = arguments.iter().rposition(|argument| argument.has_call);

        let mut operands = Vec::new();
        self.register_scope(|this| {
            for (index, argument) in arguments.iter().enumerate() {
                let call_follows = last_call.is_some_and(|last_call| index < last_call);
                let operand =
                    if call_follows { this.stable_value(argument) } else { this.value(argument) };
                operands.push(operand);
            }
        });

        let to = self.result_operand(preferred);
        self.emit_at(span, Instruction::Library { function, to, arguments: operands.into() });
        to
    }

    /// The value of `condition ? then : otherwise`, in a new register.
    fn conditional_value(
        &mut self,
        condition: &Expression,
        then: &Expression,
        otherwise: &Expression,
    ) -> Operand {
        // The register is taken only afterwards, so that each branch can use it on the way.
        let to = Register::scratch(self.live_registers).operand();
        self.select(condition, then, otherwise, |this, branch| {
            let value = this.register_scope(|this| this.value(branch));
            this.assign(to, value);
        });
        self.new_register().operand()
    }

    /// Turns the jumps of a condition into `true` or `false`.
    fn boolean_value(&mut self, condition: &Expression, preferred: Option<Operand>) -> Operand {
        let if_false = self.code.new_label();
        let done = self.code.new_label();

        self.jump_unless(condition, if_false);
        let to = self.result_operand(preferred);
        self.assign(to, Operand::Immediate(Value::Boolean(true)));
        self.jump(done);

        self.code.place(if_false);
        self.assign(to, Operand::Immediate(Value::Boolean(false)));
        self.code.place(done);
        to
    }
}
