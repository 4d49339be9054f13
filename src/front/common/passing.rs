//! The `pass` setting, which overrides the modes that a program declares for its parameters.

use super::Name;
use crate::ir::Builder;
use crate::settings::{Mode, Settings};
use crate::source::{Diagnostic, list};
use crate::trace::TypeId;

/// The modes that the settings choose, and which of those choices have been used.
pub struct PassingOverrides<'s> {
    settings: &'s Settings,
    /// For each `routine.parameter=mode` of the settings, whether the program has that parameter.
    is_met: Vec<bool>,
}

impl<'s> PassingOverrides<'s> {
    pub fn new(settings: &'s Settings) -> Self {
        Self { settings, is_met: vec![false; settings.pass.single.len()] }
    }

    /// The mode that the settings give to a parameter of type `ty`. `routine` is the routine that is
    /// being declared within the current one; there is none for a parameter in a routine type.
    pub fn chosen_mode(
        &mut self,
        ir: &Builder<'_>,
        routine: Option<&str>,
        parameter: &str,
        ty: TypeId,
    ) -> Option<Mode> {
        let particular = routine.and_then(|routine| self.particular_mode(ir, routine, parameter));

        // A routine is always passed as a closure.
        if ir.is_routine(ty) {
            return None;
        }
        particular.or(self.settings.pass.all)
    }

    /// The mode that is chosen for just this parameter. If several choices fit it, the last counts.
    fn particular_mode(
        &mut self,
        ir: &Builder<'_>,
        routine: &str,
        parameter: &str,
    ) -> Option<Mode> {
        // A choice such as `outer.inner.x` may name as many enclosing routines as it likes.
        let mut outward = vec![parameter.to_lowercase(), routine.to_lowercase()];
        outward.extend(ir.outward_from(ir.current).map(|id| ir[id].name.to_lowercase()));

        let mut mode = None;
        for ((path, chosen), is_met) in self.settings.pass.single.iter().zip(&mut self.is_met) {
            let names: Vec<String> = path.rsplit('.').map(str::to_lowercase).collect();
            if outward.starts_with(&names) {
                *is_met = true;
                mode = Some(*chosen);
            }
        }
        mode
    }

    /// Fails if a choice names a parameter that the program lacks. That is a slip, unless the
    /// setting is inherited, and so meant for many programs.
    pub(super) fn check_all_met(&self, ir: &Builder<'_>) -> Result<(), Diagnostic> {
        let Some(unmet) = self.is_met.iter().position(|is_met| !is_met) else {
            return Ok(());
        };
        if self.settings.is_inherited("pass") {
            return Ok(());
        }

        let mut parameters = Vec::new();
        for routine in &ir.routines {
            for variable in routine.variables.iter().filter(|variable| variable.mode.is_some()) {
                parameters.push(format!("{}.{}", routine.name, variable.name));
            }
        }

        let (path, _) = &self.settings.pass.single[unmet];
        Err(Diagnostic::usage(format!("the program has no parameter {path}"))
            .hint(format!("its parameters are {}", list(&parameters, "and")))
            .suggest(path, parameters.iter().map(String::as_str)))
    }
}

/// Warns that the mode which the settings choose cannot apply to an open array.
pub fn warn_of_open_array(ir: &mut Builder<'_>, parameter: &Name) {
    let message =
        format!("{} has no fixed length, so it is passed as it is declared", parameter.text);
    ir.warn(parameter.span, message, "give the array a length for `pass` to apply to it");
}
