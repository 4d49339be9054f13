//! The whole text, and the declarations of types and variables.
//!
//! The main routine of the IR holds the global variables. It gives them their values, and then
//! calls `main`.

use std::mem;

use super::Checker;
use super::names::{FILE_DEPTH, Symbol};
use super::plan::Plan;
use super::specifiers::storage_class;
use super::types::{Kind, Length, Type};
use crate::front::c::tree::{self, StorageClass};
use crate::front::common::{Name, blocks};
use crate::ir::Relation;
use crate::ir::arithmetic::Binary;
use crate::ir::program::{Expression, Statement, StatementKind, Storage, VariableId};
use crate::ir::standard::{INT64, UNKNOWN};
use crate::source::Span;
use crate::trace::{Role, RoutineId, TypeId, Value};

/// A global variable that has had no initializer so far.
pub struct Tentative {
    name: Name,
    ty: Type,
    /// Whether every declaration of it has said `extern`, so that it may not exist at all.
    is_external: bool,
}

impl<'t> Checker<'t> {
    pub(super) fn translation_unit(&mut self, unit: &'t tree::Block) {
        self.ir.add_main_program("global", Span::new(unit.span.start, unit.span.start));
        self.declare_library_types();

        let mut body = Vec::new();
        self.sequence(&unit.statements, Span::new(0, u32::MAX), &mut body);
        body.extend(self.call_of_main());

        self.zero_tentative_variables();
        if !self.zeroing.is_empty() {
            body.insert(
                0,
                Statement::unlogged(mem::take(&mut self.zeroing), self.ir.routine().span),
            );
        }
        self.ir.routine_mut().body = body;
        self.ir.routine_mut().body_span = unit.span;
    }

    /// A global variable with no initializer starts as zero.
    fn zero_tentative_variables(&mut self) {
        let mut tentative: Vec<_> = self.tentative.drain().collect();
        tentative.sort_by_key(|(id, _)| id.index);

        for (id, Tentative { name, ty, is_external }) in tentative {
            if is_external && self.accesses.mentions(id) {
                let message = format!("{} is declared extern, but never defined", name.text);
                self.ir.error(name.span, message, "remove `extern`, or define it in this file");
            } else if self.types.layout(ty).is_some() {
                let zero = self.zero(self.ir.variable(id, name.span));
                self.zeroing.push(zero);
            } else if !is_external {
                self.fail_incomplete(&name, ty);
            }
        }
    }

    /// Makes some declarations, and gives what must be done where they stand.
    pub(super) fn declaration(&mut self, declaration: &'t tree::Declaration) -> Vec<StatementKind> {
        if !self.deduce_auto(declaration) {
            return Vec::new();
        }
        let storage = storage_class(&declaration.specifiers);
        let base = self.base_type(&declaration.specifiers);

        let mut effects = Vec::new();
        for written in &declaration.declarators {
            let ty = self.declared_type(base, &written.declarator);
            effects.append(&mut self.length_effects);
            let Some(name) = &written.declarator.name else { continue };
            let initializer = written.initializer.as_ref();
            let first_effect = effects.len();

            match storage {
                Some(StorageClass::Typedef) => self.typedef(name, ty),
                _ if self.types.signature(ty).is_some() => {
                    self.prototype(name, ty, &written.declarator)
                }
                _ if self.is_at_file_scope() => {
                    let is_external = storage == Some(StorageClass::Extern);
                    effects.extend(self.global_variable(name, ty, initializer, is_external));
                }
                Some(StorageClass::Extern) => self.refer_to_global(name, ty),
                Some(StorageClass::Static) => {
                    effects.extend(self.static_variable(name, ty, initializer))
                }
                Some(StorageClass::Automatic) | None => {
                    effects.extend(self.local_variable(name, ty, initializer));
                }
            }

            if self.standard.rules().const_makes_constants && initializer.is_some() {
                self.note_constant(name, &effects[first_effect..]);
            }
        }
        effects
    }

