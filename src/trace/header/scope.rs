//! Questions about nesting and visibility, answered from the header alone.

use std::collections::HashSet;
use std::iter::successors;

use crate::source::{Diagnostic, list};
use crate::trace::{Declaration, Field, Header, Meaning, Role, RoutineId, as_written};

/// What a user may call the main program, unless some routine has that name.
const MAIN_ALIAS: &str = "main";

/// A declaration, as seen from the body of some routine.
#[derive(Clone, Copy)]
pub struct ScopedDeclaration<'h> {
    pub declaration: &'h Declaration,
    /// The routine that declares it.
    pub owner: RoutineId,
    /// How many levels out the owner is.
    pub hops: u32,
    /// Whether a nearer declaration has the same name.
    pub hidden: bool,
}

impl Header {
    /// The routine itself, the one that declares it, and so on out to the main program.
    pub fn enclosing(&self, routine: RoutineId) -> impl Iterator<Item = RoutineId> {
        successors(Some(routine), |&inner| self[inner].parent)
    }

    /// The routines that `routine` declares, in order.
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

    /// Whether two spellings are one name in the program's language.
    pub fn same_name(&self, left: &str, right: &str) -> bool {
        self.notation.letter_case.same_name(left, right)
    }

    /// Every declaration in scope in the body of `routine`, nearest first.
    pub fn declarations_in_scope(&self, routine: RoutineId) -> Vec<ScopedDeclaration<'_>> {
        let mut nearer_names = HashSet::new();
        let mut declarations = Vec::new();

        for scoped in self.in_scope(routine) {
            let is_nearest = nearer_names.insert(self.key(&scoped.declaration.name));
            declarations.push(ScopedDeclaration { hidden: !is_nearest, ..scoped });
        }

