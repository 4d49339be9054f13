//! Indexing, and the arrays whose bounds are known only at run time: local ones such as
//! `array [1..n] of real`, and open and conformant parameters.

use super::Checker;
use super::names::Symbol;
use crate::front::pascal::tree::{self, TypeKind as Syntax};
use crate::ir::Bound;
use crate::ir::program::{Expression, ExpressionKind, VariableId};
use crate::ir::standard::INTEGER;
use crate::source::Span;
use crate::trace::{ArrayStorage, RoutineId, TypeId, TypeKind};

/// One index of an array's definition that is written as a range.
struct Dimension<'d> {
    low: &'d tree::Expression,
    high: &'d tree::Expression,
    /// What is left of the definition after this index.
    element: &'d tree::Type,
}

/// The first indexes of an array's definition, as far as they are written as ranges.
fn range_dimensions(mut definition: &tree::Type) -> Vec<Dimension<'_>> {
    let mut dimensions = Vec::new();
    while let Syntax::Array { index, element, .. } = &*definition.kind
        && let Syntax::Subrange(low, high) = &*index.kind
    {
        dimensions.push(Dimension { low, high, element });
        definition = element;
    }
    dimensions
}

impl Checker<'_> {
    /// An element of an array, or a character of a string.
    pub(super) fn index(
        &mut self,
        array: Expression,
        subscript: Expression,
        span: Span,
    ) -> Expression {
        match &self.ir.types[array.ty].kind {
            TypeKind::Text { .. } => self.character_of(array, subscript, span),
            TypeKind::Flexible { indexes, .. } => {
                let subscript = self.convert_unchecked(subscript, indexes[0], "an index");
                self.ir.element(array, subscript, span)
            }
            _ => self.ir.element(array, subscript, span),
        }
    }

    /// The type of a local variable. For an array such as `array [1..n] of real`, whose bounds
    /// depend on variables, it also gives the low and the high bound of each dimension, up to the
    /// last that does so. Those are computed at each call. For any other type the list is empty.
    pub(super) fn variable_type(
        &mut self,
        definition: &tree::Type,
    ) -> (TypeId, Vec<(Expression, Expression)>) {
        // The main program is not called, so its arrays must have constant bounds.
        if self.ir.current == RoutineId::MAIN {
            return (self.ty(definition), Vec::new());
        }

        let dimensions = range_dimensions(definition);
        let last_varying = dimensions.iter().rposition(|dimension| {
            self.mentions_variable(dimension.low) || self.mentions_variable(dimension.high)
        });
        let Some(last) = last_varying else {
            return (self.ty(definition), Vec::new());
        };

        // Any constant dimensions after the last varying one make an ordinary array of each element.
        let element = self.ty(dimensions[last].element);
        let mut bounds = Vec::new();
        for dimension in &dimensions[..=last] {
            let low = self.expression_as(dimension.low, INTEGER, "a bound of this array");
            let high = self.expression_as(dimension.high, INTEGER, "a bound of this array");
            bounds.push((low, high));
        }

        let span = definition.span;
        let name = self.ir.quote(span);
        let indexes = vec![INTEGER; bounds.len()];
        (self.ir.flexible_array_type(&name, &indexes, element, ArrayStorage::Frame, span), bounds)
    }

    /// Whether a bound depends on a variable, and so is no constant.
    fn mentions_variable(&self, bound: &tree::Expression) -> bool {
        match &*bound.kind {
            tree::ExpressionKind::Name(_) => {
                matches!(self.symbol_of(bound), Some(Symbol::Variable(_) | Symbol::Alias(_)))
            }
            // `high(a)` and the like are constants if `a` is an ordinary array.
            tree::ExpressionKind::Call(_, arguments)
                if let [only] = arguments.as_slice()
                    && let Some(Symbol::Variable(id)) = self.symbol_of(&only.value) =>
            {
                let ty = self.ir[id.owner].variables[id.index].ty;
                self.ir.fixed_element_type(ty).is_none()
            }
            other => other.operands().into_iter().any(|operand| self.mentions_variable(operand)),
        }
    }

    /// The type of a parameter, which may be a conformant or an open array.
    pub(super) fn parameter_type(&mut self, definition: &tree::Type) -> TypeId {
        let span = definition.span;
        if let Syntax::DynamicArray(element) = &*definition.kind {
            let element = self.ty(element);
            return self.ir.unbounded_array_type(element, ArrayStorage::Argument, span);
        }

        let mut indexes = Vec::new();
        let mut rest = definition;
        while let Syntax::Array { index, element, .. } = &*rest.kind
            && let Syntax::Schema(_, index_type) = &*index.kind
        {
            indexes.push(self.named_type(index_type));
            rest = element;
        }

        let element = self.ty(rest);
        if indexes.is_empty() {
            return element;
        }
        let name = self.ir.quote(span);
        self.ir.flexible_array_type(&name, &indexes, element, ArrayStorage::Argument, span)
    }

    /// Declares the names that a conformant array has for its bounds.
    pub(super) fn declare_bounds(&mut self, mut definition: &tree::Type, array: VariableId) {
        let mut dimension = 0;
        while let Syntax::Array { index, element, .. } = &*definition.kind
            && let Syntax::Schema(range, _) = &*index.kind
            && let Syntax::Subrange(low, high) = &*range.kind
        {
            self.declare_bound(low, array, dimension, Bound::Lower);
            self.declare_bound(high, array, dimension, Bound::Upper);
            definition = element;
            dimension += 1;
        }
    }

    fn declare_bound(
        &mut self,
        written: &tree::Expression,
        array: VariableId,
        dimension: usize,
        bound: Bound,
    ) {
        let Some(name) = written.kind.as_name() else {
            let hint = "write it as array [lo..hi: integer] of T";
            return self.ir.error(written.span, "the bounds of a conformant array are names", hint);
        };

        // The range check makes a value of the descriptor's cell, so that it cannot be assigned to.
        let cell = self.ir.bound_of(&self.ir.variable(array, name.span), dimension, bound);
        let ty = cell.ty;
        let value = Expression::new(ExpressionKind::RangeCheck(cell), ty, name.span);
        self.scopes.declare_implicit(&name.text, Symbol::Alias(value));
    }
}
