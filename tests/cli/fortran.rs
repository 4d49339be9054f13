//! Fortran 77: gfortran as the judge of what it prints, and how it is allocated and linked.

use std::process::Command;

use crate::programs::plain_programs;
use crate::support::{
    Desk, assert_contains, files, has_extension, output_with_input, read, repository, single_spaced,
};

#[test]
#[ignore = "needs gfortran"]
fn samples_and_test_programs_print_what_gfortran_prints() {
    let mut paths = [files(&repository("samples"), "f"), plain_programs()].concat();
    paths.retain(|path| has_extension(path, &["f", "f90"]));
    assert!(paths.len() >= 8, "only {} programs are compared", paths.len());

    for path in paths {
        let name = path.file_name().unwrap().to_str().unwrap();
        let program = read(&path);
        let desk = Desk::with_file(name, &program);

        // framewise tells the form from the text, but gfortran would go by the extension.
        let form = if program.starts_with(['C', ' ']) { "-ffixed-form" } else { "-ffree-form" };
        desk.tool(&format!("gfortran -std=legacy -fno-automatic {form} {name} -o p"));

        let comments = program.lines().filter_map(|line| line.split_once("@input"));
        let input: String = comments.flat_map(|(_, input)| [input.trim(), "\n"]).collect();
        let output = output_with_input(&mut Command::new(desk.path("p")), input);
        let theirs = String::from_utf8(output.stdout).unwrap();
        assert_eq!(desk.ok(&format!("run {name}")), theirs, "{path:?}");
    }
}

#[test]
fn common_blocks_come_first_and_then_each_record_in_link_order() {
    let desk = Desk::with_samples();
    for (flag, address_of_k, address_of_n) in [("", 4, 6), ("--link-order TOTAL,RAIN", 6, 5)] {
        let state = desk.json(&format!("state rainfall.f --at 'leave TOTAL' {flag}"));
        assert_eq!(state["frames"][0]["addresses"]["K"], address_of_k, "{flag}");
        assert_eq!(state["frames"][1]["addresses"]["N"], address_of_n, "{flag}");
    }

    let linked = single_spaced(&desk.ok("figure link rainfall.f --format txt"));
    assert_contains(&linked, &["So N of TOTAL moves from 5 to 6"]);
    desk.fails("figure link rainfall.f --link-order SNOW", 2, &["SNOW", "no such unit"]);
    desk.fails("figure link ledger.pas", 1, &["only Fortran's units"]);
}

#[test]
fn an_array_that_is_passed_whole_is_named_whole() {
    let program = "\
integer a(3)
call s(a, 3)
call s(a(2), 2)
end
subroutine s(k, n)
integer k(n)
end
";
    let tree = Desk::with_file("p.f", program).ok("figure tree p.f --format txt");
    assert_contains(&tree, &["s(a,3)", "s(a(2),2)"]);
}

/// Passes a substring, a constant and a routine, and lays an array over a string.
const STRINGS: &str = "\
character name*8, days(2)*3, letter(8), line*80
equivalence (name, letter)
external show
data days /'MON', 'TUE'/
name = 'BACKUS'
line = 'HELLO'
call apply(show, name(2:4), 'A B', days(2))
end
subroutine apply(p, text, more, day)
character*(*) text, more
character*3 day
call p(text(:2))
end
subroutine show(s)
character*(*) s
end
";

#[test]
fn strings_are_drawn_whole_and_their_parts_are_named_as_substrings() {
    let desk = Desk::with_file("p.f90", STRINGS);

    for alloc in ["static", "stack"] {
        let command = format!("figure stack p.f90 --at 'enter show' --alloc {alloc} --format txt");
        let figure = desk.ok(&command);
        assert_contains(&figure, &["EQUIVALENCE (name, letter)", "'BACKUS  '", "'HELLO   …'"]);
        assert_contains(&figure, &["days(2)", "'TUE'", "LEN(text)", "show(name(2:3))"]);
        assert_contains(&figure, &["apply(show,name(2:4),'A␣B',days(2))"]);
    }
}

#[test]
fn only_a_trace_with_strings_or_equivalence_needs_version_2() {
    let desk = Desk::with_file("strings.f90", STRINGS);
    desk.write("formats.f90", "print '(I3)', 7\nend\n");

    assert_contains(&desk.ok("trace strings.f90"), &["\"version\":2"]);
    assert_contains(&desk.ok("trace formats.f90"), &["\"version\":1"]);
}

#[test]
fn a_main_program_with_no_variables_is_still_drawn() {
    let desk = Desk::with_file("p.f90", "program hello\nprint *, 'hello'\nend\n");
    assert_contains(&desk.ok("figure stack p.f90 --hide caption"), &["STATIC AREA", ">hello<"]);
}
