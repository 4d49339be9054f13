//! A lookup in words: the route that it takes, and the frames that it passes over.

use serde::Serialize;

use super::common::{CommonFacts, title};
use super::lookup::{Lookup, LookupMethod};
use super::p_machine::base_along_chain;
use crate::figure::prose::Prose;
use crate::figure::stack::rows::format_offset;
use crate::figure::style::Style;
use crate::settings::{Choice, Mode};
use crate::trace::{Address, Frame, Header, Role, State};

/// The frames on the way to the owner are named only if there are no more than this many.
const MAX_FRAMES_NAMED: usize = 3;

/// The facts of `headline.lookup` and of each `why.lookup-…`. Frames are given by their titles.
#[derive(Serialize)]
struct LookupFacts<'f> {
    #[serde(flatten)]
    common_facts: CommonFacts,
    how: LookupMethod,
    /// The COMMON block that the variable lies in.
    #[serde(rename = "common")]
    common_block: Option<&'f str>,
    name: &'f str,
    is_result: bool,
    is_reference: bool,
    /// Whether the cell holds a thunk that has still to be run.
    #[serde(rename = "is_lazy")]
    holds_thunk: bool,
    owner: String,
    owner_depth: i32,
    /// Whether the variable is a global of a program that has no main program to own it.
    is_global: bool,
    /// Whether the owner is a record that has outlived its call.
    has_returned: bool,
    /// The frame from which the lookup starts.
    asker: String,
    /// How many links lead from the asker to the owner.
    hops: usize,
    /// The frames on the chain between those two, unless there are too many to name.
    #[serde(rename = "passed")]
    passed_frames: Vec<String>,
    offset: String,
    address: u64,
    /// How many active frames lie between the asker and the owner, but not on the chain.
    #[serde(rename = "skipped")]
    skipped_count: usize,
    /// How many active frames there are from the owner to the asker, both included.
    #[serde(rename = "span")]
    owner_to_asker_count: usize,
    /// Whether the asker's caller is skipped, and its routine does not enclose the asker's.
    skips_caller: bool,
    /// The newest skipped frame that has a variable of the same name.
    namesake: Option<String>,
    /// The routine whose variable static scope would give, if that is not the owner's routine.
    #[serde(rename = "lexical")]
    static_scope_owner: Option<&'f str>,
    /// Whether that variable is such a global.
    is_lexical_global: bool,
    /// Whether the name stands in the text of a macro's argument.
    in_macro: bool,
}

/// The facts of `why.lookup-level` and `why.lookup-cell`, on a P-machine.
#[derive(Serialize)]
struct LevelLookupFacts<'f> {
    #[serde(flatten)]
    lookup: LookupFacts<'f>,
    /// The M field of the instruction: the variable's offset in its frame.
    m: i32,
    /// The base of the owner's frame.
    base: Address,
}

