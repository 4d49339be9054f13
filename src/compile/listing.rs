//! The listing: instructions as a textbook prints them, such as `assign(d[FP - 4], R1)`.
//!
//! The machine counts in cells, and its TOS points at the first free one. A convention may count in
//! bytes, or point at the last cell in use, and the listing shows the code as if the machine did.

use std::ops::Range;

use super::Compilation;
use super::generator::GeneratedCode;
use super::instruction::{
    Base, CodeLabel, Instruction, MemoryRef, Operand, Register, RoutineRef, Search, SearchKey,
    SearchPath, WriteOperands, WriteValue,
};
use crate::ir::Relation;
use crate::ir::library::Builtin;
use crate::settings::{Choice, Dispatch, Jumps, StackPointer};
use crate::trace::{CodeAddress, CodeLine, CodeRange, Control, SequenceStep, Value, format_real};

/// A listing shows no more than this many characters of a constant string.
const MAX_LITERAL_LENGTH: usize = 40;

/// Lists all the code of a program.
pub fn list_program(compilation: &Compilation<'_>, generated: &GeneratedCode) -> Vec<CodeLine> {
    list(compilation, generated, 0..generated.code.here(), 0..CodeAddress::MAX)
}

/// Lists one unit as it is before linking: its addresses count from 0, and it knows the other
/// units only by name.
pub fn list_unit(
    compilation: &Compilation<'_>,
    generated: &GeneratedCode,
    unit: CodeRange,
) -> Vec<CodeLine> {
    let (start, end) = unit;
    list(compilation, generated, start..end, start..end)
}

fn list(
    compilation: &Compilation<'_>,
    generated: &GeneratedCode,
    addresses: Range<CodeAddress>,
    known_code: Range<CodeAddress>,
) -> Vec<CodeLine> {
    let instructions = generated.code.instructions_from(addresses.start);

    let mut lines = Vec::new();
    for (here, instruction) in addresses.zip(instructions) {
        let formatter =
            InstructionFormatter { compilation, generated, known_code: &known_code, here };
        lines.push(formatter.line(instruction));
    }
    lines
}

/// Formats the instruction at one address.
struct InstructionFormatter<'a> {
    compilation: &'a Compilation<'a>,
    generated: &'a GeneratedCode,
    /// The code whose addresses are known: all of it, or one unit's before linking.
    known_code: &'a Range<CodeAddress>,
    here: CodeAddress,
}

