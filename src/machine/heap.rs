//! The heap: blocks that `new` makes, and records that last as long as something refers to them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::frames::Activation;
use super::{Machine, Sink, Stop};
use crate::compile::instruction::{Named, Operand, Place, Register};
use crate::settings::Limits;
use crate::trace::{
    Address, BlockId, Event, Fault, FrameId, Header, Memory, Owner, Role, RoutineId, TypeId,
    TypeKind, Value,
};

/// A run of cells, by its lowest address and its size.
type Cells = (Address, u32);

pub struct Heap {
    /// The end of the data area that the stack does not have, and whether that is the high one.
    base: Address,
    falls: bool,
    /// How far from there cells have been handed out.
    extent: u32,
    /// Runs that were given back, by size.
    free: HashMap<u32, Vec<Address>>,
    /// By number, from 1; one that has been disposed of has no size.
    blocks: Vec<Cells>,
    /// Records whose routine is not yet entered, each with how many frames there were.
    pub building: Vec<(usize, Cells)>,
    /// Records whose call has returned.
    pub lingering: BTreeMap<FrameId, Activation>,
    /// The arrays that belong to a record but lie outside it.
    arrays: HashMap<FrameId, Vec<Cells>>,
    /// The step before which it is not worth looking for unneeded records again.
    next_collection: u64,
}

impl Heap {
    pub fn new(header: &Header) -> Self {
        let falls = header.push_step() > 0;
        Self {
            base: if falls { Memory::END } else { header.static_size },
            falls,
            extent: 0,
            free: HashMap::new(),
            blocks: Vec::new(),
            building: Vec::new(),
            lingering: BTreeMap::new(),
            arrays: HashMap::new(),
            next_collection: 0,
        }
    }

    #[inline]
    pub fn holds(&self, block: BlockId) -> bool {
        self.blocks.get(block.0 as usize - 1).is_some_and(|&(_, size)| size > 0)
    }

    pub fn number(&mut self, cells: Cells) -> BlockId {
        self.blocks.push(cells);
        BlockId(self.blocks.len() as u32)
    }

    pub fn free_block(&mut self, block: BlockId) -> Cells {
        let cells = std::mem::take(&mut self.blocks[block.0 as usize - 1]);
        self.give_back(cells);
        cells
    }

    pub fn give_back(&mut self, (address, size): Cells) {
        self.free.entry(size).or_default().push(address);
    }
}

