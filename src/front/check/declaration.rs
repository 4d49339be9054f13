//! Blocks and their declarations.

use std::collections::HashMap;

use super::Checker;
use super::names::{Scope, Symbol};
use crate::front::common::tree::{self, Name};
use crate::ir::program::{
    Expression, ExpressionKind, FlexibleArray, Label, Routine, Statement, StatementKind, Variable,
    VariableId,
};
use crate::settings::{Dialect, Language, Mode};
use crate::source::{Diagnostic, Span};
use crate::trace::{
    CLOSURE_SIZE, Home, Role, RoutineId, RoutineKind, Signature, TypeId, TypeKind, Value,
};

/// A routine that was declared `forward`, with the heading that names its parameters.
type Forward<'t> = (RoutineId, &'t tree::Routine);

/// The routines of an open block: those that are still to come, and those that are known by their heading alone.
pub struct Ahead<'t> {
    owner: RoutineId,
    /// How many scopes are open where it declares them.
    scopes: usize,
    coming: HashMap<String, &'t tree::Routine>,
    forwards: Vec<Forward<'t>>,
}

impl<'t> Checker<'t> {
    pub(super) fn program(&mut self) {
        let tree = self.tree;
        let signature =
            self.new_type("program", CLOSURE_SIZE, TypeKind::Routine(Signature::default()));
        self.add_routine(&tree.name, RoutineKind::Program, None, signature);
        for unit in &tree.units {
            match unit.text.to_lowercase().as_str() {
                "sysutils" => self.traits.catches_faults = true,
                "math" | "strutils" => {}
                _ => self.error(
                    unit.span,
                    format!("the unit {} is not supported", unit.text),
                    "only SysUtils, Math and a little of StrUtils are",
                ),
            }
        }
        self.scopes.push(Scope::default());
        match self.is_c() {
            true => self.top_level(&tree.block),
            false => self.block(&tree.block, Span::new(0, u32::MAX)),
        }
    }

    pub(super) fn add_routine(
        &mut self,
        name: &Name,
        kind: RoutineKind,
        parent: Option<RoutineId>,
        signature: TypeId,
    ) -> RoutineId {
        let level = parent.map_or(0, |parent| self.routines[parent.index()].level + 1);
        self.routines.push(Routine {
            parent,
            level,
            signature,
            ..Routine::new(name.text.clone(), kind, name.span)
        });
        RoutineId(self.routines.len() as u32 - 1)
    }

    /// Checks the block of the current routine, all of whose text lies in `extent`.
    fn block(&mut self, block: &'t tree::Block, extent: Span) {
        let routines =
            block.declarations.iter().rev().filter_map(|declaration| match declaration {
                tree::Declaration::Routine(routine) => {
                    Some((self.key(&routine.kind.name.text), &*routine.kind))
                }
                _ => None,
            });
        self.ahead.push(Ahead {
            owner: self.current,
            scopes: self.scopes.len(),
            coming: routines.collect(),
            forwards: Vec::new(),
        });
        let mut start = Vec::new();
        for declaration in &block.declarations {
            if !matches!(declaration, tree::Declaration::Type(..)) {
                self.settle_pointers();
            }
            match declaration {
                tree::Declaration::Labels(names) => {
                    for name in names {
                        let labels = &mut self.routines[self.current.index()].labels;
                        labels.push(Label {
                            name: name.text.clone(),
                            span: name.span,
                            is_far: false,
                        });
                        let index = labels.len() - 1;
                        self.declare(name, Symbol::Label(self.current, index));
                    }
                }
                tree::Declaration::Static(name, ty, value) => {
                    self.static_variable(name, ty, value.as_ref())
                }
                tree::Declaration::Local(local) => start.extend(
                    self.local(local).map(|kind| Statement { kind, span: local.name.span }),
                ),
                tree::Declaration::Constant(name, value) => {
                    let value = self.constant(value);
                    self.declare(name, Symbol::Constant(value));
                }
                tree::Declaration::Type(name, definition) => {
                    let ty = self.ty(definition);
                    if !matches!(*definition.kind, tree::TypeKind::Named(_))
                        && ty != super::standard::UNKNOWN
                    {
                        self.types.rename(ty, &name.text);
                    }
                    self.declare(name, Symbol::Type(ty));
                }
                tree::Declaration::Variables(names, ty) => {
                    let (ty, bounds) = self.variable_type(ty);
                    for name in names {
                        let variable = self.add_variable(&name.text, ty, Role::Local, None);
                        let array = (!bounds.is_empty()).then(|| FlexibleArray {
                            index: variable.index,
                            bounds: bounds.clone(),
                        });
                        self.routines[self.current.index()].arrays.extend(array);
                        self.declare(name, Symbol::Variable(variable));
                    }
                }
                tree::Declaration::Routine(routine) => self.routine(routine),
            }
        }
        self.settle_pointers();
        for (_, routine) in self.ahead.pop().into_iter().flat_map(|ahead| ahead.forwards) {
            let name = &routine.name;
            let message = format!("{} is declared forward, but has no body", name.text);
            self.error(name.span, message, "declare it again further down, with its block");
        }
        // A stated chain of calls takes the place of every body, which may be a mere sketch.
        let statements = if self.settings.calls.is_some() { &[][..] } else { &block.body };
        let body = [start, self.body(statements, extent)].concat();
        self.settle_jumps();
        let routine = &mut self.routines[self.current.index()];
        (routine.body, routine.body_span) = (body, block.body_span);
    }

