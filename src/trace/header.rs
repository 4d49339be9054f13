//! The first line of a trace: all that is known about a program before it runs.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::{
    Address, CaseTable, CodeAddress, CodeLine, Common, Notation, StaticIndex, TypeId, Types, Unit,
    Value, Waypoint,
};
use crate::settings::{Choice, Convention, Dialect, Discipline, Language, Mode, choice};
use crate::source::{Source, Span};

pub const FORMAT: &str = "framewise-trace";
pub const VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    pub format: String,
    pub version: u32,
    /// The name of the source file, without its folder.
    pub file: String,
    /// Only to name it, as a listing does. What differs between languages is in `notation`.
    pub language: Language,
    /// A saved trace may lack it, and the reader then fills it in.
    #[serde(default)]
    pub notation: Notation,
    pub dialect: Dialect,
    #[serde(flatten)]
    pub discipline: Discipline,
    /// The `pass` setting, if it was given.
    pub pass: Option<String>,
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
    pub thunks: Vec<Thunk>,
    pub exceptions: Vec<Exception>,
    /// The strings and sets that have the first numbers.
    pub literals: Vec<String>,
    /// Under shallow access, the name that each slot of the name table is for.
    pub name_table: Vec<String>,
    /// The number of cells in the static area, which starts at address 0.
    pub static_size: u32,
    pub code: Vec<CodeLine>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub case_tables: Vec<CaseTable>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub commons: Vec<Common>,
    /// For Fortran, in the order in which they are linked.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub units: Vec<Unit>,
    #[serde(skip)]
    pub static_index: StaticIndex,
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
table_index!(ThunkId, Thunk, thunks);
table_index!(ExceptionId, Exception, exceptions);

impl RoutineId {
    pub const MAIN: Self = Self(0);
}

choice! {
    TokenClass { Keyword = "keyword", Number = "number", Text = "string", Comment = "comment", Marker = "marker" }
}

choice! {
    RoutineKind { Program = "program", Procedure = "procedure", Function = "function", Block = "block" }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Routine {
    pub name: String,
    pub kind: RoutineKind,
    pub parent: Option<RoutineId>,
    /// With static globals the main program has none to show, and here has one less than the first.
    pub depth: i32,
    /// The line of its heading.
    pub line: u32,
    /// From its `begin` to its `end`.
    pub body: Span,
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
        let variables =
            self.declarations.iter().map_while(|declaration| match declaration.meaning {
                Meaning::Variable { field } => Some(&self.fields[field as usize]),
                _ => None,
            });
        variables.take_while(|field| field.role == Role::Parameter)
    }

    /// The fields that lie in its frame.
    pub fn frame_fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| !field.is_static)
    }

    /// The offset from FP of the frame's lowest cell.
    pub fn lowest_offset(&self) -> i32 {
        self.frame_fields().map(|field| field.offset).min().unwrap_or(0)
    }

    /// The number of cells in its frame.
    pub fn size(&self) -> u64 {
        self.frame_fields().map(|field| u64::from(field.size)).sum()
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
        /// The first cell of a frame of PM/0, which PL/0 has no use for.
        FunctionValue = "function-value",
        Parameter = "parameter",
        DynamicLink = "dynamic-link",
        StaticLink = "static-link",
        /// Under dynamic scope, where the search for a name goes on, if that can differ from the caller.
        EnvironmentLink = "environment-link",
        /// The address of a local display.
        DisplayPointer = "display-pointer",
        ReturnAddress = "return-address",
        SavedRegister = "saved-register",
        Local = "local",
        /// The display slot that this frame took over, as it was before.
        SavedSlot = "saved-slot",
        /// A display that lies in the frame: a local one, or a copied one.
        OwnDisplay = "own-display",
        /// A slot of the name table, as it was before this frame bound the name.
        SavedBinding = "saved-binding",
        /// What closures and thunks over this frame take as their environment: a count, under a
        /// local display that display's address, then a copy of that many slots.
        DisplayCopy = "display-copy",
        /// Slots of the display or the name table, kept while a closure, a thunk or a `try` runs.
        KeptDisplay = "kept-display",
        /// The final value of a `for` loop.
        LoopLimit = "loop-limit",
        /// The address that a result is to be copied back to.
        CopyBack = "copy-back",
        /// The value of an argument that is no variable, for a parameter that needs an address.
        ArgumentValue = "argument-value",
        /// The value that a thunk has computed. It cannot be assigned to.
        ThunkValue = "thunk-value",
        /// An entry of the handler stack: the entry before, the handler's address, FP and TOS.
        Handler = "handler",
        /// The exception that is being handled.
        Caught = "caught",
        /// TOS and the handler stack, as a `goto` from an inner routine must find them.
        Landing = "landing",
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
    /// From FP to its lowest cell; for a static variable, its address.
    pub offset: i32,
    #[serde(rename = "static", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_static: bool,
    pub size: u32,
    #[serde(rename = "type", default, skip_serializing_if = "Option::is_none")]
    pub ty: Option<TypeId>,
    /// The call that a copy-back address is kept for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub site: Option<CallId>,
    /// How a parameter is passed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<Mode>,
    /// The COMMON block that it lies in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub common: Option<u32>,
}

