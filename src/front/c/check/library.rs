//! Calls of the standard library, whose prototypes are in `include/library.h`.
//!
//! A call of the library is one instruction, and makes no frame.

use std::collections::HashMap;
use std::mem;

use super::accesses::Callee;
use super::names::{FILE_DEPTH, Symbol, tag_key};
use super::pointer::memory;
use super::types::{Signature, Type};
use super::{Checker, Operand};
use crate::front::c::tree;
use crate::front::common::{Name, messages};
use crate::ir::Relation;
use crate::ir::library::{Builtin, CFunction, MemoryOperation};
use crate::ir::program::{CallTarget, Expression, ExpressionKind, Statement, StatementKind};
use crate::ir::standard::{INT64, NIL};
use crate::settings::Order;
use crate::source::{Diagnostic, Span};
use crate::trace::{Declaration, Meaning, RoutineId};

/// The functions whose last binary place glibc gets wrong for about one argument in a hundred, or more.
const OFTEN_MISROUNDED: [&str; 16] = [
    "cbrt", "cbrtf", "log10", "log10f", "sinh", "sinhf", "cosh", "coshf", "tanh", "tanhf", "sinf",
    "cosf", "tanf", "asinf", "acosf", "atanf",
];

/// The functions that every program can call.
pub struct Library<'t> {
    prototypes: HashMap<&'t str, (&'t tree::Specifiers, &'t tree::Declarator)>,
    /// The routine that stands for each function whose address has been taken.
    wrappers: HashMap<String, RoutineId>,
}

impl<'t> Library<'t> {
    pub fn new(header: &'t tree::Block) -> Self {
        let mut prototypes = HashMap::new();
        for statement in &header.statements {
            let tree::StatementKind::Declare(declaration) = &*statement.kind else { continue };
            for tree::InitDeclarator { declarator, .. } in &declaration.declarators {
                if let Some(name) = &declarator.name {
                    prototypes.insert(name.text.as_str(), (&declaration.specifiers, declarator));
                }
            }
        }
        Self { prototypes, wrappers: HashMap::new() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.prototypes.contains_key(name)
    }
}

impl<'t> Checker<'t> {
    /// Declares the tag that both `FILE` and the prototypes refer to.
    pub(super) fn declare_library_types(&mut self) {
        let file = self.types.new_record("FILE".into(), false);
        self.scopes.declare_implicit(&tag_key("_IO_FILE"), Symbol::Tag(file));
    }

    /// The type of a function of the library, and its signature.
    pub(super) fn library_type(&mut self, name: &str) -> Option<(Type, Signature)> {
        let &(specifiers, declarator) = self.library.prototypes.get(name)?;
        let base = self.base_type(specifiers);
        let ty = self.declared_type(base, declarator);
        Some((ty, self.types.signature(ty)?.clone()))
    }

    pub(super) fn library_call(
        &mut self,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        let Some((_, signature)) = self.library_type(&name.text) else {
            return Operand::error(span);
        };
        let fixed = signature.parameters.as_deref().unwrap_or_default();
        if arguments.len() < fixed.len() || arguments.len() > fixed.len() && !signature.is_variadic
        {
            messages::wrong_argument_count(
                &mut self.ir,
                &name.text,
                None,
                fixed.len(),
                arguments.len(),
                span,
            );
            return Operand::error(span);
        }

        let mut bounds = vec![self.accesses.len()];
        let mut values = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            values.push(self.library_argument(name, &signature, position, argument));
            bounds.push(self.accesses.len());
        }
        if values.iter().any(|value| value.ty.is_error()) {
            return Operand::error(span);
        }

        if !self.is_unevaluated {
            // What a function only reads is of no more concern than a number is.
            let as_noted = |value: &Operand| match self.types.target(value.ty) {
                Some(target) if target.is_const => Expression { ty: INT64, ..value.code.clone() },
                _ => value.code.clone(),
            };
            let codes: Vec<Expression> = values.iter().map(as_noted).collect();
            self.note_call(Callee::of_library(&name.text), Some(bounds), &codes, span);
        }
        // gcc gets these right on a constant, but glibc's own `cbrt(27.0)` is not 3.
        if OFTEN_MISROUNDED.contains(&name.text.as_str()) && !values[0].code.is_constant() {
            let message = format!(
                "{} is correctly rounded here, and glibc's last digit often differs",
                name.text
            );
            self.ir.warn(span, message, "round the result before you compare it");
        }

