//! Short texts for what memory holds: a value, an activation's arguments, a result.

use super::{
    Address, Characters, Field, Header, Member, Memory, Owner, Role, Routine, TypeId, TypeKind,
    Value,
};

/// What stands for a value that is too large to write in a label.
const ELIDED: &str = "…";

/// A pointer to a variable whose name is not known, in each way of writing pointers.
const UNNAMED_ARROW: &str = "↑";
const UNNAMED_ADDRESS: &str = "&…";

/// What stands for white space in a label, which has no real spaces.
pub(super) const VISIBLE_SPACE: &str = "␣";

/// The number of characters after which a string is cut short.
const MAX_STRING_LENGTH: usize = 200;

/// The number of cells in the largest record that has a short form.
const MAX_SHORT_RECORD_SIZE: u32 = 4;

/// The length of the longest array of characters that has a short form.
const MAX_SHORT_ARRAY_LENGTH: u32 = 12;

/// The number of characters in the longest scalar that counts as short.
const MAX_SHORT_SCALAR_LENGTH: usize = 40;

impl Header {
    /// A value of one cell, as the program would write it. An unset one is `?`.
    pub fn format(&self, memory: &Memory, ty: TypeId, value: Value) -> String {
        if value == Value::Unset {
            return "?".into();
        }

        match self.types[ty].kind {
            TypeKind::Text { .. } => self.format_text(&memory.text(value)),
            // Only `[]` lacks an element type, and it has no members to write.
            TypeKind::Set { element } => {
                self.format_set(element.unwrap_or(ty), &memory.text(value))
            }
            TypeKind::Pointer { .. } if value.owner().is_none() => self.notation.null.clone(),
            TypeKind::Pointer { .. }
                if self.notation.writes_addresses()
                    && value.owner().and_then(Owner::block).is_none() =>
            {
                UNNAMED_ADDRESS.into()
            }
            TypeKind::Char if self.notation.characters == Characters::Escaped => {
                format!("'{}'", escape(self.character(value), '\''))
            }
            TypeKind::Boolean if !value.is_real() => {
                self.notation.truth_value(value.ordinal() != 0).to_owned()
            }
            _ => self.types.format(ty, value),
        }
    }

    /// The character that a value of a character type stands for. A negative one is a byte whose
    /// highest bit is set.
    pub fn character(&self, value: Value) -> char {
        match value {
            Value::Integer(byte @ -128..0) => char::from(byte as u8),
            _ => value.character(),
        }
    }

    /// The string in the array of `length` characters at `address`, as a literal, if the language
    /// ends its strings with a zero and this one has it.
    pub fn format_terminated(
        &self,
        memory: &Memory,
        address: Address,
        length: u32,
    ) -> Option<String> {
        if self.notation.characters != Characters::Escaped {
            return None;
        }

        let mut bytes = Vec::new();
        for offset in 0..length {
            match memory.get(address.wrapping_add(offset)) {
                Value::Unset => return None,
                cell if cell.ordinal() == 0 => return Some(format_bytes(&bytes)),
                cell => bytes.push(cell.ordinal() as u8),
            }
        }
        None
    }

    /// A string on one line, in the quotes of the language. A long one is cut short.
    fn format_text(&self, characters: &[char]) -> String {
        let quote = self.notation.quote;
        let mut text = String::from(quote);

        for &character in characters.iter().take(MAX_STRING_LENGTH) {
            if character == quote {
                text.push_str(&self.notation.escaped_quote);
            } else if character == '\n' {
                text.push('⏎');
            } else if character.is_control() {
                text.push(char::REPLACEMENT_CHARACTER);
            } else {
                text.push(character);
            }
        }

        if characters.len() > MAX_STRING_LENGTH {
            text.push_str(ELIDED);
        }
        text.push(quote);
        text
    }

    /// The string in the `length` cells from `address`. A character that is unset is `?`, and a
    /// long run of blanks at the end is cut short.
    pub fn format_padded(&self, memory: &Memory, address: Address, length: u32) -> String {
        const MAX_BLANKS: usize = 12;
        const BLANKS_BEFORE_ELLIPSIS: usize = 3;

        let cells = || (0..length).map(|offset| memory.get(address.wrapping_add(offset)));
        if cells().all(|cell| cell == Value::Unset) {
            return "?".into();
        }

        // A temporary that is longer than its string has zeros after that.
        let character = |cell| if cell == Value::Unset { '?' } else { Value::character(cell) };
        let mut characters: Vec<char> =
            cells().map(character).take_while(|&ch| ch != '\0').collect();

        let blanks = characters.iter().rev().take_while(|&&ch| ch == ' ').count();
        if blanks > MAX_BLANKS {
            characters.truncate(characters.len() - blanks + BLANKS_BEFORE_ELLIPSIS);
            characters.extend(ELIDED.chars());
        }
        self.format_text(&characters)
    }

