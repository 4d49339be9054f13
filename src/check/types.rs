//! Type definitions to types.

use super::Checker;
use super::names::Symbol;
use super::program::{Expression, ExpressionKind};
use super::standard::{INTEGER, UNKNOWN};
use crate::settings::{Choice, Limits, Mode};
use crate::source::{Diagnostic, Span, list};
use crate::syntax::tree::{self, Name, TypeKind};
use crate::trace::{CLOSURE_SIZE, Form, Member, Parameter, Signature, TypeId, Value};

impl Checker<'_> {
    pub(super) fn ty(&mut self, definition: &tree::Type) -> TypeId {
        let span = definition.span;
        match &*definition.kind {
            TypeKind::Named(name) => self.named_type(name),
            TypeKind::Enumeration(names) => self.enumeration(names, span),
            TypeKind::Subrange(low, high) => self.subrange(low, high, span),
            TypeKind::Array { index, element } => self.array(index, element, span),
            TypeKind::Record(groups) => self.record(groups, span),
            TypeKind::Routine(heading) => self.signature(heading, None, span),
            TypeKind::Pointer(target) => {
                let ty = self.new_type(
                    format!("^{}", target.text),
                    1,
                    Form::Pointer { target: Some(UNKNOWN) },
                );
                self.pointers.push((ty, target.clone()));
                ty
            }
            TypeKind::Class(parent) => {
                let parent = Some(self.class(parent));
                self.add_type("class".into(), 1, Form::Exception { parent }, span)
            }
        }
    }

    pub(super) fn named_type(&mut self, name: &Name) -> TypeId {
        match self.resolve(name) {
            Symbol::Type(ty) => ty,
            Symbol::Missing => UNKNOWN,
            other => {
                let message = format!("{} is {}, not a type", name.text, other.noun());
                self.bad_type(
                    name.span,
                    message,
                    "a type looks like integer, 1..9 or array [1..9] of char",
                )
            }
        }
    }

    pub(super) fn new_type(&mut self, name: impl Into<String>, size: u32, form: Form) -> TypeId {
        let ty = TypeId(self.types_made);
        self.types_made += 1;
        self.types.put(ty, name, size, form);
        ty
    }

    /// Finds the targets of the pointer types since the last time.
    pub(super) fn settle_pointers(&mut self) {
        for (ty, target) in std::mem::take(&mut self.pointers) {
            let (name, target) = (self.types[ty].name.clone(), Some(self.named_type(&target)));
            self.types.put(ty, name, 1, Form::Pointer { target });
        }
    }

    pub(super) fn bad_type(&mut self, span: Span, message: String, hint: &str) -> TypeId {
        self.error(span, message, hint);
        UNKNOWN
    }

    fn enumeration(&mut self, names: &[Name], span: Span) -> TypeId {
        let form =
            Form::Enumeration { names: names.iter().map(|name| name.text.clone()).collect() };
        let ty = self.new_type(self.quote(span), 1, form);
        for (name, ordinal) in names.iter().zip(0..) {
            let value =
                Expression::new(ExpressionKind::Constant(Value::Integer(ordinal)), ty, name.span);
            self.declare(name, Symbol::Constant(value));
        }
        ty
    }

    fn subrange(&mut self, low: &tree::Expression, high: &tree::Expression, span: Span) -> TypeId {
        let (first, last) = (self.constant(low), self.constant(high));
        if first.ty == UNKNOWN || last.ty == UNKNOWN {
            return UNKNOWN;
        }
        if self.types.bounds(first.ty).is_none() || !self.types.same_ordinals(first.ty, last.ty) {
            let message = format!("{} is not a range of one ordinal type", self.quote(span));
            return self.bad_type(
                span,
                message,
                "both ends must be integers, characters or values of one enumeration",
            );
        }
        let ordinal = |end: &Expression| end.constant().map_or(0, Value::ordinal);
        let (low, high) = (ordinal(&first), ordinal(&last));
        if low > high {
            return self.bad_type(
                span,
                format!("the range {} is empty", self.quote(span)),
                "put the lower bound first",
            );
        }
        let host = if self.is_integer(first.ty) { INTEGER } else { self.types.host(first.ty) };
        let ty = self.new_type("", 1, Form::Subrange { host, low, high });
        self.types.rename(ty, &self.types.spell_range(ty));
        ty
    }

    fn array(&mut self, index_type: &tree::Type, element: &tree::Type, span: Span) -> TypeId {
        let (index, element) = (self.ty(index_type), self.ty(element));
        if index == UNKNOWN || element == UNKNOWN {
            return UNKNOWN;
        }
        let Some((low, high)) = self.types.bounds(index) else {
            let message = format!("{} cannot index an array", self.types[index].name);
            return self.bad_type(
                index_type.span,
                message,
                "use a range such as 1..9, an enumeration, char or boolean",
            );
        };
        let size = (i128::from(high) - i128::from(low) + 1) * i128::from(self.types[element].size);
        let (index_name, element_name) = (&self.types[index].name, &self.types[element].name);
        let name = match element_name.strip_prefix("array [") {
            Some(rest) => format!("array [{index_name}, {rest}"),
            None => format!("array [{index_name}] of {element_name}"),
        };
        self.structured(name, size, Form::Array { index, element }, span)
    }

    fn record(&mut self, groups: &[(Vec<Name>, tree::Type)], span: Span) -> TypeId {
        let mut members: Vec<Member> = Vec::new();
        let mut seen = std::collections::HashSet::new();
        let mut size: i128 = 0;
        for (names, ty) in groups {
            let ty = self.ty(ty);
            for name in names {
                if !seen.insert(name.text.to_lowercase()) {
                    self.error(
                        name.span,
                        format!("this record has two fields called {}", name.text),
                        "rename one of them",
                    );
                }
                members.push(Member { name: name.text.clone(), ty, offset: size as u32 });
                size += i128::from(self.types[ty].size);
            }
        }
        self.structured("record".into(), size.max(1), Form::Record { members }, span)
    }

    fn structured(&mut self, name: String, size: i128, form: Form, span: Span) -> TypeId {
        if size > Limits::MOST_CELLS.into() {
            let message =
                format!("this type takes {size} cells, more than max-cells can ever allow");
            return self.bad_type(span, message, "use a smaller range");
        }
        self.add_type(name, size as u32, form, span)
    }

    /// Named types can nest deeper than any one definition does, and figures recurse over them.
    pub(super) fn add_type(&mut self, name: String, size: u32, form: Form, span: Span) -> TypeId {
        let height = 1 + form
            .parts()
            .iter()
            .map(|part| self.heights.get(part).unwrap_or(&0))
            .max()
            .unwrap_or(&0);
        if height > tree::MAX_NESTING {
            let message = format!("this type is nested more than {} deep", tree::MAX_NESTING);
            return self.bad_type(span, message, "flatten it");
        }
        let ty = self.new_type(name, size, form);
        self.heights.insert(ty, height);
        ty
    }

    /// The routine type of a heading, with the modes that the settings give. `routine` is the
    /// name that goes with it, if it declares a routine.
    pub(super) fn signature(
        &mut self,
        heading: &tree::Heading,
        routine: Option<&str>,
        span: Span,
    ) -> TypeId {
        let mut parameters = Vec::new();
        for group in heading.parameters.iter().flatten() {
            let ty = self.ty(&group.ty);
            for name in &group.names {
                let single = routine.and_then(|routine| self.passed_as(routine, &name.text));
                let chosen = single
                    .or(self.settings.pass.all)
                    .filter(|_| self.types.signature(ty).is_none());
                let is_var = group.is_var && chosen.is_none();
                parameters.push(Parameter {
                    name: name.text.clone(),
                    mode: chosen.unwrap_or(group.mode),
                    ty,
                    is_var,
                });
            }
        }
        let result = heading.is_function.then(|| match &heading.result {
            Some(ty) => self.ty(ty),
            None => self.bad_type(
                span,
                "this function has no result type".into(),
                "end its heading with one, as in `: integer`",
            ),
        });
        let spell = |parameter: &Parameter| {
            let name = &self.types[parameter.ty].name;
            match parameter.mode {
                Mode::Value => name.clone(),
                _ if parameter.is_var => format!("var {name}"),
                mode => format!("{} {name}", mode.name()),
            }
        };
        let mut name = if heading.is_function { "function" } else { "procedure" }.to_owned();
        if !parameters.is_empty() {
            name += &format!("({})", parameters.iter().map(spell).collect::<Vec<_>>().join("; "));
        }
        if let Some(result) = result {
            name += &format!(": {}", self.types[result].name);
        }
        self.add_type(name, CLOSURE_SIZE, Form::Routine(Signature { parameters, result }), span)
    }

    /// The mode that the settings give to one parameter of a routine that is being declared.
    fn passed_as(&mut self, routine: &str, parameter: &str) -> Option<Mode> {
        let outer =
            std::iter::successors(Some(self.current), |id| self.routines[id.index()].parent);
        let outward: Vec<String> = [parameter, routine]
            .into_iter()
            .chain(outer.map(|id| self.routines[id.index()].name.as_str()))
            .map(str::to_lowercase)
            .collect();
        let mut mode = None;
        for ((path, chosen), met) in self.settings.pass.single.iter().zip(&mut self.passed_singly) {
            let names: Vec<String> = path.rsplit('.').map(str::to_lowercase).collect();
            if outward.starts_with(&names) {
                (*met, mode) = (true, Some(*chosen));
            }
        }
        mode
    }

    /// A `routine.parameter=mode` that fits nothing is a slip, unless it is meant for many programs.
    pub(super) fn check_passed_singly(&mut self) {
        let Some(unmet) = self
            .passed_singly
            .iter()
            .position(|met| !met)
            .filter(|_| !self.settings.is_inherited("pass"))
        else {
            return;
        };
        let parameters = self.routines.iter().flat_map(|routine| {
            routine
                .variables
                .iter()
                .filter(|v| v.mode.is_some())
                .map(|v| format!("{}.{}", routine.name, v.name))
        });
        let (parameters, path): (Vec<String>, _) =
            (parameters.collect(), &self.settings.pass.single[unmet].0);
        let error = Diagnostic::usage(format!("the program has no parameter {path}"))
            .hint(format!("its parameters are {}", list(&parameters, "and")));
        self.errors.push(error.suggest(path, parameters.iter().map(String::as_str)));
    }

    pub(super) fn signature_of(&self, ty: TypeId) -> Signature {
        self.types.signature(ty).cloned().unwrap_or_default()
    }
}
