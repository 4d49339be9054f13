//! A run as a series of transitions, each what one statement did, so that two runs can be set side
//! by side although their code and their frames differ.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::take;

use serde::Serialize;

use crate::figure::explain::{is_about_block, title};
use crate::source::{Diagnostic, Span};
use crate::trace::moment::Hit;
use crate::trace::{
    Address, Cost, Event, Fault, Flow, Frame, FrameId, Owner, Recording, Role, RoutineId, RunPoint,
    State, TypeId, UseId, Value, replay,
};

/// Runs that agree for longer than this are not compared further.
const MAX_TRANSITIONS: usize = 100_000;

/// How much of a transition is kept for its explanation. Its digest covers all its changes and output.
const MAX_CHANGES: usize = 3;
const MAX_RESOLVED_NAMES: usize = 6;
const MAX_PRINTED_LENGTH: usize = 80;

/// Only this many of the newest frames and blocks are searched for a cell that is written. What goes
/// wrong further down shows when it is next used.
const MAX_SEARCHED: usize = 64;

/// All that a comparison needs to know of one run.
pub struct RunHistory {
    pub transitions: Vec<Transition>,
    /// Whether the run had more transitions than are kept.
    pub is_truncated: bool,
    pub output: String,
    pub cost: Cost,
    /// Why the run was stopped, if it was.
    pub fault: Option<Fault>,
    pub reads_unassigned: bool,
}

/// What a statement did, up to the point where control left it.
pub struct Transition {
    /// The statement, or the call whose return sequence this is.
    pub span: Span,
    pub is_return: bool,
    /// The first few variables that it changed.
    pub changes: Vec<VariableChange>,
    /// The first few non-local names that it used.
    pub resolved_names: Vec<ResolvedName>,
    /// The start of what it printed.
    pub printed: String,
    pub successor: Successor,
    /// Where the machine stands afterwards.
    pub after: Hit,
    /// A hash of its changes, its output and its successor.
    digest: u64,
}

/// A change to a variable that is not a parameter. Parameters are left out because modes differ in
/// what their cells hold even where the program behaves the same.
///
/// The fields are also the variables of each of the `effects` in the template `compare.does`.
#[derive(Serialize)]
pub struct VariableChange {
    pub name: String,
    /// The title of the frame that holds it. A variable on the heap has none, nor has a global of C.
    pub owner: Option<String>,
    pub value: String,
}

/// A non-local name, and the title of the frame that it was found in.
///
/// The fields are also the variables of `found` in the template `compare.does`.
#[derive(PartialEq, Serialize)]
pub struct ResolvedName {
    pub name: String,
    pub owner: String,
    /// Whether it is a global that lies in no frame.
    pub is_global: bool,
}

/// Where control goes after a transition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Successor {
    /// To a statement in this line.
    Line(u32),
    /// Into the body of this routine.
    Call(RoutineId),
    /// Into a return sequence.
    Leave,
    /// Out of a return sequence, back to the statement that made the call.
    Return,
    /// Out of the routine, by a `raise` or a `goto`.
    Raise,
    End,
    Error,
}

impl RunHistory {
    /// Replays a run to its end, and keeps what is needed to compare it with another: its outcome,
    /// and its first transitions, each of which is what a statement did until control left it.
    pub fn record(recording: &dyn Recording) -> Result<Self, Diagnostic> {
        let mut recorder = HistoryRecorder::default();
        let mut reads_unassigned = false;

        let last_state = replay(recording, |state, event| {
            if let Event::Warning { warning, .. } = event
                && warning.is_of_unassigned_cell()
            {
                reads_unassigned = true;
            }

            // Past the limit the replay still goes on, for the output, the cost and any fault.
            if recorder.transitions.len() < MAX_TRANSITIONS {
                recorder.watch(state, event);
            }
            Flow::Continue(())
        })?;

        let fault = match last_state.point {
            RunPoint::Error(fault, _) => Some(fault),
            _ => None,
        };
        Ok(Self {
            is_truncated: recorder.transitions.len() == MAX_TRANSITIONS,
            transitions: recorder.transitions,
            output: last_state.output,
            cost: last_state.cost,
            fault,
            reads_unassigned,
        })
    }

    /// The index of the first transition in which two runs differ.
    pub fn first_difference(&self, other: &Self) -> Option<usize> {
        let mut pairs = self.transitions.iter().zip(&other.transitions);
        pairs.position(|(ours, theirs)| ours.digest != theirs.digest)
    }
}

