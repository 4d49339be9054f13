//! Exponentials, logarithms and angles, correctly rounded.
//!
//! gcc computes a call on constants correctly rounded, and glibc nearly always gives the same. The
//! `libm` crate is often one unit off in the last place, which a program can see. So its result is
//! used only for special and extreme values, and the rest are computed with about 100 bits.

use std::f64::consts::{FRAC_PI_2, LN_2};

use crate::ir::extended::Extended;

/// Each of these constants is the sum of its parts.
const LN_2_PARTS: [f64; 3] = [LN_2, 2.3190468138462996e-17, 5.707708438416212e-34];
const HALF_PI_PARTS: [f64; 3] = [FRAC_PI_2, 6.123233995736766e-17, -1.4973849048591698e-33];

/// The highest power that a Taylor series goes to.
const DEGREE: u32 = 22;
/// The parts of π/2 are too few to reduce a greater angle.
const MAX_ANGLE: f64 = 1e15;

fn wide(number: f64) -> Extended {
    Extended::from_double(number)
}

/// Whether no product of a few such numbers overflows, or loses digits to underflow.
fn is_moderate(number: f64) -> bool {
    (1e-140..1e140).contains(&number.abs())
}

/// The `precise` result, unless the `rough` one shows that this is a special or extreme case.
fn refine(rough: f64, precise: impl FnOnce() -> Extended) -> f64 {
    if (1e-290..1e300).contains(&rough.abs()) { precise().nearest() } else { rough }
}

/// The multiple of a constant that is nearest to `x`, and what is left of `x` without it.
fn reduce(x: Extended, constant: [f64; 3]) -> (f64, Extended) {
    let multiple = (x.nearest() / constant[0]).round();
    let subtract = |rest: Extended, part| rest.minus(wide(multiple).times(wide(part)));
    (multiple, constant.into_iter().fold(x, subtract))
}

/// 1 + x/d₁ × (1 + x/d₂ × (…)), where the divisors come innermost first.
fn series(x: Extended, divisors: impl Iterator<Item = u32>) -> Extended {
    divisors.fold(wide(1.0), |inner, divisor| {
        wide(1.0).plus(inner.times(x).divided_by(wide(divisor.into())))
    })
}

/// e to the power `x`, as (1 + fraction) × 2 to the power `exponent`.
fn exp_parts(x: Extended) -> (Extended, i32) {
    let (exponent, rest) = reduce(x, LN_2_PARTS);
    (rest.times(series(rest, (2..=DEGREE).rev())), exponent as i32)
}

fn wide_exp(x: Extended) -> Extended {
    let (fraction, exponent) = exp_parts(x);
    wide(1.0).plus(fraction).times(wide(libm::ldexp(1.0, exponent)))
}

/// The logarithm of a positive number, by one step of Newton's method.
fn wide_log(x: f64) -> Extended {
    let guess = libm::log(x);
    let (fraction, exponent) = exp_parts(wide(-guess));

    // The step is x × exp(-guess) - 1, in a form that keeps its digits when `x` is near 1.
    let scaled = wide(libm::ldexp(x, exponent));
    wide(guess).plus(scaled.minus(wide(1.0)).plus(scaled.times(fraction)))
}

fn wide_sqrt(x: Extended) -> Extended {
    let guess = wide(x.nearest().sqrt());
    guess.plus(x.minus(guess.times(guess)).divided_by(guess.plus(guess)))
}

fn sin_and_cos(angle: f64) -> (Extended, Extended) {
    let (quarter_turns, rest) = reduce(wide(angle), HALF_PI_PARTS);
    let square = rest.times(rest).negated();
    let even_powers = (1..=DEGREE / 2).rev().map(|half| 2 * half);
    let sin = rest.times(series(square, even_powers.clone().map(|power| power * (power + 1))));
    let cos = series(square, even_powers.map(|power| power * (power - 1)));

    match (quarter_turns as i64).rem_euclid(4) {
        0 => (sin, cos),
        1 => (cos, sin.negated()),
        2 => (sin.negated(), cos.negated()),
        _ => (cos.negated(), sin),
    }
}

