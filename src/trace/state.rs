//! The machine at one moment, rebuilt by applying events in order.

use std::sync::Arc;

use super::{Activation, Callee, Role, RoutineId, StatementId, UseId, Value};
use super::{Active, Address, CallId, Cost, Event, Fault, Field, FrameId, Header, Memory, Record};
use crate::settings::Limits;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Frame {
    pub id: FrameId,
    pub routine: RoutineId,
    pub label: Arc<str>,
    pub arguments: Vec<String>,
    /// Which activation of its routine this is, from 1.
    pub ordinal: u64,
    pub caller: Option<FrameId>,
    pub static_link: Option<FrameId>,
    pub fp: Address,
    pub site: Option<CallId>,
    /// The number of events up to and with its `call`.
    pub called_at: u64,
    /// The statement that it has reached.
    pub statement: Option<StatementId>,
    /// The line that it has reached.
    pub line: u32,
    /// A function's result, once its last statement is done.
    pub result: Option<String>,
}

impl Frame {
    /// The address of the first cell of one of its routine's fields.
    pub fn address(&self, field: &Field) -> Address {
        self.fp.wrapping_add_signed(field.offset)
    }
}

/// What the last event was.
#[derive(Clone, Debug)]
pub enum Point {
    Call,
    Enter,
    Leave,
    /// With the frame that has just gone.
    Return(Frame),
    /// `arrived` is false if the line was already running.
    Statement {
        arrived: bool,
    },
    Marker(Arc<str>),
    Access(UseId),
    Error(Fault, Span),
    End,
    /// Within a statement or a sequence.
    Between,
}

#[derive(Clone)]
pub struct State<'h> {
    pub header: &'h Header,
    pub memory: Memory,
    /// The frames that have been entered and have not returned, oldest first.
    pub frames: Vec<Frame>,
    /// Frames whose calling sequence has begun, oldest first. There are several while a call
    /// is made for the sake of another's argument.
    pub building: Vec<Frame>,
    /// Outermost slot first; empty if the program has no display.
    pub display: Vec<Option<FrameId>>,
    pub fp: Address,
    pub tos: Address,
    pub output: String,
    pub point: Point,
    pub step: u64,
    /// How many events have been applied.
    pub events: u64,
    /// As of the last entry or exit.
    pub cost: Cost,
    /// Cells written since the last statement began.
    pub changed: Vec<Address>,
    /// Display slots changed since the last statement began, outermost as 0.
    pub changed_slots: Vec<usize>,
    /// How much of the output is older than the last statement.
    pub old_output: usize,
    /// Whether a statement has begun, so that the next change starts a new list of changes.
    changes_are_old: bool,
    activations: Vec<u64>,
    frames_made: u32,
}

/// An event that cannot follow from those before it.
pub struct Inconsistent;

/// More changes than this in one statement are not all marked.
const MOST_CHANGES: usize = 256;

impl<'h> State<'h> {
    pub fn new(header: &'h Header) -> Self {
        let slots = if header.has_display() { header.depth_count() } else { 0 };
        Self {
            header,
            memory: Memory::default(),
            frames: Vec::new(),
            building: Vec::new(),
            display: vec![None; slots],
            fp: 0,
            tos: 0,
            output: String::new(),
            point: Point::Between,
            step: 0,
            events: 0,
            cost: Cost::default(),
            changed: Vec::new(),
            changed_slots: Vec::new(),
            old_output: 0,
            changes_are_old: false,
            activations: vec![0; header.routines.len()],
            frames_made: 0,
        }
    }

    pub fn apply(&mut self, record: &Record) -> Result<(), Inconsistent> {
        self.step = record.step;
        if matches!(record.event, Event::Instruction { .. }) {
            // A trace must give the same figures with these events as without them.
            return Ok(());
        }
        self.events += 1;
        if self.changes_are_old && !matches!(record.event, Event::Call { .. }) {
            self.changed.clear();
            self.changed_slots.clear();
            self.old_output = self.output.len();
            self.changes_are_old = false;
        }
        self.point = self.change(&record.event).ok_or(Inconsistent)?;
        Ok(())
    }

    fn change(&mut self, event: &Event) -> Option<Point> {
        let header = self.header;
        let in_memory = |address: Address| u64::from(address) <= Limits::ADDRESS_SPACE;
        match event {
            Event::Call { routine, routine_id, site, line } => {
                return self.call(routine, *routine_id, *site, *line);
            }
            Event::Enter(activation) => return self.enter(activation),
            Event::Leave { frame, result, cost, .. } => {
                let top = self.frames.last_mut().filter(|top| top.id == *frame)?;
                top.result.clone_from(result);
                top.line = header.source.line_of(header[top.routine].body.end.saturating_sub(1));
                self.cost = *cost;
                return Some(Point::Leave);
            }
            Event::Return { frame, .. } => {
                let gone = self.frames.pop().filter(|top| top.id == *frame)?;
                return (!self.frames.is_empty()).then_some(Point::Return(gone));
            }
            Event::Statement { statement, .. } => return self.statement(*statement),
            Event::Marker { name, line } => {
                self.frames.last_mut()?.line = *line;
                return Some(Point::Marker(name.clone()));
            }
            Event::Access { site, .. } => {
                let user = header[header.uses.get(site.index())?.statement].routine;
                return (self.frames.last()?.routine == user).then_some(Point::Access(*site));
            }
            Event::Error { fault, line, span, cost, .. } => {
                if let Some(top) = self.frames.last_mut() {
                    top.line = *line;
                }
                self.cost = *cost;
                return Some(Point::Error(fault.clone(), *span));
            }
            Event::End { cost } => {
                self.cost = *cost;
                return (!self.frames.is_empty()).then_some(Point::End);
            }
            Event::Display { slot, new, .. } => {
                let index = slot.checked_sub(header.first_depth())? as usize;
                *self.display.get_mut(index)? = *new;
                if !self.changed_slots.contains(&index) {
                    self.changed_slots.push(index);
                }
            }
            Event::Write { address, value } => {
                in_memory(*address).then(|| self.memory.set(*address, *value))?;
                if self.changed.len() < MOST_CHANGES {
                    self.changed.push(*address);
                }
            }
            Event::Clear { address, count } => self.memory.clear(*address, *count),
            Event::Registers { fp, tos } => {
                (self.fp, self.tos) = (in_memory(*fp) && in_memory(*tos)).then_some((*fp, *tos))?;
            }
            Event::Output { text } => self.output.push_str(text),
            Event::Sequence { .. } | Event::Warning { .. } | Event::Instruction { .. } => {}
        }
        Some(Point::Between)
    }

