//! How the arguments of a frame that has just been entered were passed.

use std::cmp::Reverse;

use serde::Serialize;

use super::common::{CommonFacts, title_of};
use super::functions::passed_copy;
use crate::figure::prose::{Prose, shorten};
use crate::figure::style::Style;
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{CallSite, Field, Frame, FrameId, Header, Meaning, Role, RoutineId, State};

/// A closure is two cells: the address of its code, and then its environment.
const ENVIRONMENT_OFFSET: u32 = 1;

const MAX_ARGUMENT_LENGTH: usize = 48;

/// The parameters of the newest frame for which its caller made a closure, and did not just pass
/// one on. Each comes with the closure's routine and its environment.
pub fn new_closures<'s>(
    state: &'s State<'_>,
) -> impl Iterator<Item = (&'s Field, RoutineId, Option<FrameId>)> {
    let header = state.header;
    let mut closures = Vec::new();

    if let Some(callee) = state.top()
        && let Some(site) = callee.site
    {
        let site = &header[site];
        for (parameter, &argument) in header[callee.routine].parameters().zip(&site.arguments) {
            if let Some(routine) = routine_passed(header, site, parameter, argument) {
                let environment_cell = callee.address(parameter).wrapping_add(ENVIRONMENT_OFFSET);
                closures.push((parameter, routine, state.memory.get(environment_cell).frame()));
            }
        }
    }
    closures.into_iter()
}

/// The routine that `argument` names, if `parameter` takes a routine. There is none if the argument
/// is itself a parameter or a variable that holds a closure.
fn routine_passed(
    header: &Header,
    site: &CallSite,
    parameter: &Field,
    argument: Span,
) -> Option<RoutineId> {
    header.types.signature(parameter.ty?)?;

    // Free Pascal writes a routine that is passed as `@name`, and C may as `&name`.
    let name = header.source.slice(argument).trim_start_matches(['@', '&']);
    match header.resolve(site.caller, name)?.declaration.meaning {
        Meaning::Routine { routine } => Some(routine),
        _ => None,
    }
}

/// The facts of `why.closure-made`.
#[derive(Serialize)]
struct ClosureMadeFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    /// The routine that is passed.
    passed: &'f str,
    parameter: &'f str,
    /// The title of the closure's environment. It overrides the common fact of the same name.
    environment: Option<String>,
}

/// A closure that the caller made for the newest frame: the one with the newest environment.
pub fn closure_made(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let (parameter, passed, environment) =
        new_closures(state).min_by_key(|&(_, _, environment)| Reverse(environment))?;

    let facts = ClosureMadeFacts {
        common: CommonFacts::new(state),
        passed: &state.header[passed].name,
        parameter: &parameter.name,
        environment: title_of(state, environment),
    };
    Some(style.say("why.closure-made", facts))
}

/// Whether a reference parameter points to a value that its caller computed, not to a variable.
pub fn is_temporary(state: &State<'_>, frame: &Frame, parameter: &Field) -> bool {
    let Some(caller) = frame.caller.and_then(|id| state.frame(id)) else { return false };
    let Some(address) = state.memory.get(frame.address(parameter)).address() else { return false };

    let referent = state.header[caller.routine].field_at(caller.fp, address);
    referent.is_some_and(|(field, _)| field.role == Role::ArgumentValue)
}

/// The facts of `why.passing`.
#[derive(Serialize)]
struct PassingFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    mode: Option<Mode>,
    parameter: &'f str,
    /// The argument, as it was written.
    text: String,
    /// The variable that the parameter points to, if it holds an address.
    variable: Option<String>,
    /// The title of the frame that holds that variable.
    owner: Option<String>,
    is_temporary: bool,
    /// Another reference parameter that points to the same variable.
    alias: Option<&'f str>,
}

/// Explains how one parameter of the frame that has just been entered is passed: the most
/// instructive of those that are not passed by value, or failing that of the copies.
pub fn passing(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    passing_mode(state, style).or_else(|| passed_copy(state, style))
}

/// Explains the mode of one parameter of the newest frame, unless all are passed by value.
fn passing_mode(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let callee = state.top()?;
    let site = &header[callee.site?];

    // The call site has the source span of each argument, in the order of the parameters.
    let candidates = header[callee.routine]
        .parameters()
        .zip(&site.arguments)
        .filter(|(parameter, _)| parameter.mode != Some(Mode::Value));

    // Best is a reference that shares its variable with another parameter, an alias. Worst is an
    // argument whose evaluation is delayed, in a thunk, but which is only a name or a number.
    // `false` sorts first, and the first parameter wins a tie.
    let (parameter, &argument) = candidates.min_by_key(|&(parameter, &argument)| {
        let has_alias = alias_of(state, callee, parameter).is_some();
        let is_trivial_thunk = parameter.is_lazy() && is_bare_name(header.source.slice(argument));
        (!has_alias, is_trivial_thunk)
    })?;

    // This is an address only in some modes. In the others, no variable or owner is found for it.
    let pointer = state.memory.get(callee.address(parameter));
    let facts = PassingFacts {
        common: CommonFacts::new(state),
        mode: parameter.mode,
        parameter: &parameter.name,
        text: shorten(&header.source.one_line(argument), MAX_ARGUMENT_LENGTH),
        variable: state.argument_name(callee, parameter),
        owner: title_of(state, pointer.frame()),
        is_temporary: is_temporary(state, callee, parameter),
        alias: alias_of(state, callee, parameter).map(|alias| alias.name.as_str()),
    };
    Some(style.say("why.passing", facts))
}

/// Whether `text` is one name or number, with no operator or subscript.
fn is_bare_name(text: &str) -> bool {
    text.chars().all(|ch| ch.is_alphanumeric() || ch == '_')
}

/// Another reference parameter of `frame` that points to the same variable as `parameter`.
fn alias_of<'h>(state: &State<'h>, frame: &Frame, parameter: &Field) -> Option<&'h Field> {
    if !parameter.is_reference() {
        return None;
    }

    let referent = state.value_address(frame, parameter);
    state.header[frame.routine].parameters().find(|candidate| {
        candidate.name != parameter.name
            && candidate.is_reference()
            && state.value_address(frame, candidate) == referent
    })
}
