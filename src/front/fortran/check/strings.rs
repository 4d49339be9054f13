//! CHARACTER variables and their substrings.
//!
//! A variable holds one character in each cell, so any part of it is an address and a length.
//! Within an expression a string is one value of type [`TEXT`], which the library loads and stores.

use super::elements::integer_arithmetic;
use super::names::Symbol;
use super::types::{CHARACTER, INT64, INTEGER, TEXT, integer, library, string};
use super::{Checked, Checker, fail, refuse};
use crate::front::fortran::tree::{self, ExpressionKind as Syntax, as_range, lone_range};
use crate::ir::arithmetic::Binary;
use crate::ir::library::{Builtin, Intrinsic, RecordRoutine};
use crate::ir::program::{Expression, ExpressionKind, StatementKind, VariableId};
use crate::source::{OrInternal, Span};

/// The cells of a CHARACTER variable, of an element or of a substring.
pub struct StringPlace {
    /// What must be done before the address or the length is evaluated.
    pub setup: Vec<StatementKind>,
    /// It may have side effects, so it is to be evaluated only once.
    pub address: Expression,
    pub length: Expression,
}

impl StringPlace {
    /// The string that the cells hold.
    pub fn load(self, span: Span) -> Expression {
        self.call(RecordRoutine::LoadText, None, span)
    }

    /// The statement that fills the cells with `text`, which is cut or padded to fit.
    pub fn store(self, text: Expression, span: Span) -> StatementKind {
        StatementKind::Call(self.call(RecordRoutine::StoreText, Some(text), span))
    }

    /// Calls a routine that takes the address, the length and perhaps one more argument.
    pub fn call(self, routine: RecordRoutine, last: Option<Expression>, span: Span) -> Expression {
        let arguments = [self.address, self.length].into_iter().chain(last).collect();
        Expression::after(self.setup, library(Builtin::Record(routine), arguments, TEXT, span))
    }
}

/// The first position and the length of a substring.
struct Extent {
    first: Expression,
    length: Expression,
}

