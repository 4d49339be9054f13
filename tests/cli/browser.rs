//! Figures as a real browser lays them out.

use std::process::Command;

use crate::support::{CROWDED, Desk, KINDS, files};

/// The document that Chromium makes of the file `page`, once its scripts have run.
pub fn chromium(desk: &Desk, page: &str) -> String {
    let is_root =
        Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0");
    let done = Command::new("chromium")
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update", "--dump-dom"])
        .args(["--allow-file-access-from-files", "--window-size=1280,900"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", desk.path("profile").display()))
        .arg(format!("file://{}", desk.path(page).display()))
        .output();
    String::from_utf8(done.expect("chromium is installed").stdout).unwrap()
}

/// Checks every SVG file under `folder`.
pub fn assert_legible(desk: &Desk, folder: &str) {
    let figures = files(&desk.path(folder), "svg");
    let blocks = figures.iter().map(|path| {
        format!(
            "<div data-name='{}'>{}</div>",
            path.display(),
            std::fs::read_to_string(path).unwrap()
        )
    });
    desk.write(
        "page.html",
        format!(
            "<meta charset=utf-8><body>{}<script>{}</script>",
            blocks.collect::<String>(),
            include_str!("measure.js")
        ),
    );
    let dom = chromium(desk, "page.html");
    assert!(
        !figures.is_empty() && dom.contains(&format!("<body>measured {}: </body>", figures.len())),
        "{dom}"
    );
}

#[test]
#[ignore = "needs Chromium"]
fn no_text_is_cut_off_crossed_or_too_small() {
    let desk = Desk::with(CROWDED);
    for access in ["chain", "display"] {
        desk.ok(&format!("notes samples p.pas -o out/{access} --access {access}"));
    }
    for (nth, (arguments, _)) in crate::disciplines::RUNS.iter().enumerate() {
        desk.ok(&format!("notes {arguments} -o out/{nth}"));
    }
    for (program, vary) in [("modes", "pass"), ("binding", "scope,binding"), ("counters", "alloc")]
    {
        desk.ok(&format!("figure compare {program}.pas --vary {vary} -o out/{program}.svg"));
    }
    for (kind, program) in
        KINDS.iter().flat_map(|kind| ["p.pas", "quicksort.pas"].map(|program| (kind, program)))
    {
        let everything = "addresses,offsets,return-addresses,temporaries,results,code";
        desk.ok(&format!(
            "figure {kind} {program} --at deepest --show {everything} -o out/{kind}-{program}.svg"
        ));
    }
    for table in ["jump-table", "hash-table"] {
        desk.ok(&format!("figure flow grades.pas --case {table} -o out/{table}.svg"));
    }
    desk.ok("figure code levels.pl0 --convention wirth -o out/wirth.svg");
    desk.ok("slides square.pm0 --each instruction -o out/square");
    desk.ok("slides swap.pas --each instruction --at 'call, return' -o out/swap");
    assert_legible(&desk, "out");
}
