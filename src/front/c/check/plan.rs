//! What an initializer does to an object. That becomes either assignments, or the cells that a
//! static variable starts with.

use super::Checker;
use crate::ir::library::{Builtin, MemoryOperation};
use crate::ir::program::{Expression, ExpressionKind, StatementKind};
use crate::trace::{TypeId, TypeKind, Value};

/// How many cells of static variables get their first values from a table. Any further variable
/// gets them from the run.
const MAX_IMAGE_CELLS: u32 = 1 << 20;

/// What an initializer does to an object, in order. The rest of the object is zero.
#[derive(Default)]
pub struct Plan(pub Vec<Step>);

/// One step of a [`Plan`], on the part of the object that starts `offset` cells into it.
pub struct Step {
    pub offset: u32,
    pub ty: TypeId,
    pub action: Action,
}

pub enum Action {
    Store(Expression),
    /// Puts this member of a union into use.
    Select(u32),
}

impl Checker<'_> {
    /// What carries out `plan` on `object`.
    pub(super) fn initialize(&mut self, object: Expression, plan: Plan) -> Vec<StatementKind> {
        let mut effects = Vec::new();
        if !self.fills_every_cell(object.ty, &plan) {
            effects.push(self.zero(object.clone()));
        }

        for Step { offset, ty, action } in plan.0 {
            let part = if ty == object.ty {
                object.clone()
            } else {
                Expression::new(
                    ExpressionKind::Member { record: object.clone(), offset },
                    ty,
                    object.span,
                )
            };
            effects.push(match action {
                Action::Store(value) => self.store(part, value),
                Action::Select(member) => StatementKind::Call(self.select(part, member)),
            });
        }
        effects
    }

    /// Whether `plan` stores into each cell of an object of type `ty`, in order.
    fn fills_every_cell(&self, ty: TypeId, plan: &Plan) -> bool {
        let mut filled = 0;
        for step in &plan.0 {
            if step.offset != filled || matches!(step.action, Action::Select(_)) {
                return false;
            }
            filled += self.ir.types[step.ty].size;
        }
        filled == self.ir.types[ty].size
    }

    /// Gives each part of `object` its zero.
    pub(super) fn zero(&mut self, object: Expression) -> StatementKind {
        let ty = object.ty;
        let span = object.span;
        if self.ir.types.is_text(ty) {
            return StatementKind::Assign { target: object, value: Expression::text("", span) };
        }
        if self.ir.types.is_scalar(ty) {
            let value = Expression::literal(self.zero_cell(ty), ty, span);
            return StatementKind::Assign { target: object, value };
        }

        let address = self.raw_address(object);
        let operation = Builtin::Memory(MemoryOperation::Zero(ty));
        StatementKind::Call(Expression::library(operation, vec![address.clone()], address.ty, span))
    }

    fn zero_cell(&self, scalar: TypeId) -> Value {
        match self.ir.types[scalar].kind {
            TypeKind::Real => Value::Real(0.0),
            TypeKind::Pointer { .. } => Value::Nil,
            _ => Value::Integer(0),
        }
    }

    /// The cells of an object of type `ty` after `plan`, if they can be known before the run.
    pub(super) fn constant_image(&mut self, ty: TypeId, plan: &Plan) -> Option<Vec<Value>> {
        let types = &self.ir.types;
        let is_union = |kind: &TypeKind| matches!(kind, TypeKind::Record { members } if members.iter().any(|it| !it.within.is_empty()));
        let is_string = |kind: &TypeKind| matches!(kind, TypeKind::Text { .. });
        if types[ty].size > MAX_IMAGE_CELLS - self.image_cells
            || types.contains(ty, is_union)
            || types.contains(ty, is_string)
        {
            return None;
        }

        // What is no scalar is a pointer to a function.
        let zero_at =
            |offset| types.scalar_at(ty, offset).map_or(Value::Nil, |it| self.zero_cell(it));
        let mut image: Vec<Value> = (0..types[ty].size).map(zero_at).collect();
        for step in &plan.0 {
            let Action::Store(value) = &step.action else { return None };
            *image.get_mut(step.offset as usize)? = value.constant()?;
        }

        self.image_cells += image.len() as u32;
        Some(image)
    }
}
