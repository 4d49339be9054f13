//! Which conventions and disciplines a language can have, and which it gets by default.

use std::cmp::Ordering;

use super::conflicts::conflict;
use super::{
    Access, Allocation, Choice, Convention, Discipline, Globals, Language, LeafDisplay, Machine,
    Scope, Settings,
};
use crate::source::Diagnostic;

/// A setting, and the value of it that a convention cannot serve.
struct Obstacle {
    setting: &'static str,
    value: &'static str,
}

impl Settings {
    /// The name of the convention that a program gets if none is given, or none that serves it.
    pub fn default_convention(&self, language: Language) -> Result<&'static str, Diagnostic> {
        let discipline = self.discipline()?;
        let suits_p_machine = !self.is_varied && self.p_machine_obstacles(discipline).is_empty();

        Ok(match language {
            Language::Pm0 => "pm0",
            Language::Pl0 if suits_p_machine => "pm0",
            Language::Fortran if may_be_static(discipline) => "fortran",
            _ => Convention::BUILT_IN[0],
        })
    }

    /// Whether the calling convention that the user has named is to be used for a program in
    /// `language`. If not, the program gets its default one.
    ///
    /// Settings come in layers, such as a configuration file and then a block of a document. Where
    /// the convention clashes with the language, it gives way if it is inherited from an outer
    /// layer. Where it clashes with another setting, the one in the nearer layer wins. Any other
    /// clash is an error, except that a code file just ignores a convention that is not for it.
    pub fn accepts(&self, convention: &Convention, language: Language) -> Result<bool, Diagnostic> {
        let given = format!("convention={}", convention.name);
        let is_p_machine = convention.machine != Machine::Abstract;
        // The P-machines are the stack machines of PL/0, and no other language is compiled for
        // them.
        let only_language = if is_p_machine { Some(Language::Pl0) } else { convention.language };

        if language == Language::Pm0 {
            // A code file, which is written as instructions, runs on either P-machine and on
            // nothing else.
            if !is_p_machine {
                return Ok(false);
            }
        } else if let Some(served) = only_language
            && served != language
        {
            if self.is_inherited("convention") {
                return Ok(false);
            }
            return Err(conflict(&given, &format!("lang={}", language.name()))
                .hint(format!("it serves only lang={}; leave it out", served.name())));
        }

        // An obstacle is a setting that this convention cannot follow, such as dynamic scope on a
        // P-machine. Its distance is how many layers out it was given.
        let obstacles = self.obstacles(convention, self.discipline()?);
        let nearest = obstacles.iter().min_by_key(|obstacle| self.distance(obstacle.setting));
        let Some(Obstacle { setting, value }) = nearest else { return Ok(true) };

        // The nearer of the two wins: `Less` is the obstacle, and `Greater` the convention.
        match self.distance(setting).cmp(&self.distance("convention")) {
            Ordering::Less => Ok(false),
            Ordering::Greater => Ok(true),
            Ordering::Equal => Err(conflict(&given, &format!("{setting}={value}"))
                .hint("give --convention dragon, which serves any")),
        }
    }

    /// A convention with the changes that the settings make to it.
    pub fn adjusted(&self, convention: Convention, language: Language) -> Convention {
        let can_move_globals =
            convention.machine == Machine::Abstract && language != Language::Fortran;
        let globals = if can_move_globals {
            self.globals.unwrap_or(convention.globals)
        } else {
            Globals::Frame
        };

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
            // The instructions of a P-machine leave nothing to choose.
            Ok(Discipline::default())
        } else if language == Language::Fortran {
            self.fortran_discipline(chosen, convention)
        } else {
            Ok(chosen)
        }
    }

    /// Fortran's units do not nest, so only its allocation and its passing are open to choice.
    fn fortran_discipline(
        &self,
        chosen: Discipline,
        convention: &Convention,
    ) -> Result<Discipline, Diagnostic> {
        if chosen.scope == Scope::Dynamic && !self.is_inherited("scope") {
            return Err(conflict("scope=dynamic", "lang=fortran")
                .hint("a unit shares names only through COMMON; leave scope out"));
        }

        // A convention that is for Fortran alone describes static records.
        let is_static = chosen.alloc == Allocation::Auto || convention.language.is_some();
        Ok(Discipline {
            scope: Scope::Static,
            access: Access::Chain,
            leaf_display: LeafDisplay::Update,
            alloc: if is_static { Allocation::Static } else { chosen.alloc },
            ..chosen
        })
    }

    /// A warning for a code file, if settings were given that only a compiler could follow.
    pub fn ignored_by_code_file(&self, convention: &Convention) -> Option<Diagnostic> {
        let obstacles = self.p_machine_obstacles(self.discipline().ok()?);
        let mut ignored: Vec<&str> = obstacles.iter().map(|obstacle| obstacle.setting).collect();
        if let Some(given) = &self.convention
            && !Convention::is_file(given)
            && *given != convention.name
        {
            ignored.push("convention");
        }

        let setting = ignored.into_iter().find(|setting| !self.is_inherited(setting))?;
        let warning = Diagnostic::warning(format!("{setting} has no effect on a code file"));
        Some(warning.hint("it is compiled already; give the PL/0 program to try other rules"))
    }

    /// The settings that `convention` cannot follow.
    fn obstacles(&self, convention: &Convention, discipline: Discipline) -> Vec<Obstacle> {
        if convention.machine != Machine::Abstract {
            self.p_machine_obstacles(discipline)
        } else if convention.language == Some(Language::Fortran) && !may_be_static(discipline) {
            vec![Obstacle { setting: "alloc", value: discipline.alloc.name() }]
        } else {
            Vec::new()
        }
    }

    /// The settings that no P-machine can follow.
    fn p_machine_obstacles(&self, discipline: Discipline) -> Vec<Obstacle> {
        let mut obstacles = Vec::new();
        if discipline.scope != Scope::Static {
            obstacles.push(Obstacle { setting: "scope", value: discipline.scope.name() });
        } else if discipline.access != Access::Chain {
            obstacles.push(Obstacle { setting: "access", value: discipline.access.name() });
        }

        if !matches!(discipline.alloc, Allocation::Auto | Allocation::Stack) {
            obstacles.push(Obstacle { setting: "alloc", value: discipline.alloc.name() });
        }
        if self.calls.is_some() {
            obstacles.push(Obstacle { setting: "calls", value: "CHAIN" });
        }
        if self.globals == Some(Globals::Static) {
            obstacles.push(Obstacle { setting: "globals", value: Globals::Static.name() });
        }
        obstacles
    }
}

fn may_be_static(discipline: Discipline) -> bool {
    matches!(discipline.alloc, Allocation::Auto | Allocation::Static)
}
