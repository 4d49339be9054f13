//! Random nested programs. Names come from a small stock, so that they often hide one another.

use fastrand::Rng;

use super::model::{
    Argument, Call, Expression, MODES, Mode, Name, Parameter, Program, Routine, Statement,
};

/// The main program declares them all, so each is visible everywhere.
const VARIABLES: [Name; 4] = ["a", "b", "c", "d"];
/// The name of every procedure parameter.
const JOB: Name = "job";
/// How deep routines may be nested within the main program.
const MAX_NESTING: usize = 4;
/// How many calls of a run do anything.
const FUEL: i64 = 16;

/// What a program may have besides nested routines and closures.
#[derive(Clone, Copy)]
pub struct Features {
    /// Parameters are declared with every mode, not only by value and reference.
    pub all_modes: bool,
    /// Nearly all arguments are variables, so that a run by name is not soon cut short.
    pub passes_variables: bool,
    pub exit: Option<NonLocalExit>,
}

/// A way to leave several routines at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NonLocalExit {
    Raise,
    Goto,
}

/// What a caller must know of a routine.
#[derive(Clone)]
struct Heading {
    name: String,
    is_function: bool,
    parameters: Vec<Parameter>,
}

impl Heading {
    /// Whether it fits a procedure parameter.
    fn is_passable(&self) -> bool {
        !self.is_function && matches!(self.parameters[..], [Parameter::Data(_, Mode::Value)])
    }
}

struct Generator {
    rng: Rng,
    features: Features,
    routines_made: usize,
    /// The routines that can be called from the one that is being made.
    visible: Vec<Heading>,
    /// The routine that is being made and those around it, outermost first.
    enclosing: Vec<Heading>,
}

/// A random program, which depends only on `seed` and `features`.
pub fn program(seed: u64, features: Features) -> Program {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        features,
        routines_made: 0,
        visible: Vec::new(),
        enclosing: Vec::new(),
    };
    let heading = Heading { name: "Random".into(), is_function: false, parameters: Vec::new() };
    Program { main: generator.routine(heading, &VARIABLES), fuel: FUEL }
}

