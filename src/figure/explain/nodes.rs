//! What sentences call the blocks of the heap, the cells that point to them, and the words that
//! make and free them.

use serde::Serialize;

use super::common::quote;
use crate::source::Span;
use crate::trace::{
    Allocator, BlockId, Header, HeapBlock, Owner, Place, State, StatementId, TypeId, TypeKind,
    Value,
};

/// A key with more characters is no name.
const MAX_KEY_LENGTH: usize = 16;
/// On a larger heap, no key is checked for being the only one.
const MAX_BLOCKS_COMPARED: usize = 2_000;

/// What a reader finds a block by: its key, if no other block has that, or else its name.
pub fn node_name(state: &State<'_>, id: BlockId) -> String {
    unique_key(state, id).unwrap_or_else(|| state.header.block_name(id))
}

/// The key of a block, if it has one that no other block has.
pub fn unique_key(state: &State<'_>, id: BlockId) -> Option<String> {
    let key = state.blocks.get(&id).and_then(|block| key_of(state, block));
    let is_unique = |key: &String| {
        let mut others = state.blocks.iter().filter(|&(&other, _)| other != id);
        state.blocks.len() <= MAX_BLOCKS_COMPARED
            && others.all(|(_, block)| key_of(state, block).as_ref() != Some(key))
    };
    key.filter(is_unique)
}

/// The short value that a record is known by: that of its field `key`, or else of its first field
/// that is a value or a string. Only a node of a linked structure has one, once it is stored.
pub fn key_of(state: &State<'_>, block: &HeapBlock) -> Option<String> {
    let header = state.header;
    let TypeKind::Record { members } = &header.types[block.ty].kind else { return None };
    if block.length.is_some() || links_in(header, block.ty) == 0 {
        return None;
    }

    let target = |ty: TypeId| match header.types[ty].kind {
        TypeKind::Pointer { target } => Some(target.map(|target| &header.types[target].kind)),
        _ => None,
    };
    let is_value = |ty: TypeId| matches!(target(ty), None | Some(Some(TypeKind::Char)));
    let member = members.iter().find(|member| member.name.eq_ignore_ascii_case("key"));
    let member = member.or_else(|| members.iter().find(|member| is_value(member.ty)))?;
    if state.is_only_cleared(block, member.offset) {
        return None;
    }

    let address = block.address.wrapping_add(member.offset);
    let value = state.memory.get(address);
    let key = match target(member.ty) {
        None if value != Value::Unset => header.format_at(&state.memory, member.ty, address)?,
        Some(Some(TypeKind::Char)) => string_at(state, value)?,
        _ => return None,
    };
    (key.chars().count() <= MAX_KEY_LENGTH).then_some(key)
}

/// The string that `pointer` points to, if that is on the heap or is a literal.
fn string_at(state: &State<'_>, pointer: Value) -> Option<String> {
    let owner = pointer.owner()?;
    let exists = owner.block().map_or(owner == Owner::STATIC, |id| state.blocks.contains_key(&id));
    let extent = pointer.extent().filter(|extent| exists && !extent.is_outside())?;

    let length = (extent.size - extent.offset as u32).min(MAX_KEY_LENGTH as u32);
    state.header.format_terminated(&state.memory, pointer.address()?, length)
}

/// How many fields of the record type `ty` point to another of that type.
pub fn links_in(header: &Header, ty: TypeId) -> usize {
    let types = &header.types;
    let TypeKind::Record { members } = &types[ty].kind else { return 0 };

    let is_link = |member_type: TypeId| {
        let element = types.innermost_element(member_type);
        matches!(types[element].kind, TypeKind::Pointer { target: Some(target) } if target == ty)
    };
    members.iter().filter(|member| is_link(member.ty)).map(|it| types[it.ty].size as usize).sum()
}

/// The facts of a cell that holds a pointer.
#[derive(Clone, Default, Serialize)]
pub struct CellFacts {
    /// Its whole name, such as `head`, `table[3]` or `↑2.next`, if it has one.
    pub name: Option<String>,
    /// If it is a field of a record on the heap: the name of the field, and that of the node.
    pub field: Option<String>,
    pub node: Option<String>,
}

