//! C is drawn and explained as C: a static area, blocks within frames, and its own notation.

use serde_json::json;

use crate::support::{Desk, KINDS, assert_contains, column, rows, single_spaced};
use crate::svg_geometry::arrow_ends_at;

const SHADOWS: &str = r#"#include <stdio.h>
int x = 1;
int count(void) {
    static int calls = 0;
    calls++;
    return calls + x;
}
int main(void) {
    int x = 2;
    {
        int x = 3;
        for (int i = 0; i < 2; i++) {
            int y = count();
            x += y;
        }
        // @after
        for (int i = 10; i < 11; i++) {
            x += i;
            // @second
        }
        printf("%d ", x);
    }
    printf("%d\n", x);
    return 0;
}
"#;

const POINTERS: &str = r#"#include <stddef.h>
struct point { int x, y; };
int grid[2][3];
int twice(int n) { return 2 * n; }
int *pick(int *from) { return from + 1; }
int main(int argc, char **argv) {
    int v[4] = {5, 6, 7, 8};
    int next = 9;
    int *end = v + 4;
    int *second = pick(v);
    int *cell = &grid[1][2];
    struct point corner = {1, 2};
    const struct point *whole = &corner;
    int *member = &corner.x;
    char word[8] = "hi\n";
    const char *tail = "text" + 2;
    int (*op)(int) = twice;
    int *none = NULL;
    union { int i; float f; } number;
    number.f = 1.5f;
    // @here
    return 0;
}
"#;

/// The rows of a figure as text, with one space between words.
fn figure(desk: &Desk, arguments: &str) -> Vec<String> {
    rows(&desk.ok(&format!("figure {arguments} --format txt")))
}

fn assert_has_rows(found: &[String], wanted: &[&str]) {
    for row in wanted {
        assert!(found.iter().any(|line| line == row), "no row `{row}` in {found:#?}");
    }
}

#[test]
fn globals_are_static_and_blocks_lie_within_their_function() {
    let desk = Desk::with_file("p.c", SHADOWS);
    let stack = figure(&desk, "stack p.c --at 'leave count'");
    let expected = [
        "STATIC AREA",
        "globals x 1",
        "statics of count calls 1",
        "STACK, grows down",
        "main x (hidden by line 11) 2",
        "block in lines 10–22",
        "x 3",
        "i 0",
        "block in lines 12–15",
        "y ?",
        "count result 2",
        "control link → main",
    ];
    assert_eq!(stack[2..14], expected);

    assert_eq!(
        desk.ok("figure tree p.c --format txt").lines().take(3).collect::<Vec<_>>(),
        ["main", "  count", "  count"]
    );
}

#[test]
fn nothing_speaks_of_links_depths_or_routines_that_c_lacks() {
    let desk = Desk::with_file("p.c", SHADOWS);
    desk.ok("notes p.c -o out");
    let mut texts = vec![desk.read("out/p.md"), desk.ok("slides p.c --each statement -o -")];
    for kind in KINDS.iter().filter(|&&kind| kind != "display") {
        texts.push(desk.ok(&format!("figure {kind} p.c --at 'enter count' --format txt")));
    }

    for text in texts {
        for word in ["access link", "static chain", "depth ", "block1", "`global`", "main program"]
        {
            assert!(!text.contains(word), "`{word}` is in {text}");
        }
    }
}

#[test]
fn a_frame_has_an_access_link_only_if_its_function_is_nested() {
    let program = "int outer(int n) {
        if (n > 0) { int k = 2; int inner(int m) { return m * k + n; } return inner(1); }
        return 0;
    }
    int main(void) { return outer(3); }";
    let desk = Desk::with_file("p.c", program);

    let outer = figure(&desk, "frame p.c --routine outer");
    assert!(outer.iter().any(|row| row.starts_with("−3 n int")), "{outer:#?}");
    assert!(!outer.join(" ").contains("access link"));

    let lookup = figure(&desk, "lookup p.c --at 'enter inner' --name n").join(" ");
    assert_contains(&lookup, &["access link → outer(3)", "follows 2 − 1 = 1 access link"]);
}

#[test]
fn a_name_means_what_it_does_at_the_place_of_the_moment() {
    let desk = Desk::with_file("p.c", SHADOWS);

    let after = figure(&desk, "names p.c --at @after");
    assert!(!after.iter().any(|row| row.starts_with("i ")), "{after:#?}");

    let second = figure(&desk, "stack p.c --at @second");
    assert_eq!(second.iter().filter(|row| row.starts_with('i')).collect::<Vec<_>>(), ["i 10"]);
}