impl Generator {
    /// A number below `bound`. It is drawn as a `u32`, which is the same on every platform.
    fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound as u32) as usize
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// One of the visible routines that `fits` accepts, if it accepts any.
    fn choose_routine(&mut self, fits: impl Fn(&Heading) -> bool) -> Option<Heading> {
        let fitting: Vec<usize> =
            (0..self.visible.len()).filter(|&index| fits(&self.visible[index])).collect();
        if fitting.is_empty() {
            return None;
        }
        let chosen = fitting[self.below(fitting.len())];
        Some(self.visible[chosen].clone())
    }

    /// Declares a routine within the one that is being made.
    fn inner_routine(&mut self) -> Routine {
        self.routines_made += 1;
        let name = format!("r{}", self.routines_made);

        // The parameters take the first of these names, and the locals some of the rest.
        let mut names = VARIABLES.to_vec();
        names.rotate_left(self.below(VARIABLES.len()));
        let is_passable = self.one_in(3);
        let parameters = if is_passable {
            vec![Parameter::Data(names.remove(0), Mode::Value)]
        } else {
            self.parameters(&mut names)
        };
        names.truncate(self.below(3));

        let heading = Heading { name, is_function: !is_passable && self.one_in(3), parameters };
        self.visible.push(heading.clone());
        self.routine(heading, &names)
    }

    /// A list of parameters, whose names are taken from the front of `names`.
    fn parameters(&mut self, names: &mut Vec<Name>) -> Vec<Parameter> {
        let mut parameters = Vec::new();
        for _ in 0..self.below(3) {
            let modes: &[Mode] = if self.features.all_modes {
                &MODES
            } else {
                &[Mode::Value, Mode::Value, Mode::Reference]
            };
            parameters.push(Parameter::Data(names.remove(0), modes[self.below(modes.len())]));
        }

        // A caller will need some procedure to pass.
        if self.visible.iter().any(Heading::is_passable) && self.one_in(2) {
            parameters.push(Parameter::Procedure(JOB));
        }
        parameters
    }

    fn routine(&mut self, heading: Heading, locals: &[Name]) -> Routine {
        let nesting = self.enclosing.len();
        let visible_outside = self.visible.len();
        self.enclosing.push(heading.clone());
        if heading.parameters.contains(&Parameter::Procedure(JOB)) {
            // It is listed twice, so that it is called more often.
            let parameters = vec![Parameter::Data("n", Mode::Value)];
            let job = Heading { name: JOB.into(), is_function: false, parameters };
            self.visible.extend([job.clone(), job]);
        }

        let inner_count = match nesting {
            0 => 2 + self.below(2),
            MAX_NESTING => 0,
            _ => self.below(3),
        };
        let inner: Vec<Routine> = (0..inner_count).map(|_| self.inner_routine()).collect();
        let body = self.body(inner.last());

        self.visible.truncate(visible_outside);
        self.enclosing.pop();

        let locals = locals.iter().map(|&name| (name, self.below(50) as i64)).collect();
        let Heading { name, is_function, parameters } = heading;
        Routine { name, is_function, parameters, locals, inner, body }
    }

    /// The statements of the routine that is being made, whose last inner routine is `last_inner`.
    fn body(&mut self, last_inner: Option<&Routine>) -> Vec<Statement> {
        let is_main = self.enclosing.len() == 1;
        let mut body = self.statements(3, 2);

        // One sure call takes the run down into the nest.
        if let Some(inner) = last_inner
            && let Some(callee) = self.choose_routine(|heading| heading.name == inner.name)
        {
            let position = self.below(body.len());
            body.insert(position, Statement::Call(self.call(&callee, 1)));
        }

        // An exception that nothing caught would cut the run short.
        if is_main && self.features.exit == Some(NonLocalExit::Raise) {
            let guarded = |statement| {
                Statement::Except(vec![statement], vec![Statement::Write(Expression::Number(0))])
            };
            body = body.into_iter().map(guarded).collect();
        }

        // Printing variables shows the effect of what came before.
        let printed = if is_main { &VARIABLES[..] } else { &VARIABLES[..1] };
        body.extend(printed.iter().map(|name| Statement::Write(Expression::Variable(name))));
        body
    }

    /// From one to `max` statements, within which others are nested at most `depth` deep.
    fn statements(&mut self, max: usize, depth: usize) -> Vec<Statement> {
        let count = 1 + self.below(max);
        (0..count).map(|_| self.statement(depth)).collect()
    }

    /// A statement of a kind that is drawn at random, or an assignment if that kind cannot stand here.
    fn statement(&mut self, depth: usize) -> Statement {
        let kind = self.below(11);
        let callee = self.choose_routine(|_| true);
        let statement = match kind {
            0..4 => callee.map(|callee| Statement::Call(self.call(&callee, 1))),
            4 => self.if_statement(depth),
            5 => self.result_assignment(),
            6 => Some(Statement::Write(self.expression(2))),
            7 => self.non_local_exit(),
            8 => self.try_statement(depth),
            _ => None,
        };
        statement.unwrap_or_else(|| Statement::Assign(self.variable(), self.expression(2)))
    }

    fn if_statement(&mut self, depth: usize) -> Option<Statement> {
        let inner_depth = depth.checked_sub(1)?;
        Some(Statement::IfLess {
            left: self.expression(1),
            right: self.expression(1),
            then: self.statements(2, inner_depth),
            otherwise: self.statements(1, inner_depth),
        })
    }

    fn result_assignment(&mut self) -> Option<Statement> {
        let functions = self.enclosing.iter().filter(|heading| heading.is_function);
        let mut names: Vec<String> = functions.map(|heading| heading.name.clone()).collect();
        if names.is_empty() {
            return None;
        }
        let function = names.swap_remove(self.below(names.len()));
        Some(Statement::Result(function, self.expression(2)))
    }

    /// Only a routine within another routine has one, so that there are frames to unwind.
    fn non_local_exit(&mut self) -> Option<Statement> {
        if self.enclosing.len() <= 2 {
            return None;
        }
        match self.features.exit? {
            NonLocalExit::Raise => Some(Statement::Raise),
            NonLocalExit::Goto => {
                // The end of the main program would end the run.
                let target = 1 + self.below(self.enclosing.len() - 1);
                Some(Statement::Goto(self.enclosing[target].name.clone()))
            }
        }
    }

    fn try_statement(&mut self, depth: usize) -> Option<Statement> {
        if self.features.exit != Some(NonLocalExit::Raise) {
            return None;
        }
        let inner_depth = depth.checked_sub(1)?;
        let kind = if self.one_in(2) { Statement::Except } else { Statement::Finally };
        Some(kind(self.statements(3, inner_depth), self.statements(2, inner_depth)))
    }

    fn call(&mut self, callee: &Heading, depth: usize) -> Call {
        let arguments = callee.parameters.iter().map(|&parameter| self.argument(parameter, depth));
        Call { name: callee.name.clone(), arguments: arguments.collect() }
    }

    fn argument(&mut self, parameter: Parameter, depth: usize) -> Argument {
        let Parameter::Data(_, mode) = parameter else {
            let passed = self.choose_routine(Heading::is_passable);
            return Argument::Routine(passed.expect("one was visible to the callee").name);
        };

        let takes_any_value = matches!(mode, Mode::Value | Mode::Need);
        if takes_any_value && (!self.features.passes_variables || self.one_in(6)) {
            Argument::Data(self.expression(depth))
        } else if self.one_in(4) {
            Argument::Data(Expression::Element(self.expression(depth).into()))
        } else {
            Argument::Data(self.variable())
        }
    }

    /// A variable, or the element of the array that one picks.
    fn variable(&mut self) -> Expression {
        let variable = Expression::Variable(VARIABLES[self.below(VARIABLES.len())]);
        if self.one_in(4) { Expression::Element(variable.into()) } else { variable }
    }

    /// An expression whose operators and calls are nested at most `depth` deep.
    fn expression(&mut self, depth: usize) -> Expression {
        let kind = self.below(8);
        let function = self.choose_routine(|heading| heading.is_function);
        if kind == 0 {
            return Expression::Number(self.below(20) as i64);
        }
        let Some(depth) = depth.checked_sub(1) else { return self.variable() };

        match (kind, function) {
            (1 | 2, _) => {
                Expression::Sum(self.expression(depth).into(), self.expression(depth).into())
            }
            (3, _) => {
                Expression::Product(self.expression(depth).into(), self.expression(depth).into())
            }
            (4 | 5, Some(function)) => Expression::Call(self.call(&function, depth)),
            _ => self.variable(),
        }
    }
}
