//! What is said about the heap and about undefined behaviour: leaks, the moments that notes pick,
//! and the lesson of a run that fails.

use crate::support::{Desk, all_files, assert_contains, between, repository, single_spaced};

/// The headings and the paragraphs of the moments in a page of notes.
fn moments_of(page: &str) -> String {
    let section = between(page, "## Moments worth a closer look\n", "\n## ");
    let lines = section.lines().filter(|line| !line.is_empty() && !line.starts_with("!["));
    lines.map(|line| format!("{line}\n")).collect()
}

/// A figure of the stack as text, on one line.
fn figure(desk: &Desk, file: &str, moment: &str) -> String {
    single_spaced(&desk.ok(&format!("figure stack {file} --at '{moment}' --format txt")))
}

#[test]
fn notes_tell_what_each_program_does_with_memory() {
    let desk = Desk::with_samples();
    desk.copy("tests/stories", "stories");
    desk.ok("notes stories reverse.c search-tree.c strings.c dangling.c list.pas -o out");

    let mut text = String::new();
    for name in desk.names("out").iter().filter(|name| name.ends_with(".md")) {
        text += &format!("== {name}\n{}\n", moments_of(&desk.read(&format!("out/{name}"))));
    }
    insta::assert_snapshot!(text);

    // Each branch of a phrase that these programs take must also work in Polish.
    desk.ok("notes stories -o polish --locale pl");
}

#[test]
fn the_terminal_names_each_error_in_the_words_of_its_language() {
    let desk = Desk::empty();
    desk.copy("tests/stories", "");

    let mut text = String::new();
    for path in all_files(&repository("tests/stories")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let done = desk.run(&format!("run {name}"));
        if let Some(message) = done.err.lines().find(|line| line.starts_with("error")) {
            text += &format!("{name}: {message}\n");
        }
    }
    insta::assert_snapshot!(text);
}

#[test]
fn the_samples_in_c_print_what_they_should() {
    let desk = Desk::with_samples();
    assert_eq!(desk.ok("run reverse.c"), "30\n20\n10\n");
    assert_eq!(desk.ok("run search-tree.c"), "20\n30\n35\n40\n50\n70\n80\n");
    assert_eq!(desk.ok("run strings.c"), "bat bat cat\n");
    assert_eq!(desk.fails("run dangling.c", 1, &["use after free", "line 20"]).out, "10\n");
}

#[test]
fn a_run_that_misuses_memory_gets_a_warning_and_a_last_slide() {
    let desk = Desk::with_samples();
    desk.warns("notes dangling.c -o out", &["the run stops", "use after free"]);
    for each in ["lesson", "statement"] {
        desk.warns(&format!("slides dangling.c --each {each} -o {each}"), &["use after free"]);
        assert_contains(desk.read_all(each, "svg").last().unwrap(), &["Use after free"]);
    }
}

#[test]
fn a_zero_is_a_key_only_if_the_program_has_stored_it() {
    let desk = Desk::empty();
    desk.write(
        "p.c",
        "#include <stdlib.h>
         struct node { int key; struct node *next; };
         int main(void) {
             struct node *p = calloc(1, sizeof *p);
             p->key = 0;
             p->next = p;
             free(p);
         }",
    );
    assert_contains(&figure(&desk, "p.c", "line 7"), &["the next field of node 0"]);
}

#[test]
fn slides_tell_of_a_read_of_what_has_no_value() {
    let desk = Desk::empty();
    desk.copy("tests/stories", "");
    desk.warns("slides unset-next.c -o out", &["unassigned"]);
    assert_contains(&desk.read_all("out", "svg").concat(), &["Undefined behaviour"]);
}

