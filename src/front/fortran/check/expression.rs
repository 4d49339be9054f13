//! Fortran's expressions, with each conversion spelt out.

use super::{Array, Checked, Checker, INT64, INTEGER, LOGICAL, REAL, Symbol, TEXT, fault, integer};
use crate::front::common::Name;
use crate::front::fortran::tree::{self, ExpressionKind as Syntax, Operator};
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Outcome, Unary};
use crate::ir::evaluate;
use crate::ir::library::{Builtin, Datum};
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::{Span, count};
use crate::trace::{Role, TypeId, TypeKind, Value};

/// The last subscript of an array of assumed size is checked only against this.
const ASSUMED_BOUND: i64 = 1_000_000;

pub(super) fn is_integer(ty: TypeId) -> bool {
    ty == INTEGER || ty == INT64
}

/// Integer arithmetic, which is done at once on constants.
pub(super) fn computed(operation: Binary, left: Expression, right: Expression) -> Expression {
    let (span, known) = (left.span, right.constant().map(Value::ordinal));
    match (operation, left.constant().zip(known), known) {
        (_, Some((left, right)), _)
            if let Some(value) = operation.on_integers(left.ordinal(), right) =>
        {
            integer(value, span)
        }
        (Binary::Add | Binary::Subtract, _, Some(0)) | (Binary::Multiply, _, Some(1)) => left,
        _ => Expression::new(ExpressionKind::Binary(operation, left, right), INT64, span),
    }
}

fn single(value: Value) -> Value {
    if value.is_real() { Value::Real((value.real() as f32).into()) } else { value }
}

/// The value of an expression that has only constants.
fn fold(expression: &Expression) -> Option<Outcome> {
    let literal =
        |inner: &Expression| {
            Some(fold(inner)?.map(|value| {
                Expression::new(ExpressionKind::Constant(value), inner.ty, inner.span)
            }))
        };
    let operands: Result<Vec<Expression>, _> =
        expression.kind.operands().map(literal).collect::<Option<_>>()?;
    let mut operands = match operands {
        Ok(operands) => operands.into_iter(),
        Err(fault) => return Some(Err(fault)),
    };
    let outcome = match &*expression.kind {
        ExpressionKind::Constant(value) => Ok(*value),
        ExpressionKind::Narrow(_) => Ok(operands.next()?.constant()?),
        ExpressionKind::Library(function, _) => {
            let data: Vec<Datum> =
                operands.filter_map(|operand| operand.constant().map(Datum::Cell)).collect();
            function.apply(&data, 0).map(|datum| datum.cell())
        }
        ExpressionKind::Unary(operation, _) => {
            evaluate(&ExpressionKind::Unary(*operation, operands.next()?))?
        }
        ExpressionKind::Binary(operation, ..) => {
            evaluate(&ExpressionKind::Binary(*operation, operands.next()?, operands.next()?))?
        }
        _ => return None,
    };
    Some(outcome.map(single))
}

