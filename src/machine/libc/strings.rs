//! The functions of `<string.h>`.

use super::arguments::Arguments;
use super::{is_null, undefined};
use crate::ir::library::{CFunction, Stride};
use crate::ir::standard::CHAR;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::Value;

/// So many bytes from a pointer on.
type Region = (Value, u64);

impl<S: Sink> AbstractMachine<'_, S> {
    /// The pointer `count` characters on from `string`.
    pub(super) fn add_characters(&mut self, string: Value, count: usize) -> Result<Value, Stop> {
        self.advance(string, count as i64, Stride { cells: 1, bytes: 1 })
    }

    /// Stops the run if a function that copies is to write where it reads.
    pub(super) fn check_apart(
        &mut self,
        args: Arguments<'_>,
        (to, written): Region,
        (from, read): Region,
    ) -> Result<(), Stop> {
        let object = self.object_start(to);
        if object.is_none() || object != self.object_start(from) || written == 0 || read == 0 {
            return Ok(());
        }

        let name = args.name();
        let distance = self.byte_address(from) - self.byte_address(to);
        let room = if distance < 0 { read } else { written };
        if distance.unsigned_abs() >= room {
            return Ok(());
        }

        // A sort that swaps an element with itself does this, and comes to no harm.
        if distance == 0 && matches!(args.function, CFunction::Strcpy | CFunction::Memcpy) {
            let what = format!("{name} copies something onto itself");
            return self.tolerate(what, "skip the copy, or use memmove");
        }
        Err(undefined(format!("{name} copies between places that overlap")))
    }

    /// `strlen`, `strnlen`, `strspn` or `strcspn`.
    pub(super) fn measure_string(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let length = match args.function {
            CFunction::Strspn | CFunction::Strcspn => {
                let string = self.read_string(args.value(0), None)?;
                let set = self.read_set(args.value(1))?;
                let wants_members = args.function == CFunction::Strspn;
                string.iter().take_while(|&&byte| set.has(byte) == wants_members).count()
            }
            _ => self.read_string(args.value(0), args.limit(1))?.len(),
        };
        Ok(Value::Integer(length as i64))
    }

    /// `strcpy`, `strncpy`, `strcat` or `strncat`.
    pub(super) fn copy_string(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let limit = args.limit(2);
        let mut bytes = self.read_string(args.value(1), limit)?;
        let read = (bytes.len() as u64 + 1).min(limit.unwrap_or(u64::MAX));

        let mut to = args.value(0);
        if matches!(args.function, CFunction::Strcat | CFunction::Strncat) {
            let length = self.read_string(to, None)?.len();
            to = self.add_characters(to, length)?;
        }

        // `strncpy` writes just so many bytes, which may be many terminators, or none.
        let padded = limit.filter(|_| args.function == CFunction::Strncpy);
        let written = padded.unwrap_or(bytes.len() as u64 + 1);
        self.check_apart(args, (to, written), (args.value(1), read))?;
        self.check_writable(to, written)?;

        bytes.resize(written as usize, 0);
        self.write_bytes(to, &bytes)?;
        Ok(args.value(0))
    }

    /// `strdup` or `strndup`.
    pub(super) fn duplicate_string(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let mut bytes = self.read_string(args.value(0), args.limit(1))?;
        bytes.push(0);

        let copy = self.allocate_bytes(bytes.len() as u64, Some(CHAR), false)?;
        self.write_bytes(copy, &bytes)?;
        Ok(copy)
    }

    /// `strcmp` and its kin, which give the difference of the first bytes that differ.
    pub(super) fn compare_strings(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let left = self.compared_bytes(args, 0)?;
        let right = self.compared_bytes(args, 1)?;
        let mut differences = left.iter().zip(&right).map(|(&a, &b)| i64::from(a) - i64::from(b));
        Ok(Value::Integer(differences.find(|&difference| difference != 0).unwrap_or(0)))
    }

    /// The bytes of one side of a comparison. Those of a string end with a terminator.
    fn compared_bytes(&mut self, args: Arguments<'_>, side: usize) -> Result<Vec<u8>, Stop> {
        if args.function == CFunction::Memcmp {
            return self.read_bytes(args.value(side), args.size(2));
        }

        let mut bytes = self.read_string(args.value(side), args.limit(2))?;
        if matches!(args.function, CFunction::Strcasecmp | CFunction::Strncasecmp) {
            bytes.make_ascii_lowercase();
        }
        bytes.push(0);
        Ok(bytes)
    }

    /// `strchr`, `strrchr`, `strstr` or `strpbrk`.
    pub(super) fn search_string(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        // The terminator can be searched for too.
        let mut string = self.read_string(args.value(0), None)?;
        string.push(0);

        let index = match args.function {
            CFunction::Strchr => string.iter().position(|&byte| byte == args.byte(1)),
            CFunction::Strrchr => string.iter().rposition(|&byte| byte == args.byte(1)),
            CFunction::Strstr => find_part(&string, &self.read_string(args.value(1), None)?),
            _ => {
                let set = self.read_set(args.value(1))?;
                string.iter().position(|&byte| set.has(byte))
            }
        };
        index.map_or(Ok(Value::Nil), |index| self.add_characters(args.value(0), index))
    }

    /// `strtok`.
    pub(super) fn next_token(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let given = Some(args.value(0)).filter(|&pointer| !is_null(pointer));
        let Some(pointer) = given.or(self.libc.rest_of_tokens) else {
            return Err(undefined("strtok is given a null pointer before it has had a string"));
        };

        let string = self.read_string(pointer, None)?;
        let separators = self.read_set(args.value(1))?;
        let start = string.iter().take_while(|&&byte| separators.has(byte)).count();
        let end = start + string[start..].iter().take_while(|&&byte| !separators.has(byte)).count();

        // The separator after the token becomes its terminator.
        let mut rest = self.add_characters(pointer, end)?;
        if end < string.len() {
            self.write_bytes(rest, &[0])?;
            rest = self.add_characters(rest, 1)?;
        }
        self.libc.rest_of_tokens = Some(rest);

        if start == end { Ok(Value::Nil) } else { self.add_characters(pointer, start) }
    }

    /// `memcpy`, `memmove` or `memset`.
    pub(super) fn change_bytes(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let to = args.value(0);
        let count = args.size(2);

        if args.function == CFunction::Memcpy {
            self.check_apart(args, (to, count), (args.value(1), count))?;
        }
        match args.function {
            _ if count == 0 => {}
            CFunction::Memset => self.fill_bytes(to, args.byte(1), count)?,
            _ => self.copy_bytes(to, args.value(1), count)?,
        }
        Ok(to)
    }

    /// `memchr`, which looks at no byte after the one that it finds.
    pub(super) fn search_bytes(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        for index in 0..args.size(2) {
            let pointer = self.add_bytes(args.value(0), index as i64)?;
            self.charge_copying(SEARCH_STEP_CELLS)?;
            if self.read_bytes(pointer, 1)? == [args.byte(1)] {
                return Ok(pointer);
            }
        }
        Ok(Value::Nil)
    }

    fn read_set(&mut self, string: Value) -> Result<ByteSet, Stop> {
        let mut members = [false; 256];
        for byte in self.read_string(string, None)? {
            members[usize::from(byte)] = true;
        }
        Ok(ByteSet(members))
    }
}

/// A step of `memchr` takes as long as moving this many cells.
const SEARCH_STEP_CELLS: u64 = 32;

/// The characters of a string, as a set.
struct ByteSet([bool; 256]);

impl ByteSet {
    fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }
}

/// Where `part` first is in `string`. With a character for each byte, Rust's own search will do,
/// which takes linear time.
fn find_part(string: &[u8], part: &[u8]) -> Option<usize> {
    let as_text = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect::<String>();
    let string = as_text(string);
    let index = string.find(&as_text(part))?;
    Some(string[..index].chars().count())
}
