//! The registers and the flags, as a strip of boxes.

use crate::figure::prose::shorten;
use crate::figure::scene::{Anchor, Area, Canvas, Ink, Line, Stroke};
use crate::figure::style::Style;
use crate::settings::Allocation;
use crate::trace::{Flags, Header, State};

const HEIGHT: i32 = 26;
/// More scratch registers than this are not drawn.
const MAX_SCRATCH: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pointer {
    Instruction,
    Frame,
    Stack,
}

impl Pointer {
    pub fn value(self, state: &State<'_>) -> String {
        match self {
            Self::Instruction => state.processor.ip.into(),
            Self::Frame => state.shown_address(state.fp),
            Self::Stack => state.shown_address(state.header.stack_pointer(state.tos)),
        }
        .to_string()
    }
}

/// The pointers that a run has, named as its listing names them.
pub fn names(header: &Header) -> Vec<(Pointer, String)> {
    let words = &header.convention.words;
    let [frame, stack] = header.pointer_names();
    let all = [
        (Pointer::Instruction, words.instruction_pointer.as_str()),
        (Pointer::Frame, frame),
        (Pointer::Stack, stack),
    ];
    let count = match header.discipline.alloc {
        Allocation::Static => 1,
        Allocation::Heap => 2,
        Allocation::Stack | Allocation::Auto => 3,
    };
    all.into_iter().take(count).map(|(pointer, name)| (pointer, name.to_owned())).collect()
}

/// N is set if the first of the two that were compared was the less, and Z if they were equal.
pub fn flags(state: &State<'_>) -> String {
    let bit = |wanted: Flags| u8::from(state.processor.flags == Some(wanted));
    format!("N={} Z={}", bit(Flags::Less), bit(Flags::Equal))
}

pub struct Register {
    pub name: String,
    pub value: String,
    is_changed: bool,
}

pub fn read(state: &State<'_>, style: &Style<'_>) -> Vec<Register> {
    let (processor, last) = (&state.processor, state.processor.last.as_ref());
    let pointer = |(pointer, name): (Pointer, String)| {
        let is_changed = last.is_some_and(|last| {
            pointer == Pointer::Frame && last.fp != state.fp
                || pointer == Pointer::Stack && last.tos != state.tos
        });
        Register { name, value: pointer.value(state), is_changed }
    };
    let mut registers: Vec<Register> = names(state.header).into_iter().map(pointer).collect();
    if !state.header.is_p_machine() {
        registers.push(Register {
            name: style.word("code.flags"),
            value: flags(state),
            is_changed: last.is_some_and(|last| last.sets_flags),
        });
    }
    registers.extend(processor.registers.iter().take(MAX_SCRATCH).map(|(name, value)| Register {
        name: name.clone(),
        value: shorten(&state.raw(*value), 14),
        is_changed: last.is_some_and(|last| last.registers.contains(name)),
    }));
    registers
}

/// Where each register stands, through a whole series.
pub struct Strip {
    boxes: Vec<(String, Area)>,
    pub height: i32,
}

impl Strip {
    pub fn new<'r>(series: impl Iterator<Item = &'r Register>, room: i32) -> Self {
        let mut widths: Vec<(&str, i32)> = Vec::new();
        for Register { name, value, .. } in series {
            let width = (Line::mono(value, 13).width() + 14).max(34);
            match widths.iter_mut().find(|(own, _)| own == name) {
                Some((_, own)) => *own = width.max(*own),
                None => widths.push((name, width)),
            }
        }
        let (mut boxes, mut x, mut y) = (Vec::new(), 0, 0);
        for (name, width) in widths {
            let label = Line::mono(name, 13).width() + 5;
            if x > 0 && x + label + width > room {
                (x, y) = (0, y + HEIGHT + 6);
            }
            boxes.push((name.to_owned(), Area::new(x + label, y, width, HEIGHT)));
            x += label + width + 12;
        }
        Self { boxes, height: y + HEIGHT }
    }

    pub fn draw(&self, registers: &[Register]) -> Canvas {
        let mut canvas = Canvas::new(
            self.boxes.iter().map(|(_, area)| area.x + area.width).max().unwrap_or(0),
            self.height,
        );
        for (name, area) in &self.boxes {
            let own = registers.iter().find(|register| register.name == *name);
            let is_changed = own.is_some_and(|own| own.is_changed);
            canvas.text((area.x - 5, area.centre().1), Anchor::End, Line::mono(name, 13).bold());
            canvas.rectangle(
                *area,
                3,
                is_changed.then_some(Ink::Mark),
                Some(Stroke::new(Ink::Edge, 1.0)),
            );
            canvas.text(
                area.centre(),
                Anchor::Middle,
                Line::mono(own.map_or("?", |own| &own.value), 13).bold_if(is_changed),
            );
        }
        canvas
    }
}
