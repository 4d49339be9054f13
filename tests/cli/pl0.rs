//! PL/0 on each machine. Its spellings and its errors are in `tests/programs/pl0/`.

use serde_json::json;

use crate::support::{Desk, column};

#[test]
fn a_nested_procedure_reaches_its_own_activation() {
    let desk = Desk::with_samples();
    for flags in ["", "--access display", "--convention x86"] {
        assert_eq!(desk.ok(&format!("run powers.pl0 {flags}")), "8\n", "{flags}");
    }

    let state = desk.json("state powers.pl0 --at 'enter step #2'");
    assert_eq!(column(&state, "static_link"), json!([null, 1, 2, 1, 4]));
    desk.ok("notes powers.pl0 -o out");
}
