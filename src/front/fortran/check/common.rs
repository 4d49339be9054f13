//! COMMON blocks. Each unit lays its own names over a block's cells, in the order that it lists them.

use super::{Array, Checked, Checker, Symbol, fault};
use crate::front::common::Name;
use crate::front::fortran::tree::Specification;
use crate::ir::program::Storage;
use crate::settings::Limits;
use crate::trace::TypeId;

pub struct Block {
    /// Empty for the blank block.
    pub name: String,
    /// What some unit has for each run of cells, in order.
    runs: Vec<Run>,
}

struct Run {
    end: u32,
    ty: TypeId,
    /// As in `TOP of WEEK`.
    owner: String,
}

impl Block {
    pub fn size(&self) -> u32 {
        self.runs.last().map_or(0, |run| run.end)
    }
}

impl Checker<'_> {
    pub(super) fn place_in_common(&mut self) -> Checked<()> {
        let mut filled: Vec<u32> = Vec::new();
        for specification in &self.unit().specifications {
            let Specification::Common(lists) = specification else { continue };
            for (name, members) in lists {
                let name = name.as_ref().map_or("", |name| &name.text);
                let block = self
                    .commons
                    .iter()
                    .position(|block| block.name.eq_ignore_ascii_case(name))
                    .unwrap_or_else(|| {
                        self.commons.push(Block { name: name.to_owned(), runs: Vec::new() });
                        self.commons.len() - 1
                    });
                filled.resize(self.commons.len(), 0);
                for member in members {
                    filled[block] = self.place(&member.name, block, filled[block])?;
                }
            }
        }
        Ok(())
    }

    /// Puts a variable at `offset` in a block, and gives the offset after it.
    fn place(&mut self, name: &Name, block: usize, offset: u32) -> Checked<u32> {
        let Some(&(Symbol::Scalar(id) | Symbol::Array(Array { id, .. }))) =
            self.scope().symbols.get(&name.text.to_lowercase())
        else {
            return Ok(offset);
        };
        let variable = &mut self.routine().variables[id.index];
        variable.storage = Storage::Common { block: block as u32, offset };
        let whole = variable.ty;
        let (end, ty) =
            (offset + self.types[whole].size, self.types.scalar_at(whole, 0).unwrap_or(whole));
        if u64::from(end) > Limits::MAX_CELLS {
            return fault(
                name.span,
                "this block takes more than max-cells can ever allow",
                "use smaller arrays",
            );
        }
        let (owner, runs) = (
            format!("{} of {}", name.text, self.unit().heading.name.text),
            &mut self.commons[block].runs,
        );
        let first = runs.partition_point(|run| run.end <= offset);
        let last = runs.partition_point(|run| run.end < end);
        if let Some(run) = runs.iter().take(last + 1).skip(first).find(|run| run.ty != ty) {
            let message = format!(
                "{} is {}, but shares its cell with {}, which is {}",
                name.text, self.types[ty].name, run.owner, self.types[run.ty].name
            );
            return fault(
                name.span,
                message,
                "a cell here holds a value and not bits, so give the two one type",
            );
        }
        runs.extend((last == runs.len()).then_some(Run { end, ty, owner }));
        Ok(end)
    }
}
