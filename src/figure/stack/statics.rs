//! The blocks of the static area.

use serde_json::json;

use super::build::{Builder, MAX_BLOCKS};
use crate::figure::column::{Block, Look};
use crate::figure::scene::Ink;
use crate::trace::{Field, Frame, Owner};

impl Builder<'_> {
    /// Static variables by routine, then static records, which are there whether in use or not.
    pub(super) fn static_area(&mut self) {
        let (state, style, header) = (self.state, self.style, self.state.header);
        let idle = |routine| Frame::idle(header, routine);
        let is_own_static = |field: &Field| field.is_static && field.common.is_none();
        (0..header.commons.len().min(MAX_BLOCKS) as u32).for_each(|block| self.common(block));
        for routine in header
            .routine_ids()
            .filter(|&id| header[id].fields.iter().any(is_own_static))
            .take(MAX_BLOCKS)
        {
            let facts = json!({
                "routine": header[routine].name,
                "is_main": header[routine].parent.is_none(),
            });
            let block = Block {
                tint: Ink::of_routine(routine),
                ..Block::plain(style.text("stack.statics", facts), String::new(), Look::Plain)
            };
            self.record(&idle(routine), block, Owner::STATIC, &is_own_static);
        }
        let mut folded = 0;
        let mut records: Vec<_> =
            header.routine_ids().filter(|&id| header[id].record.is_some()).collect();
        records.sort_by_key(|&id| header[id].record);
        for routine in records {
            let is_building = state.building.iter().any(|frame| frame.routine == routine);
            match state.frames.iter().position(|frame| frame.routine == routine) {
                Some(at) => self.active_frame(at),
                None if self.homes.len() > MAX_BLOCKS.max(style.fold)
                    || style.choice_for_routine(header, routine) == Some(false) =>
                {
                    folded += 1
                }
                None => {
                    let note =
                        style.word(if is_building { "stack.being-built" } else { "stack.idle" });
                    self.record(
                        &idle(routine),
                        Block::plain(header[routine].name.clone(), note, Look::Ghost),
                        Owner::STATIC,
                        &|field| !field.is_static,
                    );
                }
            }
        }
        if folded > 0 {
            self.column.blocks.push(Block::plain(
                style.text("stack.more-records", json!({ "count": folded })),
                String::new(),
                Look::Fold,
            ));
        }
    }

    /// A COMMON block, with the names that the newest unit to declare it has for its cells.
    fn common(&mut self, block: u32) {
        let (state, header) = (self.state, self.state.header);
        let is_in_block = |field: &Field| field.common == Some(block);
        let mut units =
            state.frames.iter().rev().map(|frame| frame.routine).chain(header.routine_ids());
        if let Some(unit) = units.find(|&unit| header[unit].fields.iter().any(is_in_block)) {
            let title = format!("COMMON /{}/", header.commons[block as usize].name);
            let note =
                self.style.text("stack.common-note", json!({ "routine": header[unit].name }));
            self.record(
                &Frame::idle(header, unit),
                Block::plain(title, note, Look::Plain),
                Owner::STATIC,
                &is_in_block,
            );
        }
    }
}
