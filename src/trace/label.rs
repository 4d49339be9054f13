//! Short texts for what memory holds: an activation's arguments, a result, a cell's name.

use super::{Address, BlockId, Field, Header, Member, Memory, Routine, TypeId, TypeKind, Value};

/// What stands for a value that is too large to spell in a label.
const ELIDED: &str = "…";

impl Header {
    /// A value of one cell, as the program would spell it.
    pub fn format(&self, memory: &Memory, ty: TypeId, value: Value) -> String {
        const LONGEST: usize = 200;
        let text = memory.text(value);
        match self.types[ty].kind {
            _ if value == Value::Unset => "?".into(),
            TypeKind::Text { .. } => {
                let quote = self.notation.quote;
                let escaped = &self.notation.escaped_quote;
                let spell = |&letter: &char| match letter {
                    _ if letter == quote => escaped.to_owned(),
                    '\n' => "⏎".into(),
                    _ if letter.is_control() => "\u{fffd}".into(),
                    _ => letter.into(),
                };
                let start: String = text.iter().take(LONGEST).map(spell).collect();
                format!("{quote}{start}{}{quote}", if text.len() > LONGEST { ELIDED } else { "" })
            }
            TypeKind::Set { element } => {
                let member = |letter: char| {
                    self.types
                        .format(element.unwrap_or(ty), Value::Integer(u32::from(letter).into()))
                };
                let runs =
                    text.chunk_by(|&one, &next| one as u32 + 1 == next as u32).map(
                        |run| match run {
                            [first, _, .., last] => {
                                format!("{}..{}", member(*first), member(*last))
                            }
                            _ => run.iter().copied().map(member).collect::<Vec<_>>().join(","),
                        },
                    );
                format!("[{}]", runs.collect::<Vec<_>>().join(","))
            }
            TypeKind::Pointer { .. } if value.owner().is_none() => self.notation.null.clone(),
            TypeKind::Boolean if !value.is_real() => {
                self.notation.truth_value(value.ordinal() != 0).to_owned()
            }
            _ => self.types.format(ty, value),
        }
    }

