//! The last step of a batch: backups, renames and the removal of stale files.
//!
//! The process may be killed between any two steps. So the ledger gets the new files before the
//! first rename, and loses the old ones only after the last removal. At every point it knows both
//! as ours, and the next run needs no repair.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, mem};

use super::backup::Backups;
use super::ledger::{Claim, LEDGER_NAME, Ledger};
use super::ownership::{has_checksum, is_sealed};
use super::walk::{readable_entries, real_path};
use super::{Batch, Inputs, OutputFile, Series, StagedFile, staging};
use crate::api::cannot;
use crate::cli::report::tell;
use crate::source::{Diagnostic, count};

/// The claim that a batch makes on each of its files, by the file's name in the ledger.
type NewClaims = BTreeMap<String, Claim>;

impl Batch<'_> {
    /// Moves every file into its place, and then removes those of earlier runs that are stale.
    pub fn commit(self) -> Result<(), Diagnostic> {
        let Some(folder) = self.folder.filter(|_| !self.staged.is_empty()) else {
            return move_into_place(self.staged, is_sealed).map(drop);
        };

        let mut ledger = Ledger::open(&folder);
        let new_claims = enter(&mut ledger, &self.staged);

        // If this fails, so will the second save, which tells of it.
        let _ = ledger.save();

        let written = move_into_place(self.staged, |path| ledger.is_own_work(path))?;
        drop_replaced_claims(&mut ledger, &new_claims);

        let series = self.absorbed.into_iter().chain([self.series]).collect();
        let sweep = Sweep { series, new_claims, written, inputs: self.inputs };
        sweep.remove_stale_files(&mut ledger);

        // The outputs are in place, so the command has done its work even without a ledger.
        if let Err(error) = ledger.save() {
            let message = cannot("write", ledger.path_of(LEDGER_NAME).display(), &error).message;
            let hint = "a later run may take these files for yours, and back them up";
            tell(&Diagnostic::warning(message).hint(hint).render(None, None));
        }
        Ok(())
    }
}

/// Adds a claim for each staged file to those that the ledger has, and gives the new ones.
fn enter(ledger: &mut Ledger, staged: &[StagedFile]) -> NewClaims {
    let mut new_claims = NewClaims::new();
    for StagedFile { output, .. } in staged {
        let Some(name) = ledger.name_of(&output.path) else { continue };
        let claim = Claim { series: Some(output.series.clone()), checksum: output.checksum };
        ledger.claims.entry(name.clone()).or_default().insert(claim.clone());
        new_claims.insert(name, claim);
    }
    new_claims
}

/// Renames each staged file, after a backup of anyone else's that is in its way. Gives their paths.
fn move_into_place(
    staged: Vec<StagedFile>,
    is_own_work: impl Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, Diagnostic> {
    let _interruptions_wait = staging::hold_interruptions();

    let mut backups = Backups::default();
    let mut written = Vec::new();
    for StagedFile { hidden, output } in staged {
        if needs_backup(&output, &is_own_work) {
            backups.move_aside(&output.destination)?;
        }

        hidden
            .persist(&output.destination)
            .map_err(|failure| cannot("write", output.path.display(), &failure.error))?;
        written.push(output.path);
    }
    Ok(written)
}

/// Whether something would be lost if `output` took the place of what is at its destination.
fn needs_backup(output: &OutputFile, is_own_work: impl Fn(&Path) -> bool) -> bool {
    let Ok(existing) = output.destination.symlink_metadata() else { return false };
    let is_empty = existing.is_file() && existing.len() == 0;

    let is_expendable = output.may_overwrite
        || is_empty
        || is_own_work(&output.path)
        || has_checksum(&output.path, |found| found == output.checksum);
    !is_expendable
}

/// Drops the claims on what the new files have replaced. Warns if those were of another series,
/// since the folder may now hold a mixture of the two.
fn drop_replaced_claims(ledger: &mut Ledger, new_claims: &NewClaims) {
    let mut replaced: BTreeMap<Series, BTreeSet<&str>> = BTreeMap::new();
    for (name, new) in new_claims {
        let Some(claims) = ledger.claims.get_mut(name) else { continue };
        let Some(new_series) = &new.series else { continue };

        for old in mem::take(claims) {
            // A claim with no series is from a ledger of version 1, and the new one takes its place.
            let Some(old_series) = &old.series else { continue };

            // A series that needs just the same file, or is of the same document, shares it.
            let is_other_series = old_series != new_series;
            let is_shared = old.checksum == new.checksum || old_series.is_same_document(new_series);
            if old == *new || is_other_series && is_shared {
                claims.insert(old);
            } else if is_other_series {
                replaced.entry(old_series.clone()).or_default().insert(name);
            }
        }
    }

    for (series, names) in replaced {
        let Some(first) = names.first() else { continue };
        let message = format!(
            "this replaces {} of {series}, starting with {}; any others stay",
            count(names.len() as u64, "file"),
            ledger.path_of(first).display()
        );
        let warning = Diagnostic::warning(message).hint("give each its own folder with -o");
        tell(&warning.render(None, None));
    }
}

/// The removal of the files that earlier runs of some series wrote, and this run did not.
struct Sweep<'s> {
    series: BTreeSet<Series>,
    new_claims: NewClaims,
    written: Vec<PathBuf>,
    inputs: &'s Inputs,
}

