//! Functions that share a name, and default arguments.
//!
//! A call takes the function that is at least as good as every other for each argument.

use super::BOOL;
use crate::front::c::check::function::written_parameters;
use crate::front::c::check::names::{Symbol, tag_key};
use crate::front::c::check::numbers::Real;
use crate::front::c::check::types::{Kind, Type};
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, ExpressionKind as Syntax, Specifier};
use crate::front::common::Name;
use crate::ir::program::{CallTarget, Expression};
use crate::source::Span;
use crate::trace::{RoutineId, Value};

/// How many functions may have one name.
const MAX_OVERLOADS: usize = 100;

/// How many default arguments may be within one another. Each could double the code.
const MAX_DEFAULT_DEPTH: usize = 2;

/// How well an argument suits a parameter, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Exact,
    /// Only `const` is added.
    Qualification,
    Promotion,
    Conversion,
    PointerToTruth,
    /// A `string` is made.
    Construction,
}

/// A function that a call can mean, and the rank of each argument.
type Candidate = (RoutineId, Vec<Rank>);

impl<'t> Checker<'t> {
    /// Takes `routine` as one more function called `name`, if the innermost scope has one already.
    /// Gives whether it has.
    pub fn add_overload(&mut self, name: &Name, routine: RoutineId) -> bool {
        let Some(&Symbol::Function(first)) = self.scopes.find_innermost(&name.text) else {
            return false;
        };

        let all = self.cpp.overloads.entry(first).or_insert_with(|| vec![first]);
        all.push(routine);
        if all.len() == MAX_OVERLOADS + 1 {
            let message = format!("more than {MAX_OVERLOADS} functions are called {}", name.text);
            self.ir.error(name.span, message, "rename some of them");
        }
        true
    }

    /// All the functions that have the name of `first`.
    pub fn overloads(&self, first: RoutineId) -> Vec<RoutineId> {
        match self.cpp.overloads.get(&first) {
            Some(all) => all.iter().copied().take(MAX_OVERLOADS).collect(),
            None => vec![first],
        }
    }

    /// The function, among those with the name of `first`, that a prototype of type `ty` is for.
    pub fn overload_with_type(&mut self, first: RoutineId, ty: Type) -> Option<RoutineId> {
        let all = self.overloads(first);
        if all.len() == 1 {
            return Some(first);
        }

        let wanted = self.parameter_types(ty);
        all.into_iter().find(|routine| {
            let definition = self.functions[routine].definition;
            self.knows_types_of(definition) && {
                let defined = self.defined_type(definition);
                self.parameter_types(defined) == wanted
            }
        })
    }

    /// Whether each type that a later definition names has been declared by now.
    fn knows_types_of(&mut self, definition: &tree::Function) -> bool {
        let parameters = written_parameters(&definition.declarator).iter().map(|it| &it.specifiers);
        parameters.chain([&definition.specifiers]).flat_map(|it| &it.list).all(|specifier| {
            match specifier {
                Specifier::TypedefName(name) => {
                    self.scopes.find(&name.text).is_some() || self.cpp_type(name).is_some()
                }
                Specifier::Enumeration(it) => {
                    it.kind.tag.iter().all(|tag| self.scopes.find(&tag_key(&tag.text)).is_some())
                }
                _ => true,
            }
        })
    }

    /// The types of a function's parameters, as far as they tell it from others.
    fn parameter_types(&mut self, function: Type) -> Vec<Type> {
        let written = self.types.signature(function).and_then(|it| it.parameters.clone());
        written.into_iter().flatten().map(|ty| self.types.decayed(ty).unqualified()).collect()
    }

    /// Takes note that `routine` is declared from here on, with any defaults in its `declarator`.
    pub fn note_declaration(&mut self, routine: RoutineId, declarator: &'t tree::Declarator) {
        let written = written_parameters(declarator);
        let defaults = self.cpp.defaults.entry(routine).or_default();
        defaults.resize(defaults.len().max(written.len()), None);

        for (default, parameter) in defaults.iter_mut().zip(written) {
            *default = default.or(parameter.default.as_ref());
        }
    }

