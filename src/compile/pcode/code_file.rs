//! Loads a file of P-code, and works out the program that it could have come from.
//!
//! Such a file has no names and no declarations, but figures need procedures and variables:
//!
//! - Each address that is called starts a procedure, which is named after it, such as `p12`.
//! - The `L` of the first CAL to a procedure tells which procedure encloses it.
//! - Its INC tells how many variables it has. Each is named by a letter for the procedure and by
//!   its offset, such as `b4`.

use std::collections::HashMap;

use super::{CodeWord, PCode, PProbe, lay_out};
use crate::compile::Compilation;
use crate::compile::header::{HeaderTables, Provenance};
use crate::ir::MAX_NESTING;
use crate::ir::program::{CodeFile, Program, Routine, Variable};
use crate::settings::{Convention, Discipline};
use crate::source::{Diagnostic, Source, Span};
use crate::trace::{
    CallSite, Callee, CodeAddress, Declaration, MarkerSite, Meaning, PAction, Purpose, Role,
    RoutineId, RoutineKind, StatementId, StatementSite, TypeId, TypeKind, Types, Use,
};

/// The cells of a larger frame have no names past this many.
const MAX_VARIABLES: i64 = 100;
/// No more jumps than this are followed in a row, since they may go round in a circle.
const MAX_JUMPS: usize = 15;
/// No more warnings than this are given about one file.
const MAX_WARNINGS: usize = 10;
/// The type of every variable.
const INTEGER: TypeId = TypeId(0);

/// Makes a file of P-code ready to run. Warnings about it are added to `diagnostics`.
///
/// The file has only instructions, and markers that name points to draw. Figures need procedures
/// and variables too, so those are worked out from the code.
pub fn load(
    file: CodeFile,
    source: &Source,
    convention: &Convention,
    provenance: Provenance,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<PCode, Diagnostic> {
    let CodeFile { notation, instructions, markers } = file;
    // A word is an instruction, with what the machine is to log about it.
    let words =
        instructions.into_iter().map(|(instruction, span)| CodeWord::new(instruction, span));
    let mut loader = CodeFileLoader::new(words.collect(), source, convention);

    loader.find_routines()?;
    for (name, span) in markers {
        loader.attach_marker(name, span);
    }
    for address in 0..loader.words.len() {
        loader.annotate(address);
    }

    let CodeFileLoader { words, routines, tables, warnings, .. } = loader;
    diagnostics.extend(warnings.into_iter().take(MAX_WARNINGS));

    // The routines have no bodies, but they are enough to lay out frames and to make a header.
    let mut types = Types::default();
    types.define(INTEGER, "integer", 1, TypeKind::Integer { low: i64::MIN, high: i64::MAX });
    let program = Program::new(notation, types, routines);
    let compilation = Compilation::new(&program, source, convention, Discipline::default());
    Ok(PCode::new(&compilation, &lay_out(&compilation)?, words, tables, provenance))
}

struct CodeFileLoader<'s> {
    source: &'s Source,
    /// The offset of a frame's first variable, which comes just after the links.
    first_variable: i64,
    words: Vec<CodeWord>,
    /// The main block, and the procedures that have been found so far.
    routines: Vec<Routine>,
    tables: HeaderTables,
    /// For each instruction, the first routine that was found to reach it.
    owners: Vec<Option<RoutineId>>,
    /// Each procedure, by the address that its opening jumps lead to.
    procedure_at: HashMap<CodeAddress, RoutineId>,
    warnings: Vec<Diagnostic>,
}

impl<'s> CodeFileLoader<'s> {
    fn new(words: Vec<CodeWord>, source: &'s Source, convention: &Convention) -> Self {
        Self {
            source,
            first_variable: convention.machine.links().into(),
            owners: vec![None; words.len()],
            words,
            routines: Vec::new(),
            tables: HeaderTables::default(),
            procedure_at: HashMap::new(),
            warnings: Vec::new(),
        }
    }

    /// Explores the main block, and then each procedure that is found on the way.
    fn find_routines(&mut self) -> Result<(), Diagnostic> {
        self.declare_routine(0, None);

        let mut explored = 0;
        while explored < self.routines.len() {
            self.explore(RoutineId(explored as u32))?;
            explored += 1;
        }
        Ok(())
    }

