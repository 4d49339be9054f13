//! The machine's observer: turns the compiler's probes into events.

use super::{Activation, Machine, Sink, Stop};
use crate::compile::instruction::{Operand, Probe};
use crate::trace::{self, CallId, Event, Fault, FrameId, RoutineId, UseId, Value};

impl<S: Sink> Machine<'_, S> {
    #[inline(always)]
    pub(super) fn probe(&mut self, probe: &Probe) -> Result<(), Stop> {
        match probe {
            Probe::NewFrame { routine, enclosing } => self.new_frame(*routine, enclosing.as_ref()),
            Probe::Return => match self.activations.pop() {
                Some(gone) => self.log(|this| Event::Return {
                    frame: gone.id,
                    routine: this.names[gone.routine.index()].clone(),
                }),
                None => Ok(()),
            },
            _ if S::LOGS => self.observe(probe),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn new_frame(&mut self, routine: RoutineId, enclosing: Option<&Operand>) -> Result<(), Stop> {
        self.frames_made = self.frames_made.wrapping_add(1);
        self.frame = FrameId(self.frames_made);
        let enclosing = match enclosing {
            Some(link) if S::LOGS => self.peek(link)?.frame(),
            _ => None,
        };
        self.activations.push(Activation { id: self.frame, routine, fp: self.fp, enclosing });
        if self.activations.len() as u64 > self.limits.depth {
            return Err(Fault::MaxDepth {
                limit: self.limits.depth,
                routine: self.header[routine].name.clone(),
            }
            .into());
        }
        Ok(())
    }

    fn observe(&mut self, probe: &Probe) -> Result<(), Stop> {
        let header = self.header;
        let event = match *probe {
            Probe::Call { site, routine } => Some(self.call_event(site, routine)?),
            Probe::StepDone { step, code } => {
                Some(Event::Sequence { does: step, by: step.actor(), code })
            }
            Probe::Enter => self.enter_event(),
            Probe::Leave => self.activations.last().map(|top| Event::Leave {
                frame: top.id,
                routine: self.names[top.routine.index()].clone(),
                result: header.spell_result(&self.memory, &header[top.routine], top.fp),
                cost: self.cost,
            }),
            Probe::Statement(statement) => {
                Some(Event::Statement { statement, line: header[statement].line })
            }
            Probe::Marker(index) => {
                let marker = &header.markers[index as usize];
                Some(Event::Marker { name: marker.name.as_str().into(), line: marker.line })
            }
            Probe::Hop(register) => {
                self.route.extend(self.registers[usize::from(register.0)].frame());
                None
            }
            Probe::Reached(site, register) => {
                self.access_event(site, self.registers[usize::from(register.0)])
            }
            Probe::NewFrame { .. } | Probe::Return => None,
        };
        event.map_or(Ok(()), |event| self.send(event))
    }

    fn call_event(
        &mut self,
        site: Option<CallId>,
        routine: Result<RoutineId, Operand>,
    ) -> Result<Event, Stop> {
        let routine_id = match routine {
            Ok(routine) => routine,
            Err(code_pointer) => match self.peek(&code_pointer)? {
                Value::Code(entry) => self.header.routine_at(entry).ok_or(Fault::Nil)?,
                _ => return Err(Fault::Nil.into()),
            },
        };
        self.calls.push(site);
        let line = site.map_or(self.header[routine_id].line, |site| self.header[site].line);
        Ok(Event::Call { routine: self.names[routine_id.index()].clone(), routine_id, site, line })
    }

    fn enter_event(&mut self) -> Option<Event> {
        let header = self.header;
        let (top, below) = self.activations.split_last()?;
        let routine = &header[top.routine];
        let written = self.calls.pop()?.map_or(&[][..], |site| &header[site].arguments);
        let spell = |(parameter, span): (_, &_)| {
            header.spell_argument(&self.memory, parameter, top.fp, header.source.slice(*span))
        };
        let arguments: Vec<String> = routine.parameters().zip(written).map(spell).collect();
        // A label names the variable that a reference stands for, since no value is passed.
        let referent = |parameter: &trace::Field| {
            let pointer = self.memory.get(top.fp.wrapping_add_signed(parameter.offset));
            let owner =
                &below[below.binary_search_by_key(&pointer.frame()?, |frame| frame.id).ok()?];
            let (field, offset) = header[owner.routine].field_at(owner.fp, pointer.address()?)?;
            Some(header.name_part(field, offset, parameter.ty).replace(' ', "␣"))
        };
        let shown = routine.parameters().zip(&arguments).map(|(parameter, value)| {
            parameter
                .is_reference()
                .then(|| referent(parameter))
                .flatten()
                .unwrap_or_else(|| value.clone())
        });
        let label = trace::label(&routine.name, &shown.collect::<Vec<_>>()).into();
        Some(Event::Enter(trace::Activation {
            frame: top.id,
            routine: self.names[top.routine.index()].clone(),
            label,
            caller: below.last().map(|caller| caller.id),
            static_link: top.enclosing,
            depth: routine.depth,
            fp: top.fp,
            arguments,
            cost: self.cost,
        }))
    }

    fn access_event(&mut self, site: UseId, owner: Value) -> Option<Event> {
        let header = self.header;
        let used = &header[site];
        let field = &header[used.owner].fields[used.field as usize];
        Some(Event::Access {
            name: field.name.as_str().into(),
            site,
            purpose: used.purpose,
            frame: owner.frame()?,
            route: std::mem::take(&mut self.route),
            slot: header.has_display().then_some(header[used.owner].depth),
            address: owner.address()?.wrapping_add_signed(field.offset),
        })
    }
}
