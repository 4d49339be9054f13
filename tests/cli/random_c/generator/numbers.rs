//! Expressions that give numbers. Each has bounds, from which it is known that nothing overflows.

use super::Generator;
use super::places::Use;
use super::types::{INT, INTEGERS, Integer, LONG, Type, UNSIGNED, UNSIGNED_LONG};

/// No real variable is further from zero than this.
const MAX_REAL: f64 = 1e6;

/// The binary operators, from those that bind least tightly to those that bind most.
const LEVELS: &[&[&str]] = &[
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const UNARY: usize = LEVELS.len();

fn level_of(operator: &str) -> usize {
    LEVELS.iter().position(|level| level.contains(&operator)).unwrap()
}

/// An expression of an integer type.
#[derive(Clone)]
pub struct Number {
    pub text: String,
    /// How tightly its outermost operator binds. Only the parentheses that are needed are written.
    level: usize,
    pub ty: Integer,
    low: i128,
    high: i128,
}

impl Number {
    /// Any value of type `ty`. The text is a unary or a postfix expression.
    pub fn any(text: String, ty: Integer) -> Self {
        Self { text, level: UNARY, ty, low: ty.min(), high: ty.max() }
    }

    fn constant(value: i128) -> Self {
        Self::any(value.to_string(), INT).within(value, value)
    }

    /// The number with these bounds, unless they would wrap around in its type.
    fn within(self, low: i128, high: i128) -> Self {
        let fits = self.ty.min() <= low && high <= self.ty.max();
        if fits { Self { low, high, ..self } } else { self }
    }

    /// Its text as an operand that must bind at least so tightly.
    fn operand(&self, level: usize) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }

    pub fn cast(&self, ty: Integer) -> Self {
        Self::any(format!("({}) {}", ty.name, self.operand(UNARY)), ty).within(self.low, self.high)
    }

    /// `self operator right`, if that is defined for all the values that the two may have.
    pub fn combined(&self, operator: &str, right: &Self) -> Option<Self> {
        let level = level_of(operator);
        let text = format!("{} {operator} {}", self.operand(level), right.operand(level + 1));
        let is_shift = matches!(operator, "<<" | ">>");
        let ty = if is_shift { self.ty.promoted() } else { self.ty.common(right.ty) };
        let result = Self { level, ..Self::any(text, ty) };

        let a = self.cast(ty);
        let b = if is_shift { right.clone() } else { right.cast(ty) };
        let is_natural = a.low >= 0 && b.low >= 0;
        let may_be = |number: &Self, value| (number.low..=number.high).contains(&value);

        let (low, high) = match operator {
            "+" => (a.low + b.low, a.high + b.high),
            "-" => (a.low - b.high, a.high - b.low),
            "*" => {
                let largest = a.high.max(-a.low).saturating_mul(b.high.max(-b.low));
                (if is_natural { 0 } else { -largest }, largest)
            }
            "/" | "%" if may_be(&b, 0) || may_be(&a, ty.min()) && may_be(&b, -1) => return None,
            "%" if b.low > 0 => (a.low.max(1 - b.high).min(0), b.high - 1),
            "<<" | ">>" if b.low < 0 || b.high >= ty.bits.into() => return None,
            "<<" if a.low < 0 => return None,
            "<<" => (0, a.high << b.high),
            ">>" => (a.low.min(0), a.high.max(0)),
            "&" if b.low >= 0 => (0, b.high),
            "/" | "%" | "&" | "|" | "^" => return Some(result),
            _ => return Some(Self { ty: INT, low: 0, high: 1, ..result }),
        };

        let overflows = ty.is_signed && (low < ty.min() || high > ty.max());
        (!overflows).then(|| result.within(low, high))
    }

    fn with(&self, operator: &str, constant: i128) -> Self {
        self.combined(operator, &Self::constant(constant)).unwrap()
    }
}

/// An expression of a real type. Its text can be the operand of any operator.
pub struct Real {
    pub text: String,
    /// It is no further from zero than this.
    bound: f64,
}

impl Generator {
    /// An expression that may be assigned to a number or a record of type `ty`.
    pub fn value(&mut self, ty: &Type, depth: u32) -> String {
        match ty {
            Type::Integer(_) => self.integer(depth).text,
            Type::Real(_) if self.one_in(5) => {
                let number = self.integer(depth);
                self.below(number, 30_000).text
            }
            Type::Real(_) => match self.real(depth) {
                real if real.bound <= MAX_REAL => real.text,
                real => format!("fmod({}, {MAX_REAL:e})", real.text),
            },
            Type::Pointer(target, reach) => self.pointer(target, *reach, false),
            _ => match self.call(&|result| result == ty, depth) {
                Some((call, _)) => call,
                None => match self.place(&|found| found == ty, Use::Read, depth) {
                    Some(place) => place.text,
                    None => {
                        format!("({}) {}", ty.declaration(""), self.initializer(ty, false, false))
                    }
                },
            },
        }
    }

