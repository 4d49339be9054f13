//! A state as the JSON that `framewise state` prints.

use serde::Serialize;
use serde_json::{Map, Value as Json, json};

use super::{Address, Fault, Field, Form, Frame, FrameId, Point, Role, State, TypeId, Value};

#[derive(Serialize)]
pub struct Snapshot<'s> {
    frames: Vec<FrameSnapshot<'s>>,
    statics: Map<String, Json>,
    display: Option<&'s [Option<FrameId>]>,
    output: &'s str,
    line: Option<u32>,
    step: u64,
    fp: Address,
    tos: Address,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<ErrorSnapshot<'s>>,
}

#[derive(Serialize)]
struct FrameSnapshot<'s> {
    id: FrameId,
    routine: &'s str,
    label: &'s str,
    depth: u32,
    caller: Option<FrameId>,
    static_link: Option<FrameId>,
    fp: Address,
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
        Snapshot {
            frames: self.frames.iter().map(|frame| self.frame_snapshot(frame)).collect(),
            statics: Map::new(),
            display: self.header.has_display().then_some(&self.display),
            output: &self.output,
            line: self.top().map(|top| top.line),
            step,
            fp: self.fp,
            tos: self.tos,
            error: match &self.point {
                Point::Error(fault, _) => Some(ErrorSnapshot { fault, message: fault.to_string() }),
                _ => None,
            },
        }
    }

    fn frame_snapshot<'s>(&'s self, frame: &'s Frame) -> FrameSnapshot<'s> {
        let routine = &self.header[frame.routine];
        let by_name = |entry: &dyn Fn(&Field) -> Json| {
            let named =
                routine.fields.iter().filter(|f| matches!(f.role, Role::Parameter | Role::Local));
            named.map(|field| (field.name.clone(), entry(field))).collect()
        };
        let value = |field: &Field| match field.ty.zip(self.home(frame, field)) {
            Some((ty, address)) => self.json_at(ty, address),
            None => Json::Null,
        };
        FrameSnapshot {
            id: frame.id,
            routine: &routine.name,
            label: &frame.label,
            depth: routine.depth,
            caller: frame.caller,
            static_link: frame.static_link,
            fp: frame.fp,
            line: frame.line,
            variables: by_name(&value),
            addresses: by_name(&|field| frame.address(field).into()),
            offsets: by_name(&|field| field.offset.into()),
            result: routine.field(Role::Result).map(value),
        }
    }

    fn json_at(&self, ty: TypeId, address: Address) -> Json {
        let types = &self.header.types;
        let value = self.memory.get(address);
        match types.form(ty) {
            Form::Array { element, .. } => {
                let starts = (0..types[ty].size).step_by(types[*element].size as usize);
                starts.map(|start| self.json_at(*element, address.wrapping_add(start))).collect()
            }
            Form::Record { members } => members
                .iter()
                .map(|m| (m.name.clone(), self.json_at(m.ty, address.wrapping_add(m.offset))))
                .collect(),
            _ if value == Value::Unset => Json::Null,
            Form::Routine(_) => json!({
                "routine": self.header.spell_at(&self.memory, ty, address),
                "environment": self.memory.get(address.wrapping_add(1)).frame(),
            }),
            Form::Real => value.real().into(),
            Form::Boolean => (value.ordinal() != 0).into(),
            Form::Char => value.character().to_string().into(),
            Form::Enumeration { .. } => types.spell(ty, value).into(),
            _ => value.ordinal().into(),
        }
    }
}
