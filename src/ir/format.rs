//! Formats such as `(1X, 3I5, F8.2)`, which say how values are laid out in records.
//!
//! The front end parses each constant format, to find its errors before the run. The machine parses
//! the one that it is given, since a program can also build a format as it runs.

/// No count or width can be greater.
const MAX_NUMBER: u32 = 1_000_000;

/// A parsed format.
pub struct Format {
    /// What stands between its outer parentheses.
    pub items: Vec<FormatItem>,
    /// The item at which it starts again if there are more values: the last of its outermost
    /// groups, or else its first item.
    pub reversion: usize,
}

/// One edit descriptor, or one end of a group of them.
#[derive(Clone)]
pub enum FormatItem {
    /// A descriptor that takes so many values in turn.
    Data(u32, DataEdit),
    Control(Control),
    /// The `(` of a group that is gone through so many times.
    Open(u32),
    Close,
}

/// An edit descriptor that takes no value.
#[derive(Clone)]
pub enum Control {
    /// `'text'` or `4Htext`
    Literal(String),
    /// `nX` or `TRn`
    Forward(usize),
    /// `TLn`
    Back(usize),
    /// `Tn`, whose columns count from 1.
    Column(usize),
    /// `/`, so many times.
    NextRecord(u32),
    /// `:`, which ends the format if no values are left.
    Colon,
    /// `$`, which leaves the last line open.
    NoAdvance,
    /// `kP`
    Scale(i32),
    /// `SP` turns plus signs on, and `S` and `SS` turn them off.
    PlusSigns(bool),
    /// `BZ` reads the blanks within a number as zeros, and `BN` ignores them.
    BlanksAreZeros(bool),
}

/// An edit descriptor that takes a value, such as `E12.4E3`.
#[derive(Clone, Copy)]
pub struct DataEdit {
    pub kind: EditKind,
    /// The width of the field. If it is 0, the field is as wide as the value needs.
    pub width: usize,
    /// The number after the point: the decimals of a real, or the fewest digits of an integer.
    pub digits: Option<usize>,
    pub exponent_digits: Option<usize>,
}

/// What the letters of a [`DataEdit`] ask for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EditKind {
    /// `I`, `B`, `O` or `Z`, with its radix.
    Integer(u32),
    /// `F`
    Fixed,
    /// `E` or `D`, with that letter.
    Exponent(char),
    /// `ES`
    Scientific,
    /// `G`, which takes a value of any type.
    General,
    /// `L`
    Logical,
    /// `A`
    Characters,
}

impl DataEdit {
    /// The descriptor as a program writes it.
    pub fn text(self) -> String {
        let mut text = match self.kind {
            EditKind::Integer(2) => "B".to_owned(),
            EditKind::Integer(8) => "O".to_owned(),
            EditKind::Integer(16) => "Z".to_owned(),
            EditKind::Integer(_) => "I".to_owned(),
            EditKind::Fixed => "F".to_owned(),
            EditKind::Exponent(letter) => letter.to_string(),
            EditKind::Scientific => "ES".to_owned(),
            EditKind::General => "G".to_owned(),
            EditKind::Logical => "L".to_owned(),
            EditKind::Characters if self.width == 0 => return "A".to_owned(),
            EditKind::Characters => "A".to_owned(),
        };

        text += &self.width.to_string();
        if let Some(digits) = self.digits {
            text += &format!(".{digits}");
        }
        text
    }
}

/// Why a text is no format.
pub struct FormatError {
    /// The index of the character at which that was seen.
    pub index: usize,
    /// A clause, such as "I needs a width".
    pub reason: String,
}

impl Format {
    /// The format that `text` starts with. Whatever follows its last parenthesis is ignored.
    pub fn parse(text: &[char]) -> Result<Self, FormatError> {
        let mut parser = FormatParser { text, next: 0 };
        parser.format().map_err(|reason| FormatError { index: parser.next.max(1) - 1, reason })
    }
}

/// Reads a format. Blanks and letter case count only within its strings.
struct FormatParser<'t> {
    text: &'t [char],
    next: usize,
}

