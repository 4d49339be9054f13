//! Lowers the calls of intrinsic functions. Each becomes an instruction or a few, and has no record.

use super::intrinsics::Function;
use super::types::{
    CHARACTER, DOUBLE, INTEGER, LOGICAL, REAL, TEXT, arithmetic_type, integer, is_real, kind_of,
    library, narrowed,
};
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::{self, ExpressionKind as Syntax};
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::{Builtin, Intrinsic};
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::{OrInternal, Span};
use crate::trace::{TypeId, TypeKind, Value};

impl Checker<'_> {
    /// Checks and lowers a call of an intrinsic, or built-in, function.
    pub(super) fn intrinsic_call(
        &mut self,
        function: Function,
        name: &Name,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        if !function.takes(arguments.len()) {
            let wanted = match function.arity() {
                (1, _) => "one argument",
                (_, 2 | 3) => "two arguments",
                _ => "two arguments or more",
            };
            let message = format!("{} takes {wanted}, not {}", name.text, arguments.len());
            return fail(span, message, "check the call");
        }

        // The length of a variable is known without reading it.
        if matches!(function, Function::Length)
            && let Some(place) = self.string_variable(&arguments[0])?
        {
            return Ok(Expression::after(place.setup, place.length).at(span));
        }

        let (required, _) = function.arity();
        let mut values = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            values.push(match &*argument.kind {
                // An argument that may be left out is often given by its name.
                Syntax::Keyword(keyword, value)
                    if index == required
                        && matches!(keyword.text.to_lowercase().as_str(), "kind" | "back") =>
                {
                    self.expression(value)?
                }
                _ => self.expression(argument)?,
            });
        }
        self.apply_intrinsic(function, values, span)
    }

    /// Lowers `function` of `values`, which are as many as it takes.
    pub(super) fn apply_intrinsic(
        &mut self,
        function: Function,
        values: Vec<Expression>,
        span: Span,
    ) -> Checked<Expression> {
        let value = match function {
            Function::Kind | Function::Huge | Function::Epsilon => {
                self.inquiry(function, &values[0], span)?
            }
            Function::Length
            | Function::TrimmedLength
            | Function::Rearrange(_)
            | Function::Search(_)
            | Function::Compare(_)
            | Function::Repeat
            | Function::Character
            | Function::Code => self.string_function(function, values, span)?,
            Function::Convert(ty) => {
                let ty = self.result_kind(ty, values.get(1))?;
                let number = self.require_number(values[0].clone())?;
                self.convert(number.at(span), ty)?
            }
            Function::Round(rounding) => {
                let ty = self.result_kind(INTEGER, values.get(1))?;
                let number = self.require_number(values[0].clone())?;
                narrowed(ExpressionKind::Library(rounding, vec![number]), ty, span)
            }
            _ => self.numeric_function(function, values, span)?,
        };

        self.has_doubles |= value.ty == DOUBLE;
        Ok(value)
    }

    /// The type that is like `default`, and has the `kind` that an argument gives, if one does.
    fn result_kind(&self, default: TypeId, kind: Option<&Expression>) -> Checked<TypeId> {
        let Some(kind) = kind else { return Ok(default) };
        match self.evaluate(kind) {
            Some(Ok(value)) => self.with_kind(default, value.cell().ordinal(), kind.span),
            _ => fail(kind.span, "a kind must be a constant", "write 4 or 8"),
        }
    }

    /// A function of numbers that are first brought to one type, which is also that of the result.
    fn numeric_function(
        &mut self,
        function: Function,
        values: Vec<Expression>,
        span: Span,
    ) -> Checked<Expression> {
        let ty = match (function, arithmetic_type(&values)) {
            (Function::DoubleProduct, _) => DOUBLE,
            (Function::Sqrt | Function::RealLibrary(..), ty) if !is_real(ty) => REAL,
            (_, ty) => ty,
        };
        let mut numbers = Vec::new();
        for value in values {
            numbers.push(match function {
                Function::Bits(_) => self.require_integer(value, "an operand of this function")?,
                _ => self.promote(value, ty)?,
            });
        }

        let first = numbers[0].clone();
        let last = numbers[numbers.len() - 1].clone();
        let kind = match function {
            Function::Sqrt => ExpressionKind::Unary(Unary::Sqrt, first),
            Function::RealLibrary(routine, _) => ExpressionKind::Library(routine, numbers),
            Function::Abs => ExpressionKind::Unary(Unary::Abs, first),
            Function::Mod => ExpressionKind::Binary(Binary::Remainder, first, last),
            Function::Modulo => {
                ExpressionKind::Library(Builtin::Intrinsic(Intrinsic::Modulo), numbers)
            }
            Function::Sign => {
                ExpressionKind::Library(Builtin::Intrinsic(Intrinsic::CopySign), numbers)
            }
            Function::DoubleProduct => ExpressionKind::Binary(Binary::Multiply, first, last),
            Function::Bits(operation) => ExpressionKind::Binary(operation, first, last),
            Function::Dim => {
                let difference = self.arithmetic(Binary::Subtract, first, last, span)?;
                let zero = self.promote(integer(0, span), ty)?;
                return Ok(library(Builtin::Max, vec![difference, zero], ty, span));
            }
            // The library's routine takes two numbers, so it is applied to each after the first.
            Function::Extremum(routine, result) => {
                let pairwise = |best, next| library(routine, vec![best, next], ty, span);
                let best =
                    numbers.into_iter().reduce(pairwise).or_internal("MIN or MAX of nothing")?;
                return self.convert(best, result.unwrap_or(ty));
            }
            _ => return None.or_internal("an intrinsic function is taken for one of numbers"),
        };
        Ok(narrowed(kind, ty, span))
    }

    /// A function that takes a string or gives one.
    fn string_function(
        &mut self,
        function: Function,
        values: Vec<Expression>,
        span: Span,
    ) -> Checked<Expression> {
        let mut arguments = Vec::new();
        for (index, value) in values.into_iter().enumerate() {
            arguments.push(match (function, index) {
                (Function::Character, _) | (Function::Repeat, 1) => {
                    self.require_integer(value, "this argument")?
                }
                (Function::Search(_), 2) => self.convert(value, LOGICAL)?,
                _ => self.convert(value, TEXT)?,
            });
        }

        let first = arguments[0].clone();
        Ok(match function {
            Function::Length => library(Builtin::Length, arguments, INTEGER, span),
            Function::TrimmedLength => {
                let trimmed =
                    library(Builtin::Intrinsic(Intrinsic::TrimBlanks), arguments, TEXT, span);
                library(Builtin::Length, vec![trimmed], INTEGER, span)
            }
            Function::Rearrange(routine) => {
                library(Builtin::Intrinsic(routine), arguments, TEXT, span)
            }
            Function::Search(routine) => {
                library(Builtin::Intrinsic(routine), arguments, INTEGER, span)
            }
            Function::Compare(relation) => {
                self.comparison(relation, first, arguments[1].clone(), span)?
            }
            Function::Repeat => library(Builtin::Repeat, arguments, TEXT, span),
            Function::Character => {
                let code =
                    Expression::new(ExpressionKind::RangeCheck(first), self.code_type(), span);
                let character = ExpressionKind::Unary(Unary::Chr, code);
                self.result_as_value(Expression::new(character, CHARACTER, span))
            }
            Function::Code => {
                let character =
                    library(Builtin::CharAt, vec![first, integer(1, span)], CHARACTER, span);
                Expression::new(ExpressionKind::Unary(Unary::Ord, character), INTEGER, span)
            }
            _ => return None.or_internal("an intrinsic function is taken for one of strings"),
        })
    }

    /// The range of the numbers that CHAR takes.
    fn code_type(&mut self) -> TypeId {
        let kind = TypeKind::Subrange { host: INTEGER, low: 0, high: u8::MAX.into() };
        self.intern_type("a character's code".into(), 1, kind)
    }

    /// KIND, HUGE or EPSILON, which ask only for the type of `sample`.
    fn inquiry(&self, function: Function, sample: &Expression, span: Span) -> Checked<Expression> {
        let ty = self.cell_type(sample.ty);
        let real = |number: f64| Some(Value::Real(number));

        let value = match (function, ty) {
            (Function::Kind, _) => match kind_of(ty) {
                Some(kind) => return Ok(integer(kind, span)),
                None => None,
            },
            (Function::Huge, REAL) => real(f32::MAX.into()),
            (Function::Huge, DOUBLE) => real(f64::MAX),
            (Function::Huge, _) if kind_of(ty).is_some() => {
                self.types.bounds(ty).map(|(_, high)| Value::Integer(high))
            }
            (Function::Epsilon, REAL) => real(f32::EPSILON.into()),
            (Function::Epsilon, DOUBLE) => real(f64::EPSILON),
            _ => None,
        };

        match value {
            Some(value) => Ok(Expression::literal(value, ty, span)),
            None => {
                let message = format!("this function takes no {} here", self.types[ty].name);
                fail(sample.span, message, "give it a real")
            }
        }
    }
}
