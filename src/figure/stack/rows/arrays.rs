//! The rows of an array. Plain values along its last dimension are one row with a strip of cells.
//! Any other elements have rows of their own, for as many as fit.

use super::values::{Lvalue, MAX_NOTABLE_PARTS, RowBudget, data_pointer};
use super::{CODE_SIZE, FieldRow, MAX_TEXT_LENGTH, RowMaker, RowPointer, WORDS_SIZE};
use crate::figure::column::{RowContent, StripCell, StripElement};
use crate::figure::scene::TextLine;
use crate::source::Diagnostic;
use crate::trace::{
    Address, ArrayStorage, Characters, TypeId, TypeKind, Types, Value, format_string,
};

/// How many cells a strip has at most.
const MAX_CELLS: u32 = 11;
/// How many cells it has at most if the user has asked to see that variable.
const MAX_CELLS_ASKED_FOR: u32 = 40;
/// However wide they are, a strip has room for the first element, an ellipsis and the last.
const MIN_CELLS: u32 = 3;

/// The subscripts of an array along one dimension.
struct ArrayAxis {
    /// The ordinal number of the first.
    low: i64,
    count: u32,
    /// Their type. Without one they are written as plain integers.
    index_type: Option<TypeId>,
}

impl ArrayAxis {
    /// The subscript of the element at `position`, which counts from 0, as the program writes it.
    fn subscript(&self, types: &Types, position: u32) -> String {
        let ordinal = self.low + i64::from(position);
        match self.index_type {
            Some(ty) => types.format(ty, Value::Integer(ordinal)),
            None => ordinal.to_string(),
        }
    }
}

