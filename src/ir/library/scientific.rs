//! A real in scientific notation, from which each language's way of printing one is built.

/// A number as `mantissa` times ten to the power `exponent`.
pub struct Scientific {
    /// Any minus sign, one digit, and a point if more digits follow.
    pub mantissa: String,
    pub exponent: i32,
}

impl Scientific {
    /// `number`, rounded to so many digits after the point of the mantissa.
    pub fn rounded(number: f64, decimals: usize) -> Self {
        Self::split(format!("{number:.decimals$e}"))
    }

    /// Takes apart what Rust prints, such as `1.5e-7`.
    fn split(mut text: String) -> Self {
        if let Some((mantissa, exponent)) = text.split_once('e')
            && let Ok(exponent) = exponent.parse()
        {
            text.truncate(mantissa.len());
            return Self { mantissa: text, exponent };
        }

        // An infinity is printed as a word.
        Self { mantissa: text, exponent: 0 }
    }
}
