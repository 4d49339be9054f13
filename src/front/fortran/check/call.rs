//! Calls of other units, and their arguments.

use super::intrinsics::{find_intrinsic, refuse_unsupported_intrinsic};
use super::names::Symbol;
use super::types::{INT64, INTEGER};
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::{self, ExpressionKind as Syntax};
use crate::ir::program::{Call, CallTarget, Expression, ExpressionKind, Variable};
use crate::source::{Diagnostic, Span, count};
use crate::trace::{Role, RoutineId, RoutineKind, TypeId};

/// No call has more, since each may take a register.
pub const MAX_ARGUMENTS: usize = 250;

impl Checker<'_> {
    /// The call in a CALL statement.
    pub(super) fn subroutine_call(
        &mut self,
        name: &Name,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        let hint = "add that SUBROUTINE after an END";
        let callee = self.find_callee(name, RoutineKind::Procedure, hint)?;

        // Every expression has a type, though this one has no value.
        self.call(callee, arguments, INTEGER, span)
    }

    /// A call of one of the program's functions, or of an intrinsic one.
    pub(super) fn function_call(
        &mut self,
        name: &Name,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        // A unit hides the intrinsic function of the same name.
        if !self.unit_ids.contains_key(&name.text.to_lowercase()) {
            if let Some(intrinsic) = find_intrinsic(name) {
                return self.intrinsic_call(intrinsic, name, arguments, span);
            }
            refuse_unsupported_intrinsic(name)?;
        }

        let hint = "if it is an array, give it dimensions; there are no statement functions";
        let callee = self.find_callee(name, RoutineKind::Function, hint)?;

        let result = self.result_type(callee);
        self.check_assumed_result(name, result)?;
        self.call(callee, arguments, result, span)
    }

    /// The unit called `name`, which must be of this `kind`. `hint` is for a name that no unit has.
    fn find_callee(&self, name: &Name, kind: RoutineKind, hint: &str) -> Checked<RoutineId> {
        let Some(&id) = self.unit_ids.get(&name.text.to_lowercase()) else {
            let message = format!("no unit is called {}, so it cannot be linked", name.text);
            let error = Diagnostic::error(message).at(name.span).hint(hint);
            return Err(error.suggest(&name.text, self.unit_names()));
        };

        if self.routines[id.index()].kind == kind {
            Ok(id)
        } else if id == RoutineId::MAIN {
            fail(name.span, "nothing calls the main program", "make it a SUBROUTINE")
        } else if kind == RoutineKind::Function {
            fail(name.span, format!("{} is a subroutine, and has no value", name.text), "use CALL")
        } else {
            fail(name.span, format!("{} is a function", name.text), "use it in an expression")
        }
    }

    fn result_type(&self, function: RoutineId) -> TypeId {
        let variables = &self.routines[function.index()].variables;
        match variables.iter().find(|variable| variable.role == Role::Result) {
            Some(result) => result.ty,
            // The bound of an array may call a function whose variables are not yet made.
            None => INTEGER,
        }
    }

    /// A unit is compiled alone, so it gives each function that it calls a type, as it does any
    /// other name. Fails unless that is the `actual` type of the function's result.
    fn check_assumed_result(&self, name: &Name, actual: TypeId) -> Checked<()> {
        let assumed = match self.lookup(&name.text) {
            Some(&Symbol::Function(ty)) => ty,
            // In a recursive call, for one, the name is that of the variable for the result.
            Some(_) => actual,
            None => self.implicit_type(name)?,
        };
        if assumed == actual {
            return Ok(());
        }

        let function = &name.text;
        let assumed = &self.types[assumed].name;
        let actual = &self.types[actual].name;
        let message =
            format!("this unit takes {function} to be {assumed}, but that function is {actual}");
        fail(name.span, message, format!("declare {actual} {function} here too"))
    }

    /// Checks the arguments of a call against the parameters of `callee`, and gives the call, as an
    /// expression of the type `result`.
    fn call(
        &mut self,
        callee: RoutineId,
        arguments: &[tree::Expression],
        result: TypeId,
        span: Span,
    ) -> Checked<Expression> {
        let routine = &self.routines[callee.index()];
        let signature = routine.signature;
        // The parameters come first among a routine's variables, in the order of its heading.
        let parameters: Vec<Variable> = routine
            .variables
            .iter()
            .take_while(|variable| variable.role == Role::Parameter)
            .cloned()
            .collect();

        if parameters.len() != arguments.len() || arguments.len() > MAX_ARGUMENTS {
            let wanted = count(parameters.len() as u64, "argument");
            let message = format!("{} takes {wanted}, not {}", routine.name, arguments.len());
            let hint = format!("give one for each parameter, and at most {MAX_ARGUMENTS}");
            return fail(span, message, hint);
        }

        let mut values = Vec::new();
        for (argument, parameter) in arguments.iter().zip(&parameters) {
            let value = self.argument(argument)?;
            self.check_argument(&value, parameter, argument.span)?;
            values.push(value);
        }

        let call = Call { target: CallTarget::Routine(callee), signature, arguments: values };
        Ok(Expression::new(ExpressionKind::Call(call), result, span))
    }

    /// The variable or the value that is passed for an argument.
    fn argument(&mut self, argument: &tree::Expression) -> Checked<Expression> {
        let value = self.expression(argument)?;
        if value.ty == INT64 {
            return self.convert(value, INTEGER);
        }

        // `(X)` and `+X` are values, so X is safe from the callee. They are lowered to plain X, and
        // a `Sequence` with no effects hides that variable again.
        let is_written_as_value =
            matches!(*argument.kind, Syntax::Parenthesized(_) | Syntax::Plus(_));
        if is_written_as_value && value.is_variable() && self.types.is_scalar(value.ty) {
            let ty = value.ty;
            return Ok(Expression::new(
                ExpressionKind::Sequence(Vec::new(), value),
                ty,
                argument.span,
            ));
        }
        Ok(value)
    }

    /// Fails unless `value` can be passed for `parameter`. It is never converted, since only its
    /// address is passed.
    fn check_argument(&self, value: &Expression, parameter: &Variable, span: Span) -> Checked<()> {
        let given = &self.types[value.ty];
        let wanted = &self.types[parameter.ty];
        let is_whole_variable = matches!(*value.kind, ExpressionKind::Variable(_));

        let has_right_shape = if self.types.is_scalar(parameter.ty) {
            self.types.is_scalar(value.ty)
        } else {
            // An element can stand for the array from that element on.
            let is_element = value.is_variable() && !is_whole_variable;
            is_element || !self.types.is_scalar(value.ty)
        };

        // Only the size of a fixed array, whose bounds are constants, is known before the run. The
        // text of a whole variable is its name, by which it is looked up. A parameter that is not
        // fixed has a size of 1, so nothing is too short for it.
        let array = self.lookup_array(self.source.slice(value.span));
        let is_fixed_array = is_whole_variable && array.is_some_and(|array| array.is_fixed);
        let is_too_short = is_fixed_array && given.size < wanted.size;

        let has_right_element_type = self.cell_type(value.ty) == self.cell_type(parameter.ty);
        if has_right_shape && has_right_element_type && !is_too_short {
            return Ok(());
        }

        let message = format!(
            "{} is {}, but the parameter {} is {}",
            self.quote(span),
            given.name,
            parameter.name,
            wanted.name
        );
        fail(span, message, "an argument is never converted, so declare the two alike")
    }
}
