//! A state as the JSON that `framewise state` prints.

use serde::Serialize;
use serde_json::{Map, Value as Json, json};

use super::{
    Address, Block, BlockId, Fault, Field, Frame, FrameId, Owner, Point, Role, Routine, State,
    TypeId, TypeKind, Value,
};

#[derive(Serialize)]
pub struct Snapshot<'s> {
    frames: Vec<FrameSnapshot<'s>>,
    statics: Map<String, Json>,
    display: Option<&'s [Option<FrameId>]>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    name_table: Map<String, Json>,
    /// Records that have outlived their call.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    kept: Vec<FrameSnapshot<'s>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    heap: Vec<Json>,
    output: &'s str,
    line: Option<u32>,
    step: u64,
    fp: u64,
    tos: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<ErrorSnapshot<'s>>,
}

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
    variables: Map<String, Json>,
    addresses: Map<String, Json>,
    offsets: Map<String, Json>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<Json>,
}

#[derive(Serialize)]
struct ErrorSnapshot<'s> {
    #[serde(flatten)]
    fault: &'s Fault,
    message: String,
}

impl State<'_> {
    /// `step` is that of the moment, which may be later than that of the last event.
    pub fn snapshot(&self, step: u64) -> Snapshot<'_> {
        let header = self.header;
        let block = |(id, block): (&BlockId, &Block)| {
            let (address, name) = (self.shown_address(block.address), &header.types[block.ty].name);
            json!({
                "block": id,
                "type": name,
                "address": address,
                "value": self.json_of_block(block),
            })
        };
        Snapshot {
            frames: self.frames.iter().map(|frame| self.frame_snapshot(frame)).collect(),
            statics: self.statics(),
            name_table: header
                .name_table
                .iter()
                .cloned()
                .zip(self.display.iter().map(|frame| json!(frame)))
                .collect(),
            kept: self.kept.values().map(|frame| self.frame_snapshot(frame)).collect(),
            heap: self.blocks.iter().map(block).collect(),
            display: self.header.has_display().then_some(&self.display),
            output: &self.output,
            line: self.running().map(|top| top.line),
            step,
            fp: self.shown_address(self.fp),
            tos: self.shown_address(header.stack_pointer(self.tos)),
            error: match &self.point {
                Point::Error(fault, _) => Some(ErrorSnapshot { fault, message: fault.to_string() }),
                _ => None,
            },
        }
    }

    /// The main program's by name, and any other's as `routine.name`.
    fn statics(&self) -> Map<String, Json> {
        let of_routine = |routine: &Routine| {
            let name = |field: &Field| match routine.parent {
                Some(_) => format!("{}.{}", routine.name, field.name),
                None => field.name.clone(),
            };
            let fields = routine.fields.iter().filter(|field| {
                field.is_static || routine.record.is_some() && field.role == Role::Local
            });
            let value = |field: &Field| {
                field.ty.map_or(Json::Null, |ty| {
                    self.json_at(ty, field.address(routine.record.unwrap_or(0)))
                })
            };
            fields.map(|field| (name(field), value(field))).collect::<Vec<_>>()
        };
        self.header.routines.iter().flat_map(of_routine).collect()
    }

    fn frame_snapshot<'s>(&'s self, frame: &'s Frame) -> FrameSnapshot<'s> {
        let routine = &self.header[frame.routine];
        let by_name = |entry: &dyn Fn(&Field) -> Json| {
            let named =
                routine.frame_fields().filter(|f| matches!(f.role, Role::Parameter | Role::Local));
            named.map(|field| (field.name.clone(), entry(field))).collect()
        };
        let value = |field: &Field| match field.ty.zip(self.home(frame, field)) {
            Some((ty, address)) => self.json_at(ty, address),
            None => match self.thunk_of(frame, field) {
                Some((thunk, environment)) => {
                    json!({
                        "thunk": self.header.source.phrase(thunk.span),
                        "environment": environment,
                    })
                }
                None => Json::Null,
            },
        };
        FrameSnapshot {
            id: frame.id,
            routine: &routine.name,
            label: &frame.label,
            depth: self.header.depth_of(frame.routine),
            caller: frame.caller,
            static_link: frame.static_link,
            fp: self.shown_address(frame.fp),
            line: frame.line,
            variables: by_name(&value),
            addresses: by_name(&|field| self.shown_address(frame.address(field)).into()),
            offsets: by_name(&|field| self.header.shown_offset(field.offset).into()),
            result: routine.field(Role::Result).map(value),
        }
    }

    fn json_of_block(&self, block: &Block) -> Json {
        match self.elements(block) {
            Some((element, count)) => {
                self.json_of_rows(element, block.address, &[(0, i64::from(count) - 1)])
            }
            None => self.json_at(block.ty, block.address),
        }
    }

    fn json_of_rows(&self, element: TypeId, first: Address, bounds: &[(i64, i64)]) -> Json {
        let Some((&(low, high), inner)) = bounds.split_first() else {
            return self.json_at(element, first);
        };
        let stride = inner.iter().fold(self.header.types[element].size, |size, (low, high)| {
            size * (high + 1 - low) as u32
        });
        (0..(high + 1 - low) as u32)
            .map(|row| self.json_of_rows(element, first.wrapping_add(row * stride), inner))
            .collect()
    }

    fn json_at(&self, ty: TypeId, address: Address) -> Json {
        let types = &self.header.types;
        let value = self.memory.get(address);
        match types.kind(ty) {
            TypeKind::Array { element, .. } => {
                let starts = (0..types[ty].size).step_by(types[*element].size as usize);
                starts.map(|start| self.json_at(*element, address.wrapping_add(start))).collect()
            }
            TypeKind::Record { members } => self
                .header
                .members_at(&self.memory, members, address)
                .into_iter()
                .map(|m| (m.name.clone(), self.json_at(m.ty, address.wrapping_add(m.offset))))
                .collect(),
            TypeKind::Flexible { element, .. } => match self.flexible(ty, address) {
                Some((first, bounds)) => self.json_of_rows(*element, first, &bounds),
                None => Json::Null,
            },
            _ if value == Value::Unset => Json::Null,
            TypeKind::Pointer { .. } | TypeKind::Routine(_) if value == Value::Nil => "nil".into(),
            TypeKind::Pointer { .. } => match value.owner().and_then(Owner::block) {
                Some(block) => json!({ "block": block }),
                None => value.address().map_or(
                    "nil".into(),
                    |at| json!({ "frame": value.frame(), "address": self.shown_address(at) }),
                ),
            },
            TypeKind::Text { .. } => self.memory.text(value).iter().collect::<String>().into(),
            TypeKind::Set { .. } => self.header.format(&self.memory, ty, value).into(),
            TypeKind::Routine(_) => json!({
                "routine": self.header.format_at(&self.memory, ty, address),
                "environment": self.memory.get(address.wrapping_add(1)).frame(),
            }),
            TypeKind::Real => value.real().into(),
            TypeKind::Boolean => (value.ordinal() != 0).into(),
            TypeKind::Char => value.character().to_string().into(),
            TypeKind::Enumeration { .. } => types.format(ty, value).into(),
            _ => value.number().into(),
        }
    }
}
