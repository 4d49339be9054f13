//! The facts that every phrase about a calling or return sequence may use.

use serde::Serialize;

use crate::figure::explain::{is_temporary, title, title_of};
use crate::figure::prose::shorten;
use crate::figure::style::Style;
use crate::settings::{Choice, Discipline, Mode, Part, Section};
use crate::trace::{CallSite, Field, Frame, Role, Routine, State, Value};

/// No more arguments, locals or bindings than this are named.
const MAX_NAMED: usize = 6;

const MAX_ARGUMENT_LENGTH: usize = 40;

/// The facts of one call, for both of its sequences. Frames are given by their titles.
#[derive(Serialize)]
pub struct SequenceFacts<'f> {
    /// The callee's frame.
    frame: String,
    routine: &'f str,
    caller: String,
    /// The routine that declares the callee.
    parent: &'f str,
    /// The frame that the callee's static link points to.
    enclosing: Option<String>,
    depth: i32,
    caller_depth: i32,
    /// How many static links lead from the caller to the enclosing frame.
    hops: i32,
    /// What held the closure, if the call was made through one.
    through: Option<&'f str>,
    /// The line of the call.
    line: u32,
    /// The first few arguments, in the order in which they are evaluated.
    arguments: Vec<ArgumentFacts<'f>>,
    more_arguments: usize,
    /// The local variables, or none if there are too many to name.
    locals: Vec<&'f str>,
    /// Whether any parameter is passed by result or by value-result.
    copies_back: bool,
    local_count: usize,
    /// Whether the callee has inner blocks, which make room for their own variables.
    has_blocks: bool,
    /// The registers that this call saved.
    #[serde(rename = "registers")]
    saved_registers: Vec<&'f str>,
    /// The frame that the callee's display slot pointed to before the call.
    #[serde(rename = "saved")]
    saved_frame: Option<String>,
    /// The function's result, if values are shown and it can be.
    result: Option<&'f str>,
    discipline: Discipline,
    /// Under dynamic scope, the frame in which the search for a name goes on.
    environment: Option<String>,
    /// The first few names whose bindings the callee saves.
    #[serde(rename = "bound")]
    bound_names: Vec<&'f str>,
    /// The number of the first display slot.
    #[serde(rename = "first")]
    first_slot: i32,
    /// Whether the frame has a cell for the old value of its display slot.
    saves_slot: bool,
    /// Whether a display slot points to the callee's frame.
    sets_slot: bool,
    /// Whether the result cell is in the callee's part of the frame, so that a register must carry
    /// the result to the caller.
    #[serde(rename = "hands_result")]
    returns_result_in_register: bool,
    /// Whether the record stays on the heap after the return.
    outlives: bool,
    /// The size of the frame.
    #[serde(rename = "cells")]
    frame_size: u64,
}

/// The facts of one argument.
#[derive(Serialize)]
struct ArgumentFacts<'f> {
    /// The name of the parameter.
    name: &'f str,
    /// The text of the argument.
    written: String,
    /// Its value, if values are shown and that is not just its text.
    value: Option<String>,
    /// What is stored for it: see [`argument_kind`].
    kind: &'static str,
    /// The size of the parameter.
    cells: u32,
}

impl<'f> SequenceFacts<'f> {
    /// Gathers what the phrases about the steps of a calling or return sequence may say of the call
    /// from `caller` to `callee`. One set serves every step and every way of reaching names. There
    /// are no facts for the main program, which has neither a call site nor a parent.
    pub fn new(
        state: &'f State<'_>,
        callee: &'f Frame,
        caller: &Frame,
        style: &Style<'_>,
    ) -> Option<Self> {
        let header = state.header;
        let routine = &header[callee.routine];
        let site = &header[callee.site?];
        let depth = header.nesting_depth(callee.routine);
        let caller_depth = header.nesting_depth(caller.routine);

        let locals: Vec<&str> = names(fields_with_role(routine, Role::Local)).collect();
        let local_count = locals.len();

        // A frame has room for every register that any of its callers saves, and this call may have
        // saved only some.
        let saved_registers = fields_with_role(routine, Role::SavedRegister)
            .filter(|field| holds_saved_value(state, callee, field));

        // The callee saves what it overwrites: the old bindings of its names in a name table, or
        // the frame that its slot of a display pointed to.
        let saved_bindings = fields_with_role(routine, Role::SavedBinding);
        let saved_frame = state.cell(callee, Role::SavedSlot).and_then(Value::frame);
        let callers_part = header.convention.callers_sections();

        Some(Self {
            frame: title(state, callee),
            routine: &routine.name,
            caller: title(state, caller),
            parent: header.shown_name(routine.parent?),
            enclosing: title_of(state, callee.static_link),
            depth,
            caller_depth,
            // The callee's parent is one level shallower than the callee, and a direct call finds
            // its frame by following this many static links from the caller.
            hops: (caller_depth + 1).saturating_sub(depth),
            through: state.called_through(callee),
            line: site.line,
            arguments: argument_facts(state, callee, site, style),
            more_arguments: callee.arguments.len().saturating_sub(MAX_NAMED),
            // Too many locals are only counted, and none is named.
            locals: if local_count <= MAX_NAMED { locals } else { Vec::new() },
            copies_back: routine.parameters().filter_map(|field| field.mode).any(Mode::copies_back),
            local_count,
            has_blocks: header.inner_blocks(callee.routine).next().is_some(),
            saved_registers: names(saved_registers).collect(),
            saved_frame: title_of(state, saved_frame),
            result: shown_result(callee, style),
            discipline: header.discipline,
            environment: title_of(state, callee.environment),
            bound_names: names(saved_bindings).take(MAX_NAMED).collect(),
            first_slot: header.first_depth(),
            saves_slot: routine.field(Role::SavedSlot).is_some(),
            sets_slot: state.display.contains(&Some(callee.id)),
            // A result cell in the callee's part of the frame goes when that part does.
            returns_result_in_register: !callers_part.contains(&Section::Result),
            outlives: callee.outlives,
            frame_size: routine.size(),
        })
    }
}

