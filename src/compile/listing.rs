//! Instructions as a textbook prints them: `assign(d[FP - 4], R1)`.

use std::ops::Range;

use super::Target;
use super::assembler::Assembler;
use super::header::Tables;
use super::instruction::{Base, Instruction, Named, Operand, Place, Printed, Sought, Way};
use crate::ir::Relation;
use crate::settings::{Choice, Dispatch, Jumps, StackPointer};
use crate::trace::{CodeAddress, CodeLine, CodeRange, Control, Step, Value, format_real};

pub struct Lister<'a> {
    pub code: &'a Assembler,
    pub tables: &'a Tables,
    pub target: &'a Target<'a>,
    /// The code of the one unit that is known, if it is listed as it is before linking.
    pub unit: Option<CodeRange>,
}

/// Lists the instruction at one address.
struct Speller<'a> {
    lister: &'a Lister<'a>,
    target: &'a Target<'a>,
    here: CodeAddress,
}

impl Lister<'_> {
    pub fn lines(&self, range: Range<CodeAddress>) -> Vec<CodeLine> {
        let line = |(here, instruction): (CodeAddress, &Instruction)| {
            let origin = self.code.origins[here as usize];
            CodeLine {
                text: Speller { lister: self, target: self.target, here }.instruction(instruction),
                line: self.target.source.line_of(origin.span.start),
                does: origin.step,
                by: origin.step.map(Step::actor),
                control: match instruction {
                    Instruction::Branch(..) => Some(Control::Branch),
                    Instruction::Jump(_) | Instruction::JumpTo(_) => Some(Control::Jump),
                    Instruction::Halt => Some(Control::Halt),
                    _ => None,
                },
                target: match instruction {
                    Instruction::Branch(_, label) | Instruction::Jump(label) => {
                        Some(self.code.address_of(*label))
                    }
                    _ => None,
                },
                about: self.code.remarks.get(&here).cloned().unwrap_or_default(),
                ..CodeLine::default()
            }
        };
        range.clone().zip(self.code.instructions_from(range.start)).map(line).collect()
    }
}

