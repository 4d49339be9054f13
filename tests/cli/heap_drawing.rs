//! The heap is drawn as the structures that it holds. The programs are in `tests/structures/`.

use std::fmt::Write;

use crate::support::{Desk, assert_contains, between, files, repository};
use crate::svg_geometry::HeapPicture;

/// The extension of each language that has a program for every structure.
const LANGUAGES: [&str; 2] = ["pas", "c"];

fn desk() -> Desk {
    let desk = Desk::empty();
    desk.copy("tests/structures", "");
    desk
}

/// The pictures that `figure` makes with these `arguments`, none of which may have a fault.
#[track_caller]
fn draw(desk: &Desk, arguments: &str) -> Vec<HeapPicture> {
    _ = std::fs::remove_dir_all(desk.path("out"));
    let command = format!("figure {arguments} --hide legend,caption");
    let svgs = if arguments.contains("every") || arguments.contains(",@") {
        desk.ok(&format!("{command} -o out"));
        desk.read_all("out", "svg")
    } else {
        vec![desk.ok(&command)]
    };

    let pictures: Vec<HeapPicture> = svgs.iter().map(|svg| HeapPicture::new(svg)).collect();
    for (index, picture) in pictures.iter().enumerate() {
        assert_eq!(picture.faults(), Vec::<String>::new(), "{arguments}, figure {}", index + 1);
    }
    pictures
}

#[track_caller]
fn draw_one(desk: &Desk, arguments: &str) -> HeapPicture {
    draw(desk, arguments).remove(0)
}

/// Checks that the nodes with these `keys` run from left to right, joined by level arrows.
#[track_caller]
fn assert_list(picture: &HeapPicture, keys: &[i32]) {
    for &[key, next] in keys.array_windows() {
        assert!(picture.node(key).right < picture.node(next).left, "{key} and {next}");
        assert!(picture.link(key, next).is_level(), "{key} and {next}");
    }
}

/// Checks that each of `keys` is in one place in all the `pictures` that have it.
#[track_caller]
fn assert_still(pictures: &[HeapPicture], keys: impl IntoIterator<Item = i32>) {
    for key in keys {
        let mut places: Vec<_> = pictures.iter().filter_map(|picture| picture.find(key)).collect();
        places.dedup();
        assert_eq!(places.len(), 1, "{key} has these places: {places:?}");
    }
}

#[test]
fn a_list_runs_from_left_to_right_and_names_its_fields_once() {
    for language in LANGUAGES {
        let picture = draw_one(&desk(), &format!("stack list.{language} --at @built"));
        assert_list(&picture, &[10, 20, 30, 40, 50]);
        assert_eq!(picture.arrow_from("head").tip().0, picture.node(10).left);
        assert_eq!(picture.places_of("next").len(), 1);

        // Sentences call a block by its name, which stands over it.
        let name = *picture.places_of("↑5").last().unwrap();
        assert!(picture.node(30).holds(name.centre(), 12.0));
    }
}

#[test]
fn a_list_holds_still_through_insertions_a_deletion_and_a_reversal() {
    for language in LANGUAGES {
        let moments = "every @linking,@built,@unlinked,@freed,every @turned";
        let pictures = draw(&desk(), &format!("stack list.{language} --at '{moments}'"));
        assert_still(&pictures, [10, 20, 30, 40, 50]);

        let [.., built, unlinked, freed, _, _, half_turned, _] = &pictures[..] else { panic!() };
        assert_list(built, &[10, 20, 30, 40, 50]);
        assert!(unlinked.node(10).holds(unlinked.marked[0].centre(), 0.0));
        let (words, _) = freed.words.iter().find(|(text, _)| text.starts_with("freed")).unwrap();
        let ghost = freed.node(words);
        assert_eq!((ghost.left, ghost.top), (built.node(20).left, built.node(20).top));
        assert!(ghost.holds(freed.arrow_from("old").tip(), 0.0));
        assert!(!half_turned.link(40, 30).is_level());
    }
}

#[test]
fn a_sequence_that_begins_within_a_reversal_has_the_nodes_in_their_old_order() {
    let pictures = draw(&desk(), "heap list.c --at 'every @turned'");
    assert_still(&pictures, [10, 30, 40, 50]);
    assert!([10, 30, 40, 50].map(|key| pictures[0].node(key).left).is_sorted());
}