impl Sweep<'_> {
    /// Removes the stale files that are unchanged and that nothing needs, and drops their claims.
    fn remove_stale_files(&self, ledger: &mut Ledger) {
        let mut stale = self.unlisted_figures(ledger);
        for (name, claims) in &ledger.claims {
            if claims.iter().any(|claim| self.is_stale(name, claim)) {
                stale.push(name.clone());
            }
        }
        if stale.is_empty() {
            return;
        }

        // A new file may be a stale one under another name, by a link or in other letter case.
        let written: HashSet<PathBuf> = self.written.iter().map(|path| real_path(path)).collect();

        for name in stale {
            // An input keeps its claim, so that it is still known as ours.
            let path = ledger.path_of(&name);
            if self.inputs.need(&path, &name) {
                continue;
            }

            let is_unchanged = !path.is_symlink() && ledger.is_own_work(&path);
            let mut claims = ledger.claims.remove(&name).unwrap_or_default();
            claims.retain(|claim| !self.is_stale(&name, claim));

            if !claims.is_empty() {
                ledger.claims.insert(name, claims);
            } else if is_unchanged && !written.contains(&real_path(&path)) {
                remove_with_empty_folders(ledger, &name);
            }
        }
    }

    /// Whether a claim is of one of these series, and has not been made again.
    fn is_stale(&self, name: &str, claim: &Claim) -> bool {
        let is_of_these_series = match &claim.series {
            Some(Series::Loose) => false,
            Some(series) => self.series.contains(series),
            None => self.series.iter().any(|series| series.could_have_written(name)),
        };
        is_of_these_series && self.new_claims.get(name) != Some(claim)
    }

    /// The names of the files that look like figures of these series, but are in no ledger. Only
    /// their seals can show that they are ours.
    fn unlisted_figures(&self, ledger: &Ledger) -> Vec<String> {
        let mut names = Vec::new();
        for series in &self.series {
            let Some(folder) = series.figure_folder() else { continue };
            for entry in readable_entries(&ledger.path_of(folder)) {
                if let Some(name) = ledger.name_of(&entry.path())
                    && !ledger.claims.contains_key(&name)
                    && series.could_have_written(&name)
                {
                    names.push(name);
                }
            }
        }
        names
    }
}

/// Removes a file, and any folder below the ledger's that this leaves empty. A file that cannot be
/// removed does no harm.
fn remove_with_empty_folders(ledger: &Ledger, name: &str) {
    let _ = fs::remove_file(ledger.path_of(name));

    let mut rest = name;
    while let Some((folder, _)) = rest.rsplit_once('/')
        && fs::remove_dir(ledger.path_of(folder)).is_ok()
    {
        rest = folder;
    }
}
