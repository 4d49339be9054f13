//! The conversions of C's `printf`, as glibc does them. Each has the form
//! `%[flags][width][.precision][size]letter`.
//!
//! This file parses one and prints integers and strings, and `real.rs` prints reals. C takes its
//! arguments in `machine/libc/printf.rs`, and pseudo-code in `untyped.rs`.

mod real;
mod untyped;

pub(super) use untyped::format;

/// A width or a precision, as it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Amount {
    Given(usize),
    /// `*`, which takes the next argument.
    Star,
}

/// The letters that say how large an argument is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum SizeModifier {
    /// `hh`.
    Char,
    /// `h`.
    Short,
    #[default]
    Plain,
    /// `l`, or one of `j`, `z` and `t`.
    Long,
    /// `ll` or `L`, which mean the same to glibc.
    LongLong,
}

impl SizeModifier {
    /// Takes any modifier from the start of `rest`.
    pub fn parse(rest: &mut &[u8]) -> Self {
        let (size, length) = match rest {
            [b'h', b'h', ..] => (Self::Char, 2),
            [b'h', ..] => (Self::Short, 1),
            [b'l', b'l', ..] => (Self::LongLong, 2),
            [b'L' | b'q', ..] => (Self::LongLong, 1),
            [b'l' | b'j' | b'z' | b't', ..] => (Self::Long, 1),
            _ => (Self::Plain, 0),
        };
        *rest = &rest[length..];
        size
    }

    /// How many bytes an integer of this size has.
    pub fn integer_bytes(self) -> u8 {
        match self {
            Self::Char => 1,
            Self::Short => 2,
            Self::Plain => 4,
            Self::Long | Self::LongLong => 8,
        }
    }
}

/// Takes any digits from the start of `rest`, and gives their number.
pub fn parse_count(rest: &mut &[u8]) -> Option<usize> {
    let length = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (digits, after) = rest.split_at(length);
    *rest = after;

    let digits = digits.iter().map(|digit| usize::from(digit - b'0'));
    digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
}

fn parse_amount(rest: &mut &[u8]) -> Amount {
    match rest.strip_prefix(b"*") {
        Some(after) => {
            *rest = after;
            Amount::Star
        }
        None => Amount::Given(parse_count(rest).unwrap_or(0)),
    }
}

/// One conversion of a format, such as `%-8.2f`.
#[derive(Clone, Copy, Default)]
pub struct Specifier {
    aligns_left: bool,
    pads_with_zeros: bool,
    shows_plus: bool,
    /// The flag that is a space, and puts one where a plus sign would be.
    leaves_room_for_sign: bool,
    /// The flag `#`.
    is_alternate: bool,
    pub width: usize,
    pub precision: Option<usize>,
    pub size: SizeModifier,
    pub letter: u8,
}

/// A conversion whose width and precision may still have to come from arguments.
pub struct ParsedSpecifier {
    specifier: Specifier,
    width: Amount,
    precision: Option<Amount>,
}

impl ParsedSpecifier {
    /// Takes what follows a `%` from `rest`. It is `None` if the format ends too soon.
    pub fn parse(rest: &mut &[u8]) -> Option<Self> {
        let mut specifier = Specifier::default();
        loop {
            match rest.first()? {
                b'-' => specifier.aligns_left = true,
                b'0' => specifier.pads_with_zeros = true,
                b'+' => specifier.shows_plus = true,
                b' ' => specifier.leaves_room_for_sign = true,
                b'#' => specifier.is_alternate = true,
                // This asks for groups of thousands, which the "C" locale does not have.
                b'\'' => {}
                _ => break,
            }
            *rest = &rest[1..];
        }

        let width = parse_amount(rest);
        let precision = rest.strip_prefix(b".").map(|after| {
            *rest = after;
            parse_amount(rest)
        });
        specifier.size = SizeModifier::parse(rest);
        specifier.letter = *rest.split_off_first()?;
        Some(Self { specifier, width, precision })
    }