#[test]
fn a_doubly_linked_list_has_its_arrows_side_by_side() {
    for language in LANGUAGES {
        let pictures = draw(
            &desk(),
            &format!("heap doubly.{language} --at 'every @linking,@built,@unlinked'"),
        );
        assert_still(&pictures, [10, 20, 30, 40, 50]);

        let built = &pictures[pictures.len() - 2];
        assert_list(built, &[10, 20, 30, 40, 50]);
        for key in [10, 20, 30, 40] {
            let back = built.link(key + 10, key);
            assert!(back.is_level() && back.tip().1 > built.link(key, key + 10).tip().1);
        }
    }
}

#[test]
fn a_circular_list_has_one_arrow_that_returns() {
    for language in LANGUAGES {
        let pictures = draw(&desk(), &format!("stack circular.{language} --at '@built,@unlinked'"));
        assert_list(&pictures[0], &[10, 20, 30, 40, 50]);
        assert_still(&pictures, [10, 20, 30, 40, 50]);
        assert!(pictures[0].link(50, 10).tip().0 < pictures[0].node(10).centre().0);
    }
}

#[test]
fn a_search_tree_has_its_keys_in_order_and_each_child_under_its_parent() {
    let keys = [15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85];
    for language in LANGUAGES {
        let pictures =
            draw(&desk(), &format!("heap tree.{language} --at 'every @hung,@built,@rotated'"));
        let (rotated, growing) = pictures.split_last().unwrap();
        assert_still(growing, keys);

        for picture in [&growing[15], rotated] {
            assert!(keys.map(|key| picture.node(key).centre().0).is_sorted());
            for arrow in picture.arrows.iter().filter(|arrow| arrow.tail().0 > picture.left) {
                assert!(arrow.0.len() == 3 && arrow.tip().1 > arrow.tail().1, "{arrow:?}");
            }
        }
        assert!(rotated.node(20).bottom < rotated.node(30).top);
        assert_still(&pictures, [50, 55, 60, 65, 70, 75, 80, 85]);

        // The last insertion is by way of the field `right` of 80.
        let last = &growing[14];
        let tip = last.arrow_from("t").tip();
        assert!(last.node(80).holds(tip, 0.0) && tip.0 > last.node(80).right - 25.0);
    }
}

/// Checks that each child in a search tree of these `keys` is on its own side of its parent.
#[track_caller]
fn assert_sides(picture: &HeapPicture, keys: &[i32], moment: &str) {
    let mut links = 0;
    for &parent in keys {
        for &child in keys {
            let (from, to) = (picture.node(parent), picture.node(child));
            if !picture.arrows_between(from, to).is_empty() {
                assert_eq!(to.left < from.left, child < parent, "{moment}: {parent} to {child}");
                links += 1;
            }
        }
    }
    assert!(links >= keys.len() - 2, "{moment}");
}

#[test]
fn a_child_is_on_its_own_side_in_the_middle_of_a_rotation() {
    let keys = [15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85];
    let desk = desk();
    let usual = desk.read("tree.c");

    // In this order the two nodes point to each other for a moment.
    let cyclic = usual
        .replace("top->left = pivot->right;", "struct node *t = pivot->right; pivot->right = top;")
        .replace("    pivot->right = top;\n", "    top->left = t;\n");
    let at_root =
        usual.replace("root->left = rotate_right(root->left)", "root = rotate_right(root)");

    for program in [&usual, &cyclic, &at_root] {
        desk.write("turn.c", program);
        for moments in [
            "@rotating",
            "line 23",
            "every @rotating,return rotate_right,@rotated",
            "@built,@rotating,line 23,@rotated",
        ] {
            for picture in draw(&desk, &format!("heap turn.c --at '{moments}'")) {
                assert_sides(&picture, &keys, moments);
            }
        }
    }
}

#[test]
fn a_child_is_on_its_own_side_when_several_nodes_are_shared() {
    let desk = desk();
    let sharing = "root->left->right->right->right = root->right->left->left;
                   root->left->left->right->right = root->left->right->left; /* @shared */";
    desk.write("shared.c", desk.read("tree.c").replace("/* @built */", sharing));

    let keys = [15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85];
    assert_sides(&draw_one(&desk, "heap shared.c --at @shared"), &keys, "shared");
}

