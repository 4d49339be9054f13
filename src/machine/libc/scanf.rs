//! `scanf` and its kin. A conversion has the form `%[*][width][size]letter`.

use super::arguments::{Arguments, FurtherArguments, Promoted};
use super::ctype::is_space;
use super::numerals::{IntegerNumeral, RealNumeral};
use super::scanner::{ByteInput, Scanner};
use super::streams::{EOF, Stream};
use super::undefined;
use crate::ir::library::{CFunction, SizeModifier, parse_count};
use crate::machine::pointers::unsupported;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Encoding, Value};

/// What a conversion reads.
enum Wanted {
    /// `%%`, or any other byte of a format that stands for itself.
    Literal(u8),
    Integer {
        base: u32,
        is_signed: bool,
    },
    Real,
    /// `%c`.
    Characters,
    /// `%s`.
    Word,
    /// `%[...]`: by its number, whether each byte is a member.
    Set(Vec<bool>),
    /// `%n`, which reads nothing.
    Count,
}

/// One conversion of a format, or one byte that stands for itself.
struct Directive {
    wanted: Wanted,
    skips_spaces: bool,
    is_stored: bool,
    width: Option<usize>,
    size: SizeModifier,
}

/// What a directive has read.
enum Item {
    Number(Value),
    Bytes(Vec<u8>),
}

/// Why a directive fails, which ends the call.
enum Failure {
    EndOfInput,
    Mismatch,
}

impl Directive {
    fn literal(byte: u8) -> Self {
        Self {
            wanted: Wanted::Literal(byte),
            skips_spaces: false,
            is_stored: false,
            width: None,
            size: SizeModifier::Plain,
        }
    }

    /// Takes what follows a `%` from `rest`.
    fn parse(rest: &mut &[u8]) -> Result<Self, Stop> {
        let start = *rest;
        let is_suppressed = rest.starts_with(b"*");
        *rest = &rest[usize::from(is_suppressed)..];
        let width = parse_count(rest).filter(|&width| width > 0);
        let size = SizeModifier::parse(rest);

        let letter = rest.split_off_first().copied().unwrap_or(0);
        let is_narrow = size.integer_bytes() < 8;
        let written = start[..start.len() - rest.len()].escape_ascii();
        let wanted = match letter {
            b'%' => Wanted::Literal(b'%'),
            b'd' => Wanted::Integer { base: 10, is_signed: true },
            b'i' => Wanted::Integer { base: 0, is_signed: true },
            b'u' => Wanted::Integer { base: 10, is_signed: false },
            b'o' => Wanted::Integer { base: 8, is_signed: false },
            b'x' | b'X' => Wanted::Integer { base: 16, is_signed: false },
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A' => Wanted::Real,
            b'c' if is_narrow => Wanted::Characters,
            b's' if is_narrow => Wanted::Word,
            b'[' if is_narrow => Wanted::Set(parse_set(rest)?),
            b'n' => Wanted::Count,
            b'c' | b's' | b'[' | b'C' | b'S' | b'p' | b'm' | b'$' => {
                return Err(unsupported(format!("reading with the conversion %{written}")));
            }
            b'.' => return Err(undefined("a conversion that reads cannot have a precision")),
            _ => return Err(undefined(format!("\"%{written}\" is no conversion"))),
        };

        let skips_spaces = !matches!(letter, b'c' | b'[' | b'n');
        Ok(Self { wanted, skips_spaces, is_stored: !is_suppressed && letter != b'%', width, size })
    }

    /// How what is read is stored. For a string, that is how each of its characters is.
    fn encoding(&self) -> Encoding {
        match (&self.wanted, self.size) {
            (Wanted::Integer { .. } | Wanted::Count, size) => {
                Encoding::Signed(size.integer_bytes())
            }
            (Wanted::Real, SizeModifier::LongLong) => Encoding::Float(16),
            (Wanted::Real, SizeModifier::Long) => Encoding::Float(8),
            (Wanted::Real, _) => Encoding::Float(4),
            _ => Encoding::Signed(1),
        }
    }

    /// Reads one field. The call has read `count` bytes so far.
    fn read(&self, mut scanner: Scanner<'_, '_>, count: u64) -> Result<Item, Failure> {
        if self.skips_spaces {
            scanner.skip_spaces();
        }
        if !matches!(self.wanted, Wanted::Count) && scanner.peek().is_none() {
            return Err(Failure::EndOfInput);
        }

        let default_width = matches!(self.wanted, Wanted::Characters).then_some(1);
        let mut scanner = scanner.within(self.width.or(default_width));
        let string = |scanner: Scanner<'_, '_>| Item::Bytes([scanner.field, vec![0]].concat());

        let item = match self.wanted {
            Wanted::Count => Some(Item::Number(Value::Integer(count as i64))),
            Wanted::Literal(literal) => {
                scanner.take_if(|byte| byte == literal).map(|_| Item::Bytes(scanner.field))
            }
            Wanted::Characters => {
                scanner.take_while(|_| true).then_some(Item::Bytes(scanner.field))
            }
            Wanted::Word => scanner.take_while(|byte| !is_space(byte)).then(|| string(scanner)),
            Wanted::Set(ref members) => {
                scanner.take_while(|byte| members[usize::from(byte)]).then(|| string(scanner))
            }
            Wanted::Integer { base, is_signed } => {
                scanner.take_integer(base);
                let numeral = IntegerNumeral::parse(&scanner.field, base);
                numeral.map(|numeral| Item::Number(Value::Integer(numeral.clamped(is_signed))))
            }
            Wanted::Real => {
                let is_whole = scanner.take_real();
                let numeral = RealNumeral::parse(&scanner.field).filter(|_| is_whole);
                numeral.map(|numeral| Item::Number(numeral.value(self.encoding())))
            }
        };
        item.ok_or(Failure::Mismatch)
    }
}

