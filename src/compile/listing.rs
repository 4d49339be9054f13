//! Instructions as a textbook prints them: `assign(d[FP - 4], R1)`.

use super::assembler::Assembler;
use super::instruction::{Base, Instruction, Operand, Place, Printed};
use crate::settings::Choice;
use crate::syntax::tree::Relation;
use crate::trace::{Value, spell_real};

pub struct Lister<'a> {
    pub code: &'a Assembler,
    /// The number of the display's first slot.
    pub first_slot: u32,
}

impl Lister<'_> {
    pub fn instruction(&self, instruction: &Instruction) -> String {
        let form = |name: &str, operands: &[&Operand]| {
            let operands: Vec<String> =
                operands.iter().map(|operand| self.operand(operand)).collect();
            format!("{name}({})", operands.join(", "))
        };
        let number = |number: u32| Operand::integer(number.into());
        match instruction {
            Instruction::Assign { to, from } => form("assign", &[to, from]),
            Instruction::Push(value) => form("push", &[value]),
            Instruction::Reserve(cells) => form("add", &[&Operand::Tos, &number(*cells)]),
            Instruction::Drop(cells) => form("sub", &[&Operand::Tos, &number(*cells)]),
            Instruction::Copy { to, from, count } => form("copy", &[to, from, count]),
            Instruction::Binary { op, to, left, right, .. } if to == left => {
                form(op.name(), &[to, right])
            }
            Instruction::Binary { op, to, left, right, .. } => form(op.name(), &[to, left, right]),
            Instruction::Unary { op, to, from } => form(op.name(), &[to, from]),
            Instruction::Check(value, bounds) => form(
                "check",
                &[value, &Operand::integer(bounds.low), &Operand::integer(bounds.high)],
            ),
            Instruction::Compare(left, right) => form("cmp", &[left, right]),
            Instruction::CompareCells { left, right, count } => {
                form("cmp", &[&left.cell(), &right.cell(), &number(*count)])
            }
            Instruction::Branch(relation, target) => {
                form(branch_name(*relation), &[&number(self.code.address_of(*target))])
            }
            Instruction::Jump(target) => form("jump", &[&number(self.code.address_of(*target))]),
            Instruction::JumpTo(target) => form("jump", &[target]),
            Instruction::Write(write) => {
                let what = match &write.what {
                    Printed::Scalar(value, _) => self.operand(value),
                    Printed::Literal(text) => format!("'{}'", text.replace('\'', "''")),
                    Printed::Characters(first, count) => {
                        format!("{}, {count}", self.operand(&first.cell()))
                    }
                };
                let sizes = write.width.iter().chain(&write.decimals);
                sizes.fold(format!("write({what}"), |text, size| text + ":" + &self.operand(size))
                    + ")"
            }
            Instruction::WriteLine => "writeln".into(),
            Instruction::Read(to, _) => form("read", &[to]),
            Instruction::ReadLine => "readln".into(),
            Instruction::EndOfFile(to) => form("eof", &[to]),
            Instruction::EndOfLine(to) => form("eoln", &[to]),
            Instruction::Halt => "halt".into(),
        }
    }

    fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Immediate(value) => match value {
                Value::Real(number) => spell_real(*number),
                Value::Boolean(truth) => truth.to_string(),
                Value::Char(letter) if letter.is_control() => format!("#{}", u32::from(*letter)),
                Value::Char(letter) => format!("'{letter}'"),
                Value::Nil => "nil".into(),
                Value::Code(at) | Value::Address { at, .. } => at.to_string(),
                Value::Integer(_) | Value::Unset => value.ordinal().to_string(),
            },
            Operand::Register(register) => format!("R{}", register.0 + 1),
            Operand::Local(offset) => format!("d[{}]", self.address(Place::new(Base::Fp, *offset))),
            Operand::Cell(place) => format!("d[{}]", self.address(*place)),
            Operand::AddressOf(place) => self.address(*place),
            Operand::Fp => "FP".into(),
            Operand::Tos => "TOS".into(),
            Operand::Display(slot) => format!("display[{}]", self.first_slot + slot),
        }
    }

    fn address(&self, place: Place) -> String {
        let base = self.operand(&match place.base {
            Base::Fp => Operand::Fp,
            Base::Tos => Operand::Tos,
            Base::Register(register) => Operand::Register(register),
            Base::Pointer(offset) => Operand::Local(offset),
        });
        match place.offset {
            0 => base,
            offset => {
                format!("{base} {} {}", if offset < 0 { '-' } else { '+' }, offset.unsigned_abs())
            }
        }
    }
}

fn branch_name(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "breq",
        Relation::NotEqual => "brne",
        Relation::Less => "brlt",
        Relation::LessOrEqual => "brle",
        Relation::Greater => "brgt",
        Relation::GreaterOrEqual => "brge",
    }
}
