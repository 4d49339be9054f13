//! A program with the choices that it is compiled under, and what follows from the two together.

use crate::ir::program::{Program, Variable};
use crate::settings::{
    Access, Allocation, Binding, Convention, Discipline, Globals, Growth, LeafDisplay, Mode, Scope,
};
use crate::source::Source;
use crate::trace::{Role, RoutineId, TypeKind};

pub struct Target<'p> {
    pub program: &'p Program,
    pub source: &'p Source,
    pub convention: &'p Convention,
    /// Its allocation is never `auto`.
    pub discipline: Discipline,
    /// Under shallow access, each name that any routine declares.
    pub name_table: Vec<String>,
    /// How many depths there are.
    pub depths: u32,
    /// The most display slots that any closure needs.
    pub closure_slots: u32,
    pub has_closures: bool,
    pub has_thunks: bool,
    /// Whether a closure can be kept in a variable, and so be nil or dangle.
    pub has_closure_variables: bool,
    /// For each routine, whether it declares others, and whether any of those is passed.
    inner: Vec<(bool, bool)>,
    has_environment_links: bool,
}

fn is_bound_by_name(variable: &Variable) -> bool {
    matches!(variable.role, Role::Parameter | Role::Local) && variable.mode != Some(Mode::Macro)
}

impl<'p> Target<'p> {
    pub fn new(
        program: &'p Program,
        source: &'p Source,
        convention: &'p Convention,
        mut discipline: Discipline,
    ) -> Self {
        if discipline.alloc == Allocation::Auto {
            let needs_frames = discipline.binding == Binding::Deep
                && program.routines.iter().any(|routine| {
                    routine.is_passed && (routine.level > 1 || discipline.scope == Scope::Dynamic)
                });
            discipline.alloc = if program.traits.stores_closures && needs_frames {
                Allocation::Heap
            } else {
                Allocation::Stack
            };
        }
        let (routines, types) = (&program.routines, &program.types);
        let variables = || routines.iter().flat_map(|routine| &routine.variables);
        let mut seen = std::collections::HashSet::new();
        let named = variables().filter(|v| {
            discipline.access == Access::Shallow
                && is_bound_by_name(v)
                && seen.insert(program.notation.letter_case.key(&v.name))
        });
        let mut inner = vec![(false, false); routines.len()];
        for (routine, parent) in
            routines.iter().filter_map(|routine| Some((routine, routine.parent?)))
        {
            inner[parent.index()] = (true, inner[parent.index()].1 || routine.is_passed);
        }
        let has_closures = routines.iter().any(|routine| routine.is_passed);
        let has_macros = variables().any(|variable| variable.mode == Some(Mode::Macro));
        // A result is found along the chain even under shallow access.
        let shares_results = routines.iter().zip(&inner).any(|(r, (has_inner, _))| {
            *has_inner && r.variables.iter().any(|v| v.role == Role::Result)
        });
        let binds_early = has_closures
            && discipline.binding == Binding::Deep
            && (discipline.access == Access::Deep || shares_results);
        let holds_closures = |ty: &crate::trace::Type| {
            !matches!(ty.kind, TypeKind::Routine(_))
                && ty.kind.parts().iter().any(|&part| types.signature(part).is_some())
        };
        let hidden = u32::from(convention.globals == Globals::Static);
        Self {
            program,
            source,
            convention,
            discipline,
            name_table: named.map(|variable| variable.name.clone()).collect(),
            depths: routines.iter().map(|routine| routine.level + 1 - hidden).max().unwrap_or(0),
            closure_slots: routines
                .iter()
                .filter(|routine| routine.is_passed)
                .map(|routine| routine.level - hidden)
                .max()
                .unwrap_or(0),
            has_closures,
            has_thunks: variables().any(|variable| variable.mode.is_some_and(Mode::is_lazy)),
            has_closure_variables: types.all().iter().any(holds_closures)
                || variables().any(|variable| {
                    variable.mode.is_none() && types.signature(variable.ty).is_some()
                }),
            inner,
            has_environment_links: discipline.scope == Scope::Dynamic
                && (has_macros || binds_early),
        }
    }

    pub fn has_static_globals(&self) -> bool {
        self.convention.globals == Globals::Static
    }

    pub fn has_static_records(&self) -> bool {
        self.discipline.alloc == Allocation::Static
    }

    /// What a push adds to TOS.
    pub fn push_step(&self) -> i32 {
        if self.convention.growth == Growth::Rising { 1 } else { -1 }
    }

    /// Which slot of a display is that of `routine`. With static globals the main program has none.
    pub fn slot_of(&self, routine: RoutineId) -> Option<u32> {
        self.program[routine].level.checked_sub(self.has_static_globals().into())
    }

    /// The routine whose frame encloses those of `routine`.
    pub fn enclosing(&self, routine: RoutineId) -> Option<RoutineId> {
        let is_nested = !self.program.traits.is_linked;
        self.program[routine].parent.filter(|&parent| is_nested && self.slot_of(parent).is_some())
    }

    /// Whether `routine` points its display slot at its own frame.
    pub fn sets_slot(&self, routine: RoutineId) -> bool {
        let skips =
            self.discipline.leaf_display == LeafDisplay::Skip && !self.inner[routine.index()].0;
        self.discipline.access.is_display() && self.slot_of(routine).is_some() && !skips
    }

    /// How many slots of the display are in use while `routine` runs.
    pub fn slots_in_use(&self, routine: RoutineId) -> u32 {
        self.slot_of(routine).map_or(0, |slot| slot + u32::from(self.sets_slot(routine)))
    }

    pub fn encloses_closures(&self, routine: RoutineId) -> bool {
        self.inner[routine.index()].1
    }

    /// What stands where the convention has its static link, in the frame of `routine`; with none
    /// given, in the frame of any routine that is passed. All of those must be built alike.
    pub fn link(&self, routine: Option<RoutineId>) -> Option<Role> {
        let is_nested = match routine {
            Some(routine) if !self.program[routine].is_passed => self.enclosing(routine).is_some(),
            _ => self.closure_slots > 0,
        };
        let is_main = routine == Some(RoutineId::MAIN);
        match self.discipline.access {
            _ if self.program.traits.is_linked => None,
            _ if self.discipline.alloc == Allocation::Static
                || is_main && self.has_static_globals() =>
            {
                None
            }
            Access::Chain => (is_nested || is_main).then_some(Role::StaticLink),
            Access::LocalDisplay => is_nested.then_some(Role::DisplayPointer),
            Access::Deep | Access::Shallow => {
                self.has_environment_links.then_some(Role::EnvironmentLink)
            }
            Access::Display | Access::CopiedDisplay => None,
        }
    }

    /// The slot of the name table for `name`.
    pub fn table_slot(&self, name: &str) -> Option<u32> {
        let key = |name: &str| self.program.notation.letter_case.key(name);
        let name = key(name);
        self.name_table.iter().position(|slot| key(slot) == name).map(|slot| slot as u32)
    }
}
