//! Evaluates a condition in a state.
//!
//! Evaluation never fails. An expression has no value where a variable is not visible or is
//! unassigned, where a subscript is out of bounds, and where arithmetic has no result.

use super::{Condition, ConditionOperator};
use crate::trace::{Address, Meaning, State, TypeId, TypeKind, Value};

/// A variable, or a part of one, in memory.
#[derive(Clone, Copy)]
struct Location {
    ty: TypeId,
    address: Address,
}

impl Condition {
    /// Whether the condition is true in `state`. One that has no value there does not hold.
    pub fn holds(&self, state: &State<'_>) -> bool {
        self.value(state).is_some_and(is_true)
    }

    fn value(&self, state: &State<'_>) -> Option<Value> {
        match self {
            Self::Literal(value) => Some(*value),
            Self::Name(_) | Self::Index(..) | Self::Member(..) => self.named_value(state),
            Self::Not(operand) => Some(Value::Boolean(!is_true(operand.value(state)?))),

            // These have a value even if an operand has none.
            Self::Or(left, right) => Some(Value::Boolean(left.holds(state) || right.holds(state))),
            Self::And(left, right) => Some(Value::Boolean(left.holds(state) && right.holds(state))),

            Self::Binary(operator, left, right) => {
                apply(*operator, left.value(state)?, right.value(state)?)
            }
        }
    }

    /// The value of a scalar in memory, or of a constant.
    fn named_value(&self, state: &State<'_>) -> Option<Value> {
        let value = match self.location(state) {
            Some(scalar) if state.header.types.is_scalar(scalar.ty) => {
                state.memory.get(scalar.address)
            }
            _ => self.constant(state)?,
        };

        // The cell of a string or a set has only a number, which it is useless to compare.
        match value {
            Value::Unset | Value::Text(_) => None,
            _ => Some(value),
        }
    }

    /// The value of the constant that this names in the running routine, if it names one.
    fn constant(&self, state: &State<'_>) -> Option<Value> {
        let Self::Name(name) = self else { return None };
        let resolved = state.header.resolve(state.running()?.routine, name)?;

        match resolved.declaration.meaning {
            Meaning::Constant { value } => Some(value),
            _ => None,
        }
    }

    /// Where the variable, the element or the member that this names is.
    fn location(&self, state: &State<'_>) -> Option<Location> {
        match self {
            Self::Name(name) => {
                // A condition may ask about a variable whose scope has not begun, or has ended.
                let (frame, field) =
                    state.variable(name).or_else(|| state.variable_in_body(name))?;
                Some(Location { ty: field.ty?, address: state.value_address(frame, field)? })
            }
            Self::Index(array, subscript) => {
                locate_element(state, array.location(state)?, subscript.value(state)?.ordinal())
            }
            Self::Member(record, name) => locate_member(state, record.location(state)?, name),
            _ => None,
        }
    }
}

/// Whether a value counts as true, which any number but zero does.
fn is_true(value: Value) -> bool {
    if value.is_real() { value.real() != 0.0 } else { value.ordinal() != 0 }
}

/// The element of `array` at `subscript`, if it is an array and has such an element.
fn locate_element(state: &State<'_>, array: Location, subscript: i64) -> Option<Location> {
    let types = &state.header.types;

    let (element, first_address, (low, high)) = match types[array.ty].kind {
        TypeKind::Array { index, element } => (element, array.address, types.bounds(index)?),
        TypeKind::Flexible { element, .. } => {
            // A row of a flexible array has no type, so only one of one dimension can be indexed.
            let (first_address, dimensions) = state.read_descriptor(array.ty, array.address)?;
            let [bounds] = dimensions[..] else { return None };
            (element, first_address, bounds)
        }
        _ => return None,
    };

    if !(low..=high).contains(&subscript) {
        return None;
    }
    let offset = (subscript - low) as u32 * types[element].size;
    Some(Location { ty: element, address: first_address.wrapping_add(offset) })
}

/// The member of `record` that has this name, if it is a record and has such a member.
fn locate_member(state: &State<'_>, record: Location, name: &str) -> Option<Location> {
    let header = state.header;
    let TypeKind::Record { members } = &header.types[record.ty].kind else { return None };

    let member = members.iter().find(|member| header.same_name(&member.name, name))?;
    Some(Location { ty: member.ty, address: record.address.wrapping_add(member.offset) })
}

/// Applies a comparison or an arithmetic operator in the condition of a moment, such as the `n < 3`
/// of `enter f when n < 3`. If either operand is a real, both are taken as reals; otherwise each
/// counts by its ordinal number.
///
/// It is `None` if there is no result: for a NaN, an overflow of integers, or a `div` or a `mod` by
/// zero.
fn apply(operator: ConditionOperator, left: Value, right: Value) -> Option<Value> {
    let is_real = left.is_real() || right.is_real();

    // A NaN has no order, and no operator gives a value for one.
    let order = if is_real {
        left.real().partial_cmp(&right.real())?
    } else {
        left.ordinal().cmp(&right.ordinal())
    };

    let result = match operator {
        ConditionOperator::Equal => Value::Boolean(order.is_eq()),
        ConditionOperator::NotEqual => Value::Boolean(order.is_ne()),
        ConditionOperator::Less => Value::Boolean(order.is_lt()),
        ConditionOperator::LessOrEqual => Value::Boolean(order.is_le()),
        ConditionOperator::Greater => Value::Boolean(order.is_gt()),
        ConditionOperator::GreaterOrEqual => Value::Boolean(order.is_ge()),

        // `Divide` is `/`, whose result is always a real. `Quotient` is `div`.
        ConditionOperator::Divide => Value::Real(left.real() / right.real()),
        ConditionOperator::Add if is_real => Value::Real(left.real() + right.real()),
        ConditionOperator::Subtract if is_real => Value::Real(left.real() - right.real()),
        ConditionOperator::Multiply if is_real => Value::Real(left.real() * right.real()),
        ConditionOperator::Quotient | ConditionOperator::Remainder if right.real() == 0.0 => {
            return None;
        }
        ConditionOperator::Quotient if is_real => Value::Real((left.real() / right.real()).trunc()),
        ConditionOperator::Remainder if is_real => Value::Real(left.real() % right.real()),

        ConditionOperator::Add => Value::Integer(left.ordinal().checked_add(right.ordinal())?),
        ConditionOperator::Subtract => Value::Integer(left.ordinal().checked_sub(right.ordinal())?),
        ConditionOperator::Multiply => Value::Integer(left.ordinal().checked_mul(right.ordinal())?),
        ConditionOperator::Quotient => Value::Integer(left.ordinal().checked_div(right.ordinal())?),
        ConditionOperator::Remainder => {
            Value::Integer(left.ordinal().checked_rem(right.ordinal())?)
        }
    };
    Some(result)
}
