//! EQUIVALENCE, which lays variables of one unit over the same cells.
//!
//! The variables that are tied together, directly or through others, form a *group*. If one of them
//! is in COMMON, the rest join it there. Otherwise the group gets a block of its own.

use std::collections::BTreeMap;

use super::common::SharedBlock;
use super::{Checked, Checker, fail, refuse};
use crate::front::fortran::tree::Specification;
use crate::ir::program::Storage;
use crate::source::Span;

/// A variable in a group.
#[derive(Clone, Copy)]
struct Member {
    /// Its place among the unit's variables.
    index: usize,
    /// Where it starts, counted from a cell that is the same for the whole group.
    start: i64,
    /// Where an EQUIVALENCE names it.
    span: Span,
}

/// For each variable, by its index, the others that it is tied to. Each `start` counts from its own.
type Ties = BTreeMap<usize, Vec<Member>>;

impl Checker<'_> {
    /// Gives each variable in an EQUIVALENCE of the current unit its place.
    pub(super) fn lay_out_equivalences(&mut self) -> Checked<()> {
        let mut ties = self.ties()?;

        while let Some((&index, tied)) = ties.first_key_value() {
            let first = Member { index, start: 0, span: tied[0].span };
            let group = self.take_group(first, &mut ties)?;
            self.place_group(group)?;
        }
        Ok(())
    }

    fn ties(&mut self) -> Checked<Ties> {
        let mut ties = Ties::new();

        for specification in &self.unit().specifications {
            let Specification::Equivalence(lists) = specification else { continue };
            for pair in lists.iter().flat_map(|list| list.windows(2)) {
                let left = self.designated(&pair[0])?;
                let right = self.designated(&pair[1])?;

                for (from, to, span) in [(left, right, pair[1].span), (right, left, pair[0].span)] {
                    let start = i64::from(from.offset) - i64::from(to.offset);
                    let member = Member { index: to.variable.index, start, span };
                    ties.entry(from.variable.index).or_default().push(member);
                }
            }
        }
        Ok(ties)
    }

    /// The group of `first`, whose ties are removed from `ties`.
    fn take_group(&self, first: Member, ties: &mut Ties) -> Checked<Vec<Member>> {
        let mut group = BTreeMap::new();
        let mut pending = vec![first];

        while let Some(member) = pending.pop() {
            let known: &Member = group.entry(member.index).or_insert(member);
            if known.start != member.start {
                return self.placed_twice(member);
            }

            for tied in ties.remove(&member.index).unwrap_or_default() {
                pending.push(Member { start: member.start + tied.start, ..tied });
            }
        }
        Ok(group.into_values().collect())
    }

    fn placed_twice<T>(&self, member: Member) -> Checked<T> {
        let name = &self.routine().variables[member.index].name;
        let hint = "a variable has one place, so remove one of the ties";
        fail(member.span, format!("this would put {name} in two places at once"), hint)
    }

    fn place_group(&mut self, mut group: Vec<Member>) -> Checked<()> {
        // A block is filled from its start, with no gaps.
        group.sort_by_key(|member| member.start);
        let (block, shift) = self.home_of(&group);
        if self.unit().heading.is_recursive && self.common_blocks[block].is_equivalence {
            let hint = "its cells would be shared by every activation, so leave it out";
            return refuse("EQUIVALENCE in a RECURSIVE unit", group[0].span, hint);
        }

        for member in group {
            let Ok(offset) = u32::try_from(member.start + shift) else {
                let message = "this would lengthen a COMMON block before its first cell";
                return fail(member.span, message, "a block can grow only at its end");
            };

            let place = Storage::Common { block: block as u32, offset };
            let storage = &self.routine().variables[member.index].storage;
            if matches!(storage, Storage::Common { .. }) && *storage != place {
                return self.placed_twice(member);
            }
            self.place_in_block(member.index, block, offset, member.span)?;
        }
        Ok(())
    }

    /// The block for a sorted group, and what to add to each `start` to get an offset in it.
    fn home_of(&mut self, group: &[Member]) -> (usize, i64) {
        let variables = &self.routine().variables;
        for member in group {
            if let Storage::Common { block, offset } = variables[member.index].storage {
                return (block as usize, i64::from(offset) - member.start);
            }
        }

        let names: Vec<&str> =
            group.iter().map(|each| variables[each.index].name.as_str()).collect();
        let block = SharedBlock::new(names.join(", "), true);
        self.common_blocks.push(block);
        (self.common_blocks.len() - 1, -group[0].start)
    }
}
