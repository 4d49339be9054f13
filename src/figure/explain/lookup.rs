//! How a variable is reached from the running frame.

use serde_json::{Value as Json, json};

use super::{facts, title, with};
use crate::figure::prose::Prose;
use crate::figure::stack::rows::signed;
use crate::figure::style::Style;
use crate::settings::{Choice, Mode, choice};
use crate::source::{Diagnostic, list};
use crate::trace::{Field, Frame, Meaning, Point, Reach, Role, RoutineId, State, Use};

choice! {
    How { Local = "local", Static = "static", Chain = "chain", Display = "display", Search = "search", Table = "table" }
}

pub struct Lookup<'s> {
    pub field: &'s Field,
    pub owner: &'s Frame,
    /// The frames from the one that asks to the owner, both included, as the links join them.
    pub chain: Vec<&'s Frame>,
    pub how: How,
}

impl<'s> Lookup<'s> {
    fn new(state: &'s State<'_>, owner: &'s Frame, field: &'s Field) -> Option<Self> {
        let (header, running) = (state.header, state.running()?);
        let how = match () {
            () if header.is_dynamic() && owner.id != running.id => {
                if header.has_name_table() && field.is_bound_by_name() {
                    How::Table
                } else {
                    How::Search
                }
            }
            () if field.is_static || header[owner.routine].record.is_some() => How::Static,
            () if owner.id == running.id => How::Local,
            () if header.has_display() => How::Display,
            () => How::Chain,
        };
        let mut chain: Vec<&Frame> =
            state.chain(running).take_while(|frame| frame.id > owner.id).collect();
        chain.push(owner);
        Some(Self { field, owner, chain, how })
    }

    /// The lookup that has just been made.
    fn made(state: &'s State<'_>, reach: &Reach) -> Option<Self> {
        let header = state.header;
        let used = &header[reach.site];
        let owner = match reach.frame {
            Some(id) => state.frame(id)?,
            None => state.frames.iter().rfind(|frame| Some(frame.routine) == used.owner)?,
        };
        let lookup =
            Self::new(state, owner, header[owner.routine].field_at(owner.fp, reach.address)?.0)?;
        // A macro's text is searched for from where it is used, under either scope.
        let searched: Option<Vec<&Frame>> = reach.route.iter().map(|&id| state.frame(id)).collect();
        Some(match searched.filter(|route| used.owner.is_none() && !route.is_empty()) {
            Some(chain) => Self { chain, how: How::Search, ..lookup },
            None => lookup,
        })
    }

