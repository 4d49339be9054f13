//! Sets: their constructors and their operators.

use super::Checker;
use super::operator::Operands;
use crate::front::pascal::tree::{self, BinaryOperator, Range};
use crate::ir::library::Builtin;
use crate::ir::program::Expression;
use crate::ir::standard::{BOOLEAN, INT64, UNKNOWN};
use crate::ir::{MAX_ARGUMENTS, Relation};
use crate::source::Span;
use crate::trace::{TypeId, TypeKind, Value};

impl Checker<'_> {
    /// Checks a set such as `[a, b..c]`, and lowers it to a call of the run-time library, which is
    /// given the two ends of each range.
    pub(super) fn set(&mut self, items: &[Range], span: Span) -> Expression {
        const ROLE: &str = "a member of this set";
        if items.len() > MAX_ARGUMENTS {
            let message = format!("a set can list at most {MAX_ARGUMENTS} members");
            return self.ir.fail(span, message, "use ranges");
        }

        let mut ends = Vec::new();
        let mut element = None;
        for item in items {
            // The first member decides the type of the rest. That is widened from any subrange to
            // the type that it is a range of, so that the others need not lie within it.
            let first = self.member_of_set(&item.first);
            let widened_type =
                if self.ir.is_integer(first.ty) { INT64 } else { self.ir.types.host(first.ty) };
            let ty = *element.get_or_insert(widened_type);
            let first = self.convert(first, ty, ROLE);

            if let Some(last) = &item.last {
                ends.push(first);
                let last = self.member_of_set(last);
                ends.push(self.convert(last, ty, ROLE));
            } else {
                // A single member is both ends of its range, but is evaluated once.
                let member = self.ir.evaluate_once(first);
                ends.push(Expression::after(member.effects, member.value.clone()));
                ends.push(member.value);
            }
        }

        if element == Some(UNKNOWN) {
            return Expression::unknown(span);
        }
        let ty = self.set_type(element);
        Expression::library(Builtin::SetOf, ends, ty, span)
    }

    fn member_of_set(&mut self, member: &tree::Expression) -> Expression {
        let member = self.expression(member);
        if let Some(Value::Char(character)) = member.constant()
            && u8::try_from(character).is_err()
        {
            let message =
                format!("a set of char cannot hold '{character}', which takes more than a byte");
            return self.ir.fail(member.span, message, "put such letters in a string, and use pos");
        }

        let fits = self.ir.is_ordinal(member.ty);
        let (wanted, hint) = if self.ir.is_textual(member.ty) {
            (
                "a single character",
                "there are no sets of strings; list characters, as in ['a', 'b']",
            )
        } else {
            ("of an ordinal type", "use an integer, a character, a boolean or an enumeration")
        };
        self.ir.require(member, fits, "a member of a set", wanted, hint)
    }

    pub(super) fn is_set(&self, ty: TypeId) -> bool {
        matches!(self.ir.types[ty].kind, TypeKind::Set { .. })
    }

    pub(super) fn on_sets(&mut self, operator: BinaryOperator, operands: Operands) -> Expression {
        let Operands { left, right, span } = operands;
        if left.ty == UNKNOWN || right.ty == UNKNOWN {
            return Expression::unknown(span);
        }

        if let Some(error) = self.refuse_common_slip(operator, &left, &right) {
            return error;
        }

        let left_type = left.ty;
        let right_type = right.ty;
        if self.fits_set_operator(operator, left_type, right_type)
            && let Some(result) = self.set_operation(operator, Operands { left, right, span })
        {
            return result;
        }

        let left_name = &self.ir.types[left_type].name;
        let right_name = &self.ir.types[right_type].name;
        let message = format!("this operator does not take {left_name} and {right_name}");
        let hint = "two sets of one type take + - * >< = <> <= >=, and a member takes `in`";
        self.ir.fail(span, message, hint)
    }

    /// Reports a member where a set is wanted, or the reverse, or a member of the wrong type.
    fn refuse_common_slip(
        &mut self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) -> Option<Expression> {
        if operator != BinaryOperator::In {
            let member =
                [left, right].into_iter().find(|operand| self.ir.is_ordinal(operand.ty))?;
            let hint = format!("make a set of it, as in [{}]", self.ir.quote(member.span));
            return Some(self.ir.reject(member, "what is combined with a set", "a set", &hint));
        }

        let TypeKind::Set { element } = self.ir.types[right.ty].kind else {
            let hint = if self.ir.is_textual(right.ty) {
                "to search a string, write pos(c, s) > 0"
            } else {
                "list the values in square brackets"
            };
            return Some(self.ir.reject(right, "what follows `in`", "a set", hint));
        };
        if self.fits_set_operator(operator, left.ty, right.ty) {
            return None;
        }

        let wanted = self.ir.types[self.ir.types.host(element?)].name.clone();
        let hint = if self.is_set(left.ty) {
            "to test for a subset, write <="
        } else if self.ir.types.is_text(left.ty) {
            "a set holds single characters; test one, such as s[1], or declare it as char"
        } else {
            "test a value of the type of the members"
        };
        Some(self.ir.reject(left, "what is looked for in this set", &wanted, hint))
    }

    /// `in` takes a member and a set, and the other operators take two sets of one type.
    fn fits_set_operator(&self, operator: BinaryOperator, left: TypeId, right: TypeId) -> bool {
        let types = &self.ir.types;
        let TypeKind::Set { element } = types[right].kind else {
            return false;
        };

        if operator != BinaryOperator::In {
            return types.same(left, right);
        }
        self.ir.is_ordinal(left) && element.is_none_or(|element| types.same_ordinals(left, element))
    }

    /// The call that does an operation on sets, if sets have that operator.
    fn set_operation(&self, operator: BinaryOperator, operands: Operands) -> Option<Expression> {
        use BinaryOperator::{Add, Compare, In, Multiply, Subtract, SymmetricDifference};
        let Operands { left, right, span } = operands;

        // `[]` has no type of member, so the other operand gives the result its type.
        let is_left_empty = matches!(self.ir.types[left.ty].kind, TypeKind::Set { element: None });
        let set_type = if is_left_empty { right.ty } else { left.ty };

        let (function, ty) = match operator {
            In => (Builtin::In, BOOLEAN),
            Add => (Builtin::Union, set_type),
            Subtract => (Builtin::Difference, set_type),
            Multiply => (Builtin::Intersection, set_type),
            SymmetricDifference => (Builtin::SymmetricDifference, set_type),
            Compare(Relation::LessOrEqual) => (Builtin::Subset, BOOLEAN),
            // `a >= b` says that `b` is a subset of `a`.
            Compare(Relation::GreaterOrEqual) => {
                return Some(Expression::library(
                    Builtin::Subset,
                    vec![right, left],
                    BOOLEAN,
                    span,
                ));
            }
            // A set is kept as the string of its members in order, so equal sets are equal strings.
            Compare(relation) if relation.is_equality() => {
                let order =
                    Expression::library(Builtin::CompareText, vec![left, right], INT64, span);
                return Some(Expression::compare_with_zero(relation, order, span));
            }
            _ => return None,
        };
        Some(Expression::library(function, vec![left, right], ty, span))
    }
}
