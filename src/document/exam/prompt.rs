//! What a question says: its task, and every rule that the answer depends on.

use serde::Serialize;

use super::solution::Solution;
use super::{Ask, Question};
use crate::document::{FigureSpec, collapse_spaces};
use crate::figure::explain::Lookup;
use crate::figure::{Prose, Style};
use crate::settings::{Allocation, Blank, Blanks, Choice, LeafDisplay, Mode};
use crate::source::Diagnostic;
use crate::trace::{Callee, Field, Header, OpenArrays, Role, State};

/// The blanks that are drawn as boxes to write in.
const BOXED_BLANKS: &[Blank] = &[
    Blank::Values,
    Blank::StaticLinks,
    Blank::DynamicLinks,
    Blank::Display,
    Blank::ReturnAddresses,
];

/// The facts of `exam.input`.
#[derive(Serialize)]
struct InputFacts {
    /// What the program reads, on one line.
    input: String,
}

/// The facts of each phrase `exam.ask-…`.
#[derive(Serialize)]
struct TaskFacts<'f> {
    /// Whether a sentence before it has named a moment.
    has_moment: bool,
    /// The variable that a lookup is about.
    name: Option<&'f str>,
    /// The routine that the author has named, or else the one that is running.
    routine: Option<&'f str>,
    /// Whether the whole figure is to be drawn.
    is_whole: bool,
    /// Which kinds of blank the figure has.
    has_labels: bool,
    has_offsets: bool,
    has_boxes: bool,
    /// Whether any block is counted as a part of its function.
    has_inner_blocks: bool,
}

/// The facts of `exam.rule-offsets`.
#[derive(Serialize)]
struct OffsetRuleFacts {
    /// How far apart the offsets of neighbouring cells are.
    step: i64,
    /// Whether the stack grows toward higher addresses.
    rises: bool,
}

/// The facts of `exam.rule-pass`.
#[derive(Serialize)]
struct PassingRuleFacts<'f> {
    /// The mode of every parameter, if they all have the same.
    only: Option<Mode>,
    parameters: Vec<ParameterModeFacts<'f>>,
}

/// How one parameter is passed.
#[derive(Serialize)]
struct ParameterModeFacts<'f> {
    routine: &'f str,
    name: &'f str,
    mode: Option<Mode>,
}

/// The facts of `exam.rule-rest`.
#[derive(Serialize)]
struct OtherRuleFacts {
    /// The depth that counting starts from.
    first_depth: i32,
    /// Whether any parameter is an open array.
    has_open: bool,
    /// Whether such an array is always shared with the caller, as in C. Lecturers' own templates
    /// know the fact by this name.
    is_c: bool,
    /// Whether there are anonymous functions, whose names need explaining.
    has_lambdas: bool,
    /// Whether the answer depends on how depths are counted.
    has_depths: bool,
    /// Whether a leaf routine takes no slot of the display.
    skips_leaves: bool,
    /// Whether the answer depends on anonymous blocks having records.
    has_blocks: bool,
    /// Whether an operand may be a call, so that the order of operands can matter.
    calls_for_values: bool,
}

/// What an exam question tells the student to do: the program's input if it has any, then the
/// author's own words, or else the moment and what is asked.
///
/// The moment is the point in the run that the question is about, and `solution` has followed the
/// run up to it. `blanks` are what a figure leaves for the student to fill in.
pub fn task(
    question: &Question,
    request: &FigureSpec,
    solution: &Solution<'_>,
    blanks: &Blanks,
    style: &Style<'_>,
) -> Result<Prose, Diagnostic> {
    let state = &solution.state;
    let ask = question.ask;
    let mut sentences = Vec::new();

    let input = collapse_spaces(&state.header.input);
    if !input.is_empty() {
        sentences.push(style.say("exam.input", InputFacts { input }));
    }

    if let Some(text) = &question.text {
        sentences.push(with_code_spans(text));
        return Ok(Prose::join(sentences, " "));
    }

    let Some(moment) = &solution.moment else {
        let hint = "choose a call, an entry, a return, a line or a marker; \
                    or word the task with text=\"...\"";
        return Err(
            Diagnostic::error("this moment cannot be put into words for a student").hint(hint)
        );
    };

    // No moment is named for the layout of a frame, which is the same at all of them, nor for a
    // question about the whole run, such as its output, unless the author gives one with `at`.
    let has_moment = ask != Ask::Frame && (request.at.is_some() || !ask.covers_whole_run());
    if has_moment {
        sentences.push(style.say("exam.moment", moment));
    }

    // Each kind of question has a phrase, a template that words the task from these facts.
    let facts = TaskFacts {
        has_moment,
        name: looked_up_name(ask, request, state)?,
        routine: request.routine.as_deref().or(running_routine(state)),
        is_whole: blanks.has(Blank::Frames),
        has_labels: blanks.has(Blank::Labels),
        has_offsets: blanks.has(Blank::Offsets),
        has_boxes: has_boxes(blanks),
        has_inner_blocks: state.header.routine_ids().any(|id| state.header.is_inner_block(id)),
    };
    sentences.push(style.say(&format!("exam.ask-{}", ask.name()), facts));
    Ok(Prose::join(sentences, " "))
}