    /// The one of `uses` that goes furthest; the first of those that go as far.
    fn furthest<'u>(state: &'s State<'_>, uses: impl Iterator<Item = &'u Use>) -> Option<Self> {
        let found =
            uses.filter(|used| !used.in_thunk).filter_map(|used| state.variable(&used.name));
        let (owner, field) = found.min_by_key(|(owner, field)| (field.is_static, owner.id))?;
        Self::new(state, owner, field)
    }

    /// The lookup that is being made, or that the statement about to run will make.
    pub fn at_hand(state: &'s State<'_>) -> Option<Self> {
        match &state.point {
            Point::Access(reach) => Self::made(state, reach),
            Point::Statement { .. } => {
                let statement = state.top()?.statement?;
                Self::furthest(
                    state,
                    state.header.uses.iter().filter(|used| used.statement == statement),
                )
            }
            _ => None,
        }
    }

    /// The lookup of `name`; with no name, the furthest that the running routine ever makes.
    pub fn asked_for(state: &'s State<'_>, name: Option<&str>) -> Result<Self, Diagnostic> {
        let header = state.header;
        let routine = state.running().map_or(RoutineId::MAIN, |frame| frame.routine);
        let here = &header[routine].name;
        let declared = header
            .routines
            .iter()
            .flat_map(|r| &r.declarations)
            .filter(|d| matches!(d.meaning, Meaning::Variable { .. }));
        let mut names: Vec<&str> = declared.map(|declaration| declaration.name.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        let hint = |names: &[&str]| match names
            .iter()
            .filter(|name| state.variable(name).is_some())
            .collect::<Vec<_>>()
        {
            visible if visible.is_empty() => {
                format!("no variable is visible in {here}; choose another moment with --at")
            }
            visible => format!(
                "give --name one of {}, or choose another moment with --at",
                list(visible, "or")
            ),
        };
        let Some(name) = name else {
            let own = header.uses.iter().filter(|used| header[used.statement].routine == routine);
            return Self::at_hand(state).or_else(|| Self::furthest(state, own)).ok_or_else(|| {
                Diagnostic::error(format!(
                    "{here} uses no variable of another routine, so there is no lookup to draw"
                ))
                .hint(hint(&names))
            });
        };
        state.variable(name).and_then(|(owner, field)| Self::new(state, owner, field)).ok_or_else(
            || {
                let declarer = header
                    .routines
                    .iter()
                    .find(|r| r.declarations.iter().any(|d| header.same_name(&d.name, name)));
                let error = |message: String| Diagnostic::error(message).hint(hint(&names));
                match declarer {
                    Some(_) if !names.iter().any(|known| header.same_name(known, name)) => {
                        error(format!("{name} is not a variable, so no frame holds it"))
                    }
                    Some(declarer) => error(format!(
                        "{name} belongs to {}, and is not visible in {here}",
                        declarer.name
                    )),
                    None => error(format!("the program has no variable called {name}"))
                        .suggest(name, names.iter().copied()),
                }
            },
        )
    }

    fn facts(&self, state: &State<'_>) -> Json {
        const FEW: usize = 3;
        let header = state.header;
        let (hops, asker) = (self.chain.len() - 1, self.chain[0]);
        let between =
            || state.frames.iter().filter(|frame| (self.owner.id..=asker.id).contains(&frame.id));
        let skipped: Vec<&Frame> =
            between().filter(|frame| self.chain.iter().all(|on| on.id != frame.id)).collect();
        let has_namesake = |frame: &Frame| {
            header[frame.routine]
                .fields
                .iter()
                .any(|f| f.role.is_variable() && header.same_name(&f.name, &self.field.name))
        };
        let passed =
            self.chain.get(1..hops).filter(|passed| passed.len() <= FEW).unwrap_or_default();
        let caller = asker.caller.and_then(|id| skipped.iter().find(|frame| frame.id == id));
        let encloses =
            |frame: &Frame| header.enclosing(asker.routine).any(|outer| outer == frame.routine);
        let running = state.running().unwrap_or(asker);
        let lexical = header
            .variable(running.routine, &self.field.name)
            .map(|(owner, _)| owner)
            .filter(|&owner| owner != self.owner.routine);
        with(
            facts(state),
            json!({
                "how": self.how,
                "common": self.field.common.map(|block| &header.commons[block as usize].name),
                "name": self.field.name,
                "is_result": self.field.role == Role::Result,
                "is_reference": self.field.is_reference(),
                "is_lazy": state.home(self.owner, self.field).is_none() && self.field.mode.is_some_and(Mode::is_lazy),
                "owner": title(state, self.owner),
                "owner_depth": header[self.owner.routine].depth,
                "has_returned": state.position(self.owner.id).is_none(),
                "asker": title(state, asker),
                "hops": hops,
                "passed": passed.iter().map(|frame| title(state, frame)).collect::<Vec<_>>(),
                "offset": signed(header, self.field.offset),
                "address": state.shown_address(self.owner.address(self.field)),
                "skipped": skipped.len(),
                "span": between().count(),
                "skips_caller": caller.is_some_and(|caller| !encloses(caller)),
                "namesake": skipped.iter().rfind(|frame| has_namesake(frame)).map(|frame| title(state, frame)),
                "lexical": lexical.map(|owner| &header[owner].name),
                "in_macro": state.thunks.last().is_some_and(|run| run.height == state.frames.len() && header[run.thunk].mode == Mode::Macro),
            }),
        )
    }

    pub fn headline(&self, state: &State<'_>, style: &Style<'_>) -> Prose {
        style.say("headline.lookup", self.facts(state))
    }

    pub fn sentences(&self, state: &State<'_>, style: &Style<'_>) -> Prose {
        let facts = self.facts(state);
        let contrast = match self.how {
            How::Chain | How::Display => Some("why.lookup-skipped"),
            How::Search | How::Table => Some("why.lookup-lexical"),
            How::Local | How::Static => None,
        };
        if state.header.is_p_machine() && self.how == How::Chain {
            let facts = with(facts, json!({ "m": self.field.offset, "base": self.owner.fp }));
            let walk = super::instruction::base(state, &self.chain, style);
            return Prose::join(
                [
                    style.say("why.lookup-level", facts.clone()),
                    walk,
                    style.say("why.lookup-cell", facts),
                ],
                " ",
            );
        }
        let first = format!("why.lookup-{}", self.how.name());
        Prose::join(
            [first.as_str(), "why.lookup-onward"]
                .into_iter()
                .chain(contrast)
                .map(|key| style.say(key, facts.clone())),
            " ",
        )
    }
}