/// A variable or a scalar part of one. An address would not do, since runs lay their frames out
/// differently.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct VariableKey {
    /// The activation that it belongs to, by its routine and its ordinal.
    activation: Option<(RoutineId, u64)>,
    /// Where it is declared, which tells the variables of one name in a function of C apart.
    declared_at: Option<u32>,
    name: String,
}

/// Cuts the events of a run into transitions.
#[derive(Default)]
struct HistoryRecorder {
    transitions: Vec<Transition>,
    /// What each variable held, so that storing the same value again counts as nothing.
    values: HashMap<VariableKey, String>,

    // The other fields gather the transition that is under way.
    span: Span,
    is_return: bool,
    /// Whether an inner block has been entered, and has not begun a statement.
    has_entered_block: bool,
    /// The last store into each variable. The order of the stores is of no account.
    stores: BTreeMap<VariableKey, VariableChange>,
    resolved_names: Vec<ResolvedName>,
    printed: String,
    hasher: DefaultHasher,
}

impl HistoryRecorder {
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        match event {
            Event::Write { address, .. } => self.note_store(state, *address),
            Event::Output { text, is_error: false, .. } => self.note_output(text),
            Event::Access { name, frame, site, .. } => self.note_access(state, name, *frame, *site),
            Event::Statement { statement, line } => {
                if !take(&mut self.has_entered_block) {
                    self.end_transition(state, Successor::Line(*line));
                }
                self.span = state.header[*statement].span;
            }
            _ => self.note_transfer(state),
        }
    }

    /// Ends the current transition, the record of what a statement has done, if control has just
    /// passed into a routine or out of one, or the run has stopped. `self.span` is the piece of
    /// source that the next transition is put down to.
    fn note_transfer(&mut self, state: &State<'_>) {
        let header = state.header;
        let newest = state.top();

        match state.point {
            // Which blocks have frames can differ between runs, so entering one counts as nothing.
            RunPoint::Enter if is_about_block(state) => self.has_entered_block = true,
            RunPoint::Enter => {
                let successor =
                    newest.map_or(Successor::End, |callee| Successor::Call(callee.routine));
                self.end_transition(state, successor);
            }

            // The end of an inner block changes nothing that a reader can see.
            RunPoint::Leave | RunPoint::Return(_) if is_about_block(state) => {}

            // The callee's last statement is done, and its return sequence is about to start.
            RunPoint::Leave => {
                self.end_transition(state, Successor::Leave);

                // What the return sequence does, such as a copy back, is put down to the call.
                if let Some(site) = newest.and_then(|callee| callee.site) {
                    self.span = header[site].span;
                }
            }

            // The return sequence is done, and the callee's frame has gone.
            RunPoint::Return(_) => {
                self.end_transition(state, Successor::Return);

                // The caller goes on with the rest of its statement.
                if let Some(statement) = newest.and_then(|caller| caller.statement) {
                    self.span = header[statement].span;
                }
            }
            RunPoint::NonLocalExit => self.end_transition(state, Successor::Raise),
            RunPoint::End => self.end_transition(state, Successor::End),
            RunPoint::Error(..) => self.end_transition(state, Successor::Error),
            _ => {}
        }
    }

    /// Takes note of a write to `address`, if that is part of a variable that runs are compared by.
    fn note_store(&mut self, state: &State<'_>, address: Address) {
        let Some(ScalarVariable { frame, declared_at, name, ty }) = variable_at(state, address)
        else {
            return;
        };

        let function = frame.map(|frame| state.function_frame(frame));
        let activation = function.map(|function| (function.routine, function.ordinal));
        let key = VariableKey { activation, declared_at, name: name.clone() };
        let change = VariableChange {
            name,
            owner: frame
                .filter(|frame| !state.header.is_startup(frame.routine))
                .map(|frame| title(state, frame)),
            value: state.format(ty, state.memory.get(address)),
        };
        self.stores.insert(key, change);
    }

    fn note_output(&mut self, text: &str) {
        text.hash(&mut self.hasher);

        let room = MAX_PRINTED_LENGTH.saturating_sub(self.printed.len());
        self.printed.extend(text.chars().take(room));
    }

    /// Takes note that the use of `name` at `site` has found it in `frame`.
    fn note_access(&mut self, state: &State<'_>, name: &str, frame: Option<FrameId>, site: UseId) {
        if self.resolved_names.len() >= MAX_RESOLVED_NAMES {
            return;
        }

        // A static global lies in no frame, but counts as the main program's.
        let is_global = state.header[site].owner == Some(RoutineId::MAIN);
        let owner = if frame.is_none() && is_global { Some(FrameId::MAIN) } else { frame };

        if let Some(owner) = owner.and_then(|id| state.frame(id)) {
            let resolved = ResolvedName {
                name: name.to_owned(),
                owner: title(state, owner),
                is_global: state.header.is_startup(owner.routine),
            };
            self.resolved_names.push(resolved);
        }
    }

    /// Ends the transition that is under way, and starts the next at the same span.
    fn end_transition(&mut self, state: &State<'_>, successor: Successor) {
        successor.hash(&mut self.hasher);
        let changes = self.commit_stores();

        self.transitions.push(Transition {
            span: self.span,
            is_return: self.is_return,
            changes,
            resolved_names: take(&mut self.resolved_names),
            printed: take(&mut self.printed),
            successor,
            after: Hit::here(state),
            digest: take(&mut self.hasher).finish(),
        });
        self.is_return = successor == Successor::Leave;
    }

    /// Hashes each store that gave its variable a new value, and returns the first few of those.
    fn commit_stores(&mut self) -> Vec<VariableChange> {
        let mut changes = Vec::new();

        for (key, change) in take(&mut self.stores) {
            let old_value = self.values.insert(key.clone(), change.value.clone());
            let is_unchanged = old_value.as_ref() == Some(&change.value);
            let is_unassigned = change.value == "?";
            if is_unchanged || is_unassigned {
                continue;
            }

            key.hash(&mut self.hasher);
            change.value.hash(&mut self.hasher);
            if changes.len() < MAX_CHANGES {
                changes.push(change);
            }
        }
        changes
    }
}

