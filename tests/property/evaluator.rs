//! An independent evaluator of the model: environments and closures, with no frames, addresses or
//! displays. It knows the rules of a language, and nothing of how they are carried out.

use std::collections::HashMap;

use super::model::{
    Argument, Call, Expression, LENGTH, MODULUS, Mode, Parameter, Program, Routine, Statement,
};

/// All that may change what a program prints.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub dynamic_scope: bool,
    pub shallow_binding: bool,
    pub pass: Option<Mode>,
    pub address_at_return: bool,
    pub copies_from_the_right: bool,
    pub arguments_from_the_right: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    pub output: String,
    pub fails: bool,
}

/// An index into the store.
type Location = usize;
/// An index into the environments. A later one is newer.
type Scope = usize;

/// Where a piece of text is evaluated.
#[derive(Clone, Copy)]
struct Here {
    /// The activation in whose text it stands.
    scope: Scope,
    /// Where it is used, if it is the argument of a macro.
    expanded_in: Option<Scope>,
}

impl Here {
    fn user(self) -> Scope {
        self.expanded_in.unwrap_or(self.scope)
    }
}

#[derive(Clone, Copy)]
enum Binding<'p> {
    Variable(Location),
    Declared(&'p Routine, Scope),
    Closure(&'p Routine, Scope),
    Name(&'p Expression, Scope),
    Need(&'p Expression, Scope),
    Macro(&'p Expression, Scope),
}

struct Environment<'p> {
    routine: &'p Routine,
    names: HashMap<String, Binding<'p>>,
    /// The activation that encloses this one. There is none under dynamic scope.
    outer: Option<Scope>,
    /// The activation whose bindings were in force when this one began.
    before: Option<Scope>,
}

enum Stop {
    Error,
    Raised,
    Goto(Scope),
}

struct Evaluator<'p> {
    rules: Rules,
    /// The array `v` comes first.
    store: Vec<i64>,
    environments: Vec<Environment<'p>>,
    /// By name, each routine and the one that declares it.
    parents: HashMap<&'p str, &'p Routine>,
    fuel: i64,
    output: String,
}

pub fn outcome(program: &Program, rules: Rules) -> Outcome {
    let mut evaluator = Evaluator {
        rules,
        store: (0..LENGTH).collect(),
        environments: Vec::new(),
        parents: HashMap::new(),
        fuel: program.fuel,
        output: String::new(),
    };
    let scope = evaluator.open(&program.main, HashMap::new(), None, None);
    let fails = evaluator.body(scope).is_err();
    Outcome { output: evaluator.output, fails }
}

fn ordered(count: usize, from_the_right: bool) -> Vec<usize> {
    if from_the_right { (0..count).rev().collect() } else { (0..count).collect() }
}

fn is_variable(expression: &Expression) -> bool {
    matches!(expression, Expression::Variable(_) | Expression::Element(_))
}

impl<'p> Evaluator<'p> {
    fn allocate(&mut self, value: i64) -> Location {
        self.store.push(value);
        self.store.len() - 1
    }

    fn open(
        &mut self,
        routine: &'p Routine,
        mut names: HashMap<String, Binding<'p>>,
        outer: Option<Scope>,
        before: Option<Scope>,
    ) -> Scope {
        let scope = self.environments.len();
        for &(name, value) in &routine.locals {
            names.insert(name.to_owned(), Binding::Variable(self.allocate(value)));
        }
        for inner in &routine.inner {
            self.parents.insert(&inner.name, routine);
            names.insert(inner.name.clone(), Binding::Declared(inner, scope));
        }
        names.insert(format!("result of {}", routine.name), Binding::Variable(self.allocate(1)));
        self.environments.push(Environment { routine, names, outer, before });
        scope
    }

    fn backward(&self, from: Scope) -> impl Iterator<Item = Scope> {
        std::iter::successors(Some(from), |&scope| self.environments[scope].before)
    }

    fn newest(&self, routine: &str, from: Scope) -> Result<Scope, Stop> {
        self.backward(from)
            .find(|&scope| self.environments[scope].routine.name == routine)
            .ok_or(Stop::Error)
    }

    /// The activation of `routine`, which is the routine of `scope` or encloses it.
    fn enclosing(&self, routine: &str, scope: Scope) -> Result<Scope, Stop> {
        if self.rules.dynamic_scope {
            return self.newest(routine, scope);
        }
        let mut outward =
            std::iter::successors(Some(scope), |&inner| self.environments[inner].outer);
        Ok(outward
            .find(|&scope| self.environments[scope].routine.name == routine)
            .expect("it encloses"))
    }

    /// The routine whose declaration of `name` is visible in the text of `scope`, and whether it
    /// is a name that the text alone decides: a declared routine, or the formal of a macro.
    fn declarer(&self, name: &str, scope: Scope) -> (&'p Routine, bool) {
        let mut outward = std::iter::successors(Some(self.environments[scope].routine), |inner| {
            self.parents.get(inner.name.as_str()).copied()
        });
        let declared = outward.find_map(|routine| {
            let parameter = routine.parameters.iter().find_map(|parameter| match *parameter {
                Parameter::Data(own, mode) => {
                    (own == name).then(|| self.rules.pass.unwrap_or(mode) == Mode::Macro)
                }
                Parameter::Procedure(own) => (own == name).then_some(false),
            });
            let local = routine.locals.iter().any(|(own, _)| *own == name).then_some(false);
            let inner = routine.inner.iter().any(|inner| inner.name == name).then_some(true);
            Some((routine, parameter.or(local).or(inner)?))
        });
        declared.expect("every name is declared")
    }

    /// The activation that holds what `name` means.
    fn holder(&self, name: &str, here: Here) -> Result<Scope, Stop> {
        let (declarer, is_textual) = self.declarer(name, here.scope);
        let binds = |scope: &Scope| {
            self.environments[*scope]
                .names
                .get(name)
                .is_some_and(|binding| !matches!(binding, Binding::Macro(..)))
        };
        let onward = |&scope: &Scope| match self.rules.dynamic_scope {
            true => self.environments[scope].before,
            false => self.environments[scope].outer,
        };
        match std::iter::successors(Some(here.user()), onward).find(binds) {
            Some(scope) if !is_textual => Ok(scope),
            None if !is_textual && self.rules.dynamic_scope => Err(Stop::Error),
            _ => self.enclosing(&declarer.name, here.scope),
        }
    }

    /// Where the value of `expression` is, and whether that is a variable.
    fn place(
        &mut self,
        expression: &'p Expression,
        here: Here,
        to_assign: bool,
    ) -> Result<(Location, bool), Stop> {
        let name = match expression {
            Expression::Variable(name) => *name,
            Expression::Element(index) => {
                return Ok(((self.value(index, here)? % LENGTH) as usize, true));
            }
            _ => {
                let value = self.value(expression, here)?;
                return Ok((self.allocate(value), false));
            }
        };
        let holder = self.holder(name, here)?;
        match self.environments[holder].names[name] {
            Binding::Variable(location) => Ok((location, true)),
            Binding::Name(text, scope) => {
                self.place(text, Here { scope, expanded_in: None }, to_assign)
            }
            Binding::Macro(text, scope) => {
                self.place(text, Here { scope, expanded_in: Some(here.user()) }, to_assign)
            }
            Binding::Need(text, scope) => {
                let value = if to_assign {
                    0
                } else {
                    self.value(text, Here { scope, expanded_in: None })?
                };
                let location = self.allocate(value);
                self.environments[holder]
                    .names
                    .insert(name.to_owned(), Binding::Variable(location));
                Ok((location, true))
            }
            Binding::Declared(..) | Binding::Closure(..) => panic!("{name} is no variable"),
        }
    }

    fn value(&mut self, expression: &'p Expression, here: Here) -> Result<i64, Stop> {
        Ok(match expression {
            Expression::Number(number) => *number,
            Expression::Sum(left, right) => {
                (self.value(left, here)? + self.value(right, here)?) % MODULUS
            }
            Expression::Product(left, right) => {
                (self.value(left, here)? * self.value(right, here)?) % MODULUS
            }
            Expression::Call(call) => self.call(call, here)?,
            Expression::Variable(_) | Expression::Element(_) => {
                let (location, _) = self.place(expression, here, false)?;
                self.store[location]
            }
        })
    }

    fn assign(&mut self, target: &'p Expression, value: i64, here: Here) -> Result<(), Stop> {
        let (location, true) = self.place(target, here, true)? else { return Err(Stop::Error) };
        self.store[location] = value;
        Ok(())
    }

    /// What the name of a routine or of a procedure parameter means.
    fn routine(&self, name: &str, here: Here) -> Result<Binding<'p>, Stop> {
        let (declarer, is_declared) = self.declarer(name, here.scope);
        if is_declared && self.rules.dynamic_scope {
            return Ok(Binding::Declared(
                declarer
                    .inner
                    .iter()
                    .find(|inner| inner.name == name)
                    .expect("it is declared there"),
                here.user(),
            ));
        }
        Ok(self.environments[self.holder(name, here)?].names[name])
    }

    fn call(&mut self, call: &'p Call, here: Here) -> Result<i64, Stop> {
        let called = self.routine(&call.name, here)?;
        let (Binding::Declared(routine, mut environment)
        | Binding::Closure(routine, mut environment)) = called
        else {
            panic!("{} is no routine", call.name)
        };
        let (mut names, mut copies) = (HashMap::new(), Vec::new());
        for at in ordered(call.arguments.len(), self.rules.arguments_from_the_right) {
            let (name, binding) = match (routine.parameters[at], &call.arguments[at]) {
                (Parameter::Procedure(name), Argument::Routine(passed)) => match self
                    .routine(passed, here)?
                {
                    Binding::Declared(routine, scope) => (name, Binding::Closure(routine, scope)),
                    passed_on => (name, passed_on),
                },
                (Parameter::Data(name, mode), Argument::Data(text)) => (
                    name,
                    self.pass(self.rules.pass.unwrap_or(mode), text, here, |copy| {
                        copies.push((at, copy))
                    })?,
                ),
                _ => panic!("arguments fit their parameters"),
            };
            names.insert(name.to_owned(), binding);
        }
        if self.rules.shallow_binding && matches!(called, Binding::Closure(..)) {
            environment = match self.rules.dynamic_scope {
                true => here.user(),
                false => self.newest(&self.parents[routine.name.as_str()].name, here.scope)?,
            };
        }
        let scope = match self.rules.dynamic_scope {
            true => self.open(routine, names, None, Some(environment)),
            false => self.open(routine, names, Some(environment), Some(here.scope)),
        };
        if self.fuel > 0 {
            self.fuel -= 1;
            self.body(scope)?;
        }
        let result = self.store[self.result(&routine.name, scope)?];
        copies.sort_by_key(|(at, _)| *at);
        for at in ordered(copies.len(), self.rules.copies_from_the_right) {
            match copies[at].1 {
                (_, from, Some(to)) => self.store[to] = self.store[from],
                (text, from, None) => self.assign(text, self.store[from], here)?,
            }
        }
        Ok(result)
    }

    /// Binds a parameter. One that is copied back goes to `copy`, with where it is and where it goes.
    fn pass(
        &mut self,
        mode: Mode,
        text: &'p Expression,
        here: Here,
        copy: impl FnOnce((&'p Expression, Location, Option<Location>)),
    ) -> Result<Binding<'p>, Stop> {
        Ok(match mode {
            Mode::Name => Binding::Name(text, here.scope),
            Mode::Need => Binding::Need(text, here.scope),
            Mode::Macro => Binding::Macro(text, here.scope),
            Mode::Reference => Binding::Variable(self.place(text, here, false)?.0),
            Mode::Value | Mode::Result | Mode::ValueResult => {
                let copies_back = mode != Mode::Value && is_variable(text);
                let to = if copies_back && !self.rules.address_at_return {
                    Some(self.place(text, here, false)?.0)
                } else {
                    None
                };
                let value = match (mode, to) {
                    (Mode::Result, _) => 0,
                    (_, Some(to)) => self.store[to],
                    (_, None) => self.value(text, here)?,
                };
                let own = self.allocate(value);
                if copies_back {
                    copy((text, own, to));
                }
                Binding::Variable(own)
            }
        })
    }

    fn result(&self, function: &str, scope: Scope) -> Result<Location, Stop> {
        match self.environments[self.enclosing(function, scope)?].names
            [&format!("result of {function}")]
        {
            Binding::Variable(location) => Ok(location),
            _ => panic!("a result is a variable"),
        }
    }

    fn body(&mut self, scope: Scope) -> Result<(), Stop> {
        match self.statements(&self.environments[scope].routine.body, scope) {
            Err(Stop::Goto(target)) if target == scope => Ok(()),
            other => other,
        }
    }

    fn statements(&mut self, statements: &'p [Statement], scope: Scope) -> Result<(), Stop> {
        statements.iter().try_for_each(|statement| self.statement(statement, scope))
    }

    fn statement(&mut self, statement: &'p Statement, scope: Scope) -> Result<(), Stop> {
        let here = Here { scope, expanded_in: None };
        match statement {
            Statement::Assign(target, value) => {
                let value = self.value(value, here)?;
                self.assign(target, value, here)?;
            }
            Statement::Result(function, value) => {
                let value = self.value(value, here)?;
                let location = self.result(function, scope)?;
                self.store[location] = value;
            }
            Statement::Write(value) => {
                let value = self.value(value, here)?;
                self.output += &format!("{value}\n");
            }
            Statement::Call(call) => drop(self.call(call, here)?),
            Statement::If(left, right, then, otherwise) => {
                let holds = self.value(left, here)? < self.value(right, here)?;
                self.statements(if holds { then } else { otherwise }, scope)?;
            }
            Statement::Raise => return Err(Stop::Raised),
            Statement::Goto(routine) => return Err(Stop::Goto(self.enclosing(routine, scope)?)),
            Statement::Except(body, handler) => match self.statements(body, scope) {
                Err(Stop::Raised) => self.statements(handler, scope)?,
                other => other?,
            },
            Statement::Finally(body, last) => match self.statements(body, scope) {
                Err(Stop::Error) => return Err(Stop::Error),
                other => self.statements(last, scope).and(other)?,
            },
        }
        Ok(())
    }
}
