//! The blocks of a C-like program, where declarations stand among the statements. One with a frame
//! of its own is a routine that is called where it stands.

use std::collections::BTreeSet;

use super::leaving::Around;
use super::names::Symbol;
use super::standard::{INTEGER, UNKNOWN};
use super::{Checker, integer};
use crate::front::common::tree::{self, Declaration as Syntax, Name};
use crate::ir::program::{
    Arm, Call, CallTarget, Expression, ExpressionKind, Statement, StatementKind,
};
use crate::settings::{Blocks, Scope};
use crate::source::Span;
use crate::trace::{Declaration, Meaning, Role, RoutineId, RoutineKind, Value};

fn declarations_of<'s>(statements: &[&'s tree::Statement]) -> Vec<&'s Syntax> {
    let lists = statements.iter().filter_map(|statement| {
        if let tree::StatementKind::Declare(list) = &*statement.kind { Some(list) } else { None }
    });
    lists.flatten().collect()
}

impl Checker<'_> {
    /// The statements at the top level, then `main` if there is one that they do not call.
    pub(super) fn top_level(&mut self, block: &tree::Block) {
        self.function_body(block, Span::new(0, u32::MAX));
        let Some(&Symbol::Routine(main)) =
            self.find("main").filter(|_| self.settings.entry.is_none())
        else {
            return;
        };
        let routine = &self.routines[main.index()];
        let is_call = |statement: &Statement| matches!(&statement.kind, StatementKind::Call(call) if matches!(*call.kind, ExpressionKind::Call(Call { target: CallTarget::Routine(id), .. }) if id == main));
        if !self.routines[0].body.iter().any(is_call) {
            let span = routine.span;
            let call = self.bare_call(main, &[], span);
            self.routines[0].body.push(Statement { kind: StatementKind::Call(call), span });
        }
    }

    /// A call that the source does not spell out. It has these whole numbers as its first arguments,
    /// and no value for the rest.
    pub(super) fn bare_call(&self, routine: RoutineId, numbers: &[i64], span: Span) -> Expression {
        let signature = self.routines[routine.index()].signature;
        let (declared, nowhere) = (self.signature_of(signature), Span::new(span.end, span.end));
        let value = |at: usize, ty| {
            numbers
                .get(at)
                .filter(|_| self.is_integer(ty))
                .map_or(Value::Unset, |&number| Value::Integer(number))
        };
        let arguments = declared
            .parameters
            .iter()
            .enumerate()
            .map(|(at, parameter)| self.filled(parameter.ty, value(at, parameter.ty), nowhere));
        Expression::new(
            ExpressionKind::Call(Call {
                target: CallTarget::Routine(routine),
                signature,
                arguments: arguments.collect(),
            }),
            declared.result.unwrap_or(UNKNOWN),
            span,
        )
    }

    fn function_body(&mut self, block: &tree::Block, extent: Span) {
        let statements: Vec<&tree::Statement> = block.body.iter().collect();
        // JavaScript's `var` belongs to the function, whatever block it stands in.
        let mut pending = if self.margin.is_script {
            statements.iter().rev().copied().collect()
        } else {
            Vec::new()
        };
        while let Some(statement) = pending.pop() {
            pending.extend(statement.kind.statements().into_iter().rev());
            for declaration in declarations_of(&[statement]) {
                if let Syntax::Local(local @ tree::Local { is_hoisted: true, .. }) = declaration {
                    self.declare_early(local);
                }
            }
        }
        self.hoist(&statements);
        let body = self.body(&block.body, extent);
        let routine = &mut self.routines[self.current.index()];
        (routine.body, routine.body_span) = (body, block.body_span);
    }

    fn declare_early(&mut self, local: &tree::Local) {
        if !local.is_hoisted || self.find_here(&local.name.text).is_none() {
            let ty = self.ty(&local.ty);
            let id = self.add_variable(&local.name.text, ty, Role::Local, None);
            self.declare(&local.name, Symbol::Variable(id));
        }
    }

    /// Declares what is known throughout a block: its constants and functions, and a script's variables.
    pub(super) fn hoist(&mut self, statements: &[&tree::Statement]) {
        for declaration in declarations_of(statements) {
            match declaration {
                Syntax::Constant(name, value) => {
                    let value = self.constant(value);
                    self.declare(name, Symbol::Constant(value));
                }
                Syntax::Routine(routine) => drop(self.declare_routine(&routine.kind)),
                Syntax::Local(local) if self.margin.is_script && !local.is_hoisted => {
                    self.declare_early(local)
                }
                _ => {}
            }
        }
    }

    /// What is left to do where the declarations stand.
    pub(super) fn declarations(&mut self, declarations: &[Syntax]) -> Option<StatementKind> {
        let mut effects = Vec::new();
        for declaration in declarations {
            match declaration {
                Syntax::Local(local) => effects.extend(self.local(local)),
                Syntax::Static(name, ty, value) => self.static_variable(name, ty, value.as_ref()),
                Syntax::Routine(routine) => match self.find_here(&routine.kind.name.text) {
                    Some(&Symbol::Routine(id))
                        if self.routines[id.index()].span == routine.kind.name.span =>
                    {
                        self.function(id, routine)
                    }
                    Some(_) => {}
                    None => self.error(
                        routine.kind.name.span,
                        "a function cannot be declared here",
                        "put braces around it",
                    ),
                },
                _ => {}
            }
        }
        (!effects.is_empty()).then_some(StatementKind::Group(effects))
    }

    fn function(&mut self, id: RoutineId, routine: &tree::Node<tree::Routine>) {
        self.within_routine(id, &routine.kind.heading, |this| {
            routine.kind.block.iter().for_each(|block| this.function_body(block, routine.span))
        });
    }

    /// A name such as `block2`, for what has none. `routine` is the last that was added.
    fn name_anonymous(&mut self, routine: RoutineId, stem: &str) {
        if self.routines[routine.index()].name.is_empty() {
            let number_of = |name: &str| name.strip_prefix(stem)?.parse::<u32>().ok();
            let last = self.routines.iter().rev().find_map(|other| number_of(&other.name));
            self.routines[routine.index()].name =
                format!("{stem}{}", last.map_or(1, |last| last.saturating_add(1)));
        }
        let (name, from) = (
            self.routines[routine.index()].name.clone(),
            self.routines[routine.index()].span.start,
        );
        self.routines[self.current.index()].declarations.push(Declaration {
            name,
            from,
            meaning: Meaning::Routine { routine },
        });
    }

    /// A function that is a value.
    pub(super) fn anonymous(&mut self, routine: &tree::Node<tree::Routine>) -> Expression {
        let name = &routine.kind.name;
        let id = self.new_routine(name, &routine.kind.heading);
        self.name_anonymous(id, "lambda");
        self.routines[id.index()].is_passed = true;
        self.in_scope(|this| {
            this.declare_implicit(&name.text, Symbol::Routine(id));
            this.function(id, routine);
        });
        Expression::new(
            ExpressionKind::Closure(id),
            self.routines[id.index()].signature,
            routine.span,
        )
    }

    /// Whether these statements declare anything that is their own.
    pub(super) fn declares(&self, statements: &[&tree::Statement]) -> bool {
        declarations_of(statements).iter().any(|declaration| match declaration {
            Syntax::Local(local) => !(local.is_hoisted && self.margin.is_script),
            other => !matches!(other, Syntax::Constant(..)),
        })
    }

    pub(super) fn anonymous_block(
        &mut self,
        name: Option<&Name>,
        statements: &[&tree::Statement],
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Option<StatementKind> {
        let has_frames = self.settings.blocks == Blocks::Frames || self.scope == Scope::Dynamic;
        self.scoped_block(
            name,
            has_frames && (name.is_some() || self.declares(statements)),
            span,
            out,
            |this, out| {
                this.hoist(statements);
                statements.iter().for_each(|statement| this.statement(statement, span.start, out));
                this.sequence(&[], span.start..span.end, out);
            },
        )
    }

    /// Runs `check` in a scope of its own. Without a frame, its statements go to `out`; with one, they
    /// are a routine's, and the statement that calls that is given.
    pub(super) fn scoped_block(
        &mut self,
        name: Option<&Name>,
        has_frame: bool,
        span: Span,
        out: &mut Vec<Statement>,
        check: impl FnOnce(&mut Self, &mut Vec<Statement>),
    ) -> Option<StatementKind> {
        if !has_frame {
            self.in_scope(|this| check(this, out));
            return None;
        }
        let (brace, plain) =
            (Span::new(span.start, span.start + 1), self.routine_type(Vec::new(), None, span));
        let id = self.add_routine(
            name.unwrap_or(&Name { text: String::new(), span: brace }),
            RoutineKind::Block,
            Some(self.current),
            plain,
        );
        self.name_anonymous(id, "block");
        let (outer, handling, mut body) = (
            std::mem::replace(&mut self.current, id),
            std::mem::take(&mut self.leaving.handling),
            Vec::new(),
        );
        self.leaving.around.push(Around::Block(BTreeSet::new()));
        self.in_scope(|this| check(this, &mut body));
        let ways = if let Some(Around::Block(ways)) = self.leaving.around.pop() {
            ways
        } else {
            BTreeSet::new()
        };
        let silent = |kinds| Statement { kind: StatementKind::Silent(kinds), span };
        if !ways.is_empty() {
            body.insert(
                0,
                silent(vec![StatementKind::Assign {
                    target: self.way_out(brace),
                    value: integer(0, brace),
                }]),
            );
            self.routines[id.index()].signature =
                self.routine_type(Vec::new(), Some(INTEGER), span);
        }
        (self.routines[id.index()].body, self.routines[id.index()].body_span) = (body, span);
        (self.current, self.leaving.handling) = (outer, handling);
        let call = self.bare_call(id, &[], brace);
        let arm = |way| Arm {
            span: Span::default(),
            labels: vec![(way as i64 + 1, way as i64 + 1)],
            body: vec![silent(Vec::from_iter(self.leave(way, span)))],
        };
        let arms: Vec<Arm> = ways.into_iter().map(arm).collect();
        Some(if arms.is_empty() {
            StatementKind::Call(call)
        } else {
            StatementKind::Case { selector: call, arms, otherwise: Vec::new() }
        })
    }
}
