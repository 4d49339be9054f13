//! Statements, and the markers that stand between them.

use super::Checker;
use super::specifiers::storage_class;
use crate::front::c::tree::{
    self, CppStatement, ExpressionKind, Label, StatementKind as Syntax, StorageClass,
};
use crate::front::common::Name;
use crate::front::common::blocks::{self, Construct};
use crate::ir::program::{self, Expression, Leave, Statement, StatementKind};
use crate::ir::standard::BOOLEAN;
use crate::settings::{Blocks, Scope};
use crate::source::Span;
use crate::trace::Value;

/// A label that the current function has mentioned.
pub struct LabelUse {
    /// Its place among the function's labels.
    index: usize,
    first_mention: Span,
    is_placed: bool,
}

/// Whether a statement has a label for `goto` within it.
pub fn has_label(statement: &tree::Statement) -> bool {
    match &*statement.kind {
        Syntax::Labelled(Label::Named(_), _) => true,
        Syntax::Block(statements) => statements.iter().any(has_label),
        Syntax::If { then, otherwise, .. } => has_label(then) || otherwise.iter().any(has_label),
        Syntax::Labelled(_, body)
        | Syntax::Switch { body, .. }
        | Syntax::While { body, .. }
        | Syntax::DoWhile { body, .. }
        | Syntax::For { body, .. } => has_label(body),
        Syntax::Cpp(CppStatement::RangeFor { body, .. }) => has_label(body),
        Syntax::Cpp(CppStatement::Try(body, handlers)) => {
            let handled = handlers.iter().flat_map(|handler| &handler.body.statements);
            body.statements.iter().chain(handled).any(has_label)
        }
        _ => false,
    }
}

/// Whether a statement declares anything that its block would have to hold.
fn needs_frame(statement: &tree::Statement) -> bool {
    match &*statement.kind {
        Syntax::Function(_) => true,
        Syntax::Declare(declaration) => {
            let storage = storage_class(&declaration.specifiers);
            !declaration.declarators.is_empty()
                && !matches!(storage, Some(StorageClass::Typedef | StorageClass::Extern))
        }
        _ => false,
    }
}

impl<'t> Checker<'t> {
    /// Appends the statements of one block to `out`, with the markers that lie in `extent`.
    pub(super) fn sequence(
        &mut self,
        statements: &'t [tree::Statement],
        extent: Span,
        out: &mut Vec<Statement>,
    ) {
        for statement in statements {
            if let Syntax::Function(function) = &*statement.kind {
                self.hoist_function(function);
            }
        }
        for statement in statements {
            self.statement(statement, extent.start, out);
        }
        self.markers.place(extent.start..extent.end, out);
    }

    /// One statement within another, with the markers between `from` and itself.
    pub(super) fn branch(&mut self, statement: &'t tree::Statement, from: u32) -> Vec<Statement> {
        let mut out = Vec::new();
        self.statement(statement, from, &mut out);
        out
    }

