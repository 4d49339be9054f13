//! What the headings and the introductions of the notes can say of the program and its run.

use serde::Serialize;

use super::drawn::ShownMoments;
use super::survey::Survey;
use crate::figure::Style;
use crate::settings::{Allocation, Binding, Choice, Discipline, Mode};
use crate::trace::{Callee, Header, Routine, RoutineId};

/// The facts of the title, the introduction, and the heading of each section.
#[derive(Serialize)]
pub struct NotesFacts<'f> {
    /// The name of the program, or of its file if the language gives it none.
    program: &'f str,
    /// Whether any anonymous block has a record of its own.
    has_blocks: bool,
    calls: u64,
    /// The most frames that there were at once.
    height: usize,
    has_display: bool,
    discipline: Discipline,
    /// A sentence for each rule that a reader needs to be told.
    rules: Vec<String>,
    /// Whether the run was not followed to its end.
    is_cut: bool,
    /// Whether the author has chosen the moments.
    is_chosen: bool,
}

impl<'f> NotesFacts<'f> {
    pub fn new(
        header: &'f Header,
        survey: &Survey,
        shown: &ShownMoments,
        style: &Style<'_>,
    ) -> Self {
        let has_name = header.notation.has_program_name;
        Self {
            program: if has_name { &header[RoutineId::MAIN].name } else { &header.file },
            has_blocks: header.has_block_records(),
            calls: survey.calls(),
            height: survey.height,
            has_display: header.has_display(),
            discipline: header.discipline,
            rules: rules(header, style),
            is_cut: survey.is_cut,
            is_chosen: shown.is_chosen,
        }
    }
}

/// The rules of the language that the lecture notes state: a sentence for each setting that matters
/// to this program and does not go without saying. Static scope, with deep binding, and allocation
/// on the stack go without saying.
fn rules(header: &Header, style: &Style<'_>) -> Vec<String> {
    let mut rules = Vec::new();
    let mut add_rule = |setting: &str, value: &str| {
        rules.push(style.word(&format!("rule.{setting}-{value}")));
    };

    let discipline = header.discipline;
    let has_closures = header.calls.iter().any(|call| matches!(call.callee, Callee::Closure(_)));
    if header.is_dynamic() {
        add_rule("scope", discipline.scope.name());
    }
    // The access is how non-local names are reached, such as by static links or by a display.
    if discipline.alloc != Allocation::Static
        && header.routines.len() > 1
        && header.has_access_rule()
    {
        add_rule("access", discipline.access.name());
    }
    // The binding is which environment a routine gets when it is called through a closure.
    if has_closures && (header.is_dynamic() || discipline.binding != Binding::Deep) {
        add_rule("binding", discipline.binding.name());
    }
    if discipline.alloc != Allocation::Stack {
        add_rule("alloc", discipline.alloc.name());
    }

    let parameters = header.routines.iter().flat_map(Routine::parameters);
    let mut modes: Vec<Mode> = parameters.filter_map(|field| field.mode).collect();
    modes.sort();
    modes.dedup();

    // Passing by value or by reference, the first two modes in order, needs no telling unless the
    // `pass` setting was given.
    for mode in modes {
        if mode > Mode::Reference || header.pass.is_some() {
            add_rule("pass", mode.name());
        }
    }

    rules
}
