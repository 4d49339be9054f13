//! The cells that a DATA or an EQUIVALENCE statement names, which are known before the run.

use super::arrays::Array;
use super::names::Symbol;
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::{self, ExpressionKind as Syntax, as_range};
use crate::ir::program::{Expression, VariableId};
use crate::source::{OrInternal, Span};
use crate::trace::{Role, TypeId};

/// Some elements or strings that lie side by side within one variable.
#[derive(Clone, Copy)]
pub struct Designated {
    pub variable: VariableId,
    /// How many cells into the variable the first one lies.
    pub offset: u32,
    pub count: u32,
    /// The type of each.
    pub ty: TypeId,
}

impl Checker<'_> {
    /// The cells of a variable, an element, a substring, or a section along the first dimension.
    pub(super) fn designated(&mut self, designator: &tree::Expression) -> Checked<Designated> {
        match &*designator.kind {
            Syntax::Name(name) => self.whole_variable(name),
            Syntax::Apply(name, subscripts) => {
                let whole = self.whole_variable(name)?;
                match (self.lookup_array(&name.text).cloned(), subscripts.as_slice()) {
                    (Some(array), _) => {
                        self.check_rank(&array, name, subscripts.len(), designator.span)?;
                        self.designated_elements(whole, &array, subscripts)
                    }
                    (None, [range]) => self.designated_substring(whole, range),
                    (None, _) => not_an_array(designator.span),
                }
            }
            Syntax::Substring(string, range) => {
                let string = self.designated(string)?;
                self.designated_substring(string, range)
            }
            _ => None.or_internal("the grammar has let a value stand for a variable"),
        }
    }

    /// All the cells of a variable, which must be local or in COMMON.
    pub(super) fn whole_variable(&mut self, name: &Name) -> Checked<Designated> {
        if self.lookup(&name.text).is_none() {
            self.name_as_value(name)?;
        }

        if let Some(symbol) = self.lookup(&name.text)
            && let Some(variable) = symbol.variable()
            && self.routine().variables[variable.index].role == Role::Local
        {
            let whole = self.variable(variable, name.span).ty;
            let ty = if let Symbol::Array(array) = symbol { array.element } else { whole };
            let count = self.types[whole].size / self.types[ty].size;
            return Ok(Designated { variable, offset: 0, count, ty });
        }

        let message = format!(
            "{} is no local variable, so SAVE, DATA and EQUIVALENCE cannot name it",
            name.text
        );
        fail(name.span, message, "assign to it instead")
    }

    fn designated_elements(
        &mut self,
        whole: Designated,
        array: &Array,
        subscripts: &[tree::Expression],
    ) -> Checked<Designated> {
        let known = |bound: Option<&Expression>| {
            let value = bound.and_then(Expression::constant);
            value.map(|value| value.ordinal()).or_internal("a local array has no constant bounds")
        };

        let mut part = Designated { count: 1, ..whole };
        let mut stride = self.types[whole.ty].size;
        for (dimension, (subscript, bounds)) in subscripts.iter().zip(&array.bounds).enumerate() {
            let low = known(Some(&bounds.low))?;
            let high = known(bounds.high.as_ref())?;
            if dimension > 0 && as_range(subscript).is_some() {
                return fail(subscript.span, "this section has gaps", "write an implied DO");
            }

            let (skipped, count) = self.constant_extent(subscript, low, high)?;
            part.offset += skipped * stride;
            part.count *= count;
            stride *= (high - low + 1) as u32;
        }
        Ok(part)
    }

    fn designated_substring(
        &mut self,
        string: Designated,
        range: &tree::Expression,
    ) -> Checked<Designated> {
        if !self.is_string(string.ty) || string.count > 1 || as_range(range).is_none() {
            return not_an_array(range.span);
        }

        let (skipped, length) =
            self.constant_extent(range, 1, self.types[string.ty].size.into())?;
        Ok(Designated { offset: string.offset + skipped, ty: self.string_type(length), ..string })
    }

    /// How many positions from `low` to `high` a subscript or a range skips, and how many it takes.
    fn constant_extent(
        &mut self,
        subscript: &tree::Expression,
        low: i64,
        high: i64,
    ) -> Checked<(u32, u32)> {
        let (first, last) = match as_range(subscript) {
            Some(range) if range.step.is_some() => {
                return fail(subscript.span, "this section has gaps", "write an implied DO");
            }
            Some(range) => {
                let first = range.first.as_ref().map_or(Ok(low), |it| self.integer_constant(it))?;
                let last = range.last.as_ref().map_or(Ok(high), |it| self.integer_constant(it))?;
                (first, last)
            }
            None => {
                let position = self.integer_constant(subscript)?;
                (position, position)
            }
        };

        if first < low || last > high || last < first {
            let selected =
                if first == last { first.to_string() } else { format!("{first}:{last}") };
            let message = format!("{selected} is not within the bounds {low}:{high}");
            return fail(subscript.span, message, "change the subscript, or the declaration");
        }
        Ok(((first - low) as u32, (last - first + 1) as u32))
    }
}

fn not_an_array(span: Span) -> Checked<Designated> {
    fail(span, "only an array has subscripts, and only a string substrings", "declare it as one")
}
