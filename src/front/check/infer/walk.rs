//! Follows every value through a program, a few times over, so that a later use can tell an earlier one.

use std::collections::HashMap;

use super::{Inferred, Shape, Term};
use crate::front::common::tree::{
    BinaryOperator, Declaration, Expression, ExpressionKind, Heading, Name, Program, Routine,
    Statement, StatementKind, Type, TypeKind, UnaryOperator,
};
use crate::settings::Mode;

const ROUNDS: usize = 5;
/// The place of what is thrown among the declarations.
const THROWN: u32 = u32::MAX;

struct Walker<'t> {
    found: Inferred,
    is_script: bool,
    /// Each name with its term, and its heading if it is a function's.
    scopes: Vec<HashMap<&'t str, (Term, Option<&'t Heading>)>>,
    /// A declaration of each name, for a use that only dynamic scope can explain.
    anywhere: HashMap<&'t str, Term>,
    /// The result of each open function, and whether it has been given a value.
    results: Vec<(Term, bool)>,
}

pub fn walk(program: &Program, is_script: bool) -> Inferred {
    let found = Inferred { fuel: 20_000_000, ..Inferred::default() };
    let mut walker = Walker {
        found,
        is_script,
        scopes: Vec::new(),
        anywhere: HashMap::new(),
        results: Vec::new(),
    };
    for _ in 0..ROUNDS {
        walker.found.classes.clear();
        walker.block(&program.block.body.iter().collect::<Vec<_>>(), true);
    }
    walker.found
}

impl<'t> Walker<'t> {
    fn term(&mut self, shape: Shape) -> Term {
        self.found.term(shape)
    }

    fn flow(&mut self, from: Term, to: Term) {
        self.found.flow(from, to, 0);
    }

    /// The one term of what is declared at `start`.
    fn at(&mut self, start: u32) -> Term {
        let term =
            self.found.declared.get(&start).copied().unwrap_or_else(|| self.term(Shape::Open));
        self.found.declared.insert(start, term);
        term
    }

    fn of_type(&mut self, ty: &Type) -> Term {
        let shape = match &*ty.kind {
            TypeKind::Inferred => return self.at(ty.span.start),
            TypeKind::Named(name) => named(&name.text).unwrap_or(Shape::Integer),
            TypeKind::Counted(_, element) => Shape::Array(self.of_type(element)),
            TypeKind::PointerTo(target) if matches!(&*target.kind, TypeKind::Named(name) if name.text == "char") => {
                Shape::Text
            }
            TypeKind::PointerTo(target) => Shape::Pointer(self.of_type(target)),
            TypeKind::Routine(heading) => return self.of_heading(heading),
            _ => Shape::Open,
        };
        self.term(shape)
    }

    fn of_heading(&mut self, heading: &Heading) -> Term {
        let parameters = heading
            .parameters
            .iter()
            .flatten()
            .map(|group| (self.of_type(&group.ty), group.mode))
            .collect();
        let result = match &heading.result {
            Some(result) => self.of_type(result),
            None => self.term(Shape::Nothing),
        };
        self.term(Shape::Routine(parameters, result))
    }

    fn declare(&mut self, name: &'t Name, term: Term, heading: Option<&'t Heading>) {
        self.anywhere.entry(&name.text).or_insert(term);
        self.scopes
            .last_mut()
            .into_iter()
            .for_each(|scope| _ = scope.entry(&name.text).or_insert((term, heading)));
    }

    fn find(&self, name: &str) -> Option<(Term, Option<&'t Heading>)> {
        let lexical = self.scopes.iter().rev().find_map(|scope| scope.get(name).copied());
        lexical.or_else(|| Some((*self.anywhere.get(name)?, None)))
    }

