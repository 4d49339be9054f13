//! The arrows between the rows of the column: where each ends, and which are picked out.

use std::mem;

use serde::Serialize;

use super::{ColumnBuilder, PendingLink};
use crate::figure::column::{ColumnBlock, Link, LinkKind, Look, Spot};
use crate::figure::explain::{Lookup, LookupMethod};
use crate::figure::prose::shorten;
use crate::figure::stack::facts::{departure_of, vanished};
use crate::figure::stack::rows::RowPointer;
use crate::trace::{Address, FrameId, Header, Owner, Role, RunPoint, Standing, State, Value};

/// The facts of the label on a link that a lookup follows.
#[derive(Serialize)]
struct HopLabelFacts {
    /// Which hop this is, from 1.
    nth: usize,
    /// How many hops the lookup makes.
    count: usize,
    /// The variable that is sought.
    name: String,
}

impl ColumnBuilder<'_> {
    /// Turns each pointer that the rows hold into a link, if its target is drawn.
    pub(super) fn add_links(&mut self) {
        for PendingLink { from, pointer } in mem::take(&mut self.pending_links) {
            let link = if is_gone(self.state, pointer.owner) {
                Link::plain(from, self.dangling_target(pointer.owner), LinkKind::Dangling)
            } else if let Some(to) = self.find_spot(pointer.owner, pointer.cell) {
                let Some(element) = self.find_element(to, pointer) else { continue };
                let mut link = Link { element, ..Link::plain(from, to, pointer.kind) };
                self.emphasize(&mut link, pointer.owner);
                link
            } else {
                // It points to something that is left out, such as a hidden static variable.
                continue;
            };

            if link.from != link.to {
                self.column.links.push(link);
            }
        }
    }

    /// The very element that `pointer` ends on, if the row at `spot` is a strip of numbered elements.
    /// A pointer that is just past its array ends at the empty place after that. The result is
    /// `None` if no such place is drawn, so that there must be no arrow.
    pub(super) fn find_element(&self, spot: Spot, pointer: RowPointer) -> Option<Option<usize>> {
        let Some(cell) = pointer.cell else { return Some(None) };
        let is_past_end = pointer.standing == Standing::JustPast;

        if pointer.means_aggregate && !is_past_end {
            return Some(None);
        }

        let wanted = if is_past_end { cell.wrapping_add(1) } else { cell };
        let element = self.column.row_at(spot).and_then(|row| row.element_at(wanted));
        (element.is_some() || !is_past_end).then_some(element)
    }

    /// Where a `cell` of `owner` is drawn. If the cell has no row, or none is given, that is the
    /// owner's title, or the fold that stands for the owner.
    pub(super) fn find_spot(&self, owner: Owner, cell: Option<Address>) -> Option<Spot> {
        // The static area has no one title to point at, and any block may hold the cell.
        if owner == Owner::STATIC {
            let cell = cell?;
            return self.records.iter().find_map(|record| self.find_row(record.block, cell));
        }

        if let Some(record) = self.records.iter().find(|record| record.owner == owner) {
            let row = cell.and_then(|cell| self.find_row(record.block, cell));
            return Some(row.unwrap_or(Spot::title(record.block)));
        }
        self.find_fold(owner).map(Spot::title)
    }

    /// The row of `block` that an arrow to `cell` ends at.
    fn find_row(&self, block: usize, cell: Address) -> Option<Spot> {
        // An element that a reference points to may have a row of its own, after its array's.
        if self.selection.referenced.contains(&cell) {
            let rows = &self.column.blocks[block].rows;
            // Of variables that share their cells, the first is the one that the reference names.
            let holders = rows.iter().enumerate().filter(|(_, row)| row.cells.contains(&cell));
            let (row, _) = holders.min_by_key(|(_, row)| row.cells.len())?;
            return Some(Spot::row(block, row));
        }
        self.column.spot_of_cell(block, cell)
    }

    /// The fold that stands for `owner`, if there is one.
    fn find_fold(&self, owner: Owner) -> Option<usize> {
        let state = self.state;
        if let Some(position) = owner.frame().and_then(|id| state.position(id))
            && let Some(fold) = self.frame_folds.iter().find(|fold| fold.frames.contains(&position))
        {
            return Some(fold.block);
        }

        let is_on_heap = owner.frame().is_some_and(|id| state.retained_frames.contains_key(&id))
            || owner.block().is_some_and(|id| state.blocks.contains_key(&id));
        if is_on_heap { self.heap_fold } else { None }
    }

    /// The block that shows `owner`, even if that is only a ghost or a box for what is gone.
    pub(super) fn find_block(&self, owner: Owner) -> Option<usize> {
        self.column.blocks.iter().position(|block| block.owner == Some(owner))
    }

    /// Adds a box for each target of the pointers so far that `has_vanished` accepts. A section
    /// calls this at its end, so that what has gone from it is drawn within it.
    pub(super) fn add_dangling_targets(&mut self, has_vanished: impl Fn(&Owner) -> bool) {
        let targets = self.pending_links.iter().map(|pending| pending.pointer.owner);
        let gone: Vec<Owner> = targets.filter(has_vanished).collect();
        for owner in gone {
            self.dangling_target(owner);
        }
    }

    /// Where a pointer to `owner`, which is gone, ends. That is its ghost, if one is drawn, or
    /// else a box, which is added if it is not there yet.
    pub(super) fn dangling_target(&mut self, owner: Owner) -> Spot {
        if let Some(block) = self.find_block(owner) {
            return Spot::title(block);
        }

        // Frames that have gone may have had the same cells, so one box stands for all of which the
        // same is said.
        let story = |owner| departure_of(self.state, owner).map(|it| (it.routine, it.line));
        let is_box_for_frames = |block: &ColumnBlock| {
            block.look == Look::Fold
                && block.owner.is_some_and(|it| it.frame().is_some() && story(it) == story(owner))
        };
        if owner.frame().is_some()
            && let Some(block) = self.column.blocks.iter().position(is_box_for_frames)
        {
            return Spot::title(block);
        }

        let mut block = ColumnBlock::fold(vanished(self.state, self.style, owner));
        block.owner = Some(owner);
        Spot::title(self.push_block(block))
    }

    /// Makes `link`, which points into `target`, strong if it is what the figure is about.
    fn emphasize(&self, link: &mut Link, target: Owner) {
        let Some(lookup) = self.lookup else {
            link.is_strong = self.is_just_used(link, target);
            return;
        };

        match lookup.how {
            LookupMethod::Chain => self.label_hop(link, lookup, LinkKind::Static, "stack.hop"),
            LookupMethod::Search => {
                let followed = searched_link_kind(self.state.header);
                self.label_hop(link, lookup, followed, "stack.not-here");
            }
            // The route goes from the running frame to its display, and from a slot to the owner.
            LookupMethod::Display => {
                link.is_strong = match link.kind {
                    LinkKind::DisplayPointer => self.source_frame(link) == Some(self.state.current),
                    LinkKind::OwnSlot => target == lookup.owner.id.into(),
                    _ => false,
                };
            }
            LookupMethod::Local | LookupMethod::Static | LookupMethod::Table => {}
        }
    }

    /// Whether the last event was about `link`: the static link of a frame that has been entered,
    /// or the environment of a thunk that has run.
    fn is_just_used(&self, link: &Link, target: Owner) -> bool {
        let state = self.state;
        match &state.point {
            RunPoint::Enter => {
                link.kind == LinkKind::Static && self.source_frame(link) == Some(state.current)
            }
            RunPoint::Thunk(evaluation, _) => {
                // Several thunks may share an environment, so the code must match as well.
                let code = Value::Code(state.header[evaluation.thunk].entry);
                let row = self.column.row_at(link.from);
                link.kind == LinkKind::Thunk
                    && target == evaluation.frame.into()
                    && row.is_some_and(|row| state.memory.get(row.cells.start) == code)
            }
            _ => false,
        }
    }

    /// Makes `link` strong and labels it, if it is one of the links of kind `followed` along which
    /// `lookup` goes.
    fn label_hop(
        &self,
        link: &mut Link,
        lookup: &Lookup<'_>,
        followed: LinkKind,
        phrase_key: &str,
    ) {
        const MAX_NAME_LENGTH: usize = 16;

        // The chain ends with the variable's owner, whose own link is not followed.
        let source = self.source_frame(link);
        if link.kind == followed
            && let [passed @ .., _owner] = lookup.chain.as_slice()
            && let Some(index) = passed.iter().position(|frame| Some(frame.id) == source)
        {
            let name = shorten(&lookup.field.name, MAX_NAME_LENGTH);
            let facts = HopLabelFacts { nth: index + 1, count: passed.len(), name };
            link.label = self.style.text(phrase_key, facts);
            link.is_strong = true;
        }
    }

    /// The frame that `link` starts from, if it starts from one that has been entered.
    fn source_frame(&self, link: &Link) -> Option<FrameId> {
        self.column.blocks[link.from.block].owner?.frame()
    }
}

/// Whether `owner` is a frame or a heap block that no longer exists.
pub(super) fn is_gone(state: &State<'_>, owner: Owner) -> bool {
    owner.frame().is_some_and(|id| state.frame(id).is_none())
        || owner.block().is_some_and(|id| !state.blocks.contains_key(&id))
}

/// The kind of link along which a name is searched for. Under dynamic scope that is the dynamic
/// link, unless frames have environment links, which are drawn as static links are.
fn searched_link_kind(header: &Header) -> LinkKind {
    let has_environment_links =
        header.routines.iter().any(|routine| routine.field(Role::EnvironmentLink).is_some());
    if header.is_dynamic() && !has_environment_links { LinkKind::Dynamic } else { LinkKind::Static }
}
