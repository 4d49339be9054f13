//! Frame layout: where each [field](super::field) of a routine's frame lies, as an offset from FP.
//!
//! A convention lists the *sections* of a frame in the order in which they are pushed, and says
//! which section FP points at. A layout fills those sections with the fields of one routine. This
//! is the frame of `function f(a, b: integer): integer; var t: integer;` under `dragon`:
//!
//! ```text
//!            offset
//!          +----+----------------+
//!          | -6 | result         |  <- start         \
//!          | -5 | a              |                    |
//!          | -4 | b              |                    |  the caller makes room for these
//!          | -3 | dynamic link   |                    |
//!          | -2 | static link    |                    |
//!          | -1 | return address |                    |
//!          |    | saved registers|                   /
//!   FP ->  |  0 | t              |  <- callee_start  \
//!          |    | saved display  |                    |  the callee makes room for these
//!          |    | temporaries    |                   /
//!          +----+----------------+
//!   TOS -> |  1 |                |  <- end
//! ```
//!
//! The sections with no offset are empty here, and take no room. The caller's part depends only on
//! what a caller can know, even one that has nothing but a closure. The rest is the callee's
//! affair.
//!
//! A *position* counts cells from FP in the order of pushing. On a rising stack, as above, it is
//! the same as the offset. On a falling stack offsets run the other way, although the cells within
//! one field still rise.

use super::Compilation;
use super::field::{bookkeeping_fields, routine_variables, section_of, signature_variables};
use super::static_area;
use crate::ir::program::{Program, Routine};
use crate::settings::{Limits, Order, Section};
use crate::source::Diagnostic;
use crate::trace::{Address, Field, Role, RoutineId, Signature};

/// What a frame needs room for beyond its variables. Only emitting the code tells.
#[derive(Clone, Default)]
pub struct FrameNeeds {
    /// The most registers that any caller has live, and so saves in this frame.
    pub saved_registers: u16,
    /// The most registers that the routine has live itself.
    pub registers: u16,
    /// The temporaries, in the order in which the code asks for them. They have no offsets yet.
    pub temporaries: Vec<Field>,
}

/// What one pass of code generation has found out for the next.
pub struct ProgramNeeds {
    /// For each routine, what its frame needs.
    pub frames: Vec<FrameNeeds>,
    /// How many registers each routine that is passed has room to save.
    pub closure_registers: u16,
}

impl ProgramNeeds {
    /// What is known before any code has been emitted.
    pub fn none(program: &Program) -> Self {
        Self { frames: vec![FrameNeeds::default(); program.routines.len()], closure_registers: 0 }
    }
}

/// Where all the data of a program lies.
pub struct ProgramLayout {
    /// For each routine, the layout of its frame.
    pub frames: Vec<Layout>,
    /// The number of cells in the static area.
    pub static_size: u32,
}

impl ProgramLayout {
    pub fn new(compilation: &Compilation<'_>, needs: &ProgramNeeds) -> Result<Self, Diagnostic> {
        let mut frames = Vec::new();
        for (index, frame_needs) in needs.frames.iter().enumerate() {
            frames.push(Layout::of_routine(compilation, RoutineId(index as u32), frame_needs)?);
        }

        let static_size = static_area::assign_addresses(compilation, &mut frames)?;
        Ok(Self { frames, static_size })
    }
}

/// The layout of one routine's frame.
#[derive(Clone, Default)]
pub struct Layout {
    /// The fields of the frame in the order pushed, and then the routine's static variables.
    pub fields: Vec<Field>,
    /// For each of the routine's variables, its index in `fields`.
    pub variable_indexes: Vec<usize>,
    /// For each temporary, its index in `fields`.
    temporary_indexes: Vec<usize>,
    /// The position of the frame's first cell.
    pub start: i32,
    /// The position of the first cell that the callee makes room for.
    pub callee_start: i32,
    /// The position just past the frame.
    pub end: i32,
    /// Whether addresses fall as the stack grows.
    is_falling: bool,
    /// Under static allocation, where FP would point.
    pub record: Option<Address>,
}

impl Layout {
    fn of_routine(
        compilation: &Compilation<'_>,
        id: RoutineId,
        needs: &FrameNeeds,
    ) -> Result<Self, Diagnostic> {
        let routine = &compilation.program[id];
        if compilation.has_static_records()
            && let Some(array) = routine.arrays.first()
        {
            let name = &routine.variables[array.index].name;
            let (_, upper_bound) = &array.bounds[0];
            let message =
                format!("static allocation must know the length of {name} before the run");
            return Err(Diagnostic::error(message)
                .at(upper_bound.span)
                .hint("make its bounds constant, or use --alloc stack"));
        }

        let variables = routine_variables(compilation, routine);
        Self::new(compilation, Some(id), variables, needs).ok_or_else(|| too_large(routine))
    }

    /// As much of a frame as the caller of a closure knows: the part that it builds itself.
    pub fn of_signature(
        compilation: &Compilation<'_>,
        signature: &Signature,
        saved_registers: u16,
    ) -> Self {
        let variables = signature_variables(compilation, signature);

        // If this much does not fit, then no routine with this signature exists, and the call can
        // never be made. An empty layout will do for it.
        let needs = FrameNeeds { saved_registers, ..FrameNeeds::default() };
        Self::new(compilation, None, variables, &needs).unwrap_or_default()
    }

