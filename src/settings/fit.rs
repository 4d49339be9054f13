//! Which conventions and disciplines a language can have, and which it gets by default.

use super::{
    Access, Allocation, Choice, Convention, Discipline, Globals, Language, Machine, Scope, Settings,
};
use crate::source::Diagnostic;

/// A setting, and the value of it that a convention cannot serve.
type Obstacle = (&'static str, &'static str);

fn may_be_static(discipline: Discipline) -> bool {
    matches!(discipline.alloc, Allocation::Auto | Allocation::Static)
}

impl Settings {
    /// The settings that no P-machine can follow.
    fn against_p_machine(&self, discipline: Discipline) -> Vec<Obstacle> {
        let is_stacked = matches!(discipline.alloc, Allocation::Auto | Allocation::Stack);
        let is_static = discipline.scope == Scope::Static;
        let obstacles = [
            (!is_static, "scope", discipline.scope.name()),
            (is_static && discipline.access != Access::Chain, "access", discipline.access.name()),
            (!is_stacked, "alloc", discipline.alloc.name()),
            (self.calls.is_some(), "calls", "CHAIN"),
            (self.globals == Some(Globals::Static), "globals", Globals::Static.name()),
        ];
        obstacles.into_iter().filter(|one| one.0).map(|(_, name, value)| (name, value)).collect()
    }

    fn obstacles(&self, convention: &Convention, discipline: Discipline) -> Vec<Obstacle> {
        match convention.language {
            _ if convention.machine != Machine::Abstract => self.against_p_machine(discipline),
            Some(Language::Fortran) if !may_be_static(discipline) => {
                vec![("alloc", discipline.alloc.name())]
            }
            _ => Vec::new(),
        }
    }

    /// The name of the convention that a program gets if none is given, or none that serves it.
    pub fn default_convention(&self, language: Language) -> Result<&'static str, Diagnostic> {
        let discipline = self.discipline()?;
        Ok(match language {
            Language::Pm0 => "pm0",
            Language::Pl0 if !self.is_varied && self.against_p_machine(discipline).is_empty() => {
                "pm0"
            }
            Language::Fortran if may_be_static(discipline) => "fortran",
            _ => Convention::BUILT_IN[0],
        })
    }

    /// Whether the convention that was given is to be used. One that cannot serve the program is
    /// an error, unless it was only inherited.
    pub fn accepts(&self, convention: &Convention, language: Language) -> Result<bool, Diagnostic> {
        let refuse = |what: String, hint: &str| {
            let message = format!("convention={} has no meaning {what}", convention.name);
            Err(Diagnostic::usage(message).hint(hint))
        };
        let is_p_machine = convention.machine != Machine::Abstract;
        let served = if is_p_machine { Some(Language::Pl0) } else { convention.language };
        match served.filter(|&served| served != language) {
            _ if language == Language::Pm0 && !is_p_machine => return Ok(false),
            Some(Language::Pl0) if language == Language::Pm0 => {}
            Some(_) if self.is_inherited("convention") => return Ok(false),
            Some(served) => {
                let hint = format!("it serves only lang={}; leave it out", served.name());
                return refuse(format!("with lang={}", language.name()), &hint);
            }
            None => {}
        }
        let obstacles = self.obstacles(convention, self.discipline()?);
        let nearest = obstacles.into_iter().min_by_key(|(name, _)| self.distance(name));
        match nearest.filter(|(name, _)| self.distance(name) <= self.distance("convention")) {
            Some((name, _)) if self.distance(name) < self.distance("convention") => Ok(false),
            Some((name, value)) => {
                refuse(format!("with {name}={value}"), "give --convention dragon, which serves any")
            }
            None => Ok(true),
        }
    }

    /// A convention with the changes that the settings make to it.
    pub fn adjusted(&self, convention: Convention, language: Language) -> Convention {
        let has_globals = convention.machine == Machine::Abstract && language != Language::Fortran;
        let globals =
            if has_globals { self.globals.unwrap_or(convention.globals) } else { Globals::Frame };
        let first_depth = self.first_depth.unwrap_or(convention.first_depth);
        Convention { globals, first_depth, ..convention }
    }

    /// The discipline for a program, once its convention is settled.
    pub fn discipline_for(
        &self,
        language: Language,
        convention: &Convention,
    ) -> Result<Discipline, Diagnostic> {
        let chosen = self.discipline()?;
        if convention.machine != Machine::Abstract {
            return Ok(Discipline::default());
        }
        if language != Language::Fortran {
            return Ok(chosen);
        }
        if chosen.scope == Scope::Dynamic && !self.is_inherited("scope") {
            return Err(Diagnostic::usage("scope=dynamic has no meaning with lang=fortran")
                .hint("a unit shares names only through COMMON; leave scope out"));
        }
        let is_static = chosen.alloc == Allocation::Auto || convention.language.is_some();
        Ok(Discipline {
            scope: Scope::Static,
            access: Access::Chain,
            leaf_display: Default::default(),
            alloc: if is_static { Allocation::Static } else { chosen.alloc },
            ..chosen
        })
    }

    /// A warning, if settings were given that only a compiler could follow.
    pub fn idle_for_code_file(&self, convention: &Convention) -> Option<Diagnostic> {
        let obstacles = self.against_p_machine(self.discipline().ok()?);
        let is_other = self
            .convention
            .as_ref()
            .is_some_and(|name| !Convention::is_file(name) && *name != convention.name);
        let mut names =
            obstacles.into_iter().map(|(name, _)| name).chain(is_other.then_some("convention"));
        let name = names.find(|name| !self.is_inherited(name))?;
        let warning = Diagnostic::warning(format!("{name} has no effect on a code file"));
        Some(warning.hint("it is compiled already; give the PL/0 program to try other rules"))
    }
}
