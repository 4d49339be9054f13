//! Expressions. This file sends each kind to its own, and has literals, `?:`, `,` and `sizeof`.

use std::mem;

use super::accesses::Operator;
use super::numbers::{Integer, Real};
use super::types::{Kind, Type};
use super::{Checker, Operand};
use crate::front::c::tree::{
    self, BinaryOperator, ExpressionKind as Syntax, IntegerLiteral, RealLiteral, RealSuffix,
    UnaryOperator,
};
use crate::front::common::Name;
use crate::ir::arithmetic::Binary;
use crate::ir::evaluate;
use crate::ir::extended::Extended;
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind};
use crate::ir::standard::{BOOLEAN, INT64};
use crate::source::Span;
use crate::trace::Value;

impl<'t> Checker<'t> {
    /// An expression as it stands: an array is still an array, and a variable can be assigned to.
    pub(super) fn expression(&mut self, expression: &'t tree::Expression) -> Operand {
        let span = expression.span;
        let mut operand = match &*expression.kind {
            _ if self.standard.is_cpp()
                && let Some(operand) = self.cpp_expression(expression) =>
            {
                operand
            }
            Syntax::Cpp(_) => {
                self.fail(span, "this is C++, and the text is read as C", "say --lang cpp")
            }
            Syntax::Name(name) => self.name(name),
            Syntax::Integer(literal) => self.integer_literal(*literal, span),
            Syntax::Real(literal) => self.real_literal(literal, span),
            Syntax::Character(value) => {
                let is_char =
                    self.standard.rules().character_is_char && i8::try_from(*value).is_ok();
                self.integer_constant(
                    (*value).into(),
                    if is_char { Type::CHAR } else { Type::INT },
                    span,
                )
            }
            Syntax::String(text) => self.string_literal(text, span),
            Syntax::CompoundLiteral(ty, initializer) => {
                self.compound_literal(ty, initializer, span)
            }

            Syntax::Unary(UnaryOperator::AddressOf, object) => self.address_of(object, span),
            Syntax::Unary(UnaryOperator::Dereference, pointer) => {
                let pointer = self.value_of(pointer);
                self.dereference(pointer, span)
            }
            Syntax::Index(array, subscript) => self.index(array, subscript, span),
            Syntax::Member(record, name) => {
                let record = self.expression(record);
                self.member(record, name, span)
            }
            Syntax::Arrow(pointer, name) => self.arrow(pointer, name, span),

            Syntax::Unary(operator, operand) => self.unary(*operator, operand, span),
            Syntax::Binary(operator @ (BinaryOperator::And | BinaryOperator::Or), left, right) => {
                self.logical(*operator, left, right, span)
            }
            Syntax::Binary(operator, left, right) => {
                let [left, right] = self.unordered(Operator::Other, [left, right], span);
                self.binary(*operator, left, right, span)
            }
            Syntax::Assign(operator, target, value) => {
                let assignment = self.assignment(*operator, target, value, span);
                self.assigned_value(assignment, span)
            }
            Syntax::Step { operator, is_postfix, target } => {
                self.step(*operator, *is_postfix, target, span)
            }

            Syntax::Conditional(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise, span)
            }
            Syntax::Comma(left, right) => {
                let effects = self.effects(left);
                let right = self.expression(right);
                self.comma(effects, right)
            }
            Syntax::Call(callee, arguments) => self.call(callee, arguments, span),
            Syntax::Cast(ty, operand) => {
                let (ty, effects) = self.type_name(ty);
                let operand = self.expression(operand);
                let cast = self.cast(operand, ty, span);
                Operand::value(Expression::after(effects, cast.code), cast.ty)
            }

            Syntax::SizeOfValue(operand) => {
                let was_unevaluated = mem::replace(&mut self.is_unevaluated, true);
                let ty = self.expression(operand).ty;
                self.is_unevaluated = was_unevaluated;
                self.size_of(ty, span)
            }
            Syntax::SizeOfType(ty) => {
                let (ty, effects) = self.type_name(ty);
                let size = self.size_of(ty, span);
                Operand::value(Expression::after(effects, size.code), size.ty)
            }
            Syntax::OffsetOf(ty, member) => self.offset_of(ty, member, span),
        };

