//! Casts, and the sizes and fillings that take a value as its bytes.

use super::standard::{BOOLEAN, CHAR, EXTENDED, INT64, SINGLE};
use super::{Checker, integer};
use crate::front::common::tree::{self};
use crate::ir::arithmetic::Unary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::Span;
use crate::trace::{TypeId, TypeKind, Value};

impl Checker<'_> {
    /// `T(x)` or `(T) x`. An integer keeps just the bits that fit.
    pub(super) fn cast(
        &mut self,
        operand: &tree::Expression,
        ty: TypeId,
        span: Span,
    ) -> Expression {
        let value = self.expression(operand);
        if self.types.bounds(value.ty).is_none() || self.types.bounds(ty).is_none() {
            return Expression { span, ..self.convert(value, ty, "what is cast") };
        }
        let number = self.fold(ExpressionKind::Unary(Unary::Ord, value), INT64, span);
        let wrapped = |bits: u32, is_signed| {
            self.library(
                Builtin::Wrap { bits: bits as u8, is_signed },
                vec![number.clone()],
                ty,
                span,
            )
        };
        match self.types[ty].kind {
            TypeKind::Integer { low, high } => {
                wrapped(high.count_ones() + u32::from(low < 0), low < 0)
            }
            TypeKind::Char => {
                self.fold(ExpressionKind::Unary(Unary::Chr, wrapped(8, false)), CHAR, span)
            }
            TypeKind::Boolean => self.fold(
                ExpressionKind::Compare(tree::Relation::NotEqual, number, integer(0, span)),
                BOOLEAN,
                span,
            ),
            _ => Expression { ty, ..self.narrow(number, ty) },
        }
    }

    /// The size that Free Pascal gives a type, a record's padding aside.
    pub(super) fn bytes(&self, ty: TypeId) -> i64 {
        match &self.types[ty].kind {
            TypeKind::Array { element, .. } => {
                i64::from(self.types[ty].size / self.types[*element].size)
                    .saturating_mul(self.bytes(*element))
            }
            TypeKind::Record { members } if self.types[ty].size < 1000 => {
                members.iter().map(|member| self.bytes(member.ty)).sum()
            }
            TypeKind::Record { .. } => 8 * i64::from(self.types[ty].size),
            TypeKind::Text { capacity: Some(capacity) } => i64::from(*capacity) + 1,
            TypeKind::Real if ty == EXTENDED => 10,
            TypeKind::Enumeration { .. } => 4,
            TypeKind::Real if ty == SINGLE => 4,
            TypeKind::Set { .. } => 32,
            _ => {
                let holds = |&bytes: &u32, (low, high): (i64, i64)| {
                    if low < 0 {
                        high.max(!low) >> (8 * bytes - 1) == 0
                    } else {
                        high >> (8 * bytes) == 0
                    }
                };
                self.types
                    .bounds(ty)
                    .and_then(|bounds| [1, 2, 4].into_iter().find(|bytes| holds(bytes, bounds)))
                    .map_or(8, i64::from)
            }
        }
    }

    /// `ty` with `value` in each of its cells.
    pub(super) fn filled(&self, ty: TypeId, value: Value, span: Span) -> Expression {
        let kind = if self.types.is_scalar(ty) {
            ExpressionKind::Constant(value)
        } else {
            ExpressionKind::Aggregate(value, Vec::new())
        };
        Expression::new(kind, ty, span)
    }
}
