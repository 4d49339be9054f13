//! The standard functions.

use super::names::Symbol;
use super::standard::{BOOLEAN, BYTE, CHAR, EXTENDED, INT64, MAX_ARGUMENTS, REAL, TEXT, UNKNOWN};
use super::{Checker, integer, unknown};
use crate::front::common::tree::{self, Name};
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::settings::Choice;
use crate::source::Span;
use crate::trace::{Home, TypeId, TypeKind};

#[derive(Clone, Copy)]
pub enum Function {
    Computed(Unary),
    /// With the types of its parameters, how many of those must be given, and that of its result.
    Library(Builtin, &'static [TypeId], usize, TypeId),
    Neighbour {
        upward: bool,
    },
    Bound {
        is_high: bool,
    },
    Extreme(Builtin),
    Case(Builtin),
    Eof,
    Eoln,
    Assigned,
    Length,
    Concat,
    Copy,
    Format,
    SizeOf,
    Random,
    Shown,
}

const fn fixed(function: Builtin, parameters: &'static [TypeId], result: TypeId) -> Function {
    Function::Library(function, parameters, parameters.len(), result)
}

/// By their names in Pascal, and in C.
const FUNCTIONS: &[(&str, &str, Function)] = &[
    ("succ", "", Function::Neighbour { upward: true }),
    ("pred", "", Function::Neighbour { upward: false }),
    ("low", "", Function::Bound { is_high: false }),
    ("high", "", Function::Bound { is_high: true }),
    ("eof", "", Function::Eof),
    ("eoln", "", Function::Eoln),
    ("assigned", "", Function::Assigned),
    ("length", "length strlen len", Function::Length),
    ("concat", "", Function::Concat),
    ("copy", "", Function::Copy),
    ("format", "", Function::Format),
    ("sizeof", "", Function::SizeOf),
    ("random", "random", Function::Random),
    ("floattostr", "", Function::Shown),
    ("", "fabs", Function::Computed(Unary::Abs)),
    ("", "log", Function::Computed(Unary::Ln)),
    ("min", "min", Function::Extreme(Builtin::Min)),
    ("max", "max", Function::Extreme(Builtin::Max)),
    ("upcase", "toupper", Function::Case(Builtin::Upper)),
    ("lowercase", "tolower", Function::Case(Builtin::Lower)),
    ("uppercase ansiuppercase", "", fixed(Builtin::Upper, &[TEXT], TEXT)),
    ("pos", "", Function::Library(Builtin::Pos, &[TEXT, TEXT, INT64], 2, INT64)),
    ("trim", "", fixed(Builtin::Trim, &[TEXT], TEXT)),
    ("trimleft", "", fixed(Builtin::TrimLeft, &[TEXT], TEXT)),
    ("trimright", "", fixed(Builtin::TrimRight, &[TEXT], TEXT)),
    ("leftstr", "", fixed(Builtin::Cut, &[TEXT, INT64], TEXT)),
    ("reversestring", "", fixed(Builtin::Reverse, &[TEXT], TEXT)),
    ("stringofchar dupestring", "", fixed(Builtin::Repeat, &[TEXT, INT64], TEXT)),
    ("comparestr", "strcmp", fixed(Builtin::Order, &[TEXT, TEXT], INT64)),
    ("inttostr", "", fixed(Builtin::Show(17), &[INT64], TEXT)),
    ("inttohex", "", fixed(Builtin::Hex, &[INT64, INT64], TEXT)),
    ("strtoint strtoint64", "atoi parseInt", fixed(Builtin::ToInteger, &[TEXT], INT64)),
    ("strtointdef", "", fixed(Builtin::ToInteger, &[TEXT, INT64], INT64)),
    ("strtofloat", "", fixed(Builtin::ToReal, &[TEXT], EXTENDED)),
    ("power intpower", "pow", fixed(Builtin::Power, &[REAL, REAL], EXTENDED)),
    ("sign", "sign", fixed(Builtin::Sign, &[REAL], INT64)),
    ("floor", "floor", fixed(Builtin::Floor, &[REAL], INT64)),
    ("ceil", "ceil", fixed(Builtin::Ceil, &[REAL], INT64)),
    ("int", "", fixed(Builtin::Int, &[REAL], EXTENDED)),
    ("frac", "", fixed(Builtin::Frac, &[REAL], EXTENDED)),
    ("tan", "tan", fixed(Builtin::Tan, &[REAL], EXTENDED)),
    ("arcsin", "asin", fixed(Builtin::ArcSin, &[REAL], EXTENDED)),
    ("arccos", "acos", fixed(Builtin::ArcCos, &[REAL], EXTENDED)),
    ("arctan2", "atan2", fixed(Builtin::ArcTan2, &[REAL, REAL], EXTENDED)),
    ("log10", "log10", fixed(Builtin::Log10, &[REAL], EXTENDED)),
    ("log2", "log2", fixed(Builtin::Log2, &[REAL], EXTENDED)),
    ("hypot", "hypot", fixed(Builtin::Hypot, &[REAL, REAL], EXTENDED)),
    ("degtorad", "", fixed(Builtin::DegToRad, &[REAL], EXTENDED)),
    ("radtodeg", "", fixed(Builtin::RadToDeg, &[REAL], EXTENDED)),
];

impl Checker<'_> {
    pub(super) fn declare_standard_functions(&mut self) {
        use Unary::{Abs, Arctan, Chr, Cos, Exp, Ln, Odd, Ord, Round, Sin, Sqr, Sqrt, Trunc};
        let pascals = [Sqr, Arctan, Ln, Round, Ord, Chr, Odd].into_iter().filter(|_| !self.is_c());
        for unary in
            [Abs, Sqrt, Sin, Cos, Exp, Trunc].into_iter().chain(pascals).collect::<Vec<_>>()
        {
            self.declare_implicit(unary.name(), Symbol::Function(Function::Computed(unary)));
        }
        for (pascal, c, function) in FUNCTIONS {
            let names = if self.is_c() { c } else { pascal };
            names
                .split_whitespace()
                .for_each(|name| self.declare_implicit(name, Symbol::Function(*function)));
        }
    }

