//! The phrases of `templates/wording/`, filled in by Tera.
//!
//! A phrase marks code with backticks, and its white space is free. So that a backtick or a space
//! from a user's program stays what it is, each is printed as a noncharacter and turned back
//! after the phrase has been split up.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::Write;

use serde_json::Value as Json;
use tera::{Context, Kwargs, State, Tera, TeraResult, Value};

use super::{Templates, template_error};
use crate::figure::{Piece, Prose, Wording};
use crate::source::Diagnostic;
use crate::trace::Header;

const FILE: &str = "wording/en.toml";
const BACKTICK: &str = "\u{fdd0}";
const SPACE: &str = "\u{fdd1}";

pub struct Phrases {
    tera: Tera,
    /// Those that have nothing to fill in.
    fixed: HashMap<String, Prose>,
}

impl Phrases {
    pub fn new(templates: &Templates) -> Result<Self, Diagnostic> {
        let (varying, fixed): (Vec<_>, Vec<_>) =
            templates.strings(FILE)?.into_iter().partition(|(_, text)| text.contains('{'));
        let mut tera = Tera::new();
        tera.autoescape_on([""]);
        tera.set_escape_fn(|text: &str, out: &mut dyn Write| {
            out.write_all(protect(text).as_bytes())
        });
        tera.register_filter("list", list);
        tera.add_raw_templates(varying)
            .map_err(|error| template_error(&error).note(format!("it is in {FILE}")))?;
        Ok(Self { tera, fixed: fixed.into_iter().map(|(key, text)| (key, split(&text))).collect() })
    }
}

fn protect(text: &str) -> String {
    text.replace('`', BACKTICK).replace(' ', SPACE)
}

/// The filter `list(last="and", code=true)`: "`a`, `b` and `c`".
fn list(items: &[Value], options: Kwargs, _: &State<'_>) -> TeraResult<Value> {
    let last = options.must_get::<&str>("last")?;
    let quote = if options.get::<bool>("code")?.unwrap_or(true) { "`" } else { "" };
    let mut text = String::new();
    for (at, item) in items.iter().enumerate() {
        match at {
            0 => {}
            _ if at + 1 < items.len() || last == "," => text += ", ",
            _ => text += &format!(" {last} "),
        }
        text += &format!("{quote}{}{quote}", protect(&item.to_string()));
    }
    Ok(Value::safe_string(&text))
}

fn split(rendered: &str) -> Prose {
    let text = rendered.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
    let pieces =
        text.split('`').zip([false, true].into_iter().cycle()).filter(|(text, _)| !text.is_empty());
    Prose(
        pieces
            .map(|(text, is_code)| Piece {
                text: text.replace(BACKTICK, "`").replace(SPACE, " "),
                is_code,
            })
            .collect(),
    )
}

/// Says phrases about one program. A phrase that fails comes out empty, and
/// [`finish`](Self::finish) reports the first that did.
pub struct Writer<'r> {
    phrases: &'r Phrases,
    words: Value,
    run: Value,
    failure: RefCell<Option<Diagnostic>>,
}

impl<'r> Writer<'r> {
    pub(super) fn new(phrases: &'r Phrases, header: &Header) -> Self {
        let words = &header.convention.words;
        let words = serde_json::json!({
            "static_link": words.static_link,
            "dynamic_link": words.dynamic_link,
            "return_address": words.return_address,
            "frame_pointer": words.frame_pointer,
            "stack_pointer": words.stack_pointer,
            "instruction_pointer": words.instruction_pointer,
        });
        let run = serde_json::json!({ "language": header.language, "machine": header.convention.machine });
        Self {
            phrases,
            run: Value::from_serializable(&run),
            words: Value::from_serializable(&words),
            failure: RefCell::new(None),
        }
    }

    pub fn finish(&self) -> Result<(), Diagnostic> {
        self.failure.take().map_or(Ok(()), Err)
    }

    fn fill(&self, key: &str, facts: &Json) -> TeraResult<String> {
        let mut context =
            if facts.is_null() { Context::new() } else { Context::from_serialize(facts)? };
        context.insert_value("words", self.words.clone());
        context.insert_value("run", self.run.clone());
        self.phrases.tera.render(key, &context)
    }
}

impl Wording for Writer<'_> {
    fn say(&self, key: &str, facts: Json) -> Prose {
        if let Some(fixed) = self.phrases.fixed.get(key) {
            return fixed.clone();
        }
        self.fill(key, &facts).map(|text| split(&text)).unwrap_or_else(|error| {
            let known =
                facts.as_object().into_iter().flat_map(|facts| facts.keys().map(String::as_str));
            let known = crate::source::list(known.chain(["run", "words"]), "and");
            let failure =
                template_error(&error).note(format!("it is {key} in {FILE}, and can use {known}"));
            self.failure.borrow_mut().get_or_insert(failure);
            Prose::default()
        })
    }
}
