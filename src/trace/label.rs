//! Short texts for what memory holds: an activation's arguments, a result, a cell's name.

use super::{Address, Field, Form, Header, Memory, Routine, TypeId, Value};

/// What stands for a value that is too large to spell in a label.
const ELIDED: &str = "…";

impl Header {
    /// The value of type `ty` at `address`, if it can be spelt in a word or a few.
    pub fn spell_at(&self, memory: &Memory, ty: TypeId, address: Address) -> Option<String> {
        const FEW: u32 = 4;
        const SHORT_STRING: u32 = 12;
        let size = self.types[ty].size;
        let cells = || (0..size).map(|cell| memory.get(address.wrapping_add(cell)));
        match &self.types[ty].form {
            Form::Routine(_) => Some(match memory.get(address) {
                Value::Code(entry) => self[self.routine_at(entry)?].name.clone(),
                Value::Nil => "nil".into(),
                _ => "?".into(),
            }),
            Form::Record { members } if size <= FEW => {
                let spelt = members.iter().map(|member| {
                    self.spell_at(memory, member.ty, address.wrapping_add(member.offset))
                });
                Some(format!("({})", spelt.collect::<Option<Vec<_>>>()?.join(",")))
            }
            _ if self.types.string_length(ty).is_some_and(|length| length <= SHORT_STRING) => {
                spell_string(cells())
            }
            _ => self.types.is_scalar(ty).then(|| self.types.spell(ty, memory.get(address))),
        }
    }

    /// An argument as a label shows it. `written` is the argument as the call spells it, which
    /// stands in for an array or a large record.
    pub fn spell_argument(
        &self,
        memory: &Memory,
        parameter: &Field,
        fp: Address,
        written: &str,
    ) -> String {
        let cell = fp.wrapping_add_signed(parameter.offset);
        let home = if parameter.is_reference() { memory.get(cell).address() } else { Some(cell) };
        match parameter.ty.zip(home).and_then(|(ty, home)| self.spell_at(memory, ty, home)) {
            Some(value) if value.contains(char::is_whitespace) => {
                value.replace(char::is_whitespace, "␣")
            }
            Some(value) => value,
            None if written.chars().all(|c| c.is_alphanumeric() || c == '_') => written.to_owned(),
            None => ELIDED.to_owned(),
        }
    }

    /// The result of the function whose frame is at `fp`.
    pub fn spell_result(&self, memory: &Memory, routine: &Routine, fp: Address) -> Option<String> {
        let field = routine.field(super::Role::Result)?;
        let spelt = self.spell_at(memory, field.ty?, fp.wrapping_add_signed(field.offset));
        Some(spelt.unwrap_or_else(|| ELIDED.to_owned()))
    }

    /// The name of the part of `field` that starts `offset` cells into it, such as `a[3].x`.
    /// The part has type `part`; or is a single cell, if that is `None`.
    pub fn name_part(&self, field: &Field, offset: u32, part: Option<TypeId>) -> String {
        match field.ty.filter(|_| !field.is_reference()) {
            Some(ty) => format!("{}{}", field.name, self.types.path(ty, offset, part)),
            None => field.name.clone(),
        }
    }
}

impl Routine {
    /// The field that holds `address` in a frame at `fp`, and how many cells into it that is.
    pub fn field_at(&self, fp: Address, address: Address) -> Option<(&Field, u32)> {
        self.fields.iter().find_map(|field| {
            let offset = address.wrapping_sub(fp.wrapping_add_signed(field.offset));
            (offset < field.size).then_some((field, offset))
        })
    }
}

/// Characters in quotes, if all of them are set and printable.
pub fn spell_string(cells: impl Iterator<Item = Value>) -> Option<String> {
    let printable = |cell: Value| Some(cell.character()).filter(|letter| !letter.is_control());
    let letters: String = cells.map(printable).collect::<Option<_>>()?;
    Some(format!("'{}'", letters.replace('\'', "''")))
}

/// `q(1,9)`, or the bare name if there are no arguments.
pub fn label(routine: &str, arguments: &[String]) -> String {
    if arguments.is_empty() {
        routine.to_owned()
    } else {
        format!("{routine}({})", arguments.join(","))
    }
}
