//! What is said when a block is made, linked in, unlinked or freed.

use serde::Serialize;

use super::nodes::{
    CellFacts, StatementFacts, allocator_in, key_of, links_in, node_name, variables_holding,
};
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::trace::{
    Address, Allocator, BlockId, Header, HeapChange, Relink, State, StatementId, TypeKind, Value,
};

/// The facts of the phrases in the table `relink`. Blocks are given by their keys or their names.
#[derive(Serialize)]
pub struct RelinkFacts {
    kind: Relink,
    statement: StatementFacts,
    /// What was stored to.
    cell: CellFacts,
    /// What that pointed to, and what it points to now.
    old: Option<String>,
    new: Option<String>,
    /// Whether the old block has been freed.
    is_old_freed: bool,
    /// How many cells of the heap point to the old block.
    old_links: usize,
    /// The variables that still point to the old block.
    old_holders: Vec<String>,
    /// Whether the new block has been made by this very statement, and its size if that is in bytes.
    is_fresh: bool,
    bytes: Option<u32>,
    /// The name of its type, and how many values of that it has, unless it has a single one.
    #[serde(rename = "type")]
    type_name: Option<String>,
    length: Option<u32>,
    /// Whether the new block points to the one that was stored to.
    is_mutual: bool,
    /// Whether the block that was stored to pointed to the new one already, by another field.
    is_doubled: bool,
    /// Whether it has no pointer left to the old block, which is another than itself.
    is_cut_off: bool,
    /// Whether a node has only one link to another.
    is_list: bool,
    /// Whether what was stored is the result of one of the program's routines.
    is_from_call: bool,
    /// The parameter or variable that holds the address of the cell, if the store went through one.
    through: Option<ThroughFacts>,
    allocator: Allocator,
    /// The block that was freed to make way for the new one.
    replaced: Option<String>,
}

/// The facts of a variable that a store has gone through.
#[derive(Serialize)]
struct ThroughFacts {
    name: String,
    /// Whether it is a parameter passed by reference, and not a pointer to a pointer.
    is_reference: bool,
}

impl RelinkFacts {
    /// The facts of what the last statement did to the heap, if it did anything worth telling.
    pub fn current(state: &State<'_>) -> Option<Self> {
        let HeapChange { kind, store } = state.heap_change()?;
        let header = state.header;
        let statement = StatementFacts::new(header, store.statement?);

        let new_block = store.new.and_then(|id| state.blocks.get(&id));
        if new_block.is_some_and(|block| block.is_array) {
            return None;
        }
        let holder = store.place.block();
        let linked_type = holder.or(store.new).and_then(|id| state.blocks.get(&id)).map(|it| it.ty);
        let is_node =
            holder.zip(store.new).is_none_or(|(holder, new)| state.are_alike(holder, new));
        let typed = new_block.filter(|it| !matches!(header.types[it.ty].kind, TypeKind::Unknown));
        let pointers_to = |target: Option<BlockId>| Some(state.pointers_between(holder?, target?));

        Some(Self {
            kind,
            cell: CellFacts::new(state, store.place),
            old: store.old.map(|id| node_name(state, id)),
            new: store.new.map(|id| node_name(state, id)),
            is_old_freed: store.old.is_some_and(|id| !state.blocks.contains_key(&id)),
            old_links: store.old.map_or(0, |id| state.blocks_pointing_to(id)),
            old_holders: store.old.map(|id| variables_holding(state, id)).unwrap_or_default(),
            is_fresh: store.new.is_some() && store.new == state.block_just_made(),
            bytes: new_block.and_then(|block| block.bytes),
            type_name: typed.map(|block| header.types[block.ty].name.clone()),
            length: typed.and_then(|block| block.length),
            is_mutual: store.new.is_some_and(|new| state.targets(new).any(|it| Some(it) == holder)),
            is_doubled: pointers_to(store.new).is_some_and(|count| count > 1),
            is_cut_off: store.old != holder && pointers_to(store.old) == Some(0),
            is_list: is_node && linked_type.is_some_and(|ty| links_in(header, ty) == 1),
            is_from_call: ends_with_call(header, store.statement?),
            through: ThroughFacts::new(state, store.cell, store.statement?),
            allocator: allocator_in(header, statement.line),
            replaced: state.block_just_replaced().map(|id| header.block_name(id)),
            statement,
        })
    }