impl Lookup<'_> {
    /// A few words that say which variable is reached.
    pub fn headline(&self, state: &State<'_>, style: &Style<'_>) -> Prose {
        style.say("headline.lookup", self.facts(state))
    }

    /// A few sentences that say how the variable is reached.
    pub fn sentences(&self, state: &State<'_>, style: &Style<'_>) -> Prose {
        if state.header.is_p_machine() && self.how == LookupMethod::Chain {
            return self.p_machine_sentences(state, style);
        }

        let facts = self.facts(state);
        let route = style.say(&format!("why.lookup-{}", self.how.name()), &facts);
        let onward = style.say("why.lookup-onward", &facts);

        // Each rule of scope is contrasted with what the other would have found.
        let contrast = match self.how {
            LookupMethod::Chain | LookupMethod::Display => style.say("why.lookup-skipped", &facts),
            LookupMethod::Search | LookupMethod::Table => style.say("why.lookup-lexical", &facts),
            LookupMethod::Local | LookupMethod::Static => Prose::default(),
        };
        Prose::join([route, onward, contrast], " ")
    }

    /// The lookup in the terms of a P-machine: the L and M of the instruction, and `base(L)`.
    fn p_machine_sentences(&self, state: &State<'_>, style: &Style<'_>) -> Prose {
        let facts = LevelLookupFacts {
            lookup: self.facts(state),
            m: self.field.offset,
            base: self.owner.fp,
        };

        let walk = base_along_chain(state, &self.chain, style);
        let level = style.say("why.lookup-level", &facts);
        let cell = style.say("why.lookup-cell", &facts);
        Prose::join([level, walk, cell], " ")
    }

    /// The facts for the phrases that explain this lookup. A lookup leads along a chain of frames
    /// from the *asker*, where it starts, to the *owner*, which holds the variable. The facts give
    /// that route, and what to contrast it with: the frames that it passes over, and the variable
    /// that static scope would have found.
    fn facts<'f>(&'f self, state: &'f State<'_>) -> LookupFacts<'f> {
        let header = state.header;
        let field = self.field;
        let owner = self.owner;
        let asker = self.chain[0];

        // Frames are numbered in the order in which they are made, so these are the active frames
        // from the owner to the asker, both included. A skipped one may have a variable of the same
        // name, which a student might wrongly expect to be found.
        let function = state.function_frame(owner);
        let ids = function.id..=asker.id;
        let owner_to_asker = state.activations().filter(|frame| ids.contains(&frame.id));
        let skipped: Vec<&Frame> =
            owner_to_asker.clone().filter(|frame| !self.visits(frame)).collect();
        let namesake = skipped.iter().rfind(|frame| has_variable(header, frame, &field.name));

        // Static scope goes by where the name is written, which is in the running frame's routine.
        // That frame is usually the asker. But the text of a macro's argument runs in the frame
        // that passed it, while the search starts from the frame that uses the parameter.
        let running = state.running().unwrap_or(asker);
        let lexical = header.variable(running.routine, &field.name).map(|(routine, _)| routine);
        let lexical = lexical.filter(|&routine| routine != owner.routine);

        // The offsets in an inner block count from its function's frame pointer.
        let block_offset = owner.fp.wrapping_sub(function.fp) as i32;

        LookupFacts {
            common_facts: CommonFacts::new(state),
            how: self.how,
            // In Fortran, the variable may lie in a COMMON block.
            common_block: field
                .common
                .map(|block| &header.commons[block as usize])
                .filter(|block| !block.is_equivalence)
                .map(|block| block.name.as_str()),
            name: header[owner.routine].variable_name(field),
            is_result: field.role == Role::Result,
            is_reference: field.is_reference(),
            // A parameter by name, by need or as a macro holds code for its argument, a thunk. Only
            // one by need ever comes to hold a value.
            holds_thunk: field.is_lazy() && state.value_address(owner, field).is_none(),
            owner: title(state, owner),
            owner_depth: header.nesting_depth(owner.routine),
            is_global: header.is_startup(owner.routine),
            has_returned: state.position(owner.id).is_none(),
            asker: title(state, asker),
            hops: self.chain.len() - 1,
            passed_frames: self.passed_titles(state),
            offset: format_offset(header, field.offset.wrapping_add(block_offset)),
            address: state.shown_address(owner.address(field)),
            skipped_count: skipped.len(),
            owner_to_asker_count: owner_to_asker.count(),
            skips_caller: skips_caller(header, asker, &skipped),
            namesake: namesake.map(|frame| title(state, frame)),
            static_scope_owner: lexical.map(|routine| header.shown_name(routine)),
            is_lexical_global: lexical.is_some_and(|routine| header.is_startup(routine)),
            in_macro: is_in_macro(state),
        }
    }

    /// Whether `frame` is on the chain that the lookup follows.
    fn visits(&self, frame: &Frame) -> bool {
        self.chain.iter().any(|visited| visited.id == frame.id)
    }

    /// The titles of the frames on the chain between its two ends, if they are few.
    fn passed_titles(&self, state: &State<'_>) -> Vec<String> {
        match self.chain.as_slice() {
            [_asker, passed @ .., _owner] if passed.len() <= MAX_FRAMES_NAMED => {
                passed.iter().map(|frame| title(state, frame)).collect()
            }
            _ => Vec::new(),
        }
    }
}

fn has_variable(header: &Header, frame: &Frame, name: &str) -> bool {
    let fields = &header[frame.routine].fields;
    fields.iter().any(|field| field.role.is_variable() && header.same_name(&field.name, name))
}

/// Whether the caller of `asker` is among the `skipped`, and its routine does not enclose the asker's.
fn skips_caller(header: &Header, asker: &Frame, skipped: &[&Frame]) -> bool {
    let Some(caller) = skipped.iter().find(|frame| Some(frame.id) == asker.caller) else {
        return false;
    };
    !header.enclosing(asker.routine).any(|outer| outer == caller.routine)
}

/// Whether the thunk of a macro's argument is running, and not a routine that it has called.
fn is_in_macro(state: &State<'_>) -> bool {
    state.thunks.last().is_some_and(|evaluation| {
        evaluation.height == state.frames.len()
            && state.header[evaluation.thunk].mode == Mode::Macro
    })
}
