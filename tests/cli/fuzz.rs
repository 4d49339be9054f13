//! Seeded damage to each kind of text that framewise reads. It may be refused, but never by a panic.

use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::support::{Desk, files, repository};

const ROUNDS: u64 = 60;
const LIMITS: &str = "--max-steps 20000 --max-cells 100000 --max-text 100000 --max-figures 40";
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
fn pieces(text: &str) -> Vec<&str> {
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|letter: char| !letter.is_alphanumeric()).unwrap_or(rest.len());
        let piece;
        (piece, rest) = rest.split_at(word.max(first.len_utf8()));
        pieces.push(piece);
    }
    pieces
}

/// One of `texts`, with a few pieces changed. Like for like gets past the parser most often.
fn damaged(rng: &mut Rng, texts: &[String]) -> String {
    let mut own = pieces(&texts[rng.usize(..texts.len())]);
    let other = pieces(&texts[rng.usize(..texts.len())]);
    for _ in 0..rng.usize(1..4) {
        let (at, from) = (rng.usize(..own.len()), rng.usize(..other.len()));
        match rng.u8(..8) {
            0 => own[at] = "",
            1 => own[at] = ODDITIES[rng.usize(..ODDITIES.len())],
            2 => drop(own.splice(at..at, other[from..].iter().copied().take(rng.usize(1..20)))),
            _ => {
                let class: fn(char) -> bool =
                    if rng.bool() { char::is_numeric } else { char::is_alphabetic };
                let pool = if rng.u8(..4) == 0 { [&other, ODDITIES].concat() } else { own.clone() };
                let places: Vec<usize> =
                    (0..own.len()).filter(|&at| own[at].starts_with(class)).collect();
                let likes: Vec<&str> =
                    pool.into_iter().filter(|piece| piece.starts_with(class)).collect();
                if let Some((at, like)) = rng.choice(places).zip(rng.choice(likes)) {
                    own[at] = like;
                }
            }
        }
    }
    own.concat()
}

/// Puts damaged text into `file`, and runs one of `commands`, in which `TEXT` is that text too.
fn fuzz(desk: &Desk, texts: &[String], file: &str, commands: &[String]) {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let (mut finds, mut rounds) = (Vec::new(), 0);
    while rounds < ROUNDS || Instant::now() < end {
        let rng = &mut Rng::with_seed(rounds);
        let text = damaged(rng, texts);
        desk.write(file, &text);
        let word = shlex::try_quote(&text).unwrap_or("''".into());
        let line = commands[rng.usize(..commands.len())].replace("TEXT", &word);
        let done = desk.run(&line);
        if done.status > 2 {
            let kept = format!("{}/{rounds}-{file}", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&kept, &text).unwrap();
            finds.push(format!("{kept}: {line}\n{}", done.err));
        }
        rounds += 1;
    }
    println!("{file}: {rounds} rounds");
    assert!(finds.is_empty(), "{}", finds.join("\n"));
}

fn fuzz_programs(extensions: &[&str], file: &str) {
    let folders = ["samples", "tests/programs", "tests/errors"].map(repository);
    let paths =
        folders.iter().flat_map(|folder| extensions.iter().flat_map(|end| files(folder, end)));
    let texts: Vec<String> = paths.map(|path| std::fs::read_to_string(path).unwrap()).collect();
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
    fuzz(&Desk::new(), &texts, file, &commands.map(|command| format!("{command} {file} {LIMITS}")));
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
    fuzz_programs(&["f"], "p.f");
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
    fuzz(&Desk::new(), &texts.map(String::from), "moment", &[command]);
}

#[test]
fn traces() {
    let desk = Desk::new();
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
