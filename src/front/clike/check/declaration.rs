//! The program, its functions and its variables.
//!
//! Declarations stand among the statements. Some are hoisted: they are made on entry to their block
//! or function, and all that is left to do where they stand is to check a body or assign a value.

use std::mem;

use super::Checker;
use super::names::Symbol;
use crate::front::clike::LAMBDA;
use crate::front::clike::tree::{self, Declaration};
use crate::front::common::{Name, Node, blocks};
use crate::ir::program::{
    CallTarget, Expression, ExpressionKind, Statement, StatementKind, VariableId,
};
use crate::source::Span;
use crate::trace::{RoutineId, TypeId, Value};

impl Checker<'_> {
    /// The statements at the top level, and then `main` if there is one that they do not call.
    pub(super) fn program(&mut self, tree: &tree::Block) {
        self.ir.add_main_program("global", Span::new(tree.span.start, tree.span.start));
        self.scopes.open();
        self.function_body(tree, Span::new(0, u32::MAX));

        if let Some(&Symbol::Routine(main)) = self.scopes.find("main")
            && self.settings.entry.is_none()
            && !self.ir.routine().body.iter().any(|statement| is_call_of(main, statement))
        {
            let span = self.ir[main].span;
            let kind = StatementKind::Call(self.ir.implicit_call(main, &[], span));
            self.ir.routine_mut().body.push(Statement { kind, span });
        }
    }

    /// Checks the body of the current routine, all of whose text lies in `extent`.
    fn function_body(&mut self, block: &tree::Block, extent: Span) {
        if self.is_script {
            for statement in &block.statements {
                self.hoist_vars(statement);
            }
        }

        let mut body = Vec::new();
        self.sequence(&block.statements, extent, &mut body);

        let routine = self.ir.routine_mut();
        routine.body = body;
        routine.body_span = block.span;
    }

    /// Declares each `var` within `statement`, which belongs to the function whatever its block.
    fn hoist_vars(&mut self, statement: &tree::Statement) {
        for declaration in statement.kind.declarations() {
            // A second `var` of one name is the same variable.
            if let Declaration::Local(variable) = declaration
                && variable.is_var
                && self.scopes.find_innermost(&variable.name.text).is_none()
            {
                let ty = self.ty(&variable.ty);
                self.declare_local(&variable.name, ty);
            }
        }

        for inner in statement.kind.statements() {
            self.hoist_vars(inner);
        }
    }

    /// Makes those of a statement's declarations that hold throughout its block: constants and
    /// functions, and a script's `let`.
    pub(super) fn hoist(&mut self, statement: &tree::Statement) {
        for declaration in statement.kind.declarations() {
            match declaration {
                Declaration::Constant(name, value) => {
                    let value = self.constant(value);
                    self.declare(name, Symbol::Constant(value));
                }
                Declaration::Function(function) => {
                    let id = self.add_function(&function.kind);
                    self.declare(&function.kind.name, Symbol::Routine(id));
                }
                Declaration::Local(variable) if self.is_script && !variable.is_var => {
                    let ty = self.ty(&variable.ty);
                    self.declare_local(&variable.name, ty);
                }
                Declaration::Local(_) | Declaration::Static(_) => {}
            }
        }
    }

    /// Whether a statement declares anything that its block would have to hold.
    pub(super) fn declares_in_block(&self, statement: &tree::Statement) -> bool {
        statement.kind.declarations().iter().any(|declaration| match declaration {
            Declaration::Local(variable) => !(variable.is_var && self.is_script),
            Declaration::Static(_) | Declaration::Function(_) => true,
            Declaration::Constant(..) => false,
        })
    }

    /// Does what is left to do where some declarations stand. Gives the statement for that, if any.
    pub(super) fn declarations(&mut self, declarations: &[Declaration]) -> Option<StatementKind> {
        let mut effects = Vec::new();
        for declaration in declarations {
            match declaration {
                Declaration::Local(variable) => {
                    let initialization = self.local_variable(variable);
                    if !initialization.is_empty() {
                        effects.push(StatementKind::Group(initialization));
                    }
                }
                Declaration::Static(variable) => self.static_variable(variable),
                Declaration::Function(function) => self.hoisted_function(function),
                Declaration::Constant(..) => {}
            }
        }

        if effects.is_empty() { None } else { Some(StatementKind::Group(effects)) }
    }

    /// Adds a variable to the current routine, and declares it in the innermost scope.
    pub(super) fn declare_local(&mut self, name: &Name, ty: TypeId) -> VariableId {
        let id = blocks::add_local(&mut self.ir, name, ty);
        self.declare(name, Symbol::Variable(id));
        id
    }

    /// Declares a local variable, and gives the statements that initialize it.
    ///
    /// In a script, which is a text in the style of JavaScript, the variable has been hoisted: it
    /// was declared on entry to its block or function, and is only assigned to here.
    fn local_variable(&mut self, variable: &tree::Variable) -> Vec<StatementKind> {
        let name = &variable.name;
        let hoisted = match self.scopes.find(&name.text) {
            Some(&Symbol::Variable(id)) if self.is_script => Some(self.ir.variable(id, name.span)),
            _ => None,
        };
        let (ty, run_time_length) = match &hoisted {
            Some(hoisted) => (hoisted.ty, None),
            None => self.local_type(variable),
        };

        // The value is checked first, so a name within it still means any outer variable.
        let role = format!("a value for {}", name.text);
        let value = variable.value.as_ref().map(|value| self.expression_as(value, ty, &role));
        let target = hoisted.unwrap_or_else(|| {
            let id = self.declare_local(name, ty);
            self.ir.variable(id, name.span)
        });

        let mut effects = Vec::new();
        if let Some(value) = value {
            effects.push(self.ir.assign(target.clone(), value));
        }
        // An array such as `int a[n]` gets its elements on the heap, where it is declared.
        if let Some(run_time_length) = run_time_length {
            let first = Expression::integer(0, name.span);
            effects.push(StatementKind::Resize {
                array: target,
                first,
                lengths: vec![run_time_length],
            });
        }
        effects
    }

    fn static_variable(&mut self, variable: &tree::Variable) {
        let name = &variable.name;
        let ty = self.declared_type(variable);
        let initial = match &variable.value {
            Some(value) => {
                self.expression_as(value, ty, &format!("the first value of {}", name.text))
            }
            None => self.ir.filled(ty, Value::Integer(0), name.span),
        };

        let id = self.declare_local(name, ty);
        self.ir.make_static(id, &name.text, initial);
    }

    fn add_function(&mut self, function: &tree::Function) -> RoutineId {
        let Name { text, span } = &function.name;
        let signature = self.signature(&function.heading, Some(text), *span);
        self.ir.add_routine(text, signature, *span)
    }

    /// Checks the body of a function that was declared on entry to its block.
    fn hoisted_function(&mut self, function: &Node<tree::Function>) {
        let name = &function.kind.name;
        match self.scopes.find_innermost(&name.text) {
            Some(&Symbol::Routine(id)) if self.ir[id].span == name.span => {
                self.function(id, function);
            }
            // Its name has been declared twice, which is reported already.
            Some(_) => {}
            // It stands as the branch of an `if` or the like, where nothing is hoisted.
            None => {
                let message = "a function cannot be declared here";
                self.ir.error(name.span, message, "put braces around it");
            }
        }
    }

    /// A function that is a value.
    pub(super) fn function_expression(&mut self, function: &Node<tree::Function>) -> Expression {
        let id = self.add_function(&function.kind);
        blocks::name_anonymous(&mut self.ir, id, LAMBDA);

        // Any name that it has is known only within it.
        self.scopes.open();
        self.scopes.declare_implicit(&function.kind.name.text, Symbol::Routine(id));
        self.function(id, function);
        self.scopes.close();

        self.ir.closure(id, function.span)
    }

    /// Checks the parameters and the body of the routine `id`.
    fn function(&mut self, id: RoutineId, function: &Node<tree::Function>) {
        // It may stand within a loop, a handler or a macro's argument, but its body is within none.
        let outer = mem::replace(&mut self.ir.current, id);
        let was_in_macro = mem::take(&mut self.ir.in_macro);
        let surroundings = mem::take(&mut self.surroundings);
        self.scopes.open();

        let signature = self.ir[id].signature;
        let parameters = self.ir.parameters(signature).to_vec();
        for (written, parameter) in function.kind.heading.parameters.iter().zip(&parameters) {
            let variable = self.ir.add_parameter(&written.name.text, parameter);
            self.declare(&written.name, Symbol::Variable(variable));
        }
        if let Some(result) = self.ir.result_type(signature) {
            self.ir.add_result(result);
        }

        self.function_body(&function.kind.body, function.span);

        self.scopes.close();
        self.surroundings = surroundings;
        self.ir.in_macro = was_in_macro;
        self.ir.current = outer;
    }
}

fn is_call_of(routine: RoutineId, statement: &Statement) -> bool {
    let StatementKind::Call(expression) = &statement.kind else { return false };
    let ExpressionKind::Call(call) = &*expression.kind else { return false };
    matches!(call.target, CallTarget::Routine(callee) if callee == routine)
}
