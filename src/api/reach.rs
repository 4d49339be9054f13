//! Tells when a document reaches for a file outside its project.
//!
//! The session's [`Files`](super::Files) say what the project is, and do any refusing themselves.
//! Asking them before a file is read lets the message point at the line that names it.

use std::path::Path;

use super::templates::files_named_by;
use super::{Refusal, Session};
use crate::settings::Settings;
use crate::source::Diagnostic;

impl Session {
    /// Checks a file that a document is about to read. One outside the project gets a warning, the
    /// first time, for the caller to place. It is an error if such files are refused.
    pub(super) fn check_reach(&mut self, path: &Path) -> Result<Option<Diagnostic>, Diagnostic> {
        let Some(project) = self.files.project_left_by(path) else { return Ok(None) };

        // A file that is missing will not be read.
        if let Err(error) = self.files.kind(path) {
            return Refusal::within(&error).map_or(Ok(None), |refusal| Err(refusal.clone()));
        }

        // The warning for a folder of templates covers the files in it.
        if self.reached_outside.iter().any(|earlier| path.starts_with(earlier)) {
            return Ok(None);
        }
        self.reached_outside.push(path.to_owned());

        let message =
            format!("the document reads {}, which is outside its project", path.display());
        let warning = Diagnostic::warning(message)
            .note(format!("the project is {}", project.display()))
            .hint("if the document is someone else's, give --confine, which refuses this");
        Ok(Some(warning))
    }

    /// Checks the reach of each file that `settings` name, and gives the warnings.
    pub(super) fn check_reach_of_settings(
        &mut self,
        settings: &Settings,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        let mut warnings = Vec::new();
        for path in settings.templates.iter().chain(&files_named_by(settings)) {
            warnings.extend(self.check_reach(path)?);
        }
        Ok(warnings)
    }
}
