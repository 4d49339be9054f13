//! The Tera filters that phrases can use: `plural` and `list`.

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
