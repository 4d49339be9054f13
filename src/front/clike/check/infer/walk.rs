//! Follows the values through a program's declarations and statements.

use std::collections::{HashMap, HashSet};

use super::Inferred;
use super::unify::{Term, TypeShape, Unifier};
use crate::front::clike::tree::{
    Block, Catch, Declaration, Expression, ExpressionKind, Function, Heading, Statement,
    StatementKind, Type, TypeKind, Variable,
};
use crate::front::common::Name;

/// The program is walked this often, so that a later use can tell the type of an earlier one.
const WALKS: usize = 5;

/// What a name means, as far as inference cares.
#[derive(Clone, Copy)]
pub(super) struct Binding<'t> {
    pub term: Term,
    /// Its heading, if it is declared as a function.
    pub heading: Option<&'t Heading>,
}

impl Binding<'_> {
    pub fn value(term: Term) -> Self {
        Self { term, heading: None }
    }
}

/// A function whose body we are within.
struct OpenFunction {
    result: Term,
    returns_value: bool,
}

pub(super) struct Walker<'t> {
    pub found: Inferred,
    pub is_script: bool,
    scopes: Vec<HashMap<&'t str, Binding<'t>>>,
    /// The first declaration of each name, for a use that only dynamic scope can explain.
    anywhere: HashMap<&'t str, Term>,
    functions: Vec<OpenFunction>,
    /// The one type of every value that is thrown, once anything is.
    thrown: Option<Term>,
}

pub fn infer(program: &Block, is_script: bool) -> Inferred {
    let found = Inferred {
        unifier: Unifier::new(),
        declared: HashMap::new(),
        modes: HashMap::new(),
        classes: HashSet::new(),
    };
    let mut walker = Walker {
        found,
        is_script,
        scopes: Vec::new(),
        anywhere: HashMap::new(),
        functions: Vec::new(),
        thrown: None,
    };

    for _ in 0..WALKS {
        // A name that seemed undeclared may have been found since.
        walker.found.classes.clear();
        walker.scopes.push(HashMap::new());
        walker.function_body(program);
        walker.scopes.pop();
    }
    walker.found
}

impl<'t> Walker<'t> {
    pub fn term(&mut self, shape: TypeShape) -> Term {
        self.found.unifier.term(shape)
    }

    pub fn shape(&self, term: Term) -> &TypeShape {
        self.found.unifier.shape(term)
    }

    pub fn flow(&mut self, from: Term, to: Term) {
        self.found.unifier.flow(from, to);
    }

    /// The term of the declaration that starts at `start`, which is the same in each walk.
    fn declared_at(&mut self, start: u32) -> Term {
        let unifier = &mut self.found.unifier;
        *self.found.declared.entry(start).or_insert_with(|| unifier.term(TypeShape::Open))
    }

    fn thrown(&mut self) -> Term {
        *self.thrown.get_or_insert_with(|| self.found.unifier.term(TypeShape::Open))
    }

    fn term_of_type(&mut self, ty: &Type) -> Term {
        let shape = match &*ty.kind {
            TypeKind::Inferred => return self.declared_at(ty.span.start),
            TypeKind::Function(heading) => return self.term_of_heading(heading),
            TypeKind::Named(name) => shape_named(&name.text).unwrap_or(TypeShape::Integer),
            TypeKind::Array(_, element) => TypeShape::Array(self.term_of_type(element)),
            TypeKind::WholeArray { .. } => TypeShape::Open,
            TypeKind::Pointer(target) if target.kind.is_named("char") => TypeShape::Text,
            TypeKind::Pointer(target) => TypeShape::Pointer(self.term_of_type(target)),
        };
        self.term(shape)
    }

    fn term_of_heading(&mut self, heading: &Heading) -> Term {
        let parameters = heading.parameters.iter();
        let parameters = parameters.map(|it| (self.term_of_type(&it.ty), it.mode)).collect();

        let result = match &heading.result {
            Some(result) => self.term_of_type(result),
            None => self.term(TypeShape::Nothing),
        };
        self.term(TypeShape::Function(parameters, result))
    }

    /// Declares `name` in the innermost scope, unless that has it already.
    fn declare(&mut self, name: &'t Name, binding: Binding<'t>) {
        self.anywhere.entry(&name.text).or_insert(binding.term);
        if let Some(scope) = self.scopes.last_mut() {
            scope.entry(&name.text).or_insert(binding);
        }
    }