    /// The line of the statement.
    pub fn line(&self) -> u32 {
        self.statement.line
    }

    pub fn headline(&self, style: &Style<'_>) -> Prose {
        style.say("relink.headline", self)
    }

    /// What the statement has stored, and why that matters.
    pub fn sentences(&self, style: &Style<'_>) -> Prose {
        let store = match (&self.through, self.kind) {
            (_, Relink::Made | Relink::Moved) => None,
            (Some(_), _) => Some(style.say("relink.through", self)),
            (None, _) => Some(style.say("relink.store", self)),
        };
        Prose::join(store.into_iter().chain([style.say("relink.why", self)]), " ")
    }
}

/// Whether `statement` ends with a call of one of the program's routines, as `p = f(p)` does.
fn ends_with_call(header: &Header, statement: StatementId) -> bool {
    let span = header[statement].span;
    let end = span.start + header.source.slice(span).trim_end_matches([';', ' ']).len() as u32;
    header.calls.iter().any(|call| call.span.start > span.start && call.span.end == end)
}

/// Whether the store of `change` went through a variable that holds the address of its cell.
pub fn is_stored_through_address(state: &State<'_>, change: HeapChange) -> bool {
    let store = change.store;
    store.statement.is_some_and(|id| ThroughFacts::new(state, store.cell, id).is_some())
}

impl ThroughFacts {
    /// The variable that `statement` starts with, or has as its only argument, if that holds the
    /// address of the pointer in `cell`.
    fn new(state: &State<'_>, cell: Address, statement: StatementId) -> Option<Self> {
        let header = state.header;
        let text = header.source.slice(header[statement].span);
        let target = text.split('=').next()?;

        let is_pointer = |ty| matches!(header.types[ty].kind, TypeKind::Pointer { .. });
        let mut words = target.split(|ch: char| !ch.is_alphanumeric() && ch != '_');
        words.find_map(|word| {
            let (frame, field) = state.variable(word)?;
            let TypeKind::Pointer { target } = header.types[field.ty?].kind else { return None };

            let is_reference = field.is_reference();
            let held = state.memory.get(frame.address(field));
            let leads_to_cell = matches!(held, Value::Address { at, .. } if at == cell);
            (leads_to_cell && (is_reference || target.is_some_and(is_pointer)))
                .then(|| Self { name: field.name.clone(), is_reference })
        })
    }
}

/// The facts of a block that has just been made or freed.
#[derive(Clone, Serialize)]
pub struct HeapBlockFacts {
    block: String,
    allocator: Allocator,
    /// The key that it has, or had.
    key: Option<String>,
    /// A few of the variables that point to it.
    holders: Vec<String>,
    /// A field of another block that points to it.
    holding_field: Option<CellFacts>,
    /// Whether it is freed by the very call that has made another.
    is_replaced: bool,
}

impl HeapBlockFacts {
    pub fn new(state: &State<'_>, id: BlockId, line: u32) -> Self {
        let freed = state.disposed.front().filter(|(freed, _)| *freed == id);
        let in_block = state.holders(id).find(|(_, place)| place.block().is_some());

        Self {
            block: state.header.block_name(id),
            allocator: allocator_in(state.header, line),
            key: freed.and_then(|(_, block)| key_of(state, block)),
            holders: variables_holding(state, id),
            holding_field: in_block.map(|(_, place)| CellFacts::new(state, place)),
            is_replaced: state.is_being_replaced(id),
        }
    }
}

/// The facts of `relink.dangling`.
#[derive(Serialize)]
struct DanglingFacts {
    holders: Vec<String>,
    block: String,
    line: u32,
}

/// Which variables dangle, and since which line, if any point to a block that was freed lately.
pub fn dangling(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    state.recently_freed().find_map(|(id, line)| {
        let holders = variables_holding(state, id);
        let block = state.header.block_name(id);
        (!holders.is_empty())
            .then(|| style.say("relink.dangling", DanglingFacts { holders, block, line }))
    })
}