    /// Declares what is known throughout a block, as the checker does.
    fn hoist(&mut self, statements: &[&'t Statement], is_body: bool, is_inner: bool) {
        for statement in statements {
            let declarations =
                if let StatementKind::Declare(list) = &*statement.kind { &list[..] } else { &[] };
            for declaration in declarations {
                match declaration {
                    Declaration::Routine(routine) if !is_inner => {
                        let term = self.of_heading(&routine.kind.heading);
                        self.declare(&routine.kind.name, term, Some(&routine.kind.heading));
                    }
                    Declaration::Local(local)
                        if self.is_script && if local.is_hoisted { is_body } else { !is_inner } =>
                    {
                        let term = self.of_type(&local.ty);
                        self.declare(&local.name, term, None);
                    }
                    _ => {}
                }
            }
            if is_body && self.is_script {
                self.hoist(&statement.kind.statements(), true, true);
            }
        }
    }

    fn block(&mut self, statements: &[&'t Statement], is_body: bool) {
        self.scopes.push(HashMap::new());
        self.statements(statements, is_body);
        self.scopes.pop();
    }

    fn statements(&mut self, statements: &[&'t Statement], is_body: bool) {
        self.hoist(statements, is_body, false);
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn variable(&mut self, name: &'t Name, ty: &Type, value: Option<&'t Expression>) {
        let (value, own) = (value.map(|value| self.expression(value)), self.of_type(ty));
        let known = self.find(&name.text).filter(|_| self.is_script).map_or(own, |(term, _)| term);
        self.declare(name, known, None);
        value.into_iter().for_each(|value| self.flow(value, known));
    }

    fn routine(&mut self, routine: &'t Routine) -> Term {
        let term = self.of_heading(&routine.heading);
        let Shape::Routine(parameters, result) = self.found.shape(term).clone() else {
            return term;
        };
        self.scopes
            .push(HashMap::from([(routine.name.text.as_str(), (term, Some(&routine.heading)))]));
        self.scopes.push(HashMap::new());
        for (group, (own, _)) in routine.heading.parameters.iter().flatten().zip(parameters) {
            group.names.iter().for_each(|name| self.declare(name, own, None));
        }
        self.results.push((result, false));
        self.statements(
            &routine.block.iter().flat_map(|block| &block.body).collect::<Vec<_>>(),
            true,
        );
        if let Some((_, false)) = self.results.pop() {
            let nothing = self.term(Shape::Nothing);
            self.flow(nothing, result);
        }
        self.scopes.truncate(self.scopes.len() - 2);
        term
    }

    fn statement(&mut self, statement: &'t Statement) {
        match &*statement.kind {
            StatementKind::Declare(declarations) => {
                declarations.iter().for_each(|declaration| match declaration {
                    Declaration::Local(local) => {
                        self.variable(&local.name, &local.ty, local.value.as_ref())
                    }
                    Declaration::Static(name, ty, value) => self.variable(name, ty, value.as_ref()),
                    Declaration::Routine(routine) => drop(self.routine(&routine.kind)),
                    Declaration::Constant(name, value) => {
                        let term = self.expression(value);
                        self.declare(name, term, None);
                    }
                    _ => {}
                })
            }
            StatementKind::Return(Some(value)) => {
                let value = self.expression(value);
                if let Some((result, is_given)) = self.results.last_mut() {
                    let result = *result;
                    *is_given = true;
                    self.flow(value, result);
                }
            }
            StatementKind::Throw(thrown) => {
                let (head, load) = match &*thrown.kind {
                    ExpressionKind::Call(head, arguments) => {
                        (head, arguments.first().map(|first| &first.value))
                    }
                    _ => (thrown, None),
                };
                let load = match &*head.kind {
                    ExpressionKind::Name(name) if self.find(&name.text).is_none() => {
                        self.found.classes.insert(name.text.clone());
                        load
                    }
                    _ => Some(thrown),
                };
                let (load, all) = (load.map(|load| self.expression(load)), self.at(THROWN));
                load.into_iter().for_each(|load| self.flow(load, all));
            }
            StatementKind::Catching(body, catches) => {
                self.statement(body);
                for catch in catches {
                    self.scopes.push(HashMap::new());
                    if let Some(name) = catch.name.as_ref().filter(|name| {
                        catch.class.is_some()
                            || !name.text.starts_with(char::is_uppercase)
                                && !self.found.classes.contains(&name.text)
                    }) {
                        let (own, all) = (self.at(name.span.start), self.at(THROWN));
                        self.flow(all, own);
                        self.scopes
                            .last_mut()
                            .into_iter()
                            .for_each(|scope| _ = scope.insert(&name.text, (own, None)));
                    }
                    self.statement(&catch.body);
                    self.scopes.pop();
                }
            }
            other => {
                // A `for` declares its counter ahead of its condition.
                self.scopes.push(HashMap::new());
                self.statements(&other.statements(), false);
                other
                    .expressions()
                    .into_iter()
                    .for_each(|expression| _ = self.expression(expression));
                self.scopes.pop();
            }
        }
    }

    /// The inner term of `outer`, which is made to have the shape that `wrap` gives if it has none yet.
    fn within(&mut self, outer: Term, wrap: fn(Term) -> Shape) -> Term {
        match *self.found.shape(outer) {
            Shape::Array(inner) | Shape::Pointer(inner) => inner,
            Shape::Text if self.is_script => self.term(Shape::Text),
            Shape::Text => self.term(Shape::Char),
            Shape::Routine(..) => outer,
            _ => {
                let inner = self.term(Shape::Open);
                let whole = self.term(wrap(inner));
                // An index alone does not tell an array from a string, so only a pointer is settled here.
                if matches!(wrap(inner), Shape::Pointer(_)) {
                    self.flow(whole, outer);
                }
                inner
            }
        }
    }

    fn operation(&mut self, operator: BinaryOperator, operands: [Term; 2]) -> Term {
        use BinaryOperator::{Add, And, Compare, Divide, Mod, Multiply, Or, Subtract};
        let has = |shape: Shape| operands.iter().any(|&term| *self.found.shape(term) == shape);
        let shape = match operator {
            And | Or if self.is_script && !has(Shape::Boolean) => {
                let known = [Shape::Real, Shape::Text, Shape::Open, Shape::Integer];
                known.into_iter().find(|shape| has(shape.clone())).unwrap_or(Shape::Boolean)
            }
            Compare(_) | And | Or => Shape::Boolean,
            Add if has(Shape::Text) => Shape::Text,
            Divide if self.is_script => Shape::Real,
            Add | Subtract | Multiply | Divide | Mod if has(Shape::Real) => Shape::Real,
            Add if has(Shape::Open) => Shape::Open,
            _ => Shape::Integer,
        };
        self.term(shape)
    }

    fn expression(&mut self, expression: &'t Expression) -> Term {
        let kind = &*expression.kind;
        let operands: Vec<Term> =
            kind.operands().into_iter().map(|operand| self.expression(operand)).collect();
        let shape = match kind {
            ExpressionKind::Integer(_) => Shape::Integer,
            ExpressionKind::Real(_) => Shape::Real,
            ExpressionKind::Text(text) if text.chars().count() == 1 => Shape::Char,
            ExpressionKind::Text(_) | ExpressionKind::Quoted(_) => Shape::Text,
            ExpressionKind::Name(name) => match (self.find(&name.text), name.text.as_str()) {
                (Some((term, _)), _) => return term,
                (None, "true" | "false") => Shape::Boolean,
                (None, _) => Shape::Open,
            },
            ExpressionKind::Member(_, member) if member.text == "length" => Shape::Integer,
            ExpressionKind::Member(_, member) if member.text == "PI" => Shape::Real,
            ExpressionKind::Unary(UnaryOperator::Not, _) => Shape::Boolean,
            ExpressionKind::Parenthesized(_)
            | ExpressionKind::Unary(..)
            | ExpressionKind::Postfix(..) => return operands[0],
            ExpressionKind::Function(routine) => return self.routine(&routine.kind),
            ExpressionKind::Index(..) => return self.within(operands[0], Shape::Array),
            ExpressionKind::Deref(_) => return self.within(operands[0], Shape::Pointer),
            ExpressionKind::AddressOf(_)
                if matches!(self.found.shape(operands[0]), Shape::Routine(..)) =>
            {
                return operands[0];
            }
            ExpressionKind::AddressOf(_) => Shape::Pointer(operands[0]),
            ExpressionKind::Binary(operator, ..) => {
                return self.operation(*operator, [operands[0], operands[1]]);
            }
            ExpressionKind::Assign(operator, ..) => {
                let value = operator.map_or(operands[1], |operator| {
                    self.operation(operator, [operands[0], operands[1]])
                });
                self.flow(value, operands[0]);
                return operands[0];
            }
            ExpressionKind::Conditional(..) => return self.joined(&operands[1..]),
            ExpressionKind::List(_) => Shape::Array(self.joined(&operands)),
            ExpressionKind::Call(..) => return self.call(kind, &operands),
            _ => Shape::Open,
        };
        self.term(shape)
    }

    fn joined(&mut self, terms: &[Term]) -> Term {
        let all = self.term(Shape::Open);
        terms.iter().for_each(|&term| self.flow(term, all));
        all
    }

    /// `operands` are the callee, then the arguments.
    fn call(&mut self, call: &'t ExpressionKind, operands: &[Term]) -> Term {
        let ExpressionKind::Call(callee, arguments) = call else { return operands[0] };
        let (name, known) = match &*callee.kind {
            ExpressionKind::Name(name) => (name.text.as_str(), self.find(&name.text)),
            ExpressionKind::Member(_, name) => (name.text.as_str(), None),
            _ => ("", Some((operands[0], None))),
        };
        let Some((callee, heading)) = known else {
            let shape = match name {
                "print" | "write" | "writeln" | "println" | "puts" | "printf" | "log" | "read"
                    if name != "log" || arguments.len() != 1 || is_console(callee) =>
                {
                    Shape::Nothing
                }
                "abs" | "min" | "max" => return self.joined(&operands[1..]),
                "floor" | "ceil" | "trunc" | "sign" | "length" | "strlen" | "len" | "strcmp"
                | "atoi" | "parseInt" => Shape::Integer,
                _ => named(name).unwrap_or(Shape::Real),
            };
            return self.term(shape);
        };
        if *self.found.shape(callee) == Shape::Open {
            let parameters =
                arguments.iter().map(|_| (self.term(Shape::Open), Mode::Value)).collect();
            let result = self.term(Shape::Open);
            let shape = self.term(Shape::Routine(parameters, result));
            self.flow(shape, callee);
        }
        let Shape::Routine(parameters, result) = self.found.shape(callee).clone() else {
            return self.term(Shape::Open);
        };
        let mut formals =
            heading.into_iter().flat_map(|heading| heading.parameters.iter().flatten());
        for ((argument, &given), (taken, _)) in arguments.iter().zip(&operands[1..]).zip(parameters)
        {
            let marked = argument.mode.zip(
                formals.next().filter(|formal| !matches!(*formal.ty.kind, TypeKind::PointerTo(_))),
            );
            marked.into_iter().for_each(|(mode, formal)| {
                self.found.modes.extend(formal.names.iter().map(|name| (name.span.start, mode)))
            });
            let given = if marked.is_some_and(|(mode, _)| mode == Mode::Reference) {
                self.within(given, Shape::Pointer)
            } else {
                given
            };
            self.flow(given, taken);
            // A variable may be passed by any mode, and then needs its parameter's very type.
            self.flow(taken, given);
        }
        result
    }
}

fn is_console(callee: &Expression) -> bool {
    matches!(&*callee.kind, ExpressionKind::Member(owner, _) if matches!(&*owner.kind, ExpressionKind::Name(name) if name.text == "console"))
}

fn named(ty: &str) -> Option<Shape> {
    Some(match ty {
        "int" | "integer" | "long" | "short" | "unsigned" => Shape::Integer,
        "float" | "double" | "real" => Shape::Real,
        "bool" | "boolean" => Shape::Boolean,
        "char" => Shape::Char,
        "string" | "String" => Shape::Text,
        _ => return None,
    })
}
