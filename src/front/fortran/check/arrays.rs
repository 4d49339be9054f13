//! The types and the bounds of arrays: fixed, adjustable, or of assumed size.

use super::declare::Said;
use super::{Array, Checked, Checker, INTEGER, Symbol, fault, integer};
use crate::front::fortran::tree;
use crate::front::fortran::tree::Dimension;
use crate::ir::program::{Expression, StatementKind, VariableId};
use crate::settings::Limits;
use crate::source::Span;
use crate::trace::{Role, TypeId, TypeKind};

impl<'t> Checker<'t> {
    /// Makes a variable. Gives the array, if it is one whose bounds are not yet known.
    pub(super) fn make(&mut self, said: &Said<'t>, element: TypeId) -> Checked<Option<Array>> {
        let Said { name, dimensions, role, .. } = *said;
        if dimensions.is_empty() {
            return self.add_variable(name, element, role).map(|_| None);
        }
        let mut known = |bound: &Option<tree::Expression>| {
            bound
                .as_ref()
                .filter(|bound| self.is_constant(bound))
                .map(|bound| self.constant(bound, INTEGER))
        };
        let mut bounds = Vec::new();
        for Dimension { low, high, span } in dimensions {
            let low = if low.is_some() {
                known(low).transpose()?.map(|low| low.ordinal())
            } else {
                Some(1)
            };
            bounds.extend(
                low.zip(known(high).transpose()?).map(|(low, high)| (low, high.ordinal(), *span)),
            );
        }
        let is_fixed = bounds.len() == dimensions.len() && !self.ends_in_one(said);
        if !is_fixed && role != Role::Parameter {
            return fault(
                name.span,
                format!(
                    "the bounds of {} must be constants, since it gets its cells before the run",
                    name.text
                ),
                "use literals, or names from PARAMETER",
            );
        }
        let spelt: Vec<String> =
            dimensions.iter().map(|dimension| self.source.phrase(dimension.span)).collect();
        let ty = match is_fixed {
            true => self.array_type(element, &bounds)?,
            false => {
                let index = self.shape(
                    "1:1".into(),
                    1,
                    TypeKind::Subrange { host: INTEGER, low: 1, high: 1 },
                );
                self.shape(
                    format!("{}({})", self.types[element].name, spelt.join(",")),
                    1,
                    TypeKind::Array { index, element },
                )
            }
        };
        let id = self.add_variable(name, ty, role)?;
        let bounds = bounds
            .iter()
            .map(|&(low, high, span)| (integer(low, span), Some(integer(high, span))))
            .collect();
        let array = Array { id, element, bounds, is_fixed };
        self.scope().symbols.insert(name.text.to_lowercase(), Symbol::Array(array.clone()));
        Ok((!is_fixed).then_some(array))
    }

    /// Before there was `V(*)`, a dummy array of any length was declared as `V(1)`.
    fn ends_in_one(&self, said: &Said<'t>) -> bool {
        said.role == Role::Parameter
            && said.dimensions.last().is_some_and(|last| self.source.phrase(last.span) == "1")
    }

    /// The first subscript varies fastest, so it is that of the innermost type.
    fn array_type(&mut self, element: TypeId, bounds: &[(i64, i64, Span)]) -> Checked<TypeId> {
        let (mut ty, mut spelt) = (element, Vec::new());
        for &(low, high, span) in bounds {
            let size = (high - low + 1).max(0) as u64 * u64::from(self.types[ty].size);
            if !(1..=Limits::MAX_CELLS).contains(&size) {
                return fault(
                    span,
                    format!("with these bounds the array has {size} elements"),
                    format!("it can have from 1 to {}", Limits::MAX_CELLS),
                );
            }
            spelt.push(if low == 1 { high.to_string() } else { format!("{low}:{high}") });
            let index = self.shape(
                format!("{low}:{high}"),
                1,
                TypeKind::Subrange { host: INTEGER, low, high },
            );
            ty = self.shape(
                format!("{}({})", self.types[element].name, spelt.join(",")),
                size as u32,
                TypeKind::Array { index, element: ty },
            );
        }
        Ok(ty)
    }

    /// The bounds of an adjustable array are those that hold on entry.
    pub(super) fn adjust(&mut self, said: &Said<'t>, mut array: Array) -> Checked<()> {
        array.bounds.clear();
        for (Dimension { low, high, span }, nth) in said.dimensions.iter().zip(1..) {
            if high.is_none() && nth < said.dimensions.len() {
                return fault(
                    *span,
                    "only the last dimension can be `*`",
                    "pass the others' lengths as arguments",
                );
            }
            let [low, high] = [low, high]
                .map(|bound| bound.as_ref().map(|bound| self.fixed_on_entry(bound)).transpose());
            let is_assumed = nth == said.dimensions.len() && self.ends_in_one(said);
            array
                .bounds
                .push((low?.unwrap_or_else(|| integer(1, *span)), high?.filter(|_| !is_assumed)));
        }
        self.scope().symbols.insert(said.name.text.to_lowercase(), Symbol::Array(array));
        Ok(())
    }

    fn fixed_on_entry(&mut self, bound: &tree::Expression) -> Checked<Expression> {
        let value = self.expression(bound).and_then(|value| self.whole(value, "a bound"))?;
        if value.constant().is_some() {
            return Ok(value);
        }
        let (text, id) = (self.source.phrase(bound.span), self.current);
        let variables = &self.routine().variables;
        if let Some(index) =
            variables.iter().position(|own| own.role == Role::Temporary && own.name == text)
        {
            return Ok(self.variable(VariableId { owner: id, index }, bound.span));
        }
        let target = self.temporary(bound.span);
        self.scope().prologue.push(StatementKind::Assign { target: target.clone(), value });
        Ok(target)
    }
}
