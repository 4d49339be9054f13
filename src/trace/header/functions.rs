//! What a reader is told of the routines of a program that is made of functions, as in C.
//!
//! Such a program is compiled like any other. Its main program holds the globals and calls `main`,
//! and a block that declares something is a routine. But the language has neither, so here the main
//! program is only the *start-up code*, and a block is a part of its function.

use crate::trace::{Callee, Header, Role, RoutineId, RoutineKind, Structure};

/// What the start-up code is called where it must have a name, as in a listing.
const STARTUP_NAME: &str = "_start";

impl Header {
    /// Whether the main program is only start-up code, which calls `main`.
    pub fn has_startup(&self) -> bool {
        self.notation.structure == Structure::Functions
    }

    /// Whether `routine` is that start-up code.
    pub fn is_startup(&self, routine: RoutineId) -> bool {
        routine == RoutineId::MAIN && self.has_startup()
    }

    /// The routine that a reader takes for the first to run: `main`, or else the main program.
    pub fn main_routine(&self) -> RoutineId {
        let mut calls = self.calls.iter().filter(|site| self.is_startup(site.caller));
        match calls.next_back().map(|site| &site.callee) {
            Some(&Callee::Routine(main)) => main,
            _ => RoutineId::MAIN,
        }
    }

    /// Whether `routine` is a block that is shown as a part of its function's frame. A block that
    /// takes a slot of a display, or whose record is not on the stack, must be shown by itself.
    pub fn is_inner_block(&self, routine: RoutineId) -> bool {
        self[routine].kind == RoutineKind::Block
            && self.has_startup()
            && self.stacks_records()
            && !self.has_display()
    }

    /// Whether `routine` is a block whose code lies within that of the routine around it.
    pub fn is_inline(&self, routine: RoutineId) -> bool {
        self.is_inner_block(routine) && self[routine].field(Role::ReturnAddress).is_none()
    }

    /// The routine whose code, and whose flowchart, has the statements of `routine`.
    pub fn code_owner(&self, routine: RoutineId) -> RoutineId {
        self.enclosing(routine).find(|&outer| !self.is_inline(outer)).unwrap_or(routine)
    }

    /// Whether a reader is to count a frame of `routine` as an activation.
    pub fn is_activation(&self, routine: RoutineId) -> bool {
        !self.is_startup(routine) && !self.is_inner_block(routine)
    }

    /// Whether `routine` has an activation record of its own to show.
    pub fn has_record(&self, routine: RoutineId) -> bool {
        self.is_activation(routine) && self[routine].size() > 0
    }

    /// The function that an inner block is a part of. Any other routine is its own.
    pub fn function_of(&self, routine: RoutineId) -> RoutineId {
        self.enclosing(routine).find(|&outer| !self.is_inner_block(outer)).unwrap_or(routine)
    }

    /// The inner blocks of `function`, however deep in it, in the order of the text.
    pub fn inner_blocks(&self, function: RoutineId) -> impl Iterator<Item = RoutineId> {
        self.routine_ids().filter(move |&id| id != function && self.function_of(id) == function)
    }

    /// What a sentence calls the routine whose code is that of `routine`.
    pub fn shown_name(&self, routine: RoutineId) -> &str {
        if self.is_startup(routine) { STARTUP_NAME } else { &self[self.function_of(routine)].name }
    }

    /// What a title calls the whole program.
    pub fn program_title(&self) -> &str {
        if self.has_startup() { &self.file } else { &self[RoutineId::MAIN].name }
    }

    /// Whether the main program declares any variable.
    pub fn has_globals(&self) -> bool {
        self[RoutineId::MAIN].fields.iter().any(|field| field.role == Role::Local)
    }

    /// Whether any variable lies in the static area.
    pub fn has_static_variables(&self) -> bool {
        let mut fields = self.routines.iter().flat_map(|routine| &routine.fields);
        fields.any(|field| field.is_static && field.role.is_variable())
    }

    /// Whether there are depths, links or a display to tell of. Functions that stand side by side
    /// have none.
    pub fn has_nesting(&self) -> bool {
        if !self.has_startup() {
            return !self.is_flat();
        }

        let is_nested = |id: RoutineId| {
            self.is_activation(id) && self[id].parent.is_some_and(|parent| !self.is_startup(parent))
        };
        self.has_display() || self.routine_ids().any(is_nested)
    }

    /// Whether a reader needs a rule for how names that are not local are reached. There is none to
    /// learn where they are all globals at fixed addresses.
    pub fn has_access_rule(&self) -> bool {
        !self.has_startup() || self.has_nesting() || self.is_dynamic()
    }

    /// The depth of `routine`, if inner blocks are not counted.
    pub fn nesting_depth(&self, routine: RoutineId) -> i32 {
        let blocks = self.enclosing(routine).filter(|&outer| self.is_inner_block(outer));
        self[routine].depth - blocks.count() as i32
    }

    /// How many links a reader follows from a frame of `inner` to one of `outer`, which encloses it.
    pub fn hops_between(&self, inner: RoutineId, outer: RoutineId) -> u32 {
        self.nesting_depth(inner).abs_diff(self.nesting_depth(outer))
    }

    /// The depth that a figure gives for `routine`, if it gives one.
    pub fn shown_depth(&self, routine: RoutineId) -> Option<i32> {
        let has_depth = self.depth_of(routine).is_some() && self.has_nesting();
        has_depth.then(|| self.nesting_depth(routine))
    }

    /// The first and the last line of the body of `routine`.
    pub fn body_lines(&self, routine: RoutineId) -> (u32, u32) {
        let body = self[routine].body;
        (self.source.line_of(body.start), self.source.line_of(body.end.saturating_sub(1)))
    }
}
