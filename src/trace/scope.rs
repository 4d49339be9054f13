//! Questions about nesting and visibility, answered from the header alone.

use std::collections::HashSet;

use super::{
    Address, CodeAddress, Declaration, Field, Header, Meaning, Memory, Role, RoutineId, Thunk,
};
use crate::settings::{Access, Allocation, Globals, Growth, Machine, Scope, StackPointer};
use crate::source::{Diagnostic, list};

/// A declaration, as seen from the body of some routine.
#[derive(Clone, Copy)]
pub struct Sighting<'a> {
    pub declaration: &'a Declaration,
    pub owner: RoutineId,
    /// How many levels out the owner is.
    pub hops: u32,
    /// Whether a nearer declaration has the same name.
    pub hidden: bool,
}

impl Header {
    pub fn routine_ids(&self) -> impl Iterator<Item = RoutineId> + use<> {
        (0..self.routines.len() as u32).map(RoutineId)
    }

    /// The routine itself, the one that declares it, and so on out to the main program.
    pub fn enclosing(&self, routine: RoutineId) -> impl Iterator<Item = RoutineId> {
        std::iter::successors(Some(routine), |&inner| self[inner].parent)
    }

    pub fn children(&self, routine: RoutineId) -> impl Iterator<Item = RoutineId> {
        self[routine].declarations.iter().filter_map(|declaration| match declaration.meaning {
            Meaning::Routine { routine } => Some(routine),
            _ => None,
        })
    }

    /// The form in which two spellings of one name are equal.
    pub fn key(&self, name: &str) -> String {
        self.notation.letter_case.key(name)
    }

    pub fn same_name(&self, one: &str, other: &str) -> bool {
        self.notation.letter_case.same_name(one, other)
    }