impl Checker<'_> {
    /// The cells that an expression names, if it is a CHARACTER variable, element or substring.
    pub(super) fn string_variable(
        &mut self,
        expression: &tree::Expression,
    ) -> Checked<Option<StringPlace>> {
        let span = expression.span;
        let (name, subscripts) = match &*expression.kind {
            Syntax::Name(name) if !name.text.starts_with('.') => (name, None),
            Syntax::Apply(name, subscripts) => (name, Some(subscripts)),
            Syntax::Substring(whole, range) => {
                let Some(place) = self.string_variable(whole)? else { return Ok(None) };
                return self.substring(place, whole.span, range).map(Some);
            }
            _ => return Ok(None),
        };

        // IMPLICIT may make a string of a name that nothing has mentioned yet.
        let is_substring = subscripts.is_some_and(|subscripts| lone_range(subscripts).is_some());
        if self.lookup(&name.text).is_none() && (subscripts.is_none() || is_substring) {
            self.name_as_value(name)?;
        }

        match (self.lookup(&name.text).cloned(), subscripts) {
            (Some(Symbol::Scalar(id)), _) if subscripts.is_none() || is_substring => {
                let variable = self.variable(id, name.span);
                if !self.is_string(variable.ty) {
                    return Ok(None);
                }

                let whole = self.string_at(variable, id);
                match subscripts {
                    Some(range) => self.substring(whole, name.span, &range[0]).map(Some),
                    None => Ok(Some(whole)),
                }
            }
            (Some(Symbol::Array(array)), Some(subscripts)) if self.is_string(array.element) => {
                let element = self.element(&array, name, subscripts, span)?;
                Ok(Some(self.string_at(element, array.id)))
            }
            _ => Ok(None),
        }
    }

    /// All the cells of `string`, which is the variable `id` or an element of it.
    pub(super) fn string_at(&self, string: Expression, id: VariableId) -> StringPlace {
        let length = self.element_size(id, string.span);
        StringPlace { setup: Vec::new(), address: address_of(string), length }
    }

    /// How many cells the variable `id` takes, or if it is an array, each of its elements.
    pub(super) fn element_size(&self, id: VariableId, span: Span) -> Expression {
        if let Some(&length) = self.scope().hidden_lengths.get(&id.index) {
            return self.variable(length, span);
        }

        let string = self.types.string_within(self.variable(id, span).ty);
        integer(string.map_or(1, |string| self.types[string].size.into()), span)
    }

    /// The part of `whole`, which is named at `name`, that `range` selects.
    fn substring(
        &mut self,
        whole: StringPlace,
        name: Span,
        range: &tree::Expression,
    ) -> Checked<StringPlace> {
        let StringPlace { mut setup, address, length } = whole;
        let Extent { first, length } = self.extent(range, length, name, &mut setup)?;

        let skipped = integer_arithmetic(Binary::Subtract, first, integer(1, name));
        Ok(StringPlace {
            setup,
            address: integer_arithmetic(Binary::Add, address, skipped),
            length,
        })
    }

    /// A substring of a string that lies in no cells, such as a constant.
    pub(super) fn substring_of_value(
        &mut self,
        whole: Expression,
        range: &tree::Expression,
        span: Span,
    ) -> Checked<Expression> {
        let whole = self.convert(whole, TEXT)?;
        let ExpressionKind::Text(text) = &*whole.kind else {
            let message = "only a variable or a constant has substrings";
            return fail(span, message, "assign the string to a variable first");
        };

        let mut setup = Vec::new();
        let length = integer(text.chars().count() as i64, span);
        let Extent { first, length } = self.extent(range, length, whole.span, &mut setup)?;
        Ok(Expression::after(setup, library(Builtin::Copy, vec![whole, first, length], TEXT, span)))
    }

    /// What `range` selects of a string with `whole_length` characters. The run checks its bounds.
    fn extent(
        &mut self,
        range: &tree::Expression,
        whole_length: Expression,
        name: Span,
        setup: &mut Vec<StatementKind>,
    ) -> Checked<Extent> {
        let span = range.span;
        let range = as_range(range).or_internal("a substring has no range")?;
        if let Some(step) = &range.step {
            return refuse("a substring with a step", step.span, "write a DO loop");
        }

        let mut bound = |written: &Option<tree::Expression>, default: Expression| match written {
            Some(bound) => {
                let value = self.integer_expression(bound, "the bound of a substring")?;
                Checked::Ok(self.evaluate_once(value, setup))
            }
            None => Ok(default),
        };
        let first = bound(&range.first, integer(1, span))?;
        let last = bound(&range.last, whole_length.clone())?;

        let arguments = vec![first.clone(), last, whole_length, string(&self.quote(name), span)];
        let length =
            library(Builtin::Intrinsic(Intrinsic::SubstringLength), arguments, INTEGER, span);
        match self.evaluate(&length) {
            Some(Ok(known)) => Ok(Extent { first, length: integer(known.cell().ordinal(), span) }),
            _ => Ok(Extent { first, length }),
        }
    }

    /// `value` in a form that can be evaluated again and again. If it makes a call, `setup` gets
    /// the statement that keeps it in a temporary.
    fn evaluate_once(&mut self, value: Expression, setup: &mut Vec<StatementKind>) -> Expression {
        if value.has_call { self.keep(value, setup) } else { value }
    }

    /// A new temporary, to which a statement that is added to `setup` assigns `value`.
    pub(super) fn keep(&mut self, value: Expression, setup: &mut Vec<StatementKind>) -> Expression {
        let temporary = self.add_temporary(value.ty, value.span);
        setup.push(StatementKind::Assign { target: temporary.clone(), value });
        temporary
    }

    /// The result of a `call` as a value within an expression, which matters if it is a string.
    pub(super) fn result_as_value(&self, call: Expression) -> Expression {
        let span = call.span;
        if call.ty == CHARACTER {
            library(Builtin::Concat, vec![call], TEXT, span)
        } else if self.is_string(call.ty) {
            Expression::new(ExpressionKind::Repacked(call), TEXT, span)
        } else {
            call
        }
    }

    /// How many characters the string `text` has, if that is known before the run.
    pub(super) fn known_length(&self, text: &Expression) -> Option<i64> {
        let (function, arguments) = match &*text.kind {
            _ if text.ty == CHARACTER => return Some(1),
            ExpressionKind::Text(text) => return Some(text.chars().count() as i64),
            ExpressionKind::Repacked(string) => return Some(self.types[string.ty].size.into()),
            ExpressionKind::Sequence(_, text) => return self.known_length(text),
            ExpressionKind::Library(function, arguments) => (function, arguments),
            _ => return None,
        };

        match function {
            Builtin::Concat => arguments.iter().map(|part| self.known_length(part)).sum(),
            Builtin::Record(RecordRoutine::LoadText)
            | Builtin::Intrinsic(Intrinsic::Pad)
            | Builtin::Copy => Some(arguments.last()?.constant()?.ordinal()),
            Builtin::Intrinsic(Intrinsic::AdjustLeft | Intrinsic::AdjustRight) => {
                self.known_length(arguments.first()?)
            }
            _ => None,
        }
    }
}

/// The address of a variable, or of a part of one.
pub fn address_of(variable: Expression) -> Expression {
    let span = variable.span;
    match *variable.kind {
        ExpressionKind::Deref(address) => address,
        _ => Expression::new(ExpressionKind::AddressOf(variable), INT64, span),
    }
}
