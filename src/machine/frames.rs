//! What the machine knows of the frames, beyond what is in memory: which exist, and what lies where
//! in them. Probes keep this up to date. Events need it, and so do the checks for dangling addresses.

use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::{MemoryRef, RoutineRef};
use crate::settings::Allocation;
use crate::trace::{Address, CallId, Event, Fault, Field, FrameId, Role, RoutineId, Value};

/// The highest number of a frame. In an address, any higher would be taken for that of a block.
const MAX_FRAME_NUMBER: u32 = u32::MAX >> 1;

/// What the machine knows of one frame.
#[derive(Clone, Copy)]
pub(super) struct FrameInfo {
    pub id: FrameId,
    pub routine: RoutineId,
    pub fp: Address,
    /// The frame that was running at the call. For the main program, it is its own.
    pub caller: FrameId,
    /// The frame of the enclosing routine. It is known only in a program with macros, and only if
    /// a link or a slot leads to it.
    pub enclosing: Option<FrameId>,
}

/// A call whose calling sequence has started, but whose routine has not been entered.
pub(super) struct PendingCall {
    /// How many frames were active when it started.
    pub frames_below: usize,
    /// Where it is written. The main program is called from nowhere.
    pub site: Option<CallId>,
}

/// A cell, as a part of the field that holds it.
pub(super) struct FieldLocation<'h> {
    /// The routine that declares the field.
    pub routine: RoutineId,
    pub field: &'h Field,
    /// How many cells into the field it is.
    pub offset: u32,
}

/// Counts a new frame, and returns its id. After the highest, the numbers start again.
#[inline(always)]
pub(super) fn next_frame_id(frames_made: &mut u32) -> FrameId {
    *frames_made = if *frames_made == MAX_FRAME_NUMBER { 1 } else { *frames_made + 1 };
    FrameId(*frames_made)
}

impl<'m, S: Sink> AbstractMachine<'m, S> {
    /// A frame whose call has not returned.
    pub(super) fn active_frame(&self, id: FrameId) -> Option<FrameInfo> {
        let index = self.active_frames.binary_search_by_key(&id, |frame| frame.id).ok()?;
        Some(self.active_frames[index])
    }

    /// A frame that is active, or whose record is still on the heap.
    pub(super) fn existing_frame(&self, id: FrameId) -> Option<FrameInfo> {
        self.active_frame(id).or_else(|| self.heap.retained.get(&id).copied())
    }

    /// The frame that `pointer` points into, if it does and that still exists.
    pub(super) fn frame_of(&self, pointer: Value) -> Option<FrameInfo> {
        self.existing_frame(pointer.frame()?)
    }

    /// The newest active frame of `routine`.
    pub(super) fn newest_frame_id(&self, routine: RoutineId) -> Option<FrameId> {
        self.active_frames.iter().rfind(|frame| frame.routine == routine).map(|frame| frame.id)
    }