fn fields_with_role(routine: &Routine, role: Role) -> impl Iterator<Item = &Field> {
    routine.frame_fields().filter(move |field| field.role == role)
}

fn names<'f>(fields: impl Iterator<Item = &'f Field>) -> impl Iterator<Item = &'f str> {
    fields.map(|field| field.name.as_str())
}

/// Whether this call saved anything in `field`, a cell for a register. A frame has room for every
/// register that any of its callers saves.
pub fn holds_saved_value(state: &State<'_>, frame: &Frame, field: &Field) -> bool {
    state.memory.get(frame.address(field)) != Value::Unset
}

/// The result of `callee`, unless values are hidden, or it is too large to show, or it is unassigned.
fn shown_result<'f>(callee: &'f Frame, style: &Style<'_>) -> Option<&'f str> {
    if !style.shows(Part::Values) {
        return None;
    }
    callee.result.as_deref().filter(|result| !matches!(*result, "…" | "?"))
}

/// The facts of the first few arguments in the call at `site` that made `callee`, in the order in
/// which they are evaluated.
fn argument_facts<'f>(
    state: &'f State<'_>,
    callee: &'f Frame,
    site: &CallSite,
    style: &Style<'_>,
) -> Vec<ArgumentFacts<'f>> {
    let header = state.header;
    let parameters = header[callee.routine].parameters();

    // The site has each argument's place in the source, and the frame has its value on entry, as
    // text. Both are in the order of the parameters.
    let as_declared = parameters.zip(&site.arguments).zip(&callee.arguments);
    let as_evaluated = header.discipline.argument_order.arrange(as_declared);

    let mut arguments = Vec::new();
    for ((parameter, &span), value) in as_evaluated.into_iter().take(MAX_NAMED) {
        let written = shorten(&header.source.one_line(span), MAX_ARGUMENT_LENGTH);

        // The value of a literal would only repeat its text.
        let value = address_passed(state, callee, parameter).unwrap_or_else(|| value.clone());
        let shows_value = style.shows(Part::Values) && value != written;

        arguments.push(ArgumentFacts {
            name: &parameter.name,
            written,
            value: shows_value.then_some(value),
            kind: argument_kind(state, callee, parameter),
            cells: parameter.size,
        });
    }
    arguments
}

/// The address that `parameter` holds, by what it points to. A frame's own list of arguments has
/// only the text of such an argument.
fn address_passed(state: &State<'_>, callee: &Frame, parameter: &Field) -> Option<String> {
    let address = state.value_address(callee, parameter)?;
    state.format_address(parameter.ty?, state.memory.get(address))
}

/// What the caller stores for `parameter`, as the template `step.arguments` calls it. For most
/// parameters that are not passed by value, that is the name of the mode.
fn argument_kind(state: &State<'_>, callee: &Frame, parameter: &Field) -> &'static str {
    if parameter.is_reference() && is_temporary(state, callee, parameter) {
        return "temporary";
    }
    if let Some(mode) = parameter.mode
        && mode != Mode::Value
    {
        return mode.name();
    }

    let types = &state.header.types;
    match parameter.ty {
        Some(ty) if types.signature(ty).is_some() => "closure",
        Some(ty) if types.array_storage(ty).is_some() => "descriptor",
        Some(ty) if !types.is_scalar(ty) => "copy",
        _ => "value",
    }
}