    /// Lays out a frame, by filling the convention's sections in the order in which they are
    /// pushed. Gives `None` if it is too large for the machine.
    ///
    /// `routine` is `None` for the callee of a closure, of which only the signature is known.
    /// `needs` has the temporaries and the saved registers that the code has asked for.
    fn new(
        compilation: &Compilation<'_>,
        routine: Option<RoutineId>,
        variables: Vec<Field>,
        needs: &FrameNeeds,
    ) -> Option<Self> {
        let convention = compilation.convention;
        let mut layout = Self {
            variable_indexes: vec![0; variables.len()],
            temporary_indexes: vec![0; needs.temporaries.len()],
            is_falling: compilation.push_step() < 0,
            ..Self::default()
        };

        // Fill the sections in turn, and measure the frame.
        let mut size = 0;
        let mut cells_before_fp = 0;
        let mut callers_cells = 0;
        for &section in &convention.fields {
            if section == convention.frame_pointer {
                cells_before_fp = size;
            }

            let first_of_section = layout.fields.len();
            layout.add_variables(section, &variables, convention.parameter_order);
            layout.add_temporaries(section, &needs.temporaries);
            layout.fields.extend(bookkeeping_fields(
                compilation,
                routine,
                section,
                &variables,
                needs,
            ));
            size += layout.fields[first_of_section..]
                .iter()
                .map(|field| u64::from(field.size))
                .sum::<u64>();

            // The caller's sections come first, so this ends as the size of all of them.
            if convention.callers_sections().contains(&section) {
                callers_cells = size;
            }
        }
        if size > Limits::MAX_CELLS {
            return None;
        }

        // Only now is it known how far into the frame FP points. These three positions count cells
        // from FP, in the order of pushing.
        layout.start = -(cells_before_fp as i32);
        layout.callee_start = layout.start + callers_cells as i32;
        layout.end = layout.start + size as i32;
        layout.assign_offsets();

        // Static variables are listed with the frame, but take no room in it.
        for (index, variable) in variables.into_iter().enumerate() {
            if variable.is_static {
                layout.variable_indexes[index] = layout.fields.len();
                layout.fields.push(variable);
            }
        }
        Some(layout)
    }

    /// Appends the variables that belong in `section`.
    fn add_variables(&mut self, section: Section, variables: &[Field], parameter_order: Order) {
        let order = match section {
            Section::Parameters => parameter_order,
            _ => Order::LeftToRight,
        };

        for (index, variable) in order.arrange(variables.iter().enumerate()) {
            if !variable.is_static && section_of(variable.role) == section {
                self.variable_indexes[index] = self.fields.len();
                self.fields.push(variable.clone());
            }
        }
    }

    /// Appends the temporaries that belong in `section`.
    fn add_temporaries(&mut self, section: Section, temporaries: &[Field]) {
        for (index, temporary) in temporaries.iter().enumerate() {
            if section_of(temporary.role) == section {
                self.temporary_indexes[index] = self.fields.len();
                self.fields.push(temporary.clone());
            }
        }
    }

    /// Gives each field the offset of its lowest cell, which on a falling stack is pushed last.
    fn assign_offsets(&mut self) {
        let mut position = self.start;
        for field in &mut self.fields {
            let last_position = position + field.size as i32 - 1;
            field.offset = if self.is_falling { -last_position } else { position };
            position = last_position + 1;
        }
    }

    /// Makes the frame a static record, whose lowest cell is at `address`.
    pub fn fix_at(&mut self, address: Address) {
        let lowest_offset = if self.is_falling { 1 - self.end } else { self.start };
        self.record = Some(address.wrapping_add_signed(-lowest_offset));
    }

    /// The number of cells in the frame.
    pub fn size(&self) -> u32 {
        (self.end - self.start) as u32
    }

    /// The position of the first cell of `field` to be pushed.
    pub fn position(&self, field: &Field) -> i32 {
        if self.is_falling { 1 - field.offset - field.size as i32 } else { field.offset }
    }

    /// The address of a static variable, or of a field of a static record. Any other field has no
    /// fixed address, and gives its offset from FP.
    pub fn fixed_address(&self, field: &Field) -> Address {
        field.address(self.record.unwrap_or(0))
    }

    /// The fields with this role, in the order pushed.
    pub fn fields_with(&self, role: Role) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(move |field| field.role == role)
    }

    /// The first field with this role.
    pub fn field(&self, role: Role) -> Option<&Field> {
        self.fields_with(role).next()
    }

    /// The field of the routine's variable with this index.
    pub fn variable(&self, index: usize) -> &Field {
        &self.fields[self.variable_indexes[index]]
    }

    /// The offset of the first field with this role.
    pub fn offset(&self, role: Role) -> i32 {
        self.field(role).map_or(DRAFT_OFFSET, |field| field.offset)
    }

    /// The offset of the temporary with this index in [`FrameNeeds::temporaries`].
    pub fn temporary_offset(&self, index: usize) -> i32 {
        match self.temporary_indexes.get(index) {
            Some(&field_index) => self.fields[field_index].offset,
            None => DRAFT_OFFSET,
        }
    }

    /// Whether the result comes back through RV. It does if it lies in the callee's part of the
    /// frame, where a caller cannot always find it.
    pub fn returns_in_register(&self) -> bool {
        self.field(Role::Result).is_some_and(|result| self.position(result) >= self.callee_start)
    }
}

/// Stands for the offset of a field that the first pass asks for before it has a place. The code
/// of that pass is thrown away.
const DRAFT_OFFSET: i32 = 0;

/// The error for a routine whose data does not fit in the machine.
pub fn too_large(routine: &Routine) -> Diagnostic {
    let name = &routine.name;
    Diagnostic::error(format!("the variables of {name} take more than max-cells can ever allow"))
        .at(routine.span)
        .hint("use smaller arrays")
}
