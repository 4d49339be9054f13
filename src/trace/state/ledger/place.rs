//! Which variable or block a cell is a part of.

use crate::trace::{Address, BlockId, Field, Frame, FrameId, RoutineId, State};

/// Where frames are in no order of address, only so many of the newest are searched for a cell.
const MAX_SEARCHED_FRAMES: usize = 64;

/// What a cell is a part of. `offset` counts the cells before it in that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The field with this index in `routine`. A static one is in no frame.
    Field {
        frame: Option<FrameId>,
        routine: RoutineId,
        index: usize,
        offset: u32,
    },
    Block {
        block: BlockId,
        offset: u32,
    },
    /// It has no name of its own, like an element of an array that lies past its frame.
    Unnamed,
}

impl Place {
    pub fn block(self) -> Option<BlockId> {
        match self {
            Self::Block { block, .. } => Some(block),
            _ => None,
        }
    }

    pub fn frame(self) -> Option<FrameId> {
        match self {
            Self::Field { frame, .. } => frame,
            _ => None,
        }
    }
}

impl<'h> State<'h> {
    /// The field that a place is in, unless it is on the heap or has no name.
    pub fn field_of(&self, place: Place) -> Option<&'h Field> {
        match place {
            Place::Field { routine, index, .. } => Some(&self.header[routine].fields[index]),
            _ => None,
        }
    }

    /// What `cell` is a part of. A frame that is being built has the number 0.
    pub fn place_of(&self, cell: Address) -> Place {
        if let Some((&start, &block)) = self.ledger.starts.range(..=cell).next_back()
            && self.blocks.get(&block).is_some_and(|block| block.cells().contains(&cell))
        {
            return Place::Block { block, offset: cell - start };
        }

        let place_in = |frame: &Frame| {
            let fields = self.header[frame.routine].fields.iter().enumerate();
            fields.filter(|(_, field)| !field.is_static).find_map(|(index, field)| {
                let offset = cell.wrapping_sub(frame.address(field));
                let routine = frame.routine;
                (offset < field.size).then_some(Place::Field {
                    frame: Some(frame.id),
                    routine,
                    index,
                    offset,
                })
            })
        };
        let mut frames = self.being_built().into_iter().chain(self.frames_near(cell));
        frames.find_map(place_in).or_else(|| self.static_place(cell)).unwrap_or(Place::Unnamed)
    }

    /// The active frames that may hold `cell`, newest first.
    fn frames_near(&self, cell: Address) -> impl Iterator<Item = &Frame> {
        let (end, count) = if self.header.stacks_records() {
            let direction = i64::from(self.header.push_step());
            let is_older =
                |frame: &Frame| (i64::from(cell) - i64::from(frame.base)) * direction >= 0;
            (self.frames.partition_point(is_older), 1)
        } else {
            (self.frames.len(), MAX_SEARCHED_FRAMES)
        };
        self.frames[..end].iter().rev().take(count).chain(self.frames.first())
    }

    fn static_place(&self, cell: Address) -> Option<Place> {
        let (routine, field, offset) = self.header.static_field_at(cell)?;
        let fields = &self.header[routine].fields;
        let index = fields.iter().position(|other| std::ptr::eq(other, field))?;
        Some(Place::Field { frame: None, routine, index, offset })
    }
}
