//! Answers in a document: folded away, shown or left out.

use super::raw_html::compact_html;
use super::{Gallery, Medium, Reader};
use crate::figure::Prose;
use crate::render::{html, markdown};
use crate::settings::{Answers, Flavour, Settings};
use crate::source::Diagnostic;

/// Opens the element that holds an answer in Markdown. Pandoc prints the text within `<details>` in
/// a PDF or a Word file, but leaves out a `<pre>` whole. The style undoes the look of one.
const UNPRINTED: &str =
    "<pre style=\"white-space:normal;font:inherit;background:none;border:none;overflow:visible\">";

impl Gallery {
    /// Whether the document can hide an answer until its reader asks for it.
    pub fn can_fold(&self) -> bool {
        self.can_play()
            || (self.medium == Medium::Markdown && matches!(self.reader, Reader::Author))
    }

    /// The Markdown for an answer under `title`, as the `answers` setting says. `write` gives the
    /// Markdown of the answer itself. It is not called for one that is left out, so that no file
    /// gives that away.
    pub fn answer<E: From<Diagnostic>>(
        &mut self,
        title: &Prose,
        settings: &Settings,
        write: impl FnOnce(&mut Self) -> Result<String, E>,
    ) -> Result<String, E> {
        let summary = format!("<details>\n<summary>{}</summary>\n", html::prose(title));

        match settings.answers {
            Some(Answers::Shown) => {
                Ok(format!("**{}**\n\n{}", markdown::inline(title), write(self)?))
            }
            Some(Answers::Hidden) => Ok(String::new()),

            _ if self.can_play() => {
                Ok(format!("{summary}\n{}\n</details>\n", write(self)?.trim_end()))
            }
            _ if self.can_fold() => self.fold_in_markdown(&summary, settings, write),
            Some(Answers::Folded) => {
                let message = "this kind of document cannot fold an answer, so it is left out";
                self.warnings.push(Diagnostic::warning(message).hint("answers=shown prints it"));
                Ok(String::new())
            }
            None => Ok(String::new()),
        }
    }

    /// An answer as one block of HTML, which a browser folds and a printed format leaves out.
    fn fold_in_markdown<E>(
        &mut self,
        summary: &str,
        settings: &Settings,
        write: impl FnOnce(&mut Self) -> Result<String, E>,
    ) -> Result<String, E> {
        // GitHub shows no inline picture, and site builders do not follow links within HTML.
        let flavour = self.flavour(settings);
        let answer = if flavour == Flavour::Common {
            compact_html(&write(self)?)
        } else {
            self.as_html(write)?
        };

        let fold = format!("{summary}{UNPRINTED}{answer}</pre>\n</details>\n");
        Ok(if flavour == Flavour::Pandoc { markdown::code_block("{=html}", &fold) } else { fold })
    }
}