    /// The fields that the record at `address` has now. A variant counts if its tag selects it; with
    /// no tag to go by, a field does if its cell holds a value of its kind.
    pub fn members_at<'m>(
        &self,
        memory: &Memory,
        members: &'m [Member],
        address: Address,
    ) -> Vec<&'m Member> {
        let cell = |offset: u32| memory.get(address.wrapping_add(offset));
        let fits = |member: &Member| {
            matches!(
                (
                    self.types.scalar_at(member.ty, 0).map(|ty| self.types.kind(ty)),
                    cell(member.offset)
                ),
                (Some(TypeKind::Integer { .. } | TypeKind::Enumeration { .. }), Value::Integer(_))
                    | (Some(TypeKind::Real), Value::Real(_))
                    | (Some(TypeKind::Boolean), Value::Boolean(_))
                    | (Some(TypeKind::Char), Value::Char(_))
                    | (Some(TypeKind::Text { .. } | TypeKind::Set { .. }), Value::Text(_))
                    | (Some(TypeKind::Pointer { .. }), Value::Nil | Value::Address { .. })
            )
        };
        let is_selected = |member: &Member| {
            member.within.iter().all(|variant| {
                match variant.tag.map(cell).filter(|tag| *tag != Value::Unset) {
                    Some(tag) => variant
                        .labels
                        .iter()
                        .any(|(low, high)| (low..=high).contains(&&tag.ordinal())),
                    None => fits(member),
                }
            })
        };
        // A tag is no guide once a cell of its variant has been written through another.
        let is_overlaid = members.iter().any(|member| {
            let is_plain = matches!(
                cell(member.offset),
                Value::Real(_) | Value::Char(_) | Value::Boolean(_) | Value::Integer(_)
            ) && cell(member.offset) != Value::Integer(0);
            !member.within.is_empty()
                && is_selected(member)
                && is_plain
                && !fits(member)
                && self.types.is_scalar(member.ty)
        });
        let is_there = |member: &&Member| {
            if is_overlaid { member.within.is_empty() || fits(member) } else { is_selected(member) }
        };
        members.iter().filter(is_there).collect()
    }

    /// The value of type `ty` at `address`, if it can be spelt in a word or a few.
    pub fn format_at(&self, memory: &Memory, ty: TypeId, address: Address) -> Option<String> {
        const FEW: u32 = 4;
        const LONGEST_WORD: usize = 40;
        const SHORT_STRING: u32 = 12;
        let size = self.types[ty].size;
        let cells = || (0..size).map(|cell| memory.get(address.wrapping_add(cell)));
        match &self.types[ty].kind {
            TypeKind::Routine(_) => Some(match memory.get(address) {
                Value::Code(entry) => self[self.routine_at(entry)?].name.clone(),
                Value::Nil => "nil".into(),
                _ => "?".into(),
            }),
            TypeKind::Record { members } if size <= FEW => {
                let spelt = self.members_at(memory, members, address).into_iter().map(|member| {
                    self.format_at(memory, member.ty, address.wrapping_add(member.offset))
                });
                Some(format!("({})", spelt.collect::<Option<Vec<_>>>()?.join(",")))
            }
            _ if self.types.string_length(ty).is_some_and(|length| length <= SHORT_STRING) => {
                format_string(cells())
            }
            _ => self
                .types
                .is_scalar(ty)
                .then(|| self.format(memory, ty, memory.get(address)))
                .filter(|text| text.chars().count() <= LONGEST_WORD),
        }
    }

    /// An argument as a label shows it. `written` is the argument as the call spells it, which
    /// stands in for an array or a large record.
    pub fn format_argument(
        &self,
        memory: &Memory,
        parameter: &Field,
        fp: Address,
        written: &str,
    ) -> String {
        // A chain of calls that is only stated need give no argument.
        if parameter.is_lazy()
            || written.is_empty() && !matches!(memory.get(parameter.address(fp)), Value::Integer(_))
        {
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
        match parameter.ty.zip(home).and_then(|(ty, home)| self.format_at(memory, ty, home)) {
            Some(value) if value == "↑" => written.split_whitespace().collect(),
            Some(value) if value.contains(char::is_whitespace) => {
                value.replace(char::is_whitespace, "␣")
            }
            Some(value) => value,
            None if written.chars().all(|c| c.is_alphanumeric() || c == '_') => written.to_owned(),
            None => ELIDED.to_owned(),
        }
    }

    /// The result of the function whose frame is at `fp`.
    pub fn format_result(&self, memory: &Memory, routine: &Routine, fp: Address) -> Option<String> {
        let field = routine.field(super::Role::Result)?;
        let spelt = self.format_at(memory, field.ty?, field.address(fp));
        Some(spelt.unwrap_or_else(|| ELIDED.to_owned()))
    }

    /// The name of the part of `field` that starts `offset` cells into it, such as `a[3].x`.
    /// The part has type `part`; or is a single cell, if that is `None`.
    pub fn name_part(&self, field: &Field, offset: u32, part: Option<TypeId>) -> String {
        let skipped = if field.is_lazy() { super::CLOSURE_SIZE } else { 0 };
        match field.ty.filter(|_| !field.is_reference()).zip(offset.checked_sub(skipped)) {
            // A Fortran unit may see an array in another shape, and still means all of it.
            Some((_, 0)) if self.is_flat() && part.is_some_and(|ty| !self.types.is_scalar(ty)) => {
                field.name.clone()
            }
            Some((ty, offset)) => {
                self.subscripted(format!("{}{}", field.name, self.types.path(ty, offset, part)))
            }
            None => field.name.clone(),
        }
    }

    /// `a[2,1..3]` as the language writes it. Fortran has `A(1:3,2)`, since its first subscript varies fastest.
    pub fn subscripted(&self, name: String) -> String {
        match name
            .strip_suffix(']')
            .and_then(|name| name.split_once('['))
            .filter(|_| self.notation.subscripts == super::Subscripts::Parentheses)
        {
            Some((array, subscripts)) => format!(
                "{array}({})",
                subscripts.rsplit(',').collect::<Vec<_>>().join(",").replace("..", ":")
            ),
            None => name,
        }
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
pub fn format_string(cells: impl Iterator<Item = Value>) -> Option<String> {
    let printable = |cell: Value| Some(cell.character()).filter(|letter| !letter.is_control());
    let letters: String = cells.map(printable).collect::<Option<_>>()?;
    Some(format!("'{}'", letters.replace('\'', "''")))
}

/// `q(1,9)`, or the bare name if there are no arguments.
pub fn label(routine: &str, arguments: &[String]) -> String {
    if arguments.iter().all(String::is_empty) {
        routine.to_owned()
    } else {
        format!("{routine}({})", arguments.join(","))
    }
}
