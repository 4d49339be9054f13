//! What there is to say about the variables of a frame that has just been entered.

use serde::Serialize;

use super::common::{CommonFacts, assigned_value, title};
use super::link::link;
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::trace::{ArrayStorage, Field, Role, State};

/// The facts of `why.recursion`.
#[derive(Serialize)]
struct RecursionFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    /// The title of the nearest older frame of the same routine.
    older: String,
    /// Whether that frame is the caller.
    is_direct: bool,
    has_variables: bool,
    example: Option<DifferingVariable<'f>>,
}

/// A variable that has the value `old` in the older frame, and `new` in the newest.
#[derive(Serialize)]
struct DifferingVariable<'f> {
    name: &'f str,
    old: String,
    new: String,
}

/// That the newest frame's routine has an older frame too, with variables of its own.
pub fn recursion(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let (top, below) = state.frames.split_last()?;
    let older = below.iter().rfind(|frame| frame.routine == top.routine)?;
    let fields = &state.header[top.routine].fields;

    let example = fields.iter().filter(|field| holds_value_in_frame(field)).find_map(|field| {
        let old = assigned_value(state, older, field)?;
        let new = assigned_value(state, top, field)?;
        (old != new).then_some(DifferingVariable { name: &field.name, old, new })
    });

    let facts = RecursionFacts {
        common: CommonFacts::new(state),
        older: title(state, older),
        is_direct: top
            .caller
            .and_then(|id| state.frame(id))
            .is_some_and(|caller| state.function_frame(caller).id == older.id),
        has_variables: fields.iter().any(holds_value_in_frame),
        example,
    };
    Some(style.say("why.recursion", facts))
}

/// Whether `field` is a variable of which each activation has a separate value.
fn holds_value_in_frame(field: &Field) -> bool {
    matches!(field.role, Role::Parameter | Role::Local)
        && !field.is_reference()
        && !field.is_lazy()
        && !field.is_static
}

/// The facts of `why.static-local`.
#[derive(Serialize)]
struct StaticLocalFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    name: &'f str,
    value: Option<String>,
}

/// A static variable of the newest frame's routine, which still has its value from the last call.
pub fn remembered(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let top = state.top()?;
    let Some(field) = header[top.routine]
        .fields
        .iter()
        .find(|field| field.is_static && field.role != Role::Literal)
    else {
        // Values can also be remembered by a whole static record, which `link` explains.
        return link(state, style);
    };

    let value = field.ty.and_then(|ty| state.format_at(ty, top.address(field)));
    let facts = StaticLocalFacts { common: CommonFacts::new(state), name: &field.name, value };
    Some(style.say("why.static-local", facts))
}

/// The facts of `why.flexible`.
#[derive(Serialize)]
struct FlexibleArrayFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    name: &'f str,
}

/// An array of the newest frame whose length was not known before the call.
pub fn flexible(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let routine = &header[state.top()?.routine];
    let array = routine.fields.iter().find(|field| {
        field.ty.is_some_and(|ty| header.types.array_storage(ty) == Some(ArrayStorage::Frame))
    })?;

    let facts = FlexibleArrayFacts { common: CommonFacts::new(state), name: &array.name };
    Some(style.say("why.flexible", facts))
}
