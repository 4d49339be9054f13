//! The instructions that search at run time: for a variable, under dynamic scope or in the text of
//! a macro, and for the newest frame of a routine.

use std::cmp::Ordering;

use super::frames::FrameInfo;
use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::{Operand, RoutineRef, Search, SearchKey, SearchPath};
use crate::settings::Mode;
use crate::trace::{Event, Fault, Field, Owner, Role, RoutineId, Value};

/// Which links a search follows from frame to frame.
#[derive(Clone, Copy)]
enum FrameChain {
    Dynamic,
    Static,
}

/// A variable that a search has found.
struct FoundVariable<'h> {
    frame: FrameInfo,
    field: &'h Field,
}

impl<'m, S: Sink> AbstractMachine<'m, S> {
    /// Searches at run time for a variable that the compiler could not place, under dynamic scope
    /// or in the text of a macro, and returns its address.
    ///
    /// The flags serve as a second result, for the code to branch on. They show equal, unless the
    /// variable is a parameter whose argument the code may have yet to evaluate: greater if it is
    /// passed by name, and less if by need.
    pub(super) fn find_variable(&mut self, search: &Search) -> Result<Value, Stop> {
        let found = match search.way {
            SearchPath::Table(slot) => self.look_in_name_table(slot)?,
            SearchPath::DynamicChain(start) => {
                self.search_chain(FrameChain::Dynamic, &start, &search.sought)?
            }
            SearchPath::StaticChain(start) => {
                self.search_chain(FrameChain::Static, &start, &search.sought)?
            }
        };
        // The search has noted the frames that it looked in, for the event below.
        let route = std::mem::take(&mut self.lookup_route);
        self.flags = Ordering::Equal;

        let use_site = &self.header[search.site];
        let Some(found) = found else {
            return match search.way {
                // This search is for a name within an argument that was passed as a macro, and to
                // find nothing is no error. On nil, the code takes the variable that is visible
                // where the argument was written.
                SearchPath::StaticChain(_) => Ok(Value::Nil),
                SearchPath::Table(_) | SearchPath::DynamicChain(_) => {
                    Err(Fault::Unbound { name: use_site.name.clone() }.into())
                }
            };
        };
        self.check_found_type(search, &found)?;

        let FoundVariable { frame, field } = found;
        let address = field.address(frame.fp);
        self.log(|_| Event::Access {
            name: use_site.name.as_str().into(),
            site: search.site,
            purpose: use_site.purpose,
            frame: Some(frame.id),
            route,
            // No slot of the display was used.
            slot: None,
            address,
        })?;

        // The compiler could not know how the variable is passed, so that is dealt with here. A
        // parameter by reference holds the address that is wanted. A search never finds a macro's
        // parameter.
        match field.mode {
            Some(Mode::Reference) => return self.load(address),
            Some(Mode::Name) => self.flags = Ordering::Greater,
            Some(Mode::Need) => self.flags = Ordering::Less,
            _ => {}
        }

        let owner = if field.is_static { Owner::STATIC } else { frame.id.into() };
        Ok(Value::cell_address(address, owner))
    }

    /// Stops the run if the variable that was found has another type than its use needs.
    fn check_found_type(&self, search: &Search, found: &FoundVariable<'_>) -> Result<(), Stop> {
        let header = self.header;
        let Some(ty) = found.field.ty else { return Ok(()) };
        if header.types.same(ty, search.ty) || header.types.same_ordinals(ty, search.ty) {
            return Ok(());
        }

        let fault = Fault::TypeClash {
            name: header[search.site].name.clone(),
            owner: header[found.frame.routine].name.clone(),
            found: header.types[ty].name.clone(),
            wanted: header.types[search.ty].name.clone(),
        };
        Err(fault.into())
    }

    /// The variable that a slot of the name table is bound to, if any.
    fn look_in_name_table(&mut self, slot: u32) -> Result<Option<FoundVariable<'m>>, Stop> {
        let binding = self.read(&Operand::Display(slot))?;

