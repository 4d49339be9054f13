//! A program with the choices that it is compiled under, and what follows from the two together.
//!
//! A *convention* says how a frame is laid out. A *discipline* says how names are found, how
//! arguments are passed, and where frames lie. Frames and calls pay only for what the program
//! uses, so [`Compilation`] also holds some facts about the program as a whole.

use std::collections::HashSet;

use crate::ir::program::{Program, Variable};
use crate::settings::{
    Access, Allocation, Binding, Convention, Discipline, Globals, Growth, LeafDisplay, Mode, Scope,
};
use crate::source::Source;
use crate::trace::{Role, RoutineId, RoutineKind, Structure, TypeKind};

/// What is to be compiled, and how.
pub struct Compilation<'p> {
    pub program: &'p Program,
    pub source: &'p Source,
    pub convention: &'p Convention,
    /// Its allocation is never `auto`.
    pub discipline: Discipline,
    /// Under shallow access, each name that any routine declares.
    pub name_table: Vec<String>,
    /// How many slots a whole display has: one for each depth of nesting.
    pub display_size: u32,
    /// The most display slots that the environment of any closure has.
    pub closure_slots: u32,
    /// Whether any routine is passed or stored.
    pub has_closures: bool,
    /// Whether any parameter is passed by name, by need or as a macro.
    pub has_thunks: bool,
    /// Whether any parameter is passed as a macro.
    pub has_macros: bool,
    /// Whether a closure can be kept in a variable, and so be nil or dangle.
    pub has_closure_variables: bool,
    /// For each routine, what it declares.
    children: Vec<Children>,
}

/// What the routines that are declared directly within one routine are like.
#[derive(Clone, Copy, Default)]
struct Children {
    exist: bool,
    any_is_passed: bool,
}

impl<'p> Compilation<'p> {
    /// Works out, before any frame is laid out, the facts about the whole program that frames and
    /// code depend on. It also settles an allocation of `auto`.
    pub fn new(
        program: &'p Program,
        source: &'p Source,
        convention: &'p Convention,
        mut discipline: Discipline,
    ) -> Self {
        if discipline.alloc == Allocation::Auto {
            discipline.alloc = choose_allocation(program, discipline);
        }

        // Shallow access has a table with a slot for each name, which points to the newest variable
        // of that name.
        let name_table = match discipline.access {
            Access::Shallow => distinct_names(program),
            _ => Vec::new(),
        };

        // A display has a slot for each level of nesting from `first_level` on, which is 1 if the
        // globals are static and otherwise 0. A routine uses the slots of those around it, and one
        // of its own. If it is passed as a closure, that takes along only the former.
        let first_level = first_level_with_slot(program, convention);
        let mut display_size = 0;
        let mut closure_slots = 0;
        for routine in &program.routines {
            display_size = display_size.max(routine.level + 1 - first_level);
            if routine.is_passed {
                closure_slots = closure_slots.max(routine.level - first_level);
            }
        }

        Self {
            program,
            source,
            convention,
            discipline,
            name_table,
            display_size,
            closure_slots,
            has_closures: program.routines.iter().any(|routine| routine.is_passed),
            has_thunks: variables(program).filter_map(|variable| variable.mode).any(Mode::is_lazy),
            has_macros: variables(program).any(|variable| variable.mode == Some(Mode::Macro)),
            has_closure_variables: has_closure_variables(program),
            children: children_of_each(program),
        }
    }

    /// Whether the main program's variables lie in the static area, and not in its frame.
    pub fn has_static_globals(&self) -> bool {
        globals_place(self.program, self.convention) == Globals::Static
    }

    /// The field by which a frame of `routine` leads to the enclosing one, along the static chain.
    /// A block is entered only from the frame around it, so in a language of functions, whose
    /// frames otherwise have no static link, its dynamic link serves for both.
    pub fn outward_link(&self, routine: RoutineId) -> Role {
        let shares_link = self.program[routine].kind == RoutineKind::Block
            && self.program.notation.structure == Structure::Functions
            && self.discipline.access == Access::Chain
            && self.discipline.alloc == Allocation::Stack;
        if shares_link { Role::DynamicLink } else { Role::StaticLink }
    }

