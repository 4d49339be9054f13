//! Follows the values through an expression, and gives the term for its own.

use super::unify::{Term, TypeShape};
use super::walk::{Binding, Walker, shape_named};
use crate::front::clike::tree::{
    Argument, BinaryOperator, Expression, ExpressionKind, Parameter, TypeKind, UnaryOperator,
};
use crate::settings::Mode;

impl<'t> Walker<'t> {
    /// Infers what it can from an expression, and gives its term: the type variable that stands for
    /// its type. No error is reported here, since the checker comes after inference.
    pub(super) fn expression(&mut self, expression: &'t Expression) -> Term {
        let kind = &*expression.kind;
        // The operands are walked first. Their terms are in the order of the text.
        let operands: Vec<Term> =
            kind.operands().into_iter().map(|it| self.expression(it)).collect();

        match kind {
            ExpressionKind::Name(name) if let Some(binding) = self.find(&name.text) => binding.term,
            ExpressionKind::Function(function) => self.function(&function.kind),
            ExpressionKind::Call(callee, arguments) => self.call(callee, arguments, &operands),

            ExpressionKind::Unary(UnaryOperator::Not, _) => self.term(TypeShape::Boolean),
            ExpressionKind::Parenthesized(_)
            | ExpressionKind::Unary(..)
            | ExpressionKind::Postfix(..) => operands[0],
            ExpressionKind::Binary(operator, ..) => {
                self.operation(*operator, operands[0], operands[1])
            }
            // The value is that of either branch. Operand 0 is the condition.
            ExpressionKind::Conditional(..) => self.joined(&operands[1..]),
            ExpressionKind::Assign(operator, ..) => {
                // There is an operator in `x += 1` and the like.
                let value = match operator {
                    Some(operator) => self.operation(*operator, operands[0], operands[1]),
                    None => operands[1],
                };
                self.flow(value, operands[0]);
                operands[0]
            }

            ExpressionKind::List(_) => {
                let element = self.joined(&operands);
                self.term(TypeShape::Array(element))
            }
            // An index alone does not tell an array from a string, so it settles nothing.
            ExpressionKind::Index(..) => {
                self.part_of(operands[0]).unwrap_or_else(|| self.term(TypeShape::Open))
            }
            ExpressionKind::Deref(_) => self.target_of(operands[0]),
            ExpressionKind::AddressOf(_) => match self.shape(operands[0]) {
                // As in C, `&f` is the function itself.
                TypeShape::Function(..) => operands[0],
                _ => self.term(TypeShape::Pointer(operands[0])),
            },
            leaf => self.term(shape_of_leaf(leaf)),
        }
    }

    /// A term that each of `terms` flows into.
    fn joined(&mut self, terms: &[Term]) -> Term {
        let joined = self.term(TypeShape::Open);
        for &term in terms {
            self.flow(term, joined);
        }
        joined
    }

    /// What indexing or following `whole` gives, if enough is known of that.
    fn part_of(&mut self, whole: Term) -> Option<Term> {
        match *self.shape(whole) {
            TypeShape::Array(part) | TypeShape::Pointer(part) => Some(part),
            // JavaScript has no characters, only short strings.
            TypeShape::Text if self.is_script => Some(self.term(TypeShape::Text)),
            TypeShape::Text => Some(self.term(TypeShape::Char)),
            TypeShape::Function(..) => Some(whole),
            _ => None,
        }
    }

    /// What `pointer` points to. If nothing was known of it, it is now known to be a pointer.
    fn target_of(&mut self, pointer: Term) -> Term {
        if let Some(target) = self.part_of(pointer) {
            return target;
        }

        let target = self.term(TypeShape::Open);
        let shape = self.term(TypeShape::Pointer(target));
        self.flow(shape, pointer);
        target
    }

    fn operation(&mut self, operator: BinaryOperator, left: Term, right: Term) -> Term {
        use BinaryOperator::{Add, And, Compare, Divide, Mod, Multiply, Or, Subtract};
        use TypeShape::{Boolean, Integer, Open, Real, Text};
        let has = |shape: &TypeShape| self.shape(left) == shape || self.shape(right) == shape;

        let shape = match operator {
            // In JavaScript these give one of their operands.
            And | Or if self.is_script && !has(&Boolean) => {
                [Real, Text, Open, Integer].into_iter().find(has).unwrap_or(Boolean)
            }
            Compare(_) | And | Or => Boolean,
            Add if has(&Text) => Text,
            Divide if self.is_script => Real,
            Add | Subtract | Multiply | Divide | Mod if has(&Real) => Real,
            // It may yet turn out to join strings.
            Add if has(&Open) => Open,
            _ => Integer,
        };
        self.term(shape)
    }

