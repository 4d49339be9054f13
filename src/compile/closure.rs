//! Closures: routines as values, and the environments that they take along.
//!
//! A routine that is passed may be called where the routines around it are not visible, so the
//! caller cannot work out its static link. A closure therefore has two cells: a code pointer, and
//! an environment pointer that is found where the routine is named. With the static chain:
//!
//! ```text
//! making it, in the routine that declares q        calling it, as a parameter at FP - 5
//!
//!     add(TOS, 2)                                      push(FP)           dynamic link
//!     assign(d[TOS - 2], q)    code                    push(d[FP - 4])    static link
//!     assign(d[TOS - 1], FP)   environment             push(back)
//!                                                      assign(R1, d[FP - 5])
//!                                                      assign(FP, TOS)
//!                                                      jump(R1)
//! ```
//!
//! What an environment is depends on how names are reached:
//!
//! | Access | The environment pointer points to |
//! |---|---|
//! | chain, deep | a frame |
//! | copied display | the display within a frame |
//! | display | a snapshot: a count, then a copy of that many slots |
//! | local display | a snapshot: a count, the address of the display, then a copy of the slots |
//! | shallow | a snapshot: a count, the frame that passed it, then a copy of the name table |
//!
//! The caller *installs* a snapshot, by copying its slots back into the display or the name table.
//!
//! All of this is *deep binding*. Under *shallow binding* the environment pointer is nil, and the
//! routine runs in whatever environment is newest when it is called.

use super::field::new_field;
use super::generator::Generator;
use super::instruction::{Instruction, MemoryRef, Operand, Register, RoutineRef};
use crate::ir::Relation;
use crate::ir::program::Expression;
use crate::settings::{Access, Binding, Scope};
use crate::trace::{Purpose, Role, RoutineId};

/// The two halves of a closure or of a thunk.
#[derive(Clone, Copy)]
pub struct Closure {
    pub code: Operand,
    pub environment: Operand,
}

impl Closure {
    /// The closure that lies in the two cells from `place` on.
    pub fn at(place: MemoryRef) -> Self {
        Self { code: place.cell(), environment: place.plus(1).cell() }
    }
}

/// The cell of a snapshot that says how many slots it has.
const SNAPSHOT_COUNT: i32 = 0;
/// The cell of a snapshot that holds the address of its local display, or the frame that passed it.
const SNAPSHOT_LINK: i32 = 1;

/// Making a closure.
impl Generator<'_> {
    /// Stores a closure of `routine` in the two cells from `to` on.
    pub fn make_closure(&mut self, to: MemoryRef, routine: RoutineId) {
        let closure = Closure::at(to);
        self.assign_code_address(closure.code, self.entries[routine.index()]);

        let environment = self.capture_environment(routine);
        self.assign(closure.environment, environment);
    }

    /// The environment pointer for a closure of `routine` that is made here.
    fn capture_environment(&mut self, routine: RoutineId) -> Operand {
        // With static records every variable has a fixed address, so no environment is needed.
        if self.discipline.binding == Binding::Shallow || self.compilation.has_static_records() {
            return Operand::NIL;
        }

        match (self.discipline.access, self.compilation.enclosing(routine)) {
            (Access::Deep, _) => self.dynamic_environment(),
            (Access::Shallow, _) => self.capture_name_table().address(),
            (_, None) => Operand::NIL,
            (Access::Chain, Some(parent)) => self.frame_of(parent),
            (Access::Display | Access::LocalDisplay | Access::CopiedDisplay, Some(parent)) => {
                self.capture_display(parent).address()
            }
        }
    }

    /// Gives the place of an environment that holds the display as it is for `owner`, which is the
    /// current routine or encloses it.
    pub fn capture_display(&mut self, owner: RoutineId) -> MemoryRef {
        // A copied display never changes, so it needs no snapshot.
        if self.discipline.access == Access::CopiedDisplay {
            let offset = self.layout_of(owner).offset(Role::OwnDisplay);
            return self.cell_in_frame_of(owner, offset);
        }

        // These slots are the static chain of the owner's frame, and are the same for every closure
        // over it. So one snapshot in that frame serves them all, and lasts as long as they do.
        let slots = self.compilation.slots_in_use(owner);
        let size = self.snapshot_header_size() + slots;
        let offset = self.unique_temporary(owner, Role::DisplayCopy, size);
        let snapshot = self.cell_in_frame_of(owner, offset);

        let local_display = self.display_in_frame().map(MemoryRef::address);
        self.take_snapshot(snapshot, local_display, slots);
        snapshot
    }

    /// The cell at `offset` in the frame of `owner`, which is the current routine or encloses it.
    fn cell_in_frame_of(&mut self, owner: RoutineId, offset: i32) -> MemoryRef {
        if owner == self.current {
            self.frame_cell(offset)
        } else {
            self.frame_in_register(owner).at(offset)
        }
    }

    /// Takes a snapshot of the whole name table in the current frame, and gives its place.
    pub fn capture_name_table(&mut self) -> MemoryRef {
        let slots = self.shared_slots();
        let snapshot = match self.context.name_table_copy {
            Some(snapshot) => snapshot,
            None => {
                let size = self.snapshot_header_size() + slots;
                self.add_temporary(new_field(Role::DisplayCopy, "", size))
            }
        };
        self.context.name_table_copy = Some(snapshot);

        self.take_snapshot(snapshot, Some(self.dynamic_environment()), slots);
        snapshot
    }

    /// Fills `snapshot` with the first `slots` slots, and with its link if it has one.
    fn take_snapshot(&mut self, snapshot: MemoryRef, link: Option<Operand>, slots: u32) {
        self.assign(snapshot.plus(SNAPSHOT_COUNT.into()).cell(), Operand::integer(slots.into()));
        if let Some(link) = link {
            self.assign(snapshot.plus(SNAPSHOT_LINK.into()).cell(), link);
        }
        self.copy_slots(self.snapshot_slots(snapshot), self.slot(0), slots);
    }

    /// How many cells a snapshot has before its slots. That of the global display has no link.
    fn snapshot_header_size(&self) -> u32 {
        if self.discipline.access == Access::Display { 1 } else { 2 }
    }

    /// The first of the slots in a snapshot.
    pub fn snapshot_slots(&self, snapshot: MemoryRef) -> Operand {
        snapshot.plus(self.snapshot_header_size().into()).cell()
    }
}

