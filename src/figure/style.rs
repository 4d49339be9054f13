//! What the user has asked of a figure.

use serde::Serialize;

use super::prose::{Prose, Wording};
use crate::settings::{Blank, Blanks, Choice, Part, Parts, Settings};
use crate::source::{Diagnostic, list};
use crate::trace::{Field, Header, Meaning, Routine, RoutineId, TypeKind};

/// A stack with more frames than this is folded, unless `fold` says otherwise.
const DEFAULT_FOLD: usize = 8;
/// The limit for a figure with blanks, which is too high for an exercise to reach.
const UNFOLDED: usize = 200;

/// The space that a listing or a tree is to fit.
#[derive(Clone, Copy)]
pub struct PaneSize {
    pub width: i32,
    pub height: i32,
}

/// The choices that shape a figure, and the source of its words.
#[derive(Clone)]
pub struct Style<'w> {
    pub words: &'w dyn Wording,
    /// What is shown and what is hidden.
    pub parts: Parts,
    /// What is left for a student to fill in.
    pub blanks: Blanks,
    /// A stack with more frames than this is folded.
    pub fold: usize,
    /// Whether the user has set `fold`, so that a slide may not change it.
    pub is_fold_chosen: bool,
    /// Whether the waiting frames of a recursion over the heap are folded, however few they are.
    pub folds_recursion: bool,
    /// The space to fit, if the figure is a pane beside others.
    pub room: Option<PaneSize>,
    /// The variable that a lookup is about.
    pub name: Option<String>,
    /// The routine that a figure is about.
    pub routine: Option<RoutineId>,
    /// Whether the user has chosen its moment.
    pub has_moment: bool,
    /// Whether the current line is that of the last instruction, and not that of the next statement.
    pub follows_instructions: bool,
}

impl<'w> Style<'w> {
    /// Fails if `show` or `hide` names something that the program does not have.
    pub fn new(
        words: &'w dyn Wording,
        settings: &Settings,
        header: &Header,
    ) -> Result<Self, Diagnostic> {
        check_shown_names(&settings.parts, header)?;

        let mut parts = settings.parts.clone();
        parts.letter_case = header.notation.letter_case;
        if drawn_declarations(header).any(|(_, name)| header.same_name(name, Part::Heap.name())) {
            parts.forget(Part::Heap);
        }

        Ok(Self {
            words,
            parts,
            blanks: Blanks::default(),
            fold: settings.fold.unwrap_or(DEFAULT_FOLD),
            is_fold_chosen: settings.fold.is_some(),
            folds_recursion: false,
            room: None,
            name: None,
            routine: None,
            has_moment: false,
            follows_instructions: false,
        })
    }

    /// A copy of this style with `blanks`. Nothing is then folded, since the frames that stay
    /// would give away answers.
    pub fn with_blanks(self, blanks: &Blanks, header: &Header) -> Result<Self, Diagnostic> {
        check_blank_names(blanks, header)?;
        if blanks.is_empty() {
            return Ok(self);
        }

        let mut blanks = blanks.clone();
        blanks.letter_case = header.notation.letter_case;

        let mut style = self.preferring(Part::Registers, false);

        // A part must be drawn to be left blank.
        if blanks.has(Blank::Offsets) {
            style = style.preferring(Part::Offsets, true);
        }
        if blanks.has(Blank::ReturnAddresses) {
            style = style.preferring(Part::ReturnAddresses, true);
        }

        Ok(Self { blanks, fold: UNFOLDED, ..style })
    }

    /// A copy of this style with `part` shown or hidden, unless the user has chosen.
    pub fn preferring(&self, part: Part, shown: bool) -> Self {
        Self { parts: self.parts.preferring(part, shown), ..self.clone() }
    }

    pub fn shows(&self, part: Part) -> bool {
        self.parts.shows(part)
    }

    /// Whether the user has named `routine` to be shown or to be hidden; `None` if neither.
    pub fn choice_for_routine(&self, header: &Header, routine: RoutineId) -> Option<bool> {
        let owner = header[routine].parent.map_or("", |parent| &header[parent].name);
        self.parts.choice_for(owner, &header[routine].name)
    }

    /// The phrase `key`, filled in from the fields of `facts`.
    pub fn say(&self, key: &str, facts: impl Serialize) -> Prose {
        self.words.say(key, facts)
    }

    /// A phrase as plain text.
    pub fn text(&self, key: &str, facts: impl Serialize) -> String {
        self.say(key, facts).plain()
    }

    /// A phrase that needs no facts.
    pub fn word(&self, key: &str) -> String {
        self.text(key, ())
    }

    /// Whether the figure is an exercise in which a pointer or a reference may be left blank.
    pub fn hides_pointers(&self, header: &Header) -> bool {
        let blanks = &self.blanks;
        if blanks.is_empty() || blanks.has(Blank::Frames) {
            return false;
        }

        let is_pointer = |kind: &TypeKind| matches!(kind, TypeKind::Pointer { .. });
        let holds_address = |field: &Field| {
            field.is_reference() || field.ty.is_some_and(|ty| header.types.contains(ty, is_pointer))
        };
        let names_pointer = |routine: &Routine| {
            let mut pointers = routine.fields.iter().filter(|field| holds_address(field));
            pointers.any(|field| blanks.has_name(&field.name) || blanks.has_name(&routine.name))
        };
        blanks.has(Blank::Values) || header.routines.iter().any(names_pointer)
    }
}

/// Checks that each name in `show` and `hide` is that of a variable or a routine, either alone or
/// as `Owner.name`.
fn check_shown_names(parts: &Parts, header: &Header) -> Result<(), Diagnostic> {
    for name in parts.names() {
        let is_main = header.same_name(&header[RoutineId::MAIN].name, name);
        let is_declared = drawn_declarations(header).any(|(owner, declared)| {
            header.same_name(declared, name)
                || header.same_name(&format!("{owner}.{declared}"), name)
        });
        if is_main || is_declared {
            continue;
        }

        let declared = drawn_declarations(header).map(|(_, declared)| declared);
        let message =
            format!("{name} is no part of a figure, and no variable or routine of this program");
        return Err(Diagnostic::usage(message)
            .hint(format!("the parts are {}", list(Part::NAMES, "and")))
            .suggest(name, Part::NAMES.iter().copied().chain(declared)));
    }
    Ok(())
}

/// For each variable and routine that is declared: the name of its owner, then its own name.
fn drawn_declarations(header: &Header) -> impl Iterator<Item = (&str, &str)> {
    header.routines.iter().flat_map(|owner| {
        let drawn = owner.declarations.iter().filter(|declaration| {
            matches!(declaration.meaning, Meaning::Variable { .. } | Meaning::Routine { .. })
        });
        drawn.map(move |declaration| (owner.name.as_str(), declaration.name.as_str()))
    })
}

/// Checks that each name in `blank` is that of a routine, or of a field of one.
fn check_blank_names(blanks: &Blanks, header: &Header) -> Result<(), Diagnostic> {
    for name in &blanks.names {
        let is_known = header.routines.iter().any(|routine| {
            header.same_name(&routine.name, name)
                || routine.fields.iter().any(|field| header.same_name(&field.name, name))
        });
        if is_known {
            continue;
        }

        let message = format!(
            "{name} is nothing that can be blank, and no variable or routine of this program"
        );
        return Err(Diagnostic::usage(message)
            .hint(format!("use {}", list(Blank::NAMES, "or")))
            .suggest(name, Blank::NAMES.iter().copied()));
    }
    Ok(())
}
