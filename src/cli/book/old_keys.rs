//! Reads a `book.toml` that was written for mdBook 0.4.
//!
//! That version passed over any key that it did not know. Version 0.5, which is built in, refuses
//! the file, or drops all of `[output.html]` in silence. So here each such key is given its new
//! name or is left out, with a warning.

use font_awesome_as_a_crate::{Type as IconStyle, svg as icon};
use mdbook_preprocessor::config::{Config, HtmlConfig};
use toml::{Table, Value};

/// The keys that have a new name or place, each with that.
const RENAMED: &[(&str, &str)] = &[
    ("title", "book.title"),
    ("authors", "book.authors"),
    ("description", "book.description"),
    ("source", "book.src"),
    ("output.html.destination", "build.build-dir"),
    ("output.html.curly-quotes", "output.html.smart-punctuation"),
    ("output.html.playpen", "output.html.playground"),
];

/// The keys that are gone, each with what an author should know.
const REMOVED: &[(&str, &str)] = &[
    ("book.multilingual", "it never had any effect"),
    ("output.html.copy-fonts", "the fonts are copied unless there is a theme/fonts/fonts.css"),
    ("output.html.google-analytics", "put the script for it in theme/head.hbs"),
];

const ICON_KEY: &str = "output.html.git-repository-icon";

/// Makes `config` one that mdBook 0.5 takes, and gives a sentence on each change. A value of the
/// wrong type is left for mdBook to refuse, where version 0.4 refused it too.
pub fn update(config: &mut Table) -> Vec<String> {
    let mut changes = Vec::new();
    for &(old, new) in RENAMED {
        let Some(value) = remove(config, old) else { continue };
        if insert_if_absent(config, new, value) {
            changes.push(format!("{old} is read as {new}, which is its name in mdBook 0.5"));
        } else {
            changes.push(format!("{old} is ignored, since {new} has taken its place"));
        }
    }

    drop_refused_keys(config, &[], &mut changes);
    changes.extend(update_icon(config));
    changes
}

/// Takes out the value of a dotted key such as `output.html.theme`.
pub fn remove(config: &mut Table, key: &str) -> Option<Value> {
    match key.split_once('.') {
        Some((first, rest)) => remove(config.get_mut(first)?.as_table_mut()?, rest),
        None => config.remove(key),
    }
}

/// Gives a dotted key a value, unless it has one. Tells whether it did.
pub fn insert_if_absent(config: &mut Table, key: &str, value: Value) -> bool {
    let Some((first, rest)) = key.split_once('.') else {
        let is_absent = !config.contains_key(key);
        config.entry(key).or_insert(value);
        return is_absent;
    };

    let inner = config.entry(first).or_insert_with(|| Table::new().into());
    inner.as_table_mut().is_some_and(|inner| insert_if_absent(inner, rest, value))
}

/// Removes each key that mdBook refuses from `table`, which the keys in `place` lead to. mdBook
/// itself is asked about each, so no list of its keys is kept here.
fn drop_refused_keys(table: &mut Table, place: &[&str], changes: &mut Vec<String>) {
    table.retain(|key, value| {
        let path = [place, &[key]].concat();
        let Some(objection) = objection_to(&path, value.clone()) else { return true };

        // If the table is known, the fault lies with some of its keys.
        if let Value::Table(inner) = value
            && objection_to(&path, Table::new().into()).is_none()
        {
            drop_refused_keys(inner, &path, changes);
            return true;
        }

        let name = path.join(".");
        if let Some((_, advice)) = REMOVED.iter().find(|(removed, _)| *removed == name) {
            changes.push(format!("{name} is ignored, since mdBook 0.5 has dropped it; {advice}"));
        } else if objection.starts_with("unknown field") {
            changes.push(format!("{name} is ignored, since mdBook 0.5 has no such key"));
        } else if path.starts_with(&["output", "html"]) {
            changes.push(format!("{name} is ignored, since its value is wrong: {objection}"));
        } else {
            return true;
        }
        false
    });
}

/// What mdBook has against a `book.toml` with only this value, at the end of the keys in `path`.
fn objection_to(path: &[&str], value: Value) -> Option<String> {
    let nest = |inner, key: &&str| Value::Table(Table::from_iter([(key.to_string(), inner)]));
    let config = path.iter().rev().fold(value, nest);

    // mdBook reads the table of a renderer only when it runs that.
    let html = config.get("output").and_then(|output| output.get("html")).cloned();
    let error = match html {
        Some(html) => html.try_into::<HtmlConfig>().err(),
        None => config.try_into::<Config>().err(),
    };
    error.map(|error| error.message().to_owned())
}

/// Replaces the name of an icon of Font Awesome 4 by that of version 6, which starts with a style.
fn update_icon(config: &mut Table) -> Option<String> {
    let Value::String(old) = remove(config, ICON_KEY)? else { return None };
    let Some(new) = current_icon(&old) else {
        return Some(format!("{ICON_KEY} is ignored, since mdBook 0.5 has no icon {old}"));
    };

    insert_if_absent(config, ICON_KEY, new.as_str().into());
    (new != old)
        .then(|| format!("{ICON_KEY} is read as {new}, which is mdBook 0.5's name for {old}"))
}

/// The name by which mdBook 0.5 knows an icon, if it has that icon.
fn current_icon(name: &str) -> Option<String> {
    const STYLES: [(&str, IconStyle); 3] =
        [("fa-", IconStyle::Regular), ("fab-", IconStyle::Brands), ("fas-", IconStyle::Solid)];

    let given =
        STYLES.iter().find_map(|&(prefix, style)| Some((style, name.strip_prefix(prefix)?)));
    let (style, bare) = given.unwrap_or((IconStyle::Regular, name));
    if icon(style, bare).is_ok() {
        return Some(name.to_owned());
    }

    // An outline used to end in `-o`, and a few icons have new names.
    let bare = match bare.trim_end_matches("-o") {
        "github-square" => "square-github",
        "git-square" => "square-git",
        "external-link" => "up-right-from-square",
        "home" => "house",
        other => other,
    };
    let (prefix, _) = STYLES.iter().find(|(_, style)| icon(*style, bare).is_ok())?;
    Some(format!("{prefix}{bare}"))
}