    /// The whole conversion. `next_integer` gives the argument for each `*`.
    pub fn resolve<E>(
        self,
        mut next_integer: impl FnMut() -> Result<i64, E>,
    ) -> Result<Specifier, E> {
        let mut specifier = self.specifier;

        specifier.width = match self.width {
            Amount::Given(width) => width,
            Amount::Star => {
                let width = next_integer()?;
                specifier.aligns_left |= width < 0;
                width.unsigned_abs() as usize
            }
        };

        // A negative precision counts as none.
        specifier.precision = match self.precision {
            Some(Amount::Given(precision)) => Some(precision),
            Some(Amount::Star) => usize::try_from(next_integer()?).ok(),
            None => None,
        };
        Ok(specifier)
    }
}

impl Specifier {
    /// The low bits of `number` that the size asks for, as the letter says to print them.
    pub fn integer(self, number: i64) -> String {
        let dropped = 64 - 8 * u32::from(self.size.integer_bytes());
        let is_signed = matches!(self.letter, b'd' | b'i');
        let signed = number << dropped >> dropped;
        let magnitude =
            if is_signed { signed.unsigned_abs() } else { (number as u64) << dropped >> dropped };

        let mut digits = match self.letter {
            _ if magnitude == 0 && self.precision == Some(0) => String::new(),
            b'o' => format!("{magnitude:o}"),
            b'x' => format!("{magnitude:x}"),
            b'X' => format!("{magnitude:X}"),
            b'b' | b'B' => format!("{magnitude:b}"),
            _ => magnitude.to_string(),
        };

        // The precision is the fewest digits to print.
        let zeros = self.precision.unwrap_or(0).saturating_sub(digits.len());
        digits.insert_str(0, &"0".repeat(zeros));

        let prefix = match self.letter {
            _ if is_signed => self.sign(signed < 0),
            _ if !self.is_alternate => "",
            b'o' if !digits.starts_with('0') => "0",
            _ if magnitude == 0 => "",
            b'x' => "0x",
            b'X' => "0X",
            b'b' => "0b",
            b'B' => "0B",
            _ => "",
        };
        let pads_with_zeros = self.pads_with_zeros && self.precision.is_none();
        Self { pads_with_zeros, ..self }.pad_number(prefix, &digits)
    }

    /// An address, as `%p` prints it.
    pub fn address(self, address: i64) -> String {
        if address == 0 {
            return self.pad_word("(nil)");
        }

        let digits =
            Self { letter: b'x', size: SizeModifier::Long, width: 0, is_alternate: false, ..self }
                .integer(address);
        let pads_with_zeros = self.pads_with_zeros && self.precision.is_none();
        Self { pads_with_zeros, ..self }.pad_number(&format!("{}0x", self.sign(false)), &digits)
    }

    /// Bytes in their field.
    pub fn pad_bytes(self, bytes: &[u8]) -> Vec<u8> {
        let padding = vec![b' '; self.width.saturating_sub(bytes.len())];
        if self.aligns_left { [bytes, &padding].concat() } else { [&padding, bytes].concat() }
    }

    /// A word in its field, which is never filled with zeros.
    fn pad_word(self, word: &str) -> String {
        Self { pads_with_zeros: false, ..self }.pad_number("", word)
    }

    /// A number in its field. Any zeros go between its `prefix`, such as a sign, and its `digits`.
    fn pad_number(self, prefix: &str, digits: &str) -> String {
        let padding = self.width.saturating_sub(prefix.len() + digits.chars().count());
        if self.aligns_left {
            [prefix, digits, &" ".repeat(padding)].concat()
        } else if self.pads_with_zeros {
            [prefix, &"0".repeat(padding), digits].concat()
        } else {
            [&" ".repeat(padding), prefix, digits].concat()
        }
    }

    fn sign(self, is_negative: bool) -> &'static str {
        if is_negative {
            "-"
        } else if self.shows_plus {
            "+"
        } else if self.leaves_room_for_sign {
            " "
        } else {
            ""
        }
    }
}
