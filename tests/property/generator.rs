//! Random nested programs. Names come from a small stock, so that they often hide one another.

use fastrand::Rng;

use super::model::{
    Argument, Call, Expression, MODES, Mode, Name, Parameter, Program, Routine, Statement,
};

const VARIABLES: [Name; 4] = ["a", "b", "c", "d"];
const DEEPEST: usize = 4;

/// A routine that can be called.
#[derive(Clone)]
struct Callable {
    name: String,
    is_function: bool,
    parameters: Vec<Parameter>,
}

struct Generator {
    random: Rng,
    routines_made: usize,
    visible: Vec<Callable>,
    open_functions: Vec<String>,
    open_routines: Vec<String>,
    traits: Traits,
}

/// What a program may have besides nested routines and closures.
#[derive(Clone, Copy)]
pub struct Traits {
    /// Parameters are declared with every mode, not only by value and reference.
    pub all_modes: bool,
    /// Nearly all arguments are variables, so that a run by name is not soon cut short.
    pub passes_variables: bool,
    pub leaving: Leaving,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaving {
    Never,
    ByRaise,
    ByGoto,
}

pub fn program(seed: u64, traits: Traits) -> Program {
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        routines_made: 0,
        visible: Vec::new(),
        open_functions: Vec::new(),
        open_routines: Vec::new(),
        traits,
    };
    let heading = Callable { name: "Random".into(), is_function: false, parameters: Vec::new() };
    Program { main: generator.routine(heading, VARIABLES.to_vec(), 0), fuel: 16 }
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.u32(..bound as u32) as usize
    }

    fn pick(&mut self, fits: impl Fn(&Callable) -> bool) -> Option<Callable> {
        let fitting: Vec<Callable> =
            self.visible.iter().filter(|callable| fits(callable)).cloned().collect();
        (!fitting.is_empty()).then(|| fitting[self.below(fitting.len())].clone())
    }

    fn inner_routine(&mut self, depth: usize) -> Routine {
        self.routines_made += 1;
        let mut names = VARIABLES.to_vec();
        names.rotate_left(self.below(VARIABLES.len()));
        let can_be_passed = self.below(3) == 0;
        let mut parameters = Vec::new();
        for _ in 0..if can_be_passed { 1 } else { self.below(3) } {
            let name = names.remove(0);
            let mode = match (can_be_passed, self.traits.all_modes) {
                (true, _) => Mode::Value,
                (_, true) => MODES[self.below(MODES.len())].0,
                (_, false) => [Mode::Value, Mode::Value, Mode::Reference][self.below(3)],
            };
            parameters.push(Parameter::Data(name, mode));
        }
        if !can_be_passed && self.visible.iter().any(is_passable) && self.below(2) == 0 {
            parameters.push(Parameter::Procedure("job"));
        }
        names.truncate(self.below(3));
        let heading = Callable {
            name: format!("r{}", self.routines_made),
            is_function: !can_be_passed && self.below(3) == 0,
            parameters,
        };
        self.visible.push(heading.clone());
        self.routine(heading, names, depth)
    }

    fn routine(&mut self, heading: Callable, locals: Vec<Name>, depth: usize) -> Routine {
        let (visible, open) = (self.visible.len(), self.open_functions.len());
        self.open_routines.push(heading.name.clone());
        self.open_functions.extend(heading.is_function.then(|| heading.name.clone()));
        if heading.parameters.contains(&Parameter::Procedure("job")) {
            let job = Callable {
                name: "job".into(),
                is_function: false,
                parameters: vec![Parameter::Data("n", Mode::Value)],
            };
            self.visible.extend([job.clone(), job]);
        }
        let count = match depth {
            0 => 2 + self.below(2),
            DEEPEST => 0,
            _ => self.below(3),
        };
        let inner: Vec<Routine> = (0..count).map(|_| self.inner_routine(depth + 1)).collect();
        let mut body = self.statements(3, 2);
        if let Some(last) =
            inner.last().and_then(|last| self.pick(|callable| callable.name == last.name))
        {
            body.insert(self.below(body.len()), Statement::Call(self.call(&last, 1)));
        }
        if depth == 0 && self.traits.leaving == Leaving::ByRaise {
            let guarded = |statement| {
                Statement::Except(vec![statement], vec![Statement::Write(Expression::Number(0))])
            };
            body = body.into_iter().map(guarded).collect();
        }
        body.extend(
            VARIABLES
                .iter()
                .take(if depth == 0 { 4 } else { 1 })
                .map(|name| Statement::Write(Expression::Variable(name))),
        );
        self.visible.truncate(visible);
        self.open_functions.truncate(open);
        self.open_routines.pop();
        let locals = locals.into_iter().map(|name| (name, self.below(50) as i64)).collect();
        Routine {
            name: heading.name,
            is_function: heading.is_function,
            parameters: heading.parameters,
            locals,
            inner,
            body,
        }
    }

    fn statements(&mut self, most: usize, depth: usize) -> Vec<Statement> {
        (0..=self.below(most)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: usize) -> Statement {
        let leaving = self.traits.leaving;
        match (self.below(11), self.pick(|_| true)) {
            (0..4, Some(callee)) => Statement::Call(self.call(&callee, 1)),
            (4, _) if depth > 0 => Statement::If(
                self.expression(1),
                self.expression(1),
                self.statements(2, depth - 1),
                self.statements(1, depth - 1),
            ),
            (5, _) if !self.open_functions.is_empty() => {
                let function = self.below(self.open_functions.len());
                Statement::Result(self.open_functions[function].clone(), self.expression(2))
            }
            (6, _) => Statement::Write(self.expression(2)),
            (7, _) if leaving == Leaving::ByRaise && self.open_routines.len() > 2 => {
                Statement::Raise
            }
            (7, _) if leaving == Leaving::ByGoto && self.open_routines.len() > 2 => {
                let routine = 1 + self.below(self.open_routines.len() - 1);
                Statement::Goto(self.open_routines[routine].clone())
            }
            (8, _) if leaving == Leaving::ByRaise && depth > 0 => {
                let kind = [Statement::Except, Statement::Finally][self.below(2)];
                kind(self.statements(3, depth - 1), self.statements(2, depth - 1))
            }
            _ => Statement::Assign(self.variable(), self.expression(2)),
        }
    }

    fn call(&mut self, callee: &Callable, depth: usize) -> Call {
        let arguments = callee.parameters.iter().map(|parameter| match parameter {
            Parameter::Data(_, Mode::Value | Mode::Need)
                if !self.traits.passes_variables || self.below(6) == 0 =>
            {
                Argument::Data(self.expression(depth))
            }
            Parameter::Data(..) if self.below(4) == 0 => {
                Argument::Data(Expression::Element(self.expression(depth).into()))
            }
            Parameter::Data(..) => Argument::Data(self.variable()),
            Parameter::Procedure(_) => Argument::Routine(
                self.pick(is_passable).expect("one was visible where the callee was declared").name,
            ),
        });
        Call { name: callee.name.clone(), arguments: arguments.collect() }
    }

    fn variable(&mut self) -> Expression {
        let variable = Expression::Variable(VARIABLES[self.below(VARIABLES.len())]);
        if self.below(4) == 0 { Expression::Element(variable.into()) } else { variable }
    }

    fn expression(&mut self, depth: usize) -> Expression {
        match (self.below(8), self.pick(|callable| callable.is_function)) {
            (0, _) => Expression::Number(self.below(20) as i64),
            (1 | 2, _) if depth > 0 => Expression::Sum(
                self.expression(depth - 1).into(),
                self.expression(depth - 1).into(),
            ),
            (3, _) if depth > 0 => Expression::Product(
                self.expression(depth - 1).into(),
                self.expression(depth - 1).into(),
            ),
            (4 | 5, Some(function)) if depth > 0 => {
                Expression::Call(self.call(&function, depth - 1))
            }
            _ => self.variable(),
        }
    }
}

fn is_passable(callable: &Callable) -> bool {
    !callable.is_function && matches!(callable.parameters[..], [Parameter::Data(_, Mode::Value)])
}
