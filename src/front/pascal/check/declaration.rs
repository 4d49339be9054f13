//! The program, blocks, and the declarations of everything but routines.

use super::Checker;
use super::names::Symbol;
use crate::front::common::Name;
use crate::front::pascal::tree::{self, Declaration};
use crate::ir::program::{FlexibleArray, Statement, StatementKind};
use crate::ir::standard::UNKNOWN;
use crate::source::Span;
use crate::trace::Role;

impl<'t> Checker<'t> {
    pub(super) fn program(&mut self) {
        let tree = self.tree;
        self.ir.add_main_program(&tree.name.text, tree.name.span);
        for unit in &tree.units {
            self.use_unit(unit);
        }

        self.scopes.open();
        self.block(&tree.block, Span::new(0, u32::MAX));

        self.copy_open_arrays();
        self.warn_of_wide_characters();
    }

    /// The routines of the supported units are always declared, so naming one changes little.
    fn use_unit(&mut self, unit: &Name) {
        match unit.text.to_lowercase().as_str() {
            // The other two use SysUtils, which makes an exception of a run-time error.
            "sysutils" | "math" | "strutils" => self.ir.traits.catches_faults = true,
            _ => {
                let message = format!("the unit {} is not supported", unit.text);
                let hint = "only SysUtils, Math and a little of StrUtils are";
                self.ir.error(unit.span, message, hint);
            }
        }
    }

    /// Checks the block of the current routine, all of whose text lies in `extent`.
    pub(super) fn block(&mut self, block: &'t tree::Block, extent: Span) {
        // The body starts by giving the initialized variables their values.
        let mut body = Vec::new();

        self.open_block(block);
        for declaration in &block.declarations {
            // A pointer's target may be declared later, but only within the same `type` part.
            if !matches!(declaration, Declaration::Type(..)) {
                self.resolve_pointers();
            }
            self.declaration(declaration, &mut body);
        }
        self.resolve_pointers();
        self.close_block();

        // A stated chain of calls takes the place of every body, which may be a mere sketch.
        // The inner routines have taken their markers, so any that are left are this block's.
        let statements = if self.settings.calls.is_some() { &[] } else { block.body.as_slice() };
        self.sequence(statements, extent, &mut body);
        self.check_gotos();

        let routine = self.ir.routine_mut();
        routine.body = body;
        routine.body_span = block.body_span;
    }

    /// Checks a declaration. What it does at each call is appended to `prologue`.
    fn declaration(&mut self, declaration: &'t Declaration, prologue: &mut Vec<Statement>) {
        match declaration {
            Declaration::Labels(names) => {
                for name in names {
                    self.declare_label(name);
                }
            }
            Declaration::Constant(name, value) => {
                let value = self.constant(value);
                self.declare(name, Symbol::Constant(value));
            }
            Declaration::TypedConstant(name, ty, value) => self.typed_constant(name, ty, value),
            Declaration::Type(name, definition) => self.type_declaration(name, definition),
            Declaration::Variables(names, ty) => self.variables(names, ty),
            Declaration::InitializedVariable(name, ty, value) => {
                prologue.push(self.initialized_variable(name, ty, value));
            }
            Declaration::Routine(routine) => self.routine(routine),
        }
    }

    fn type_declaration(&mut self, name: &Name, definition: &tree::Type) {
        let ty = self.ty(definition);

        // A new type takes this name. One that only gets a second name keeps its first.
        let is_new =
            !matches!(*definition.kind, tree::TypeKind::Named(_) | tree::TypeKind::Qualified(..));
        if is_new && ty != UNKNOWN {
            self.ir.types.rename(ty, &name.text);
        }
        self.declare(name, Symbol::Type(ty));
    }

    fn variables(&mut self, names: &[Name], definition: &tree::Type) {
        let (ty, bounds) = self.variable_type(definition);

        for name in names {
            let variable = self.ir.add_variable(&name.text, ty, Role::Local);
            if !bounds.is_empty() {
                let array = FlexibleArray { index: variable.index, bounds: bounds.clone() };
                self.ir.routine_mut().arrays.push(array);
            }
            self.declare(name, Symbol::Variable(variable));
        }
    }

    /// Declares a static variable, which is what a typed constant is.
    fn typed_constant(&mut self, name: &Name, definition: &tree::Type, value: &tree::Expression) {
        let ty = self.ty(definition);
        self.resolve_pointers();
        let initial = self.expression_as(value, ty, &format!("the first value of {}", name.text));

        let variable = self.ir.add_variable(&name.text, ty, Role::Local);
        self.ir.make_static(variable, &name.text, initial);
        self.declare(name, Symbol::Variable(variable));
    }

    /// Declares a variable, and gives the statement that sets it.
    fn initialized_variable(
        &mut self,
        name: &Name,
        definition: &tree::Type,
        value: &tree::Expression,
    ) -> Statement {
        let ty = self.ty(definition);
        let value = self.expression_as(value, ty, &format!("a value for {}", name.text));

        let variable = self.ir.add_variable(&name.text, ty, Role::Local);
        self.declare(name, Symbol::Variable(variable));

        let target = self.ir.variable(variable, name.span);
        let assignment = self.ir.assign(target, value);
        Statement { kind: StatementKind::Group(vec![assignment]), span: name.span }
    }
}
