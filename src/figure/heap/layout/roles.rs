//! What each pointer field is for: the next of a list, a child in a tree, the way back, and so on.
//!
//! A field's role is the same in every block of its type, and in every figure of a sequence. It is
//! judged by the types and by what the pointers do. Names only settle what those leave open.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use crate::figure::heap::{Content, Form, Heap, Node, NodeId, Tail};
use crate::trace::TypeId;

/// How the usual names of fields start, in lower case.
const BACK_NAMES: &[&str] = &["prev", "pred", "back", "parent", "father", "blink", "poprz"];
const NEXT_NAMES: &[&str] = &["next", "sib", "succ", "nast"];
const LEFT_NAMES: &[&str] = &["left", "lchild", "llink", "lew"];
const RIGHT_NAMES: &[&str] = &["right", "rchild", "rlink", "praw"];

/// Where the target of a pointer is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// To the right, as the next of a list.
    Next,
    /// To the right of the pointer's own row, in a table or a record that is drawn as a column.
    Beside,
    /// Below and to the left.
    Left,
    /// Below.
    Child,
    /// Below and to the right.
    Right,
    /// Wherever it is already: the pointer mirrors another, as `prev` and `parent` do.
    Back,
    /// In a lower layer if that can be, since blocks of this type share their targets.
    Graph,
}

impl Role {
    /// `Left` or `Right`, if a field of this `name` is usually the child on that side.
    pub fn side_named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let is_among = |names: &[&str]| names.iter().any(|start| name.starts_with(start));
        if is_among(LEFT_NAMES) {
            Some(Self::Left)
        } else {
            is_among(RIGHT_NAMES).then_some(Self::Right)
        }
    }

    /// Whether it is that of a left or a right child.
    pub fn is_side(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }
}

/// A pointer field of a record type.
struct PointerField {
    /// Its name, in lower case.
    name: String,
    /// Whether it points to records of its own type.
    is_recursive: bool,
    /// Whether it is the last cell of its record.
    is_last: bool,
}

/// A pointer from one block to another of the same type.
#[derive(Clone, Copy)]
struct Link {
    from: NodeId,
    offset: u32,
    to: NodeId,
}

/// What a sequence shows of one record type.
#[derive(Default)]
struct Evidence {
    /// By their offsets.
    fields: BTreeMap<u32, PointerField>,
    /// For each figure that has any, the links between its blocks of this type.
    links: Vec<Vec<Link>>,
    /// For each offset, how often the first variable that points to such a block finds it null.
    null_at_entry: HashMap<u32, usize>,
}

/// The role of each pointer field, by its record type and its offset.
#[derive(Default)]
pub struct Roles {
    by_type: HashMap<TypeId, BTreeMap<u32, Role>>,
}

impl Roles {
    /// Judges the fields of every record type in `heaps`.
    pub fn new(heaps: &[&Heap]) -> Self {
        let mut evidence: HashMap<TypeId, Evidence> = HashMap::default();
        for heap in heaps {
            gather(heap, &mut evidence);
        }
        Self { by_type: evidence.into_iter().map(|(ty, found)| (ty, found.roles())).collect() }
    }

    /// The role of the pointer at `offset` in `node`.
    pub fn of(&self, node: &Node, offset: u32) -> Role {
        match self.fields(node).and_then(|fields| fields.get(&offset)) {
            Some(&role) => role,
            None if node.form == Form::Table => Role::Beside,
            None => Role::Child,
        }
    }

    /// The offset of the first pointer of `node` that has this `role`.
    pub fn offset_of(&self, node: &Node, role: Role) -> Option<u32> {
        self.fields(node)?.iter().find(|(_, found)| **found == role).map(|(&offset, _)| offset)
    }

    fn fields(&self, node: &Node) -> Option<&BTreeMap<u32, Role>> {
        self.by_type.get(&node.ty?).filter(|_| node.form != Form::Table)
    }
}

/// Adds what `heap` shows of each record type to the `evidence`.
fn gather(heap: &Heap, evidence: &mut HashMap<TypeId, Evidence>) {
    for node in heap.nodes.iter().filter(|node| node.form == Form::Record) {
        let Some(ty) = node.ty else { continue };
        let fields = &mut evidence.entry(ty).or_default().fields;
        for (index, cell) in node.cells.iter().enumerate().filter(|(_, cell)| cell.is_pointer()) {
            fields.entry(cell.offset).or_insert_with(|| PointerField {
                name: cell.label.to_lowercase(),
                is_recursive: cell.pointee == Some(ty),
                is_last: index + 1 == node.cells.len(),
            });
        }
    }

    let mut links: HashMap<TypeId, Vec<Link>> = HashMap::default();
    let mut entered = HashSet::default();
    for arrow in &heap.arrows {
        let Some(target) = arrow.to.node().and_then(|id| heap.node(id)) else { continue };
        let Some(ty) = target.ty.filter(|_| target.form == Form::Record) else { continue };
        let found = evidence.entry(ty).or_default();

        if let Tail::Cell(from, offset) = arrow.from
            && heap.node(from).is_some_and(|node| node.ty == Some(ty) && node.form == Form::Record)
        {
            links.entry(ty).or_default().push(Link { from, offset, to: target.id });
            // A pointer with no type of its own is known by what it does.
            found.fields.entry(offset).and_modify(|field| field.is_recursive = true);
        } else if entered.insert(ty) {
            let nulls = target.cells.iter().filter(|cell| cell.content == Content::Null);
            for cell in nulls {
                *found.null_at_entry.entry(cell.offset).or_default() += 1;
            }
        }
    }
    for (ty, links) in links {
        evidence.entry(ty).or_default().links.push(links);
    }
}