impl Field {
    /// Whether the cell holds the address of the variable, not its value.
    pub fn is_reference(&self) -> bool {
        self.mode == Some(Mode::Reference)
    }

    /// Whether it starts with a thunk: a code pointer and an environment pointer. By need the
    /// value follows, and the code pointer is nil once that is known.
    pub fn is_lazy(&self) -> bool {
        self.mode.is_some_and(Mode::is_lazy)
    }

    /// The address of its lowest cell, in a frame at `fp`.
    pub fn address(&self, fp: Address) -> Address {
        if self.is_static { self.offset as Address } else { fp.wrapping_add_signed(self.offset) }
    }

    /// Whether dynamic scope finds it by its name. A result and a macro's parameter belong to the
    /// text of their routine alone.
    pub fn is_bound_by_name(&self) -> bool {
        matches!(self.role, Role::Parameter | Role::Local) && self.mode != Some(Mode::Macro)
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
    pub name: String,
    /// The routine that declares it, where that is known before the run.
    pub owner: Option<RoutineId>,
    pub purpose: Purpose,
    /// Whether it is in an argument, which is evaluated when the parameter is used.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub in_thunk: bool,
}

/// The code that evaluates an argument passed by name, by need or as a macro.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Thunk {
    pub entry: CodeAddress,
    /// The argument.
    pub span: Span,
    pub parameter: String,
    pub mode: Mode,
}

/// An exception that a `raise`, or a run-time error, can make.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Exception {
    pub class: TypeId,
    pub message: String,
}

/// A comment such as `{@here}`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Marker {
    pub name: String,
    pub line: u32,
}

impl Header {
    /// Whether any anonymous block has a record of its own.
    pub fn has_block_records(&self) -> bool {
        self.routines.iter().any(|routine| routine.kind == RoutineKind::Block)
    }

    /// The value that a setting had for this run, if the header records it.
    pub fn setting(&self, name: &str) -> Option<String> {
        let (discipline, convention) = (self.discipline, &self.convention);
        Some(match name {
            "lang" => self.language.name().into(),
            "dialect" => self.dialect.name().into(),
            "scope" => discipline.scope.name().into(),
            "access" => discipline.access.name().into(),
            "binding" => discipline.binding.name().into(),
            "pass" => self.pass.clone()?,
            "copy-address" => discipline.copy_address.name().into(),
            "copy-order" => discipline.copy_order.name().into(),
            "argument-order" => discipline.argument_order.name().into(),
            "alloc" => discipline.alloc.name().into(),
            "unwind" => discipline.unwind.name().into(),
            "leaf-display" => discipline.leaf_display.name().into(),
            "case" => discipline.case.name().into(),
            "convention" => convention.name.clone(),
            "globals" => convention.globals.name().into(),
            "first-depth" => convention.first_depth.to_string(),
            "input" => self.input.clone(),
            _ => return None,
        })
    }
}
