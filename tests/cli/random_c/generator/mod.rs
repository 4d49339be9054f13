//! Random C programs that are well defined by construction.
//!
//! - Each number has known bounds, so no signed operation overflows and no subscript is out of range.
//! - Every variable is initialized, and a pointer only leads to something that outlives it.
//! - An expression has no side effects, so the order of its evaluation never matters.
//!
//! This file makes the declarations of a program. Go on to `statements.rs`, and from there to
//! `numbers.rs` and `places.rs`.

mod formats;
mod functions;
mod idioms;
mod numbers;
mod places;
mod statements;
mod types;

use fastrand::Rng;

use functions::{Body, Function};
use places::{Storage, Variable};
use types::{INTEGERS, Record, Type};

/// The program for a seed.
pub fn program(seed: u64) -> String {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        text: idioms::PRELUDE.to_owned(),
        indent: 0,
        names_made: 0,
        records: Vec::new(),
        variables: Vec::new(),
        functions: Vec::new(),
        body: Body::default(),
    };

    generator.globals();
    for _ in 0..generator.rng.usize(2..5) {
        generator.function_family();
    }
    generator.main_function();
    generator.text
}

struct Generator {
    rng: Rng,
    text: String,
    indent: usize,
    names_made: u32,
    /// The structures and unions that have been declared.
    records: Vec<Type>,
    /// The variables that are in scope, oldest first.
    variables: Vec<Variable>,
    functions: Vec<Function>,
    body: Body,
}

impl Generator {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text += &format!("{}{}\n", "    ".repeat(self.indent), line.as_ref());
    }

    /// Writes a line that ends with an opening brace.
    fn open(&mut self, heading: impl AsRef<str>) {
        self.line(format!("{} {{", heading.as_ref()).trim_start());
        self.indent += 1;
    }

    fn close(&mut self, line: impl AsRef<str>) {
        self.indent -= 1;
        self.line(line);
    }

    fn fresh_name(&mut self, prefix: &str) -> String {
        self.names_made += 1;
        format!("{prefix}{}", self.names_made)
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn globals(&mut self) {
        // With these, there is always a variable of each kind to choose.
        let integer = Type::Integer(self.pick(INTEGERS));
        let row = Type::Array(integer.clone().into(), self.rng.usize(2..7));
        for ty in [integer, Type::Real("double"), row] {
            self.declare(ty, Storage::Global);
        }

        for _ in 0..self.rng.usize(4..9) {
            if self.one_in(2) {
                self.record();
            }
            let ty = self.any_type(3);
            self.declare(ty, Storage::Global);
        }
    }

    /// A type with at most `rank` dimensions.
    fn any_type(&mut self, rank: u32) -> Type {
        match self.rng.u32(..12) {
            0 | 1 => Type::Real(self.pick(&["float", "double"])),
            2..5 if rank > 0 => {
                let element = self.any_type(rank - 1);
                if element.scalars() > 16 {
                    return element;
                }
                Type::Array(element.into(), self.rng.usize(1..5))
            }
            5 | 6 if !self.records.is_empty() => self.pick(&self.records.clone()),
            7 | 8 => self.pointer_type(),
            _ => Type::Integer(self.pick(INTEGERS)),
        }
    }

    /// Declares a structure or a union.
    fn record(&mut self) {
        let is_union = self.one_in(4);
        let mut members = Vec::new();
        for _ in 0..self.rng.usize(2..5) {
            let ty = if is_union { self.eight_bytes() } else { self.any_type(2) };
            if members.is_empty() || ty.scalars() <= 12 {
                members.push((self.fresh_name("m"), ty));
            }
        }

        let keyword = if is_union { "union" } else { "struct" };
        let tag = self.fresh_name("Record");
        let has_typedef = self.rng.bool();
        let name = if has_typedef { tag.clone() } else { format!("{keyword} {tag}") };

        self.open(if has_typedef { format!("typedef {keyword}") } else { name.clone() });
        for (member, ty) in &members {
            self.line(format!("{};", ty.declaration(member)));
        }
        self.close(if has_typedef { format!("}} {tag};") } else { "};".to_owned() });
        self.records.push(Type::Record(Record { name, is_union, members }.into()));
    }

    /// A member of a union. All have one size, so each can be read whichever was last written.
    fn eight_bytes(&mut self) -> Type {
        let integer = self.pick(&INTEGERS[1..]);
        match integer.bits {
            64 => Type::Integer(integer),
            bits => Type::Array(Type::Integer(integer).into(), 64 / bits as usize),
        }
    }

    /// Declares a variable, which may hide a local one of an enclosing block.
    fn declare(&mut self, ty: Type, storage: Storage) {
        let outer = &self.variables[..self.body.block_start];
        let hidden = self.rng.choice(outer).filter(|it| it.storage == Storage::Automatic).cloned();
        let name = match hidden {
            Some(hidden) if !hidden.is_fixed && !self.is_hidden(&hidden.name) => hidden.name,
            _ => self.fresh_name("v"),
        };

        // The name is in scope in its own initializer, where it must not be used.
        let index = self.variables.len();
        self.variables.push(Variable {
            name: name.clone(),
            ty: Type::Unusable,
            storage,
            is_fixed: false,
        });

        let is_static = storage != Storage::Automatic;
        let mut line = ty.declaration(&name);
        if storage == Storage::StaticLocal || is_static && self.one_in(4) {
            line.insert_str(0, "static ");
        }
        if !is_static || ty.has_pointer() || !self.one_in(4) {
            line += &format!(" = {}", self.initializer(&ty, is_static, true));
        }
        self.line(line + ";");
        self.variables[index].ty = ty;
    }

    /// Whether more than one variable in scope has this name.
    fn is_hidden(&self, name: &str) -> bool {
        self.variables.iter().filter(|variable| variable.name == name).count() > 1
    }

    /// An initializer. Only a pointer that `is_whole` variable may lead to a local one.
    fn initializer(&mut self, ty: &Type, is_constant: bool, is_whole: bool) -> String {
        let mut items: Vec<(String, Type)> = match ty {
            Type::Array(element, length) => {
                (0..*length).map(|index| (format!("[{index}]"), (**element).clone())).collect()
            }
            Type::Record(record) => {
                let count = if record.is_union { 1 } else { record.members.len() };
                let members = record.members[..count].iter();
                members.map(|(name, ty)| (format!(".{name}"), ty.clone())).collect()
            }
            Type::Pointer(target, reach) if is_constant => {
                return self.constant_pointer(target, *reach);
            }
            Type::Pointer(target, reach) => return self.pointer(target, *reach, is_whole),
            Type::Integer(_) if is_constant => return self.integer_literal().text,
            Type::Real(_) if is_constant => return self.real_literal().text,
            _ => return self.value(ty, u32::from(is_whole) * 2),
        };

        // What is left out is zero, which will not do for a pointer.
        let is_designated = self.one_in(5);
        if is_designated {
            self.rng.shuffle(&mut items);
        }
        if !ty.has_pointer() && self.one_in(3) {
            items.truncate(self.rng.usize(1..=items.len()));
        }

        let mut values = Vec::new();
        for (designator, ty) in items {
            let value = self.initializer(&ty, is_constant, false);
            values.push(if is_designated { format!("{designator} = {value}") } else { value });
        }
        format!("{{{}}}", values.join(", "))
    }
}
