//! The procedures of a code file, which has no names and no declarations. Each place that is called
//! starts one, the L of its first CAL tells what encloses it, and its INC how many variables it has.

use std::collections::HashMap;

use super::{Mark, PCode, Word, finish, layouts};
use crate::compile::Target;
use crate::compile::header::{Provenance, Tables};
use crate::ir::MAX_NESTING;
use crate::ir::program::{Program, Routine, Variable};
use crate::settings::{Convention, Discipline};
use crate::source::{Diagnostic, Source, Span};
use crate::trace::{
    Action, CallId, CallSite, Callee, CodeAddress, Declaration, Marker, Meaning, Purpose, Role,
    RoutineId, RoutineKind, Statement, StatementId, TypeId, TypeKind, Types, Use, UseId,
};

/// The cells of a larger frame have no names past this many.
const MAX_VARIABLES: i64 = 100;
const INTEGER: TypeId = TypeId(0);

struct Survey<'s> {
    source: &'s Source,
    links: i64,
    words: Vec<Word>,
    routines: Vec<Routine>,
    tables: Tables,
    /// For each instruction, the first procedure that was found to reach it.
    owners: Vec<Option<RoutineId>>,
    /// By where their opening jumps lead.
    called: HashMap<CodeAddress, RoutineId>,
    warnings: Vec<Diagnostic>,
}

