//! The instructions that search at run time: for a name under dynamic scope, and for a frame.

use std::cmp::Ordering;

use super::frames::Activation;
use super::{Machine, Sink, Stop};
use crate::compile::instruction::{Named, Operand, Search, Sought, Way};
use crate::settings::Mode;
use crate::trace::{Event, Fault, Field, Owner, Role, RoutineId, Value};

impl<'m, S: Sink> Machine<'m, S> {
    /// The next frame to search after `frame`: where its environment link points, else its
    /// dynamic link. A static record has neither, and its caller is taken.
    fn next_to_search(&mut self, frame: Activation) -> Result<Option<Activation>, Stop> {
        let routine = &self.header[frame.routine];
        let next = match routine.field(Role::EnvironmentLink).or(routine.field(Role::DynamicLink)) {
            Some(link) => self.load(link.address(frame.fp))?.frame(),
            None => Some(frame.caller).filter(|&caller| caller < frame.id),
        };
        Ok(next.and_then(|id| self.activation(id)))
    }

    /// The frame that encloses `frame`. Where no link leads to it, its routine has only the one.
    fn next_outward(&mut self, frame: Activation) -> Result<Option<Activation>, Stop> {
        let parent = self.header[frame.routine].parent;
        Ok(match frame.enclosing {
            Some(enclosing) => self.activation(enclosing),
            None => self.activations.iter().find(|outer| Some(outer.routine) == parent).copied(),
        })
    }

    pub(super) fn find(&mut self, search: &Search) -> Result<Value, Stop> {
        let header = self.header;
        let name = &header[search.site].name;
        let found = match search.way {
            Way::Table(slot) => {
                let binding = self.read(&Operand::Display(slot))?;
                let frame = self.binder(binding).and_then(|id| self.activation(id));
                frame.zip(self.pointee(binding)).map(|(frame, (_, field, _))| (frame, field))
            }
            Way::Chain(from) => self.walk(&from, &search.sought, Self::next_to_search)?,
            Way::Outward(from) => self.walk(&from, &search.sought, Self::next_outward)?,
        };
        let route = std::mem::take(&mut self.route);
        self.flags = Ordering::Equal;
        let Some((frame, field)) = found else {
            return if matches!(search.way, Way::Outward(_)) {
                Ok(Value::Nil)
            } else {
                Err(Fault::Unbound { name: name.clone() }.into())
            };
        };
        if let Some(ty) = field.ty.filter(|&ty| {
            !header.types.same(ty, search.ty) && !header.types.same_ordinals(ty, search.ty)
        }) {
            let (found, wanted) =
                (header.types[ty].name.clone(), header.types[search.ty].name.clone());
            return Err(Fault::TypeClash {
                name: name.clone(),
                owner: header[frame.routine].name.clone(),
                found,
                wanted,
            }
            .into());
        }
        let address = field.address(frame.fp);
        let purpose = header[search.site].purpose;
        self.log(|_| Event::Access {
            name: name.as_str().into(),
            site: search.site,
            purpose,
            frame: Some(frame.id),
            route,
            slot: None,
            address,
        })?;
        match field.mode {
            Some(Mode::Reference) => return self.load(address),
            Some(Mode::Name) => self.flags = Ordering::Greater,
            Some(Mode::Need) => self.flags = Ordering::Less,
            _ => {}
        }
        Ok(Value::Address {
            at: address,
            owner: if field.is_static { Owner::STATIC } else { frame.id.into() },
        })
    }

    /// Looks in each frame from `from` on. Looking into one costs a read.
    fn walk(
        &mut self,
        from: &Operand,
        sought: &Sought,
        onward: fn(&mut Self, Activation) -> Result<Option<Activation>, Stop>,
    ) -> Result<Option<(Activation, &'m Field)>, Stop> {
        let header = self.header;
        let mut next = self.read(from)?.frame().and_then(|id| self.activation(id));
        while let Some(frame) = next {
            self.cost.reads += 1;
            if S::LOGS {
                self.route.push(frame.id);
            }
            let fields = &header[frame.routine].fields;
            let field = match sought {
                Sought::Name(name) => fields
                    .iter()
                    .find(|field| field.is_bound_by_name() && header.same_name(&field.name, name)),
                Sought::Field(routine, index) => {
                    (*routine == frame.routine).then(|| &fields[*index])
                }
            };
            if let Some(field) = field {
                return Ok(Some((frame, field)));
            }
            next = onward(self, frame)?;
        }
        Ok(None)
    }

    pub(super) fn newest(&mut self, named: &Named) -> Result<Value, Stop> {
        let header = self.header;
        let routine = self.routine_named(named)?;
        let wanted: RoutineId = match (named, header[routine].parent) {
            (Named::Routine(_), _) => routine,
            (_, Some(parent)) if header.depth_of(parent).is_some() => parent,
            _ => return Ok(Value::Nil),
        };
        let mut frame = self.activation(self.frame);
        while let Some(passed) = frame.filter(|frame| frame.routine != wanted) {
            frame = self.next_to_search(passed)?;
        }
        let frame = frame.ok_or_else(|| Fault::NoFrame { routine: header[wanted].name.clone() })?;
        let environment =
            header[wanted].field(Role::DisplayCopy).or(header[wanted].field(Role::OwnDisplay));
        let at = environment
            .filter(|_| matches!(named, Named::Code(_)))
            .map_or(frame.fp, |field| field.address(frame.fp));
        Ok(Value::Address { at, owner: frame.id.into() })
    }
}
