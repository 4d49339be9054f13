//! Statements. Each function adds what it computes to a local `hash`, so a wrong value shows.

use super::Generator;
use super::numbers::Number;
use super::places::{Storage, Use};
use super::types::{INT, Type};

impl Generator {
    /// Writes some declarations and statements, which nest at most `depth` deep.
    pub fn statements(&mut self, depth: u32) {
        for _ in 0..self.rng.u32(1..=3 + 2 * depth) {
            self.body.cost += self.body.repetitions;
            match self.rng.u32(..20) {
                0..3 => {
                    let is_static = !self.body.is_pure && self.one_in(5);
                    let ty = self.any_type(2);
                    self.declare(
                        ty,
                        if is_static { Storage::StaticLocal } else { Storage::Automatic },
                    );
                }
                3..8 if depth > 0 => self.control(depth - 1),
                8 => self.jump(),
                9 => self.any_call_statement(),
                10 | 11 if !self.body.is_pure => self.print(),
                12 if !self.body.is_pure && self.body.repetitions < 5 => self.idiom(),
                13..16 => self.update(),
                _ => self.assignment(),
            }
        }
    }

    /// Writes a block after `heading`, all but its closing brace.
    fn block(&mut self, heading: &str, depth: u32) {
        let start = self.variables.len();
        let outer_start = std::mem::replace(&mut self.body.block_start, start);

        self.open(heading);
        self.statements(depth);
        self.observe_from(start);

        self.variables.truncate(start);
        self.body.block_start = outer_start;
    }

    fn control(&mut self, depth: u32) {
        match self.rng.u32(..8) {
            0..3 => {
                let condition = self.condition(2);
                self.block(&format!("if ({condition})"), depth);
                if self.rng.bool() {
                    self.indent -= 1;
                    self.block("} else", depth);
                }
                self.close("}");
            }
            3..6 => self.repetition(depth),
            6 => self.switch(depth),
            _ => {
                let label = self.fresh_name("after");
                self.body.exits.push(label.clone());
                self.block("", depth);
                self.close("}");
                self.body.exits.pop();
                self.line(format!("{label}:;"));
            }
        }
    }

    /// Writes a loop of one of four kinds.
    fn repetition(&mut self, depth: u32) {
        let count = self.rng.usize(1..5);
        let i = self.fresh_name("i");
        let was_in_loop = self.body.is_in_loop;
        self.body.repetitions *= count;
        self.add_counter(&i);

        let kind = self.rng.u32(..5);
        if kind < 3 {
            self.line(format!("int {i} = {count};"));
        }
        let (heading, ending) = match kind {
            0 => (format!("again_{i}:"), format!("}} if (--{i}) goto again_{i};")),
            1 => (format!("while ({i}-- > 0)"), "}".to_owned()),
            2 => ("do".to_owned(), format!("}} while (({i} -= 1) != 0);")),
            _ => (format!("for (int {i} = 0; {i} < {count}; {i}++)"), "}".to_owned()),
        };
        self.body.is_in_loop |= kind != 0;
        self.block(&heading, depth);
        self.close(ending);

        self.variables.pop();
        self.body.repetitions /= count;
        self.body.is_in_loop = was_in_loop;
    }

    fn switch(&mut self, depth: u32) {
        let selector = self.integer(2).text;
        let mut labels = Vec::from_iter((-1..4).map(|number| format!("case {number}:")));
        labels.push("default:".to_owned());
        self.rng.shuffle(&mut labels);

        self.open(format!("switch (({selector}) % 4)"));
        for label in &labels[..self.rng.usize(1..5)] {
            self.block(label, depth.min(1));
            let ending = self.pick(&["}", "} break;", "} break;"]);
            self.close(ending);
        }
        self.close("}");
    }

