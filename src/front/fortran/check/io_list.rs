//! The items of a READ or a WRITE. An implied DO, a whole array and a section each become a loop.

use super::arrays::Array;
use super::elements::{element_count, integer_arithmetic};
use super::strings::StringPlace;
use super::types::{integer, string};
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::{self, ExpressionKind as Syntax, IoItem, as_range};
use crate::ir::arithmetic::Binary;
use crate::ir::library::RecordRoutine;
use crate::ir::program::{DoLoop, Expression, Statement, StatementKind, WriteItem};
use crate::source::Span;

/// Which way values go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Read,
    Write,
}

impl Direction {
    /// The statement that reads or writes a value of one cell.
    fn transfer(self, value: Expression) -> StatementKind {
        match self {
            Self::Read => StatementKind::Read { targets: vec![value], skips_line: false },
            Self::Write => {
                StatementKind::Write { items: vec![WriteItem::plain(value)], ends_line: false }
            }
        }
    }

    fn transfer_string(self, place: StringPlace, span: Span) -> StatementKind {
        match self {
            Self::Read => StatementKind::Call(place.call(RecordRoutine::ReadText, None, span)),
            Self::Write => self.transfer(place.load(span)),
        }
    }
}

impl Checker<'_> {
    /// A step for each item. `statement` is the place of the whole READ or WRITE.
    pub(super) fn io_items(
        &mut self,
        items: &[IoItem],
        direction: Direction,
        statement: Span,
    ) -> Checked<Vec<StatementKind>> {
        let mut steps = Vec::new();
        for item in items {
            steps.push(match item {
                IoItem::Value(value) => self.io_value(value, direction)?,
                IoItem::ImpliedDo(inner, control) => self.counted_loop(control, |checker| {
                    let body = checker.io_items(inner, direction, statement)?;
                    Ok(vec![Statement::unlogged(body, statement)])
                })?,
            });
        }
        Ok(steps)
    }

    /// The step for an item that is a single value, a whole array or a section of one.
    fn io_value(
        &mut self,
        item: &tree::Expression,
        direction: Direction,
    ) -> Checked<StatementKind> {
        let span = item.span;
        match &*item.kind {
            Syntax::Parenthesized(inner) => return self.io_value(inner, direction),
            Syntax::Text(text) if direction == Direction::Write => {
                return Ok(direction.transfer(string(text, span)));
            }
            Syntax::Name(name) => {
                if let Some(array) = self.lookup_array(&name.text).cloned() {
                    return self.io_array(&array, direction, span);
                }
            }
            Syntax::Apply(name, subscripts)
                if subscripts.iter().any(|each| as_range(each).is_some()) =>
            {
                if let Some(array) = self.lookup_array(&name.text).cloned() {
                    return self.io_section(&array, name, subscripts, direction, span);
                }
            }
            _ => {}
        }

        if let Some(place) = self.string_variable(item)? {
            return Ok(direction.transfer_string(place, span));
        }
        let value = match direction {
            Direction::Read => self.target(item)?,
            Direction::Write => self.expression(item)?,
        };
        if !self.types.is_scalar(value.ty) {
            return fail(span, "this cannot be written as one value", "write a DO loop");
        }
        Ok(direction.transfer(value))
    }

    /// The step for one `element` of `array`.
    fn io_element(
        &self,
        array: &Array,
        element: Expression,
        direction: Direction,
    ) -> StatementKind {
        let span = element.span;
        if self.is_string(array.element) {
            direction.transfer_string(self.string_at(element, array.id), span)
        } else {
            direction.transfer(element)
        }
    }

    /// A loop over all the elements of the array that is named at `span`, in their order in memory.
    fn io_array(
        &mut self,
        array: &Array,
        direction: Direction,
        span: Span,
    ) -> Checked<StatementKind> {
        let count = require_count(array, span)?;
        let offset = self.add_counter(span);
        let element = self.element_at_offset(array, offset.clone(), span);

        Ok(StatementKind::Do(Box::new(DoLoop {
            variable: offset,
            first: integer(0, span),
            last: integer_arithmetic(Binary::Subtract, count, integer(1, span)),
            step: integer(1, span),
            body: vec![Statement::unlogged(vec![self.io_element(array, element, direction)], span)],
        })))
    }

    /// The loops over a section such as `A(1:N, J)`, of which the first range is the innermost.
    fn io_section(
        &mut self,
        array: &Array,
        name: &Name,
        subscripts: &[tree::Expression],
        direction: Direction,
        span: Span,
    ) -> Checked<StatementKind> {
        self.check_rank(array, name, subscripts.len(), span)?;

        let mut loops = Vec::new();
        let mut values = Vec::new();
        for (subscript, bounds) in subscripts.iter().zip(&array.bounds) {
            let Some(range) = as_range(subscript) else {
                values.push(self.integer_expression(subscript, "a subscript")?);
                continue;
            };

            let mut part = |written: &Option<tree::Expression>, default: Option<Expression>| match (
                written, default,
            ) {
                (Some(written), _) => self.integer_expression(written, "a subscript"),
                (None, Some(default)) => Ok(default),
                (None, None) => unknown_length(span),
            };
            let first = part(&range.first, Some(bounds.low.clone()))?;
            let last = part(&range.last, bounds.high.clone())?;
            let step = part(&range.step, Some(integer(1, span)))?;

            let variable = self.add_counter(span);
            values.push(variable.clone());
            loops.push(DoLoop { variable, first, last, step, body: Vec::new() });
        }

        let element = self.subscripted(array, name, values, span);
        let mut step = self.io_element(array, element, direction);
        for do_loop in loops {
            let body = vec![Statement::unlogged(vec![step], span)];
            step = StatementKind::Do(Box::new(DoLoop { body, ..do_loop }));
        }
        Ok(step)
    }

    /// The first string of `file` and how many it has, if it is a string or an array of them.
    pub(super) fn string_or_array(
        &mut self,
        file: &tree::Expression,
    ) -> Checked<Option<(StringPlace, Expression)>> {
        let span = file.span;
        if let Syntax::Name(name) = &*file.kind
            && let Some(array) = self.lookup_array(&name.text)
            && self.is_string(array.element)
        {
            let first = self.string_at(self.variable(array.id, span), array.id);
            return Ok(Some((first, require_count(array, span)?)));
        }

        Ok(self.string_variable(file)?.map(|place| (place, integer(1, span))))
    }
}

/// How many elements the array that is named at `span` has, which must be known.
fn require_count(array: &Array, span: Span) -> Checked<Expression> {
    element_count(array).map_or_else(|| unknown_length(span), Ok)
}

fn unknown_length(span: Span) -> Checked<Expression> {
    let hint = "write a loop, as in (A(I), I = 1, N)";
    fail(span, "the length of this array is not known here", hint)
}