    /// A set, as in `[1,3..7]`. Each of `members` is the character that has the member's number.
    fn format_set(&self, element: TypeId, members: &[char]) -> String {
        let format_member =
            |member: char| self.types.format(element, Value::Integer(u32::from(member).into()));

        // Three or more members in a row are written as a range.
        let mut parts = Vec::new();
        for adjacent in members.chunk_by(|&member, &next| member as u32 + 1 == next as u32) {
            if let [first, _, .., last] = *adjacent {
                parts.push(format!("{}..{}", format_member(first), format_member(last)));
            } else {
                parts.extend(adjacent.iter().copied().map(format_member));
            }
        }

        format!("[{}]", parts.join(","))
    }

    /// The value of type `ty` at `address`, if it can be written in a word or a few.
    pub fn format_at(&self, memory: &Memory, ty: TypeId, address: Address) -> Option<String> {
        match &self.types[ty].kind {
            TypeKind::Routine(_) => self.format_closure(memory.get(address)),
            TypeKind::Record { members } if self.types[ty].size <= MAX_SHORT_RECORD_SIZE => {
                self.format_record(memory, members, address)
            }
            TypeKind::Array { .. } if self.types[ty].is_string => {
                let size = self.types[ty].size;
                let is_short = (2..=MAX_SHORT_ARRAY_LENGTH).contains(&size);
                is_short.then(|| self.format_padded(memory, address, size))
            }
            TypeKind::Array { .. } => {
                let length = self.types.string_length(ty)?;
                if self.notation.characters == Characters::Escaped {
                    let text = self.format_terminated(memory, address, length)?;
                    return (text.chars().count() <= MAX_SHORT_SCALAR_LENGTH).then_some(text);
                }
                if length > MAX_SHORT_ARRAY_LENGTH {
                    return None;
                }
                format_string((0..length).map(|offset| memory.get(address.wrapping_add(offset))))
            }
            TypeKind::Record { .. } | TypeKind::Flexible { .. } => None,
            _ => {
                let text = self.format(memory, ty, memory.get(address));
                (text.chars().count() <= MAX_SHORT_SCALAR_LENGTH).then_some(text)
            }
        }
    }

    /// A closure, by the name of the routine that its code pointer leads to.
    fn format_closure(&self, code_pointer: Value) -> Option<String> {
        match code_pointer {
            Value::Code(entry) => Some(self[self.routine_at(entry)?].name.clone()),
            Value::Nil => Some(self.notation.empty_link().into()),
            _ => Some("?".into()),
        }
    }

    /// A record, as in `(3,4)`, if each of its members has a short form.
    fn format_record(
        &self,
        memory: &Memory,
        members: &[Member],
        address: Address,
    ) -> Option<String> {
        let mut values = Vec::new();
        for member in self.members_at(memory, members, address) {
            values.push(self.format_at(memory, member.ty, address.wrapping_add(member.offset))?);
        }

        // This is how such a language writes the initializer of a record.
        let values = values.join(",");
        Some(if self.has_startup() { format!("{{{values}}}") } else { format!("({values})") })
    }

    /// An argument as it is shown in the label of a frame, such as `q(1,9)`, which has no spaces.
    /// It is the one for `parameter` in the frame at `fp`. `source_text` is the argument as the
    /// call writes it, which stands in for a value that has no short form if it is just a name.
    pub fn format_argument(
        &self,
        memory: &Memory,
        parameter: &Field,
        fp: Address,
        source_text: &str,
    ) -> String {
        // An argument that is passed unevaluated, as by name, has no value yet, so its expression
        // is shown.
        if parameter.is_lazy() {
            return compact_expression(source_text);
        }

        // The `calls` setting makes a chain of calls, such as `main > a > b`, that are not in the
        // source. Their arguments have no text, and are shown only if they are integers.
        let is_omitted = source_text.is_empty()
            && !matches!(memory.get(parameter.address(fp)), Value::Integer(_));
        if is_omitted {
            return String::new();
        }

        let is_name = || source_text.chars().all(|ch| ch.is_alphanumeric() || ch == '_');
        match self.format_parameter(memory, parameter, fp) {
            // A pointer to a variable is a bare arrow, which says less than the source does.
            Some(value) if value == UNNAMED_ARROW => source_text.split_whitespace().collect(),
            Some(value) if value == UNNAMED_ADDRESS && source_text.starts_with('"') => {
                source_text.replace(char::is_whitespace, VISIBLE_SPACE)
            }
            Some(value) if value == UNNAMED_ADDRESS => compact_expression(source_text),
            Some(value) if value.contains(UNNAMED_ADDRESS) && is_name() => source_text.to_owned(),
            Some(value) if value.contains(char::is_whitespace) => {
                value.replace(char::is_whitespace, VISIBLE_SPACE)
            }
            Some(value) => value,
            None if is_name() => source_text.to_owned(),
            None if self.is_flat() && is_short_string(source_text) => {
                source_text.replace(char::is_whitespace, VISIBLE_SPACE)
            }
            None => ELIDED.to_owned(),
        }
    }

