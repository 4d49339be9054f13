//! The phrases of `templates/wording/`, filled in by Tera.
//!
//! A phrase marks code with backticks, and its white space is free. So that a backtick or a space
//! from a user's program stays what it is, each is printed as a noncharacter and turned back
//! after the phrase has been split up.

use std::cell::RefCell;
use std::io::Write;

use foldhash::HashMap;
use intl_pluralrules::{PluralCategory, PluralRuleType, PluralRules};
use serde_json::Value as Json;
use tera::{Context, Kwargs, State, Tera, TeraResult, Value};

use unic_langid::LanguageIdentifier;

use super::{Templates, template_error};
use crate::figure::{Piece, Prose, Wording};
use crate::source::Diagnostic;
use crate::trace::Header;

/// The keys of this table are the words of conventions, and so are free.
pub const TERMS: &str = "terms.";
const MAX_REMEMBERED: usize = 4_096;
const BACKTICK: &str = "\u{fdd0}";
const SPACE: &str = "\u{fdd1}";

pub struct Phrases {
    tera: Tera,
    /// Those that have nothing to fill in.
    fixed: HashMap<String, Prose>,
    /// What the locale calls each of a convention's words, where that differs.
    terms: HashMap<String, String>,
    /// As BCP 47 has it.
    pub language: String,
    /// The last file that they came from.
    file: String,
}

impl Phrases {
    pub fn new(templates: &Templates) -> Result<Self, Diagnostic> {
        let (file, mut strings) = templates.wording()?;
        let language = strings.remove("locale.language").unwrap_or_default();
        let rules = plural_rules(&language).ok_or_else(|| {
            Diagnostic::error(format!("{file} names no language whose plurals are known"))
                .hint("under [locale], give a code such as language = \"de\" or \"pt-BR\"")
        })?;
        let terms = strings.extract_if(.., |key, _| key.starts_with(TERMS));
        let terms = terms.map(|(key, term)| (key[TERMS.len()..].to_owned(), term)).collect();
        let (varying, fixed): (Vec<_>, Vec<_>) =
            strings.into_iter().partition(|(_, text)| text.contains('{'));
        let mut tera = Tera::new();
        tera.autoescape_on([""]);
        tera.set_escape_fn(|text: &str, out: &mut dyn Write| {
            out.write_all(protect(text).as_bytes())
        });
        tera.register_filter("list", list);
        tera.register_filter("plural", move |count: f64, forms: Kwargs, _: &State<'_>| {
            plural(&rules, count, &forms)
        });
        tera.add_raw_templates(varying)
            .map_err(|error| template_error(&error).note(format!("it is in {file}")))?;
        let fixed = fixed.into_iter().map(|(key, text)| (key, split(&text))).collect();
        Ok(Self { tera, fixed, terms, language, file })
    }
}

fn plural_rules(language: &str) -> Option<PluralRules> {
    let whole: LanguageIdentifier = language.parse().ok()?;
    let plain = LanguageIdentifier::from_parts(whole.language, None, None, &[]);
    [whole, plain]
        .into_iter()
        .find_map(|language| PluralRules::create(language, PluralRuleType::CARDINAL).ok())
}

/// The filter `plural(one="ramka", few="ramki", other="ramek")`, with the categories of the Unicode
/// CLDR. `other` stands for any that is not given.
fn plural(rules: &PluralRules, count: f64, forms: &Kwargs) -> TeraResult<Value> {
    let category = match rules.select(count.abs()) {
        Ok(PluralCategory::ZERO) => "zero",
        Ok(PluralCategory::ONE) => "one",
        Ok(PluralCategory::TWO) => "two",
        Ok(PluralCategory::FEW) => "few",
        Ok(PluralCategory::MANY) => "many",
        Ok(PluralCategory::OTHER) | Err(_) => "other",
    };
    let categories = ["zero", "one", "two", "few", "many", "other"];
    if let Some((name, _)) =
        forms.iter().find(|(name, _)| !categories.contains(&name.to_string().as_str()))
    {
        return Err(tera::Error::message(format!(
            "`plural` takes {}, not {name}",
            categories.join(", ")
        )));
    }
    let other = forms.must_get::<&str>("other")?;
    Ok(Value::safe_string(forms.get::<&str>(category)?.unwrap_or(other)))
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
    /// By key and facts, as JSON. The figures of a sequence say much the same.
    said: RefCell<HashMap<Vec<u8>, Prose>>,
    failure: RefCell<Option<Diagnostic>>,
}

impl<'r> Writer<'r> {
    pub(super) fn new(phrases: &'r Phrases, header: &Header) -> Self {
        let words = &header.convention.words;
        let term = |word: &'_ String| phrases.terms.get(word).unwrap_or(word).clone();
        let words = serde_json::json!({
            "static_link": term(&words.static_link),
            "dynamic_link": term(&words.dynamic_link),
            "return_address": term(&words.return_address),
            "frame_pointer": words.frame_pointer,
            "stack_pointer": words.stack_pointer,
            "instruction_pointer": words.instruction_pointer,
        });
        let run = serde_json::json!({
            "language": header.language,
            "notation": header.notation,
            "machine": header.convention.machine,
        });
        Self {
            phrases,
            run: Value::from_serializable(&run),
            words: Value::from_serializable(&words),
            said: RefCell::default(),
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
    fn report(&self, error: Diagnostic) {
        self.failure.borrow_mut().get_or_insert(error);
    }

    fn phrase(&self, key: &str, facts: Json) -> Prose {
        if let Some(fixed) = self.phrases.fixed.get(key) {
            return fixed.clone();
        }
        let (mut asked, mut said) = (Vec::with_capacity(256), self.said.borrow_mut());
        // Writing to a vector cannot fail.
        _ = serde_json::to_writer(&mut asked, &(key, &facts));
        if let Some(prose) = said.get(&asked) {
            return prose.clone();
        }
        let prose = self.fill(key, &facts).map(|text| split(&text)).unwrap_or_else(|error| {
            let known =
                facts.as_object().into_iter().flat_map(|facts| facts.keys().map(String::as_str));
            let known = crate::source::list(known.chain(["run", "words"]), "and");
            let failure = template_error(&error)
                .note(format!("it is {key} in {}, and can use {known}", self.phrases.file));
            self.report(failure);
            Prose::default()
        });
        if said.len() < MAX_REMEMBERED {
            said.insert(asked, prose.clone());
        }
        prose
    }
}