/// An author's `text`, in which what stands between backticks is code.
fn with_code_spans(text: &str) -> Prose {
    let pieces = text.split('`').enumerate().map(|(index, piece)| {
        if index % 2 == 1 { Prose::code(piece) } else { Prose::words(piece) }
    });
    Prose::join(pieces, "")
}

/// The variable that the question is about, if it asks for a lookup.
fn looked_up_name<'s>(
    ask: Ask,
    request: &FigureSpec,
    state: &'s State<'_>,
) -> Result<Option<&'s str>, Diagnostic> {
    if ask != Ask::Lookup {
        return Ok(None);
    }
    let lookup = Lookup::requested(state, request.name.as_deref())?;
    Ok(Some(state.header[lookup.owner.routine].variable_name(lookup.field)))
}

fn running_routine<'h>(state: &State<'h>) -> Option<&'h str> {
    let frame = state.running()?;
    Some(state.header.shown_name(frame.routine))
}

/// Whether the figure has boxes to write in. With no blanks chosen, a stack gets some by default.
fn has_boxes(blanks: &Blanks) -> bool {
    blanks.is_empty()
        || !blanks.names.is_empty()
        || BOXED_BLANKS.iter().any(|&blank| blanks.has(blank))
}

/// The sentence that says what it means for `setting` to have this `value`.
pub fn rule(setting: &str, value: &str, style: &Style<'_>) -> Prose {
    style.say(&format!("rule.{setting}-{value}"), ())
}

/// The rules of the language that an exam question states once for all its parts, so that its
/// answer is well defined. `runs` has the header of each part's run, and `header` is the first of
/// them. The settings that are `varied` differ between the parts, and are left for each to state.
/// The order of the arguments is stated only if `states_argument_order`.
pub fn rules(
    ask: Ask,
    header: &Header,
    runs: &[&Header],
    varied: &[&str],
    states_argument_order: bool,
    style: &Style<'_>,
) -> Prose {
    // The layout of a frame needs only the distance between cells, which may be in bytes, and the
    // direction in which the stack grows.
    if ask == Ask::Frame {
        let step = header.shown_offset(1).abs();
        let rises = header.push_step() > 0;
        return style.say("exam.rule-offsets", OffsetRuleFacts { step, rises });
    }

    let modes = passing_modes(runs);
    // These questions show how non-local names are reached: by links, a display or a search.
    let shows_access = matches!(ask, Ask::Stack | Ask::Display | Ask::Lookup);

    // How names are reached depends on the scope, so it cannot be stated if that varies.
    let states_access = shows_access && !varied.contains(&"scope");
    let mut sentences = Vec::new();
    for (setting, value) in relevant_settings(header, &modes, states_access) {
        if !varied.contains(&setting) {
            sentences.push(rule(setting, value, style));
        }
    }

    if states_argument_order && !varied.contains(&"argument-order") {
        sentences.push(rule("argument-order", header.discipline.argument_order.name(), style));
    }

    if !varied.contains(&"pass") && !modes.is_empty() {
        sentences.push(passing_rule(header, &modes, style));
    }

    // A leaf routine may be spared the work of setting a slot of the display.
    let leaves_skip = header.has_display() && header.discipline.leaf_display == LeafDisplay::Skip;
    let facts = OtherRuleFacts {
        first_depth: header.first_depth(),
        has_open: runs.iter().any(|run| parameters(run).any(|field| is_open_array(run, field))),
        // Whether an array parameter is always shared with the caller, as in C.
        is_c: header.notation.open_arrays == OpenArrays::Shared,
        has_lambdas: has_anonymous_functions(header),
        has_depths: shows_access && !header.is_dynamic() && header.has_access_rule(),
        skips_leaves: shows_access && leaves_skip,
        has_blocks: ask != Ask::Output && header.has_block_records(),
        calls_for_values: calls_for_values(header),
    };
    sentences.push(style.say("exam.rule-rest", facts));
    Prose::join(sentences, " ")
}