/// Calling a closure.
impl Generator<'_> {
    /// Evaluates the closure that a call goes to, and finds the environment that it is to run in.
    pub fn closure_to_call(&mut self, expression: &Expression) -> Closure {
        let place = self.place(expression, Purpose::Call);
        if self.compilation.has_closure_variables {
            self.emit(Instruction::CheckClosure(place));
        }

        // Shallow binding under static scope takes the newest frame of the routine's parent.
        let mut closure = Closure::at(place);
        if self.discipline.binding == Binding::Shallow
            && self.discipline.scope == Scope::Static
            && !self.compilation.has_static_records()
        {
            let environment = self.new_register();
            self.emit(Instruction::Newest(environment, RoutineRef::Code(closure.code)));
            closure.environment = environment.operand();
        }
        closure
    }

    /// The value of the link with this role, in a call of `closure`.
    pub fn closure_link(&mut self, role: Role, closure: Closure) -> Operand {
        if role == Role::EnvironmentLink && self.discipline.binding == Binding::Shallow {
            return self.dynamic_environment();
        }

        match self.discipline.access {
            Access::LocalDisplay | Access::Shallow => {
                let link = self.with_snapshot(closure, |this, snapshot| {
                    this.assign(snapshot.operand(), snapshot.at(SNAPSHOT_LINK).cell());
                });
                link.operand()
            }
            _ => closure.environment,
        }
    }

    /// Whether the environment of a closure may be a snapshot, which its caller must install.
    pub fn closures_carry_slots(&self) -> bool {
        match self.discipline.access {
            Access::Display | Access::LocalDisplay => self.compilation.closure_slots > 0,
            Access::Shallow => self.discipline.binding == Binding::Deep && self.shared_slots() > 0,
            Access::Chain | Access::CopiedDisplay | Access::Deep => false,
        }
    }

    /// Copies the slots of a closure's snapshot into the display or the name table.
    pub fn install_environment(&mut self, closure: Closure) {
        self.register_scope(|this| this.with_snapshot(closure, Self::install_snapshot));
    }

    /// Installs the snapshot that a register points to. Its length is known only at run time.
    fn install_snapshot(&mut self, snapshot: Register) {
        // There may be several local displays, and the snapshot says which one it was taken of.
        let to = match self.discipline.access {
            Access::LocalDisplay => self.load(snapshot.at(SNAPSHOT_LINK).cell()).at(0).cell(),
            _ => Operand::Display(0),
        };

        let from = self.snapshot_slots(snapshot.at(0));
        self.emit(Instruction::Copy { to, from, count: snapshot.at(SNAPSHOT_COUNT).cell() });
    }

    /// Loads a closure's environment pointer into a new register, and gives that register. The
    /// code of `emit` works on it, and is skipped if the pointer is nil.
    fn with_snapshot(
        &mut self,
        closure: Closure,
        emit: impl FnOnce(&mut Self, Register),
    ) -> Register {
        let snapshot = self.load(closure.environment);
        let done = self.code.new_label();

        // Only with static globals is there a routine that no frame encloses.
        if self.compilation.has_static_globals() && self.discipline.scope == Scope::Static {
            self.jump_if(snapshot.operand(), Relation::Equal, Operand::NIL, done);
        }
        emit(self, snapshot);

        self.code.place(done);
        snapshot
    }
}
