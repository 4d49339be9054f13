//! Functions, and calls of them.

use super::Generator;
use super::places::{Storage, Variable};
use super::types::{INT, INTEGERS, Type};

/// About how many statements one call of a function may run.
const MAX_COST: usize = 400;
/// A recursion goes at most so many calls deeper.
const MAX_RECURSION: usize = 3;

/// Functions of one type, which an array of pointers lists too.
#[derive(Clone)]
pub struct Function {
    names: Vec<String>,
    table: String,
    result: Option<Type>,
    parameters: Vec<Type>,
    /// Whether they change nothing but their own variables, and so may be called in an expression.
    is_pure: bool,
    /// Whether a first parameter counts down the calls of a recursion.
    is_recursive: bool,
    cost: usize,
}

/// What is known of the function that is being written.
#[derive(Default)]
pub struct Body {
    pub is_pure: bool,
    /// The index of the first variable of the innermost block.
    pub block_start: usize,
    /// At most how often the current statement runs in one call.
    pub repetitions: usize,
    /// About how many statements one call runs.
    pub cost: usize,
    pub is_in_loop: bool,
    /// The labels that follow the enclosing blocks.
    pub exits: Vec<String>,
}

impl Generator {
    /// Writes one or two functions of a new type, and an array of pointers to them.
    pub fn function_family(&mut self) {
        let is_pure = self.rng.bool();
        let result = match self.any_type(0) {
            _ if !is_pure && self.one_in(3) => None,
            Type::Pointer(..) if is_pure => Some(Type::Integer(self.pick(INTEGERS))),
            ty => Some(ty),
        };
        let mut function = Function {
            names: (0..self.rng.usize(1..3)).map(|_| self.fresh_name("f")).collect(),
            table: self.fresh_name("table"),
            result,
            parameters: (0..self.rng.usize(..5)).map(|_| self.any_type(0)).collect(),
            is_pure,
            is_recursive: self.one_in(3),
            cost: 0,
        };

        self.line("");
        for name in &function.names {
            self.line(function.heading(name, &[]) + ";");
        }
        let table = function.heading(&format!("(*{}[])", function.table), &[]);
        self.line(format!("{table} = {{{}}};", function.names.join(", ")));

        for name in function.names.clone() {
            self.define(&function, &name);
            function.cost = function.cost.max(self.body.cost);
        }
        self.functions.push(function);
    }

