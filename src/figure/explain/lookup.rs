//! How a variable is reached from the running frame. `lookup_wording.rs` puts that into words.

use crate::settings::choice;
use crate::source::{Diagnostic, list};
use crate::trace::{
    Field, Frame, Header, Meaning, NonLocalAccess, RoutineId, RunPoint, State, Use,
};

choice! {
    /// The means by which a variable is reached.
    LookupMethod {
        /// It is in the running frame.
        Local = "local",
        /// It has a fixed address.
        Static = "static",
        /// Static links are followed.
        Chain = "chain",
        /// A slot of the display points to its frame.
        Display = "display",
        /// Frames are searched for its name, one after another.
        Search = "search",
        /// The name table points to its frame.
        Table = "table",
    }
}

/// The way from the running frame to a variable.
pub struct Lookup<'s> {
    pub field: &'s Field,
    /// The frame that holds the variable.
    pub owner: &'s Frame,
    /// The frames from the one that asks to the owner, both included, as the links join them. An
    /// inner block counts as its function.
    pub chain: Vec<&'s Frame>,
    pub how: LookupMethod,
}

impl<'s> Lookup<'s> {
    /// The lookup that is being made, or that the statement about to run will make.
    pub fn current(state: &'s State<'_>) -> Option<Self> {
        match &state.point {
            RunPoint::Access(reach) => Self::just_made(state, reach),
            RunPoint::Statement { .. } => {
                let statement = state.top()?.statement?;
                let uses = state.header.uses.iter().filter(|used| used.statement == statement);
                Self::furthest(state, uses)
            }
            _ => None,
        }
    }

    /// The lookup of `name`. With no name, it is the lookup [at hand](Self::at_hand), or else the
    /// furthest that the running routine ever makes.
    pub fn requested(state: &'s State<'_>, name: Option<&str>) -> Result<Self, Diagnostic> {
        if let Some(name) = name {
            let found = state.variable(name);
            let lookup = found.and_then(|(owner, field)| Self::new(state, owner, field));
            return lookup.ok_or_else(|| not_visible_error(state, name));
        }

        if let Some(lookup) = Self::current(state) {
            return Ok(lookup);
        }

        let header = state.header;
        let function = header.function_of(running_routine(state));
        let uses = header
            .uses
            .iter()
            .filter(|used| header.function_of(header[used.statement].routine) == function);
        Self::furthest(state, uses).ok_or_else(|| no_lookup_error(state))
    }

    /// The lookup of `field` in `owner`, if any frame is running.
    fn new(state: &'s State<'_>, owner: &'s Frame, field: &'s Field) -> Option<Self> {
        let running = state.running()?;
        let how = means_of_access(
            state.header,
            state.function_frame(running),
            state.function_frame(owner),
            field,
        );

        // The owner is added last because no link need lead to it, as with static globals.
        let mut chain: Vec<&Frame> =
            state.chain(running).take_while(|frame| frame.id > owner.id).collect();
        chain.push(owner);

        Some(Self { field, owner, chain: function_frames(state, chain), how })
    }

    /// The lookup that the machine has just logged as `reach`.
    fn just_made(state: &'s State<'_>, reach: &NonLocalAccess) -> Option<Self> {
        let header = state.header;
        let used = &header[reach.site];

        // A static variable lies in no frame, so it is shown with the newest of its routine.
        let owner = match reach.frame {
            Some(id) => state.frame(id)?,
            None => state.frames.iter().rfind(|frame| Some(frame.routine) == used.owner)?,
        };
        let (field, _) = header[owner.routine].field_at(owner.fp, reach.address)?;
        let mut lookup = Self::new(state, owner, field)?;

        // A name whose owner the compiler could not know was searched for. So is a name in a
        // macro's text, from where the macro is used, under either scope.
        let route: Option<Vec<&Frame>> = reach.route.iter().map(|&id| state.frame(id)).collect();
        if used.owner.is_none()
            && let Some(route) = route
            && !route.is_empty()
        {
            lookup.chain = function_frames(state, route);
            if lookup.chain.len() > 1 || !header.has_startup() {
                lookup.how = LookupMethod::Search;
            }
        }
        Some(lookup)
    }

