//! The first line of a trace: all that is known about a program before it runs.
//!
//! The header is a set of tables, which events refer to by index. Start at [`Header`], then read
//! `routine.rs` and `field.rs` for the layout of frames. `site.rs` and `code.rs` have the other
//! tables. `scope.rs`, `functions.rs`, `machine.rs` and `statics.rs` answer questions from them.

pub(super) mod code;
pub(super) mod field;
mod functions;
mod machine;
pub(super) mod routine;
pub(super) mod scope;
pub(super) mod site;
mod statics;

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::{
    CallSite, CaseTable, CodeAddress, CodeLine, Common, Exception, LinkedUnit, MarkerSite,
    Notation, Routine, RoutineKind, StatementSite, Structure, Thunk, Types, Use,
};
use crate::settings::{Choice, Convention, Dialect, Discipline, Language, choice};
use crate::source::{Source, Span};
use statics::StaticIndex;

/// What the `format` field of every trace says.
pub const FORMAT: &str = "framewise-trace";

/// The newest version of the format. A program that needs nothing of it is still written in
/// version 1, which older releases can read.
pub const VERSION: u32 = 2;

/// A compiled program, and the settings that it is run with.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    pub format: String,
    pub version: u32,
    /// The name of the source file, without its folder.
    pub file: String,
    /// This serves only to name the language. What differs between languages is in `notation`.
    pub language: Language,
    /// How the language writes things. A saved trace may lack this, and the reader then fills
    /// it in.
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
    /// The main program comes first, and a routine comes after the one that declares it.
    pub routines: Vec<Routine>,
    pub statements: Vec<StatementSite>,
    pub calls: Vec<CallSite>,
    pub uses: Vec<Use>,
    pub markers: Vec<MarkerSite>,
    pub thunks: Vec<Thunk>,
    pub exceptions: Vec<Exception>,
    /// The constant strings and sets. They take the first numbers that a text value can have.
    pub literals: Vec<String>,
    /// Under shallow access, the name that each slot of the name table is for.
    pub name_table: Vec<String>,
    /// The number of cells in the static area, which starts at address 0.
    pub static_size: u32,
    /// If the convention would keep the globals in the main program's frame, but the language gives
    /// them fixed addresses: their places among its fields. `state` reports them with that frame.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub moved_globals: Option<Vec<u32>>,
    /// The instructions, by address.
    pub code: Vec<CodeLine>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub case_tables: Vec<CaseTable>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub commons: Vec<Common>,
    /// The units that are compiled apart, in the order in which they are linked.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub units: Vec<LinkedUnit>,
    /// A cache for [`Self::static_field_at`], which starts empty.
    #[serde(skip)]
    pub static_index: StaticIndex,
}

/// Declares the index type of one of the header's tables.
macro_rules! table_index {
    ($id:ident, $item:ty, $table:ident) => {
        #[doc = concat!("An index into [`Header::", stringify!($table), "`].")]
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
table_index!(StatementId, StatementSite, statements);
table_index!(CallId, CallSite, calls);
table_index!(UseId, Use, uses);
table_index!(ThunkId, Thunk, thunks);
table_index!(ExceptionId, Exception, exceptions);

impl RoutineId {
    /// The main program.
    pub const MAIN: Self = Self(0);
}

choice! {
    /// How a listing highlights a token.
    TokenClass {
        Keyword = "keyword",
        Number = "number",
        Text = "string",
        Comment = "comment",
        Marker = "marker",
    }
}

impl Header {
    /// Every routine, starting with the main program.
    pub fn routine_ids(&self) -> impl Iterator<Item = RoutineId> + use<> {
        (0..self.routines.len() as u32).map(RoutineId)
    }

    /// The routine whose code starts at `entry`.
    pub fn routine_at(&self, entry: CodeAddress) -> Option<RoutineId> {
        let index = match self.routines.binary_search_by_key(&entry, |routine| routine.entry) {
            Ok(index) => index,
            // A code file, or a link order, can put the routines out of the order of their code.
            Err(_) => self.routines.iter().position(|routine| routine.entry == entry)?,
        };
        Some(RoutineId(index as u32))
    }

    /// The thunk whose code starts at `entry`.
    pub fn thunk_at(&self, entry: CodeAddress) -> Option<&Thunk> {
        self.thunks.iter().find(|thunk| thunk.entry == entry)
    }

    /// Whether no routine encloses another. The main program is then the parent of the rest only
    /// in form.
    pub fn is_flat(&self) -> bool {
        self.notation.structure == Structure::Units
    }

    /// Whether the source is machine code, and so its own listing.
    pub fn is_code_file(&self) -> bool {
        self.notation.structure == Structure::Code
    }

    /// Whether any anonymous block is shown with a record of its own.
    pub fn has_block_records(&self) -> bool {
        self.routine_ids().any(|id| self[id].kind == RoutineKind::Block && self.is_activation(id))
    }

    /// The value that a setting had for this run, if the header records it.
    pub fn setting(&self, name: &str) -> Option<String> {
        let discipline = self.discipline;
        let convention = &self.convention;

        let value = match name {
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
        };
        Some(value)
    }
}
