//! The machine's observer: turns the compiler's probes into events.

use super::{Machine, Sink, Stop};
use crate::compile::instruction::{Named, Operand, Place, Register};
use crate::compile::probe::Probe;
use crate::trace::{self, CallId, Event, Field, FrameId, Role, UseId, Value};

impl<S: Sink> Machine<'_, S> {
    #[inline(always)]
    pub(super) fn probe(&mut self, probe: &Probe) -> Result<(), Stop> {
        match probe {
            Probe::NewFrame(routine) => self.new_frame(*routine),
            Probe::Return => self.returned(),
            _ => self.observe(probe),
        }
    }

    /// The line of the op that is running.
    pub(super) fn line(&self) -> u32 {
        self.header.source.line_of(self.span().start)
    }

    fn observe(&mut self, probe: &Probe) -> Result<(), Stop> {
        let header = self.header;
        if matches!(probe, Probe::Statement(_) | Probe::Marker(_) | Probe::Leave) {
            self.collect(true)
                .into_iter()
                .try_for_each(|frame| self.send(Event::Release { frame }))?;
        }
        let event = match probe {
            Probe::NewFrame(_) | Probe::Return => None,
            Probe::Vacant(routine) => return self.check_vacant(*routine),
            Probe::Enclosed(link) => {
                let enclosing = self.peek(link)?.frame();
                self.activations.last_mut().into_iter().for_each(|top| top.enclosing = enclosing);
                None
            }
            Probe::Resume => return self.resume(),
            Probe::Cut(frame) => return self.cut(frame),
            Probe::Unwound => return self.unwind_one(),
            Probe::Catch(is_handler) => return self.catch(*is_handler),
            Probe::Slots(display) => return self.note_slots(*display),
            Probe::Try { line, is_finally } => {
                self.handlers.push(self.frame);
                Some(Event::Try { line: *line, is_finally: *is_finally })
            }
            Probe::EndTry => self.handlers.pop().map(|_| Event::EndTry),
            Probe::Goto(label) => Some(Event::Goto { label: label.clone(), line: self.line() }),
            Probe::Call { site, callee } => Some(self.call_event(*site, callee)?),
            Probe::StepDone { step, code } => {
                Some(Event::Sequence { does: *step, by: step.actor(), code: *code })
            }
            Probe::Enter(enclosing) => {
                let enclosing = enclosing.map(|link| self.peek(&link)).transpose()?;
                self.enter_event(enclosing.and_then(Value::frame))
            }
            Probe::Leave => self.activations.last().map(|top| Event::Leave {
                frame: top.id,
                routine: self.names[top.routine.index()].clone(),
                result: header.format_result(&self.memory, &header[top.routine], top.fp),
                cost: self.cost,
            }),
            Probe::Statement(statement) => {
                Some(Event::Statement { statement: *statement, line: header[*statement].line })
            }
            Probe::Marker(index) => {
                let marker = &header.markers[*index as usize];
                Some(Event::Marker { name: marker.name.as_str().into(), line: marker.line })
            }
            Probe::Hop(register) => {
                self.route.extend(self.registers[usize::from(register.0)].frame());
                None
            }
            Probe::Reached(site, field) => Some(self.access_event(*site, *field)?),
            Probe::Thunk(thunk) => Some(Event::Thunk { thunk: *thunk, frame: self.frame }),
            Probe::ThunkDone(thunk) => Some(Event::ThunkDone {
                thunk: *thunk,
                address: self.peek(&Register::VALUE.operand())?,
            }),
            Probe::CopiedBack(parameter, to) => Some(Event::CopyBack {
                parameter: parameter.clone(),
                to: self.peek(&Operand::AddressOf(*to))?,
            }),
        };
        event.map_or(Ok(()), |event| self.log(|_| event))
    }

    /// Logs how the display in use differs from the last that was logged.
    fn note_slots(&mut self, display: Option<(Place, u32)>) -> Result<(), Stop> {
        for slot in 0..self.display.len() as u32 {
            let cell = display
                .filter(|&(_, count)| slot < count)
                .map(|(first, _)| first.plus(slot.into()).cell());
            let value = self.peek(&cell.unwrap_or(Operand::NIL))?;
            self.note_slot(slot, value)?;
        }
        Ok(())
    }

    fn call_event(&mut self, site: Option<CallId>, callee: &Named) -> Result<Event, Stop> {
        let routine_id = self.routine_named(callee)?;
        self.calls.push((self.activations.len(), site));
        let line = site.map_or(self.header[routine_id].line, |site| self.header[site].line);
        Ok(Event::Call { routine: self.names[routine_id.index()].clone(), routine_id, site, line })
    }

    fn enter_event(&mut self, enclosing: Option<FrameId>) -> Option<Event> {
        let (header, top) = (self.header, *self.activations.last()?);
        let routine = &header[top.routine];
        let written = self.calls.pop()?.1.map_or(&[][..], |site| &header[site].arguments);
        let texts =
            || routine.parameters().zip(written.iter().map(|span| header.source.slice(*span)));
        let arguments: Vec<String> = texts()
            .map(|(parameter, text)| header.format_argument(&self.memory, parameter, top.fp, text))
            .collect();
        // A label names the variable that a reference stands for, since no value is passed.
        let referent = |parameter: &Field, text: &str| match self
            .pointee(self.memory.get(parameter.address(top.fp)))
        {
            Some((_, field, offset)) => {
                field.role.is_variable().then(|| header.name_part(field, offset, parameter.ty))
            }
            None => Some(text.to_owned()),
        };
        let shown = texts().zip(&arguments).map(|((parameter, text), value)| {
            let name = parameter.is_reference().then(|| referent(parameter, text)).flatten();
            name.map_or_else(|| value.clone(), |name| name.split_whitespace().collect())
        });
        let caller = Some(top.caller).filter(|&caller| caller != top.id);
        let linked = routine
            .field(Role::EnvironmentLink)
            .map(|link| self.memory.get(link.address(top.fp)).frame());
        // A static record has no link, and there is only one frame that can enclose it.
        let only = || {
            self.activations.iter().rfind(|frame| {
                Some(frame.routine) == routine.parent && header.depth_of(frame.routine).is_some()
            })
        };
        Some(Event::Enter(trace::Activation {
            frame: top.id,
            routine: self.names[top.routine.index()].clone(),
            label: trace::label(&routine.name, &shown.collect::<Vec<_>>()).into(),
            caller,
            static_link: if routine.record.is_some() {
                only().map(|frame| frame.id)
            } else {
                enclosing
            },
            depth: header.depth_of(top.routine),
            environment: linked.unwrap_or(caller).filter(|_| header.is_dynamic()),
            fp: top.fp,
            arguments,
            cost: self.cost,
        }))
    }

    fn access_event(&mut self, site: UseId, field: Place) -> Result<Event, Stop> {
        let (header, (address, owner)) = (self.header, self.locate(field)?);
        let used = &header[site];
        Ok(Event::Access {
            name: used.name.as_str().into(),
            site,
            purpose: used.purpose,
            frame: owner.frame(),
            route: std::mem::take(&mut self.route),
            slot: used
                .owner
                .filter(|_| header.has_display() && owner.frame().is_some())
                .map(|routine| header[routine].depth),
            address,
        })
    }
}
