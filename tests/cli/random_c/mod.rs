//! Random C programs, which must print what they print when gcc compiles them.
//!
//! `RANDOM_C_PROGRAMS` sets how many are compared, and `RANDOM_C_SEED` the seed of the first. A
//! program that fails is kept in `target/tmp/`.

mod generator;

use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use crate::support::Desk;

/// Settings under which a C program must print the same.
const VARIATIONS: &[&str] = &[
    "--blocks merged",
    "--alloc heap",
    "--access display",
    "--convention x86",
    "--argument-order right-to-left",
];

/// A run stops once so many programs have failed.
const MAX_FAILURES: usize = 10;

fn seeds(default_count: u64) -> Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = setting("RANDOM_C_SEED").unwrap_or(0);
    first..first + setting("RANDOM_C_PROGRAMS").unwrap_or(default_count)
}

/// Gives each program to `check`, as `p.c` in a folder of its own, on all cores.
fn check_programs(seeds: Range<u64>, check: impl Fn(&Desk, u64) -> Result<(), String> + Sync) {
    let seeds = Mutex::new(seeds);
    let failures = Mutex::new(Vec::new());
    let next_seed = || {
        let may_go_on = failures.lock().unwrap().len() < MAX_FAILURES;
        seeds.lock().unwrap().next().filter(|_| may_go_on)
    };

    let work = || {
        while let Some(seed) = next_seed() {
            let program = generator::program(seed);
            if let Err(failure) = check(&Desk::with_file("p.c", &program), seed) {
                let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("random-{seed}.c"));
                std::fs::write(&kept, program).unwrap();
                failures.lock().unwrap().push(format!("{}: {failure}", kept.display()));
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });

    let failures = failures.into_inner().unwrap();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// The output of a command that must end well. It may warn only that the order of evaluation may
/// matter, since the checker cannot always tell that it does not.
fn quiet_output(desk: &Desk, line: &str) -> Result<String, String> {
    let done = desk.run(line);
    let mut warnings = done.err.lines().filter(|line| line.starts_with("warning: "));
    let is_of_order = |warning: &str| warning.contains("order") || warning.contains("may change");
    if done.status != 0 || !warnings.all(is_of_order) {
        return Err(format!("framewise {line}\n{}", done.err));
    }
    Ok(done.out)
}

fn expect_output(desk: &Desk, line: &str, expected: &str) -> Result<(), String> {
    let output = quiet_output(desk, line)?;
    if output == expected {
        return Ok(());
    }

    let is_same = |(found, expected): &(&str, &str)| found == expected;
    let index = output.lines().zip(expected.lines()).take_while(is_same).count();
    let found = output.lines().nth(index);
    let expected = expected.lines().nth(index);
    Err(format!("line {} of framewise {line} is {found:?}, not {expected:?}", index + 1))
}

/// Checks that the program prints the same under other settings, and from a saved trace.
fn expect_output_every_way(desk: &Desk, expected: &str) -> Result<(), String> {
    for flags in VARIATIONS {
        expect_output(desk, &format!("run p.c {flags}"), expected)?;
    }
    desk.write("p.jsonl", quiet_output(desk, "trace p.c")?);
    expect_output(desk, "run p.jsonl", expected)
}

/// What the program prints when gcc compiles it with these flags.
fn gcc_output(desk: &Desk, flags: &str) -> String {
    desk.tool(&format!("gcc -w -pipe {flags} p.c -o p -lm"));
    desk.tool(&shlex::try_quote(desk.path("p").to_str().unwrap()).unwrap())
}

#[test]
fn random_programs_run_alike_under_every_setting() {
    check_programs(0..4, |desk, _| {
        let output = quiet_output(desk, "run p.c")?;
        assert!(output.lines().count() > 5, "{output}");
        expect_output_every_way(desk, &output)
    });
}

#[test]
#[ignore = "needs gcc"]
fn random_programs_print_what_gcc_prints() {
    check_programs(seeds(2000), |desk, seed| {
        let expected = gcc_output(desk, "-O0");
        expect_output(desk, "run p.c", &expected)?;
        if seed.is_multiple_of(40) { expect_output_every_way(desk, &expected) } else { Ok(()) }
    });
}

#[test]
#[ignore = "needs gcc, with its sanitizers"]
fn random_programs_are_well_defined() {
    const SANITIZERS: &str = "-fsanitize=undefined,address,float-cast-overflow,float-divide-by-zero \
                              -fno-sanitize-recover=all";

    check_programs(seeds(30), |desk, _| {
        let agrees = gcc_output(desk, SANITIZERS) == gcc_output(desk, "-O1");
        if agrees { Ok(()) } else { Err("its output depends on how it is compiled".to_owned()) }
    });
}
