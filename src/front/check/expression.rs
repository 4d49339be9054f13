//! Expressions: literals, names, and the parts of arrays and records.

use super::names::Symbol;
use super::standard::{CHAR, EXTENDED, INT64, NIL, REAL, SINGLE, TEXT, UNKNOWN};
use super::{Checker, unknown};
use crate::front::common::tree::{self, Name};
use crate::ir::extended::Extended;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, VariableId};
use crate::settings::{Dialect, Mode};
use crate::source::{Diagnostic, Span, list};
use crate::trace::{Role, RoutineId, TypeKind, Value};

impl Checker<'_> {
    pub(super) fn expression(&mut self, expression: &tree::Expression) -> Expression {
        use tree::ExpressionKind as Syntax;
        let span = expression.span;
        let constant = |value, ty| Expression::new(ExpressionKind::Constant(value), ty, span);
        match &*expression.kind {
            Syntax::Integer(digits)
                if self.is_c()
                    && digits.starts_with('0')
                    && let Ok(octal) = i64::from_str_radix(digits, 8) =>
            {
                constant(Value::Integer(octal), INT64)
            }
            Syntax::Integer(digits) => match whole_number(digits) {
                Ok(number) => constant(Value::Integer(number), INT64),
                Err(_) => self.fail(
                    span,
                    "this number is too large for an integer",
                    "write it as a real, such as 1e20",
                ),
            },
            Syntax::Real(digits) => match digits.parse::<f64>() {
                Ok(number) if self.is_c() && number.is_finite() => {
                    constant(Value::Real(number), REAL)
                }
                // Free Pascal gives a literal the smallest type that holds it exactly.
                Ok(number) if f64::from(number as f32) == number && number.is_finite() => {
                    constant(Value::Real(number), SINGLE)
                }
                Ok(number) if number.is_finite() => {
                    constant(Extended::literal(digits, number).value(), EXTENDED)
                }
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
            Syntax::Quoted(text) => super::text(text, span),
            Syntax::List(items) if !self.is_c() => self.set(items, span),
            Syntax::List(_) | Syntax::Fields(_) => self.fail(
                span,
                "nothing here says what type this is of",
                "give it to a variable of an array or record type",
            ),
            Syntax::Assign(operator, target, value) => {
                self.assignment_value(*operator, target, Some(value), span)
            }
            Syntax::Postfix(operator, target) => {
                self.assignment_value(Some(*operator), target, None, span)
            }
            Syntax::Conditional(condition, then, otherwise) => {
                self.choice(condition, then, otherwise, span)
            }
            Syntax::Function(routine) => self.anonymous(routine),
            Syntax::Name(name) => self.name(name, expression),
            Syntax::Nil => constant(Value::Nil, NIL),
            Syntax::AddressOf(_) => self.routine_value(expression, UNKNOWN),
            Syntax::Deref(pointer) => {
                let pointer = self.expression(pointer);
                match self.types[pointer.ty].kind {
                    TypeKind::Pointer { target: Some(target) } => {
                        Expression::new(ExpressionKind::Deref(pointer), target, span)
                    }
                    TypeKind::Routine(_) if self.is_c() => pointer,
                    _ => self.require(
                        pointer,
                        false,
                        "what is followed to its target",
                        "a pointer",
                        "check its declaration",
                    ),
                }
            }
            Syntax::Parenthesized(inner) => Expression { span, ..self.expression(inner) },
            Syntax::Index(array, subscript) => {
                let (array, subscript) = (self.expression(array), self.expression(subscript));
                self.index(array, subscript, span)
            }
            Syntax::Member(..) if let Some(plain) = self.qualified(expression) => {
                self.expression(&plain)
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
        let folds = std::mem::replace(&mut self.folds, true);
        let value = self.expression(expression);
        self.folds = folds;
        if matches!(*value.kind, ExpressionKind::Constant(_) | ExpressionKind::Text(_)) {
            return value;
        }
        let text = self.quote(value.span);
        match crate::ir::evaluate(&value.kind) {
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
        if target.is_variable() || target.letter_of().is_some() || target.ty == UNKNOWN {
            self.note_written(&target);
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
                Some(&Symbol::Routine(routine)) if !self.is_c() => match self.result_of(routine) {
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
                let (array, subscript) = (self.place(array), self.expression(subscript));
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
        self.everywhere
            .iter()
            .any(|v| v.mode.is_some_and(Mode::is_lazy) && self.key(&v.name) == self.key(name))
    }

    /// As [`Self::expression`], but a variable that holds a closure is not called.
    pub(super) fn uncalled(&mut self, expression: &tree::Expression) -> Expression {
        let tree::ExpressionKind::Name(name) = &*expression.kind else {
            return self.expression(expression);
        };
        match self.resolve(name) {
            Symbol::Variable(id) => self.variable(id, name.span),
            Symbol::Alias(meant) => Expression { span: name.span, ..meant },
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
            Symbol::Routine(_) if self.is_c() => self.routine_value(whole, UNKNOWN),
            Symbol::Variable(_) | Symbol::Alias(_) | Symbol::Free(_) => {
                match self.uncalled(whole) {
                    closure if self.types.signature(closure.ty).is_some() && !self.is_c() => {
                        self.function_call(whole, &[], span)
                    }
                    variable => variable,
                }
            }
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

    /// `Math.floor` or `console.log` as the one name that it is here, unless the program has its own `Math`.
    pub(super) fn qualified(&self, expression: &tree::Expression) -> Option<tree::Expression> {
        let tree::ExpressionKind::Member(owner, member) = &*expression.kind else { return None };
        let tree::ExpressionKind::Name(owner) = &*owner.kind else { return None };
        let is_library = matches!(
            owner.text.to_lowercase().as_str(),
            "math" | "console" | "system" | "sysutils"
        ) && self.find(&owner.text).is_none();
        let text = if owner.text == "console" { "print" } else { &member.text };
        let span = expression.span;
        is_library.then(|| {
            tree::Node::new(
                span.start,
                tree::ExpressionKind::Name(Name { text: text.to_owned(), span }),
                span.end,
            )
            .ok()
        })?
    }

    pub(super) fn index(
        &mut self,
        array: Expression,
        subscript: Expression,
        span: Span,
    ) -> Expression {
        let subscript = if self.is_c() && !self.is_integer(subscript.ty) {
            self.convert(subscript, INT64, "an index")
        } else {
            subscript
        };
        let text = self.quote(array.span);
        let (index, element) = match self.types[array.ty].kind {
            TypeKind::Array { index, element } => (index, element),
            TypeKind::Flexible { .. } => return self.flexible_element(array, subscript, span),
            TypeKind::Text { .. } => {
                let position = self.convert(subscript, INT64, "an index");
                let position =
                    if self.is_c() { self.neighbour(position, true, span) } else { position };
                return self.library(Builtin::Letter, vec![array, position], CHAR, span);
            }
            TypeKind::Pointer { .. } if self.is_c() => {
                return self.fail(
                    span,
                    "arithmetic on pointers is not supported",
                    "declare a parameter that takes an array as `int a[]`",
                );
            }
            _ => {
                return self.require(
                    array,
                    false,
                    "what is indexed",
                    "an array",
                    "check its declaration, and the number of indexes",
                );
            }
        };
        let fits = self.types.same_ordinals(subscript.ty, index);
        let (wanted, range) =
            (self.types[self.types.host(index)].name.clone(), self.types.format_range(index));
        let subscript = self.require(
            subscript,
            fits,
            &format!("an index of {text}"),
            &wanted,
            &format!("its bounds are {range}"),
        );
        Expression::new(ExpressionKind::Index { array, subscript }, element, span)
    }

    pub(super) fn member(&mut self, record: Expression, name: &Name, span: Span) -> Expression {
        if matches!(*record.kind, ExpressionKind::Caught(_)) {
            return match name.text.to_lowercase().as_str() {
                "message" => self.library(Builtin::Message, vec![record], TEXT, span),
                "classname" => self.library(Builtin::ClassName, vec![record], TEXT, span),
                _ => self.fail(
                    name.span,
                    format!("an exception has no {}", name.text),
                    "it has Message and ClassName",
                ),
            };
        }
        if self.is_c() && name.text == "length" {
            return self.length(record, span);
        }
        if self.is_c() && name.text == "message" && self.types.is_text(record.ty) {
            return record;
        }
        if self.is_c() && record.ty != UNKNOWN {
            return self.fail(
                name.span,
                format!("`.{}` is not supported", name.text),
                "there are no objects; an array and a string have only .length",
            );
        }
        if let TypeKind::Pointer { target: Some(target) } = self.types[record.ty].kind
            && self.dialect == Dialect::Delphi
            && matches!(self.types[target].kind, TypeKind::Record { .. })
        {
            return self.member(
                Expression::new(ExpressionKind::Deref(record), target, span),
                name,
                span,
            );
        }
        if matches!(self.types[record.ty].kind, TypeKind::Pointer { .. }) {
            let hint = format!("write {}^.{}", self.quote(record.span), name.text);
            return self.require(record, false, "what has a field", "a record", &hint);
        }
        let TypeKind::Record { members } = &self.types[record.ty].kind else {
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

/// Digits in any base that Pascal has a sign for. Those that fill all 64 bits are negative.
fn whole_number(digits: &str) -> Result<i64, std::num::ParseIntError> {
    match [("$", 16), ("%", 2), ("&", 8)]
        .into_iter()
        .find_map(|(sign, radix)| Some((digits.strip_prefix(sign)?, radix)))
    {
        Some((digits, radix)) => u64::from_str_radix(digits, radix).map(|bits| bits as i64),
        None => digits.parse(),
    }
}
