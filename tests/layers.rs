//! Reads `src/` and `templates/`, and holds them to the layering of the architecture.
//!
//! The rules are in [`import_fault`], [`may_name_a_language`] and [`language_comparisons`]. The
//! rest finds the paths that a file mentions, and what each of them leads to.
#![allow(clippy::disallowed_methods)]

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The folders of `src/`, from top to bottom. Each imports only from those after it.
const LAYERS: &[&str] = &[
    "cli", "api", "document", "render", "figure", "machine", "compile", "front", "ir", "trace",
    "settings", "source",
];

/// The layers that draw a run, and know of it only by its trace.
const AFTER_THE_TRACE: &[&str] = &["document", "render", "figure"];
/// The layers that make a run.
const BEFORE_THE_TRACE: &[&str] = &["machine", "compile", "front", "ir"];
/// The layers that know of a program only by its IR.
const BACK_END: &[&str] = &["machine", "compile"];

/// The text of each file, by its path from `src/` or `templates/`.
type Files = BTreeMap<String, String>;

/// The segments of a path, such as `["front", "pascal", "parse"]`.
type Segments = Vec<String>;

// The rules.

/// Why `module` may not import `target`, if it may not. Both paths start at the crate's root.
fn import_fault(
    module: &[String],
    target: &[String],
    front_ends: &BTreeSet<String>,
) -> Option<String> {
    let from = module.first()?.as_str();
    let to = target.first()?.as_str();
    if to == "*" || target == ["front", "*"] {
        return Some("a glob hides which folders are imported".into());
    }

    let rank = |name: &str| LAYERS.iter().position(|layer| *layer == name);
    if rank(to)? < rank(from)? {
        return Some(format!("{from} imports {to}, which is above it"));
    }
    if AFTER_THE_TRACE.contains(&from) && BEFORE_THE_TRACE.contains(&to) {
        return Some(format!("{from} imports {to}, but the trace is the only bridge"));
    }
    if BACK_END.contains(&from) && to == "front" {
        return Some(format!("{from} imports front, but may know only the IR"));
    }

    if from == "front" && to == "front" {
        let importer = module.get(1)?;
        let imported = target.get(1)?;
        if imported != importer && front_ends.contains(imported) {
            return Some(format!("front/{importer} imports the front end {imported}"));
        }
    }
    None
}

/// Whether the code at `mention` may ask which language a program is in.
fn may_name_a_language(mention: &Mention) -> bool {
    match mention.file.as_str() {
        "front/mod.rs" => true,
        "trace/notation.rs" => mention.scopes.contains(&Scope::Function("of_version_1".into())),
        file => ["api/", "cli/", "settings/"].iter().any(|folder| file.starts_with(folder)),
    }
}

/// Whether a path ends in a variant of `Language`, or in all of them.
fn names_a_language(path: &[String]) -> bool {
    let [.., owner, member] = path else { return false };
    // An associated constant is all in capitals, but so is the variant `C`.
    let is_constant = member.len() > 1 && !member.contains(char::is_lowercase);
    let is_variant = member.starts_with(char::is_uppercase) && !is_constant;
    owner == "Language" && (is_variant || member == "*")
}

/// Each breach of the rules in the files of `src/`, as `file:line: reason`.
fn violations(files: &Files) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    let mut front_ends = BTreeSet::new();
    let mut mentions = Vec::new();
    for (file, text) in files {
        if ["lib.rs", "main.rs", "allocator.rs"].contains(&file.as_str()) {
            continue;
        }
        let module = module_of(file);
        if !LAYERS.contains(&module[0].as_str()) {
            found.insert(format!("{file}:1: {} has no place among the layers", module[0]));
        }
        if module[0] == "front" && module.len() > 1 && module[1] != "common" {
            front_ends.insert(module[1].clone());
        }
        mentions.extend(Scanner::scan(file, text));
    }

    let aliases = aliases(&mentions);
    for mention in &mentions {
        let place = format!("{}:{}", mention.file, mention.line);
        for target in meanings(mention.target(), &aliases) {
            if let Some(fault) = import_fault(&mention.module(), &target, &front_ends) {
                found.insert(format!("{place}: {fault}"));
            }
            if names_a_language(&target) && !may_name_a_language(mention) {
                found.insert(format!("{place}: a variant of Language is named"));
            }
        }
    }
    found
}

