//! The `names` figure: each variable that a routine can see, its owner, and how it is reached.

use std::cmp::Reverse;
use std::collections::HashSet;

use serde::Serialize;

use super::drawing::Drawing;
use super::prose::{CountFacts, Prose, shorten};
use super::scene::{Ink, TextLine};
use super::stack::facts::{BlockLines, scope_label};
use super::stack::rows::{CODE_SIZE, WORDS_SIZE, format_offset, value_of};
use super::style::Style;
use super::table::{self, ColumnHead, TableRow};
use crate::settings::{Mode, Part};
use crate::trace::{
    Field, Frame, Header, Meaning, Role, RoutineId, ScopedDeclaration, State, as_written,
};

/// Past this, variables are counted and not drawn.
const MAX_ROWS: usize = 40;
/// A name or a value is shortened to this many characters.
const MAX_TEXT_LENGTH: usize = 40;

/// A variable in scope, or one that would be if a nearer one did not have its name.
struct ScopedVariable<'h> {
    field: &'h Field,
    /// The routine that declares it.
    owner: RoutineId,
    /// How many links lead from the routine's frame to the owner's.
    hops: u32,
    /// Whether a nearer declaration has the same name.
    is_hidden: bool,
    /// The frame that holds it, if there is a moment.
    frame: Option<&'h Frame>,
}

/// The facts of the figure's title, description and caption.
#[derive(Serialize)]
struct NamesFacts<'f> {
    routine: &'f str,
    depth: i32,
    has_display: bool,
    is_dynamic: bool,
    /// Whether the caption is to be about fixed addresses, there being no hops to speak of.
    is_static: bool,
    /// The variable that is furthest away, if any lies in another frame.
    example: Option<VariableExample<'f>>,
    /// Each row of the table, in words.
    rows: Vec<String>,
}

/// A non-local variable that the caption gives as an example.
#[derive(Serialize)]
struct VariableExample<'f> {
    name: &'f str,
    hops: u32,
    /// The depth of its owner.
    depth: i32,
    offset: String,
}

/// The facts of the phrases in one variable's row.
#[derive(Serialize)]
struct VariableFacts {
    #[serde(rename = "type")]
    type_name: Option<String>,
    /// How it is passed, if it is a parameter and that is not by value.
    mode: Option<Mode>,
    is_result: bool,
    hops: u32,
    /// The slot of the display that leads to it.
    slot: i32,
    offset: String,
    /// This means something only if the variable has a fixed address.
    address: u64,
    /// Under static scope, the routine that declares what its name means here.
    hider: Option<String>,
    /// The lines of that routine, if it is an inner block.
    hiding_block: Option<BlockLines>,
}

/// Draws the `names` figure: a table of the variables that `routine` can see, with the owner of
/// each and how it is reached. With a `state` in which that routine is running, they have their
/// values too.
pub fn draw(
    header: &Header,
    routine: RoutineId,
    state: Option<&State<'_>>,
    style: &Style<'_>,
) -> Drawing {
    let is_running =
        |state: &&State<'_>| state.running().is_some_and(|frame| frame.routine == routine);
    let names = NamesTable { header, routine, state: state.filter(is_running), style };

    let variables = names.variables();
    let head = names.head();
    let mut rows: Vec<TableRow> =
        variables.iter().take(MAX_ROWS).map(|variable| names.row(variable)).collect();

    // A last row counts the variables that have no room. With a count of 0, its phrase says that
    // there are no variables at all.
    if variables.len() > MAX_ROWS || variables.is_empty() {
        let count = variables.len().saturating_sub(MAX_ROWS) as u64;
        rows.push(TableRow::remark(style.text("names.more", CountFacts { count })));
    }

    let facts = names.facts(&variables, &rows);
    Drawing {
        body: table::draw(&head, &rows),
        title: style.say("names.title", &facts),
        description: style.text("names.description", &facts),
        legend: Vec::new(),
        caption: style.say("names.why", &facts),
        text: table::as_text(&head, &rows),
    }
}

/// The table for one routine.
struct NamesTable<'n> {
    header: &'n Header,
    routine: RoutineId,
    /// A moment at which that routine is running, if there is one.
    state: Option<&'n State<'n>>,
    style: &'n Style<'n>,
}

impl<'n> NamesTable<'n> {
    /// The variables to list, nearest first.
    fn variables(&self) -> Vec<ScopedVariable<'n>> {
        let header = self.header;
        let mut variables = match self.state {
            Some(state) if header.is_dynamic() => dynamic_variables(state),
            _ => self.lexical_variables(),
        };

        // Without a moment, dynamic scope can tell only of a routine's own.
        if header.is_dynamic() && self.state.is_none() {
            variables.retain(|variable| variable.hops == 0);
        }
        variables.retain(|variable| {
            let owner = &header[variable.owner].name;
            self.style.parts.choice_for(owner, &variable.field.name) != Some(false)
        });

