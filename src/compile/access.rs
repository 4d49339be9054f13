//! Reaching a variable: first the frame that holds it, and then its field.
//!
//! A local variable is at an offset from FP, and a static one is at a fixed address. Any other lies
//! in the frame of a routine that encloses the current one. Each frame's *static link* points to
//! the frame of its parent in the source, so the compiler knows how many links to follow:
//!
//! ```text
//! program main;                      +----------------+
//!   var x;                           | main   x       | <--+
//!   procedure outer;                 +----------------+    |
//!     procedure inner;               | outer  link ---|----+ <--+
//!     begin x := 1 end;              +----------------+         |
//!                              FP -> | inner  link ---|---------+
//!                                    +----------------+
//!
//!     assign(R1, d[FP - 2])     inner's static link leads to the frame of outer
//!     assign(R1, d[R1 - 2])     outer's leads to the frame of main
//!     assign(d[R1], 1)          x is at offset 0 there
//! ```
//!
//! A [display](super::display) holds the same frame addresses in an array, so that one load does
//! instead of the chain. Under dynamic scope the frame is found by a [search](super::search).
//!
//! The field of a parameter may be only a way to the variable: an address to follow, or a
//! [thunk](super::thunk) to run.

use super::generator::Generator;
use super::instruction::{Base, MemoryRef, Operand, Register};
use super::probe::Probe;
use crate::ir::program::VariableId;
use crate::settings::{Access, Mode, Scope};
use crate::trace::{Field, Purpose, Role, RoutineId, TypeId, Use, UseId};

/// What a piece of code wants of a variable.
#[derive(Clone, Copy)]
pub struct VariableUse {
    /// The type that it expects.
    pub ty: TypeId,
    pub purpose: Purpose,
}

/// Whether the trace shows each link of the static chain that is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hops {
    Logged,
    Silent,
}

