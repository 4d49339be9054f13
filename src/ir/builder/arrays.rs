//! The elements and the bounds of arrays.
//!
//! A flexible array has bounds that are known only at run time. Its cells are a descriptor: a
//! pointer to the elements, then a lower and an upper bound for each dimension.

use super::{Builder, Direction};
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, StatementKind};
use crate::ir::standard::{INT64, NIL};
use crate::source::{Span, count};
use crate::trace::{ArrayStorage, TypeId, TypeKind, Value};

/// One end of a range of indexes or of values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    Lower,
    Upper,
}

impl Builder<'_> {
    /// An element of any kind of array. The subscript of a flexible one must fit already.
    pub fn element(&mut self, array: Expression, subscript: Expression, span: Span) -> Expression {
        match self.types[array.ty].kind {
            TypeKind::Array { index, element } => {
                let subscript = self.checked_subscript(&array, index, subscript);
                Expression::new(ExpressionKind::Index { array, subscript }, element, span)
            }
            TypeKind::Flexible { ref indexes, element, home } => {
                // Only with the last subscript is there an element. Until then there is a row,
                // whose type comes just before that of the array.
                let ty = if indexes.len() == 1 { element } else { TypeId(array.ty.0 - 1) };
                Expression::new(with_subscript(array, home, subscript), ty, span)
            }
            _ => {
                let hint = "check its declaration, and the number of indexes";
                self.reject(&array, "what is indexed", "an array", hint)
            }
        }
    }

    /// `subscript`, if it is of the kind of `index`. The machine checks its range.
    fn checked_subscript(
        &mut self,
        array: &Expression,
        index: TypeId,
        subscript: Expression,
    ) -> Expression {
        if self.types.same_ordinals(subscript.ty, index) {
            return subscript;
        }

        let role = format!("an index of {}", self.quote(array.span));
        let wanted = self.types[self.types.host(index)].name.clone();
        let hint = format!("its bounds are {}", self.types.format_range(index));
        self.reject(&subscript, &role, &wanted, &hint)
    }

    /// The least or the greatest value of a type, if it is ordinal.
    pub fn bound_of_type(&self, ty: TypeId, bound: Bound, span: Span) -> Option<Expression> {
        let (low, high) = self.types.bounds(ty)?;
        let ordinal = match bound {
            Bound::Lower => low,
            Bound::Upper => high,
        };
        Some(Expression::literal(
            self.types.value_of_ordinal(ty, ordinal),
            self.types.host(ty),
            span,
        ))
    }

    /// A bound of any kind of array, in one of its dimensions. It is unknown for what is no array.
    pub fn bound_of(&self, array: &Expression, dimension: usize, bound: Bound) -> Expression {
        let span = array.span;
        let TypeKind::Flexible { indexes, home, .. } = &self.types[array.ty].kind else {
            let index = self.fixed_index_type(array.ty, dimension);
            let constant = index.and_then(|index| self.bound_of_type(index, bound, span));
            return constant.unwrap_or_else(|| Expression::unknown(span));
        };

        let lower_offset = 1 + 2 * dimension as u32;
        let offset = if bound == Bound::Lower { lower_offset } else { lower_offset + 1 };
        let Some(&ty) = indexes.get(dimension) else {
            return Expression::unknown(span);
        };
        let member = ExpressionKind::Member { record: array.clone(), offset };
        let cell = Expression::new(member, ty, span);

        // An array that is indexed from 0 may be empty, and its descriptor then has no values.
        let starts_at_zero = ty == INT64 || *home == ArrayStorage::Heap;
        match bound {
            _ if !starts_at_zero => cell,
            Bound::Lower => Expression::integer(0, span),
            Bound::Upper => Expression::library(Builtin::High, vec![cell], ty, span),
        }
    }

    /// The type of the subscripts in one dimension of an array whose bounds are constants.
    fn fixed_index_type(&self, array: TypeId, dimension: usize) -> Option<TypeId> {
        match self.types[array].kind {
            TypeKind::Array { index, .. } if dimension == 0 => Some(index),
            TypeKind::Array { element, .. } => self.fixed_index_type(element, dimension - 1),
            _ => None,
        }
    }

    /// One less than the number of elements of an array.
    pub fn last_offset(&self, array: &Expression) -> Expression {
        let span = array.span;
        let low = Expression::unary(Unary::Ord, self.bound_of(array, 0, Bound::Lower), INT64, span);
        let high =
            Expression::unary(Unary::Ord, self.bound_of(array, 0, Bound::Upper), INT64, span);

        if low.constant() == Some(Value::Integer(0)) {
            return high;
        }
        Expression::binary(Binary::Subtract, high, low, INT64, span)
    }

    /// The number of elements of an array, or of characters of a string.
    pub fn length(&mut self, value: Expression, span: Span) -> Expression {
        if self.element_type(value.ty).is_some() {
            return self.step(self.last_offset(&value), Direction::Up, span).at(span);
        }

        let fits = self.is_textual(value.ty);
        let wanted = "a string or an array";
        let text = self.require(value, fits, "what has a length", wanted, "check its declaration");
        Expression::library(Builtin::Length, vec![text], INT64, span)
    }

    /// How many elements an array with constant bounds has.
    pub fn fixed_length(&self, array: TypeId, element: TypeId) -> usize {
        (self.types[array].size / self.types[element].size) as usize
    }

    /// Reports a list of `given` values for an array that takes `wanted`.
    pub fn fail_element_count(
        &mut self,
        role: &str,
        wanted: usize,
        given: usize,
        span: Span,
    ) -> Expression {
        let wanted = count(wanted as u64, "element");
        let message = format!("{role} needs {wanted}, but is given {given}");
        self.fail(span, message, "give one value for each, with commas between")
    }

    /// `array` as one of the type `wanted`, if that is a flexible array type and `array` fits it.
    ///
    /// A flexible array has bounds that are known only at run time. Its value is a descriptor,
    /// which holds those and the address of the elements. Its `home` says where the elements lie.
    pub(super) fn convert_to_flexible(
        &mut self,
        array: &Expression,
        wanted: TypeId,
    ) -> Option<Expression> {
        let TypeKind::Flexible { indexes, element, home } = self.types[wanted].kind.clone() else {
            return None;
        };
        let span = array.span;
        // `nil` is the empty dynamic array, whose descriptor is unset.
        if home == ArrayStorage::Heap && array.ty == NIL {
            return Some(self.filled(wanted, Value::Unset, span));
        }

        let own_element = self.element_type_within(array.ty, indexes.len())?;
        if !self.types.same(own_element, element) {
            return None;
        }

        match home {
            // An open array parameter works on the elements of its argument.
            ArrayStorage::Argument => Some(self.descriptor(array, &indexes, wanted)),
            // Dynamic arrays share their elements.
            ArrayStorage::Heap if self.is_dynamic_array(array.ty) => Some(array.clone()),
            // Any other array is copied to the heap: all its elements, and with no new length.
            ArrayStorage::Heap => {
                let descriptor = self.descriptor(array, &indexes, wanted);
                Some(self.copy_to_heap(descriptor, Expression::integer(0, span), Vec::new()))
            }
            // A local array such as `array [1..n]`, and a row of a larger array, cannot be
            // replaced.
            ArrayStorage::Frame | ArrayStorage::Row => None,
        }
    }

    /// The type that is reached by this many subscripts, if `array` takes just those at one time.
    fn element_type_within(&self, array: TypeId, dimensions: usize) -> Option<TypeId> {
        if let TypeKind::Flexible { indexes, element, home } = &self.types[array].kind {
            return (indexes.len() == dimensions && *home != ArrayStorage::Row).then_some(*element);
        }

        let mut ty = array;
        for _ in 0..dimensions {
            ty = self.fixed_element_type(ty)?;
        }
        Some(ty)
    }

    /// The address and the bounds of `array`, as a value of the flexible type `ty`.
    fn descriptor(&mut self, array: &Expression, indexes: &[TypeId], ty: TypeId) -> Expression {
        let span = array.span;
        let evaluated = self.evaluate_once(array.clone());
        let array = evaluated.value;

        let mut bounds = Vec::new();
        if indexes == [INT64] {
            // An unbounded array counts from 0, whatever the bounds of its argument are.
            bounds.push((Expression::integer(0, span), self.last_offset(&array)));
        } else {
            for dimension in 0..indexes.len() {
                let low = self.bound_of(&array, dimension, Bound::Lower);
                let high = self.bound_of(&array, dimension, Bound::Upper);
                bounds.push((low, high));
            }
        }

        let descriptor = Expression::new(ExpressionKind::Descriptor { array, bounds }, ty, span);
        Expression::after(evaluated.effects, descriptor)
    }

    /// A dynamic array with elements of its own, as [`StatementKind::Resize`] gives it.
    pub fn copy_to_heap(
        &mut self,
        array: Expression,
        first: Expression,
        lengths: Vec<Expression>,
    ) -> Expression {
        let copy = self.temporary(array.ty, array.span);
        let share = StatementKind::Assign { target: copy.clone(), value: array };
        let separate = StatementKind::Resize { array: copy.clone(), first, lengths };
        Expression::after(vec![share, separate], copy)
    }
}

/// A flexible array with one more subscript. A row has some already, and this one joins them.
fn with_subscript(array: Expression, home: ArrayStorage, subscript: Expression) -> ExpressionKind {
    match *array.kind {
        ExpressionKind::Element { array, mut subscripts } if home == ArrayStorage::Row => {
            subscripts.push(subscript);
            ExpressionKind::Element { array, subscripts }
        }
        _ => ExpressionKind::Element { array, subscripts: vec![subscript] },
    }
}