    /// Adds the routine that starts at `entry`, and makes up a name for it, since P-code has none.
    /// Only the main block has no parent.
    fn declare_routine(&mut self, entry: CodeAddress, parent: Option<RoutineId>) -> RoutineId {
        let id = RoutineId(self.routines.len() as u32);
        // A block may open with a jump over its inner procedures. Its body starts where that leads.
        let body = self.skip_jumps(entry);
        let CodeWord { instruction, span, .. } = self.words[body as usize];

        let mut routine = match parent {
            None => Routine::new("main".into(), RoutineKind::Program, span),
            Some(_) => Routine::new(format!("p{body}"), RoutineKind::Procedure, span),
        };
        // A body that starts with an INC has the size of its frame in the `M` of that.
        if instruction.action == PAction::Reserve {
            self.declare_variables(&mut routine, id, instruction.m);
        }

        if let Some(parent_id) = parent {
            let parent = &mut self.routines[parent_id.index()];
            routine.parent = Some(parent_id);
            routine.level = parent.level + 1;

            let meaning = Meaning::Routine { routine: id };
            // The name is visible from byte 0 of the source, and so everywhere.
            parent.declarations.push(Declaration { name: routine.name.clone(), from: 0, meaning });
            self.procedure_at.insert(body, id);
        }

        self.words[body as usize].comment.clone_from(&routine.name);
        // These three lists are indexed by routine id, and so grow together.
        self.routines.push(routine);
        self.tables.entries.push(entry);
        // Code that is written by hand has no structured control flow to draw.
        self.tables.flows.push(Vec::new());
        id
    }

    /// Gives a routine a variable for each cell of its frame past the links.
    fn declare_variables(&self, routine: &mut Routine, id: RoutineId, frame_size: i64) {
        let prefix = variable_prefix(id.index());
        let end = frame_size.min(self.first_variable + MAX_VARIABLES);

        for offset in self.first_variable..end {
            let name = format!("{prefix}{offset}");
            let meaning = Meaning::Variable { field: routine.variables.len() as u32 };
            routine.declarations.push(Declaration { name: name.clone(), from: 0, meaning });
            routine.variables.push(Variable::new(name, INTEGER, Role::Local));
        }
    }

    /// Where the jumps from `entry` on lead. A procedure may be called at its JMP or at its INC.
    fn skip_jumps(&self, entry: CodeAddress) -> CodeAddress {
        let mut address = entry;
        for _ in 0..MAX_JUMPS {
            let instruction = self.words[address as usize].instruction;
            if instruction.action != PAction::Jump {
                break;
            }
            address = instruction.m as CodeAddress;
        }
        address
    }

    /// The routine that is `hops` static links out from `routine`, unless that is past the main
    /// block.
    fn ancestor(&self, routine: RoutineId, hops: u32) -> Option<RoutineId> {
        let mut ancestor = routine;
        for _ in 0..hops {
            ancestor = self.routines[ancestor.index()].parent?;
        }
        Some(ancestor)
    }

    /// Follows every path from a routine's entry, and declares the procedures that it calls.
    fn explore(&mut self, id: RoutineId) -> Result<(), Diagnostic> {
        let mut pending = vec![self.tables.entries[id.index()] as usize];
        while let Some(address) = pending.pop() {
            // A path ends where it runs off the code, or meets code that has been explored.
            let Some(owner @ None) = self.owners.get_mut(address) else { continue };
            *owner = Some(id);

            let CodeWord { instruction, span, .. } = self.words[address];
            let body = &mut self.routines[id.index()].body_span;
            *body = Span::new(body.start, body.end.max(span.end));

            if instruction.action == PAction::Call {
                self.record_call(id, address)?;
            } else if let Some(target) = instruction.target() {
                pending.push(target as usize);
            }

            let falls_through =
                !matches!(instruction.action, PAction::Jump | PAction::Return | PAction::Halt);
            if falls_through {
                pending.push(address + 1);
            }
        }
        Ok(())
    }

