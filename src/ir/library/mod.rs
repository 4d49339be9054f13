//! What each routine of the run-time library computes, on strings, sets and numbers. Constant
//! expressions and the machine both come here.

mod formatting;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::arithmetic::{compare, finite};
use crate::trace::{Fault, TypeId, Value, format_real};

/// An argument or a result. A set is the string of its members, in order.
#[derive(Clone)]
pub enum Datum {
    Cell(Value),
    Text(Arc<[char]>),
}

impl Datum {
    pub fn of(text: &str) -> Self {
        Self::Text(text.chars().collect())
    }

    pub fn cell(&self) -> Value {
        if let Self::Cell(value) = self { *value } else { Value::Unset }
    }

    /// A character is a string of one, and anything else that is no string is an empty one.
    pub fn text(&self) -> &[char] {
        match self {
            Self::Text(text) => text,
            Self::Cell(Value::Char(letter)) => std::slice::from_ref(letter),
            Self::Cell(_) => &[],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Concat,
    /// Negative, zero or positive, as the first string comes before the second or after it.
    Order,
    Length,
    Letter,
    WithLetter,
    Copy,
    Pos,
    Insert,
    Delete,
    /// Cuts a string to a length, or pads it to that.
    SetLength,
    /// Only cuts it.
    Cut,
    Upper,
    Lower,
    Trim,
    TrimLeft,
    TrimRight,
    Reverse,
    Repeat,
    /// The place of the first string among the others, from 0; or -1.
    Which,
    ToInteger,
    ToReal,
    /// 0 if the string is a number of the second argument's kind, and else where it goes wrong.
    Flaw,
    /// A value as JavaScript or `FloatToStr` shows it, to so many digits.
    Show(u8),
    Hex,
    Format,
    Printf,
    /// A set from pairs of a first and a last member.
    SetOf,
    Union,
    Difference,
    Intersection,
    Symmetric,
    In,
    Subset,
    /// An upper bound, which is -1 if it is unset.
    High,
    /// The low bits of an integer.
    Wrap {
        bits: u8,
        is_signed: bool,
    },
    Single,
    Power,
    Min,
    Max,
    Sign,
    Floor,
    /// The nearest integer. A half goes away from zero.
    Nearest,
    Ceil,
    Int,
    Frac,
    Tan,
    ArcSin,
    ArcCos,
    ArcTan2,
    Log10,
    Log2,
    Hypot,
    DegToRad,
    RadToDeg,
    Assert,
    /// A subscript, once it is seen to lie between two bounds. The array's name comes last.
    Within,
    // The rest need the machine.
    /// A value as `write` prints it, with any width and decimals.
    Spell(TypeId),
    /// Gives an exception the value that it is raised with.
    Load,
    Message,
    ClassName,
    Random,
    Tick,
}

type Outcome = Result<Datum, Box<Fault>>;

impl Builtin {
    /// What a listing calls it.
    pub fn name(self) -> String {
        format!("{self:?}")
            .chars()
            .take_while(char::is_ascii_alphanumeric)
            .collect::<String>()
            .to_lowercase()
    }

    pub fn is_pure(self) -> bool {
        !matches!(
            self,
            Self::Spell(_)
                | Self::Load
                | Self::Message
                | Self::ClassName
                | Self::Random
                | Self::Tick
        )
    }

    /// Whether that argument is a string or a bound that is rightly empty until it is assigned.
    pub fn may_be_unset(self, argument: usize) -> bool {
        matches!(
            (self, argument),
            (Self::Concat | Self::Order, _)
                | (Self::Length | Self::SetLength | Self::High, 0)
                | (Self::Insert, 1)
        )
    }

    /// No string that is made may be longer than `longest`.
    pub fn apply(self, data: &[Datum], longest: u64) -> Outcome {
        let text = |at: usize| data.get(at).map_or(&[][..], Datum::text);
        let cell = |at: usize| data.get(at).map(Datum::cell).unwrap_or_default();
        let number = |at: usize| cell(at).ordinal();
        let integer = |number: i64| Ok(Datum::Cell(Value::Integer(number)));
        let truth = |holds: bool| Ok(Datum::Cell(Value::Boolean(holds)));
        let made = |letters: &[char]| Ok(Datum::Text(letters.into()));
        let room = |length: u64| {
            if length > longest {
                Err(Fault::MaxStrings { limit: longest })
            } else {
                Ok(length as usize)
            }
        };
        let within = |number: i64, length: usize| number.clamp(0, length as i64) as usize;
        let (first, second) = (text(0), text(1));
        let position = || {
            let at = usize::try_from(number(1)).ok().filter(|at| (1..=first.len()).contains(at));
            at.map(|at| at - 1).ok_or_else(|| Fault::Index {
                value: number(1).to_string(),
                array: "the string".into(),
                range: format!("1..{}", first.len()),
            })
        };
        let members = |keep: fn(bool, bool) -> bool| {
            let all: BTreeSet<&char> = first.iter().chain(second).collect();
            Ok(Datum::Text(
                all.into_iter()
                    .filter(|member| keep(first.contains(member), second.contains(member)))
                    .copied()
                    .collect(),
            ))
        };
        let is_blank = |letter: &&char| **letter <= ' ';
        let (leading, trailing) = (
            || first.iter().take_while(is_blank).count(),
            || first.iter().rev().take_while(is_blank).count(),
        );
        match self {
            Self::Concat => {
                room(data.iter().map(|datum| datum.text().len() as u64).sum())?;
                made(&data.iter().map(Datum::text).collect::<Vec<_>>().concat())
            }
            Self::Order => integer(first.cmp(second) as i64),
            Self::Length => integer(first.len() as i64),
            Self::Letter => Ok(Datum::Cell(Value::Char(first[position()?]))),
            Self::WithLetter => {
                let mut letters = first.to_vec();
                letters[position()?] = cell(2).character();
                made(&letters)
            }
            Self::Copy => {
                let rest = &first[within(number(1).saturating_sub(1), first.len())..];
                made(&rest[..within(if data.len() > 2 { number(2) } else { i64::MAX }, rest.len())])
            }
            Self::Pos => {
                let skipped = within(number(2).saturating_sub(1), second.len());
                let (wanted, rest): (String, String) =
                    (first.iter().collect(), second[skipped..].iter().collect());
                let found = rest.find(&wanted).filter(|_| !wanted.is_empty());
                integer(found.map_or(0, |at| (skipped + rest[..at].chars().count() + 1) as i64))
            }
            Self::Insert => {
                let (before, after) =
                    second.split_at(within(number(2).saturating_sub(1), second.len()));
                made(&[before, first, after].concat())
            }
            Self::Delete if number(1) < 1 => made(first),
            Self::Delete => {
                let (before, after) = first.split_at(within(number(1) - 1, first.len()));
                made(&[before, &after[within(number(2), after.len())..]].concat())
            }
            Self::SetLength => Ok(Datum::Text(
                first
                    .iter()
                    .copied()
                    .chain(std::iter::repeat('\0'))
                    .take(room(number(1).max(0) as u64)?)
                    .collect(),
            )),
            Self::Cut => made(&first[..within(number(1), first.len())]),
            Self::Upper | Self::Lower => {
                let change = if self == Self::Upper {
                    char::to_ascii_uppercase
                } else {
                    char::to_ascii_lowercase
                };
                Ok(match data[0] {
                    Datum::Cell(Value::Char(letter)) => Datum::Cell(Value::Char(change(&letter))),
                    _ => Datum::Text(first.iter().map(change).collect()),
                })
            }
            Self::Trim => made(&first[leading()..(first.len() - trailing()).max(leading())]),
            Self::TrimLeft => made(&first[leading()..]),
            Self::TrimRight => made(&first[..first.len() - trailing()]),
            Self::Reverse => Ok(Datum::Text(first.iter().rev().copied().collect())),
            Self::Repeat => {
                let times = if first.is_empty() { 0 } else { number(1).max(0) as u64 };
                room(times.saturating_mul(first.len() as u64))?;
                made(&first.repeat(times as usize))
            }
            Self::Which => integer(
                data[1..].iter().position(|other| other.text() == first).map_or(-1, |at| at as i64),
            ),
            Self::ToInteger | Self::ToReal => {
                let wanted = if self == Self::ToReal { "a real" } else { "an integer" };
                let parsed = formatting::parse(first, self == Self::ToReal)
                    .ok()
                    .or(data.get(1).map(Datum::cell));
                Ok(Datum::Cell(parsed.ok_or_else(|| Fault::Conversion {
                    text: first.iter().take(40).collect(),
                    wanted: wanted.into(),
                })?))
            }
            Self::Flaw => {
                integer(formatting::parse(first, cell(1).is_real()).err().unwrap_or(0) as i64)
            }
            Self::Show(digits) => Ok(Datum::of(&formatting::show(&data[0], digits.into()))),
            Self::Hex => Ok(Datum::of(&format!("{:01$X}", number(0), within(number(1), 255)))),
            Self::Format | Self::Printf => {
                formatting::format(first, &data[1..], self == Self::Printf)
                    .map(|text| Datum::of(&text))
            }
            Self::SetOf => {
                let mut members = BTreeSet::new();
                for (low, high) in data
                    .chunks_exact(2)
                    .map(|pair| (pair[0].cell(), pair[1].cell()))
                    .filter(|(low, high)| low.ordinal() <= high.ordinal())
                {
                    let most = if matches!(high, Value::Char(_)) { 0xffff } else { 255 };
                    if let Some(beyond) = [low.ordinal(), high.ordinal()]
                        .into_iter()
                        .find(|end| !(0..=most).contains(end))
                    {
                        return Err(Fault::Range {
                            value: beyond.to_string(),
                            target: "a set".into(),
                            range: "0..255".into(),
                        }
                        .into());
                    }
                    members.extend(low.character()..=high.character());
                }
                Ok(Datum::Text(members.into_iter().collect()))
            }
            Self::Union => members(|one, other| one || other),
            Self::Difference => members(|one, other| one && !other),
            Self::Intersection => members(|one, other| one && other),
            Self::Symmetric => members(|one, other| one != other),
            Self::In => truth(
                second.binary_search_by_key(&number(0), |&member| u32::from(member).into()).is_ok(),
            ),
            Self::Subset => truth(first.iter().all(|member| second.contains(member))),
            Self::High => integer(if cell(0) == Value::Unset { -1 } else { number(0) }),
            Self::Within if !(number(1)..=number(2)).contains(&number(0)) => Err(Fault::Index {
                value: number(0).to_string(),
                array: text(3).iter().collect(),
                range: format!("{}..{}", number(1), number(2)),
            }
            .into()),
            Self::Assert if number(0) == 0 => Err(Fault::Assertion.into()),
            _ => self.on_numbers(cell(0), cell(1)).map(Datum::Cell),
        }
    }

    fn on_numbers(self, first: Value, second: Value) -> Result<Value, Box<Fault>> {
        let (x, y) = (first.real(), second.real());
        let whole = |x: f64| super::arithmetic::Unary::Trunc.apply(Value::Real(x));
        let real = match (self, first, second) {
            (Self::Wrap { bits, is_signed }, ..) => {
                let (spare, number) = (64 - u32::from(bits), first.ordinal());
                return Ok(Value::Integer(if is_signed {
                    number << spare >> spare
                } else {
                    ((number as u64) << spare >> spare) as i64
                }));
            }
            (Self::Power, Value::Integer(base), Value::Integer(exponent)) => {
                let power = u32::try_from(exponent).map_or(
                    Some(if base.unsigned_abs() == 1 {
                        base.pow(exponent.rem_euclid(2) as u32)
                    } else {
                        0
                    }),
                    |exponent| base.checked_pow(exponent),
                );
                return Ok(Value::Integer(power.ok_or(Fault::Overflow)?));
            }
            (Self::Min | Self::Max, ..) => {
                return Ok(if compare(first, second).is_lt() == (self == Self::Min) {
                    first
                } else {
                    second
                });
            }
            (Self::Sign, ..) => {
                return Ok(Value::Integer(compare(first, Value::Integer(0)) as i64));
            }
            (Self::Nearest, ..) => return whole(x.round()),
            (Self::Floor, ..) => return whole(x.floor()),
            (Self::Ceil, ..) => return whole(x.ceil()),
            (Self::Single, ..) => f64::from(x as f32),
            (Self::Power, ..) => libm::pow(x, y),
            (Self::Int, ..) => x.trunc(),
            (Self::Frac, ..) => x.fract(),
            (Self::Tan, ..) => libm::tan(x),
            (Self::ArcSin, ..) => libm::asin(x),
            (Self::ArcCos, ..) => libm::acos(x),
            (Self::ArcTan2, ..) => libm::atan2(x, y),
            (Self::Log10, ..) => libm::log10(x),
            (Self::Log2, ..) => libm::log2(x),
            (Self::Hypot, ..) => libm::hypot(x, y),
            (Self::DegToRad, ..) => x.to_radians(),
            (Self::RadToDeg, ..) => x.to_degrees(),
            _ => return Ok(first),
        };
        if real.is_nan() {
            Err(Fault::Domain { function: self.name(), value: format_real(x) }.into())
        } else {
            finite(real)
        }
    }
}
