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
    /// The parts of its body that are scopes, but have no frame of their own, as a `for` of C is.
    /// One comes before any that it lies within.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inner_scopes: Vec<Span>,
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

    /// The inner scope that one of its declarations is in, if it is not in its outermost scope.
    pub fn scope_of(&self, declaration: &Declaration) -> Option<Span> {
        let holds = |scope: &Span| (scope.start..scope.end).contains(&declaration.from);
        self.inner_scopes.iter().copied().find(holds)
    }

    /// The declaration of the variable in `field`, which is one of its own.
    pub fn declaration_of(&self, field: &Field) -> Option<&Declaration> {
        self.declarations.iter().find(|declaration| match declaration.meaning {
            Meaning::Variable { field: index } => std::ptr::eq(&self.fields[index as usize], field),
            _ => false,
        })
    }

    /// What a figure calls the variable in `field`. Of several that have one name, the later ones
    /// have primes, but those are needed only where an earlier one is still in scope.
    pub fn variable_name<'f>(&self, field: &'f Field) -> &'f str {
        let written = as_written(&field.name);
        if written.len() == field.name.len() || self.inner_scopes.is_empty() {
            return &field.name;
        }
        let Some(own) = self.declaration_of(field) else { return &field.name };

        let has_rival = self.declarations.iter().any(|earlier| {
            as_written(&earlier.name) == written
                && earlier.from < own.from
                && self.scope_of(earlier).is_none_or(|scope| own.from < scope.end)
        });
        if has_rival { &field.name } else { written }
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

/// A variable's name without the primes that tell it from others in the same frame.
pub fn as_written(name: &str) -> &str {
    name.trim_end_matches('′')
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