    /// Appends a statement to `out`, with the markers between `from` and itself.
    pub(super) fn statement(
        &mut self,
        statement: &'t tree::Statement,
        from: u32,
        out: &mut Vec<Statement>,
    ) {
        let span = statement.span;
        self.markers.place(from..span.start, out);

        let kind = match &*statement.kind {
            Syntax::Empty => return,
            Syntax::Declare(declaration) => {
                let effects = self.declaration(declaration);
                declaration_statement(effects)
            }
            Syntax::Function(function) => {
                self.function_definition(function, span);
                None
            }
            Syntax::Effect(expression) => Some(StatementKind::Group(self.effects(expression))),
            Syntax::Block(statements) => {
                let has_frame = statements.iter().any(needs_frame) && self.allows_frames(span);
                self.in_scope(has_frame, span, out, |this, out| {
                    this.sequence(statements, span, out)
                });
                None
            }
            Syntax::Labelled(label, labelled) => {
                self.place_label(label, span, out);
                self.statement(labelled, span.start, out);
                None
            }

            Syntax::If { condition, then, otherwise } => Some(StatementKind::If {
                condition: self.condition(condition),
                then: self.branch(then, span.start),
                otherwise: otherwise.iter().flat_map(|it| self.branch(it, span.start)).collect(),
            }),
            Syntax::Switch { selector, body } => Some(self.switch(selector, body, span)),
            Syntax::While { condition, body } => Some(StatementKind::While {
                condition: self.condition(condition),
                body: self.loop_body(body, span),
                step: Vec::new(),
            }),
            Syntax::DoWhile { body, while_at, condition } => {
                Some(self.do_while(body, *while_at, condition, span))
            }
            Syntax::For { start, condition, step, body } => {
                // Its counter lies in the frame around it, unless names are found by their frames.
                let has_frame = self.ir.scope == Scope::Dynamic
                    && needs_frame(start)
                    && self.allows_frames(span);
                self.in_scope(has_frame, span, out, |this, out| {
                    this.statement(start, span.start, out);
                    let kind = this.for_loop(condition.as_ref(), step.as_ref(), body, span);
                    out.push(Statement { kind, span });
                });
                None
            }

            Syntax::Cpp(statement) => {
                self.cpp_statement(statement, span, out);
                None
            }
            Syntax::Goto(label) => Some(self.goto(label)),
            Syntax::Break => self.surroundings.leave(&mut self.ir, Leave::Loop, span),
            Syntax::Continue => self.surroundings.leave(&mut self.ir, Leave::Iteration, span),
            Syntax::Return(value) => Some(self.return_statement(value.as_ref(), span)),
        };

        out.extend(kind.map(|kind| Statement { kind, span }));
        self.markers.place_trailing(span.end, out);
    }

    /// Whether the block at `span`, which declares something, may have a frame of its own.
    fn allows_frames(&mut self, span: Span) -> bool {
        let is_dynamic = self.ir.scope == Scope::Dynamic;
        if is_dynamic && self.body.has_labels {
            let message =
                "under dynamic scope, a function with a label cannot declare names in a block";
            self.ir.error(span, message, "declare them at the top of the function");
        }

        // A `throw;` must be in the frame of its handler.
        let is_wanted =
            self.settings.blocks == Blocks::Frames && self.surroundings.handler_depth == 0;
        !self.body.has_labels && (is_dynamic || is_wanted)
    }

    /// Appends what `check` gives to `out`, in a new scope. If that has a frame, it is a routine,
    /// and `out` gets the call of it.
    pub(super) fn in_scope(
        &mut self,
        has_frame: bool,
        span: Span,
        out: &mut Vec<Statement>,
        check: impl FnOnce(&mut Self, &mut Vec<Statement>),
    ) {
        self.scopes.open();
        if has_frame {
            let frame = self.surroundings.open_frame(&mut self.ir, None, span);
            let mut body = Vec::new();
            check(self, &mut body);
            out.push(self.surroundings.close_frame(&mut self.ir, frame, body));
        } else {
            let outer_declarations = self.ir.routine().declarations.len();
            check(self, out);
            self.end_inner_scope(span, outer_declarations);
        }
        self.scopes.close();
    }

    /// Tells the trace that the names which have been declared since there were
    /// `outer_declarations` are visible only within `span`.
    pub(super) fn end_inner_scope(&mut self, span: Span, outer_declarations: usize) {
        let routine = self.ir.routine_mut();
        if routine.declarations.len() > outer_declarations {
            routine.inner_scopes.push(span);
        }
    }

    pub(super) fn loop_body(&mut self, body: &'t tree::Statement, span: Span) -> Vec<Statement> {
        self.surroundings.enter(Construct::Loop);
        let body = self.branch(body, span.start);
        self.surroundings.exit();
        body
    }

    fn do_while(
        &mut self,
        body: &'t tree::Statement,
        while_at: u32,
        condition: &'t tree::Expression,
        span: Span,
    ) -> StatementKind {
        let mut body = self.loop_body(body, span);
        self.markers.place(span.start..span.end, &mut body);

        // The IR's loop goes on until its condition holds.
        let condition = Expression::not(self.condition(condition), condition.span);
        StatementKind::Repeat {
            body,
            until: Span::new(while_at.min(span.end), span.end),
            condition,
        }
    }

