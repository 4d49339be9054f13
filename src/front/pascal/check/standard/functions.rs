//! The standard functions.

use std::ops::RangeInclusive;

use crate::front::common::Name;
use crate::front::pascal::check::Checker;
use crate::front::pascal::check::operator::Operands;
use crate::front::pascal::check::widths::Width;
use crate::front::pascal::tree::{self, Argument};
use crate::ir::arithmetic::Unary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, BYTE, CHAR, EXTENDED, INT32, INT64, REAL, TEXT};
use crate::ir::{Bound, Direction, MAX_ARGUMENTS, Relation};
use crate::source::Span;
use crate::trace::{TypeId, TypeKind, Value};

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
    /// `floor` or `ceil`.
    ToLongint(Builtin),
    /// `StrToInt` or `StrToIntDef`.
    StrToInt {
        has_default: bool,
    },
    IntToStr,
    IntToHex,
    FloatToStr,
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
            Self::Extreme(_) | Self::Format | Self::IntToHex => 2..=2,
            Self::StrToInt { has_default: true } => 2..=2,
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
    ("power", library(Builtin::Power, &[EXTENDED, EXTENDED], EXTENDED)),
    ("intpower", library(Builtin::Power, &[EXTENDED, EXTENDED], EXTENDED)),
    ("sign", library(Builtin::Sign, &[REAL], INT64)),
    ("floor", Function::ToLongint(Builtin::Floor)),
    ("ceil", Function::ToLongint(Builtin::Ceil)),
    ("floor64", library(Builtin::Floor, &[EXTENDED], INT64)),
    ("ceil64", library(Builtin::Ceil, &[EXTENDED], INT64)),
    ("int", library(Builtin::Int, &[EXTENDED], EXTENDED)),
    ("frac", library(Builtin::Frac, &[EXTENDED], EXTENDED)),
    ("tan", library(Builtin::Tan, &[EXTENDED], EXTENDED)),
    ("arcsin", library(Builtin::ArcSin, &[EXTENDED], EXTENDED)),
    ("arccos", library(Builtin::ArcCos, &[EXTENDED], EXTENDED)),
    ("arctan2", library(Builtin::ArcTan2, &[EXTENDED, EXTENDED], EXTENDED)),
    ("log10", library(Builtin::Log10, &[EXTENDED], EXTENDED)),
    ("log2", library(Builtin::Log2, &[EXTENDED], EXTENDED)),
    ("hypot", library(Builtin::Hypot, &[EXTENDED, EXTENDED], EXTENDED)),
    ("degtorad", library(Builtin::DegToRad, &[EXTENDED], EXTENDED)),
    ("radtodeg", library(Builtin::RadToDeg, &[EXTENDED], EXTENDED)),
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
    ("comparestr", library(Builtin::CompareCodes, &[TEXT, TEXT], INT32)),
    // Between numbers and strings.
    ("inttostr", Function::IntToStr),
    ("floattostr", Function::FloatToStr),
    ("inttohex", Function::IntToHex),
    ("strtoint", Function::StrToInt { has_default: false }),
    ("strtoint64", library(Builtin::ToInteger, &[TEXT], INT64)),
    ("strtointdef", Function::StrToInt { has_default: true }),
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
                if let Builtin::Pos | Builtin::Truncate | Builtin::Reverse = builtin {
                    operands.iter().for_each(|operand| self.note_counted(operand));
                }
                Expression::library(builtin, operands, result, span)
            }
            // `abs`, `sqrt` and the like, which take one number.
            Function::Numeric(unary) => {
                let number = self.number(argument(0), role);
                self.numeric_function(unary, number, span)
            }
            // `min` or `max`.
            Function::Extreme(builtin) => {
                let left = self.number(argument(0), role);
                let right = self.number(argument(1), role);
                self.extreme(builtin, Operands { left, right, span })
            }
            Function::ToLongint(builtin) => {
                let operands = self.arguments_as(arguments, &[EXTENDED], role);
                self.ordinal_as(Expression::library(builtin, operands, INT64, span), INT32)
            }
            Function::Random => {
                self.random(arguments.first().map(|limit| &limit.value), role, span)
            }

            Function::Ord => {
                let value = self.ordinal(argument(0), role);
                self.ord(value, span)
            }
            Function::Chr => {
                let code = self.expression_as(argument(0), BYTE, role);
                Expression::unary(Unary::Chr, code, CHAR, span)
            }
            Function::Odd => {
                let number = self.integer_bits(argument(0), role);
                Expression::unary(Unary::Odd, number, BOOLEAN, span)
            }
            // `succ` or `pred`.
            Function::Step(direction) => {
                let value = self.ordinal(argument(0), role);
                self.successor(value, direction, span)
            }
            Function::Bound(bound) => self.low_or_high(argument(0), bound, role, span),

            Function::Length => {
                let value = self.expression(argument(0));
                self.note_counted(&value);
                self.ir.length(value, span)
            }
            Function::Concat => {
                let parts = self.arguments_as(arguments, &vec![TEXT; arguments.len()], role);
                self.concatenate(parts, span)
            }
            Function::StrToInt { .. } => {
                // What is beyond a `longint` loses its high bits, with no check.
                let operands = self.arguments_as(arguments, &[TEXT, INT32], role);
                self.wrapped(
                    Expression::library(Builtin::ToInteger, operands, INT64, span),
                    Width::LONGINT,
                )
            }
            Function::IntToStr => self.int_to_str(argument(0), role, span),
            Function::IntToHex => self.int_to_hex(argument(0), argument(1), role, span),
            Function::FloatToStr => self.float_to_str(argument(0), role, span),
            Function::ChangeCase(builtin) => self.change_case(builtin, argument(0), role, span),
            Function::Copy => self.copy(arguments, role, span),
            Function::Format => self.format(arguments, span),

            Function::Eof => Expression::new(ExpressionKind::EndOfFile, BOOLEAN, span),
            Function::Eoln => Expression::new(ExpressionKind::EndOfLine, BOOLEAN, span),
            Function::SizeOf => {
                let value = self.type_or_variable(argument(0), span);
                self.size_of(value, span)
            }
            Function::Assigned => {
                // The bare name of a closure would be a call, but here the closure itself is
                // tested.
                let value = self.uncalled(argument(0));
                if self.ir.is_dynamic_array(value.ty) {
                    return self.compare_with_nil(Relation::NotEqual, value, span);
                }
                self.ir.is_assigned(value, role, span)
            }
        }
    }

    /// Each argument as a value of the type in its place.
    pub(super) fn arguments_as(
        &mut self,
        arguments: &[Argument],
        types: &[TypeId],
        role: &str,
    ) -> Vec<Expression> {
        let pairs = arguments.iter().zip(types);
        pairs.map(|(argument, &ty)| self.expression_as(&argument.value, ty, role)).collect()
    }

    /// An argument that may be a type or a variable, as something that has that type.
    fn type_or_variable(&mut self, argument: &tree::Expression, span: Span) -> Expression {
        match self.type_named_by(argument) {
            Some(ty) => Expression::placeholder(ty, span),
            None => self.place(argument).at(span),
        }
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
        if matches!(*value.kind, ExpressionKind::Text(_)) && value.ty == TEXT {
            let message =
                "low and high of a constant string count from 1 here, but from 0 in Free Pascal";
            self.ir.warn(span, message, "write 1 and length");
        }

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
                self.note_counted(&value);
                return self.ir.length(value, span);
            }
            (_, Bound::Upper) if self.is_qword(value.ty) => {
                return Expression::literal(Value::Integer(u64::MAX.cast_signed()), value.ty, span);
            }
            (&TypeKind::Set { element: Some(element) }, _) => element,
            _ => value.ty,
        };

        self.ir.bound_of_type(ordinal_type, bound, span).unwrap_or_else(|| {
            let wanted = "an array, or of an ordinal type";
            self.ir.reject(&value, role, wanted, "check its declaration")
        })
    }
}
