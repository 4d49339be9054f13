//! Logs the run of a P-machine, with the events of the abstract machine.
//!
//! P-code has no probes, so the events are worked out before and after each instruction. A frame is
//! entered once its INC has run, and left before its RET.

use std::sync::Arc;

use super::{PFrame, PMachine};
use crate::compile::pcode::{CodeWord, PProbe};
use crate::machine::{RunOutcome, Sink, Stop};
use crate::source::{Diagnostic, Span};
use crate::trace::{
    ActiveCall, Address, CallId, EnterEvent, Event, Executed, Fault, PAction, PInstruction,
    RegistersAfter, RoutineId, SequenceStep, UseId, Warning,
};

impl<S: Sink> PMachine<'_, S> {
    /// The source of the instruction that is running.
    fn span(&self) -> Span {
        self.code.words[self.address as usize].span
    }

    fn routine_name(&self, routine: RoutineId) -> Arc<str> {
        self.header[routine].name.as_str().into()
    }

    /// Logs the call of the main program, which no instruction makes.
    pub(super) fn log_start(&mut self) -> Result<(), Stop> {
        self.log_call(None, RoutineId::MAIN)
    }

    fn log_call(&mut self, site: Option<CallId>, routine_id: RoutineId) -> Result<(), Stop> {
        self.log(|machine| {
            let line = match site {
                Some(site) => machine.header[site].line,
                None => machine.header[routine_id].line,
            };
            Event::Call { routine: machine.routine_name(routine_id), routine_id, site, line }
        })
    }

    /// Logs that the running instruction has done one step of a calling or return sequence.
    pub(super) fn log_step(&mut self, does: SequenceStep) -> Result<(), Stop> {
        self.log(|machine| Event::Sequence {
            does,
            by: does.actor(),
            code: (machine.address, machine.address + 1),
        })
    }

    /// Logs what the instruction in `word` is about to do: start a statement, use a non-local
    /// variable, make a call or end a body. The step loop calls this before each instruction.
    #[inline(always)]
    pub(super) fn before_instruction(&mut self, word: &CodeWord) -> Result<(), Stop> {
        // `is_entering` holds from a call until the new frame is complete. A routine starts with
        // any jumps over its inner routines, and then an INC, which completes it. One that has no
        // INC is entered at its first other instruction.
        let action = word.instruction.action;
        if self.is_entering && !matches!(action, PAction::Jump | PAction::Reserve) {
            self.enter()?;
        }
        if !S::LOGS || self.is_entering {
            return Ok(());
        }

        // The marks are what the compiler has said to log here. A jump skips the first
        // `passed_marks`, which belong to the code that falls through to this instruction.
        for &mark in &word.marks[self.passed_marks..] {
            if let Some(event) = self.mark_event(mark, word) {
                self.send(event)?;
            }
        }

        if let Some((site, callee)) = word.call {
            return self.log_call(Some(site), callee);
        }

        // A halt within a procedure ends the run, but leaves no routine.
        let top = self.top_frame();
        let is_main = top.call.is_none();
        if action == PAction::Return || (action == PAction::Halt && is_main) {
            let routine = self.routine_name(top.routine);
            self.send(Event::Leave { frame: top.id, routine, result: None, cost: self.cost })?;
        }
        Ok(())
    }

    /// The event for one of the marks on `word`, if it applies to the current frame.
    fn mark_event(&self, mark: PProbe, word: &CodeWord) -> Option<Event> {
        match mark {
            PProbe::Statement(id) => {
                // Two procedures of a code file may share instructions.
                let statement = &self.header[id];
                let is_current = statement.routine == self.top_frame().routine;
                is_current.then_some(Event::Statement { statement: id, line: statement.line })
            }
            PProbe::Marker(index) => {
                let marker = &self.header.markers[index as usize];
                Some(Event::Marker { name: marker.name.as_str().into(), line: marker.line })
            }
            PProbe::Use(site) => self.access_event(site, word),
        }
    }

    /// The access to a non-local variable that `word` is about to make. There is no event unless
    /// each link leads to a frame, and the last to one of the routine that declares the variable.
    fn access_event(&self, site: UseId, word: &CodeWord) -> Option<Event> {
        let mut route: Vec<PFrame> = Vec::new();
        let mut base = self.bp.into();
        for _ in 0..word.instruction.l {
            base = self.follow_static_link(base);
            route.push(self.frame_at(base)?);
        }

        let used = &self.header[site];
        let owner = route.last()?;
        if used.owner != Some(owner.routine) {
            return None;
        }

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

    /// Logs what an instruction has done, and ends the run if it was the last.
    #[inline(always)]
    pub(super) fn after_instruction(&mut self, word: &CodeWord) -> Result<(), Stop> {
        match word.instruction.action {
            PAction::Reserve if self.is_entering => self.after_locals_reserved(word),
            PAction::Call => {
                self.log_registers(word)?;
                self.log_step(SequenceStep::Transfer)
            }
            PAction::Return if self.top_frame().call.is_some() => self.after_return(word),
            // The main program may end with either.
            PAction::Return | PAction::Halt => {
                self.log_registers(word)?;
                Err(Stop::Halt)
            }
            _ => self.log_registers(word),
        }
    }

    /// The INC at the start of a routine has run, and its frame is complete.
    fn after_locals_reserved(&mut self, word: &CodeWord) -> Result<(), Stop> {
        if self.code.checks_variables {
            self.unassign_locals()?;
        }

        self.log_registers(word)?;
        self.log_step(SequenceStep::Locals)?;
        self.enter()
    }

    /// The RET of a procedure has run.
    fn after_return(&mut self, word: &CodeWord) -> Result<(), Stop> {
        let returned = self.top_frame();
        self.active_frames.pop();

        self.log_step(SequenceStep::DropLocals)?;
        self.log_registers(word)?;
        self.log_step(SequenceStep::Resume)?;

        self.log(|machine| Event::Return {
            frame: returned.id,
            routine: machine.routine_name(returned.routine),
            outlives: false,
        })
    }

    /// Logs the registers after `word` has run, and the instruction itself if the sink wants it.
    fn log_registers(&mut self, word: &CodeWord) -> Result<(), Stop> {
        // In events, TOS is the first free cell, as it is on the abstract machine.
        self.log(|machine| Event::Registers {
            fp: machine.bp,
            tos: machine.sp + 1,
            frame: machine.top_frame().id,
            ip: Some(machine.pc),
        })?;
        if !self.sink.wants_instructions() {
            return Ok(());
        }

        let PInstruction { action, l, m } = word.instruction;
        let op = action.mnemonic(self.kind).into();
        let executed = Executed {
            address: self.address,
            text: self.header.code[self.address as usize].text.as_str().into(),
            after: RegistersAfter::PMachine { op, l, m, pc: self.pc, bp: self.bp, sp: self.sp },
        };
        self.send(Event::Instruction(Box::new(executed)))
    }

    /// Notes that the variables of the newest frame have no value yet. Their cells keep what they
    /// held, as on a real P-machine, but figures show them as empty.
    fn unassign_locals(&mut self) -> Result<(), Stop> {
        let start = self.bp + self.kind.links();
        let end = self.sp + 1;

        if self.is_unassigned.len() < end as usize {
            self.is_unassigned.resize(end as usize, false);
        }
        self.is_unassigned[start as usize..end as usize].fill(true);

        self.log(|_| Event::Clear { address: start, count: end - start })
    }

    /// Notes that the newest frame is complete.
    fn enter(&mut self) -> Result<(), Stop> {
        self.is_entering = false;
        self.log(Self::enter_event)
    }

    fn enter_event(&self) -> Event {
        let top = self.top_frame();
        let name = self.routine_name(top.routine);

        Event::Enter(EnterEvent {
            frame: top.id,
            routine: name.clone(),
            // A procedure has no arguments, so its name is all of its label.
            label: name,
            caller: self.active_frames.iter().nth_back(1).map(|caller| caller.id),
            static_link: self.stack.get(top.bp + self.kind.static_link()).frame(),
            depth: self.header.depth_of(top.routine),
            environment: None,
            fp: top.bp,
            arguments: Vec::new(),
            cost: self.cost,
        })
    }

    /// Warns if `value`, which has just been loaded from `address`, was only left over there.
    pub(super) fn warn_if_unassigned(&mut self, address: Address, value: i64) -> Result<(), Stop> {
        if self.is_unassigned.get(address as usize) != Some(&true) {
            return Ok(());
        }

        let variable = self.header.code[self.address as usize].about.clone();
        self.warn(variable.clone(), Warning::LeftOver { variable, value })
    }

    /// Sends a warning about the instruction that is running, unless `subject` has had one.
    pub(super) fn warn(&mut self, subject: String, warning: Warning) -> Result<(), Stop> {
        if !self.warnings.admits(subject) {
            return Ok(());
        }
        self.send(warning.event(self.header, self.span()))
    }

    /// Sends the last event. The run is over, so what the sink answers no longer matters.
    pub(super) fn finish(mut self, stop: Stop) -> RunOutcome {
        let is_internal_error = matches!(stop, Stop::Internal(_));
        let failure = match stop {
            Stop::Halt => {
                _ = self.send(Event::End { cost: self.cost });
                None
            }
            Stop::SinkDone => None,
            Stop::Fault(fault) => Some(self.report_fault(*fault)),
            Stop::Internal(error) => Some(*error),
        };

        RunOutcome {
            failure,
            is_internal_error,
            #[cfg(test)]
            memory: self.stack,
        }
    }

    /// Sends the event for a run-time error, and returns its diagnostic.
    fn report_fault(&mut self, fault: Fault) -> Diagnostic {
        let failure = fault.diagnostic(self.header, self.span(), &self.call_chain());
        _ = self.send(fault.event(self.header, self.span(), self.cost));
        failure
    }

    /// Each active routine, oldest first, with the line that it has got to.
    fn call_chain(&self) -> Vec<ActiveCall> {
        let mut chain = Vec::with_capacity(self.active_frames.len());

        for (index, frame) in self.active_frames.iter().enumerate() {
            // The newest routine is at the running instruction. Each other is at its call of the next.
            let callee = self.active_frames.get(index + 1);
            let address = callee.and_then(|callee| callee.call).unwrap_or(self.address);
            let line = self.header.code[address as usize].line;
            chain.push(ActiveCall { routine: frame.routine, line });
        }

        chain
    }
}
