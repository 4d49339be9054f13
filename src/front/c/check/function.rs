//! Functions: their prototypes, parameters and bodies, and the call of `main`.

use std::collections::HashMap;
use std::mem;

use super::names::Symbol;
use super::statement::{LabelUse, has_label};
use super::types::{Kind, Length, Signature, Type};
use super::{Checker, Operand};
use crate::front::c::tree::{self, Derivation};
use crate::front::common::{Name, warn_of_open_array};
use crate::ir::program::{
    CallTarget, Expression, ExpressionKind, Statement, StatementKind, Storage,
};
use crate::ir::standard::UNKNOWN;
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{Role, RoutineId, RoutineKind, TypeId, Value};

/// A parameter as it is passed: its name, its mode and its type.
pub type Passed = (String, Mode, Type);

/// A function that the program defines.
pub struct Function<'t> {
    pub definition: &'t tree::Function,
    /// How many scopes are open where it is defined.
    depth: usize,
    /// Its type, once a prototype has given that.
    declared: Option<Type>,
    /// Its type and its parameters, once it has been used or its body has been reached.
    heading: Option<Heading>,
}

/// What a call needs to know of the function that it calls.
#[derive(Clone)]
pub struct Heading {
    pub ty: Type,
    pub result: Type,
    pub parameters: Vec<Passed>,
    pub signature: TypeId,
}

/// What is known of the function whose body is being checked.
#[derive(Default)]
pub struct FunctionBody {
    pub name: String,
    pub result: Option<Type>,
    /// Whether it has a label. A `goto` cannot enter a frame, so its blocks then have none.
    pub has_labels: bool,
    /// Each label that has been met, in a `goto` or before a statement.
    pub labels: HashMap<String, LabelUse>,
}

/// The parameters in the declarator of a function.
pub fn written_parameters(declarator: &tree::Declarator) -> &[tree::Parameter] {
    match declarator.derivations.first() {
        Some(Derivation::Function(parameters)) => &parameters.kind.list,
        _ => &[],
    }
}

impl<'t> Checker<'t> {
    /// Declares a function on entry to the block that defines it. Old C lets a call come before any
    /// declaration, and we take it to mean that function.
    pub(super) fn hoist_function(&mut self, definition: &'t tree::Function) {
        let Some(name) = &definition.declarator.name else { return };
        let routine = self.ir.add_routine(&name.text, UNKNOWN, name.span);
        if !(self.standard.rules().has_overloads && self.add_overload(name, routine)) {
            self.scopes.declare_hoisted(&mut self.ir, name, Symbol::Function(routine));
        }

        let depth = self.scopes.depth();
        self.functions
            .insert(routine, Function { definition, depth, declared: None, heading: None });
    }

    /// Takes note of a prototype.
    pub(super) fn prototype(&mut self, name: &Name, ty: Type, declarator: &'t tree::Declarator) {
        let Some(&Symbol::Function(first)) = self.scopes.find(&name.text) else {
            return self.scopes.declare_implicit(&name.text, Symbol::External);
        };
        let Some(routine) = self.overload_with_type(first, ty) else { return };
        self.note_declaration(routine, declarator);

        // One that leaves the parameters open says less than the definition will.
        let says_all = self.types.signature(ty).is_some_and(|it| it.parameters.is_some());
        if let Some(function) = self.functions.get_mut(&routine)
            && says_all
        {
            function.declared.get_or_insert(ty);
        }
    }

    /// The heading of a function, from its prototype or else from its definition.
    pub(super) fn heading(&mut self, routine: RoutineId) -> Heading {
        let function = &self.functions[&routine];
        if let Some(heading) = &function.heading {
            return heading.clone();
        }

        // It is read where the function is defined, which may be further out than we are.
        let Function { definition, depth, declared, .. } = *function;
        let inner_scopes = self.scopes.suspend(depth);
        let parent = self.ir[routine].parent.unwrap_or(RoutineId::MAIN);
        let inner_routine = mem::replace(&mut self.ir.current, parent);

        let ty = declared.unwrap_or_else(|| self.defined_type(definition));
        let heading = self.make_heading(ty, Some(definition), self.ir[routine].span);
        self.ir.current = inner_routine;
        self.scopes.resume(inner_scopes);

        self.ir[routine].signature = heading.signature;
        self.ir[routine].kind =
            if heading.result.is_void() { RoutineKind::Procedure } else { RoutineKind::Function };
        if let Some(function) = self.functions.get_mut(&routine) {
            function.heading = Some(heading.clone());
        }
        heading
    }

    /// The type that a definition gives. There, `f()` does say that it has no parameters.
    pub(super) fn defined_type(&mut self, definition: &'t tree::Function) -> Type {
        let base = self.base_type(&definition.specifiers);
        let ty = self.declared_type(base, &definition.declarator);

        let Some(signature) = self.types.signature(ty) else { return Type::ERROR };
        let parameters = Some(signature.parameters.clone().unwrap_or_default());
        self.types.intern(Kind::Function(Signature { parameters, ..signature.clone() }))
    }

