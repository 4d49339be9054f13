//! The colour of each ink in each theme.

use super::templates::{PhraseTable, Templates};
use crate::figure::scene::Ink;
use crate::settings::{Choice, Theme};
use crate::source::Diagnostic;

const THEMES_FILE: &str = "themes.toml";

/// The colours of one theme, as `#rrggbb`, in the order of the inks.
pub struct Palette(Vec<String>);

impl Palette {
    /// Takes the colour of every ink from the table `theme` of the themes file.
    fn new(strings: &PhraseTable, theme: &str) -> Result<Self, Diagnostic> {
        let mut colours = Vec::new();
        for ink in Ink::NAMES {
            match strings.get(&format!("{theme}.{ink}")) {
                Some(colour) if is_colour(colour) => colours.push(colour.clone()),
                _ => return Err(not_a_colour(theme, ink)),
            }
        }
        Ok(Self(colours))
    }

    /// The colour of `ink`, as `#rrggbb`.
    pub fn colour(&self, ink: Ink) -> &str {
        &self.0[ink as usize]
    }
}

/// Whether `text` has the form `#rrggbb`.
fn is_colour(text: &str) -> bool {
    let Some(digits) = text.strip_prefix('#') else { return false };
    digits.len() == 6 && digits.chars().all(|digit| digit.is_ascii_hexdigit())
}

fn not_a_colour(theme: &str, ink: &str) -> Diagnostic {
    let message = format!("in the template {THEMES_FILE}, {ink} under [{theme}] is not a colour");
    Diagnostic::error(message).hint("write it as \"#rrggbb\"")
}

/// A palette for each theme, in the order of the themes.
pub struct Palettes(Vec<Palette>);

impl Palettes {
    /// Reads the themes file, and checks every colour in it.
    pub fn new(templates: &Templates) -> Result<Self, Diagnostic> {
        let strings = templates.strings(THEMES_FILE)?;

        let mut palettes = Vec::new();
        for theme in Theme::NAMES {
            palettes.push(Palette::new(&strings, theme)?);
        }
        Ok(Self(palettes))
    }

    pub fn of(&self, theme: Theme) -> &Palette {
        &self.0[theme as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What level AA of WCAG 2 asks of text.
    const MIN_CONTRAST: f64 = 4.5;

    /// The linear intensity of an sRGB channel, given as two hexadecimal digits.
    fn intensity(digits: &str) -> f64 {
        let encoded = f64::from(u8::from_str_radix(digits, 16).unwrap()) / 255.0;
        if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
    }

    /// Relative luminance, as WCAG 2 defines it.
    fn luminance(colour: &str) -> f64 {
        let red = intensity(&colour[1..3]);
        let green = intensity(&colour[3..5]);
        let blue = intensity(&colour[5..7]);
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }

    /// The contrast ratio of two colours, as WCAG 2 defines it.
    fn contrast(text: &str, ground: &str) -> f64 {
        let text = luminance(text) + 0.05;
        let ground = luminance(ground) + 0.05;
        text.max(ground) / text.min(ground)
    }

    fn is_ground(ink: Ink) -> bool {
        let is_routine_tint = ink >= Ink::Main;
        is_routine_tint || matches!(ink, Ink::Paper | Ink::Panel | Ink::Mark)
    }

    #[test]
    fn all_text_has_enough_contrast_on_every_ground_in_every_theme() {
        let palettes = Palettes::new(&Templates::default()).unwrap();
        let texts = [
            Ink::Text,
            Ink::Muted,
            Ink::Alert,
            Ink::StaticLink,
            Ink::Reference,
            Ink::Closure,
            Ink::Number,
            Ink::String,
        ];

        for &theme in Theme::ALL {
            let palette = palettes.of(theme);
            for &ground in Ink::ALL.iter().filter(|&&ink| is_ground(ink)) {
                for text in texts {
                    let ratio = contrast(palette.colour(text), palette.colour(ground));
                    assert!(
                        ratio >= MIN_CONTRAST,
                        "{text:?} on {ground:?} in {theme:?} has {ratio:.2}"
                    );
                }
            }
        }
    }
}
