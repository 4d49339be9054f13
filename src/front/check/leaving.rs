//! Leaving early: `exit` and its kin, exceptions, labels and `goto`.

use std::collections::{BTreeSet, HashMap};

use super::Checker;
use super::names::Symbol;
use super::standard::{EXCEPTION, INTEGER, TEXT, UNKNOWN};
use crate::front::common::tree::{self, Name};
use crate::ir::program::{Ending, Expression, Leave, StatementKind, Try};
use crate::source::Span;
use crate::trace::{Exception, ExceptionId, Role, RoutineId, RoutineKind, TypeId, TypeKind};

#[derive(Default)]
pub struct Leaving {
    /// Where the part of a `try` that we are within starts. No jump may cross the edge of one.
    region: Option<u32>,
    /// How many `except` parts we are within.
    pub handling: usize,
    /// What we are within, in the current routine, the outermost first.
    pub around: Vec<Around>,
    /// The region in which each label stands.
    labels: HashMap<(RoutineId, usize), Option<u32>>,
    /// Each `goto` whose label's routine is not yet checked, with the region that the label must be in.
    jumps: Vec<((RoutineId, usize), Option<u32>, Name)>,
}

/// Something that `break`, `continue` or `exit` has to do with.
pub enum Around {
    Loop,
    Switch,
    Finally,
    /// An anonymous block with its own frame, and the ways in which it is left early.
    Block(BTreeSet<Leave>),
}

impl Leaving {
    /// Gives what was so in the routine around, for [`Self::leave_routine`].
    pub fn enter_routine(&mut self) -> (usize, Vec<Around>) {
        (std::mem::take(&mut self.handling), std::mem::take(&mut self.around))
    }

    pub fn leave_routine(&mut self, outer: (usize, Vec<Around>)) {
        (self.handling, self.around) = outer;
    }
}

impl Checker<'_> {
    pub(super) fn inside<T>(&mut self, around: Around, check: impl FnOnce(&mut Self) -> T) -> T {
        self.leaving.around.push(around);
        let result = check(self);
        self.leaving.around.pop();
        result
    }

    pub(super) fn looping<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.inside(Around::Loop, check)
    }

    /// A block with a frame cannot be jumped out of. It returns, with a result that says how its
    /// caller is to go on leaving.
    pub(super) fn leave(&mut self, what: Leave, span: Span) -> Option<StatementKind> {
        let matters = |around: &&mut Around| match around {
            Around::Loop => what != Leave::Routine,
            Around::Switch => what == Leave::Loop,
            Around::Finally | Around::Block(_) => true,
        };
        match self.leaving.around.iter_mut().rfind(matters) {
            Some(Around::Block(ways)) => {
                ways.insert(what);
                let set = StatementKind::Assign {
                    target: self.way_out(span),
                    value: super::integer(what as i64 + 1, span),
                };
                return Some(StatementKind::Group(vec![set, StatementKind::Leave(Leave::Routine)]));
            }
            Some(Around::Finally) => self.error(
                span,
                "a `finally` part cannot be left early",
                "put the rest of it under an `if`",
            ),
            None if what != Leave::Routine => {
                self.error(span, "this is not within a loop", "remove it")
            }
            _ => return Some(StatementKind::Leave(what)),
        }
        None
    }

    /// The result of the current block.
    pub(super) fn way_out(&mut self, span: Span) -> Expression {
        let name = self.routines[self.current.index()].name.clone();
        let id = self
            .result_of(self.current)
            .unwrap_or_else(|| self.add_variable(&name, INTEGER, Role::Result, None));
        self.variable(id, span)
    }

    /// `return`, or `exit`.
    pub(super) fn return_statement(
        &mut self,
        value: Option<&tree::Expression>,
        span: Span,
    ) -> Option<StatementKind> {
        let mut open =
            std::iter::successors(Some(self.current), |id| self.routines[id.index()].parent);
        let function = open.find(|id| self.routines[id.index()].kind != RoutineKind::Block)?;
        let first = match (value, self.result_of(function)) {
            (Some(value), Some(result)) => {
                let (target, name) =
                    (self.variable(result, span), self.routines[function.index()].name.clone());
                let value = self.expression_as(value, target.ty, &format!("the result of {name}"));
                Some(self.assigning(target, value))
            }
            (Some(value), None) if self.is_c() => self.call_statement(value),
            (Some(value), None) => {
                self.error(value.span, "only a function has a result", "write `exit` alone");
                None
            }
            (None, _) => None,
        };
        Some(StatementKind::Group(
            first.into_iter().chain(self.leave(Leave::Routine, span)).collect(),
        ))
    }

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
            ty if ty == UNKNOWN || matches!(self.types[ty].kind, TypeKind::Exception { .. }) => ty,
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
            tree::Ending::Finally(last) => {
                Ending::Finally(self.inside(Around::Finally, |this| this.body(last, span)))
            }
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
    ) -> (Option<TypeId>, Vec<crate::ir::program::Statement>) {
        let class = self.class(&handler.class);
        let body = self.in_scope(|this| {
            handler.variable.iter().for_each(|name| {
                this.declare_implicit(&name.text, Symbol::Caught(class, this.leaving.handling - 1))
            });
            this.branch(&handler.body, from)
        });
        (Some(class), body)
    }

    /// `raise Class.Create('message')`, or a bare `raise` in a handler.
    pub(super) fn raise(
        &mut self,
        exception: Option<&tree::Expression>,
        span: Span,
    ) -> Option<StatementKind> {
        use tree::ExpressionKind::{Call, Member, Name};
        let Some(exception) = exception else {
            if self.leaving.handling == 0 {
                self.error(
                    span,
                    "nothing is being handled here, so nothing can be raised again",
                    "do so directly within the handler",
                );
            }
            return Some(StatementKind::Raise(None));
        };
        let made = match &*exception.kind {
            Call(constructor, arguments)
                if let Member(class, create) = &*constructor.kind
                    && let Name(class) = &*class.kind =>
            {
                Some((class, create.text.to_lowercase(), &arguments[..]))
            }
            _ => None,
        };
        let (class, message) = match made {
            Some((class, create, [message])) if create == "create" => {
                (class, self.expression_as(&message.value, TEXT, "a message"))
            }
            Some((class, create, arguments)) if create == "createfmt" => {
                (class, self.formatted(arguments, exception.span))
            }
            _ => {
                self.error(
                    span,
                    "this is not an exception that can be raised",
                    "write raise Exception.Create('a message')",
                );
                return None;
            }
        };
        let class = Some(self.class(class)).filter(|&class| class != UNKNOWN).unwrap_or(EXCEPTION);
        Some(self.raising(class, Some(message)))
    }

    pub(super) fn raising(&mut self, class: TypeId, load: Option<Expression>) -> StatementKind {
        let known = load.as_ref().and_then(super::conversion::literal);
        let load = load.filter(|_| known.is_none());
        self.exceptions.push(Exception { class, message: known.unwrap_or_default() });
        StatementKind::Raise(Some((ExceptionId(self.exceptions.len() as u32 - 1), load)))
    }
}