    /// The one of `uses` that goes furthest, or the first of those that go as far.
    fn furthest<'u>(state: &'s State<'_>, uses: impl Iterator<Item = &'u Use>) -> Option<Self> {
        // A use in a thunk is made only later, when the parameter is used.
        let variables =
            uses.filter(|used| !used.in_thunk).filter_map(|used| state.variable(&used.name));

        // To an inner block the variables of its function are as near as its own.
        let running = state.function_frame(state.running()?);
        let variables = variables.filter(|(owner, _)| {
            !state.header.has_startup() || state.function_frame(owner).id != running.id
        });

        // Older frames have lower numbers. A static variable needs no link, so it is the last choice.
        let (owner, field) = variables.min_by_key(|(owner, field)| (field.is_static, owner.id))?;
        Self::new(state, owner, field)
    }
}

/// `chain` with each inner block taken together with its function.
fn function_frames<'s>(state: &'s State<'_>, chain: Vec<&'s Frame>) -> Vec<&'s Frame> {
    let mut frames: Vec<&Frame> =
        chain.into_iter().map(|frame| state.function_frame(frame)).collect();
    if state.header.has_startup() {
        frames.dedup_by_key(|frame| frame.id);
    }
    frames
}

/// How the `running` frame reaches `field` in `owner`.
fn means_of_access(header: &Header, running: &Frame, owner: &Frame, field: &Field) -> LookupMethod {
    let is_local = owner.id == running.id;

    if header.is_dynamic() && !is_local {
        let is_in_table = header.has_name_table() && field.is_bound_by_name();
        if is_in_table { LookupMethod::Table } else { LookupMethod::Search }
    } else if field.is_static || header[owner.routine].record.is_some() {
        LookupMethod::Static
    } else if is_local {
        LookupMethod::Local
    } else if header.has_display() {
        LookupMethod::Display
    } else {
        LookupMethod::Chain
    }
}

/// The routine that is running, or the main program if that is yet to be entered.
fn running_routine(state: &State<'_>) -> RoutineId {
    state.running().map_or(RoutineId::MAIN, |frame| frame.routine)
}

/// The error for a lookup with no name, in a routine that uses only its own variables.
fn no_lookup_error(state: &State<'_>) -> Diagnostic {
    let here = state.header.shown_name(running_routine(state));
    let message =
        format!("{here} uses no variable of another routine, so there is no lookup to draw");
    Diagnostic::error(message).hint(visible_names_hint(state))
}

/// The error for a `name` that means no variable in the running frame.
fn not_visible_error(state: &State<'_>, name: &str) -> Diagnostic {
    let header = state.header;
    let variables = variable_names(header);
    let hint = visible_names_hint(state);

    let declarer = header.routine_ids().find(|&routine| {
        header[routine]
            .declarations
            .iter()
            .any(|declaration| header.same_name(&declaration.name, name))
    });
    let Some(declarer) = declarer else {
        let message = format!("the program has no variable called {name}");
        return Diagnostic::error(message).hint(hint).suggest(name, variables);
    };

    let is_variable = variables.iter().any(|variable| header.same_name(variable, name));
    let message = if is_variable {
        let here = header.shown_name(running_routine(state));
        let block = if header.is_inner_block(declarer) { "a block of " } else { "" };
        let owner = header.shown_name(declarer);
        format!("{name} belongs to {block}{owner}, and is not visible in {here}")
    } else {
        format!("{name} is not a variable, so no frame holds it")
    };
    Diagnostic::error(message).hint(hint)
}

/// A hint that lists the names which could be looked up at this moment.
fn visible_names_hint(state: &State<'_>) -> String {
    let mut visible = variable_names(state.header);
    visible.retain(|name| state.variable(name).is_some());

    if visible.is_empty() {
        let here = state.header.shown_name(running_routine(state));
        format!("no variable is visible in {here}; choose another moment with --at")
    } else {
        format!("give --name one of {}, or choose another moment with --at", list(visible, "or"))
    }
}

/// The names of all the program's variables, sorted, each once.
fn variable_names(header: &Header) -> Vec<&str> {
    let mut names: Vec<&str> = header
        .routines
        .iter()
        .flat_map(|routine| &routine.declarations)
        .filter(|declaration| matches!(declaration.meaning, Meaning::Variable { .. }))
        .map(|declaration| declaration.name.as_str())
        .collect();

    names.sort_unstable();
    names.dedup();
    names
}
