//! Type definitions to types.

use super::Checker;
use super::names::Symbol;
use super::standard::{INT64, INTEGER, TEXT, UNKNOWN};
use crate::front::common::tree::{self, Name, TypeKind as TypeSyntax};
use crate::ir::program::{Expression, ExpressionKind};
use crate::settings::{Choice, Limits, Mode};
use crate::source::{Diagnostic, Span, list};
use crate::trace::{CLOSURE_SIZE, Home, Parameter, Signature, TypeId, TypeKind, Value};

impl Checker<'_> {
    pub(super) fn ty(&mut self, definition: &tree::Type) -> TypeId {
        let span = definition.span;
        match &*definition.kind {
            TypeSyntax::Named(name) => self.named_type(name),
            TypeSyntax::Enumeration(names) => self.enumeration(names, span),
            TypeSyntax::Subrange(low, high) => self.subrange(low, high, span),
            TypeSyntax::Array { index, element } => self.array(index, element, span),
            TypeSyntax::Record(..) => self.record(definition),
            TypeSyntax::Counted(Some(length), element) => {
                let (length, element) = (self.constant(length), self.ty(element));
                let count = self
                    .convert(length, INT64, "the length of an array")
                    .constant()
                    .map_or(1, Value::ordinal);
                self.counted(count, element, span)
            }
            TypeSyntax::Counted(None, element) | TypeSyntax::Dynamic(element) => {
                let element = self.ty(element);
                self.unbounded(element, Home::Heap, span)
            }
            TypeSyntax::Schema(..) => self.bad_type(
                span,
                "only a parameter can be a conformant array".into(),
                "give it constant bounds",
            ),
            TypeSyntax::Set(element) => {
                let element = self.ty(element);
                match self.types.bounds(element) {
                    Some((0.., ..=255)) => self.set_of(Some(element)),
                    _ if element == UNKNOWN => UNKNOWN,
                    _ => self.bad_type(
                        span,
                        format!("there can be no set of {}", self.types[element].name),
                        "its members must lie within 0..255",
                    ),
                }
            }
            TypeSyntax::ShortText(length) => {
                let length = self.constant(length);
                match self
                    .convert(length, INT64, "the length of a string")
                    .constant()
                    .map(Value::ordinal)
                {
                    Some(length @ 1..=255) => self.new_type(
                        format!("string[{length}]"),
                        1,
                        TypeKind::Text { capacity: Some(length as u32) },
                    ),
                    _ => self.bad_type(
                        span,
                        "the length of a short string must be from 1 to 255".into(),
                        "use `string` for a longer one",
                    ),
                }
            }
            TypeSyntax::Inferred => {
                self.inferred_type(span, Home::Heap).unwrap_or(self.plain_integer())
            }
            TypeSyntax::PointerTo(target) if matches!(&*target.kind, TypeSyntax::Named(name) if name.text == "char") => {
                TEXT
            }
            TypeSyntax::PointerTo(target) => {
                let target = self.ty(target);
                self.pointer_to(target, span)
            }
            TypeSyntax::Routine(heading) => self.signature(heading, None, span),
            TypeSyntax::Pointer(target) => {
                let ty = self.new_type(
                    format!("^{}", target.text),
                    1,
                    TypeKind::Pointer { target: Some(UNKNOWN) },
                );
                self.pointers.push((ty, target.clone()));
                ty
            }
            TypeSyntax::Class(parent) => {
                let parent = Some(self.class(parent));
                self.once(span, |this| {
                    this.add_type("class".into(), 1, TypeKind::Exception { parent }, span)
                })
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

    pub(super) fn new_type(
        &mut self,
        name: impl Into<String>,
        size: u32,
        form: TypeKind,
    ) -> TypeId {
        let ty = TypeId(self.types_made);
        self.types_made += 1;
        self.types.put(ty, name, size, form);
        ty
    }

    /// The type that goes by its name and is defined at `span`.
    pub(super) fn once(&mut self, span: Span, make: impl FnOnce(&mut Self) -> TypeId) -> TypeId {
        let ty = self
            .nominal
            .get(&span.start)
            .copied()
            .filter(|&ty| ty != UNKNOWN)
            .unwrap_or_else(|| make(self));
        self.nominal.insert(span.start, ty);
        ty
    }

    pub(super) fn set_of(&mut self, element: Option<TypeId>) -> TypeId {
        let name = element.map_or("an empty set".into(), |element| {
            format!("set of {}", self.types[element].name)
        });
        self.new_type(name, 1, TypeKind::Set { element })
    }

    pub(super) fn pointer_to(&mut self, target: TypeId, span: Span) -> TypeId {
        let name = &self.types[target].name;
        let name = if self.is_c() { format!("{name}*") } else { format!("^{name}") };
        self.add_type(name, 1, TypeKind::Pointer { target: Some(target) }, span)
    }

    /// An array of `count` elements, from 0.
    pub(super) fn counted(&mut self, count: i64, element: TypeId, span: Span) -> TypeId {
        if count < 1 {
            return self.bad_type(
                span,
                "an array needs at least one element".into(),
                "give it a length of 1 or more",
            );
        }
        let index = self.new_type(
            format!("0..{}", count - 1),
            1,
            TypeKind::Subrange { host: INTEGER, low: 0, high: count - 1 },
        );
        let own = &self.types[element].name;
        let (base, inner) =
            own.split_at(own.find('[').filter(|_| self.is_c()).unwrap_or(own.len()));
        let name = if self.is_c() {
            format!("{base}[{count}]{inner}")
        } else {
            format!("array [0..{}] of {own}", count - 1)
        };
        self.structured(
            name,
            i128::from(count) * i128::from(self.types[element].size),
            TypeKind::Array { index, element },
            span,
        )
    }

    /// Finds the targets of the pointer types since the last time.
    pub(super) fn settle_pointers(&mut self) {
        for (ty, target) in std::mem::take(&mut self.pointers) {
            let (name, target) = (self.types[ty].name.clone(), Some(self.named_type(&target)));
            self.types.put(ty, name, 1, TypeKind::Pointer { target });
        }
    }

    pub(super) fn bad_type(&mut self, span: Span, message: String, hint: &str) -> TypeId {
        self.error(span, message, hint);
        UNKNOWN
    }

    fn enumeration(&mut self, names: &[Name], span: Span) -> TypeId {
        let form =
            TypeKind::Enumeration { names: names.iter().map(|name| name.text.clone()).collect() };
        let ty = self.once(span, |this| this.new_type(this.quote(span), 1, form));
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
        let ty = self.new_type("", 1, TypeKind::Subrange { host, low, high });
        self.types.rename(ty, &self.types.format_range(ty));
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
        self.structured(name, size, TypeKind::Array { index, element }, span)
    }

    pub(super) fn structured(
        &mut self,
        name: String,
        size: i128,
        form: TypeKind,
        span: Span,
    ) -> TypeId {
        if size > Limits::MAX_CELLS.into() {
            let message =
                format!("this type takes {size} cells, more than max-cells can ever allow");
            return self.bad_type(span, message, "use a smaller range");
        }
        self.add_type(name, size as u32, form, span)
    }

    /// Named types can nest deeper than any one definition does, and figures recurse over them.
    pub(super) fn add_type(
        &mut self,
        name: String,
        size: u32,
        form: TypeKind,
        span: Span,
    ) -> TypeId {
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
        // A name that is built from others can double at each step.
        const LONGEST: usize = 200;
        let name = if name.len() > LONGEST {
            format!("{}…", &name[..name.floor_char_boundary(LONGEST)])
        } else {
            name
        };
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
            let ty = self.parameter_type(&group.ty);
            for name in &group.names {
                let single = routine.and_then(|routine| self.passed_as(routine, &name.text));
                let chosen = single
                    .or(self.settings.pass.all)
                    .filter(|_| self.types.signature(ty).is_none());
                let is_whole = chosen.is_some_and(|mode| mode != Mode::Reference)
                    && matches!(*group.ty.kind, TypeSyntax::Counted(Some(_), _));
                let ty = if is_whole { self.ty(&group.ty) } else { ty };
                let is_open = self.types.home(ty) == Some(Home::Argument);
                if is_open
                    && routine.is_some()
                    && chosen.is_some_and(|mode| mode != Mode::Reference)
                    && (self.is_c() || chosen != Some(group.mode))
                {
                    let message = format!(
                        "{} has no fixed length, so it is passed as it is declared",
                        name.text
                    );
                    self.warnings.push(
                        crate::source::Diagnostic::warning(message)
                            .at(name.span)
                            .hint("give the array a length for `pass` to apply to it"),
                    );
                }
                let declared =
                    self.inferred.modes.get(&name.span.start).copied().unwrap_or(group.mode);
                // An open array is its address and its bounds, however it is declared.
                let mode = if is_open { Mode::Value } else { chosen.unwrap_or(declared) };
                parameters.push(Parameter {
                    name: name.text.clone(),
                    mode,
                    ty,
                    is_var: group.is_var && (chosen.is_none() || is_open),
                });
            }
        }
        let result = match &heading.result {
            _ if !heading.is_function => None,
            Some(ty) if matches!(*ty.kind, TypeSyntax::Inferred) => {
                self.inferred_type(ty.span, Home::Heap)
            }
            Some(ty) => Some(self.ty(ty)),
            None => Some(self.bad_type(
                span,
                "this function has no result type".into(),
                "end its heading with one, as in `: integer`",
            )),
        };
        self.routine_type(parameters, result, span)
    }

    pub(super) fn routine_type(
        &mut self,
        parameters: Vec<Parameter>,
        result: Option<TypeId>,
        span: Span,
    ) -> TypeId {
        let spell = |parameter: &Parameter| {
            let name = &self.types[parameter.ty].name;
            match parameter.mode {
                Mode::Value => name.clone(),
                _ if parameter.is_var => format!("var {name}"),
                mode => format!("{} {name}", mode.name()),
            }
        };
        let mut name =
            if result.is_some() || self.is_c() { "function" } else { "procedure" }.to_owned();
        if !parameters.is_empty() {
            name += &format!("({})", parameters.iter().map(spell).collect::<Vec<_>>().join("; "));
        }
        if let Some(result) = result {
            name += &format!(": {}", self.types[result].name);
        }
        self.add_type(name, CLOSURE_SIZE, TypeKind::Routine(Signature { parameters, result }), span)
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