    /// The arguments of `read`, `write` or `eof`, less a leading `input` or `output`.
    pub(super) fn without_file<'a>(&self, arguments: &'a [tree::Argument]) -> &'a [tree::Argument] {
        match arguments.first().map(|first| &*first.value.kind) {
            Some(tree::ExpressionKind::Name(name))
                if matches!(self.find(&name.text), Some(Symbol::File)) =>
            {
                &arguments[1..]
            }
            _ => arguments,
        }
    }

    pub(super) fn standard_function(
        &mut self,
        function: Function,
        name: &Name,
        arguments: &[tree::Argument],
        span: Span,
    ) -> Expression {
        let arguments = if matches!(function, Function::Eof | Function::Eoln) {
            self.without_file(arguments)
        } else {
            arguments
        };
        let (least, most) = match function {
            Function::Eof | Function::Eoln => (0, 0),
            Function::Random => (0, 1),
            Function::Library(_, parameters, least, _) => (least, parameters.len()),
            Function::Extreme(_) | Function::Format => (2, 2),
            Function::Concat => (1, MAX_ARGUMENTS),
            Function::Copy => (1, 3),
            _ => (1, 1),
        };
        if !self.arguments_fit(&name.text, arguments.len().clamp(least, most), arguments, span) {
            return unknown(span);
        }
        let role = &format!("{} argument of {}", if most == 1 { "the" } else { "an" }, name.text);
        let typed = |this: &mut Self,
                     from: usize,
                     types: &mut dyn Iterator<Item = &TypeId>|
         -> Vec<Expression> {
            arguments[from..]
                .iter()
                .zip(types)
                .map(|(argument, &ty)| this.expression_as(&argument.value, ty, role))
                .collect()
        };
        let first = || &arguments[0].value;
        let (builtin, operands, ty) = match function {
            Function::Eof => return Expression::new(ExpressionKind::EndOfFile, BOOLEAN, span),
            Function::Eoln => return Expression::new(ExpressionKind::EndOfLine, BOOLEAN, span),
            Function::Computed(unary) => return self.computed(unary, role, first(), span),
            Function::Bound { is_high } => {
                return self.bound_function(first(), is_high, role, span);
            }
            Function::Format => return self.formatted(arguments, span),
            Function::SizeOf => {
                return integer(self.type_of(first()).map_or(0, |ty| self.bytes(ty)), span);
            }
            Function::Assigned => {
                let value = self.uncalled(first());
                let fits = matches!(
                    self.types[value.ty].kind,
                    TypeKind::Pointer { .. } | TypeKind::Routine(_)
                );
                let value = self.require(
                    value,
                    fits,
                    role,
                    "a pointer or a routine",
                    "only those can be nil",
                );
                return Expression::new(ExpressionKind::Assigned(value), BOOLEAN, span);
            }
            Function::Neighbour { upward } => {
                let value = self.ordinal(first(), role);
                return self.neighbour(value, upward, span);
            }
            Function::Length => {
                let value = self.expression(first());
                return self.length(value, span);
            }
            Function::Copy => {
                let (whole, mut numbers) =
                    (self.expression(first()), typed(self, 1, &mut [INT64; 2].iter()));
                if self.types.home(whole.ty) == Some(Home::Heap) {
                    return self.array_copy(whole, numbers, span);
                }
                numbers.insert(0, self.convert(whole, TEXT, role));
                (Builtin::Copy, numbers, TEXT)
            }
            Function::Library(builtin, parameters, _, ty) => {
                (builtin, typed(self, 0, &mut parameters.iter()), ty)
            }
            Function::Concat => {
                (Builtin::Concat, typed(self, 0, &mut std::iter::repeat(&TEXT)), TEXT)
            }
            Function::Shown => (Builtin::Show(15), typed(self, 0, &mut [REAL].iter()), TEXT),
            Function::Random => (
                Builtin::Random,
                typed(self, 0, &mut [INT64].iter()),
                if arguments.is_empty() { EXTENDED } else { INT64 },
            ),
            Function::Case(builtin) => {
                let value = self.expression(first());
                let ty = if self.types.host(value.ty) == CHAR { CHAR } else { TEXT };
                (builtin, vec![self.convert(value, ty, role)], ty)
            }
            Function::Extreme(builtin) => {
                let pair = [0, 1]
                    .map(|at| self.expression(&arguments[at].value))
                    .map(|value| self.number(value, role));
                let ty = pair
                    .iter()
                    .map(|value| value.ty)
                    .filter(|&ty| self.is_real(ty))
                    .max_by_key(|ty| ty.0)
                    .unwrap_or(INT64);
                (builtin, pair.map(|value| self.convert(value, ty, role)).into(), ty)
            }
        };
        self.library(builtin, operands, ty, span)
    }

    fn computed(
        &mut self,
        unary: Unary,
        role: &str,
        argument: &tree::Expression,
        span: Span,
    ) -> Expression {
        let (operand, ty) = match unary {
            Unary::Ord => (self.ordinal(argument, role), INT64),
            Unary::Chr => (self.expression_as(argument, BYTE, role), CHAR),
            Unary::Odd => (self.expression_as(argument, INT64, role), BOOLEAN),
            _ => {
                let operand = self.expression(argument);
                let operand = self.number(operand, role);
                let ty = match unary {
                    Unary::Abs | Unary::Sqr | Unary::Sqrt if self.is_real(operand.ty) => operand.ty,
                    Unary::Abs | Unary::Sqr | Unary::Round | Unary::Trunc => INT64,
                    _ => EXTENDED,
                };
                (operand, ty)
            }
        };
        self.fold(ExpressionKind::Unary(unary, operand), ty, span)
    }

    /// The type that `expression` names, if it is the name of one.
    pub(super) fn named_as_type(&self, expression: &tree::Expression) -> Option<TypeId> {
        match &*expression.kind {
            tree::ExpressionKind::Name(name)
                if let Some(&Symbol::Type(ty)) = self.find(&name.text) =>
            {
                Some(ty)
            }
            _ => None,
        }
    }

    fn type_of(&mut self, expression: &tree::Expression) -> Option<TypeId> {
        Some(self.named_as_type(expression).unwrap_or_else(|| self.place(expression).ty))
            .filter(|&ty| ty != UNKNOWN)
    }

    /// `low` or `high`, of a type or of a value.
    fn bound_function(
        &mut self,
        argument: &tree::Expression,
        is_high: bool,
        role: &str,
        span: Span,
    ) -> Expression {
        let value = match self.named_as_type(argument) {
            Some(ty) => Expression { ty, ..unknown(span) },
            None => Expression { span, ..self.place(argument) },
        };
        let ordinals = match self.types[value.ty].kind {
            TypeKind::Array { .. } | TypeKind::Flexible { .. } => {
                return self.bound_of(&value, 0, is_high);
            }
            TypeKind::Text { capacity: Some(capacity) } => {
                return integer(if is_high { capacity.into() } else { 0 }, span);
            }
            TypeKind::Text { capacity: None } => {
                return if is_high { self.length(value, span) } else { integer(1, span) };
            }
            TypeKind::Set { element: Some(element) } => element,
            _ => value.ty,
        };
        match self.types.bounds(ordinals) {
            Some((low, high)) => Expression::new(
                ExpressionKind::Constant(
                    self.types.nth(ordinals, if is_high { high } else { low }),
                ),
                self.types.host(ordinals),
                span,
            ),
            None => self.require(
                value,
                false,
                role,
                "an array, or of an ordinal type",
                "check its declaration",
            ),
        }
    }

    pub(super) fn length(&mut self, value: Expression, span: Span) -> Expression {
        if self.element_type(value.ty).is_some() {
            return Expression { span, ..self.neighbour(self.last_offset(&value), true, span) };
        }
        let fits = self.is_textual(value.ty);
        let value = self.require(
            value,
            fits,
            "what has a length",
            "a string or an array",
            "check its declaration",
        );
        self.library(Builtin::Length, vec![value], INT64, span)
    }

    /// `copy(a)`, `copy(a, first)` or `copy(a, first, count)`.
    fn array_copy(
        &mut self,
        array: Expression,
        numbers: Vec<Expression>,
        span: Span,
    ) -> Expression {
        let ((before, array), mut numbers) = (self.evaluate_once(array), numbers.into_iter());
        let (fixing, first) = self.steady_value(numbers.next().unwrap_or_else(|| integer(0, span)));
        let left = ExpressionKind::Binary(
            Binary::Subtract,
            self.length(array.clone(), span),
            first.clone(),
        );
        let left = numbers.fold(self.fold(left, INT64, span), |left, count| {
            self.library(Builtin::Min, vec![left, count], INT64, span)
        });
        let copy = self.copied(
            array,
            first,
            vec![self.library(Builtin::Max, vec![left, integer(0, span)], INT64, span)],
        );
        self.after([before, fixing].concat(), copy)
    }

    /// `Format('%d', [n])`
    pub(super) fn formatted(&mut self, arguments: &[tree::Argument], span: Span) -> Expression {
        let items = match arguments.get(1).map(|list| &*list.value.kind) {
            Some(tree::ExpressionKind::List(items)) if arguments.len() == 2 => items,
            _ => {
                return self.fail(
                    span,
                    "a format takes its values in square brackets",
                    "write Format('%d', [n])",
                );
            }
        };
        self.with_format(
            Builtin::Format,
            &arguments[0].value,
            items.iter().map(|(item, _)| item),
            span,
        )
    }

    pub(super) fn with_format<'e>(
        &mut self,
        builtin: Builtin,
        format: &tree::Expression,
        items: impl Iterator<Item = &'e tree::Expression>,
        span: Span,
    ) -> Expression {
        let mut operands = vec![self.expression_as(format, TEXT, "a format")];
        for item in items.take(MAX_ARGUMENTS) {
            let value = self.expression(item);
            let value = self.textual(value);
            let fits = self.is_writable(value.ty);
            operands.push(self.require(
                value,
                fits,
                "what is formatted",
                "a single value or a string",
                "give its parts one by one",
            ));
        }
        self.library(builtin, operands, TEXT, span)
    }
}
