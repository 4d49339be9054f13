//! Figures as a real browser lays them out.

use std::process::Command;

use crate::disciplines::write_runs;
use crate::support::{CROWDED, Desk, KINDS, assert_contains, files, read};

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

/// Checks that in no SVG file under `folder` is text cut off, crossed or too small.
pub fn assert_legible(desk: &Desk, folder: &str) {
    let figures = files(&desk.path(folder), "svg");
    let mut page = String::from("<meta charset=utf-8><body>");
    for path in &figures {
        page += &format!("<div data-name='{}'>{}</div>", path.display(), read(path));
    }
    page += &format!("<script>{}</script>", include_str!("measure.js"));
    desk.write("page.html", page);

    // The script replaces the page by a count, with any faults after the colon.
    let faultless = format!("<body>measured {}: </body>", figures.len());
    assert_contains(&chromium(desk, "page.html"), &[&faultless]);
}

#[test]
#[ignore = "needs Chromium"]
fn no_text_is_cut_off_crossed_or_too_small() {
    let desk = Desk::with_samples();
    desk.copy("samples", "samples");
    desk.write("p.pas", CROWDED);

    for access in ["chain", "display"] {
        desk.ok(&format!("notes samples p.pas -o out/{access} --access {access}"));
    }
    write_runs(&desk, "runs");
    desk.ok("notes runs -o out/runs");

    let everything = "addresses,offsets,return-addresses,temporaries,results,code";
    for kind in KINDS {
        for program in ["p.pas", "quicksort.pas"] {
            let output = format!("out/{kind}-{program}.svg");
            desk.ok(&format!(
                "figure {kind} {program} --at deepest --show {everything} -o {output}"
            ));
        }
    }
    for (program, vary) in [("modes", "pass"), ("binding", "scope,binding"), ("counters", "alloc")]
    {
        desk.ok(&format!("figure compare {program}.pas --vary {vary} -o out/{program}.svg"));
    }
    for table in ["jump-table", "hash-table"] {
        desk.ok(&format!("figure flow grades.pas --case {table} -o out/{table}.svg"));
    }
    desk.ok("figure code levels.pl0 --convention wirth -o out/wirth.svg");
    desk.ok("slides square.pm0 --each instruction -o out/square");
    desk.ok("slides swap.pas --each instruction --at 'call, return' -o out/swap");

    assert_legible(&desk, "out");
}