    /// Records the CAL at `address`, and declares its procedure if this is the first call of it to
    /// be found.
    ///
    /// In `CAL L M`, `M` is the address of the procedure, and `L` is how many static links lead
    /// from `caller` to the block that encloses it. That is all that a code file says about
    /// nesting.
    fn record_call(&mut self, caller: RoutineId, address: usize) -> Result<(), Diagnostic> {
        let CodeWord { instruction, span, .. } = self.words[address];
        let entry = instruction.m as CodeAddress;
        let parent = self.ancestor(caller, instruction.l);

        let callee = match self.procedure_at.get(&self.skip_jumps(entry)) {
            Some(&callee) => callee,
            // There is no `parent` if L leads past the main block. `annotate` warns of that.
            None => self.declare_routine(entry, Some(parent.unwrap_or(RoutineId::MAIN))),
        };

        let routine = &self.routines[callee.index()];
        if routine.level > MAX_NESTING {
            let message = format!("this procedure is nested more than {MAX_NESTING} deep");
            let hint = "CAL 0 calls a child, and CAL 1 a sibling";
            return Err(Diagnostic::error(message).at(span).hint(hint));
        }
        if parent.is_some() && routine.parent != parent {
            let name = &routine.name;
            let message =
                format!("this call gives {name} another enclosing block than its first call does");
            let hint = "check each L; the depths in figures follow the first call";
            self.warnings.push(Diagnostic::warning(message).at(span).hint(hint));
        }

        let site = self.tables.add_call(CallSite {
            caller,
            line: self.source.line_of(span.start),
            span,
            arguments: Vec::new(),
            callee: Callee::Routine(callee),
        });
        let word = &mut self.words[address];
        word.call = Some((site, callee));
        word.comment.clone_from(&routine.name);
        Ok(())
    }

    /// Puts a marker on the first instruction after it in the file, if there is one.
    fn attach_marker(&mut self, name: String, span: Span) {
        let next = self.words.partition_point(|word| word.span.start < span.start);
        if let Some(word) = self.words.get_mut(next) {
            let line = self.source.line_of(span.start);
            word.marks.push(PProbe::Marker(self.tables.add_marker(MarkerSite { name, line })));
        }
    }

    /// Adds to the instruction at `address` what a trace needs to know of it, once all the routines
    /// have been found.
    ///
    /// A code file has no statements, so each instruction is logged as one. A LOD, a STO or a CAL
    /// also has its `L` checked, which is a number of static links to follow, and the first two get
    /// the name of their variable.
    fn annotate(&mut self, address: usize) {
        let CodeWord { instruction, span, .. } = self.words[address];

        // Code that no routine reaches is left as it is, and so is each JMP and each INC.
        let Some(routine) = self.owners[address] else { return };
        if matches!(instruction.action, PAction::Jump | PAction::Reserve) {
            return;
        }

        let line = self.source.line_of(span.start);
        let statement = self.tables.add_statement(StatementSite { routine, line, span });
        self.words[address].marks.push(PProbe::Statement(statement));

        if !matches!(instruction.action, PAction::Load | PAction::Store | PAction::Call) {
            return;
        }
        let Some(owner) = self.ancestor(routine, instruction.l) else {
            let level = self.routines[routine.index()].level;
            let message = format!("L is {}, which leads past the main block", instruction.l);
            let hint = format!("here it can be at most {level}");
            self.warnings.push(Diagnostic::warning(message).at(span).hint(hint));
            return;
        };

        if instruction.action != PAction::Call {
            self.name_variable(address, statement, owner);
        }
    }

    /// Names the variable of `owner` that the LOD or STO at `address` uses.
    fn name_variable(&mut self, address: usize, statement: StatementId, owner: RoutineId) {
        let word = &mut self.words[address];

        // The offset may be that of a link, or of a cell that has no name.
        let Ok(index) = usize::try_from(word.instruction.m - self.first_variable) else { return };
        let Some(variable) = self.routines[owner.index()].variables.get(index) else { return };
        word.comment.clone_from(&variable.name);

        let is_local = self.owners[address] == Some(owner);
        if !is_local {
            let is_load = word.instruction.action == PAction::Load;
            let site = self.tables.add_use(Use {
                statement,
                name: variable.name.clone(),
                owner: Some(owner),
                purpose: if is_load { Purpose::Read } else { Purpose::Write },
                in_thunk: false,
            });
            word.marks.push(PProbe::Use(site));
        }
    }
}

/// The letters for a routine's variables: `a` for the main block, `b` for the first procedure, and
/// `aa` after `z`.
fn variable_prefix(routine_index: usize) -> String {
    const LETTERS: usize = 26;

    let mut prefix = match routine_index / LETTERS {
        0 => String::new(),
        rounds => variable_prefix(rounds - 1),
    };
    prefix.push(char::from(b'a' + (routine_index % LETTERS) as u8));
    prefix
}
