//! The standard functions.

use std::ops::RangeInclusive;

use crate::front::common::Name;
use crate::front::pascal::check::Checker;
use crate::front::pascal::tree::{self, Argument};
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, BYTE, CHAR, EXTENDED, INT64, REAL, TEXT, UNKNOWN};
use crate::ir::{Bound, Direction, MAX_ARGUMENTS};
use crate::source::Span;
use crate::trace::{TypeId, TypeKind};

#[derive(Clone, Copy)]
pub enum Function {
    /// A routine of the run-time library, whose types are always the same.
    Library {
        builtin: Builtin,
        parameters: &'static [TypeId],
        /// How many of the parameters must be given.
        required: usize,
        result: TypeId,
    },
    /// A function of one integer or real.
    Numeric(Unary),
    /// `min` or `max`.
    Extreme(Builtin),
    /// `upcase` or `lowercase`, of a character or a string.
    ChangeCase(Builtin),
    /// `succ` or `pred`.
    Step(Direction),
    /// `low` or `high`.
    Bound(Bound),
    Ord,
    Chr,
    Odd,
    Eof,
    Eoln,
    Assigned,
    Length,
    Concat,
    Copy,
    Format,
    SizeOf,
    Random,
}

impl Function {
    /// How many arguments it takes.
    fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Library { parameters, required, .. } => required..=parameters.len(),
            Self::Eof | Self::Eoln => 0..=0,
            Self::Random => 0..=1,
            Self::Extreme(_) | Self::Format => 2..=2,
            Self::Concat => 1..=MAX_ARGUMENTS,
            Self::Copy => 1..=3,
            _ => 1..=1,
        }
    }
}

/// A library routine that must be given all of its parameters.
const fn library(builtin: Builtin, parameters: &'static [TypeId], result: TypeId) -> Function {
    Function::Library { builtin, parameters, required: parameters.len(), result }
}

pub const FUNCTIONS: &[(&str, Function)] = &[
    // Ordinals.
    ("ord", Function::Ord),
    ("chr", Function::Chr),
    ("odd", Function::Odd),
    ("succ", Function::Step(Direction::Up)),
    ("pred", Function::Step(Direction::Down)),
    ("low", Function::Bound(Bound::Lower)),
    ("high", Function::Bound(Bound::Upper)),
    // Numbers.
    ("abs", Function::Numeric(Unary::Abs)),
    ("sqr", Function::Numeric(Unary::Sqr)),
    ("sqrt", Function::Numeric(Unary::Sqrt)),
    ("sin", Function::Numeric(Unary::Sin)),
    ("cos", Function::Numeric(Unary::Cos)),
    ("arctan", Function::Numeric(Unary::Arctan)),
    ("exp", Function::Numeric(Unary::Exp)),
    ("ln", Function::Numeric(Unary::Ln)),
    ("round", Function::Numeric(Unary::Round)),
    ("trunc", Function::Numeric(Unary::Trunc)),
    ("min", Function::Extreme(Builtin::Min)),
    ("max", Function::Extreme(Builtin::Max)),
    ("random", Function::Random),
    ("power", library(Builtin::Power, &[REAL, REAL], EXTENDED)),
    ("intpower", library(Builtin::Power, &[REAL, REAL], EXTENDED)),
    ("sign", library(Builtin::Sign, &[REAL], INT64)),
    ("floor", library(Builtin::Floor, &[REAL], INT64)),
    ("ceil", library(Builtin::Ceil, &[REAL], INT64)),
    ("int", library(Builtin::Int, &[REAL], EXTENDED)),
    ("frac", library(Builtin::Frac, &[REAL], EXTENDED)),
    ("tan", library(Builtin::Tan, &[REAL], EXTENDED)),
    ("arcsin", library(Builtin::ArcSin, &[REAL], EXTENDED)),
    ("arccos", library(Builtin::ArcCos, &[REAL], EXTENDED)),
    ("arctan2", library(Builtin::ArcTan2, &[REAL, REAL], EXTENDED)),
    ("log10", library(Builtin::Log10, &[REAL], EXTENDED)),
    ("log2", library(Builtin::Log2, &[REAL], EXTENDED)),
    ("hypot", library(Builtin::Hypot, &[REAL, REAL], EXTENDED)),
    ("degtorad", library(Builtin::DegToRad, &[REAL], EXTENDED)),
    ("radtodeg", library(Builtin::RadToDeg, &[REAL], EXTENDED)),
    // Strings.
    ("length", Function::Length),
    ("concat", Function::Concat),
    ("copy", Function::Copy),
    ("format", Function::Format),
    ("upcase", Function::ChangeCase(Builtin::Upper)),
    ("lowercase", Function::ChangeCase(Builtin::Lower)),
    ("uppercase", library(Builtin::Upper, &[TEXT], TEXT)),
    ("ansiuppercase", library(Builtin::Upper, &[TEXT], TEXT)),
    ("pos", POS),
    ("trim", library(Builtin::Trim, &[TEXT], TEXT)),
    ("trimleft", library(Builtin::TrimLeft, &[TEXT], TEXT)),
    ("trimright", library(Builtin::TrimRight, &[TEXT], TEXT)),
    ("leftstr", library(Builtin::Truncate, &[TEXT, INT64], TEXT)),
    ("reversestring", library(Builtin::Reverse, &[TEXT], TEXT)),
    ("stringofchar", library(Builtin::Repeat, &[TEXT, INT64], TEXT)),
    ("dupestring", library(Builtin::Repeat, &[TEXT, INT64], TEXT)),
    ("comparestr", library(Builtin::CompareText, &[TEXT, TEXT], INT64)),
    // Between numbers and strings.
    ("inttostr", library(Builtin::Show(17), &[INT64], TEXT)),
    ("floattostr", library(Builtin::Show(15), &[REAL], TEXT)),
    ("inttohex", library(Builtin::Hex, &[INT64, INT64], TEXT)),
    ("strtoint", library(Builtin::ToInteger, &[TEXT], INT64)),
    ("strtoint64", library(Builtin::ToInteger, &[TEXT], INT64)),
    ("strtointdef", library(Builtin::ToInteger, &[TEXT, INT64], INT64)),
    ("strtofloat", library(Builtin::ToReal, &[TEXT], EXTENDED)),
    // The rest.
    ("eof", Function::Eof),
    ("eoln", Function::Eoln),
    ("assigned", Function::Assigned),
    ("sizeof", Function::SizeOf),
];