#[test]
fn values_are_written_as_c_writes_them() {
    let desk = Desk::with_file("p.c", POINTERS);
    assert_has_rows(
        &figure(&desk, "stack p.c --at @here --show number,none,op,tail,word"),
        &[
            "globals grid[0] 0 0 0",
            "main argc 1",
            "end v + 4 (past the end)",
            "second &v[1]",
            "cell &grid[1][2]",
            "whole &corner",
            "member &corner.x",
            r#"word 'h' 'i' '\n' '\0' '\0' '\0' '\0' '\0', the string "hi\n""#,
            r#"tail "text" + 2"#,
            r#"string literals, read-only "text" 't' 'e' 'x' 't' '\0'"#,
            "op twice",
            "none NULL",
            "number.f 1.5",
        ],
    );

    let sequence = figure(&desk, "sequence p.c --at 'return pick'").join(" ");
    assert_contains(&sequence, &["Leaves &v[1] in the result cell, which is where return puts it"]);
}

#[test]
fn an_arrow_ends_under_the_element_that_it_means() {
    let program = "int main(void) { int v[3] = {71, 72, 73}; int *p = &v[1]; return 0; }";
    let desk = Desk::with_file("p.c", program);
    let svg = desk.ok("figure stack p.c --at 'leave main' --hide legend,registers");
    let picture = roxmltree::Document::parse(&svg).unwrap();

    // A value is centred in its cell, and the arrow's last stretch runs up the middle of that.
    let value =
        picture.descendants().find(|node| node.text() == Some("72") && node.has_tag_name("text"));
    let middle = value.unwrap().attribute("x").unwrap();
    let mut paths = picture.descendants().filter_map(|node| node.attribute("d"));
    let reaches =
        |path: &str| path.split(|sign: char| !sign.is_ascii_digit()).any(|number| number == middle);
    assert!(paths.any(reaches), "no arrow reaches x = {middle} in {svg}");
}

#[test]
fn state_keeps_the_frames_and_the_place_of_each_variable() {
    let desk = Desk::with_file("p.c", SHADOWS);
    let state = desk.json("state p.c --at 'enter count'");
    assert_eq!(column(&state, "routine"), json!(["global", "main", "block1", "block2", "count"]));
    assert_eq!(column(&state, "depth"), json!([1, 2, 3, 4, 2]));
    assert_eq!(state["frames"][0]["variables"], json!({"x": 1}));
    assert_eq!(state["statics"], json!({"count.calls": 0}));

    let state = desk.json("state p.c --at 'enter count' --globals static");
    assert_eq!(state["statics"], json!({"x": 1, "count.calls": 0}));
}

#[test]
fn every_discipline_runs_and_gets_notes() {
    let desk = Desk::with_file("p.c", SHADOWS);
    let disciplines = [
        "--access display",
        "--access local-display",
        "--access copied-display",
        "--alloc heap",
        "--alloc static",
        "--convention x86",
        "--convention sebesta",
        "--globals frame",
        "--blocks merged",
    ];
    for (index, flags) in disciplines.iter().enumerate() {
        assert_eq!(desk.ok(&format!("run p.c {flags}")), "18 2\n", "{flags}");
        desk.ok(&format!("notes p.c {flags} -o out{index}"));
    }

    // Under dynamic scope the runs part only where a name means another variable.
    let comparison = single_spaced(&desk.ok("figure compare p.c --vary scope --format txt"));
    assert_contains(&comparison, &["26 2", "at line 6", "Here x is the global one"]);

    let as_blocks = figure(&desk, "stack p.c --globals frame").join(" ");
    assert_contains(&as_blocks, &["global, depth 1", "block1, depth 3", "access link"]);
}

#[test]
fn an_error_lists_calls_and_no_blocks() {
    let program = "int half(int n) {\n{ int zero = 0;\nreturn n / zero; }\n}\nint main(void) {\nreturn half(4);\n}";
    let desk = Desk::with_file("p.c", program);
    let messages = desk.fails("run p.c", 1, &["half, at line 3", "main, at line 6"]).messages();
    assert!(!messages.contains("block") && !messages.contains("global"), "{messages}");
}

#[test]
fn a_question_counts_only_calls() {
    let desk = Desk::with_file("p.c", SHADOWS);
    desk.write("exam.md", "```framewise question file=p.c ask=frames\n```\n");
    desk.ok("exam exam.md -o papers");
    assert_contains(&desk.read("papers/01/key.md"), &["when it holds `main` and `count`"]);
}

