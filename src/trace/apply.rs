//! How each event changes a state.

use super::state::{Evaluation, Handler};
use super::{
    Activation, After, Block, CallId, Event, Frame, FrameId, Memory, NonLocalExit, Point, Reach,
    Record, RoutineId, State, StatementId,
};
use crate::settings::Allocation;

/// An event that cannot follow from those before it.
pub struct Inconsistent;

/// More changes than this in one statement are not all marked.
const MAX_CHANGES: usize = 256;
const MAX_DISPOSED: usize = 32;

impl State<'_> {
    pub fn apply(&mut self, record: &Record) -> Result<(), Inconsistent> {
        self.step = record.step;
        self.processor.has_just_run = false;
        if let Event::Instruction(executed) = &record.event {
            // A trace must give the same figures with these events as without them.
            return match &executed.after {
                After::Abstract { ip, registers, flags } => {
                    self.processor.ip = executed.address;
                    self.complete(*ip, registers, *flags).ok_or(Inconsistent)
                }
                After::PMachine { .. } => Ok(()),
            };
        }
        self.events += 1;
        if self.changes_are_old && !matches!(record.event, Event::Call { .. }) {
            self.changed.clear();
            self.changed_slots.clear();
            self.old_output = self.output.len();
            self.changes_are_old = false;
        }
        let (written, is_done) = &mut self.step_writes;
        if *is_done || !matches!(self.point, Point::Between | Point::Access(_)) {
            written.clear();
        }
        *is_done = matches!(record.event, Event::Sequence { .. });
        self.point = self.change(&record.event).ok_or(Inconsistent)?;
        Ok(())
    }

    fn change(&mut self, event: &Event) -> Option<Point> {
        let header = self.header;
        match event {
            Event::Write { address, value } => {
                Memory::holds(*address).then(|| self.memory.set(*address, *value))?;
                if self.changed.len() < MAX_CHANGES {
                    self.changed.push(*address);
                }
                if self.processor.running.cells.len() < MAX_CHANGES {
                    self.processor.running.cells.push(*address);
                }
                if self.step_writes.0.len() < MAX_CHANGES {
                    self.step_writes.0.push(*address);
                }
            }
            Event::Clear { address, count } => self.memory.clear(*address, *count),
            Event::Registers { fp, tos, frame, ip } => {
                (self.fp, self.tos, self.current) = (*fp, *tos, *frame);
                ip.map_or(Some(()), |ip| self.complete(ip, &[], None))?;
            }
            Event::Display { slot, new, .. } => {
                self.set_slot(usize::try_from(slot.checked_sub(header.first_depth())?).ok()?, *new)?
            }
            Event::Binding { slot, new, .. } => self.set_slot(*slot as usize, *new)?,
            Event::Output { text } => self.output.push_str(text),
            Event::Sequence { .. } | Event::Warning { .. } | Event::Instruction { .. } => {}
            Event::Call { routine_id, site, line, .. } => {
                return self.call(*routine_id, *site, *line);
            }
            Event::AllocateRecord { fp } => self.building.last_mut()?.fp = *fp,
            Event::Enter(activation) => return self.enter(activation),
            Event::Leave { frame, result, cost, .. } => {
                let top = self.frames.last_mut().filter(|top| top.id == *frame)?;
                top.result.clone_from(result);
                top.line = header.source.line_of(header[top.routine].body.end.saturating_sub(1));
                self.cost = *cost;
                return Some(Point::Leave);
            }
            Event::Return { frame, outlives, .. } => {
                self.frames.last_mut()?.outlives = *outlives;
                return self.pop(*frame).map(Point::Return);
            }
            Event::Statement { statement, .. } => return self.statement(*statement),
            Event::Marker { name, line } => {
                self.frames.last_mut()?.line = *line;
                return Some(Point::Marker(name.clone()));
            }
            Event::Access { site, frame, address, route, .. } => {
                header.uses.get(site.index())?;
                return Some(Point::Access(Reach {
                    site: *site,
                    frame: *frame,
                    address: *address,
                    route: route.clone(),
                }));
            }
            Event::Thunk { thunk, frame } => {
                header.thunks.get(thunk.index())?;
                let (height, top) = (self.frames.len(), self.top()?.id);
                let user = self
                    .thunks
                    .last()
                    .filter(|outer| outer.height == height)
                    .map_or(top, |outer| outer.frame);
                self.thunks.push(Evaluation { thunk: *thunk, frame: *frame, user, height });
            }
            Event::ThunkDone { address, .. } => {
                return Some(Point::Thunk(self.thunks.pop()?, *address));
            }
            Event::CopyBack { parameter, to } => {
                return Some(Point::CopyBack(parameter.clone(), *to));
            }
            Event::Error { fault, line, span, cost, .. } => {
                self.frames.last_mut().into_iter().for_each(|top| top.line = *line);
                self.cost = *cost;
                return Some(Point::Error(fault.clone(), *span));
            }
            Event::End { cost } => {
                self.cost = *cost;
                return (!self.frames.is_empty()).then_some(Point::End);
            }
            Event::Text { number, text } => (*number <= self.memory.text_count())
                .then(|| self.memory.set_text(*number, text.chars().collect()))?,
            Event::Collect { block } => drop(self.blocks.remove(block)?),
            Event::Release { .. } | Event::New { .. } | Event::Dispose { .. } => {
                return self.change_heap(event);
            }
            _ => return self.leave_early(event),
        }
        Some(Point::Between)
    }

    fn change_heap(&mut self, event: &Event) -> Option<Point> {
        Some(match *event {
            Event::Release { frame } => Point::Release(self.kept.remove(&frame)?),
            Event::New { block, address, ty, cells } => {
                let own = self.header.types.all().get(ty.0 as usize)?.size;
                let size = cells
                    .or(Some(own))
                    .filter(|&size| u64::from(size) <= crate::settings::Limits::MAX_CELLS)?;
                self.blocks.insert(block, Block { address, ty, size, is_array: cells.is_some() });
                if cells.is_some() { Point::Between } else { Point::New(block) }
            }
            Event::Dispose { block } => {
                self.disposed.push_front((block, self.blocks.remove(&block)?));
                self.disposed.truncate(MAX_DISPOSED);
                Point::Dispose(block)
            }
            _ => return None,
        })
    }

    fn leave_early(&mut self, event: &Event) -> Option<Point> {
        let leap = match event {
            Event::Try { line, is_finally } => {
                self.handlers.push(Handler {
                    frame: self.top()?.id,
                    line: *line,
                    is_finally: *is_finally,
                });
                return Some(Point::Between);
            }
            Event::EndTry => return self.handlers.pop().map(|_| Point::Between),
            Event::Raise { exception, line } => {
                self.header.exceptions.get(exception.index())?;
                let top = self.frames.last().map(|top| top.id);
                self.is_raised_again = self
                    .held_up
                    .pop_if(|held| Some(held.0) == top && held.1 == *exception)
                    .is_some();
                NonLocalExit::Exception(*exception, *line)
            }
            Event::Goto { label, line } => NonLocalExit::Goto(label.clone(), *line),
            Event::Unwind { frame, .. } => {
                self.non_local_exit.as_ref()?;
                self.abandon();
                let gone = self.pop(*frame)?;
                self.handlers.retain(|handler| handler.frame != gone.id);
                self.removed.push(gone);
                return Some(Point::Unwind);
            }
            Event::Catch { frame, line } => {
                self.abandon();
                self.frames.last_mut().filter(|top| top.id == *frame)?.line = *line;
                return Some(Point::Catch(match self.non_local_exit.as_ref()? {
                    NonLocalExit::Exception(exception, _) => {
                        let handler = self.handlers.pop()?;
                        self.held_up.retain(|held| held.0 <= *frame);
                        self.held_up.extend(handler.is_finally.then_some((*frame, *exception)));
                        Some(handler)
                    }
                    NonLocalExit::Goto(..) => {
                        self.handlers.retain(|handler| handler.frame != *frame);
                        None
                    }
                }));
            }
            _ => return None,
        };
        let (NonLocalExit::Exception(_, line) | NonLocalExit::Goto(_, line)) = leap;
        self.frames.last_mut()?.line = line;
        (self.non_local_exit, self.removed) = (Some(leap), Vec::new());
        Some(Point::NonLocalExit)
    }

    /// Forgets the calls and thunks that the newest frame had begun.
    fn abandon(&mut self) {
        let height = self.frames.len();
        while self.building.pop_if(|frame| frame.height >= height).is_some() {}
        while self.thunks.pop_if(|thunk| thunk.height >= height).is_some() {}
    }

    fn pop(&mut self, id: FrameId) -> Option<Frame> {
        let gone = self.frames.pop().filter(|top| top.id == id && !self.frames.is_empty())?;
        if self.header.discipline.alloc == Allocation::Heap {
            self.kept.insert(id, gone.clone());
        }
        Some(gone)
    }

    fn set_slot(&mut self, index: usize, frame: Option<FrameId>) -> Option<()> {
        *self.display.get_mut(index)? = frame;
        if !self.changed_slots.contains(&index) && self.changed_slots.len() < MAX_CHANGES {
            self.changed_slots.push(index);
        }
        Some(())
    }

    fn call(&mut self, id: RoutineId, site: Option<CallId>, line: u32) -> Option<Point> {
        let header = self.header;
        let routine = header.routines.get(id.index())?;
        let (caller, height) = (self.running().map(|frame| frame.id), self.frames.len());
        match (site, self.frames.last_mut()) {
            (Some(site), Some(top)) if site.index() < header.calls.len() => {
                top.line = if Some(top.id) == caller { line } else { top.line };
            }
            (None, None) if id == RoutineId::MAIN => {}
            _ => return None,
        }
        // The first cell to be pushed is the lowest, or on a falling stack the highest.
        let first = routine.lowest_offset()
            + if header.push_step() < 0 { routine.size().max(1) as i32 - 1 } else { 0 };
        let idle = Frame::idle(header, id);
        self.building.push(Frame {
            ordinal: self.activations[id.index()] + 1,
            caller,
            fp: if header.stacks_records() { self.tos.wrapping_sub(first as u32) } else { idle.fp },
            base: self.tos,
            height,
            site,
            called_at: self.events,
            ..idle
        });
        Some(Point::Call)
    }

    fn enter(&mut self, activation: &Activation) -> Option<Point> {
        let frame = self.building.pop()?;
        self.frames_made =
            self.frames_made.checked_add(1).filter(|&id| id == activation.frame.0)?;
        let ordinal = &mut self.activations[frame.routine.index()];
        *ordinal += 1;
        (self.cost, self.current) = (activation.cost, activation.frame);
        self.frames.push(Frame {
            id: activation.frame,
            label: activation.label.clone(),
            arguments: activation.arguments.clone(),
            ordinal: *ordinal,
            static_link: activation.static_link,
            environment: activation.environment,
            fp: activation.fp,
            ..frame
        });
        Some(Point::Enter)
    }

    fn statement(&mut self, id: StatementId) -> Option<Point> {
        let statements = &self.header.statements;
        let statement = statements.get(id.index())?;
        let top = self.frames.last_mut().filter(|top| top.routine == statement.routine)?;
        let opens_line = id.0 == 0 || statements[id.index() - 1].line != statement.line;
        let arrived = opens_line
            || top.statement.is_none_or(|last| statements[last.index()].line != statement.line);
        (top.statement, top.line) = (Some(id), statement.line);
        self.changes_are_old = true;
        Some(Point::Statement { arrived })
    }
}