    pub fn integer_literal(&mut self) -> Number {
        let (suffix, ty) = self.pick(&[
            ("", INT),
            ("", INT),
            ("", INT),
            ("u", UNSIGNED),
            ("L", LONG),
            ("ULL", UNSIGNED_LONG),
        ]);
        let value = match self.rng.u32(..8) {
            0 => ty.max() - self.rng.i128(0..3),
            1 => (1 << self.rng.u32(..ty.bits - 1)) - self.rng.i128(0..2),
            2 => self.rng.i128(0..=ty.max()),
            _ => self.rng.i128(0..200),
        };

        let (text, value) = match self.rng.u32(..8) {
            0 => (format!("{value:#x}{suffix}"), value),
            1 => (format!("0{value:o}{suffix}"), value),
            2 if ty == INT && value < 128 => (format!("'{}'", (value as u8).escape_ascii()), value),
            3 | 4 if ty.is_signed => (format!("-{value}{suffix}"), -value),
            _ => (format!("{value}{suffix}"), value),
        };
        Number::any(text, ty).within(value, value)
    }

    pub fn integer(&mut self, depth: u32) -> Number {
        if depth == 0 {
            return if self.one_in(3) { self.integer_literal() } else { self.integer_variable(0) };
        }

        let depth = depth - 1;
        match self.rng.u32(..20) {
            0 | 1 => self.integer(depth).cast(self.pick(INTEGERS)),
            2 | 3 => self.unary(depth),
            4 => {
                let condition = self.condition(depth);
                let then = self.integer(depth);
                let otherwise = self.integer(depth);
                let text = format!("({condition} ? {} : {})", then.text, otherwise.text);
                Number::any(text, then.ty.common(otherwise.ty))
            }
            5 => self.integer_from_real(depth),
            6 => self.measurement(depth),
            7 | 8 => match self.call(&Type::is_integer, depth + 1) {
                Some((call, Type::Integer(ty))) => Number::any(call, ty),
                _ => self.integer_variable(depth + 1),
            },
            9 | 10 => self.integer_variable(depth + 1),
            _ => {
                let level = self.rng.usize(..LEVELS.len()).max(self.rng.usize(..LEVELS.len()));
                let operator = self.pick(LEVELS[level]);
                let left = self.integer(depth);
                let right = self.right_operand(operator, depth);
                self.binary(left, operator, right)
            }
        }
    }

    fn integer_variable(&mut self, depth: u32) -> Number {
        let place = self.place(&Type::is_integer, Use::Read, depth).unwrap();
        let Type::Integer(ty) = place.ty else { unreachable!("an integer was asked for") };
        Number::any(place.text, ty)
    }

    fn unary(&mut self, depth: u32) -> Number {
        let number = self.integer(depth);
        let ty = number.ty.promoted();
        let written = |operator| format!("{operator} {}", number.operand(UNARY));

        match self.rng.u32(..5) {
            0 => Number::any(written('!'), INT).within(0, 1),
            1 => Number::any(written('+'), ty).within(number.low, number.high),
            2 | 3 if !ty.is_signed || number.low > ty.min() => {
                Number::any(written('-'), ty).within(-number.high, -number.low)
            }
            _ => Number::any(written('~'), ty),
        }
    }

    /// A number that can stand to the right of `operator`: no zero divisor, and no long shift.
    pub fn right_operand(&mut self, operator: &str, depth: u32) -> Number {
        let number = self.integer(depth);
        match operator {
            "<<" | ">>" => {
                let limit = self.pick(&[4, 8, 16, 32]);
                self.below(number, limit)
            }
            "/" | "%" if number.low > 0 || number.high < -1 => number,
            "/" | "%" if self.rng.bool() => self.below(number, 1000).with("+", 1),
            "/" | "%" => self.below(number, 100).cast(INT).with("-", 102),
            _ => number,
        }
    }

    /// `left operator right`. If that might be undefined, the operands are first made to fit.
    fn binary(&mut self, mut left: Number, operator: &str, mut right: Number) -> Number {
        loop {
            if let Some(result) = left.combined(operator, &right) {
                return result;
            }

            let is_arithmetic = matches!(operator, "+" | "-" | "*");
            let changes_right = is_arithmetic && self.rng.bool();
            let operand = if changes_right { &mut right } else { &mut left };
            *operand = match self.rng.u32(..3) {
                0 => operand.with("%", self.rng.i128(2..40_000)),
                _ => operand.cast(self.pick(INTEGERS)),
            };
        }
    }

