//! How each event changes a state.
//!
//! A saved trace may be damaged, so nothing here trusts an event. Each function that applies one
//! returns the [`RunPoint`] at which the run then stands, or `None` if the event cannot follow from
//! those before it.

use super::heap::ChosenZeros;
use super::{Frame, HeapBlock, LossCause, NonLocalAccess, RunPoint, State, ThunkEvaluation};
use crate::settings::Allocation;
use crate::trace::{
    Address, CallId, CodeAddress, Cost, EnterEvent, Event, FrameId, Memory, Role, Routine,
    RoutineId, RoutineKind, StatementId, ThunkId, TimedEvent, Value,
};

/// An event that cannot follow from those before it.
pub struct InconsistentEvent;

/// No list of recent changes grows longer than this, so further changes are not marked in figures.
const MAX_CHANGES: usize = 256;

impl State<'_> {
    /// Moves the state on by one event.
    pub fn apply(&mut self, record: &TimedEvent) -> Result<(), InconsistentEvent> {
        self.step = record.step;
        self.processor.has_just_run = false;

        // A trace must give the same figures with these events as without them, so they are not
        // counted and leave the point as it is.
        if let Event::Instruction(executed) = &record.event {
            return self.apply_instruction(executed).ok_or(InconsistentEvent);
        }

        self.event_count += 1;
        self.forget_old_changes(&record.event);
        self.point = self.apply_event(&record.event).ok_or(InconsistentEvent)?;
        self.balance_ledger();
        Ok(())
    }

    /// Empties those lists of recent changes that `event` starts afresh.
    fn forget_old_changes(&mut self, event: &Event) {
        // The changes of a statement are kept until the next does something, so that a figure
        // between the two can mark them. The start of a call does nothing yet.
        if self.changes_are_stale && !matches!(event, Event::Call { .. }) {
            self.changed.clear();
            self.changed_slots.clear();
            self.old_output = self.output.len();
            self.changes_are_stale = false;
        }

        let is_within_step = !self.step_writes.is_complete
            && matches!(self.point, RunPoint::Between | RunPoint::Access(_));
        if !is_within_step {
            self.step_writes.cells.clear();
        }
        self.step_writes.is_complete = matches!(event, Event::Sequence { .. });
    }

    /// Changes the state as one `event` of a run says, and returns the kind of point at which the
    /// run then stands. `RunPoint::Between` is within a statement or a calling sequence.
    ///
    /// A saved trace may be damaged, so `None`, here and from each `?`, means that the event cannot
    /// follow from those before it.
    fn apply_event(&mut self, event: &Event) -> Option<RunPoint> {
        match event {
            // Memory, registers and output.
            Event::Write { address, value } => self.write_cell(*address, *value),
            Event::Clear { address, count } => {
                let statement = self.running_statement();
                let cells = *address..address.saturating_add(*count);
                self.drop_pointers(cells, |place| LossCause::Overwritten { statement, place });
                self.memory.clear(*address, *count);
                Some(RunPoint::Between)
            }
            // Strings are kept apart from the cells, which refer to them by number.
            Event::Text { number, text } => self.define_text(*number, text),
            Event::Registers { fp, tos, frame, ip } => self.set_registers(*fp, *tos, *frame, *ip),
            Event::Display { slot, new, .. } => self.set_display_slot(*slot, *new),
            // This is a slot of the name table, which under dynamic scope leads to a name's newest
            // frame.
            Event::Binding { slot, new, .. } => self.set_slot(*slot as usize, *new),
            Event::Output { text, is_error, .. } => {
                if !is_error {
                    self.output.push_str(text);
                }
                Some(RunPoint::Between)
            }

            // Calls and returns. `Call` and `Enter` begin and end the calling sequence, and `Leave`
            // and `Return` the return sequence.
            Event::Call { routine_id, site, line, .. } => {
                self.begin_call(*routine_id, *site, *line)
            }
            Event::Enter(activation) => self.enter_frame(activation),
            Event::Leave { frame, result, cost, .. } => self.leave_frame(*frame, result, *cost),
            Event::Return { frame, outlives, .. } => {
                // A record outlives its call if it stays on the heap afterwards.
                self.frames.last_mut()?.outlives = *outlives;
                let gone = self.pop_frame(*frame)?;
                self.depart(&gone, false);
                Some(RunPoint::Return(gone))
            }

            // Parameters. A thunk is the code that evaluates an argument passed by name, by need or
            // as a macro.
            Event::Thunk { thunk, frame } => self.begin_thunk(*thunk, *frame),
            Event::ThunkDone { address, .. } => Some(RunPoint::Thunk(self.thunks.pop()?, *address)),
            Event::CopyBack { parameter, to } => Some(RunPoint::CopyBack(parameter.clone(), *to)),

            // Places in the source: a statement, a marker comment such as `{@here}`, and a use of a
            // non-local variable.
            Event::Statement { statement, .. } => self.begin_statement(*statement),
            Event::Marker { name, line } => {
                self.frames.last_mut()?.line = *line;
                Some(RunPoint::Marker(name.clone()))
            }
            Event::Access { site, frame, address, route, .. } => {
                if site.index() >= self.header.uses.len() {
                    return None;
                }
                let route = route.clone();
                Some(RunPoint::Access(NonLocalAccess {
                    site: *site,
                    frame: *frame,
                    address: *address,
                    route,
                }))
            }

            // The heap.
            Event::AllocateRecord { fp } => self.allocate_record(*fp),
            Event::Release { frame } => self.release_record(*frame),
            &Event::New { block, address, ty, cells, length, bytes } => {
                let size = self.block_size(ty, cells, length)?;
                let is_array = cells.is_some();
                let zeros = ChosenZeros::default();
                self.allocate(
                    block,
                    HeapBlock { address, ty, size, is_array, length, bytes, zeros },
                )
            }
            Event::Typed { block, ty, length } => self.give_type(*block, *ty, *length),
            Event::Dispose { block } => self.dispose(*block),
            Event::Collect { block } => self.collect(*block),

            // Exceptions, and a `goto` out of a routine.
            Event::Try { line, is_finally } => self.begin_try(*line, *is_finally),
            Event::EndTry => self.end_try(),
            Event::Raise { exception, line } => self.raise(*exception, *line),
            Event::Goto { label, line } => self.goto(label, *line),
            Event::Unwind { frame, .. } => self.unwind(*frame),
            Event::Catch { frame, line } => self.catch(*frame, *line),

            // The end of the run.
            Event::Error { fault, line, span, cost, .. } => {
                // A run can fail before even the main program has a frame.
                if let Some(top) = self.frames.last_mut() {
                    top.line = *line;
                }
                self.cost = *cost;
                Some(RunPoint::Error(fault.clone(), *span))
            }
            Event::End { cost } => {
                // The main program never returns, so its frame must still be there.
                self.cost = *cost;
                if self.frames.is_empty() { None } else { Some(RunPoint::End) }
            }

            Event::Warning { warning, span, .. } => {
                self.note_warning(warning, *span);
                Some(RunPoint::Between)
            }

            // These change nothing in the machine, and matter only to those who watch the events.
            Event::Sequence { .. } | Event::Instruction(_) => Some(RunPoint::Between),
        }
    }

    fn write_cell(&mut self, address: Address, value: Value) -> Option<RunPoint> {
        if !Memory::holds(address) {
            return None;
        }
        self.enter_store(address, value);
        self.note_address(value);
        self.note_zero(address, value);
        self.memory.set(address, value);

        // A figure marks what the last statement, instruction or step of a sequence wrote.
        note_change(&mut self.changed, address);
        note_change(&mut self.processor.in_progress.cells, address);
        note_change(&mut self.step_writes.cells, address);
        Some(RunPoint::Between)
    }

    /// Stores a string under `number`, which must be in use or be the next new one.
    fn define_text(&mut self, number: u32, text: &str) -> Option<RunPoint> {
        if number > self.memory.text_count() {
            return None;
        }
        self.memory.set_text(number, text.chars().collect());
        Some(RunPoint::Between)
    }

    fn set_registers(
        &mut self,
        fp: Address,
        tos: Address,
        current: FrameId,
        ip: Option<CodeAddress>,
    ) -> Option<RunPoint> {
        self.fp = fp;
        self.tos = tos;
        self.current = current;

        // Only a P-machine gives its IP here, and it does so after every instruction.
        if let Some(ip) = ip {
            self.complete_instruction(ip, &[], None)?;
        }
        Some(RunPoint::Between)
    }

    /// Points the display's slot for this nesting depth at `frame`.
    fn set_display_slot(&mut self, depth: i32, frame: Option<FrameId>) -> Option<RunPoint> {
        let index = depth.checked_sub(self.header.first_depth())?;
        self.set_slot(usize::try_from(index).ok()?, frame)
    }

    /// Points a slot of the display or of the name table, counted from 0, at `frame`.
    fn set_slot(&mut self, index: usize, frame: Option<FrameId>) -> Option<RunPoint> {
        *self.display.get_mut(index)? = frame;

        if !self.changed_slots.contains(&index) && self.changed_slots.len() < MAX_CHANGES {
            self.changed_slots.push(index);
        }
        Some(RunPoint::Between)
    }

    /// Applies the event that begins a calling sequence: starts to build a frame for the routine
    /// `id`, which is called from `site` on `line`. The frame waits in `building` while its
    /// arguments are evaluated, which may make other calls.
    ///
    /// Returns `None` if the event cannot follow from those before it, as in a damaged trace.
    fn begin_call(&mut self, id: RoutineId, site: Option<CallId>, line: u32) -> Option<RunPoint> {
        let header = self.header;
        let routine = header.routines.get(id.index())?;
        let caller = self.running().map(|frame| frame.id);

        match (site, self.frames.last_mut()) {
            (Some(site), Some(top)) if site.index() < header.calls.len() => {
                // A thunk, which evaluates an argument passed by name, runs in an older frame. A
                // call that it makes is on a line of that frame, and the newest has not moved.
                if caller == Some(top.id) {
                    top.line = line;
                }
            }
            // Only the main program is called from nowhere, and only on an empty stack.
            (None, None) if id == RoutineId::MAIN => {}
            _ => return None,
        }

        // The ordinal says which activation of its routine this is, and is provisional until the
        // frame is entered. The number, the label and the static link come only then.
        let mut frame = Frame {
            ordinal: self.activation_counts[id.index()] + 1,
            caller,
            base: self.tos,
            height: self.frames.len(),
            call_depth: self.call_depth() + usize::from(header.is_activation(id)),
            site,
            called_at: self.event_count,
            ..Frame::idle(header, id)
        };

        // A record on the stack will lie at its top, so its place is known already.
        if header.stacks_records() {
            frame.fp = self.next_frame_pointer(routine);
        }

        self.building.push(frame);
        Some(RunPoint::Call)
    }

    /// Where FP will point in a frame of `routine` that is pushed from TOS.
    fn next_frame_pointer(&self, routine: &Routine) -> Address {
        // The first cell to be pushed is the lowest, or on a falling stack the highest.
        let mut first_offset = routine.lowest_offset();
        if self.header.push_step() < 0 {
            first_offset += routine.size().max(1) as i32 - 1;
        }
        self.tos.wrapping_sub(first_offset as u32)
    }

    /// Applies the event that ends a calling sequence: completes the frame that was last begun with
    /// what `activation` tells of it, and pushes it on the stack.
    ///
    /// Returns `None` if the event cannot follow from those before it, as in a damaged trace.
    fn enter_frame(&mut self, activation: &EnterEvent) -> Option<RunPoint> {
        let built = self.building.pop()?;

        // Frames are numbered from 1 as they are entered. They are found by binary search, which
        // needs their numbers to rise.
        let number = self.frames_made.checked_add(1)?;
        if activation.frame != FrameId(number) {
            return None;
        }
        self.frames_made = number;

        // The ordinal says which activation of its routine this is. The arguments may have called
        // this routine too, so only now is it certain.
        let activation_count = &mut self.activation_counts[built.routine.index()];
        *activation_count += 1;

        // The cost is the count of accesses to memory so far.
        self.cost = activation.cost;
        self.current = activation.frame;
        self.frames.push(Frame {
            id: activation.frame,
            label: activation.label.clone(),
            arguments: activation.arguments.clone(),
            ordinal: *activation_count,
            static_link: activation.static_link,
            environment: activation.environment,
            fp: activation.fp,
            ..built
        });
        Some(RunPoint::Enter)
    }

    /// Moves the newest frame, which must be `id`, to the end of its body.
    fn leave_frame(
        &mut self,
        id: FrameId,
        result: &Option<String>,
        cost: Cost,
    ) -> Option<RunPoint> {
        let header = self.header;
        let result = self.result_of(self.top()?, result);
        let top = self.frames.last_mut().filter(|top| top.id == id)?;

        let last_byte = header[top.routine].body.end.saturating_sub(1);
        top.line = header.source.line_of(last_byte);
        top.result = result;

        self.cost = cost;
        Some(RunPoint::Leave)
    }

    /// The result of `frame` for a reader, where `logged` is the text that the trace has for it.
    fn result_of(&self, frame: &Frame, logged: &Option<String>) -> Option<String> {
        let header = self.header;

        // The result of a block only says how it was left.
        if header.has_startup() && header[frame.routine].kind == RoutineKind::Block {
            return None;
        }

        // The machine does not know what a pointer's target is called.
        if header.notation.writes_addresses()
            && let Some(field) = header[frame.routine].field(Role::Result)
            && let Some(result) = field.ty.and_then(|ty| self.format_at(ty, frame.address(field)))
        {
            return Some(result);
        }
        logged.clone()
    }

    /// Removes the newest frame, which must be `id` and must not be the main program's.
    pub(super) fn pop_frame(&mut self, id: FrameId) -> Option<Frame> {
        let frame = self.frames.pop()?;
        if frame.id != id || self.frames.is_empty() {
            return None;
        }

        // A record on the heap stays until an event releases it.
        if self.header.discipline.alloc == Allocation::Heap {
            self.retained_frames.insert(id, frame.clone());
        }
        Some(frame)
    }

    /// Starts `thunk` in `frame`, which is the frame that passed it.
    fn begin_thunk(&mut self, thunk: ThunkId, frame: FrameId) -> Option<RunPoint> {
        if thunk.index() >= self.header.thunks.len() {
            return None;
        }

        // If a thunk is running and has called nothing, it is that thunk that uses the parameter.
        let top = self.top()?;
        let height = self.frames.len();
        let user = match self.thunks.last() {
            Some(outer) if outer.height == height => outer.frame,
            _ => top.id,
        };

        self.thunks.push(ThunkEvaluation { thunk, frame, user, height });
        Some(RunPoint::Between)
    }

    /// Moves the newest frame to the statement `id`, which must be in its routine.
    fn begin_statement(&mut self, id: StatementId) -> Option<RunPoint> {
        let statements = &self.header.statements;
        let statement = statements.get(id.index())?;
        let top = self.frames.last_mut().filter(|top| top.routine == statement.routine)?;

        // Control arrives at a line by its first statement, or by coming from another line.
        let is_on_same_line = |index: usize| statements[index].line == statement.line;
        let is_first_on_line = id.index() == 0 || !is_on_same_line(id.index() - 1);
        let arrived = is_first_on_line
            || top.statement.is_none_or(|previous| !is_on_same_line(previous.index()));

        top.statement = Some(id);
        top.line = statement.line;
        self.changes_are_stale = true;
        self.departures.returning = None;
        Some(RunPoint::Statement { arrived })
    }
}

/// Adds `address` to a list of recent changes, unless the list is full.
#[inline]
fn note_change(changes: &mut Vec<Address>, address: Address) {
    if changes.len() < MAX_CHANGES {
        changes.push(address);
    }
}