#[test]
fn a_fresh_node_stands_where_it_is_inserted_though_its_predecessor_is_then_removed() {
    let program = "program P; type Link = ^Node; Node = record key: integer; next: Link end;
        var head, fresh: Link; i: integer;
        begin head := nil;
          for i := 3 downto 1 do begin new(fresh); fresh^.key := 10 * i; fresh^.next := head; head := fresh end;
          i := 0; {@step}
          new(fresh); fresh^.key := 25; fresh^.next := head^.next^.next; {@step}
          head^.next^.next := fresh; head^.next := fresh; {@step}
        end.";
    let pictures = draw(&Desk::with_pascal(program), "heap p.pas --at 'every @step'");
    assert_still(&pictures, [10, 20, 25, 30]);
    assert!([10, 20, 25, 30].map(|key| pictures[1].node(key).left).is_sorted());
}

#[test]
fn a_tree_that_is_never_freed_is_marked_once_and_keeps_its_straight_edges() {
    let desk = desk();
    desk.write("kept.c", desk.read("tree.c").replace("root->right->right = NULL;", ""));
    let picture = draw_one(&desk, "heap kept.c --at end");

    let marks = picture.words.iter().filter(|(text, _)| text.ends_with("never freed"));
    assert_eq!(marks.count(), 1);
    for (parent, child) in [(70, 60), (70, 80), (60, 55), (80, 85)] {
        assert_eq!(picture.link(parent, child).tip().1, picture.node(child).top);
    }
}

#[test]
fn hiding_a_variable_named_heap_leaves_the_heap() {
    let desk = Desk::with_pascal(
        "program P; var heap: integer; p: ^integer; begin heap := 41; new(p); p^ := 73 end.",
    );
    let text = desk.ok("figure stack p.pas --at end --hide heap --format txt");
    assert_contains(&text, &["HEAP", "73"]);
    assert!(!text.contains("41"), "{text}");
}

#[test]
fn a_slide_folds_the_frames_that_wait_in_a_recursion_over_the_heap() {
    let desk = desk();
    let slide = |flags: &str| {
        desk.ok(&format!("slides tree.c -o out --at '@hung #8' {flags}"));
        desk.read_all("out", "svg").remove(0)
    };
    assert_contains(&slide(""), &["3 more frames"]);
    assert!(!slide("--fold 8").contains("more frames"));
}

#[test]
fn parent_pointers_and_arrays_of_children_make_trees_too() {
    let picture = draw_one(&desk(), "heap parents.pas");
    for (parent, child) in [(50, 30), (50, 70), (30, 20), (30, 40), (70, 80)] {
        assert!(picture.link(parent, child).tip().1 > picture.link(child, parent).tip().1);
        assert_eq!(picture.node(child).left < picture.node(parent).left, child < parent);
    }

    let children = [66, 64, 61].map(|age| picture.node(age));
    assert!(children.map(|child| child.left).is_sorted());
    assert!(children.iter().all(|child| child.top == children[0].top));
    assert!(picture.node(91).bottom < children[0].top);
}

#[test]
fn each_chain_of_a_hash_table_is_level_with_its_bucket() {
    for language in LANGUAGES {
        for flags in ["", "--globals static", "--convention x86", "--convention sebesta"] {
            let arguments = format!("stack hash.{language} --at 'every @linking,@built' {flags}");
            let pictures = draw(&desk(), &arguments);
            assert_still(&pictures, [14, 22, 21, 10, 17, 24, 13, 35]);

            let built = pictures.last().unwrap();
            for (bucket, chain) in
                [(0, &[35, 21, 14][..]), (1, &[22]), (3, &[24, 17, 10]), (6, &[13])]
            {
                let arrow = built.arrow_from(&format!("table[{bucket}]"));
                assert!(
                    arrow.is_level() && built.node(chain[0]).holds(arrow.tip(), 0.0),
                    "{arguments}"
                );
                assert_list(built, chain);
            }
        }
    }
}

#[test]
fn a_table_on_the_heap_has_its_chains_beside_it_and_their_strings_below() {
    let picture = draw_one(&desk(), "heap dictionary.c --at @built");
    let [cat, eel, ant] = ["'c'", "'e'", "'n'"].map(|letter| picture.node(letter));
    assert!(eel.top == ant.top && eel.right < ant.left && eel.bottom < cat.top);
}

