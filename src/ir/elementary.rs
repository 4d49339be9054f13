//! Exponentials, logarithms and angles, correctly rounded.
//!
//! gcc computes a call on constants correctly rounded, and glibc nearly always gives the same. The
//! `libm` crate is often one unit off in the last place, which a program can see. So its result is
//! used only for special and extreme values, and the rest are computed with about 100 bits.

use crate::ir::extended::Extended;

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

/// The square root of 1 - x².
fn other_leg(x: f64) -> Extended {
    ((wide(1.0) - wide(x)) * (wide(1.0) + wide(x))).sqrt()
}

pub fn exp(x: f64) -> f64 {
    refine(libm::exp(x), || wide(x).exp())
}

pub fn log(x: f64) -> f64 {
    refine(libm::log(x), || wide(x).ln())
}

pub fn log_to_base(base: f64, x: f64) -> f64 {
    refine(libm::log(x), || wide(x).ln() / wide(base).ln())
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
            return (1..y as u32).fold(wide(x), |power, _| power * wide(x));
        }
        (wide(x.abs()).ln() * wide(y)).exp() * wide(rough.signum())
    })
}

pub fn hypot(x: f64, y: f64) -> f64 {
    if !is_moderate(x) || !is_moderate(y) {
        return libm::hypot(x, y);
    }
    (wide(x) * wide(x) + wide(y) * wide(y)).sqrt().nearest()
}

fn is_moderate_angle(x: f64) -> bool {
    is_moderate(x) && x.abs() < Extended::MAX_ANGLE
}

pub fn sin(x: f64) -> f64 {
    if is_moderate_angle(x) { wide(x).sin_and_cos().0.nearest() } else { libm::sin(x) }
}

pub fn cos(x: f64) -> f64 {
    if is_moderate_angle(x) { wide(x).sin_and_cos().1.nearest() } else { libm::cos(x) }
}

pub fn tan(x: f64) -> f64 {
    if !is_moderate_angle(x) {
        return libm::tan(x);
    }
    let (sin, cos) = wide(x).sin_and_cos();
    (sin / cos).nearest()
}

pub fn asin(x: f64) -> f64 {
    let rough = libm::asin(x);
    if x.abs() == 1.0 { rough } else { refine(rough, || wide(x).arctan2(other_leg(x))) }
}

pub fn acos(x: f64) -> f64 {
    let rough = libm::acos(x);
    if x.abs() == 1.0 { rough } else { refine(rough, || other_leg(x).arctan2(wide(x))) }
}

pub fn atan2(y: f64, x: f64) -> f64 {
    let rough = libm::atan2(y, x);
    if !is_moderate(x) || !is_moderate(y) {
        return rough;
    }
    wide(y).arctan2(wide(x)).nearest()
}

/// Twice the hyperbolic sine and cosine. There are none for an `x` so small that the subtraction
/// would leave too few digits, or so large that a term would overflow.
fn hyperbolic(x: f64) -> Option<(Extended, Extended)> {
    (1e-9..650.0).contains(&x.abs()).then(|| {
        let growing = wide(x).exp();
        let shrinking = wide(1.0) / growing;
        (growing - shrinking, growing + shrinking)
    })
}

pub fn sinh(x: f64) -> f64 {
    hyperbolic(x).map_or_else(|| libm::sinh(x), |(sinh, _)| sinh.nearest() / 2.0)
}

pub fn cosh(x: f64) -> f64 {
    hyperbolic(x).map_or_else(|| libm::cosh(x), |(_, cosh)| cosh.nearest() / 2.0)
}

pub fn tanh(x: f64) -> f64 {
    hyperbolic(x).map_or_else(|| libm::tanh(x), |(sinh, cosh)| (sinh / cosh).nearest())
}
