//! Replaces the blocks of a document, for `render` and for mdBook: opens each block's program, and
//! tells of each fault at the document's own line.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::embedding::Embedding;
use super::load::Program;
use super::question::{Asked, placeholder};
use super::report::{Failure, Outcome, tell};
use super::templates::{Press, Presses};
use crate::document::blocks::{self, Block, Order, Subject};
use crate::document::deck::player;
use crate::document::gallery::{Gallery, caption_line};
use crate::document::notes::notes;
use crate::figure::Figure;
use crate::render::{Renderer, html};
use crate::settings::{Choice, Settings, Variation};
use crate::source::{Diagnostic, Source, list};
use crate::trace::{Flow, Recording, replay};

/// A block that holds a program, or names its file.
struct Definition {
    order: Order,
    body: String,
    embedding: Embedding,
    folder: PathBuf,
}

/// Expands documents in order. A later one can use the programs of an earlier one.
#[derive(Default)]
pub struct Expander {
    presses: Presses,
    named: HashMap<String, Rc<Definition>>,
    /// The files that were read, or looked for.
    pub read: Vec<PathBuf>,
    /// For an exam: its questions, each of which has left a placeholder.
    pub questions: Option<Vec<Asked>>,
}

impl Expander {
    pub fn for_exam() -> Self {
        Self { questions: Some(Vec::new()), ..Self::default() }
    }

    pub fn press(&mut self, settings: &Settings) -> Outcome<Arc<Press>> {
        self.read.extend(super::files::named_by(settings));
        Ok(self.presses.get(settings)?)
    }

    /// `text`, which is that of the file `path`, with its blocks replaced. Every bad block is told of.
    pub fn expand(
        &mut self,
        path: &Path,
        text: &str,
        settings: &Settings,
        gallery: &mut Gallery,
    ) -> Outcome<String> {
        let found = blocks::find(text);
        let lines =
            Arc::new(Source::from(text.trim_start_matches('\u{feff}').replace("\r\n", "\n")));
        let (mut replacements, mut faults) = (Vec::new(), Vec::new());
        for block in &found {
            let embedding = Embedding {
                path: path.display().to_string(),
                document: lines.clone(),
                fence: block.line,
            };
            match self.block(
                block,
                &embedding,
                path.parent().unwrap_or(Path::new("")),
                settings,
                gallery,
            ) {
                Ok(markdown) => replacements.push(markdown),
                Err(failure) if !faults.contains(&failure.text) => faults.push(failure.text),
                Err(_) => {}
            }
            gallery.warnings.drain(..).for_each(|warning| tell(&embedding.render(&warning, None)));
        }
        if !faults.is_empty() {
            return Err(Failure { text: faults.join("\n\n"), is_usage: false });
        }
        if let Some(first) = replacements
            .first_mut()
            .filter(|_| gallery.is_styled && (self.questions.is_none() || gallery.has_player))
        {
            let assets = self.press(settings)?.renderer.assets(gallery.has_player)?;
            *first = format!("{}\n{first}", html::block(&assets));
        }
        Ok(blocks::splice(text, found.iter().zip(replacements)))
    }

    fn block(
        &mut self,
        block: &Block,
        here: &Embedding,
        folder: &Path,
        inherited: &Settings,
        gallery: &mut Gallery,
    ) -> Outcome<String> {
        let located =
            |error: Diagnostic| Failure { text: here.render(&error, None), is_usage: false };
        let order = Order::read(block).map_err(located)?;
        let own = Rc::new(Definition {
            order,
            body: block.body.clone(),
            embedding: here.clone(),
            folder: folder.to_owned(),
        });
        let origin = self.origin(&own).map_err(located)?;
        let (order, mut settings) = (&own.order, inherited.clone());
        settings.inherit();
        origin.order.apply(&mut settings, &origin.folder, true).map_err(located)?;
        order.apply(&mut settings, folder, false).map_err(located)?;
        order.request.adjust(&mut settings).map_err(located)?;
        self.read.extend(super::files::named_by(&settings));
        let press = self.presses.get(&settings).map_err(located)?;
        let file = origin.order.file.as_ref().map(|file| origin.folder.join(file));
        if let Some(file) = &file {
            self.read.push(file.clone());
            std::fs::metadata(file).map_err(|error| {
                located(
                    super::report::cannot("read", file.display(), &error)
                        .hint("the path counts from the document's folder"),
                )
            })?;
        }
        // A fault in a program that is written elsewhere is shown there, and the block is named too.
        let with_block = |failure: Failure| match file.is_some() || !Rc::ptr_eq(&origin, &own) {
            true => Failure {
                text: format!(
                    "{}\n   = note: in the block at {}:{}",
                    failure.text, here.path, here.fence
                ),
                ..failure
            },
            false => failure,
        };
        let open = |settings: &Settings| match &file {
            Some(file) => Program::open(file, settings, &press.templates),
            None => Program::embedded(&origin.body, &origin.embedding, settings, &press.templates),
        };
        let run = |make: &mut dyn FnMut(&Program) -> Result<String, Diagnostic>| {
            let program = open(&settings).map_err(with_block)?;
            let made = check_output(&program, order).and_then(|()| make(&program));
            tell(&program.take_warnings());
            made.map_err(|error| {
                if error.span.is_some() {
                    with_block(program.failure(error))
                } else {
                    located(error)
                }
            })
        };
        if order.subject == Subject::Question {
            if order.expect.is_some() {
                run(&mut |_| Ok(String::new()))?;
            }
            let asked = Asked {
                question: order.question.clone(),
                request: order.request.clone(),
                program: open(&settings).map_err(with_block)?,
                settings: settings.clone(),
                press: press.clone(),
                embedding: here.clone(),
            };
            let Some(questions) = &mut self.questions else { return asked.folded(gallery) };
            questions.push(asked);
            return Ok(placeholder(questions.len() - 1) + "\n");
        }
        let Some(vary) = &order.request.vary else {
            return run(&mut |program| {
                content(program, order, &settings, &press.renderer, gallery)
            });
        };
        if order.expect.is_some() {
            run(&mut |_| Ok(String::new()))?;
        }
        let variations =
            Variation::all(&settings, vary, order.request.among.as_deref()).map_err(located)?;
        let figure =
            super::compare::draw(&open, &variations, &settings, &press).map_err(with_block)?;
        show(&[figure], order, &settings, &press.renderer, gallery).map_err(located)
    }

