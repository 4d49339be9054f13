//! Seeded random PL/0 programs, on each machine that PL/0 compiles for.

use fastrand::Rng;

use super::{compile, rounds};
use crate::settings::Language;
use crate::trace::{Event, Flow, Point, replay};

/// Writes a program that ends, assigns before it reads, and keeps its numbers small.
struct Author {
    rng: Rng,
    variables: Vec<String>,
    procedures: Vec<String>,
    names: usize,
}

impl Author {
    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn variable(&mut self) -> String {
        self.variables[self.rng.usize(..self.variables.len())].clone()
    }

    fn factor(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => self.rng.u8(..20).to_string(),
            1 => "seven".into(),
            2 => format!("(-{})", self.variable()),
            _ => self.variable(),
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.factor();
        }
        let (left, right) = (self.expression(depth - 1), self.expression(depth - 1));
        match self.rng.u8(..6) {
            0 => format!("({left} - {right})"),
            1 => format!("({left} * {})", self.rng.u8(..5)),
            2 => format!("({left} / {})", self.rng.u8(1..6)),
            3 => format!("({left} + {right} + {left})"),
            _ => format!("({left} + {right})"),
        }
    }

    fn condition(&mut self) -> String {
        let (left, right) = (self.expression(1), self.expression(0));
        match ["odd", "=", "<>", "<", "<=", ">", ">="][self.rng.usize(..7)] {
            "odd" => format!("odd {left}"),
            relation => format!("{left} {relation} {right}"),
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.rng.u8(..if depth == 0 { 6 } else { 9 }) {
            0 | 1 => {
                let (target, value) = (self.variable(), self.expression(2));
                format!("begin {target} := {value}; {target} := {target} - {target} / 97 * 97 end")
            }
            2 | 3 if !self.procedures.is_empty() => {
                let callee = &self.procedures[self.rng.usize(..self.procedures.len())];
                format!("begin if fuel > 0 then begin fuel := fuel - 1; call {callee} end end")
            }
            2..6 => format!("write {}", self.expression(2)),
            6 => format!("begin if {} then {} end", self.condition(), self.statement(depth - 1)),
            7 => {
                let (condition, then) = (self.condition(), self.statement(depth - 1));
                format!("begin if {condition} then {then} else {} end", self.statement(depth - 1))
            }
            _ => {
                let (body, step) = (self.statement(depth - 1), self.rng.u8(2..6));
                let (counter, limit) = (self.variable(), self.rng.u8(..9));
                let test = format!("({counter} - {limit}) * fuel < 0");
                let next = format!(
                    "{counter} := {counter} + {step}; fuel := fuel - 1; if fuel < 0 then fuel := 0"
                );
                format!("while {test} do begin {body}; {next} end")
            }
        }
    }

    fn block(&mut self, level: u32) -> String {
        let seen = (self.variables.len(), self.procedures.len());
        // Few names, so that inner ones hide outer ones.
        let own: Vec<String> = ["a", "b", "c", "d"]
            .into_iter()
            .filter(|name| *name == "a" && level == 0 || self.rng.bool())
            .map(String::from)
            .collect();
        self.variables.extend(own.clone());
        let fuel = (level == 0).then(|| "fuel".to_owned());
        let declared: Vec<String> = own.iter().cloned().chain(fuel).collect();
        let mut text = if declared.is_empty() {
            String::new()
        } else {
            format!("var {};\n", declared.join(", "))
        };
        for _ in 0..if level < 4 { self.rng.u8(u8::from(level == 0)..3) } else { 0 } {
            let name = self.fresh("p");
            self.procedures.push(name.clone());
            text += &format!("procedure {name};\n{};\n", self.block(level + 1));
        }
        let mut body: Vec<String> =
            own.iter().map(|name| format!("{name} := {}", self.rng.u8(..9))).collect();
        body.extend((level == 0).then(|| "fuel := 40".to_owned()));
        body.extend((0..self.rng.u8(3..7)).map(|_| self.statement(2)));
        self.variables.truncate(seen.0);
        self.procedures.truncate(seen.1);
        format!("{text}begin\n  {}\nend", body.join(";\n  "))
    }
}

#[test]
fn every_machine_prints_the_same() {
    let (mut lines, mut long_routes) = (0, 0);
    for seed in 0..100 * rounds() {
        let mut author = Author {
            rng: Rng::with_seed(seed),
            variables: Vec::new(),
            procedures: Vec::new(),
            names: 0,
        };
        let program = format!("const seven = 7;\n{}.", author.block(0));
        let machines = [
            [("convention", "pm0"), ("access", "chain")],
            [("convention", "wirth"), ("access", "chain")],
            [("convention", "dragon"), ("access", "chain")],
            [("convention", "x86"), ("access", "display")],
        ];
        let outputs = machines.map(|flags| {
            let live = compile(&program, Language::Pl0, &flags, &program);
            let last = replay(&live, |_, event| {
                long_routes +=
                    usize::from(matches!(event, Event::Access { route, .. } if route.len() > 2));
                Flow::Continue(())
            });
            let last =
                last.unwrap_or_else(|fault| panic!("{}\n{program}", fault.render(None, None)));
            assert!(matches!(last.point, Point::End), "seed {seed}, {flags:?}\n{program}");
            last.output
        });
        assert!(
            outputs.iter().all(|output| *output == outputs[0]),
            "seed {seed}: {outputs:?}\n{program}"
        );
        lines += outputs[0].lines().count();
    }
    assert!(
        lines > 1_000 && long_routes > 1_000,
        "the programs must be worth running: {lines}, {long_routes}"
    );
}