#[test]
fn a_ragged_array_is_a_column_with_a_row_beside_each_cell() {
    for language in LANGUAGES {
        let picture = draw_one(&desk(), &format!("stack ragged.{language} --at @built"));
        let (column, rows) = picture.boxes.split_first().unwrap();
        assert_eq!(rows.len(), 5);
        assert!(rows.iter().all(|row| picture.arrows_between(*column, *row)[0].is_level()));
        assert!(rows.is_sorted_by(|row, next| row.left == next.left && row.right < next.right));
    }
}

#[test]
fn a_graph_with_sharing_is_in_layers_which_a_cycle_does_not_move() {
    for language in LANGUAGES {
        let pictures = draw(&desk(), &format!("stack graph.{language} --at '@built,@cycle'"));
        assert_still(&pictures, [10, 20, 30, 40, 50, 60, 70]);
        for (from, to) in [(10, 20), (10, 30), (20, 40), (20, 50), (30, 50), (40, 60), (50, 60)] {
            assert_eq!(pictures[0].link(from, to).tip().1, pictures[0].node(to).top);
        }
        pictures[1].link(60, 10);
    }
}

#[test]
fn an_arrow_ends_on_the_element_that_it_means() {
    let picture = draw_one(&desk(), "stack parts.c --at @built");
    let cell_of = |text| {
        let place = picture.places_of(text)[0].centre();
        *picture.cells.iter().find(|cell| cell.holds(place, 0.0)).unwrap()
    };
    assert!(cell_of("33").holds(picture.arrow_from("third").tip(), 0.0));

    // A pointer just past the end has a cell of its own, outside the block.
    let numbers = picture.node(33);
    let end = picture.arrow_from("end").tip();
    assert!(end.0 > numbers.right && picture.box_at(end).unwrap().left == numbers.right);

    let score = picture.places_of("72")[0];
    assert!(picture.arrows.iter().any(|arrow| score.holds(arrow.tip(), 8.0)));

    // Of a long array, the element that has changed is drawn.
    assert!(picture.marked.contains(&cell_of("99")));
    picture.node("24 bytes");
}

#[test]
fn a_leak_is_marked_in_the_picture_and_in_the_text() {
    for language in LANGUAGES {
        let desk = desk();
        let arguments = format!("stack tree.{language} --at @leaked");
        assert_eq!(draw_one(&desk, &arguments).places_of("↑7 unreachable").len(), 1);

        let text = desk.ok(&format!("figure {arguments} --format txt"));
        assert_eq!(text.matches(", unreachable").count(), 3, "{text}");
    }
}

#[test]
fn a_long_list_is_wrapped_and_then_folded_around_what_matters() {
    let program = |length: i32| {
        format!(
            "program P; type Link = ^Node; Node = record key: integer; next: Link end;
             var head, middle, fresh: Link; i: longint;
             begin head := nil;
               for i := {length} downto 1 do begin
                 new(fresh); fresh^.key := i mod 10000; fresh^.next := head; head := fresh;
                 if i = {length} div 2 + 7 then middle := fresh
               end;
               middle^.next^.next^.next^.next^.next^.key := -5
             end."
        )
    };

    let wrapped = draw_one(&Desk::with_pascal(&program(30)), "heap p.pas --at end");
    assert_eq!(wrapped.boxes.len(), 30);
    assert!(wrapped.boxes.iter().all(|node| node.right < wrapped.left + 730.0));

    let folded = draw_one(&Desk::with_pascal(&program(30_000)), "heap p.pas --at end");
    assert!(folded.node(5007).holds(folded.arrow_from("middle").tip(), 0.0));
    folded.node(-5);

    let counts =
        folded.words.iter().filter_map(|(text, _)| text.strip_prefix("… ")?.strip_suffix(" more"));
    let counts: Vec<usize> = counts.map(|count| count.parse().unwrap()).collect();
    assert_eq!(folded.boxes.len() - counts.len() + counts.iter().sum::<usize>(), 30_000);
}