        declarations
    }

    /// Every declaration in scope at the byte `position` in the body of `routine`, by routine from
    /// the nearest. This is for a language in which a name is visible only after its declaration.
    pub fn declarations_at(&self, routine: RoutineId, position: u32) -> Vec<ScopedDeclaration<'_>> {
        let mut nearer_names = HashSet::new();
        let mut declarations = Vec::new();

        for (owner, hops) in self.enclosing(routine).zip(0..) {
            // Within one routine, a later declaration hides an earlier one.
            let first = declarations.len();
            for declaration in self[owner].declarations.iter().rev() {
                if self.is_in_scope(owner, declaration, position) {
                    let hidden = !nearer_names.insert(as_written(&declaration.name));
                    declarations.push(ScopedDeclaration { declaration, owner, hops, hidden });
                }
            }
            declarations[first..].reverse();
        }

        declarations
    }

    /// Whether a `declaration` of `owner` is in scope at the byte `position` within it.
    pub fn is_in_scope(&self, owner: RoutineId, declaration: &Declaration, position: u32) -> bool {
        let Some(scope) = self[owner].scope_of(declaration) else {
            return declaration.from <= position;
        };

        // A `for` stands at its start at each test, when its own variables are in scope.
        let is_on_same_line =
            || self.source.line_of(declaration.from) == self.source.line_of(position);
        (scope.start..scope.end).contains(&position)
            && (declaration.from <= position || is_on_same_line())
    }

    /// The declaration that `name` means in the body of `routine`.
    pub fn resolve(&self, routine: RoutineId, name: &str) -> Option<ScopedDeclaration<'_>> {
        self.in_scope(routine).find(|scoped| self.same_name(&scoped.declaration.name, name))
    }

    /// The declarations in scope in the body of `routine`, nearest first. None is marked as hidden.
    fn in_scope(&self, routine: RoutineId) -> impl Iterator<Item = ScopedDeclaration<'_>> {
        let body_start = self[routine].body.start;

        self.enclosing(routine).zip(0..).flat_map(move |(owner, hops)| {
            // A routine sees all its own declarations, but only the outer ones that precede it.
            self[owner]
                .declarations
                .iter()
                .filter(move |declaration| hops == 0 || declaration.from <= body_start)
                .map(move |declaration| ScopedDeclaration {
                    declaration,
                    owner,
                    hops,
                    hidden: false,
                })
        })
    }

    /// The variable that `name` means in the body of `routine`, and the routine whose frame
    /// holds it. Within a function, the function's own name stands for its result.
    pub fn variable(&self, routine: RoutineId, name: &str) -> Option<(RoutineId, &Field)> {
        let ScopedDeclaration { declaration, owner, .. } = self.resolve(routine, name)?;

        match declaration.meaning {
            Meaning::Variable { field } => Some((owner, &self[owner].fields[field as usize])),
            Meaning::Routine { routine: function } => {
                let is_within = self.enclosing(routine).any(|outer| outer == function);
                if !is_within {
                    return None;
                }
                Some((function, self[function].field(Role::Result)?))
            }
            Meaning::Constant { .. } | Meaning::Type => None,
        }
    }

    /// The routines that `path` names: `inner`, `outer.inner`, or `main` for the main program.
    /// It is an error if there is none.
    pub fn routines_named(&self, path: &str) -> Result<Vec<RoutineId>, Diagnostic> {
        let mut found: Vec<RoutineId> =
            self.routine_ids().filter(|&routine| self.has_path(routine, path)).collect();

        // A routine may have the program's name, and then it is the one that is meant.
        if found.len() > 1 {
            found.retain(|&routine| routine != RoutineId::MAIN);
        }

        if found.is_empty() {
            return Err(self.no_such_routine(path));
        }
        Ok(found)
    }

    /// Whether the names in `path`, from the last, are those of `routine` and the routines
    /// around it.
    fn has_path(&self, routine: RoutineId, path: &str) -> bool {
        let mut enclosing = self.enclosing(routine);
        path.rsplit('.')
            .all(|name| enclosing.next().is_some_and(|outer| self.has_name(outer, name)))
    }

    /// Whether a user who writes `name` can mean `routine`.
    fn has_name(&self, routine: RoutineId, name: &str) -> bool {
        if self.same_name(&self[routine].name, name) {
            return true;
        }

        routine == RoutineId::MAIN
            && name.eq_ignore_ascii_case(MAIN_ALIAS)
            && !self.routines.iter().any(|declared| self.same_name(&declared.name, MAIN_ALIAS))
    }

    /// The error for a `path` that names no routine, with the best hint that there is.
    fn no_such_routine(&self, path: &str) -> Diagnostic {
        let error = Diagnostic::error(format!("the program has no routine called {path}"));
        let last_name = match path.rsplit_once('.') {
            Some((_, last_name)) => last_name,
            None => path,
        };

        // The routine may exist, but within another than the path says.
        if let Some(routine) = self.routine_ids().find(|&id| self.has_name(id, last_name)) {
            return error.hint(format!("did you mean {}?", self.full_name(routine)));
        }

        let names: Vec<&str> = self.routines.iter().map(|routine| routine.name.as_str()).collect();
        error.hint(format!("its routines are {}", list(&names, "and"))).suggest(last_name, names)
    }

    /// The names from the main program down to `routine`, with dots between.
    pub fn full_name(&self, routine: RoutineId) -> String {
        let mut names: Vec<&str> =
            self.enclosing(routine).map(|outer| self[outer].name.as_str()).collect();
        names.reverse();
        names.join(".")
    }

    /// The shortest path that names `routine` and no other.
    pub fn unique_name(&self, routine: RoutineId) -> String {
        let mut path = self[routine].name.clone();

        for outer in self.enclosing(routine).skip(1) {
            let is_unique = self.routines_named(&path).is_ok_and(|found| found == [routine]);
            if is_unique {
                break;
            }
            path = format!("{}.{path}", self[outer].name);
        }

        path
    }
}
