//! The answers of all papers: as a table for a spreadsheet, and as questions for Moodle.

use std::collections::BTreeSet;
use std::rc::Rc;

use base64::Engine;
use serde_json::json;

use super::{Part, Posed, letter};
use crate::figure::Prose;
use crate::figure::Wording;
use crate::render::{Renderer, html};
use crate::settings::Theme;
use crate::source::Diagnostic;

pub fn answers_csv(papers: &[Vec<Rc<Posed>>]) -> String {
    let mut table = String::from("variant,question,part,answer\n");
    for (paper, variant) in papers.iter().zip(1..) {
        for (posed, question) in paper.iter().zip(1..) {
            for part in &posed.parts {
                let right = part.options.iter().position(|(_, mistake)| mistake.is_none());
                let answer = right.map_or_else(
                    || part.answer(),
                    |nth| format!("{}. {}", letter(nth).to_ascii_uppercase(), part.answer()),
                );
                table +=
                    &format!("{variant},{question},{},{}\n", field(&part.value), field(&answer));
            }
        }
    }
    table
}

/// What a spreadsheet would take for a formula gets an apostrophe, which keeps it text.
fn field(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@']) && text.parse::<i64>().is_err();
    let text = if is_formula { format!("'{text}") } else { text.to_owned() };
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// Each variant of each question that needs no drawing, as a question with embedded answers.
pub fn moodle_xml(
    title: &str,
    papers: &[Vec<Rc<Posed>>],
    words: &dyn Wording,
    renderer: &Renderer,
) -> Result<String, Diagnostic> {
    let word = |key: &str| xml(&words.say(key, json!(null)).plain());
    let words = json!({ "question": word("exam.question"), "variant": word("exam.variant") });
    let mut categories = Vec::new();
    for number in 0..papers.first().map_or(0, Vec::len) {
        let mut seen = BTreeSet::new();
        let variants = papers.iter().map(|paper| &paper[number]);
        let markable = variants
            .filter(|posed| posed.parts.iter().all(is_markable) && seen.insert(&posed.program));
        let variants: Vec<_> =
            markable.map(|posed| question(posed, renderer)).collect::<Result<_, _>>()?;
        categories.extend(
            (!variants.is_empty()).then(|| json!({ "number": number + 1, "variants": variants })),
        );
    }
    renderer.page(
        "moodle.xml",
        &json!({
            "title": xml(&title.replace('/', "-")),
            "words": words,
            "categories": categories,
        }),
    )
}

fn xml(text: &str) -> String {
    let allowed = text.chars().filter(|letter| !letter.is_control() || *letter == '\n');
    allowed.collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn question(posed: &Posed, renderer: &Renderer) -> Result<serde_json::Value, Diagnostic> {
    // A brace would start an embedded answer.
    let paragraph = |prose: &Prose| format!("<p>{}</p>", html::prose(prose).replace('{', "&#123;"));
    let listing = xml(&posed.listing()).replace('{', "&#123;");
    let mut text =
        format!("{}{}<pre>{listing}</pre>", paragraph(&posed.task), paragraph(&posed.rules));
    let mut files = Vec::new();
    for part in &posed.parts {
        text.extend((!part.rule.is_empty()).then(|| paragraph(&part.rule)));
        if let Some([scene, _]) = &part.figures {
            let name = format!("figure{}.svg", files.len() + 1);
            text += &format!(
                "<p><img src=\"@@PLUGINFILE@@/{name}\" alt=\"{}\"></p>",
                html::text(&scene.title)
            );
            let data = base64::prelude::BASE64_STANDARD.encode(renderer.svg(scene, Theme::Light)?);
            files.push(json!({ "name": name, "data": data }));
        }
        text += &embedded_answers(part);
    }
    let feedback: String = posed.parts.iter().map(|part| paragraph(&part.working)).collect();
    Ok(json!({ "text": xml(&text), "feedback": xml(&feedback), "files": files }))
}

/// What a link can be. Nobody could guess how one is spelt, so it is chosen from these.
fn targets(part: &Part) -> Vec<String> {
    let frames = part.frames.iter().map(|frame| format!("→ {frame}"));
    frames.chain(part.figures.iter().map(|_| "nil".to_owned())).collect()
}

fn is_markable(part: &Part) -> bool {
    let is_typed = |answer: &str| !answer.contains('→');
    !part.is_drawn
        && part
            .items
            .iter()
            .all(|item| is_typed(&item.answer) || targets(part).contains(&item.answer))
}

fn embedded_answers(part: &Part) -> String {
    let escaped = |text: &str| {
        let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let protect =
            |letter: char| "}#~/\"\\".contains(letter).then_some('\\').into_iter().chain([letter]);
        xml(&words).chars().flat_map(protect).collect::<String>().replace('=', "&\\#61;")
    };
    let choice = |kind: &str, options: &mut dyn Iterator<Item = &str>, right: &str| {
        let marked = options
            .map(|option| format!("{}{}", if option == right { "=" } else { "" }, escaped(option)));
        format!("{{1:{kind}:{}}}", marked.collect::<Vec<_>>().join("~"))
    };
    if !part.options.is_empty() {
        let options = &mut part.options.iter().map(|(text, _)| text.as_str());
        return format!("<p>{}</p>", choice("MULTICHOICE_V", options, &part.answer()));
    }
    let number = |answer: &str| answer.replace('−', "-").parse::<i64>().ok();
    let targets = targets(part);
    let row = |item: &super::Item| {
        let answer = match number(&item.answer) {
            Some(number) => format!("{{1:NUMERICAL:={number}:0}}"),
            None if targets.contains(&item.answer) => {
                choice("MULTICHOICE", &mut targets.iter().map(String::as_str), &item.answer)
            }
            None => format!("{{1:SHORTANSWER:={}}}", escaped(&item.answer).replace('*', "\\*")),
        };
        format!("<p>{}: {answer}</p>", html::prose(&item.label).replace('{', "&#123;"))
    };
    part.items.iter().map(row).collect()
}
