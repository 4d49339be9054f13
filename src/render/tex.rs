//! Text for LaTeX, in which whatever came from a user stays text. It asks for the T1 encoding and
//! for no package.

/// What a character is written as, if it is not itself.
fn command(letter: char) -> Option<&'static str> {
    Some(match letter {
        '\\' => r"\textbackslash{}",
        '{' => r"\{",
        '}' => r"\}",
        '$' => r"\$",
        '&' => r"\&",
        '#' => r"\#",
        '%' => r"\%",
        '_' => r"\_",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        '"' => r"\textquotedbl{}",
        '\'' => r"\textquotesingle{}",
        '`' => r"\textasciigrave{}",
        // These would form ligatures, or be taken for an optional argument.
        '-' => "-{}",
        ',' => ",{}",
        '[' => "{[}",
        ']' => "{]}",
        '*' => "{*}",
        '\n' | '\t' => " ",
        '\u{a0}' => "~",
        '−' => r"\ensuremath{-}",
        '…' => r"\dots{}",
        '′' => r"\ensuremath{'}",
        '″' => r"\ensuremath{''}",
        '␣' => r"\textvisiblespace{}",
        '⏎' => r"\ensuremath{\hookleftarrow}",
        '→' => r"\ensuremath{\rightarrow}",
        '←' => r"\ensuremath{\leftarrow}",
        '↑' => r"\ensuremath{\uparrow}",
        '↓' => r"\ensuremath{\downarrow}",
        '⇒' => r"\ensuremath{\Rightarrow}",
        '≤' => r"\ensuremath{\leq}",
        '≥' => r"\ensuremath{\geq}",
        '≠' => r"\ensuremath{\neq}",
        '∞' => r"\ensuremath{\infty}",
        'α' => r"\ensuremath{\alpha}",
        'β' => r"\ensuremath{\beta}",
        'λ' => r"\ensuremath{\lambda}",
        'π' => r"\ensuremath{\pi}",
        _ => return None,
    })
}

/// Whether pdflatex can print `letter`.
pub fn can_set(letter: char) -> bool {
    let is_latin =
        matches!(letter, ' '..='~' | '¡'..='ž' | 'Ș'..='ț') && !"ĦħĸĿŀŉŦŧ".contains(letter);
    is_latin || "–—‘’‚“”„†•€™".contains(letter) || command(letter).is_some()
}

/// Running text. A character that cannot be set is given by its number.
pub fn words(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match command(letter) {
            Some(command) => escaped += command,
            None if can_set(letter) => escaped.push(letter),
            None => escaped += &format!("{{[U+{:04X}]}}", u32::from(letter)),
        }
    }
    escaped
}

/// Text in which each space counts.
pub fn spaced(text: &str) -> String {
    words(text).replace(' ', r"\ ")
}
