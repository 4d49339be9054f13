//! An independent evaluator of the model: environments and closures, with no frames, addresses or
//! displays. It knows the rules of a language, and nothing of how they are carried out.

use std::collections::HashMap;
use std::iter::successors;

use super::model::{
    Argument, Call, Expression, FIRST_RESULT, LENGTH, MODULUS, Mode, Parameter, Program, Routine,
    Statement,
};

/// All that may change what a program prints.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub dynamic_scope: bool,
    /// A passed routine runs in the environment of its call, not in that of its passing.
    pub shallow_binding: bool,
    /// The mode of every parameter, in place of the declared one.
    pub pass: Option<Mode>,
    /// The variable that a parameter is copied back to is chosen at the return, not at the call.
    pub address_at_return: bool,
    pub copies_from_the_right: bool,
    pub arguments_from_the_right: bool,
}

/// What a program prints, and whether it then stops with an error.
#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    pub output: String,
    pub fails: bool,
}

/// An index into the store.
type Location = usize;
/// An index into the environments. A later one is newer.
type EnvironmentId = usize;

/// The names of one activation. It is never freed.
struct Environment<'p> {
    routine: &'p Routine,
    names: HashMap<&'p str, Binding<'p>>,
    /// Where the routine's result is.
    result: Location,
    /// The environment that encloses this one. There is none under dynamic scope.
    outer: Option<EnvironmentId>,
    /// The environment whose bindings were in force when this one began.
    previous: Option<EnvironmentId>,
}

/// What a name means.
#[derive(Clone, Copy)]
enum Binding<'p> {
    Variable(Location),
    /// A routine, with the environment that declares it.
    Declared(&'p Routine, EnvironmentId),
    /// A routine that was passed, with the environment that went with it.
    Closure(&'p Routine, EnvironmentId),
    /// An argument by name, with the environment of its call.
    Name(&'p Expression, EnvironmentId),
    /// An argument by need that has not been used yet, with the environment of its call.
    Need(&'p Expression, EnvironmentId),
    /// The argument of a macro, with the environment of its call.
    Macro(&'p Expression, EnvironmentId),
}

/// Where a piece of text is evaluated. The two differ only within the argument of a macro.
#[derive(Clone, Copy)]
struct Site {
    /// The environment of the routine in whose text it stands.
    written_in: EnvironmentId,
    /// The environment in which its variables are looked up.
    used_in: EnvironmentId,
}

impl Site {
    fn within(environment: EnvironmentId) -> Self {
        Self { written_in: environment, used_in: environment }
    }
}

/// The declaration of a name that is visible in some routine's text.
struct Declaration<'p> {
    owner: &'p Routine,
    /// Whether the text alone decides what the name means, whatever the rule of scope. That is so
    /// for a declared routine, and for the parameter of a macro.
    is_textual: bool,
}

/// Where the value of an expression is.
struct Place {
    location: Location,
    /// If not, the location is a temporary, which cannot be assigned to.
    is_variable: bool,
}

/// Whether a place is wanted for its value, or only to be assigned to.
#[derive(Clone, Copy)]
enum Purpose {
    Read,
    Write,
}

/// A parameter that goes back to its argument when the call returns.
struct CopyBack<'p> {
    parameter: Location,
    argument: &'p Expression,
    /// The argument's location, if that was chosen at the call.
    destination: Option<Location>,
}

/// The parameters of a call.
#[derive(Default)]
struct Parameters<'p> {
    names: HashMap<&'p str, Binding<'p>>,
    /// These are in the order in which their arguments were evaluated.
    copy_backs: Vec<CopyBack<'p>>,
}

/// Why a statement does not go on to the next.
enum Stop {
    Error,
    Raised,
    /// A jump to the end of the routine of this environment.
    Goto(EnvironmentId),
}

struct Evaluator<'p> {
    rules: Rules,
    /// The value at each location. The array `v` comes first.
    store: Vec<i64>,
    environments: Vec<Environment<'p>>,
    /// For the name of each routine, the routine that declares it.
    parents: HashMap<&'p str, &'p Routine>,
    fuel: i64,
    output: String,
}

/// Runs a program under `rules`.
pub fn outcome(program: &Program, rules: Rules) -> Outcome {
    let mut evaluator = Evaluator {
        rules,
        store: (0..LENGTH).collect(),
        environments: Vec::new(),
        parents: HashMap::new(),
        fuel: program.fuel,
        output: String::new(),
    };
    let main = evaluator.activate(&program.main, HashMap::new(), None, None);
    let fails = evaluator.run_body(main).is_err();
    Outcome { output: evaluator.output, fails }
}