#[test]
fn a_slide_shades_the_line_that_it_tells_of() {
    let desk = Desk::empty();
    desk.copy("tests/stories", "");

    for (file, moment, line) in [("counting-out.c", "line 13 #2", 12), ("ring.c", "leak", 13)] {
        desk.ok(&format!("slides {file} --at '{moment}' -o {line}"));
        let slide = desk.read_all(&line.to_string(), "svg").concat();

        // The number of the shaded line is drawn just after its band.
        let rows: Vec<&str> = slide.lines().collect();
        let number = format!(">{line}</text>");
        let is_shaded = |pair: &[&str]| pair[0].starts_with("<rect") && pair[1].ends_with(&number);
        assert!(rows.windows(2).any(is_shaded), "{file}");
    }
}

#[test]
fn an_overrun_marks_its_index_and_no_valid_element() {
    let desk = Desk::empty();
    desk.copy("tests/stories", "");
    let svg = desk.ok("figure stack bytes-for-elements.c --at error --format svg");

    let is_marked = |value: &str| {
        let ending = format!(">{value}</text>");
        svg.lines().any(|row| row.contains("font-weight") && row.ends_with(&ending))
    };
    assert!(is_marked("2"));
    assert!(!is_marked("1"));
}

/// Loses a block in line 9, and goes on to make, pass, return and free others.
const DRIP: &str = "program Drip;
type Link = ^integer;
var p, q: Link;
  function Fresh(n: integer): Link;
  var row: array [1..n] of Link;
  begin new(row[n]); Fresh := row[n] end;
begin
  new(p);
  new(p);
  q := Fresh(2);
  dispose(q);
  writeln(q^)
end.";

#[test]
fn a_leak_stays_marked_at_every_point_and_nothing_else_is() {
    let desk = Desk::with_pascal(DRIP);
    let later = ["leak", "call Fresh", "enter Fresh", "new #3", "return Fresh", "dispose", "error"];
    for flags in ["", "--alloc heap", "--convention x86", "--access display"] {
        for moment in later {
            let text = figure(&desk, &format!("p.pas {flags}"), moment);
            assert_eq!(text.matches("integer, unreachable").count(), 1, "{moment} {flags}: {text}");
            assert_contains(&text, &["line 9", "new(p)"]);
        }
    }
    assert!(!figure(&desk, "p.pas", "new #2").contains("unreachable"));
}

#[test]
fn a_record_that_with_holds_has_not_leaked() {
    let desk = Desk::empty();
    desk.copy("tests/stories", "");
    assert!(!figure(&desk, "pointers.pas", "line 44").contains("loses 4"));
    assert_contains(&figure(&desk, "pointers.pas", "leak #2"), &["line 43", "p := nil"]);
}

#[test]
fn a_long_list_is_lost_by_its_head() {
    let desk = Desk::with_pascal(
        "program p; type Link = ^Node; Node = record key: integer; next: Link end;
         var head, last: Link; i: integer;
         begin new(head); head^.key := 0; last := head;
           for i := 1 to 30000 do begin new(last^.next); last := last^.next; last^.key := i end;
           last := nil;
           head := nil
         end.",
    );
    assert_contains(&figure(&desk, "p.pas", "end"), &["line 6", "Another 30000 blocks"]);
}

#[test]
fn the_heap_has_moments_that_give_way_to_a_routine_of_the_same_name() {
    let desk = Desk::with_samples();
    for (word, synonym) in [("new #2", "malloc #2"), ("dispose main", "free main")] {
        assert_eq!(figure(&desk, "reverse.c", word), figure(&desk, "reverse.c", synonym));
    }
    assert_contains(&figure(&desk, "search-tree.c", "link #last"), &["left field of node 40"]);
    desk.fails("figure stack reverse.c --at leak", 1, &["never comes", "0 leaks"]);

    desk.write(
        "p.pas",
        "program p; procedure leak; var q: ^char; begin new(q) end; begin leak end.",
    );
    assert_eq!(figure(&desk, "p.pas", "leak"), figure(&desk, "p.pas", "enter leak"));
    assert_contains(&figure(&desk, "p.pas", "lost"), &["it went when leak returned"]);
}