/// The Tera tags of a template that have both the variable `language` and a comparison.
fn language_comparisons(template: &str) -> Vec<&str> {
    let mut found = Vec::new();
    let mut rest = template;
    while let Some(start) = rest.find('{') {
        rest = &rest[start..];
        let close = match rest.get(..2) {
            Some("{{") => "}}",
            Some("{%") => "%}",
            Some("{#") => "#}",
            _ => "{",
        };
        let tag = &rest[..length_through(rest, 0, close)];
        rest = &rest[tag.len()..];

        // Quotes alternate, so every other part is outside a string.
        let code: String = tag.split(['"', '\'']).step_by(2).collect();
        let has_word = |word| code.split(|ch| !is_in_name(ch)).any(|other| other == word);
        let compares =
            code.contains("==") || code.contains("!=") || has_word("in") || has_word("is");
        if close != "#}" && has_word("language") && compares {
            found.push(tag);
        }
    }
    found
}

// From text to tokens.

/// A name, `::`, or one other character.
struct Token<'t> {
    text: &'t str,
    line: usize,
}

fn is_in_name(ch: char) -> bool {
    ch.is_alphanumeric() || ch == '_'
}

/// The length of `text` up to the end of the first `close` after `start`, or all of it.
fn length_through(text: &str, start: usize, close: &str) -> usize {
    text[start..].find(close).map_or(text.len(), |offset| start + offset + close.len())
}

/// The tokens of Rust or LALRPOP text, without its comments, strings and characters.
fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut line = 1;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if let Some(length) = ignored_length(rest) {
            line += rest[..length].matches('\n').count();
            rest = &rest[length..];
            continue;
        }

        let length = if is_in_name(first) {
            rest.find(|ch| !is_in_name(ch)).unwrap_or(rest.len())
        } else if rest.starts_with("::") {
            2
        } else {
            first.len_utf8()
        };
        tokens.push(Token { text: &rest[..length], line });
        rest = &rest[length..];
    }
    tokens
}

/// The length of the white space, comment or literal that `text` starts with, if any.
fn ignored_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [first, ..] if first.is_ascii_whitespace() => Some(1),
        [b'/', b'/', ..] => Some(length_through(text, 0, "\n")),
        [b'/', b'*', ..] => Some(block_comment_length(text)),
        [b'"', ..] | [b'\'', b'\\', ..] => Some(quoted_length(text)),
        [b'\'', ..] => {
            // With no closing quote after one character, it is a lifetime.
            let (offset, third) = text.char_indices().nth(2)?;
            (third == '\'').then_some(offset + 1)
        }
        [b'r', ..] | [b'b' | b'c', b'r', ..] => raw_string_length(text),
        _ => None,
    }
}

/// The length of a `/* */` comment, within which others may be nested.
fn block_comment_length(text: &str) -> usize {
    let mut length = 2;
    loop {
        match &text.as_bytes()[length..] {
            [] => return length,
            [b'*', b'/', ..] => return length + 2,
            [b'/', b'*', ..] => length += block_comment_length(&text[length..]),
            _ => length += 1,
        }
    }
}

/// The length of a literal that ends with the quote that it starts with, and may have escapes.
fn quoted_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut offset = 1;
    while bytes[offset] != bytes[0] {
        offset += if bytes[offset] == b'\\' { 2 } else { 1 };
    }
    offset + 1
}

/// The length of a literal such as `r#"..."#`. There is none if the `r` only starts a name.
fn raw_string_length(text: &str) -> Option<usize> {
    let (_, after_prefix) = text.split_once('r')?;
    let after_hashes = after_prefix.trim_start_matches('#');
    let body = after_hashes.strip_prefix('"')?;
    let hashes = "#".repeat(after_prefix.len() - after_hashes.len());
    Some(length_through(text, text.len() - body.len(), &format!("\"{hashes}")))
}

// From tokens to paths.

/// What a pair of braces belongs to.
#[derive(Clone, PartialEq)]
enum Scope {
    Module(String),
    Function(String),
    /// An `impl` for the type of this name.
    Impl(String),
    Other,
}

/// One path in the code, whether in a `use` or inline.
struct Mention {
    file: String,
    line: usize,
    /// The braces that it stands in, outermost first.
    scopes: Vec<Scope>,
    /// The path as it is written, after the prefixes of any groups around it.
    path: Segments,
    /// The name by which a `use` makes it known.
    binds: Option<String>,
}