impl CellFacts {
    pub fn new(state: &State<'_>, place: Place) -> Self {
        let header = state.header;
        match place {
            Place::Field { offset, .. } => {
                let field = state.field_of(place).filter(|field| field.role.is_variable());
                Self { name: field.map(|it| header.name_part(it, offset, None)), ..Self::default() }
            }
            Place::Block { block, offset } => Self::in_block(state, block, offset),
            Place::Unnamed => Self::default(),
        }
    }

    fn in_block(state: &State<'_>, id: BlockId, offset: u32) -> Self {
        let Some(block) = state.blocks.get(&id) else { return Self::default() };
        let pointer = Value::cell_address(block.address.wrapping_add(offset), id.into());
        let name = state.referent(pointer, None).map(|(name, _)| name);

        let selectors = state.header.types.selectors(block.ty, offset, None);
        let field = selectors.strip_prefix('.').filter(|_| state.elements(block).is_none());
        Self { name, node: field.map(|_| node_name(state, id)), field: field.map(str::to_owned) }
    }
}

/// The facts of a statement that a sentence blames or credits.
#[derive(Clone, Serialize)]
pub struct StatementFacts {
    pub line: u32,
    /// Its text, without the sign that ends it.
    text: String,
    /// The name of the routine that it is in.
    pub routine: String,
}

impl StatementFacts {
    pub fn new(header: &Header, id: StatementId) -> Self {
        let statement = &header[id];
        Self {
            line: statement.line,
            text: quote_statement(header, statement.span),
            routine: header.shown_name(statement.routine).to_owned(),
        }
    }
}

/// The text at `span`, as far as its first line goes, without the sign that ends or opens something.
pub fn quote_statement(header: &Header, span: Span) -> String {
    let text = header.source.slice(span);
    let first_line = text.lines().next().unwrap_or(text).trim_end();
    let quoted = quote(header, Span::new(span.start, span.start + first_line.len() as u32));

    // The head of an `if` or a loop is whole without its body.
    let is_whole = first_line.len() == text.trim_end().len() || first_line.ends_with(['{', ')']);
    let quoted = quoted.trim_end_matches([';', '{', ' ']);
    if is_whole { quoted.to_owned() } else { format!("{quoted} …") }
}

/// The words for making and freeing a block that suit `line` of the source: those that stand in it,
/// or else the first that the program uses anywhere.
pub fn allocator_in(header: &Header, line: u32) -> Allocator {
    let source = &header.source;
    let allocators = &header.notation.allocators;
    let has_word = |text: &str, wanted: &str| {
        let mut words = text.split(|ch: char| !ch.is_alphanumeric() && ch != '_');
        words.any(|word| header.same_name(word, wanted))
    };

    let is_in_source = (1..=source.line_count()).contains(&line);
    let text = if is_in_source { source.slice(source.line_span(line)) } else { "" };
    let found = allocators
        .iter()
        .find(|allocator| has_word(text, &allocator.make))
        .or_else(|| allocators.iter().find(|allocator| has_word(text, &allocator.free)))
        .or_else(|| allocators.iter().find(|allocator| has_word(source.text(), &allocator.make)));
    found.or(allocators.first()).cloned().unwrap_or_else(|| Allocator::new("new", "dispose"))
}

/// The names of a few of the variables that point into `block`, those of newer frames first. Each
/// name is given once.
pub fn variables_holding(state: &State<'_>, block: BlockId) -> Vec<String> {
    const MAX_NAMED: usize = 3;
    const MAX_SEARCHED: usize = 64;

    let mut places: Vec<Place> =
        state.holders(block).take(MAX_SEARCHED).map(|(_, it)| it).collect();
    places.retain(|place| place.block().is_none());
    places.sort_by_key(|place| std::cmp::Reverse(place.frame()));

    let mut names = Vec::new();
    for name in places.into_iter().filter_map(|place| CellFacts::new(state, place).name) {
        if names.len() < MAX_NAMED && !names.contains(&name) {
            names.push(name);
        }
    }
    names
}