        let is_folded = self.is_folded_by_gcc(name, arguments, &values);
        let effects = self.evaluate_from_right(&mut values);
        let mut result = self.library_operation(&name.text, &signature, values, span);
        if is_folded {
            let ty = result.code.ty;
            result.code = Expression::library(Builtin::Sign, vec![result.code], ty, span);
        }
        Operand::value(Expression::after(effects, result.code), result.ty)
    }

    /// The machine evaluates the operands of an instruction from the left. If the settings ask for
    /// the other order, this gives what evaluates `values` beforehand.
    pub(super) fn evaluate_from_right(&mut self, values: &mut [Operand]) -> Vec<StatementKind> {
        let mut effects = Vec::new();
        let is_reversed =
            self.settings.discipline().is_ok_and(|it| it.argument_order == Order::RightToLeft);
        if is_reversed && values.iter().any(|value| value.code.has_call) {
            for value in values.iter_mut().rev().filter(|value| !value.code.is_constant()) {
                let kept = self.keep(value.code.clone(), value.ty);
                effects.extend(kept.effects);
                value.code = kept.value;
            }
        }
        effects
    }

    /// What the function `name` does with arguments that have been converted.
    fn library_operation(
        &mut self,
        name: &str,
        signature: &Signature,
        values: Vec<Operand>,
        span: Span,
    ) -> Operand {
        let fixed = signature.parameters.as_ref().map_or(0, Vec::len);
        let classes: String =
            values[fixed..].iter().filter_map(|it| self.argument_class(it.ty)).collect();
        let last_type = values.last().map(|value| value.ty);
        let mut operands: Vec<Expression> = values.into_iter().map(|value| value.code).collect();
        if signature.is_variadic {
            operands.insert(fixed, Expression::text(classes, span));
        }

        let code = match (name, CFunction::named(name)) {
            ("malloc", _) => {
                operands.insert(0, Expression::integer(1, span));
                memory(MemoryOperation::Allocate { ty: None, is_zeroed: false }, operands, span)
            }
            ("calloc", _) => {
                memory(MemoryOperation::Allocate { ty: None, is_zeroed: true }, operands, span)
            }
            ("realloc", _) => memory(MemoryOperation::Reallocate, operands, span),
            ("free", _) => memory(MemoryOperation::Free, operands, span),
            ("exit", _) => {
                let mut effects = self.discard(Operand::value(operands.remove(0), Type::INT));
                effects.push(StatementKind::Halt);
                return Self::void(effects, span);
            }
            (_, Some(function @ (CFunction::Qsort | CFunction::Bsearch))) => {
                let comparison =
                    operands.pop().zip(last_type).map(|(code, ty)| Operand::value(code, ty));
                let Some(comparison) = comparison else { return Operand::error(span) };
                self.search(function, operands, comparison, span)
            }
            (_, Some(function)) => Expression::library(Builtin::C(function), operands, NIL, span),
            (_, None) => {
                self.ir.report(Diagnostic::internal(format!("the library has no code for {name}")));
                return Operand::error(span);
            }
        };
        Operand::value(
            Expression { ty: self.lower(signature.result, span), ..code },
            signature.result,
        )
    }

