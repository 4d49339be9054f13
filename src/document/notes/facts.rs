//! What the headings and the introductions of the notes can say of the program and its run.

use serde::Serialize;

use super::drawn::FigureChoice;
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
        selection: &FigureChoice,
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
            is_chosen: selection.is_chosen,
        }
    }
}

/// What each setting means that matters to this program and does not go without saying.
fn rules(header: &Header, style: &Style<'_>) -> Vec<String> {
    let mut rules = Vec::new();
    let mut state_rule = |setting: &str, value: &str| {
        rules.push(style.word(&format!("rule.{setting}-{value}")));
    };

    let discipline = header.discipline;
    let has_closures = header.calls.iter().any(|call| matches!(call.callee, Callee::Closure(_)));
    if header.is_dynamic() {
        state_rule("scope", discipline.scope.name());
    }
    if discipline.alloc != Allocation::Static && header.routines.len() > 1 {
        state_rule("access", discipline.access.name());
    }
    if has_closures && (header.is_dynamic() || discipline.binding != Binding::Deep) {
        state_rule("binding", discipline.binding.name());
    }
    if discipline.alloc != Allocation::Stack {
        state_rule("alloc", discipline.alloc.name());
    }

    let parameters = header.routines.iter().flat_map(Routine::parameters);
    let mut modes: Vec<Mode> = parameters.filter_map(|field| field.mode).collect();
    modes.sort();
    modes.dedup();

    // Passing by value or by reference needs no telling, unless a setting has brought it about.
    for mode in modes {
        if mode > Mode::Reference || header.pass.is_some() {
            state_rule("pass", mode.name());
        }
    }

    rules
}