/// The module that a file holds. A grammar is a module too, named after its file.
fn module_of(file: &str) -> Segments {
    let (stem, _extension) = file.rsplit_once('.').unwrap();
    stem.trim_end_matches("/mod").split('/').map(String::from).collect()
}

impl Mention {
    /// The module that it stands in.
    fn module(&self) -> Segments {
        let mut module = module_of(&self.file);
        for scope in &self.scopes {
            if let Scope::Module(name) = scope {
                module.push(name.clone());
            }
        }
        module
    }

    /// Its path from the crate's root. Another crate's path comes out as one within the module,
    /// which breaks no rule.
    fn target(&self) -> Segments {
        let mut target = self.module();
        for segment in &self.path {
            match segment.as_str() {
                "crate" => target.clear(),
                "super" => drop(target.pop()),
                "self" => {}
                "Self" => target.push(self.implemented_type().to_owned()),
                _ => target.push(segment.clone()),
            }
        }
        target
    }

    fn implemented_type(&self) -> &str {
        for scope in self.scopes.iter().rev() {
            if let Scope::Impl(name) = scope {
                return name;
            }
        }
        "Self"
    }
}

/// Finds the paths of one file.
struct Scanner<'t> {
    file: &'t str,
    tokens: Vec<Token<'t>>,
    position: usize,
    scopes: Vec<Scope>,
    is_in_use: bool,
    mentions: Vec<Mention>,
}

impl<'t> Scanner<'t> {
    fn scan(file: &'t str, text: &'t str) -> Vec<Mention> {
        let mut scanner = Self {
            file,
            tokens: tokens(text),
            position: 0,
            scopes: Vec::new(),
            is_in_use: false,
            mentions: Vec::new(),
        };
        scanner.scan_items();
        assert!(scanner.scopes.is_empty(), "{file} has a brace that is never closed");
        scanner.mentions
    }

    /// The text of the token `ahead` places on, which is empty past the end.
    fn peek(&self, ahead: usize) -> &'t str {
        self.tokens.get(self.position + ahead).map_or("", |token| token.text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek(0) == text;
        if is_next {
            self.position += 1;
        }
        is_next
    }

    fn scan_items(&mut self) {
        // What the next `{` will open.
        let mut heading = Scope::Other;
        while self.position < self.tokens.len() {
            let token = self.peek(0);
            if token.starts_with(is_in_name) && token != "use" && self.peek(1) == "::" {
                self.scan_tree(Vec::new());
                continue;
            }

            self.position += 1;
            match token {
                "use" => {
                    self.is_in_use = true;
                    self.scan_tree(Vec::new());
                    self.is_in_use = false;
                }
                "mod" => heading = Scope::Module(self.peek(0).into()),
                "fn" if heading == Scope::Other => heading = Scope::Function(self.peek(0).into()),
                "impl" if heading == Scope::Other => heading = Scope::Impl(self.before_brace()),
                ";" => heading = Scope::Other,
                "{" => self.scopes.push(std::mem::replace(&mut heading, Scope::Other)),
                "}" => assert!(self.scopes.pop().is_some(), "{} has a stray brace", self.file),
                _ => {}
            }
        }
    }

    /// The last token before the next `{`.
    fn before_brace(&self) -> String {
        let heading = self.tokens[self.position..].iter().take_while(|token| token.text != "{");
        heading.last().map_or("", |token| token.text).to_owned()
    }

    /// Reads the rest of a path that starts with `path`. It may branch, as `a::{b, c::d}` does.
    fn scan_tree(&mut self, mut path: Segments) {
        loop {
            if self.eat("{") {
                while !self.eat("}") {
                    let start = self.position;
                    self.scan_tree(path.clone());
                    self.eat(",");
                    assert!(self.position > start, "{} has a group that is not paths", self.file);
                }
                return;
            }

            let segment = self.peek(0);
            if segment.starts_with(is_in_name) || segment == "*" {
                path.push(segment.to_owned());
                self.position += 1;
            }
            if !self.eat("::") {
                break;
            }
        }

        let line = self.tokens[self.position - 1].line;
        let mut binds = None;
        if self.is_in_use && self.eat("as") {
            binds = Some(self.peek(0).to_owned());
            self.position += 1;
        } else if self.is_in_use {
            binds = path.iter().rfind(|segment| *segment != "self").cloned();
        }
        let scopes = self.scopes.clone();
        self.mentions.push(Mention { file: self.file.to_owned(), line, scopes, path, binds });
    }
}