    /// All of a `for` but its first part.
    fn for_loop(
        &mut self,
        condition: Option<&'t tree::Expression>,
        step: Option<&'t tree::Expression>,
        body: &'t tree::Statement,
        span: Span,
    ) -> StatementKind {
        let condition = match condition {
            Some(condition) => self.condition(condition),
            None => Expression::literal(Value::Boolean(true), BOOLEAN, span),
        };
        let body = self.loop_body(body, span);

        let mut steps = Vec::new();
        if let Some(step) = step {
            self.steps(step, &mut steps);
        }
        StatementKind::While { condition, body, step: steps }
    }

    /// The last part of a `for`. Each expression between its commas is a statement.
    fn steps(&mut self, step: &'t tree::Expression, out: &mut Vec<Statement>) {
        if let ExpressionKind::Comma(left, right) = &*step.kind {
            self.steps(left, out);
            self.steps(right, out);
        } else {
            out.push(Statement { kind: StatementKind::Group(self.effects(step)), span: step.span });
        }
    }

    fn return_statement(
        &mut self,
        value: Option<&'t tree::Expression>,
        span: Span,
    ) -> StatementKind {
        let result = self.ir.result_of(blocks::enclosing_function(&self.ir));
        let mut effects = match (value, result.zip(self.body.result)) {
            (Some(value), Some((result, ty))) => {
                let value = self.expression_for(value, ty);
                let role = format!("the result of {}", self.body.name);
                let value = self.convert_for_assignment(value, ty, &role);
                vec![self.ir.assign(self.ir.variable(result, span), value.code)]
            }
            // gcc lets a function with no result return a value, and drops it.
            (Some(value), None) => self.effects(value),
            (None, _) => Vec::new(),
        };

        effects.extend(self.surroundings.leave(&mut self.ir, Leave::Routine, span));
        StatementKind::Group(effects)
    }

    fn goto(&mut self, label: &Name) -> StatementKind {
        StatementKind::Goto(self.ir.current, self.label(label).index)
    }

    /// The label of the current function that has this name, which is added at its first mention.
    fn label(&mut self, name: &Name) -> &mut LabelUse {
        let labels = &mut self.ir.routine_mut().labels;
        self.body.labels.entry(name.text.clone()).or_insert_with(|| {
            labels.push(program::Label { name: name.text.clone(), span: name.span, is_far: false });
            LabelUse { index: labels.len() - 1, first_mention: name.span, is_placed: false }
        })
    }

    fn place_label(&mut self, label: &Label, span: Span, out: &mut Vec<Statement>) {
        // A `switch` takes its own labels, so one that gets here is further in or outside any.
        let Label::Named(name) = label else {
            let message = "a `case` or a `default` is supported only directly within a switch";
            return self.ir.error(span, message, "move it out of the statement around it");
        };

        let label = self.label(name);
        let index = label.index;
        if std::mem::replace(&mut label.is_placed, true) {
            let message = format!("there are two labels called {}", name.text);
            return self.ir.error(name.span, message, "rename one of them");
        }

        self.ir.routine_mut().labels[index].span = name.span;
        out.push(Statement { kind: StatementKind::Label(index), span: name.span });
    }

    /// Reports each label that the current function jumps to and does not have.
    pub(super) fn check_gotos(&mut self) {
        let mut missing: Vec<_> = self.body.labels.iter().filter(|(_, it)| !it.is_placed).collect();
        missing.sort_by_key(|(_, label)| label.first_mention.start);

        for (name, label) in missing {
            let message = format!("{} has no label {name}", self.body.name);
            self.ir.error(
                label.first_mention,
                message,
                format!("put `{name}:` before a statement"),
            );
        }
    }
}

/// The statement for what some declarations do. A run does not stop at one that does nothing that
/// the program can see.
fn declaration_statement(effects: Vec<StatementKind>) -> Option<StatementKind> {
    if effects.is_empty() {
        None
    } else if effects.iter().all(|effect| matches!(effect, StatementKind::Unlogged(_))) {
        Some(StatementKind::Unlogged(effects))
    } else {
        Some(StatementKind::Group(effects))
    }
}
