//! A run as a series of beats, each what one statement did, so that two runs can be set side by side.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::figure::explain::title;
use crate::source::{Diagnostic, Span};
use crate::trace::moment::Hit;
use crate::trace::{
    Address, Cost, Event, Fault, Flow, FrameId, Owner, Point, Recording, Role, RoutineId, State,
    Value, replay,
};

/// Runs that agree for longer than this are not compared further.
const MAX_BEATS: usize = 100_000;
const MAX_EFFECTS: usize = 3;

/// A change to a variable that is not a parameter. Parameters are left out because modes differ in
/// what their cells hold even where the program behaves the same.
#[derive(Clone)]
pub struct Effect {
    pub name: String,
    pub owner: Option<String>,
    pub value: String,
}

/// Where control goes next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Next {
    Line(u32),
    Call(RoutineId),
    Leave,
    Return,
    Raise,
    End,
    Error,
}

#[derive(Clone)]
pub struct Beat {
    /// The statement, or the call whose return sequence this is.
    pub span: Span,
    pub is_return: bool,
    /// The first few.
    pub effects: Vec<Effect>,
    /// The first few non-local names that it used, each with the frame that it was found in.
    pub found: Vec<(String, String)>,
    pub printed: String,
    pub next: Next,
    /// Where the machine stands afterwards.
    pub after: Hit,
    /// Of all that it did.
    digest: u64,
}

impl Beat {
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

pub struct Course {
    pub beats: Vec<Beat>,
    pub output: String,
    pub cost: Cost,
    pub fault: Option<Fault>,
    pub reads_unassigned: bool,
    pub is_cut: bool,
}

/// A variable or a part of one, by its frame and its name.
type Cell = (Option<FrameId>, String);

#[derive(Default)]
struct Watcher {
    beats: Vec<Beat>,
    span: Span,
    is_return: bool,
    /// The last store into each cell in this beat. The order of the stores is of no account.
    stores: BTreeMap<Cell, Effect>,
    found: Vec<(String, String)>,
    printed: String,
    hasher: DefaultHasher,
    /// What each cell held, so that storing the same value again counts as nothing.
    values: HashMap<Cell, String>,
}

pub fn course(recording: &dyn Recording) -> Result<Course, Diagnostic> {
    let (mut watcher, mut reads_unassigned) = (Watcher::default(), false);
    let last = replay(recording, |state, event| {
        reads_unassigned |= matches!(event, Event::Warning { warning, .. } if !matches!(warning, crate::trace::Warning::EndOfInput));
        if watcher.beats.len() < MAX_BEATS {
            watcher.watch(state, event);
        }
        Flow::Continue(())
    })?;
    let fault = if let Point::Error(fault, _) = &last.point { Some(fault.clone()) } else { None };
    Ok(Course {
        is_cut: watcher.beats.len() == MAX_BEATS,
        beats: watcher.beats,
        cost: last.cost,
        output: last.output,
        fault,
        reads_unassigned,
    })
}

impl Watcher {
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        let header = state.header;
        let site = |frame: &crate::trace::Frame| frame.site.map(|site| header[site].span);
        let (next, span) = match (event, &state.point) {
            (Event::Write { address, .. }, _) => {
                return self.write(state, *address).unwrap_or_default();
            }
            (Event::Output { text }, _) => {
                text.hash(&mut self.hasher);
                return self
                    .printed
                    .extend(text.chars().take(80_usize.saturating_sub(self.printed.len())));
            }
            (Event::Access { name, frame, site, .. }, _) => {
                let owner = frame
                    .or(header[*site]
                        .owner
                        .filter(|&owner| owner == RoutineId::MAIN)
                        .map(|_| FrameId::MAIN))
                    .and_then(|id| state.frame(id))
                    .filter(|_| self.found.len() < 2 * MAX_EFFECTS);
                return self
                    .found
                    .extend(owner.map(|owner| (name.to_string(), title(state, owner))));
            }
            (Event::Statement { statement, line }, _) => {
                (Next::Line(*line), Some(header[*statement].span))
            }
            (_, Point::Enter) => {
                (state.top().map_or(Next::End, |top| Next::Call(top.routine)), None)
            }
            (_, Point::Leave) => (Next::Leave, state.top().and_then(site)),
            (_, Point::Return(_)) => {
                (Next::Return, state.top().and_then(|top| top.statement).map(|id| header[id].span))
            }
            (_, Point::NonLocalExit) => (Next::Raise, None),
            (_, Point::End) => (Next::End, None),
            (_, Point::Error(..)) => (Next::Error, None),
            _ => return,
        };
        next.hash(&mut self.hasher);
        let mut effects = Vec::new();
        for (cell, effect) in std::mem::take(&mut self.stores) {
            if self.values.insert(cell.clone(), effect.value.clone()).as_ref()
                != Some(&effect.value)
                && effect.value != "?"
            {
                (cell, &effect.value).hash(&mut self.hasher);
                effects.extend((effects.len() < MAX_EFFECTS).then_some(effect));
            }
        }
        self.beats.push(Beat {
            span: self.span,
            is_return: self.is_return,
            effects,
            found: std::mem::take(&mut self.found),
            printed: std::mem::take(&mut self.printed),
            next,
            after: Hit::here(state),
            digest: std::mem::take(&mut self.hasher).finish(),
        });
        (self.span, self.is_return) = (span.unwrap_or(self.span), next == Next::Leave);
    }

    fn write(&mut self, state: &State<'_>, address: Address) -> Option<()> {
        const NEAR: usize = 64;
        let header = state.header;
        // Frames far down are not searched: what goes wrong there shows when it is next used.
        let near = state
            .frames
            .iter()
            .rev()
            .take(NEAR)
            .chain(state.frames.first())
            .chain(state.kept.values().take(NEAR));
        let in_frame = near.into_iter().find_map(|frame| {
            header[frame.routine].field_at(frame.fp, address).map(|(field, at)| (frame, field, at))
        });
        let (frame, name, ty) = match in_frame {
            Some((frame, field, offset)) => {
                matches!(field.role, Role::Local | Role::Result).then_some(())?;
                (
                    Some(frame),
                    header.name_part(field, offset, None),
                    header.types.scalar_at(field.ty?, offset)?,
                )
            }
            None => {
                let (id, block) = state
                    .blocks
                    .iter()
                    .rev()
                    .take(NEAR)
                    .find(|(_, block)| address.wrapping_sub(block.address) < block.size)?;
                let (name, _) = state
                    .referent(Value::Address { at: address, owner: Owner::from(*id) }, None)?;
                (None, name, {
                    let ty = state.elements(block).map_or(block.ty, |(element, _)| element);
                    header.types.scalar_at(ty, (address - block.address) % header.types[ty].size)?
                })
            }
        };
        let value = header.format(&state.memory, ty, state.memory.get(address));
        let cell = (frame.map(|frame| frame.id), name.clone());
        self.stores
            .insert(cell, Effect { name, owner: frame.map(|frame| title(state, frame)), value });
        Some(())
    }
}
