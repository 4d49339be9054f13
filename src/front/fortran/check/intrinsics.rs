//! Fortran's intrinsic functions. Each is generic: `IABS` and `ABS` both take any number.

use super::call::MAX_ARGUMENTS;
use super::elements::integer_arithmetic;
use super::expression::OperandPair;
use super::types::{INT64, INTEGER, REAL, arithmetic_type, integer, is_integer};
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::{OrInternal, Span};

/// An intrinsic function, by how many arguments it takes.
#[derive(Clone, Copy)]
pub enum Intrinsic {
    Unary(UnaryIntrinsic),
    Binary(BinaryIntrinsic),
    /// The least or the greatest of two numbers or more.
    Extremum(Builtin),
}

#[derive(Clone, Copy)]
pub enum UnaryIntrinsic {
    /// A function from reals to reals that is an operation of the machine.
    RealOperation(Unary),
    /// A function from reals to reals that is in the run-time library.
    RealLibrary(Builtin),
    Abs,
    /// Rounds toward zero.
    Int,
    /// Rounds to the nearest integer.
    Nint,
    Real,
}

#[derive(Clone, Copy)]
pub enum BinaryIntrinsic {
    Mod,
    /// The magnitude of one number, with the sign of another.
    Sign,
    /// A difference, or zero if that is negative.
    Dim,
}

/// The intrinsic, or built-in, function that a name means, if framewise has it. The names for one
/// type, such as `IABS` and `AMAX1`, mean the same as the generic ones.
pub fn find_intrinsic(name: &Name) -> Option<Intrinsic> {
    // Both kinds work on a real. The first is an operation of the IR, and the second a routine of
    // the run-time library.
    let operation = |operation| Intrinsic::Unary(UnaryIntrinsic::RealOperation(operation));
    let library = |function| Intrinsic::Unary(UnaryIntrinsic::RealLibrary(function));

    let intrinsic = match name.text.to_lowercase().as_str() {
        "sqrt" => operation(Unary::Sqrt),
        "sin" => operation(Unary::Sin),
        "cos" => operation(Unary::Cos),
        "atan" => operation(Unary::Arctan),
        "exp" => operation(Unary::Exp),
        "log" | "alog" => operation(Unary::Ln),
        "tan" => library(Builtin::Tan),
        "asin" => library(Builtin::ArcSin),
        "acos" => library(Builtin::ArcCos),
        "log10" | "alog10" => library(Builtin::Log10),
        "abs" | "iabs" => Intrinsic::Unary(UnaryIntrinsic::Abs),
        "int" | "ifix" => Intrinsic::Unary(UnaryIntrinsic::Int),
        "nint" => Intrinsic::Unary(UnaryIntrinsic::Nint),
        "real" | "float" => Intrinsic::Unary(UnaryIntrinsic::Real),
        "mod" | "amod" => Intrinsic::Binary(BinaryIntrinsic::Mod),
        "sign" | "isign" => Intrinsic::Binary(BinaryIntrinsic::Sign),
        "dim" | "idim" => Intrinsic::Binary(BinaryIntrinsic::Dim),
        "min" | "min0" | "amin1" => Intrinsic::Extremum(Builtin::Min),
        "max" | "max0" | "amax1" => Intrinsic::Extremum(Builtin::Max),
        _ => return None,
    };
    Some(intrinsic)
}

/// Intrinsic functions of numbers that the standard has, and the subset lacks.
const UNSUPPORTED: &[&str] = &[
    "aint", "anint", "atan2", "sinh", "cosh", "tanh", "amax0", "amin0", "max1", "min1", "dble",
    "sngl", "dprod", "cmplx",
];

/// Fails if a name is that of an intrinsic function which the subset lacks.
pub fn refuse_unsupported_intrinsic(name: &Name) -> Checked<()> {
    if UNSUPPORTED.contains(&name.text.to_lowercase().as_str()) {
        let message = format!("the intrinsic function {} is not in this subset", name.text);
        return fail(name.span, message, "write it as a FUNCTION of your own");
    }
    Ok(())
}

