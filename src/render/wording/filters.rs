//! The Tera filters that phrases can use: `plural`, `list`, `node` and `nodes`.

use intl_pluralrules::{PluralCategory, PluralRuleType, PluralRules};
use tera::{Kwargs, State, TeraResult, Value};
use unic_langid::LanguageIdentifier;

use super::markup::protect;

/// The plural categories of the Unicode CLDR.
const PLURAL_CATEGORIES: [&str; 6] = ["zero", "one", "two", "few", "many", "other"];

/// The plural rules for a BCP 47 tag, if they are known.
pub fn plural_rules(tag: &str) -> Option<PluralRules> {
    let locale: LanguageIdentifier = tag.parse().ok()?;
    let language = locale.language;
    if let Ok(rules) = PluralRules::create(locale, PluralRuleType::CARDINAL) {
        return Some(rules);
    }

    // Few regions have rules of their own: `pt-BR` takes those of `pt`.
    let without_region = LanguageIdentifier::from_parts(language, None, None, &[]);
    PluralRules::create(without_region, PluralRuleType::CARDINAL).ok()
}

/// The filter `plural(one="ramka", few="ramki", other="ramek")`, which picks the form that goes
/// with `count`. `other` stands for any category that is not given.
pub fn plural(rules: &PluralRules, count: f64, forms: &Kwargs) -> TeraResult<Value> {
    for (name, _) in forms.iter() {
        if !PLURAL_CATEGORIES.contains(&name.to_string().as_str()) {
            let categories = PLURAL_CATEGORIES.join(", ");
            return Err(tera::Error::message(format!("`plural` takes {categories}, not {name}")));
        }
    }

    let category = match rules.select(count.abs()) {
        Ok(PluralCategory::ZERO) => "zero",
        Ok(PluralCategory::ONE) => "one",
        Ok(PluralCategory::TWO) => "two",
        Ok(PluralCategory::FEW) => "few",
        Ok(PluralCategory::MANY) => "many",
        Ok(PluralCategory::OTHER) | Err(_) => "other",
    };

    let fallback = forms.must_get::<&str>("other")?;
    let form = forms.get::<&str>(category)?.unwrap_or(fallback);
    Ok(Value::safe_string(form))
}

/// The filter `list(last="and", code=true)`, which gives "`a`, `b` and `c`".
pub fn list(items: &[Value], options: Kwargs, _: &State<'_>) -> TeraResult<Value> {
    let conjunction = options.must_get::<&str>("last")?;
    let last_separator =
        if conjunction == "," { ", ".to_owned() } else { format!(" {conjunction} ") };
    let is_code = options.get::<bool>("code")?.unwrap_or(true);
    let quote = if is_code { "`" } else { "" };

    let mut text = String::new();
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            let is_last = index + 1 == items.len();
            text += if is_last { &last_separator } else { ", " };
        }
        text += &format!("{quote}{}{quote}", protect(&item.to_string()));
    }

    // The items are protected already, and the backticks around them must stay markup.
    Ok(Value::safe_string(&text))
}

/// The filter `node(noun="node")`, which sets a key as code after its noun, so that it is not taken
/// for a number or a string. The name of a block, such as `↑3`, needs no noun.
pub fn node(name: &Value, options: Kwargs, _: &State<'_>) -> TeraResult<Value> {
    let noun = options.must_get::<&str>("noun")?;
    let code = format!("`{}`", protect(&name.to_string()));
    Ok(with_noun(noun, name, &code))
}

/// The filter `nodes(one="node", many="nodes", last="and")`, which is [`node`] for a [`list`].
pub fn nodes(names: &[Value], options: Kwargs, state: &State<'_>) -> TeraResult<Value> {
    let form = if names.len() == 1 { "one" } else { "many" };
    let noun = options.must_get::<&str>(form)?.to_owned();
    let listed = list(names, options, state)?;

    Ok(match names.first() {
        Some(first) => with_noun(&noun, first, &listed.to_string()),
        None => listed,
    })
}

/// `markup`, with `noun` before it if `name` is a key.
fn with_noun(noun: &str, name: &Value, markup: &str) -> Value {
    let is_block_name = name.to_string().starts_with('↑');
    let text = if is_block_name { markup.to_owned() } else { format!("{noun} {markup}") };
    Value::safe_string(&text)
}