    fn typedef(&mut self, name: &Name, ty: Type) {
        self.name_untagged(ty, &name.text);

        // A header, and then the program, may each say the same.
        if !matches!(self.scopes.find_innermost(&name.text), Some(&Symbol::Typedef(it)) if it == ty)
        {
            self.scopes.declare(&mut self.ir, name, Symbol::Typedef(ty));
        }
    }

    /// Declares a global variable, which may have been declared before.
    fn global_variable(
        &mut self,
        name: &Name,
        ty: Type,
        initializer: Option<&'t tree::Initializer>,
        mut is_external: bool,
    ) -> Vec<StatementKind> {
        let (id, ty) = match self.scopes.find_innermost(&name.text) {
            Some(&Symbol::Variable(id, earlier))
                if (initializer.is_none() || self.tentative.contains_key(&id))
                    && let Some(ty) = self.composite_type(earlier, ty) =>
            {
                self.retype(name, id, ty);
                let Some(earlier) = self.tentative.remove(&id) else { return Vec::new() };
                is_external &= earlier.is_external;
                (id, ty)
            }
            _ => (self.add_variable(name, ty), ty),
        };

        match initializer {
            Some(initializer) => {
                let plan = self.plan_for(name, id, ty, initializer);
                self.initialize(self.ir.variable(id, name.span), plan)
            }
            None => {
                self.tentative.insert(id, Tentative { name: name.clone(), ty, is_external });
                Vec::new()
            }
        }
    }

    /// The type of a variable that is declared with both of these, if they agree.
    fn composite_type(&self, earlier: Type, later: Type) -> Option<Type> {
        match (self.types.kind(earlier), self.types.kind(later)) {
            (Kind::Array(left, Length::Unknown), Kind::Array(right, _)) if left == right => {
                Some(later)
            }
            (Kind::Array(left, _), Kind::Array(right, Length::Unknown)) if left == right => {
                Some(earlier)
            }
            _ => (earlier == later).then_some(later),
        }
    }

    /// `extern int x;` within a function, which makes the global variable visible there.
    fn refer_to_global(&mut self, name: &Name, ty: Type) {
        let inner_scopes = self.scopes.suspend(FILE_DEPTH);
        let inner_routine = mem::replace(&mut self.ir.current, RoutineId::MAIN);
        self.global_variable(name, ty, None, true);
        let symbol = self.scopes.find(&name.text).copied();
        self.ir.current = inner_routine;
        self.scopes.resume(inner_scopes);

        self.scopes.declare_implicit(&name.text, symbol.unwrap_or(Symbol::Missing));
    }

    fn local_variable(
        &mut self,
        name: &Name,
        ty: Type,
        initializer: Option<&'t tree::Initializer>,
    ) -> Vec<StatementKind> {
        let id = self.add_variable(name, ty);
        if let Some(initializer) = initializer {
            let plan = self.plan_for(name, id, ty, initializer);
            return self.initialize(self.ir.variable(id, name.span), plan);
        }

        // An array of variable length gets its elements here, past the fixed part of the frame.
        let (lengths, fixed) = self.types.variable_part(ty);
        let bounds: Option<Vec<_>> =
            lengths.into_iter().map(|length| self.bounds(length, name.span)).collect();
        match bounds {
            Some(bounds) if self.types.layout(fixed).is_some() => {
                let array = self.ir.variable(id, name.span);
                let allocation =
                    (!bounds.is_empty()).then_some(StatementKind::AllocateArray { array, bounds });
                allocation
                    .into_iter()
                    .chain(self.default_initialization(id, ty, name.span))
                    .collect()
            }
            _ => {
                self.fail_incomplete(name, ty);
                Vec::new()
            }
        }
    }