    /// Whether `routine` is a block whose code lies in line. One is called like any routine if it
    /// may have other code after its own: thunks, handlers, or the landing of a `goto`.
    pub fn is_inline(&self, routine: RoutineId) -> bool {
        self.outward_link(routine) == Role::DynamicLink
            && !self.has_thunks
            && !self.program.traits.has_handlers
            && !self.program[routine].labels.iter().any(|label| label.is_far)
    }

    /// Whether each routine has one record at a fixed address, which all its activations use.
    pub fn has_static_records(&self) -> bool {
        self.discipline.alloc == Allocation::Static
    }

    /// What a push adds to TOS.
    pub fn push_step(&self) -> i32 {
        match self.convention.growth {
            Growth::Rising => 1,
            Growth::Falling => -1,
        }
    }

    /// The routine whose frame encloses those of `routine`. There is none if no frame is needed to
    /// reach the names around it: for a linked unit, or at the top level with static globals.
    pub fn enclosing(&self, routine: RoutineId) -> Option<RoutineId> {
        if self.program.traits.is_linked {
            return None;
        }
        self.program[routine].parent.filter(|&parent| self.slot_of(parent).is_some())
    }

    /// Whether `routine` declares a routine that is passed.
    pub fn encloses_closures(&self, routine: RoutineId) -> bool {
        self.children[routine.index()].any_is_passed
    }

    /// Which slot of a display is that of `routine`. With static globals the main program has none.
    pub fn slot_of(&self, routine: RoutineId) -> Option<u32> {
        self.program[routine]
            .level
            .checked_sub(first_level_with_slot(self.program, self.convention))
    }

    /// Whether `routine` points its display slot at its own frame.
    pub fn sets_slot(&self, routine: RoutineId) -> bool {
        // Only inner routines read the slot, so a leaf can do without.
        let is_leaf = !self.children[routine.index()].exist;
        let skips = is_leaf && self.discipline.leaf_display == LeafDisplay::Skip;

        self.discipline.access.is_display() && self.slot_of(routine).is_some() && !skips
    }

    /// How many slots of the display are in use while `routine` runs.
    pub fn slots_in_use(&self, routine: RoutineId) -> u32 {
        match self.slot_of(routine) {
            Some(slot) if self.sets_slot(routine) => slot + 1,
            Some(slot) => slot,
            None => 0,
        }
    }

    /// The slot of the name table for `name`.
    pub fn name_table_slot(&self, name: &str) -> Option<u32> {
        let letter_case = self.program.notation.letter_case;
        let key = letter_case.key(name);
        let slot = self.name_table.iter().position(|entry| letter_case.key(entry) == key)?;
        Some(slot as u32)
    }

    /// Whether any routine has a parameter called `name` that is passed in this mode.
    pub fn has_parameter(&self, name: &str, mode: Mode) -> bool {
        let letter_case = self.program.notation.letter_case;
        let key = letter_case.key(name);
        variables(self.program)
            .any(|variable| variable.mode == Some(mode) && letter_case.key(&variable.name) == key)
    }

    /// What stands where the convention has its static link, in the frame of `routine`. With no
    /// routine given, this is the answer for whichever routine a closure may hold.
    pub fn link_role(&self, routine: Option<RoutineId>) -> Option<Role> {
        // No link is needed where everything outside the frame has a fixed address.
        let is_main = routine == Some(RoutineId::MAIN);
        if self.program.traits.is_linked
            || self.has_static_records()
            || (is_main && self.has_static_globals())
        {
            return None;
        }

        if routine.is_some_and(|routine| self.outward_link(routine) == Role::DynamicLink) {
            return None;
        }

        // The caller of a closure cannot tell one routine from another, so if any routine that is
        // passed needs a link, they all have one.
        let is_nested = match routine {
            Some(routine) if !self.program[routine].is_passed => self.enclosing(routine).is_some(),
            _ => self.closure_slots > 0,
        };

        match self.discipline.access {
            Access::Chain if is_nested || is_main => Some(Role::StaticLink),
            Access::LocalDisplay if is_nested => Some(Role::DisplayPointer),
            Access::Deep | Access::Shallow if self.has_environment_links() => {
                Some(Role::EnvironmentLink)
            }
            _ => None,
        }
    }

