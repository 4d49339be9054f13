//! Every combination of settings that has a meaning, each with programs of its own.

use fastrand::Rng;

use super::evaluator::Rules;
use super::generator::{self, Leaving, Traits};
use super::model::{MODES, Mode, Program};

/// `scope`, `access` and `leaf-display`.
const WAYS: [[&str; 3]; 9] = [
    ["static", "chain", "update"],
    ["static", "display", "update"],
    ["static", "display", "skip"],
    ["static", "local-display", "update"],
    ["static", "local-display", "skip"],
    ["static", "copied-display", "update"],
    ["static", "copied-display", "skip"],
    ["dynamic", "deep", "update"],
    ["dynamic", "shallow", "update"],
];

pub struct Trial {
    pub seed: u64,
    pub program: Program,
    pub flags: Vec<(&'static str, &'static str)>,
    pub rules: Rules,
}

/// `rounds` trials for each combination of way of access, binding, passing, allocation and
/// convention. The remaining settings are drawn at random for each.
pub fn trials(rounds: u64) -> impl Iterator<Item = Trial> {
    const CONVENTIONS: &[&str] = &["dragon", "sebesta", "bansal", "x86"];
    const COMBINATIONS: u64 = (WAYS.len() * 2 * (MODES.len() + 1) * 2 * CONVENTIONS.len()) as u64;
    (0..rounds * COMBINATIONS).map(|seed| {
        let mut rest = seed as usize;
        let mut digit = |base: usize| {
            let digit = rest % base;
            rest /= base;
            digit
        };
        let [scope, access, leaf_display] = WAYS[digit(WAYS.len())];
        let (shallow_binding, pass) = (digit(2) == 1, MODES.get(digit(MODES.len() + 1)));
        let mut random = Rng::with_seed(!seed);
        let rules = Rules {
            dynamic_scope: scope == "dynamic",
            shallow_binding,
            pass: pass.map(|(mode, _)| *mode),
            address_at_return: random.bool(),
            copies_from_the_right: random.bool(),
            arguments_from_the_right: random.bool(),
        };
        let order = |from_the_right| if from_the_right { "right-to-left" } else { "left-to-right" };
        let flags = vec![
            ("scope", scope),
            ("access", access),
            ("leaf-display", leaf_display),
            ("binding", if shallow_binding { "shallow" } else { "deep" }),
            ("pass", pass.map_or("declared", |(_, word)| word)),
            ("alloc", ["stack", "heap"][digit(2)]),
            ("convention", CONVENTIONS[digit(CONVENTIONS.len())]),
            ("copy-address", if rules.address_at_return { "return" } else { "call" }),
            ("copy-order", order(rules.copies_from_the_right)),
            ("argument-order", order(rules.arguments_from_the_right)),
            ("globals", if random.bool() { "frame" } else { "static" }),
            ("unwind", if random.bool() { "handler-stack" } else { "flag" }),
        ];
        let traits = Traits {
            all_modes: random.bool(),
            passes_variables: matches!(rules.pass, Some(Mode::Name | Mode::Macro)),
            leaving: [Leaving::Never, Leaving::Never, Leaving::ByRaise, Leaving::ByGoto]
                [random.u32(..4) as usize],
        };
        Trial { seed, program: generator::program(seed, traits), flags, rules }
    })
}