    /// Every declaration in scope in the body of `routine`, nearest first.
    pub fn sightings(&self, routine: RoutineId) -> Vec<Sighting<'_>> {
        let mut seen = HashSet::new();
        let mut sightings: Vec<Sighting<'_>> = self.in_scope(routine).collect();
        for sighting in &mut sightings {
            sighting.hidden = !seen.insert(self.key(&sighting.declaration.name));
        }
        sightings
    }

    /// The declaration that `name` means in the body of `routine`.
    pub fn resolve(&self, routine: RoutineId, name: &str) -> Option<Sighting<'_>> {
        self.in_scope(routine).find(|sighting| self.same_name(&sighting.declaration.name, name))
    }

    fn in_scope(&self, routine: RoutineId) -> impl Iterator<Item = Sighting<'_>> {
        let body = self[routine].body.start;
        self.enclosing(routine).zip(0..).flat_map(move |(owner, hops)| {
            let visible =
                self[owner].declarations.iter().filter(move |d| hops == 0 || d.from <= body);
            visible.map(move |declaration| Sighting { declaration, owner, hops, hidden: false })
        })
    }

    /// The variable that `name` means in the body of `routine`, and the routine whose frame
    /// holds it. Within a function, the function's own name stands for its result.
    pub fn variable(&self, routine: RoutineId, name: &str) -> Option<(RoutineId, &Field)> {
        let sighting = self.resolve(routine, name)?;
        match sighting.declaration.meaning {
            Meaning::Variable { field } => {
                Some((sighting.owner, &self[sighting.owner].fields[field as usize]))
            }
            Meaning::Routine { routine: named } if self.enclosing(routine).any(|r| r == named) => {
                Some((named, self[named].field(Role::Result)?))
            }
            _ => None,
        }
    }

    /// The routines that `path` names: `inner`, `outer.inner`, or `main` for the main program.
    pub fn routines_named(&self, path: &str) -> Result<Vec<RoutineId>, Diagnostic> {
        let has_main = self.routines.iter().any(|routine| self.same_name(&routine.name, "main"));
        let is_named = |routine: RoutineId, name: &str| {
            self.same_name(&self[routine].name, name)
                || routine == RoutineId::MAIN && !has_main && name.eq_ignore_ascii_case("main")
        };
        let fits = |&routine: &RoutineId| {
            let mut outward = self.enclosing(routine);
            path.rsplit('.').all(|name| outward.next().is_some_and(|r| is_named(r, name)))
        };
        let mut found: Vec<RoutineId> = self.routine_ids().filter(fits).collect();
        // A routine may have the program's name, and then it is the one that is meant.
        if found.len() > 1 {
            found.retain(|&routine| routine != RoutineId::MAIN);
        }
        if found.is_empty() {
            let names: Vec<&str> = self.routines.iter().map(|r| r.name.as_str()).collect();
            let last = path.rsplit('.').next().unwrap_or(path);
            let error = Diagnostic::error(format!("the program has no routine called {path}"))
                .hint(format!("its routines are {}", list(&names, "and")));
            return Err(match self.routine_ids().find(|&routine| is_named(routine, last)) {
                Some(routine) => error.hint(format!("did you mean {}?", self.full_name(routine))),
                None => error.suggest(last, names),
            });
        }
        Ok(found)
    }

    /// The names from the main program down to `routine`, with dots between.
    pub fn full_name(&self, routine: RoutineId) -> String {
        let mut names: Vec<&str> = self.enclosing(routine).map(|r| self[r].name.as_str()).collect();
        names.reverse();
        names.join(".")
    }

    /// The shortest path that names `routine` and no other.
    pub fn unique_name(&self, routine: RoutineId) -> String {
        let mut path = self[routine].name.clone();
        for outer in self.enclosing(routine).skip(1) {
            if self.routines_named(&path).is_ok_and(|found| found == [routine]) {
                break;
            }
            path = format!("{}.{path}", self[outer].name);
        }
        path
    }

    /// The routine whose code starts at `entry`.
    pub fn routine_at(&self, entry: CodeAddress) -> Option<RoutineId> {
        let found = self.routines.binary_search_by_key(&entry, |routine| routine.entry);
        // Only a code file, or a link order, puts routines out of order.
        let found =
            found.ok().or_else(|| self.routines.iter().position(|routine| routine.entry == entry));
        found.map(|at| RoutineId(at as u32))
    }

    /// The thunk whose code starts at `entry`.
    pub fn thunk_at(&self, entry: CodeAddress) -> Option<&Thunk> {
        self.thunks.iter().find(|thunk| thunk.entry == entry)
    }

    pub fn is_p_machine(&self) -> bool {
        self.convention.machine != Machine::Abstract
    }

    /// Whether no routine encloses another. The main program is then the parent of the rest only
    /// in form.
    pub fn is_flat(&self) -> bool {
        self.notation.structure == super::Structure::Units
    }

    /// Whether the source is machine code, and so its own listing.
    pub fn is_code_file(&self) -> bool {
        self.notation.structure == super::Structure::Code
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

    pub fn has_display(&self) -> bool {
        self.discipline.access.is_display()
    }

    pub fn has_name_table(&self) -> bool {
        self.discipline.access == Access::Shallow
    }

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

    /// The depth that a reader is told: with static globals the main program has none.
    pub fn depth_of(&self, routine: RoutineId) -> Option<i32> {
        let has_depth = routine != RoutineId::MAIN || self.convention.globals == Globals::Frame;
        (has_depth && !self.is_flat()).then_some(self[routine].depth)
    }

    /// How many depths the program has, and so how many slots a display has.
    pub fn depth_count(&self) -> usize {
        let deepest = self.routines.iter().map(|routine| routine.depth).max();
        deepest.map_or(0, |depth| (depth + 1 - self.first_depth()) as usize)
    }

    /// How many slots the display or the name table has, if there is one.
    pub fn slot_count(&self) -> usize {
        if self.has_display() { self.depth_count() } else { self.name_table.len() }
    }

    /// What a push adds to TOS.
    pub fn push_step(&self) -> i32 {
        if self.convention.growth == Growth::Rising { 1 } else { -1 }
    }

    /// TOS when the stack is empty.
    pub fn stack_base(&self) -> Address {
        match self.convention.growth {
            Growth::Rising => self.static_size + u32::from(self.is_p_machine()),
            Growth::Falling => Memory::END - 1,
        }
    }

    /// An address as the convention counts them, which may be in bytes.
    pub fn shown_address(&self, address: Address) -> u64 {
        u64::from(address) * u64::from(self.convention.cell_size)
    }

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
