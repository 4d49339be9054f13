//! Gathers the words within a formula, as in `\text{if $x$ is a static_link}`, into tokens of plain
//! text, with any mathematics among them set apart.

use super::Token;
use super::macros::Pending;

/// The commands whose argument is words.
const TEXT_COMMANDS: &[&str] =
    &["text", "textrm", "textbf", "textit", "textsf", "texttt", "textsc"];
/// The declarations that change the font of the words after them, each with its command.
const DECLARATIONS: &[(&str, &str)] = &[
    ("bf", "textbf"),
    ("bfseries", "textbf"),
    ("em", "textit"),
    ("it", "textit"),
    ("itshape", "textit"),
    ("rm", "textrm"),
    ("sc", "textsc"),
    ("scshape", "textsc"),
    ("sf", "textsf"),
    ("sffamily", "textsf"),
    ("tt", "texttt"),
    ("ttfamily", "texttt"),
];
/// The commands that put an accent on a letter, each with its combining character.
const ACCENTS: &[(&str, char)] = &[
    ("`", '\u{300}'),
    ("'", '\u{301}'),
    ("^", '\u{302}'),
    ("~", '\u{303}'),
    ("=", '\u{304}'),
    (".", '\u{307}'),
    ("\"", '\u{308}'),
    ("H", '\u{30b}'),
    ("v", '\u{30c}'),
    ("c", '\u{327}'),
];
/// The commands for letters that only words can have.
const LETTERS: &[(&str, char)] =
    &[("aa", 'å'), ("ae", 'æ'), ("l", 'ł'), ("L", 'Ł'), ("o", 'ø'), ("O", 'Ø'), ("ss", 'ß')];
/// Words within words may be nested this deep, which bounds the recursion.
const MAX_DEPTH: usize = 20;

/// `tokens`, with each command for words and its argument as [`Token::Text`].
pub fn gather(tokens: Vec<Token>) -> Result<Vec<Token>, String> {
    mathematics(tokens, 0)
}

fn text_command(token: &Token) -> Option<&'static str> {
    TEXT_COMMANDS.iter().copied().find(|name| token.is_command(name))
}

/// What `table` has for the command `token`.
fn look_up<T: Copy>(table: &[(&str, T)], token: &Token) -> Option<T> {
    table.iter().find(|(name, _)| token.is_command(name)).map(|(_, value)| *value)
}

fn mathematics(tokens: Vec<Token>, depth: usize) -> Result<Vec<Token>, String> {
    let mut pending = Pending::new(tokens);
    let mut gathered = Vec::new();
    while let Some(token) = pending.take() {
        match text_command(&token) {
            Some(command) => gathered.extend(words(command, pending.argument()?, depth + 1)?),
            None => gathered.push(token),
        }
    }
    Ok(gathered)
}

/// The argument `tokens` of the text `command`, as one token or one group.
fn words(
    mut command: &'static str,
    tokens: Vec<Token>,
    depth: usize,
) -> Result<Vec<Token>, String> {
    if depth > MAX_DEPTH {
        return Err("its text is nested too deeply".to_owned());
    }

    let is_dollar = |token: &Token| token.is_command("(") || token.is_command(")");
    let tokens =
        tokens.into_iter().map(|token| if is_dollar(&token) { Token::Char('$') } else { token });

    let mut pending = Pending::new(tokens.collect());
    let mut parts = Vec::new();
    // The command that held outside each open group.
    let mut outer = Vec::new();
    while let Some(token) = pending.take() {
        if let Some(inner) = text_command(&token) {
            parts.extend(words(inner, pending.argument()?, depth + 1)?);
            continue;
        }
        if let Some(declared) = look_up(DECLARATIONS, &token) {
            command = declared;
            continue;
        }

        let letters = match &token {
            Token::Char('$') => {
                parts.extend(mathematics(pending.until('$')?, depth)?);
                continue;
            }
            Token::Char('{') => {
                outer.push(command);
                continue;
            }
            Token::Char('}') => {
                command = outer.pop().unwrap_or(command);
                continue;
            }
            Token::Char('~') => " ".to_owned(),
            Token::Char(ch) => ch.to_string(),
            Token::Command(name) if "_&#$ ".contains(name.as_str()) => name.clone(),
            _ if let Some(letter) = look_up(LETTERS, &token) => letter.to_string(),
            _ if let Some(accent) = look_up(ACCENTS, &token) => match pending.argument()?[..] {
                [Token::Char(letter)] => format!("{letter}{accent}"),
                _ => return Err("an accent in its text needs one letter".to_owned()),
            },
            // Any other command is a symbol or a space, which mathematics has too.
            _ => {
                parts.push(token);
                continue;
            }
        };
        match parts.last_mut() {
            Some(Token::Text(last, text)) if *last == command => text.push_str(&letters),
            _ => parts.push(Token::Text(command, letters)),
        }
    }

    if !matches!(parts[..], [Token::Text(..)]) {
        parts.insert(0, Token::Char('{'));
        parts.push(Token::Char('}'));
    }
    Ok(parts)
}
