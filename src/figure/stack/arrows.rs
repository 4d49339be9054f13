//! What points into the column: its own links, the display or the name table, and the registers.

use serde_json::json;

use super::Subject;
use super::build::Builder;
use super::rows::Pointer;
use crate::figure::column::{
    Block, DisplayBox, Link, LinkKind, Look, RegisterMark, Side, Slot, Spot,
};
use crate::figure::explain::{How, title};
use crate::figure::prose::shorten;
use crate::settings::{Access, Part};
use crate::trace::{Address, FrameId, Owner, Point, Role, Value};

/// Of a longer name table, the names are drawn that are bound most lately.
const MAX_NAMES: usize = 10;

impl Builder<'_> {
    /// Where a cell of `owner` is drawn; with no cell, where the owner is.
    fn spot(&self, owner: Owner, cell: Option<Address>) -> Option<Spot> {
        let row_in = |block: usize| {
            let mut holding = self.column.blocks[block]
                .rows
                .iter()
                .enumerate()
                .filter(|(_, row)| cell.is_some_and(|cell| row.cells.contains(&cell)));
            // A single element may have a row of its own after its array's.
            let found = if cell.is_some_and(|cell| self.wanted.contains(&cell)) {
                holding.next_back()
            } else {
                holding.next()
            };
            found.map(|(at, _)| at)
        };
        if owner == Owner::STATIC {
            return self
                .homes
                .iter()
                .find_map(|&(_, block)| Some(Spot { block, row: Some(row_in(block)?) }));
        }
        if let Some(&(_, block)) = self.homes.iter().find(|(home, _)| *home == owner) {
            return Some(Spot { block, row: row_in(block) });
        }
        let active = owner.frame().and_then(|id| self.state.position(id));
        let is_on_heap = owner.frame().is_some_and(|id| self.state.kept.contains_key(&id))
            || owner.block().is_some_and(|id| self.state.blocks.contains_key(&id));
        let fold = self
            .folds
            .iter()
            .find(|(range, _)| active.is_some_and(|at| range.contains(&at)))
            .map(|(_, block)| *block);
        fold.or(self.heap_fold.filter(|_| is_on_heap)).map(|block| Spot { block, row: None })
    }

    /// A block for what a dangling pointer once pointed to; a ghost of it, if one is drawn.
    pub(super) fn vanished(&mut self, owner: Owner) -> Spot {
        let block = self
            .column
            .blocks
            .iter()
            .position(|block| block.owner == Some(owner))
            // Frames that have gone may have had the same cells, so one box stands for them all.
            .or_else(|| {
                self.column.blocks.iter().position(|block| {
                    block.look == Look::Fold
                        && block.owner.and_then(Owner::frame).and(owner.frame()).is_some()
                })
            })
            .unwrap_or_else(|| {
                let (state, name) = (self.state, |id| self.state.header.block_name(id));
                let old = state.disposed.iter().find(|(id, _)| Some(*id) == owner.block());
                let heir = old.and_then(|(_, old)| {
                    state.blocks.iter().find(|(_, block)| block.address == old.address)
                });
                let facts = json!({
                    "block": owner.block().map(name),
                    "heir": heir.map(|(id, _)| name(*id)),
                });
                self.column.blocks.push(Block {
                    owner: Some(owner),
                    ..Block::plain(
                        self.style.text("stack.vanished", facts),
                        String::new(),
                        Look::Fold,
                    )
                });
                self.column.blocks.len() - 1
            });
        Spot { block, row: None }
    }

    pub(super) fn links(&mut self) {
        let state = self.state;
        for (from, pointer) in std::mem::take(&mut self.pointers) {
            let exists = pointer.owner.frame().is_none_or(|id| state.frame(id).is_some())
                && pointer.owner.block().is_none_or(|id| state.blocks.contains_key(&id));
            let link = match self.spot(pointer.owner, pointer.cell) {
                _ if !exists => Link {
                    from,
                    to: self.vanished(pointer.owner),
                    kind: LinkKind::Dangling,
                    is_strong: false,
                    label: String::new(),
                },
                Some(to) => self.link(from, to, pointer),
                None => continue,
            };
            self.column.links.extend((link.from != link.to).then_some(link));
        }
    }

    fn link(&self, from: Spot, to: Spot, pointer: Pointer) -> Link {
        let (state, kind) = (self.state, pointer.kind);
        let source = self.column.blocks[from.block].owner.and_then(Owner::frame);
        let plain = Link { from, to, kind, is_strong: false, label: String::new() };
        let Some(lookup) = self.lookup else {
            let is_strong = match &state.point {
                Point::Enter => source == Some(state.current) && kind == LinkKind::Static,
                Point::Thunk(run, _) => {
                    let row = from.row.map(|row| &self.column.blocks[from.block].rows[row]);
                    let entry = Value::Code(state.header[run.thunk].entry);
                    kind == LinkKind::Thunk
                        && pointer.owner == run.frame.into()
                        && row.is_some_and(|row| state.memory.get(row.cells.start) == entry)
                }
                _ => false,
            };
            return Link { is_strong, ..plain };
        };
        let has_own_link = state
            .header
            .routines
            .iter()
            .any(|routine| routine.field(Role::EnvironmentLink).is_some());
        let (followed, key) = match lookup.how {
            How::Chain => (LinkKind::Static, "stack.hop"),
            How::Search => (
                if has_own_link || !state.header.is_dynamic() {
                    LinkKind::Static
                } else {
                    LinkKind::Dynamic
                },
                "stack.not-here",
            ),
            How::Display => {
                let is_slot = kind == LinkKind::OwnSlot && pointer.owner == lookup.owner.id.into();
                return Link {
                    is_strong: is_slot
                        || kind == LinkKind::DisplayPointer && source == Some(state.current),
                    ..plain
                };
            }
            _ => return plain,
        };
        let passed = &lookup.chain[..lookup.chain.len() - 1];
        match passed.iter().position(|frame| kind == followed && Some(frame.id) == source) {
            Some(at) => {
                let facts = json!({
                    "nth": at + 1,
                    "count": passed.len(),
                    "name": shorten(&lookup.field.name, 16),
                });
                Link { is_strong: true, label: self.style.text(key, facts), ..plain }
            }
            None => plain,
        }
    }

    /// The display or the name table, where it lies outside the frames. `last` is the newest block
    /// on the stack.
    pub(super) fn slots(&mut self, last: Option<usize>) {
        self.column.display = match self.state.header.discipline.access {
            _ if !self.style.shows(Part::Display) => None,
            Access::Display => Some(self.display(last)),
            Access::Shallow => Some(self.name_table()),
            _ => None,
        }
        .filter(|display| !display.slots.is_empty());
    }

    fn display(&self, last: Option<usize>) -> DisplayBox {
        let (state, header) = (self.state, self.state.header);
        let depth = state.running().map_or(0, |frame| header[frame.routine].depth);
        let unfinished =
            last.filter(|_| state.being_built().is_some()).map(|block| Spot { block, row: None });
        let slots = state.display.iter().zip(header.first_depth()..).enumerate().map(
            |(index, (&frame, number))| {
                let is_looked_at = self.lookup.is_some_and(|l| {
                    l.how == How::Display && header[l.owner.routine].depth == number
                });
                let is_new = self.lookup.is_none() && state.changed_slots.contains(&index);
                let is_removed = |id: FrameId| state.removed.iter().any(|frame| frame.id == id);
                let ghost = |id: FrameId| {
                    self.column
                        .blocks
                        .iter()
                        .position(|block| block.owner == Some(id.into()))
                        .map(|block| Spot { block, row: None })
                };
                let target = frame.and_then(|id| {
                    self.spot(id.into(), None).or(if is_removed(id) {
                        ghost(id)
                    } else {
                        unfinished
                    })
                });
                Slot {
                    is_blank: false,
                    label: self.style.text("display.slot", json!({ "slot": number })),
                    told: frame
                        .and_then(|id| state.frame(id).or(state.being_built()))
                        .map(|frame| title(state, frame)),
                    text: if frame.is_none() {
                        self.style.word("value.nil")
                    } else {
                        String::new()
                    },
                    target,
                    is_stale: frame.is_some_and(|id| {
                        is_removed(id) || number > depth && state.frame(id).is_some()
                    }),
                    is_marked: is_looked_at || is_new,
                    is_strong: is_looked_at || is_new,
                }
            },
        );
        DisplayBox {
            title: self.style.word("display.heading"),
            kind: LinkKind::Slot,
            slots: slots.collect(),
            more: String::new(),
        }
    }

    fn name_table(&self) -> DisplayBox {
        let (state, header) = (self.state, self.state.header);
        let is_wanted = |&slot: &usize| {
            self.style.parts.choice_for("", &header.name_table[slot]) != Some(false)
        };
        let is_looked_at = |slot: usize| {
            self.lookup.is_some_and(|l| {
                l.how == How::Table && header.same_name(&l.field.name, &header.name_table[slot])
            })
        };
        let mut drawn: Vec<usize> = (0..header.name_table.len()).filter(is_wanted).collect();
        drawn.sort_by_key(|&slot| std::cmp::Reverse((is_looked_at(slot), state.display[slot])));
        let more = drawn.split_off(drawn.len().min(MAX_NAMES)).len();
        drawn.sort_unstable();
        let slots = drawn.into_iter().map(|slot| {
            let name = &header.name_table[slot];
            let frame = state.display[slot].and_then(|id| state.frame(id));
            let bound = frame.and_then(|frame| {
                Some((
                    frame,
                    header[frame.routine]
                        .fields
                        .iter()
                        .find(|f| f.is_bound_by_name() && header.same_name(&f.name, name))?,
                ))
            });
            let value = bound.and_then(|(frame, field)| {
                header.format_at(&state.memory, field.ty?, state.home(frame, field)?)
            });
            let is_marked =
                is_looked_at(slot) || self.lookup.is_none() && state.changed_slots.contains(&slot);
            Slot {
                is_blank: false,
                label: shorten(name, 24),
                told: frame.map(|frame| title(state, frame)),
                text: match bound {
                    Some(_) if self.style.shows(Part::Values) => {
                        shorten(value.as_deref().unwrap_or("…"), 8)
                    }
                    Some(_) => String::new(),
                    None => self.style.word("value.nil"),
                },
                target: bound.and_then(|(frame, field)| {
                    self.spot(
                        if field.is_static { Owner::STATIC } else { frame.id.into() },
                        Some(frame.address(field)),
                    )
                }),
                is_stale: false,
                is_marked,
                is_strong: is_looked_at(slot),
            }
        });
        let more = if more > 0 {
            self.style.text("display.more-names", json!({ "count": more }))
        } else {
            String::new()
        };
        DisplayBox {
            title: self.style.word("display.table-heading"),
            kind: LinkKind::Binding,
            slots: slots.collect(),
            more,
        }
    }

    /// `last` is the newest block that is on the stack.
    pub(super) fn registers(&mut self, last: usize) {
        let (state, header) = (self.state, self.state.header);
        let words = &header.convention.words;
        let [fp, tos] = if self.subject == Subject::Instruction {
            header.pointer_names()
        } else {
            [&*words.frame_pointer, &words.stack_pointer]
        };
        let is_being_built = state.being_built().is_some_and(|frame| {
            frame.fp == state.fp
                && state.frame(state.current).is_none_or(|current| current.fp != state.fp)
        });
        let current = if is_being_built {
            Some(last)
        } else {
            self.spot(state.current.into(), None).map(|spot| spot.block)
        };
        // While frames are being cut away the registers still point into them.
        let Some(current) = current.filter(|_| {
            !(matches!(state.point, Point::Unwind) || header.is_p_machine() && state.fp == 0)
        }) else {
            return;
        };
        let top = header.stack_pointer(state.tos);
        // After a CAL, sp still points into the caller's frame.
        let is_below = header.is_p_machine()
            && state.being_built().is_some_and(|frame| frame.base > top)
            && last > 0;
        let holder =
            if is_below && self.column.blocks[last].look == Look::Ghost { last - 1 } else { last };
        let marks = match header.stacks_records()
            && state.thunks.last().is_none_or(|thunk| thunk.height < state.frames.len())
            && !matches!(state.point, Point::Thunk(..))
        {
            true if state.fp == top && current == last => {
                vec![(format!("{fp}, {tos}"), last, top)]
            }
            true => vec![(fp.to_owned(), current, state.fp), (tos.to_owned(), holder, top)],
            false => vec![(fp.to_owned(), current, state.fp)],
        };
        for (label, block, address) in marks {
            let row =
                self.column.blocks[block].rows.iter().position(|row| row.cells.contains(&address));
            let here = row.map(|_| Spot { block, row });
            let is_taken = |side: Side| {
                let mut links = self.column.links.iter().filter(|link| link.kind.side() == side);
                let mut slots = self.column.display.iter().flat_map(|display| &display.slots);
                links.any(|link| here == Some(link.from) || here == Some(link.to))
                    || side == Side::Left && slots.any(|slot| here.is_some() && slot.target == here)
            };
            let side = if is_taken(Side::Left) && !is_taken(Side::Right) {
                Side::Right
            } else {
                Side::Left
            };
            self.column.pointers.push(RegisterMark {
                label,
                block,
                address,
                falls: header.push_step() < 0,
                side,
            });
        }
    }
}
