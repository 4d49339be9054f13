//! Turns the compiler's probes into events. A probe costs nothing, and changes nothing that the
//! program can see.

use super::frames::{FieldLocation, FrameInfo, PendingCall};
use super::heap::CollectionPoint;
use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::{MemoryRef, Operand, Register, RoutineRef};
use crate::compile::probe::Probe;
use crate::trace::{
    CallId, EnterEvent, Event, Field, FrameId, Role, TypeKind, UseId, Value, address_of, label,
};

/// The arguments of a call, as its `enter` event shows them.
#[derive(Default)]
struct FormattedArguments {
    /// The value of each parameter.
    values: Vec<String>,
    /// What the label of the activation has for each: its value, or the variable that it refers to.
    in_label: Vec<String>,
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Runs a probe. The two that every call passes, logged or not, are kept within the step loop.
    #[inline(always)]
    pub(super) fn probe(&mut self, probe: &Probe) -> Result<(), Stop> {
        match probe {
            Probe::NewFrame(routine) => self.push_frame(*routine),
            Probe::Return => self.pop_frame(),
            _ => self.other_probe(probe),
        }
    }

    /// Runs any probe but the two that [`Self::probe`] runs itself. A probe is a point between
    /// instructions at which the compiler tells the machine what the code is doing. The machine
    /// logs that as an event, or updates what it knows of frames and handlers.
    fn other_probe(&mut self, probe: &Probe) -> Result<(), Stop> {
        let header = self.header;

        // A figure can be drawn at each of these, so the frames on the heap that have become
        // garbage are released first.
        if matches!(probe, Probe::Statement(_) | Probe::Marker(_) | Probe::Leave) {
            for frame in self.collect_records(CollectionPoint::BetweenStatements) {
                self.send(Event::Release { frame })?;
            }
        }

        match probe {
            // `probe` has dealt with these.
            Probe::NewFrame(_) | Probe::Return => Ok(()),

            // Calls.
            Probe::Call { site, callee } => self.log_call(*site, callee),
            // A static record is about to be filled, so its routine must not be active.
            Probe::Vacant(routine) => self.check_vacant(*routine),
            Probe::StepDone { step, code } => {
                self.log(|_| Event::Sequence { does: *step, by: step.actor(), code: *code })
            }
            Probe::Enclosed(link) => self.note_enclosing(link),
            Probe::Enter(static_link) => self.log_enter(*static_link),
            Probe::Leave => self.log_leave(),
            // Code for static records has no FP to restore, so the machine moves its own.
            Probe::Resume => self.resume_caller(),

            // Places in the source.
            Probe::Statement(statement) => self
                .log(|_| Event::Statement { statement: *statement, line: header[*statement].line }),
            Probe::Marker(index) => {
                let marker = &header.markers[*index as usize];
                self.log(|_| Event::Marker { name: marker.name.as_str().into(), line: marker.line })
            }

            // Non-local variables. Each hop along the static chain is noted, and the whole route is
            // logged once the variable is reached. `Slots` tells which display is now in use.
            Probe::Hop(register) => {
                if let Some(frame) = self.register(*register).frame() {
                    self.lookup_route.push(frame);
                }
                Ok(())
            }
            Probe::Reached(site, field) => self.log_access(*site, *field),
            Probe::Slots(None) => self.log_no_display(),
            Probe::Slots(Some((first, count))) => self.log_display(*first, *count),

            // Parameters. A thunk is the code that evaluates an argument when its parameter is
            // used.
            Probe::Thunk(thunk) => {
                self.log(|machine| Event::Thunk { thunk: *thunk, frame: machine.frame })
            }
            Probe::ThunkDone(thunk) => {
                let address = self.register(Register::VALUE);
                self.log(|_| Event::ThunkDone { thunk: *thunk, address })
            }
            Probe::CopiedBack(parameter, variable) => {
                let to = self.peek(&Operand::AddressOf(*variable))?;
                self.log(|_| Event::CopyBack { parameter: parameter.clone(), to })
            }

            // Exceptions and non-local jumps.
            Probe::Try { line, is_finally } => {
                self.handlers.push(self.frame);
                self.log(|_| Event::Try { line: *line, is_finally: *is_finally })
            }
            Probe::EndTry => match self.handlers.pop() {
                Some(_) => self.log(|_| Event::EndTry),
                // Arriving at the label of a `goto` has dropped the handlers of this frame.
                None => Ok(()),
            },
            Probe::Goto(label) => {
                self.log(|machine| Event::Goto { label: label.clone(), line: machine.line() })
            }
            // `Cut` removes every frame that is newer than `frame`, and `Unwound` only the newest.
            Probe::Cut(frame) => self.unwind_to(frame),
            Probe::Unwound => self.unwind_newest(),
            Probe::AtHandler => self.arrive_at_handler(),
            Probe::AtLabel => self.arrive_at_label(),
        }
    }

