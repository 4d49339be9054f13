//! A unit's specifications. What is said of one name may be spread over several statements, so all
//! is gathered before any variable is made.

use std::collections::HashMap;

use super::{Checked, Checker, INTEGER, REAL, Symbol, fault, type_id};
use crate::front::common::Name;
use crate::front::fortran::tree;
use crate::front::fortran::tree::{Declarator, Dimension, Specification};
use crate::ir::program::{Expression, ExpressionKind, Storage, Variable, VariableId};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{Declaration, Meaning, Role, RoutineId, RoutineKind, TypeId};

const MAX_DIMENSIONS: usize = 7;

/// What the specifications say of one name.
pub(super) struct Said<'t> {
    pub name: &'t Name,
    ty: Option<TypeId>,
    pub dimensions: &'t [Dimension],
    pub role: Role,
    is_common: bool,
}

/// In the order of first mention.
#[derive(Default)]
struct Gathered<'t> {
    all: Vec<Said<'t>>,
    places: HashMap<String, usize>,
}

impl<'t> Gathered<'t> {
    fn of(&mut self, name: &'t Name) -> &mut Said<'t> {
        let at = *self.places.entry(name.text.to_lowercase()).or_insert(self.all.len());
        if at == self.all.len() {
            self.all.push(Said {
                name,
                ty: None,
                dimensions: &[],
                role: Role::Local,
                is_common: false,
            });
        }
        &mut self.all[at]
    }
}

impl<'t> Checker<'t> {
    pub(super) fn declare(&mut self) {
        let by_letter = |letter: usize| {
            Some(if (b'i'..=b'n').contains(&(b'a' + letter as u8)) { INTEGER } else { REAL })
        };
        self.scope().implicit = std::array::from_fn(by_letter);
        let outcome = self.gather().and_then(|gathered| self.make_all(&gathered.all));
        self.errors.extend(outcome.err());
    }

    fn gather(&mut self) -> Checked<Gathered<'t>> {
        let (unit, mut gathered) = (self.unit(), Gathered::default());
        let heading = &unit.heading;
        let result =
            (heading.kind == RoutineKind::Function).then_some((&heading.name, Role::Result));
        for (name, role) in
            heading.parameters.iter().map(|name| (name, Role::Parameter)).chain(result)
        {
            if std::mem::replace(&mut gathered.of(name).role, role) != Role::Local {
                return fault(
                    name.span,
                    format!("{} stands twice in this heading", name.text),
                    "rename one",
                );
            }
        }
        if let Some(ty) = heading.result {
            gathered.of(&heading.name).ty = Some(type_id(ty));
        }
        for specification in &unit.specifications {
            match specification {
                Specification::Typed(ty, declarators) => {
                    for declarator @ Declarator { name, .. } in declarators {
                        if self.note(declarator, &mut gathered)?.ty.replace(type_id(*ty)).is_some()
                        {
                            return fault(
                                name.span,
                                format!("{} has a type already", name.text),
                                "declare it once",
                            );
                        }
                    }
                }
                Specification::Dimension(declarators) => declarators
                    .iter()
                    .try_for_each(|one| self.note(one, &mut gathered).map(drop))?,
                Specification::Common(blocks) => {
                    for declarator @ Declarator { name, .. } in
                        blocks.iter().flat_map(|(_, members)| members)
                    {
                        let said = self.note(declarator, &mut gathered)?;
                        if std::mem::replace(&mut said.is_common, true) || said.role != Role::Local
                        {
                            return fault(
                                name.span,
                                format!("{} has its place already", name.text),
                                "only a local variable can be in COMMON, and only once",
                            );
                        }
                    }
                }
                Specification::Parameter(constants) => {
                    constants.iter().try_for_each(|(name, value)| {
                        let ty = gathered.of(name).ty;
                        self.define(name, ty, value)
                    })?
                }
                Specification::ImplicitNone => self.scope().implicit = [None; 26],
                Specification::Implicit(ty, ranges) => {
                    for (first, last) in ranges {
                        let (first, last) = (letter(first)?, letter(last)?);
                        self.scope().implicit[first.min(last)..=last].fill(Some(type_id(*ty)));
                    }
                }
                Specification::Save(names) => {
                    self.scope().saves_all |= names.is_empty();
                    names.iter().for_each(|name| _ = gathered.of(name));
                }
                Specification::Data(sets) => {
                    sets.iter().flat_map(|(names, _)| names).for_each(|name| _ = gathered.of(name))
                }
                Specification::Routines => {}
            }
        }
        Ok(gathered)
    }

