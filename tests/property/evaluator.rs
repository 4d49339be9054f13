//! An independent evaluator of the model: environments and closures, with no frames, addresses or
//! displays. The machine must print what this prints.

use std::cell::RefCell;
use std::collections::HashMap;

use super::model::{
    Argument, Call, Expression, LENGTH, MODULUS, Parameter, Program, Routine, Statement,
};

/// An index into the store.
type Location = usize;
/// An index into the environments.
type Scope = usize;

#[derive(Clone, Copy)]
enum Binding<'p> {
    Variable(Location),
    Closure(&'p Routine, Scope),
}

struct Environment<'p> {
    names: HashMap<String, Binding<'p>>,
    outer: Option<Scope>,
}

#[derive(Default)]
struct Evaluator<'p> {
    /// The array `v` comes first.
    store: RefCell<Vec<i64>>,
    environments: Vec<Environment<'p>>,
    fuel: i64,
    output: String,
}

pub fn output(program: &Program) -> String {
    let mut evaluator = Evaluator {
        store: RefCell::new((0..LENGTH).collect()),
        fuel: program.fuel,
        ..Evaluator::default()
    };
    let scope = evaluator.open(&program.main, HashMap::new(), None);
    evaluator.statements(&program.main.body, scope);
    evaluator.output
}

impl<'p> Evaluator<'p> {
    fn allocate(&self, value: i64) -> Binding<'p> {
        self.store.borrow_mut().push(value);
        Binding::Variable(self.store.borrow().len() - 1)
    }

    fn open(
        &mut self,
        routine: &'p Routine,
        mut names: HashMap<String, Binding<'p>>,
        outer: Option<Scope>,
    ) -> Scope {
        let scope = self.environments.len();
        names.extend(
            routine.locals.iter().map(|&(name, value)| (name.to_owned(), self.allocate(value))),
        );
        names.extend(
            routine.inner.iter().map(|inner| (inner.name.clone(), Binding::Closure(inner, scope))),
        );
        names.insert(format!("result of {}", routine.name), self.allocate(1));
        self.environments.push(Environment { names, outer });
        scope
    }

    fn find(&self, name: &str, scope: Scope) -> Binding<'p> {
        let mut outward =
            std::iter::successors(Some(scope), |&inner| self.environments[inner].outer);
        outward
            .find_map(|scope| self.environments[scope].names.get(name).copied())
            .expect("every name is declared")
    }

    fn location(&self, name: &str, scope: Scope) -> Location {
        let Binding::Variable(location) = self.find(name, scope) else {
            panic!("{name} is no variable")
        };
        location
    }

    fn place(&mut self, variable: &'p Expression, scope: Scope) -> Location {
        match variable {
            Expression::Variable(name) => self.location(name, scope),
            Expression::Element(index) => (self.value(index, scope) % LENGTH) as usize,
            _ => panic!("only variables are assigned to"),
        }
    }

    fn value(&mut self, expression: &'p Expression, scope: Scope) -> i64 {
        match expression {
            Expression::Number(number) => *number,
            Expression::Sum(left, right) => {
                (self.value(left, scope) + self.value(right, scope)) % MODULUS
            }
            Expression::Product(left, right) => {
                (self.value(left, scope) * self.value(right, scope)) % MODULUS
            }
            Expression::Call(call) => self.call(call, scope),
            Expression::Variable(_) | Expression::Element(_) => {
                let location = self.place(expression, scope);
                self.store.borrow()[location]
            }
        }
    }

    fn call(&mut self, call: &'p Call, scope: Scope) -> i64 {
        let Binding::Closure(routine, enclosing) = self.find(&call.name, scope) else {
            panic!("{} is no routine", call.name)
        };
        let bound = routine.parameters.iter().zip(&call.arguments).map(|pair| match pair {
            (Parameter::Value(name), Argument::Data(value)) => {
                let value = self.value(value, scope);
                (name.to_string(), self.allocate(value))
            }
            (Parameter::Var(name), Argument::Data(variable)) => {
                (name.to_string(), Binding::Variable(self.place(variable, scope)))
            }
            (Parameter::Procedure(name), Argument::Routine(passed)) => {
                (name.to_string(), self.find(passed, scope))
            }
            _ => panic!("arguments fit their parameters"),
        });
        let bound = bound.collect();
        let inner = self.open(routine, bound, Some(enclosing));
        if self.fuel > 0 {
            self.fuel -= 1;
            self.statements(&routine.body, inner);
        }
        self.store.borrow()[self.location(&format!("result of {}", routine.name), inner)]
    }

    fn statements(&mut self, statements: &'p [Statement], scope: Scope) {
        for statement in statements {
            match statement {
                Statement::Assign(target, value) => {
                    let value = self.value(value, scope);
                    let location = self.place(target, scope);
                    self.store.borrow_mut()[location] = value;
                }
                Statement::Result(function, value) => {
                    let value = self.value(value, scope);
                    self.store.borrow_mut()
                        [self.location(&format!("result of {function}"), scope)] = value;
                }
                Statement::Write(value) => {
                    let value = self.value(value, scope);
                    self.output += &format!("{value}\n");
                }
                Statement::Call(call) => {
                    self.call(call, scope);
                }
                Statement::If(left, right, then, otherwise) => {
                    let holds = self.value(left, scope) < self.value(right, scope);
                    self.statements(if holds { then } else { otherwise }, scope);
                }
            }
        }
    }
}