/// For each name that a `use` binds, by its path from the crate's root, the path that it stands for.
fn aliases(mentions: &[Mention]) -> BTreeMap<Segments, Segments> {
    let mut aliases = BTreeMap::new();
    for mention in mentions {
        if let Some(name) = &mention.binds {
            let mut alias = mention.module();
            alias.push(name.clone());
            aliases.insert(alias, mention.target());
        }
    }
    aliases
}

/// `path`, and what it becomes as each import or re-export in it is followed.
fn meanings(mut path: Segments, aliases: &BTreeMap<Segments, Segments>) -> Vec<Segments> {
    let mut meanings = vec![path.clone()];
    // `use parse::parse` binds a name that starts its own path, so each is followed only once.
    let mut followed = BTreeSet::new();
    loop {
        let mut prefixes = (1..=path.len()).filter_map(|end| aliases.get_key_value(&path[..end]));
        let Some((alias, target)) = prefixes.find(|(alias, _)| !followed.contains(alias)) else {
            return meanings;
        };
        followed.insert(alias);
        path = [target, &path[alias.len()..]].concat();
        meanings.push(path.clone());
    }
}

// The tests.

/// The files in a folder of the repository, and below it, whose names `is_wanted` accepts.
fn read_folder(folder: &str, is_wanted: fn(&str) -> bool) -> Files {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut files = Files::new();
    let mut pending = vec![root.clone()];
    while let Some(path) = pending.pop() {
        let name = path.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if is_wanted(&name) {
            files.insert(name, std::fs::read_to_string(path).unwrap());
        }
    }
    files
}

#[test]
fn the_source_keeps_to_its_layers() {
    let files = read_folder("src", |name| name.ends_with(".rs") || name.ends_with(".lalrpop"));
    for layer in LAYERS {
        assert!(files.contains_key(&format!("{layer}/mod.rs")), "src/{layer} is gone");
    }

    let report: String = violations(&files).iter().map(|fault| format!("\nsrc/{fault}")).collect();
    assert!(report.is_empty(), "{report}");
}

#[test]
fn no_built_in_template_compares_the_language() {
    let templates = read_folder("templates", |name| !name.starts_with('.'));
    assert!(templates.contains_key("wording/en.toml"));

    for (name, text) in &templates {
        let tags = language_comparisons(text);
        assert!(tags.is_empty(), "templates/{name} should ask the notation: {tags:?}");
    }
}

/// The violations in a crate of two front ends, to which `file` is added.
fn violations_with(file: &str, text: &str) -> Vec<String> {
    let files = [
        ("front/mod.rs", "pub use pascal::repair;"),
        ("front/pascal/mod.rs", ""),
        ("front/c/mod.rs", ""),
        ("front/common/mod.rs", ""),
        (file, text),
    ];
    let files = files.into_iter().map(|(file, text)| (file.to_owned(), text.to_owned())).collect();
    violations(&files).into_iter().collect()
}

#[test]
fn each_kind_of_violation_is_caught() {
    for (file, text, reason) in [
        ("heap/mod.rs", "", "heap has no place"),
        ("util.rs", "", "util has no place"),
        ("trace/a.rs", "use crate::ir::Program;", "trace imports ir, which is above it"),
        ("api/a.rs", "use crate::cli;", "api imports cli, which is above it"),
        ("figure/a.rs", "use crate::machine::Live;", "the only bridge"),
        ("render/a.rs", "use crate::compile::Code;", "the only bridge"),
        ("document/a.rs", "use crate::front::parse;", "the only bridge"),
        ("document/a.rs", "use crate::ir::Program;", "the only bridge"),
        ("machine/a.rs", "use crate::front::parse;", "only the IR"),
        ("compile/a.rs", "use crate::front::parse;", "only the IR"),
        ("front/c/a.rs", "use crate::front::pascal::Token;", "front/c imports the front end"),
        ("front/common/a.rs", "use crate::front::c::Token;", "front/common imports the front end"),
        ("figure/a.rs", "fn f() { Language::Pascal }", "variant of Language"),
        ("front/c/mod.rs", "fn f() { Language::C }", "variant of Language"),
        ("trace/notation.rs", "fn of_version_1() {} fn f() { Language::C }", "variant of Language"),
        ("trace/a.rs", "fn of_version_1() { Language::C }", "variant of Language"),
    ] {
        let found = violations_with(file, text);
        assert!(found.len() == 1 && found[0].contains(reason), "{file}: {text}\n{found:?}");
    }
}

