//! The pointer that a run-time error is to be blamed on, and the cells that show the error.
//!
//! The machine knows only the value that was followed. To find the variable or the field that holds
//! it, the text at fault is read for *paths*, such as `p^.next` or `(*t)->left`, and each is followed
//! in memory. A path is blamed only if it really has that value.

use super::{RunPoint, State};
use crate::source::Span;
use crate::trace::{Address, Extent, Fault, Field, Owner, TypeId, TypeKind, Value};

/// No more cells of a string are marked.
const MAX_MARKED_CHARACTERS: u32 = 64;
/// No more of a text is searched for paths.
const MAX_TOKENS: usize = 200;

/// A variable, or a part of one or of a block, that holds a pointer or another single value.
#[derive(Clone)]
pub struct Culprit {
    /// The path to it, as the program writes it.
    pub text: String,
    pub cell: Address,
    pub value: Value,
    pub is_pointer: bool,
    /// Whether the text goes on to what it points to.
    is_followed: bool,
}

/// Some cells that a path has led to.
#[derive(Clone, Copy)]
struct Location {
    address: Address,
    ty: TypeId,
}

impl<'h> State<'h> {
    /// The pointer at fault, if the run has failed and just one can be meant.
    pub fn culprit(&self) -> Option<Culprit> {
        let RunPoint::Error(fault, span) = &self.point else { return None };

        let statement = self.running_statement().map(|id| self.header[id].span);
        [Some(*span), statement].into_iter().flatten().find_map(|span| {
            let mut suspects = self.cells_read_in(span);
            suspects.retain(|suspect| suspect.is_pointer && is_guilty(fault, suspect.value));
            if suspects.iter().any(|suspect| suspect.is_followed) {
                suspects.retain(|suspect| suspect.is_followed);
            }
            sole(&suspects)
        })
    }

    /// The cell with no value that has just been read, if just one can be meant.
    pub fn unset_culprit(&self) -> Option<Culprit> {
        let read = self.unset_read()?;
        let mut suspects = self.cells_read_in(read.span);
        suspects.retain(|suspect| suspect.value == Value::Unset);

        let named = suspects.iter().find(|suspect| Some(&suspect.text) == read.variable.as_ref());
        named.cloned().or_else(|| sole(&suspects))
    }

    /// The cells that show what has gone wrong: the pointer or the index at fault, a string that
    /// has no end, or the cell with no value that has just been read.
    pub fn cells_at_fault(&self) -> Vec<Address> {
        let RunPoint::Error(fault, span) = &self.point else {
            return self.unset_culprit().map(|it| it.cell).into_iter().collect();
        };
        let text = self.header.source.slice(*span);
        let mut cells: Vec<Address> = self.culprit().map(|it| it.cell).into_iter().collect();

        match fault {
            Fault::OutOfBounds { index, .. } => {
                if let Some((_, subscripts)) = text.split_once('[')
                    && text.ends_with(']')
                {
                    cells.extend(self.cells_of_index(subscripts, &index.to_string()));
                }
            }
            Fault::Unterminated { pointer, .. } => {
                let count = self.unterminated_length(*pointer).unwrap_or(0);
                let offsets = 0..count.min(MAX_MARKED_CHARACTERS);
                let first = pointer.address().unwrap_or(0);
                cells.extend(offsets.map(|offset| first.wrapping_add(offset)));
            }
            Fault::Index { value, .. } => cells.extend(self.cells_of_index(text, value)),
            Fault::InvalidFree { pointer, .. } => cells.extend(pointer.address()),
            _ => {}
        }
        cells
    }

    /// How many characters there are from `pointer` to the end of its array, or to the first cell
    /// that has no value.
    pub fn unterminated_length(&self, pointer: Value) -> Option<u32> {
        let (_, extent) = object_of(pointer)?;
        let first = pointer.address()?;
        let room = extent.size.checked_sub(u32::try_from(extent.offset).ok()?)?;

        let is_set = |offset: &u32| self.memory.get(first.wrapping_add(*offset)) != Value::Unset;
        Some((0..room).take_while(is_set).count() as u32)
    }

