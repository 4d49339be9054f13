//! What is said only of a program that is made of functions, as in C: how it starts and ends, what
//! a block does to its function's frame, and what a call can do with the copies that it is given.

use serde::Serialize;

use super::common::{CommonFacts, is_first_function, quote, title};
use crate::figure::prose::Prose;
use crate::figure::stack::facts::BlockLines;
use crate::figure::style::Style;
use crate::settings::Mode;
use crate::trace::{Field, Frame, Role, RoutineId, RunPoint, Standing, State, TypeKind};

const MAX_NAMES_LISTED: usize = 6;

/// The key of the phrases for a moment at the start or the end of such a program, if it is one.
pub fn program_occasion(state: &State<'_>) -> Option<&'static str> {
    let header = state.header;
    if !header.has_startup() {
        return None;
    }
    let Some(top) = state.top() else { return Some("load") };

    let is_startup = header.is_startup(top.routine);
    let has_called = state.activation_count() > 0;
    match &state.point {
        RunPoint::Error(..) => None,
        RunPoint::Return(_) if is_startup => Some("main-returned"),
        _ if is_startup && has_called => Some("exit"),
        _ if is_startup => Some("load"),
        RunPoint::End => Some("halt"),
        RunPoint::Enter if is_first_function(state, top) => Some("enter-main"),
        RunPoint::Leave if is_first_function(state, top) => Some("leave-main"),
        _ => None,
    }
}

/// The facts of `headline.block` and `why.block`, besides the common ones.
#[derive(Clone, Serialize)]
pub struct BlockFacts {
    #[serde(flatten)]
    lines: BlockLines,
    phase: BlockPhase,
    /// The first few variables that it declares.
    variables: Vec<String>,
    /// One of those that has the name of a variable outside the block.
    hides: Option<String>,
}

/// How far control has come through a block.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
enum BlockPhase {
    Reached,
    Entered,
    Done,
    Left,
}

impl BlockFacts {
    /// The facts of the inner block that control is entering or leaving, if it is.
    pub fn at(state: &State<'_>) -> Option<Self> {
        let header = state.header;
        let (block, phase) = match &state.point {
            RunPoint::Call | RunPoint::Between => (state.being_built()?, BlockPhase::Reached),
            RunPoint::Enter => (state.top()?, BlockPhase::Entered),
            RunPoint::Leave => (state.top()?, BlockPhase::Done),
            RunPoint::Return(gone) => (gone, BlockPhase::Left),
            _ => return None,
        };
        if !header.is_inner_block(block.routine) {
            return None;
        }

        let variables = block_variables(state, block.routine).take(MAX_NAMES_LISTED);
        Some(Self {
            lines: BlockLines::new(header, block.routine),
            phase,
            variables: variables.map(|field| field.name.clone()).collect(),
            hides: hiding_variable(state, block.routine).map(|field| field.name.clone()),
        })
    }
}

/// Whether control is entering an inner block, or leaving one.
pub fn is_about_block(state: &State<'_>) -> bool {
    BlockFacts::at(state).is_some()
}

fn block_variables<'h>(state: &State<'h>, block: RoutineId) -> impl Iterator<Item = &'h Field> {
    state.header[block].frame_fields().filter(|field| field.role == Role::Local)
}

/// The first variable of `block` that has the name of one which is visible around the block.
pub fn hiding_variable<'h>(state: &State<'h>, block: RoutineId) -> Option<&'h Field> {
    let in_scope = state.header.declarations_in_scope(block);
    block_variables(state, block).find(|field| {
        in_scope.iter().any(|outer| outer.hidden && outer.declaration.name == field.name)
    })
}

/// What a parameter that is passed by value is a copy of, in order of how much that teaches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Copied {
    Record,
    /// The address of an element, which an array becomes when it is an argument.
    Array,
    /// The address of a variable.
    Address,
}

/// The facts of `why.copied`.
#[derive(Serialize)]
struct CopiedFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    copied: Copied,
    parameter: &'f str,
    /// The argument, as it was written.
    text: String,
    /// What the parameter points to, and the title of the frame that holds that, if one does.
    variable: Option<String>,
    owner: Option<String>,
    /// Whether that variable has the name of one of the callee's own, so that it must be said whose.
    is_namesake: bool,
}

/// The parameter of the newest frame that best shows what passing by value can and cannot do, with
/// its place in the list.
pub fn telling_copy<'h>(state: &State<'h>) -> Option<(Copied, usize, &'h Field)> {
    let callee = state.top().filter(|top| !is_first_function(state, top))?;
    if !state.header.notation.writes_addresses() {
        return None;
    }

    let parameters = state.header[callee.routine].parameters().enumerate();
    let copies = parameters
        .filter_map(|(index, field)| Some((copied(state, callee, index, field)?, index, field)));
    copies.min_by_key(|&(copied, ..)| std::cmp::Reverse(copied))
}

/// What `parameter`, which is at `index` among those of `callee`, holds a copy of.
pub fn copied(
    state: &State<'_>,
    callee: &Frame,
    index: usize,
    parameter: &Field,
) -> Option<Copied> {
    let header = state.header;
    if parameter.mode != Some(Mode::Value) {
        return None;
    }

    match header.types[parameter.ty?].kind {
        TypeKind::Record { .. } => Some(Copied::Record),
        TypeKind::Pointer { target } => {
            // The heap has lessons of its own, and a string literal cannot be changed.
            let pointer = state.memory.get(callee.address(parameter));
            let (_, owner) = state.referent(pointer, target)?;
            let is_read_only = pointer.extent().is_some_and(|extent| extent.is_read_only);
            if owner.block().is_some() || is_read_only || Standing::of(pointer) != Standing::Inside
            {
                return None;
            }

            let site = &header[callee.site?];
            let argument =
                header.variable(site.caller, header.source.slice(*site.arguments.get(index)?));
            let is_array = argument.and_then(|(_, field)| field.ty).is_some_and(|ty| {
                matches!(header.types[ty].kind, TypeKind::Array { .. } | TypeKind::Flexible { .. })
            });
            Some(if is_array { Copied::Array } else { Copied::Address })
        }
        _ => None,
    }
}

/// What the function that has just been entered can do to its caller's variables, given that each
/// parameter is only a copy.
pub fn passed_copy(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let callee = state.top()?;
    let (copied, index, parameter) = telling_copy(state)?;

    let pointer = state.memory.get(callee.address(parameter));
    let variable = match header.types[parameter.ty?].kind {
        TypeKind::Pointer { target } => state.referent(pointer, target).map(|(name, _)| name),
        _ => None,
    };
    let whole_name = variable.as_deref().and_then(|name| name.split(['[', '.']).next());
    let mut own_fields = header[callee.routine].frame_fields();
    let facts = CopiedFacts {
        is_namesake: own_fields.any(|field| Some(field.name.as_str()) == whole_name),
        common: CommonFacts::new(state),
        copied,
        parameter: &parameter.name,
        text: quote(header, *header[callee.site?].arguments.get(index)?),
        variable,
        owner: pointer.frame().and_then(|id| state.frame(id)).map(|frame| title(state, frame)),
    };
    Some(style.say("why.copied", facts))
}
