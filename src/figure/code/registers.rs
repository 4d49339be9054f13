//! The registers and the flags, as a strip of boxes.

use crate::figure::prose::shorten;
use crate::figure::scene::{Anchor, Area, Canvas, Ink, Stroke, TextLine};
use crate::figure::style::Style;
use crate::settings::Allocation;
use crate::trace::{Flags, Header, State};

/// More scratch registers than this are not drawn.
const MAX_SCRATCH_REGISTERS: usize = 8;
const MAX_VALUE_LENGTH: usize = 14;

const FONT_SIZE: i32 = 13;
const BOX_HEIGHT: i32 = 26;
const MIN_BOX_WIDTH: i32 = 34;
const BOX_PADDING: i32 = 7;
const BOX_RADIUS: i32 = 3;
/// The space between a name and its box, between a box and the next name, and between rows.
const NAME_GAP: i32 = 5;
const COLUMN_GAP: i32 = 12;
const ROW_GAP: i32 = 6;

/// IP, FP or TOS.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PointerRegister {
    Instruction,
    Frame,
    Stack,
}

impl PointerRegister {
    /// The pointers that a run has. Static records need no FP, and records on the heap no stack.
    pub fn used_by(header: &Header) -> &'static [Self] {
        match header.discipline.alloc {
            Allocation::Static => &[Self::Instruction],
            Allocation::Heap => &[Self::Instruction, Self::Frame],
            Allocation::Stack | Allocation::Auto => &[Self::Instruction, Self::Frame, Self::Stack],
        }
    }

    /// Its name, as the listing has it.
    pub fn name(self, header: &Header) -> &str {
        let [frame_pointer, stack_pointer] = header.pointer_names();
        match self {
            Self::Instruction => &header.convention.words.instruction_pointer,
            Self::Frame => frame_pointer,
            Self::Stack => stack_pointer,
        }
    }

    /// The address that it holds, as figures give it.
    pub fn value(self, state: &State<'_>) -> String {
        let address = match self {
            Self::Instruction => state.processor.ip.into(),
            Self::Frame => state.shown_address(state.fp),
            Self::Stack => state.shown_address(state.header.stack_pointer(state.tos)),
        };
        address.to_string()
    }

    /// Whether it is to be marked as moved by the last instruction.
    fn has_moved(self, state: &State<'_>) -> bool {
        let Some(before) = &state.processor.last else { return false };
        match self {
            // Every instruction moves IP, so a mark would say nothing.
            Self::Instruction => false,
            Self::Frame => before.fp != state.fp,
            Self::Stack => before.tos != state.tos,
        }
    }
}

/// The flags, as in `N=0 Z=1`. N is set if the first operand of the last comparison was the less,
/// and Z if the two were equal.
pub fn format_flags(state: &State<'_>) -> &'static str {
    match state.processor.flags {
        Some(Flags::Less) => "N=1 Z=0",
        Some(Flags::Equal) => "N=0 Z=1",
        Some(Flags::Greater) | None => "N=0 Z=0",
    }
}

/// What one register holds at a moment.
pub struct RegisterReading {
    pub name: String,
    pub value: String,
    /// Whether the last instruction set it.
    is_changed: bool,
}

/// The registers to draw at `state`, each marked if the last instruction changed it: whichever of
/// IP, FP and the stack pointer the run uses, the flags, and the first few scratch registers that
/// have been set.
pub fn read_registers(state: &State<'_>, style: &Style<'_>) -> Vec<RegisterReading> {
    let header = state.header;
    let last_effect = state.processor.last.as_ref();
    let mut readings = Vec::new();

    for pointer in PointerRegister::used_by(header) {
        readings.push(RegisterReading {
            name: pointer.name(header).to_owned(),
            value: pointer.value(state),
            is_changed: pointer.has_moved(state),
        });
    }

    // A P-machine leaves the outcome of a comparison on its stack, and has no flags.
    if !header.is_p_machine() {
        readings.push(RegisterReading {
            name: style.word("code.flags"),
            value: format_flags(state).to_owned(),
            is_changed: last_effect.is_some_and(|effect| effect.sets_flags),
        });
    }

    for (name, value) in state.processor.registers.iter().take(MAX_SCRATCH_REGISTERS) {
        readings.push(RegisterReading {
            name: name.clone(),
            value: shorten(&state.format_raw(*value), MAX_VALUE_LENGTH),
            is_changed: last_effect.is_some_and(|effect| effect.registers.contains(name)),
        });
    }
    readings
}

/// Where each register stands. One strip serves a whole series of moments, so that none moves.
pub struct RegisterStrip {
    /// Each register's name, and its box.
    boxes: Vec<(String, Area)>,
    width: i32,
    pub height: i32,
}

impl RegisterStrip {
    /// Lays out a box for each register among `readings`, in rows no wider than `max_width`.
    pub fn new<'r>(readings: impl Iterator<Item = &'r RegisterReading>, max_width: i32) -> Self {
        let mut boxes = Vec::new();
        let mut width = 0;
        let mut x = 0;
        let mut y = 0;

        for (name, box_width) in box_widths(readings) {
            let name_width = TextLine::mono(name, FONT_SIZE).width() + NAME_GAP;

            // Start a new row if this one is full. A row takes its first box, however wide.
            if x > 0 && x + name_width + box_width > max_width {
                x = 0;
                y += BOX_HEIGHT + ROW_GAP;
            }

            boxes.push((name.to_owned(), Area::new(x + name_width, y, box_width, BOX_HEIGHT)));
            let right = x + name_width + box_width;
            width = width.max(right);
            x = right + COLUMN_GAP;
        }
        Self { boxes, width, height: y + BOX_HEIGHT }
    }

    /// Draws the strip at one moment.
    pub fn draw(&self, readings: &[RegisterReading]) -> Canvas {
        let mut canvas = Canvas::new(self.width, self.height);

        for (name, area) in &self.boxes {
            // A scratch register may have a box only for the sake of a later moment.
            let reading = readings.iter().find(|reading| reading.name == *name);
            let value = reading.map_or("?", |reading| &reading.value);
            let is_changed = reading.is_some_and(|reading| reading.is_changed);

            let (_, middle) = area.centre();
            let name = TextLine::mono(name, FONT_SIZE).bold();
            canvas.text((area.x - NAME_GAP, middle), Anchor::End, name);

            let fill = is_changed.then_some(Ink::Mark);
            canvas.rectangle(*area, BOX_RADIUS, fill, Some(Stroke::new(Ink::Edge, 1.0)));
            let value = TextLine::mono(value, FONT_SIZE).bold_if(is_changed);
            canvas.text(area.centre(), Anchor::Middle, value);
        }
        canvas
    }
}

/// Each register's name, in the order of first appearance, with a width that holds all its values.
fn box_widths<'r>(readings: impl Iterator<Item = &'r RegisterReading>) -> Vec<(&'r str, i32)> {
    let mut widths: Vec<(&str, i32)> = Vec::new();

    for reading in readings {
        let value_width = TextLine::mono(&reading.value, FONT_SIZE).width();
        let width = MIN_BOX_WIDTH.max(value_width + 2 * BOX_PADDING);

        match widths.iter_mut().find(|(name, _)| *name == reading.name) {
            Some((_, widest)) => *widest = width.max(*widest),
            None => widths.push((&reading.name, width)),
        }
    }
    widths
}
