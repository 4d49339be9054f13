//! What each routine's box says, and which routines get a box.

use serde::Serialize;

use super::{MAX_NAMES, ScopeBox, has_hops};
use crate::figure::prose::{CountFacts, Prose, shorten};
use crate::figure::stack::facts::{NoteFacts, block_label};
use crate::figure::style::Style;
use crate::settings::Mode;
use crate::trace::{Field, Header, Meaning, Role, Routine, RoutineId, RoutineKind, as_written};

/// Past this many boxes in all, routines are counted and not drawn.
const MAX_BOXES: usize = 30;
/// Boxes are nested no more deeply than this.
const MAX_LEVELS: usize = 12;
/// A routine's name in a title is shortened to this many characters.
const MAX_TITLE_LENGTH: usize = 64;

/// The facts of `scopes.heading`.
#[derive(Serialize)]
struct HeadingFacts {
    kind: RoutineKind,
    name: String,
}

/// The facts of a paragraph that lists names.
#[derive(Serialize)]
struct ListFacts<'f> {
    items: Vec<ListedName<'f>>,
    /// How many more there was no room for.
    more: usize,
}

/// One name in such a list.
#[derive(Serialize)]
#[serde(untagged)]
enum ListedName<'f> {
    Variable {
        name: &'f str,
        /// How it is passed, if it is a parameter and that is not by value.
        mode: Option<Mode>,
    },
    /// A constant or a type.
    Definition { name: &'f str },
    Callee {
        name: &'f str,
        /// How many links a call follows to find the callee's enclosing frame, if it must find one.
        hops: Option<u32>,
    },
}

/// The box of `root`, with those of the routines in it.
pub fn gather(header: &Header, root: RoutineId, style: &Style<'_>) -> ScopeBox {
    ScopeGatherer { header, style, box_count: 0 }.scope_box(root, 0)
}

/// Walks the tree of routines, depth first.
struct ScopeGatherer<'g> {
    header: &'g Header,
    style: &'g Style<'g>,
    /// How many boxes have been begun.
    box_count: usize,
}

impl<'g> ScopeGatherer<'g> {
    /// The box of `routine`, which has `level` boxes around it.
    fn scope_box(&mut self, routine: RoutineId, level: usize) -> ScopeBox {
        let header = self.header;
        let style = self.style;
        self.box_count += 1;
        let paragraphs = self.paragraphs(routine);

        let mut children = Vec::new();
        let mut left_out = 0;
        for child in header.children(routine) {
            let has_room = self.box_count < MAX_BOXES && level + 1 < MAX_LEVELS;
            if has_room && style.choice_for_routine(header, child) != Some(false) {
                children.push(self.scope_box(child, level + 1));
            } else {
                left_out += 1;
            }
        }

        let name = shorten(&header[routine].name, MAX_TITLE_LENGTH);
        let title = if header.is_startup(routine) {
            let name = shorten(&header.file, MAX_TITLE_LENGTH);
            style.say("scopes.file", HeadingFacts { kind: header[routine].kind, name })
        } else if header.is_inner_block(routine) {
            Prose::words(block_label(header, style, routine))
        } else {
            style.say("scopes.heading", HeadingFacts { kind: header[routine].kind, name })
        };
        let depth = header.shown_depth(routine).filter(|_| header.is_activation(routine));
        let note = style.text("stack.note", NoteFacts { depth, in_try: false });
        let footnote = (left_out > 0)
            .then(|| style.text("scopes.more", CountFacts { count: left_out as u64 }));
        ScopeBox { routine, title, note, paragraphs, children, footnote }
    }

    /// A paragraph for each kind of name that `routine` has any of.
    fn paragraphs(&self, routine: RoutineId) -> Vec<Prose> {
        let paragraphs = [
            self.list("scopes.parameters", self.variables(routine, Role::Parameter)),
            self.list("scopes.definitions", self.definitions(routine)),
            self.list("scopes.variables", self.variables(routine, Role::Local)),
            self.list("scopes.inner-variables", self.inner_variables(routine)),
            self.list("scopes.calls", self.callees(routine)),
        ];
        paragraphs.into_iter().flatten().collect()
    }

    /// The paragraph that lists `items`, unless there are none.
    fn list(&self, phrase_key: &str, mut items: Vec<ListedName<'_>>) -> Option<Prose> {
        if items.is_empty() {
            return None;
        }
        let more = items.len().saturating_sub(MAX_NAMES);
        items.truncate(MAX_NAMES);
        Some(self.style.say(phrase_key, ListFacts { items, more }))
    }

    /// The variables of a routine that have this `role`, except those that the user has hidden.
    fn variables(&self, id: RoutineId, role: Role) -> Vec<ListedName<'g>> {
        let routine = &self.header[id];

        let mut items = Vec::new();
        for field in routine.fields.iter().filter(|field| field.role == role) {
            if self.is_listed(routine, field) && !has_inner_scope(routine, field) {
                let mode = field.mode.filter(|&mode| mode != Mode::Value);
                items.push(ListedName::Variable { name: routine.variable_name(field), mode });
            }
        }
        items
    }

    /// The variables of a routine that are visible only in a part of it, such as a `for`.
    fn inner_variables(&self, id: RoutineId) -> Vec<ListedName<'g>> {
        let routine = &self.header[id];
        let inner = routine
            .fields
            .iter()
            .filter(|field| self.is_listed(routine, field) && has_inner_scope(routine, field));

        let mut names: Vec<&str> = inner.map(|field| as_written(&field.name)).collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(|name| ListedName::Variable { name, mode: None }).collect()
    }

    fn is_listed(&self, routine: &Routine, field: &Field) -> bool {
        self.style.parts.choice_for(&routine.name, &field.name) != Some(false)
    }

    /// The constants and types that `routine` declares.
    fn definitions(&self, routine: RoutineId) -> Vec<ListedName<'g>> {
        let mut items = Vec::new();
        for declaration in &self.header[routine].declarations {
            if matches!(declaration.meaning, Meaning::Constant { .. } | Meaning::Type) {
                items.push(ListedName::Definition { name: &declaration.name });
            }
        }
        items
    }

    /// The routines that the body of `routine` may call, nearest first.
    fn callees(&self, routine: RoutineId) -> Vec<ListedName<'g>> {
        let header = self.header;

        // In a language of functions, only they make calls, and only they can be called.
        let is_function = |id: RoutineId| {
            !header.has_startup()
                || matches!(header[id].kind, RoutineKind::Procedure | RoutineKind::Function)
        };

        // Functions that stand side by side can all call each other, so there is nothing to list.
        if !is_function(routine) || (header.has_startup() && !header.has_nesting()) {
            return Vec::new();
        }

        let mut items = Vec::new();
        for sighting in header.declarations_in_scope(routine) {
            let declaration = sighting.declaration;
            if let Meaning::Routine { routine: callee } = declaration.meaning
                && is_function(callee)
                && !sighting.hidden
            {
                // With static globals, the main program has no frame to be found.
                let must_hop = has_hops(header) && header.depth_of(sighting.owner).is_some();
                let hops = must_hop.then(|| header.hops_between(routine, sighting.owner));
                items.push(ListedName::Callee { name: &declaration.name, hops });
            }
        }
        items
    }
}

/// Whether the variable in `field` is declared in an inner scope of `routine` that has no box.
fn has_inner_scope(routine: &Routine, field: &Field) -> bool {
    !routine.inner_scopes.is_empty()
        && routine
            .declaration_of(field)
            .is_some_and(|declared| routine.scope_of(declared).is_some())
}
