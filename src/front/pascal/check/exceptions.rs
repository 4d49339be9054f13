//! Free Pascal's exceptions: `try`, `raise`, and the classes that they name.

use super::Checker;
use super::jumps::Construct;
use super::names::Symbol;
use crate::front::common::{Name, messages};
use crate::front::pascal::tree::{self, Argument, ExpressionKind as Syntax};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, Statement, StatementKind, TryEnding};
use crate::ir::standard::{TEXT, UNKNOWN};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::{TypeId, TypeKind};

/// `class.constructor(arguments)`
struct Construction<'e> {
    class: &'e Name,
    constructor: &'e Name,
    arguments: &'e [Argument],
}

impl<'e> Construction<'e> {
    fn of(expression: &'e tree::Expression) -> Option<Self> {
        let Syntax::Call(callee, arguments) = &*expression.kind else { return None };
        let Syntax::Member(class, constructor) = &*callee.kind else { return None };
        Some(Self { class: class.kind.as_name()?, constructor, arguments })
    }

    fn calls(&self, constructor: &str) -> bool {
        self.constructor.text.eq_ignore_ascii_case(constructor)
    }
}

impl Checker<'_> {
    /// The class of exceptions that `name` means.
    pub(super) fn class(&mut self, name: &Name) -> TypeId {
        let ty = self.named_type(name);
        if ty == UNKNOWN || matches!(self.ir.types[ty].kind, TypeKind::Exception { .. }) {
            return ty;
        }

        let message = format!("{} is not a class of exceptions", name.text);
        self.ir.fail_type(name.span, message, "use Exception, or a class(Exception) of your own")
    }

    pub(super) fn try_statement(
        &mut self,
        body: &[tree::Statement],
        ending_at: u32,
        ending: &tree::Ending,
        span: Span,
    ) -> StatementKind {
        // Free Pascal lets a handler catch a run-time error even in a program that uses no unit.
        self.ir.traits.catches_faults |= self.dialect != Dialect::Auto;

        // The guarded part and its ending are two regions, and no `goto` may leave either.
        let outer_region = self.labels.region.replace(span.start);
        let body = self.body(body, Span::new(span.start, ending_at));

        self.labels.region = Some(ending_at);
        let ending = self.ending(ending, ending_at, span);
        self.labels.region = outer_region;

        self.ir.guarded(body, ending_at, ending)
    }

    fn ending(&mut self, ending: &tree::Ending, ending_at: u32, span: Span) -> TryEnding {
        match ending {
            tree::Ending::Finally(statements) => {
                self.surroundings.enter(Construct::Finally);
                let body = self.body(statements, span);
                self.surroundings.exit();
                TryEnding::Finally(body)
            }
            tree::Ending::Except { handlers, otherwise } => {
                let level = self.surroundings.handler_depth();
                self.surroundings.enter(Construct::Except);

                let mut checked = Vec::new();
                for handler in handlers {
                    let class = self.class(&handler.class);
                    checked
                        .push((Some(class), self.handler_body(handler, class, level, ending_at)));
                }
                if let Some(statements) = otherwise {
                    checked.push((None, self.body(statements, span)));
                }

                self.surroundings.exit();
                TryEnding::Except(checked)
            }
        }
    }

    /// The body of `on E: Class do`, within which `E` is the exception.
    fn handler_body(
        &mut self,
        handler: &tree::Handler,
        class: TypeId,
        level: usize,
        ending_at: u32,
    ) -> Vec<Statement> {
        self.scopes.open();
        if let Some(variable) = &handler.variable {
            self.scopes.declare_implicit(&variable.text, Symbol::Caught { class, level });
        }
        let body = self.branch(&handler.body, ending_at);
        self.scopes.close();
        body
    }

    /// `E.Message` or `E.ClassName`.
    pub(super) fn exception_property(
        &mut self,
        exception: Expression,
        name: &Name,
        span: Span,
    ) -> Expression {
        let function = match name.text.to_lowercase().as_str() {
            "message" => Builtin::ExceptionValue,
            "classname" => Builtin::ClassName,
            _ => {
                let message = format!("an exception has no {}", name.text);
                return self.ir.fail(name.span, message, "it has Message and ClassName");
            }
        };
        Expression::library(function, vec![exception], TEXT, span)
    }

    /// `raise Class.Create('message')`, or the same with `CreateFmt`.
    pub(super) fn raise(
        &mut self,
        exception: &tree::Expression,
        span: Span,
    ) -> Option<StatementKind> {
        let (class, message) = match Construction::of(exception) {
            Some(made) if made.calls("create") && made.arguments.len() == 1 => {
                (made.class, self.expression_as(&made.arguments[0].value, TEXT, "a message"))
            }
            Some(made) if made.calls("createfmt") => {
                (made.class, self.format(made.arguments, exception.span))
            }
            _ => {
                let hint = "write raise Exception.Create('a message')";
                self.ir.error(span, "this is not an exception that can be raised", hint);
                return None;
            }
        };

        let class = self.class(class);
        Some(self.ir.raise(class, Some(message)))
    }

    /// A bare `raise`, within a handler.
    pub(super) fn raise_again(&mut self, span: Span) -> StatementKind {
        if self.surroundings.handler_depth() == 0 {
            messages::nothing_to_raise_again(&mut self.ir, span);
        }
        StatementKind::Raise(None)
    }
}
