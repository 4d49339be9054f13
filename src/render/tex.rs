//! Text for LaTeX, in which whatever came from a user stays text. It asks for the T1 encoding and
//! for no package.

/// The Latin letters that the T1 encoding lacks.
const LATIN_NOT_IN_T1: &str = "ĦħĸĿŀŉŦŧ";
/// The punctuation beyond Latin-1 that pdflatex sets as it is.
const PUNCTUATION: &str = "–—‘’‚“”„†•€™";

/// The LaTeX that prints `ch` in running text; `None` if this table has nothing special for it.
fn command_for(ch: char) -> Option<&'static str> {
    Some(match ch {
        // These mean something to TeX, or would be printed as another glyph.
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
        // Two of these in a row would form a ligature.
        '-' => "-{}",
        ',' => ",{}",
        // After a command such as `\\`, these would be taken for its optional argument or star.
        '[' => "{[}",
        ']' => "{]}",
        '*' => "{*}",
        // Running text has only spaces. A blank line would end the paragraph.
        '\n' | '\t' => " ",
        '\u{a0}' => "~",
        // Symbols that figures and phrases use.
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

/// Whether pdflatex can print `ch`.
pub fn can_set(ch: char) -> bool {
    let is_latin = matches!(ch, ' '..='~' | '¡'..='ž' | 'Ș'..='ț');
    let is_in_t1 = is_latin && !LATIN_NOT_IN_T1.contains(ch);
    is_in_t1 || PUNCTUATION.contains(ch) || command_for(ch).is_some()
}

/// Escapes running text. A character that cannot be set is given by its code point.
pub fn words(text: &str) -> String {
    let mut escaped = String::new();
    for ch in text.chars() {
        if let Some(command) = command_for(ch) {
            escaped += command;
        } else if can_set(ch) {
            escaped.push(ch);
        } else {
            escaped += &format!("{{[U+{:04X}]}}", u32::from(ch));
        }
    }
    escaped
}

/// Escapes text in which each space counts, such as code.
pub fn spaced(text: &str) -> String {
    words(text).replace(' ', r"\ ")
}
