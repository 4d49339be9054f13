//! The functions of C++'s library: its templates, its conversions of strings, and the overloads
//! that it adds to C's mathematics.

use super::only_if;
use super::overloads::Rank;
use super::strings::string_character;
use crate::front::c::check::numbers::{Integer, Real};
use crate::front::c::check::types::Type;
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, BinaryOperator};
use crate::front::common::{Name, messages};
use crate::ir::Relation;
use crate::ir::library::CppFunction;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::BOOLEAN;
use crate::source::Span;

/// What `<math.h>` says that it is `using`, so that the checker knows it was included.
const MATHEMATICS: &str = "__mathematics";

/// The type that `stoi` or one of its kin gives.
fn parsed_type(function: &str) -> Option<Type> {
    Some(match function {
        "stoi" => Type::INT,
        "stol" => Type::LONG,
        "stoll" => Type::integer(Integer::LongLong),
        "stoul" => Type::SIZE,
        "stoull" => Type::integer(Integer::UnsignedLongLong),
        "stof" => Type::real(Real::Float),
        "stod" => Type::DOUBLE,
        _ => return None,
    })
}

fn is_template(function: &str) -> bool {
    matches!(function, "swap" | "min" | "max")
}

impl<'t> Checker<'t> {
    /// Whether a call of the program's function `word` may mean one of the library instead.
    pub(super) fn has_standard_overloads(&self, word: &str) -> bool {
        let is_of_std = is_template(word) || word == "to_string" || parsed_type(word).is_some();
        is_of_std && self.is_used(word) || self.library.has(word)
    }

    /// Whether the library's function `word` takes these `arguments` with no conversion.
    pub(super) fn suits_standard_function(&mut self, word: &str, arguments: &[Operand]) -> bool {
        let are_numbers = arguments.iter().all(|argument| self.types.is_number(argument.ty));
        match arguments {
            [left, right] if is_template(word) => {
                let can_swap = |it: &Operand| it.is_lvalue && !it.ty.is_const;
                left.ty.unqualified() == right.ty.unqualified()
                    && (word != "swap" || can_swap(left) && can_swap(right))
            }
            _ if is_template(word) => false,
            _ if self.is_mathematical(word) && !self.cpp.used.contains(MATHEMATICS) => false,
            _ if self.is_mathematical(word) && self.is_used(word) => are_numbers,
            _ => match self.library_type(word).and_then(|(_, signature)| signature.parameters) {
                Some(parameters) => {
                    let is_exact = |(argument, ty)| {
                        self.rank(argument, ty).is_some_and(|it| it <= Rank::Qualification)
                    };
                    arguments.len() == parameters.len()
                        && arguments.iter().zip(parameters).all(is_exact)
                }
                None => are_numbers,
            },
        }
    }

    /// Whether `word` is a function of C that C++ has for each type of number.
    fn is_mathematical(&self, word: &str) -> bool {
        word == "abs"
            || self.library.has(word) && word != "nan" && self.library.has(&format!("{word}f"))
    }

