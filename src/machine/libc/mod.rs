//! C's standard library. Each function gives what glibc's does on x86-64.
//!
//! Start at [`AbstractMachine::call_c_function`]. All work on memory goes through
//! `pointers/access.rs`, so each access is checked. To add a function, give it a prototype in
//! `front/c/include/library.h`, a variant of [`CFunction`], and an arm here.

mod arguments;
mod cpp;
mod ctype;
mod math;
mod numerals;
mod printf;
mod random;
mod scanf;
mod scanner;
mod sorting;
mod streams;
mod strings;

use super::{AbstractMachine, Sink, Stop};
use crate::ir::library::CFunction;
use crate::settings::Choice;
use crate::trace::{Fault, Value, Warning};
use arguments::Arguments;
use random::RandomNumbers;
use scanner::ByteInput;
use sorting::Search;
use streams::Stream;

/// What `time` always gives: the start of the year 2024, in seconds since that of 1970.
const FIXED_TIME: i64 = 1_704_067_200;

/// What the library keeps from one call to the next.
#[derive(Default)]
pub(super) struct LibraryState {
    input: ByteInput,
    /// For standard output and standard error: the bytes of a character that is not yet whole.
    partial_characters: [Vec<u8>; 2],
    /// Where `strtok` goes on.
    rest_of_tokens: Option<Value>,
    random: RandomNumbers,
    /// The message for what would be in `errno`.
    last_error: Option<&'static str>,
    /// The calls of `qsort` and `bsearch` that are under way, innermost last.
    searches: Vec<Search>,
    cpp: cpp::CppState,
}

#[cold]
fn undefined(what: impl Into<String>) -> Stop {
    Fault::Undefined { what: what.into() }.into()
}

fn is_null(pointer: Value) -> bool {
    matches!(pointer, Value::Nil | Value::Integer(0))
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Calls a function of C's library. One that has no result gives the null pointer.
    pub(super) fn call_c_function(
        &mut self,
        function: CFunction,
        values: &[Value],
    ) -> Result<Value, Stop> {
        use CFunction::*;

        let args = Arguments { function, values };
        match function {
            Printf | Fprintf | Sprintf | Snprintf => self.call_printf(args).map(Value::Integer),
            Scanf | Fscanf | Sscanf => self.call_scanf(args).map(Value::Integer),
            Puts | Fputs | Putchar | Putc | Fputc | Fwrite | Perror => self.call_output(args),
            Getchar | Getc | Fgetc | Ungetc | Fgets | Gets | Feof => self.call_input(args),
            // Nothing is kept in a buffer, and no stream ever fails.
            Fflush if is_null(args.value(0)) => Ok(Value::Integer(0)),
            Fflush | Setbuf | Setvbuf | Ferror => Stream::of(args, 0).map(|_| Value::Integer(0)),

            Strlen | Strnlen | Strspn | Strcspn => self.measure_string(args),
            Strcpy | Strncpy | Strcat | Strncat => self.copy_string(args),
            Strdup | Strndup => self.duplicate_string(args),
            Strcmp | Strncmp | Strcasecmp | Strncasecmp | Memcmp => self.compare_strings(args),
            Strchr | Strrchr | Strstr | Strpbrk => self.search_string(args),
            Strtok => self.next_token(args),
            Memcpy | Memmove | Memset => self.change_bytes(args),
            Memchr => self.search_bytes(args),

            Isalnum | Isalpha | Isascii | Isblank | Iscntrl | Isdigit | IsdigitMacro | Isgraph
            | Islower | Isprint | Ispunct | Isspace | Isupper | Isxdigit => ctype::classify(args),
            Tolower | Toupper => Ok(ctype::change_case(args)),

            Atoi | Atol | Atoll | Strtol | Strtoll | Strtoul | Strtoull => {
                self.string_to_integer(args)
            }
            Atof | Strtod | Strtof => self.string_to_real(args),
            Abs | Labs | Llabs => absolute_value(args),
            Rand => Ok(Value::Integer(self.libc.random.draw().into())),
            Srand => {
                self.libc.random = RandomNumbers::seeded(args.integer(0) as u32);
                Ok(Value::Nil)
            }
            Qsort | Bsearch => self.start_search(args),
            ComparisonIsDue | ComparisonLeft | ComparisonRight | ComparisonAnswer
            | ComparisonsDone => self.continue_search(args),

            Abort => Err(Fault::Aborted.into()),
            AssertFail => Err(Fault::Assertion.into()),
            Time | Clock => self.tell_time(args),
            Difftime => Ok(Value::Real(args.integer(0) as f64 - args.integer(1) as f64)),

            Frexp | Modf => self.split_real(args),
            _ => math::compute(args),
        }
    }

    /// Time stands still, so that every run gives the same figures.
    fn tell_time(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let function = args.function.name();
        self.warn(function.into(), Warning::FixedTime { function: function.into() })?;
        if args.function == CFunction::Clock {
            return Ok(Value::Integer(0));
        }

        if !is_null(args.value(0)) {
            self.write_bytes(args.value(0), &FIXED_TIME.to_le_bytes())?;
        }
        Ok(Value::Integer(FIXED_TIME))
    }

    /// Warns of something undefined that gcc's programs always get away with.
    #[cold]
    fn tolerate(&mut self, what: String, hint: &str) -> Result<(), Stop> {
        self.warn_once_here(|_| Warning::Tolerated { what, hint: hint.into() })
    }
}

fn absolute_value(args: Arguments<'_>) -> Result<Value, Stop> {
    let number = args.integer(0);
    let least = if args.function == CFunction::Abs { i32::MIN.into() } else { i64::MIN };
    if number == least {
        return Err(undefined(format!("{}({number}) is too large for its type", args.name())));
    }
    Ok(Value::Integer(number.abs()))
}
