//! The first line of a trace: all that is known about a program before it runs.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::{Actor, CodeAddress, Mode, Step, TypeId, Types, Value};
use crate::settings::{Access, Choice, Convention, Dialect, Language, choice};
use crate::source::{Source, Span};

pub const FORMAT: &str = "framewise-trace";
pub const VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    pub format: String,
    pub version: u32,
    /// The name of the source file, without its folder.
    pub file: String,
    pub language: Language,
    pub dialect: Dialect,
    pub access: Access,
    pub convention: Convention,
    /// What the program is given to read.
    pub input: String,
    pub source: Source,
    /// The tokens that a listing highlights, in order.
    pub tokens: Vec<(Span, TokenClass)>,
    pub types: Types,
    /// The main program first; a routine comes after the one that declares it.
    pub routines: Vec<Routine>,
    pub statements: Vec<Statement>,
    pub calls: Vec<CallSite>,
    pub uses: Vec<Use>,
    pub markers: Vec<Marker>,
    pub code: Vec<CodeLine>,
}

/// Declares the index type of one of the header's tables.
macro_rules! table_index {
    ($id:ident, $item:ty, $table:ident) => {
        #[derive(
            Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
        )]
        pub struct $id(pub u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Header {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }
    };
}

table_index!(RoutineId, Routine, routines);
table_index!(StatementId, Statement, statements);
table_index!(CallId, CallSite, calls);
table_index!(UseId, Use, uses);

impl RoutineId {
    pub const MAIN: Self = Self(0);
}

choice! {
    TokenClass { Keyword = "keyword", Number = "number", Text = "string", Comment = "comment", Marker = "marker" }
}

choice! {
    RoutineKind { Program = "program", Procedure = "procedure", Function = "function" }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Routine {
    pub name: String,
    pub kind: RoutineKind,
    pub parent: Option<RoutineId>,
    pub depth: u32,
    /// The line of its heading.
    pub line: u32,
    /// From its `begin` to its `end`.
    pub body: Span,
    pub entry: CodeAddress,
    /// What it declares, in order.
    pub declarations: Vec<Declaration>,
    /// The cells of its frame, in the order pushed.
    pub fields: Vec<Field>,
}

impl Routine {
    /// The first field with this role.
    pub fn field(&self, role: Role) -> Option<&Field> {
        self.fields.iter().find(|field| field.role == role)
    }

    pub fn parameters(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.role == Role::Parameter)
    }

    /// The offset from FP of the frame's first cell.
    pub fn first_offset(&self) -> i32 {
        self.fields.first().map_or(0, |field| field.offset)
    }

    /// The number of cells in its frame.
    pub fn size(&self) -> u64 {
        self.fields.iter().map(|field| u64::from(field.size)).sum()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Declaration {
    pub name: String,
    /// The byte of the source from which it is visible.
    pub from: u32,
    #[serde(flatten)]
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(tag = "is", rename_all = "kebab-case")]
pub enum Meaning {
    /// `value` is unset for a string.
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

choice! {
    /// What a field of a frame is for.
    Role {
        Result = "result",
        Parameter = "parameter",
        DynamicLink = "dynamic-link",
        StaticLink = "static-link",
        ReturnAddress = "return-address",
        SavedRegister = "saved-register",
        Local = "local",
        /// The display slot that this frame took over, as it was before.
        SavedSlot = "saved-slot",
        /// What closures over this frame take as their environment under a display: a count,
        /// then a copy of that many slots.
        DisplayCopy = "display-copy",
        /// The first slots of the display, kept while this frame calls a closure.
        KeptDisplay = "kept-display",
        /// The final value of a `for` loop.
        LoopLimit = "loop-limit",
        Temporary = "temporary",
    }
}

impl Role {
    /// Whether the program has a name for such a field.
    pub fn is_variable(self) -> bool {
        matches!(self, Self::Result | Self::Parameter | Self::Local)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field {
    pub role: Role,
    /// The variable, register or expression that it holds; empty for a link.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// From FP to its first cell.
    pub offset: i32,
    pub size: u32,
    #[serde(rename = "type", default, skip_serializing_if = "Option::is_none")]
    pub ty: Option<TypeId>,
    /// How a parameter is passed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<Mode>,
}

impl Field {
    /// Whether the cell holds the address of the variable, not its value.
    pub fn is_reference(&self) -> bool {
        self.mode == Some(Mode::Reference)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Statement {
    pub routine: RoutineId,
    pub line: u32,
    pub span: Span,
}

/// A place in the source where a routine is called.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CallSite {
    pub caller: RoutineId,
    pub line: u32,
    pub span: Span,
    pub arguments: Vec<Span>,
    pub callee: Callee,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Callee {
    Routine(RoutineId),
    /// The closure that this parameter holds.
    Closure(String),
}

choice! {
    /// What a statement does with a variable.
    Purpose { Read = "read", Write = "write", Address = "address", Call = "call" }
}

/// A place in the source where a routine uses a variable of another.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Use {
    pub statement: StatementId,
    pub owner: RoutineId,
    /// Among the owner's fields.
    pub field: u32,
    pub purpose: Purpose,
}

/// A comment such as `{@here}`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Marker {
    pub name: String,
    pub line: u32,
}

/// One instruction of the code area.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CodeLine {
    pub text: String,
    pub line: u32,
    /// The step of a calling or return sequence that it is part of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub does: Option<Step>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub by: Option<Actor>,
}

impl Header {
    /// The value that a setting had for this run, if the header records it.
    pub fn setting(&self, name: &str) -> Option<String> {
        Some(match name {
            "lang" => self.language.name().into(),
            "dialect" => self.dialect.name().into(),
            "access" => self.access.name().into(),
            "convention" => self.convention.name.clone(),
            "input" => self.input.clone(),
            _ => return None,
        })
    }
}
