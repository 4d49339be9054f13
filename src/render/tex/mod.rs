//! Text for LaTeX, in which whatever came from a user stays text. It asks for the T1 encoding and
//! for no package. Greek letters and symbols are set as mathematics, from `symbols.rs`.

mod symbols;

pub use symbols::math;

/// The Latin letters that the T1 encoding lacks, in some of its fonts or in all.
const LATIN_NOT_IN_T1: &str = "ĦħĲĳĸĿŀŉŦŧ";
/// The punctuation beyond Latin-1 that pdflatex sets as it is.
const PUNCTUATION: &str = "–—‘’‚“”„‹›†‡•‰€№";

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
        '…' => r"\dots{}",
        '␣' => r"\textvisiblespace{}",
        // The typewriter font lacks these.
        'Ĳ' => "IJ",
        'ĳ' => "ij",
        '™' => r"\textsuperscript{TM}",
        // Hyphens and dashes, and ligatures, which TeX forms by itself.
        '\u{2010}' => "-{}",
        '\u{2011}' => r"\mbox{-}",
        '\u{2012}' => r"\textendash{}",
        '\u{2015}' => r"\textemdash{}",
        'ʼ' => r"\textquoteright{}",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        // Spaces of fixed widths.
        '\u{2000}' | '\u{2002}' | '\u{2007}' => r"\enspace{}",
        '\u{2001}' | '\u{2003}' | '\u{3000}' => r"\quad{}",
        '\u{2004}' | '\u{2005}' | '\u{2008}' | '\u{205f}' | '\u{2028}' | '\u{2029}' => " ",
        '\u{2006}' | '\u{2009}' | '\u{200a}' | '\u{202f}' => r"\,",
        // Characters of no width. A line may be broken at the first.
        '\u{200b}' => r"\hspace{0pt}",
        '\u{200c}'..='\u{200f}' | '\u{2060}'..='\u{2064}' => "{}",
        '\u{fe0e}' | '\u{fe0f}' | '\u{feff}' => "{}",
        // Boxes are drawn as in ASCII, which keeps the columns of a listing.
        '─' | '━' | '┄' | '┅' | '┈' | '┉' | '╌' | '╍' | '╴' | '╶' => "-{}",
        '│' | '┃' | '┆' | '┇' | '┊' | '┋' | '╎' | '╏' | '║' | '╵' | '╷' => {
            r"\textbar{}"
        }
        '═' => "=",
        '╱' => "/",
        '╲' => r"\textbackslash{}",
        '╳' => "X",
        '\u{2500}'..='\u{257f}' => "+",
        '█' | '░' | '▒' | '▓' => r"\#",
        _ => return None,
    })
}

/// The commands that put an accent on their argument.
#[derive(Clone, Copy)]
struct Accent {
    /// `None` if only mathematics has this accent.
    text: Option<&'static str>,
    /// `None` if only text has this accent.
    math: Option<&'static str>,
}

/// The accent that the combining character `ch` puts on the character before it.
fn accent_for(ch: char) -> Option<Accent> {
    let (text, math) = match ch {
        '\u{300}' => (Some(r"\`"), Some(r"\grave")),
        '\u{301}' => (Some(r"\'"), Some(r"\acute")),
        '\u{302}' => (Some(r"\^"), Some(r"\hat")),
        '\u{303}' => (Some(r"\~"), Some(r"\tilde")),
        '\u{304}' | '\u{305}' => (Some(r"\="), Some(r"\bar")),
        '\u{306}' => (Some(r"\u"), Some(r"\breve")),
        '\u{307}' => (Some(r"\."), Some(r"\dot")),
        '\u{308}' => (Some("\\\""), Some(r"\ddot")),
        '\u{30a}' => (Some(r"\r"), Some(r"\mathring")),
        '\u{30b}' => (Some(r"\H"), None),
        '\u{30c}' => (Some(r"\v"), Some(r"\check")),
        '\u{323}' => (Some(r"\d"), None),
        '\u{326}' => (Some(r"\textcommabelow"), None),
        '\u{327}' => (Some(r"\c"), None),
        '\u{328}' => (Some(r"\k"), None),
        '\u{331}' | '\u{332}' => (Some(r"\b"), Some(r"\underline")),
        '\u{338}' => (None, Some(r"\not")),
        '\u{20d7}' => (None, Some(r"\vec")),
        _ => return None,
    };
    Some(Accent { text, math })
}

/// Whether pdflatex prints `ch` as it is typed, with no command or declaration.
pub fn is_native(ch: char) -> bool {
    let is_latin = matches!(ch, ' '..='~' | '\u{a0}'..='ž' | 'Ș'..='ț');
    let is_in_t1 = is_latin && !LATIN_NOT_IN_T1.contains(ch);
    is_in_t1 || PUNCTUATION.contains(ch)
}

/// Whether pdflatex can print `ch`, once [`words`] has escaped it.
pub fn can_set(ch: char) -> bool {
    is_native(ch) || command_for(ch).is_some() || math(ch).is_some() || accent_for(ch).is_some()
}

/// Escapes running text. A character that cannot be set is given by its code point.
pub fn words(text: &str) -> String {
    let mut escaped = String::new();
    // Where the LaTeX for the last character starts, in case an accent follows it.
    let mut last_start = 0;

    for ch in text.chars() {
        if let Some(accent) = accent_for(ch) {
            let base = escaped.split_off(last_start);
            escaped += &accented(&base, accent);
        } else {
            last_start = escaped.len();
            push_character(&mut escaped, ch);
        }
    }
    escaped
}

fn push_character(escaped: &mut String, ch: char) {
    if let Some(command) = command_for(ch) {
        *escaped += command;
    } else if let Some(script) = symbols::script(ch) {
        // Unlike those of mathematics, these keep the font of the text.
        *escaped += &script.replace("{}^", r"\textsuperscript").replace("{}_", r"\textsubscript");
    } else if is_native(ch) {
        escaped.push(ch);
    } else if let Some(command) = math(ch) {
        *escaped += &format!(r"\ensuremath{{{command}}}");
    } else {
        *escaped += &format!("{{[U+{:04X}]}}", u32::from(ch));
    }
}

/// Puts `accent` on `base`, which is the LaTeX for one character.
fn accented(base: &str, accent: Accent) -> String {
    let is_math = base.starts_with(r"\ensuremath");
    match (accent.text, accent.math) {
        (_, Some(command)) if is_math => format!(r"\ensuremath{{{command}{{{base}}}}}"),
        (Some(command), _) => format!("{command}{{{base}}}"),
        (None, Some(command)) => format!(r"\ensuremath{{{command}{{\mbox{{{base}}}}}}}"),
        (None, None) => base.to_owned(),
    }
}

/// Escapes text in which each space counts, such as code.
pub fn spaced(text: &str) -> String {
    text.split([' ', '\n', '\t']).map(words).collect::<Vec<_>>().join(r"\ ")
}
