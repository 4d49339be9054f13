//! Seeded random edit descriptors and values, which must print as they do with gfortran.

use fastrand::Rng;

use crate::support::Desk;

const STATEMENTS: usize = 2_000;

/// What follows the output of each statement, which may have any number of lines.
const SEPARATOR: &str = "#\n";

/// Numbers that lie on, or next to, a point at which rounding changes the digits or the form.
const HARD_REALS: &[&str] = &[
    "0.0",
    "0.05",
    "0.09999999",
    "0.1",
    "0.125",
    "0.5",
    "0.95",
    "2.5",
    "9.9999",
    "99.95",
    "999.5",
];

fn pick<'c, T: AsRef<str>>(random: &mut Rng, choices: &'c [T]) -> &'c str {
    choices[random.usize(..choices.len())].as_ref()
}

fn real(random: &mut Rng) -> String {
    let mantissa = if random.u8(..8) == 0 {
        pick(random, HARD_REALS).to_owned()
    } else {
        format!("{:.*}", random.usize(1..10), random.f64() * 10.0)
    };

    let (letter, range) = if random.bool() { ('E', 30) } else { ('D', 200) };
    let exponent =
        if random.u8(..4) == 0 { random.i32(-range..=range) } else { random.i32(-2..=3) };
    format!("{}{mantissa}{letter}{exponent}", pick(random, &["", "", "-"]))
}

/// An edit descriptor, and a value that it takes.
fn edit_and_value(random: &mut Rng) -> (String, String) {
    let width = random.usize(1..=16);
    let digits = random.usize(..=width.min(8));

    // A scale factor of 2 needs a decimal, and one of -1 needs two.
    let scale = pick(random, &["0P", "0P", "0P", "1P", "2P", "-1P"]);
    let decimals = digits.max(2);
    let exponent = pick(random, &["", "", "E1", "E3"]);

    let (edits, value) = match random.u8(..8) {
        0 | 1 => {
            let size = 10_i32.pow(random.u32(..10));
            let mut edits = vec!["I0".to_owned(), format!("G{width}.2")];
            for letter in ['I', 'B', 'O', 'Z'] {
                edits.extend([format!("{letter}{width}"), format!("{letter}{width}.{digits}")]);
            }
            (edits, random.i32(-size..size).to_string())
        }
        2 => (vec![format!("L{width}")], pick(random, &[".TRUE.", ".FALSE."]).to_owned()),
        3 => {
            let text = pick(random, &["''", "'ab'", "'hello world'"]);
            (vec!["A".to_owned(), format!("A{width}")], text.to_owned())
        }
        _ => {
            let edits = vec![
                format!("{scale},F{width}.{digits}"),
                format!("{scale},F0.{digits}"),
                format!("{scale},E{width}.{decimals}{exponent}"),
                format!("{scale},D{width}.{decimals}"),
                format!("{scale},ES{width}.{digits}{exponent}"),
                format!("{scale},G{width}.{decimals}{exponent}"),
            ];
            (edits, real(random))
        }
    };
    (pick(random, &edits).to_owned(), value)
}

/// A WRITE of some digits, under a format with groups, repeats and moves that may run out.
fn layout_statement(random: &mut Rng) -> String {
    const CONTROLS: &[&str] = &["1X", "3X", "TR2", "'it''s'", "3Ha,b", "/", "2/", ":", "SP", "SS"];
    const DATA: &[&str] = &["I3", "2I2", "2(I2,1X)", "2('a',2(I1),:,'b')", "I2,TL3,I1", "I1,T9,I2"];

    let mut items = Vec::new();
    for _ in 0..random.usize(1..4) {
        while random.bool() {
            items.push(pick(random, CONTROLS));
        }
        items.push(pick(random, DATA));
    }

    // A line cannot be left open once a tab has gone back over it.
    let may_stay_open = !items.iter().any(|item| item.contains(",T"));
    let endings = ["'.'", "2X", "/", if may_stay_open { "$" } else { ":" }];
    let ending = pick(random, &endings);
    items.push(ending);

    let values: Vec<String> =
        (0..random.usize(..12)).map(|_| random.u8(..10).to_string()).collect();
    let format = items.join(",");
    let advance =
        if may_stay_open && ending != "$" && random.u8(..8) == 0 { ", advance='no'" } else { "" };
    format!("write (*, \"({format})\"{advance}) {}", values.join(", "))
}

fn statement(random: &mut Rng) -> String {
    match random.u8(..8) {
        0 => {
            let values: Vec<String> = (0..3).map(|_| edit_and_value(random).1).collect();
            format!("print *, {}", values.join(", "))
        }
        1 | 2 => layout_statement(random),
        _ => {
            let (edit, value) = edit_and_value(random);
            format!("print \"({},{edit},'|')\", {value}", pick(random, &["SS", "SS", "SP"]))
        }
    }
}

#[test]
#[ignore = "needs gfortran"]
fn random_formats_print_what_gfortran_prints() {
    let mut random = Rng::with_seed(77);
    let statements: Vec<String> = (0..STATEMENTS).map(|_| statement(&mut random)).collect();
    let lines: Vec<String> =
        statements.iter().map(|line| format!("{line}\nprint '(A)', '#'\n")).collect();

    let desk = Desk::with_file("p.f90", lines.concat() + "end\n");
    desk.tool("gfortran -std=legacy -w -ffree-line-length-none p.f90 -o p");
    let theirs = desk.tool(&shlex::try_quote(desk.path("p").to_str().unwrap()).unwrap());
    let ours = desk.ok("run p.f90");

    assert_eq!(theirs.matches(SEPARATOR).count(), STATEMENTS);
    for (statement, pair) in
        statements.iter().zip(ours.split(SEPARATOR).zip(theirs.split(SEPARATOR)))
    {
        assert_eq!(pair.0, pair.1, "{statement}");
    }
    assert_eq!(ours, theirs);
}
