//! What the user has asked of a figure.

use serde::Serialize;

use super::prose::{Prose, Wording};
use crate::settings::{Blank, Blanks, Choice, Part, Parts, Settings};
use crate::source::{Diagnostic, list};
use crate::trace::{Header, Meaning, RoutineId};

/// A stack with more frames than this is folded, unless `fold` says otherwise.
const FOLD: usize = 8;

/// The space that a listing or a tree is to fit.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: i32,
    pub height: i32,
}

#[derive(Clone)]
pub struct Style<'w> {
    pub words: &'w dyn Wording,
    pub parts: Parts,
    pub blanks: Blanks,
    pub fold: usize,
    pub is_fold_chosen: bool,
    pub room: Option<Room>,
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
        let declared = || {
            header.routines.iter().flat_map(|routine| {
                let drawn = routine.declarations.iter().filter(|d| {
                    matches!(d.meaning, Meaning::Variable { .. } | Meaning::Routine { .. })
                });
                drawn.map(move |declaration| (routine.name.as_str(), declaration.name.as_str()))
            })
        };
        for item in settings.parts.names() {
            let is_item = |(owner, name): (&str, &str)| {
                header.same_name(name, item) || header.same_name(&format!("{owner}.{name}"), item)
            };
            if !declared().any(is_item) && !header.same_name(&header[RoutineId::MAIN].name, item) {
                let message = format!(
                    "{item} is no part of a figure, and no variable or routine of this program"
                );
                return Err(Diagnostic::usage(message)
                    .hint(format!("the parts are {}", list(Part::NAMES, "and")))
                    .suggest(
                        item,
                        Part::NAMES.iter().copied().chain(declared().map(|(_, name)| name)),
                    ));
            }
        }
        let mut parts = settings.parts.clone();
        parts.letter_case = header.notation.letter_case;
        Ok(Self {
            words,
            parts,
            blanks: Blanks::default(),
            fold: settings.fold.unwrap_or(FOLD),
            is_fold_chosen: settings.fold.is_some(),
            room: None,
            name: None,
            routine: None,
            has_moment: false,
            follows_instructions: false,
        })
    }

    /// The same style with blanks. Nothing is then folded, since what stays would tell of them.
    pub fn with_blanks(self, blanks: &Blanks, header: &Header) -> Result<Self, Diagnostic> {
        const UNFOLDED: usize = 200;
        let declared = || {
            header.routines.iter().flat_map(|routine| {
                routine.fields.iter().map(|field| &field.name).chain([&routine.name])
            })
        };
        if let Some(name) =
            blanks.names.iter().find(|name| !declared().any(|own| header.same_name(own, name)))
        {
            let error = Diagnostic::usage(format!(
                "{name} is nothing that can be blank, and no variable or routine of this program"
            ));
            return Err(error
                .hint(format!("use {}", list(Blank::NAMES, "or")))
                .suggest(name, Blank::NAMES.iter().copied()));
        }
        if blanks.is_empty() {
            return Ok(self);
        }
        let (style, mut blanks) = (self.preferring(Part::Registers, false), blanks.clone());
        blanks.letter_case = header.notation.letter_case;
        let style =
            if blanks.has(Blank::Offsets) { style.preferring(Part::Offsets, true) } else { style };
        let style = if blanks.has(Blank::ReturnAddresses) {
            style.preferring(Part::ReturnAddresses, true)
        } else {
            style
        };
        Ok(Self { blanks, fold: UNFOLDED, ..style })
    }

    /// The same style, with `part` shown or hidden unless the user has chosen.
    pub fn preferring(&self, part: Part, shown: bool) -> Self {
        Self { parts: self.parts.preferring(part, shown), ..self.clone() }
    }

    pub fn shows(&self, part: Part) -> bool {
        self.parts.shows(part)
    }

    /// What the user chose for a routine, by name.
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
}