    fn define(&mut self, function: &Function, name: &str) {
        let globals = self.variables.len();
        let names: Vec<String> = function.parameters.iter().map(|_| self.fresh_name("p")).collect();
        self.start_body(&function.heading(name, &names), function.is_pure);

        for (name, ty) in names.into_iter().zip(function.parameters.clone()) {
            self.variables.push(Variable {
                name,
                ty,
                storage: Storage::Automatic,
                is_fixed: false,
            });
        }
        if function.is_recursive {
            self.body.repetitions = MAX_RECURSION + 1;
            self.add_counter("depth");
        }
        self.statements(2);

        // The functions of a family may call each other.
        if function.is_recursive {
            let call = self.call_of(function, "depth - 1", 1);
            self.open("if (depth > 0)");
            self.keep_result(&call, function.result.as_ref());
            self.close("}");
        }

        self.observe_from(globals);
        if !function.is_pure {
            self.line(format!(r#"printf("{name} %lx\n", hash);"#));
        }
        match &function.result {
            Some(ty @ Type::Integer(_)) => {
                let value = self.value(ty, 2);
                self.line(format!("return hash + ({value});"));
            }
            Some(ty) => {
                let value = self.value(ty, 2);
                self.line(format!("return {value};"));
            }
            None => {}
        }

        self.close("}");
        self.variables.truncate(globals);
    }

    pub fn main_function(&mut self) {
        self.start_body("int main(void)", false);
        self.statements(3);
        self.statements(2);
        for function in self.functions.clone() {
            self.call_statement(&function);
        }

        for variable in self.variables.clone() {
            self.observe(&variable.name, &variable.ty);
            self.line(format!(r#"printf("{} %lx\n", hash);"#, variable.name));
        }
        self.line("return 0;");
        self.close("}");
    }

    fn start_body(&mut self, heading: &str, is_pure: bool) {
        let block_start = self.variables.len();
        self.body = Body { is_pure, block_start, repetitions: 1, ..Body::default() };
        self.line("");
        self.open(heading);
        self.line("unsigned long hash = 0;");
    }

    /// Brings into scope an `int` that no random statement may change.
    pub fn add_counter(&mut self, name: &str) {
        let ty = Type::Integer(INT);
        self.variables.push(Variable {
            name: name.into(),
            ty,
            storage: Storage::Automatic,
            is_fixed: true,
        });
    }

    /// A function that `is_wanted`, and that there is still time to call from here.
    fn affordable(&mut self, is_wanted: &dyn Fn(&Function) -> bool) -> Option<Function> {
        let cost = |function: &Function| self.body.cost + function.cost * self.body.repetitions;
        let candidates = self.functions.iter().filter(|it| is_wanted(it) && cost(it) <= MAX_COST);
        let function = self.rng.choice(Vec::from_iter(candidates))?.clone();
        self.body.cost = cost(&function);
        Some(function)
    }

    /// A call that has no side effects, and its type, which `is_wanted`.
    pub fn call(
        &mut self,
        is_wanted: &dyn Fn(&Type) -> bool,
        depth: u32,
    ) -> Option<(String, Type)> {
        let depth = depth.checked_sub(1)?;
        let function =
            self.affordable(&|it| it.is_pure && it.result.as_ref().is_some_and(is_wanted))?;
        let levels = self.index(MAX_RECURSION + 1, depth);
        Some((self.call_of(&function, &levels, depth), function.result?))
    }

    /// Writes a call of any function that may be called from here, if there is one.
    pub fn any_call_statement(&mut self) {
        let is_pure = self.body.is_pure;
        if let Some(function) = self.affordable(&|it| it.is_pure || !is_pure) {
            self.call_statement(&function);
        }
    }

    fn call_statement(&mut self, function: &Function) {
        let levels = self.index(MAX_RECURSION + 1, 1);
        let call = self.call_of(function, &levels, 2);
        self.keep_result(&call, function.result.as_ref());
    }

    /// Writes a call, and adds its result to the hash.
    fn keep_result(&mut self, call: &str, result: Option<&Type>) {
        let Some(ty) = result else { return self.line(format!("{call};")) };
        let name = self.fresh_name("r");
        self.line(format!("{} = {call};", ty.declaration(&name)));
        self.observe(&name, ty);
    }

    /// A call, by name or through a pointer. `levels` is how much deeper a recursion is to go.
    fn call_of(&mut self, function: &Function, levels: &str, depth: u32) -> String {
        let name = self.pick(&function.names);
        let callee = match self.rng.u32(..8) {
            0 => format!("{}[{}]", function.table, self.index(function.names.len(), depth)),
            1 => format!("(*{}[{}])", function.table, self.index(function.names.len(), depth)),
            2 => format!("({} ? {name} : &{})", self.condition(0), function.names[0]),
            _ => name,
        };

        let mut arguments = Vec::from_iter(function.is_recursive.then(|| levels.to_owned()));
        for ty in &function.parameters {
            arguments.push(match ty {
                Type::Pointer(target, reach) => self.pointer(target, *reach, true),
                _ => self.value(ty, depth),
            });
        }
        format!("{callee}({})", arguments.join(", "))
    }
}

impl Function {
    /// What declares `declarator` to be such a function. The `parameters` may be left out.
    fn heading(&self, declarator: &str, parameters: &[String]) -> String {
        let mut list = Vec::from_iter(self.is_recursive.then(|| "int depth".to_owned()));
        for (index, ty) in self.parameters.iter().enumerate() {
            list.push(ty.declaration(parameters.get(index).map_or("", String::as_str)));
        }

        let list = if list.is_empty() { "void".to_owned() } else { list.join(", ") };
        match &self.result {
            Some(ty) => ty.declaration(&format!("{declarator}({list})")),
            None => format!("void {declarator}({list})"),
        }
    }
}
