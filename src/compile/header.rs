//! Describes compiled code in a trace's header.

use super::Target;
use super::layout::Layout;
use crate::settings::Language;
use crate::source::Span;
use crate::trace::{
    CallSite, CaseTable, CodeAddress, CodeLine, Declaration, FORMAT, Header, Marker, Meaning,
    Routine, Statement, Thunk, TokenClass, Unit, Use, VERSION, Waypoint,
};

/// What the header says that the compiler has no use for.
pub struct Provenance {
    pub file: String,
    pub language: Language,
    pub input: String,
    pub pass: Option<String>,
    pub tokens: Vec<(Span, TokenClass)>,
}

/// The header's tables that are filled as code is emitted.
#[derive(Default)]
pub struct Tables {
    pub statements: Vec<Statement>,
    pub calls: Vec<CallSite>,
    pub uses: Vec<Use>,
    pub markers: Vec<Marker>,
    pub entries: Vec<CodeAddress>,
    pub thunks: Vec<Thunk>,
    pub literals: Vec<String>,
    /// By routine.
    pub flows: Vec<Vec<Waypoint>>,
    pub case_tables: Vec<CaseTable>,
    pub units: Vec<Unit>,
}

pub fn describe(
    target: &Target<'_>,
    layouts: &[Layout],
    static_size: u32,
    code: Vec<CodeLine>,
    tables: Tables,
    provenance: Provenance,
) -> Header {
    let Target { program, source, convention, discipline, .. } = *target;
    let mut flows = tables.flows.into_iter();
    let routines = program.routines.iter().zip(layouts).zip(&tables.entries).map(
        |((routine, layout), &entry)| {
            let placed = |declaration: &Declaration| Declaration {
                meaning: match declaration.meaning {
                    Meaning::Variable { field } => {
                        Meaning::Variable { field: layout.variables[field as usize] as u32 }
                    }
                    other => other,
                },
                ..declaration.clone()
            };
            Routine {
                name: routine.name.clone(),
                kind: routine.kind,
                parent: routine.parent,
                depth: (convention.first_depth + routine.level) as i32
                    - i32::from(target.has_static_globals()),
                record: layout.record,
                line: source.line_of(routine.span.start),
                body: routine.body_span,
                entry,
                declarations: routine.declarations.iter().map(placed).collect(),
                fields: layout.fields.clone(),
                flow: flows.next().unwrap_or_default(),
            }
        },
    );
    Header {
        static_index: Default::default(),
        format: FORMAT.into(),
        version: VERSION,
        file: provenance.file,
        language: provenance.language,
        notation: program.notation.clone(),
        dialect: program.dialect,
        discipline,
        pass: provenance.pass,
        convention: convention.clone(),
        input: provenance.input,
        source: source.clone(),
        tokens: provenance.tokens,
        types: program.types.clone(),
        routines: routines.collect(),
        statements: tables.statements,
        calls: tables.calls,
        uses: tables.uses,
        markers: tables.markers,
        thunks: tables.thunks,
        exceptions: program.exceptions.clone(),
        name_table: target.name_table.clone(),
        static_size,
        code,
        literals: tables.literals,
        case_tables: tables.case_tables,
        commons: super::link::commons(target),
        units: tables.units,
    }
}
