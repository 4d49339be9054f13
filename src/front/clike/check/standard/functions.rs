//! The standard functions, by the names that C and JavaScript have for them.

use std::ops::RangeInclusive;

use crate::front::clike::check::Checker;
use crate::front::clike::tree::{self, Argument};
use crate::front::common::{Name, messages};
use crate::ir::arithmetic::Unary;
use crate::ir::library::Builtin;
use crate::ir::program::Expression;
use crate::ir::standard::{CHAR, EXTENDED, INT64, REAL, TEXT};
use crate::source::Span;
use crate::trace::TypeId;

#[derive(Clone, Copy)]
pub enum Function {
    /// A routine of the run-time library, with the types of its parameters and that of its result.
    Library(Builtin, &'static [TypeId], TypeId),
    /// A function of one integer or real.
    Numeric(Unary),
    /// `min` or `max`.
    Extreme(Builtin),
    /// `toupper` or `tolower`, of a character or a string.
    ChangeCase(Builtin),
    Length,
    Random,
}

impl Function {
    /// How many arguments it takes.
    fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Library(_, parameters, _) => parameters.len()..=parameters.len(),
            Self::Random => 0..=1,
            Self::Numeric(_) | Self::ChangeCase(_) | Self::Length => 1..=1,
            Self::Extreme(_) => 2..=2,
        }
    }
}

pub const FUNCTIONS: &[(&str, Function)] = &[
    // Numbers.
    ("abs", Function::Numeric(Unary::Abs)),
    ("fabs", Function::Numeric(Unary::Abs)),
    ("sqrt", Function::Numeric(Unary::Sqrt)),
    ("sin", Function::Numeric(Unary::Sin)),
    ("cos", Function::Numeric(Unary::Cos)),
    ("exp", Function::Numeric(Unary::Exp)),
    ("log", Function::Numeric(Unary::Ln)),
    ("trunc", Function::Numeric(Unary::Trunc)),
    ("min", Function::Extreme(Builtin::Min)),
    ("max", Function::Extreme(Builtin::Max)),
    ("random", Function::Random),
    ("pow", Function::Library(Builtin::Power, &[REAL, REAL], EXTENDED)),
    ("sign", Function::Library(Builtin::Sign, &[REAL], INT64)),
    ("floor", Function::Library(Builtin::Floor, &[REAL], INT64)),
    ("ceil", Function::Library(Builtin::Ceil, &[REAL], INT64)),
    ("tan", Function::Library(Builtin::Tan, &[REAL], EXTENDED)),
    ("asin", Function::Library(Builtin::ArcSin, &[REAL], EXTENDED)),
    ("acos", Function::Library(Builtin::ArcCos, &[REAL], EXTENDED)),
    ("atan2", Function::Library(Builtin::ArcTan2, &[REAL, REAL], EXTENDED)),
    ("log10", Function::Library(Builtin::Log10, &[REAL], EXTENDED)),
    ("log2", Function::Library(Builtin::Log2, &[REAL], EXTENDED)),
    ("hypot", Function::Library(Builtin::Hypot, &[REAL, REAL], EXTENDED)),
    // Strings and arrays.
    ("length", Function::Length),
    ("strlen", Function::Length),
    ("len", Function::Length),
    ("toupper", Function::ChangeCase(Builtin::Upper)),
    ("tolower", Function::ChangeCase(Builtin::Lower)),
    ("strcmp", Function::Library(Builtin::CompareText, &[TEXT, TEXT], INT64)),
    ("atoi", Function::Library(Builtin::ToInteger, &[TEXT], INT64)),
    ("parseInt", Function::Library(Builtin::ToInteger, &[TEXT], INT64)),
];

impl Checker<'_> {
    /// Whether a standard routine takes as many arguments as it is `given`. If not, says so.
    pub(super) fn check_arity(
        &mut self,
        name: &Name,
        arity: &RangeInclusive<usize>,
        given: usize,
        span: Span,
    ) -> bool {
        if arity.contains(&given) {
            return true;
        }

        let nearest = given.clamp(*arity.start(), *arity.end());
        messages::wrong_argument_count(&mut self.ir, &name.text, None, nearest, given, span);
        false
    }

    /// Checks and lowers a call of a function that every program has, such as `abs` or `strlen`.
    /// `name` is what the call spells it as, for messages.
    pub(in crate::front::clike::check) fn standard_function(
        &mut self,
        function: Function,
        name: &Name,
        arguments: &[Argument],
        span: Span,
    ) -> Expression {
        let arity = function.arity();
        if !self.check_arity(name, &arity, arguments.len(), span) {
            return Expression::unknown(span);
        }

        // Messages speak of "the argument of abs", but of "an argument of max".
        let article = if *arity.end() == 1 { "the" } else { "an" };
        let role = &format!("{article} argument of {}", name.text);
        let argument = |position: usize| &arguments[position].value;

        match function {
            // Its parameters and its result have fixed types.
            Function::Library(builtin, parameters, result) => {
                let operands = self.arguments_as(arguments, parameters, role);
                Expression::library(builtin, operands, result, span)
            }
            Function::Numeric(unary) => {
                let number = self.number(argument(0), role);
                self.ir.numeric_function(unary, number, span)
            }
            // `min` or `max`.
            Function::Extreme(builtin) => {
                let left = self.number(argument(0), role);
                let right = self.number(argument(1), role);
                self.ir.extreme(builtin, left, right, span)
            }
            Function::ChangeCase(builtin) => {
                let value = self.expression(argument(0));
                let ty = if value.ty == CHAR { CHAR } else { TEXT };
                Expression::library(builtin, vec![self.convert(value, ty, role)], ty, span)
            }
            Function::Length => {
                let value = self.expression(argument(0));
                self.ir.length(value, span)
            }
            Function::Random => {
                // It gives an integer below its argument, or with none a real below 1.
                let ty = if arguments.is_empty() { EXTENDED } else { INT64 };
                let operands = self.arguments_as(arguments, &[INT64], role);
                Expression::library(Builtin::Random, operands, ty, span)
            }
        }
    }

    /// Each argument as a value of the type in its place.
    fn arguments_as(
        &mut self,
        arguments: &[Argument],
        types: &[TypeId],
        role: &str,
    ) -> Vec<Expression> {
        let pairs = arguments.iter().zip(types);
        pairs.map(|(argument, &ty)| self.expression_as(&argument.value, ty, role)).collect()
    }

    fn number(&mut self, argument: &tree::Expression, role: &str) -> Expression {
        let value = self.expression(argument);
        self.as_number(value, role)
    }
}