pub fn load(
    file: crate::ir::program::CodeFile,
    source: &Source,
    convention: &Convention,
    provenance: Provenance,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<PCode, Diagnostic> {
    let crate::ir::program::CodeFile { notation, instructions, markers } = file;
    let mut survey = Survey {
        source,
        links: convention.machine.links().into(),
        owners: vec![None; instructions.len()],
        words: instructions
            .into_iter()
            .map(|(instruction, span)| Word::new(instruction, span))
            .collect(),
        routines: Vec::new(),
        tables: Tables::default(),
        called: HashMap::new(),
        warnings: Vec::new(),
    };
    survey.declare(0, None);
    let mut done = 0;
    while done < survey.routines.len() {
        survey.explore(RoutineId(done as u32))?;
        done += 1;
    }
    for (name, span) in markers {
        let next = survey.words.partition_point(|word| word.span.start < span.start);
        if let Some(word) = survey.words.get_mut(next) {
            word.marks.push(Mark::Marker(survey.tables.markers.len() as u32));
            survey.tables.markers.push(Marker { name, line: source.line_of(span.start) });
        }
    }
    (0..survey.words.len()).for_each(|address| survey.annotate(address));
    let Survey { words, routines, tables, warnings, .. } = survey;
    diagnostics.extend(warnings.into_iter().take(10));
    let mut types = Types::default();
    types.put(INTEGER, "integer", 1, TypeKind::Integer { low: i64::MIN, high: i64::MAX });
    let program = Program::new(notation, types, routines);
    let target = Target::new(&program, source, convention, Discipline::default());
    Ok(finish(&target, &layouts(&target)?, words, tables, provenance))
}

/// `a` for the main block, `b` for the first procedure; after `z`, `aa`.
fn letters(routine: usize) -> String {
    let last = char::from(b'a' + (routine % 26) as u8);
    format!("{}{last}", (routine / 26).checked_sub(1).map(letters).unwrap_or_default())
}

impl Survey<'_> {
    /// Where the jumps from `entry` on lead.
    fn past_jumps(&self, entry: CodeAddress) -> CodeAddress {
        const FEW: usize = 16;
        let onward = |&at: &CodeAddress| {
            let instruction = self.words[at as usize].instruction;
            instruction.target().filter(|_| instruction.action == Action::Jump)
        };
        std::iter::successors(Some(entry), onward).take(FEW).last().unwrap_or(entry)
    }

    fn declare(&mut self, entry: CodeAddress, parent: Option<RoutineId>) -> RoutineId {
        let id = RoutineId(self.routines.len() as u32);
        let first = self.past_jumps(entry) as usize;
        let (opening, span) = (self.words[first].instruction, self.words[first].span);
        let size = if opening.action == Action::Reserve { opening.m } else { 0 };
        let name = parent.map_or("main".into(), |_| format!("p{first}"));
        let mut routine = Routine::new(name.clone(), RoutineKind::Program, span);
        for offset in self.links..size.min(self.links + MAX_VARIABLES) {
            let name = format!("{}{offset}", letters(id.index()));
            let meaning = Meaning::Variable { field: routine.variables.len() as u32 };
            routine.declarations.push(Declaration { name: name.clone(), from: 0, meaning });
            routine.variables.push(Variable::new(name, INTEGER, Role::Local));
        }
        if let Some(outer) = parent.map(|parent| &mut self.routines[parent.index()]) {
            (routine.kind, routine.parent, routine.level) =
                (RoutineKind::Procedure, parent, outer.level + 1);
            outer.declarations.push(Declaration {
                name: name.clone(),
                from: 0,
                meaning: Meaning::Routine { routine: id },
            });
            self.called.insert(first as CodeAddress, id);
        }
        self.words[first].about = name;
        self.routines.push(routine);
        self.tables.entries.push(entry);
        id
    }

    fn ancestor(&self, routine: RoutineId, links: u32) -> Option<RoutineId> {
        std::iter::successors(Some(routine), |inner| self.routines[inner.index()].parent)
            .nth(links as usize)
    }

    /// Follows every path from the routine's entry, and declares the procedures that it calls.
    fn explore(&mut self, id: RoutineId) -> Result<(), Diagnostic> {
        let mut pending = vec![self.tables.entries[id.index()] as usize];
        while let Some(address) = pending.pop() {
            let Some(owner @ None) = self.owners.get_mut(address) else { continue };
            *owner = Some(id);
            let Word { instruction, span, .. } = self.words[address];
            let body = &mut self.routines[id.index()].body_span;
            *body = Span::new(body.start, body.end.max(span.end));
            let onward =
                !matches!(instruction.action, Action::Jump | Action::Return | Action::Halt);
            match instruction.action {
                Action::Call => self.call(id, address)?,
                _ => pending.extend(instruction.target().map(|target| target as usize)),
            }
            pending.extend(onward.then_some(address + 1));
        }
        Ok(())
    }

    fn call(&mut self, caller: RoutineId, address: usize) -> Result<(), Diagnostic> {
        let Word { instruction, span, .. } = self.words[address];
        let (entry, parent) = (instruction.m as CodeAddress, self.ancestor(caller, instruction.l));
        let known = self.called.get(&self.past_jumps(entry)).copied();
        let callee = known.unwrap_or_else(|| self.declare(entry, parent.or(Some(RoutineId::MAIN))));
        let routine = &self.routines[callee.index()];
        if routine.level > MAX_NESTING {
            let message = format!("this procedure is nested more than {MAX_NESTING} deep");
            return Err(Diagnostic::error(message)
                .at(span)
                .hint("CAL 0 calls a child, and CAL 1 a sibling"));
        }
        if parent.is_some() && routine.parent != parent {
            let warning = Diagnostic::warning(format!(
                "this call gives {} another enclosing block than its first call does",
                routine.name
            ));
            self.warnings.push(
                warning.at(span).hint("check each L; the depths in figures follow the first call"),
            );
        }
        self.words[address].about.clone_from(&routine.name);
        self.words[address].call = Some((CallId(self.tables.calls.len() as u32), callee));
        let line = self.source.line_of(span.start);
        self.tables.calls.push(CallSite {
            caller,
            line,
            span,
            arguments: Vec::new(),
            callee: Callee::Routine(callee),
        });
        Ok(())
    }

    /// Makes an instruction a statement, and names the variable that it uses.
    fn annotate(&mut self, address: usize) {
        let Some(routine) = self.owners[address] else { return };
        let Word { instruction, span, .. } = self.words[address];
        let statement = StatementId(self.tables.statements.len() as u32);
        if !matches!(instruction.action, Action::Jump | Action::Reserve) {
            self.tables.statements.push(Statement {
                routine,
                line: self.source.line_of(span.start),
                span,
            });
            self.words[address].marks.push(Mark::Statement(statement));
        }
        let purpose = match instruction.action {
            Action::Load => Purpose::Read,
            Action::Store => Purpose::Write,
            Action::Call => Purpose::Call,
            _ => return,
        };
        let Some(owner) = self.ancestor(routine, instruction.l) else {
            let level = self.routines[routine.index()].level;
            let warning = Diagnostic::warning(format!(
                "L is {}, which leads past the main block",
                instruction.l
            ));
            return self
                .warnings
                .push(warning.at(span).hint(format!("here it can be at most {level}")));
        };
        let variables = &self.routines[owner.index()].variables;
        let variable =
            usize::try_from(instruction.m - self.links).ok().and_then(|nth| variables.get(nth));
        if let Some(Variable { name, .. }) = variable.filter(|_| purpose != Purpose::Call) {
            self.words[address].about.clone_from(name);
            if owner != routine {
                self.words[address].marks.push(Mark::Use(UseId(self.tables.uses.len() as u32)));
                self.tables.uses.push(Use {
                    statement,
                    name: name.clone(),
                    owner: Some(owner),
                    purpose,
                    in_thunk: false,
                });
            }
        }
    }
}
