//! Settings in a document's metadata, which is how a filter gets any.

use serde_json::Value as Json;

use super::recognize::typed_text;

/// The name and the value of each setting in `meta`. One can stand under the key `framewise`, or have
/// a key such as `framewise-answers`, which pandoc's `-M` can give and which therefore comes later.
pub fn settings_in(meta: &Json) -> Vec<(String, String)> {
    let grouped = meta["framewise"]["c"].as_object().into_iter().flatten();
    let grouped = grouped.map(|(name, value)| (name.as_str(), value));

    let single = meta.as_object().into_iter().flatten();
    let single = single.filter_map(|(key, value)| Some((key.strip_prefix("framewise-")?, value)));

    grouped.chain(single).map(|(name, value)| (name.to_owned(), text_of(value))).collect()
}

/// A value as it would be written after a flag.
fn text_of(value: &Json) -> String {
    match (value["t"].as_str(), &value["c"]) {
        (Some("MetaList"), Json::Array(items)) => {
            items.iter().map(text_of).collect::<Vec<_>>().join(",")
        }
        (_, Json::Bool(is_on)) => is_on.to_string(),
        (_, Json::String(text)) => text.clone(),
        (_, inlines) => typed_text(inlines),
    }
}