/// Finding what names mean.
impl<'p> Evaluator<'p> {
    /// The newest activation of `routine` whose bindings are in force in `from`.
    fn newest(&self, routine: &str, from: EnvironmentId) -> Result<EnvironmentId, Stop> {
        let mut older = successors(Some(from), |&id| self.environments[id].previous);
        older.find(|&id| self.environments[id].routine.name == routine).ok_or(Stop::Error)
    }

    /// The activation of `routine`, which is the routine of `from` or encloses it.
    fn enclosing(&self, routine: &str, from: EnvironmentId) -> Result<EnvironmentId, Stop> {
        if self.rules.dynamic_scope {
            return self.newest(routine, from);
        }
        let mut outward = successors(Some(from), |&id| self.environments[id].outer);
        Ok(outward.find(|&id| self.environments[id].routine.name == routine).expect("it encloses"))
    }

    /// The declaration of `name` that is visible in the text at `site`.
    fn declaration(&self, name: &str, site: Site) -> Declaration<'p> {
        let mut owner = self.environments[site.written_in].routine;
        loop {
            for parameter in &owner.parameters {
                match *parameter {
                    Parameter::Data(declared, mode) if declared == name => {
                        let is_macro = self.rules.pass.unwrap_or(mode) == Mode::Macro;
                        return Declaration { owner, is_textual: is_macro };
                    }
                    Parameter::Procedure(declared) if declared == name => {
                        return Declaration { owner, is_textual: false };
                    }
                    _ => {}
                }
            }
            if owner.locals.iter().any(|(declared, _)| *declared == name) {
                return Declaration { owner, is_textual: false };
            }
            if owner.inner.iter().any(|inner| inner.name == name) {
                return Declaration { owner, is_textual: true };
            }
            owner = self.parents[owner.name.as_str()];
        }
    }

    /// The environment that holds what `name` means at `site`.
    fn holder(&self, name: &str, site: Site) -> Result<EnvironmentId, Stop> {
        let declaration = self.declaration(name, site);
        if !declaration.is_textual {
            if let Some(holder) = self.search(name, site.used_in) {
                return Ok(holder);
            }
            if self.rules.dynamic_scope {
                return Err(Stop::Error);
            }
            // The argument of a macro may be used where its name is not visible. It then keeps the
            // meaning that it has where it is written.
        }
        self.enclosing(&declaration.owner.name, site.written_in)
    }

    /// The first environment that binds `name`, on the path from `from` that the rule of scope gives.
    fn search(&self, name: &str, from: EnvironmentId) -> Option<EnvironmentId> {
        let environment = &self.environments[from];
        match environment.names.get(name) {
            // The parameter of a macro is replaced in the text, so no search finds it.
            None | Some(Binding::Macro(..)) => {}
            Some(_) => return Some(from),
        }
        let next = if self.rules.dynamic_scope { environment.previous } else { environment.outer };
        self.search(name, next?)
    }

    /// What the name of a routine or of a procedure parameter means.
    fn routine_binding(&self, name: &str, site: Site) -> Result<Binding<'p>, Stop> {
        let Declaration { owner, is_textual } = self.declaration(name, site);
        if is_textual && self.rules.dynamic_scope {
            // The text says which routine it is, and it goes with the bindings that are in force.
            let routine = owner.inner.iter().find(|inner| inner.name == name);
            return Ok(Binding::Declared(routine.expect("it is declared there"), site.used_in));
        }
        Ok(self.environments[self.holder(name, site)?].names[name])
    }
}

/// Expressions.
impl<'p> Evaluator<'p> {
    fn allocate(&mut self, value: i64) -> Location {
        self.store.push(value);
        self.store.len() - 1
    }

    fn value(&mut self, expression: &'p Expression, site: Site) -> Result<i64, Stop> {
        Ok(match expression {
            Expression::Number(number) => *number,
            Expression::Sum(left, right) => {
                (self.value(left, site)? + self.value(right, site)?) % MODULUS
            }
            Expression::Product(left, right) => {
                (self.value(left, site)? * self.value(right, site)?) % MODULUS
            }
            Expression::Call(call) => self.call(call, site)?,
            Expression::Variable(_) | Expression::Element(_) => {
                let place = self.place(expression, site, Purpose::Read)?;
                self.store[place.location]
            }
        })
    }

