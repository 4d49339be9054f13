//! The types and the bounds of arrays.
//!
//! An array is *fixed* if its bounds are constants. A parameter may instead be *adjustable*, as
//! `A(N)` is, or of *assumed size*, as `A(*)` is.

use super::attributes::Attributes;
use super::names::Symbol;
use super::types::{INTEGER, integer};
use super::{Checked, Checker, fail};
use crate::front::fortran::tree::{self, Dimension};
use crate::ir::program::{Expression, StatementKind, VariableId};
use crate::settings::Limits;
use crate::source::Span;
use crate::trace::{Role, TypeId, TypeKind};

/// The lower bound of a dimension that states none.
const DEFAULT_LOW: i64 = 1;

/// An array variable, as the unit that declares it sees it.
#[derive(Clone)]
pub struct Array {
    pub id: VariableId,
    pub element: TypeId,
    /// One for each dimension.
    pub bounds: Vec<DimensionBounds>,
    /// Whether its bounds are all constants, so that its type has them.
    pub is_fixed: bool,
}

/// The bounds of one dimension. Each is a constant, or a temporary that is set on entry.
#[derive(Clone)]
pub struct DimensionBounds {
    pub low: Expression,
    /// The last dimension of an array of assumed size has none.
    pub high: Option<Expression>,
}

/// The bounds of one dimension, where both are known before the run.
#[derive(Clone, Copy)]
struct ConstantBounds {
    low: i64,
    high: i64,
    span: Span,
}

impl ConstantBounds {
    fn to_expressions(self) -> DimensionBounds {
        DimensionBounds {
            low: integer(self.low, self.span),
            high: Some(integer(self.high, self.span)),
        }
    }
}

