//! The standard functions of numbers and ordinals whose result depends on the type of their argument.

use crate::front::pascal::check::Checker;
use crate::front::pascal::check::operator::Operands;
use crate::front::pascal::check::widths::Width;
use crate::front::pascal::tree;
use crate::ir::Direction;
use crate::ir::arithmetic::Unary;
use crate::ir::library::{Builtin, Twister};
use crate::ir::program::{Expression, StatementKind};
use crate::ir::standard::{EXTENDED, INT32, INT64, UNKNOWN};
use crate::source::Span;

impl Checker<'_> {
    /// `abs`, `sqrt` and the like, which take one number.
    pub(super) fn numeric_function(
        &mut self,
        function: Unary,
        number: Expression,
        span: Span,
    ) -> Expression {
        let is_integer = self.ir.is_integer(number.ty);
        match function {
            _ if number.ty == UNKNOWN => number,
            Unary::Abs if is_integer => self.integer_abs(number, span),
            Unary::Sqr if is_integer => self.integer_square(number, span),
            Unary::Round | Unary::Trunc if is_integer => {
                self.with_sign(number, Width::INT64).at(span)
            }
            _ => self.real_function(function, number, span),
        }
    }

    /// `min` or `max`.
    pub(super) fn extreme(&mut self, function: Builtin, operands: Operands) -> Expression {
        if self.ir.finest_real(operands.left.ty, operands.right.ty).is_none() {
            return self.integer_extreme(function, operands);
        }
        self.real_extreme(function, [operands.left, operands.right], operands.span)
    }

    /// The ordinal number of `value`, which is as wide as that.
    pub(super) fn ord(&self, value: Expression, span: Span) -> Expression {
        let is_literal = value.constant().is_some() && !self.is_qword(value.ty);
        let ty = if is_literal { INT64 } else { self.type_of_width(self.width_of(&value)) };
        Expression::unary(Unary::Ord, value, ty, span)
    }

    /// `succ` or `pred`. While ranges are checked, an integer may leave its own type, as in ISO 7185.
    pub(super) fn successor(
        &self,
        value: Expression,
        direction: Direction,
        span: Span,
    ) -> Expression {
        let is_literal = value.ty == INT64 && value.constant().is_some();
        if is_literal || self.switches(span).checks_ranges && !self.is_qword(value.ty) {
            return self.ir.step(value, direction, span);
        }
        self.stepped(direction, Operands { left: value, right: Expression::integer(1, span), span })
    }

    /// An argument that is an integer of any type, whose bits are taken as they are.
    pub(super) fn integer_bits(&mut self, argument: &tree::Expression, role: &str) -> Expression {
        let value = self.expression(argument);
        if self.ir.is_integer(value.ty) { value } else { self.convert(value, INT64, role) }
    }

    /// An integer below `limit`, or with none a real below 1.
    pub(super) fn random(
        &mut self,
        limit: Option<&tree::Expression>,
        role: &str,
        span: Span,
    ) -> Expression {
        let Some(limit) = limit else {
            return Expression::library(
                Builtin::Twister(Twister::Real),
                Vec::new(),
                EXTENDED,
                span,
            );
        };

        // Free Pascal has one function for each width, and they give different numbers.
        let limit = self.integer_bits(limit, role);
        let width = self.width_of(&limit);
        let is_narrow = width == Width::LONGINT || width.bits < 32;
        let (draw, ty) = if is_narrow { (Twister::Narrow, INT32) } else { (Twister::Wide, INT64) };
        Expression::library(Builtin::Twister(draw), vec![self.signed(limit)], ty, span)
    }

    /// `RandSeed := seed`
    pub(in crate::front::pascal::check) fn seed_random(
        &mut self,
        seed: &tree::Expression,
    ) -> StatementKind {
        let cardinal = self.type_of_width(Width::CARDINAL);
        let operands = vec![self.expression_as(seed, cardinal, "a value for RandSeed")];
        StatementKind::Call(Expression::library(
            Builtin::Twister(Twister::Seed),
            operands,
            INT64,
            seed.span,
        ))
    }
}