impl<S: Sink> Machine<'_, S> {
    pub(super) fn allocate(&mut self, size: u32) -> Result<Address, Stop> {
        let address = match self.heap.free.get_mut(&size).and_then(Vec::pop) {
            Some(address) => address,
            None if self.stack_size() + u64::from(size) > self.stack_room => {
                return Err(Fault::MaxCells { limit: self.limits.cells }.into());
            }
            None => {
                let heap = &mut self.heap;
                (heap.extent, self.stack_room) =
                    (heap.extent + size, self.stack_room - u64::from(size));
                if heap.falls { heap.base - heap.extent } else { heap.base + heap.extent - size }
            }
        };
        self.clear(address, size).map(|()| address)
    }

    pub(super) fn new_block(&mut self, to: &Operand, ty: TypeId) -> Result<(), Stop> {
        let size = self.header.types[ty].size;
        let address = self.allocate(size)?;
        let block = self.heap.number((address, size));
        self.write(to, Value::Address { at: address, owner: block.into() })?;
        self.log(|_| Event::New { block, address, ty, cells: None })
    }

    pub(super) fn dispose(&mut self, pointer: &Operand) -> Result<(), Stop> {
        let block = self.read(pointer)?.owner().and_then(Owner::block).ok_or(Fault::Nil)?;
        if !self.heap.holds(block) {
            return Err(Fault::DanglingPointer.into());
        }
        if self.collector.arrays.contains(&block) {
            return Err(Fault::Nil.into());
        }
        self.heap.free_block(block);
        self.log(|_| Event::Dispose { block })
    }

    /// Where FP is to point for a call of `callee`.
    pub(super) fn record_for(&mut self, callee: &Named) -> Result<Value, Stop> {
        let id = self.routine_named(callee)?;
        let routine = &self.header[id];
        if let Some(at) = routine.record {
            return self.check_vacant(id).map(|()| Value::Address { at, owner: Owner::STATIC });
        }
        // Keeping track of a record that has returned takes as much room as many cells.
        if self.heap.lingering.len() as u64 > (self.limits.cells / 64).max(1 << 20) {
            return Err(Fault::MaxCells { limit: self.limits.cells }.into());
        }
        let size = routine.size() as u32;
        let address = self.allocate(size)?;
        self.heap.building.push((self.activations.len(), (address, size)));
        let fp = address.wrapping_add_signed(-routine.lowest_offset());
        self.log(|_| Event::AllocateRecord { fp })?;
        Ok(Value::Address { at: fp, owner: self.frame.into() })
    }

    pub(super) fn extend(&mut self, descriptor: Place, ty: TypeId) -> Result<(), Stop> {
        let types = &self.header.types;
        let TypeKind::Flexible { indexes, element, .. } = &types[ty].kind else { return Ok(()) };
        let mut cells = u64::from(types[*element].size);
        for low in (1..).step_by(2).take(indexes.len()).map(|cell| descriptor.plus(cell)) {
            let length =
                self.read(&low.plus(1).cell())?.ordinal() + 1 - self.read(&low.cell())?.ordinal();
            cells = cells.saturating_mul(length.max(0) as u64);
        }
        let cells = cells.min(Limits::MAX_CELLS + 1) as u32;
        let at = if self.header.stacks_records() {
            let at = self.grow(cells)?;
            self.clear(at, cells)?;
            self.log_registers().map(|()| at)?
        } else {
            let at = self.allocate(cells)?;
            self.heap.arrays.entry(self.frame).or_default().push((at, cells));
            at
        };
        self.write(&descriptor.cell(), Value::Address { at, owner: self.frame.into() })
    }

    /// The call of `gone` is over. Returns the records that are released, which may include its own.
    pub(super) fn retire(&mut self, gone: Activation) -> Vec<FrameId> {
        self.heap.lingering.insert(gone.id, gone);
        if self.compiled.traits.stores_closures {
            self.collect(false)
        } else {
            self.release(&HashSet::new())
        }
    }

    /// Releases the lingering records that nothing refers to. Between statements, what the current
    /// frame has in its temporaries and registers is of no more use.
    pub(super) fn collect(&mut self, between_statements: bool) -> Vec<FrameId> {
        /// A search through fewer cells than this is made at every chance, so that a small program
        /// shows each release when it is due. A larger one waits a few steps for each cell of the last.
        const CHEAP: u64 = 2_000;
        if self.heap.lingering.is_empty() || self.steps < self.heap.next_collection {
            return Vec::new();
        }
        let stack = self.stack_size() as u32;
        let mut pending: Vec<Cells> = vec![
            (0, self.header.static_size),
            (if self.push_step > 0 { self.tos - stack } else { self.tos + 1 }, stack),
        ];
        pending.extend(self.heap.building.iter().map(|(_, cells)| cells).chain(&self.heap.blocks));
        for frame in &self.activations {
            let is_idle = between_statements && frame.id == self.frame;
            self.cells_of(frame, |role| !(is_idle && role == Role::Temporary), &mut pending);
        }
        let mut values: Vec<Value> = if between_statements {
            Vec::new()
        } else {
            self.registers[Register::SPECIAL.len()..].to_vec()
        };
        let (mut needed, mut work) = (HashSet::new(), 0);
        loop {
            for frame in
                values.drain(..).filter_map(|value| self.heap.lingering.get(&value.frame()?))
            {
                if needed.insert(frame.id) {
                    // A record that has returned has no use for its way back.
                    let leads_on = |role: Role| match role {
                        Role::DynamicLink => self.header.is_dynamic(),
                        Role::SavedSlot
                        | Role::SavedBinding
                        | Role::SavedRegister
                        | Role::KeptDisplay
                        | Role::Temporary => false,
                        _ => true,
                    };
                    self.cells_of(frame, leads_on, &mut pending);
                }
            }
            let Some((address, size)) = pending.pop() else { break };
            values.extend(
                (address..address + size)
                    .map(|cell| self.memory.get(cell))
                    .filter(|value| value.frame().is_some()),
            );
            work += u64::from(size) + 1;
        }
        self.heap.next_collection = if work > CHEAP { self.steps + 4 * work } else { 0 };
        self.release(&needed)
    }

    fn cells_of(&self, frame: &Activation, counts: impl Fn(Role) -> bool, cells: &mut Vec<Cells>) {
        let fields = self.header[frame.routine].frame_fields().filter(|field| counts(field.role));
        cells.extend(fields.map(|field| (field.address(frame.fp), field.size)));
        cells.extend(self.heap.arrays.get(&frame.id).into_iter().flatten());
    }

    fn release(&mut self, needed: &HashSet<FrameId>) -> Vec<FrameId> {
        let unneeded: Vec<(FrameId, RoutineId, Address)> = self
            .heap
            .lingering
            .extract_if(.., |id, _| !needed.contains(id))
            .map(|(id, frame)| (id, frame.routine, frame.fp))
            .collect();
        for &(id, routine, fp) in &unneeded {
            let routine = &self.header[routine];
            let record = (fp.wrapping_add_signed(routine.lowest_offset()), routine.size() as u32);
            self.heap
                .arrays
                .remove(&id)
                .into_iter()
                .flatten()
                .chain([record])
                .for_each(|cells| self.heap.give_back(cells));
        }
        unneeded.into_iter().rev().map(|(id, ..)| id).collect()
    }
}
