//! The P-machine's observer. A frame is entered once its INC has run, and left before its RET.

use super::{Activation, PMachine};
use crate::compile::pcode::{Mark, Word};
use crate::machine::{MAX_WARNINGS, Sink, Stop};
use crate::source::{Diagnostic, Span};
use crate::trace::{
    self, Action, Active, Address, After, CallId, Event, Executed, RoutineId, Step, UseId, Warning,
};

impl<S: Sink> PMachine<'_, S> {
    pub(super) fn frame_at(&self, base: i64) -> Option<Activation> {
        let after = self.activations.partition_point(|frame| i64::from(frame.bp) <= base);
        self.activations[..after].last().copied().filter(|frame| i64::from(frame.bp) == base)
    }

    fn span(&self) -> Span {
        self.code.words[self.address as usize].span
    }

    pub(super) fn log_start(&mut self) -> Result<(), Stop> {
        self.log_call(None, RoutineId::MAIN)
    }

    fn log_call(&mut self, site: Option<CallId>, routine_id: RoutineId) -> Result<(), Stop> {
        self.log(|this| {
            let routine = &this.header[routine_id];
            let line = site.map_or(routine.line, |site| this.header[site].line);
            Event::Call { routine: routine.name.as_str().into(), routine_id, site, line }
        })
    }

    pub(super) fn log_step(&mut self, does: Step) -> Result<(), Stop> {
        self.log(|this| Event::Sequence {
            does,
            by: does.actor(),
            code: (this.address, this.address + 1),
        })
    }

    #[inline(always)]
    pub(super) fn before(&mut self, word: &Word) -> Result<(), Stop> {
        let action = word.instruction.action;
        if self.is_entering && !matches!(action, Action::Jump | Action::Reserve) {
            self.enter()?;
        }
        if !S::LOGS || self.is_entering {
            return Ok(());
        }
        let top = self.top();
        for &mark in &word.marks[self.passed_marks..] {
            let event = match mark {
                // Two procedures of a code file may share instructions.
                Mark::Statement(statement) => (self.header[statement].routine == top.routine)
                    .then(|| Event::Statement { statement, line: self.header[statement].line }),
                Mark::Marker(index) => {
                    let marker = &self.header.markers[index as usize];
                    Some(Event::Marker { name: marker.name.as_str().into(), line: marker.line })
                }
                Mark::Use(site) => self.access(site, word),
            };
            event.map_or(Ok(()), |event| self.send(event))?;
        }
        match (word.call, action) {
            (Some((site, callee)), _) => self.log_call(Some(site), callee),
            (_, Action::Halt) if top.call.is_some() => Ok(()),
            (_, Action::Return | Action::Halt) => {
                let routine = self.header[top.routine].name.as_str().into();
                self.send(Event::Leave { frame: top.id, routine, result: None, cost: self.cost })
            }
            _ => Ok(()),
        }
    }

    /// The lookup that `word` is about to make, if its links lead to the variable's frame.
    fn access(&self, site: UseId, word: &Word) -> Option<Event> {
        let bases = std::iter::successors(Some(self.bp.into()), |&base| Some(self.hop(base)));
        let route = bases.skip(1).take(word.instruction.l as usize).map(|base| self.frame_at(base));
        let route: Vec<Activation> = route.collect::<Option<_>>()?;
        let used = &self.header[site];
        let owner = route.last().filter(|owner| Some(owner.routine) == used.owner)?;
        Some(Event::Access {
            name: used.name.as_str().into(),
            site,
            purpose: used.purpose,
            frame: Some(owner.id),
            route: route.iter().map(|frame| frame.id).collect(),
            slot: None,
            address: owner.bp + word.instruction.m as Address,
        })
    }

    #[inline(always)]
    pub(super) fn after(&mut self, word: &Word) -> Result<(), Stop> {
        let action = word.instruction.action;
        let opens = self.is_entering && action == Action::Reserve;
        let gone = self.activations.pop_if(|top| action == Action::Return && top.call.is_some());
        if opens && self.code.checks_variables {
            self.unassign()?;
        }
        if gone.is_some() {
            self.log_step(Step::DropLocals)?;
        }
        self.log_registers(word)?;
        match (action, gone) {
            (_, Some(gone)) => {
                self.log_step(Step::Resume)?;
                self.log(|this| Event::Return {
                    frame: gone.id,
                    routine: this.header[gone.routine].name.as_str().into(),
                    outlives: false,
                })
            }
            (Action::Halt | Action::Return, _) => Err(Stop::Halt),
            (Action::Call, _) => self.log_step(Step::Transfer),
            _ if opens => self.log_step(Step::Locals).and_then(|()| self.enter()),
            _ => Ok(()),
        }
    }

    fn log_registers(&mut self, word: &Word) -> Result<(), Stop> {
        self.log(|this| Event::Registers {
            fp: this.bp,
            tos: this.sp + 1,
            frame: this.top().id,
            ip: Some(this.pc),
        })?;
        if !self.sink.wants_instructions() {
            return Ok(());
        }
        let trace::PInstruction { action, l, m } = word.instruction;
        let op = action.mnemonic(self.kind).into();
        self.send(Event::Instruction(Box::new(Executed {
            address: self.address,
            text: self.header.code[self.address as usize].text.as_str().into(),
            after: After::PMachine { op, l, m, pc: self.pc, bp: self.bp, sp: self.sp },
        })))
    }

    /// The new variables keep what their cells held, but figures show that they have no value yet.
    fn unassign(&mut self) -> Result<(), Stop> {
        let (address, end) = (self.bp + self.kind.links(), self.sp + 1);
        self.unassigned.resize(self.unassigned.len().max(end as usize), false);
        self.unassigned[address as usize..end as usize].fill(true);
        self.log(|_| Event::Clear { address, count: end - address })
    }

    fn enter(&mut self) -> Result<(), Stop> {
        self.is_entering = false;
        self.log(|this| {
            let top = this.top();
            let name: std::sync::Arc<str> = this.header[top.routine].name.as_str().into();
            let enclosing = this.stack.get(top.bp + this.kind.static_link()).frame();
            Event::Enter(trace::Activation {
                frame: top.id,
                routine: name.clone(),
                label: name,
                caller: this.activations.iter().nth_back(1).map(|caller| caller.id),
                static_link: enclosing,
                depth: this.header.depth_of(top.routine),
                environment: None,
                fp: top.bp,
                arguments: Vec::new(),
                cost: this.cost,
            })
        })
    }

    pub(super) fn check_assigned(&mut self, address: Address, value: i64) -> Result<(), Stop> {
        if self.unassigned.get(address as usize) != Some(&true) {
            return Ok(());
        }
        let variable = self.header.code[self.address as usize].about.clone();
        self.warn(variable.clone(), Warning::LeftOver { variable, value })
    }

    pub(super) fn warn(&mut self, subject: String, warning: Warning) -> Result<(), Stop> {
        if self.warned_of.len() >= MAX_WARNINGS || !self.warned_of.insert(subject) {
            return Ok(());
        }
        self.send(warning.event(self.header, self.span()))
    }

    pub(super) fn finish(&mut self, stop: Stop) -> Option<Diagnostic> {
        let (last, failure) = match stop {
            Stop::Asked => return None,
            Stop::Halt => (Event::End { cost: self.cost }, None),
            Stop::Fault(fault) => {
                let calls = self.activations.iter().filter_map(|frame| frame.call);
                let lines =
                    calls.chain([self.address]).map(|at| self.header.code[at as usize].line);
                let active = self.activations.iter().zip(lines);
                let chain: Vec<Active> =
                    active.map(|(frame, line)| Active { routine: frame.routine, line }).collect();
                let failure = fault.diagnostic(self.header, self.span(), &chain);
                (fault.event(self.header, self.span(), self.cost), Some(failure))
            }
        };
        // The run is over, whatever the sink answers.
        let _ = self.send(last);
        failure
    }
}
