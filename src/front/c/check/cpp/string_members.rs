//! The member functions of `std::string`.

use super::only_if;
use crate::front::c::check::types::{Kind, Type};
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, BinaryOperator, ExpressionKind as Syntax};
use crate::front::common::Name;
use crate::ir::Relation;
use crate::ir::library::{CppFunction, Sought};
use crate::ir::program::{Expression, ExpressionKind, StatementKind};
use crate::source::Span;
use crate::trace::Encoding;

/// `string::npos`, the greatest `size_t`, as the bits that a cell holds.
const NPOS: i64 = -1;

/// What a member function looks for, and whether it starts from the end, if it is a search.
fn search(member: &str) -> Option<(Sought, bool)> {
    Some(match member {
        "find" => (Sought::Whole, false),
        "rfind" => (Sought::Whole, true),
        "find_first_of" => (Sought::AnyOf, false),
        "find_last_of" => (Sought::AnyOf, true),
        "find_first_not_of" => (Sought::NoneOf, false),
        "find_last_not_of" => (Sought::NoneOf, true),
        _ => return None,
    })
}

impl<'t> Checker<'t> {
    /// What stands before the `.` or the `->` of `callee`, and the name after it.
    pub(super) fn object_of(
        &mut self,
        callee: &'t tree::Expression,
    ) -> Option<(Operand, &'t Name)> {
        match &*callee.kind {
            Syntax::Member(object, name) => Some((self.expression(object), name)),
            Syntax::Arrow(pointer, name) => {
                let value = self.value_of(pointer);
                Some((self.dereference(value, pointer.span), name))
            }
            _ => None,
        }
    }

    /// `object.name(arguments)`, or the same with `->`.
    pub(super) fn member_call(
        &mut self,
        callee: &'t tree::Expression,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Option<Operand> {
        if let Syntax::Member(object, name) = &*callee.kind
            && let Some(result) = self.stream_member(object, name, arguments, span)
        {
            return Some(result);
        }

        let (object, name) = self.object_of(callee)?;
        Some(match (self.types.kind(object.ty), name.text.as_str()) {
            (Kind::String, "c_str") | (Kind::Exception(_), "what") => {
                let message =
                    format!("keeping the pointer that `{}` gives is not supported", name.text);
                self.fail(span, message, "print it, give it to the library, or make a string of it")
            }
            (Kind::String, _) => self.string_member(object, name, arguments, span),
            _ => {
                let member = self.member(object, name, callee.span);
                let pointer = self.value(member);
                self.call_through(pointer, callee.span, arguments, span)
            }
        })
    }

    fn string_member(
        &mut self,
        string: Operand,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        let member = name.text.as_str();
        if let (Some((target, is_backward)), [sought, start @ ..]) = (search(member), arguments)
            && start.len() <= 1
        {
            let sought = self.argument_as(sought, Type::STRING);
            let start = self.size_or(start.first(), if is_backward { NPOS } else { 0 }, span);
            return self.operation(
                CppFunction::Find { target, is_backward },
                vec![string.code, sought, start],
                Type::SIZE,
                span,
            );
        }

        match (member, arguments) {
            ("size" | "length", []) => self.length_of(string.code, span),
            ("empty", []) => {
                let length = self.length_of(string.code, span);
                self.truth_value(Expression::compare_with_zero(Relation::Equal, length.code, span))
            }
            ("compare", [other]) => {
                let operands = vec![string.code, self.argument_as(other, Type::STRING)];
                self.operation(CppFunction::Compare, operands, Type::INT, span)
            }
            ("substr", [] | [_] | [_, _]) => self.substring(string, arguments, member, span),
            ("front", []) => self.character_of(string, Expression::integer(0, span), span),
            ("back", []) | ("at", [_]) => self.checked_character(string, arguments.first(), span),
            ("reserve", [size]) => {
                let size = self.value_of(size);
                Self::void([self.discard(string), self.discard(size)].concat(), span)
            }
            _ => self.change_string(string, name, arguments, span),
        }
    }

    pub(super) fn length_of(&mut self, string: Expression, span: Span) -> Operand {
        self.operation(CppFunction::Length, vec![string], Type::SIZE, span)
    }

    /// An argument of type `size_t`, or its `default` if it is left out.
    fn size_or(
        &mut self,
        argument: Option<&'t tree::Expression>,
        default: i64,
        span: Span,
    ) -> Expression {
        match argument {
            Some(argument) => self.argument_as(argument, Type::SIZE),
            None => Expression::integer(default, span),
        }
    }

    /// The position of the last character.
    fn last_position(&mut self, string: Expression, span: Span) -> Expression {
        let length = self.length_of(string, span);
        let one = self.integer_constant(1, Type::SIZE, span);
        self.binary(BinaryOperator::Subtract, length, one, span).code
    }

    /// `at(position)`; or, with no position, `back()`.
    fn checked_character(
        &mut self,
        mut string: Operand,
        position: Option<&'t tree::Expression>,
        span: Span,
    ) -> Operand {
        let mut effects = Vec::new();
        if string.is_lvalue {
            string = self.located_once(string, &mut effects);
        } else {
            string.code = self.reusable(string.code, Type::STRING, &mut effects);
        }

        let position = match position {
            Some(written) => self.checked_position(&string.code, written, "at", &mut effects),
            None => self.last_position(string.code.clone(), span),
        };
        if effects.is_empty() {
            return self.character_of(string, position, span);
        }

        // The effects go with the string, so that the character can still be assigned to.
        let pointer = Expression::after(effects, self.pointer_to(string.code));
        string.code =
            Expression::new(ExpressionKind::Deref(pointer), self.lower(Type::STRING, span), span);
        self.character_of(string, position, span)
    }

