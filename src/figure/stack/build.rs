//! A state as a column: its frames, their links, the display and the registers.

use std::ops::Range;

use serde_json::json;

use super::fold::{Stretch, stretches};
use super::rows::{FieldRow, Pointer, Rows};
use crate::figure::column::{
    Block, Column, DisplayBox, Link, LinkKind, Look, RegisterMark, Row, Side, Slot, Spot,
};
use crate::figure::explain::{Lookup, title};
use crate::figure::scene::{Ink, Line};
use crate::figure::style::Style;
use crate::settings::{End, Part};
use crate::trace::{Address, Field, Frame, FrameId, Point, Role, State};

/// A frame with more variables than this has the last of them folded.
const MOST_VARIABLES: usize = 10;

pub struct Builder<'b> {
    state: &'b State<'b>,
    style: &'b Style<'b>,
    lookup: Option<&'b Lookup<'b>>,
    stretches: Vec<Stretch>,
    marked: Vec<Address>,
    /// Single cells that reference parameters point to.
    wanted: Vec<Address>,
    column: Column,
    pointers: Vec<(Spot, Pointer)>,
}

/// The stack, with the route of `lookup` picked out if there is one.
pub fn column(state: &State<'_>, style: &Style<'_>, lookup: Option<&Lookup<'_>>) -> Column {
    let mut pinned: Vec<FrameId> = lookup.iter().map(|lookup| lookup.owner.id).collect();
    pinned.extend(
        state
            .top()
            .into_iter()
            .flat_map(|top| state.static_chain(top))
            .skip(1)
            .map(|frame| frame.id),
    );
    let marked = match lookup {
        Some(lookup) => vec![lookup.owner.address(lookup.field)],
        None => state.changed.clone(),
    };
    let stretches = stretches(state, style, &pinned);
    let mut builder = Builder {
        state,
        style,
        lookup,
        stretches,
        marked,
        wanted: Vec::new(),
        column: Column::default(),
        pointers: Vec::new(),
    };
    builder.wanted = builder.referenced_cells();
    builder.build()
}

/// Whether a field is drawn, by what `show` and `hide` say.
pub fn is_shown(style: &Style<'_>, routine: &str, field: &Field) -> bool {
    let part = match field.role {
        Role::Parameter | Role::Local => {
            let by_rule = field.role == Role::Local || style.shows(Part::Parameters);
            return style.parts.choice_for(routine, &field.name).unwrap_or(by_rule);
        }
        Role::Result => Part::Results,
        Role::StaticLink => Part::StaticLinks,
        Role::DynamicLink => Part::DynamicLinks,
        Role::ReturnAddress => Part::ReturnAddresses,
        Role::SavedSlot | Role::DisplayCopy | Role::KeptDisplay => Part::Display,
        Role::SavedRegister | Role::LoopLimit | Role::Temporary => Part::Temporaries,
    };
    style.shows(part)
}

