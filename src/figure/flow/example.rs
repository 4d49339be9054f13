//! The test that a caption takes as its example of how control flow is compiled.

use serde::Serialize;

use super::{has_code, is_test};
use crate::figure::prose::shorten;
use crate::settings::Dispatch;
use crate::trace::{CaseTable, CodeAddress, Construct, Header, Waypoint};

const MAX_TEXT_LENGTH: usize = 40;

/// The facts of one test, as `example` in the template `flow.why`.
#[derive(Serialize)]
pub struct ExampleTestFacts {
    #[serde(rename = "is")]
    construct: Construct,
    /// The condition, or the selector of a `case`.
    text: String,
    /// The address of its last instruction.
    #[serde(rename = "branch")]
    last_address: CodeAddress,
    /// Where that instruction may jump.
    target: Option<CodeAddress>,
    is_backward: bool,
    /// The address of its first instruction.
    #[serde(rename = "first")]
    first_address: CodeAddress,
    /// How many of its instructions may jump, calls aside. A short circuit has several.
    #[serde(rename = "branches")]
    branch_count: usize,
    /// Whether its table has a negative label.
    is_signed: bool,
    /// The label in the first slot of its table, which in a jump table is the least.
    #[serde(rename = "least")]
    first_label: Option<i64>,
    /// The kind of table that it jumps through, if it has one.
    #[serde(rename = "table")]
    table_kind: Option<Dispatch>,
    /// The kind of dispatch that the settings ask for.
    #[serde(rename = "wanted")]
    wanted_dispatch: Dispatch,
    /// How many slots its table has.
    #[serde(rename = "size")]
    slot_count: Option<usize>,
}

impl ExampleTestFacts {
    /// Chooses the test that a caption takes as its example of how control flow is compiled, and
    /// gives its facts. That is the first `case` in the routine's `flow`, or else the first loop,
    /// or else the first `if`. A routine with no test has no example.
    pub fn choose(header: &Header, flow: &[Waypoint]) -> Option<Self> {
        let tests = flow.iter().filter(|waypoint| is_test(waypoint) && has_code(waypoint));
        let test = tests.min_by_key(|test| match test.is {
            Construct::Case | Construct::Switch => 0,
            Construct::While | Construct::Until => 1,
            _ => 2,
        })?;

        // `end` is just past the test's code. An instruction that `does` a step of a calling
        // sequence may have a target too, but is no branch.
        let (start, end) = test.code;
        let code = &header.code[start as usize..end as usize];
        let target = code.last()?.target;
        let branches = code.iter().filter(|line| line.target.is_some() && line.does.is_none());
        let table = header.case_tables.iter().find(|table| (start..end).contains(&table.at));

        Some(Self {
            construct: test.is,
            text: shorten(&test.text, MAX_TEXT_LENGTH),
            last_address: end - 1,
            target,
            is_backward: target.is_some_and(|target| target < end),
            first_address: start,
            branch_count: branches.count(),
            is_signed: table.is_some_and(has_negative_label),
            first_label: table.and_then(first_label),
            table_kind: table.map(|table| table.kind),
            wanted_dispatch: header.discipline.case,
            slot_count: table.map(|table| table.slots.len()),
        })
    }
}

fn has_negative_label(table: &CaseTable) -> bool {
    table.slots.iter().flatten().any(|entry| entry.ordinal < 0)
}

fn first_label(table: &CaseTable) -> Option<i64> {
    let entry = table.slots.first()?.first()?;
    Some(entry.ordinal)
}