impl InstructionFormatter<'_> {
    /// The line of the listing for `instruction`, which is the one at the address `self.here`.
    /// Besides its text, the line tells figures where it comes from and where it jumps to.
    fn line(&self, instruction: &Instruction) -> CodeLine {
        let code = &self.generated.code;
        let origin = code.origins[self.here as usize];

        let control = match instruction {
            Instruction::Branch(..) => Some(Control::Branch),
            Instruction::Jump(_) | Instruction::JumpTo(_) => Some(Control::Jump),
            Instruction::Halt => Some(Control::Halt),
            _ => None,
        };
        // `JumpTo` has no target here, since it reads its address at run time.
        let target = match instruction {
            Instruction::Branch(_, label) | Instruction::Jump(label) => {
                Some(code.address_of(*label))
            }
            _ => None,
        };

        CodeLine {
            text: self.instruction(instruction),
            line: self.compilation.source.line_of(origin.span.start),
            // These say which step of a calling or return sequence it is part of, if any, and
            // whether the caller or the callee does that.
            does: origin.step,
            by: origin.step.map(SequenceStep::actor),
            control,
            target,
            about: code.comments.get(&self.here).cloned().unwrap_or_default(),
            ..CodeLine::default()
        }
    }

    /// The text of an instruction in the listing, such as `add(R1, d[FP - 4], 1)`. Most arms call
    /// `apply`, which formats a mnemonic with its operands, the destination first.
    fn instruction(&self, instruction: &Instruction) -> String {
        let types = &self.compilation.program.types;
        let number = |count: u32| Operand::integer(count.into());

        match *instruction {
            // Moving data. The machine's TOS points at the first free cell. If the convention's
            // points at the last cell in use, an address that TOS is set to is shown one cell back.
            Instruction::Assign { to: Operand::Tos, from: Operand::AddressOf(first_free) } => {
                let shown = first_free.plus((-self.tos_bias()).into());
                self.apply("assign", &[Operand::Tos, Operand::AddressOf(shown)])
            }
            Instruction::Assign { to, from } => self.apply("assign", &[to, from]),
            Instruction::Push(value) => self.apply("push", &[value]),
            Instruction::Reserve(cells) => self.move_tos(cells, self.compilation.push_step()),
            Instruction::Drop(cells) => self.move_tos(cells, -self.compilation.push_step()),
            Instruction::Copy { to, from, count } => self.apply("copy", &[to, from, count]),
            Instruction::Fill { first, value, count } => {
                self.apply("fill", &[first.cell(), Operand::Immediate(value), number(count)])
            }
            Instruction::Pack { to, first, count } => {
                self.apply("pack", &[to, first.cell(), number(count)])
            }
            Instruction::Unpack { first, text, count } => {
                self.apply("unpack", &[first.cell(), text, number(count)])
            }

            // Arithmetic. An operation that updates its left operand names it only once: `add(R1,
            // 1)`.
            Instruction::Binary { op, to, left, right, .. } if to == left => {
                self.apply(op.name(), &[to, right])
            }
            Instruction::Binary { op, to, left, right, .. } => {
                self.apply(op.name(), &[to, left, right])
            }
            Instruction::Unary { op, to, from } => self.apply(op.name(), &[to, from]),
            Instruction::Library { function, to, ref arguments } => {
                let mut operands = [&[to], &arguments[..]].concat();
                // The types of a variadic function's arguments are only for the machine's checks.
                if let Builtin::C(function) = function
                    && let Some(fixed) = function.fixed_arguments()
                {
                    operands.remove(1 + fixed);
                }
                self.apply(function.name(), &operands)
            }
            Instruction::Index { to, base, position, stride } => {
                self.index(to, base, position, stride)
            }
            Instruction::Subscript { position, subscript, bounds, .. } => {
                self.apply("index", &[position.operand(), subscript, bounds.cell()])
            }

            // Checks.
            Instruction::Check(value, ref bounds) => self.apply(
                "check",
                &[value, Operand::integer(bounds.low), Operand::integer(bounds.high)],
            ),
            Instruction::CheckPointer { pointer: address, .. }
            | Instruction::CheckVariable { address, .. } => {
                self.apply("check", &[address.operand()])
            }
            Instruction::CheckClosure(closure) => self.apply("check", &[closure.cell()]),

            // Allocation.
            Instruction::RecordForCall { to, callee } => {
                format!("record({}, {})", to.name(), self.routine(callee))
            }
            Instruction::AllocateArray { descriptor, .. } => {
                self.apply("extend", &[descriptor.cell()])
            }
            Instruction::Resize { descriptor, ref operands, .. } => {
                self.apply("resize", &[&[descriptor.cell()], &operands[..]].concat())
            }
            Instruction::New(to, ty) => {
                format!("new({}, {})", self.operand(to), self.address_units(types[ty].size.into()))
            }
            Instruction::Dispose(pointer) => self.apply("dispose", &[pointer]),

            // Searches.
            Instruction::Find(to, ref search) => self.search(to, search),
            Instruction::Newest(to, routine) => {
                format!("newest({}, {})", to.name(), self.routine(routine))
            }
            Instruction::CaseLookup { to, table, key } => self.consult(to, table, key),

            // Control.
            Instruction::Compare(left, right) => self.apply("cmp", &[left, right]),
            Instruction::CompareCells { left, right, count } => {
                self.apply("cmp", &[left.cell(), right.cell(), number(count)])
            }
            Instruction::IsOfClass(exception, class) => {
                format!("cmp({}, {})", self.operand(exception), types[class].name)
            }
            Instruction::Branch(relation, label) => self.jump(branch_mnemonic(relation), label),
            Instruction::Jump(label) => self.jump("jump", label),
            Instruction::JumpTo(target) => self.apply("jump", &[target]),
            Instruction::Raise(exception) => self.apply("raise", &[exception]),
            Instruction::Halt => "halt".into(),

            // Input and output.
            Instruction::Write(ref write) => self.write(write),
            Instruction::WriteLine => "writeln".into(),
            Instruction::Read(to, _) => self.apply("read", &[to]),
            Instruction::ReadLine => "readln".into(),
            Instruction::EndOfFile(to) => self.apply("eof", &[to]),
            Instruction::EndOfLine(to) => self.apply("eoln", &[to]),
        }
    }

    /// Formats `mnemonic(operand, operand, ...)`.
    fn apply(&self, mnemonic: &str, operands: &[Operand]) -> String {
        let operands: Vec<String> = operands.iter().map(|&operand| self.operand(operand)).collect();
        format!("{mnemonic}({})", operands.join(", "))
    }

    fn jump(&self, mnemonic: &str, label: CodeLabel) -> String {
        format!("{mnemonic}({})", self.code_address(self.generated.code.address_of(label)))
    }

    /// Formats a move of TOS by `cells`, towards higher addresses if `direction` is positive.
    fn move_tos(&self, cells: u32, direction: i32) -> String {
        let mnemonic = if direction > 0 { "add" } else { "sub" };
        format!("{mnemonic}(TOS, {})", self.address_units(cells.into()))
    }

    fn index(&self, to: Register, base: MemoryRef, position: Operand, stride: u32) -> String {
        let position = self.operand(position);
        let scaled = match self.address_units(stride.into()) {
            1 => position,
            scale => format!("{scale} * {position}"),
        };
        format!("add({}, {}, {scaled})", to.name(), self.address(base))
    }

    fn search(&self, to: Register, search: &Search) -> String {
        let name = match &search.sought {
            SearchKey::Name(name) => name,
            SearchKey::Field(routine, _) => &self.compilation.program[*routine].name,
        };

        match search.way {
            SearchPath::Table(slot) => {
                self.apply("lookup", &[to.operand(), Operand::Display(slot)])
            }
            SearchPath::DynamicChain(from) | SearchPath::StaticChain(from) => {
                format!("search({}, {name}, {})", to.name(), self.operand(from))
            }
        }
    }

    /// Formats the look-up of `key` in the table of a `case`.
    fn consult(&self, to: Register, table_index: u32, key: Operand) -> String {
        let table = &self.generated.tables.case_tables[table_index as usize];
        let name = format!("table{}", table_index + 1);
        let to = to.name();
        let key = self.operand(key);

        if table.kind == Dispatch::HashTable {
            return format!("hash({to}, {name}, {key})");
        }

        // A jump table is indexed from its lowest label.
        let index = match table.slots.iter().flatten().next().map(|entry| entry.ordinal) {
            Some(low) if low > 0 => format!("{key} - {low}"),
            Some(low) if low < 0 => format!("{key} + {}", low.unsigned_abs()),
            _ => key,
        };
        format!("assign({to}, {name}[{index}])")
    }

    fn write(&self, write: &WriteOperands) -> String {
        let mut text = match &write.what {
            WriteValue::Scalar(value, _) => self.operand(*value),
            WriteValue::Literal(text) => format!("'{}'", text.replace('\'', "''")),
            WriteValue::Characters(first, count) | WriteValue::Padded(first, count) => {
                format!("{}, {count}", self.operand(first.cell()))
            }
        };

        for &size in write.width.iter().chain(&write.decimals) {
            text.push(':');
            text.push_str(&self.operand(size));
        }
        format!("write({text})")
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Immediate(value) => self.constant(value),
            Operand::Register(register) => register.name(),
            Operand::Local(offset) => {
                format!("d[{}]", self.address(MemoryRef::new(Base::Fp, offset)))
            }
            Operand::Cell(place) => format!("d[{}]", self.address(place)),
            Operand::AddressOf(place) => self.address(place),
            Operand::Fp => "FP".into(),
            Operand::Tos => "TOS".into(),
            Operand::Display(slot) => match self.compilation.name_table.get(slot as usize) {
                Some(name) => format!("table[{name}]"),
                None => format!("display[{}]", self.compilation.convention.first_depth + slot),
            },
        }
    }

    fn constant(&self, value: Value) -> String {
        match value {
            Value::Integer(number) => number.to_string(),
            Value::Real(number) | Value::Extended(number, _) => format_real(number),
            Value::Boolean(truth) => truth.to_string(),
            Value::Char(ch) if ch.is_control() => format!("#{}", u32::from(ch)),
            Value::Char(ch) => format!("'{ch}'"),
            Value::Nil => self.compilation.program.notation.empty_link().into(),
            Value::Unset => "?".into(),
            Value::Text(index) => {
                let literal = &self.generated.tables.literals[index as usize];
                let shown: String = literal.chars().take(MAX_LITERAL_LENGTH).collect();
                format!("{shown:?}")
            }
            Value::Code(address) => self.code_address(address),
            Value::Address { at, .. } => at.to_string(),
        }
    }

    fn routine(&self, routine: RoutineRef) -> String {
        match routine {
            RoutineRef::Routine(routine) => self.compilation.program[routine].name.clone(),
            RoutineRef::Code(code_pointer) => self.operand(code_pointer),
        }
    }

    fn code_address(&self, address: CodeAddress) -> String {
        // Before linking, the entry of another unit is only a name.
        let entries = &self.generated.tables.entries;
        if !self.known_code.contains(&address)
            && let Some(routine) = entries.iter().position(|&entry| entry == address)
        {
            return format!("<{}>", self.compilation.program.routines[routine].name);
        }

        match self.compilation.convention.jumps {
            Jumps::Absolute => (address - self.known_code.start).to_string(),
            Jumps::Relative => with_offset("IP", i64::from(address) - i64::from(self.here)),
        }
    }

    /// Formats the address of a place, such as `FP - 4`.
    fn address(&self, place: MemoryRef) -> String {
        let bias = if place.base == Base::Tos { self.tos_bias() } else { 0 };
        let offset = self.address_units(i64::from(place.offset) + i64::from(bias));

        let base = match place.base {
            Base::Zero => return offset.to_string(),
            Base::Fp => self.operand(Operand::Fp),
            Base::Tos => self.operand(Operand::Tos),
            Base::Register(register) => register.name(),
            Base::Pointer(offset) => self.operand(Operand::Local(offset)),
            Base::StaticPointer(address) => {
                self.operand(MemoryRef::new(Base::Zero, address).cell())
            }
            Base::External(routine) => {
                format!("<{}.record>", self.compilation.program[routine].name)
            }
        };
        if offset == 0 { base } else { with_offset(&base, offset) }
    }

    /// A number of cells, in the convention's units of address.
    fn address_units(&self, cells: i64) -> i64 {
        cells * i64::from(self.compilation.convention.cell_size)
    }

    /// The distance in cells from the convention's stack pointer to the first free cell.
    fn tos_bias(&self) -> i32 {
        match self.compilation.convention.stack_pointer {
            StackPointer::LastUsed => self.compilation.push_step(),
            StackPointer::FirstFree => 0,
        }
    }
}

/// Formats `base + 4` or `base - 4`.
fn with_offset(base: &str, offset: i64) -> String {
    let sign = if offset < 0 { '-' } else { '+' };
    format!("{base} {sign} {}", offset.unsigned_abs())
}

fn branch_mnemonic(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "breq",
        Relation::NotEqual => "brne",
        Relation::Less => "brlt",
        Relation::LessOrEqual => "brle",
        Relation::Greater => "brgt",
        Relation::GreaterOrEqual => "brge",
    }
}
