//! PL/0 to P-code, as Wirth's one-pass compiler makes it.

use super::{Mark, PCode, Word, finish, layouts};
use crate::compile::Target;
use crate::compile::header::{Provenance, Tables};
use crate::compile::layout::Layout;
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::program::{self, Expression, ExpressionKind, Statement, StatementKind};
use crate::settings::Machine;
use crate::source::{Diagnostic, Span};
use crate::trace::{
    self, Action, CallId, CallSite, Callee, CodeAddress, Construct, Marker, Meaning, PInstruction,
    Purpose, RoutineId, StatementId, Use, UseId, Waypoint,
};

type Made = Result<(), Diagnostic>;

struct Generator<'g> {
    target: &'g Target<'g>,
    layouts: &'g [Layout],
    words: Vec<Word>,
    tables: Tables,
    /// For the next instruction.
    marks: Vec<Mark>,
    current: RoutineId,
    span: Span,
    /// For each procedure, the address of its INC, once that is known.
    bodies: Vec<Option<CodeAddress>>,
    /// How many operands lie above the frame.
    height: i64,
}

pub fn compile(target: &Target<'_>, provenance: Provenance) -> Result<PCode, Diagnostic> {
    let layouts = layouts(target)?;
    let count = layouts.len();
    let mut generator = Generator {
        target,
        layouts: &layouts,
        words: Vec::new(),
        tables: Tables {
            entries: vec![0; count],
            flows: vec![Vec::new(); count],
            ..Tables::default()
        },
        marks: Vec::new(),
        current: RoutineId::MAIN,
        span: Span::default(),
        bodies: vec![None; count],
        height: 0,
    };
    generator.block(RoutineId::MAIN)?;
    let Generator { mut words, tables, .. } = generator;
    // A call that came before its procedure's INC goes by way of the JMP that opens the block.
    for word in words.iter_mut().filter(|word| word.instruction.m == 0) {
        word.instruction.m =
            word.call.map_or(0, |(_, callee)| tables.entries[callee.index()].into());
    }
    Ok(finish(target, &layouts, words, tables, provenance))
}

fn beyond(span: Span) -> Diagnostic {
    Diagnostic::error("a P-machine has no instructions for this")
        .at(span)
        .hint("give --convention dragon")
}

