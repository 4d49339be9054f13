//! Questions about the machine that a program runs on: its discipline, its display and its stack.

use crate::settings::{Access, Allocation, Globals, Growth, Machine, Scope, StackPointer};
use crate::trace::{Address, Header, Memory, RoutineId};

impl Header {
    /// Whether the program runs on PM/0 or on Wirth's machine, and not on the abstract machine.
    pub fn is_p_machine(&self) -> bool {
        self.convention.machine != Machine::Abstract
    }

    /// What the listing calls the frame pointer and the stack pointer.
    pub fn pointer_names(&self) -> [&str; 2] {
        let words = &self.convention.words;
        if self.is_p_machine() {
            [&words.frame_pointer, &words.stack_pointer]
        } else {
            ["FP", "TOS"]
        }
    }

    /// Whether non-local variables are reached through a display, of any kind.
    pub fn has_display(&self) -> bool {
        self.discipline.access.is_display()
    }

    /// Whether names are found in a central table, as under shallow access.
    pub fn has_name_table(&self) -> bool {
        self.discipline.access == Access::Shallow
    }

    /// Whether scope is dynamic.
    pub fn is_dynamic(&self) -> bool {
        self.discipline.scope == Scope::Dynamic
    }

    /// Whether activation records lie on the stack.
    pub fn stacks_records(&self) -> bool {
        self.discipline.alloc == Allocation::Stack
    }

    /// The number of the display's first slot, and of the outermost depth.
    pub fn first_depth(&self) -> i32 {
        self.convention.first_depth as i32
    }

    /// The depth of a routine. With static globals the main program has none, and no routine has
    /// one in a language without nesting.
    pub fn depth_of(&self, routine: RoutineId) -> Option<i32> {
        let has_depth = routine != RoutineId::MAIN || self.convention.globals == Globals::Frame;
        if has_depth && !self.is_flat() { Some(self[routine].depth) } else { None }
    }

    /// How many depths the program has, and so how many slots a display has.
    pub fn depth_count(&self) -> usize {
        let depths = self.routines.iter().map(|routine| routine.depth);
        let deepest = depths.fold(self[RoutineId::MAIN].depth, i32::max);
        (deepest + 1 - self.first_depth()) as usize
    }

    /// How many slots the display or the name table has, if there is one.
    pub fn slot_count(&self) -> usize {
        if self.has_display() { self.depth_count() } else { self.name_table.len() }
    }

    /// What a push adds to TOS.
    pub fn push_step(&self) -> i32 {
        match self.convention.growth {
            Growth::Rising => 1,
            Growth::Falling => -1,
        }
    }

    /// TOS when the stack is empty.
    pub fn stack_base(&self) -> Address {
        match self.convention.growth {
            // A P-machine numbers its cells from 1.
            Growth::Rising if self.is_p_machine() => self.static_size + 1,
            Growth::Rising => self.static_size,
            Growth::Falling => Memory::END - 1,
        }
    }

    /// An address as the convention counts them, which may be in bytes.
    pub fn shown_address(&self, address: Address) -> u64 {
        u64::from(address) * u64::from(self.convention.cell_size)
    }

    /// An offset as the convention counts them, which may be in bytes.
    pub fn shown_offset(&self, offset: i32) -> i64 {
        i64::from(offset) * i64::from(self.convention.cell_size)
    }

    /// The cell that the convention's stack pointer points at, when the first free one is `tos`.
    pub fn stack_pointer(&self, tos: Address) -> Address {
        match self.convention.stack_pointer {
            StackPointer::FirstFree => tos,
            StackPointer::LastUsed => tos.wrapping_add_signed(-self.push_step()),
        }
    }
}