    /// The variable that `pointer` was taken from, even if it has since moved out of that.
    pub fn variable_pointed_into(&self, pointer: Value) -> Option<&'h Field> {
        let start = object_of(pointer).map_or(pointer.address()?, |(start, _)| start);
        match pointer.frame().and_then(|id| self.departed(id)) {
            Some(gone) => Some(self.header[gone.routine].field_at(gone.fp, start)?.0),
            None => self.field_of(self.place_of(start)),
        }
    }

    /// The variables in `text` that have made an index of this `value`: those that have that value,
    /// or else, as for `i + 1`, all that hold a single value.
    fn cells_of_index(&self, text: &str, value: &str) -> Vec<Address> {
        let named = tokens(text).into_iter().filter_map(|name| self.locate_variable(name));
        let mut variables: Vec<Location> =
            named.filter(|it| self.header.types.is_scalar(it.ty)).collect();

        let has_value = |it: &Location| {
            self.header.format_at(&self.memory, it.ty, it.address).as_deref() == Some(value)
        };
        if variables.iter().any(has_value) {
            variables.retain(has_value);
        }
        variables.iter().map(|variable| variable.address).collect()
    }

    fn locate_variable(&self, name: &str) -> Option<Location> {
        let (frame, field) = self.variable(name)?;
        Some(Location { address: self.value_address(frame, field)?, ty: field.ty? })
    }

    /// Each single value that the text at `span` reads, as far as paths lead to them.
    fn cells_read_in(&self, span: Span) -> Vec<Culprit> {
        let tokens = tokens(self.header.source.slice(span));

        let mut found = Vec::new();
        for start in 0..tokens.len() {
            let (before, rest) = tokens.split_at(start);
            if !matches!(before.last(), Some(&("." | "->"))) && !is_declaration(before) {
                self.follow_path(before, rest, &mut found);
            }
        }
        found
    }

    /// Adds the single values along the path that `tokens` start with to `found`.
    fn follow_path(
        &self,
        mut before: &[&str],
        tokens: &[&str],
        found: &mut Vec<Culprit>,
    ) -> Option<()> {
        let (name, mut rest) = tokens.split_first()?;
        let mut location = self.locate_variable(name)?;
        let mut text = (*name).to_owned();

        loop {
            let types = &self.header.types;
            let is_pointer = matches!(types[location.ty].kind, TypeKind::Pointer { .. });
            let is_starred = before.last() == Some(&"*");
            let is_followed = is_starred || matches!(rest.first(), Some(&("->" | "^" | "[")));
            let is_assigned = matches!(rest.first(), Some(&("=" | ":="))) && !is_followed;
            let is_only_addressed = before.last() == Some(&"&") && !is_followed && !is_pointer;
            if (is_pointer || types.is_scalar(location.ty)) && !is_assigned && !is_only_addressed {
                let value = self.memory.get(location.address);
                found.push(Culprit {
                    text: text.clone(),
                    cell: location.address,
                    value,
                    is_pointer,
                    is_followed,
                });
            }

            let length = match rest {
                ["->", member, ..] => {
                    location = self.member(self.dereference(location)?, member)?;
                    2
                }
                [".", member, ..] => {
                    location = self.member(location, member)?;
                    2
                }
                ["^", ..] => {
                    location = self.dereference(location)?;
                    1
                }
                ["[", index, "]", ..] => {
                    location = self.element(location, index)?;
                    3
                }
                [")", ..] if before.last() == Some(&"(") && text.starts_with('*') => {
                    before = &before[..before.len() - 1];
                    text.insert(0, '(');
                    1
                }
                // A star binds less tightly than any selector.
                _ if is_starred => {
                    location = self.dereference(location)?;
                    before = &before[..before.len() - 1];
                    text.insert(0, '*');
                    0
                }
                _ => return Some(()),
            };
            text += &rest[..length].concat();
            rest = &rest[length..];
        }
    }

    /// What the pointer at `location` points to, if that still exists.
    fn dereference(&self, location: Location) -> Option<Location> {
        let TypeKind::Pointer { target } = self.header.types[location.ty].kind else { return None };
        let pointer = self.memory.get(location.address);

        let owner = pointer.owner()?;
        let is_gone = owner.block().is_some_and(|id| !self.blocks.contains_key(&id))
            || owner.frame().is_some_and(|id| self.frame(id).is_none());
        if is_gone { None } else { Some(Location { address: pointer.address()?, ty: target? }) }
    }

    fn member(&self, record: Location, name: &str) -> Option<Location> {
        let TypeKind::Record { members } = &self.header.types[record.ty].kind else { return None };
        let member = members.iter().find(|member| self.header.same_name(&member.name, name))?;
        Some(Location { address: record.address.wrapping_add(member.offset), ty: member.ty })
    }

    /// The element of an array, or of a row that a pointer leads to, whose `index` is a number or
    /// a variable.
    fn element(&self, array: Location, index: &str) -> Option<Location> {
        let types = &self.header.types;
        let subscript = match index.parse::<i64>() {
            Ok(number) => number,
            Err(_) => self.memory.get(self.locate_variable(index)?.address).ordinal(),
        };

        let (first, position, cells) = match types[array.ty].kind {
            TypeKind::Array { index, element } => {
                let first = Location { address: array.address, ty: element };
                (first, subscript.checked_sub(types.bounds(index)?.0)?, types[array.ty].size)
            }
            _ => {
                let extent = self.memory.get(array.address).extent()?;
                (
                    self.dereference(array)?,
                    subscript,
                    extent.size.saturating_add_signed(-extent.offset),
                )
            }
        };
        let offset = u32::try_from(position).ok()?.checked_mul(types[first.ty].size)?;
        (offset < cells).then(|| Location { address: first.address.wrapping_add(offset), ..first })
    }
}

