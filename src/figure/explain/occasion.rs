//! The occasion of a moment: what has just happened, as the key of a phrase and its facts.

use serde::Serialize;

use super::common::{CommonFacts, quote, title, title_of};
use super::functions::{BlockFacts, program_occasion};
use super::nodes::quote_statement;
use super::non_local_exit::NonLocalExitFacts;
use super::relink::HeapBlockFacts;
use crate::settings::Mode;
use crate::trace::{BlockId, Fault, Frame, FrameId, Role, RunPoint, State, Thunk, TypeId, Value};

/// The facts of the phrases `headline.KEY` and `why.KEY`, for the key that [`occasion`] gives.
#[derive(Clone, Serialize)]
pub struct OccasionFacts {
    #[serde(flatten)]
    common: CommonFacts,
    #[serde(flatten)]
    details: OccasionDetails,
}

/// The facts that only one kind of occasion has. Frames are given by their titles.
#[derive(Clone, Serialize)]
#[serde(untagged)]
enum OccasionDetails {
    None,
    /// A calling sequence is about to start. `call` is the text of the call.
    Call {
        callee: String,
        call: String,
    },
    /// A calling sequence is under way.
    Building {
        callee: String,
    },
    /// A routine has run its last statement, and its caller will go on in `return_line`.
    Leave {
        return_line: Option<u32>,
    },
    /// The frame `gone` has returned. It `outlives` the call if its record stays on the heap.
    Return {
        gone: String,
        result: Option<String>,
        outlives: bool,
    },
    /// A statement is about to run. It is quoted only if its line has several.
    Statement {
        statement: Option<String>,
        /// Whether it is a block in braces, which is never quoted.
        is_block: bool,
    },
    Marker {
        marker: String,
    },
    /// Control is entering an inner block, or leaving one.
    Block(BlockFacts),
    Thunk(ThunkFacts),
    CopyBack {
        copied: Option<CopyBackFacts>,
        callee: String,
    },
    /// The record `gone` has been given back to the heap.
    Release {
        gone: String,
    },
    /// A block of the heap has been made or disposed of.
    HeapBlock(Box<HeapBlockFacts>),
    NonLocalExit(NonLocalExitFacts),
    /// Control has arrived at a handler, or at the label of a `goto`.
    Catch {
        #[serde(flatten)]
        exit: NonLocalExitFacts,
        is_finally: bool,
    },
    Error {
        fault: Fault,
    },
}

/// The key of the phrase that fits the moment, within the tables `headline` and `why`, and its facts.
pub fn occasion(state: &State<'_>) -> (&'static str, OccasionFacts) {
    let (key, details) = match state.top() {
        Some(top) => classify(state, top),
        None => ("beginning", OccasionDetails::None),
    };

    // The start-up code and inner blocks are routines only to the machine, and have other words.
    let (key, details) = match (program_occasion(state), BlockFacts::at(state)) {
        (Some(key), _) => (key, details),
        (None, Some(block)) => ("block", OccasionDetails::Block(block)),
        (None, None) => (key, details),
    };
    (key, OccasionFacts { common: CommonFacts::new(state), details })
}

/// Names what has just happened, and gathers the facts that only such an occasion has. The name is
/// the KEY of the phrases `headline.KEY` and `why.KEY`. `top` is the newest frame.
fn classify(state: &State<'_>, top: &Frame) -> (&'static str, OccasionDetails) {
    let header = state.header;
    let is_main = top.id == FrameId::MAIN;

    match &state.point {
        RunPoint::Enter if is_main => ("start", OccasionDetails::None),
        RunPoint::Enter => ("enter", OccasionDetails::None),
        RunPoint::Call => match call_details(state) {
            Some(details) => ("call", details),
            // Only the call that starts the main program has no call site to quote.
            None => ("between", OccasionDetails::None),
        },
        // `Leave` comes before the return sequence, and `Return` after it, when the frame has gone.
        RunPoint::Leave if !is_main => {
            let return_line = top.site.map(|site| header[site].line);
            ("leave", OccasionDetails::Leave { return_line })
        }
        RunPoint::Leave | RunPoint::End => ("end", OccasionDetails::None),
        RunPoint::Return(gone) => {
            let details = OccasionDetails::Return {
                gone: title(state, gone),
                result: gone.result.clone(),
                outlives: gone.outlives,
            };
            ("return", details)
        }

        RunPoint::Statement { .. } => ("line", statement_details(state, top)),
        RunPoint::Marker(name) => ("marker", OccasionDetails::Marker { marker: name.to_string() }),

        // A thunk, the code of an argument that is evaluated when it is used, has found an address.
        RunPoint::Thunk(evaluation, found) => {
            let facts = ThunkFacts::new(state, &header[evaluation.thunk], evaluation.user, *found);
            ("thunk", OccasionDetails::Thunk(facts))
        }
        RunPoint::CopyBack(..) => {
            let copied = copy_back_facts(state);
            ("copy-back", OccasionDetails::CopyBack { copied, callee: title(state, top) })
        }

        // A frame's record on the heap has been freed.
        RunPoint::Release(gone) => {
            ("release", OccasionDetails::Release { gone: title(state, gone) })
        }
        RunPoint::New(id) => ("new", block_details(state, top, *id)),
        RunPoint::Dispose(id) => ("dispose", block_details(state, top, *id)),

        // An exception and a `goto` out of a routine share these three stages: the exit begins, it
        // removes a frame, and it arrives. At the label of a `goto` there is no handler.
        RunPoint::NonLocalExit => {
            ("raise", OccasionDetails::NonLocalExit(NonLocalExitFacts::new(state)))
        }
        RunPoint::Unwind => {
            ("unwind", OccasionDetails::NonLocalExit(NonLocalExitFacts::new(state)))
        }
        RunPoint::Catch(handler) => {
            let is_finally = handler.is_some_and(|handler| handler.is_finally);
            ("catch", OccasionDetails::Catch { exit: NonLocalExitFacts::new(state), is_finally })
        }
        RunPoint::Error(fault, _) => ("error", OccasionDetails::Error { fault: fault.clone() }),

        // Within a statement, all that there is to tell is whether a calling sequence is under way.
        RunPoint::Access(_) | RunPoint::Between => match state.being_built() {
            Some(frame) => {
                let callee = header[frame.routine].name.clone();
                ("building", OccasionDetails::Building { callee })
            }
            None => ("between", OccasionDetails::None),
        },
    }
}

