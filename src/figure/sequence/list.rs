//! The steps of a sequence as a numbered list.

use crate::figure::measure::wrap;
use crate::figure::prose::Prose;
use crate::figure::scene::{Anchor, Area, Canvas, Ink, Line};
use crate::trace::Actor;

/// One step, in words.
pub struct Told {
    pub actor: Actor,
    pub words: Prose,
    pub code: Vec<String>,
}

/// The numbered steps, under a band that names who performs them.
pub fn step_list(steps: &[Told], performer: impl Fn(Actor) -> (String, Ink)) -> Canvas {
    const LEADING: i32 = 19;
    const INDENT: i32 = 34;
    let bands = [Actor::Caller, Actor::Callee]
        .map(|actor| Line::sans(performer(actor).0, 14).bold().width() + 20);
    let code = steps
        .iter()
        .flat_map(|step| &step.code)
        .map(|line| Line::mono(line, 13).width() + INDENT + 12);
    let mut canvas = Canvas::new(code.chain(bands).fold(440, i32::max), 0);
    let (mut y, mut actor) = (0, None);
    for (step, number) in steps.iter().zip(1u32..) {
        if actor.replace(step.actor) != Some(step.actor) {
            let (name, tint) = performer(step.actor);
            canvas.fill(Area::new(0, y, canvas.width, 26), 5, tint);
            canvas.text((10, y + 13), Anchor::Start, Line::sans(name, 14).bold());
            y += 34;
        }
        canvas.badge((14, y + 10), &number.to_string());
        let words = wrap(&Line::of(&step.words, 14), canvas.width - INDENT)
            .into_iter()
            .map(|line| (INDENT, line));
        for (x, line) in
            words.chain(step.code.iter().map(|line| (INDENT + 12, Line::mono(line, 13).muted())))
        {
            canvas.text((x, y + 10), Anchor::Start, line);
            y += LEADING;
        }
        y += 9;
    }
    Canvas { height: y - 8, ..canvas }
}
