//! Calls of other units, be they named or passed as arguments.

use super::intrinsics::{find_intrinsic, is_unsupported_intrinsic};
use super::names::Symbol;
use super::types::INTEGER;
use super::{Checked, Checker, fail, refuse};
use crate::front::common::Name;
use crate::front::fortran::tree;
use crate::ir::program::{Call, CallTarget, Expression, ExpressionKind, StatementKind};
use crate::source::{Diagnostic, Span};
use crate::trace::{Role, RoutineId, RoutineKind, TypeId};

/// Subroutines that gfortran's library has.
const LIBRARY_SUBROUTINES: &str = "abort cpu_time date_and_time etime execute_command_line exit \
    fdate flush get_command get_command_argument get_environment_variable getarg getenv hostnm \
    idate itime mvbits random_number random_seed rename sleep srand system system_clock unlink";

impl Checker<'_> {
    /// A CALL statement.
    pub(super) fn subroutine_call(
        &mut self,
        name: &Name,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<StatementKind> {
        let key = name.text.to_lowercase();
        if !self.is_own_routine(name) && LIBRARY_SUBROUTINES.split(' ').any(|known| known == key) {
            let what = format!("the intrinsic subroutine {}", name.text);
            return refuse(&what, name.span, "write it as a SUBROUTINE of your own");
        }

        // This call has no value, so whatever must precede it is a statement of its own.
        let call = self.call(name, RoutineKind::Procedure, arguments, span)?;
        Ok(match *call.kind {
            ExpressionKind::Sequence(mut steps, call) => {
                steps.push(StatementKind::Call(call));
                StatementKind::Group(steps)
            }
            _ => StatementKind::Call(call),
        })
    }

    /// A call of one of the program's functions, of a statement function, or of an intrinsic one.
    pub(super) fn function_call(
        &mut self,
        name: &Name,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        match self.lookup(&name.text) {
            Some(&Symbol::StatementFunction(index)) => {
                return self.expand_statement_function(index, arguments, span);
            }
            // Within a function, its own name is that of the variable for the result.
            Some(Symbol::Dummy(..) | Symbol::Scalar(_)) => {}
            _ if self.scope().externals.contains(&name.text.to_lowercase()) => {}
            _ => {
                if let Some(value) = self.intrinsic_unless_hidden(name, arguments, span)? {
                    return Ok(value);
                }
            }
        }

        let call = self.call(name, RoutineKind::Function, arguments, span)?;
        Ok(self.result_as_value(call))
    }

    /// The call of the intrinsic function `name`, if that is what the name means. A unit of the
    /// same name takes its place only if EXTERNAL says so, or if the intrinsic one cannot be meant.
    fn intrinsic_unless_hidden(
        &mut self,
        name: &Name,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Option<Expression>> {
        let text = &name.text;
        let is_unit = self.is_own_routine(name);

        let (value, message) = match find_intrinsic(name) {
            Some(function) if !is_unit || function.takes(arguments.len()) => (
                Some(self.intrinsic_call(function, name, arguments, span)?),
                format!("this calls the intrinsic function {text}, and not the unit of that name"),
            ),
            None if is_unsupported_intrinsic(name) && !is_unit => {
                let what = format!("the intrinsic function {text}");
                return refuse(&what, name.span, "write it as a FUNCTION of your own");
            }
            None if is_unsupported_intrinsic(name) => {
                (None, format!("gfortran takes {text} for its intrinsic function of that name"))
            }
            _ => return Ok(None),
        };

        if is_unit {
            let hint = format!("to mean the unit, declare EXTERNAL {text} here");
            self.warnings.push(Diagnostic::warning(message).at(name.span).hint(hint));
        }
        Ok(value)
    }

    /// Whether a name is that of a subroutine or a function of the program, or of a parameter that
    /// stands for one.
    fn is_own_routine(&self, name: &Name) -> bool {
        let unit = self.unit_ids.get(&name.text.to_lowercase());
        unit.is_some_and(|&unit| unit != RoutineId::MAIN)
            || matches!(self.lookup(&name.text), Some(Symbol::Dummy(..)))
    }

    /// Checks a call of `name`, which must be a routine of this `kind`, and lowers it.
    fn call(
        &mut self,
        name: &Name,
        kind: RoutineKind,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        self.calls_made += 1;

        let (target, callees) = match self.lookup(&name.text) {
            Some(&Symbol::Dummy(id, _)) => {
                (CallTarget::Closure(self.variable(id, name.span)), self.passed.held_by(id))
            }
            _ => {
                let unit = self.find_unit(name, kind)?;
                (CallTarget::Routine(unit), vec![unit])
            }
        };

        // Every expression has a type, though a call of a subroutine has no value.
        let mut result = INTEGER;
        for &callee in &callees {
            self.check_kind(name, callee, kind)?;
            if kind == RoutineKind::Function {
                result = self.result_type(callee);
                self.check_assumed_result(name, callee, result)?;
            }
        }

        // If nothing is ever passed for a parameter, its unit never runs.
        let Some(&callee) = callees.first() else {
            let ty =
                if kind == RoutineKind::Function { self.assumed_result(name)? } else { result };
            return Ok(Expression::placeholder(ty, span));
        };

        self.check_called_alike(name, &callees)?;
        let (setup, arguments) = self.arguments(&callees, arguments, span)?;
        let signature = match target {
            CallTarget::Routine(_) => self.routines[callee.index()].signature,
            CallTarget::Closure(_) => self.signature_of(callee),
        };
        let call = ExpressionKind::Call(Call { target, signature, arguments });
        Ok(Expression::after(setup, Expression::new(call, result, span)))
    }

    /// The unit called `name`. `kind` says what it is wanted as, for the hint if there is none.
    pub(super) fn find_unit(&self, name: &Name, kind: RoutineKind) -> Checked<RoutineId> {
        match self.unit_ids.get(&name.text.to_lowercase()) {
            Some(&RoutineId::MAIN) => {
                fail(name.span, "nothing calls the main program", "make it a SUBROUTINE")
            }
            Some(&id) => Ok(id),
            None => {
                let hint = match kind {
                    RoutineKind::Function => "if it is an array, give it dimensions",
                    _ => "add that SUBROUTINE after an END",
                };
                let message = format!("no unit is called {}, so it cannot be linked", name.text);
                let error = Diagnostic::error(message).at(name.span).hint(hint);
                Err(error.suggest(&name.text, self.unit_names()))
            }
        }
    }

    /// Fails unless `callee`, which is called as `name`, is of this `kind`.
    fn check_kind(&self, name: &Name, callee: RoutineId, kind: RoutineKind) -> Checked<()> {
        let routine = &self.routines[callee.index()];
        if routine.kind == kind {
            Ok(())
        } else if kind == RoutineKind::Function {
            let message = format!("{} is a subroutine, and has no value", routine.name);
            fail(name.span, message, "use CALL")
        } else {
            fail(name.span, format!("{} is a function", routine.name), "use it in an expression")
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
    /// other name.
    fn assumed_result(&self, name: &Name) -> Checked<TypeId> {
        match self.lookup(&name.text) {
            Some(&(Symbol::Function(ty) | Symbol::Dummy(_, Some(ty)))) => Ok(ty),
            Some(&Symbol::Scalar(id)) => Ok(self.variable(id, name.span).ty),
            _ => self.implicit_type(name),
        }
    }

    /// Fails unless this unit takes `name` to have the `actual` type of the result of `callee`.
    fn check_assumed_result(&self, name: &Name, callee: RoutineId, actual: TypeId) -> Checked<()> {
        let assumed = self.assumed_result(name)?;
        if assumed == actual {
            return Ok(());
        }

        let text = &name.text;
        let function = &self.routines[callee.index()].name;
        let function = if function.eq_ignore_ascii_case(text) { "that function" } else { function };
        let assumed = &self.types[assumed].name;
        let actual = &self.types[actual].name;
        let message = format!("this unit takes {text} to be {assumed}, but {function} is {actual}");
        fail(name.span, message, format!("declare {actual} {text} here too"))
    }
}