/// The name and the value of each setting that an exam question must state, since it could change
/// an answer about this program. `modes` are the ways in which its parameters are passed, and
/// `states_access` is whether to say how non-local names are reached.
fn relevant_settings(
    header: &Header,
    modes: &[Mode],
    states_access: bool,
) -> Vec<(&'static str, &'static str)> {
    let discipline = header.discipline;
    let has_closures = header.calls.iter().any(|call| matches!(call.callee, Callee::Closure(_)));
    let copies_back = modes.iter().any(|mode| matches!(mode, Mode::Result | Mode::ValueResult));

    let mut settings = vec![("scope", discipline.scope.name())];
    if states_access && header.has_access_rule() {
        settings.push(("access", discipline.access.name()));
    }
    // Deep and shallow binding differ only where a routine is called through a closure.
    if has_closures && header.has_access_rule() {
        settings.push(("binding", discipline.binding.name()));
    }
    // Allocation on the stack goes without saying.
    if discipline.alloc != Allocation::Stack {
        settings.push(("alloc", discipline.alloc.name()));
    }

    // A result is copied to the address that its argument had at the call, or has at the return. An
    // order of copying matters only among several parameters.
    if copies_back {
        settings.push(("copy-address", discipline.copy_address.name()));
    }
    if copies_back && has_several_parameters(header) {
        settings.push(("copy-order", discipline.copy_order.name()));
    }
    settings
}

pub fn has_several_parameters(header: &Header) -> bool {
    header.routines.iter().any(|routine| routine.parameters().count() > 1)
}

/// Whether the program makes a call that gives a value, and so may stand among other operands.
fn calls_for_values(header: &Header) -> bool {
    let mut calls = header.calls.iter().filter(|call| !header.is_startup(call.caller));
    calls.any(|call| match call.callee {
        Callee::Routine(routine) => header[routine].field(Role::Result).is_some(),
        Callee::Closure(_) => true,
    })
}

/// The sentence that says how each parameter is passed. `modes` are all that occur.
fn passing_rule(header: &Header, modes: &[Mode], style: &Style<'_>) -> Prose {
    let mut parameters = Vec::new();
    for routine in &header.routines {
        for field in routine.parameters().filter(|field| !is_open_array(header, field)) {
            parameters.push(ParameterModeFacts {
                routine: &routine.name,
                name: &field.name,
                mode: field.mode,
            });
        }
    }

    let only = if let [mode] = modes { Some(*mode) } else { None };
    style.say("exam.rule-pass", PassingRuleFacts { only, parameters })
}

/// The modes in which any of `runs` passes a parameter, sorted and each once.
fn passing_modes(runs: &[&Header]) -> Vec<Mode> {
    let mut modes = Vec::new();
    for run in runs {
        let fields = parameters(run).filter(|field| !is_open_array(run, field));
        modes.extend(fields.filter_map(|field| field.mode));
    }

    modes.sort();
    modes.dedup();
    modes
}

fn parameters(header: &Header) -> impl Iterator<Item = &Field> {
    header.routines.iter().flat_map(|routine| routine.parameters())
}

/// Whether `parameter` is an array that is passed as its address and bounds, whatever its mode.
fn is_open_array(header: &Header, parameter: &Field) -> bool {
    parameter.ty.is_some_and(|ty| header.types.array_storage(ty).is_some())
}

/// Anonymous functions are named by a prefix and a number from 1, so this looks for the first.
fn has_anonymous_functions(header: &Header) -> bool {
    let Some(prefix) = &header.notation.anonymous_function else { return false };
    let first = format!("{prefix}1");
    header.routines.iter().any(|routine| routine.name == first)
}