    fn note<'g>(
        &self,
        declarator: &'t Declarator,
        gathered: &'g mut Gathered<'t>,
    ) -> Checked<&'g mut Said<'t>> {
        let Declarator { name, dimensions } = declarator;
        let said = gathered.of(name);
        let spelt = |all: &[Dimension]| {
            all.iter().map(|one| self.source.phrase(one.span)).collect::<Vec<_>>()
        };
        match (said.dimensions, &dimensions[..]) {
            (_, []) => {}
            (_, new) if new.len() > MAX_DIMENSIONS => {
                return fault(
                    name.span,
                    format!("an array has at most {MAX_DIMENSIONS} dimensions"),
                    "use fewer",
                );
            }
            (old, new) if old.is_empty() || spelt(old) == spelt(new) => said.dimensions = new,
            _ => {
                return fault(
                    name.span,
                    format!("{} has other dimensions already", name.text),
                    "give them once",
                );
            }
        }
        Ok(said)
    }

    pub(super) fn implicit(&mut self, name: &Name) -> Checked<TypeId> {
        let first = name
            .text
            .to_ascii_lowercase()
            .bytes()
            .next()
            .filter(u8::is_ascii_lowercase)
            .unwrap_or(b'a');
        let known = self.scope().implicit[usize::from(first - b'a')];
        known.map_or_else(
            || {
                fault(
                    name.span,
                    format!("{} has no type, and IMPLICIT NONE is in force", name.text),
                    "declare it, or check its spelling",
                )
            },
            Ok,
        )
    }

    fn define(&mut self, name: &Name, ty: Option<TypeId>, value: &tree::Expression) -> Checked<()> {
        let ty = ty.map_or_else(|| self.implicit(name), Ok)?;
        let value = self.constant(value, ty)?;
        self.enter(name, Symbol::Constant(value, ty), Meaning::Constant { value });
        Ok(())
    }

    /// No other unit can see the main program's names.
    fn enter(&mut self, name: &Name, symbol: Symbol, meaning: Meaning) {
        self.routine().declarations.push(Declaration {
            name: name.text.clone(),
            from: u32::MAX,
            meaning,
        });
        self.scope().symbols.insert(name.text.to_lowercase(), symbol);
    }

    fn make_all(&mut self, all: &[Said<'t>]) -> Checked<()> {
        let constants = std::mem::take(&mut self.routine().declarations);
        let mut adjustable = Vec::new();
        for said in all {
            let key = said.name.text.to_lowercase();
            if self.scope().symbols.contains_key(&key) {
                match said.role == Role::Local && said.dimensions.is_empty() && !said.is_common {
                    true => continue,
                    false => {
                        return fault(
                            said.name.span,
                            format!(
                                "{} is a constant, so it cannot be a variable too",
                                said.name.text
                            ),
                            "rename one",
                        );
                    }
                }
            }
            let ty = said.ty.map_or_else(|| self.implicit(said.name), Ok)?;
            let is_called = said.dimensions.is_empty() && self.unit().applied.contains(&key);
            match said.role {
                Role::Parameter if is_called => {
                    return fault(
                        said.name.span,
                        format!(
                            "{} is used as an array or a routine, but has no dimensions",
                            said.name.text
                        ),
                        "give it dimensions; routines cannot be passed in this subset",
                    );
                }
                Role::Local if is_called && !said.is_common => {
                    _ = self.scope().symbols.insert(key, Symbol::Function(ty))
                }
                Role::Result if !said.dimensions.is_empty() => {
                    return fault(
                        said.name.span,
                        "a function cannot give an array",
                        "pass one to a subroutine",
                    );
                }
                _ => adjustable.extend(self.make(said, ty)?.map(|array| (said, array))),
            }
        }
        self.routine().declarations.extend(constants);
        self.place_in_common()?;
        for (said, array) in adjustable {
            self.adjust(said, array)?;
        }
        self.unit().specifications.iter().try_for_each(|specification| match specification {
            Specification::Save(names) => {
                names.iter().try_for_each(|name| self.save(name).map(drop))
            }
            Specification::Data(sets) => sets.iter().try_for_each(|set| self.initialize(set)),
            _ => Ok(()),
        })
    }

    pub(super) fn temporary(&mut self, span: Span) -> Expression {
        let (variable, owner) =
            (Variable::new(self.source.phrase(span), INTEGER, Role::Temporary), self.current);
        self.routine().variables.push(variable);
        let index = self.routine().variables.len() - 1;
        self.variable(VariableId { owner, index }, span)
    }

    pub(super) fn variable(&self, id: VariableId, span: Span) -> Expression {
        let variable = &self.routines[id.owner.index()].variables[id.index];
        Expression {
            has_call: variable.mode.is_some_and(Mode::is_lazy),
            ..Expression::new(ExpressionKind::Variable(id), variable.ty, span)
        }
    }

    pub(super) fn add_variable(
        &mut self,
        name: &Name,
        ty: TypeId,
        role: Role,
    ) -> Checked<VariableId> {
        let id = VariableId { owner: self.current, index: self.routine().variables.len() };
        let mode = (role == Role::Parameter).then(|| self.mode(name, ty)).transpose()?;
        let is_saved = role == Role::Local && self.scope().saves_all && id.owner != RoutineId::MAIN;
        let storage = if is_saved { Storage::Saved(Vec::new()) } else { Storage::Record };
        self.routine().variables.push(Variable {
            mode,
            storage,
            ..Variable::new(name.text.clone(), ty, role)
        });
        match role {
            Role::Result => {
                _ = self.scope().symbols.insert(name.text.to_lowercase(), Symbol::Scalar(id))
            }
            _ => self.enter(name, Symbol::Scalar(id), Meaning::Variable { field: id.index as u32 }),
        }
        Ok(id)
    }

    /// An array goes by reference whatever the settings say, since its callee may see it in another shape.
    fn mode(&self, parameter: &Name, ty: TypeId) -> Checked<Mode> {
        let (pass, path) =
            (&self.settings.pass, format!("{}.{}", self.unit().heading.name.text, parameter.text));
        let single = pass
            .single
            .iter()
            .rfind(|(own, _)| own.eq_ignore_ascii_case(&path))
            .map(|(_, mode)| *mode);
        match single.or(pass.all).filter(|_| self.types.is_scalar(ty)) {
            Some(Mode::Macro) => fault(
                parameter.span,
                "a Fortran argument cannot be passed as a macro",
                "units are compiled apart; use another mode",
            ),
            mode => Ok(mode.unwrap_or(Mode::Reference)),
        }
    }
}

/// The place of a single letter in the alphabet.
fn letter(name: &Name) -> Checked<usize> {
    match name.text.to_ascii_lowercase().as_bytes() {
        [letter @ b'a'..=b'z'] => Ok(usize::from(letter - b'a')),
        _ => fault(name.span, "IMPLICIT takes single letters", "write IMPLICIT INTEGER (A-Z)"),
    }
}