    /// A call of the library, if that has a function of this name.
    pub(super) fn standard_call(
        &mut self,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Option<Operand> {
        let word = name.text.strip_prefix("std::").unwrap_or(&name.text);
        if let Some(ty) = parsed_type(word) {
            return Some(match arguments {
                [text] => self.parse_number(word, text, ty, span),
                _ => self.refuse(span, &format!("`{word}` with a position or a base")),
            });
        }

        Some(match (word, arguments) {
            ("swap", [left, right]) => self.swap(left, right, span),
            ("min" | "max", [left, right]) => self.extreme(word, left, right, span),
            ("to_string", [number]) => self.number_as_string(number, span),
            ("swap" | "min" | "max" | "to_string", _) => {
                let wanted = if word == "to_string" { 1 } else { 2 };
                messages::wrong_argument_count(
                    &mut self.ir,
                    word,
                    None,
                    wanted,
                    arguments.len(),
                    span,
                );
                Operand::error(span)
            }

            ("isnan" | "isinf" | "isfinite", _) => {
                let answer = self.library_call(&Name::new(word, name.span), arguments, span);
                let holds = self.is_nonzero(answer);
                self.truth_value(holds)
            }
            _ if self.is_mathematical(word) => {
                let is_qualified = word.len() < name.text.len();
                self.mathematical_call(&Name::new(word, name.span), is_qualified, arguments, span)
            }
            _ if self.library.has(word) => {
                self.library_call(&Name::new(word, name.span), arguments, span)
            }
            _ => return None,
        })
    }

    /// A call of `abs`, `sqrt` or their kin, as one of C's function for the type of the arguments.
    fn mathematical_call(
        &mut self,
        name: &Name,
        is_qualified: bool,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        let word = name.text.as_str();
        let types: Vec<Type> =
            arguments.iter().map(|argument| self.probe(argument).ty.unqualified()).collect();
        if types.iter().any(|ty| ty.is_error()) {
            return Operand::error(span);
        }
        if types.contains(&Type::real(Real::LongDouble)) {
            return self.refuse(span, &format!("`{word}` of a long double"));
        }

        let are_floats = types.iter().all(|&ty| ty == Type::real(Real::Float));
        let chosen = match (word, types.first().map(|&ty| self.promoted(ty))) {
            ("abs", Some(Type::DOUBLE)) => "fabs".to_owned(),
            ("abs", Some(Type::LONG)) => "labs".to_owned(),
            ("abs", Some(ty)) if ty == Type::integer(Integer::LongLong) => "llabs".to_owned(),
            ("abs", _) if are_floats => "fabsf".to_owned(),
            _ if are_floats => format!("{word}f"),
            _ => word.to_owned(),
        };
        if chosen != word && !is_qualified && !self.is_used(word) {
            let message = format!(
                "what `{word}` does with this type depends on the headers, which is not supported"
            );
            return self.fail(span, message, &format!("write `std::{word}`"));
        }

        // The arguments have been checked, and to do so again would double the work at each level.
        match self.library_type(&chosen) {
            Some((_, signature)) if self.is_unevaluated => {
                Operand::value(self.unknown_value(signature.result, span), signature.result)
            }
            _ => self.library_call(&Name::new(chosen, name.span), arguments, span),
        }
    }

    fn swap(
        &mut self,
        left: &'t tree::Expression,
        right: &'t tree::Expression,
        span: Span,
    ) -> Operand {
        let mut effects = Vec::new();
        let [left, right] = [left, right].map(|written| {
            let place = self.expression(written);
            let is_array = self.types.array(place.ty).is_some() && place.is_lvalue;
            let place = if is_array { Some(place) } else { self.assignable(place) };
            place.map(|place| self.spill_address(place, &mut effects))
        });
        let Some((left, right)) = left.zip(right) else { return Operand::error(span) };
        if left.ty != right.ty {
            return self.reject(
                &right,
                "what is swapped",
                &self.types.name(left.ty),
                "swap two of one type",
            );
        }

        // Two characters of one string are stored one by one, so the second must be kept too.
        let old_left = self.keep(left.code.clone(), left.ty);
        effects.extend(old_left.effects);
        let mut old_right = right.code.clone();
        if string_character(&old_right).is_some() {
            let kept = self.keep(old_right, right.ty);
            effects.extend(kept.effects);
            old_right = kept.value;
        }

        effects.push(self.store(left.code, old_right));
        effects.push(self.store(right.code, old_left.value));
        Self::void(effects, span)
    }

    /// `min` or `max`. Each gives the first of two that are equal.
    fn extreme(
        &mut self,
        word: &str,
        left: &'t tree::Expression,
        right: &'t tree::Expression,
        span: Span,
    ) -> Operand {
        let first_access = self.accesses.len();
        let left = self.value_of(left);
        let between = self.accesses.len();
        let right = self.value_of(right);
        if left.ty != right.ty && !left.ty.is_error() {
            let role = format!("the second argument of {word}");
            return self.reject(
                &right,
                &role,
                &self.types.name(left.ty),
                "cast one to the type of the other",
            );
        }
        if !self.is_unevaluated {
            let bounds = vec![first_access, between, self.accesses.len()];
            self.note_call(
                None.into(),
                Some(bounds),
                &[left.code.clone(), right.code.clone()],
                span,
            );
        }

        let ty = left.ty;
        let mut values = [left, right];
        let mut effects = self.evaluate_from_right(&mut values);
        let has_call = values.iter().any(|value| value.code.has_call);
        let [left, right] = values.map(|value| {
            if !has_call && value.code.is_variable() {
                return value;
            }
            let kept = self.keep(value.code, ty);
            effects.extend(kept.effects);
            Operand::value(kept.value, ty)
        });

        let operator = if word == "max" { BinaryOperator::Less } else { BinaryOperator::Greater };
        let takes_right = self.binary(operator, left.clone(), right.clone(), span);
        let takes_right = self.is_nonzero(takes_right);
        let chosen = match takes_right.constant() {
            Some(truth) if truth.ordinal() != 0 => right.code,
            Some(_) => left.code,
            None => Expression::new(
                ExpressionKind::Conditional(takes_right, right.code, left.code),
                self.lower(ty, span),
                span,
            ),
        };
        Operand::value(Expression::after(effects, chosen), ty)
    }

    fn number_as_string(&mut self, number: &'t tree::Expression, span: Span) -> Operand {
        let number = self.value_of(number);
        let lowered = self.lower(self.promoted(number.ty), span);
        match self.ir.types.encoding(lowered).filter(|_| self.types.is_number(number.ty)) {
            Some(encoding) => self.operation(
                CppFunction::FromNumber(encoding),
                vec![number.code],
                Type::STRING,
                span,
            ),
            None => {
                self.reject(&number, "the argument of to_string", "a number", "remove `to_string`")
            }
        }
    }

    /// `stoi` or one of its kin, which throws if the string starts with no number of type `ty`.
    fn parse_number(
        &mut self,
        function: &str,
        text: &'t tree::Expression,
        ty: Type,
        span: Span,
    ) -> Operand {
        let text = self.argument_as(text, Type::STRING);
        let lowered = self.lower(ty, span);
        let Some(encoding) = self.ir.types.encoding(lowered) else { return Operand::error(span) };

        let mut effects = Vec::new();
        let text = self.reusable(text, Type::STRING, &mut effects);
        let fault = self.operation(
            CppFunction::NumeralFault(encoding),
            vec![text.clone()],
            Type::INT,
            span,
        );
        let fault = self.reusable(fault.code, Type::INT, &mut effects);

        for (code, class) in [(1, "invalid_argument"), (2, "out_of_range")] {
            let comparison = ExpressionKind::Compare(
                Relation::Equal,
                fault.clone(),
                Expression::integer(code, span),
            );
            let throw = self.throw_standard(class, Expression::text(function, span));
            effects.push(only_if(Expression::new(comparison, BOOLEAN, span), vec![throw]));
        }

        let number = self.operation(CppFunction::ToNumber(encoding), vec![text], ty, span);
        Operand::value(Expression::after(effects, number.code), ty)
    }
}
