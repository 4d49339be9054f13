//! A state as the JSON that `framewise state` prints.
//!
//! Users' scripts read this, so the names and the order of the fields here are a stored format.

use std::collections::HashMap;

use serde::{Serialize, Serializer};

use super::{Frame, RunPoint, State};
use crate::trace::{
    Address, BlockId, Fault, Field, FrameId, HeapBlock, Member, Role, Routine, RoutineId, TypeId,
    TypeKind, Value,
};

/// The whole machine at one moment.
#[derive(Serialize)]
pub struct Snapshot<'s> {
    /// The active frames, oldest first.
    frames: Vec<FrameSnapshot<'s>>,
    /// The variables outside any frame.
    statics: NameMap<ValueSnapshot>,
    /// The frame in each slot of the display, or `None` if the run has no display.
    display: Option<Vec<Option<FrameId>>>,
    /// Under shallow access, the frame that binds each name.
    #[serde(skip_serializing_if = "NameMap::is_empty")]
    name_table: NameMap<Option<FrameId>>,
    /// Records that have outlived their call.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    kept: Vec<FrameSnapshot<'s>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    heap: Vec<BlockSnapshot<'s>>,
    output: &'s str,
    /// The line that the running frame has reached, if there is a frame.
    line: Option<u32>,
    step: u64,
    fp: u64,
    tos: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<ErrorSnapshot<'s>>,
}

/// One frame. Addresses and offsets are in the units of the convention.
#[derive(Serialize)]
struct FrameSnapshot<'s> {
    id: FrameId,
    routine: &'s str,
    label: &'s str,
    depth: Option<i32>,
    caller: Option<FrameId>,
    static_link: Option<FrameId>,
    fp: u64,
    line: u32,
    /// The value of each parameter and local variable.
    variables: NameMap<ValueSnapshot>,
    /// The address of each variable's own cell, even if that holds a reference.
    addresses: NameMap<u64>,
    /// The offset of each variable from FP.
    offsets: NameMap<i64>,
    /// Only a function has this, and it is `null` until it is assigned.
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<ValueSnapshot>,
}

/// One block on the heap.
#[derive(Serialize)]
struct BlockSnapshot<'s> {
    block: BlockId,
    #[serde(rename = "type")]
    type_name: &'s str,
    address: u64,
    value: ValueSnapshot,
}

/// The fault at which a run has stopped.
#[derive(Serialize)]
struct ErrorSnapshot<'s> {
    #[serde(flatten)]
    fault: &'s Fault,
    message: String,
}

/// The value of a variable of any type.
#[derive(Serialize)]
#[serde(untagged)]
enum ValueSnapshot {
    /// There is no value, which is written as `null`.
    Unset,
    Integer(i64),
    Unsigned(u64),
    Real(f64),
    Boolean(bool),
    /// A string, a character, a set, a value of an enumeration, or `nil`.
    Text(String),
    Array(Vec<ValueSnapshot>),
    Record(NameMap<ValueSnapshot>),
    /// A pointer into the heap.
    BlockPointer {
        block: BlockId,
    },
    /// A pointer to a variable, which has no frame if it is static.
    VariablePointer {
        frame: Option<FrameId>,
        address: u64,
    },
    /// A routine, by its name, and the frame in which it finds its non-local variables.
    Closure {
        routine: Option<String>,
        environment: Option<FrameId>,
    },
    /// An unevaluated argument, by its text, and the frame in which it is evaluated.
    Thunk {
        thunk: String,
        environment: Option<FrameId>,
    },
}

impl ValueSnapshot {
    fn nil() -> Self {
        Self::Text("nil".to_owned())
    }
}

/// A JSON object whose keys are names from the program, in the order in which they were given.
struct NameMap<T>(Vec<(String, T)>);

impl<T> NameMap<T> {
    /// JSON has each key once, so a name that is repeated keeps its first place and its last value.
    fn new(pairs: Vec<(String, T)>) -> Self {
        let mut entries: Vec<(String, T)> = Vec::with_capacity(pairs.len());
        let mut positions = HashMap::with_capacity(pairs.len());

        for (name, value) in pairs {
            let position = *positions.entry(name.clone()).or_insert(entries.len());
            match entries.get_mut(position) {
                Some((_, earlier_value)) => *earlier_value = value,
                None => entries.push((name, value)),
            }
        }

        Self(entries)
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T: Serialize> Serialize for NameMap<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl State<'_> {
    /// The state, ready to be written as JSON. `step` is that of the moment, which may be later
    /// than that of the last event.
    pub fn snapshot(&self, step: u64) -> Snapshot<'_> {
        let header = self.header;
        let bindings = header.name_table.iter().cloned().zip(self.display.iter().copied());
        let error = match &self.point {
            RunPoint::Error(fault, _) => Some(ErrorSnapshot { fault, message: fault.to_string() }),
            _ => None,
        };

        Snapshot {
            frames: self.frames.iter().map(|frame| self.snapshot_frame(frame)).collect(),
            statics: self.snapshot_statics(),
            display: header.has_display().then(|| self.snapshot_display()),
            name_table: NameMap::new(bindings.collect()),
            kept: self.retained_frames.values().map(|frame| self.snapshot_frame(frame)).collect(),
            heap: self.blocks.iter().map(|(id, block)| self.snapshot_block(*id, block)).collect(),
            output: &self.output,
            line: self.running().map(|frame| frame.line),
            step,
            fp: self.shown_address(self.fp),
            tos: self.shown_address(header.stack_pointer(self.tos)),
            error,
        }
    }