    /// Infers what it can from a call, and gives the term, or type variable, of its result.
    /// `operands` has the term of the callee, and then that of each argument.
    fn call(&mut self, callee: &Expression, arguments: &[Argument], operands: &[Term]) -> Term {
        let given = &operands[1..];
        let binding = match &*callee.kind {
            ExpressionKind::Name(name) if let Some(binding) = self.find(&name.text) => binding,
            // A name that the program does not declare is taken for a standard one.
            ExpressionKind::Name(name) => return self.standard_call(&name.text, given),
            // `console.log` prints, though `Math.log` and a plain `log` are the logarithm.
            ExpressionKind::Member(object, name) if name.text == "log" && is_console(object) => {
                return self.term(TypeShape::Nothing);
            }
            ExpressionKind::Member(_, name) => return self.standard_call(&name.text, given),
            _ => Binding::value(operands[0]),
        };

        // Whatever is called is a function, with as many parameters as it is given arguments.
        if *self.shape(binding.term) == TypeShape::Open {
            let parameters =
                given.iter().map(|_| (self.term(TypeShape::Open), Mode::Value)).collect();
            let result = self.term(TypeShape::Open);
            let function = self.term(TypeShape::Function(parameters, result));
            self.flow(function, binding.term);
        }
        // It is left to the checker to complain of a callee that is no function, and of a wrong
        // number of arguments.
        let TypeShape::Function(parameters, result) = self.shape(binding.term).clone() else {
            return self.term(TypeShape::Open);
        };

        for (position, (argument, (parameter, _))) in arguments.iter().zip(parameters).enumerate() {
            let declared = binding.heading.and_then(|heading| heading.parameters.get(position));
            let value = self.passed_value(argument, declared, given[position]);

            // A variable may be passed by any mode, and then needs its parameter's very type. So
            // the types flow both ways.
            self.flow(value, parameter);
            self.flow(parameter, value);
        }
        result
    }

    /// The term that an argument gives its parameter, which is `declared` so if that is known. A mode
    /// that the argument asks for, as in `call f(&i, #j)`, becomes the parameter's.
    fn passed_value(
        &mut self,
        argument: &Argument,
        declared: Option<&Parameter>,
        given: Term,
    ) -> Term {
        let Some(mode) = argument.mode else { return given };
        let Some(parameter) = declared else { return given };

        // For a parameter that is a pointer, `&i` is just an address.
        if matches!(*parameter.ty.kind, TypeKind::Pointer(_)) {
            return given;
        }

        self.found.modes.insert(parameter.name.span.start, mode);
        if mode == Mode::Reference { self.target_of(given) } else { given }
    }

    /// The result of a standard routine, or of a cast to the type with this name.
    fn standard_call(&mut self, name: &str, arguments: &[Term]) -> Term {
        let shape = match name {
            "print" | "write" | "writeln" | "println" | "puts" | "printf" | "read" => {
                TypeShape::Nothing
            }
            "log" if arguments.len() != 1 => TypeShape::Nothing,
            "abs" | "min" | "max" => return self.joined(arguments),
            "floor" | "ceil" | "trunc" | "sign" | "length" | "strlen" | "len" | "strcmp"
            | "atoi" | "parseInt" => TypeShape::Integer,
            _ => shape_named(name).unwrap_or(TypeShape::Real),
        };
        self.term(shape)
    }
}

/// The shape of a literal, a standard name or a property.
fn shape_of_leaf(expression: &ExpressionKind) -> TypeShape {
    match expression {
        ExpressionKind::Integer(_) => TypeShape::Integer,
        ExpressionKind::Real(_) => TypeShape::Real,
        ExpressionKind::Character(text) if text.chars().count() == 1 => TypeShape::Char,
        ExpressionKind::Character(_) | ExpressionKind::Text(_) => TypeShape::Text,
        ExpressionKind::Name(name) if name.text == "true" || name.text == "false" => {
            TypeShape::Boolean
        }
        ExpressionKind::Member(_, name) if name.text == "length" => TypeShape::Integer,
        ExpressionKind::Member(_, name) if name.text == "PI" => TypeShape::Real,
        _ => TypeShape::Open,
    }
}

fn is_console(object: &Expression) -> bool {
    object.kind.as_name().is_some_and(|name| name.text == "console")
}
