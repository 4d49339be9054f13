//! Values that are written out part by part: arrays and records.

use super::Checker;
use crate::front::common::Name;
use crate::front::pascal::tree::{self, ExpressionKind as Syntax, Range};
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::Span;
use crate::trace::{ArrayStorage, TypeId, TypeKind, Value};

impl Checker<'_> {
    /// Checks an expression where a value of type `wanted` is expected, but does not convert it. A
    /// list has no type of its own, so `wanted` tells whether it is an array, a record or a set.
    /// `role` says what the value is for, as in "a condition", and goes into any message.
    pub(super) fn expression_for(
        &mut self,
        expression: &tree::Expression,
        wanted: TypeId,
        role: &str,
    ) -> Expression {
        let span = expression.span;

        match (&*expression.kind, &self.ir.types[wanted].kind) {
            // A flexible array gets its bounds at run time. It is empty while its cells are unset,
            // but one whose elements lie in the frame cannot be made empty.
            (Syntax::List(items), &TypeKind::Flexible { element, home, .. }) => {
                if items.is_empty() && home != ArrayStorage::Frame {
                    return self.ir.filled(wanted, Value::Unset, span);
                }
                // It is made as an ordinary array of its own length, and converted from that.
                let fixed = self.ir.counted_array_type(items.len() as i64, element, span);
                self.expression_for(expression, fixed, role)
            }
            (Syntax::List(items), &TypeKind::Array { element, .. }) => {
                self.array_value(items, wanted, element, role, span)
            }
            // The parser takes the list `(7)` for an expression in parentheses.
            (Syntax::Parenthesized(only), &TypeKind::Array { element, .. })
                if self.ir.fixed_length(wanted, element) == 1 =>
            {
                let only = self.expression_as(only, element, "an element");
                // The one element lies at offset 0.
                self.ir.aggregate(wanted, vec![(0, only)], span)
            }
            (Syntax::Fields(fields), TypeKind::Record { .. }) => {
                self.record_value(fields, wanted, span)
            }
            // Any other list is a set.
            _ => self.expression(expression),
        }
    }

    fn array_value(
        &mut self,
        items: &[Range],
        array: TypeId,
        element: TypeId,
        role: &str,
        span: Span,
    ) -> Expression {
        let length = self.ir.fixed_length(array, element);
        if items.len() != length || items.iter().any(|item| item.last.is_some()) {
            return self.ir.fail_element_count(role, length, items.len(), span);
        }

        let stride = self.ir.types[element].size;
        let mut parts = Vec::new();
        for (item, position) in items.iter().zip(0..) {
            parts.push((position * stride, self.expression_as(&item.first, element, "an element")));
        }
        self.ir.aggregate(array, parts, span)
    }

    fn record_value(
        &mut self,
        fields: &[(Name, tree::Expression)],
        record: TypeId,
        span: Span,
    ) -> Expression {
        let mut parts = Vec::new();
        for (name, value) in fields {
            let field = self.member(Expression::placeholder(record, span), name, span);
            let value = self.expression_as(value, field.ty, &format!("the field {}", name.text));

            // It is anything else only if the record has no such field, which has been reported.
            if let ExpressionKind::Member { offset, .. } = *field.kind {
                parts.push((offset, value));
                self.mirror_constant(&field, &mut parts);
            }
        }
        self.ir.aggregate(record, parts, span)
    }
}
