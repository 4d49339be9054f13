//! Expressions: literals, names, and the parts of arrays and strings.

use super::Checker;
use super::names::Symbol;
use crate::front::clike::tree::{self, ExpressionKind as Syntax};
use crate::front::common::{Name, messages};
use crate::ir::Direction;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{CHAR, INT64, NIL, REAL, UNKNOWN};
use crate::source::Span;
use crate::trace::{TypeKind, Value};

impl Checker<'_> {
    /// Checks an expression for its value, and lowers it to the IR. An error is reported, and gives
    /// an expression of the unknown type, so that checking can go on.
    pub(super) fn expression(&mut self, expression: &tree::Expression) -> Expression {
        let span = expression.span;
        match &*expression.kind {
            Syntax::Integer(literal) => match parse_integer(literal) {
                Some(number) => Expression::integer(number, span),
                None => messages::integer_too_large(&mut self.ir, span),
            },
            Syntax::Real(literal) => match literal.parse::<f64>() {
                Ok(number) if number.is_finite() => {
                    Expression::literal(Value::Real(number), REAL, span)
                }
                _ => messages::real_too_large(&mut self.ir, span),
            },
            // Single quotes make a character if they hold just one, and otherwise a string.
            Syntax::Character(text) if let Ok(character) = text.parse::<char>() => {
                Expression::literal(Value::Char(character), CHAR, span)
            }
            Syntax::Character(text) | Syntax::Text(text) => Expression::text(text, span),
            Syntax::Null => Expression::literal(Value::Nil, NIL, span),
            // A list has no type of its own. Where an array is wanted, `expression_for` takes the
            // list before it gets here.
            Syntax::List(_) => messages::untyped_list(&mut self.ir, span),
            Syntax::Function(function) => self.function_expression(function),

            Syntax::Name(name) => self.value_of(name),
            // `Math.PI` and the like are each one standard name.
            Syntax::Member(..) if let Some(name) = self.plain_name(expression) => {
                self.value_of(&name)
            }
            Syntax::Member(object, name) => self.property(object, name, span),
            Syntax::Index(array, subscript) => {
                let array = self.expression(array);
                let subscript = self.expression(subscript);
                self.index(array, subscript, span)
            }
            Syntax::Deref(pointer) => self.dereference(pointer, span),
            Syntax::AddressOf(operand) => self.address_of(operand, span),

            Syntax::Parenthesized(inner) => self.expression(inner).at(span),
            Syntax::Unary(operator, operand) => self.unary(*operator, operand, span),
            Syntax::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            Syntax::Conditional(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise, span)
            }
            Syntax::Assign(operator, target, value) => {
                self.assignment_value(*operator, target, value, span)
            }
            Syntax::Postfix(operator, target) => self.postfix_value(*operator, target, span),
            Syntax::Call(callee, arguments) => {
                let call = self.call(callee, arguments, span);
                messages::require_result(&mut self.ir, call, callee.span)
            }
        }
    }

    /// A name that stands alone for a value. That of a function is a closure, and not a call.
    pub(super) fn value_of(&mut self, name: &Name) -> Expression {
        let span = name.span;
        match self.resolve(name) {
            Symbol::Constant(value) => value.at(span),
            Symbol::Variable(id) => self.ir.variable(id, span),
            Symbol::Free(ty) => self.ir.free_variable(&name.text, ty, span),
            Symbol::Routine(id) => self.ir.closure(id, span),
            // A standard function has no closure, so `random` alone can only be a call.
            Symbol::StandardFunction(function) => self.standard_function(function, name, &[], span),
            Symbol::StandardProcedure(_) => messages::has_no_value(&mut self.ir, span),
            Symbol::Type(_) => messages::not_a_value(&mut self.ir, name, "a type"),
            Symbol::Missing => Expression::unknown(span),
        }
    }

    /// An expression that stands where a function is wanted.
    pub(super) fn function_value(&mut self, expression: &tree::Expression) -> Expression {
        if let Some(name) = expression.kind.as_name()
            && let Symbol::StandardFunction(_) | Symbol::StandardProcedure(_) = self.resolve(name)
        {
            return messages::not_passable(&mut self.ir, name, expression.span);
        }
        self.expression(expression)
    }

    /// An expression that is to change. `action` says how, as in "assigned to".
    pub(super) fn target(&mut self, expression: &tree::Expression, action: &str) -> Expression {
        let target = self.expression(expression);
        let is_name = expression.kind.as_name().is_some();
        messages::require_assignable(&mut self.ir, target, action, is_name, expression.span)
    }

    /// An element of an array, or a character of a string.
    pub(super) fn index(
        &mut self,
        array: Expression,
        subscript: Expression,
        span: Span,
    ) -> Expression {
        let subscript = self.convert(subscript, INT64, "an index");

        match self.ir.types[array.ty].kind {
            TypeKind::Text { .. } => {
                // The machine counts the characters of a string from 1.
                let position = self.ir.step(subscript, Direction::Up, span);
                Expression::library(Builtin::CharAt, vec![array, position], CHAR, span)
            }
            TypeKind::Pointer { .. } => {
                let hint = "declare a parameter that takes an array as `int a[]`";
                self.ir.fail(span, "arithmetic on pointers is not supported", hint)
            }
            _ => self.ir.element(array, subscript, span),
        }
    }

    /// `object.name`. There are no objects, so only two names have a meaning here.
    fn property(&mut self, object: &tree::Expression, name: &Name, span: Span) -> Expression {
        let object = self.expression(object);

        match name.text.as_str() {
            "length" => self.ir.length(object, span),
            // What `catch (e)` gets is the message itself.
            "message" if self.ir.types.is_text(object.ty) => object,
            _ if object.ty == UNKNOWN => Expression::unknown(object.span),
            other => {
                let hint = "there are no objects; an array and a string have only .length";
                self.ir.fail(name.span, format!("`.{other}` is not supported"), hint)
            }
        }
    }

    /// `*pointer`
    fn dereference(&mut self, pointer: &tree::Expression, span: Span) -> Expression {
        let pointer = self.expression(pointer);

        match self.ir.types[pointer.ty].kind {
            TypeKind::Pointer { target: Some(target) } => {
                Expression::new(ExpressionKind::Deref(pointer), target, span)
            }
            // `(*f)(x)` is the same as `f(x)`.
            TypeKind::Routine(_) => pointer,
            _ => {
                let role = "what is followed to its target";
                self.ir.reject(&pointer, role, "a pointer", "check its declaration")
            }
        }
    }

    /// `&operand`, which is a closure if that names a function, and else a pointer.
    fn address_of(&mut self, operand: &tree::Expression, span: Span) -> Expression {
        if let Some(&Symbol::Routine(routine)) = self.symbol_of(operand) {
            return self.ir.closure(routine, span);
        }

        let variable = self.target(operand, "pointed to");
        self.ir.address_of(variable, span)
    }
}

/// A decimal, octal or hexadecimal literal, if it fits. One that fills all 64 bits is negative.
fn parse_integer(literal: &str) -> Option<i64> {
    if let Some(digits) = literal.strip_prefix("0x").or_else(|| literal.strip_prefix("0X")) {
        return u64::from_str_radix(digits, 16).ok().map(u64::cast_signed);
    }

    // As in JavaScript, `09` is decimal, since it cannot be octal.
    if literal.starts_with('0')
        && let Ok(octal) = i64::from_str_radix(literal, 8)
    {
        return Some(octal);
    }
    literal.parse().ok()
}
