//! The header of a trace: all that figures are told about a compiled program before it runs.

use super::Compilation;
use super::field::is_declared_static;
use super::layout::{Layout, ProgramLayout};
use super::linker;
use crate::ir::program;
use crate::settings::{Globals, Language};
use crate::source::Span;
use crate::trace::{
    CallId, CallSite, CaseTable, CodeAddress, CodeLine, FORMAT, Header, LinkedUnit, MarkerSite,
    Meaning, Routine, RoutineId, StatementId, StatementSite, Thunk, TokenClass, Use, UseId,
    VERSION, Waypoint,
};

/// What the header says about where a program came from. The compiler only passes it on.
pub struct Provenance {
    /// The name of the source file, without its folder.
    pub file: String,
    pub language: Language,
    /// What the program is given to read.
    pub input: String,
    /// The `pass` setting, if it was given.
    pub pass: Option<String>,
    /// The tokens that a listing highlights, in order.
    pub tokens: Vec<(Span, TokenClass)>,
}

/// The header's tables that are filled as code is emitted. Probes refer to their rows by index.
#[derive(Default)]
pub struct HeaderTables {
    pub statements: Vec<StatementSite>,
    calls: Vec<CallSite>,
    uses: Vec<Use>,
    markers: Vec<MarkerSite>,
    pub thunks: Vec<Thunk>,
    pub literals: Vec<String>,
    pub case_tables: Vec<CaseTable>,
    pub units: Vec<LinkedUnit>,
    /// For each routine, where its code starts.
    pub entries: Vec<CodeAddress>,
    /// For each routine, its control flow.
    pub flows: Vec<Vec<Waypoint>>,
}

impl HeaderTables {
    pub fn add_statement(&mut self, statement: StatementSite) -> StatementId {
        self.statements.push(statement);
        StatementId(self.statements.len() as u32 - 1)
    }

    pub fn add_call(&mut self, call: CallSite) -> CallId {
        self.calls.push(call);
        CallId(self.calls.len() as u32 - 1)
    }

    pub fn add_use(&mut self, variable_use: Use) -> UseId {
        self.uses.push(variable_use);
        UseId(self.uses.len() as u32 - 1)
    }

    /// Adds a marker, and gives its index.
    pub fn add_marker(&mut self, marker: MarkerSite) -> u32 {
        self.markers.push(marker);
        self.markers.len() as u32 - 1
    }

    /// Adds a constant string or set, and gives its index.
    pub fn add_literal(&mut self, text: &str) -> u32 {
        self.literals.push(text.to_owned());
        self.literals.len() as u32 - 1
    }
}

/// Makes the header of a trace, which is all that figures are told about a program before it runs.
/// This is the last step of compiling.
///
/// `code` is the listing, `tables` were filled as the code was emitted, and `provenance` says where
/// the program came from.
pub fn describe(
    compilation: &Compilation<'_>,
    layout: &ProgramLayout,
    code: Vec<CodeLine>,
    tables: HeaderTables,
    provenance: Provenance,
) -> Header {
    let program = compilation.program;

    // The flows, the entries, the frames and the routines are all indexed by routine id.
    let mut routines = Vec::new();
    for (index, flow) in tables.flows.into_iter().enumerate() {
        let routine = &program.routines[index];
        let frame = &layout.frames[index];
        routines.push(describe_routine(compilation, routine, frame, tables.entries[index], flow));
    }

    // The header has the convention as it was followed.
    let mut convention = compilation.convention.clone();
    let mut moved_globals = None;
    if compilation.has_static_globals() && convention.globals == Globals::Frame {
        convention.globals = Globals::Static;
        moved_globals = Some(frame_globals(compilation, &layout.frames[RoutineId::MAIN.index()]));
    }

    Header {
        // This is a cache, which is filled when it is first used.
        static_index: Default::default(),
        format: FORMAT.into(),
        version: if program.traits.needs_trace_version_2 { VERSION } else { 1 },
        file: provenance.file,
        language: provenance.language,
        notation: program.notation.clone(),
        dialect: program.dialect,
        discipline: compilation.discipline,
        pass: provenance.pass,
        convention,
        input: provenance.input,
        source: compilation.source.clone(),
        tokens: provenance.tokens,
        types: program.types.clone(),
        routines,
        statements: tables.statements,
        calls: tables.calls,
        uses: tables.uses,
        markers: tables.markers,
        thunks: tables.thunks,
        exceptions: program.exceptions.clone(),
        name_table: compilation.name_table.clone(),
        static_size: layout.static_size,
        moved_globals,
        code,
        literals: tables.literals,
        case_tables: tables.case_tables,
        commons: linker::common_blocks(compilation),
        units: tables.units,
    }
}

/// The places, among the fields of the main program's `layout`, of the globals that its frame would
/// hold if it held any.
fn frame_globals(compilation: &Compilation<'_>, layout: &Layout) -> Vec<u32> {
    let variables = compilation.program[RoutineId::MAIN].variables.iter();
    variables
        .zip(&layout.variable_indexes)
        .filter(|(variable, _)| variable.role.is_variable())
        .filter(|(variable, _)| !is_declared_static(compilation, variable))
        .map(|(_, &index)| index as u32)
        .collect()
}

/// What the header says about one routine. `entry` is where its code starts, and `flow` is the list
/// of boxes and marks from which its flowchart is drawn.
fn describe_routine(
    compilation: &Compilation<'_>,
    routine: &program::Routine,
    layout: &Layout,
    entry: CodeAddress,
    flow: Vec<Waypoint>,
) -> Routine {
    // The IR numbers a variable among the routine's variables, and the header among its fields.
    let mut declarations = routine.declarations.clone();
    for declaration in &mut declarations {
        if let Meaning::Variable { field } = &mut declaration.meaning {
            *field = layout.variable_indexes[*field as usize] as u32;
        }
    }

    // A level counts from 0 at the main program, and a depth from the convention's `first_depth`.
    // With static globals, that first depth goes to the routines that the main program declares.
    let mut depth = (compilation.convention.first_depth + routine.level) as i32;
    if compilation.has_static_globals() {
        depth -= 1;
    }

    Routine {
        name: routine.name.clone(),
        kind: routine.kind,
        parent: routine.parent,
        depth,
        record: layout.record,
        line: compilation.source.line_of(routine.span.start),
        body: routine.body_span,
        entry,
        declarations,
        inner_scopes: routine.inner_scopes.clone(),
        fields: layout.fields.clone(),
        flow,
    }
}
