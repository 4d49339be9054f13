//! Local arrays whose bounds are known only at the call, as in `var a: array [1..n] of real`.

use super::Checker;
use super::program::{Expression, ExpressionKind};
use super::standard::{INTEGER, UNKNOWN};
use crate::source::Span;
use crate::syntax::tree::{self, TypeKind};
use crate::trace::{Form, RoutineId, TypeId};

impl Checker<'_> {
    /// The type of a local variable; with the bounds to compute at each call, if it has such.
    pub(super) fn variable_type(
        &mut self,
        definition: &tree::Type,
    ) -> (TypeId, Vec<(Expression, Expression)>) {
        let mut dimensions = Vec::new();
        let mut element = definition;
        while let TypeKind::Array { index, element: inner } = &*element.kind
            && let TypeKind::Subrange(low, high) = &*index.kind
        {
            dimensions.push((low, high, inner));
            element = inner;
        }
        let varies = |bound: &tree::Expression| {
            self.current != RoutineId::MAIN && self.mentions_variable(bound)
        };
        dimensions.truncate(
            dimensions
                .iter()
                .rposition(|(low, high, _)| varies(low) || varies(high))
                .map_or(0, |last| last + 1),
        );
        let Some(&(_, _, element)) = dimensions.last() else {
            return (self.ty(definition), Vec::new());
        };
        let element = self.ty(element);
        let bounds = dimensions.iter().map(|(low, high, _)| {
            [low, high]
                .map(|bound| self.expression_as(bound, INTEGER, "a bound of this array"))
                .into()
        });
        let bounds: Vec<(Expression, Expression)> = bounds.collect();
        // There is a type for each number of indexes still to come; the last made is the whole array's.
        let mut ty = UNKNOWN;
        for rank in 1..=bounds.len() {
            let form = Form::Flexible { indexes: vec![INTEGER; rank], element };
            ty = self.add_type(
                self.quote(definition.span),
                1 + 2 * rank as u32,
                form,
                definition.span,
            );
        }
        (ty, bounds)
    }

    fn mentions_variable(&self, bound: &tree::Expression) -> bool {
        use tree::ExpressionKind::{
            Binary, Call, Index, Member, Name, Parenthesized, Target, Unary,
        };
        match &*bound.kind {
            Name(name) => matches!(self.find(&name.text), Some(super::names::Symbol::Variable(_))),
            Parenthesized(inner) | Unary(_, inner) | Member(inner, _) | Target(inner) => {
                self.mentions_variable(inner)
            }
            Binary(_, left, right) | Index(left, right) => {
                self.mentions_variable(left) || self.mentions_variable(right)
            }
            Call(_, arguments) => {
                arguments.iter().any(|argument| self.mentions_variable(&argument.value))
            }
            _ => false,
        }
    }

    /// Adds one subscript. Only with the last is there an element that can be used.
    pub(super) fn flexible_element(
        &mut self,
        array: Expression,
        subscript: &tree::Expression,
        span: Span,
    ) -> Expression {
        let ty = match &self.types[array.ty].form {
            Form::Flexible { indexes, element } if indexes.len() == 1 => *element,
            _ => TypeId(array.ty.0 - 1),
        };
        let subscript = self.expression_as(subscript, super::standard::WHOLE, "an index");
        let (array, mut subscripts) = match *array.kind {
            ExpressionKind::Element { array, subscripts } => (array, subscripts),
            _ => (array, Vec::new()),
        };
        subscripts.push(subscript);
        Expression::new(ExpressionKind::Element { array, subscripts }, ty, span)
    }
}