/// The first of `suspects`, if they are all one cell.
fn sole(suspects: &[Culprit]) -> Option<Culprit> {
    let first = suspects.first()?;
    suspects.iter().all(|other| other.cell == first.cell).then(|| first.clone())
}

/// Whether following or freeing a pointer with this `value` could have given `fault`.
fn is_guilty(fault: &Fault, value: Value) -> bool {
    let start = |pointer: Value| object_of(pointer).map(|(start, _)| (start, pointer.owner()));
    match *fault {
        Fault::Nil => matches!(value, Value::Nil | Value::Unset | Value::Integer(0)),
        Fault::DanglingPointer { block: Some(block), .. }
        | Fault::UseAfterFree { block, .. }
        | Fault::DoubleFree { block, .. } => value.owner() == Some(Owner::from(block)),
        Fault::DanglingAddress { pointer: Some(pointer) } => value.owner() == pointer.owner(),
        Fault::OutOfBounds { pointer, .. } => {
            start(pointer).is_some() && start(value) == start(pointer)
        }
        Fault::Unterminated { pointer, .. } | Fault::InvalidFree { pointer, .. } => {
            value == pointer
        }
        Fault::ReadOnly { .. } => value.extent().is_some_and(|extent| extent.is_read_only),
        _ => false,
    }
}

/// The first cell of the object that `pointer` may move within, and its extent, if that counts cells.
fn object_of(pointer: Value) -> Option<(Address, Extent)> {
    let extent = pointer.extent().filter(|extent| !extent.counts_bytes)?;
    Some((pointer.address()?.wrapping_add_signed(-extent.offset), extent))
}

/// Whether the name after the tokens `before` is being declared, as in `int *p`.
fn is_declaration(before: &[&str]) -> bool {
    let previous = before.iter().rfind(|&&token| token != "*");
    before.last() == Some(&"*")
        && previous.is_some_and(|&token| token != "return" && token.starts_with(is_in_word))
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The words, numbers, strings and signs of `text`.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();

    while let Some(first) = rest.chars().next()
        && tokens.len() < MAX_TOKENS
    {
        let length = if is_in_word(first) {
            rest.find(|character| !is_in_word(character)).unwrap_or(rest.len())
        } else if matches!(first, '"' | '\'') {
            rest[1..].find(first).map_or(rest.len(), |end| end + 2)
        } else if ["->", ":=", "=="].iter().any(|sign| rest.starts_with(sign)) {
            2
        } else {
            first.len_utf8()
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}