#[test]
fn a_violation_is_caught_however_it_is_written() {
    for (file, text) in [
        ("figure/a.rs", "use crate::{source::{Span, Source}, machine};"),
        ("figure/a.rs", "use {std::fmt, crate::machine as engine};"),
        ("figure/a.rs", "use super::super::machine::Live;"),
        ("figure/mod.rs", "use super::machine::Live;"),
        ("figure/a.rs", "mod tests { use super::super::super::machine::Live; }"),
        ("figure/a.rs", "fn f<'a>(live: &'a crate::machine::Live<'a>) {}"),
        ("figure/a.rs", "fn f() { Vec::<crate::machine::Live>::new() }"),
        ("figure/a.rs", "macro_rules! m { () => { $crate::machine::run() } }"),
        ("figure/a.rs", r#"fn f() { g('"', '\'', "\\", r"\", crate::machine::run()) }"#),
        ("figure/a.rs", "use crate::*;"),
        ("figure/a.rs", "use crate as root; fn f() { root::machine::run() }"),
        ("front/c/grammar.lalrpop", "use crate::front::pascal::Token;"),
        ("front/c/grammar.lalrpop", r#"Name = "{" => super::super::pascal::name();"#),
        ("front/c/a.rs", "use crate::front::{self}; fn f() { front::pascal::parse() }"),
        ("front/c/a.rs", "use crate::front::repair;"),
        ("front/c/mod.rs", "use super::*;"),
        ("figure/a.rs", "use crate::settings::Language::{self, Pl0};"),
        ("figure/a.rs", "use crate::settings::Language::*;"),
        ("figure/a.rs", "use crate::settings::Language as L; fn f() { L::C }"),
        ("figure/a.rs", "impl Words for Language { fn f() { Self::C } }"),
    ] {
        let found = violations_with(file, &format!("/* Line 1. */\n{text}"));
        let place = format!("{file}:2: ");
        assert!(found.len() == 1 && found[0].starts_with(&place), "{file}: {text}\n{found:?}");
    }
}

#[test]
fn what_the_rules_allow_is_not_reported() {
    for (file, text) in [
        ("figure/a.rs", "use crate::{settings::Language, trace::State};"),
        ("figure/a.rs", "// crate::machine\n/* /* nested */ crate::machine */"),
        ("figure/a.rs", r##"fn f() { g("\" crate::machine", r#"" Language::C"#) }"##),
        ("figure/a.rs", "mod tests { use super::super::machine; }"),
        ("figure/a.rs", "fn f() { Language::of_fence(Language::NAMES[0]) }"),
        ("machine/a.rs", "use crate::{compile::Code, ir::Program};"),
        ("front/c/a.rs", "use crate::front::{Parsed, c::Token, common::Scopes};"),
        ("front/mod.rs", "fn f() { pascal::parse(Language::Pascal); self::c::parse() }"),
        ("api/a.rs", "fn f() { crate::front::parse(Language::C) }"),
        ("cli/a.rs", "fn f() { Language::C }"),
        ("settings/a.rs", "fn f() { Language::C }"),
        ("trace/notation.rs", "fn of_version_1() { match l { Language::C => {} } }"),
    ] {
        let found = violations_with(file, text);
        assert!(found.is_empty(), "{file}: {text}\n{found:?}");
    }
}

#[test]
fn a_template_may_print_the_language_but_not_compare_it() {
    for tag in [
        r#"{% if run.language == "c" %}"#,
        "{%- elif 'c' != language -%}",
        "{{ 'null' if run.language in ['c'] else 'nil' }}",
        r#"{% if language is starting_with(pat="p") %}"#,
    ] {
        assert_eq!(language_comparisons(&format!("a {{ b }} {tag} c")), [tag]);
    }

    let allowed = "The language is {{ language }}. {# language == 1 #} {% if x == 'language' %}";
    assert!(language_comparisons(allowed).is_empty());
}