    /// The first and the last subscript of an array of this length.
    fn bounds(&mut self, length: Length, span: Span) -> Option<(Expression, Expression)> {
        let length = self.length_value(length, span)?;
        let last =
            Expression::binary(Binary::Subtract, length, Expression::integer(1, span), INT64, span);
        Some((Expression::integer(0, span), last))
    }

    /// A `static` variable within a function. It has its value before the run if that is made of
    /// constants, and otherwise gets it when its declaration is first reached.
    fn static_variable(
        &mut self,
        name: &Name,
        ty: Type,
        initializer: Option<&'t tree::Initializer>,
    ) -> Option<StatementKind> {
        let span = name.span;
        let id = self.add_variable(name, ty);
        let plan = match initializer {
            Some(initializer) => self.plan_for(name, id, ty, initializer),
            None if self.types.layout(ty).is_some() => Plan::default(),
            None => {
                self.fail_incomplete(name, ty);
                return None;
            }
        };

        let variable = self.ir.variable(id, span);
        let image = self.constant_image(variable.ty, &plan);
        let is_constant = image.is_some();
        self.ir[id.owner].variables[id.index].storage = Storage::Saved(image.unwrap_or_default());
        if is_constant {
            return None;
        }

        let flag = self.ir.add_variable(&format!("{} is set", name.text), INT64, Role::Temporary);
        self.ir[flag.owner].variables[flag.index].storage = Storage::Saved(vec![Value::Integer(0)]);
        let flag = self.ir.variable(flag, span);

        let mut first_time = self.initialize(variable, plan);
        first_time.push(StatementKind::Assign {
            target: flag.clone(),
            value: Expression::integer(1, span),
        });
        Some(StatementKind::Unlogged(vec![StatementKind::If {
            condition: Expression::compare_with_zero(Relation::Equal, flag, span),
            then: vec![Statement::unlogged(first_time, span)],
            otherwise: Vec::new(),
        }]))
    }

    /// Adds a variable to the current routine, and declares it. It is in scope in its own
    /// initializer, as in `struct node *p = malloc(sizeof *p)`.
    pub(super) fn add_variable(&mut self, name: &Name, ty: Type) -> VariableId {
        let lowered = self.lower_variable(ty, name.span);
        let id = blocks::add_local(&mut self.ir, name, lowered);
        self.declare_variable(name, id, ty);
        id
    }

    /// Reads the initializer of a variable, which may complete its type, as in `int a[] = {1, 2}`.
    fn plan_for(
        &mut self,
        name: &Name,
        id: VariableId,
        ty: Type,
        initializer: &'t tree::Initializer,
    ) -> Plan {
        let (completed, plan) = self.plan(ty, initializer, &format!("a value for {}", name.text));
        if completed != ty {
            self.retype(name, id, completed);
        }
        plan
    }

    /// Gives a variable a type that says more than the one it was declared with.
    fn retype(&mut self, name: &Name, id: VariableId, ty: Type) {
        self.ir[id.owner].variables[id.index].ty = self.lower_variable(ty, name.span);
        self.variable_types.insert(name.text.clone(), ty);
        self.scopes.redefine(&name.text, Symbol::Variable(id, ty));
    }

    /// The type of the IR for a variable. An array whose length is still to come has none yet.
    fn lower_variable(&mut self, ty: Type, span: Span) -> TypeId {
        match self.types.array(ty) {
            Some((_, Length::Unknown)) => UNKNOWN,
            _ => self.lower(ty, span),
        }
    }

    pub(super) fn fail_incomplete(&mut self, name: &Name, ty: Type) {
        let message = format!(
            "{} has the type {}, whose size is not known here",
            name.text,
            self.types.name(ty)
        );
        let hint = match self.types.kind(ty) {
            Kind::Array(..) => "give it a length, or a list of values",
            Kind::Record(_) => "define the members of that type before this",
            _ => "give it another type",
        };
        self.ir.error(name.span, message, hint);
    }
}
