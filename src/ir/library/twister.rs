//! The random numbers of Free Pascal 3.2, which come from a Mersenne Twister.

use rand_mt::Mt;

use crate::ir::extended::Extended;
use crate::trace::Value;

/// What is asked of the generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Twister {
    /// `(seed)`: starts again from this seed.
    Seed,
    /// `()`: a real from 0 up to 1.
    Real,
    /// `(limit)`: an integer from 0 up to a limit of 32 bits.
    Narrow,
    /// `(limit)`: an integer from 0 up to a limit of 64 bits.
    Wide,
}

/// The generator. It is large, so it is made only when it is first used, with the seed 0.
#[derive(Clone, Default)]
pub struct TwisterState(Option<Box<Mt>>);

impl TwisterState {
    pub fn apply(&mut self, request: Twister, argument: i64) -> Value {
        let generator = self.0.get_or_insert_with(|| Box::new(Mt::new(0)));

        match request {
            Twister::Seed => {
                generator.reseed(argument as u32);
                Value::Integer(argument)
            }
            Twister::Real => {
                let fraction = f64::from(generator.next_u32()) / (1_u64 << 32) as f64;
                Extended::of(Value::Real(fraction)).value()
            }
            Twister::Narrow => {
                // The shift rounds down, and a negative limit is not to be reached either.
                let limit = if argument < 0 { argument + 1 } else { argument };
                Value::Integer(i64::from(generator.next_u32()).wrapping_mul(limit) >> 32)
            }
            Twister::Wide => {
                let low = i64::from(generator.next_u32());
                let high = i64::from(generator.next_u32() & (u32::MAX >> 1));
                Value::Integer((high << 32 | low).checked_rem(argument).unwrap_or(0))
            }
        }
    }
}
