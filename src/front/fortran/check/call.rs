//! Calls of other units, and of Fortran's intrinsic functions.

use super::expression::{computed, is_integer};
use super::{Checked, Checker, INT64, INTEGER, REAL, Symbol, fault, integer};
use crate::front::common::Name;
use crate::front::fortran::tree;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Call, CallTarget, Expression, ExpressionKind, Variable};
use crate::source::{Diagnostic, Span, count};
use crate::trace::{Role, RoutineId, RoutineKind, TypeId};

#[derive(Clone, Copy)]
enum Intrinsic {
    /// Of a real, to a real.
    OfReal(Unary),
    Library(Builtin),
    Abs,
    Int,
    Nint,
    Real,
    Mod,
    /// The size of one number, with the sign of another.
    Sign,
    /// A difference, or zero if that is negative.
    Dim,
    Extreme(Builtin),
}

const INTRINSICS: &[(&str, Intrinsic)] = &[
    ("sqrt", Intrinsic::OfReal(Unary::Sqrt)),
    ("sin", Intrinsic::OfReal(Unary::Sin)),
    ("cos", Intrinsic::OfReal(Unary::Cos)),
    ("atan", Intrinsic::OfReal(Unary::Arctan)),
    ("exp", Intrinsic::OfReal(Unary::Exp)),
    ("log alog", Intrinsic::OfReal(Unary::Ln)),
    ("tan", Intrinsic::Library(Builtin::Tan)),
    ("asin", Intrinsic::Library(Builtin::ArcSin)),
    ("acos", Intrinsic::Library(Builtin::ArcCos)),
    ("log10 alog10", Intrinsic::Library(Builtin::Log10)),
    ("abs iabs", Intrinsic::Abs),
    ("int ifix", Intrinsic::Int),
    ("nint", Intrinsic::Nint),
    ("real float", Intrinsic::Real),
    ("mod amod", Intrinsic::Mod),
    ("sign isign", Intrinsic::Sign),
    ("dim idim", Intrinsic::Dim),
    ("min min0 amin1", Intrinsic::Extreme(Builtin::Min)),
    ("max max0 amax1", Intrinsic::Extreme(Builtin::Max)),
];

/// The standard's other intrinsic functions of numbers.
const LACKING: &str = "aint anint atan2 sinh cosh tanh amax0 amin0 max1 min1 dble sngl dprod cmplx";

/// No call has more, since each may take a register.
const MAX_ARGUMENTS: usize = 250;

