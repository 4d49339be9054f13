//! One record as a block of rows: a frame, a routine's static variables, or a heap block.

use serde_json::json;

use super::Subject;
use super::build::{Builder, is_pushed};
use super::rows::{FieldRow, Rows};
use super::values::Variable;
use crate::figure::column::{Block, Look, Row, Spot};
use crate::figure::explain::title;
use crate::figure::prose::shorten;
use crate::figure::scene::{Ink, Line};
use crate::figure::style::Style;
use crate::settings::{Access, Part};
use crate::trace::{
    Address, BlockId, Field, Frame, Header, Owner, Point, Role, RoutineId, TypeKind, Value,
};

/// A frame with more variables than this has the last of them folded.
const MAX_VARIABLES: usize = 10;

/// Whether a field is drawn, by what `show` and `hide` say.
pub fn is_shown(style: &Style<'_>, header: &Header, routine: RoutineId, field: &Field) -> bool {
    let part = match field.role {
        Role::Parameter | Role::Local => {
            let by_rule = field.role == Role::Local || style.shows(Part::Parameters);
            return style.parts.choice_for(&header[routine].name, &field.name).unwrap_or(by_rule);
        }
        // Something points to these, or they are the point of their discipline.
        Role::ArgumentValue | Role::CopyBack | Role::Handler => {
            return style.parts.choice(Part::Temporaries) != Some(false);
        }
        Role::SavedBinding
            if style.parts.choice_for(&header[routine].name, &field.name) == Some(false) =>
        {
            return false;
        }
        Role::Result | Role::FunctionValue => Part::Results,
        Role::StaticLink | Role::EnvironmentLink => Part::StaticLinks,
        Role::DynamicLink => Part::DynamicLinks,
        // In a static record it is the only trace of the caller.
        Role::ReturnAddress if header[routine].record.is_some() => {
            return style.parts.choice(Part::ReturnAddresses) != Some(false);
        }
        Role::ReturnAddress => Part::ReturnAddresses,
        Role::KeptDisplay | Role::DisplayCopy if !header.thunks.is_empty() => Part::Temporaries,
        Role::KeptDisplay
            if !matches!(header.discipline.access, Access::Display | Access::LocalDisplay)
                || header[routine].field(Role::Handler).is_some() =>
        {
            Part::Temporaries
        }
        Role::SavedSlot
        | Role::OwnDisplay
        | Role::DisplayPointer
        | Role::SavedBinding
        | Role::DisplayCopy
        | Role::KeptDisplay => Part::Display,
        Role::SavedRegister
        | Role::LoopLimit
        | Role::ThunkValue
        | Role::Caught
        | Role::Landing
        | Role::Temporary => Part::Temporaries,
    };
    style.shows(part)
}