    pub(super) fn static_variable(
        &mut self,
        name: &Name,
        ty: &tree::Type,
        value: Option<&tree::Expression>,
    ) {
        let ty = self.declared_type(ty, value);
        self.settle_pointers();
        let initial = match value {
            Some(value) => {
                self.expression_as(value, ty, &format!("the first value of {}", name.text))
            }
            None => self.filled(ty, Value::Integer(0), name.span),
        };
        if !is_constant(&initial) {
            self.error(
                initial.span,
                format!("{} cannot start with this value", name.text),
                "give a constant that lies within its type",
            );
        }
        let variable = self.add_variable(&name.text, ty, Role::Local, None);
        self.routines[self.current.index()].variables[variable.index].initial = Some(initial);
        self.declare(name, Symbol::Variable(variable));
    }

    /// Declares a variable, unless a script has done so at the start of its block. Gives what sets it.
    pub(super) fn local(&mut self, local: &tree::Local) -> Option<StatementKind> {
        let tree::Local { name, ty, value, .. } = local;
        let known = match self.find(&name.text) {
            Some(&Symbol::Variable(id)) if self.margin.is_script => {
                Some(self.variable(id, name.span))
            }
            _ => None,
        };
        let (ty, length) = known
            .as_ref()
            .map_or_else(|| self.local_type(ty, value.as_ref()), |known| (known.ty, None));
        let value = value
            .as_ref()
            .map(|value| self.expression_as(value, ty, &format!("a value for {}", name.text)));
        let target = known.unwrap_or_else(|| {
            let id = self.add_variable(&name.text, ty, Role::Local, None);
            self.declare(name, Symbol::Variable(id));
            self.variable(id, name.span)
        });
        let sized = length.map(|length| StatementKind::Resize {
            array: target.clone(),
            first: super::integer(0, name.span),
            lengths: vec![length],
        });
        let set: Vec<StatementKind> =
            value.map(|value| self.assigning(target, value)).into_iter().chain(sized).collect();
        (!set.is_empty()).then_some(StatementKind::Group(set))
    }

    /// A cell or more in the current frame that the program has no name for.
    pub(super) fn hidden(&mut self, ty: TypeId, span: Span) -> Expression {
        let id = self.add_variable(&self.quote(span), ty, Role::Temporary, None);
        Expression::new(ExpressionKind::Variable(id), ty, span)
    }