    /// The default arguments that follow the first `given` in a call of `routine`, if it has them all.
    pub fn default_arguments(&self, routine: RoutineId, given: usize) -> Vec<&'t tree::Expression> {
        let rest = self.cpp.defaults.get(&routine).and_then(|defaults| defaults.get(given..));
        rest.and_then(|rest| rest.iter().copied().collect()).unwrap_or_default()
    }

    /// What `check` makes of the default argument at `span`. Its names are those of the whole file.
    pub fn in_default_argument(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> Expression,
    ) -> Expression {
        if self.cpp.default_depth == MAX_DEFAULT_DEPTH {
            return self.refuse(span, "a default argument within two others").code;
        }

        self.cpp.default_depth += 1;
        let argument = self.in_file_scope(check);
        self.cpp.default_depth -= 1;
        argument
    }

    /// A call, unless it means just what it would in C.
    pub(super) fn cpp_call(
        &mut self,
        callee: &'t tree::Expression,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Option<Operand> {
        let name = match &*callee.kind {
            Syntax::Name(name) => name,
            Syntax::Member(..) | Syntax::Arrow(..) => {
                return self.member_call(callee, arguments, span);
            }
            _ => return None,
        };

        let word = name.text.trim_start_matches("::");
        let symbol = if word.len() < name.text.len() {
            self.in_file_scope(|this| this.scopes.find(word).copied())
        } else {
            self.scopes.find(word).copied()
        };
        match symbol {
            Some(Symbol::Function(first)) => {
                Some(self.overloaded_call(first, &Name::new(word, name.span), arguments, span))
            }
            None | Some(Symbol::External) => {
                self.standard_call(&Name::new(word, name.span), arguments, span)
            }
            Some(_) => None,
        }
    }

    /// A call of a function of the program's own, unless the library has a better one of that name.
    fn overloaded_call(
        &mut self,
        first: RoutineId,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        let mut routines = self.overloads(first);
        let has_rival = self.has_standard_overloads(&name.text);
        if routines.len() == 1 && !has_rival {
            return self.call_of(first, name, arguments, span);
        }

        let probes: Vec<Operand> =
            arguments.iter().map(|argument| self.probe_argument(argument)).collect();
        if probes.iter().any(|probe| probe.ty.is_error()) {
            return Operand::error(span);
        }
        routines.retain(|routine| self.cpp.defaults.contains_key(routine));
        let candidates: Vec<Candidate> =
            routines.into_iter().filter_map(|it| self.candidate(it, &probes)).collect();

        let is_exact =
            |(_, ranks): &Candidate| ranks.iter().all(|&rank| rank <= Rank::Qualification);
        if has_rival
            && !candidates.iter().any(is_exact)
            && (candidates.is_empty() || self.suits_standard_function(&name.text, &probes))
            && let Some(call) = self.standard_call(name, arguments, span)
        {
            return call;
        }

        let is_best = |(routine, ranks): &&Candidate| {
            let beats = |others: &Vec<Rank>| {
                ranks != others && ranks.iter().zip(others).all(|(ours, theirs)| ours <= theirs)
            };
            candidates.iter().all(|(other, others)| other == routine || beats(others))
        };
        match candidates.iter().find(is_best) {
            // The arguments have been checked, and to do so again would double the work at each level.
            Some(&(routine, _)) if self.is_unevaluated => {
                let result = self.heading(routine).result;
                Operand::value(self.unknown_value(result, span), result)
            }
            Some(&(routine, _)) => self.call_of(routine, name, arguments, span),
            None => self.fail_to_choose(name, &probes, !candidates.is_empty(), span),
        }
    }

    /// Stands for a value of type `ty` that only the run knows, where only the type matters.
    pub(super) fn unknown_value(&mut self, ty: Type, span: Span) -> Expression {
        let lowered = self.lower(ty, span);
        self.ir.free_variable("", lowered, span)
    }

    fn call_of(
        &mut self,
        routine: RoutineId,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        let heading = self.heading(routine);
        self.finish_call(CallTarget::Routine(routine), &heading, name.span, arguments, span)
    }

    fn fail_to_choose(
        &mut self,
        name: &Name,
        arguments: &[Operand],
        is_ambiguous: bool,
        span: Span,
    ) -> Operand {
        let types: Vec<String> =
            arguments.iter().map(|argument| self.types.name(argument.ty)).collect();
        let call = format!("{}({})", name.text, types.join(", "));
        if is_ambiguous {
            let message =
                format!("the call {call} is ambiguous, since several functions suit it as well");
            self.fail(span, message, "cast an argument to the type that you mean")
        } else {
            let message = format!("no function that is declared before this suits the call {call}");
            self.fail(span, message, "compare the arguments with the parameters of each")
        }
    }

    /// What an argument is, as far as that bears on the choice of a function.
    pub(super) fn probe_argument(&mut self, argument: &'t tree::Expression) -> Operand {
        if !self.lends_text(argument) {
            return self.probe(argument);
        }

        let ty = self.types.pointer_to(Type::CHAR.qualified(true));
        Operand::value(self.unknown_value(ty, argument.span), ty)
    }

    /// `routine` with the ranks of these `arguments`, if it can be called with them.
    fn candidate(&mut self, routine: RoutineId, arguments: &[Operand]) -> Option<Candidate> {
        let function = self.heading(routine).ty;
        let parameters = self.parameter_types(function);
        if arguments.len() + self.default_arguments(routine, arguments.len()).len()
            != parameters.len()
        {
            return None;
        }

        let ranks = arguments.iter().zip(parameters).map(|(argument, ty)| self.rank(argument, ty));
        Some((routine, ranks.collect::<Option<_>>()?))
    }

    /// How well `argument` suits a parameter of type `to`, if it does at all.
    pub(super) fn rank(&mut self, argument: &Operand, to: Type) -> Option<Rank> {
        if let Some(referent) = self.types.referent(to) {
            let is_variable = self.as_lvalue(argument.clone()).is_lvalue;
            let is_same = is_variable && argument.ty.unqualified() == referent.unqualified();
            return match (is_same, argument.ty.is_const, referent.is_const) {
                (true, false, true) => Some(Rank::Qualification),
                (true, false, false) | (true, true, true) => Some(Rank::Exact),
                (false, _, true) => self.rank(argument, referent.unqualified()),
                _ => self.is_derived(argument.ty, referent).then_some(Rank::Conversion),
            };
        }

        let from = self.types.decayed(argument.ty).unqualified();
        let is_nullptr = argument.code.constant() == Some(Value::Nil)
            && self.types.target(from) == Some(Type::VOID);
        match (self.types.kind(from), self.types.kind(to)) {
            (_, Kind::Pointer(_)) if is_nullptr => Some(Rank::Conversion),
            _ if from == to => Some(Rank::Exact),
            (Kind::Integer(_), Kind::Pointer(_)) if self.is_null_constant(argument) => {
                Some(Rank::Conversion)
            }
            (&Kind::Pointer(source), &Kind::Pointer(target))
                if target.is_const || !source.is_const =>
            {
                match target.unqualified() == source.unqualified() {
                    true => Some(Rank::Qualification),
                    false => target.is_void().then_some(Rank::Conversion),
                }
            }
            (Kind::Pointer(_), _) if to == BOOL && !is_nullptr => Some(Rank::PointerToTruth),
            (Kind::Pointer(source), Kind::String) if source.unqualified() == Type::CHAR => {
                Some(Rank::Construction)
            }

            (Kind::Real(Real::Float), Kind::Real(Real::Double)) => Some(Rank::Promotion),
            (Kind::Integer(_) | Kind::Enumeration(_), Kind::Integer(_))
                if self.promoted(from) == to =>
            {
                Some(Rank::Promotion)
            }
            (_, Kind::Integer(_) | Kind::Real(_)) if self.types.is_number(from) => {
                Some(Rank::Conversion)
            }
            _ => self.is_derived(from, to).then_some(Rank::Conversion),
        }
    }
}
