//! Jumps: `exit`, `break` and `continue`, and labels and `goto`.

use std::collections::HashMap;

use super::Checker;
use super::names::Symbol;
use crate::front::common::{Name, messages};
use crate::front::pascal::tree;
use crate::ir::program::{Label, Leave, Statement, StatementKind};
use crate::source::Span;
use crate::trace::RoutineId;

/// Something that matters to a jump from within it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Construct {
    Loop,
    Except,
    Finally,
}

/// The constructs that we are within, the outermost first. No statement holds a routine, so they
/// are all in the current one.
#[derive(Default)]
pub struct Surroundings(Vec<Construct>);

impl Surroundings {
    pub fn enter(&mut self, construct: Construct) {
        self.0.push(construct);
    }

    pub fn exit(&mut self) {
        self.0.pop();
    }

    /// How many `except` parts we are within.
    pub fn handler_depth(&self) -> usize {
        self.0.iter().filter(|&&construct| construct == Construct::Except).count()
    }
}

/// A label, by its routine and its place among that routine's labels.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LabelId {
    owner: RoutineId,
    index: usize,
}

/// The part of a `try` that a statement lies in, by where that starts. There is none outside every
/// `try`. No `goto` may cross from one region to another.
pub type Region = Option<u32>;

/// A `goto` whose label may not have been placed yet.
struct PendingGoto {
    label: LabelId,
    name: Name,
    region: Region,
}

/// What it takes to check that each `goto` can reach its label.
#[derive(Default)]
pub struct Labels {
    /// The region that we are within.
    pub region: Region,
    /// The region of each label that marks a statement.
    placed: HashMap<LabelId, Region>,
    pending: Vec<PendingGoto>,
}

impl Checker<'_> {
    /// `break`, `continue`, or the jump of an `exit`.
    pub(super) fn leave(&mut self, what: Leave, span: Span) -> Option<StatementKind> {
        for construct in self.surroundings.0.iter().rev() {
            match construct {
                Construct::Finally => {
                    messages::cannot_leave_finally(&mut self.ir, span);
                    return None;
                }
                Construct::Loop if what != Leave::Routine => {
                    return Some(StatementKind::Leave(what));
                }
                Construct::Loop | Construct::Except => {}
            }
        }

        if what != Leave::Routine {
            messages::not_within_loop(&mut self.ir, span);
            return None;
        }
        Some(StatementKind::Leave(what))
    }

    /// `exit`, or `exit(result)`.
    pub(super) fn exit(&mut self, value: Option<&tree::Expression>, span: Span) -> StatementKind {
        let mut effects = Vec::new();

        match (value, self.ir.result_of(self.ir.current)) {
            (Some(value), Some(result)) => {
                let target = self.ir.variable(result, span);
                let role = format!("the result of {}", self.ir.routine().name);
                let value = self.expression_as(value, target.ty, &role);
                effects.push(self.ir.assign(target, value));
            }
            (Some(value), None) => {
                self.ir.error(value.span, "only a function has a result", "write `exit` alone");
            }
            (None, _) => {}
        }

        if let Some(jump) = self.leave(Leave::Routine, span) {
            effects.push(jump);
        }
        StatementKind::Group(effects)
    }

    pub(super) fn declare_label(&mut self, name: &Name) {
        let owner = self.ir.current;
        let labels = &mut self.ir[owner].labels;
        labels.push(Label { name: name.text.clone(), span: name.span, is_far: false });

        let index = labels.len() - 1;
        self.declare(name, Symbol::Label(LabelId { owner, index }));
    }

    fn find_label(&mut self, name: &Name) -> Option<LabelId> {
        if let Some(&Symbol::Label(label)) = self.scopes.find(&name.text) {
            return Some(label);
        }

        let message = format!("the label {} is not declared", name.text);
        let hint = format!("put `label {};` among the declarations", name.text);
        self.ir.error(name.span, message, hint);
        None
    }

    /// Appends to `out` the label that marks the next statement.
    pub(super) fn place_label(&mut self, name: &Name, out: &mut Vec<Statement>) {
        let Some(label) = self.find_label(name) else { return };

        if label.owner != self.ir.current {
            let message = format!("the label {} belongs to another routine", name.text);
            let hint = "declare a label in the routine whose statement it marks";
            self.ir.error(name.span, message, hint);
        } else if self.labels.placed.insert(label, self.labels.region).is_some() {
            let message = format!("the label {} marks two statements", name.text);
            self.ir.error(name.span, message, "give one of them another");
        }

        self.ir[label.owner].labels[label.index].span = name.span;
        out.push(Statement { kind: StatementKind::Label(label.index), span: name.span });
    }

    pub(super) fn goto(&mut self, name: &Name) -> Option<StatementKind> {
        let label = self.find_label(name)?;
        if label.owner != self.ir.current {
            self.ir[label.owner].labels[label.index].is_far = true;
        }

        let region = self.labels.region;
        self.labels.pending.push(PendingGoto { label, name: name.clone(), region });
        Some(StatementKind::Goto(label.owner, label.index))
    }

    /// Once a routine's body is checked: each `goto` to one of its labels must be able to get there.
    pub(super) fn check_gotos(&mut self) {
        let current = self.ir.current;

        for goto in self.labels.pending.extract_if(.., |goto| goto.label.owner == current) {
            let Name { text, span } = goto.name;
            match self.labels.placed.get(&goto.label) {
                None => {
                    let message = format!("no statement has the label {text}");
                    self.ir.error(span, message, format!("write `{text}:` before one"));
                }
                Some(&region) if region != goto.region => {
                    let message = "a goto cannot jump into or out of a try";
                    self.ir.error(span, message, "raise an exception instead");
                }
                Some(_) => {}
            }
        }
    }
}