    pub fn find(&self, name: &str) -> Option<Binding<'t>> {
        let lexical = self.scopes.iter().rev().find_map(|scope| scope.get(name).copied());
        lexical.or_else(|| self.anywhere.get(name).copied().map(Binding::value))
    }

    /// Walks the body of a function or of the program, in a scope that is open already.
    fn function_body(&mut self, body: &'t Block) {
        for statement in &body.statements {
            self.hoist(statement);
            if self.is_script {
                self.hoist_vars(statement);
            }
        }
        for statement in &body.statements {
            self.statement(statement);
        }
    }

    /// Declares what a statement makes known throughout its block, as the checker does.
    fn hoist(&mut self, statement: &'t Statement) {
        for declaration in statement.kind.declarations() {
            match declaration {
                Declaration::Function(function) => {
                    let Function { name, heading, .. } = &*function.kind;
                    let term = self.term_of_heading(heading);
                    self.declare(name, Binding { term, heading: Some(heading) });
                }
                Declaration::Local(variable) if self.is_script && !variable.is_var => {
                    self.declare_hoisted(variable);
                }
                _ => {}
            }
        }
    }

    /// Declares each `var` within a statement of a script, however deep.
    fn hoist_vars(&mut self, statement: &'t Statement) {
        for declaration in statement.kind.declarations() {
            if let Declaration::Local(variable) = declaration
                && variable.is_var
            {
                self.declare_hoisted(variable);
            }
        }
        for inner in statement.kind.statements() {
            self.hoist_vars(inner);
        }
    }

    fn declare_hoisted(&mut self, variable: &'t Variable) {
        let term = self.term_of_type(&variable.ty);
        self.declare(&variable.name, Binding::value(term));
    }

    fn declaration(&mut self, declaration: &'t Declaration) {
        match declaration {
            Declaration::Local(variable) | Declaration::Static(variable) => self.variable(variable),
            Declaration::Function(function) => {
                self.function(&function.kind);
            }
            Declaration::Constant(name, value) => {
                let term = self.expression(value);
                self.declare(name, Binding::value(term));
            }
        }
    }

    fn variable(&mut self, variable: &'t Variable) {
        let value = variable.value.as_ref().map(|value| self.expression(value));

        // A script has hoisted the variable, and a second `var` of one name is the first again.
        let written = self.term_of_type(&variable.ty);
        let term = match self.find(&variable.name.text) {
            Some(hoisted) if self.is_script => hoisted.term,
            _ => written,
        };
        self.declare(&variable.name, Binding::value(term));

        if let Some(value) = value {
            self.flow(value, term);
        }
    }

    /// Walks a function, and gives its type.
    pub fn function(&mut self, function: &'t Function) -> Term {
        let Function { name, heading, body } = function;
        let term = self.term_of_heading(heading);
        let TypeShape::Function(parameters, result) = self.shape(term).clone() else {
            return term;
        };

        // Its own name is in a scope around that of its parameters, which may hide it.
        let itself = Binding { term, heading: Some(heading) };
        self.scopes.push(HashMap::from([(name.text.as_str(), itself)]));
        self.scopes.push(HashMap::new());
        for (parameter, (parameter_term, _)) in heading.parameters.iter().zip(parameters) {
            self.declare(&parameter.name, Binding::value(parameter_term));
        }

        self.functions.push(OpenFunction { result, returns_value: false });
        self.function_body(body);
        if self.functions.pop().is_some_and(|function| !function.returns_value) {
            let nothing = self.term(TypeShape::Nothing);
            self.flow(nothing, result);
        }

        self.scopes.pop();
        self.scopes.pop();
        term
    }

    fn statement(&mut self, statement: &'t Statement) {
        match &*statement.kind {
            StatementKind::Declare(declarations) => {
                for declaration in declarations {
                    self.declaration(declaration);
                }
            }
            StatementKind::Return(Some(value)) => self.return_statement(value),
            StatementKind::Throw(Some(thrown)) => self.throw(thrown),
            StatementKind::TryCatch(body, catches) => {
                self.statement(body);
                for catch in catches {
                    self.catch(catch);
                }
            }
            other => self.compound_statement(other),
        }
    }

    /// Any statement that makes no value flow itself, though its parts may.
    fn compound_statement(&mut self, statement: &'t StatementKind) {
        self.scopes.push(HashMap::new());

        // The statements come first, since a `for` declares its counter ahead of its condition.
        let statements = statement.statements();
        for inner in &statements {
            self.hoist(inner);
        }
        for inner in statements {
            self.statement(inner);
        }
        for expression in statement.expressions() {
            self.expression(expression);
        }

        self.scopes.pop();
    }

    fn return_statement(&mut self, value: &'t Expression) {
        let value = self.expression(value);
        if let Some(function) = self.functions.last_mut() {
            function.returns_value = true;
            let result = function.result;
            self.flow(value, result);
        }
    }

    fn throw(&mut self, thrown: &'t Expression) {
        let (head, first_argument) = match &*thrown.kind {
            ExpressionKind::Call(head, arguments) => (head, arguments.first()),
            _ => (thrown, None),
        };

        // A name that is declared nowhere is a class, and what it carries is its argument.
        let payload = match head.kind.as_name() {
            Some(name) if self.find(&name.text).is_none() => {
                self.found.classes.insert(name.text.clone());
                first_argument.map(|argument| &argument.value)
            }
            _ => Some(thrown),
        };

        if let Some(payload) = payload {
            let value = self.expression(payload);
            let thrown = self.thrown();
            self.flow(value, thrown);
        }
    }

    fn catch(&mut self, catch: &'t Catch) {
        let mut scope = HashMap::new();

        // A lone name is a class if it is thrown somewhere, or if it has a capital.
        if let Some(name) = &catch.name {
            let could_be_class = name.text.starts_with(char::is_uppercase)
                || self.found.classes.contains(&name.text);
            if catch.class.is_some() || !could_be_class {
                let variable = self.declared_at(name.span.start);
                let thrown = self.thrown();
                self.flow(thrown, variable);
                scope.insert(name.text.as_str(), Binding::value(variable));
            }
        }

        self.scopes.push(scope);
        self.statement(&catch.body);
        self.scopes.pop();
    }
}

/// The shape of the standard type with this name.
pub(super) fn shape_named(name: &str) -> Option<TypeShape> {
    Some(match name {
        "int" | "integer" | "long" | "short" | "unsigned" => TypeShape::Integer,
        "float" | "double" | "real" => TypeShape::Real,
        "bool" | "boolean" => TypeShape::Boolean,
        "char" => TypeShape::Char,
        "string" | "String" => TypeShape::Text,
        _ => return None,
    })
}
