//! Values that are written out part by part: sets, arrays and records. And the operators on sets.

use super::standard::{BOOLEAN, INT64, MAX_ARGUMENTS, UNKNOWN};
use super::{Checker, integer, unknown};
use crate::front::common::tree::{self, BinaryOperator, Relation};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::{Span, count};
use crate::trace::{Home, TypeId, TypeKind, Value};

impl Checker<'_> {
    pub(super) fn set(&mut self, items: &[tree::Range], span: Span) -> Expression {
        if items.len() > MAX_ARGUMENTS {
            return self.fail(
                span,
                format!("a set can list at most {MAX_ARGUMENTS} members"),
                "use ranges",
            );
        }
        let (mut ends, mut element) = (Vec::new(), None);
        for (first, last) in items {
            let low = self.ordinal(first, "a member of a set");
            let ty = *element.get_or_insert(if self.is_integer(low.ty) {
                INT64
            } else {
                self.types.host(low.ty)
            });
            let low = self.convert(low, ty, "a member of this set");
            match last {
                Some(last) => {
                    ends.extend([low, self.expression_as(last, ty, "a member of this set")])
                }
                None => {
                    let (effects, only) = self.evaluate_once(low);
                    ends.extend([self.after(effects, only.clone()), only]);
                }
            }
        }
        let ty = self.set_of(element);
        self.library(Builtin::SetOf, ends, ty, span)
    }

    pub(super) fn on_sets(
        &mut self,
        operator: BinaryOperator,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        if left.ty == UNKNOWN || right.ty == UNKNOWN {
            return unknown(span);
        }
        let fits = match (operator, &self.types[right.ty].kind) {
            (BinaryOperator::In, TypeKind::Set { element }) => {
                element.is_none_or(|element| self.types.same_ordinals(left.ty, element))
                    && self.types.bounds(left.ty).is_some()
            }
            (_, TypeKind::Set { .. }) => self.types.same(left.ty, right.ty),
            _ => false,
        };
        let (names, is_empty) = (
            [left.ty, right.ty].map(|ty| self.types[ty].name.clone()),
            matches!(self.types[left.ty].kind, TypeKind::Set { element: None }),
        );
        let (set, pair) = (if is_empty { right.ty } else { left.ty }, vec![left, right]);
        let (builtin, ty) = match operator {
            BinaryOperator::In if fits => (Builtin::In, BOOLEAN),
            BinaryOperator::Add if fits => (Builtin::Union, set),
            BinaryOperator::Subtract if fits => (Builtin::Difference, set),
            BinaryOperator::Multiply if fits => (Builtin::Intersection, set),
            BinaryOperator::Symmetric if fits => (Builtin::Symmetric, set),
            BinaryOperator::Compare(Relation::LessOrEqual) if fits => (Builtin::Subset, BOOLEAN),
            BinaryOperator::Compare(Relation::GreaterOrEqual) if fits => {
                return self.library(
                    Builtin::Subset,
                    pair.into_iter().rev().collect(),
                    BOOLEAN,
                    span,
                );
            }
            BinaryOperator::Compare(relation @ (Relation::Equal | Relation::NotEqual)) if fits => {
                let order = self.library(Builtin::Order, pair, INT64, span);
                return self.fold(
                    ExpressionKind::Compare(relation, order, integer(0, span)),
                    BOOLEAN,
                    span,
                );
            }
            _ => {
                return self.fail(
                    span,
                    format!("this operator does not take {} and {}", names[0], names[1]),
                    "two sets of one type take + - * >< = <> <= >=, and a member takes `in`",
                );
            }
        };
        self.library(builtin, pair, ty, span)
    }

    /// `expression` as an array or a record of type `wanted`, if it lists the parts of one.
    pub(super) fn constructed(
        &mut self,
        expression: &tree::Expression,
        wanted: TypeId,
        role: &str,
    ) -> Option<Expression> {
        use tree::ExpressionKind::{Fields, List, Parenthesized};
        let span = expression.span;
        let parts = match (&*expression.kind, self.types[wanted].kind.clone()) {
            (List(items), TypeKind::Flexible { element, home, .. }) => {
                if items.is_empty() && home != Home::Frame {
                    return Some(self.filled(wanted, Value::Unset, span));
                }
                let fixed = self.counted(items.len() as i64, element, span);
                return self.constructed(expression, fixed, role);
            }
            (List(items), TypeKind::Array { element, .. }) => {
                let (stride, room) = (
                    self.types[element].size,
                    (self.types[wanted].size / self.types[element].size) as usize,
                );
                if items.len() > room
                    || items.len() < room && !self.is_c()
                    || items.iter().any(|(_, last)| last.is_some())
                {
                    let message = format!(
                        "{role} needs {}, but is given {}",
                        count(room as u64, "element"),
                        items.len()
                    );
                    return Some(self.fail(
                        span,
                        message,
                        "give one value for each, with commas between",
                    ));
                }
                items
                    .iter()
                    .zip(0..)
                    .map(|((item, _), nth)| {
                        (nth * stride, self.expression_as(item, element, "an element"))
                    })
                    .collect()
            }
            (Parenthesized(only), TypeKind::Array { element, .. })
                if self.types[wanted].size == self.types[element].size =>
            {
                vec![(0, self.expression_as(only, element, "an element"))]
            }
            (Fields(fields), TypeKind::Record { .. }) => {
                let whole = Expression { ty: wanted, ..unknown(span) };
                let part = |(name, value): &(tree::Name, tree::Expression)| {
                    let field = self.member(whole.clone(), name, span);
                    let offset = if let ExpressionKind::Member { offset, .. } = *field.kind {
                        offset
                    } else {
                        0
                    };
                    (
                        offset,
                        self.expression_as(value, field.ty, &format!("the field {}", name.text)),
                    )
                };
                fields.iter().map(part).collect()
            }
            _ => return None,
        };
        let has_arrays =
            self.types.contains(wanted, |form| matches!(form, TypeKind::Flexible { .. }));
        Some(Expression::new(
            ExpressionKind::Aggregate(
                if has_arrays { Value::Unset } else { Value::Integer(0) },
                parts,
            ),
            wanted,
            span,
        ))
    }
}
