//! Makes the lines of a formula safe for either format.

use super::{Token, length};

/// The environments that take `[t]`, `[b]` or `[c]` after their names, to say how they are placed.
pub const PLACED_ENVIRONMENTS: &[&str] = &["aligned", "alignedat", "array", "gathered"];

/// `tokens` with an empty group before each `[` that starts a line, as in `\\ [v/x]e`. It would
/// otherwise be taken for the start of an option.
pub fn guard_brackets(tokens: Vec<Token>) -> Vec<Token> {
    let mut guarded: Vec<Token> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if *token == Token::Char('[') {
            let inside = || tokens[index + 1..].split(|later| *later == Token::Char(']')).next();
            let is_text = match guarded.iter().rfind(|earlier| **earlier != Token::Char(' ')) {
                Some(Token::Begin(name)) if PLACED_ENVIRONMENTS.contains(&name.as_str()) => {
                    let is_attached = guarded.last() != Some(&Token::Char(' '));
                    let is_place = matches!(inside(), Some([Token::Char('t' | 'b' | 'c')]));
                    !(is_place && (is_attached || name == "array"))
                }
                Some(previous) if previous.is_command("\\") => {
                    inside().and_then(length::plain).is_none()
                }
                _ => false,
            };
            if is_text {
                guarded.extend([Token::Char('{'), Token::Char('}')]);
            }
        }
        guarded.push(token.clone());
    }
    guarded
}

/// Tokens that belong together: a whole formula, an environment, or what is in braces or between
/// `\left` and `\right`.
struct Group {
    /// The index of its first token.
    start: usize,
    /// Whether it sets its own lines, or cannot be put into an environment that does.
    is_left_alone: bool,
    has_lines: bool,
    has_columns: bool,
}

impl Group {
    fn new(start: usize, is_left_alone: bool) -> Self {
        Self { start, is_left_alone, has_lines: false, has_columns: false }
    }

    /// Puts the group, which is the last of `tokens`, into an `environment`.
    fn enclose(&self, tokens: &mut Vec<Token>, environment: &str) {
        tokens.insert(self.start.min(tokens.len()), Token::Begin(environment.to_owned()));
        tokens.push(Token::End(environment.to_owned()));
    }
}

/// `tokens` with an environment around any lines that stand in none, as in `\frac{a \\ b}{c}`.
pub fn enclose(tokens: Vec<Token>) -> Vec<Token> {
    let mut enclosed: Vec<Token> = Vec::new();
    let mut whole = Group::new(0, false);
    let mut open: Vec<Group> = Vec::new();

    for token in tokens {
        let closes = matches!(token, Token::Char('}') | Token::End(_)) || token.is_command("right");
        if closes
            && let Some(group) = open.pop()
            && group.has_lines
            && !group.has_columns
            && !group.is_left_alone
        {
            group.enclose(&mut enclosed, "gathered");
        }

        let next = enclosed.len() + 1;
        let innermost = open.last_mut().unwrap_or(&mut whole);
        match &token {
            Token::Char('&') => innermost.has_columns = true,
            _ if token.is_command("\\") => innermost.has_lines = true,
            _ if token.is_command("middle") => innermost.is_left_alone = true,
            // Its delimiter comes first.
            _ if token.is_command("left") => open.push(Group::new(next + 1, false)),
            Token::Begin(_) => open.push(Group::new(next, true)),
            Token::Char('{') => {
                let is_stack = enclosed.last().is_some_and(|last| last.is_command("substack"));
                open.push(Group::new(next, is_stack));
            }
            _ => {}
        }
        enclosed.push(token);
    }

    if whole.has_columns {
        whole.enclose(&mut enclosed, "aligned");
    } else if whole.has_lines {
        whole.enclose(&mut enclosed, "gathered");
    }
    enclosed
}