impl FormatParser<'_> {
    fn format(&mut self) -> Result<Format, String> {
        if !self.accept('(') {
            return Err("it must start with `(`".into());
        }

        let mut format = Format { items: Vec::new(), reversion: 0 };
        let mut depth = 0;
        loop {
            // As in gfortran, a comma may be left out wherever the meaning is clear without it.
            if self.accept(',') {
                continue;
            }

            let item = self.item()?;
            match item {
                FormatItem::Close if depth == 0 => return Ok(format),
                FormatItem::Close => depth -= 1,
                FormatItem::Open(_) => {
                    if depth == 0 {
                        format.reversion = format.items.len();
                    }
                    depth += 1;
                }
                FormatItem::Data(..) | FormatItem::Control(_) => {}
            }
            format.items.push(item);
        }
    }

    fn item(&mut self) -> Result<FormatItem, String> {
        let is_negative = self.accept('-');
        let is_signed = is_negative || self.accept('+');
        let number = self.number()?;
        let letter = self.take().ok_or("a `)` is missing")?;

        // Only a scale factor can have a sign, or be zero.
        if letter == 'P' {
            let size = number.ok_or("P needs a number before it")? as i32;
            return Ok(FormatItem::Control(Control::Scale(if is_negative { -size } else { size })));
        }
        if is_signed || number == Some(0) {
            return Err("a count must be 1 or more".into());
        }

        let count = number.unwrap_or(1);
        let control = match letter {
            '(' => return Ok(FormatItem::Open(count)),
            '*' if self.accept('(') => return Ok(FormatItem::Open(u32::MAX)),
            '/' => Control::NextRecord(count),
            'X' => Control::Forward(count as usize),
            'H' if number.is_some() => Control::Literal(self.hollerith(count as usize)?),
            ')' if number.is_none() => return Ok(FormatItem::Close),
            _ => match self.uncounted_control(letter)? {
                Some(_) if number.is_some() => return Err(format!("`{letter}` takes no count")),
                Some(control) => control,
                None => return Ok(FormatItem::Data(count, self.data_edit(letter)?)),
            },
        };
        Ok(FormatItem::Control(control))
    }

    /// The descriptor that starts with `letter`, if it takes neither a value nor a count.
    fn uncounted_control(&mut self, letter: char) -> Result<Option<Control>, String> {
        let control = match letter {
            '\'' | '"' => Control::Literal(self.string(letter)?),
            ':' => Control::Colon,
            '$' => Control::NoAdvance,
            'T' if self.accept('L') => Control::Back(self.required_number("TL", "a count")?),
            'T' if self.accept('R') => Control::Forward(self.required_number("TR", "a count")?),
            'T' => Control::Column(self.required_number("T", "a column")?),
            'S' if self.accept('P') => Control::PlusSigns(true),
            'S' => {
                self.accept('S');
                Control::PlusSigns(false)
            }
            'B' if self.accept('N') => Control::BlanksAreZeros(false),
            'B' if self.accept('Z') => Control::BlanksAreZeros(true),
            _ => return Ok(None),
        };
        Ok(Some(control))
    }

    fn data_edit(&mut self, letter: char) -> Result<DataEdit, String> {
        let unsupported = |name: &str| format!("the edit descriptor {name} is not in this subset");
        let kind = match letter {
            'I' => EditKind::Integer(10),
            'B' => EditKind::Integer(2),
            'O' => EditKind::Integer(8),
            'Z' => EditKind::Integer(16),
            'F' => EditKind::Fixed,
            'E' if self.accept('S') => EditKind::Scientific,
            'E' if self.accept('N') => return Err(unsupported("EN")),
            'E' | 'D' => EditKind::Exponent(letter),
            'G' => EditKind::General,
            'L' => EditKind::Logical,
            'A' => EditKind::Characters,
            _ => return Err(unsupported(&format!("`{letter}`"))),
        };
        let mut edit = DataEdit { kind, width: 0, digits: None, exponent_digits: None };

        if matches!(kind, EditKind::Characters | EditKind::Logical) {
            let default = if kind == EditKind::Logical { 1 } else { 0 };
            edit.width = self.number()?.unwrap_or(default) as usize;
            return Ok(edit);
        }

        let name = letter.to_string();
        edit.width = self.required_number(&name, "a width")?;
        if self.accept('.') {
            edit.digits = Some(self.required_number(&name, "a number after its point")?);
        }
        if matches!(kind, EditKind::Integer(_)) {
            return Ok(edit);
        }

        if edit.width == 0 && kind != EditKind::Fixed {
            return Err(unsupported(&edit.text()));
        }
        if edit.digits.is_none() {
            return Err(format!("{} needs a number of decimals, as in {0}.2", edit.text()));
        }
        if kind != EditKind::Fixed && letter != 'D' && self.accept('E') {
            edit.exponent_digits = Some(self.required_number("the exponent", "a width")?);
        }
        Ok(edit)
    }

    /// The rest of a string that has been opened with `quote`.
    fn string(&mut self, quote: char) -> Result<String, String> {
        let mut string = String::new();
        loop {
            let &ch = self.text.get(self.next).ok_or("a string is never closed")?;
            self.next += 1;

            if ch == quote {
                if self.text.get(self.next) != Some(&quote) {
                    return Ok(string);
                }
                self.next += 1;
            }
            string.push(ch);
        }
    }

    /// The `count` characters after an H, whatever they are.
    fn hollerith(&mut self, count: usize) -> Result<String, String> {
        let Some(characters) = self.text.get(self.next..self.next + count) else {
            return Err(format!("fewer than {count} characters follow {count}H"));
        };
        self.next += count;
        Ok(characters.iter().collect())
    }

    fn required_number(&mut self, owner: &str, meaning: &str) -> Result<usize, String> {
        match self.number()? {
            Some(number) => Ok(number as usize),
            None => Err(format!("{owner} needs {meaning}")),
        }
    }

    fn number(&mut self) -> Result<Option<u32>, String> {
        let mut number = None;
        while let Some(digit) = self.peek().and_then(|ch| ch.to_digit(10)) {
            self.next += 1;
            let longer = number.unwrap_or(0) * 10 + digit;
            if longer > MAX_NUMBER {
                return Err(format!("a number can be at most {MAX_NUMBER}"));
            }
            number = Some(longer);
        }
        Ok(number)
    }

    /// Skips any blanks, and gives the next character in upper case.
    fn peek(&mut self) -> Option<char> {
        while self.text.get(self.next)?.is_whitespace() {
            self.next += 1;
        }
        Some(self.text[self.next].to_ascii_uppercase())
    }

    fn take(&mut self) -> Option<char> {
        let ch = self.peek()?;
        self.next += 1;
        Some(ch)
    }

    fn accept(&mut self, wanted: char) -> bool {
        let is_next = self.peek() == Some(wanted);
        if is_next {
            self.next += 1;
        }
        is_next
    }
}