    /// The block that has the program of `own`. If `own` has an id, that now names the same.
    fn origin(&mut self, own: &Rc<Definition>) -> Result<Rc<Definition>, Diagnostic> {
        let origin = match &own.order.uses {
            None => own.clone(),
            Some(id) => self.named.get(id).cloned().ok_or_else(|| {
                let mut ids: Vec<&str> = self.named.keys().map(String::as_str).collect();
                ids.sort_unstable();
                let hint = match ids.is_empty() {
                    true => format!("give id={id} to the block that holds the program"),
                    false => format!("the ids so far are {}", list(&ids, "and")),
                };
                Diagnostic::error(format!("no earlier block has the id {id}"))
                    .hint(hint)
                    .suggest(id, ids)
            })?,
        };
        let earlier =
            own.order.id.as_ref().and_then(|id| self.named.insert(id.clone(), origin.clone()));
        match earlier.filter(|earlier| {
            earlier.embedding.path == own.embedding.path && !Rc::ptr_eq(earlier, &origin)
        }) {
            Some(earlier) => Err(Diagnostic::error(format!(
                "the block in line {} has this id already",
                earlier.embedding.fence
            ))
            .hint("choose another")),
            None => Ok(origin),
        }
    }
}

fn check_output(program: &Program, order: &Order) -> Result<(), Diagnostic> {
    if order.expect.is_none() {
        return Ok(());
    }
    let last = replay(program, |_, _| Flow::Continue(()))?;
    let may_fail = order.request.at.as_ref().is_some_and(|at| at.includes_error());
    last.failure().filter(|_| !may_fail).map_or_else(|| order.check_output(&last.output), Err)
}

/// What takes the place of a block about one run.
fn content(
    program: &dyn Recording,
    order: &Order,
    settings: &Settings,
    renderer: &Renderer,
    gallery: &mut Gallery,
) -> Result<String, Diagnostic> {
    let (at, caption) = (order.request.at.as_ref(), order.caption.as_deref());
    match order.subject {
        Subject::Figure | Subject::Question => show(
            &order.request.draw(program, settings, renderer)?,
            order,
            settings,
            renderer,
            gallery,
        ),
        Subject::Notes => {
            let notes = blocks::demoted(&notes(program, at, settings, renderer, gallery)?);
            Ok(notes
                + &caption
                    .map(|caption| format!("\n{}", caption_line(caption)))
                    .unwrap_or_default())
        }
        Subject::Steps => player(program, at, caption, settings, renderer, gallery),
    }
}

fn show(
    figures: &[Figure],
    order: &Order,
    settings: &Settings,
    renderer: &Renderer,
    gallery: &mut Gallery,
) -> Result<String, Diagnostic> {
    let caption = order.caption.as_deref().filter(|caption| !caption.trim().is_empty());
    if order.as_text {
        let texts: Vec<String> =
            figures.iter().map(|figure| renderer.markdown(figure)).collect::<Result<_, _>>()?;
        return Ok(texts
            .into_iter()
            .chain(caption.map(caption_line))
            .collect::<Vec<_>>()
            .join("\n"));
    }
    let scenes: Vec<_> = figures.iter().map(|figure| &figure.scene).collect();
    gallery.show(&scenes, order.request.kind.name(), caption, settings, renderer)
}
