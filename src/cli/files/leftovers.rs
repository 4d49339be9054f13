//! Tells why a rerun has not removed the files in some folder.

use std::collections::BTreeMap;
use std::path::Path;

use super::ledger::Ledger;
use super::{Inputs, Series, files_below};

/// What is left in an output folder after a batch has been committed.
pub struct Leftovers<'l> {
    ledger: Ledger,
    inputs: &'l Inputs,
}

/// Why a file has stayed.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Input,
    AddedOrEdited,
    OtherSeries(Series),
}

impl<'l> Leftovers<'l> {
    /// Looks at the output `folder`, which a command with these `inputs` has just written to.
    pub fn new(folder: &Path, inputs: &'l Inputs) -> Self {
        Self { ledger: Ledger::open(folder), inputs }
    }

    /// A clause for each reason that files have stayed in `subfolder`, which names the first such.
    pub fn reasons(&self, subfolder: &Path) -> Vec<String> {
        let mut first_files = BTreeMap::new();
        for path in files_below(subfolder, &|_| true).unwrap_or_default() {
            first_files.entry(self.reason(&path)).or_insert(path);
        }

        let mut clauses = Vec::new();
        for (reason, path) in first_files {
            let file = path.display();
            clauses.push(match reason {
                Reason::Input => format!("{file} is an input"),
                Reason::AddedOrEdited => format!("{file} was added or edited"),
                Reason::OtherSeries(series) => format!("it has files of {series}"),
            });
        }
        clauses
    }

    fn reason(&self, path: &Path) -> Reason {
        let Some(name) = self.ledger.name_of(path) else { return Reason::AddedOrEdited };
        if self.inputs.need(path, &name) {
            return Reason::Input;
        }

        // The rerun has dropped its own claims, so any that is left is of another series.
        let mut claims = self.ledger.claims.get(&name).into_iter().flatten();
        match claims.find_map(|claim| claim.series.clone()) {
            Some(series) => Reason::OtherSeries(series),
            None => Reason::AddedOrEdited,
        }
    }
}