    /// The frame in each slot of the display. Globals that are reported with the main program's
    /// frame have the first slot, although the code needs none for them.
    fn snapshot_display(&self) -> Vec<Option<FrameId>> {
        let globals = self.header.moved_globals.as_ref().map(|_| Some(FrameId::MAIN));
        globals.into_iter().chain(self.display.iter().copied()).collect()
    }

    /// The depth of `routine`, counted as [`Self::snapshot_display`] counts its slots.
    fn snapshot_depth(&self, routine: RoutineId) -> Option<i32> {
        match self.header.moved_globals {
            Some(_) => Some(self.header[routine].depth + 1),
            None => self.header.depth_of(routine),
        }
    }

    /// Whether the field at `index` of `routine` is a static global that is reported with the main
    /// program's frame.
    fn is_moved_global(&self, routine: &Routine, index: usize) -> bool {
        let moved = self.header.moved_globals.as_deref().unwrap_or(&[]);
        routine.parent.is_none() && moved.contains(&(index as u32))
    }

    /// The variables that have a fixed address. The main program's go by their name, and those of
    /// any other routine by `routine.name`.
    fn snapshot_statics(&self) -> NameMap<ValueSnapshot> {
        let mut statics = Vec::new();

        for routine in &self.header.routines {
            for (index, field) in routine.fields.iter().enumerate() {
                // Of a static record only the locals count, since they outlast a call.
                let Some(address) = routine.fixed_address(field) else { continue };
                if !field.is_static && field.role != Role::Local {
                    continue;
                }

                // A string literal is no variable.
                let is_with_frame =
                    self.is_moved_global(routine, index) && routine.record.is_none();
                let is_unnamed = self.header.has_startup() && !field.role.is_variable();
                if is_with_frame || is_unnamed {
                    continue;
                }

                let name = match routine.parent {
                    Some(_) => format!("{}.{}", routine.name, field.name),
                    None => field.name.clone(),
                };
                let value = match field.ty {
                    Some(ty) => self.snapshot_value(ty, address),
                    None => ValueSnapshot::Unset,
                };
                statics.push((name, value));
            }
        }

        NameMap::new(statics)
    }

    /// One frame as `framewise state` writes it in JSON: its links, and the value, the address and
    /// the offset of each parameter and local, by name. Addresses and offsets are shown as the
    /// calling convention counts them, which may be in bytes.
    fn snapshot_frame<'s>(&'s self, frame: &'s Frame) -> FrameSnapshot<'s> {
        let routine = &self.header[frame.routine];

        let mut variables = Vec::new();
        let mut addresses = Vec::new();
        let mut offsets = Vec::new();
        for (index, field) in routine.fields.iter().enumerate() {
            let is_with_frame = !field.is_static || self.is_moved_global(routine, index);
            if is_with_frame && matches!(field.role, Role::Parameter | Role::Local) {
                variables.push((field.name.clone(), self.snapshot_variable(frame, field)));
                addresses.push((field.name.clone(), self.shown_address(frame.address(field))));
                offsets.push((field.name.clone(), self.header.shown_offset(field.offset)));
            }
        }

        FrameSnapshot {
            id: frame.id,
            routine: &routine.name,
            label: &frame.label,
            depth: self.snapshot_depth(frame.routine),
            caller: frame.caller,
            static_link: frame.static_link,
            fp: self.shown_address(frame.fp),
            line: frame.line,
            variables: NameMap::new(variables),
            addresses: NameMap::new(addresses),
            offsets: NameMap::new(offsets),
            result: routine.field(Role::Result).map(|field| self.snapshot_variable(frame, field)),
        }
    }

    fn snapshot_block(&self, id: BlockId, block: &HeapBlock) -> BlockSnapshot<'_> {
        let value = match self.elements(block) {
            Some((element, count)) => {
                let bounds = (0, i64::from(count) - 1);
                self.snapshot_rows(element, block.address, &[bounds])
            }
            None => self.snapshot_value(block.ty, block.address),
        };