    /// The frame of the newest call that has not returned.
    fn top_frame(&mut self) -> Result<&mut FrameInfo, Stop> {
        self.active_frames.last_mut().ok_or_else(|| Stop::internal("a routine runs with no frame"))
    }

    /// Remembers that `link` leads to the frame that encloses the newest one.
    fn note_enclosing(&mut self, link: &Operand) -> Result<(), Stop> {
        let enclosing = self.peek(link)?.frame();
        self.top_frame()?.enclosing = enclosing;
        Ok(())
    }

    /// Logs how the display in use differs from the last that was logged. It is the `count` cells
    /// from `first`, and any slot beyond those is nil.
    fn log_display(&mut self, first: MemoryRef, count: u32) -> Result<(), Stop> {
        for slot in 0..self.display.len() as u32 {
            let value =
                if slot < count { self.peek(&first.plus(slot.into()).cell())? } else { Value::Nil };
            self.update_slot(slot, value)?;
        }
        Ok(())
    }

    /// Logs that no display is in use any more.
    fn log_no_display(&mut self) -> Result<(), Stop> {
        for slot in 0..self.display.len() as u32 {
            self.update_slot(slot, Value::Nil)?;
        }
        Ok(())
    }

    /// Logs that a calling sequence starts.
    fn log_call(&mut self, site: Option<CallId>, callee: &RoutineRef) -> Result<(), Stop> {
        let routine_id = self.resolve_routine(callee)?;
        self.pending_calls.push(PendingCall { frames_below: self.active_frames.len(), site });

        let line = match site {
            Some(site) => self.header[site].line,
            None => self.header[routine_id].line,
        };
        let routine = self.routine_name(routine_id);
        self.log(|_| Event::Call { routine, routine_id, site, line })
    }

    /// Logs that a routine is entered: its frame is complete, and its body is about to run. `link`
    /// holds the address of the enclosing frame, if the code has a way to reach one.
    fn log_enter(&mut self, link: Option<Operand>) -> Result<(), Stop> {
        let header = self.header;
        let linked_frame = match link {
            Some(link) => self.peek(&link)?.frame(),
            None => None,
        };
        let frame = *self.top_frame()?;
        let routine = &header[frame.routine];

        // Any calls within the arguments have ended, so the newest pending call is this one.
        let Some(call) = self.pending_calls.pop() else {
            return Err(Stop::internal("a routine is entered that was not called"));
        };
        let arguments = self.format_arguments(&frame, call.site);

        // The main program is recorded as its own caller.
        let caller = if frame.caller == frame.id { None } else { Some(frame.caller) };
        // A static record has no link, but the routine around it has only one frame.
        let has_static_record = routine.record.is_some();
        let static_link =
            if has_static_record { self.only_enclosing_frame(&frame) } else { linked_frame };

        // The arguments of `main` are not written anywhere in the program.
        let is_main =
            header.has_startup() && caller == Some(FrameId::MAIN) && routine.name == "main";
        let in_label: &[String] = if is_main { &[] } else { &arguments.in_label };

        let activation = EnterEvent {
            frame: frame.id,
            routine: self.routine_name(frame.routine),
            label: label(&routine.name, in_label).into(),
            caller,
            static_link,
            depth: header.depth_of(frame.routine),
            environment: self.dynamic_environment(&frame, caller),
            fp: frame.fp,
            arguments: arguments.values,
            cost: self.cost,
        };
        self.log(|_| Event::Enter(activation))
    }

    /// The frame that encloses a static record. No link leads to it, but there can be only one.
    fn only_enclosing_frame(&self, frame: &FrameInfo) -> Option<FrameId> {
        let parent = self.header[frame.routine].parent?;
        let is_on_static_chain = self.header.depth_of(parent).is_some();
        if is_on_static_chain { self.newest_frame_id(parent) } else { None }
    }