    fn place(
        &mut self,
        expression: &'p Expression,
        site: Site,
        purpose: Purpose,
    ) -> Result<Place, Stop> {
        match expression {
            Expression::Variable(name) => self.place_of_name(name, site, purpose),
            Expression::Element(index) => {
                let location = (self.value(index, site)? % LENGTH) as Location;
                Ok(Place { location, is_variable: true })
            }
            _ => {
                let value = self.value(expression, site)?;
                Ok(Place { location: self.allocate(value), is_variable: false })
            }
        }
    }

    fn place_of_name(
        &mut self,
        name: &'p str,
        site: Site,
        purpose: Purpose,
    ) -> Result<Place, Stop> {
        let holder = self.holder(name, site)?;
        match self.environments[holder].names[name] {
            Binding::Variable(location) => Ok(Place { location, is_variable: true }),
            Binding::Name(argument, caller) => self.place(argument, Site::within(caller), purpose),
            Binding::Macro(argument, caller) => {
                self.place(argument, Site { written_in: caller, used_in: site.used_in }, purpose)
            }
            Binding::Need(argument, caller) => {
                // The first use makes it a variable. If that use assigns, the argument is never needed.
                let value = match purpose {
                    Purpose::Read => self.value(argument, Site::within(caller))?,
                    Purpose::Write => 0,
                };
                let location = self.allocate(value);
                self.environments[holder].names.insert(name, Binding::Variable(location));
                Ok(Place { location, is_variable: true })
            }
            Binding::Declared(..) | Binding::Closure(..) => panic!("{name} is no variable"),
        }
    }

    fn assign(&mut self, target: &'p Expression, value: i64, site: Site) -> Result<(), Stop> {
        let place = self.place(target, site, Purpose::Write)?;
        if !place.is_variable {
            return Err(Stop::Error);
        }
        self.store[place.location] = value;
        Ok(())
    }
}

/// Calls.
impl<'p> Evaluator<'p> {
    /// Makes a call, and gives its result.
    fn call(&mut self, call: &'p Call, site: Site) -> Result<i64, Stop> {
        let callee = self.routine_binding(&call.name, site)?;
        let (Binding::Declared(routine, mut base) | Binding::Closure(routine, mut base)) = callee
        else {
            panic!("{} is no routine", call.name)
        };
        let Parameters { names, copy_backs } = self.pass_arguments(routine, call, site)?;

        // Shallow binding ignores the environment that was passed with a routine.
        if self.rules.shallow_binding && matches!(callee, Binding::Closure(..)) {
            base = if self.rules.dynamic_scope {
                site.used_in
            } else {
                self.newest(&self.parents[routine.name.as_str()].name, site.written_in)?
            };
        }
        let environment = if self.rules.dynamic_scope {
            self.activate(routine, names, None, Some(base))
        } else {
            self.activate(routine, names, Some(base), Some(site.written_in))
        };

        if self.fuel > 0 {
            self.fuel -= 1;
            self.run_body(environment)?;
        }

        let result = self.store[self.environments[environment].result];
        self.copy_back(copy_backs, site)?;
        Ok(result)
    }

    fn pass_arguments(
        &mut self,
        routine: &Routine,
        call: &'p Call,
        site: Site,
    ) -> Result<Parameters<'p>, Stop> {
        let mut pairs: Vec<_> = routine.parameters.iter().zip(&call.arguments).collect();
        if self.rules.arguments_from_the_right {
            pairs.reverse();
        }