    fn call(
        &mut self,
        name: &Arc<str>,
        id: RoutineId,
        site: Option<CallId>,
        line: u32,
    ) -> Option<Point> {
        let routine = self.header.routines.get(id.index())?;
        match (site, self.frames.last_mut()) {
            (Some(site), Some(top)) if site.index() < self.header.calls.len() => top.line = line,
            (None, None) if id == RoutineId::MAIN => {}
            _ => return None,
        }
        self.building.push(Frame {
            id: FrameId(self.frames_made.wrapping_add(1)),
            routine: id,
            label: name.clone(),
            arguments: Vec::new(),
            ordinal: self.activations[id.index()] + 1,
            caller: self.frames.last().map(|top| top.id),
            static_link: None,
            fp: self.tos.wrapping_sub(routine.first_offset() as u32),
            site,
            called_at: self.events,
            statement: None,
            line: self.header.source.line_of(routine.body.start),
            result: None,
        });
        Some(Point::Call)
    }

    fn enter(&mut self, activation: &Activation) -> Option<Point> {
        let frame = self.building.pop()?;
        self.frames_made =
            self.frames_made.checked_add(1).filter(|&id| id == activation.frame.0)?;
        // A call that waits for this one as its argument will make a later frame.
        if let Some(waiting) = self.building.last_mut() {
            waiting.id = FrameId(0);
        }
        let ordinal = &mut self.activations[frame.routine.index()];
        *ordinal += 1;
        self.cost = activation.cost;
        self.frames.push(Frame {
            id: activation.frame,
            label: activation.label.clone(),
            arguments: activation.arguments.clone(),
            ordinal: *ordinal,
            static_link: activation.static_link,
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
        if self.changes_are_old {
            self.changed.clear();
        }
        self.changes_are_old = true;
        Some(Point::Statement { arrived })
    }

    /// The newest frame that has been entered.
    pub fn top(&self) -> Option<&Frame> {
        self.frames.last()
    }

    /// Where frame `id` stands among the [`frames`](Self::frames).
    pub fn position(&self, id: FrameId) -> Option<usize> {
        self.frames.binary_search_by_key(&id, |frame| frame.id).ok()
    }

    pub fn frame(&self, id: FrameId) -> Option<&Frame> {
        self.position(id).map(|at| &self.frames[at])
    }

    /// The frame whose calling sequence is now running, or about to.
    pub fn being_built(&self) -> Option<&Frame> {
        self.building.last().filter(|frame| frame.caller == self.top().map(|top| top.id))
    }

    /// The number that the next frame will get.
    pub fn next_frame(&self) -> FrameId {
        FrameId(self.frames_made.wrapping_add(1))
    }

    /// `frame`, the frame that encloses it, and so on out to the main program's.
    pub fn static_chain<'s>(&'s self, frame: &'s Frame) -> impl Iterator<Item = &'s Frame> {
        std::iter::successors(Some(frame), |inner| {
            inner.static_link.filter(|&outer| outer < inner.id).and_then(|outer| self.frame(outer))
        })
    }

    /// The variable that `name` means in the newest frame, and the frame that holds it.
    pub fn variable(&self, name: &str) -> Option<(&Frame, &'h Field)> {
        let top = self.top()?;
        let (owner, field) = self.header.variable(top.routine, name)?;
        Some((self.static_chain(top).find(|frame| frame.routine == owner)?, field))
    }

    /// Where a variable's value is: in its field, or where a reference parameter points.
    pub fn home(&self, frame: &Frame, field: &Field) -> Option<Address> {
        let address = frame.address(field);
        if field.is_reference() { self.memory.get(address).address() } else { Some(address) }
    }

    /// The first cell of the field of `frame` that has this role.
    pub fn cell(&self, frame: &Frame, role: Role) -> Option<Value> {
        self.header[frame.routine].field(role).map(|field| self.memory.get(frame.address(field)))
    }

    /// The name of the parameter through which `frame` was called, if it was called as a closure.
    pub fn called_through(&self, frame: &Frame) -> Option<&'h str> {
        match &self.header[frame.site?].callee {
            Callee::Closure(parameter) => Some(parameter),
            Callee::Routine(_) => None,
        }
    }

    /// The label of `frame`; with its ordinal, as in `Pay #2`, if an older frame has the same.
    /// That stays so for as long as the frame stands.
    pub fn title(&self, frame: &Frame) -> String {
        let twin = |other: &Frame| other.id < frame.id && other.label == frame.label;
        if frame.id != FrameId::MAIN && self.frames.iter().any(twin) {
            format!("{} #{}", frame.label, frame.ordinal)
        } else {
            frame.label.to_string()
        }
    }

    pub fn chain_of_calls(&self) -> Vec<Active> {
        self.frames
            .iter()
            .map(|frame| Active { routine: frame.routine, line: frame.line })
            .collect()
    }
}
