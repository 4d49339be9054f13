//! `cargo bench` prints the table of `book/src/speed.md`; `cargo bench -- trace` prints a part of it.
//!
//! Each part is a function that prints its rows. `measure.rs` runs and times the commands.
#![allow(clippy::disallowed_methods, clippy::disallowed_macros)]

mod measure;

use std::fs::File;
use std::io::{BufRead, BufReader};

use measure::{Bench, repository};

/// Prints a row of the table. `is_met` says whether what was measured meets the target.
fn row(what: &str, measured: &str, target: &str, is_met: bool) {
    let verdict = if is_met { "" } else { ": MISSED" };
    println!("| {what} | {measured} | {target}{verdict} |");
}

/// Many stack figures, against the same from Python's memory_graph.
fn figures(bench: &Bench) {
    const FIGURES: usize = 354;
    let ours = bench.framewise(
        "figure stack fib.pas --input 10 --at 'every enter fib, every return fib' -o out",
    );
    assert_eq!(bench.files("out", "svg").len(), FIGURES);
    let peer = bench.python("figures.py");
    assert_eq!(bench.files("peer", "svg").len(), FIGURES);

    let ratio = peer.seconds / ours.seconds;
    let measured = format!(
        "{:.3} s; memory_graph {:.2} s, {ratio:.0} times as long",
        ours.seconds, peer.seconds
    );
    row(&format!("{FIGURES} stack figures of fib(10)"), &measured, "50 times", ratio >= 50.0);
}

/// The machine, against CPython on the same algorithm.
fn run(bench: &Bench) {
    for (what, stem, flags) in
        [("fib(30)", "fib", "--input 30"), ("a sieve to 3 million", "sieve", "")]
    {
        let ours = bench.framewise(&format!("run {stem}.pas {flags}"));
        let peer = bench.python(&format!("{stem}.py"));
        assert_eq!(ours.printed, peer.printed);

        let ratio = ours.seconds / peer.seconds;
        let measured =
            format!("{:.3} s, {ratio:.2} of CPython's {:.3} s", ours.seconds, peer.seconds);
        row(&format!("`run` of {what}"), &measured, "At most 1.5", ratio <= 1.5);
    }
}

/// Two peaks of memory are the same if they differ by less than this, as two runs of one command can.
const SAME_MEBIBYTES: f64 = 0.5;

/// The rate of logging, and that a longer log takes no more memory.
fn trace(bench: &Bench) {
    let short = bench.framewise("trace fib.pas --input 19 -o trace.jsonl");
    let long = bench.framewise("trace fib.pas --input 24 -o trace.jsonl");

    // The first line is the header.
    let lines = BufReader::new(File::open(bench.path("trace.jsonl")).unwrap()).lines();
    let events = lines.count() - 1;
    let rate = events as f64 / long.seconds / 1e6;

    let measured = format!(
        "{rate:.1} million events a second, in {:.1} MiB; fib(19) takes {:.1} MiB",
        long.mebibytes, short.mebibytes
    );
    let is_met = rate >= 1.0 && long.mebibytes < short.mebibytes + SAME_MEBIBYTES;
    row("`trace` of fib(24), to a file", &measured, "1 million, in constant memory", is_met);
}

/// That finding a moment at the end of a longer run takes no more memory.
fn late_moment(bench: &Bench) {
    let short = bench.framewise("figure stack fib.pas --input 24 --at 'enter fib #last'");
    let long = bench.framewise("figure stack fib.pas --input 29 --at 'enter fib #last'");

    let measured = format!(
        "{:.1} MiB and {:.1} s; fib(24) takes {:.1} MiB",
        long.mebibytes, long.seconds, short.mebibytes
    );
    let is_met = long.mebibytes < 64.0 && long.mebibytes < short.mebibytes + SAME_MEBIBYTES;
    row(
        "A figure at `enter fib #last` of fib(29)",
        &measured,
        "Under 64 MiB, and the same",
        is_met,
    );
}

/// Compares the time for an input of `size` with that for one ten times as large. `prepare` writes
/// the input of a size, and gives the command for it.
fn tenfold(bench: &Bench, what: &str, size: usize, prepare: fn(&Bench, usize) -> String) {
    let small = bench.framewise(&prepare(bench, size)).seconds;
    let large = bench.framewise(&prepare(bench, 10 * size)).seconds;

    let sizes = format!("{size} and {} {what}", 10 * size);
    let measured = format!("{small:.3} s, {large:.3} s: {:.1} times", large / small);
    row(&sizes, &measured, "At most 12 times", large <= 12.0 * small);
}

/// That time grows no faster than the input.
fn scaling(bench: &Bench) {
    tenfold(bench, "procedures, for `notes`", 1_000, many_procedures);
    tenfold(bench, "calls, for `notes`", 10_000, many_calls);
    tenfold(bench, "blocks, for `render`", 100, many_blocks);
    tenfold(bench, "variants, for `exam`", 20, many_variants);
}

fn many_procedures(bench: &Bench, count: usize) -> String {
    let mut program = String::from("program Long;\nvar sum: integer;\n");
    for n in 0..count {
        program += &format!("procedure p{n}(k: integer);\nvar v: integer;\n");
        program += &format!("begin v := k + {n}; if v > 5 then sum := sum + 1 end;\n");
    }

    program += "begin sum := 0;\n";
    for n in 0..count {
        program += &format!("p{n}(1);\n");
    }
    program += "writeln(sum) end.";

    bench.write("long.pas", &program);
    "notes long.pas -o out".into()
}

fn many_calls(bench: &Bench, count: usize) -> String {
    let program = format!(
        "var i, sum: longint; procedure add(k: longint); begin sum := sum + k mod 3 end;\n\
         begin sum := 0; for i := 1 to {count} do add(i); writeln(sum) end."
    );
    bench.write("busy.pas", &program);
    "notes busy.pas -o out".into()
}

fn many_blocks(bench: &Bench, count: usize) -> String {
    let mut document = String::new();
    for n in 0..count {
        let input = 2 + n % 4;
        document += &format!("Text.\n\n```framewise stack file=fib.pas input={input}\n```\n\n");
    }
    bench.write("blocks.md", &document);
    "render blocks.md -o out".into()
}

fn many_variants(bench: &Bench, count: usize) -> String {
    std::fs::copy(repository("samples/exam.md"), bench.path("exam.md")).unwrap();
    format!("exam exam.md --variants {count} -o out")
}

/// The time to build the manual, and the size of its largest page.
fn course(bench: &Bench) {
    bench.copy("book", "book");
    bench.copy("samples", "samples");
    let cost = bench.framewise("book build book");
    let pages = bench.files("book/book", "html");
    let largest = pages.iter().map(|path| path.metadata().unwrap().len()).max().unwrap();

    let measured = format!(
        "{:.2} s ({:.2} s elapsed); its largest page has {} kB",
        cost.seconds,
        cost.elapsed,
        largest / 1000
    );
    let is_met = cost.seconds < 2.0 && largest < 1_000_000;
    row("`book build` of this book", &measured, "Under 2 s and 1 MB", is_met);
}

fn main() {
    // Cargo adds flags of its own, such as `--bench`.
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
