//! `cargo bench` prints the table of `book/src/speed.md`; `cargo bench -- trace` prints a part of it.
#![allow(clippy::disallowed_methods, clippy::disallowed_macros)]

mod measure;

use std::io::{BufRead, BufReader};

use measure::{Bench, files, repository};

fn row(what: &str, measured: &str, target: &str, holds: bool) {
    println!("| {what} | {measured} | {target}{} |", if holds { "" } else { ": MISSED" });
}

fn figures(bench: &Bench) {
    let count = |folder| {
        files(&bench.path(folder))
            .iter()
            .filter(|path| path.extension() == Some("svg".as_ref()))
            .count()
    };
    let ours = bench.framewise(
        "figure stack fib.pas --input 10 --at 'every enter fib, every return fib' -o out",
    );
    assert_eq!(count("out"), 354);
    let peer = bench.python("figures.py");
    assert_eq!(count("peer"), 354);
    let ratio = peer.seconds / ours.seconds;
    let measured = format!(
        "{:.3} s; memory_graph {:.2} s, {ratio:.0} times as long",
        ours.seconds, peer.seconds
    );
    row("354 stack figures of fib(10)", &measured, "50 times", ratio >= 50.0);
}

fn run(bench: &Bench) {
    for (what, stem, flags) in
        [("fib(30)", "fib", "--input 30"), ("a sieve to 3 million", "sieve", "")]
    {
        let (ours, peer) = (
            bench.framewise(&format!("run {stem}.pas {flags}")),
            bench.python(&format!("{stem}.py")),
        );
        assert_eq!(ours.printed, peer.printed);
        let ratio = ours.seconds / peer.seconds;
        let measured =
            format!("{:.3} s, {ratio:.2} of CPython's {:.3} s", ours.seconds, peer.seconds);
        row(&format!("`run` of {what}"), &measured, "At most 1.5", ratio <= 1.5);
    }
}

/// Two peaks of memory are the same if they differ by less than this, as two runs of one command can.
const SAME_MEBIBYTES: f64 = 0.5;

fn trace(bench: &Bench) {
    let [short, long] =
        [19, 24].map(|n| bench.framewise(&format!("trace fib.pas --input {n} -o trace.jsonl")));
    let lines =
        BufReader::new(std::fs::File::open(bench.path("trace.jsonl")).unwrap()).lines().count();
    let rate = (lines - 1) as f64 / long.seconds / 1e6;
    let measured = format!(
        "{rate:.1} million events a second, in {:.1} MiB; fib(19) takes {:.1} MiB",
        long.mebibytes, short.mebibytes
    );
    let holds = rate >= 1.0 && long.mebibytes < short.mebibytes + SAME_MEBIBYTES;
    row("`trace` of fib(24), to a file", &measured, "1 million, in constant memory", holds);
}

fn late_moment(bench: &Bench) {
    let [short, long] = [24, 29].map(|n| {
        bench.framewise(&format!("figure stack fib.pas --input {n} --at 'enter fib #last'"))
    });
    let measured = format!(
        "{:.1} MiB and {:.1} s; fib(24) takes {:.1} MiB",
        long.mebibytes, long.seconds, short.mebibytes
    );
    let holds = long.mebibytes < (short.mebibytes + SAME_MEBIBYTES).min(64.0);
    row("A figure at `enter fib #last` of fib(29)", &measured, "Under 64 MiB, and the same", holds);
}

/// `prepare` writes the input of a size, and gives the command for it.
fn tenfold(bench: &Bench, what: &str, size: usize, prepare: impl Fn(usize) -> String) {
    let [small, large] = [size, 10 * size].map(|size| bench.framewise(&prepare(size)).seconds);
    let measured = format!("{small:.3} s, {large:.3} s: {:.1} times", large / small);
    row(
        &format!("{size} and {} {what}", 10 * size),
        &measured,
        "At most 12 times",
        large <= 12.0 * small,
    );
}

fn scaling(bench: &Bench) {
    tenfold(bench, "procedures, for `notes`", 1_000, |size| {
        let declared = (0..size).map(|n| format!("procedure p{n}(k: integer);\nvar v: integer;\nbegin v := k + {n}; if v > 5 then sum := sum + 1 end;\n"));
        let (declared, called): (String, String) =
            declared.zip((0..size).map(|n| format!("p{n}(1);\n"))).unzip();
        bench.write("long.pas", &format!("program Long;\nvar sum: integer;\n{declared}begin sum := 0;\n{called}writeln(sum) end."));
        "notes long.pas -o out".into()
    });
    tenfold(bench, "calls, for `notes`", 10_000, |size| {
        let program = format!(
            "var i, sum: longint; procedure add(k: longint); begin sum := sum + k mod 3 end;\nbegin sum := 0; for i := 1 to {size} do add(i); writeln(sum) end."
        );
        bench.write("busy.pas", &program);
        "notes busy.pas -o out".into()
    });
    tenfold(bench, "blocks, for `render`", 100, |size| {
        let block = |n: usize| {
            format!("Text.\n\n```framewise stack file=fib.pas input={}\n```\n\n", 2 + n % 4)
        };
        bench.write("blocks.md", &(0..size).map(block).collect::<String>());
        "render blocks.md -o out".into()
    });
    std::fs::copy(repository("samples/exam.md"), bench.path("exam.md")).unwrap();
    tenfold(bench, "variants, for `exam`", 20, |size| {
        format!("exam exam.md --variants {size} -o out")
    });
}

fn course(bench: &Bench) {
    bench.copy("book", "book");
    bench.copy("samples", "samples");
    let cost = bench.framewise("book build book");
    let pages = files(&bench.path("book/book"))
        .into_iter()
        .filter(|path| path.extension() == Some("html".as_ref()));
    let largest = pages.map(|path| path.metadata().unwrap().len()).max().unwrap();
    let measured = format!(
        "{:.2} s ({:.2} s elapsed); its largest page has {} kB",
        cost.seconds,
        cost.elapsed,
        largest / 1000
    );
    row(
        "`book build` of this book",
        &measured,
        "Under 2 s and 1 MB",
        cost.seconds < 2.0 && largest < 1_000_000,
    );
}

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts = [
        ("figures", figures as fn(&Bench)),
        ("run", run),
        ("trace", trace),
        ("late-moment", late_moment),
        ("scaling", scaling),
        ("course", course),
    ];
    println!("| What | Measured | Target |\n|---|---|---|");
    for (name, part) in parts {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            part(&Bench::new());
        }
    }
}
