//! What a field is called, and how its offset is written, in any figure.

use serde::Serialize;

use super::{CODE_SIZE, MAX_TEXT_LENGTH, WORDS_SIZE};
use crate::figure::prose::shorten;
use crate::figure::scene::{Ink, TextLine};
use crate::figure::style::Style;
use crate::settings::{Access, Choice};
use crate::trace::{Field, Header, Role, RoutineId};

/// The facts of the phrase that names a field by its role.
#[derive(Serialize)]
struct FieldFacts {
    /// The variable, register, expression or line that the field is for.
    name: String,
    /// The depth of its routine.
    depth: i32,
    /// If it holds slots of a display, the number of the first.
    first: i32,
    /// If it holds slots of a display, the number of the last.
    last: i32,
    /// Whether such slots are those of a name table instead.
    is_table: bool,
}

/// What a field of `routine` is called: a variable by its name, and any other by its role.
pub fn field_label(
    header: &Header,
    style: &Style<'_>,
    routine: RoutineId,
    field: &Field,
) -> TextLine {
    const MAX_LITERAL_LENGTH: usize = 28;

    let max_length = if field.role == Role::Literal { MAX_LITERAL_LENGTH } else { MAX_TEXT_LENGTH };
    let name = shorten(header[routine].variable_name(field), max_length);
    if matches!(field.role, Role::Parameter | Role::Local | Role::Literal) {
        return TextLine::mono(name, CODE_SIZE);
    }

    if field.role == Role::Result && header.is_inner_block(routine) {
        return TextLine::sans(style.word("field.block-exit"), WORDS_SIZE).muted();
    }

    let key = format!("field.{}", field.role.name());
    let words = match field.role {
        // These are drawn often, and their phrases need no facts, so each is worded only once.
        Role::Result | Role::StaticLink | Role::DynamicLink | Role::ReturnAddress => {
            style.say(&key, ())
        }
        _ => {
            // The other phrases may use these facts. `first` and `last` are the numbers of the
            // slots in a field that holds a display, and mean nothing for any other.
            let first = header.first_depth();
            let last = first + slot_count(header, field) as i32 - 1;
            let depth = header[routine].depth;
            style.say(
                &key,
                FieldFacts { name, depth, first, last, is_table: header.has_name_table() },
            )
        }
    };
    TextLine::of(&words, WORDS_SIZE).ink(label_ink(field.role))
}

/// The fields that lead to enclosing frames have the colour of their arrows. Mere bookkeeping is
/// muted.
fn label_ink(role: Role) -> Ink {
    match role {
        Role::StaticLink | Role::EnvironmentLink | Role::DisplayPointer | Role::OwnDisplay => {
            Ink::StaticLink
        }
        Role::Result | Role::SavedSlot | Role::SavedBinding | Role::Handler => Ink::Text,
        _ => Ink::Muted,
    }
}

/// How many slots of a display `field` has room for.
fn slot_count(header: &Header, field: &Field) -> u32 {
    match field.role {
        Role::DisplayCopy => field.size.saturating_sub(display_copy_header_size(header)),
        _ => field.size,
    }
}

/// The number of cells before the slots in a [`Role::DisplayCopy`]. A copy of the global display
/// starts with a count. Any other has one more cell, which a local display uses for its address.
pub(super) fn display_copy_header_size(header: &Header) -> u32 {
    if header.discipline.access == Access::Display { 1 } else { 2 }
}

/// An offset with its sign, in the convention's units.
pub fn format_offset(header: &Header, offset: i32) -> String {
    let sign = if offset < 0 { '−' } else { '+' };
    format!("{sign}{}", header.shown_offset(offset).unsigned_abs())
}