impl<'b> Builder<'b> {
    fn drawn_frames(&self) -> impl Iterator<Item = &'b Frame> {
        let frames = &self.state.frames;
        self.stretches.iter().filter_map(move |stretch| match stretch {
            Stretch::Frame(at) => Some(&frames[*at]),
            Stretch::Folded(_) => None,
        })
    }

    fn referenced_cells(&self) -> Vec<Address> {
        let header = self.state.header;
        let to_scalar = |field: &&Field| {
            field.is_reference() && field.ty.is_some_and(|ty| header.types.is_scalar(ty))
        };
        let of_frame = |frame: &'b Frame| {
            header[frame.routine]
                .parameters()
                .filter(to_scalar)
                .filter_map(move |field| self.state.home(frame, field))
        };
        self.drawn_frames().flat_map(of_frame).collect()
    }

    fn build(mut self) -> Column {
        let (state, style) = (self.state, self.style);
        self.column.rises = state.header.convention.oldest_frame == End::Bottom;
        let growth = if self.column.rises { "stack.grows-up" } else { "stack.grows-down" };
        self.column.heading = Some((style.word("stack.heading"), style.word(growth)));
        // The block that each stretch became.
        let mut blocks = Vec::new();
        for index in 0..self.stretches.len() {
            blocks.push(self.column.blocks.len());
            match &self.stretches[index] {
                Stretch::Folded(range) => self.fold(range.clone()),
                Stretch::Frame(at) => self.frame_and_its_calls(*at),
            }
        }
        let last_standing = self.column.blocks.len().checked_sub(1);
        if let Point::Return(gone) = &state.point {
            self.block(gone, Look::Ghost, style.word("stack.gone"), Address::MAX);
        }
        let block_of = |id: FrameId| {
            let at = state.position(id)?;
            let holds = |stretch: &Stretch| match stretch {
                Stretch::Frame(drawn) => *drawn == at,
                Stretch::Folded(range) => range.contains(&at),
            };
            self.stretches.iter().position(holds).map(|stretch| blocks[stretch])
        };
        let links = self.pointers.iter().filter_map(|&(from, pointer)| {
            Some(self.link(from, pointer, block_of(pointer.frame)?))
        });
        self.column.links = links.filter(|link| link.from != link.to).collect();
        if state.header.has_display() && style.shows(Part::Display) {
            let unfinished = last_standing.filter(|_| state.being_built().is_some());
            self.column.display = Some(self.display(|id| block_of(id).or(unfinished)));
        }
        if let Some(last) = last_standing.filter(|_| style.shows(Part::Registers)) {
            self.registers(last);
        }
        self.column
    }

    fn fold(&mut self, range: Range<usize>) {
        const FEW: usize = 3;
        let mut routines: Vec<&str> = Vec::new();
        for frame in &self.state.frames[range.clone()] {
            let name = self.state.header[frame.routine].name.as_str();
            if routines.len() <= FEW && !routines.contains(&name) {
                routines.push(name);
            }
        }
        routines.truncate(if routines.len() > FEW { 0 } else { FEW });
        let title = self
            .style
            .text("stack.more-frames", json!({ "count": range.len(), "routines": routines }));
        self.column.blocks.push(Block {
            frame: None,
            title,
            note: String::new(),
            tint: Ink::Panel,
            look: Look::Fold,
            rows: Vec::new(),
        });
    }

    /// A frame, and after it the frames that it has begun to build. One that only waits while an
    /// argument is computed can be hidden with the temporaries.
    fn frame_and_its_calls(&mut self, at: usize) {
        let (state, style) = (self.state, self.style);
        let frame = &state.frames[at];
        let look = match &state.point {
            _ if at + 1 < state.frames.len() => Look::Plain,
            Point::Error(..) => Look::Failed,
            _ => Look::Running,
        };
        let note = style.text("stack.depth", json!({ "depth": state.header[frame.routine].depth }));
        self.block(frame, look, note, state.tos);
        let base = |frame: &Frame| {
            frame.fp.wrapping_add_signed(state.header[frame.routine].first_offset())
        };
        let first = state.building.partition_point(|waiting| waiting.caller < Some(frame.id));
        let own =
            state.building[first..].iter().take_while(|waiting| waiting.caller == Some(frame.id));
        for (nth, waiting) in own
            .enumerate()
            .filter(|_| look != Look::Plain || style.parts.choice(Part::Temporaries) != Some(false))
        {
            let above = [state.building.get(first + nth + 1), state.frames.get(at + 1)];
            let end = above.into_iter().flatten().map(base).fold(state.tos, Address::min);
            if base(waiting) < end {
                self.block(waiting, Look::Ghost, style.word("stack.being-built"), end);
            }
        }
    }

    /// A block for the fields of `frame` that start below `end`.
    fn block(&mut self, frame: &Frame, look: Look, note: String, end: Address) {
        let (state, style) = (self.state, self.style);
        let routine = &state.header[frame.routine];
        let is_gone = end == Address::MAX;
        // The main program's links lead nowhere, and are of interest only for the cells they take.
        let counts_cells =
            style.shows(Part::Addresses) || style.shows(Part::Offsets) && self.lookup.is_none();
        let is_idle = |field: &Field| {
            let is_link =
                matches!(field.role, Role::StaticLink | Role::DynamicLink | Role::ReturnAddress);
            is_link && routine.parent.is_none() && !counts_cells
        };
        let fields = routine.fields.iter().filter(|field| {
            frame.address(field) < end && is_shown(style, &routine.name, field) && !is_idle(field)
        });
        let drawn: Vec<FrameId> = self.drawn_frames().map(|frame| frame.id).collect();
        let has_arrow = |id: FrameId| !is_gone && drawn.contains(&id);
        let is_whole_array = self.lookup.is_some_and(|lookup| lookup.field.size > 1);
        let marked = if is_gone || is_whole_array { &[][..] } else { &self.marked };
        let maker = Rows {
            state,
            style,
            frame,
            marked,
            wanted: &self.wanted,
            has_arrow: &has_arrow,
            closure_arrows: self.closure_arrows(frame),
        };
        let rows = self.folded_rows(&maker, fields.collect());
        let block = self.column.blocks.len();
        let pointers = rows
            .iter()
            .enumerate()
            .filter_map(|(at, row)| Some((Spot { block, row: Some(at) }, row.pointer?)));
        self.pointers.extend(pointers.filter(|_| !is_gone));
        let is_looked_up =
            |row: &Row| self.lookup.is_some() && !is_gone && self.marked.contains(&row.cells.start);
        let rows = rows.into_iter().map(|FieldRow { row, role, .. }| Row {
            is_marked: row.is_marked && role.is_variable() || is_looked_up(&row),
            ..row
        });
        let is_entered = look != Look::Ghost || is_gone;
        self.column.blocks.push(Block {
            frame: is_entered.then_some(frame.id),
            title: if is_entered { title(state, frame) } else { routine.name.clone() },
            note,
            tint: Ink::of_routine(frame.routine),
            look,
            rows: rows.collect(),
        });
    }

    /// Many closures would make a thicket of arrows, so then only the newest frame that holds
    /// any has arrows for them, and the others say in words where they point.
    fn closure_arrows(&self, frame: &Frame) -> bool {
        const FEW: usize = 4;
        let header = self.state.header;
        let is_closure =
            |field: &&Field| field.ty.is_some_and(|ty| header.types.signature(ty).is_some());
        let closures =
            |frame: &Frame| header[frame.routine].fields.iter().filter(is_closure).count();
        self.drawn_frames().map(closures).sum::<usize>() <= FEW
            || self.drawn_frames().all(|newer| newer.id <= frame.id || closures(newer) == 0)
    }

    /// The rows of `fields`. Of many locals, those are kept that come first or that matter now.
    fn folded_rows(&self, maker: &Rows<'_>, fields: Vec<&Field>) -> Vec<FieldRow> {
        let (frame, style) = (maker.frame, self.style);
        let routine = &self.state.header[frame.routine].name;
        let is_foldable = |field: &Field| {
            matches!(field.role, Role::Local | Role::Parameter | Role::Temporary | Role::LoopLimit)
        };
        let many = fields.iter().filter(|field| is_foldable(field)).count() > MOST_VARIABLES + 2;
        let (mut rows, mut seen) = (Vec::new(), 0);
        let mut is_kept = |field: &Field| {
            seen += usize::from(is_foldable(field));
            let holds = |cell: &Address| cell.wrapping_sub(frame.address(field)) < field.size;
            !many
                || !is_foldable(field)
                || seen <= MOST_VARIABLES
                || style.parts.choice_for(routine, &field.name) == Some(true)
                || self.marked.iter().take(4).chain(&self.wanted).any(holds)
        };
        let fields: Vec<(&Field, bool)> =
            fields.into_iter().map(|field| (field, is_kept(field))).collect();
        for run in fields.chunk_by(|one, other| !one.1 && !other.1) {
            if let [(field, _)] = run {
                rows.extend(maker.of_field(field));
            } else if let [(first, _), .., (last, _)] = run {
                let label = Line::sans(
                    style.text("stack.more-variables", json!({ "count": run.len() })),
                    13,
                )
                .muted();
                let cells = frame.address(first)..frame.address(last).saturating_add(last.size);
                rows.push(FieldRow {
                    row: Row { label, cells, ..Row::default() },
                    role: first.role,
                    pointer: None,
                });
            }
        }
        rows
    }

    fn link(&self, from: Spot, pointer: Pointer, block: usize) -> Link {
        let blocks = &self.column.blocks;
        let is_wanted = pointer.cell.is_some_and(|cell| self.wanted.contains(&cell));
        let mut holding = blocks[block]
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| pointer.cell.is_some_and(|cell| row.cells.contains(&cell)));
        // A single element may have a row of its own after its array's.
        let row = if is_wanted { holding.next_back() } else { holding.next() };
        let source = blocks[from.block].frame;
        let hop = self.lookup.filter(|_| pointer.kind == LinkKind::Static).and_then(|lookup| {
            let passed = &lookup.chain[..lookup.chain.len() - 1];
            Some((passed.iter().position(|frame| Some(frame.id) == source)? + 1, passed.len()))
        });
        let is_new = self.lookup.is_none()
            && matches!(self.state.point, Point::Enter)
            && source == self.state.top().map(|top| top.id);
        Link {
            from,
            to: Spot { block, row: row.map(|(at, _)| at) },
            kind: pointer.kind,
            is_strong: hop.is_some() || is_new && pointer.kind == LinkKind::Static,
            label: hop.map_or_else(String::new, |(nth, of)| {
                self.style.text("stack.hop", json!({ "nth": nth, "count": of }))
            }),
        }
    }

    fn display(&self, block_of: impl Fn(FrameId) -> Option<usize>) -> DisplayBox {
        let (state, header) = (self.state, self.state.header);
        let depth = state.top().map_or(0, |top| header[top.routine].depth);
        let slots = state.display.iter().zip(header.first_depth()..).enumerate().map(
            |(index, (frame, number))| {
                let is_looked_at = self
                    .lookup
                    .is_some_and(|l| l.chain.len() > 1 && header[l.owner.routine].depth == number);
                let is_new = self.lookup.is_none() && state.changed_slots.contains(&index);
                Slot {
                    label: self.style.text("display.slot", json!({ "slot": number })),
                    target: frame.and_then(&block_of),
                    text: if frame.is_none() {
                        self.style.word("value.nil")
                    } else {
                        String::new()
                    },
                    is_stale: number > depth
                        && frame.is_some_and(|frame| state.frame(frame).is_some()),
                    is_marked: is_looked_at || is_new,
                    is_strong: is_looked_at || is_new,
                }
            },
        );
        DisplayBox { title: self.style.word("display.heading"), slots: slots.collect() }
    }

    /// `last` is the newest block that is on the stack.
    fn registers(&mut self, last: usize) {
        let (state, words) = (self.state, &self.state.header.convention.words);
        let blocks = &self.column.blocks;
        let is_current = |block: &Block| {
            block.frame.and_then(|id| state.frame(id)).is_some_and(|frame| frame.fp == state.fp)
        };
        let is_being_built = state.being_built().is_some_and(|frame| frame.fp == state.fp);
        let current = if is_being_built { Some(last) } else { blocks.iter().rposition(is_current) };
        let mut marks = vec![(words.stack_pointer.clone(), last, state.tos)];
        match current {
            Some(_) if state.fp == state.tos => {
                marks[0].0 = format!("{}, {}", words.frame_pointer, words.stack_pointer)
            }
            Some(block) => marks.insert(0, (words.frame_pointer.clone(), block, state.fp)),
            None => {}
        }
        for (label, block, address) in marks {
            let row = blocks[block].rows.iter().position(|row| row.cells.contains(&address));
            let is_taken = self
                .column
                .links
                .iter()
                .any(|link| link.from == Spot { block, row } && link.kind.side() == Side::Left);
            self.column.pointers.push(RegisterMark {
                label,
                block,
                address,
                side: if is_taken { Side::Right } else { Side::Left },
            });
        }
    }
}
