//! The functions of `<math.h>`.
//!
//! A function on floats is computed on doubles, and rounded once more. The two roundings almost
//! never differ from one.

use super::arguments::Arguments;
use crate::ir::elementary;
use crate::ir::library::CFunction;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Encoding, Value};

/// Computes a function that needs nothing but its arguments.
pub(super) fn compute(args: Arguments<'_>) -> Result<Value, Stop> {
    use CFunction::*;

    let x = args.real(0);
    Ok(match args.function {
        Isnan => Value::Integer(x.is_nan().into()),
        Isinf => Value::Integer(if x.is_infinite() { x.signum() as i64 } else { 0 }),
        Isfinite => Value::Integer(x.is_finite().into()),
        Lround | Lroundf | Llround => {
            // The processor gives the least `long` for what does not fit.
            let fits = x.abs() < i64::MAX as f64;
            Value::Integer(if fits { x.round() as i64 } else { i64::MIN })
        }
        Nan | Nanf => Value::Real(f64::NAN),
        Ldexp => Value::Real(libm::ldexp(x, args.integer(1) as i32)),
        Fabs | Fabsf => Value::Real(x.abs()),
        Copysign | Copysignf => Value::Real(x.copysign(args.real(1))),
        _ => Value::Real(real_function(args)?),
    })
}

fn real_function(args: Arguments<'_>) -> Result<f64, Stop> {
    use CFunction::*;

    let x = args.real(0);
    let y = args.real(1);
    let result = match args.function {
        Floor | Floorf => x.floor(),
        Ceil | Ceilf => x.ceil(),
        Round | Roundf => x.round(),
        Trunc | Truncf => x.trunc(),
        Rint | Rintf => x.round_ties_even(),
        Fmod | Fmodf => libm::fmod(x, y),
        Fmin | Fminf => {
            if x < y || y.is_nan() {
                x
            } else {
                y
            }
        }
        Fmax | Fmaxf => {
            if x > y || y.is_nan() {
                x
            } else {
                y
            }
        }

        Sqrt | Sqrtf => x.sqrt(),
        Cbrt | Cbrtf => libm::cbrt(x),
        Hypot | Hypotf => elementary::hypot(x, y),
        Pow | Powf => elementary::pow(x, y),
        Exp | Expf => elementary::exp(x),
        Exp2 | Exp2f => elementary::pow(2.0, x),
        Log | Logf => elementary::log(x),
        Log2 | Log2f => elementary::log_to_base(2.0, x),
        Log10 | Log10f => elementary::log_to_base(10.0, x),

        Sin | Sinf => elementary::sin(x),
        Cos | Cosf => elementary::cos(x),
        Tan | Tanf => elementary::tan(x),
        Asin | Asinf => elementary::asin(x),
        Acos | Acosf => elementary::acos(x),
        Atan | Atanf => elementary::atan2(x, 1.0),
        Atan2 | Atan2f => elementary::atan2(x, y),
        Sinh | Sinhf => elementary::sinh(x),
        Cosh | Coshf => elementary::cosh(x),
        Tanh | Tanhf => elementary::tanh(x),
        _ => return Err(Stop::internal("a function of C's library has no code")),
    };

    if result.is_nan() {
        // The sign of a NaN shows when it is printed, so it must not depend on this computer.
        let has_plus = matches!(args.function, Asin | Asinf | Acos | Acosf | Log10 | Log10f);
        let fresh = if has_plus { f64::NAN } else { -f64::NAN };
        return Ok([x, y].into_iter().find(|argument| argument.is_nan()).unwrap_or(fresh));
    }
    Ok(if args.name().ends_with('f') { f64::from(result as f32) } else { result })
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// `frexp` or `modf`, which give one part of a number and store the other.
    pub(super) fn split_real(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let (given, encoding, stored) = if args.function == CFunction::Frexp {
            let (fraction, exponent) = libm::frexp(args.real(0));
            (fraction, Encoding::Signed(4), Value::Integer(exponent.into()))
        } else {
            let (fraction, whole) = libm::modf(args.real(0));
            (fraction, Encoding::Float(8), Value::Real(whole))
        };

        self.write_encoded(args.value(1), encoding, stored)?;
        Ok(Value::Real(given))
    }
}