    /// `qsort` or `bsearch`. The library says which two things to compare next, and the loop that
    /// is made here calls the program's function on them, so that each call has a real frame.
    fn search(
        &mut self,
        function: CFunction,
        operands: Vec<Expression>,
        comparison: Operand,
        span: Span,
    ) -> Expression {
        let step =
            |function, operands| Expression::library(Builtin::C(function), operands, NIL, span);
        let mut effects = vec![StatementKind::Call(step(function, operands))];

        let (target, heading) = match *comparison.code.kind {
            ExpressionKind::Closure(routine) if self.functions.contains_key(&routine) => {
                (CallTarget::Routine(routine), self.heading(routine))
            }
            _ => {
                let function = self.types.target(comparison.ty).unwrap_or(Type::ERROR);
                let kept = self.keep(comparison.code, comparison.ty);
                effects.extend(kept.effects);
                (CallTarget::Closure(kept.value), self.make_heading(function, None, span))
            }
        };

        // The function may take pointers to the elements' own type.
        let untyped = self.types.pointer_to(Type::VOID);
        let mut arguments = Vec::new();
        for (side, (_, _, ty)) in [CFunction::ComparisonLeft, CFunction::ComparisonRight]
            .into_iter()
            .zip(&heading.parameters)
        {
            let pointer =
                Operand::value(step(side, Vec::new()).at(Span::new(span.end, span.end)), untyped);
            arguments.push(
                self.convert_for_assignment(pointer, *ty, "a parameter of the comparison").code,
            );
        }
        let call = self.ir.call(target, heading.signature, arguments, span);

        let is_due = Expression { ty: INT64, ..step(CFunction::ComparisonIsDue, Vec::new()) };
        let answer = StatementKind::Call(step(CFunction::ComparisonAnswer, vec![call]));
        effects.push(StatementKind::Unlogged(vec![StatementKind::While {
            condition: Expression::compare_with_zero(Relation::NotEqual, is_due, span),
            body: vec![Statement::unlogged(vec![answer], span)],
            step: Vec::new(),
        }]));
        Expression::after(effects, step(CFunction::ComparisonsDone, Vec::new()))
    }

    /// A function of the library that is named, and not called. A pointer needs code to lead to, so
    /// the function is wrapped in a routine of the same name.
    pub(super) fn library_function_value(&mut self, name: &Name) -> Option<Operand> {
        let span = name.span;
        let (ty, signature) = self.library_type(&name.text)?;
        if signature.is_variadic {
            let message = format!("a pointer to {} is not supported", name.text);
            return Some(self.fail(
                span,
                message,
                "write a function that calls it, and point to that",
            ));
        }

        let routine = match self.library.wrappers.get(&name.text) {
            Some(&routine) => routine,
            None => self.wrap_library_function(name, ty, &signature),
        };
        Some(Operand::value(self.ir.closure(routine, span), ty))
    }

    fn wrap_library_function(&mut self, name: &Name, ty: Type, signature: &Signature) -> RoutineId {
        let span = name.span;
        let inner_scopes = self.scopes.suspend(FILE_DEPTH);
        let inner_routine = mem::replace(&mut self.ir.current, RoutineId::MAIN);

        let heading = self.make_heading(ty, None, span);
        let routine = self.ir.add_routine(&name.text, heading.signature, span);
        let meaning = Meaning::Routine { routine };
        self.ir.routine_mut().declarations.push(Declaration {
            name: name.text.clone(),
            from: 0,
            meaning,
        });
        self.library.wrappers.insert(name.text.clone(), routine);

        self.ir.current = routine;
        self.scopes.open();
        let mut values = Vec::new();
        let lowered = self.ir.parameters(heading.signature).to_vec();
        for (parameter, (_, _, ty)) in lowered.iter().zip(&heading.parameters) {
            let id = self.ir.add_parameter(&parameter.name, parameter);
            self.declare_variable(&Name::new(&parameter.name, span), id, *ty);
            values.push(Operand::value(self.ir.variable(id, span), *ty));
        }
        let result = self.ir.result_type(heading.signature).map(|ty| self.ir.add_result(ty));

        let call = self.library_operation(&name.text, signature, values, span);
        let effects = match result {
            Some(result) => vec![self.ir.assign(self.ir.variable(result, span), call.code)],
            None => self.discard(call),
        };
        self.ir[routine].body = vec![Statement::unlogged(effects, span)];
        self.scopes.close();

        self.ir.current = inner_routine;
        self.scopes.resume(inner_scopes);
        routine
    }
}
