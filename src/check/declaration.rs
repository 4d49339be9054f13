//! Blocks and their declarations.

use super::Checker;
use super::names::{Scope, Symbol};
use super::program::{FlexibleArray, Label, Routine, Variable, VariableId};
use crate::settings::Mode;
use crate::source::Span;
use crate::syntax::tree::{self, Name};
use crate::trace::{CLOSURE_SIZE, Form, Role, RoutineId, RoutineKind, Signature, TypeId};

/// A routine that was declared `forward`, with the heading that names its parameters.
type Forward<'t> = (RoutineId, &'t tree::Routine);

impl<'t> Checker<'t> {
    pub(super) fn program(&mut self) {
        let tree = self.tree;
        let signature = self.new_type("program", CLOSURE_SIZE, Form::Routine(Signature::default()));
        self.add_routine(&tree.name, RoutineKind::Program, None, signature);
        for unit in &tree.units {
            match unit.text.to_lowercase().as_str() {
                "sysutils" => self.traits.catches_faults = true,
                _ => self.error(
                    unit.span,
                    format!("the unit {} is not supported", unit.text),
                    "only SysUtils is, for its exceptions",
                ),
            }
        }
        self.scopes.push(Scope::default());
        self.block(&tree.block, Span::new(0, u32::MAX));
    }

    fn add_routine(
        &mut self,
        name: &Name,
        kind: RoutineKind,
        parent: Option<RoutineId>,
        signature: TypeId,
    ) -> RoutineId {
        self.routines.push(Routine {
            name: name.text.clone(),
            kind,
            parent,
            level: parent.map_or(0, |parent| self.routines[parent.index()].level + 1),
            span: name.span,
            signature,
            variables: Vec::new(),
            declarations: Vec::new(),
            body: Vec::new(),
            body_span: name.span,
            labels: Vec::new(),
            arrays: Vec::new(),
            is_passed: false,
        });
        RoutineId(self.routines.len() as u32 - 1)
    }

    /// Checks the block of the current routine, all of whose text lies in `extent`.
    fn block(&mut self, block: &'t tree::Block, extent: Span) {
        let mut forwards: Vec<Forward<'t>> = Vec::new();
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
                tree::Declaration::Static(name, ty, value) => self.static_variable(name, ty, value),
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
                tree::Declaration::Routine(routine) => self.routine(routine, &mut forwards),
            }
        }
        self.settle_pointers();
        for (_, routine) in forwards {
            let name = &routine.name;
            let message = format!("{} is declared forward, but has no body", name.text);
            self.error(name.span, message, "declare it again further down, with its block");
        }
        let body = self.body(&block.body, extent);
        self.settle_jumps();
        let routine = &mut self.routines[self.current.index()];
        (routine.body, routine.body_span) = (body, block.body_span);
    }

    fn static_variable(&mut self, name: &Name, ty: &tree::Type, value: &tree::Expression) {
        let ty = self.ty(ty);
        self.settle_pointers();
        let value = self.constant(value);
        let value = self.convert(value, ty, &format!("the first value of {}", name.text));
        let initial = value.constant().filter(|_| self.types.is_scalar(ty));
        if initial.is_none() {
            self.error(
                value.span,
                format!("{} cannot start with this value", name.text),
                "give one value that lies within its type",
            );
        }
        let variable = self.add_variable(&name.text, ty, Role::Local, None);
        self.routines[self.current.index()].variables[variable.index].initial = initial;
        self.declare(name, Symbol::Variable(variable));
    }

    fn add_variable(
        &mut self,
        name: &str,
        ty: TypeId,
        role: Role,
        mode: Option<Mode>,
    ) -> VariableId {
        let variables = &mut self.routines[self.current.index()].variables;
        variables.push(Variable { name: name.to_owned(), ty, role, mode, initial: None });
        VariableId { owner: self.current, index: variables.len() - 1 }
    }

    fn routine(&mut self, node: &'t tree::Node<tree::Routine>, forwards: &mut Vec<Forward<'t>>) {
        let routine = &*node.kind;
        let earlier = match self.find(&routine.name.text) {
            Some(&Symbol::Routine(id)) if routine.block.is_some() => {
                forwards.iter().position(|f| f.0 == id)
            }
            _ => None,
        };
        let (id, first) = match earlier {
            Some(at) => {
                let forward = forwards.remove(at);
                self.match_forward(routine, forward);
                forward
            }
            None => {
                let signature =
                    self.signature(&routine.heading, Some(&routine.name.text), routine.name.span);
                let kind = if routine.heading.is_function {
                    RoutineKind::Function
                } else {
                    RoutineKind::Procedure
                };
                let id = self.add_routine(&routine.name, kind, Some(self.current), signature);
                self.declare(&routine.name, Symbol::Routine(id));
                (id, routine)
            }
        };
        let Some(block) = &routine.block else { return forwards.push((id, routine)) };
        self.routines[id.index()].span = routine.name.span;
        let outer = std::mem::replace(&mut self.current, id);
        self.scopes.push(Scope::default());
        let heading =
            if routine.heading.parameters.is_some() { &routine.heading } else { &first.heading };
        self.declare_parameters(heading);
        self.block(block, node.span);
        self.scopes.pop();
        self.current = outer;
    }

    fn declare_parameters(&mut self, heading: &tree::Heading) {
        let routine = &self.routines[self.current.index()];
        let (name, signature) = (routine.name.clone(), self.signature_of(routine.signature));
        let names = heading.parameters.iter().flatten().flat_map(|group| &group.names);
        for (name, parameter) in names.zip(&signature.parameters) {
            let variable =
                self.add_variable(&name.text, parameter.ty, Role::Parameter, Some(parameter.mode));
            self.declare(name, Symbol::Variable(variable));
        }
        if let Some(result) = signature.result {
            self.add_variable(&name, result, Role::Result, None);
        }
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
