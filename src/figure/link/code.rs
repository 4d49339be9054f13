//! A unit's instructions before and after linking, with what the linker changes picked out.

use super::{MOVED_INK, unit_heading};
use crate::figure::code::listing::{address, gap, instruction};
use crate::figure::scene::TextLine;
use crate::figure::style::Style;
use crate::figure::table::TableRow;
use crate::trace::{Header, LinkedUnit};

/// An instruction with more characters than this is not taken apart, so that it can be shortened
/// as a whole.
const MAX_CONTRASTED_LENGTH: usize = 48;

/// The rows that show a Fortran `unit` being linked: a heading, then the address and the text of
/// each instruction before linking and after. A unit with more than `max_rows` instructions keeps
/// only those that linking changes, and only until it has that many rows.
pub fn unit_rows(
    header: &Header,
    unit: &LinkedUnit,
    max_rows: usize,
    style: &Style<'_>,
) -> Vec<TableRow> {
    let (start, end) = unit.code;
    let is_abridged = (end - start) as usize > max_rows;

    let mut rows = vec![unit_heading(header, unit)];
    let mut skipped_count = 0;
    for linked_address in start..end {
        // An instruction has an `unlinked` text only if linking changed it.
        let line = &header.code[linked_address as usize];
        if is_abridged && (line.unlinked.is_none() || rows.len() >= max_rows) {
            skipped_count += 1;
            continue;
        }

        // One row counts the instructions that were just skipped, if any were.
        if let Some(remark) = gap(skipped_count, style) {
            rows.push(remark);
        }
        skipped_count = 0;

        // Compiled alone, a unit's code starts at address 0.
        let after = &line.text;
        let before = line.unlinked.as_ref().unwrap_or(after);
        let cells = vec![
            address(linked_address - start),
            contrasted(before, after),
            address(linked_address),
            contrasted(after, before),
        ];
        rows.push(TableRow { cells, tint: None });
    }

    if let Some(remark) = gap(skipped_count, style) {
        rows.push(remark);
    }
    rows
}

/// The instruction `text`, with each operand picked out that is not as in `counterpart`.
fn contrasted(text: &str, counterpart: &str) -> TextLine {
    if text == counterpart || text.chars().count() > MAX_CONTRASTED_LENGTH {
        return instruction(text);
    }
    let parsed = InstructionText::parse(text);
    let counterpart = InstructionText::parse(counterpart);

    let mut line = instruction(parsed.mnemonic);
    for (index, operand) in parsed.operands.iter().enumerate() {
        line.append(instruction(if index == 0 { "(" } else { ", " }));
        if counterpart.operands.get(index) == Some(operand) {
            line.append(instruction(operand));
        } else {
            line.append(instruction(operand).bold().ink(MOVED_INK));
        }
    }
    line.append(instruction(")"));
    line
}

/// The parts of an instruction that is written as `mnemonic(operand, operand)`.
struct InstructionText<'t> {
    mnemonic: &'t str,
    operands: Vec<&'t str>,
}

impl<'t> InstructionText<'t> {
    fn parse(text: &'t str) -> Self {
        let (mnemonic, rest) = text.split_once('(').unwrap_or((text, ""));
        let operands = rest.strip_suffix(')').unwrap_or(rest);
        Self { mnemonic, operands: operands.split(", ").collect() }
    }
}