    /// Something made of `number` that is from 0 up to, but not including, `limit`.
    pub fn below(&mut self, number: Number, limit: i128) -> Number {
        if number.low >= 0 {
            number.with("%", limit)
        } else if self.rng.bool() {
            number.with("&", limit - 1)
        } else {
            number.cast(UNSIGNED).with("%", limit)
        }
    }

    /// A size, or the distance or the order of two pointers into one array.
    fn measurement(&mut self, depth: u32) -> Number {
        let place = self.place(&|_| true, Use::Read, depth).unwrap();
        let text = place.text;
        match place.ty {
            Type::Array(_, length) | Type::Pointer(_, length) if !self.one_in(3) => {
                let left = self.index(length + 1, depth);
                let right = self.index(length, depth);
                let (operator, ty) =
                    self.pick(&[("-", LONG), ("<", INT), ("==", INT), (">=", INT)]);
                let text = format!("({text} + ({left}) {operator} &{text}[{right}])");
                Number::any(text, ty).within(-100, 100)
            }
            ty if self.rng.bool() => {
                Number::any(format!("sizeof({})", ty.declaration("")), UNSIGNED_LONG)
            }
            _ => Number::any(format!("sizeof {text}"), UNSIGNED_LONG),
        }
    }

    fn integer_from_real(&mut self, depth: u32) -> Number {
        let real = self.real(depth);
        let ty = self.pick(&[INT, LONG]);
        if real.bound < ty.max() as f64 / 2.0 && !self.one_in(3) {
            return Number::any(format!("({}) {}", ty.name, real.text), ty);
        }

        let operator = self.pick(&["<", "<=", ">", ">=", "==", "!=", "&&"]);
        let other = if self.one_in(3) { self.integer(0).text } else { self.real(depth).text };
        Number::any(format!("({} {operator} {other})", real.text), INT).within(0, 1)
    }

    /// A condition that is as often false as true.
    pub fn condition(&mut self, depth: u32) -> String {
        let left = self.integer(depth);
        if self.one_in(3) {
            return self.below(left, 2).text;
        }
        let operator = self.pick(&["<", "<=", ">", ">="]);
        left.combined(operator, &self.integer(depth)).unwrap().text
    }

    pub fn real_literal(&mut self) -> Real {
        let whole = self.rng.i32(-300..1000);
        let text = match self.rng.u32(..4) {
            0 => format!("{whole}.{}f", self.rng.u32(..100)),
            1 => format!("{whole}e-{}", self.rng.u32(..9)),
            2 => format!("{whole}.5"),
            _ => format!("{whole}.{}", self.rng.u32(..)),
        };
        Real { text, bound: 1000.0 }
    }

    pub fn real(&mut self, depth: u32) -> Real {
        if depth == 0 || self.one_in(6) {
            if self.one_in(3) {
                return self.real_literal();
            }
            let text = match self.call(&Type::is_real, depth) {
                Some((call, _)) => call,
                None => self.place(&Type::is_real, Use::Read, depth).unwrap().text,
            };
            return Real { text, bound: MAX_REAL };
        }

        let Real { text: left, bound } = self.real(depth - 1);
        let right = if self.one_in(4) {
            let number = self.integer(depth - 1);
            Real { text: number.operand(UNARY), bound: number.high.max(-number.low) as f64 }
        } else {
            self.real(depth - 1)
        };

        // Only functions that are exact, or correctly rounded, are used.
        let function = self.pick(&["floor", "ceil", "round", "trunc", "fabs", "fabsf", "floorf"]);
        let (text, bound) = match self.rng.u32(..10) {
            0 => (format!("{function}({left})"), bound + 1.0),
            1 => (format!("sqrt(fabs({left}))"), bound.sqrt()),
            2 => (format!("({}) {}", self.pick(&["float", "double"]), right.text), right.bound),
            3 => (format!("- {left}"), bound),
            4 | 5 => (format!("({left} / (fabsf({}) + 0.5f))", right.text), bound * 2.0),
            6 | 7 if bound * right.bound < 1e30 => {
                (format!("({left} * {})", right.text), bound * right.bound)
            }
            _ => {
                (format!("({left} {} {})", self.pick(&['+', '-']), right.text), bound + right.bound)
            }
        };
        Real { text, bound }
    }
}
