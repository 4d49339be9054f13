//! What the machine's observer knows of the frames: which exist, and what lies where in them.

use super::{Machine, Sink, Stop};
use crate::compile::instruction::{Named, Place};
use crate::settings::Allocation;
use crate::trace::{Address, Event, Fault, Field, FrameId, Role, RoutineId, Value};

#[derive(Clone, Copy)]
pub struct Activation {
    pub id: FrameId,
    pub routine: RoutineId,
    pub fp: Address,
    /// The frame that was running at the call.
    pub caller: FrameId,
    /// Known only where there are macros, and a link or a slot leads to it.
    pub enclosing: Option<FrameId>,
}

/// Numbers start again before they would be taken for those of blocks.
#[inline(always)]
pub fn next_frame(made: &mut u32) -> FrameId {
    *made = if *made == u32::MAX >> 1 { 1 } else { *made + 1 };
    FrameId(*made)
}

impl<'m, S: Sink> Machine<'m, S> {
    /// A frame that is active, or whose record is still on the heap.
    pub(super) fn activation(&self, id: FrameId) -> Option<Activation> {
        let active = self.activations.binary_search_by_key(&id, |frame| frame.id).ok();
        active.map(|at| self.activations[at]).or_else(|| self.heap.lingering.get(&id).copied())
    }

    /// The field that holds `address`: its routine, itself, and how many cells into it that is.
    pub(super) fn field_at(&self, address: Address) -> Option<(RoutineId, &'m Field, u32)> {
        let frames = self.activations.iter().rev().chain(self.heap.lingering.values());
        self.header.field_at(frames.map(|frame| (frame.routine, frame.fp)), address)
    }

    /// As [`Self::field_at`], for what a pointer points to, which is quicker.
    pub(super) fn pointee(&self, pointer: Value) -> Option<(RoutineId, &'m Field, u32)> {
        let (header, address) = (self.header, pointer.address()?);
        let Some(id) = pointer.frame() else { return header.static_field_at(address) };
        let frame = self.activation(id)?;
        header[frame.routine]
            .field_at(frame.fp, address)
            .map(|(field, at)| (frame.routine, field, at))
    }

    /// The frame that a slot of the name table leads to. A static variable counts as its routine's newest frame's.
    pub(super) fn binder(&self, binding: Value) -> Option<FrameId> {
        binding.frame().or_else(|| {
            let (routine, ..) = self.pointee(binding)?;
            self.activations.iter().rfind(|frame| frame.routine == routine).map(|frame| frame.id)
        })
    }

    pub(super) fn routine_named(&mut self, named: &Named) -> Result<RoutineId, Stop> {
        match named {
            Named::Routine(routine) => Ok(*routine),
            Named::Code(pointer) => match self.peek(pointer)? {
                Value::Code(entry) => Ok(self.header.routine_at(entry).ok_or(Fault::Nil)?),
                _ => Err(Fault::Nil.into()),
            },
        }
    }

    #[inline(always)]
    pub(super) fn new_frame(&mut self, routine: RoutineId) -> Result<(), Stop> {
        let caller = std::mem::replace(&mut self.frame, next_frame(&mut self.frames_made));
        if !self.header.stacks_records() {
            self.heap.building.pop();
            self.fp = self.header[routine].record.unwrap_or(self.fp);
            self.log_registers()?;
        }
        self.activations.push(Activation {
            id: self.frame,
            routine,
            fp: self.fp,
            caller,
            enclosing: None,
        });
        if self.activations.len() as u64 > self.limits.depth {
            return Err(Fault::MaxDepth {
                limit: self.limits.depth,
                routine: self.header[routine].name.clone(),
            }
            .into());
        }
        Ok(())
    }

    /// With static records the code has no FP, so the observer moves its own back to the caller.
    pub(super) fn resume(&mut self) -> Result<(), Stop> {
        if let Some(caller) =
            self.activation(self.frame).and_then(|callee| self.activation(callee.caller))
        {
            (self.fp, self.frame) = (caller.fp, caller.id);
        }
        self.log_registers()
    }

    #[inline(always)]
    pub(super) fn returned(&mut self) -> Result<(), Stop> {
        let Some(gone) = self.activations.pop() else { return Ok(()) };
        let released = if self.header.discipline.alloc == Allocation::Heap {
            self.retire(gone)
        } else {
            Vec::new()
        };
        self.log(|this| Event::Return {
            frame: gone.id,
            routine: this.names[gone.routine.index()].clone(),
            outlives: this.heap.lingering.contains_key(&gone.id),
        })?;
        released.into_iter().try_for_each(|frame| self.log(|_| Event::Release { frame }))
    }

    /// A static record serves one activation at a time.
    pub(super) fn check_vacant(&self, routine: RoutineId) -> Result<(), Stop> {
        let Some(first) = self.activations.iter().position(|frame| frame.routine == routine) else {
            return Ok(());
        };
        let cycle = self.activations[first..].iter().map(|frame| frame.routine).chain([routine]);
        Err(Fault::Recursion { cycle: cycle.map(|id| self.header[id].name.clone()).collect() }
            .into())
    }

    pub(super) fn check_closure(&mut self, closure: Place) -> Result<(), Stop> {
        let routine = &self.header[self.routine_named(&Named::Code(closure.cell()))?];
        match self.peek(&closure.plus(1).cell())?.frame() {
            Some(frame) if self.activation(frame).is_none() => {
                let enclosing = routine
                    .parent
                    .filter(|_| !self.header.is_dynamic())
                    .map_or("the routine that passed it", |parent| &self.header[parent].name);
                Err(Fault::DanglingClosure {
                    routine: routine.name.clone(),
                    enclosing: enclosing.to_owned(),
                }
                .into())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_variable(&self, address: Value, parameter: &str) -> Result<(), Stop> {
        match self.pointee(address) {
            Some((_, field, _)) if field.role == Role::ThunkValue => Err(Fault::NotVariable {
                parameter: parameter.to_owned(),
                argument: field.name.clone(),
            }
            .into()),
            _ => Ok(()),
        }
    }
}
