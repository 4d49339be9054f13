//! The names that only C++ has: qualified ones, those of its library, and `auto`.

use super::BOOL;
use super::streams::format_flag;
use crate::front::c::check::names::{FILE_DEPTH, Symbol, tag_key};
use crate::front::c::check::types::{Kind, Type};
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, Derivation, InitializerKind, Specifier};
use crate::front::common::Name;
use crate::ir::program::{Expression, ExpressionKind, StatementKind, Storage, VariableId};
use crate::source::Span;
use crate::trace::Value;

/// Well-known names in `std` that are not provided, and may be used without their `std::`.
const ABSENT: &str = "sort stable_sort reverse find find_if count count_if fill fill_n copy transform \
    for_each accumulate iota begin end size min_element max_element minmax binary_search lower_bound \
    upper_bound next_permutation rotate unique equal replace remove_if shuffle random_shuffle move \
    make_pair tie gcd lcm clamp nothrow terminate wcout quoted setbase ends unitbuf skipws noskipws";

impl<'t> Checker<'t> {
    /// What `name` is called within `std`, unless it means something of the program's own.
    pub(super) fn library_name<'n>(&self, name: &'n Name) -> Option<&'n str> {
        let is_free = || matches!(self.scopes.find(&name.text), None | Some(Symbol::External));
        name.text.strip_prefix("std::").or_else(|| is_free().then_some(&name.text))
    }

    /// Whether a `using` has made the name `word` of `std` visible.
    pub(super) fn is_used(&self, word: &str) -> bool {
        self.cpp.used.contains("std") || self.cpp.used.contains(format!("std::{word}").as_str())
    }

    /// What `check` gives where only the names of the whole file are visible.
    pub(super) fn in_file_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let inner_scopes = self.scopes.suspend(FILE_DEPTH);
        let checked = check(self);
        self.scopes.resume(inner_scopes);
        checked
    }

    /// A name as an expression, unless it is found just as in C.
    pub(super) fn cpp_name(&mut self, name: &Name) -> Option<Operand> {
        let span = name.span;
        if let Some(global) = name.text.strip_prefix("::") {
            if self.ir.looks_up_late() {
                return Some(self.refuse(span, "`::` where names are looked up at run time"));
            }
            return Some(self.in_file_scope(|this| this.name(&Name::new(global, span))));
        }

        let word = self.library_name(name)?;
        if let Some(flag) = word.strip_prefix("ios::").and_then(format_flag) {
            return Some(self.integer_constant(flag, Type::INT, span));
        }
        Some(match word {
            "true" | "false" => self.integer_constant((word == "true").into(), BOOL, span),
            "string::npos" => self.integer_constant(-1, Type::SIZE, span),
            "nullptr" => {
                let ty = self.types.pointer_to(Type::VOID);
                Operand::value(Expression::literal(Value::Nil, self.lower(ty, span), span), ty)
            }
            "swap" | "min" | "max" | "getline" | "to_string" | "endl" | "setw" | "hex" | "oct"
            | "dec" | "boolalpha" => self.refuse(span, &format!("this use of `{}`", name.text)),
            _ if name.text.starts_with("std::") || ABSENT.split(' ').any(|it| it == word) => {
                let function = self.library_function_value(&Name::new(word, span));
                function.unwrap_or_else(|| self.refuse(span, &format!("`{}`", name.text)))
            }
            // `Suit::Hearts`, where the enumeration is no `enum class`.
            _ => self.name(&Name::new(word.split_once("::")?.1, span)),
        })
    }

    /// The type that `name` means in C++, where no typedef gives it one.
    pub fn cpp_type(&mut self, name: &Name) -> Option<Type> {
        if let Some(&Symbol::Tag(ty)) = self.scopes.find(&tag_key(&name.text)) {
            return Some(ty);
        }

        match name.text.strip_prefix("std::").unwrap_or(&name.text) {
            "string" => Some(Type::STRING),
            "auto" => Some(self.cpp.deduced.take().unwrap_or_else(|| {
                let message = "`auto` is supported only for a variable that has a first value";
                self.fail_type(name.span, message, "write the type")
            })),
            word => self.exception_type(word),
        }
    }

    /// If `declaration` starts with `auto`, works out what that stands for. Gives whether it could.
    pub fn deduce_auto(&mut self, declaration: &'t tree::Declaration) -> bool {
        let Some(first) = declaration.declarators.first().filter(|_| has_auto(declaration)) else {
            return true;
        };

        let mut initializer = first.initializer.as_ref().map(|it| &*it.kind);
        if let Some(InitializerKind::List(items)) = initializer
            && let [(_, only)] = items.as_slice()
        {
            initializer = Some(&only.kind);
        }
        let Some(InitializerKind::Value(value)) = initializer else { return true };

        let ty = self.probe(value).ty;
        self.deduce_from(ty, &first.declarator);
        if ty.is_error() {
            for name in declaration.declarators.iter().flat_map(|it| &it.declarator.name) {
                self.scopes.declare_missing(&name.text);
            }
        }
        !ty.is_error()
    }

    /// Makes the next `auto` the type from which `declarator` derives `ty`.
    pub(super) fn deduce_from(&mut self, ty: Type, declarator: &tree::Declarator) {
        let mut deduced = match declarator.derivations.first() {
            Some(Derivation::Reference) => ty,
            _ => self.types.decayed(ty).unqualified(),
        };
        for derivation in &declarator.derivations {
            if let Derivation::Pointer { .. } = derivation {
                deduced = self.types.target(deduced).unwrap_or(deduced);
            }
        }
        self.cpp.deduced = Some(deduced);
    }

    /// Takes note of the value of a `const` variable, if `effects` only store a constant in it. C++
    /// allows such a variable where C needs a constant.
    pub fn note_constant(&mut self, name: &Name, effects: &[StatementKind]) {
        let Some(&Symbol::Variable(id, ty)) = self.scopes.find_innermost(&name.text) else {
            return;
        };
        if !ty.is_const || !self.types.is_number(ty) {
            return;
        }

        let value = match effects {
            [StatementKind::Assign { value, .. }] => value.constant(),
            // A static variable has its value before the run.
            [] => self.saved_value(id),
            _ => None,
        };
        if let Some(value) = value {
            let constant = Expression::literal(value, self.lower(ty, name.span), name.span);
            self.cpp.constants.insert(id, constant);
        }
    }

    fn saved_value(&self, id: VariableId) -> Option<Value> {
        match &self.ir[id.owner].variables[id.index].storage {
            Storage::Saved(cells) => cells.first().copied(),
            _ => None,
        }
    }

    /// The value of `place`, if that is a `const` variable whose value is known.
    pub fn known_value(&self, place: &Expression) -> Option<Expression> {
        let ExpressionKind::Variable(id) = *place.kind else { return None };
        let is_sure = id.owner == self.ir.current || !self.ir.looks_up_late();
        self.cpp.constants.get(&id).filter(|_| is_sure).map(|value| value.clone().at(place.span))
    }

    /// What a [`Symbol::Alias`] stands for.
    pub fn alias(&self, index: usize) -> Operand {
        self.cpp.aliases[index].clone()
    }

    /// What is done for a variable that is declared with no initializer.
    pub fn default_initialization(
        &mut self,
        id: VariableId,
        ty: Type,
        span: Span,
    ) -> Option<StatementKind> {
        match self.types.kind(ty) {
            Kind::Reference(_) => {
                let message = "a reference must be bound where it is declared";
                self.ir.error(span, message, "add `=` and the variable that it is to stand for");
                None
            }
            Kind::Exception(_) => {
                self.refuse(span, "an exception that has no message");
                None
            }
            _ => self.construct_strings(id, ty, span),
        }
    }
}

pub(super) fn has_auto(declaration: &tree::Declaration) -> bool {
    let is_auto =
        |it: &Specifier| matches!(it, Specifier::TypedefName(name) if name.text == "auto");
    declaration.specifiers.list.iter().any(is_auto)
}