/// The angle of the point (x, y): a guess, and the small angle by which that misses the point.
fn angle_of(y: Extended, x: Extended, guess: f64) -> Extended {
    let (sin, cos) = sin_and_cos(guess);
    let across = y.times(cos).minus(x.times(sin));
    let along = x.times(cos).plus(y.times(sin));
    wide(guess).plus(across.divided_by(along))
}

/// The square root of 1 - x².
fn other_leg(x: f64) -> Extended {
    wide_sqrt(wide(1.0).minus(wide(x)).times(wide(1.0).plus(wide(x))))
}

pub fn exp(x: f64) -> f64 {
    refine(libm::exp(x), || wide_exp(wide(x)))
}

pub fn log(x: f64) -> f64 {
    refine(libm::log(x), || wide_log(x))
}

pub fn log_to_base(base: f64, x: f64) -> f64 {
    refine(libm::log(x), || wide_log(x).divided_by(wide_log(base)))
}

pub fn pow(x: f64, y: f64) -> f64 {
    /// A whole power up to this is multiplied out, which is faster, and is often exact.
    const MAX_MULTIPLIED: f64 = 64.0;

    let rough = libm::pow(x, y);
    if y == 0.0 || x.abs() == 1.0 {
        return rough;
    }

    refine(rough, || {
        if y.fract() == 0.0 && (1.0..=MAX_MULTIPLIED).contains(&y) {
            return (1..y as u32).fold(wide(x), |power, _| power.times(wide(x)));
        }
        wide_exp(wide_log(x.abs()).times(wide(y))).times(wide(rough.signum()))
    })
}

pub fn hypot(x: f64, y: f64) -> f64 {
    if !is_moderate(x) || !is_moderate(y) {
        return libm::hypot(x, y);
    }
    wide_sqrt(wide(x).times(wide(x)).plus(wide(y).times(wide(y)))).nearest()
}

fn is_moderate_angle(x: f64) -> bool {
    is_moderate(x) && x.abs() < MAX_ANGLE
}

pub fn sin(x: f64) -> f64 {
    if is_moderate_angle(x) { sin_and_cos(x).0.nearest() } else { libm::sin(x) }
}

pub fn cos(x: f64) -> f64 {
    if is_moderate_angle(x) { sin_and_cos(x).1.nearest() } else { libm::cos(x) }
}

pub fn tan(x: f64) -> f64 {
    if !is_moderate_angle(x) {
        return libm::tan(x);
    }
    let (sin, cos) = sin_and_cos(x);
    sin.divided_by(cos).nearest()
}

pub fn asin(x: f64) -> f64 {
    let rough = libm::asin(x);
    if x.abs() == 1.0 { rough } else { refine(rough, || angle_of(wide(x), other_leg(x), rough)) }
}

pub fn acos(x: f64) -> f64 {
    let rough = libm::acos(x);
    if x.abs() == 1.0 { rough } else { refine(rough, || angle_of(other_leg(x), wide(x), rough)) }
}

pub fn atan2(y: f64, x: f64) -> f64 {
    let rough = libm::atan2(y, x);
    if !is_moderate(x) || !is_moderate(y) {
        return rough;
    }
    angle_of(wide(y), wide(x), rough).nearest()
}

/// Twice the hyperbolic sine and cosine. There are none for an `x` so small that the subtraction
/// would leave too few digits, or so large that a term would overflow.
fn hyperbolic(x: f64) -> Option<(Extended, Extended)> {
    (1e-9..650.0).contains(&x.abs()).then(|| {
        let growing = wide_exp(wide(x));
        let shrinking = wide(1.0).divided_by(growing);
        (growing.minus(shrinking), growing.plus(shrinking))
    })
}

pub fn sinh(x: f64) -> f64 {
    hyperbolic(x).map_or_else(|| libm::sinh(x), |(sinh, _)| sinh.nearest() / 2.0)
}

pub fn cosh(x: f64) -> f64 {
    hyperbolic(x).map_or_else(|| libm::cosh(x), |(_, cosh)| cosh.nearest() / 2.0)
}

pub fn tanh(x: f64) -> f64 {
    hyperbolic(x).map_or_else(|| libm::tanh(x), |(sinh, cosh)| sinh.divided_by(cosh).nearest())
}