    /// Under dynamic scope, the frame in which the search for a name goes on after `frame`.
    fn dynamic_environment(&self, frame: &FrameInfo, caller: Option<FrameId>) -> Option<FrameId> {
        if !self.header.is_dynamic() {
            return None;
        }

        match self.header[frame.routine].field(Role::EnvironmentLink) {
            Some(link) => self.memory.get(link.address(frame.fp)).frame(),
            None => caller,
        }
    }

    /// The arguments that the call at `site` has put in `frame`.
    fn format_arguments(&self, frame: &FrameInfo, site: Option<CallId>) -> FormattedArguments {
        let header = self.header;
        let mut arguments = FormattedArguments::default();
        // The main program has none.
        let Some(site) = site else { return arguments };

        for (parameter, span) in header[frame.routine].parameters().zip(&header[site].arguments) {
            let text = header.source.slice(*span);
            let value = self
                .pointer_into_block(frame, parameter)
                .unwrap_or_else(|| header.format_argument(&self.memory, parameter, frame.fp, text));
            let in_label = match self.referent_name(frame, parameter, text) {
                Some(name) => name.split_whitespace().collect(),
                None => value.clone(),
            };

            arguments.values.push(value);
            arguments.in_label.push(in_label);
        }

        arguments
    }

    /// What `parameter` holds, as in `&↑2->next`, if that is a pointer which moves within a block.
    /// The name of the block alone would not tell it from a pointer to the whole.
    fn pointer_into_block(&self, frame: &FrameInfo, parameter: &Field) -> Option<String> {
        let TypeKind::Pointer { target: target @ Some(_) } = self.header.types[parameter.ty?].kind
        else {
            return None;
        };
        let pointer = self.memory.get(parameter.address(frame.fp));
        let block = pointer.owner()?.block()?;
        pointer.extent().filter(|extent| !extent.counts_bytes && !extent.is_outside())?;

        let contents = self.heap.contents.get(&block)?;
        let offset = pointer.address()? - self.heap.block_address(block);
        let name =
            self.header.name_in_block(block, contents.ty?, contents.count != 1, offset, target);
        Some(address_of(&name))
    }

    /// The name of the variable that `parameter` refers to, if it is passed by reference. `text` is
    /// the argument as it is written.
    fn referent_name(&self, frame: &FrameInfo, parameter: &Field, text: &str) -> Option<String> {
        if !parameter.is_reference() {
            return None;
        }

        let pointer = self.memory.get(parameter.address(frame.fp));
        let Some(FieldLocation { field, offset, .. }) = self.pointee(pointer) else {
            // A cell on the heap has no name but the one that the caller gave it.
            return Some(text.to_owned());
        };

        let callee = (frame.routine, frame.fp);
        let string =
            self.header.name_string_argument(&self.memory, callee, parameter, (field, offset));
        if string.is_some() {
            return string;
        }

        // A temporary that holds the value of an expression is shown by that value.
        field.role.is_variable().then(|| self.header.name_part(field, offset, parameter.ty))
    }

    /// Logs that the body of the newest call has ended.
    fn log_leave(&mut self) -> Result<(), Stop> {
        let header = self.header;
        let frame = *self.top_frame()?;

        self.log(|machine| Event::Leave {
            frame: frame.id,
            routine: machine.routine_name(frame.routine),
            result: header.format_result(&machine.memory, &header[frame.routine], frame.fp),
            cost: machine.cost,
        })
    }

    /// Logs that the non-local variable which is used at `site` has been found, at `field`.
    fn log_access(&mut self, site: UseId, field: MemoryRef) -> Result<(), Stop> {
        let header = self.header;
        let used = &header[site];
        let cell = self.locate(field)?;
        let frame = cell.owner.frame();

        // A static variable is reached without the display.
        let slot = match used.owner {
            Some(owner) if header.has_display() && frame.is_some() => Some(header[owner].depth),
            _ => None,
        };

        let route = std::mem::take(&mut self.lookup_route);
        self.log(|_| Event::Access {
            name: used.name.as_str().into(),
            site,
            purpose: used.purpose,
            frame,
            route,
            slot,
            address: cell.address,
        })
    }
}
