//! COMMON blocks. Each unit lays its own names over a block's cells, in the order that it lists
//! them.

use std::collections::HashMap;

use super::names::Symbol;
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::Specification;
use crate::ir::program::{CommonBlock, Storage};
use crate::settings::Limits;
use crate::source::{OrInternal, Span};
use crate::trace::{TypeId, Value};

/// A COMMON block or the cells of an EQUIVALENCE, as far as the units so far have laid it out.
pub struct SharedBlock {
    /// It is empty for the blank block.
    name: String,
    pub is_equivalence: bool,
    /// What DATA has given to its first cells.
    pub values: Vec<Value>,
    /// Its cells, in order and with no gaps.
    segments: Vec<TypedSegment>,
}

/// Adjacent cells that got their type from one variable, the first to cover them.
struct TypedSegment {
    /// The offset after its last cell. It starts where the one before it ends.
    end: u32,
    ty: TypeId,
    /// That variable and its unit, as in `TOP of WEEK`.
    owner: String,
}

impl SharedBlock {
    pub fn new(name: String, is_equivalence: bool) -> Self {
        Self { name, is_equivalence, values: Vec::new(), segments: Vec::new() }
    }

    /// The block as the IR has it.
    pub fn finish(self) -> CommonBlock {
        let size = self.size();
        CommonBlock {
            name: self.name,
            size,
            is_equivalence: self.is_equivalence,
            values: self.values,
        }
    }

    /// How many cells it has.
    fn size(&self) -> u32 {
        self.segments.last().map_or(0, |segment| segment.end)
    }

    /// The segments that have any of the cells from `start` up to `end`.
    fn overlapping(&self, start: u32, end: u32) -> impl Iterator<Item = &TypedSegment> {
        let first = self.segments.partition_point(|segment| segment.end <= start);
        let last = self.segments.partition_point(|segment| segment.end < end);
        self.segments.iter().take(last + 1).skip(first)
    }
}

impl Checker<'_> {
    /// Gives each COMMON variable of the current unit its place.
    pub(super) fn lay_out_common_blocks(&mut self) -> Checked<()> {
        // A unit may list a block several times, and each list goes on where the last one ended.
        let mut next_offsets: HashMap<usize, u32> = HashMap::new();

        for specification in &self.unit().specifications {
            let Specification::Common(lists) = specification else { continue };

            for list in lists {
                let block = self.common_block_index(list.block.as_ref());
                let offset = next_offsets.entry(block).or_insert(0);
                for member in &list.members {
                    let id = self.lookup(&member.name.text).and_then(Symbol::variable);
                    let id = id.or_internal("a member of a COMMON block is not a variable")?;
                    *offset = self.place_in_block(id.index, block, *offset, member.name.span)?;
                }
            }
        }
        Ok(())
    }

    /// The place of a block in the program's list, to which it is added at its first mention.
    fn common_block_index(&mut self, name: Option<&Name>) -> usize {
        let name = name.map_or("", |name| &name.text);
        let blocks = &mut self.common_blocks;
        let is_named =
            |block: &SharedBlock| !block.is_equivalence && block.name.eq_ignore_ascii_case(name);
        if let Some(index) = blocks.iter().position(is_named) {
            return index;
        }

        blocks.push(SharedBlock::new(name.to_owned(), false));
        blocks.len() - 1
    }

    /// Puts the variable with this `index`, which is named at `span`, `offset` cells into a block,
    /// and gives the offset after it. Other variables may lie over the same cells.
    pub(super) fn place_in_block(
        &mut self,
        index: usize,
        block: usize,
        offset: u32,
        span: Span,
    ) -> Checked<u32> {
        let variable = &mut self.routine_mut().variables[index];
        let name = variable.name.clone();
        variable.storage = Storage::Common { block: block as u32, offset };
        let ty = variable.ty;

        let end = offset + self.types[ty].size;
        if u64::from(end) > Limits::MAX_CELLS {
            let message = "this block takes more than max-cells can ever allow";
            return fail(span, message, "use smaller arrays");
        }

        // Every unit must agree on the type of each cell. A segment is a run of cells that got
        // their type from the first variable to cover them, which is its owner.
        let cell_type = self.cell_type(ty);
        for segment in self.common_blocks[block].overlapping(offset, end) {
            if segment.ty != cell_type {
                let message = format!(
                    "{} is {}, but shares its cell with {}, which is {}",
                    name, self.types[cell_type].name, segment.owner, self.types[segment.ty].name
                );
                let hint = "a cell here holds a value and not bits, so give the two one type";
                return fail(span, message, hint);
            }
        }

        // A block is as long as the longest layout that any unit gives it.
        if end > self.common_blocks[block].size() {
            let owner = format!("{name} of {}", self.unit().heading.name.text);
            self.common_blocks[block].segments.push(TypedSegment { end, ty: cell_type, owner });
        }
        Ok(end)
    }
}
