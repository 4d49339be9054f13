//! Checks a PL/0 program and lowers it to the IR, in one walk of its tree.
//!
//! This file has the blocks and their declarations, `names.rs` finds what a name means, and
//! `body.rs` has the statements and the expressions.

mod body;
mod names;

use std::collections::HashMap;

use super::tree::{Block, Declaration, Procedure};
use crate::front::common::{self, Markers, Name, Node, PassingOverrides, Request, Scopes, Trivia};
use crate::ir::Builder;
use crate::ir::program::{Expression, Program};
use crate::ir::standard::{INTEGER, TypeProfile};
use crate::source::{Diagnostic, Span};
use crate::trace::{Role, RoutineId, Value};
use body::Folding;
use names::Symbol;

/// The checked program, if it has no error. Errors and warnings go to `diagnostics`.
pub fn check(
    block: &Block,
    trivia: &Trivia,
    request: Request<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let ir = Builder::new(request.source, super::notation(), TypeProfile::TEXTBOOK, request.scope);
    let mut ir = Checker::new(ir, block, trivia, request).program();
    if ir.needs_second_pass() {
        ir = Checker::new(ir.second_pass(), block, trivia, request).program();
    }

    let passing = PassingOverrides::new(request.settings);
    common::finish(ir, &passing, request.settings, diagnostics)
}

struct Checker<'t> {
    ir: Builder<'t>,
    main_block: &'t Block,
    scopes: Scopes<Symbol>,
    markers: Markers<'t>,
    /// The blocks that we are within, the innermost last.
    open_blocks: Vec<OpenBlock<'t>>,
    /// Whether the setting `calls` takes the place of every body, which may then be a mere sketch.
    ignores_bodies: bool,
}

/// What it takes to call a procedure of a block ahead of its declaration.
struct OpenBlock<'t> {
    owner: RoutineId,
    /// How many scopes are open where the block declares its procedures.
    scope_depth: usize,
    /// The procedures that are still to come, by their names.
    coming: HashMap<&'t str, &'t Name>,
    /// Those that have been called already, and so have their routines.
    called_early: HashMap<&'t str, RoutineId>,
}

/// The main program has no name in the source.
fn main_name() -> Name {
    Name::new("main", Span::default())
}

impl<'t> Checker<'t> {
    fn new(
        ir: Builder<'t>,
        main_block: &'t Block,
        trivia: &'t Trivia,
        request: Request<'_>,
    ) -> Self {
        Self {
            scopes: Scopes::new(ir.notation.letter_case),
            ir,
            main_block,
            markers: Markers::new(trivia),
            open_blocks: Vec::new(),
            ignores_bodies: request.settings.calls.is_some(),
        }
    }

    fn program(mut self) -> Builder<'t> {
        let max_integer = Value::Integer(self.ir.profile.integer.max());
        let max_integer = Expression::literal(max_integer, INTEGER, Span::default());
        self.scopes.declare_implicit("maxint", Symbol::Constant(max_integer));

        let name = main_name();
        self.ir.add_main_program(&name.text, name.span);
        self.block(self.main_block, Span::new(0, u32::MAX));
        self.ir
    }

    /// Checks the declarations and the body of the current routine, all of whose text lies in
    /// `extent`, and gives the routine that body.
    fn block(&mut self, block: &'t Block, extent: Span) {
        // A procedure may be called ahead of its declaration, so those to come are listed first.
        let mut coming = HashMap::new();
        for procedure in block.procedures() {
            let name = &procedure.kind.name;
            coming.entry(name.text.as_str()).or_insert(name);
        }

        self.scopes.open();
        self.open_blocks.push(OpenBlock {
            owner: self.ir.current,
            scope_depth: self.scopes.depth(),
            coming,
            called_early: HashMap::new(),
        });
        for declaration in &block.declarations {
            self.declaration(declaration);
        }
        self.open_blocks.pop();

        // A chain of calls that the settings state takes the place of every body.
        let statements = if self.ignores_bodies { &[] } else { block.body.as_slice() };
        // The inner procedures have taken their markers, which are comments such as `{@here}`. So
        // any that are left in `extent` are this block's.
        let mut body = Vec::new();
        self.sequence(statements, extent, &mut body);
        self.scopes.close();

        let routine = self.ir.routine_mut();
        routine.body = body;
        routine.body_span = block.body_span;
    }

    fn declaration(&mut self, declaration: &'t Declaration) {
        match declaration {
            Declaration::Constant(name, value) => {
                let value = self.expression(value, Folding::Constants);
                let value = self.ir.require_constant(value);
                self.scopes.declare(&mut self.ir, name, Symbol::Constant(value));
            }
            Declaration::Variable(name) => {
                let variable = self.ir.add_variable(&name.text, INTEGER, Role::Local);
                self.scopes.declare(&mut self.ir, name, Symbol::Variable(variable));
            }
            Declaration::Procedure(procedure) => self.procedure(procedure),
        }
    }

    fn procedure(&mut self, procedure: &'t Node<Procedure>) {
        let Procedure { name, block } = &*procedure.kind;

        // It is declared ahead of its block, so that it can call itself.
        let called_early = self.open_blocks.last_mut().and_then(|open| {
            open.coming.remove(name.text.as_str());
            open.called_early.remove(name.text.as_str())
        });
        let id = match called_early {
            Some(id) => id,
            None => {
                let id = self.add_procedure(name);
                self.scopes.declare(&mut self.ir, name, Symbol::Procedure(id));
                id
            }
        };

        let outer = std::mem::replace(&mut self.ir.current, id);
        self.block(block, procedure.span);
        self.ir.current = outer;
    }

    fn add_procedure(&mut self, name: &Name) -> RoutineId {
        let signature = self.ir.routine_type(Vec::new(), None, name.span);
        self.ir.add_routine(&name.text, signature, name.span)
    }
}