        operand.code.span = span;
        self.referred_to(operand)
    }

    /// The value of an expression.
    pub(super) fn value_of(&mut self, expression: &'t tree::Expression) -> Operand {
        let operand = self.expression(expression);
        self.value(operand)
    }

    /// The value of an expression that must be an integer.
    pub(super) fn integer_value(
        &mut self,
        expression: &'t tree::Expression,
        role: &str,
    ) -> Operand {
        let value = self.value_of(expression);
        self.require_integer(value, role)
    }

    pub(super) fn require_integer(&mut self, value: Operand, role: &str) -> Operand {
        if self.types.integer(value.ty).is_some() {
            return value;
        }
        self.reject(&value, role, "an integer", "use an integer, or cast it to one")
    }

    /// The value of an integer that must be known before the run. There is none after an error.
    pub(super) fn constant_integer(
        &mut self,
        expression: &'t tree::Expression,
        role: &str,
    ) -> Option<i64> {
        let value = self.integer_value(expression, role);
        if value.ty.is_error() {
            return None;
        }

        let constant = value.code.constant();
        if constant.is_none() {
            let text = self.ir.quote(expression.span);
            let message = match evaluate(&value.code.kind) {
                Some(Err(fault)) => format!("{text} has no value: {fault}"),
                _ => format!("{role} must be a constant, but {text} is not"),
            };
            self.ir.error(expression.span, message, "use a number, a #define or an enum");
        }
        constant.map(Value::ordinal)
    }

    /// What an expression does, where its value is not wanted.
    pub(super) fn effects(&mut self, expression: &'t tree::Expression) -> Vec<StatementKind> {
        let span = expression.span;
        match &*expression.kind {
            _ if let Some(effects) = self.stream_effects(expression) => effects,
            Syntax::Assign(operator, target, value) => {
                let assignment = self.assignment(*operator, target, value, span);
                self.assignment_effects(assignment)
            }
            Syntax::Step { operator, target, .. } => {
                let assignment = self.step_assignment(*operator, target, span);
                self.assignment_effects(assignment)
            }
            Syntax::Comma(left, right) => [self.effects(left), self.effects(right)].concat(),
            _ => {
                let operand = self.expression(expression);
                self.discard(operand)
            }
        }
    }

    /// What must be done to evaluate `operand`, whose value is dropped.
    pub(super) fn discard(&self, operand: Operand) -> Vec<StatementKind> {
        let mut effects = Vec::new();
        let mut code = operand.code;
        while let ExpressionKind::Sequence(first, rest) = *code.kind {
            effects.extend(first);
            code = rest;
        }

        // Even with no call in it, it may fail, as `*p` and `1 / n` can.
        let is_call = matches!(*code.kind, ExpressionKind::Call(_));
        let is_trivial = code.is_constant() || code.is_named_variable() && !code.has_call;
        if is_call || self.ir.types.is_scalar(code.ty) && !is_trivial {
            effects.push(StatementKind::Call(code));
        } else if code.has_call {
            let span = code.span;
            let first_cell = ExpressionKind::AddressOf(code);
            effects.push(StatementKind::Call(Expression::new(first_cell, INT64, span)));
        }
        effects
    }

    /// An expression of type `void` that does `effects`.
    pub(super) fn void(effects: Vec<StatementKind>, span: Span) -> Operand {
        Operand::value(Expression::after(effects, Expression::integer(0, span)), Type::VOID)
    }

    pub(super) fn integer_constant(&mut self, value: i64, ty: Type, span: Span) -> Operand {
        Operand::value(Expression::literal(Value::Integer(value), self.lower(ty, span), span), ty)
    }

    /// An integer takes the first type that holds it, among those that its form allows.
    fn integer_literal(&mut self, literal: IntegerLiteral, span: Span) -> Operand {
        let narrowest =
            [Integer::Int, Integer::Long, Integer::LongLong][usize::from(literal.longs.min(2))];
        let fits = |integer: &Integer| {
            let sign_fits = if integer.is_signed() {
                !literal.is_unsigned
            } else {
                literal.is_unsigned || !literal.is_decimal
            };
            *integer >= narrowest && sign_fits && i128::from(literal.value) <= integer.greatest()
        };

        match Integer::ALL.into_iter().find(fits) {
            Some(integer) => {
                self.integer_constant(literal.value as i64, Type::integer(integer), span)
            }
            None => {
                self.fail(span, "this number is too large for a signed integer", "add the suffix u")
            }
        }
    }

    fn real_literal(&mut self, literal: &RealLiteral, span: Span) -> Operand {
        let (real, value) = match literal.suffix {
            None => (Real::Double, Value::Real(literal.value)),
            Some(RealSuffix::Float) => (Real::Float, Value::Real(literal.value)),
            // The shortest digits that give the double are those that were written, if it has them all.
            Some(RealSuffix::Long) => {
                let digits = format!("{:e}", literal.value);
                (Real::LongDouble, Extended::parse(&digits).unwrap_or(Value::Real(literal.value)))
            }
        };

        let ty = Type::real(real);
        Operand::value(Expression::literal(value, self.lower(ty, span), span), ty)
    }

    /// `&&` or `||`, which evaluates its right operand only if the left one does not decide.
    fn logical(
        &mut self,
        operator: BinaryOperator,
        left: &'t tree::Expression,
        right: &'t tree::Expression,
        span: Span,
    ) -> Operand {
        let left = self.condition(left);
        let right = self.condition(right);
        let is_or = operator == BinaryOperator::Or;

        let code = match left.constant() {
            Some(value) if (value.ordinal() != 0) == is_or => left,
            Some(_) => right,
            None if is_or => Expression::new(ExpressionKind::Or(left, right), BOOLEAN, span),
            None => Expression::new(ExpressionKind::And(left, right), BOOLEAN, span),
        };
        self.truth_value(code)
    }

    /// `right`, after the `effects` of what stands before the comma.
    fn comma(&mut self, effects: Vec<StatementKind>, right: Operand) -> Operand {
        if let Some(place) = self.place_after(&effects, &right) {
            return place;
        }

        let right = self.value(right);
        Operand::value(Expression::after(effects, right.code), right.ty)
    }

    fn conditional(
        &mut self,
        condition: &'t tree::Expression,
        then: &'t tree::Expression,
        otherwise: &'t tree::Expression,
        span: Span,
    ) -> Operand {
        let condition = self.condition(condition);
        let then = self.expression(then);
        let otherwise = self.expression(otherwise);
        if let Some(place) = self.chosen_place(&condition, &then, &otherwise, span) {
            return place;
        }

        let then = self.value(then);
        let otherwise = self.value(otherwise);

        if then.ty.is_void() || otherwise.ty.is_void() {
            let then = vec![Statement::unlogged(self.discard(then), span)];
            let otherwise = vec![Statement::unlogged(self.discard(otherwise), span)];
            let choice = StatementKind::If { condition, then, otherwise };
            return Self::void(vec![StatementKind::Unlogged(vec![choice])], span);
        }

        let ty = self.common_type(&then, &otherwise);
        let then = self.convert_for_assignment(then, ty, "this branch");
        let otherwise = self.convert_for_assignment(otherwise, ty, "this branch");
        let code = match condition.constant() {
            Some(value) if value.ordinal() != 0 => then.code,
            Some(_) => otherwise.code,
            None => {
                let kind = ExpressionKind::Conditional(condition, then.code, otherwise.code);
                Expression::new(kind, self.lower(ty, span), span)
            }
        };
        Operand::value(code, ty)
    }

    /// The type that both branches of a `?:` are converted to.
    fn common_type(&mut self, left: &Operand, right: &Operand) -> Type {
        if left.ty == right.ty && self.standard.rules().conditional_keeps_type
            || right.ty == Type::STRING
        {
            return right.ty;
        }
        if let Some(ty) = self.arithmetic_type(left.ty, right.ty) {
            return ty;
        }

        let is_untyped =
            |operand: &Operand| self.types.target(operand.ty).is_some_and(Type::is_void);
        let takes_right = self.is_null_constant(left) && self.types.target(right.ty).is_some()
            || is_untyped(right) && !self.is_null_constant(right);
        if takes_right { right.ty } else { left.ty }
    }

    /// The size of a type in bytes, which is computed by the run if it has variable lengths.
    pub(super) fn size_of(&mut self, ty: Type, span: Span) -> Operand {
        let ty = self.types.referent(ty).unwrap_or(ty);
        let (_, fixed) = self.types.variable_part(ty);
        let bytes = match self.types.kind(fixed) {
            // This is gcc's answer.
            Kind::Void | Kind::Function(_) => Some(1),
            _ => self.types.layout(fixed).map(|layout| layout.size),
        };

        // A type that is too large for its size to be right is reported as it is lowered.
        self.lower(fixed, span);
        match bytes.and_then(|bytes| self.scaled(Expression::integer(bytes.into(), span), ty)) {
            Some(size) => Operand::value(size, Type::SIZE),
            None => {
                let message = format!("the size of {} is not known here", self.types.name(ty));
                self.fail(span, message, "complete that type before this")
            }
        }
    }

    /// `number` times each variable length of `ty`. There is none if `ty` does not give them all.
    pub(super) fn scaled(&mut self, mut number: Expression, ty: Type) -> Option<Expression> {
        let span = number.span;
        for length in self.types.variable_part(ty).0 {
            let length = self.length_value(length, span)?;
            number = Expression::binary(Binary::Multiply, number, length, INT64, span);
        }
        Some(number)
    }

    fn offset_of(&mut self, record: &'t tree::TypeName, name: &Name, span: Span) -> Operand {
        let (mut ty, _) = self.type_name(record);
        let Some(path) = self.member_path(ty, &name.text) else {
            return self.no_such_member(ty, name);
        };

        let mut offset = 0;
        for index in path {
            if let Some(record) = self.types.record(ty) {
                offset += record.members[index].byte_offset;
                ty = record.members[index].ty;
            }
        }
        self.integer_constant(offset.into(), Type::SIZE, span)
    }
}