/// Takes what follows a `%[` from `rest`, and gives the members of that set.
fn parse_set(rest: &mut &[u8]) -> Result<Vec<bool>, Stop> {
    let is_negated = rest.starts_with(b"^");
    let list = &rest[usize::from(is_negated)..];

    // A `]` that comes first is a member.
    let Some(length) = (1..list.len()).find(|&index| list[index] == b']') else {
        return Err(undefined("a %[ in the format has no ]"));
    };
    *rest = &list[length + 1..];

    let mut members = vec![is_negated; 256];
    for (index, &byte) in list[..length].iter().enumerate() {
        let is_between = byte == b'-' && (1..length - 1).contains(&index);
        let range = if is_between && list[index - 1] <= list[index + 1] {
            list[index - 1]..=list[index + 1]
        } else {
            byte..=byte
        };
        range.for_each(|member| members[usize::from(member)] = !is_negated);
    }
    Ok(members)
}

impl<'m, S: Sink> AbstractMachine<'m, S> {
    /// `scanf`, `fscanf` or `sscanf`. Each gives the number of items that it has stored.
    pub(super) fn call_scanf(&mut self, args: Arguments<'_>) -> Result<i64, Stop> {
        if args.function == CFunction::Sscanf {
            let string = self.read_string(args.value(0), None)?;
            return self.scan(args, Some(ByteInput::of_string(string)));
        }

        if args.function == CFunction::Fscanf {
            Stream::check_readable(args, 0)?;
        }
        let stored = self.scan(args, None)?;
        self.warn_of_no_input()?;
        Ok(stored)
    }

    /// Reads from `string`, or else from the standard input.
    fn scan(&mut self, args: Arguments<'_>, mut string: Option<ByteInput>) -> Result<i64, Stop> {
        let (format, mut further) = self.format_and_arguments(args)?;
        let taken_before = string.as_ref().unwrap_or(&self.libc.input).taken;
        let mut stored = 0;

        let mut rest = &format[..];
        while let [byte, after @ ..] = rest {
            let start = std::mem::replace(&mut rest, after);
            let directive = match *byte {
                b'%' => Directive::parse(&mut rest)?,
                byte if is_space(byte) => {
                    self.scanner(&mut string).skip_spaces();
                    continue;
                }
                byte => Directive::literal(byte),
            };

            let count = string.as_ref().unwrap_or(&self.libc.input).taken - taken_before;
            let item = match directive.read(self.scanner(&mut string), count) {
                Ok(item) => item,
                Err(Failure::EndOfInput) if stored == 0 => return Ok(EOF),
                Err(_) => break,
            };
            if !directive.is_stored {
                continue;
            }

            let conversion = start[..start.len() - rest.len()].escape_ascii().to_string();
            let target = self.scan_target(&mut further, &conversion, directive.encoding())?;
            match item {
                Item::Number(value) => self.write_encoded(target, directive.encoding(), value)?,
                Item::Bytes(bytes) => self.write_bytes(target, &bytes)?,
            }
            stored += i64::from(!matches!(directive.wanted, Wanted::Count));
        }
        Ok(stored)
    }

    fn scanner<'s>(&'s mut self, string: &'s mut Option<ByteInput>) -> Scanner<'s, 'm> {
        match string {
            Some(string) => Scanner::new(string, None, self.limits.text),
            None => self.standard_input(),
        }
    }

    /// The next argument, which must point to a variable of the kind that the conversion stores.
    pub(super) fn scan_target(
        &self,
        further: &mut FurtherArguments<'_>,
        conversion: &str,
        wanted: Encoding,
    ) -> Result<Value, Stop> {
        let (pointer, ty) = further.take(conversion)?;
        if ty != Promoted::Pointer {
            return Err(undefined(format!(
                "{conversion} needs the address of a variable, as in &x, but is given {}",
                ty.phrase()
            )));
        }

        // Whether an integer has a sign makes no difference to its bytes.
        let found = match self.encoding_at(pointer) {
            Some(Encoding::Unsigned(size)) => Encoding::Signed(size),
            found => found.unwrap_or(wanted),
        };
        if found != wanted {
            return Err(undefined(format!(
                "{conversion} stores {}, but its argument points to {}",
                phrase(wanted),
                phrase(found)
            )));
        }
        Ok(pointer)
    }
}

/// What a message calls a value with this encoding.
fn phrase(encoding: Encoding) -> &'static str {
    match (encoding, encoding.size()) {
        (Encoding::Pointer | Encoding::Routine, _) => "a pointer",
        (Encoding::Float(_), 4) => "a float",
        (Encoding::Float(_), 8) => "a double",
        (Encoding::Float(_), _) => "a long double",
        (_, 1) => "a char",
        (_, 2) => "a short",
        (_, 4) => "an int",
        _ => "a long",
    }
}