impl Checker<'_> {
    pub(super) fn quote(&self, span: Span) -> String {
        format!("{:.40}", self.source.excerpt(span))
    }

    /// Whether it names nothing but constants.
    pub(super) fn is_constant(&self, expression: &tree::Expression) -> bool {
        match &*expression.kind {
            Syntax::Name(name) => {
                let symbol =
                    self.scopes[self.current.index()].symbols.get(&name.text.to_lowercase());
                name.text.starts_with('.') || matches!(symbol, Some(Symbol::Constant(..)))
            }
            Syntax::Parenthesized(inner)
            | Syntax::Plus(inner)
            | Syntax::Minus(inner)
            | Syntax::Not(inner) => self.is_constant(inner),
            Syntax::Binary(_, left, right) => self.is_constant(left) && self.is_constant(right),
            other => matches!(other, Syntax::Integer(_) | Syntax::Real(_)),
        }
    }

    pub(super) fn constant(&mut self, expression: &tree::Expression, ty: TypeId) -> Checked<Value> {
        let value = self
            .is_constant(expression)
            .then(|| self.expression(expression).and_then(|value| self.convert(value, ty)));
        let text = self.quote(expression.span);
        match value.transpose()?.as_ref().and_then(fold) {
            Some(Ok(Value::Integer(number))) if i32::try_from(number).is_err() => {
                fault(expression.span, format!("{text} is too large for an INTEGER"), "use a REAL")
            }
            Some(Ok(value)) => Ok(value),
            Some(Err(cause)) => fault(
                expression.span,
                format!("{text} has no value: {cause}"),
                "change the expression",
            ),
            None => fault(
                expression.span,
                format!("{text} is not a constant"),
                "only literals and names from PARAMETER can stand here",
            ),
        }
    }

    fn mismatch<T>(&self, value: &Expression, wanted: &str) -> Checked<T> {
        let hint = match self.types[value.ty].kind {
            TypeKind::Array { .. } => "give it a subscript",
            TypeKind::Text { .. } => "a string can only be printed",
            TypeKind::Real => {
                "a name is REAL unless it is declared or starts with one of I to N; INT(X) converts"
            }
            _ => "a comparison, such as X .GT. 0, gives a LOGICAL",
        };
        fault(
            value.span,
            format!("{} is {}, where {wanted}", self.quote(value.span), self.types[value.ty].name),
            hint,
        )
    }

    pub(super) fn whole(&self, value: Expression, role: &str) -> Checked<Expression> {
        if is_integer(value.ty) {
            Ok(value)
        } else {
            self.mismatch(&value, &format!("{role} must be INTEGER"))
        }
    }

    pub(super) fn number(&self, value: Expression) -> Checked<Expression> {
        if is_integer(value.ty) || value.ty == REAL {
            Ok(value)
        } else {
            self.mismatch(&value, "a number is needed")
        }
    }

    pub(super) fn logical(&mut self, expression: &tree::Expression) -> Checked<Expression> {
        self.expression(expression).and_then(|value| self.convert(value, LOGICAL))
    }

    /// The value as an assignment to a variable of type `ty` has it.
    pub(super) fn convert(&self, value: Expression, ty: TypeId) -> Checked<Expression> {
        let span = value.span;
        let made = |kind| Expression::new(kind, ty, span);
        Ok(match (value.ty, ty) {
            (own, _) if own == ty => value,
            (INTEGER | INT64, REAL) => match value.constant() {
                Some(number) => made(ExpressionKind::Constant(single(Value::Real(number.real())))),
                None => made(ExpressionKind::Unary(Unary::Float, value)),
            },
            (REAL, INTEGER) => made(ExpressionKind::Narrow(Expression::new(
                ExpressionKind::Unary(Unary::Trunc, value),
                INT64,
                span,
            ))),
            (INT64, INTEGER) => made(ExpressionKind::Narrow(value)),
            _ => return self.mismatch(&value, &format!("{} is needed", self.types[ty].name)),
        })
    }

    /// Numbers, all as reals if any is one; and the type of a result.
    pub(super) fn alike(&self, values: Vec<Expression>) -> Checked<(Vec<Expression>, TypeId)> {
        let ty = if values.iter().any(|value| value.ty == REAL) { REAL } else { INT64 };
        let each = |value| {
            self.number(value)
                .and_then(|value| if ty == REAL { self.convert(value, REAL) } else { Ok(value) })
        };
        Ok((values.into_iter().map(each).collect::<Checked<_>>()?, ty))
    }

    pub(super) fn expression(&mut self, expression: &tree::Expression) -> Checked<Expression> {
        let span = expression.span;
        let literal = |value, ty| Ok(Expression::new(ExpressionKind::Constant(value), ty, span));
        match &*expression.kind {
            Syntax::Integer(digits) => match digits.parse::<i32>() {
                Ok(number) => Ok(integer(number.into(), span)),
                Err(_) => fault(
                    span,
                    "this is too large for an INTEGER",
                    "write it as a REAL, with a point",
                ),
            },
            Syntax::Real(digits) => {
                match digits.parse::<f32>().ok().filter(|number| number.is_finite()) {
                    Some(number) => literal(Value::Real(number.into()), REAL),
                    None => {
                        fault(span, "this is too large for a REAL", "a REAL reaches about 3E38")
                    }
                }
            }
            Syntax::Text(text) => {
                Ok(Expression::new(ExpressionKind::Text(text.clone()), TEXT, span))
            }
            Syntax::Name(name) if name.text.starts_with('.') => {
                literal(Value::Boolean(name.text == ".TRUE."), LOGICAL)
            }
            Syntax::Name(name) => self.named(name),
            Syntax::Parenthesized(inner) => {
                self.expression(inner).map(|inner| Expression { span, ..inner })
            }
            Syntax::Apply(name, arguments) => {
                let arguments: Vec<&tree::Expression> = arguments.iter().collect();
                match self.scope().symbols.get(&name.text.to_lowercase()).cloned() {
                    Some(Symbol::Array(array)) => self.element(&array, name, &arguments, span),
                    _ => self.function(name, &arguments, span),
                }
            }
            Syntax::Not(operand) => {
                Ok(Expression::new(ExpressionKind::Not(self.logical(operand)?), LOGICAL, span))
            }
            Syntax::Plus(operand) | Syntax::Minus(operand) => {
                let value = self.expression(operand).and_then(|value| self.number(value))?;
                let ty = if value.ty == REAL { REAL } else { INT64 };
                match value.constant().map(|number| Unary::Negate.apply(number)) {
                    _ if matches!(*expression.kind, Syntax::Plus(_)) => {
                        Ok(Expression { span, ..value })
                    }
                    Some(Ok(negated)) => literal(negated, value.ty),
                    _ => Ok(Expression::new(ExpressionKind::Unary(Unary::Negate, value), ty, span)),
                }
            }
            Syntax::Binary(operator, left, right) => self.binary(*operator, left, right, span),
        }
    }

    /// A name that nothing has declared is a new variable.
    fn named(&mut self, name: &Name) -> Checked<Expression> {
        let id = match self.scope().symbols.get(&name.text.to_lowercase()) {
            Some(&Symbol::Constant(value, ty)) => {
                return Ok(Expression::new(ExpressionKind::Constant(value), ty, name.span));
            }
            Some(Symbol::Scalar(id) | Symbol::Array(Array { id, .. })) => *id,
            Some(Symbol::Function(_)) => {
                return fault(
                    name.span,
                    format!("{} is used both as a variable and with parentheses", name.text),
                    "if it is an array, give it dimensions",
                );
            }
            None => {
                let ty = self.implicit(name)?;
                self.add_variable(name, ty, Role::Local)?
            }
        };
        Ok(self.variable(id, name.span))
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: &tree::Expression,
        right: &tree::Expression,
        span: Span,
    ) -> Checked<Expression> {
        use Operator::{
            Add, And, Compare, Divide, Equivalent, Multiply, NotEquivalent, Or, Power, Subtract,
        };
        if matches!(operator, And | Or | Equivalent | NotEquivalent) {
            let (left, right) = (self.logical(left)?, self.logical(right)?);
            let kind = match operator {
                And => ExpressionKind::And(left, right),
                Or => ExpressionKind::Or(left, right),
                Equivalent => ExpressionKind::Compare(Relation::Equal, left, right),
                _ => ExpressionKind::Compare(Relation::NotEqual, left, right),
            };
            return Ok(Expression::new(kind, LOGICAL, span));
        }
        let operands = vec![self.expression(left)?, self.expression(right)?];
        let (mut operands, ty) = self.alike(operands)?;
        let operation = match operator {
            Power => {
                return Ok(Expression::new(
                    ExpressionKind::Library(Builtin::Power, operands),
                    ty,
                    span,
                ));
            }
            Compare(relation) => {
                let kind =
                    ExpressionKind::Compare(relation, operands.remove(0), operands.remove(0));
                return Ok(Expression::new(kind, LOGICAL, span));
            }
            Add => Binary::Add,
            Subtract => Binary::Subtract,
            Multiply => Binary::Multiply,
            Divide if ty == REAL => Binary::Divide,
            _ => Binary::Quotient,
        };
        Ok(Expression::new(
            ExpressionKind::Binary(operation, operands.remove(0), operands.remove(0)),
            ty,
            span,
        ))
    }

    fn element(
        &mut self,
        array: &Array,
        name: &Name,
        subscripts: &[&tree::Expression],
        span: Span,
    ) -> Checked<Expression> {
        if subscripts.len() != array.bounds.len() {
            let message = format!(
                "{} takes {}, not {}",
                name.text,
                count(array.bounds.len() as u64, "subscript"),
                subscripts.len()
            );
            return fault(span, message, "give one for each dimension");
        }
        let each = |subscript: &&tree::Expression| {
            self.expression(subscript).and_then(|value| self.whole(value, "a subscript"))
        };
        let subscripts: Vec<Expression> = subscripts.iter().map(each).collect::<Checked<_>>()?;
        if array.is_fixed {
            let index = |whole: Expression, subscript| {
                let part = if let TypeKind::Array { element, .. } = self.types[whole.ty].kind {
                    element
                } else {
                    whole.ty
                };
                Expression::new(ExpressionKind::Index { array: whole, subscript }, part, name.span)
            };
            return Ok(Expression {
                span,
                ..subscripts.into_iter().rev().fold(self.variable(array.id, name.span), index)
            });
        }
        let mut offset: Option<Expression> = None;
        for (subscript, (low, high)) in subscripts.into_iter().zip(&array.bounds).rev() {
            let (high, place) =
                (high.clone().unwrap_or_else(|| integer(ASSUMED_BOUND, span)), subscript.span);
            let text = Expression::new(ExpressionKind::Text(name.text.clone()), TEXT, span);
            let checked = Expression::new(
                ExpressionKind::Library(
                    Builtin::Within,
                    vec![subscript, low.clone(), high.clone(), text],
                ),
                INT64,
                place,
            );
            let own = computed(Binary::Subtract, checked, low.clone());
            offset = Some(match offset {
                Some(outer) => computed(
                    Binary::Add,
                    computed(Binary::Multiply, outer, length(low, &high)),
                    own,
                ),
                None => own,
            });
        }
        Ok(self.nth(array, offset.unwrap_or_else(|| integer(0, span)), span))
    }

    /// The element that lies `offset` cells into an array.
    pub(super) fn nth(&self, array: &Array, offset: Expression, span: Span) -> Expression {
        let first =
            Expression::new(ExpressionKind::AddressOf(self.variable(array.id, span)), INT64, span);
        Expression::new(
            ExpressionKind::Deref(computed(Binary::Add, first, offset)),
            array.element,
            span,
        )
    }
}

pub(super) fn length(low: &Expression, high: &Expression) -> Expression {
    computed(
        Binary::Subtract,
        high.clone(),
        computed(Binary::Subtract, low.clone(), integer(1, low.span)),
    )
}
