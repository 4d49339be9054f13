//! The lengths of TeX, such as `2pt` and `0.5\textwidth`.

use super::{Token, write};

const UNITS: &[&str] = &["bp", "cc", "cm", "dd", "em", "ex", "in", "mm", "mu", "pc", "pt", "sp"];
/// The lengths that LaTeX has names for, each with about how many ems it is.
const NAMED: &[(&str, f32)] = &[
    (r"\arraycolsep", 0.5),
    (r"\baselineskip", 1.2),
    (r"\bigskipamount", 1.2),
    (r"\columnwidth", 40.0),
    (r"\fill", 1.0),
    (r"\jot", 0.3),
    (r"\linewidth", 40.0),
    (r"\medskipamount", 0.6),
    (r"\parindent", 1.5),
    (r"\smallskipamount", 0.3),
    (r"\textwidth", 40.0),
];

/// The length that `tokens` give, as a number and a unit, or `None` if they are no length. How far
/// it may stretch is left out.
pub fn plain(tokens: &[Token]) -> Option<String> {
    let written = write(tokens, |_| None).replace(' ', "");
    let natural = written.split("plus").next()?.split("minus").next()?;
    let unit = natural.trim_start_matches(|ch: char| ch.is_ascii_digit() || "+-.".contains(ch));
    let number = &natural[..natural.len() - unit.len()];

    if UNITS.contains(&unit) {
        return Some(format!("{}{unit}", number.parse::<f32>().ok()?));
    }

    let (_, ems) = NAMED.iter().find(|(name, _)| *name == unit)?;
    let factor: f32 = match number {
        "" | "+" => 1.0,
        "-" => -1.0,
        _ => number.parse().ok()?,
    };
    Some(format!("{}em", factor * ems))
}