impl Checker<'_> {
    /// Checks and lowers a call of an intrinsic, or built-in, function. It fails if the number of
    /// arguments is wrong.
    pub(super) fn intrinsic_call(
        &mut self,
        intrinsic: Intrinsic,
        name: &Name,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        match (intrinsic, arguments) {
            (Intrinsic::Unary(function), [argument]) => {
                let number = self.numeric_expression(argument)?;
                self.unary_intrinsic(function, number, span)
            }
            (Intrinsic::Binary(function), [left, right]) => {
                let operands = self.numeric_operands(left, right)?;
                self.binary_intrinsic(function, operands, span)
            }
            // MIN or MAX.
            (Intrinsic::Extremum(function), [_, _, ..]) if arguments.len() <= MAX_ARGUMENTS => {
                self.extremum(function, arguments, span)
            }
            _ => {
                let wanted = match intrinsic {
                    Intrinsic::Unary(_) => "one argument",
                    Intrinsic::Binary(_) => "two arguments",
                    Intrinsic::Extremum(_) => "two arguments or more",
                };
                let message = format!("{} takes {wanted}, not {}", name.text, arguments.len());
                fail(span, message, "check the call")
            }
        }
    }

    /// Lowers a built-in function of one `number`, which is an integer or a real. Integer
    /// arithmetic has the type `INT64`, and is narrowed to the 32 bits of `INTEGER` by a range
    /// check.
    fn unary_intrinsic(
        &self,
        function: UnaryIntrinsic,
        number: Expression,
        span: Span,
    ) -> Checked<Expression> {
        let number_type = arithmetic_type([&number]);

        let (kind, ty) = match function {
            UnaryIntrinsic::RealOperation(operation) => {
                (ExpressionKind::Unary(operation, self.convert(number, REAL)?), REAL)
            }
            UnaryIntrinsic::RealLibrary(function) => {
                (ExpressionKind::Library(function, vec![self.convert(number, REAL)?]), REAL)
            }
            UnaryIntrinsic::Abs => (ExpressionKind::Unary(Unary::Abs, number), number_type),
            // INT drops the fraction, and NINT rounds. An integer needs neither, and is only
            // narrowed.
            UnaryIntrinsic::Int | UnaryIntrinsic::Nint if is_integer(number_type) => {
                (ExpressionKind::RangeCheck(number), INTEGER)
            }
            UnaryIntrinsic::Int => (ExpressionKind::Unary(Unary::Trunc, number), INT64),
            UnaryIntrinsic::Nint => {
                (ExpressionKind::Library(Builtin::RoundHalfAway, vec![number]), INT64)
            }
            UnaryIntrinsic::Real => (ExpressionKind::Unary(Unary::Float, number), REAL),
        };
        Ok(Expression::new(kind, ty, span))
    }

    fn binary_intrinsic(
        &self,
        function: BinaryIntrinsic,
        operands: OperandPair,
        span: Span,
    ) -> Checked<Expression> {
        let OperandPair { left, right, ty } = operands;

        let kind = match function {
            BinaryIntrinsic::Mod => ExpressionKind::Binary(Binary::Remainder, left, right),
            BinaryIntrinsic::Sign => {
                let magnitude = Expression::new(ExpressionKind::Unary(Unary::Abs, left), ty, span);
                let factor = self.promote(sign_factor(right, span), ty)?;
                ExpressionKind::Binary(Binary::Multiply, magnitude, factor)
            }
            BinaryIntrinsic::Dim => {
                let subtraction = ExpressionKind::Binary(Binary::Subtract, left, right);
                let difference = Expression::new(subtraction, ty, span);
                let zero = self.promote(integer(0, span), ty)?;
                ExpressionKind::Library(Builtin::Max, vec![difference, zero])
            }
        };
        Ok(Expression::new(kind, ty, span))
    }

    /// MIN or MAX. The library's `function` takes two numbers, so it is applied once for each
    /// argument after the first.
    fn extremum(
        &mut self,
        function: Builtin,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        let mut values = Vec::new();
        for argument in arguments {
            values.push(self.expression(argument)?);
        }
        let ty = arithmetic_type(&values);

        let mut values = values.into_iter();
        let first = values.next().or_internal("MIN or MAX has no arguments")?;

        let mut result = self.promote(first, ty)?;
        for value in values {
            let pair = vec![result, self.promote(value, ty)?];
            result = Expression::new(ExpressionKind::Library(function, pair), ty, span);
        }
        Ok(result)
    }
}

/// -1 for a negative number, and 1 for any other: 2 × min(sign, 0) + 1.
fn sign_factor(number: Expression, span: Span) -> Expression {
    let sign = Expression::new(ExpressionKind::Library(Builtin::Sign, vec![number]), INT64, span);
    let minimum = ExpressionKind::Library(Builtin::Min, vec![sign, integer(0, span)]);
    let minus_one_or_zero = Expression::new(minimum, INT64, span);

    let doubled = integer_arithmetic(Binary::Multiply, minus_one_or_zero, integer(2, span));
    integer_arithmetic(Binary::Add, doubled, integer(1, span))
}
