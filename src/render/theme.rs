//! The colour of each ink in each theme.

use super::Templates;
use crate::figure::scene::Ink;
use crate::settings::{Choice, Theme};
use crate::source::Diagnostic;

const FILE: &str = "themes.toml";

/// Colours as `#rrggbb`, in the order of the inks.
pub struct Palette(Vec<String>);

/// In the order of the themes.
pub struct Palettes(Vec<Palette>);

impl Palette {
    pub fn colour(&self, ink: Ink) -> &str {
        &self.0[ink as usize]
    }
}

impl Palettes {
    pub fn new(templates: &Templates) -> Result<Self, Diagnostic> {
        let colours = templates.strings(FILE)?;
        let is_colour = |text: &&String| {
            text.strip_prefix('#').is_some_and(|digits| {
                digits.len() == 6 && digits.chars().all(|c| c.is_ascii_hexdigit())
            })
        };
        let colour = |theme: &str, ink: &str| {
            colours.get(&format!("{theme}.{ink}")).filter(is_colour).cloned().ok_or_else(|| {
                Diagnostic::error(format!(
                    "in the template {FILE}, {ink} under [{theme}] is not a colour"
                ))
                .hint("write it as \"#rrggbb\"")
            })
        };
        let palette = |theme: &&str| {
            Ink::NAMES.iter().map(|ink| colour(theme, ink)).collect::<Result<_, _>>().map(Palette)
        };
        Theme::NAMES.iter().map(palette).collect::<Result<_, _>>().map(Self)
    }

    pub fn of(&self, theme: Theme) -> &Palette {
        &self.0[theme as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Relative luminance, as WCAG 2 defines it.
    fn luminance(colour: &str) -> f64 {
        let channel =
            |at: usize| match f64::from(u8::from_str_radix(&colour[at..at + 2], 16).unwrap())
                / 255.0
            {
                dark if dark <= 0.04045 => dark / 12.92,
                light => ((light + 0.055) / 1.055).powf(2.4),
            };
        0.2126 * channel(1) + 0.7152 * channel(3) + 0.0722 * channel(5)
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
        let grounds = Ink::ALL
            .iter()
            .filter(|ink| matches!(ink, Ink::Paper | Ink::Panel | Ink::Mark) || **ink >= Ink::Main);
        for &theme in Theme::ALL {
            for (text, ground) in
                grounds.clone().flat_map(|&ground| texts.map(|text| (text, ground)))
            {
                let [one, other] =
                    [text, ground].map(|ink| luminance(palettes.of(theme).colour(ink)) + 0.05);
                let contrast = one.max(other) / one.min(other);
                assert!(contrast >= 4.5, "{text:?} on {ground:?} in {theme:?} has {contrast:.2}");
            }
        }
    }
}
