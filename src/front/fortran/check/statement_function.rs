//! Statement functions. As in gfortran, each use is expanded in place, and so has no record.

use std::mem;

use super::names::Symbol;
use super::types::{TEXT, integer, library};
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::{self, StatementFunction};
use crate::ir::library::{Builtin, Intrinsic};
use crate::ir::program::Expression;
use crate::source::{Span, count};
use crate::trace::TypeId;

/// How many uses a program may have, counting those within other statement functions. Each of a
/// few dozen definitions could use the one before it twice.
const MAX_EXPANSIONS: usize = 10_000;
/// How deeply one statement function may lie within others.
const MAX_DEPTH: usize = 20;

/// A statement function, with the types that its unit gives to the names in its heading.
#[derive(Clone)]
pub struct TypedFunction<'t> {
    pub definition: &'t StatementFunction,
    pub parameters: Vec<TypeId>,
    pub result: TypeId,
}

/// The statement function that is being expanded.
#[derive(Default)]
pub struct Expansion {
    /// Its place among those of its unit.
    index: Option<usize>,
    depth: usize,
    /// What each of its parameters stands for, by its name in lower case.
    arguments: Vec<(String, Symbol)>,
}

impl Expansion {
    /// What `key` means, if it is a parameter.
    pub fn argument(&self, key: &str) -> Option<&Symbol> {
        self.arguments.iter().find(|(name, _)| name == key).map(|(_, symbol)| symbol)
    }
}

impl Checker<'_> {
    /// The value of the unit's statement function with this `index`, for these arguments.
    pub(super) fn expand_statement_function(
        &mut self,
        index: usize,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        let TypedFunction { definition, parameters, result } =
            self.scope().statement_functions[index].clone();
        self.check_expansion(index, &definition.name, span)?;

        if arguments.len() != parameters.len() {
            let wanted = count(parameters.len() as u64, "argument");
            let message =
                format!("{} takes {wanted}, not {}", definition.name.text, arguments.len());
            return fail(span, message, "give one for each parameter");
        }

        // Each argument is evaluated once, however often the definition uses it.
        let mut setup = Vec::new();
        let mut bound = Vec::new();
        for ((argument, name), ty) in arguments.iter().zip(&definition.parameters).zip(parameters) {
            let mut value = self.value_of_type(argument, ty, Some(name))?;
            if value.constant().is_none() && (value.has_call || !value.is_named_variable()) {
                value = self.keep(value, &mut setup);
            }
            bound.push((name.text.to_lowercase(), Symbol::Argument(value)));
        }

        let inner =
            Expansion { index: Some(index), depth: self.expansion.depth + 1, arguments: bound };
        let outer = mem::replace(&mut self.expansion, inner);
        let value = self.value_of_type(&definition.value, result, None);
        self.expansion = outer;

        Ok(Expression::after(setup, value?).at(span))
    }

    /// Fails unless the function `name`, which has this `index`, can be expanded here.
    fn check_expansion(&mut self, index: usize, name: &Name, span: Span) -> Checked<()> {
        if self.expansion.index.is_some_and(|outer| index >= outer) {
            let message = format!("{} is used before its definition is complete", name.text);
            return fail(span, message, "a statement function can use only those above it");
        }

        self.expansions_made += 1;
        if self.expansions_made > MAX_EXPANSIONS || self.expansion.depth >= MAX_DEPTH {
            let message = "the statement functions expand to too much code";
            return fail(span, message, "make a FUNCTION of one of them");
        }
        Ok(())
    }

    /// An expression as a value of type `ty`. The argument for a `parameter` must have that type
    /// already, while a result is converted. A string is cut or padded to its length.
    fn value_of_type(
        &mut self,
        expression: &tree::Expression,
        ty: TypeId,
        parameter: Option<&Name>,
    ) -> Checked<Expression> {
        let span = expression.span;
        if self.is_string(ty) {
            let length = integer(self.types[ty].size.into(), span);
            let arguments = vec![self.expression_as(expression, TEXT)?, length];
            return Ok(library(Builtin::Intrinsic(Intrinsic::Pad), arguments, TEXT, span));
        }

        let value = self.expression(expression)?;
        match parameter {
            Some(name) if value.ty != ty => {
                let message = format!(
                    "{} is {}, but the parameter {} is {}",
                    self.quote(span),
                    self.types[value.ty].name,
                    name.text,
                    self.types[ty].name
                );
                fail(span, message, "an argument is never converted, so declare the two alike")
            }
            _ => self.convert(value, ty),
        }
    }
}