    /// The field that holds `address`. This looks through every frame.
    pub(super) fn field_at(&self, address: Address) -> Option<FieldLocation<'m>> {
        let frames = self.active_frames.iter().rev().chain(self.heap.retained.values());
        let (routine, field, offset) =
            self.header.field_at(frames.map(|frame| (frame.routine, frame.fp)), address)?;
        Some(FieldLocation { routine, field, offset })
    }

    /// The field that `pointer` points into. A pointer names its frame, so this needs no search.
    pub(super) fn pointee(&self, pointer: Value) -> Option<FieldLocation<'m>> {
        let header = self.header;
        let address = pointer.address()?;

        let Some(id) = pointer.frame() else {
            let (routine, field, offset) = header.static_field_at(address)?;
            return Some(FieldLocation { routine, field, offset });
        };

        let frame = self.existing_frame(id)?;
        let (field, offset) = header[frame.routine].field_at(frame.fp, address)?;
        Some(FieldLocation { routine: frame.routine, field, offset })
    }

    /// The frame that an entry of the name table leads to.
    pub(super) fn binding_frame(&self, binding: Value) -> Option<FrameId> {
        if let Some(frame) = binding.frame() {
            return Some(frame);
        }

        // A static variable is in no frame, and is counted to the newest of its routine.
        self.newest_frame_id(self.pointee(binding)?.routine)
    }

    /// The routine that an instruction names, or that the code pointer in its operand leads to.
    pub(super) fn resolve_routine(&mut self, named: &RoutineRef) -> Result<RoutineId, Stop> {
        match named {
            RoutineRef::Routine(routine) => Ok(*routine),
            RoutineRef::Code(pointer) => match self.peek(pointer)? {
                Value::Code(entry) => Ok(self.header.routine_at(entry).ok_or(Fault::Nil)?),
                _ => Err(Fault::Nil.into()),
            },
        }
    }

    /// Notes that control has passed to `routine`, in a new frame.
    #[inline(always)]
    pub(super) fn push_frame(&mut self, routine: RoutineId) -> Result<(), Stop> {
        let caller = self.frame;
        self.frame = next_frame_id(&mut self.frames_made);

        if !self.header.stacks_records() {
            // A record on the heap now belongs to its frame. For a static one, the code moves no FP.
            self.heap.pending_records.pop();
            self.fp = self.header[routine].record.unwrap_or(self.fp);
            self.log_registers()?;
        }

        let frame = FrameInfo { id: self.frame, routine, fp: self.fp, caller, enclosing: None };
        self.active_frames.push(frame);

        // The frame is pushed even so, since the report finds the call by its return address.
        if self.active_frames.len() as u64 > self.limits.depth {
            let routine = self.header.shown_name(routine).to_owned();
            return Err(Fault::MaxDepth { limit: self.limits.depth, routine }.into());
        }
        Ok(())
    }

    /// With static records the code has no FP, so the machine moves its own back to the caller.
    pub(super) fn resume_caller(&mut self) -> Result<(), Stop> {
        if let Some(callee) = self.existing_frame(self.frame)
            && let Some(caller) = self.existing_frame(callee.caller)
        {
            self.fp = caller.fp;
            self.frame = caller.id;
        }
        self.log_registers()
    }

    /// Notes that the newest call has returned.
    #[inline(always)]
    pub(super) fn pop_frame(&mut self) -> Result<(), Stop> {
        let Some(returned) = self.active_frames.pop() else {
            return Err(Stop::internal("a call returns while no frame is active"));
        };

        // Records are released first, since the event tells whether this one outlives its call.
        let is_on_heap = self.header.discipline.alloc == Allocation::Heap;
        let released = if is_on_heap { self.retire_record(returned) } else { Vec::new() };

        self.log(|machine| Event::Return {
            frame: returned.id,
            routine: machine.routine_name(returned.routine),
            outlives: machine.heap.retained.contains_key(&returned.id),
        })?;
        for frame in released {
            self.log(|_| Event::Release { frame })?;
        }
        Ok(())
    }

    /// Stops the run if `routine` is active, since its static record serves one call at a time.
    pub(super) fn check_vacant(&self, routine: RoutineId) -> Result<(), Stop> {
        let Some(first) = self.active_frames.iter().position(|frame| frame.routine == routine)
        else {
            return Ok(());
        };

        let callers = self.active_frames[first..].iter().map(|frame| frame.routine);
        let cycle = callers.chain([routine]).map(|id| self.header[id].name.clone()).collect();
        Err(Fault::Recursion { cycle }.into())
    }

    /// Whether `pointer` points into a frame that no longer exists.
    pub(super) fn is_dangling(&self, pointer: Value) -> bool {
        pointer.frame().is_some_and(|frame| self.existing_frame(frame).is_none())
    }

    /// Stops the run if a closure is nil, or if its environment no longer exists. A closure is two
    /// cells: a code pointer, then the environment.
    pub(super) fn check_closure(&mut self, closure: MemoryRef) -> Result<(), Stop> {
        let header = self.header;
        let routine = &header[self.resolve_routine(&RoutineRef::Code(closure.cell()))?];
        let environment = self.peek(&closure.plus(1).cell())?;
        if !self.is_dangling(environment) {
            return Ok(());
        }

        // Under dynamic scope, the environment is not a frame of the enclosing routine.
        let enclosing = match routine.parent {
            Some(parent) if !header.is_dynamic() => header[parent].name.clone(),
            _ => "the routine that passed it".to_owned(),
        };
        Err(Fault::DanglingClosure { routine: routine.name.clone(), enclosing }.into())
    }

    /// Stops the run if `address`, which the thunk of `parameter` has given, is not that of a
    /// variable but of the cell in which the thunk keeps the value of an expression.
    pub(super) fn check_variable(&self, address: Value, parameter: &str) -> Result<(), Stop> {
        if let Some(FieldLocation { field, .. }) = self.pointee(address)
            && field.role == Role::ThunkValue
        {
            let argument = field.name.clone();
            return Err(Fault::NotVariable { parameter: parameter.to_owned(), argument }.into());
        }
        Ok(())
    }
}