    /// The short form of the value that `parameter` holds or refers to, in a frame at `fp`.
    fn format_parameter(&self, memory: &Memory, parameter: &Field, fp: Address) -> Option<String> {
        let mut address = parameter.address(fp);
        if parameter.is_reference() {
            address = memory.get(address).address()?;
        }
        self.format_at(memory, parameter.ty?, address)
    }

    /// The result of `routine` in its frame at `fp`, if it is a function.
    pub fn format_result(&self, memory: &Memory, routine: &Routine, fp: Address) -> Option<String> {
        let field = routine.field(Role::Result)?;
        let short_form = self.format_at(memory, field.ty?, field.address(fp));
        Some(short_form.unwrap_or_else(|| ELIDED.to_owned()))
    }
}

/// A byte as C writes it between two of `quote`.
fn escape(character: char, quote: char) -> String {
    match character {
        '\0' => "\\0".into(),
        '\x07' => "\\a".into(),
        '\x08' => "\\b".into(),
        '\t' => "\\t".into(),
        '\n' => "\\n".into(),
        '\x0b' => "\\v".into(),
        '\x0c' => "\\f".into(),
        '\r' => "\\r".into(),
        _ if character == quote || character == '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => format!("\\{:03o}", u32::from(character)),
    }
}

/// Some bytes as a string literal of C. Those that spell a letter in UTF-8 are written as that.
fn format_bytes(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for chunk in bytes[..bytes.len().min(MAX_STRING_LENGTH)].utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_ascii() || character.is_control() {
                text.push_str(&escape(character, '"'));
            } else {
                text.push(character);
            }
        }
        text.extend(chunk.invalid().iter().map(|&byte| escape(byte.into(), '"')));
    }

    if bytes.len() > MAX_STRING_LENGTH {
        text.push_str(ELIDED);
    }
    text.push('"');
    text
}

/// Whether an argument is written as one string in quotes, which fits in a label.
fn is_short_string(source_text: &str) -> bool {
    let within = |quote: char| source_text.strip_prefix(quote)?.strip_suffix(quote);
    within('\'').or(within('"')).is_some_and(|text| {
        text.chars().count() <= MAX_SHORT_ARRAY_LENGTH as usize && !text.contains(['\'', '"'])
    })
}

/// An expression without its white space. A visible space stays only where two words would
/// otherwise run together, as in `i␣div␣2+1`.
fn compact_expression(source_text: &str) -> String {
    let words: Vec<&str> = source_text.split_whitespace().collect();
    let spaced = words.join(VISIBLE_SPACE);

    let mut compact = String::new();
    let mut follows_word = false;
    for piece in spaced.split(VISIBLE_SPACE) {
        if follows_word && piece.starts_with(char::is_alphanumeric) {
            compact.push_str(VISIBLE_SPACE);
        }
        compact.push_str(piece);
        follows_word = piece.ends_with(char::is_alphanumeric);
    }

    compact
}

/// The characters in `cells`, in quotes, if all of them are set and printable.
pub fn format_string(cells: impl Iterator<Item = Value>) -> Option<String> {
    let mut text = String::new();
    for cell in cells {
        // An unset cell reads as character 0, which is a control character.
        let character = cell.character();
        if character.is_control() {
            return None;
        }
        text.push(character);
    }

    Some(format!("'{}'", text.replace('\'', "''")))
}

/// The label of an activation: `q(1,9)`, or the bare name if there are no arguments to show.
pub fn label(routine: &str, arguments: &[String]) -> String {
    if arguments.iter().all(String::is_empty) {
        routine.to_owned()
    } else {
        format!("{routine}({})", arguments.join(","))
    }
}
