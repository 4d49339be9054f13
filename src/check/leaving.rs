//! Leaving early: exceptions, labels and `goto`.

use std::collections::HashMap;

use super::Checker;
use super::names::{Scope, Symbol};
use super::program::{Ending, ExpressionKind, StatementKind, Try};
use super::standard::{EXCEPTION, UNKNOWN};
use crate::source::Span;
use crate::syntax::tree::{self, Name};
use crate::trace::{Exception, ExceptionId, Form, RoutineId, TypeId};

#[derive(Default)]
pub struct Leaving {
    /// Where the part of a `try` that we are within starts. No jump may cross the edge of one.
    region: Option<u32>,
    /// How many `except` parts we are within.
    handling: usize,
    /// The region in which each label stands.
    labels: HashMap<(RoutineId, usize), Option<u32>>,
    /// Each `goto` whose label's routine is not yet checked, with the region that the label must be in.
    jumps: Vec<((RoutineId, usize), Option<u32>, Name)>,
}

impl Checker<'_> {
    fn label_named(&mut self, name: &Name) -> Option<(RoutineId, usize)> {
        match self.find(&name.text) {
            Some(&Symbol::Label(owner, index)) => Some((owner, index)),
            _ => {
                self.error(
                    name.span,
                    format!("the label {} is not declared", name.text),
                    format!("put `label {};` among the declarations", name.text),
                );
                None
            }
        }
    }

    pub(super) fn label_here(&mut self, name: &Name) -> Option<StatementKind> {
        let label = self.label_named(name)?;
        if label.0 != self.current {
            self.error(
                name.span,
                format!("the label {} belongs to another routine", name.text),
                "declare a label in the routine whose statement it marks",
            );
        } else if self.leaving.labels.insert(label, self.leaving.region).is_some() {
            self.error(
                name.span,
                format!("the label {} marks two statements", name.text),
                "give one of them another",
            );
        }
        self.routines[label.0.index()].labels[label.1].span = name.span;
        Some(StatementKind::Label(label.1))
    }

    pub(super) fn goto(&mut self, name: &Name) -> Option<StatementKind> {
        let (owner, index) = self.label_named(name)?;
        let is_far = owner != self.current;
        self.routines[owner.index()].labels[index].is_far |= is_far;

        self.leaving.jumps.push(((owner, index), self.leaving.region, name.clone()));
        Some(StatementKind::Goto(owner, index))
    }

    /// Once a routine's body is checked: each `goto` to one of its labels must be able to get there.
    pub(super) fn settle_jumps(&mut self) {
        let current = self.current;
        for (label, region, name) in
            self.leaving.jumps.extract_if(.., |(label, ..)| label.0 == current).collect::<Vec<_>>()
        {
            match self.leaving.labels.get(&label) {
                None => self.error(
                    name.span,
                    format!("no statement has the label {}", name.text),
                    format!("write `{}:` before one", name.text),
                ),
                Some(own) if *own != region => self.error(
                    name.span,
                    "a goto cannot jump into or out of a try",
                    "raise an exception instead",
                ),
                Some(_) => {}
            }
        }
    }

    pub(super) fn class(&mut self, name: &Name) -> TypeId {
        match self.named_type(name) {
            ty if ty == UNKNOWN || matches!(self.types[ty].form, Form::Exception { .. }) => ty,
            _ => self.bad_type(
                name.span,
                format!("{} is not a class of exceptions", name.text),
                "use Exception, or a class(Exception) of your own",
            ),
        }
    }

    pub(super) fn try_statement(
        &mut self,
        body: &[tree::Statement],
        ending_at: u32,
        ending: &tree::Ending,
        span: Span,
    ) -> StatementKind {
        self.traits.handles = true;
        let outer = self.leaving.region.replace(span.start);
        let body = self.body(body, Span::new(span.start, ending_at));
        self.leaving.region = Some(ending_at);
        let ending = match ending {
            tree::Ending::Finally(last) => Ending::Finally(self.body(last, span)),
            tree::Ending::Except { handlers, otherwise } => {
                self.leaving.handling += 1;
                let mut checked: Vec<_> =
                    handlers.iter().map(|handler| self.handler(handler, ending_at)).collect();
                checked.extend(otherwise.as_ref().map(|rest| (None, self.body(rest, span))));
                self.leaving.handling -= 1;
                Ending::Except(checked)
            }
        };
        self.leaving.region = outer;
        StatementKind::Try(Box::new(Try {
            body,
            ending_span: Span::new(ending_at, ending_at + 1),
            ending,
        }))
    }

    fn handler(
        &mut self,
        handler: &tree::Handler,
        from: u32,
    ) -> (Option<TypeId>, Vec<super::program::Statement>) {
        let class = self.class(&handler.class);
        let mut scope = Scope::default();
        handler.variable.iter().for_each(|name| {
            scope.predeclare(&name.text, Symbol::Caught(class, self.leaving.handling - 1))
        });
        self.scopes.push(scope);
        let body = self.branch(&handler.body, from);
        self.scopes.pop();
        (Some(class), body)
    }

    /// `raise Class.Create('message')`, or a bare `raise` in a handler.
    pub(super) fn raise(
        &mut self,
        exception: Option<&tree::Expression>,
        span: Span,
    ) -> Option<StatementKind> {
        use tree::ExpressionKind::{Call, Member, Name};
        let Some(exception) = exception else { return Some(StatementKind::Raise(None)) };
        let made = match &*exception.kind {
            Call(constructor, arguments) => match (&*constructor.kind, &arguments[..]) {
                (Member(class, create), [message])
                    if create.text.eq_ignore_ascii_case("create") =>
                {
                    Some((&*class.kind, &message.value))
                }
                _ => None,
            },
            _ => None,
        };
        let Some((Name(class), message)) = made else {
            self.error(
                span,
                "this is not an exception that can be raised",
                "write raise Exception.Create('a message')",
            );
            return None;
        };
        let class = Some(self.class(class)).filter(|&class| class != UNKNOWN).unwrap_or(EXCEPTION);
        let message = self.constant(message);
        let text = super::conversion::literal(&message);
        let fits = text.is_some() || matches!(*message.kind, ExpressionKind::Text(_));
        self.require(message, fits, "a message", "a string", "put it in quotes");
        self.exceptions.push(Exception { class, message: text.unwrap_or_default() });
        Some(StatementKind::Raise(Some(ExceptionId(self.exceptions.len() as u32 - 1))))
    }
}
