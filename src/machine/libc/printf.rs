//! `printf` and its kin: the arguments that each conversion takes, and where the text goes. The
//! text itself is made in `ir/library/printf/`.

use super::arguments::{Arguments, FurtherArguments, Promoted};
use super::streams::Stream;
use super::{is_null, undefined};
use crate::ir::library::{CFunction, ParsedSpecifier, SizeModifier, Specifier};
use crate::machine::pointers::unsupported;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Encoding, Fault, Value};

/// Where the addresses of functions and of literals start, which are not in the data area.
const CODE_BASE: i64 = 0x5555_5555_5000;
const LITERAL_BASE: i64 = 0x5555_5555_6000;
/// How far apart the addresses of literals are.
const LITERAL_SPACING: i64 = 64;

/// Making this many bytes of text takes as long as moving one cell.
const BYTES_PER_CELL: u64 = 8;

/// A call that is under way.
struct Formatting<'a> {
    further: FurtherArguments<'a>,
    text: Vec<u8>,
    /// Each string that has been printed, with the number of its bytes that were read.
    strings: Vec<(Value, u64)>,
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// `printf`, `fprintf`, `sprintf` or `snprintf`. Each gives the length of the whole text.
    pub(super) fn call_printf(&mut self, args: Arguments<'_>) -> Result<i64, Stop> {
        let Formatting { mut text, strings, .. } = self.format(args)?;
        let length = text.len() as i64;

        match args.function {
            CFunction::Printf => self.print_bytes(Stream::Output, &text)?,
            CFunction::Fprintf => self.print_bytes(Stream::of(args, 0)?, &text)?,
            CFunction::Snprintf if args.size(1) == 0 => {}
            _ => {
                if args.function == CFunction::Snprintf {
                    text.truncate(usize::try_from(args.size(1) - 1).unwrap_or(usize::MAX));
                }
                text.push(0);

                let target = (args.value(0), text.len() as u64);
                for source in strings {
                    self.check_apart(args, target, source)?;
                }
                self.write_bytes(args.value(0), &text)?;
            }
        }
        Ok(length)
    }

    fn format<'a>(&mut self, args: Arguments<'a>) -> Result<Formatting<'a>, Stop> {
        let (format, further) = self.format_and_arguments(args)?;
        let mut call = Formatting { further, text: Vec::new(), strings: Vec::new() };

        let mut rest = &format[..];
        while let Some(index) = rest.iter().position(|&byte| byte == b'%') {
            let (before, from_percent) = rest.split_at(index);
            call.text.extend(before);

            rest = &from_percent[1..];
            let Some(parsed) = ParsedSpecifier::parse(&mut rest) else {
                return Err(undefined(
                    "the format ends within a conversion; write %% to print a %",
                ));
            };
            let written = &from_percent[..from_percent.len() - rest.len()];
            let conversion = String::from_utf8_lossy(written);

            let specifier = parsed.resolve(|| {
                let number = self.integer_argument(&mut call, &conversion, Promoted::Int)?;
                Ok::<_, Stop>((number as i32).into())
            })?;
            self.check_field(specifier, call.text.len())?;

            let field = match self.convert(&mut call, specifier, &conversion)? {
                Some(field) => field,
                None => self.stray_percent(written)?,
            };
            self.charge_copying(field.len() as u64 / BYTES_PER_CELL)?;
            call.text.extend(field);
        }

        call.text.extend(rest);
        Ok(call)
    }

    /// Refuses a field that would pass the limit on text, before any memory is taken for it.
    fn check_field(&self, specifier: Specifier, length_so_far: usize) -> Result<(), Stop> {
        let digits = specifier.precision.filter(|_| specifier.letter != b's').unwrap_or(0);
        let length = length_so_far.saturating_add(specifier.width.max(digits));
        if length as u64 > self.limits.text {
            return Err(Fault::MaxText { limit: self.limits.text }.into());
        }
        Ok(())
    }

    /// The field for one conversion, or `None` if there is no such conversion.
    fn convert(
        &mut self,
        call: &mut Formatting<'_>,
        specifier: Specifier,
        conversion: &str,
    ) -> Result<Option<Vec<u8>>, Stop> {
        let is_long = specifier.size.integer_bytes() == 8;

        Ok(Some(match specifier.letter {
            b'%' => vec![b'%'],
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' | b'b' | b'B' => {
                let wanted = if is_long { Promoted::Long } else { Promoted::Int };
                specifier.integer(self.integer_argument(call, conversion, wanted)?).into()
            }
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A' => {
                let is_extended = specifier.size == SizeModifier::LongLong;
                let wanted = if is_extended { Promoted::LongDouble } else { Promoted::Double };
                specifier.real(exact_argument(call, conversion, wanted)?).into()
            }
            b'p' => {
                let address = self.integer_argument(call, conversion, Promoted::Pointer)?;
                specifier.address(address).into()
            }
            b'c' if !is_long => {
                let code = self.integer_argument(call, conversion, Promoted::Int)?;
                specifier.pad_bytes(&[code as u8])
            }
            b's' if !is_long => {
                let limit = specifier.precision.map(|precision| precision as u64);
                specifier.pad_bytes(&self.string_argument(call, conversion, limit)?)
            }
            b'n' => {
                let encoding = Encoding::Signed(specifier.size.integer_bytes());
                let target = self.scan_target(&mut call.further, conversion, encoding)?;
                self.write_encoded(target, encoding, Value::Integer(call.text.len() as i64))?;
                Vec::new()
            }
            b'c' | b's' | b'C' | b'S' | b'm' | b'$' | b'I' | b'Z' => {
                return Err(unsupported(format!("the conversion {conversion}")));
            }
            _ => return Ok(None),
        }))
    }

    /// What is printed for a `%` that starts no conversion. If just one byte follows it, as in
    /// `"100%\n"`, glibc prints the two as they are.
    fn stray_percent(&mut self, written: &[u8]) -> Result<Vec<u8>, Stop> {
        let what = format!("\"{}\" is no conversion", written.escape_ascii());
        if written.len() > 2 {
            return Err(undefined(format!("{what}; write %% to print a %")));
        }

        self.tolerate(what, "write %% to print a %")?;
        Ok(written.to_vec())
    }

    /// The next argument, as an integer. Integers and pointers are passed in the same registers, so
    /// one will do for another, unless bits are wanted that the caller has not set.
    fn integer_argument(
        &mut self,
        call: &mut Formatting<'_>,
        conversion: &str,
        wanted: Promoted,
    ) -> Result<i64, Stop> {
        let (value, found) = call.further.take(conversion)?;
        if found != wanted {
            let what = mismatch(conversion, wanted, found);
            let hint = match found {
                Promoted::Int if value.ordinal() >= 0 => "use %d for an int",
                Promoted::Long => "use %ld for a long, and %zu for a size",
                Promoted::Pointer => "use %p for a pointer",
                _ => return Err(undefined(what)),
            };
            self.tolerate(what, hint)?;
        }

        let address = match value {
            Value::Text(number) => LITERAL_BASE + i64::from(number) * LITERAL_SPACING,
            Value::Code(address) => CODE_BASE + i64::from(address),
            _ => return self.address_as_number(value),
        };
        self.warn_of_address()?;
        Ok(address)
    }

    fn string_argument(
        &mut self,
        call: &mut Formatting<'_>,
        conversion: &str,
        limit: Option<u64>,
    ) -> Result<Vec<u8>, Stop> {
        let (pointer, found) = call.further.take(conversion)?;
        if found != Promoted::Pointer {
            let found = found.phrase();
            return Err(undefined(format!("{conversion} needs a string, but is given {found}")));
        }
        if is_null(pointer) {
            return Err(undefined(format!("{conversion} is given a null pointer")));
        }

        let string = self.read_string(pointer, limit)?;
        call.strings.push((pointer, string.len() as u64));
        Ok(string)
    }
}

/// The next argument, which must have the type that is `wanted`.
fn exact_argument(
    call: &mut Formatting<'_>,
    conversion: &str,
    wanted: Promoted,
) -> Result<Value, Stop> {
    let (value, found) = call.further.take(conversion)?;
    if found == wanted { Ok(value) } else { Err(undefined(mismatch(conversion, wanted, found))) }
}

fn mismatch(conversion: &str, wanted: Promoted, found: Promoted) -> String {
    format!("{conversion} needs {}, but is given {}", wanted.phrase(), found.phrase())
}