impl Checker<'_> {
    /// Makes the variable for an array. It is fixed if all its bounds are constants. Only a
    /// parameter can be otherwise, as `A(N)` and `A(*)` are, and its bounds are then incomplete
    /// until [`set_bounds_on_entry`](Self::set_bounds_on_entry).
    pub(super) fn declare_array(
        &mut self,
        attributes: &Attributes<'_>,
        element: TypeId,
    ) -> Checked<Array> {
        let Attributes { name, dimensions, role, .. } = *attributes;

        let mut constant_bounds = Vec::new();
        for dimension in dimensions {
            if let Some(bounds) = self.constant_bounds(dimension)? {
                constant_bounds.push(bounds);
            }
        }
        // A parameter `A(1)` is the old way to write `A(*)`, so its bound is not what it seems.
        let is_fixed = constant_bounds.len() == dimensions.len()
            && !self.has_old_assumed_size(attributes)
            && !self.has_assumed_length(element);

        let ty = if is_fixed {
            self.fixed_array_type(element, &constant_bounds)?
        } else if role == Role::Parameter {
            self.adjustable_array_type(element, dimensions)
        } else {
            let message = format!(
                "the bounds of {} must be constants, since it gets its cells before the run",
                name.text
            );
            return fail(name.span, message, "use literals, or names from PARAMETER");
        };

        let id = self.add_variable(name, ty, role)?;
        let bounds = constant_bounds.into_iter().map(ConstantBounds::to_expressions).collect();
        let array = Array { id, element, bounds, is_fixed };
        self.bind(name, Symbol::Array(array.clone()));
        Ok(array)
    }

    /// The bounds of a dimension, if both are constants.
    fn constant_bounds(&mut self, dimension: &Dimension) -> Checked<Option<ConstantBounds>> {
        let low = match &dimension.low {
            Some(low) => self.constant_bound(low)?,
            None => Some(DEFAULT_LOW),
        };
        let high = match &dimension.high {
            Some(high) => self.constant_bound(high)?,
            None => None,
        };

        match (low, high) {
            (Some(low), Some(high)) => Ok(Some(ConstantBounds { low, high, span: dimension.span })),
            _ => Ok(None),
        }
    }

    fn constant_bound(&mut self, bound: &tree::Expression) -> Checked<Option<i64>> {
        if !self.is_constant(bound) {
            return Ok(None);
        }
        Ok(Some(self.integer_constant(bound)?))
    }

    /// Before there was `V(*)`, a parameter of any length was declared as `V(1)`.
    fn has_old_assumed_size(&self, attributes: &Attributes<'_>) -> bool {
        attributes.role == Role::Parameter
            && attributes
                .dimensions
                .last()
                .is_some_and(|last| self.source.one_line(last.span) == "1")
    }

    /// Each dimension as it is written.
    pub(super) fn dimension_texts(&self, dimensions: &[Dimension]) -> Vec<String> {
        dimensions.iter().map(|dimension| self.source.one_line(dimension.span)).collect()
    }

    /// An array of arrays. The first subscript varies fastest, so it is that of the innermost.
    fn fixed_array_type(&mut self, element: TypeId, bounds: &[ConstantBounds]) -> Checked<TypeId> {
        let mut ty = element;
        let mut dimension_texts = Vec::new();

        for &ConstantBounds { low, high, span } in bounds {
            let length = (high - low + 1).max(0) as u64;
            let size = length * u64::from(self.types[ty].size);
            if !(1..=Limits::MAX_CELLS).contains(&size) {
                let message = format!("with these bounds the array has {size} elements");
                return fail(span, message, format!("it can have from 1 to {}", Limits::MAX_CELLS));
            }

            let text = if low == DEFAULT_LOW { high.to_string() } else { format!("{low}:{high}") };
            dimension_texts.push(text);

            let index = self.index_type(low, high);
            let name = self.array_type_name(element, &dimension_texts);
            ty = self.intern_type(name, size as u32, TypeKind::Array { index, element: ty });
        }
        Ok(ty)
    }

    /// The type of an array that is not fixed. It covers only the first element, from whose address
    /// the code finds the others.
    fn adjustable_array_type(&mut self, element: TypeId, dimensions: &[Dimension]) -> TypeId {
        let index = self.index_type(1, 1);
        let name = self.array_type_name(element, &self.dimension_texts(dimensions));
        self.intern_type(name, self.types[element].size, TypeKind::Array { index, element })
    }

    /// The type of the subscripts from `low` to `high`.
    pub(super) fn index_type(&mut self, low: i64, high: i64) -> TypeId {
        let kind = TypeKind::Subrange { host: INTEGER, low, high };
        self.intern_type(format!("{low}:{high}"), 1, kind)
    }

    /// A name such as `REAL(3,0:N)`.
    fn array_type_name(&self, element: TypeId, dimension_texts: &[String]) -> String {
        format!("{}({})", self.types[element].name, dimension_texts.join(","))
    }

    /// Gives its bounds to a parameter such as `A(N)` or `A(*)`, once all the variables that they
    /// may use are declared. They keep the values that they have on entry to the unit. An upper
    /// bound of `*` is `None`.
    pub(super) fn set_bounds_on_entry(
        &mut self,
        attributes: &Attributes<'_>,
        array: Array,
    ) -> Checked<()> {
        let mut bounds = Vec::new();
        for (index, dimension) in attributes.dimensions.iter().enumerate() {
            let is_last = index + 1 == attributes.dimensions.len();
            if dimension.high.is_none() && !is_last {
                let hint = "pass the others' lengths as arguments";
                return fail(dimension.span, "only the last dimension can be `*`", hint);
            }

            let low = match &dimension.low {
                Some(low) => self.bound_on_entry(low)?,
                None => integer(DEFAULT_LOW, dimension.span),
            };

            // `A(1)` is the old way to write `A(*)`.
            let stands_for_star = is_last && self.has_old_assumed_size(attributes);
            let high = match &dimension.high {
                Some(high) if !stands_for_star => Some(self.bound_on_entry(high)?),
                _ => None,
            };
            bounds.push(DimensionBounds { low, high });
        }

        self.bind(attributes.name, Symbol::Array(Array { bounds, ..array }));
        Ok(())
    }

    /// The value that a bound has on entry. It is kept in a temporary, since the unit may go on to
    /// change the variables in it.
    fn bound_on_entry(&mut self, bound: &tree::Expression) -> Checked<Expression> {
        let value = self.integer_expression(bound, "a bound")?;
        if value.constant().is_some() {
            return Ok(value);
        }

        // Bounds that are written alike share one temporary.
        let text = self.source.one_line(bound.span);
        for (index, variable) in self.routine().variables.iter().enumerate() {
            if variable.role == Role::Temporary && variable.name == text {
                return Ok(self.variable(VariableId { owner: self.current, index }, bound.span));
            }
        }

        let temporary = self.add_temporary(INTEGER, bound.span);
        self.scope_mut().prologue.push(StatementKind::Assign { target: temporary.clone(), value });
        Ok(temporary)
    }
}
