//! Calls of `printf`, with every kind of conversion.

use super::Generator;
use super::types::INT;

impl Generator {
    pub fn print(&mut self) {
        let mut format = String::new();
        let mut arguments = Vec::new();
        for _ in 0..self.rng.usize(1..4) {
            format += &self.conversion(&mut arguments);
            format += self.pick(&[" ", "|", ", ", "%% ", "\\t"]);
        }

        let call = format!(r#"printf("{format}\n", {});"#, arguments.join(", "));
        let usage = if self.one_in(4) { "hash += " } else { "" };
        self.line(format!("{usage}{call}"));
    }

    /// One conversion. What it takes is added to `arguments`.
    fn conversion(&mut self, arguments: &mut Vec<String>) -> String {
        let letter = self.pick(b"ddddiuuxXocsffFeEggGa") as char;
        let allowed_flags = match letter {
            'c' | 's' => "-",
            'u' => "-0",
            'x' | 'X' | 'o' => "-0#",
            'd' | 'i' => "-0+ ",
            _ => "-0+ #",
        };
        let flags: String = allowed_flags.chars().filter(|_| self.one_in(5)).collect();

        let width = if self.rng.bool() { self.amount(arguments) } else { String::new() };
        let has_precision = letter != 'c' && self.one_in(3);
        let precision = match has_precision {
            true if self.one_in(5) => ".0".to_owned(),
            true => format!(".{}", self.amount(arguments)),
            false => String::new(),
        };

        let (size, argument) = match letter {
            's' => ("", self.string_literal()),
            'c' => ("", format!("'A' + (int) ({})", self.index(26, 2))),
            'd' | 'i' | 'u' | 'x' | 'X' | 'o' => {
                let number = self.integer(3);
                if number.ty.bits <= INT.bits {
                    (self.pick(&["", "", "", "h", "hh"]), number.text)
                } else {
                    (self.pick(&["l", "ll"]), number.text)
                }
            }
            _ => (self.pick(&["", "", "l"]), self.real(3).text),
        };
        arguments.push(argument);
        format!("%{flags}{width}{precision}{size}{letter}")
    }

    /// A width or a precision.
    fn amount(&mut self, arguments: &mut Vec<String>) -> String {
        if self.one_in(5) {
            arguments.push(self.rng.i32(-12..16).to_string());
            return "*".to_owned();
        }
        self.rng.u32(1..22).to_string()
    }

    /// A literal of at most 12 characters.
    pub fn string_literal(&mut self) -> String {
        let pieces = ["a", "b", "ab", "Z", "e", " ", ",", "1", "42", "-", "\\t", "\\\"", "\\101"];
        let text: String = (0..self.rng.usize(..7)).map(|_| self.pick(&pieces)).collect();
        format!("\"{text}\"")
    }
}
