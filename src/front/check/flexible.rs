//! Arrays whose bounds are known only at run time: local ones such as `array [1..n] of real`, open
//! and conformant parameters, and dynamic arrays.

use super::names::Symbol;
use super::standard::{CHAR, INT64, INTEGER, NIL, TEXT, UNKNOWN};
use super::{Checker, integer};
use crate::front::common::tree::{self, TypeKind as TypeSyntax};
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, StatementKind, VariableId};
use crate::source::Span;
use crate::trace::{Home, RoutineId, TypeId, TypeKind, Value};

impl Checker<'_> {
    /// The type of a local variable; with the bounds to compute at each call, if it has such.
    pub(super) fn variable_type(
        &mut self,
        definition: &tree::Type,
    ) -> (TypeId, Vec<(Expression, Expression)>) {
        let mut dimensions = Vec::new();
        let mut element = definition;
        while let TypeSyntax::Array { index, element: inner } = &*element.kind
            && let TypeSyntax::Subrange(low, high) = &*index.kind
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
        (
            self.flexible(
                vec![INTEGER; bounds.len()],
                element,
                Home::Frame,
                self.quote(definition.span),
                definition.span,
            ),
            bounds,
        )
    }

    /// There is a type for each number of indexes still to come, each just before the next.
    fn flexible(
        &mut self,
        indexes: Vec<TypeId>,
        element: TypeId,
        home: Home,
        name: String,
        span: Span,
    ) -> TypeId {
        let mut ty = UNKNOWN;
        for given in (0..indexes.len()).rev() {
            let form = TypeKind::Flexible {
                indexes: indexes[given..].to_vec(),
                element,
                home: if given == 0 { home } else { Home::Row },
            };
            ty = self.add_type(name.clone(), 1 + 2 * (indexes.len() - given) as u32, form, span);
        }
        ty
    }

    /// An array from 0 up, of any length.
    pub(super) fn unbounded(&mut self, element: TypeId, home: Home, span: Span) -> TypeId {
        let own = &self.types[element].name;
        let name = if self.is_c() { format!("{own}[]") } else { format!("array of {own}") };
        self.flexible(vec![INT64], element, home, name, span)
    }

    pub(super) fn parameter_type(&mut self, definition: &tree::Type) -> TypeId {
        let (span, mut indexes, mut rest) = (definition.span, Vec::new(), definition);
        while let TypeSyntax::Array { index, element } = &*rest.kind
            && let TypeSyntax::Schema(_, ty) = &*index.kind
        {
            indexes.push(self.named_type(ty));
            rest = element;
        }
        match &*rest.kind {
            _ if !indexes.is_empty() => {
                let element = self.ty(rest);
                self.flexible(indexes, element, Home::Argument, self.quote(span), span)
            }
            TypeSyntax::Dynamic(element) | TypeSyntax::Counted(_, element) => {
                let element = self.ty(element);
                self.unbounded(element, Home::Argument, span)
            }
            TypeSyntax::Inferred if !self.margin.is_script => {
                self.inferred_type(span, Home::Argument).unwrap_or(INTEGER)
            }
            _ => self.ty(definition),
        }
    }

    /// The names that a conformant array has for its bounds.
    pub(super) fn supply_bounds(&mut self, mut definition: &tree::Type, array: VariableId) {
        let mut dimension = 0;
        while let TypeSyntax::Array { index, element } = &*definition.kind
            && let TypeSyntax::Schema(range, _) = &*index.kind
            && let TypeSyntax::Subrange(low, high) = &*range.kind
        {
            for (name, is_high) in [(low, false), (high, true)] {
                let bound = self.bound_of(&self.variable(array, name.span), dimension, is_high);
                match &*name.kind {
                    tree::ExpressionKind::Name(name) => self.declare_implicit(
                        &name.text,
                        Symbol::Alias(self.fold(
                            ExpressionKind::Narrow(bound.clone()),
                            bound.ty,
                            name.span,
                        )),
                    ),
                    _ => self.error(
                        name.span,
                        "the bounds of a conformant array are names",
                        "write it as array [lo..hi: integer] of T",
                    ),
                }
            }
            (definition, dimension) = (element, dimension + 1);
        }
    }

    /// The type of a variable whose first value may tell its length.
    pub(super) fn declared_type(
        &mut self,
        definition: &tree::Type,
        value: Option<&tree::Expression>,
    ) -> TypeId {
        match (&*definition.kind, value.map(|value| &*value.kind)) {
            (TypeSyntax::Counted(None, element), Some(tree::ExpressionKind::List(items))) => {
                let element = self.ty(element);
                self.counted(items.len() as i64, element, definition.span)
            }
            (TypeSyntax::Counted(_, element), Some(tree::ExpressionKind::Quoted(_)))
                if self.ty(element) == CHAR =>
            {
                TEXT
            }
            _ => self.ty(definition),
        }
    }

    /// The same; with its length, if that is a C array's and known only when it is declared.
    pub(super) fn local_type(
        &mut self,
        definition: &tree::Type,
        value: Option<&tree::Expression>,
    ) -> (TypeId, Option<Expression>) {
        match &*definition.kind {
            TypeSyntax::Counted(Some(length), element) if self.mentions_variable(length) => {
                let (length, element) =
                    (self.expression_as(length, INT64, "the length of an array"), self.ty(element));
                (self.unbounded(element, Home::Heap, definition.span), Some(length))
            }
            _ => (self.declared_type(definition, value), None),
        }
    }

    /// A bound of any array, in one of its dimensions.
    pub(super) fn bound_of(&self, array: &Expression, dimension: u32, is_high: bool) -> Expression {
        let (mut ty, span) = (array.ty, array.span);
        if let TypeKind::Flexible { indexes, home, .. } = &self.types[ty].kind {
            let ty = indexes.get(dimension as usize).copied().unwrap_or(INT64);
            let cell = Expression::new(
                ExpressionKind::Member {
                    record: array.clone(),
                    offset: 1 + 2 * dimension + u32::from(is_high),
                },
                ty,
                span,
            );
            return match (ty == INT64 || *home == Home::Heap, is_high) {
                (true, true) => self.library(Builtin::High, vec![cell], ty, span),
                (true, false) => integer(0, span),
                (false, _) => cell,
            };
        }
        for level in 0..=dimension {
            match self.types[ty].kind {
                TypeKind::Array { element, .. } if level < dimension => ty = element,
                TypeKind::Array { index, .. } => {
                    let (low, high) = self.types.bounds(index).unwrap_or_default();
                    let value = self.types.nth(index, if is_high { high } else { low });
                    return Expression::new(
                        ExpressionKind::Constant(value),
                        self.types.host(index),
                        span,
                    );
                }
                _ => break,
            }
        }
        super::unknown(span)
    }

    /// One less than the number of elements.
    pub(super) fn last_offset(&self, array: &Expression) -> Expression {
        let ordinal = |is_high| {
            self.fold(
                ExpressionKind::Unary(Unary::Ord, self.bound_of(array, 0, is_high)),
                INT64,
                array.span,
            )
        };
        match ordinal(false) {
            low if low.constant() == Some(Value::Integer(0)) => ordinal(true),
            low => self.fold(
                ExpressionKind::Binary(Binary::Subtract, ordinal(true), low),
                INT64,
                array.span,
            ),
        }
    }

    pub(super) fn element_type(&self, array: TypeId) -> Option<TypeId> {
        match self.types[array].kind {
            TypeKind::Array { element, .. } | TypeKind::Flexible { element, .. } => Some(element),
            _ => None,
        }
    }

    /// `array` as one of the flexible type `wanted`, if it can be that.
    pub(super) fn as_flexible(&mut self, array: &Expression, wanted: TypeId) -> Option<Expression> {
        let (TypeKind::Flexible { indexes, element, home }, span) =
            (self.types[wanted].kind.clone(), array.span)
        else {
            return None;
        };
        if home == Home::Heap && array.ty == NIL {
            return Some(self.filled(wanted, Value::Unset, span));
        }
        let own = match &self.types[array.ty].kind {
            TypeKind::Flexible { indexes: own, element, home } => {
                (own.len() == indexes.len() && *home != Home::Row).then_some(*element)
            }
            _ => indexes.iter().try_fold(array.ty, |ty, _| {
                self.element_type(ty).filter(|_| self.types.home(ty).is_none())
            }),
        };
        own.filter(|&own| {
            self.types.same(own, element) && matches!(home, Home::Argument | Home::Heap)
        })?;
        if home == Home::Heap && self.types.home(array.ty) == Some(Home::Heap) {
            return Some(array.clone());
        }
        let (before, array) = self.evaluate_once(array.clone());
        let bounds = match indexes[..] {
            [INT64] => vec![(integer(0, span), self.last_offset(&array))],
            _ => (0..indexes.len() as u32)
                .map(|at| (self.bound_of(&array, at, false), self.bound_of(&array, at, true)))
                .collect(),
        };
        let described = self.after(
            before,
            Expression::new(ExpressionKind::Descriptor { array, bounds }, wanted, span),
        );
        Some(if home == Home::Heap {
            self.copied(described, integer(0, span), Vec::new())
        } else {
            described
        })
    }

    /// A dynamic array with elements of its own, as [`StatementKind::Resize`] gives it.
    pub(super) fn copied(
        &mut self,
        array: Expression,
        first: Expression,
        lengths: Vec<Expression>,
    ) -> Expression {
        let own = self.hidden(array.ty, array.span);
        let resize = StatementKind::Resize { array: own.clone(), first, lengths };
        self.after(vec![StatementKind::Assign { target: own.clone(), value: array }, resize], own)
    }

    fn mentions_variable(&self, bound: &tree::Expression) -> bool {
        match &*bound.kind {
            tree::ExpressionKind::Name(name) => {
                matches!(self.find(&name.text), Some(Symbol::Variable(_) | Symbol::Alias(_)))
            }
            // The bounds of an ordinary array are constants.
            tree::ExpressionKind::Call(_, arguments)
                if let [only] = &arguments[..]
                    && let tree::ExpressionKind::Name(name) = &*only.value.kind
                    && let Some(&Symbol::Variable(id)) = self.find(&name.text) =>
            {
                !matches!(self.types[self.variable(id, name.span).ty].kind, TypeKind::Array { .. })
            }
            other => other.operands().into_iter().any(|operand| self.mentions_variable(operand)),
        }
    }

    /// Adds one subscript. Only with the last is there an element that can be used.
    pub(super) fn flexible_element(
        &mut self,
        array: Expression,
        subscript: Expression,
        span: Span,
    ) -> Expression {
        let TypeKind::Flexible { indexes, element, home } = self.types[array.ty].kind.clone()
        else {
            return array;
        };
        let ty = if indexes.len() == 1 { element } else { TypeId(array.ty.0 - 1) };
        let subscript = match self.types.same_ordinals(subscript.ty, indexes[0]) {
            true => subscript,
            false => self.convert(subscript, indexes[0], "an index"),
        };
        let (array, mut subscripts) = match *array.kind {
            ExpressionKind::Element { array, subscripts } if home == Home::Row => {
                (array, subscripts)
            }
            _ => (array, Vec::new()),
        };
        subscripts.push(subscript);
        Expression::new(ExpressionKind::Element { array, subscripts }, ty, span)
    }
}