impl Generator<'_> {
    /// Where the value of a variable is. At most one register stays live to reach it.
    pub fn variable(&mut self, id: VariableId, usage: VariableUse) -> MemoryRef {
        let field = self.layout_of(id.owner).variable(id.index);
        let is_local = id.owner == self.current;
        let is_in_macro = self.context.macro_user.is_some();

        // Even under dynamic scope, a routine's own declaration is the newest one while its own
        // code runs. The text of a macro runs on behalf of another routine.
        if !field.is_bound_by_name() || (is_local && !is_in_macro) {
            return self.declared_variable(id, usage);
        }

        match self.discipline.scope {
            Scope::Dynamic => self.find_by_name(&field.name, usage),
            Scope::Static if is_in_macro => self.variable_in_macro(id, usage),
            Scope::Static => self.declared_variable(id, usage),
        }
    }

    /// Where the value is of the very variable that `id` names, whatever else has its name.
    pub fn declared_variable(&mut self, id: VariableId, usage: VariableUse) -> MemoryRef {
        let live_registers = self.live_registers;
        let field = self.layout_of(id.owner).variable(id.index);

        // A string literal is no variable of another routine, so no use of it is logged.
        let place = if field.role == Role::Literal && field.is_static {
            MemoryRef::new(Base::Zero, self.layout_of(id.owner).fixed_address(field) as i32)
        } else if id.owner == self.current {
            self.field_place(field)
        } else if self.discipline.scope == Scope::Dynamic {
            self.find_in_newest_frame(id, usage)
        } else {
            self.non_local_field(id.owner, field, usage.purpose)
        };

        match field.mode {
            Some(Mode::Reference) => self.follow_reference(place, live_registers),
            Some(Mode::Name | Mode::Macro) => {
                self.parameter_by_name(place, live_registers, &field.name, usage)
            }
            Some(Mode::Need) => self.parameter_by_need(place, usage),
            Some(Mode::Value | Mode::Result | Mode::ValueResult) | None => place,
        }
    }

    /// The place of a field of an enclosing routine, under static scope.
    fn non_local_field(&mut self, owner: RoutineId, field: &Field, purpose: Purpose) -> MemoryRef {
        let layout = self.layout_of(owner);
        let place = if field.is_static || layout.record.is_some() {
            MemoryRef::new(Base::Zero, layout.fixed_address(field) as i32)
        } else {
            self.load_frame(owner, Hops::Logged).at(field.offset)
        };

        let site = self.record_use(&field.name, Some(owner), purpose);
        self.code.probe(Probe::Reached(site, place));
        place
    }

    /// The variable whose address the cell at `parameter` holds. The registers past the first
    /// `live_registers` served only to reach that cell.
    fn follow_reference(&mut self, parameter: MemoryRef, live_registers: u16) -> MemoryRef {
        match parameter.base {
            // The machine has indirect addressing modes for these two.
            Base::Fp => MemoryRef::new(Base::Pointer(parameter.offset), 0),
            Base::Zero => MemoryRef::new(Base::StaticPointer(parameter.offset), 0),
            _ => {
                self.live_registers = live_registers;
                self.load(parameter.cell()).at(0)
            }
        }
    }

    /// Enters the use of a non-local variable in the header's table.
    pub fn record_use(&mut self, name: &str, owner: Option<RoutineId>, purpose: Purpose) -> UseId {
        self.tables.add_use(Use {
            statement: self.statement,
            name: name.to_owned(),
            owner,
            purpose,
            in_thunk: self.context.is_thunk,
        })
    }

    /// The cell at `offset` in the current frame.
    pub fn frame_cell(&self, offset: i32) -> MemoryRef {
        match self.layout().record {
            Some(record) => MemoryRef::new(Base::Zero, (record as i32).wrapping_add(offset)),
            None => MemoryRef::new(Base::Fp, offset),
        }
    }

    /// The place of a field of the current routine, or of any static variable.
    pub fn field_place(&self, field: &Field) -> MemoryRef {
        if field.is_static {
            MemoryRef::new(Base::Zero, field.offset)
        } else {
            self.frame_cell(field.offset)
        }
    }

    /// The place of the current frame's first field with this role, if it has one.
    pub fn frame_field(&self, role: Role) -> Option<MemoryRef> {
        self.layout().field(role).map(|field| self.frame_cell(field.offset))
    }

    /// The place of the current frame's link to the enclosing one, if it has such a link.
    fn outward_link(&self) -> Option<MemoryRef> {
        self.frame_field(self.compilation.outward_link(self.current))
    }

    /// The address of the frame of `owner`, which is the current routine or encloses it. A register
    /// is taken only if no cell or slot has that address already.
    pub fn frame_of(&mut self, owner: RoutineId) -> Operand {
        if owner == self.current {
            Operand::Fp
        } else if self.routine().parent == Some(owner)
            && let Some(static_link) = self.outward_link()
        {
            static_link.cell()
        } else if self.discipline.access.is_display() {
            self.display_slot_of(owner)
        } else {
            self.frame_in_register(owner).operand()
        }
    }

    /// A new register that points to the frame of `owner`, which encloses the current routine.
    pub fn frame_in_register(&mut self, owner: RoutineId) -> Register {
        self.load_frame(owner, Hops::Silent)
    }

    /// Loads the address of an enclosing frame, from the display or along the static chain.
    fn load_frame(&mut self, owner: RoutineId, hops: Hops) -> Register {
        if self.discipline.access != Access::Chain {
            return self.load(self.display_slot_of(owner));
        }

        let register = self.new_register();
        let mut routine = self.current;
        let mut frame = Base::Fp;
        while routine != owner
            && let Some(parent) = self.program[routine].parent
        {
            // Under some conventions the link's offset differs from one routine to the next.
            let role = self.compilation.outward_link(routine);
            let static_link = MemoryRef::new(frame, self.layout_of(routine).offset(role));
            self.assign(register.operand(), static_link.cell());
            if hops == Hops::Logged {
                self.code.probe(Probe::Hop(register));
            }

            routine = parent;
            frame = Base::Register(register);
        }
        register
    }

    /// What holds the address of the enclosing frame once the current one is entered, if anything.
    pub fn enclosing_frame(&self) -> Option<Operand> {
        let parent = self.compilation.enclosing(self.current)?;
        if self.discipline.access.is_display() {
            Some(self.display_slot_of(parent))
        } else {
            self.outward_link().map(MemoryRef::cell)
        }
    }
}
