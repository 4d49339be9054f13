//! Expressions: literals, names, and the parts of arrays and records.

use super::names::Symbol;
use super::program::{Expression, ExpressionKind, VariableId};
use super::standard::{CHAR, EXTENDED, NIL, SINGLE, TEXT, UNKNOWN, WHOLE};
use super::{Checker, unknown};
use crate::settings::{Dialect, Mode};
use crate::source::{Diagnostic, Span, list};
use crate::syntax::tree::{self, Name};
use crate::trace::{Form, Role, RoutineId, Value};

impl Checker<'_> {
    pub(super) fn expression(&mut self, expression: &tree::Expression) -> Expression {
        use tree::ExpressionKind as Syntax;
        let span = expression.span;
        let constant = |value, ty| Expression::new(ExpressionKind::Constant(value), ty, span);
        match &*expression.kind {
            Syntax::Integer(digits) => match digits.parse() {
                Ok(number) => constant(Value::Integer(number), WHOLE),
                Err(_) => self.fail(
                    span,
                    "this number is too large for an integer",
                    "write it as a real, such as 1e20",
                ),
            },
            Syntax::Real(digits) => match digits.parse::<f64>() {
                // Free Pascal gives a literal the smallest type that holds it exactly.
                Ok(number) if f64::from(number as f32) == number && number.is_finite() => {
                    constant(Value::Real(number), SINGLE)
                }
                Ok(number) if number.is_finite() => constant(Value::Real(number), EXTENDED),
                _ => self.fail(
                    span,
                    "this number is too large for a real",
                    "reals reach about 1e308",
                ),
            },
            Syntax::Text(text) => match text.parse() {
                Ok(letter) => constant(Value::Char(letter), CHAR),
                Err(_) => Expression::new(ExpressionKind::Text(text.clone()), TEXT, span),
            },
            Syntax::Name(name) => self.name(name, expression),
            Syntax::Nil => constant(Value::Nil, NIL),
            Syntax::AddressOf(_) => self.routine_value(expression, UNKNOWN),
            Syntax::Target(pointer) => {
                let pointer = self.expression(pointer);
                match self.types[pointer.ty].form {
                    Form::Pointer { target: Some(target) } => {
                        Expression::new(ExpressionKind::Target(pointer), target, span)
                    }
                    _ => self.require(
                        pointer,
                        false,
                        "what stands before ^",
                        "a pointer",
                        "check its declaration",
                    ),
                }
            }
            Syntax::Parenthesized(inner) => Expression { span, ..self.expression(inner) },
            Syntax::Index(array, subscript) => {
                let array = self.expression(array);
                self.index(array, subscript, span)
            }
            Syntax::Member(record, name) => {
                let record = self.expression(record);
                self.member(record, name, span)
            }
            Syntax::Call(callee, arguments) => self.function_call(callee, arguments, span),
            Syntax::Unary(operator, operand) => self.unary(*operator, operand, span),
            Syntax::Binary(operator, left, right) => self.binary(*operator, left, right, span),
        }
    }

    /// An expression whose value must be known before the run.
    pub(super) fn constant(&mut self, expression: &tree::Expression) -> Expression {
        let value = self.expression(expression);
        if matches!(*value.kind, ExpressionKind::Constant(_) | ExpressionKind::Text(_)) {
            return value;
        }
        let text = self.quote(value.span);
        match super::operator::evaluate(&value.kind) {
            Some(Err(fault)) => self.fail(
                value.span,
                format!("{text} has no value: {fault}"),
                "change the expression",
            ),
            _ => self.fail(
                value.span,
                format!("{text} is not a constant"),
                "only literals and names from `const` can stand here",
            ),
        }
    }

    /// An expression that is assigned to. `doing` says how, as in "assigned to".
    pub(super) fn target(&mut self, expression: &tree::Expression, doing: &str) -> Expression {
        let span = expression.span;
        let target = self.place(expression);
        if target.is_variable() || target.ty == UNKNOWN {
            return target;
        }
        let hint = match &*target.kind {
            ExpressionKind::Call(_) => {
                "a function's result can be set only within that function, by its bare name"
            }
            ExpressionKind::Constant(_)
                if matches!(*expression.kind, tree::ExpressionKind::Name(_)) =>
            {
                "declare it under `var` if it is to change"
            }
            _ => "put a variable here",
        };
        self.fail(
            span,
            format!("{} is not a variable, so it cannot be {doing}", self.quote(span)),
            hint,
        )
    }

    /// As [`Self::expression`], but an open function's name is its result in every dialect.
    pub(super) fn place(&mut self, expression: &tree::Expression) -> Expression {
        match &*expression.kind {
            tree::ExpressionKind::Name(name) => match self.find(&name.text) {
                Some(&Symbol::Routine(routine)) => match self.result_of(routine) {
                    Some(result) => self.variable(result, name.span),
                    None => self.fail(
                        name.span,
                        format!("{} is a routine, not a variable", name.text),
                        "only a function has a result, and it can be set only within that function",
                    ),
                },
                _ => self.uncalled(expression),
            },
            tree::ExpressionKind::Index(array, subscript) => {
                let array = self.place(array);
                self.index(array, subscript, expression.span)
            }
            tree::ExpressionKind::Member(record, name) => {
                let record = self.place(record);
                self.member(record, name, expression.span)
            }
            _ => self.expression(expression),
        }
    }

    pub(super) fn variable(&self, id: VariableId, span: Span) -> Expression {
        let variable = &self.routines[id.owner.index()].variables[id.index];
        let is_found_late = self.looks_up_late() && (id.owner != self.current || self.in_macro);
        let has_call = variable.mode.is_some_and(Mode::is_lazy)
            || is_found_late && self.may_be_thunk(&variable.name);
        Expression { has_call, ..Expression::new(ExpressionKind::Variable(id), variable.ty, span) }
    }

    /// Whether some parameter with this name is passed as a thunk.
    fn may_be_thunk(&self, name: &str) -> bool {
        self.everywhere.iter().any(|v| {
            v.mode.is_some_and(Mode::is_lazy) && v.name.to_lowercase() == name.to_lowercase()
        })
    }

    /// As [`Self::expression`], but a variable that holds a closure is not called.
    pub(super) fn uncalled(&mut self, expression: &tree::Expression) -> Expression {
        let tree::ExpressionKind::Name(name) = &*expression.kind else {
            return self.expression(expression);
        };
        match self.resolve(name) {
            Symbol::Variable(id) => self.variable(id, name.span),
            Symbol::Free(ty) => Expression {
                has_call: self.may_be_thunk(&name.text),
                ..Expression::new(ExpressionKind::Free(name.text.clone()), ty, name.span)
            },
            _ => self.expression(expression),
        }
    }

    /// The result of `routine`, if that is a function whose text we are within.
    pub(super) fn result_of(&self, routine: RoutineId) -> Option<VariableId> {
        let mut open =
            std::iter::successors(Some(self.current), |r| self.routines[r.index()].parent);
        open.find(|&open| open == routine)?;
        let index =
            self.routines[routine.index()].variables.iter().position(|v| v.role == Role::Result)?;
        Some(VariableId { owner: routine, index })
    }

    fn name(&mut self, name: &Name, whole: &tree::Expression) -> Expression {
        let span = name.span;
        match self.resolve(name) {
            Symbol::Constant(value) => Expression { span, ..value },
            Symbol::Missing => unknown(span),
            Symbol::Caught(class, level) => {
                Expression::new(ExpressionKind::Caught(level), class, span)
            }
            Symbol::Variable(_) | Symbol::Free(_) => match self.uncalled(whole) {
                closure if self.types.signature(closure.ty).is_some() => {
                    self.function_call(whole, &[], span)
                }
                variable => variable,
            },
            Symbol::Routine(routine) => {
                match self.result_of(routine).filter(|_| !self.bare_name_calls(routine)) {
                    Some(result) => self.variable(result, span),
                    None => self.function_call(whole, &[], span),
                }
            }
            Symbol::Function(_) | Symbol::Procedure(_) => self.function_call(whole, &[], span),
            other @ (Symbol::Type(_) | Symbol::File | Symbol::Label(..)) => self.fail(
                span,
                format!("{} is {}, not a value", name.text, other.noun()),
                "put a variable or a constant here",
            ),
        }
    }

    /// Whether a bare `f` within `f` is a call, as in ISO 7185, and not the result.
    fn bare_name_calls(&self, function: RoutineId) -> bool {
        let is_iso =
            self.dialect == Dialect::Iso || self.dialect == Dialect::Auto && self.tree.lists_files;
        let signature = self.types.signature(self.routines[function.index()].signature);
        (is_iso || matches!(self.dialect, Dialect::Tp | Dialect::Delphi))
            && signature.is_some_and(|signature| signature.parameters.is_empty())
    }

    fn index(&mut self, array: Expression, subscript: &tree::Expression, span: Span) -> Expression {
        if matches!(self.types[array.ty].form, Form::Flexible { .. }) {
            return self.flexible_element(array, subscript, span);
        }
        let text = self.quote(array.span);
        let Form::Array { index, element } = self.types[array.ty].form else {
            self.expression(subscript);
            return self.require(
                array,
                false,
                "what is indexed",
                "an array",
                "check its declaration, and the number of indexes",
            );
        };
        let subscript = self.expression(subscript);
        let fits = self.types.same_ordinals(subscript.ty, index);
        let (wanted, range) =
            (self.types[self.types.host(index)].name.clone(), self.types.spell_range(index));
        let subscript = self.require(
            subscript,
            fits,
            &format!("an index of {text}"),
            &wanted,
            &format!("its bounds are {range}"),
        );
        Expression::new(ExpressionKind::Index { array, subscript }, element, span)
    }

    fn member(&mut self, record: Expression, name: &Name, span: Span) -> Expression {
        if matches!(*record.kind, ExpressionKind::Caught(_)) {
            return match name.text.to_lowercase().as_str() {
                wanted @ ("message" | "classname") => Expression::new(
                    ExpressionKind::Describe { exception: record, class: wanted != "message" },
                    TEXT,
                    span,
                ),
                _ => self.fail(
                    name.span,
                    format!("an exception has no {}", name.text),
                    "it has Message and ClassName",
                ),
            };
        }
        if matches!(self.types[record.ty].form, Form::Pointer { .. }) {
            let hint = format!("write {}^.{}", self.quote(record.span), name.text);
            return self.require(record, false, "what has a field", "a record", &hint);
        }
        let Form::Record { members } = &self.types[record.ty].form else {
            return self.require(
                record,
                false,
                "what has a field",
                "a record",
                "check its declaration",
            );
        };
        let wanted = name.text.to_lowercase();
        if let Some(member) = members.iter().find(|member| member.name.to_lowercase() == wanted) {
            return Expression::new(
                ExpressionKind::Member { record, offset: member.offset },
                member.ty,
                span,
            );
        }
        let names = || members.iter().map(|member| member.name.as_str());
        let error = Diagnostic::error(format!(
            "{} has no field called {}",
            self.quote(record.span),
            name.text
        ))
        .at(name.span)
        .hint(format!("its fields are {}", list(names(), "and")))
        .suggest(&name.text, names());
        self.report(error);
        unknown(span)
    }
}