impl Builder<'_> {
    pub(super) fn active_frame(&mut self, at: usize) {
        let (state, style) = (self.state, self.style);
        let frame = &state.frames[at];
        let look = match &state.point {
            // Within a sequence, control is with the frame that FP points to.
            Point::Between if state.header.stacks_records() && frame.fp == state.fp => {
                Look::Running
            }
            Point::Between if state.header.stacks_records() => Look::Plain,
            _ if state.running().is_some_and(|running| running.id != frame.id) => Look::Plain,
            Point::Error(..) | Point::NonLocalExit => Look::Failed,
            _ => Look::Running,
        };
        let facts = json!({
            "depth": state.header.depth_of(frame.routine).filter(|_| !state.header.is_dynamic()),
            "in_try": state.handlers.iter().any(|handler| handler.frame == frame.id),
        });
        let block = Block {
            tint: Ink::of_routine(frame.routine),
            ..Block::plain(title(state, frame), style.text("stack.note", facts), look)
        };
        let is_newest = at + 1 == state.frames.len();
        self.record(frame, block, frame.id.into(), &|field| {
            !field.is_static && (!is_newest || is_pushed(state, frame.address(field), state.tos))
        });
    }

    /// A frame that has just gone, as it was.
    pub(super) fn ghost(&mut self, frame: &Frame, note: &str) {
        let (state, style) = (self.state, self.style);
        let maker = Rows {
            state,
            style,
            fp: Some(frame.fp),
            marked: &[],
            wanted: &[],
            has_arrow: &|_| false,
            closure_arrows: false,
            slot_arrows: false,
        };
        let fields = state.header[frame.routine]
            .frame_fields()
            .filter(|field| is_shown(style, state.header, frame.routine, field));
        let rows =
            self.folded_rows(&maker, frame, fields.collect()).into_iter().map(|made| made.row);
        self.column.blocks.push(Block {
            owner: Some(frame.id.into()),
            rows: rows.collect(),
            ..Block::plain(title(state, frame), style.word(note), Look::Ghost)
        });
    }

    fn has_arrow(&self, owner: Owner) -> bool {
        match (owner.frame(), owner.block()) {
            (Some(id), _) => self.frames.iter().any(|frame| frame.id == id),
            (_, Some(id)) => self.blocks.contains(&id),
            _ => true,
        }
    }

    /// Adds `block`, with rows for the fields of `frame` that `includes` accepts.
    pub(super) fn record(
        &mut self,
        frame: &Frame,
        block: Block,
        owner: Owner,
        includes: &dyn Fn(&Field) -> bool,
    ) {
        let (state, style, header) = (self.state, self.style, self.state.header);
        let routine = &header[frame.routine];
        // The main program's links lead nowhere, and are of interest only for the cells they take.
        let counts_cells =
            style.shows(Part::Addresses) || style.shows(Part::Offsets) && self.lookup.is_none();
        let is_idle = |field: &Field| {
            let is_link = matches!(
                field.role,
                Role::StaticLink
                    | Role::FunctionValue
                    | Role::EnvironmentLink
                    | Role::DynamicLink
                    | Role::ReturnAddress
                    | Role::SavedBinding
            );
            is_link && routine.parent.is_none() && !counts_cells
        };
        let is_found = |field: &Field| {
            field.role == Role::ThunkValue
                && matches!(state.point, Point::Thunk(..))
                && self.marked.contains(&frame.address(field))
        };
        let fields = routine.fields.iter().filter(|f| {
            includes(f) && (is_shown(style, header, frame.routine, f) && !is_idle(f) || is_found(f))
        });
        let is_whole_array = self.lookup.is_some_and(|lookup| lookup.field.size > 1);
        let maker = Rows {
            state,
            style,
            fp: (owner != Owner::STATIC && routine.record.is_none()).then_some(frame.fp),
            marked: if is_whole_array { &[] } else { &self.marked },
            wanted: &self.wanted,
            has_arrow: &|owner| self.has_arrow(owner),
            closure_arrows: self.closure_arrows(frame),
            slot_arrows: header.discipline.access == Access::LocalDisplay
                || frame.id == state.current,
        };
        let mut rows = self.folded_rows(&maker, frame, fields.collect());
        rows.extend(self.operands(&maker, frame));
        self.add(
            Block { owner: Some(owner).filter(|owner| owner.frame() == Some(frame.id)), ..block },
            owner,
            rows,
        );
    }

    /// What lies on the stack past the fields of a P-machine's frame.
    fn operands(&self, maker: &Rows<'_>, frame: &Frame) -> Vec<FieldRow> {
        const FEW: u32 = 8;
        let state = self.state;
        let Some(at) = state.position(frame.id).filter(|_| state.header.is_p_machine()) else {
            return Vec::new();
        };
        let end =
            state.frames.get(at + 1).or(state.building.first()).map_or(state.tos, |next| next.base);
        let first = frame.fp.saturating_add(state.header[frame.routine].size() as u32);
        let skipped = end.saturating_sub(first).saturating_sub(FEW);
        let more =
            Line::sans(self.style.text("stack.more-records", json!({ "count": skipped })), 13)
                .muted();
        let more = (skipped > 0).then(|| Row {
            label: more,
            cells: first..first + skipped,
            ..Row::default()
        });
        let label = Line::sans(self.style.word("field.operand"), 13).muted();
        let rows = (first + skipped..end).map(|cell| {
            maker.row(label.clone(), cell, 1, maker.value(state.raw(state.memory.get(cell)), cell))
        });
        more.into_iter()
            .chain(rows)
            .map(|row| FieldRow { row, role: Role::Temporary, pointer: None })
            .collect()
    }

    pub(super) fn heap_block(&mut self, id: BlockId) {
        let (state, style) = (self.state, self.style);
        let Some(block) = state.blocks.get(&id) else { return };
        let ty = &state.header.types[block.ty];
        let name = state.header.block_name(id);
        let label = Line::mono(
            if block.is_array || matches!(ty.kind, TypeKind::Record { .. }) { "" } else { &name },
            14,
        );
        let has_arrow = |owner| self.has_arrow(owner);
        let maker = Rows {
            state,
            style,
            fp: None,
            marked: &self.marked,
            wanted: &self.wanted,
            has_arrow: &has_arrow,
            closure_arrows: true,
            slot_arrows: false,
        };
        let mut rows = Vec::new();
        let whole = Variable {
            label,
            ty: block.ty,
            address: block.address,
            role: Role::Local,
            is_asked_for: false,
        };
        match state.elements(block) {
            Some((element, count)) => maker.elements(&whole, element, count, &mut rows),
            None => maker.variable(whole, &mut rows),
        }
        let note = style.text(
            "stack.block-note",
            json!({ "type": shorten(&ty.name, 30), "is_leaked": self.leaked.contains(&id) }),
        );
        let look = if matches!(state.point, Point::New(new) if new == id) {
            Look::Running
        } else {
            Look::Plain
        };
        self.add(
            Block { owner: Some(id.into()), ..Block::plain(name, note, look) },
            id.into(),
            rows,
        );
    }

    fn add(&mut self, block: Block, owner: Owner, rows: Vec<FieldRow>) {
        let index = self.column.blocks.len();
        self.homes.push((owner, index));
        self.pointers.extend(
            rows.iter()
                .enumerate()
                .filter_map(|(at, row)| Some((Spot { block: index, row: Some(at) }, row.pointer?))),
        );
        let is_stepped = |row: &Row| {
            (self.subject == Subject::Instruction || self.state.written_by_step().is_some())
                && self.marked.contains(&row.cells.start)
        };
        let is_looked_up =
            |row: &Row| self.lookup.is_some() && self.marked.contains(&row.cells.start);
        let rows = rows.into_iter().map(|FieldRow { row, role, .. }| Row {
            is_marked: row.is_marked
                && (role.is_variable() || matches!(role, Role::ThunkValue | Role::ArgumentValue))
                || is_looked_up(&row)
                || is_stepped(&row),
            role: Some(role),
            ..row
        });
        self.column.blocks.push(Block { rows: rows.collect(), ..block });
    }

    /// Many closures or thunks would make a thicket of arrows, so then only the newest frame that
    /// holds any has arrows for them, and the others say in words where they point.
    fn closure_arrows(&self, frame: &Frame) -> bool {
        const FEW: usize = 4;
        let header = self.state.header;
        let has_environment = |field: &&Field| {
            field.role == Role::Parameter
                && (field.is_lazy()
                    || field.ty.is_some_and(|ty| header.types.signature(ty).is_some()))
        };
        let closures =
            |frame: &Frame| header[frame.routine].fields.iter().filter(has_environment).count();
        closures(frame) == 0
            || self.frames.iter().map(|frame| closures(frame)).sum::<usize>() <= FEW
            || self.frames.iter().all(|newer| newer.id <= frame.id || closures(newer) == 0)
    }

    /// The rows of `fields`, then of the arrays that lie past the frame. Of many variables, those
    /// are kept that come first or that matter now.
    fn folded_rows(&self, maker: &Rows<'_>, frame: &Frame, fields: Vec<&Field>) -> Vec<FieldRow> {
        let (style, header) = (self.style, self.state.header);
        let routine = &header[frame.routine].name;
        let is_foldable = |field: &Field| {
            matches!(
                field.role,
                Role::Local
                    | Role::Parameter
                    | Role::Temporary
                    | Role::LoopLimit
                    | Role::SavedBinding
                    | Role::CopyBack
                    | Role::ArgumentValue
            )
        };
        let many = fields.iter().filter(|field| is_foldable(field)).count() > MAX_VARIABLES + 2;
        // What is kept for one call is of no interest before or after that call.
        let is_calling = self.state.top().is_some_and(|top| top.id > frame.id)
            || !self.state.building.is_empty();
        let is_pointed_to = |field: &Field| {
            self.wanted.contains(&frame.address(field)) || field.size > 1 && is_calling
        };
        let next = self
            .state
            .position(frame.id)
            .and_then(|at| self.state.frames.get(at + 1).or(self.state.being_built()));
        let is_in_use = |field: &Field| match field.role {
            _ if style.shows(Part::Temporaries) => true,
            Role::ArgumentValue => is_pointed_to(field),
            Role::DisplayCopy if header.has_name_table() => {
                self.state.memory.get(frame.address(field)) != Value::Unset
            }
            Role::CopyBack => {
                next.and_then(|callee| callee.site).is_some_and(|site| field.site == Some(site))
            }
            _ => true,
        };
        let (mut rows, mut seen) = (Vec::new(), 0);
        let mut is_kept = |field: &Field| {
            seen += usize::from(is_foldable(field));
            let holds = |cell: &Address| cell.wrapping_sub(frame.address(field)) < field.size;
            !many
                || !is_foldable(field)
                || seen <= MAX_VARIABLES
                || style.parts.choice_for(routine, &field.name) == Some(true)
                || self.marked.iter().take(4).chain(&self.wanted).any(holds)
        };
        let fields: Vec<(&Field, bool)> = fields
            .into_iter()
            .filter(|field| is_in_use(field))
            .map(|field| (field, is_kept(field)))
            .collect();
        for run in fields.chunk_by(|one, other| !one.1 && !other.1) {
            if let [(field, _)] = run {
                // On a falling stack the last part of a variable is pushed first.
                let made = maker.of_field(frame, field);
                rows.extend(if header.push_step() < 0 && !field.is_static {
                    made.into_iter().rev().collect()
                } else {
                    made
                });
            } else if let [(first, _), .., (last, _)] = run {
                let label = Line::sans(
                    style.text("stack.more-variables", json!({ "count": run.len() })),
                    13,
                )
                .muted();
                let (low, high) =
                    if first.offset < last.offset { (first, last) } else { (last, first) };
                let cells = frame.address(low)..frame.address(high).saturating_add(high.size);
                rows.push(FieldRow {
                    row: Row { label, cells, ..Row::default() },
                    role: first.role,
                    pointer: None,
                });
            }
        }
        for (field, ty) in fields
            .iter()
            .filter(|(_, is_kept)| *is_kept)
            .filter_map(|(field, _)| Some((field, field.ty?)))
        {
            let is_asked_for = style.parts.choice_for(routine, &field.name) == Some(true);
            maker.flexible(
                &Variable {
                    label: Line::mono(&field.name, 14),
                    ty,
                    address: frame.address(field),
                    role: field.role,
                    is_asked_for,
                },
                &mut rows,
            );
        }
        rows
    }
}
