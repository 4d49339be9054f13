//! Expressions: literals, names, and what can be assigned to.
//!
//! What a name means in Pascal depends on where it stands. Within a function `f`, it is the result
//! in `f := 1` but may be a call in `x := f`. A variable that holds a closure is called in
//! `x := g`, but not in `g <> nil`. So there are three ways to check an expression: for its value,
//! as a place, and uncalled.

use super::Checker;
use super::names::Symbol;
use crate::front::common::{Name, messages};
use crate::front::pascal::tree::{self, ExpressionKind as Syntax};
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{CHAR, NIL};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::{RoutineId, TypeKind, Value};

impl Checker<'_> {
    /// Checks an expression for its value, and lowers it to the IR. An error is reported, and gives
    /// an expression of the unknown type, so that checking can go on.
    pub(super) fn expression(&mut self, expression: &tree::Expression) -> Expression {
        let span = expression.span;
        match &*expression.kind {
            Syntax::Integer(digits) => self.integer_literal(digits, span),
            Syntax::Real(digits) => self.real_literal(digits, span),
            // Pascal quotes characters and strings alike: a literal of just one character is a
            // `char`.
            Syntax::Text(text) => {
                self.note_literal(text, span);
                match text.parse::<char>() {
                    Ok(character) => Expression::literal(Value::Char(character), CHAR, span),
                    Err(_) => Expression::text(text, span),
                }
            }
            Syntax::Nil => Expression::literal(Value::Nil, NIL, span),
            // Where an array or a record is wanted, `expression_for` takes its value before it gets
            // here. So a list here is a set, and fields such as `(x: 1; y: 2)` are an error, since
            // nothing says which record they are of.
            Syntax::List(items) => self.set(items, span),
            Syntax::Fields(_) => messages::untyped_list(&mut self.ir, span),

            Syntax::Name(name) => {
                let value = self.value_of(name);
                self.warn_of_unset_result(&value);
                self.note_variant_read(value)
            }
            Syntax::Index(array, subscript) => {
                let array = self.expression(array);
                let subscript = self.expression(subscript);
                self.index(array, subscript, span)
            }
            // `Math.Pi` and the like are each one name.
            Syntax::Member(..) if let Some(name) = self.name_of(expression) => self.value_of(&name),
            Syntax::Member(record, name) => {
                let record = self.expression(record);
                let field = self.member(record, name, span);
                self.note_variant_read(field)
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
            Symbol::Type(_) | Symbol::File | Symbol::Label(_) | Symbol::RandomSeed => {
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
        if let Some(name) = self.name_of(expression) {
            let symbol = self.resolve(&name);
            if let Some(variable) = self.as_variable(&symbol, &name) {
                return variable;
            }
            if matches!(symbol, Symbol::Missing) {
                return Expression::unknown(name.span);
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
            Syntax::Member(record, name) if self.name_of(expression).is_none() => {
                let record = self.place(record);
                self.member(record, name, span)
            }
            _ => self.uncalled(expression),
        }
    }

    /// Checks a place that is to change. `action` says how, as in "assigned to".
    pub(super) fn target(&mut self, expression: &tree::Expression, action: &str) -> Expression {
        let target = self.changeable(expression, action);
        self.note_result_set(&target);
        target
    }

    /// Checks a place that is to change, but does not yet count it as having a value.
    pub(super) fn changeable(&mut self, expression: &tree::Expression, action: &str) -> Expression {
        let target = self.assignable(expression, action);
        self.refuse_constant_parameter(&target, action);
        target
    }

    /// Checks a place that may change through an alias, and takes note of that.
    fn assignable(&mut self, expression: &tree::Expression, action: &str) -> Expression {
        if let Syntax::Call(callee, _) = &*expression.kind
            && self.type_named_by(callee).is_some()
        {
            let message = format!("a cast that is {action} is not supported");
            return self.ir.fail(expression.span, message, "cast the value, not the variable");
        }

        let place = self.place(expression);
        let is_name = expression.kind.as_name().is_some();

        let target =
            messages::require_assignable(&mut self.ir, place, action, is_name, expression.span);
        self.note_written(&target);
        self.note_variant_written(&target);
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
        if let Some(name) = self.name_of(operand)
            && let Symbol::Routine(routine) = self.resolve(&name)
        {
            return self.ir.closure(routine, span);
        }

        let variable = self.assignable(operand, "pointed to");
        self.give_up_mirroring();
        self.ir.address_of(variable, span)
    }
}