#[test]
fn a_saved_trace_is_drawn_as_its_program_is() {
    let desk = Desk::with_file("p.c", POINTERS);
    desk.ok("trace p.c -o p.jsonl");
    for command in ["figure stack", "figure names", "state"] {
        let drawn = |file: &str| desk.ok(&format!("{command} {file} --at @here"));
        assert_eq!(drawn("p.jsonl"), drawn("p.c"), "{command}");
    }
}

const RING: &str = r#"#include <stdlib.h>
struct node { int id; struct node *next; };
int main(void) {
    struct node *last = malloc(sizeof *last);
    last->id = 1;
    last->next = last;
    for (int i = 2; i <= 3; i++) {
        struct node *n = malloc(sizeof *n);
        n->id = i;
        n->next = last->next;
        last->next = n;
        last = n;
    }
    while (last->next != last) {
        struct node *out = last->next;
        last->next = out->next;
        free(out);
    }
    free(last);
}
"#;

const PUSHES: &str = r#"#include <stdlib.h>
struct node { int key; struct node *next; };
void push(struct node **head, int key) {
    struct node *n = malloc(sizeof *n);
    n->key = key;
    n->next = *head;
    *head = n;
}
int main(void) {
    struct node *head = NULL;
    push(&head, 4);
    push(&head, 7);
}
"#;

/// What a figure says in words, on one line.
fn said(desk: &Desk, arguments: &str) -> String {
    figure(desk, arguments).join(" ").replace('`', "")
}

#[test]
fn the_heap_is_drawn_within_main_and_before_it_is_taken_apart() {
    let kept = said(&Desk::with_file("p.c", PUSHES), "heap p.c");
    assert_contains(&kept, &["main head", "From ↑2 the list runs through 7 and 4."]);
    assert!(!kept.contains("never freed"), "{kept}");

    let freed = "while (head) {\nold = head;\nhead = head->next;\nfree(old);\n}\n";
    let program = PUSHES.replace("7);\n", &format!("7);\nstruct node *old;\n{freed}"));
    assert_contains(&said(&Desk::with_file("p.c", program), "heap p.c"), &["main head ↑2"]);
}

#[test]
fn the_caption_of_the_heap_says_what_it_holds() {
    let desk = Desk::with_file("p.c", RING);
    let english = "The heap holds 3 blocks of type struct node. last points to ↑3. \
                   From ↑3 the list runs through 3, 1 and 2, and back to 3.";
    assert_contains(&said(&desk, "heap p.c"), &[english]);
    assert_contains(&said(&desk, "heap p.c --locale pl"), &["Sterta zawiera 3 bloki typu"]);
}

#[test]
fn a_block_is_not_quoted_as_a_statement() {
    let desk = Desk::with_file("p.c", RING);
    desk.ok("slides p.c --each statement -o deck.html");
    let slides = desk.read("deck.html");
    assert_contains(&slides, &["about to enter the block that starts in line 14"]);
    assert!(!slides.contains("about to run {"));
}

#[test]
fn notes_say_whose_variable_a_call_reaches_and_what_it_did_there() {
    let desk = Desk::with_file("p.c", PUSHES);
    desk.ok("notes p.c -o en");
    let expected = [
        "So in `push`, `*head` is `main`'s `head`, and not a copy of it.",
        "The call has changed `main`'s `head` from `NULL` to `↑1`. It has added 1 block to the heap.",
    ];
    assert_contains(&desk.read_all("en", "md").concat().replace('\\', ""), &expected);

    desk.ok("notes p.c --locale pl -o pl");
    let expected =
        ["oznacza zmienną `head` z `main`", "zmieniło `head` w `main` z `NULL` na `↑1`."];
    assert_contains(&desk.read_all("pl", "md").concat(), &expected);
}

#[test]
fn a_reference_ends_on_its_own_element_in_any_language() {
    let has_arrow_to = |index: u32| {
        let desk = Desk::with_pascal(&format!(
            "program p; var seat: array [1..3] of integer;
             procedure take(var s: integer); begin end;
             begin seat[1] := 71; seat[2] := 72; seat[3] := 73; take(seat[{index}]) end."
        ));
        arrow_ends_at(&desk.ok("figure stack p.pas --format svg"), &format!("7{index}"))
    };
    assert!((1..=3).all(has_arrow_to));
}