    /// A variable of a merged block gets a prime for each before it that has its name.
    pub(super) fn add_variable(
        &mut self,
        name: &str,
        ty: TypeId,
        role: Role,
        mode: Option<Mode>,
    ) -> VariableId {
        let may_repeat = self.is_c() && role == Role::Local;
        let variables = &mut self.routines[self.current.index()].variables;
        let is_namesake = |other: &&Variable| {
            matches!(other.role, Role::Local | Role::Parameter)
                && other.name.trim_end_matches('′') == name
        };
        // Only the last few are looked at, so that a long list of variables stays quick.
        let last = variables.iter().rev().take(if may_repeat { 500 } else { 0 }).find(is_namesake);
        let name = last.map_or_else(|| name.to_owned(), |last| format!("{}′", last.name));
        variables.push(Variable { mode, ..Variable::new(name, ty, role) });
        VariableId { owner: self.current, index: variables.len() - 1 }
    }

    fn routine(&mut self, node: &'t tree::Node<tree::Routine>) {
        let (routine, key) = (&*node.kind, self.key(&node.kind.name.text));
        let known = match self.find(&routine.name.text) {
            Some(&Symbol::Routine(id)) => Some(id),
            _ => None,
        };
        let earlier = self.ahead.last_mut().and_then(|ahead| {
            ahead.coming.remove(&key);
            let is_same = |forward: &Forward<'_>| {
                Some(forward.0) == known
                    && (routine.block.is_some() || std::ptr::eq(forward.1, routine))
            };
            Some(ahead.forwards.remove(ahead.forwards.iter().position(is_same)?))
        });
        earlier
            .into_iter()
            .filter(|(_, first)| !std::ptr::eq(*first, routine))
            .for_each(|forward| self.match_forward(routine, forward));
        let (id, first) = earlier.unwrap_or_else(|| (self.declare_routine(routine), routine));
        let Some(block) = &routine.block else {
            return self
                .ahead
                .last_mut()
                .into_iter()
                .for_each(|ahead| ahead.forwards.push((id, routine)));
        };
        self.routines[id.index()].span = routine.name.span;
        let heading =
            if routine.heading.parameters.is_some() { &routine.heading } else { &first.heading };
        self.within_routine(id, heading, |this| this.block(block, node.span));
    }

    pub(super) fn declare_routine(&mut self, routine: &tree::Routine) -> RoutineId {
        let id = self.new_routine(&routine.name, &routine.heading);
        self.declare(&routine.name, Symbol::Routine(id));
        id
    }

    pub(super) fn new_routine(&mut self, name: &Name, heading: &tree::Heading) -> RoutineId {
        let signature = self.signature(heading, Some(&name.text), name.span);
        let is_function = self.signature_of(signature).result.is_some();
        self.add_routine(
            name,
            if is_function { RoutineKind::Function } else { RoutineKind::Procedure },
            Some(self.current),
            signature,
        )
    }

    /// Declares a routine that is used ahead of its declaration, where no other has its name.
    pub(super) fn declare_ahead(&mut self, name: &Name) -> Option<Symbol> {
        let key = self.key(&name.text);
        let level = self.ahead.iter().rposition(|ahead| ahead.coming.contains_key(&key))?;
        let routine = self.ahead[level].coming.remove(&key)?;
        let (inner, user) = (
            self.scopes.split_off(self.ahead[level].scopes),
            std::mem::replace(&mut self.current, self.ahead[level].owner),
        );
        let id = self.declare_routine(routine);
        self.routines[self.current.index()].declarations.last_mut()?.from = 0;
        self.ahead[level].forwards.push((id, routine));
        self.scopes.extend(inner);
        self.current = user;
        let line = self.source.line_of(routine.name.span.start);
        let warning = Diagnostic::warning(format!(
            "{} is used before its declaration at line {line}, and is taken as declared forward",
            name.text
        ));
        let hint = match self.margin.language {
            Language::Pascal => {
                "a Pascal compiler needs its heading further up, with `forward;` after it"
            }
            _ => "a one-pass compiler needs it declared further up",
        };
        self.warnings.push(warning.at(name.span).hint(hint));
        Some(Symbol::Routine(id))
    }

    /// Runs `check` within the routine `id`, once its parameters are declared.
    pub(super) fn within_routine(
        &mut self,
        id: RoutineId,
        heading: &tree::Heading,
        check: impl FnOnce(&mut Self),
    ) {
        let outer = (
            std::mem::replace(&mut self.current, id),
            std::mem::take(&mut self.in_macro),
            self.leaving.enter_routine(),
        );
        self.in_scope(|this| {
            let copied = this.declare_parameters(heading);
            check(this);
            // An array that is passed by value is copied only if that could be told.
            let span = this.routines[id.index()].span;
            let copy = |&id: &VariableId| StatementKind::Resize {
                array: this.variable(id, span),
                first: super::integer(0, span),
                lengths: Vec::new(),
            };
            let copies: Vec<_> =
                copied.iter().filter(|id| this.written.contains(id)).map(copy).collect();
            if !copies.is_empty() {
                this.routines[id.index()]
                    .body
                    .insert(0, Statement { kind: StatementKind::Group(copies), span });
            }
        });
        (self.current, self.in_macro) = (outer.0, outer.1);
        self.leaving.leave_routine(outer.2);
    }

    /// Gives the open arrays among them that are passed by value.
    fn declare_parameters(&mut self, heading: &tree::Heading) -> Vec<VariableId> {
        let routine = &self.routines[self.current.index()];
        let (name, signature) = (routine.name.clone(), self.signature_of(routine.signature));
        let groups = heading.parameters.iter().flatten();
        let (mut copied, mut schemas) = (Vec::new(), Vec::new());
        for ((name, group), parameter) in groups
            .flat_map(|group| group.names.iter().map(move |name| (name, group)))
            .zip(&signature.parameters)
        {
            let variable =
                self.add_variable(&name.text, parameter.ty, Role::Parameter, Some(parameter.mode));
            self.declare(name, Symbol::Variable(variable));
            if self.types.home(parameter.ty) == Some(Home::Argument) {
                copied.extend((group.mode == Mode::Value && !self.is_c()).then_some(variable));
                schemas.extend((name.span == group.names[0].span).then_some((&group.ty, variable)));
            }
        }
        schemas.into_iter().for_each(|(ty, variable)| self.supply_bounds(ty, variable));
        if let Some(result) = signature.result {
            let variable = self.add_variable(&name, result, Role::Result, None);
            if matches!(self.dialect, Dialect::ObjFpc | Dialect::Delphi)
                && self.find_here("result").is_none()
            {
                self.declare_implicit("result", Symbol::Variable(variable));
            }
        }
        copied
    }

    /// The body of a `forward` routine may leave its heading out, but may not change it.
    fn match_forward(&mut self, routine: &tree::Routine, (id, first): Forward<'_>) {
        let (heading, declared) = (&routine.heading, &first.heading);
        let fits = heading.is_function == declared.is_function && {
            let merged = tree::Heading {
                is_function: heading.is_function,
                parameters: heading.parameters.clone().or_else(|| declared.parameters.clone()),
                result: heading.result.clone().or_else(|| declared.result.clone()),
            };
            let signature = self.signature(&merged, Some(&routine.name.text), routine.name.span);
            self.types.same(signature, self.routines[id.index()].signature)
        };
        if !fits {
            let line = self.source.line_of(first.name.span.start);
            self.error(
                routine.name.span,
                format!(
                    "this heading of {} differs from its forward declaration at line {line}",
                    first.name.text
                ),
                "make the two the same, or leave out the parameters here",
            );
        }
    }
}

fn is_constant(value: &Expression) -> bool {
    match &*value.kind {
        ExpressionKind::Aggregate(_, parts) => parts.iter().all(|(_, part)| is_constant(part)),
        kind => matches!(kind, ExpressionKind::Constant(_) | ExpressionKind::Text(_)),
    }
}