impl Speller<'_> {
    fn code_address(&self, address: CodeAddress) -> String {
        let (from, to) = self.lister.unit.unwrap_or((0, CodeAddress::MAX));
        let entries = &self.lister.tables.entries;
        let external = (!(from..to).contains(&address))
            .then(|| entries.iter().position(|&entry| entry == address));
        match (external.flatten(), self.target.convention.jumps) {
            (Some(routine), _) => format!("<{}>", self.target.program.routines[routine].name),
            (None, Jumps::Absolute) => (address - from).to_string(),
            (None, Jumps::Relative) => format!(
                "IP {} {}",
                if address < self.here { '-' } else { '+' },
                address.abs_diff(self.here)
            ),
        }
    }

    fn instruction(&self, instruction: &Instruction) -> String {
        let form = |name: &str, operands: &[&Operand]| {
            let operands: Vec<String> =
                operands.iter().map(|operand| self.operand(operand)).collect();
            format!("{name}({})", operands.join(", "))
        };
        let label = |label| Operand::Immediate(Value::Code(self.lister.code.address_of(label)));
        let number = |number: u32| Operand::integer(number.into());
        match instruction {
            // TOS is held as the first free cell, and shown as the convention has it.
            Instruction::Assign { to: Operand::Tos, from: Operand::AddressOf(place) } => form(
                "assign",
                &[&Operand::Tos, &Operand::AddressOf(place.plus((-self.bias()).into()))],
            ),
            Instruction::Assign { to, from } => form("assign", &[to, from]),
            Instruction::Push(value) => form("push", &[value]),
            Instruction::Reserve(cells) | Instruction::Drop(cells) => {
                let adds =
                    matches!(instruction, Instruction::Reserve(_)) == (self.target.push_step() > 0);
                format!(
                    "{}(TOS, {})",
                    if adds { "add" } else { "sub" },
                    self.units((*cells).into())
                )
            }
            Instruction::Index { to, base, position, stride } => {
                let scale = Some(self.units((*stride).into()))
                    .filter(|&units| units != 1)
                    .map_or(String::new(), |units| format!("{units} * "));
                format!(
                    "add({}, {}, {scale}{})",
                    self.operand(&to.operand()),
                    self.address(*base),
                    self.operand(position)
                )
            }
            Instruction::Subscript { position, subscript, bounds, .. } => {
                form("index", &[&position.operand(), subscript, &bounds.cell()])
            }
            Instruction::Extend { descriptor, .. } => form("extend", &[&descriptor.cell()]),
            Instruction::Record { to, callee } => {
                format!("record({}, {})", self.operand(&to.operand()), self.named(callee))
            }
            Instruction::Newest(to, routine) => {
                format!("newest({}, {})", self.operand(&to.operand()), self.named(routine))
            }
            Instruction::New(to, ty) => format!(
                "new({}, {})",
                self.operand(to),
                self.units(self.target.program.types[*ty].size.into())
            ),
            Instruction::Dispose(pointer) => form("dispose", &[pointer]),
            Instruction::CheckClosure(closure) => form("check", &[&closure.cell()]),
            Instruction::CheckVariable { address, .. } => form("check", &[&address.operand()]),
            Instruction::Find(to, search) => {
                let name = match &search.sought {
                    Sought::Name(name) => name,
                    Sought::Field(routine, _) => &self.target.program[*routine].name,
                };
                match &search.way {
                    Way::Table(slot) => form("lookup", &[&to.operand(), &Operand::Display(*slot)]),
                    Way::Chain(from) | Way::Outward(from) => format!(
                        "search({}, {name}, {})",
                        self.operand(&to.operand()),
                        self.operand(from)
                    ),
                }
            }
            Instruction::Raise(exception) => form("raise", &[exception]),
            Instruction::IsOfClass(exception, class) => format!(
                "cmp({}, {})",
                self.operand(exception),
                self.target.program.types[*class].name
            ),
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
                form(branch_name(*relation), &[&label(*target)])
            }
            Instruction::Jump(target) => form("jump", &[&label(*target)]),
            Instruction::Consult { to, table, key } => {
                let (name, own) = (
                    format!("table{}", table + 1),
                    &self.lister.tables.case_tables[*table as usize],
                );
                let (to, key) = (to.name(), self.operand(key));
                match (own.kind, own.slots[0].first().map_or(0, |first| first.ordinal)) {
                    (Dispatch::HashTable, _) => format!("hash({to}, {name}, {key})"),
                    (_, 0) => format!("assign({to}, {name}[{key}])"),
                    (_, low) => format!(
                        "assign({to}, {name}[{key} {} {}])",
                        if low < 0 { '+' } else { '-' },
                        low.unsigned_abs()
                    ),
                }
            }
            Instruction::JumpTo(target) => form("jump", &[target]),
            Instruction::Write(write) => {
                let what = match &write.what {
                    Printed::Scalar(value, _) => self.operand(value),
                    Printed::Literal(text) => format!("'{}'", text.replace('\'', "''")),
                    Printed::Characters(first, count) | Printed::Padded(first, count) => {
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
            Instruction::Library { function, to, arguments } => {
                form(&function.name(), &[to].into_iter().chain(arguments).collect::<Vec<_>>())
            }
            Instruction::Pack { to, first, count } => {
                form("pack", &[to, &first.cell(), &number(*count)])
            }
            Instruction::Unpack { first, text, count } => {
                form("unpack", &[&first.cell(), text, &number(*count)])
            }
            Instruction::Fill { first, value, count } => {
                form("fill", &[&first.cell(), &Operand::Immediate(*value), &number(*count)])
            }
            Instruction::Resize { descriptor, operands, .. } => form(
                "resize",
                &[&descriptor.cell()].into_iter().chain(operands).collect::<Vec<_>>(),
            ),
            Instruction::CheckPointer(pointer) => form("check", &[&pointer.operand()]),
        }
    }

    fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Immediate(value) => match value {
                Value::Real(number) | Value::Extended(number, _) => format_real(*number),
                Value::Boolean(truth) => truth.to_string(),
                Value::Char(letter) if letter.is_control() => format!("#{}", u32::from(*letter)),
                Value::Char(letter) => format!("'{letter}'"),
                Value::Nil => "nil".into(),
                Value::Unset => "?".into(),
                Value::Text(number) => format!(
                    "{:?}",
                    self.lister.tables.literals[*number as usize]
                        .chars()
                        .take(40)
                        .collect::<String>()
                ),
                Value::Code(at) => self.code_address(*at),
                Value::Address { at, .. } => at.to_string(),
                Value::Integer(_) => value.ordinal().to_string(),
            },
            Operand::Register(register) => register.name(),
            Operand::Local(offset) => format!("d[{}]", self.address(Place::new(Base::Fp, *offset))),
            Operand::Cell(place) => format!("d[{}]", self.address(*place)),
            Operand::AddressOf(place) => self.address(*place),
            Operand::Fp => "FP".into(),
            Operand::Tos => "TOS".into(),
            Operand::Display(slot) => match self.target.name_table.get(*slot as usize) {
                Some(name) => format!("table[{name}]"),
                None => format!("display[{}]", self.target.convention.first_depth + slot),
            },
        }
    }

    fn named(&self, named: &Named) -> String {
        match named {
            Named::Routine(routine) => self.target.program[*routine].name.clone(),
            Named::Code(code) => self.operand(code),
        }
    }

    /// Cells in the convention's units of address.
    fn units(&self, cells: i64) -> i64 {
        cells * i64::from(self.target.convention.cell_size)
    }

    /// From the convention's stack pointer to the first free cell.
    fn bias(&self) -> i32 {
        if self.target.convention.stack_pointer == StackPointer::LastUsed {
            self.target.push_step()
        } else {
            0
        }
    }

    fn address(&self, place: Place) -> String {
        let offset = self.units(
            i64::from(place.offset) + if place.base == Base::Tos { self.bias().into() } else { 0 },
        );
        let base = match place.base {
            Base::Zero => return offset.to_string(),
            Base::Fp => self.operand(&Operand::Fp),
            Base::Tos => self.operand(&Operand::Tos),
            Base::Register(register) => register.name(),
            Base::Pointer(offset) => self.operand(&Operand::Local(offset)),
            Base::StaticPointer(address) => self.operand(&Place::new(Base::Zero, address).cell()),
            Base::External(routine) => format!("<{}.record>", self.target.program[routine].name),
        };
        match offset {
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