    /// The heading for a function of type `ty`, with the modes that the settings give. There is no
    /// `definition` for one that is called through a pointer.
    pub(super) fn make_heading(
        &mut self,
        ty: Type,
        definition: Option<&tree::Function>,
        span: Span,
    ) -> Heading {
        let (result, types) = match self.types.signature(ty) {
            Some(signature) => (signature.result, signature.parameters.clone().unwrap_or_default()),
            None => (Type::ERROR, Vec::new()),
        };
        let function = definition.and_then(|it| it.declarator.name.as_ref());
        let written = definition.map_or(&[][..], |it| written_parameters(&it.declarator));

        let mut parameters = Vec::new();
        for (index, ty) in types.into_iter().enumerate() {
            let name = written.get(index).and_then(|parameter| parameter.declarator.name.clone());
            let name = name.unwrap_or_else(|| Name::new(unnamed_parameter(index), span));
            parameters.push(self.passed_parameter(function, &name, ty));
        }

        let signature = self.lower_signature(ty, &parameters, span);
        Heading { ty, result, parameters, signature }
    }

    /// How a parameter that is written with the type `written` is passed.
    fn passed_parameter(&mut self, function: Option<&Name>, name: &Name, written: Type) -> Passed {
        let referent = self.types.referent(written);
        let ty = referent.unwrap_or_else(|| self.types.decayed(written));
        let lowered = self.lower(ty, name.span);
        let function = function.map(|function| function.text.as_str());
        let chosen = self.passing.chosen_mode(&self.ir, function, &name.text, lowered);

        // An array is passed by its address. Another mode needs the whole array, and so a length.
        let (mode, ty) = match (chosen, self.types.array(written)) {
            _ if function == Some("main") => (Mode::Value, ty),
            _ if referent.is_some() => (chosen.unwrap_or(Mode::Reference), ty),
            (None, _) | (Some(Mode::Reference), Some(_)) => (Mode::Value, ty),
            (Some(mode), None) => (mode, ty),
            (Some(mode), Some((_, Length::Fixed(_)))) => (mode, written),
            (Some(_), Some(_)) => {
                if function.is_some() {
                    warn_of_open_array(&mut self.ir, name);
                }
                (Mode::Value, ty)
            }
        };
        (name.text.clone(), mode, ty)
    }

    /// A function that is named, and not called.
    pub(super) fn function_value(&mut self, routine: RoutineId, span: Span) -> Operand {
        if self.overloads(routine).len() > 1 {
            let message = "a pointer to an overloaded function is not supported";
            return self.fail(span, message, "give that function a name of its own");
        }
        let heading = self.heading(routine);

        // A call through a pointer cannot know of modes that are chosen for just one function.
        let general = self.make_heading(heading.ty, None, span);
        if !heading.parameters.iter().zip(&general.parameters).all(|(own, any)| own.1 == any.1) {
            let message = format!(
                "{} has modes of its own, so it cannot be pointed to",
                self.ir[routine].name
            );
            return self.fail(span, message, "give `pass` one mode for every parameter");
        }
        Operand::value(self.ir.closure(routine, span), heading.ty)
    }

    /// Checks a definition, whose text is at `span`.
    pub(super) fn function_definition(&mut self, definition: &'t tree::Function, span: Span) {
        let Some(name) = &definition.declarator.name else { return };
        let Some(&Symbol::Function(first)) = self.scopes.find_innermost(&name.text) else {
            return self.ir.error(
                name.span,
                "a function cannot be defined here",
                "put braces around it",
            );
        };
        // If its name is defined twice, that has been reported.
        let is_this = |it: &RoutineId| std::ptr::eq(self.functions[it].definition, definition);
        let Some(routine) = self.overloads(first).into_iter().find(is_this) else { return };
        self.note_declaration(routine, &definition.declarator);
        let Some(heading) = self.checked_heading(routine, definition, name) else { return };

        let outer_routine = mem::replace(&mut self.ir.current, routine);
        let outer_surroundings = mem::take(&mut self.surroundings);
        let body = FunctionBody {
            name: name.text.clone(),
            result: Some(heading.result),
            has_labels: definition.body.statements.iter().any(has_label),
            labels: HashMap::new(),
        };
        let outer_body = mem::replace(&mut self.body, body);
        let first_access = self.accesses.len();
        self.scopes.open();

        self.ir[routine].body = self.function_body(definition, &heading, span);
        self.ir[routine].body_span = definition.body.span;
        self.check_gotos();

        self.scopes.close();
        self.accesses.end_function(routine, first_access);
        self.body = outer_body;
        self.surroundings = outer_surroundings;
        self.ir.current = outer_routine;
    }