    /// A position that is given to `member`. What throws `out_of_range` if it is beyond the `string`
    /// is added to `effects`.
    fn checked_position(
        &mut self,
        string: &Expression,
        written: &'t tree::Expression,
        member: &str,
        effects: &mut Vec<StatementKind>,
    ) -> Expression {
        let span = written.span;
        let position = self.argument_as(written, Type::SIZE);
        let position = self.reusable(position, Type::SIZE, effects);
        let length = self.length_of(string.clone(), span);

        // The message is that of g++'s library.
        let (parameter, sign, operator) = match member {
            "at" => ("__n", ">=", BinaryOperator::GreaterOrEqual),
            _ => ("__pos", ">", BinaryOperator::Greater),
        };
        let [shown_position, shown_length] = [&position, &length.code].map(|number| {
            self.operation(
                CppFunction::FromNumber(Encoding::Unsigned(8)),
                vec![number.clone()],
                Type::STRING,
                span,
            )
            .code
        });
        let mut message =
            Expression::text(format!("basic_string::{member}: {parameter} (which is "), span);
        let middle = Expression::text(format!(") {sign} this->size() (which is "), span);
        for part in [shown_position, middle, shown_length, Expression::text(")", span)] {
            message =
                self.operation(CppFunction::Join, vec![message, part], Type::STRING, span).code;
        }

        let is_beyond =
            self.binary(operator, Operand::value(position.clone(), Type::SIZE), length, span);
        let throw = self.throw_standard("out_of_range", message);
        effects.push(only_if(self.is_nonzero(is_beyond), vec![throw]));
        position
    }

    /// The part of `string` that `arguments` give the start and the length of.
    pub(super) fn substring(
        &mut self,
        string: Operand,
        arguments: &'t [tree::Expression],
        member: &str,
        span: Span,
    ) -> Operand {
        let mut effects = Vec::new();
        let string = self.reusable(string.code, Type::STRING, &mut effects);
        let start = match arguments.first() {
            Some(written) => self.checked_position(&string, written, member, &mut effects),
            None => Expression::integer(0, span),
        };
        let count = self.size_or(arguments.get(1), NPOS, span);

        let part =
            self.operation(CppFunction::Substring, vec![string, start, count], Type::STRING, span);
        Operand::value(Expression::after(effects, part.code), Type::STRING)
    }

    /// A member function that changes the string. Each replaces some stretch of it, and gives it back.
    fn change_string(
        &mut self,
        string: Operand,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        let member = name.text.as_str();
        let has_right_count = match member {
            "clear" | "pop_back" => arguments.is_empty(),
            "push_back" => arguments.len() == 1,
            "append" | "assign" => matches!(arguments.len(), 1 | 2),
            "insert" => matches!(arguments.len(), 2 | 3),
            "erase" => matches!(arguments.len(), 1 | 2),
            "replace" => matches!(arguments.len(), 3 | 4),
            _ => false,
        };
        if !has_right_count {
            return self.refuse_member(name, "a string");
        }

        let mut effects = Vec::new();
        let target = if string.code.is_variable() || string.ty.is_const {
            let Some(target) = self.assignable(Operand { is_lvalue: true, ..string }) else {
                return Operand::error(span);
            };
            self.located_once(target, &mut effects).code
        } else {
            let string = self.as_lvalue(string);
            if string.is_lvalue {
                self.spill_address(string, &mut effects).code
            } else {
                self.reusable(string.code, Type::STRING, &mut effects)
            }
        };

        let integer = |number| Expression::integer(number, span);
        let (start, count, new) = match member {
            "clear" | "assign" => (integer(0), integer(NPOS), arguments),
            "push_back" | "append" => (integer(NPOS), integer(0), arguments),
            "pop_back" => (self.last_position(target.clone(), span), integer(1), arguments),
            "insert" => {
                let thrower = if arguments.len() == 2 { "replace" } else { member };
                (
                    self.checked_position(&target, &arguments[0], thrower, &mut effects),
                    integer(0),
                    &arguments[1..],
                )
            }
            _ => {
                let start = self.checked_position(&target, &arguments[0], member, &mut effects);
                (
                    start,
                    self.size_or(arguments.get(1), NPOS, span),
                    arguments.get(2..).unwrap_or_default(),
                )
            }
        };
        let new = match new {
            [] => Expression::text("", span),
            [character] if member == "push_back" => {
                let character = self.argument_as(character, Type::CHAR);
                self.repeated(integer(1), character)
            }
            [text] => self.argument_as(text, Type::STRING),
            several => self.string_of_arguments(several, span).code,
        };

        // What computes the new part may change the string.
        let new = if new.has_call { self.reusable(new, Type::STRING, &mut effects) } else { new };
        let changed = self.operation(
            CppFunction::Replace,
            vec![target.clone(), start, count, new],
            Type::STRING,
            span,
        );
        effects.push(StatementKind::Assign { target: target.clone(), value: changed.code });
        Operand::value(Expression::after(effects, target), Type::STRING)
    }
}