        BlockSnapshot {
            block: id,
            type_name: &self.header.types[block.ty].name,
            address: self.shown_address(block.address),
            value,
        }
    }

    /// The value that a variable of `frame` holds or refers to, or else the thunk that it holds.
    fn snapshot_variable(&self, frame: &Frame, field: &Field) -> ValueSnapshot {
        if let Some(ty) = field.ty
            && let Some(address) = self.value_address(frame, field)
        {
            return self.snapshot_value(ty, address);
        }

        match self.thunk_of(frame, field) {
            Some((thunk, environment)) => {
                ValueSnapshot::Thunk { thunk: self.header.source.one_line(thunk.span), environment }
            }
            None => ValueSnapshot::Unset,
        }
    }

    /// The value of type `ty` that starts at `address`.
    fn snapshot_value(&self, ty: TypeId, address: Address) -> ValueSnapshot {
        match self.header.types.kind(ty) {
            TypeKind::Array { element, .. } => self.snapshot_array(ty, *element, address),
            TypeKind::Record { members } => self.snapshot_record(members, address),
            TypeKind::Flexible { element, .. } => match self.read_descriptor(ty, address) {
                Some((first, bounds)) => self.snapshot_rows(*element, first, &bounds),
                None => ValueSnapshot::Unset,
            },
            TypeKind::Routine(_) => self.snapshot_closure(ty, address),
            _ => self.snapshot_scalar(ty, self.memory.get(address)),
        }
    }

    /// An array of type `ty`, whose bounds are fixed.
    fn snapshot_array(&self, ty: TypeId, element: TypeId, address: Address) -> ValueSnapshot {
        let types = &self.header.types;
        let offsets = (0..types[ty].size).step_by(types[element].size as usize);

        let elements =
            offsets.map(|offset| self.snapshot_value(element, address.wrapping_add(offset)));
        ValueSnapshot::Array(elements.collect())
    }

    /// The elements from `first` on, as lists that are nested once for each pair of `bounds`.
    fn snapshot_rows(
        &self,
        element: TypeId,
        first: Address,
        bounds: &[(i64, i64)],
    ) -> ValueSnapshot {
        let Some((outer, inner)) = bounds.split_first() else {
            return self.snapshot_value(element, first);
        };

        let length = |&(low, high): &(i64, i64)| (high + 1 - low) as u32;
        let elements_per_row: u32 = inner.iter().map(length).product();
        let row_size = elements_per_row * self.header.types[element].size;

        let rows = (0..length(outer))
            .map(|row| self.snapshot_rows(element, first.wrapping_add(row * row_size), inner));
        ValueSnapshot::Array(rows.collect())
    }

    /// The members that the record at `address` has now.
    fn snapshot_record(&self, members: &[Member], address: Address) -> ValueSnapshot {
        let mut values = Vec::new();
        for member in self.header.members_at(&self.memory, members, address) {
            let value = self.snapshot_value(member.ty, address.wrapping_add(member.offset));
            values.push((member.name.clone(), value));
        }
        ValueSnapshot::Record(NameMap::new(values))
    }

    fn snapshot_closure(&self, ty: TypeId, address: Address) -> ValueSnapshot {
        match self.memory.get(address) {
            Value::Unset => ValueSnapshot::Unset,
            Value::Nil => ValueSnapshot::nil(),
            _ => ValueSnapshot::Closure {
                routine: self.header.format_at(&self.memory, ty, address),
                environment: self.environment_of(address),
            },
        }
    }

    /// A value of type `ty` that takes one cell.
    fn snapshot_scalar(&self, ty: TypeId, value: Value) -> ValueSnapshot {
        if value == Value::Unset {
            return ValueSnapshot::Unset;
        }

        let types = &self.header.types;
        match types.kind(ty) {
            TypeKind::Pointer { .. } => self.snapshot_pointer(value),
            TypeKind::Text { .. } => ValueSnapshot::Text(self.memory.text(value).iter().collect()),
            TypeKind::Set { .. } => {
                ValueSnapshot::Text(self.header.format(&self.memory, ty, value))
            }
            // JSON has no number for these.
            TypeKind::Real if !value.real().is_finite() => {
                ValueSnapshot::Text(types.format(ty, value))
            }
            TypeKind::Real => ValueSnapshot::Real(value.real()),
            TypeKind::Boolean => ValueSnapshot::Boolean(value.ordinal() != 0),
            TypeKind::Char => ValueSnapshot::Text(self.header.character(value).to_string()),
            TypeKind::Enumeration { .. } => ValueSnapshot::Text(types.format(ty, value)),
            // An unsigned integer of 64 bits is kept as the signed one that has the same bits.
            TypeKind::Integer { low: 0, high: i64::MAX } => {
                ValueSnapshot::Unsigned(value.number().cast_unsigned())
            }
            _ => ValueSnapshot::Integer(value.number()),
        }
    }

    fn snapshot_pointer(&self, pointer: Value) -> ValueSnapshot {
        let Value::Address { at: address, owner, .. } = pointer else {
            return ValueSnapshot::nil();
        };

        match owner.block() {
            Some(block) => ValueSnapshot::BlockPointer { block },
            None => ValueSnapshot::VariablePointer {
                frame: owner.frame(),
                address: self.shown_address(address),
            },
        }
    }
}