/// A variable of one cell, or one cell of a larger variable.
struct ScalarVariable<'s> {
    /// The frame that holds it, unless it is on the heap.
    frame: Option<&'s Frame>,
    /// The byte of the source at which a variable of C is declared.
    declared_at: Option<u32>,
    name: String,
    ty: TypeId,
}

/// The part of a local variable, of a function's result or of a heap block that lies at `address`.
fn variable_at<'s>(state: &'s State<'_>, address: Address) -> Option<ScalarVariable<'s>> {
    let header = state.header;

    // The main program's frame holds the globals, so it is searched however deep the stack is.
    let newest = state.frames.iter().rev().take(MAX_SEARCHED);
    let outliving = state.retained_frames.values().take(MAX_SEARCHED);
    for frame in newest.chain(state.frames.first()).chain(outliving) {
        let Some((field, offset)) = header[frame.routine].field_at(frame.fp, address) else {
            continue;
        };
        if !matches!(field.role, Role::Local | Role::Result) {
            return None;
        }

        let routine = &header[frame.routine];
        if field.role == Role::Result && header.is_inner_block(frame.routine) {
            return None;
        }

        // In C a result has no name, and primes depend on which blocks have frames.
        let mut name = header.name_part(field, offset, None);
        let mut declared_at = None;
        if header.has_startup() {
            name = match field.role {
                Role::Result => name.replacen(&field.name, "result", 1),
                _ => name.replace('′', ""),
            };
            declared_at = routine.declaration_of(field).map(|declaration| declaration.from);
        }

        return Some(ScalarVariable {
            frame: Some(frame),
            declared_at,
            name,
            ty: header.types.scalar_at(field.ty?, offset)?,
        });
    }
    heap_variable_at(state, address)
}

/// The part of a heap block that lies at `address`.
fn heap_variable_at<'s>(state: &State<'_>, address: Address) -> Option<ScalarVariable<'s>> {
    let types = &state.header.types;

    let mut newest = state.blocks.iter().rev().take(MAX_SEARCHED);
    let (&id, block) =
        newest.find(|(_, block)| address.wrapping_sub(block.address) < block.size)?;
    let (name, _) = state.referent(Value::cell_address(address, Owner::from(id)), None)?;

    // The block of a dynamic array holds many elements. Any other holds one value of its type.
    let element = state.elements(block).map_or(block.ty, |(element, _)| element);
    let offset_in_element = (address - block.address) % types[element].size;
    Some(ScalarVariable {
        frame: None,
        declared_at: None,
        name,
        ty: types.scalar_at(element, offset_in_element)?,
    })
}
