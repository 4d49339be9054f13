//! Fortran 77: what it prints, how it is allocated and linked, and what is refused.

use serde_json::json;

use crate::support::{Desk, files, repository, rows};

fn fortran(program: &str) -> Desk {
    let desk = Desk::new();
    desk.write("p.f", program);
    desk
}

/// Programs in both forms, each with what it prints, spacing aside.
const PROGRAMS: [(&str, &str); 6] = [
    (
        "program p\ninteger a(3)\ndata a /4, 5, 6/\ncall s(a, 3)\nprint *, sign(2.0, -1.0), isign(-3, 0), idim(2, 5), dim(5.5, 2.0)\nend\nsubroutine s(k, n)\ndimension k(1)\nprint *, k(n)\nend\n",
        "6 -2.00000000 3 0 3.50000000",
    ),
    (
        "      PROGRAM P\n      DIMENSION M(2,3)\n      DO 10 J = 1, 3\n      DO 10 I = 1, 2\n   10 M(I,J) = 10*I\n     &  + J\n      PRINT *, M\n      PRINT *, I, J\n      END\n",
        "11 21 12 22 13 23 3 4",
    ),
    (
        "program p\nlogical ok\nx = 7/2\ny = 7/2.0\nk = y**2\nok = x .lt. y .and. .not. k > 12\nprint *, x, y, k, ok, 2**3**2, -2**2\nend\n",
        "3.00000000 3.50000000 12 T 512 -4",
    ),
    (
        "program p\nn = 3\n5 if (n .eq. 0) goto 9\nif (mod(n, 2) .eq. 1) then\nprint *, 'odd'\nelse if (n .gt. 5) then\nstop\nelse\nprint *, 'even'\nend if\nn = n - 1\ngo to 5\n9 continue\ndo i = 10, 1, -4\nprint *, i\nend do\nend\n",
        "odd even odd 10 6 2",
    ),
    (
        "program p\ninteger v(4)\ndata v /1, 2, 3, 4/\ncall twice(v(3), 2)\nk = 1\ncall bump(k, k)\nprint *, v, k\nend\nsubroutine twice(w, n)\ninteger w(n)\ndo i = 1, n\nw(i) = 2 * w(i)\nend do\nend\nsubroutine bump(i, j)\ni = i + 1\nj = j + 1\nend\n",
        "1 2 6 8 3",
    ),
    (
        "program p\ncommon a, b /n/ k\na = 1\nb = 2\nk = 5\nprint *, f(0.5)\nprint *, k\nend\nfunction f(x)\ncommon v(2)\ncommon /n/ j\nj = j + 1\nf = v(1) + v(2) + x\nreturn\nend\n",
        "3.50000000 6",
    ),
];

#[test]
fn programs_print_what_they_should() {
    for (program, printed) in PROGRAMS {
        let out = fortran(program).ok("run p.f");
        assert_eq!(out.split_whitespace().collect::<Vec<_>>().join(" "), printed, "{program}");
    }
}

#[test]
#[ignore = "needs gfortran"]
fn samples_and_test_programs_print_what_gfortran_prints() {
    let samples = files(&repository("samples"), "f");
    assert!(samples.len() >= 2);
    let samples = samples.iter().map(|path| std::fs::read_to_string(path).unwrap());
    for program in samples.chain(PROGRAMS.map(|(program, _)| program.to_owned())) {
        let desk = fortran(&program);
        let form = if program.starts_with(['C', ' ']) { "-ffixed-form" } else { "-ffree-form" };
        desk.tool(&format!("gfortran -std=legacy -fno-automatic {form} p.f -o p"));
        let input = program.lines().filter_map(|line| Some(line.split_once("@input")?.1));
        let input: String = input.flat_map(|line| [line, "\n"]).collect();
        let ran = crate::support::output_with_input(
            &mut std::process::Command::new(desk.path("p")),
            input,
        );
        assert_eq!(desk.ok("run p.f"), String::from_utf8(ran.stdout).unwrap(), "{program}");
    }
}

#[test]
fn common_blocks_come_first_and_then_each_record_in_link_order() {
    let desk = Desk::new();
    for (flag, k, n) in [("", 4, 6), ("--link-order TOTAL,RAIN", 6, 5)] {
        let state = desk.json(&format!("state rainfall.f --at 'leave TOTAL' {flag}"));
        let addresses = |frame: usize| &state["frames"][frame]["addresses"];
        assert_eq!((&addresses(0)["K"], &addresses(1)["N"]), (&json!(k), &json!(n)), "{flag}");
    }
    let linked = rows(&desk.ok("figure link rainfall.f --format txt")).join("\n");
    assert!(linked.contains("So N of TOTAL moves from 5 to 6"), "{linked}");
    desk.fails("figure link rainfall.f --link-order SNOW", 2, &["SNOW"]);
    desk.fails("figure link ledger.pas", 1, &["Fortran"]);
}

#[test]
fn a_slip_is_told_with_its_place() {
    for (program, words) in [
        ("program p\ngoto 7\nend\n", "7"),
        ("program p\ncall nowhere\nend\n", "nowhere"),
        ("program p\ncall s(1, 2)\nend\nsubroutine s(i)\nend\n", "argument"),
        ("program p\nif (1 .eq. 1) then\nend\n", "IF"),
        ("program p\nx = (1 +\nend\n", "expected"),
        ("program p\nequivalence (a, b)\nend\n", "EQUIVALENCE"),
    ] {
        fortran(program).fails("run p.f", 1, &[words, "p.f:"]);
    }
    let recursive = fortran("program p\ncall s\nend\nsubroutine s\ncall s\nend\n");
    recursive.fails("run p.f", 1, &["no recursion", "p.f:5"]);
}

#[test]
fn an_array_that_is_passed_whole_is_named_whole() {
    let desk = fortran(
        "integer a(3)\ncall s(a, 3)\ncall s(a(2), 2)\nend\nsubroutine s(k, n)\ninteger k(n)\nend\n",
    );
    let tree = desk.ok("figure tree p.f --format txt");
    assert!(tree.contains("s(a,3)") && tree.contains("s(a(2),2)"), "{tree}");
}