impl Checker<'_> {
    fn unit_called(&self, name: &Name, kind: RoutineKind, hint: &str) -> Checked<RoutineId> {
        match self.by_name.get(&name.text.to_lowercase()) {
            Some(&id) if self.routines[id.index()].kind == kind => Ok(id),
            Some(&RoutineId::MAIN) => {
                fault(name.span, "nothing calls the main program", "make it a SUBROUTINE")
            }
            Some(_) if kind == RoutineKind::Function => fault(
                name.span,
                format!("{} is a subroutine, and has no value", name.text),
                "use CALL",
            ),
            Some(_) => {
                fault(name.span, format!("{} is a function", name.text), "use it in an expression")
            }
            None => {
                let error = Diagnostic::error(format!(
                    "no unit is called {}, so it cannot be linked",
                    name.text
                ));
                Err(error
                    .at(name.span)
                    .hint(hint)
                    .suggest(&name.text, self.routines.iter().map(|routine| routine.name.as_str())))
            }
        }
    }

    pub(super) fn subroutine(
        &mut self,
        name: &Name,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        let callee =
            self.unit_called(name, RoutineKind::Procedure, "add that SUBROUTINE after an END")?;
        self.call(callee, &arguments.iter().collect::<Vec<_>>(), INTEGER, span)
    }

    pub(super) fn function(
        &mut self,
        name: &Name,
        arguments: &[&tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        let key = name.text.to_lowercase();
        let intrinsic = INTRINSICS.iter().find(|(names, _)| names.split(' ').any(|own| own == key));
        if let Some(&(_, intrinsic)) = intrinsic.filter(|_| !self.by_name.contains_key(&key)) {
            return self.intrinsic(intrinsic, name, arguments, span);
        }
        if LACKING.split(' ').any(|own| own == key) && !self.by_name.contains_key(&key) {
            let message = format!("the intrinsic function {} is not in this subset", name.text);
            return fault(name.span, message, "write it as a FUNCTION of your own");
        }
        let callee = self.unit_called(
            name,
            RoutineKind::Function,
            "if it is an array, give it dimensions; there are no statement functions",
        )?;
        let result = self.routines[callee.index()]
            .variables
            .iter()
            .find(|own| own.role == Role::Result)
            .map_or(INTEGER, |own| own.ty);
        let assumed = match self.scope().symbols.get(&key) {
            Some(&Symbol::Function(ty)) => ty,
            Some(_) => result,
            None => self.implicit(name)?,
        };
        if assumed != result {
            let (name_here, there) = (&self.types[assumed].name, &self.types[result].name);
            let message = format!(
                "this unit takes {} to be {name_here}, but that function is {there}",
                name.text
            );
            return fault(name.span, message, format!("declare {there} {} here too", name.text));
        }
        self.call(callee, arguments, result, span)
    }

    fn call(
        &mut self,
        callee: RoutineId,
        arguments: &[&tree::Expression],
        result: TypeId,
        span: Span,
    ) -> Checked<Expression> {
        let routine = &self.routines[callee.index()];
        let parameters: Vec<Variable> = routine
            .variables
            .iter()
            .take_while(|own| own.role == Role::Parameter)
            .cloned()
            .collect();
        if parameters.len() != arguments.len() || arguments.len() > MAX_ARGUMENTS {
            let message = format!(
                "{} takes {}, not {}",
                routine.name,
                count(parameters.len() as u64, "argument"),
                arguments.len()
            );
            return fault(
                span,
                message,
                format!("give one for each parameter, and at most {MAX_ARGUMENTS}"),
            );
        }
        let signature = routine.signature;
        let arguments = arguments
            .iter()
            .zip(&parameters)
            .map(|(argument, parameter)| self.argument(argument, parameter))
            .collect::<Checked<_>>()?;
        Ok(Expression::new(
            ExpressionKind::Call(Call {
                target: CallTarget::Routine(callee),
                signature,
                arguments,
            }),
            result,
            span,
        ))
    }

    /// Only an address is passed, so nothing is converted. An element can stand for the array from it on.
    fn argument(
        &mut self,
        argument: &tree::Expression,
        parameter: &Variable,
    ) -> Checked<Expression> {
        let (value, span) = (self.expression(argument)?, argument.span);
        let value = match &*argument.kind {
            _ if value.ty == INT64 => self.convert(value, INTEGER)?,
            // `(X)` is a value, and X is safe from the callee.
            tree::ExpressionKind::Parenthesized(_) | tree::ExpressionKind::Plus(_)
                if value.is_variable() && self.types.is_scalar(value.ty) =>
            {
                Expression::new(ExpressionKind::After(Vec::new(), value.clone()), value.ty, span)
            }
            _ => value,
        };
        let (types, is_whole) = (&self.types, matches!(*value.kind, ExpressionKind::Variable(_)));
        let is_array = !types.is_scalar(value.ty) || value.is_variable() && !is_whole;
        let fits = if types.is_scalar(parameter.ty) { types.is_scalar(value.ty) } else { is_array };
        let is_short =
            is_whole && self.is_fixed(&value) && types[value.ty].size < types[parameter.ty].size;
        if !fits || is_short || types.scalar_at(value.ty, 0) != types.scalar_at(parameter.ty, 0) {
            let message = format!(
                "{} is {}, but the parameter {} is {}",
                self.quote(span),
                types[value.ty].name,
                parameter.name,
                types[parameter.ty].name
            );
            return fault(
                span,
                message,
                "an argument is never converted, so declare the two alike",
            );
        }
        Ok(value)
    }

    fn is_fixed(&self, array: &Expression) -> bool {
        let symbol = self.scopes[self.current.index()]
            .symbols
            .get(&self.source.slice(array.span).to_lowercase());
        matches!(symbol, Some(Symbol::Array(array)) if array.is_fixed)
    }

    fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        name: &Name,
        arguments: &[&tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        let (counts, wanted) = match intrinsic {
            Intrinsic::Mod | Intrinsic::Sign | Intrinsic::Dim => (2..=2, "two arguments"),
            Intrinsic::Extreme(_) => (2..=MAX_ARGUMENTS, "two arguments or more"),
            _ => (1..=1, "one argument"),
        };
        if !counts.contains(&arguments.len()) {
            return fault(
                span,
                format!("{} takes {wanted}, not {}", name.text, arguments.len()),
                "check the call",
            );
        }
        let values =
            arguments.iter().map(|argument| self.expression(argument)).collect::<Checked<_>>()?;
        let (mut values, ty) = self.alike(values)?;
        let (first, made) = (values.remove(0), |kind, ty| Expression::new(kind, ty, span));
        Ok(match intrinsic {
            Intrinsic::OfReal(operation) => {
                made(ExpressionKind::Unary(operation, self.convert(first, REAL)?), REAL)
            }
            Intrinsic::Library(function) => {
                made(ExpressionKind::Library(function, vec![self.convert(first, REAL)?]), REAL)
            }
            Intrinsic::Abs => made(ExpressionKind::Unary(Unary::Abs, first), ty),
            Intrinsic::Int | Intrinsic::Nint if is_integer(ty) => {
                made(ExpressionKind::Narrow(first), INTEGER)
            }
            Intrinsic::Int => made(ExpressionKind::Unary(Unary::Trunc, first), INT64),
            Intrinsic::Nint => made(ExpressionKind::Library(Builtin::Nearest, vec![first]), INT64),
            Intrinsic::Real => made(ExpressionKind::Unary(Unary::Float, first), REAL),
            Intrinsic::Mod => {
                made(ExpressionKind::Binary(Binary::Remainder, first, values.remove(0)), ty)
            }
            Intrinsic::Sign => {
                let whole = |kind| made(kind, INT64);
                let sign = whole(ExpressionKind::Library(Builtin::Sign, values));
                // Zero counts as positive: 2 × min(sign, 0) + 1.
                let low =
                    whole(ExpressionKind::Library(Builtin::Min, vec![sign, integer(0, span)]));
                let twice = computed(Binary::Multiply, low, integer(2, span));
                let factor = computed(Binary::Add, twice, integer(1, span));
                let factor = if is_integer(ty) { factor } else { self.convert(factor, REAL)? };
                let size = made(ExpressionKind::Unary(Unary::Abs, first), ty);
                made(ExpressionKind::Binary(Binary::Multiply, size, factor), ty)
            }
            Intrinsic::Dim => {
                let difference =
                    made(ExpressionKind::Binary(Binary::Subtract, first, values.remove(0)), ty);
                let zero =
                    self.convert(integer(0, span), if is_integer(ty) { INTEGER } else { REAL })?;
                made(ExpressionKind::Library(Builtin::Max, vec![difference, zero]), ty)
            }
            Intrinsic::Extreme(function) => values.into_iter().fold(first, |so_far, next| {
                made(ExpressionKind::Library(function, vec![so_far, next]), ty)
            }),
        })
    }
}