/// `pos` may be told where to start looking.
const POS: Function = Function::Library {
    builtin: Builtin::Pos,
    parameters: &[TEXT, TEXT, INT64],
    required: 2,
    result: INT64,
};

impl Checker<'_> {
    pub(in crate::front::pascal::check) fn standard_function(
        &mut self,
        function: Function,
        name: &Name,
        arguments: &[Argument],
        span: Span,
    ) -> Expression {
        let takes_file = matches!(function, Function::Eof | Function::Eoln);
        let arguments = if takes_file { self.without_file(arguments) } else { arguments };

        let arity = function.arity();
        let nearest_count = arguments.len().clamp(*arity.start(), *arity.end());
        if !self.check_argument_list(&name.text, nearest_count, arguments, span) {
            return Expression::unknown(span);
        }

        let article = if *arity.end() == 1 { "the" } else { "an" };
        let role = format!("{article} argument of {}", name.text);
        self.apply_function(function, arguments, &role, span)
    }

    /// Checks and lowers a call of a standard function, which has been given as many arguments as
    /// it takes. `role` names an argument in messages, as in "an argument of copy".
    fn apply_function(
        &mut self,
        function: Function,
        arguments: &[Argument],
        role: &str,
        span: Span,
    ) -> Expression {
        let argument = |position: usize| &arguments[position].value;

        match function {
            // Its parameters and its result have fixed types.
            Function::Library { builtin, parameters, result, .. } => {
                let operands = self.arguments_as(arguments, parameters, role);
                Expression::library(builtin, operands, result, span)
            }
            // `abs`, `sqrt` and the like, which take one number.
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
            Function::Random => {
                // It gives an integer below its argument, or with none a real below 1.
                let ty = if arguments.is_empty() { EXTENDED } else { INT64 };
                let operands = self.arguments_as(arguments, &[INT64], role);
                Expression::library(Builtin::Random, operands, ty, span)
            }

            Function::Ord => {
                Expression::unary(Unary::Ord, self.ordinal(argument(0), role), INT64, span)
            }
            Function::Chr => {
                let code = self.expression_as(argument(0), BYTE, role);
                Expression::unary(Unary::Chr, code, CHAR, span)
            }
            Function::Odd => {
                let number = self.expression_as(argument(0), INT64, role);
                Expression::unary(Unary::Odd, number, BOOLEAN, span)
            }
            // `succ` or `pred`.
            Function::Step(direction) => {
                let value = self.ordinal(argument(0), role);
                self.ir.step(value, direction, span)
            }
            Function::Bound(bound) => self.low_or_high(argument(0), bound, role, span),

            Function::Length => {
                let value = self.expression(argument(0));
                self.ir.length(value, span)
            }
            Function::Concat => {
                let parts = self.arguments_as(arguments, &vec![TEXT; arguments.len()], role);
                Expression::library(Builtin::Concat, parts, TEXT, span)
            }
            Function::ChangeCase(builtin) => self.change_case(builtin, argument(0), role, span),
            Function::Copy => self.copy(arguments, role, span),
            Function::Format => self.format(arguments, span),

            Function::Eof => Expression::new(ExpressionKind::EndOfFile, BOOLEAN, span),
            Function::Eoln => Expression::new(ExpressionKind::EndOfLine, BOOLEAN, span),
            Function::SizeOf => self.size_of(argument(0), span),
            Function::Assigned => {
                // The bare name of a closure would be a call, but here the closure itself is
                // tested.
                let value = self.uncalled(argument(0));
                self.ir.is_assigned(value, role, span)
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

    /// A character gives a character, and anything else a string.
    fn change_case(
        &mut self,
        builtin: Builtin,
        argument: &tree::Expression,
        role: &str,
        span: Span,
    ) -> Expression {
        let value = self.expression(argument);
        let ty = if self.ir.types.host(value.ty) == CHAR { CHAR } else { TEXT };
        Expression::library(builtin, vec![self.convert(value, ty, role)], ty, span)
    }

    /// An argument that may be a type or a variable, as something that has that type.
    fn type_or_variable(&mut self, argument: &tree::Expression, span: Span) -> Expression {
        match self.type_named_by(argument) {
            Some(ty) => Expression::placeholder(ty, span),
            None => self.place(argument).at(span),
        }
    }

    fn size_of(&mut self, argument: &tree::Expression, span: Span) -> Expression {
        let ty = self.type_or_variable(argument, span).ty;
        let bytes = if ty == UNKNOWN { 0 } else { self.size_in_bytes(ty) };
        Expression::integer(bytes, span)
    }

    /// `low(argument)` or `high(argument)`, as `bound` says: the least or the greatest index of an
    /// array or a string, or value of an ordinal type or of the members of a set. The argument may
    /// be a type or a variable.
    fn low_or_high(
        &mut self,
        argument: &tree::Expression,
        bound: Bound,
        role: &str,
        span: Span,
    ) -> Expression {
        let value = self.type_or_variable(argument, span);

        let ordinal_type = match (&self.ir.types[value.ty].kind, bound) {
            (TypeKind::Array { .. } | TypeKind::Flexible { .. }, _) => {
                // It is that of the first dimension, whose number is 0.
                return self.ir.bound_of(&value, 0, bound);
            }
            // A short string keeps its length at index 0, so its indexes start there.
            (TypeKind::Text { capacity: Some(_) }, Bound::Lower) => {
                return Expression::integer(0, span);
            }
            (&TypeKind::Text { capacity: Some(capacity) }, Bound::Upper) => {
                return Expression::integer(capacity.into(), span);
            }
            // A long string has no capacity, and is indexed from 1 to its present length.
            (TypeKind::Text { capacity: None }, Bound::Lower) => {
                return Expression::integer(1, span);
            }
            (TypeKind::Text { capacity: None }, Bound::Upper) => {
                return self.ir.length(value, span);
            }
            (&TypeKind::Set { element: Some(element) }, _) => element,
            _ => value.ty,
        };

        self.ir.bound_of_type(ordinal_type, bound, span).unwrap_or_else(|| {
            let wanted = "an array, or of an ordinal type";
            self.ir.reject(&value, role, wanted, "check its declaration")
        })
    }

    /// `copy(source, first, count)`, of a string or a dynamic array.
    fn copy(&mut self, arguments: &[Argument], role: &str, span: Span) -> Expression {
        let source = self.expression(&arguments[0].value);
        let numbers = self.arguments_as(&arguments[1..], &[INT64, INT64], role);
        if self.ir.is_dynamic_array(source.ty) {
            return self.copy_array(source, numbers, span);
        }

        let mut operands = vec![self.convert(source, TEXT, role)];
        operands.extend(numbers);
        Expression::library(Builtin::Copy, operands, TEXT, span)
    }

    /// A copy of part of a dynamic array. `numbers` may have the first index, and then a count.
    fn copy_array(
        &mut self,
        array: Expression,
        numbers: Vec<Expression>,
        span: Span,
    ) -> Expression {
        let zero = Expression::integer(0, span);
        let mut numbers = numbers.into_iter();
        let array = self.ir.evaluate_once(array);
        let first = self.ir.spill_value(numbers.next().unwrap_or(zero.clone()));

        // The copy has what is left from `first` on, but no more than the count, nor less than none.
        let whole = self.ir.length(array.value.clone(), span);
        let mut length =
            Expression::binary(Binary::Subtract, whole, first.value.clone(), INT64, span);
        if let Some(count) = numbers.next() {
            length = Expression::library(Builtin::Min, vec![length, count], INT64, span);
        }
        let length = Expression::library(Builtin::Max, vec![length, zero], INT64, span);

        let copy = self.ir.copy_to_heap(array.value, first.value, vec![length]);
        Expression::after([array.effects, first.effects].concat(), copy)
    }

    /// `Format('%d', [n])`
    pub(in crate::front::pascal::check) fn format(
        &mut self,
        arguments: &[Argument],
        span: Span,
    ) -> Expression {
        let (format, items) = match arguments {
            [format, list] if let tree::ExpressionKind::List(items) = &*list.value.kind => {
                (&format.value, items)
            }
            _ => {
                let message = "a format takes its values in square brackets";
                return self.ir.fail(span, message, "write Format('%d', [n])");
            }
        };

        let mut operands = vec![self.expression_as(format, TEXT, "a format")];
        for item in items.iter().take(MAX_ARGUMENTS) {
            let value = self.expression(&item.first);
            operands.push(self.ir.format_argument(value));
        }
        Expression::library(Builtin::Format, operands, TEXT, span)
    }
}