#[test]
fn the_heap_can_be_drawn_alone_or_left_out() {
    let desk = desk();
    let alone = desk.ok("figure heap list.pas --at @linking --format txt");
    assert_contains(&alone, &["fresh", "before", "↑2, Node"]);
    assert!(!alone.contains("access link"));

    let without = desk.ok("figure stack list.pas --at @built --hide heap");
    assert_contains(&without, &["Not shown: the heap."]);
    assert!(!without.contains("HEAP"));

    // What the heap points to is drawn as well, and a section with nothing of concern is not.
    assert_contains(
        &desk.ok("figure heap parts.c --at @built --format txt"),
        &["string literals", "scores"],
    );
    assert!(!desk.ok("figure heap tree.c --format txt").contains("STATIC"));

    // With no moment, it is drawn before anything is freed.
    assert_list(&draw_one(&desk, "heap list.c"), &[10, 20, 30, 40, 50]);
}

#[test]
fn a_question_tells_nothing_of_the_links_and_its_key_has_the_same_places() {
    let desk = desk();
    let arguments = "stack list.pas --at @built --blank values";
    let question = draw_one(&desk, arguments);
    assert!(question.arrows.is_empty() && question.find(30).is_none());

    let key = draw_one(&desk, &format!("{arguments} --key"));
    assert_eq!(key.boxes, question.boxes);
    assert_eq!(key.arrows.len(), 5);

    // The same blocks, linked in another order, make the same question.
    desk.write("other.pas", desk.read("list.pas").replace("Insert(20);", "Insert(45);"));
    let svg = |file| desk.ok(&format!("figure stack {file} --at @built --blank values"));
    assert_eq!(svg("list.pas"), svg("other.pas"));
}

#[test]
fn a_slide_keeps_its_size_and_its_source_beside_a_wide_heap() {
    let desk = desk();
    desk.ok("slides tree.c -o out --at '@built,@rotating,@rotated'");
    for slide in desk.read_all("out", "svg") {
        assert_contains(&slide, &["PROGRAM", "HEAP"]);
        assert!(between(&slide, " width=\"", "\"").parse::<i32>().unwrap() <= 1376);
    }
}

#[test]
fn each_program_has_notes() {
    for language in LANGUAGES {
        for path in files(&repository("tests/structures"), language) {
            Desk::empty().ok(&format!("notes '{}' -o out", path.display()));
        }
    }
}

/// A program that makes `count` nodes with `degree` pointers each, and stores random links in them
/// at each of several markers. Also gives the links between keys that stand at the last.
fn random_graph(
    random: &mut fastrand::Rng,
    count: usize,
    degree: usize,
) -> (String, Vec<(i32, i32)>) {
    let names = ["a", "b", "c"];
    let mut program = format!(
        "program P; type Link = ^Node; Node = record key: integer; {}: Link end;
         var p, q: Link; procedure Build; var n: array [1..{count}] of record it: Link end; begin\n",
        names[..degree].join(", ")
    );

    let mut links = vec![vec![None; degree]; count];
    for node in 1..=count {
        write!(program, "new(n[{node}].it); n[{node}].it^.key := {};", 100 + node).unwrap();
        for name in &names[..degree] {
            write!(program, " n[{node}].it^.{name} := nil;").unwrap();
        }
    }
    for round in 0..3 {
        for _ in 0..if round == 0 { count * degree } else { 2 } {
            let (from, field, to) =
                (random.usize(..count), random.usize(..degree), random.usize(..count));
            links[from][field] = Some(to);
            writeln!(program, "n[{}].it^.{} := n[{}].it;", from + 1, names[field], to + 1).unwrap();
        }
        let [p, q] = [(); 2].map(|()| random.usize(1..=count));
        writeln!(program, "p := n[{p}].it; q := n[{q}].it; {{@step}}").unwrap();
    }
    program += "end; begin Build end.";

    let mut pairs = Vec::new();
    for (from, targets) in links.iter().enumerate() {
        pairs.extend(targets.iter().flatten().map(|&to| (101 + from as i32, 101 + to as i32)));
    }
    (program, pairs)
}

#[test]
fn a_random_graph_has_every_link_and_no_fault() {
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let count = random.usize(2..=12);
        let (program, links) = random_graph(&mut random, count, 1 + seed as usize % 3);

        let desk = Desk::with_file(&format!("seed{seed}.pas"), program);
        let pictures = draw(&desk, &format!("heap seed{seed}.pas --at 'every @step' --hide n"));
        let last = pictures.last().unwrap();
        for &(from, to) in &links {
            let expected = links.iter().filter(|&&link| link == (from, to)).count();
            let drawn = last.arrows_between(last.node(from), last.node(to)).len();
            assert_eq!(drawn, expected, "seed {seed}, from {from} to {to}");
        }
    }
}
