//! Seeded random PL/0 programs, on each machine that PL/0 compiles for.

use fastrand::Rng;

use super::{Compiler, Flags, rounds};
use crate::settings::Language;
use crate::trace::{Event, Flow, RunPoint, replay};

/// How deep procedures may be nested within the main block.
const MAX_LEVEL: u32 = 4;

/// Writes a program that ends, assigns before it reads, and keeps its numbers small. It ends
/// because each call and each round of a loop burns one unit of `fuel`.
struct Generator {
    rng: Rng,
    /// The variables that are visible in the block that is being written.
    variables: Vec<&'static str>,
    /// The procedures that can be called from it.
    procedures: Vec<String>,
    procedures_made: usize,
}

impl Generator {
    fn program(seed: u64) -> String {
        let mut generator = Self {
            rng: Rng::with_seed(seed),
            variables: Vec::new(),
            procedures: Vec::new(),
            procedures_made: 0,
        };
        format!("const seven = 7;\n{}.", generator.block(0))
    }

    fn variable(&mut self) -> &'static str {
        self.variables[self.rng.usize(..self.variables.len())]
    }

    fn factor(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => self.rng.u8(..20).to_string(),
            1 => "seven".into(),
            2 => format!("(-{})", self.variable()),
            _ => self.variable().into(),
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.factor();
        }

        let left = self.expression(depth - 1);
        let right = self.expression(depth - 1);
        match self.rng.u8(..6) {
            0 => format!("({left} - {right})"),
            1 => format!("({left} * {})", self.rng.u8(..5)),
            2 => format!("({left} / {})", self.rng.u8(1..6)),
            3 => format!("({left} + {right} + {left})"),
            _ => format!("({left} + {right})"),
        }
    }

    fn condition(&mut self) -> String {
        let left = self.expression(1);
        let right = self.expression(0);
        match ["odd", "=", "<>", "<", "<=", ">", ">="][self.rng.usize(..7)] {
            "odd" => format!("odd {left}"),
            relation => format!("{left} {relation} {right}"),
        }
    }

    /// A statement within which others are nested at most `depth` deep.
    fn statement(&mut self, depth: u32) -> String {
        // Only the first six kinds hold no other statement.
        let kinds = if depth == 0 { 6 } else { 9 };
        match self.rng.u8(..kinds) {
            0 | 1 => {
                // The second assignment keeps the value below 97.
                let target = self.variable();
                let value = self.expression(2);
                format!("begin {target} := {value}; {target} := {target} - {target} / 97 * 97 end")
            }
            2 | 3 if !self.procedures.is_empty() => {
                let callee = &self.procedures[self.rng.usize(..self.procedures.len())];
                format!("begin if fuel > 0 then begin fuel := fuel - 1; call {callee} end end")
            }
            2..6 => format!("write {}", self.expression(2)),
            6 => format!("begin if {} then {} end", self.condition(), self.statement(depth - 1)),
            7 => {
                let condition = self.condition();
                let then = self.statement(depth - 1);
                let otherwise = self.statement(depth - 1);
                format!("begin if {condition} then {then} else {otherwise} end")
            }
            _ => self.while_loop(depth),
        }
    }

    fn while_loop(&mut self, depth: u32) -> String {
        let body = self.statement(depth - 1);
        let step = self.rng.u8(2..6);
        let counter = self.variable();
        let limit = self.rng.u8(..9);

        // PL/0 has no `and`. The product is negative while there is fuel and the counter is short.
        let test = format!("({counter} - {limit}) * fuel < 0");
        let burn = "fuel := fuel - 1; if fuel < 0 then fuel := 0";
        format!("while {test} do begin {body}; {counter} := {counter} + {step}; {burn} end")
    }

    fn block(&mut self, level: u32) -> String {
        let is_main = level == 0;
        let variables_outside = self.variables.len();
        let procedures_outside = self.procedures.len();

        // There are few names, so that inner ones hide outer ones. The main block has at least one.
        let mut locals = vec!["a", "b", "c", "d"];
        locals.retain(|&name| (is_main && name == "a") || self.rng.bool());
        self.variables.extend(&locals);

        let mut text = String::new();
        if is_main {
            text += &format!("var {}, fuel;\n", locals.join(", "));
        } else if !locals.is_empty() {
            text += &format!("var {};\n", locals.join(", "));
        }
        text += &self.procedure_declarations(level);

        let mut body = Vec::new();
        for name in locals {
            body.push(format!("{name} := {}", self.rng.u8(..9)));
        }
        if is_main {
            body.push("fuel := 40".into());
        }
        for _ in 0..self.rng.u8(3..7) {
            body.push(self.statement(2));
        }

        self.variables.truncate(variables_outside);
        self.procedures.truncate(procedures_outside);
        format!("{text}begin\n  {}\nend", body.join(";\n  "))
    }

    /// The procedures of a block at `level`.
    fn procedure_declarations(&mut self, level: u32) -> String {
        let count = match level {
            0 => self.rng.u8(1..3),
            MAX_LEVEL => 0,
            _ => self.rng.u8(0..3),
        };

        let mut text = String::new();
        for _ in 0..count {
            self.procedures_made += 1;
            let name = format!("p{}", self.procedures_made);
            self.procedures.push(name.clone());
            text += &format!("procedure {name};\n{};\n", self.block(level + 1));
        }
        text
    }
}

const MACHINES: [&Flags; 4] = [
    &[("convention", "pm0"), ("access", "chain")],
    &[("convention", "wirth"), ("access", "chain")],
    &[("convention", "dragon"), ("access", "chain")],
    &[("convention", "x86"), ("access", "display")],
];

#[test]
fn every_machine_prints_the_same() {
    let mut compiler = Compiler::new(Language::Pl0);
    let mut lines = 0;
    let mut long_routes = 0;
    for seed in 0..100 * rounds() {
        let program = Generator::program(seed);

        let mut outputs = Vec::new();
        for flags in MACHINES {
            let context = format!("seed {seed}, {flags:?}\n{program}");
            let live = compiler.compile(&program, flags, &context);
            let last = replay(&live, |_, event| {
                if matches!(event, Event::Access { route, .. } if route.len() > 2) {
                    long_routes += 1;
                }
                Flow::Continue(())
            });
            let last =
                last.unwrap_or_else(|fault| panic!("{}\n{context}", fault.render(None, None)));
            assert!(matches!(last.point, RunPoint::End), "{context}");
            outputs.push(last.output);
        }

        let all_agree = outputs.iter().all(|output| *output == outputs[0]);
        assert!(all_agree, "seed {seed}: {outputs:?}\n{program}");
        lines += outputs[0].lines().count();
    }

    assert!(lines > 1_000, "the programs print only {lines} lines");
    assert!(long_routes > 1_000, "the programs follow only {long_routes} long routes");
}
