//! The rows for the fields of a frame, with some folded away if the frame has many variables.

use super::ColumnBuilder;
use crate::figure::column::Row;
use crate::figure::prose::CountFacts;
use crate::figure::scene::TextLine;
use crate::figure::stack::rows::{CODE_SIZE, FieldRow, RowMaker, quiet_line};
use crate::settings::Part;
use crate::trace::{Address, Field, Frame, Role, Value};

/// How many of its first variables a frame keeps when the rest are folded.
const FIRST_VARIABLES: usize = 10;
/// A frame with more variables than this is folded. It is a little more than are kept, since the
/// fold takes a row too.
const MAX_VARIABLES: usize = FIRST_VARIABLES + 2;

/// A field, and whether it may give up its row.
struct FoldChoice<'f> {
    field: &'f Field,
    is_folded: bool,
}

impl ColumnBuilder<'_> {
    /// The rows for these `fields` of `frame`, in the order in which they are pushed, and then for
    /// the elements of the arrays that lie past the frame. In a frame with many variables, some are
    /// folded into rows that only count them.
    pub(super) fn field_rows(
        &self,
        maker: &RowMaker<'_>,
        frame: &Frame,
        fields: &[&Field],
    ) -> Vec<FieldRow> {
        let choices = self.choose_folded(frame, fields);
        let is_falling = self.state.header.push_step() < 0;

        // Folded neighbours share one row. A field that is folded alone would save nothing, so it
        // keeps its own.
        let mut rows = Vec::new();
        for group in choices.chunk_by(|left, right| left.is_folded && right.is_folded) {
            if let [first, .., last] = group {
                rows.push(self.folded_row(frame, first.field, last.field, group.len()));
                continue;
            }

            let field = group[0].field;
            let mut field_rows = maker.field_rows(frame, field);
            // A field's rows come lowest address first. On a stack that grows towards lower
            // addresses, its last part is pushed first.
            if is_falling && !field.is_static {
                field_rows.reverse();
            }
            rows.append(&mut field_rows);
        }

        // An array whose size is known only at run time has a descriptor for its field, and its
        // elements after all the fields. `push_frame_elements` adds nothing for any other field.
        for &FoldChoice { field, is_folded } in &choices {
            if !is_folded && let Some(ty) = field.ty {
                let label = TextLine::mono(&field.name, CODE_SIZE);
                let variable = maker.lvalue(label, frame, field, ty, frame.address(field));
                maker.push_frame_elements(variable, &mut rows);
            }
        }
        rows
    }

    /// Drops the `fields` that are not in use, and says which of the rest are folded. Of many
    /// variables, those are kept that come first or that matter now.
    fn choose_folded<'f>(&self, frame: &Frame, fields: &[&'f Field]) -> Vec<FoldChoice<'f>> {
        let variable_count = fields.iter().filter(|field| is_foldable(field.role)).count();
        let has_too_many = variable_count > MAX_VARIABLES;

        let mut choices = Vec::with_capacity(fields.len());
        let mut variables_seen = 0;
        for &field in fields.iter().filter(|field| self.is_in_use(frame, field)) {
            let mut is_folded = false;
            if has_too_many && is_foldable(field.role) {
                variables_seen += 1;
                is_folded = variables_seen > FIRST_VARIABLES && !self.matters_now(frame, field);
            }
            choices.push(FoldChoice { field, is_folded });
        }
        choices
    }

    /// Whether a field holds anything of interest now. What is kept for one call is of none before
    /// or after that call, nor is a loop's variable outside the loop, unless the user has asked to see temporaries.
    fn is_in_use(&self, frame: &Frame, field: &Field) -> bool {
        let state = self.state;
        let address = frame.address(field);

        let is_in_use = match field.role {
            Role::ArgumentValue => {
                // Only references to scalars and strings are followed. Any other value counts
                // during any call.
                let is_string = field.ty.is_some_and(|ty| state.header.types[ty].is_string);
                let has_callee = state.top().is_some_and(|top| top.id > frame.id);
                let is_calling = has_callee || !state.building.is_empty();
                self.selection.referenced.contains(&address)
                    || (field.size > 1 && !is_string && is_calling)
            }
            // A single value with no name is there only for what refers to it.
            Role::Literal if !field.is_static && field.size == 1 => {
                self.selection.referenced.contains(&address)
            }
            Role::DisplayCopy if state.header.has_name_table() => {
                state.memory.get(address) != Value::Unset
            }
            Role::Local => !state.is_outside_scope(frame, field),
            Role::CopyBack => {
                let site = self.callee_of(frame).and_then(|callee| callee.site);
                site.is_some() && site == field.site
            }
            _ => true,
        };
        is_in_use || self.style.shows(Part::Temporaries)
    }

    /// The frame that comes after an active `frame` on the stack, even if it is still being built.
    fn callee_of(&self, frame: &Frame) -> Option<&Frame> {
        let position = self.state.position(frame.id)?;
        self.state.frames.get(position + 1).or(self.state.being_built())
    }

    /// Whether a variable must not be folded: the user has asked for it, or it is marked, or a
    /// reference points into it.
    fn matters_now(&self, frame: &Frame, field: &Field) -> bool {
        /// A statement that writes very many variables does not unfold them all.
        const MAX_MARKED: usize = 4;

        let routine = &self.state.header[frame.routine];
        let is_asked_for = self.style.parts.choice_for(&routine.name, &field.name) == Some(true);

        let is_in_field = |cell: &Address| cell.wrapping_sub(frame.address(field)) < field.size;
        is_asked_for
            || self.selection.marked.iter().take(MAX_MARKED).any(is_in_field)
            || self.selection.referenced.iter().any(is_in_field)
    }

    /// One row that stands for the `count` fields from `first` to `last`.
    fn folded_row(&self, frame: &Frame, first: &Field, last: &Field, count: usize) -> FieldRow {
        let facts = CountFacts { count: count as u64 };
        let label = quiet_line(self.style.text("stack.more-variables", facts));

        // Fields are in the order pushed, so on a falling stack the last has the lowest address.
        let is_ascending = first.offset < last.offset;
        let lowest = if is_ascending { first } else { last };
        let highest = if is_ascending { last } else { first };
        let cells = frame.address(lowest)..frame.address(highest).saturating_add(highest.size);

        FieldRow::plain(Row { label, cells, ..Row::default() }, first.role)
    }
}

/// Whether a frame can have any number of fields with this role. Only those are ever folded.
fn is_foldable(role: Role) -> bool {
    matches!(
        role,
        Role::Local
            | Role::Parameter
            | Role::Literal
            | Role::Temporary
            | Role::LoopLimit
            | Role::SavedBinding
            | Role::CopyBack
            | Role::ArgumentValue
    )
}