impl Generator<'_> {
    fn here(&self) -> CodeAddress {
        self.words.len() as CodeAddress
    }

    fn emit(&mut self, action: Action, l: u32, m: i64) -> &mut Word {
        let (at, marks) = (self.words.len(), std::mem::take(&mut self.marks));
        self.words.push(Word { marks, ..Word::new(PInstruction { action, l, m }, self.span) });
        &mut self.words[at]
    }

    fn operate(&mut self, action: Action) {
        let operations = Action::operations(self.target.convention.machine);
        self.emit(
            action,
            0,
            operations.iter().position(|&own| own == Some(action)).unwrap_or(0) as i64,
        );
    }

    /// Emits a jump, which [`Self::land`] is to complete.
    fn jump(&mut self, action: Action) -> usize {
        self.emit(action, 0, 0);
        self.words.len() - 1
    }

    fn land(&mut self, jump: usize) {
        (self.words[jump].instruction.m, self.words[jump].passed_marks) =
            (self.here().into(), self.marks.len());
    }

    /// Notes the code from `from` on as a piece of the control flow.
    fn chart(&mut self, is: Construct, span: Span, from: CodeAddress) {
        let waypoint =
            Waypoint { is, text: self.target.source.excerpt(span), code: (from, self.here()) };
        self.tables.flows[self.current.index()].push(waypoint);
    }

    fn mark(&mut self, is: Construct) {
        self.chart(is, Span::default(), self.here());
    }

    fn block(&mut self, id: RoutineId) -> Made {
        let routine = &self.target.program[id];
        self.tables.entries[id.index()] = self.here();
        // The main block has no heading to stand for.
        self.span = if id == RoutineId::MAIN { routine.body_span } else { routine.span };
        let opening = self.jump(Action::Jump);
        self.words[opening].about.clone_from(&routine.name);
        for declaration in &routine.declarations {
            if let Meaning::Routine { routine } = declaration.meaning {
                self.block(routine)?;
            }
        }
        self.land(opening);
        (self.current, self.span) = (id, routine.body_span);
        self.bodies[id.index()] = Some(self.here());
        self.emit(Action::Reserve, 0, self.layouts[id.index()].end.into())
            .about
            .clone_from(&routine.name);
        self.statements(&routine.body)?;
        self.span = Span::new(routine.body_span.end.saturating_sub(1), routine.body_span.end);
        match (id, self.target.convention.machine) {
            (RoutineId::MAIN, Machine::Pm0) => _ = self.emit(Action::Halt, 0, 3),
            _ => self.operate(Action::Return),
        }
        Ok(())
    }

    fn statements(&mut self, statements: &[Statement]) -> Made {
        for &Statement { ref kind, span } in statements {
            let line = self.target.source.line_of(span.start);
            if let StatementKind::Marker(name) = kind {
                self.marks.push(Mark::Marker(self.tables.markers.len() as u32));
                self.tables.markers.push(Marker { name: name.clone(), line });
                continue;
            }
            let top = (self.here(), self.marks.len());
            self.marks.push(Mark::Statement(StatementId(self.tables.statements.len() as u32)));
            self.tables.statements.push(trace::Statement { routine: self.current, line, span });
            self.span = span;
            match kind {
                StatementKind::If { condition, then, otherwise } => {
                    self.choice(condition, then, otherwise)?
                }
                StatementKind::While { condition, body, .. } => {
                    self.repetition(condition, body, top)?
                }
                simple => {
                    self.simple(simple)?;
                    self.chart(Construct::Action, span, top.0);
                }
            }
        }
        Ok(())
    }

    /// Gives the jump that is taken if the condition fails.
    fn test(&mut self, is: Construct, condition: &Expression) -> Result<usize, Diagnostic> {
        let from = self.here();
        self.expression(condition)?;
        let jump = self.jump(Action::JumpIfZero);
        self.chart(is, condition.span, from);
        Ok(jump)
    }

    fn choice(
        &mut self,
        condition: &Expression,
        then: &[Statement],
        otherwise: &[Statement],
    ) -> Made {
        let span = self.span;
        let mut jump = self.test(Construct::If, condition)?;
        self.statements(then)?;
        if !otherwise.is_empty() {
            self.span = span;
            let past = self.jump(Action::Jump);
            self.land(std::mem::replace(&mut jump, past));
            self.mark(Construct::Else);
            self.statements(otherwise)?;
        }
        self.land(jump);
        self.mark(Construct::End);
        Ok(())
    }

    fn repetition(
        &mut self,
        condition: &Expression,
        body: &[Statement],
        (top, marks): (CodeAddress, usize),
    ) -> Made {
        let span = self.span;
        self.mark(Construct::Loop);
        let exit = self.test(Construct::While, condition)?;
        self.statements(body)?;
        self.span = span;
        self.emit(Action::Jump, 0, top.into()).passed_marks = marks;
        self.land(exit);
        self.mark(Construct::End);
        Ok(())
    }

    fn simple(&mut self, kind: &StatementKind) -> Made {
        match kind {
            StatementKind::Group(kinds) => kinds.iter().try_for_each(|kind| self.simple(kind)),
            StatementKind::Assign { target, value } => {
                self.expression(value)?;
                self.variable(Action::Store, target)
            }
            StatementKind::Read { targets, .. } => targets.iter().try_for_each(|target| {
                self.emit(Action::Read, 0, 2);
                self.variable(Action::Store, target)
            }),
            StatementKind::Write { items, .. } => items.iter().try_for_each(|item| {
                self.expression(&item.value).map(|()| _ = self.emit(Action::Write, 0, 1))
            }),
            StatementKind::Call(call) => match &*call.kind {
                ExpressionKind::Call(program::Call {
                    target: program::CallTarget::Routine(callee),
                    ..
                }) => {
                    self.call(*callee);
                    Ok(())
                }
                _ => Err(beyond(call.span)),
            },
            _ => Err(beyond(self.span)),
        }
    }

    fn call(&mut self, callee: RoutineId) {
        let (program, span) = (self.target.program, self.span);
        let site = CallId(self.tables.calls.len() as u32);
        self.tables.calls.push(CallSite {
            caller: self.current,
            line: self.target.source.line_of(span.start),
            span,
            arguments: Vec::new(),
            callee: Callee::Routine(callee),
        });
        let l = 1 + program[self.current].level - program[callee].level;
        let word = self.emit(Action::Call, l, self.bodies[callee.index()].unwrap_or(0).into());
        (word.call, word.about) = (Some((site, callee)), program[callee].name.clone());
    }

    fn variable(&mut self, action: Action, variable: &Expression) -> Made {
        let ExpressionKind::Variable(id) = *variable.kind else {
            return Err(beyond(variable.span));
        };
        let (program, field) =
            (self.target.program, self.layouts[id.owner.index()].variable(id.index));
        if id.owner != self.current {
            self.marks.push(Mark::Use(UseId(self.tables.uses.len() as u32)));
            self.tables.uses.push(Use {
                statement: StatementId(self.tables.statements.len() as u32 - 1),
                name: field.name.clone(),
                owner: Some(id.owner),
                purpose: if action == Action::Load { Purpose::Read } else { Purpose::Write },
                in_thunk: false,
            });
        }
        let word = self.emit(
            action,
            program[self.current].level - program[id.owner].level,
            field.offset.into(),
        );
        (word.span, word.about) = (variable.span, field.name.clone());
        Ok(())
    }

    fn expression(&mut self, expression: &Expression) -> Made {
        let (action, left, right) = match &*expression.kind {
            ExpressionKind::Constant(value) => {
                let written = self.target.source.slice(expression.span);
                let word = self.emit(Action::Push, 0, value.ordinal());
                word.about.extend(written.starts_with(char::is_alphabetic).then_some(written));
                return Ok(());
            }
            ExpressionKind::Narrow(inner) => return self.expression(inner),
            ExpressionKind::Unary(Unary::Negate, operand) => (Action::Negate, operand, None),
            ExpressionKind::Unary(Unary::Odd, operand) => (Action::Odd, operand, None),
            ExpressionKind::Compare(relation, left, right) => {
                (comparing(*relation), left, Some(right))
            }
            ExpressionKind::Binary(operation, left, right) => {
                (computing(*operation).ok_or_else(|| beyond(expression.span))?, left, Some(right))
            }
            _ => return self.variable(Action::Load, expression),
        };
        self.expression(left)?;
        self.height += 1;
        right.map_or(Ok(()), |right| self.expression(right))?;
        self.height -= 1;
        let outer = std::mem::replace(&mut self.span, expression.span);
        match (action, self.target.convention.machine) {
            (Action::Remainder, Machine::Wirth) => self.remainder(),
            _ => self.operate(action),
        }
        self.span = outer;
        Ok(())
    }

    /// With no MOD, `a % b` is `a - b * (a / b)`, from copies of the two that are on the stack.
    fn remainder(&mut self) {
        let first = i64::from(self.layouts[self.current.index()].end) + self.height;
        self.emit(Action::Load, 0, first);
        self.emit(Action::Load, 0, first + 1);
        [Action::Divide, Action::Multiply, Action::Subtract]
            .into_iter()
            .for_each(|action| self.operate(action));
    }
}

fn computing(operation: Binary) -> Option<Action> {
    Some(match operation {
        Binary::Add => Action::Add,
        Binary::Subtract => Action::Subtract,
        Binary::Multiply => Action::Multiply,
        Binary::Quotient => Action::Divide,
        Binary::Remainder => Action::Remainder,
        _ => return None,
    })
}

fn comparing(relation: Relation) -> Action {
    match relation {
        Relation::Equal => Action::Equal,
        Relation::NotEqual => Action::NotEqual,
        Relation::Less => Action::Less,
        Relation::LessOrEqual => Action::LessOrEqual,
        Relation::Greater => Action::Greater,
        Relation::GreaterOrEqual => Action::GreaterOrEqual,
    }
}
