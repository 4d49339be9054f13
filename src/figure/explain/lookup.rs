//! How a variable is reached from the newest frame.

use serde_json::{Value as Json, json};

use super::{facts, title, with};
use crate::figure::prose::Prose;
use crate::figure::stack::rows::signed;
use crate::figure::style::Style;
use crate::source::{Diagnostic, list};
use crate::trace::{Field, Frame, Meaning, Point, Role, RoutineId, State, Use};

pub struct Lookup<'s> {
    pub field: &'s Field,
    pub owner: &'s Frame,
    /// The static chain from the newest frame to the owner, both included.
    pub chain: Vec<&'s Frame>,
}

impl<'s> Lookup<'s> {
    fn new(state: &'s State<'_>, owner: RoutineId, field: &'s Field) -> Option<Self> {
        let mut chain: Vec<&Frame> = state.static_chain(state.top()?).collect();
        chain.truncate(chain.iter().position(|frame| frame.routine == owner)? + 1);
        Some(Self { field, owner: chain.last()?, chain })
    }

    /// The one of `uses` that goes furthest; the first of those that go as far.
    fn furthest<'u>(state: &'s State<'_>, uses: impl Iterator<Item = &'u Use>) -> Option<Self> {
        let header = state.header;
        let used = uses.min_by_key(|used| header[used.owner].depth)?;
        Self::new(state, used.owner, &header[used.owner].fields[used.field as usize])
    }

    /// The lookup that is being made, or that the statement about to run will make.
    pub fn at_hand(state: &'s State<'_>) -> Option<Self> {
        let header = state.header;
        match state.point {
            Point::Access(site) => Self::furthest(state, std::iter::once(&header[site])),
            Point::Statement { .. } => {
                let statement = state.top()?.statement?;
                Self::furthest(state, header.uses.iter().filter(|used| used.statement == statement))
            }
            _ => None,
        }
    }

    /// The lookup of `name`; with no name, the furthest that the running routine ever makes.
    pub fn asked_for(state: &'s State<'_>, name: Option<&str>) -> Result<Self, Diagnostic> {
        let header = state.header;
        let routine = state.top().map_or(RoutineId::MAIN, |top| top.routine);
        let here = &header[routine].name;
        let sightings = header.sightings(routine);
        let visible = sightings
            .iter()
            .filter(|s| !s.hidden && matches!(s.declaration.meaning, Meaning::Variable { .. }));
        let names: Vec<&str> = visible.map(|sighting| sighting.declaration.name.as_str()).collect();
        let hint = match names.len() {
            0 => format!("no variable is visible in {here}; choose another moment with --at"),
            _ => format!(
                "give --name one of {}, or choose another moment with --at",
                list(&names, "or")
            ),
        };
        let Some(name) = name else {
            let own = header.uses.iter().filter(|used| header[used.statement].routine == routine);
            return Self::at_hand(state).or_else(|| Self::furthest(state, own)).ok_or_else(|| {
                Diagnostic::error(format!(
                    "{here} uses no variable of another routine, so there is no lookup to draw"
                ))
                .hint(hint)
            });
        };
        header
            .variable(routine, name)
            .and_then(|(owner, field)| Self::new(state, owner, field))
            .ok_or_else(|| {
                let declarer = header
                    .routines
                    .iter()
                    .find(|r| r.declarations.iter().any(|d| header.same_name(&d.name, name)));
                match (header.resolve(routine, name), declarer) {
                    (Some(_), _) => {
                        Diagnostic::error(format!("{name} is not a variable, so no frame holds it"))
                            .hint(hint)
                    }
                    (None, Some(declarer)) => Diagnostic::error(format!(
                        "{name} belongs to {}, and is not visible in {here}",
                        declarer.name
                    ))
                    .hint(hint),
                    (None, None) => {
                        Diagnostic::error(format!("the program has no variable called {name}"))
                            .hint(hint)
                            .suggest(name, names)
                    }
                }
            })
    }

    fn facts(&self, state: &State<'_>) -> Json {
        const FEW: usize = 3;
        let header = state.header;
        let hops = self.chain.len() - 1;
        let between = state.frames.iter().filter(|frame| frame.id > self.owner.id);
        let skipped: Vec<&Frame> =
            between.filter(|frame| self.chain.iter().all(|on| on.id != frame.id)).collect();
        let has_namesake = |frame: &&&Frame| {
            header[frame.routine]
                .fields
                .iter()
                .any(|f| f.role.is_variable() && header.same_name(&f.name, &self.field.name))
        };
        let passed =
            self.chain.get(1..hops).filter(|passed| passed.len() <= FEW).unwrap_or_default();
        let caller =
            self.chain[0].caller.and_then(|id| skipped.iter().find(|frame| frame.id == id));
        let encloses = |frame: &Frame| {
            header.enclosing(self.chain[0].routine).any(|outer| outer == frame.routine)
        };
        with(
            facts(state),
            json!({
                "name": self.field.name,
                "is_result": self.field.role == Role::Result,
                "is_reference": self.field.is_reference(),
                "owner": title(state, self.owner),
                "owner_depth": header[self.owner.routine].depth,
                "hops": hops,
                "passed": passed.iter().map(|frame| title(state, frame)).collect::<Vec<_>>(),
                "offset": signed(self.field.offset),
                "skipped": skipped.len(),
            "span": state.frames.iter().filter(|frame| frame.id >= self.owner.id).count(),
                "skips_caller": caller.is_some_and(|caller| !encloses(caller)),
                "namesake": skipped.iter().rfind(has_namesake).map(|frame| title(state, frame)),
            }),
        )
    }

    pub fn headline(&self, state: &State<'_>, style: &Style<'_>) -> Prose {
        style.say("headline.lookup", self.facts(state))
    }

    pub fn sentences(&self, state: &State<'_>, style: &Style<'_>) -> Prose {
        let facts = self.facts(state);
        let key = match self.chain.len() {
            1 => "why.lookup-local",
            _ if state.header.has_display() => "why.lookup-display",
            _ => "why.lookup-chain",
        };
        Prose::join(
            [key, "why.lookup-reference", "why.lookup-skipped"]
                .map(|key| style.say(key, facts.clone())),
            " ",
        )
    }
}