    /// Whether a search under dynamic scope may have to go on in a frame other than the caller's.
    /// It does after a call from a macro's text, and after a call of a deeply bound closure.
    fn has_environment_links(&self) -> bool {
        if self.discipline.scope != Scope::Dynamic {
            return false;
        }
        if self.has_macros {
            return true;
        }

        // A result is found along the chain even under shallow access.
        let has_deep_closures = self.has_closures && self.discipline.binding == Binding::Deep;
        has_deep_closures && (self.discipline.access == Access::Deep || self.shares_results())
    }

    /// Whether any function has inner routines, which could assign to its result.
    fn shares_results(&self) -> bool {
        self.program.routines.iter().zip(&self.children).any(|(routine, children)| {
            children.exist && routine.variables.iter().any(|variable| variable.role == Role::Result)
        })
    }
}

/// Frames go on the stack, unless a closure could outlive a frame that it needs.
fn choose_allocation(program: &Program, discipline: Discipline) -> Allocation {
    // Under static scope a top-level routine needs only the main program's frame, which lasts.
    let is_dynamic = discipline.scope == Scope::Dynamic;
    let mut passed = program.routines.iter().filter(|routine| routine.is_passed);
    let captures_frames = discipline.binding == Binding::Deep
        && passed.any(|routine| routine.level > 1 || is_dynamic);

    if program.traits.stores_closures && captures_frames {
        Allocation::Heap
    } else {
        Allocation::Stack
    }
}

/// Where the globals lie. A language of functions has no main program whose frame could hold them.
fn globals_place(program: &Program, convention: &Convention) -> Globals {
    match program.notation.structure {
        Structure::Functions => Globals::Static,
        _ => convention.globals,
    }
}

/// The level of nesting that has slot 0 of a display.
fn first_level_with_slot(program: &Program, convention: &Convention) -> u32 {
    match globals_place(program, convention) {
        Globals::Frame => 0,
        Globals::Static => 1,
    }
}

/// Every variable of every routine.
fn variables(program: &Program) -> impl Iterator<Item = &Variable> {
    program.routines.iter().flat_map(|routine| &routine.variables)
}

/// Each name that dynamic scope can find, as it is first written.
fn distinct_names(program: &Program) -> Vec<String> {
    let mut seen = HashSet::new();
    let mut names = Vec::new();

    for variable in variables(program) {
        let is_bound_by_name = matches!(variable.role, Role::Parameter | Role::Local)
            && variable.mode != Some(Mode::Macro);
        if is_bound_by_name && seen.insert(program.notation.letter_case.key(&variable.name)) {
            names.push(variable.name.clone());
        }
    }
    names
}

fn children_of_each(program: &Program) -> Vec<Children> {
    let mut children = vec![Children::default(); program.routines.len()];
    for routine in &program.routines {
        if let Some(parent) = routine.parent {
            children[parent.index()].exist = true;
            children[parent.index()].any_is_passed |= routine.is_passed;
        }
    }
    children
}

/// Whether anything but a parameter can hold a closure.
fn has_closure_variables(program: &Program) -> bool {
    let types = &program.types;
    let is_closure = |ty| types.signature(ty).is_some();

    // The parts of a routine type are its parameters and result, which it does not hold.
    let mut data_types = types.all().iter().filter(|ty| !matches!(ty.kind, TypeKind::Routine(_)));
    let in_structure = data_types.any(|ty| ty.kind.parts().into_iter().any(is_closure));

    in_structure
        || variables(program).any(|variable| variable.mode.is_none() && is_closure(variable.ty))
}
