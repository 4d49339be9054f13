//! The attributes that pandoc and other tools write in braces, as in `![](a.png){width=50%}`.

use super::markup::{HtmlTag, split_attribute};

/// The names and values of `text`, which stood between braces, or `None` if it is ordinary words.
/// `#name` gives an `id`, and `.name` a `class`.
pub fn parse(text: &str) -> Option<Vec<(&str, &str)>> {
    // Jekyll starts with a colon.
    let mut rest = text.strip_prefix(':').unwrap_or(text).trim();
    let mut attributes = Vec::new();
    while !rest.is_empty() {
        let (name, value, after) = split_attribute(rest.strip_prefix('#').unwrap_or(rest))?;
        attributes.push(match name.strip_prefix('.') {
            _ if rest.starts_with('#') => ("id", name),
            Some(class) if class.starts_with(char::is_alphabetic) => ("class", class),
            _ if name == "-" => ("class", "unnumbered"),
            _ if value.is_empty() => return None,
            _ => (name, value),
        });
        rest = after.trim_start_matches([' ', ',']);
    }
    (!attributes.is_empty()).then_some(attributes)
}

/// Whether `text`, which stood between braces at the end of a heading, is attributes. A short name,
/// as in `{x=1}`, is more likely a variable.
pub fn suit_heading(text: &str) -> bool {
    let is_attribute = |(name, _): &(&str, &str)| *name == "id" || name.len() > 3;
    parse(text).is_some_and(|attributes| attributes.iter().any(is_attribute))
}

/// Gives an `image` the `attributes` that followed it. Its size becomes a style, which takes any unit.
pub fn apply(image: &mut HtmlTag, attributes: &[(&str, &str)]) {
    let mut style = Vec::new();
    for &(name, value) in attributes {
        match name {
            "width" | "height" => style.push(format!("{name}:{}", css_length(value))),
            "style" => style.push(value.to_owned()),
            "fig-alt" => image.set_attribute("alt", value),
            _ => image.set_attribute(name, value),
        }
    }
    if !style.is_empty() {
        image.set_attribute("style", &style.join(";"));
    }
}

/// A length for CSS. A bare number counts pixels, and `0.5\textwidth` is a share of the line.
fn css_length(length: &str) -> String {
    let share = length.strip_suffix(r"\textwidth").or(length.strip_suffix(r"\linewidth"));
    match share {
        Some(share) => format!("{}%", (share.parse().unwrap_or(1.0_f32) * 100.0).round()),
        None if length.parse::<f32>().is_ok() => format!("{length}px"),
        None => length.to_owned(),
    }
}