        variables.sort_by_key(|variable| variable.hops);
        variables
    }

    /// The variables of the routine and of those that enclose it, including any that a nearer
    /// declaration hides. The `hops` of each is how many levels out its owner is.
    fn lexical_variables(&self) -> Vec<ScopedVariable<'n>> {
        let header = self.header;
        let mut variables = Vec::new();

        // A function's result is not declared as a variable, but is assigned to by the function's
        // name. It is hidden if that name means anything else here. In C it has no name at all.
        for (owner, hops) in header.enclosing(self.routine).zip(0..) {
            if let Some(field) = header[owner].field(Role::Result)
                && !header.has_startup()
            {
                let is_visible =
                    header.variable(self.routine, &field.name).is_some_and(|(declarer, found)| {
                        declarer == owner && found.role == Role::Result
                    });
                let frame = self.frame_of(owner);
                variables.push(ScopedVariable {
                    field,
                    owner,
                    hops,
                    is_hidden: !is_visible,
                    frame,
                });
            }
        }

        for scoped in self.declarations() {
            if let Meaning::Variable { field: index } = scoped.declaration.meaning {
                variables.push(ScopedVariable {
                    field: &header[scoped.owner].fields[index as usize],
                    owner: scoped.owner,
                    hops: header.hops_between(self.routine, scoped.owner),
                    is_hidden: scoped.hidden,
                    frame: self.frame_of(scoped.owner),
                });
            }
        }
        variables
    }

    /// The declarations that are in scope at the moment, or else anywhere in the routine's body.
    fn declarations(&self) -> Vec<ScopedDeclaration<'n>> {
        match self.state.and_then(|state| Some((state, state.running()?))) {
            Some((state, running)) => state.declarations_in_scope(running),
            None => self.header.declarations_in_scope(self.routine),
        }
    }

    /// The frame of `owner` whose variables the running frame sees, if there is a moment.
    fn frame_of(&self, owner: RoutineId) -> Option<&'n Frame> {
        let state = self.state?;
        // With static globals no link leads to the main program's frame, so it is tried last.
        let mut frames = state.chain(state.running()?).chain(state.frames.first());
        frames.find(|frame| frame.routine == owner)
    }

    /// The state that values are read from, if the table has a column for them.
    fn state_for_values(&self) -> Option<&'n State<'n>> {
        if self.style.shows(Part::Values) { self.state } else { None }
    }

    fn head(&self) -> Vec<ColumnHead> {
        let header = self.header;
        let of_words = |key: &str| ColumnHead::of_text(self.style.word(key));
        let of_numbers = |key: &str| ColumnHead::of_numbers(self.style.word(key));

        let route_key = if header.is_dynamic()
            || header[self.routine].record.is_some()
            || !has_depths(header)
        {
            "table.reached"
        } else if header.has_display() {
            "table.slot-offset"
        } else {
            "table.hops-offset"
        };

        let mut head =
            vec![of_words("table.name"), of_words("table.type"), of_words("table.owner")];
        if has_depths(header) {
            head.push(of_numbers("table.depth"));
        }
        head.push(of_words(route_key));
        if self.state_for_values().is_some() {
            head.push(of_numbers("table.value"));
        }
        head
    }

    /// The row of one variable: its name, its type, its owner, the owner's nesting depth, how it is
    /// reached, and its value if those are shown. The row is greyed if a nearer variable hides this
    /// one, and otherwise has its owner's tint.
    fn row(&self, variable: &ScopedVariable<'_>) -> TableRow {
        let header = self.header;
        let ScopedVariable { field, owner, is_hidden, frame, .. } = *variable;
        let facts = self.variable_facts(variable);

        // Under dynamic scope a variable belongs to one call, and not just to a routine.
        let owner_name = match frame {
            Some(frame) if header.is_dynamic() && header.is_activation(owner) => {
                frame.label.to_string()
            }
            _ => scope_label(header, self.style, owner),
        };
        let owner_name = shorten(&owner_name, MAX_TEXT_LENGTH);

        // No depth is given in a language without nesting, or for the owner of static globals.
        let depth = match header.shown_depth(owner) {
            Some(depth) => depth.to_string(),
            None => String::new(),
        };
        let mut cells = vec![
            TextLine::mono(shorten(header[owner].variable_name(field), MAX_TEXT_LENGTH), CODE_SIZE)
                .bold_if(!is_hidden),
            TextLine::of(&self.style.say("names.type", &facts), WORDS_SIZE).muted(),
            if header.is_activation(owner) {
                TextLine::mono(owner_name, CODE_SIZE)
            } else {
                TextLine::sans(owner_name, CODE_SIZE)
            },
        ];
        if has_depths(header) {
            cells.push(TextLine::sans(depth, CODE_SIZE));
        }
        cells.push(TextLine::of(
            &self.style.say(route_phrase_key(header, variable), &facts),
            CODE_SIZE,
        ));

        if let Some(state) = self.state_for_values() {
            let value = match frame {
                Some(frame) => value_of(state, frame, field, MAX_TEXT_LENGTH),
                None => "…".into(),
            };
            cells.push(TextLine::mono(value, CODE_SIZE));
        }

        if is_hidden {
            TableRow { cells: cells.into_iter().map(TextLine::muted).collect(), tint: None }
        } else {
            TableRow { cells, tint: Some(Ink::of_routine(header.function_of(owner))) }
        }
    }

    fn variable_facts(&self, variable: &ScopedVariable<'_>) -> VariableFacts {
        let header = self.header;
        let field = variable.field;
        let owner = &header[variable.owner];

        // A static variable's address does not depend on any record's.
        let record = owner.record.unwrap_or(0);
        let hides_it = |scoped: &ScopedDeclaration<'_>| {
            let name = &scoped.declaration.name;
            let is_namesake = header.same_name(name, &field.name)
                || (header.has_startup() && as_written(name) == as_written(&field.name));
            !scoped.hidden && is_namesake
        };
        let nearest =
            if header.is_dynamic() { None } else { self.declarations().into_iter().find(hides_it) };

        VariableFacts {
            type_name: field.ty.map(|ty| shorten(&header.types[ty].name, MAX_TEXT_LENGTH)),
            mode: field.mode.filter(|&mode| mode != Mode::Value),
            is_result: field.role == Role::Result,
            hops: variable.hops,
            slot: owner.depth,
            offset: format_offset(header, field.offset),
            address: header.shown_address(field.address(record)),
            hiding_block: nearest
                .filter(|nearest| header.is_inner_block(nearest.owner))
                .map(|nearest| BlockLines::new(header, nearest.owner)),
            hider: nearest.map(|nearest| shorten(&header[nearest.owner].name, MAX_TEXT_LENGTH)),
        }
    }

    /// The facts for the title, the description and the caption of the table that has these `rows`
    /// for these `variables`.
    fn facts(&self, variables: &[ScopedVariable<'n>], rows: &[TableRow]) -> NamesFacts<'n> {
        let header = self.header;
        let routine = &header[self.routine];

        // The caption's example is the first of the visible variables that take the most hops, or
        // links, to reach. `max_by_key` would give the last of them.
        let furthest = variables
            .iter()
            .filter(|variable| {
                !variable.is_hidden
                    && variable.hops > 0
                    && !variable.field.is_static
                    && !header.is_inner_block(variable.owner)
            })
            .min_by_key(|variable| Reverse(variable.hops));
        let example = furthest.map(|variable| VariableExample {
            name: &variable.field.name,
            hops: variable.hops,
            depth: header.nesting_depth(variable.owner),
            offset: format_offset(header, variable.field.offset),
        });

        let has_statics = variables.iter().any(|variable| variable.field.is_static);
        let in_words =
            |row: &TableRow| Prose::join(row.cells.iter().map(TextLine::prose), ", ").plain();
        NamesFacts {
            routine: header.shown_name(self.routine),
            depth: header.nesting_depth(self.routine),
            has_display: header.has_display(),
            is_dynamic: header.is_dynamic(),
            // The caption is about fixed addresses if the routine's own record has one, or if there
            // are static variables and no example of following links.
            is_static: routine.record.is_some() || (example.is_none() && has_statics),
            example,
            rows: rows.iter().map(in_words).collect(),
        }
    }
}

/// Under dynamic scope: the variables of each frame on the chain of callers, newest first.
fn dynamic_variables<'s>(state: &'s State<'_>) -> Vec<ScopedVariable<'s>> {
    let header = state.header;
    let Some(running) = state.running() else { return Vec::new() };

    let mut variables = Vec::new();
    let mut names_seen = HashSet::new();
    let mut hops = 0;
    for frame in state.chain(running) {
        let owner = frame.routine;
        for field in header[owner].fields.iter().filter(|field| field.is_bound_by_name()) {
            // The newest variable with a name hides all the older ones.
            let is_hidden = !names_seen.insert(header.key(&field.name));
            variables.push(ScopedVariable { field, owner, hops, is_hidden, frame: Some(frame) });
        }
        hops += u32::from(header.is_activation(owner));
    }
    variables
}

/// Whether the table has a column for depths. Functions that do not nest need none.
fn has_depths(header: &Header) -> bool {
    !header.has_startup() || header.has_nesting()
}

/// The key of the phrase that says how `variable` is reached, or that it cannot be.
fn route_phrase_key(header: &Header, variable: &ScopedVariable<'_>) -> &'static str {
    if variable.is_hidden {
        "names.hidden"
    } else if header.has_name_table() {
        "names.by-table"
    } else if header.is_dynamic() {
        "names.by-search"
    } else if variable.field.is_static || header[variable.owner].record.is_some() {
        "names.by-address"
    } else if header.is_inner_block(variable.owner) {
        "names.in-block"
    } else if !has_depths(header) {
        "names.by-offset"
    } else if header.has_display() {
        "names.by-display"
    } else {
        "names.by-chain"
    }
}
