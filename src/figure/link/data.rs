//! The data area before linking, when each unit has its own from address 0, and after.

use std::collections::BTreeMap;

use super::{MAX_NAME_LENGTH, MOVED_INK, unit_heading};
use crate::figure::prose::{CountFacts, shorten};
use crate::figure::scene::{Ink, TextLine};
use crate::figure::stack::rows::field_label;
use crate::figure::style::Style;
use crate::figure::table::TableRow;
use crate::trace::{Address, Field, Header, LinkedUnit};

/// Past this, a unit's fields are counted and not drawn.
const MAX_FIELDS: usize = 14;
const FONT_SIZE: i32 = 13;

/// A unit, and those of its fields that have fixed addresses.
pub struct UnitData<'h> {
    pub unit: &'h LinkedUnit,
    /// In the order of their addresses before linking.
    pub fields: Vec<RelocatedField<'h>>,
}

/// A variable, or another field, with its address before linking and after.
pub struct RelocatedField<'h> {
    pub field: &'h Field,
    pub label: TextLine,
    pub before: Address,
    pub after: Address,
}

/// Some consecutive cells of a data area.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct DataRange {
    first: Address,
    size: u32,
}

/// The rows of the units' separate data areas.
pub struct UnlinkedTable<'d> {
    pub rows: Vec<TableRow>,
    pub sources: Vec<ArrowSource<'d>>,
}

/// A row that an arrow starts from.
pub struct ArrowSource<'d> {
    /// Its index among the rows.
    pub row: usize,
    pub field: &'d RelocatedField<'d>,
}

/// The rows of the one data area that the linker makes.
#[derive(Default)]
pub struct LinkedTable {
    pub rows: Vec<TableRow>,
    /// The index of the row for each range of cells. Fields in COMMON may share one.
    pub row_of_cells: BTreeMap<DataRange, usize>,
}

impl<'h> UnitData<'h> {
    pub fn new(header: &'h Header, unit: &'h LinkedUnit, style: &Style<'_>) -> Self {
        let routine = &header[unit.routine];

        let mut fields = Vec::new();
        for (field, &before) in routine.fields.iter().zip(&unit.unlinked) {
            let label =
                TextLine { size: FONT_SIZE, ..field_label(header, style, unit.routine, field) };
            // A field that lies on the stack is none of the linker's business.
            if let Some(after) = routine.fixed_address(field) {
                fields.push(RelocatedField { field, label, before, after });
            }
        }

        fields.sort_by_key(|field| field.before);
        Self { unit, fields }
    }

    /// The fields that get a row.
    fn drawn_fields(&self) -> &[RelocatedField<'h>] {
        &self.fields[..self.fields.len().min(MAX_FIELDS)]
    }

    /// Appends a row that counts the other fields, if there are any.
    fn push_remainder(&self, rows: &mut Vec<TableRow>, style: &Style<'_>) {
        if self.fields.len() > MAX_FIELDS {
            let count = (self.fields.len() - MAX_FIELDS) as u64;
            rows.push(TableRow::remark(style.text("frame.more-fields", CountFacts { count })));
        }
    }
}

impl RelocatedField<'_> {
    pub fn has_moved(&self) -> bool {
        self.before != self.after
    }

    fn unlinked_cells(&self) -> DataRange {
        DataRange { first: self.before, size: self.field.size }
    }

    pub fn linked_cells(&self) -> DataRange {
        DataRange { first: self.after, size: self.field.size }
    }
}

impl DataRange {
    /// Its address, or its first and its last.
    fn line(self) -> TextLine {
        let text = if self.size > 1 {
            format!("{}–{}", self.first, self.first.saturating_add(self.size - 1))
        } else {
            self.first.to_string()
        };
        TextLine::mono(text, FONT_SIZE).muted()
    }
}

/// Each unit's own data area, one after another.
pub fn unlinked_table<'d>(
    header: &Header,
    data: &'d [UnitData<'d>],
    style: &Style<'_>,
) -> UnlinkedTable<'d> {
    let mut rows = Vec::new();
    let mut sources = Vec::new();

    for unit_data in data {
        rows.push(unit_heading(header, unit_data.unit));
        for relocated in unit_data.drawn_fields() {
            let mut label = relocated.label.clone();
            if let Some(common) = relocated.field.common
                && !header.commons[common as usize].is_equivalence
            {
                let suffix = format!(" {}", common_name(header, common));
                label.append(TextLine::mono(suffix, FONT_SIZE).muted());
            }

            sources.push(ArrowSource { row: rows.len(), field: relocated });
            rows.push(TableRow {
                cells: vec![relocated.unlinked_cells().line(), label],
                tint: None,
            });
        }
        unit_data.push_remainder(&mut rows, style);
    }
    UnlinkedTable { rows, sources }
}

/// The table of the one data area that the linker makes from the `data` of Fortran's units: a
/// single copy of each COMMON block, then what each unit has to itself.
pub fn linked_table(header: &Header, data: &[UnitData<'_>], style: &Style<'_>) -> LinkedTable {
    let mut table = LinkedTable::default();

    // A row in COMMON has each unit's name for its cells.
    for (common, ranges) in names_in_commons(data) {
        let block = &header.commons[common as usize];
        let heading = if block.is_equivalence {
            shorten(&block.title(), MAX_NAME_LENGTH)
        } else {
            format!("COMMON {}", common_name(header, common))
        };
        table.rows.push(TableRow::heading(heading, Ink::Panel));
        for (cells, names) in ranges {
            let label = TextLine::mono(shorten(&names.join(" = "), MAX_NAME_LENGTH), FONT_SIZE);
            table.push(cells, cells.line(), label);
        }
    }

    for unit_data in data {
        table.rows.push(unit_heading(header, unit_data.unit));
        for relocated in unit_data.drawn_fields() {
            // A variable in COMMON has had its row above.
            if relocated.field.common.is_some() {
                continue;
            }
            let cells = relocated.linked_cells();
            let address = if relocated.has_moved() {
                cells.line().bold().ink(MOVED_INK)
            } else {
                cells.line()
            };
            table.push(cells, address, relocated.label.clone());
        }
        unit_data.push_remainder(&mut table.rows, style);
    }
    table
}

impl LinkedTable {
    /// Adds the row at which arrows to `cells` end.
    fn push(&mut self, cells: DataRange, address: TextLine, label: TextLine) {
        self.row_of_cells.insert(cells, self.rows.len());
        self.rows.push(TableRow { cells: vec![address, label], tint: None });
    }
}

/// The distinct names that the units have for each range of cells in one COMMON block.
type CommonNames<'h> = BTreeMap<DataRange, Vec<&'h str>>;

/// The names in each COMMON block, by the block's index.
fn names_in_commons<'h>(data: &[UnitData<'h>]) -> BTreeMap<u32, CommonNames<'h>> {
    let mut commons: BTreeMap<u32, CommonNames<'h>> = BTreeMap::new();
    for relocated in data.iter().flat_map(UnitData::drawn_fields) {
        let field = relocated.field;
        if let Some(common) = field.common {
            let names =
                commons.entry(common).or_default().entry(relocated.linked_cells()).or_default();
            if !names.contains(&field.name.as_str()) {
                names.push(&field.name);
            }
        }
    }
    commons
}

/// The name of the COMMON block with index `common`, between slashes as Fortran writes it.
fn common_name(header: &Header, common: u32) -> String {
    const MAX_LENGTH: usize = 24;
    format!("/{}/", shorten(&header.commons[common as usize].name, MAX_LENGTH))
}
