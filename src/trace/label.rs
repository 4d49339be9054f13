//! Short texts for what memory holds: an activation's arguments, a result, a cell's name.

use super::{Address, BlockId, Field, Form, Header, Memory, Routine, RoutineId, TypeId, Value};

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
        if parameter.is_lazy() {
            let text: String = written.split_whitespace().collect::<Vec<_>>().join("␣");
            let is_word = |letter: Option<char>| letter.is_some_and(char::is_alphanumeric);
            let needed = |&(at, letter): &(usize, char)| {
                letter != '␣'
                    || is_word(text[..at].chars().next_back()) && is_word(text[at..].chars().nth(1))
            };
            return text.char_indices().filter(needed).map(|(_, letter)| letter).collect();
        }
        let cell = parameter.address(fp);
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
        let spelt = self.spell_at(memory, field.ty?, field.address(fp));
        Some(spelt.unwrap_or_else(|| ELIDED.to_owned()))
    }

    /// The name of the part of `field` that starts `offset` cells into it, such as `a[3].x`.
    /// The part has type `part`; or is a single cell, if that is `None`.
    pub fn name_part(&self, field: &Field, offset: u32, part: Option<TypeId>) -> String {
        let skipped = if field.is_lazy() { super::CLOSURE_SIZE } else { 0 };
        match field.ty.filter(|_| !field.is_reference()).zip(offset.checked_sub(skipped)) {
            Some((ty, offset)) => format!("{}{}", field.name, self.types.path(ty, offset, part)),
            None => field.name.clone(),
        }
    }

    /// The static field that holds `address`: its routine, itself, and how many cells into it that is.
    pub fn static_field_at(&self, address: Address) -> Option<(RoutineId, &Field, u32)> {
        self.routine_ids().find_map(|id| {
            let routine = &self[id];
            let (field, offset) =
                routine.field_at(routine.record.unwrap_or(Memory::END), address)?;
            (field.is_static || routine.record.is_some()).then_some((id, field, offset))
        })
    }

    /// What figures call a block on the heap.
    pub fn block_name(&self, block: BlockId) -> String {
        format!("↑{}", block.0)
    }
}

impl Routine {
    /// The field that holds `address` in a frame at `fp`, and how many cells into it that is.
    pub fn field_at(&self, fp: Address, address: Address) -> Option<(&Field, u32)> {
        self.fields.iter().find_map(|field| {
            let offset = address.wrapping_sub(field.address(fp));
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