/// The call that is about to be made. The main program's has no call site, and so no details.
fn call_details(state: &State<'_>) -> Option<OccasionDetails> {
    let header = state.header;
    let callee = state.building.last()?;
    let site = &header[callee.site?];

    Some(OccasionDetails::Call {
        callee: header[callee.routine].name.clone(),
        call: quote(header, site.span),
    })
}

fn block_details(state: &State<'_>, top: &Frame, block: BlockId) -> OccasionDetails {
    OccasionDetails::HeapBlock(Box::new(HeapBlockFacts::new(state, block, top.line)))
}

fn statement_details(state: &State<'_>, top: &Frame) -> OccasionDetails {
    let header = state.header;

    // The line does not say which statement is meant if it has several.
    let mut on_line = header.statements.iter().filter(|statement| statement.line == top.line);
    let is_ambiguous = on_line.nth(1).is_some();

    let span = top.statement.map(|id| header[id].span);
    let is_block = span.is_some_and(|span| header.source.slice(span).starts_with('{'));

    // Of a loop or an `if` whose body is in later lines, the head is enough.
    let statement = span.filter(|_| is_ambiguous && !is_block).map(|span| {
        let opens_block =
            header.source.slice(span).lines().next().is_some_and(|it| it.ends_with('{'));
        if opens_block { quote_statement(header, span) } else { quote(header, span) }
    });
    OccasionDetails::Statement { statement, is_block }
}

/// The facts of a thunk that has just found the address of its argument.
#[derive(Clone, Serialize)]
struct ThunkFacts {
    parameter: String,
    mode: Mode,
    /// The argument, as it was written.
    text: String,
    /// The frame that has used the parameter.
    user: Option<String>,
    /// The variable that was found, unless the thunk computed a value.
    variable: Option<String>,
    /// The frame that holds what was found.
    owner: Option<String>,
    value: Option<String>,
}

impl ThunkFacts {
    fn new(state: &State<'_>, thunk: &Thunk, user: FrameId, found: Value) -> Self {
        let header = state.header;

        let ty = type_of_thunk(state, thunk);

        let is_computed = role_of_referent(state, found) == Some(Role::ThunkValue);
        let variable = if is_computed { None } else { referent_name(state, found, ty) };

        Self {
            parameter: thunk.parameter.clone(),
            mode: thunk.mode,
            text: quote(header, thunk.span),
            user: title_of(state, Some(user)),
            variable,
            owner: title_of(state, found.frame()),
            value: referent_value(state, found, ty),
        }
    }
}

/// The type of the value that `thunk` gives. A thunk does not record that, so it is taken from the
/// parameter that the thunk was passed for, in the frame of that call.
fn type_of_thunk(state: &State<'_>, thunk: &Thunk) -> Option<TypeId> {
    let header = state.header;
    let mut frames = state.frames.iter().rev().chain(state.retained_frames.values());

    frames.find_map(|frame| {
        let mut passed = header[frame.routine].parameters().zip(&header[frame.site?].arguments);
        let (parameter, _) = passed.find(|&(_, &argument)| argument == thunk.span)?;
        parameter.ty
    })
}

/// The facts of a parameter that has been copied back to its argument.
#[derive(Clone, Serialize)]
pub struct CopyBackFacts {
    pub parameter: String,
    /// The variable that it was copied to.
    variable: Option<String>,
    value: Option<String>,
}

/// The facts of the copy back that has just been made, if that was the last event.
pub fn copy_back_facts(state: &State<'_>) -> Option<CopyBackFacts> {
    let RunPoint::CopyBack(parameter, destination) = &state.point else { return None };

    let ty = state.top().and_then(|callee| {
        let mut parameters = state.header[callee.routine].parameters();
        parameters.find(|field| *field.name == **parameter)?.ty
    });
    Some(CopyBackFacts {
        parameter: parameter.to_string(),
        variable: referent_name(state, *destination, ty),
        value: referent_value(state, *destination, ty),
    })
}

/// The role of the field that `pointer` points into, in a frame or in the static area.
fn role_of_referent(state: &State<'_>, pointer: Value) -> Option<Role> {
    let header = state.header;
    let address = pointer.address()?;

    if let Some(frame) = pointer.frame().and_then(|id| state.frame(id))
        && let Some((field, _)) = header[frame.routine].field_at(frame.fp, address)
    {
        return Some(field.role);
    }

    let (_, field, _) = header.static_field_at(address)?;
    Some(field.role)
}

/// The name of the variable, or of its part of type `ty`, that `pointer` points to.
fn referent_name(state: &State<'_>, pointer: Value, ty: Option<TypeId>) -> Option<String> {
    state.referent(pointer, ty).map(|(name, _)| name)
}

/// The value of type `ty` that `pointer` points to.
fn referent_value(state: &State<'_>, pointer: Value, ty: Option<TypeId>) -> Option<String> {
    state.format_at(ty?, pointer.address()?)
}
