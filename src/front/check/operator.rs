//! Operators: the types that they take and give, and their value where that is constant.

use super::conversion::literal;
use super::standard::{BOOLEAN, EXTENDED, INT64, NIL, REAL, TEXT, UNKNOWN};
use super::{Checker, integer, unknown};
use crate::front::common::tree::{self, BinaryOperator, Relation, UnaryOperator};
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::evaluate;
use crate::ir::library::{Builtin, Datum};
use crate::ir::program::{Expression, ExpressionKind};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::{TypeId, TypeKind, Value};

/// A longer string is left for the run to make.
const LONGEST_CONSTANT: u64 = 1 << 14;
const LOGIC_HINT: &str = "put each comparison in parentheses: (a < b) and (c < d)";

impl Checker<'_> {
    pub(super) fn unary(
        &mut self,
        operator: UnaryOperator,
        operand: &tree::Expression,
        span: Span,
    ) -> Expression {
        let operand = self.expression(operand);
        if operator == UnaryOperator::Complement
            || operator == UnaryOperator::Not && !self.is_c() && self.is_integer(operand.ty)
        {
            let ty = self.types.host(operand.ty);
            let ones =
                self.types.bounds(ty).filter(|(low, _)| *low == 0).map_or(-1, |(_, high)| high);
            let operand = self.convert(operand, INT64, "what follows `~`");
            return self.fold(
                ExpressionKind::Binary(Binary::Xor, operand, integer(ones, span)),
                INT64,
                span,
            );
        }
        if operator == UnaryOperator::Not {
            let operand = self.truth(
                operand,
                "what follows `not`",
                "put a comparison in parentheses: not (a < b)",
            );
            return self.fold(ExpressionKind::Not(operand), BOOLEAN, span);
        }
        let operand = self.number(operand, "what follows a sign");
        let ty = if self.is_integer(operand.ty) { INT64 } else { operand.ty };
        match operator {
            UnaryOperator::Minus => {
                self.fold(ExpressionKind::Unary(Unary::Negate, operand), ty, span)
            }
            _ => Expression { span, ..operand },
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &tree::Expression,
        right: &tree::Expression,
        span: Span,
    ) -> Expression {
        // ISO 7185 reads `-a mod b` as `-(a mod b)`, which matters only for its own `mod`.
        if let tree::ExpressionKind::Unary(UnaryOperator::Minus, unsigned) = &*left.kind
            && operator == BinaryOperator::Mod
            && self.dialect == Dialect::Iso
        {
            let modulo = self.binary(operator, unsigned, right, span);
            return self.fold(ExpressionKind::Unary(Unary::Negate, modulo), INT64, span);
        }
        if let (
            BinaryOperator::Compare(relation @ (Relation::Equal | Relation::NotEqual)),
            tree::ExpressionKind::Nil,
        ) = (operator, &*right.kind)
        {
            let value = self.uncalled(left);
            let fits = matches!(
                self.types[value.ty].kind,
                TypeKind::Pointer { .. } | TypeKind::Routine(_)
            );
            let value = self.require(
                value,
                fits,
                "what is compared with nil",
                "a pointer or a routine",
                "only those can be nil",
            );
            let assigned = Expression::new(ExpressionKind::Assigned(value), BOOLEAN, span);
            return if relation == Relation::Equal {
                self.fold(ExpressionKind::Not(assigned), BOOLEAN, span)
            } else {
                assigned
            };
        }
        let (left, right) = (self.expression(left), self.expression(right));
        self.operation(operator, left, right, span)
    }

    pub(super) fn operation(
        &mut self,
        operator: BinaryOperator,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        use BinaryOperator::{
            Add, And, BitAnd, BitOr, Div, Divide, Mod, Or, Power, ShiftLeft, ShiftRight, Xor,
        };
        let is_set = |value: &Expression| matches!(self.types[value.ty].kind, TypeKind::Set { .. });
        if operator == BinaryOperator::In
            || operator == BinaryOperator::Symmetric
            || is_set(&left)
            || is_set(&right)
        {
            return self.on_sets(operator, left, right, span);
        }
        let (are_integers, is_c) =
            (self.is_integer(left.ty) && self.is_integer(right.ty), self.is_c());
        let (binary, spelling) = match operator {
            BinaryOperator::Compare(relation) => {
                return self.comparison(relation, left, right, span);
            }
            And | Or if is_c || !are_integers => return self.logic(operator, left, right, span),
            Xor if !is_c && self.types.host(left.ty) == BOOLEAN => {
                return self.comparison(Relation::NotEqual, left, right, span);
            }
            Add if is_c && (self.types.is_text(left.ty) || self.types.is_text(right.ty)) => {
                let parts = vec![self.shown(left), self.shown(right)];
                return self.library(Builtin::Concat, parts, TEXT, span);
            }
            Add if !is_c && self.is_textual(left.ty) && self.is_textual(right.ty) => {
                return self.library(
                    Builtin::Concat,
                    vec![self.textual(left), self.textual(right)],
                    TEXT,
                    span,
                );
            }
            Add | BinaryOperator::Subtract
                if is_c
                    && matches!(
                        self.types[left.ty].kind,
                        TypeKind::Pointer { .. } | TypeKind::Array { .. }
                    ) =>
            {
                return self.fail(
                    span,
                    "arithmetic on pointers is not supported",
                    "index an array instead",
                );
            }
            Power => {
                let operands =
                    [left, right].map(|operand| self.number(operand, "an operand of `**`"));
                return self.library(
                    Builtin::Power,
                    operands.into(),
                    if are_integers { INT64 } else { EXTENDED },
                    span,
                );
            }
            Add => (Binary::Add, "+"),
            BinaryOperator::Subtract => (Binary::Subtract, "-"),
            BinaryOperator::Multiply => (Binary::Multiply, "*"),
            Divide
                if is_c
                    && !self.margin.is_script
                    && !self.is_real(left.ty)
                    && !self.is_real(right.ty) =>
            {
                (Binary::Quotient, "/")
            }
            Divide => (Binary::Divide, "/"),
            Div => (Binary::Quotient, "div"),
            Mod if self.dialect == Dialect::Iso => (Binary::Modulo, "mod"),
            Mod => (Binary::Remainder, "mod"),
            And | BitAnd => (Binary::And, "and"),
            Or | BitOr => (Binary::Or, "or"),
            ShiftLeft => (Binary::ShiftLeft, "shl"),
            ShiftRight => (if is_c { Binary::ShiftSigned } else { Binary::ShiftRight }, "shr"),
            _ => (Binary::Xor, "xor"),
        };
        let role =
            if is_c { "an operand".to_owned() } else { format!("an operand of `{spelling}`") };
        let takes_reals =
            matches!(operator, Add | BinaryOperator::Subtract | BinaryOperator::Multiply | Divide)
                || is_c && operator == Mod;
        // Free Pascal shifts within 32 bits whatever is no wider.
        let narrow = self.types.bounds(left.ty).filter(|&(low, high)| {
            left.constant().is_none() && low >= i32::MIN.into() && high <= u32::MAX.into()
        });
        let [mut left, right] = [left, right].map(|operand| match takes_reals {
            true => self.number(operand, &role),
            false if is_c => self.convert(operand, INT64, &role),
            false => {
                let fits = self.is_integer(operand.ty);
                self.require(
                    operand,
                    fits,
                    &role,
                    "integer",
                    "divide reals with /, or use round or trunc",
                )
            }
        });
        let finest_real =
            [left.ty, right.ty].into_iter().filter(|&ty| self.is_real(ty)).max_by_key(|ty| ty.0);
        let ty = match finest_real {
            _ if left.ty == UNKNOWN || right.ty == UNKNOWN => return unknown(span),
            Some(real) => real,
            None if binary == Binary::Divide => REAL,
            None => INT64,
        };
        let in_32_bits = |value, is_signed| {
            self.library(Builtin::Wrap { bits: 32, is_signed }, vec![value], INT64, span)
        };
        if binary == Binary::ShiftRight && narrow.is_some_and(|(low, _)| low < 0) {
            left = in_32_bits(left, false);
        }
        let result = self.fold(ExpressionKind::Binary(binary, left, right), ty, span);
        match narrow.filter(|_| binary == Binary::ShiftLeft) {
            Some((low, _)) => in_32_bits(result, low < 0),
            None => result,
        }
    }

    /// `c ? a : b`
    pub(super) fn choice(
        &mut self,
        condition: &tree::Expression,
        then: &tree::Expression,
        otherwise: &tree::Expression,
        span: Span,
    ) -> Expression {
        let condition = self.expression_as(condition, BOOLEAN, "a condition");
        let (then, otherwise) = (self.expression(then), self.expression(otherwise));
        let ty = match () {
            () if self.is_real(otherwise.ty) || then.ty == NIL => otherwise.ty,
            () if self.is_integer(then.ty) => INT64,
            () => then.ty,
        };
        let [then, otherwise] =
            [then, otherwise].map(|value| self.convert(value, ty, "each of the two values"));
        Expression::new(ExpressionKind::Conditional(condition, then, otherwise), ty, span)
    }

    /// A routine of the run-time library, or its value if its arguments are constants.
    pub(super) fn library(
        &self,
        function: Builtin,
        arguments: Vec<Expression>,
        ty: TypeId,
        span: Span,
    ) -> Expression {
        let datum = |argument: &Expression| match &*argument.kind {
            ExpressionKind::Text(text) => Some(Datum::of(text)),
            _ => argument.constant().map(Datum::Cell),
        };
        let data: Option<Vec<Datum>> = arguments.iter().map(datum).collect();
        let kind = match data
            .filter(|_| function.is_pure())
            .map(|data| function.apply(&data, LONGEST_CONSTANT))
        {
            Some(Ok(Datum::Cell(value))) => ExpressionKind::Constant(value),
            Some(Ok(Datum::Text(text))) => ExpressionKind::Text(text.iter().collect()),
            _ => ExpressionKind::Library(function, arguments),
        };
        Expression::new(kind, ty, span)
    }

    fn logic(
        &mut self,
        operator: BinaryOperator,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        let is_and = operator == BinaryOperator::And;
        // In JavaScript the result is one of the operands.
        if self.margin.is_script
            && ![left.ty, right.ty].iter().any(|ty| [BOOLEAN, UNKNOWN].contains(ty))
        {
            let ty = match () {
                () if self.is_real(right.ty) => right.ty,
                () if self.is_integer(left.ty) => INT64,
                () => left.ty,
            };
            if self.types.same(ty, right.ty) || self.is_number(ty) && self.is_number(right.ty) {
                let (effects, left) = self.evaluate_once(left);
                let condition = self.truth(left.clone(), "an operand", LOGIC_HINT);
                let [left, right] =
                    [left, right].map(|value| self.convert(value, ty, "an operand"));
                let (then, otherwise) = if is_and { (right, left) } else { (left, right) };
                return self.after(
                    effects,
                    Expression::new(
                        ExpressionKind::Conditional(condition, then, otherwise),
                        ty,
                        span,
                    ),
                );
            }
        }
        let role = format!("an operand of `{}`", if is_and { "and" } else { "or" });
        let left = self.truth(left, &role, LOGIC_HINT);
        let right = if left.ty == UNKNOWN {
            unknown(right.span)
        } else {
            self.truth(right, &role, LOGIC_HINT)
        };
        let ty = if right.ty == UNKNOWN { UNKNOWN } else { BOOLEAN };
        let kind =
            if is_and { ExpressionKind::And(left, right) } else { ExpressionKind::Or(left, right) };
        self.fold(kind, ty, span)
    }

    fn truth(&mut self, value: Expression, role: &str, hint: &str) -> Expression {
        let value = if self.is_c() { self.convert(value, BOOLEAN, role) } else { value };
        let fits = self.types.host(value.ty) == BOOLEAN;
        self.require(value, fits, role, "boolean", hint)
    }

    fn comparison(
        &mut self,
        relation: Relation,
        mut left: Expression,
        mut right: Expression,
        span: Span,
    ) -> Expression {
        let length = |value: &Expression| self.types.string_length(value.ty);
        if let Some((one, other)) = literal(&left).zip(literal(&right)) {
            let truth = Value::Boolean(relation.holds(one.cmp(&other)));
            return Expression::new(ExpressionKind::Constant(truth), BOOLEAN, span);
        } else if length(&left).is_some() && literal(&right).is_some() {
            right = self.convert(right, left.ty, "the array");
        } else if length(&right).is_some() && literal(&left).is_some() {
            left = self.convert(left, right.ty, "the array");
        }
        if self.is_textual(left.ty)
            && self.is_textual(right.ty)
            && (self.types.is_text(left.ty) || self.types.is_text(right.ty))
        {
            let order = self.library(
                Builtin::Order,
                vec![self.textual(left), self.textual(right)],
                INT64,
                span,
            );
            return self.fold(
                ExpressionKind::Compare(relation, order, integer(0, span)),
                BOOLEAN,
                span,
            );
        }
        if self.is_c()
            && [&left, &right]
                .iter()
                .all(|side| self.types.bounds(side.ty).is_some() || self.is_real(side.ty))
        {
            (left, right) = (self.number(left, "an operand"), self.number(right, "an operand"));
        }
        let (one, other) = (left.ty, right.ty);
        let is_pointer = matches!(self.types[one].kind, TypeKind::Pointer { .. })
            && matches!(relation, Relation::Equal | Relation::NotEqual);
        let comparable = is_pointer && self.types.same(one, other)
            || self.is_number(one) && self.is_number(other)
            || self.types.same_ordinals(one, other)
            || self
                .types
                .string_length(one)
                .is_some_and(|n| self.types.string_length(other) == Some(n));
        if comparable {
            return self.fold(ExpressionKind::Compare(relation, left, right), BOOLEAN, span);
        }
        if one == UNKNOWN || other == UNKNOWN {
            return unknown(span);
        }
        let message =
            format!("{} cannot be compared with {}", self.types[one].name, self.types[other].name);
        let whole = !self.types.is_scalar(one);
        self.fail(
            span,
            message,
            if whole { "compare their parts one by one" } else { "compare values of one type" },
        )
    }

    /// `succ` or `pred`.
    pub(super) fn neighbour(&self, value: Expression, upward: bool, span: Span) -> Expression {
        let is_integer = self.is_integer(value.ty);
        let host = if is_integer { INT64 } else { self.types.host(value.ty) };
        let one = Expression::new(ExpressionKind::Constant(Value::Integer(1)), INT64, span);
        let step = if upward { Binary::Add } else { Binary::Subtract };
        let stepped = self.fold(ExpressionKind::Binary(step, value, one), INT64, span);
        Expression { ty: host, ..self.narrow(stepped, host) }
    }

    /// An operation, or its value if its operands are constants. One that would fail is left for
    /// the run, where the failure can be drawn.
    pub(super) fn fold(&self, kind: ExpressionKind, ty: TypeId, span: Span) -> Expression {
        match evaluate(&kind).filter(|_| self.folds) {
            Some(Ok(value)) => Expression::new(ExpressionKind::Constant(value), ty, span),
            _ => Expression::new(kind, ty, span),
        }
    }
}
