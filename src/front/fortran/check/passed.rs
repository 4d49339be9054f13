//! Routines as arguments.
//!
//! A parameter that stands for a routine says nothing of that routine's own parameters. So we find
//! which routines each such parameter can hold, and check each call of it against them all. What a
//! call passes may depend on what its callee holds, so the program is checked until no more is found.

use std::collections::{BTreeMap, BTreeSet};

use super::intrinsics::{find_intrinsic, specific_signature};
use super::names::Symbol;
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::{self, ExpressionKind as Syntax};
use crate::ir::program::{
    Expression, ExpressionKind, Routine, Statement, StatementKind, Variable, VariableId,
};
use crate::settings::Mode;
use crate::source::OrInternal;
use crate::trace::{
    CLOSURE_SIZE, Declaration, Meaning, Parameter, Role, RoutineId, RoutineKind, Signature, TypeId,
    TypeKind,
};

/// What has been found so far of the routines that are passed.
#[derive(Default)]
pub struct PassedRoutines {
    /// For each parameter, by its routine and its index, the routines that it can hold.
    holdings: BTreeMap<(RoutineId, usize), BTreeSet<RoutineId>>,
    /// The intrinsic functions that are passed. Each gets a routine, after those of the units.
    intrinsics: Vec<Name>,
}

impl PassedRoutines {
    /// The routines that a parameter can hold.
    pub fn held_by(&self, parameter: VariableId) -> Vec<RoutineId> {
        self.holdings
            .get(&(parameter.owner, parameter.index))
            .into_iter()
            .flatten()
            .copied()
            .collect()
    }

    /// A number that grows whenever more is found.
    pub fn count(&self) -> usize {
        self.holdings.values().map(BTreeSet::len).sum()
    }
}

impl Checker<'_> {
    /// The type of a parameter that stands for a routine.
    pub(super) fn dummy_type(&mut self) -> TypeId {
        self.intern_type("EXTERNAL".into(), CLOSURE_SIZE, TypeKind::Routine(Signature::default()))
    }

    /// The type that says how `routine` is called.
    pub(super) fn signature_of(&mut self, routine: RoutineId) -> TypeId {
        let mut signature = Signature::default();
        for Variable { name, ty, role, mode, .. } in &self.routines[routine.index()].variables {
            if let Some(mode) = *mode {
                signature.parameters.push(Parameter {
                    name: name.clone(),
                    mode,
                    ty: *ty,
                    is_var: false,
                });
            } else if *role == Role::Result {
                signature.result = Some(*ty);
            }
        }

        let name = format!("EXTERNAL {}", self.routines[routine.index()].name);
        self.intern_type(name, CLOSURE_SIZE, TypeKind::Routine(signature))
    }

    /// Fails unless one calling sequence serves for all the `callees` that `name` can stand for.
    pub(super) fn check_called_alike(&self, name: &Name, callees: &[RoutineId]) -> Checked<()> {
        // The bounds of an array are the callee's own affair.
        let shape = |parameter: &Variable| {
            let string = self.types.string_within(parameter.ty);
            (
                parameter.mode,
                self.cell_type(parameter.ty),
                self.types.is_scalar(parameter.ty),
                string,
            )
        };
        let shapes = |routine: RoutineId| self.parameters(routine).iter().map(shape);

        let Some(&other) = callees.iter().find(|&&other| !shapes(other).eq(shapes(callees[0])))
        else {
            return Ok(());
        };
        let message = format!(
            "{} stands for both {} and {}, whose parameters differ",
            name.text,
            self.routines[callees[0].index()].name,
            self.routines[other.index()].name
        );
        fail(name.span, message, "declare their parameters alike, and pass them alike")
    }

    /// What is passed for a `parameter` that stands for a routine. `holders` are that parameter in
    /// each of the routines that the call can go to.
    pub(super) fn routine_argument(
        &mut self,
        argument: &tree::Expression,
        parameter: &Variable,
        holders: impl Iterator<Item = VariableId>,
    ) -> Checked<Expression> {
        let span = argument.span;
        let message =
            format!("{} is no routine, but the parameter {} is", self.quote(span), parameter.name);
        let hint = "pass a name that this unit declares EXTERNAL or INTRINSIC";
        let Syntax::Name(name) = &*argument.kind else { return fail(span, message, hint) };

        let key = name.text.to_lowercase();
        let (value, routines) = if let Some(&Symbol::Dummy(id, _)) = self.lookup(&key) {
            (self.variable(id, span), self.passed.held_by(id))
        } else {
            let routine = if self.scope().intrinsics.contains(&key) {
                self.intrinsic_routine(name)?
            } else if self.scope().externals.contains(&key) {
                self.find_unit(name, RoutineKind::Procedure)?
            } else {
                return fail(span, message, hint);
            };
            self.routines[routine.index()].is_passed = true;
            (Expression::new(ExpressionKind::Closure(routine), parameter.ty, span), vec![routine])
        };

        for holder in holders {
            self.passed.holdings.entry((holder.owner, holder.index)).or_default().extend(&routines);
        }
        Ok(value)
    }

    /// Makes the routines for the intrinsic functions that earlier checks have seen passed.
    pub(super) fn add_intrinsic_routines(&mut self) -> Checked<()> {
        for name in self.passed.intrinsics.clone() {
            self.add_intrinsic_routine(&name)?;
        }
        Ok(())
    }

    /// The routine for the intrinsic function `name`, which is made when it is first passed.
    fn intrinsic_routine(&mut self, name: &Name) -> Checked<RoutineId> {
        let mut known = self.passed.intrinsics.iter();
        if let Some(index) = known.position(|each| each.text.eq_ignore_ascii_case(&name.text)) {
            return Ok(RoutineId((self.units.len() + index) as u32));
        }

        let id = self.add_intrinsic_routine(name)?;
        self.passed.intrinsics.push(name.clone());
        Ok(id)
    }

    /// An intrinsic function is an instruction, and has no address to pass. So it gets a routine,
    /// such as a library would have, that applies it to its parameters.
    fn add_intrinsic_routine(&mut self, name: &Name) -> Checked<RoutineId> {
        let span = name.span;
        let Some((ty, count)) = specific_signature(name) else {
            let message = format!("the intrinsic function {} cannot be passed", name.text);
            return fail(span, message, "call it in a FUNCTION of your own, and pass that");
        };
        let id = self.add_routine(Routine::new(name.text.clone(), RoutineKind::Function, span));

        let mut arguments = Vec::new();
        for (index, parameter) in ["X", "Y"].into_iter().take(count).enumerate() {
            let mode = Some(self.settings.pass.all.unwrap_or(Mode::Reference));
            let variable =
                Variable { mode, ..Variable::new(parameter.into(), ty, Role::Parameter) };
            self.routines[id.index()].variables.push(variable);

            let meaning = Meaning::Variable { field: index as u32 };
            let declaration = Declaration { name: parameter.into(), from: u32::MAX, meaning };
            self.routines[id.index()].declarations.push(declaration);
            arguments.push(self.variable(VariableId { owner: id, index }, span));
        }

        let function = find_intrinsic(name).or_internal("a specific name is no intrinsic")?;
        let value = self.apply_intrinsic(function, arguments, span)?;
        let result = Variable::new(name.text.clone(), value.ty, Role::Result);
        self.routines[id.index()].variables.push(result);

        let target = self.variable(VariableId { owner: id, index: count }, span);
        let assignment = StatementKind::Assign { target, value };
        self.routines[id.index()].body = vec![Statement { kind: assignment, span }];
        Ok(id)
    }
}