    /// The heading of a function that is being defined, unless it has an error.
    fn checked_heading(
        &mut self,
        routine: RoutineId,
        definition: &'t tree::Function,
        name: &Name,
    ) -> Option<Heading> {
        let has_prototype = self.functions[&routine].declared.is_some();
        let heading = self.heading(routine);
        let defined = if has_prototype { self.defined_type(definition) } else { heading.ty };

        let (message, hint) = match self.types.signature(defined).cloned() {
            None => return None,
            Some(signature) if signature.is_variadic => (
                "defining a function with `...` is not supported".to_owned(),
                "pass an array and its length",
            ),
            Some(_) if !self.are_compatible(defined, heading.ty) => (
                format!(
                    "{} is defined as {}, but was declared as {}",
                    name.text,
                    self.types.name(defined),
                    self.types.name(heading.ty)
                ),
                "make the two agree",
            ),
            Some(_) => return Some(heading),
        };
        self.ir.error(name.span, message, hint);
        None
    }

    /// Declares the parameters and the result of the current function, and gives its statements.
    fn function_body(
        &mut self,
        definition: &'t tree::Function,
        heading: &Heading,
        span: Span,
    ) -> Vec<Statement> {
        let lowered = self.ir.parameters(heading.signature).to_vec();
        let ids: Vec<_> = lowered.iter().map(|it| self.ir.add_parameter(&it.name, it)).collect();
        let result = self.ir.result_type(heading.signature).map(|ty| self.ir.add_result(ty));

        for ((written, (_, _, passed)), id) in
            written_parameters(&definition.declarator).iter().zip(&heading.parameters).zip(ids)
        {
            // The type is read again, now that the parameters before it have values for its lengths.
            let base = self.base_type(&written.specifiers);
            let mut ty = self.declared_type(base, &written.declarator);
            if let Some(referent) = self.types.referent(ty) {
                ty = referent;
            } else if self.types.array(*passed).is_none() {
                self.drop_outer_length(ty);
                ty = self.types.decayed(ty);
            }

            let unnamed =
                || Name::new(&self.ir[id.owner].variables[id.index].name, written.declarator.span);
            let name = written.declarator.name.clone().unwrap_or_else(unnamed);
            if self.types.layout(ty).is_none() {
                self.fail_incomplete(&name, ty);
            }
            self.declare_variable(&name, id, ty);
        }

        let mut body = Vec::new();
        if !self.length_effects.is_empty() {
            body.push(Statement::unlogged(
                mem::take(&mut self.length_effects),
                definition.declarator.span,
            ));
        }
        self.sequence(&definition.body.statements, span, &mut body);

        // `main` alone has a result even if it reaches its end.
        if let Some(result) = result
            && self.body.name == "main"
            && heading.result == Type::INT
        {
            let end = Span::new(span.end.saturating_sub(1), span.end);
            let target = self.ir.variable(result, end);
            let zero = StatementKind::Assign { target, value: Expression::integer(0, end) };
            body.push(Statement::unlogged(vec![zero], end));
        }
        body
    }

    /// In `int a[n]` as a parameter, the length is not used. Takes back the temporary for it.
    fn drop_outer_length(&mut self, parameter: Type) {
        if let Some((_, Length::Variable(id))) = self.types.array(parameter)
            && id.index + 1 == self.ir.routine().variables.len()
        {
            self.length_effects.pop();
            self.ir.routine_mut().variables.pop();
        }
    }

    /// The statement that calls `main`, with a command line that has only the program's name.
    pub(super) fn call_of_main(&mut self) -> Option<Statement> {
        let &Symbol::Function(main) = self.scopes.find("main")? else { return None };
        if self.settings.entry.is_some() {
            return None;
        }

        let span = self.ir[main].span;
        let heading = self.heading(main);
        let mut arguments = Vec::new();
        for (position, (_, _, ty)) in heading.parameters.iter().enumerate() {
            let argument = match position {
                0 => self.integer_constant(1, Type::INT, span),
                1 => self.command_line(span),
                _ => self.integer_constant(0, Type::INT, span),
            };
            let nowhere = Span::new(span.end, span.end);
            arguments.push(
                self.convert_for_assignment(argument, *ty, "a parameter of main").code.at(nowhere),
            );
        }

        let call = self.ir.call(CallTarget::Routine(main), heading.signature, arguments, span);
        Some(Statement { kind: StatementKind::Call(call), span })
    }

    /// The array that `argv` points to.
    fn command_line(&mut self, span: Span) -> Operand {
        let string = self.types.pointer_to(Type::CHAR);
        let ty = self.types.intern(Kind::Array(string, Length::Fixed(2)));
        let lowered = self.lower(ty, span);
        let id = self.ir.add_variable("command line", lowered, Role::Literal);
        self.ir[id.owner].variables[id.index].storage = Storage::Saved(vec![Value::Nil; 2]);
        let array = self.ir.variable(id, span);

        let name = self.string_literal(b"./a.out", span);
        let value = self.value(name).code;
        let first = ExpressionKind::Member { record: array.clone(), offset: 0 };
        self.zeroing
            .push(StatementKind::Assign { target: Expression::new(first, value.ty, span), value });
        Operand::lvalue(array, ty)
    }
}

/// What figures call a parameter that the program gives no name.
pub fn unnamed_parameter(index: usize) -> String {
    format!("argument{}", index + 1)
}