        if let Some(id) = self.binding_frame(binding)
            && let Some(frame) = self.existing_frame(id)
            && let Some(location) = self.pointee(binding)
        {
            return Ok(Some(FoundVariable { frame, field: location.field }));
        }
        Ok(None)
    }

    /// Looks in each frame of a chain, from the one that `start` points to. Each costs a read.
    fn search_chain(
        &mut self,
        chain: FrameChain,
        start: &Operand,
        sought: &SearchKey,
    ) -> Result<Option<FoundVariable<'m>>, Stop> {
        let start = self.read(start)?;
        let mut next = self.frame_of(start);

        while let Some(frame) = next {
            self.cost.reads += 1;
            if S::LOGS {
                self.lookup_route.push(frame.id);
            }

            if let Some(field) = self.sought_field(frame.routine, sought) {
                return Ok(Some(FoundVariable { frame, field }));
            }

            next = match chain {
                FrameChain::Dynamic => self.next_on_dynamic_chain(frame)?,
                FrameChain::Static => self.next_on_static_chain(frame),
            };
        }

        Ok(None)
    }

    /// The field that is sought, if a frame of `routine` has it.
    fn sought_field(&self, routine: RoutineId, sought: &SearchKey) -> Option<&'m Field> {
        let header = self.header;
        let fields = &header[routine].fields;

        match sought {
            SearchKey::Name(name) => fields
                .iter()
                .find(|field| field.is_bound_by_name() && header.same_name(&field.name, name)),
            SearchKey::Field(owner, index) if *owner == routine => Some(&fields[*index]),
            SearchKey::Field(..) => None,
        }
    }

    /// The frame that the environment link of `frame` leads to, or else its dynamic link.
    fn next_on_dynamic_chain(&mut self, frame: FrameInfo) -> Result<Option<FrameInfo>, Stop> {
        let routine = &self.header[frame.routine];
        if let Some(link) =
            routine.field(Role::EnvironmentLink).or(routine.field(Role::DynamicLink))
        {
            let pointer = self.load(link.address(frame.fp))?;
            return Ok(self.frame_of(pointer));
        }

        // A static record has neither link, so its caller is taken. The main program has none.
        let has_caller = frame.caller < frame.id;
        Ok(if has_caller { self.existing_frame(frame.caller) } else { None })
    }

    /// The frame that encloses `frame`.
    fn next_on_static_chain(&self, frame: FrameInfo) -> Option<FrameInfo> {
        if let Some(enclosing) = frame.enclosing {
            return self.existing_frame(enclosing);
        }

        // Where no link leads to it, the enclosing routine has only the one frame.
        let parent = self.header[frame.routine].parent?;
        self.active_frames.iter().find(|outer| outer.routine == parent).copied()
    }

    /// For a routine, the address of its newest frame on the dynamic chain. For a code pointer, the
    /// environment that that routine has in the newest frame of the one that encloses it.
    pub(super) fn newest_frame(&mut self, named: &RoutineRef) -> Result<Value, Stop> {
        let routine = self.resolve_routine(named)?;
        match named {
            RoutineRef::Routine(_) => {
                let frame = self.find_frame(routine)?;
                Ok(Value::cell_address(frame.fp, frame.id.into()))
            }
            RoutineRef::Code(_) => self.newest_environment(routine),
        }
    }

    /// The environment for a call of `routine`, in the newest frame of the one that encloses it.
    fn newest_environment(&mut self, routine: RoutineId) -> Result<Value, Stop> {
        let header = self.header;
        let parent = match header[routine].parent {
            Some(parent) if header.depth_of(parent).is_some() => parent,
            // An outermost routine needs none.
            _ => return Ok(Value::Nil),
        };
        let frame = self.find_frame(parent)?;

        // Where frames hold displays, the environment is the display and not the frame itself.
        let parent = &header[parent];
        let address = match parent.field(Role::DisplayCopy).or(parent.field(Role::OwnDisplay)) {
            Some(display) => display.address(frame.fp),
            None => frame.fp,
        };
        Ok(Value::cell_address(address, frame.id.into()))
    }

    /// Follows the dynamic chain from the current frame to the first that is of `routine`.
    fn find_frame(&mut self, routine: RoutineId) -> Result<FrameInfo, Stop> {
        let mut next = self.existing_frame(self.frame);
        while let Some(frame) = next {
            if frame.routine == routine {
                return Ok(frame);
            }
            next = self.next_on_dynamic_chain(frame)?;
        }

        Err(Fault::NoFrame { routine: self.header[routine].name.clone() }.into())
    }
}