impl Evidence {
    fn roles(&self) -> BTreeMap<u32, Role> {
        let back = self.back_field();
        let onward: Vec<u32> = self.recursive().filter(|&offset| Some(offset) != back).collect();

        // A record with no pointer to its own type heads other structures, or ends one.
        if onward.is_empty() {
            let is_row = self.fields.len() == 1 && self.fields.values().all(|field| field.is_last);
            let role = if is_row { Role::Next } else { Role::Beside };
            return self.fields.keys().map(|&offset| (offset, role)).collect();
        }

        let mut roles: BTreeMap<u32, Role> =
            self.fields.keys().map(|&offset| (offset, Role::Child)).collect();
        roles.extend(back.map(|offset| (offset, Role::Back)));

        let named = |names| onward.iter().copied().find(|&offset| self.is_named(offset, names));
        match (onward.as_slice(), named(NEXT_NAMES), named(LEFT_NAMES).zip(named(RIGHT_NAMES))) {
            (&[next], ..) if !self.is_element(next) => roles.extend([(next, Role::Next)]),
            (_, Some(next), None) if !self.is_element(next) => roles.extend([(next, Role::Next)]),
            _ if self.is_graph(&onward) => {
                roles.extend(onward.iter().map(|&offset| (offset, Role::Graph)));
            }
            (_, _, Some((left, right))) | (&[left, right], ..) => {
                roles.extend([(left, Role::Left), (right, Role::Right)]);
            }
            _ => {}
        }
        roles
    }

    /// The offsets of the fields that point to records of their own type.
    fn recursive(&self) -> impl Iterator<Item = u32> {
        self.fields.iter().filter(|(_, field)| field.is_recursive).map(|(&offset, _)| offset)
    }

    fn is_named(&self, offset: u32, names: &[&str]) -> bool {
        names.iter().any(|name| self.fields[&offset].name.starts_with(name))
    }

    /// Whether the field at `offset` is an element of an array.
    fn is_element(&self, offset: u32) -> bool {
        self.fields[&offset].name.ends_with([']', ')'])
    }

    /// The field that leads back along the others, if there is one.
    fn back_field(&self) -> Option<u32> {
        if self.recursive().count() < 2 {
            return None;
        }
        let candidates: Vec<u32> =
            self.recursive().filter(|&offset| !self.is_element(offset)).collect();
        if let Some(&named) = candidates.iter().find(|&&offset| self.is_named(offset, BACK_NAMES)) {
            return Some(named);
        }

        // A parent pointer mirrors all the children, so it has the most mirrored links. The two
        // pointers of a list have as many, and the first node has nothing to lead back to.
        let mut best = None;
        for offset in candidates {
            let (mirrored, all) = self.mirrored_links(offset);
            if mirrored > 0 && 3 * mirrored >= 2 * all {
                let nulls = self.null_at_entry.get(&offset).copied().unwrap_or(0);
                best = best.max(Some((mirrored, nulls, offset)));
            }
        }
        best.map(|(_, _, offset)| offset)
    }

    /// How many links of the field at `offset` are answered by another field of their target, and
    /// how many links it has in all.
    fn mirrored_links(&self, offset: u32) -> (usize, usize) {
        let mut mirrored = 0;
        let mut all = 0;
        for links in &self.links {
            for link in links.iter().filter(|link| link.offset == offset) {
                let answers = |other: &Link| {
                    other.offset != offset && other.from == link.to && other.to == link.from
                };
                mirrored += usize::from(links.iter().any(answers));
                all += 1;
            }
        }
        (mirrored, all)
    }

    /// Whether the fields at the offsets `onward` make a graph that is no tree. A tree shares a node
    /// for a moment while it is relinked, so that must be so at the end or for much of the time.
    /// A binary tree may have one link too many throughout, since a figure may show just that moment.
    fn is_graph(&self, onward: &[u32]) -> bool {
        let tolerated = usize::from(onward.len() == 2);
        let has_sharing = |links: &Vec<Link>| {
            let links: Vec<&Link> =
                links.iter().filter(|link| onward.contains(&link.offset)).collect();
            let targets: BTreeSet<NodeId> = links.iter().map(|link| link.to).collect();
            let has_no_root = links.iter().all(|link| targets.contains(&link.from));
            let surplus = links.len() - targets.len() + usize::from(has_no_root);
            !links.is_empty() && surplus > tolerated
        };

        let shared_count = self.links.iter().filter(|links| has_sharing(links)).count();
        self.links.last().is_some_and(has_sharing) || 2 * shared_count > self.links.len()
    }
}