    /// Writes a jump out of a loop or a block, if this is within one.
    fn jump(&mut self) {
        let mut jumps = Vec::from_iter(self.body.exits.iter().map(|label| format!("goto {label}")));
        if self.body.is_in_loop {
            jumps.extend(["break".to_owned(), "continue".to_owned()]);
        }

        if let Some(jump) = self.rng.choice(jumps) {
            let condition = self.condition(1);
            self.line(format!("if ({condition}) {jump};"));
        }
    }

    fn assignment(&mut self) {
        let is_assignable = |ty: &Type| !matches!(ty, Type::Array(..));
        let Some(place) = self.place(&is_assignable, Use::Write, 2) else { return };
        let value = self.value(&place.ty, 3);

        // One member of a union may not be assigned straight from another that overlaps it.
        let cast = match place.ty {
            Type::Integer(ty) if !value.contains(' ') => format!("({}) ", ty.name),
            _ => String::new(),
        };
        self.line(format!("{} = {cast}{value};", place.text));
    }

    /// Writes a compound assignment, an increment or a decrement, and may use its value.
    fn update(&mut self) {
        let is_number = |ty: &Type| ty.is_integer() || ty.is_real();
        let Some(place) = self.place(&is_number, Use::Write, 1) else { return };
        let target = place.text;
        let Type::Integer(ty) = place.ty else {
            let change = self.pick(&["/= 3", "/= -1.7f", "*= 0.9", "*= -0.25f"]);
            return self.line(format!("{target} {change};"));
        };

        let mut guard = String::new();
        let update = if self.one_in(3) {
            let (operator, test) = self.pick(&[("++", "< 1000"), ("--", "> -1000")]);
            if ty.is_signed && ty.bits >= INT.bits {
                guard = format!("if ({target} {test}) ");
            }
            if self.rng.bool() {
                format!("{operator}{target}")
            } else {
                format!("{target}{operator}")
            }
        } else {
            let old = Number::any(target.clone(), ty);
            loop {
                let operator = self.pick(&["+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^"]);
                let right = self.right_operand(operator, 2);
                if old.combined(operator, &right).is_some() {
                    break format!("{target} {operator}= {}", right.text);
                }
            }
        };

        let statement = match self.rng.u32(..4) {
            0 => format!("hash += {update}"),
            1 => format!("({}) && ({update}, hash++)", self.condition(1)),
            _ => update,
        };
        self.line(format!("{guard}{statement};"));
    }

    /// Adds the variables from the index `start` on to the hash.
    pub fn observe_from(&mut self, start: usize) {
        for index in start..self.variables.len() {
            let variable = self.variables[index].clone();
            self.observe(&variable.name, &variable.ty);
        }
    }

    /// Adds each number in `place` to the hash.
    pub fn observe(&mut self, place: &str, ty: &Type) {
        match ty {
            Type::Real(_) => self.line(format!("hash = hash * 31 + (long) ({place} * 1e9);")),
            Type::Record(record) => {
                for (name, ty) in &record.members {
                    self.observe(&format!("{place}.{name}"), ty);
                }
            }
            Type::Array(element, length) => {
                let k = self.fresh_name("k");
                self.open(format!("for (int {k} = 0; {k} < {length}; {k}++)"));
                self.observe(&format!("{place}[{k}]"), element);
                self.close("}");
                self.body.cost += self.body.repetitions * ty.scalars() / 4;
            }
            // One number behind a pointer is enough to show where it points.
            Type::Pointer(target, _) => {
                let (first, ty) = first_part(format!("{place}[0]"), target);
                self.observe(&first, ty);
            }
            _ => self.line(format!("hash = hash * 31 + {place};")),
        }
    }
}

/// The first number or pointer in `place`, and its type.
fn first_part(place: String, ty: &Type) -> (String, &Type) {
    match ty {
        Type::Array(element, _) => first_part(place + "[0]", element),
        Type::Record(record) => {
            let (name, ty) = &record.members[0];
            first_part(format!("{place}.{name}"), ty)
        }
        _ => (place, ty),
    }
}
