//! The caption of a figure of the heap: what the heap holds, and which variables lead to it.

use serde::Serialize;

use super::caption::{caption, headline};
use super::leak::Leaks;
use super::news::news;
use super::nodes::{links_in, node_name, variables_holding};
use super::relink::dangling;
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::trace::{BlockId, RunPoint, State};

const MAX_KINDS: usize = 4;
const MAX_ROOTS: usize = 3;
/// Finding the variables that point to a block takes a look at each pointer.
const MAX_BLOCKS_SEARCHED: usize = 200;
/// A list with more nodes than this is not spelled out.
const MAX_LIST_LENGTH: usize = 10;

/// The facts of `why.contents`.
#[derive(Serialize)]
struct ContentsFacts<'f> {
    /// The first few kinds of block, in the order in which they were first made.
    kinds: Vec<KindFacts<'f>>,
    /// How many blocks are of none of those kinds.
    others: usize,
    /// The first few blocks that variables point to.
    roots: Vec<RootFacts>,
    /// The longest list that starts at one of those.
    chain: Option<ChainFacts>,
}

/// The blocks that hold the same type.
#[derive(Serialize)]
struct KindFacts<'f> {
    /// There is none for blocks that have no type yet.
    type_name: Option<&'f str>,
    /// Whether each holds several values of that type.
    is_array: bool,
    count: usize,
}

/// A block, and the variables that point to it or into it.
#[derive(Serialize)]
struct RootFacts {
    block: String,
    variables: Vec<String>,
    is_array: bool,
}

/// A singly linked list.
#[derive(Serialize)]
struct ChainFacts {
    /// The block that it starts at.
    first: String,
    nodes: Vec<String>,
    /// The node that the last one points back to, if the list does not end.
    back_to: Option<String>,
}

/// What the heap holds, and then what has just happened to it, or else where the run stands.
pub fn heap_caption(state: &State<'_>, style: &Style<'_>) -> Prose {
    let is_eventful =
        matches!(state.point, RunPoint::New(_) | RunPoint::Dispose(_) | RunPoint::Error(..));
    if is_eventful {
        return caption(state, style);
    }

    let mut sentences = vec![style.say("why.contents", contents(state))];
    if let Some(news) = news(state, style) {
        sentences.extend([news.sentences, news.reminder]);
    } else {
        let leaks = Leaks::new(state);
        sentences.extend(dangling(state, style));
        sentences.extend([leaks.latest(style), leaks.earlier(style)]);
        sentences.push(Prose::join([headline(state, style), Prose::words(".")], ""));
    }
    Prose::join(sentences, " ")
}

fn contents<'h>(state: &State<'h>) -> ContentsFacts<'h> {
    let mut kinds = kinds(state);
    let others = kinds.iter().skip(MAX_KINDS).map(|kind| kind.count).sum();
    kinds.truncate(MAX_KINDS);

    let mut roots = Vec::new();
    let mut chains = Vec::new();
    for (&id, block) in state.blocks.iter().take(MAX_BLOCKS_SEARCHED) {
        let variables = variables_holding(state, id);
        if variables.is_empty() {
            continue;
        }

        let is_array = state.elements(block).is_some_and(|(_, count)| count > 1);
        roots.push(RootFacts { block: state.header.block_name(id), variables, is_array });
        chains.extend(chain_from(state, id));
        if roots.len() == MAX_ROOTS {
            break;
        }
    }

    let chain = chains.into_iter().max_by_key(|chain| chain.nodes.len());
    ContentsFacts { kinds, others, roots, chain }
}

fn kinds<'h>(state: &State<'h>) -> Vec<KindFacts<'h>> {
    let header = state.header;
    let leaked = state.leaked();

    let mut kinds: Vec<KindFacts<'h>> = Vec::new();
    for (id, block) in &state.blocks {
        // The elements of a dynamic array that nothing refers to are as good as gone.
        if block.is_array && leaked.binary_search(id).is_ok() {
            continue;
        }

        let (ty, length) = state.elements(block).unwrap_or((block.ty, 1));
        let type_name = (length > 0).then_some(header.types[ty].name.as_str());
        let is_array = length > 1;
        match kinds.iter_mut().find(|it| it.type_name == type_name && it.is_array == is_array) {
            Some(kind) => kind.count += 1,
            None => kinds.push(KindFacts { type_name, is_array, count: 1 }),
        }
    }
    kinds
}

/// The list that starts at `first`, if that is a node with one link, and the list has several nodes
/// but not too many to name.
fn chain_from(state: &State<'_>, first: BlockId) -> Option<ChainFacts> {
    let block = &state.blocks[&first];
    if links_in(state.header, block.ty) != 1 {
        return None;
    }

    let is_node = |id: &BlockId| {
        let is_single = |length: Option<u32>| length.is_none_or(|length| length == 1);
        state.blocks.get(id).is_some_and(|it| it.ty == block.ty && is_single(it.length))
    };
    let mut nodes = Vec::new();
    let mut next = Some(first).filter(is_node);
    while let Some(node) = next.filter(|node| !nodes.contains(node)) {
        if nodes.len() == MAX_LIST_LENGTH {
            return None;
        }
        nodes.push(node);
        next = state.targets(node).find(is_node);
    }

    (nodes.len() > 1).then(|| ChainFacts {
        first: state.header.block_name(first),
        nodes: nodes.iter().map(|&node| node_name(state, node)).collect(),
        back_to: next.map(|node| node_name(state, node)),
    })
}
