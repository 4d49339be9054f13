//! What a course does with strings and the heap. `idioms.c` has the patterns, and says what their
//! holes stand for.

use super::Generator;
use super::types::INTEGERS;

/// What every program starts with.
pub const PRELUDE: &str = include_str!("prelude.c");

const IDIOMS: &str = include_str!("idioms.c");

impl Generator {
    /// Writes a block from one of the patterns.
    pub fn idiom(&mut self) {
        let patterns: Vec<&str> = IDIOMS.trim_end().split("\n\n").skip(1).collect();
        let ty = self.pick(&INTEGERS[1..]).name;
        let count = self.rng.usize(1..9).to_string();
        let pattern = self.pick(&patterns).replace("$T", ty).replace("$N", &count);
        self.body.cost += 20 * self.body.repetitions;

        self.open("");
        for mut rest in pattern.lines() {
            let mut line = String::new();
            while let Some((before, after)) = rest.split_once('$') {
                let (hole, after) = after.split_at(1);
                line += before;
                line += &match hole {
                    "E" => format!("({})", self.integer(1).text),
                    "C" => format!("({})", self.condition(1)),
                    "S" => self.string_literal(),
                    _ => panic!("${hole} is no hole"),
                };
                rest = after;
            }
            self.line(line + rest);
        }
        self.close("}");
    }
}
