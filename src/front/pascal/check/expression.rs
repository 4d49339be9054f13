//! Expressions: literals, names, and what can be assigned to.
//!
//! What a name means in Pascal depends on where it stands. Within a function `f`, it is the result
//! in `f := 1` but may be a call in `x := f`. A variable that holds a closure is called in
//! `x := g`, but not in `g <> nil`. So there are three ways to check an expression: for its value,
//! as a place, and uncalled.

use std::num::ParseIntError;

use super::Checker;
use super::names::Symbol;
use crate::front::common::{Name, messages};
use crate::front::pascal::tree::{self, ExpressionKind as Syntax};
use crate::ir::extended::Extended;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{CHAR, EXTENDED, NIL, SINGLE};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::{RoutineId, TypeKind, Value};

impl Checker<'_> {
    /// Checks an expression for its value, and lowers it to the IR. An error is reported, and gives
    /// an expression of the unknown type, so that checking can go on.
    pub(super) fn expression(&mut self, expression: &tree::Expression) -> Expression {
        let span = expression.span;
        match &*expression.kind {
            Syntax::Integer(digits) => match parse_integer(digits) {
                Ok(number) => Expression::integer(number, span),
                Err(_) => messages::integer_too_large(&mut self.ir, span),
            },
            Syntax::Real(digits) => self.real_literal(digits, span),
            // Pascal quotes characters and strings alike: a literal of just one character is a
            // `char`.
            Syntax::Text(text) => match text.parse::<char>() {
                Ok(character) => Expression::literal(Value::Char(character), CHAR, span),
                Err(_) => Expression::text(text, span),
            },
            Syntax::Nil => Expression::literal(Value::Nil, NIL, span),
            // Where an array or a record is wanted, `expression_for` takes its value before it gets
            // here. So a list here is a set, and fields such as `(x: 1; y: 2)` are an error, since
            // nothing says which record they are of.
            Syntax::List(items) => self.set(items, span),
            Syntax::Fields(_) => messages::untyped_list(&mut self.ir, span),

            Syntax::Name(name) => self.value_of(name),
            Syntax::Index(array, subscript) => {
                let array = self.expression(array);
                let subscript = self.expression(subscript);
                self.index(array, subscript, span)
            }
            // `Math.Pi` and the like are each one standard name.
            Syntax::Member(..) if let Some(name) = self.standard_unit_member(expression) => {
                self.value_of(&name)
            }
            Syntax::Member(record, name) => {
                let record = self.expression(record);
                self.member(record, name, span)
            }
            Syntax::Deref(pointer) => self.dereference(pointer, span),
            Syntax::AddressOf(operand) => self.address_of(operand, span),

            Syntax::Parenthesized(inner) => self.expression(inner).at(span),
            Syntax::Unary(operator, operand) => self.unary(*operator, operand, span),
            Syntax::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            Syntax::Call(callee, arguments) => {
                let call = self.call(callee, arguments, span);
                messages::require_result(&mut self.ir, call, callee.span)
            }
        }
    }

    /// Free Pascal gives a literal the smallest type that holds it exactly.
    fn real_literal(&mut self, digits: &str, span: Span) -> Expression {
        let Some(number) = digits.parse::<f64>().ok().filter(|number| number.is_finite()) else {
            return messages::real_too_large(&mut self.ir, span);
        };

        if f64::from(number as f32) == number {
            return Expression::literal(Value::Real(number), SINGLE, span);
        }
        Expression::literal(Extended::literal(digits, number).value(), EXTENDED, span)
    }

    /// Checks a name that stands alone for a value. Pascal calls a function without parentheses, so
    /// the name of one is a call, and so is that of a variable which holds a closure.
    fn value_of(&mut self, name: &Name) -> Expression {
        let span = name.span;
        let symbol = self.resolve(name);

        if let Some(variable) = self.as_variable(&symbol, name)
            && !self.ir.is_routine(variable.ty)
        {
            return variable;
        }
        // Within a function, its own name is its result so far, unless the dialect makes it a
        // recursive call.
        if let Symbol::Routine(routine) = symbol
            && let Some(result) = self.ir.result_of(routine)
            && !self.bare_name_recurses(routine)
        {
            return self.ir.variable(result, span);
        }

        match symbol {
            Symbol::Constant(value) => value.at(span),
            // It has been reported as undeclared.
            Symbol::Missing => Expression::unknown(span),
            // The `E` of a handler `on E: Exception do`.
            Symbol::Caught { class, level } => {
                Expression::new(ExpressionKind::CaughtException(level), class, span)
            }
            Symbol::Type(_) | Symbol::File | Symbol::Label(_) => {
                messages::not_a_value(&mut self.ir, name, symbol.noun())
            }
            // What is left is a routine, standard or not, or a variable that holds a closure.
            _ => {
                let call = self.call_by_name(name, &[], span);
                messages::require_result(&mut self.ir, call, span)
            }
        }
    }

    /// Whether a bare `f` within `f` is a call, as in ISO 7185, and not the result.
    fn bare_name_recurses(&self, function: RoutineId) -> bool {
        let is_call_in_dialect = match self.dialect {
            Dialect::Iso | Dialect::Tp | Dialect::Delphi => true,
            Dialect::Fpc | Dialect::ObjFpc => false,
            // A heading that lists files is the mark of an ISO program.
            Dialect::Auto => self.tree.lists_files,
        };
        is_call_in_dialect && self.ir.parameters(self.ir[function].signature).is_empty()
    }

    /// The variable that `name` stands for, if its `symbol` is any kind of variable.
    pub(super) fn as_variable(&self, symbol: &Symbol, name: &Name) -> Option<Expression> {
        match symbol {
            Symbol::Variable(id) => Some(self.ir.variable(*id, name.span)),
            Symbol::Alias(meant) => Some(meant.clone().at(name.span)),
            Symbol::Free(ty) => Some(self.ir.free_variable(&name.text, *ty, name.span)),
            _ => None,
        }
    }

    /// Checks an expression for its value, but does not call a variable that holds a closure.
    pub(super) fn uncalled(&mut self, expression: &tree::Expression) -> Expression {
        if let Some(name) = expression.kind.as_name() {
            let symbol = self.resolve(name);
            if let Some(variable) = self.as_variable(&symbol, name) {
                return variable;
            }
        }
        self.expression(expression)
    }

    /// Checks an expression that stands for a place. There the name of a function that we are
    /// within is its result, in every dialect.
    pub(super) fn place(&mut self, expression: &tree::Expression) -> Expression {
        let span = expression.span;
        match &*expression.kind {
            Syntax::Name(name) if let Some(&Symbol::Routine(id)) = self.symbol_of(expression) => {
                if let Some(result) = self.ir.result_of(id) {
                    return self.ir.variable(result, span);
                }
                let hint =
                    "only a function has a result, and it can be set only within that function";
                self.ir.fail(span, format!("{} is a routine, not a variable", name.text), hint)
            }
            Syntax::Index(array, subscript) => {
                let array = self.place(array);
                let subscript = self.expression(subscript);
                self.index(array, subscript, span)
            }
            Syntax::Member(record, name) => {
                let record = self.place(record);
                self.member(record, name, span)
            }
            _ => self.uncalled(expression),
        }
    }

    /// Checks a place that is to change. `action` says how, as in "assigned to".
    pub(super) fn target(&mut self, expression: &tree::Expression, action: &str) -> Expression {
        let place = self.place(expression);
        let is_name = expression.kind.as_name().is_some();

        let target =
            messages::require_assignable(&mut self.ir, place, action, is_name, expression.span);
        self.note_written(&target);
        target
    }

    /// `pointer^`
    fn dereference(&mut self, pointer: &tree::Expression, span: Span) -> Expression {
        let pointer = self.expression(pointer);
        let TypeKind::Pointer { target: Some(target) } = self.ir.types[pointer.ty].kind else {
            let role = "what is followed to its target";
            return self.ir.reject(&pointer, role, "a pointer", "check its declaration");
        };
        Expression::new(ExpressionKind::Deref(pointer), target, span)
    }

    /// `@operand`, which is a closure if that names a routine, and else a pointer.
    fn address_of(&mut self, operand: &tree::Expression, span: Span) -> Expression {
        if let Some(name) = operand.kind.as_name()
            && let Symbol::Routine(routine) = self.resolve(name)
        {
            return self.ir.closure(routine, span);
        }

        let variable = self.target(operand, "pointed to");
        self.ir.address_of(variable, span)
    }
}

/// Digits in any base that Pascal has a sign for. Those that fill all 64 bits are negative.
fn parse_integer(literal: &str) -> Result<i64, ParseIntError> {
    for (sign, radix) in [('$', 16), ('%', 2), ('&', 8)] {
        if let Some(digits) = literal.strip_prefix(sign) {
            return u64::from_str_radix(digits, radix).map(u64::cast_signed);
        }
    }
    literal.parse()
}
