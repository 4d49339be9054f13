//! What the header says of each routine: its place in the nesting, its declarations and its frame.

use serde::{Deserialize, Serialize};

use crate::settings::choice;
use crate::source::Span;
use crate::trace::{Address, CodeAddress, Field, Role, RoutineId, Value, Waypoint};

choice! {
    /// The kinds of thing that have an activation record.
    RoutineKind {
        Program = "program",
        Procedure = "procedure",
        Function = "function",
        /// An anonymous block with declarations of its own.
        Block = "block",
    }
}

/// The main program, a procedure, a function or a block.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Routine {
    pub name: String,
    pub kind: RoutineKind,
    /// The routine that declares it. Only the main program has none.
    pub parent: Option<RoutineId>,
    /// Its nesting depth. With static globals the main program has no depth to show, and this is
    /// then one less than the first depth.
    pub depth: i32,
    /// The line of its heading.
    pub line: u32,
    /// Its body, from `begin` to `end`.
    pub body: Span,
    /// The address at which its code is entered.
    pub entry: CodeAddress,
    /// Under static allocation, where FP would point in its one record.
    pub record: Option<Address>,
    /// What it declares, in order.
    pub declarations: Vec<Declaration>,
    /// The cells of its frame in the order pushed, then its static variables.
    pub fields: Vec<Field>,
    /// The control flow of its body.
    #[serde(default)]
    pub flow: Vec<Waypoint>,
}

impl Routine {
    /// The first field with this role.
    pub fn field(&self, role: Role) -> Option<&Field> {
        self.fields.iter().find(|field| field.role == role)
    }

    /// Its parameters in the order declared, which need not be the order pushed.
    pub fn parameters(&self) -> impl Iterator<Item = &Field> {
        // Parameters are declared before anything else.
        self.declarations
            .iter()
            .map_while(|declaration| match declaration.meaning {
                Meaning::Variable { field } => Some(&self.fields[field as usize]),
                _ => None,
            })
            .take_while(|field| field.role == Role::Parameter)
    }

    /// The fields that lie in its frame.
    pub fn frame_fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| !field.is_static)
    }

    /// The offset from FP of the frame's lowest cell, or 0 if the frame has no cells.
    pub fn lowest_offset(&self) -> i32 {
        self.frame_fields().map(|field| field.offset).min().unwrap_or(0)
    }

    /// The number of cells in its frame.
    pub fn size(&self) -> u64 {
        self.frame_fields().map(|field| u64::from(field.size)).sum()
    }

    /// The field that holds `address` in a frame at `fp`, and how many cells into it that is.
    pub fn field_at(&self, fp: Address, address: Address) -> Option<(&Field, u32)> {
        self.fields.iter().find_map(|field| {
            // An address below the field wraps round to an offset that is too large.
            let offset = address.wrapping_sub(field.address(fp));
            (offset < field.size).then_some((field, offset))
        })
    }

    /// The address of one of its fields, if that is the same throughout the run.
    pub fn fixed_address(&self, field: &Field) -> Option<Address> {
        match self.record {
            Some(fp) => Some(field.address(fp)),
            None => field.static_address(),
        }
    }
}

/// A name that a routine declares.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Declaration {
    pub name: String,
    /// The byte of the source from which it is visible.
    pub from: u32,
    #[serde(flatten)]
    pub meaning: Meaning,
}

/// What a declared name stands for.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(tag = "is", rename_all = "kebab-case")]
pub enum Meaning {
    /// A named constant. `value` is unset for a string.
    Constant {
        value: Value,
    },
    Type,
    /// A variable or parameter, by its place among the routine's fields.
    Variable {
        field: u32,
    },
    Routine {
        routine: RoutineId,
    },
}