        let mut parameters = Parameters::default();
        for pair in pairs {
            match pair {
                (&Parameter::Procedure(name), Argument::Routine(passed)) => {
                    let closure = match self.routine_binding(passed, site)? {
                        Binding::Declared(routine, base) => Binding::Closure(routine, base),
                        passed_on => passed_on,
                    };
                    parameters.names.insert(name, closure);
                }
                (&Parameter::Data(name, declared), Argument::Data(argument)) => {
                    let mode = self.rules.pass.unwrap_or(declared);
                    let binding = self.pass(mode, argument, site, &mut parameters.copy_backs)?;
                    parameters.names.insert(name, binding);
                }
                _ => panic!("arguments fit their parameters"),
            }
        }
        Ok(parameters)
    }

    /// What a parameter is bound to. One that must be copied back is added to `copy_backs`.
    fn pass(
        &mut self,
        mode: Mode,
        argument: &'p Expression,
        site: Site,
        copy_backs: &mut Vec<CopyBack<'p>>,
    ) -> Result<Binding<'p>, Stop> {
        Ok(match mode {
            Mode::Name => Binding::Name(argument, site.written_in),
            Mode::Need => Binding::Need(argument, site.written_in),
            Mode::Macro => Binding::Macro(argument, site.written_in),
            Mode::Reference => {
                Binding::Variable(self.place(argument, site, Purpose::Read)?.location)
            }
            Mode::Value | Mode::Result | Mode::ValueResult => {
                let is_variable =
                    matches!(argument, Expression::Variable(_) | Expression::Element(_));
                let is_copied_back = mode != Mode::Value && is_variable;
                let mut destination = None;
                if is_copied_back && !self.rules.address_at_return {
                    destination = Some(self.place(argument, site, Purpose::Read)?.location);
                }

                // An argument whose location has been found must not be evaluated a second time.
                let value = match (mode, destination) {
                    (Mode::Result, _) => 0,
                    (_, Some(location)) => self.store[location],
                    (_, None) => self.value(argument, site)?,
                };
                let parameter = self.allocate(value);
                if is_copied_back {
                    copy_backs.push(CopyBack { parameter, argument, destination });
                }
                Binding::Variable(parameter)
            }
        })
    }

    /// Copies parameters back. They are given in the order in which their arguments were evaluated.
    fn copy_back(&mut self, mut copy_backs: Vec<CopyBack<'p>>, site: Site) -> Result<(), Stop> {
        if self.rules.copies_from_the_right != self.rules.arguments_from_the_right {
            copy_backs.reverse();
        }
        for CopyBack { parameter, argument, destination } in copy_backs {
            let value = self.store[parameter];
            match destination {
                Some(location) => self.store[location] = value,
                None => self.assign(argument, value, site)?,
            }
        }
        Ok(())
    }

    /// Makes the environment of a new activation of `routine`, whose parameters are `names`.
    fn activate(
        &mut self,
        routine: &'p Routine,
        mut names: HashMap<&'p str, Binding<'p>>,
        outer: Option<EnvironmentId>,
        previous: Option<EnvironmentId>,
    ) -> EnvironmentId {
        let id = self.environments.len();
        for &(name, value) in &routine.locals {
            names.insert(name, Binding::Variable(self.allocate(value)));
        }
        for inner in &routine.inner {
            self.parents.insert(&inner.name, routine);
            names.insert(&inner.name, Binding::Declared(inner, id));
        }

        let result = self.allocate(FIRST_RESULT);
        self.environments.push(Environment { routine, names, result, outer, previous });
        id
    }
}

/// Statements.
impl<'p> Evaluator<'p> {
    fn run_body(&mut self, environment: EnvironmentId) -> Result<(), Stop> {
        match self.run_all(&self.environments[environment].routine.body, environment) {
            Err(Stop::Goto(target)) if target == environment => Ok(()),
            other => other,
        }
    }

    fn run_all(
        &mut self,
        statements: &'p [Statement],
        environment: EnvironmentId,
    ) -> Result<(), Stop> {
        statements.iter().try_for_each(|statement| self.run(statement, environment))
    }

    fn run(&mut self, statement: &'p Statement, environment: EnvironmentId) -> Result<(), Stop> {
        let site = Site::within(environment);
        match statement {
            Statement::Assign(target, value) => {
                let value = self.value(value, site)?;
                self.assign(target, value, site)?;
            }
            Statement::Result(function, value) => {
                let value = self.value(value, site)?;
                let activation = self.enclosing(function, environment)?;
                self.store[self.environments[activation].result] = value;
            }
            Statement::Write(value) => {
                let value = self.value(value, site)?;
                self.output += &format!("{value}\n");
            }
            Statement::Call(call) => {
                self.call(call, site)?;
            }
            Statement::IfLess { left, right, then, otherwise } => {
                let is_less = self.value(left, site)? < self.value(right, site)?;
                self.run_all(if is_less { then } else { otherwise }, environment)?;
            }
            Statement::Raise => return Err(Stop::Raised),
            Statement::Goto(routine) => {
                return Err(Stop::Goto(self.enclosing(routine, environment)?));
            }
            Statement::Except(body, handler) => match self.run_all(body, environment) {
                Err(Stop::Raised) => self.run_all(handler, environment)?,
                other => other?,
            },
            Statement::Finally(body, cleanup) => {
                // An error ends the run at once. Any other exit waits for the cleanup.
                let exit = self.run_all(body, environment);
                if !matches!(exit, Err(Stop::Error)) {
                    self.run_all(cleanup, environment)?;
                }
                exit?;
            }
        }
        Ok(())
    }
}
