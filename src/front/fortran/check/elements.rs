//! The elements of arrays, and the arithmetic that finds them.
//!
//! An array lies in column-major order: its first subscript varies fastest.

use super::arrays::{Array, DimensionBounds};
use super::types::{INT64, integer, string};
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree;
use crate::ir::arithmetic::Binary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::{Span, count};
use crate::trace::{TypeKind, Value};

/// The last subscript of an array of assumed size is checked only against this.
const ASSUMED_UPPER_BOUND: i64 = 1_000_000;

impl Checker<'_> {
    /// An element such as `A(I, J)`, all of whose text lies at `span`.
    pub(super) fn element(
        &mut self,
        array: &Array,
        name: &Name,
        subscripts: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        self.check_rank(array, name, subscripts.len(), span)?;

        let mut values = Vec::new();
        for subscript in subscripts {
            values.push(self.integer_expression(subscript, "a subscript")?);
        }

        Ok(self.subscripted(array, name, values, span))
    }

    /// Fails unless `array` has as many dimensions as the subscripts that are `given` at `span`.
    pub(super) fn check_rank(
        &self,
        array: &Array,
        name: &Name,
        given: usize,
        span: Span,
    ) -> Checked<()> {
        if given == array.bounds.len() {
            return Ok(());
        }

        let wanted = count(array.bounds.len() as u64, "subscript");
        let message = format!("{} takes {wanted}, not {given}", name.text);
        fail(span, message, "give one for each dimension")
    }

    /// The element of `array` that has these subscripts, one for each dimension.
    pub(super) fn subscripted(
        &self,
        array: &Array,
        name: &Name,
        subscripts: Vec<Expression>,
        span: Span,
    ) -> Expression {
        if array.is_fixed {
            return self.fixed_element(array, name, subscripts).at(span);
        }

        let offset = element_offset(array, name, subscripts, span);
        self.element_at_offset(array, offset, span)
    }

    /// An element of a fixed array. That is an array of arrays, whose outermost takes the last
    /// subscript.
    fn fixed_element(&self, array: &Array, name: &Name, subscripts: Vec<Expression>) -> Expression {
        let mut part = self.variable(array.id, name.span);
        for subscript in subscripts.into_iter().rev() {
            let ty = match self.types[part.ty].kind {
                TypeKind::Array { element, .. } => element,
                // Types are interned by name, so `B(3,1)` may have got the flat type of an earlier
                // parameter of assumed size that is written alike.
                _ => part.ty,
            };
            part = Expression::new(ExpressionKind::Index { array: part, subscript }, ty, name.span);
        }
        part
    }

    /// The element that lies `offset` elements into an array.
    pub(super) fn element_at_offset(
        &self,
        array: &Array,
        offset: Expression,
        span: Span,
    ) -> Expression {
        let variable = self.variable(array.id, span);
        let start = Expression::new(ExpressionKind::AddressOf(variable), INT64, span);

        let cells = integer_arithmetic(Binary::Multiply, offset, self.element_size(array.id, span));
        let address = integer_arithmetic(Binary::Add, start, cells);
        Expression::new(ExpressionKind::Deref(address), array.element, span)
    }
}

/// The code that computes how many elements into an array an element lies, where the array's bounds
/// are not all constants. There is one subscript for each dimension, and the run checks each
/// against its bounds. `name` is for the message if that fails.
fn element_offset(
    array: &Array,
    name: &Name,
    subscripts: Vec<Expression>,
    span: Span,
) -> Expression {
    // The first subscript varies fastest, so the offset is `p1 + n1 * (p2 + n2 * ...)`, where `p`
    // is a position from 0 and `n` a length. It is built from the last subscript to the first.
    let mut offset = None;
    for (subscript, DimensionBounds { low, high }) in
        subscripts.into_iter().zip(&array.bounds).rev()
    {
        // The last dimension of `A(*)` has no upper bound, so a large one stands in for it.
        let high = high.clone().unwrap_or_else(|| integer(ASSUMED_UPPER_BOUND, span));
        let length = dimension_length(low, &high);

        let subscript_span = subscript.span;
        let arguments = vec![subscript, low.clone(), high, string(&name.text, span)];
        let within = ExpressionKind::Library(Builtin::CheckSubscript, arguments);
        let checked = Expression::new(within, INT64, subscript_span);
        let position = integer_arithmetic(Binary::Subtract, checked, low.clone());

        offset = Some(match offset {
            Some(outer) => {
                let skipped = integer_arithmetic(Binary::Multiply, outer, length);
                integer_arithmetic(Binary::Add, skipped, position)
            }
            None => position,
        });
    }

    // With no subscripts, there is nothing to skip.
    offset.unwrap_or_else(|| integer(0, span))
}

/// How many elements an array has, unless it is of assumed size.
pub fn element_count(array: &Array) -> Option<Expression> {
    let mut lengths = Vec::new();
    for DimensionBounds { low, high } in &array.bounds {
        lengths.push(dimension_length(low, high.as_ref()?));
    }

    lengths
        .into_iter()
        .reduce(|product, length| integer_arithmetic(Binary::Multiply, product, length))
}

/// `high - (low - 1)`, which is just `high` where the lower bound is 1.
fn dimension_length(low: &Expression, high: &Expression) -> Expression {
    let before_low = integer_arithmetic(Binary::Subtract, low.clone(), integer(1, low.span));
    integer_arithmetic(Binary::Subtract, high.clone(), before_low)
}

/// Integer arithmetic that the program does not have in its text, and so may be simplified.
pub fn integer_arithmetic(operation: Binary, left: Expression, right: Expression) -> Expression {
    let span = left.span;
    let known_left = left.constant().map(Value::ordinal);
    let known_right = right.constant().map(Value::ordinal);

    if let (Some(left), Some(right)) = (known_left, known_right)
        && let Some(result) = operation.on_integers(left, right)
    {
        return integer(result, span);
    }

    match (operation, known_right) {
        (Binary::Add | Binary::Subtract, Some(0)) | (Binary::Multiply, Some(1)) => left,
        _ => Expression::new(ExpressionKind::Binary(operation, left, right), INT64, span),
    }
}