impl RowMaker<'_> {
    /// Appends the rows of an array whose bounds are those of its type `index`.
    pub(super) fn push_array(
        &self,
        array: &Lvalue,
        index: TypeId,
        element: TypeId,
        rows: &mut Vec<FieldRow>,
    ) {
        let types = &self.state.header.types;
        let size = types[array.ty].size;

        if let Some(text) = self.as_string(array) {
            let label = array.label_with(&format!("[{}]", types.format_range(index)));
            let row = self.value_row(label, array.address, size, text);
            rows.push(FieldRow::plain(row, array.role));
            return;
        }

        let Some((low, _)) = types.bounds(index) else {
            self.style.words.report(Diagnostic::internal("an array's index type has no bounds"));
            return;
        };
        let axis = ArrayAxis { low, count: size / types[element].size, index_type: Some(index) };
        self.push_elements(array, element, &[axis], rows);
    }

    /// An array of characters in quotes, if it is short and all of them are set and printable.
    fn as_string(&self, array: &Lvalue) -> Option<String> {
        const QUOTES: usize = 2;

        let length = self.state.header.types.string_length(array.ty)?;
        let has_terminator = self.state.header.notation.characters == Characters::Escaped;
        if has_terminator || length as usize + QUOTES > MAX_TEXT_LENGTH {
            return None;
        }
        let addresses = (0..length).map(|offset| array.address.wrapping_add(offset));
        format_string(addresses.map(|address| self.state.memory.get(address)))
    }

    /// The descriptor of an array whose bounds are known only at run time. The row shows the
    /// bounds, and points to the elements.
    pub(super) fn descriptor_row(&self, descriptor: Lvalue) -> FieldRow {
        let state = self.state;
        let types = &state.header.types;
        let Lvalue { label, ty, address, role, .. } = descriptor;

        let text = match state.read_descriptor(ty, address) {
            // Where every index starts from 0, an array is declared by its lengths.
            Some((_, bounds)) if state.header.notation.writes_addresses() => {
                bounds.iter().map(|(_, high)| format!("[{}]", high + 1)).collect()
            }
            Some((_, bounds)) => {
                let ranges: Vec<String> =
                    bounds.iter().map(|(low, high)| format!("{low}..{high}")).collect();
                ranges.join(",")
            }
            // A local array is unset until the entry sequence has made room for it.
            None if types.array_storage(ty) == Some(ArrayStorage::Frame) => "?".into(),
            None => self.style.word("value.no-elements"),
        };

        let content = RowContent::Text(self.value_line(&text, CODE_SIZE));
        let row = self.row(label, address, types[ty].size, content);

        // Unless the language has an array stand for its first element, the arrow means all of it.
        let means_aggregate = !state.header.notation.writes_addresses();
        let pointer = data_pointer(state, state.memory.get(address), None)
            .map(|pointer| RowPointer { means_aggregate, ..pointer });
        FieldRow { row, role, pointer }
    }

    /// Appends the rows of the elements that lie past a frame, if `variable` is the descriptor of
    /// such an array and the array has any elements yet.
    pub fn push_frame_elements(&self, variable: Lvalue, rows: &mut Vec<FieldRow>) {
        let kind = &self.state.header.types[variable.ty].kind;
        let &TypeKind::Flexible { element, home: ArrayStorage::Frame, .. } = kind else { return };
        let Some((address, bounds)) = self.state.read_descriptor(variable.ty, variable.address)
        else {
            return;
        };

        let mut axes = Vec::new();
        for (low, high) in bounds {
            axes.push(ArrayAxis { low, count: (high + 1 - low) as u32, index_type: None });
        }
        if axes.iter().all(|axis| axis.count > 0) {
            self.push_elements(&Lvalue { address, ..variable }, element, &axes, rows);
        }
    }

    /// Appends the rows of the `count` elements of a dynamic array, which fill the heap `block`.
    pub fn push_heap_elements(
        &self,
        block: &Lvalue,
        element: TypeId,
        count: u32,
        rows: &mut Vec<FieldRow>,
    ) {
        if count > 0 {
            let axis = ArrayAxis { low: 0, count, index_type: None };
            self.push_elements(block, element, &[axis], rows);
        }
    }

    /// Appends the rows of `array`, whose elements have the type `element`. `axes` are the
    /// dimensions that are still to be subscripted, outermost first, and none of them is empty.
    /// Each level of the recursion takes one.
    fn push_elements(
        &self,
        array: &Lvalue,
        element: TypeId,
        axes: &[ArrayAxis],
        rows: &mut Vec<FieldRow>,
    ) {
        let types = &self.state.header.types;

        // With every subscript given, what is left is one element.
        let Some((axis, inner_axes)) = axes.split_first() else {
            self.push_lvalue(array.part("", element, 0), rows);
            return;
        };

        // Scalars along the last dimension share one row, a strip. But a pointer needs a row of its
        // own for its arrow to start from.
        if inner_axes.is_empty() && matches!(types[element].kind, TypeKind::Pointer { .. }) {
            let subscript = |position| axis.subscript(types, position);
            self.push_buckets(array, element, axis.count, &subscript, rows);
            return;
        }
        if inner_axes.is_empty() && types.is_scalar(element) {
            if self.state.header.notation.writes_addresses() {
                rows.push(self.numbered_strip(array, element, axis.count));
            } else {
                self.push_strip(array, element, axis, rows);
            }
            return;
        }

        // The stride is the number of cells from one subscript on this axis to the next.
        let stride = inner_axes.iter().fold(types[element].size, |size, inner| size * inner.count);

        // An array gets only so many rows, the last of which counts the elements that are left out.
        let row_budget = RowBudget::new(array, rows, &self.state.header.notation);
        let push_element = |position: u32, rows: &mut Vec<FieldRow>| {
            let selector = format!("[{}]", axis.subscript(types, position));
            let part = array.part(&selector, element, position * stride);
            self.push_elements(&part, element, inner_axes, rows);
        };

        for position in 0..axis.count {
            if row_budget.has_room(rows, axis.count - position) {
                push_element(position, rows);
                continue;
            }

            // Of the rest, only those that matter now are drawn, each in its place among the folds.
            let notable = (position..axis.count)
                .filter(|later| self.is_notable(array.address.wrapping_add(later * stride), stride))
                .take(MAX_NOTABLE_PARTS);
            let mut next = position;
            for later in notable.chain([axis.count]) {
                if next < later {
                    rows.push(self.remainder_row(
                        array,
                        later - next,
                        next * stride..later * stride,
                    ));
                }
                if later < axis.count {
                    push_element(later, rows);
                }
                next = later + 1;
            }
            break;
        }
    }

    /// Appends a strip: one row with the elements of `array` side by side, and an ellipsis for
    /// those that do not fit. They must be scalars, so that an element's position is also its
    /// offset in cells.
    fn push_strip(
        &self,
        array: &Lvalue,
        element: TypeId,
        axis: &ArrayAxis,
        rows: &mut Vec<FieldRow>,
    ) {
        let types = &self.state.header.types;
        let count = axis.count;
        let max_cells = self.max_strip_cells(array, element, count);

        let mut cells = Vec::new();
        for position in abridge(count, max_cells) {
            cells.push(match position {
                Some(position) => {
                    // The label has the bounds, so an element needs no index above it.
                    let address = array.address.wrapping_add(position);
                    let place = StripElement { index: None, address, is_past_end: false };
                    StripCell {
                        element: Some(place),
                        ..self.element_cell(array, element, position)
                    }
                }
                None => StripCell::unmarked(TextLine::sans(StripCell::ELLIPSIS, WORDS_SIZE)),
            });
        }
        let first = axis.subscript(types, 0);
        let last = axis.subscript(types, count - 1);
        let label = array.label_with(&format!("[{first}..{last}]"));
        let row = self.row(label, array.address, count, RowContent::Strip(cells));
        rows.push(FieldRow::plain(row, array.role));

        // An element that has changed, or that a reference points to, gets a row of its own if the
        // ellipsis hides it.
        for position in self.notable_positions(array, count) {
            let is_in_strip = abridge(count, max_cells).any(|drawn| drawn == Some(position));
            if !is_in_strip {
                let selector = format!("[{}]", axis.subscript(types, position));
                self.push_lvalue(array.part(&selector, element, position), rows);
            }
        }
    }

    /// The cell of a strip for the element of `array` at `position`.
    pub(super) fn element_cell(&self, array: &Lvalue, element: TypeId, position: u32) -> StripCell {
        let memory = &self.state.memory;
        let address = array.address.wrapping_add(position);
        let text = self.state.header.format(memory, element, memory.get(address));

        let is_marked = self.is_marked(address, 1);
        StripCell {
            line: self.value_line(&text, WORDS_SIZE).bold_if(is_marked),
            is_marked,
            element: None,
        }
    }

    /// How many cells the strip of `array` may have, judged by the width of its first elements.
    pub(super) fn max_strip_cells(&self, array: &Lvalue, element: TypeId, count: u32) -> u32 {
        const MAX_STRIP_WIDTH: i32 = 400;
        const CELL_PADDING: i32 = 4;

        if array.is_asked_for {
            return MAX_CELLS_ASKED_FOR;
        }

        let mut widest_text = 0;
        for position in 0..count.min(MAX_CELLS) {
            widest_text = widest_text.max(self.element_cell(array, element, position).line.width());
        }
        let fitting = MAX_STRIP_WIDTH / (widest_text + 2 * CELL_PADDING);
        (fitting as u32).clamp(MIN_CELLS, MAX_CELLS)
    }

    /// The positions, in order, of those of the `count` elements of `array` that are pointed to or
    /// have changed.
    pub(super) fn notable_positions(&self, array: &Lvalue, count: u32) -> Vec<u32> {
        /// Enough for a swap. If more have changed, no one of them stands out.
        const MAX_CHANGED: usize = 2;

        let position_of = |cell: &Address| {
            let position = cell.wrapping_sub(array.address);
            (position < count).then_some(position)
        };

        let mut positions: Vec<u32> = self.marked.iter().filter_map(position_of).collect();
        if positions.len() > MAX_CHANGED {
            positions.clear();
        }
        positions.extend(self.wanted.iter().filter_map(position_of));
        positions.sort_unstable();
        positions.dedup();
        positions
    }
}

/// Which of `count` items each cell of a strip shows, if it has at most `max_cells`. If they do not
/// all fit, it shows the first few, then an ellipsis, which is `None`, and then the last.
pub(super) fn abridge(count: u32, max_cells: u32) -> impl Iterator<Item = Option<u32>> {
    let fits = count <= max_cells;
    let ellipsis = max_cells - 2;
    (0..count.min(max_cells)).map(move |cell| {
        if fits || cell < ellipsis {
            Some(cell)
        } else if cell == ellipsis {
            None
        } else {
            Some(count - 1)
        }
    })
}
