//! Seeded damage to each kind of text that framewise reads. It may be refused, but never by a panic.

use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::directives::without_directives;
use crate::support::{Desk, all_files, has_extension, read, repository};

/// How many texts each test damages. `FUZZ_SECONDS` makes each go on for that long.
const MIN_ROUNDS: u64 = 60;

/// These keep a damaged program that never ends from taking long.
const LIMITS: &str = "--max-steps 20000 --max-cells 100000 --max-text 100000 --max-figures 40";

/// Tokens that lexers and parsers are likely to get wrong.
const ODDITIES: &[&str] = &[
    "0",
    "1",
    "-1",
    "4294967295",
    "9223372036854775807",
    "1e308",
    "null",
    "é",
    "…",
    "“",
    "'",
    "\"",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    ";",
    "\n",
    "\0",
    "^",
    "@",
    "&",
    "*",
    "#",
    "$",
    "..",
    "/*",
];

/// Runs of letters and digits, and each other character alone.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let word_length = rest.find(|ch: char| !ch.is_alphanumeric()).unwrap_or(rest.len());
        let (token, after) = rest.split_at(word_length.max(first.len_utf8()));
        tokens.push(token);
        rest = after;
    }
    tokens
}

/// The texts to damage, each as its tokens.
struct Corpus<'t>(Vec<Vec<&'t str>>);

impl<'t> Corpus<'t> {
    /// A text at random. A longer one is likelier, or the many tiny programs would crowd out the rest.
    fn choose(&self, rng: &mut Rng) -> &[&'t str] {
        let mut position = rng.usize(..self.0.iter().map(Vec::len).sum::<usize>());
        for text in &self.0 {
            if position < text.len() {
                return text;
            }
            position -= text.len();
        }
        unreachable!("the position is within some text")
    }

    /// One of the texts, with a few tokens changed.
    fn damaged(&self, rng: &mut Rng) -> String {
        let mut text = self.choose(rng).to_vec();
        let donor = self.choose(rng);
        for _ in 0..rng.usize(1..4) {
            let place = rng.usize(..text.len());
            match rng.u8(..8) {
                0 => text[place] = "",
                1 => text[place] = ODDITIES[rng.usize(..ODDITIES.len())],
                2 => {
                    let stretch = donor[rng.usize(..donor.len())..].iter().take(rng.usize(1..20));
                    text.splice(place..place, stretch.copied());
                }
                _ => replace_like_with_like(rng, &mut text, donor),
            }
        }
        text.concat()
    }
}

/// Puts a number in place of a number, or a word in place of a word. Such damage most often gets
/// past the parser.
fn replace_like_with_like<'t>(rng: &mut Rng, text: &mut [&'t str], donor: &[&'t str]) {
    let is_like: fn(char) -> bool = if rng.bool() { char::is_numeric } else { char::is_alphabetic };
    let mut replacements =
        if rng.u8(..4) == 0 { [donor, ODDITIES].concat() } else { text.to_vec() };
    replacements.retain(|token| token.starts_with(is_like));
    let places: Vec<usize> = (0..text.len()).filter(|&at| text[at].starts_with(is_like)).collect();

    if let Some(place) = rng.choice(places)
        && let Some(replacement) = rng.choice(replacements)
    {
        text[place] = replacement;
    }
}

/// Puts damaged text into `file`, and runs one of `commands`, in which `TEXT` is that text too.
fn fuzz(desk: &Desk, texts: &[String], file: &str, commands: &[String]) {
    let corpus = Corpus(texts.iter().map(|text| tokens(text)).collect());
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let deadline = Instant::now() + Duration::from_secs(seconds);

    let mut crashes = Vec::new();
    let mut accepted = 0;
    let mut round = 0;
    while round < MIN_ROUNDS || Instant::now() < deadline {
        let rng = &mut Rng::with_seed(round);
        let text = corpus.damaged(rng);
        desk.write(file, &text);

        // Text with a zero byte cannot be an argument.
        let argument = shlex::try_quote(&text).unwrap_or("''".into());
        let line = commands[rng.usize(..commands.len())].replace("TEXT", &argument);
        let done = desk.run(&line);
        match done.status {
            0 => accepted += 1,
            1 | 2 => {}
            _ => {
                let kept = format!("{}/{round}-{file}", env!("CARGO_TARGET_TMPDIR"));
                std::fs::write(&kept, &text).unwrap();
                crashes.push(format!("{kept}: {line}\n{}", done.err));
            }
        }
        round += 1;
    }

    println!("{file}: {round} rounds, {accepted} accepted");
    assert!(crashes.is_empty(), "{}", crashes.join("\n"));
    assert!(accepted > 0, "every text was refused, so little was tried");
}

/// Damages the samples and test programs that have one of `extensions`, and runs them as `file`.
fn fuzz_programs(extensions: &[&str], file: &str) {
    let mut texts = Vec::new();
    for folder in ["samples", "tests/programs", "tests/errors"] {
        for path in all_files(&repository(folder)) {
            if has_extension(&path, extensions) {
                // Damage to a comment would be wasted.
                texts.push(without_directives(&path, &read(&path)));
            }
        }
    }

    let commands = [
        "run",
        "run --scope dynamic",
        "run --pass name --access display",
        "run --pass value-result --blocks merged",
        "figure stack --format txt",
        "figure flow --case hash-table",
        "figure expansion --pass value-result",
        "figure code --at 'step 9'",
        "notes -o out",
    ];
    let commands = commands.map(|command| format!("{command} {file} {LIMITS}"));
    fuzz(&Desk::empty(), &texts, file, &commands);
}

#[test]
fn pascal() {
    fuzz_programs(&["pas"], "p.pas");
}

#[test]
fn c() {
    fuzz_programs(&["c", "js"], "p.c");
}

#[test]
fn pl0() {
    fuzz_programs(&["pl0"], "p.pl0");
}

#[test]
fn p_code() {
    fuzz_programs(&["pm0"], "p.pm0");
}

#[test]
fn fortran() {
    fuzz_programs(&["f", "f90"], "p.f");
}

#[test]
fn moments() {
    let texts = [
        "enter Post #2",
        "every enter, every return",
        "line 5 #2",
        "every enter Post when amount * 2 > 3 and total <> 0",
        "call Pay #1",
        "step 30",
        "deepest",
        "start, end",
    ];
    let command = format!("state ledger.pas {LIMITS} --at=TEXT");
    fuzz(&Desk::with_samples(), &texts.map(String::from), "moment", &[command]);
}

#[test]
fn traces() {
    let desk = Desk::with_samples();
    let runs = [
        "ledger.pas --access display",
        "list.pas",
        "escape.pas",
        "adder.js",
        "levels.pl0",
        "rainfall.f",
        "grades.pas --case jump-table --instructions",
        "blocks.c --scope dynamic",
    ];
    let texts = runs.map(|run| desk.ok(&format!("trace {run}")));
    let commands =
        ["state t.jsonl --at 'every enter'", "figure memory t.jsonl", "notes t.jsonl -o out"];
    fuzz(&desk, &texts, "t.jsonl", &commands.map(String::from));
}
