//! Corrects the MathML of pulldown-latex where browsers would set it otherwise than TeX does.

/// Each piece of markup, and what takes its place.
const CORRECTIONS: &[(&str, &str)] = &[
    // The renderer escapes no operator, and escapes its own space twice.
    ("><</", ">&lt;</"),
    (">&</", ">&amp;</"),
    ("><\u{338}", ">≮"),
    ("&amp;nbsp;", "&#160;"),
    // A colon is a relation, and a dot or a bar has no space around it.
    ("<mo>:</mo><mo>:</mo><mo>=</mo>", r#"<mo lspace="0.28em" rspace="0.28em">::=</mo>"#),
    ("<mo>:</mo><mo>:</mo>", r#"<mo lspace="0.28em" rspace="0.28em">::</mo>"#),
    ("<mo>:</mo><mo>=</mo>", r#"<mo lspace="0.28em" rspace="0.28em">:=</mo>"#),
    ("<mo>:</mo>", r#"<mo lspace="0.28em" rspace="0.28em">:</mo>"#),
    ("<mo>.</mo>", "<mi>.</mi>"),
    (r#"stretchy="false">|<"#, r#"stretchy="false" lspace="0" rspace="0">|<"#),
    // Browsers stretch no line, so `mathml.tex` marks these with colours, and CSS draws them.
    (r#"style="color: rgb(0 0 1)""#, r#"class="fw-overline""#),
    (r#"style="color: rgb(0 0 2)""#, r#"class="fw-underline""#),
    (r#"style="color: rgb(0 0 3)""#, r#"class="fw-boxed""#),
    (r#"style="color: rgb(0 0 4)""#, r#"class="fw-phantom""#),
];

/// The accents that the renderer writes as if they were letters, each with its form in a font for
/// mathematics.
const ACCENTS: &[(&str, &str)] = &[
    ("<mi>^</mi>", "ˆ"),
    ("<mi>~</mi>", "˜"),
    ("<mi>‾</mi>", "¯"),
    ("<mi>→</mi>", "→"),
    ("<mi>˙</mi>", "˙"),
    ("<mi>¨</mi>", "¨"),
    ("<mi>ˇ</mi>", "ˇ"),
];

pub fn polish(mut mathml: String) -> String {
    for (wrong, right) in CORRECTIONS {
        mathml = mathml.replace(wrong, right);
    }
    lower_accents(&mathml)
}

/// Marks each accent as one, so that it sits close above its letter.
fn lower_accents(mathml: &str) -> String {
    const OPENING: &str = "<mover";

    let mut lowered = String::new();
    // For each `<mover>` that is open, where an attribute can go.
    let mut open = Vec::new();
    for part in mathml.split_inclusive('>') {
        if part.starts_with(OPENING) {
            open.push(lowered.len() + OPENING.len());
        } else if part == "</mover>"
            && let Some(offset) = open.pop()
            && let Some((letter, accent)) =
                ACCENTS.iter().find(|(letter, _)| lowered.ends_with(letter))
        {
            lowered.truncate(lowered.len() - letter.len());
            let class = if *accent == "→" { " class=\"small\"" } else { "" };
            lowered += &format!("<mo stretchy=\"false\"{class}>{accent}</mo>");
            lowered.insert_str(offset, " accent=\"true\"");
        }
        lowered += part;
    }
    lowered
}
