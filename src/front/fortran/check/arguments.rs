//! The arguments of calls. None is ever converted, since only its address is passed.
//!
//! For each parameter that is `CHARACTER*(*)`, the length of its argument is passed too, after all
//! the arguments that are written.

use super::names::Symbol;
use super::strings::StringPlace;
use super::types::{CHARACTER, INTEGER, TEXT, integer, library};
use super::{Checked, Checker, fail};
use crate::front::fortran::tree::{self, ExpressionKind as Syntax};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, StatementKind, Variable, VariableId};
use crate::settings::Limits;
use crate::source::{Span, count};
use crate::trace::{Role, RoutineId, TypeId, TypeKind, Value};

/// No call has more, since each may take a register.
pub const MAX_ARGUMENTS: usize = 250;

/// The fewest cells that are kept for a computed string whose length is not known before the run.
const MIN_STRING_ROOM: u32 = 256;

/// What one call passes.
#[derive(Default)]
struct ArgumentList {
    /// What must be done before any of them is evaluated.
    setup: Vec<StatementKind>,
    values: Vec<Expression>,
    lengths: Vec<Expression>,
}

impl Checker<'_> {
    /// The parameters of a routine, with those for lengths. They come first among its variables.
    pub(super) fn parameters(&self, routine: RoutineId) -> &[Variable] {
        let variables = &self.routines[routine.index()].variables;
        &variables[..variables.iter().take_while(|each| each.role == Role::Parameter).count()]
    }

    /// Checks the arguments of a call that goes to one of `callees`, which are all called alike.
    /// Gives what must be done first, and then a value for each parameter.
    pub(super) fn arguments(
        &mut self,
        callees: &[RoutineId],
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<(Vec<StatementKind>, Vec<Expression>)> {
        let parameters = self.parameters(callees[0]).to_vec();
        let hidden = parameters.iter().filter(|each| self.has_assumed_length(each.ty)).count();

        let written = parameters.len() - hidden;
        if written != arguments.len() || arguments.len() > MAX_ARGUMENTS {
            let name = &self.routines[callees[0].index()].name;
            let wanted = count(written as u64, "argument");
            let hint = format!("give one for each parameter, and at most {MAX_ARGUMENTS}");
            return fail(span, format!("{name} takes {wanted}, not {}", arguments.len()), hint);
        }

        let mut list = ArgumentList::default();
        for (index, (argument, parameter)) in arguments.iter().zip(&parameters).enumerate() {
            let value = if self.types.signature(parameter.ty).is_some() {
                let holders = callees.iter().map(|&owner| VariableId { owner, index });
                self.routine_argument(argument, parameter, holders)?
            } else if self.cell_type(parameter.ty) == CHARACTER {
                self.string_argument(argument, parameter, &mut list)?
            } else {
                self.plain_argument(argument, parameter)?
            };
            list.values.push(value);
        }

        list.values.extend(list.lengths);
        Ok((list.setup, list.values))
    }

    /// The variable or the value that is passed for a parameter that holds numbers or truth values.
    fn plain_argument(
        &mut self,
        argument: &tree::Expression,
        parameter: &Variable,
    ) -> Checked<Expression> {
        let mut value = self.expression(argument)?;

        // `(X)`, `+X` and `INT(I)` are values, so the variable is safe from the callee. They are
        // lowered to that variable, and a `Sequence` with no effects hides it again.
        let is_designator = match &*argument.kind {
            Syntax::Name(_) => true,
            Syntax::Apply(name, _) => self.lookup_array(&name.text).is_some(),
            _ => false,
        };
        if !is_designator && value.is_variable() && self.types.is_scalar(value.ty) {
            let ty = value.ty;
            value = Expression::new(ExpressionKind::Sequence(Vec::new(), value), ty, argument.span);
        }

        let is_whole_variable = matches!(*value.kind, ExpressionKind::Variable(_));
        let has_right_shape = if self.types.is_scalar(parameter.ty) {
            self.types.is_scalar(value.ty)
        } else {
            // An element can stand for the array from that element on.
            let is_element = value.is_variable() && !is_whole_variable;
            is_element || !self.types.is_scalar(value.ty)
        };

        let has_right_type = self.cell_type(value.ty) == self.cell_type(parameter.ty);
        if has_right_shape && has_right_type && !self.is_too_short(argument, parameter) {
            return Ok(value);
        }
        self.unfit_argument(argument.span, value.ty, parameter)
    }

    /// Whether `argument` is a fixed array, whose size is known, and `parameter` is larger. A
    /// parameter that is not fixed has the size of one element, so nothing is too short for it.
    fn is_too_short(&self, argument: &tree::Expression, parameter: &Variable) -> bool {
        let Syntax::Name(name) = &*argument.kind else { return false };
        self.lookup_array(&name.text).is_some_and(|array| {
            let ty = self.variable(array.id, name.span).ty;
            array.is_fixed && self.types[ty].size < self.types[parameter.ty].size
        })
    }

    fn unfit_argument<T>(&self, span: Span, ty: TypeId, parameter: &Variable) -> Checked<T> {
        let message = format!(
            "{} is {}, but the parameter {} is {}",
            self.quote(span),
            self.types[ty].name,
            parameter.name,
            self.types[parameter.ty].name
        );
        fail(span, message, "an argument is never converted, so declare the two alike")
    }

    /// What is passed for a parameter that is a string or an array of them. Its length, and any
    /// check of that, go to `list`.
    fn string_argument(
        &mut self,
        argument: &tree::Expression,
        parameter: &Variable,
        list: &mut ArgumentList,
    ) -> Checked<Expression> {
        let span = argument.span;

        let (cells, length) = if let Syntax::Name(name) = &*argument.kind
            && let Some(Symbol::Array(array)) = self.lookup(&name.text)
        {
            let whole = self.variable(array.id, span);
            let fits = self.is_string(array.element) && !self.is_string(parameter.ty);
            if !fits || self.is_too_short(argument, parameter) {
                return self.unfit_argument(span, whole.ty, parameter);
            }
            (whole, self.element_size(array.id, span))
        } else if let Some(place) = self.string_variable(argument)? {
            let StringPlace { setup, address, length } = place;
            list.setup.extend(setup);

            let cells = match *address.kind {
                ExpressionKind::AddressOf(variable) => variable.at(span),
                _ => Expression::new(ExpressionKind::Deref(address), parameter.ty, span),
            };
            (cells, length)
        } else {
            let text = self.expression(argument)?;
            if text.ty != TEXT {
                return self.unfit_argument(span, text.ty, parameter);
            }
            self.computed_string(text, &mut list.setup)
        };

        if self.has_assumed_length(parameter.ty) {
            list.lengths.push(length.at(span));
        } else if self.is_string(parameter.ty) {
            self.check_long_enough(length.at(span), parameter, &mut list.setup)?;
        }
        Ok(cells)
    }

    /// A string that lies in no variable as a value that fills some cells, and its length. The
    /// compiler gives it those cells, as it does to any argument that has no address.
    fn computed_string(
        &mut self,
        text: Expression,
        setup: &mut Vec<StatementKind>,
    ) -> (Expression, Expression) {
        let span = text.span;
        let known = self.known_length(&text).filter(|&length| length as u64 <= Limits::MAX_CELLS);

        let (text, room, length) = match known {
            Some(length) => (text, length as u32, integer(length, span)),
            None => {
                let longest = self.types.all().iter().filter(|ty| ty.is_string).map(|ty| ty.size);
                let room = MIN_STRING_ROOM.max(2 * longest.max().unwrap_or(0));

                let text = self.keep(text, setup);
                let length = library(Builtin::Length, vec![text.clone()], INTEGER, span);
                setup.push(self.check_length(
                    length.clone(),
                    0,
                    room.into(),
                    "a computed argument",
                ));
                (text, room, length)
            }
        };

        let cells = match room {
            0 => Expression::literal(Value::Char(' '), CHARACTER, span),
            1 => library(Builtin::CharAt, vec![text, integer(1, span)], CHARACTER, span),
            _ => Expression::new(ExpressionKind::Repacked(text), self.string_type(room), span),
        };
        (cells, length)
    }

    /// Sees to it that an argument of this `length` has all the characters that `parameter` has.
    fn check_long_enough(
        &mut self,
        length: Expression,
        parameter: &Variable,
        setup: &mut Vec<StatementKind>,
    ) -> Checked<()> {
        let wanted = i64::from(self.types[parameter.ty].size);

        match length.constant().map(Value::ordinal) {
            Some(known) if known >= wanted => {}
            Some(known) => {
                let message = format!(
                    "{} has {}, but the parameter {} has {wanted}",
                    self.quote(length.span),
                    count(known as u64, "character"),
                    parameter.name
                );
                let hint = "declare the parameter as CHARACTER*(*), which takes any length";
                return fail(length.span, message, hint);
            }
            None => {
                let subject = format!("an argument for {}", parameter.name);
                setup.push(self.check_length(length, wanted, i32::MAX.into(), &subject));
            }
        }
        Ok(())
    }

    /// The statement that stops the run unless `length`, which is that of `subject`, is in range.
    fn check_length(
        &mut self,
        length: Expression,
        low: i64,
        high: i64,
        subject: &str,
    ) -> StatementKind {
        let span = length.span;
        let kind = TypeKind::Subrange { host: INTEGER, low, high };
        let ty = self.intern_type(format!("the length of {subject} ({low}:{high})"), 1, kind);
        StatementKind::Call(Expression::new(ExpressionKind::RangeCheck(length), ty, span))
    }
}
