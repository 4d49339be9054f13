//! Type definitions to types.

use super::Checker;
use super::names::Symbol;
use super::program::{Expression, ExpressionKind};
use super::standard::{INTEGER, UNKNOWN};
use crate::settings::Limits;
use crate::source::Span;
use crate::syntax::tree::{self, Name, TypeKind};
use crate::trace::{CLOSURE_SIZE, Form, Member, Mode, Parameter, Signature, TypeId, Value};

impl Checker<'_> {
    pub(super) fn ty(&mut self, definition: &tree::Type) -> TypeId {
        let span = definition.span;
        match &*definition.kind {
            TypeKind::Named(name) => match self.resolve(name) {
                Symbol::Type(ty) => ty,
                Symbol::Missing => UNKNOWN,
                other => {
                    let message = format!("{} is {}, not a type", name.text, other.noun());
                    self.bad_type(
                        span,
                        message,
                        "a type looks like integer, 1..9 or array [1..9] of char",
                    )
                }
            },
            TypeKind::Enumeration(names) => self.enumeration(names, span),
            TypeKind::Subrange(low, high) => self.subrange(low, high, span),
            TypeKind::Array { index, element } => self.array(index, element, span),
            TypeKind::Record(groups) => self.record(groups, span),
            TypeKind::Routine(heading) => self.signature(heading, span),
        }
    }

    fn bad_type(&mut self, span: Span, message: String, hint: &str) -> TypeId {
        self.error(span, message, hint);
        UNKNOWN
    }

    fn enumeration(&mut self, names: &[Name], span: Span) -> TypeId {
        let form =
            Form::Enumeration { names: names.iter().map(|name| name.text.clone()).collect() };
        let ty = self.types.add(self.quote(span), 1, form);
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
        if self.types.bounds(first.ty).is_none() || !self.same_ordinals(first.ty, last.ty) {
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
        let ty = self.types.add("", 1, Form::Subrange { host, low, high });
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
        if size > Limits::ADDRESS_SPACE.into() {
            let message =
                format!("this type takes {size} cells, more than max-cells can ever allow");
            return self.bad_type(span, message, "use a smaller range");
        }
        self.add_type(name, size as u32, form, span)
    }

    /// Named types can nest deeper than any one definition does, and figures recurse over them.
    fn add_type(&mut self, name: String, size: u32, form: Form, span: Span) -> TypeId {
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
        let ty = self.types.add(name, size, form);
        self.heights.insert(ty, height);
        ty
    }

    /// The routine type of a heading.
    pub(super) fn signature(&mut self, heading: &tree::Heading, span: Span) -> TypeId {
        let mut parameters = Vec::new();
        for group in heading.parameters.iter().flatten() {
            let ty = self.ty(&group.ty);
            let named = |name: &Name| Parameter { name: name.text.clone(), mode: group.mode, ty };
            parameters.extend(group.names.iter().map(named));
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
            let mode = if parameter.mode == Mode::Reference { "var " } else { "" };
            format!("{mode}{}", self.types[parameter.ty].name)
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

    pub(super) fn signature_of(&self, ty: TypeId) -> Signature {
        self.types.signature(ty).cloned().unwrap_or_default()
    }
}
