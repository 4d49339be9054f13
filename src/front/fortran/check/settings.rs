//! The settings that name a program's units or their parameters: `pass`, `link-order` and `calls`.

use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::Unit;
use crate::settings::Mode;
use crate::source::{Diagnostic, list};
use crate::trace::{RoutineId, TypeId};

impl Checker<'_> {
    /// How a parameter of the current unit is passed: by reference, unless `pass` says otherwise.
    pub(super) fn passing_mode(&self, parameter: &Name, ty: TypeId) -> Checked<Mode> {
        if self.types.signature(ty).is_some() {
            return Ok(Mode::Value);
        }

        // An array or a string cannot be copied, since its callee may see it in another shape.
        if !self.types.is_scalar(ty) || self.is_string(ty) {
            return Ok(Mode::Reference);
        }

        // A choice for this one parameter beats that for all, and the last such choice counts.
        let pass = &self.settings.pass;
        let path = parameter_path(self.unit(), parameter);
        let particular = pass.single.iter().rfind(|(named, _)| named.eq_ignore_ascii_case(&path));
        let mode = match particular {
            Some(&(_, mode)) => mode,
            None => pass.all.unwrap_or(Mode::Reference),
        };

        if mode == Mode::Macro {
            let message = "a Fortran argument cannot be passed as a macro";
            return fail(parameter.span, message, "units are compiled apart; use another mode");
        }
        Ok(mode)
    }

    /// Fails if `calls` is set, or if `pass` names a parameter that the program lacks.
    pub(super) fn check_settings(&self) -> Checked<()> {
        if self.settings.calls.is_some() {
            let error = Diagnostic::usage("a Fortran program takes no `calls`");
            return Err(error.hint("write the CALL statements"));
        }

        let mut paths = Vec::new();
        for unit in &self.units {
            for parameter in &unit.heading.parameters {
                paths.push(parameter_path(unit, parameter));
            }
        }

        for (named, _) in &self.settings.pass.single {
            if !paths.iter().any(|path| path.eq_ignore_ascii_case(named)) {
                let error = Diagnostic::usage(format!("the program has no parameter {named}"));
                return Err(error.hint(format!("it has {}", list(&paths, "and"))));
            }
        }
        Ok(())
    }

    /// The units that `link-order` names, and then the rest as they are written.
    pub(super) fn link_order(&self) -> Checked<Vec<RoutineId>> {
        let mut order = Vec::new();
        for name in &self.settings.link_order {
            let Some(id) = self.unit_to_link(name)? else { continue };
            if order.contains(&id) {
                let error = Diagnostic::usage(format!("link-order names {name} twice"));
                return Err(error.hint("name each unit once"));
            }
            order.push(id);
        }

        let mut rest: Vec<RoutineId> =
            self.routine_ids().filter(|id| !order.contains(id)).collect();
        rest.sort_by_key(|id| self.routines[id.index()].span.start);

        order.extend(rest);
        Ok(order)
    }

    /// The unit that a name in `link-order` means, or `None` if that name is to be passed over.
    fn unit_to_link(&self, name: &str) -> Checked<Option<RoutineId>> {
        if let Some(&id) = self.unit_ids.get(&name.to_lowercase()) {
            return Ok(Some(id));
        }
        if name.eq_ignore_ascii_case("main") {
            return Ok(Some(RoutineId::MAIN));
        }

        // An inherited setting is meant for many programs, and not all of them have this unit.
        if self.settings.is_inherited("link-order") {
            return Ok(None);
        }

        Err(Diagnostic::usage(format!("link-order names {name}, and there is no such unit"))
            .hint(format!("the units are {}", list(self.unit_names(), "and")))
            .suggest(name, self.unit_names()))
    }
}

/// A parameter as `pass` names it, such as `SWAP.A`.
fn parameter_path(unit: &Unit, parameter: &Name) -> String {
    format!("{}.{}", unit.heading.name.text, parameter.text)
}
