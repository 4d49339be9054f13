//! Every combination of settings that has a meaning, each with programs of its own.

use fastrand::Rng;

use super::evaluator::Rules;
use super::generator::{self, Features, NonLocalExit};
use super::model::{MODES, Mode, Program};

/// The values of `scope`, `access` and `leaf-display` that go together.
const ACCESS_METHODS: [[&str; 3]; 9] = [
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
const BINDINGS: [&str; 2] = ["deep", "shallow"];
const ALLOCATIONS: [&str; 2] = ["stack", "heap"];
const CONVENTIONS: &[&str] = &["dragon", "sebesta", "bansal", "x86"];

/// `pass` can name each mode, or leave parameters as they are declared.
const PASSINGS: usize = MODES.len() + 1;

const COMBINATIONS: usize =
    ACCESS_METHODS.len() * BINDINGS.len() * PASSINGS * ALLOCATIONS.len() * CONVENTIONS.len();

/// A program, and the settings to run it under.
pub struct Trial {
    pub seed: u64,
    pub program: Program,
    /// The settings, as framewise is given them.
    pub flags: Vec<(&'static str, &'static str)>,
    /// Those of the settings that change what the program means, as the evaluator is given them.
    pub rules: Rules,
}

/// `rounds` trials for each combination of method of access, binding, passing, allocation and
/// convention. The remaining settings are drawn at random for each.
pub fn trials(rounds: u64) -> impl Iterator<Item = Trial> {
    (0..rounds * COMBINATIONS as u64).map(trial)
}

/// A number that is read in a mixed radix, so that counting goes through every combination.
struct Digits(usize);

impl Digits {
    /// Takes off the lowest digit.
    fn take(&mut self, base: usize) -> usize {
        let digit = self.0 % base;
        self.0 /= base;
        digit
    }
}

fn trial(seed: u64) -> Trial {
    let mut digits = Digits(seed as usize);
    let [scope, access, leaf_display] = ACCESS_METHODS[digits.take(ACCESS_METHODS.len())];
    let binding = BINDINGS[digits.take(BINDINGS.len())];
    let pass = MODES.get(digits.take(PASSINGS)).copied();
    let allocation = ALLOCATIONS[digits.take(ALLOCATIONS.len())];
    let convention = CONVENTIONS[digits.take(CONVENTIONS.len())];

    // The generator draws from `seed` itself, and these draws should not mirror its own.
    let mut rng = Rng::with_seed(!seed);
    let rules = Rules {
        dynamic_scope: scope == "dynamic",
        shallow_binding: binding == "shallow",
        pass,
        address_at_return: rng.bool(),
        copies_from_the_right: rng.bool(),
        arguments_from_the_right: rng.bool(),
    };

    let order = |from_the_right| if from_the_right { "right-to-left" } else { "left-to-right" };
    let flags = vec![
        ("scope", scope),
        ("access", access),
        ("leaf-display", leaf_display),
        ("binding", binding),
        ("pass", pass.map_or("declared", Mode::keyword)),
        ("alloc", allocation),
        ("convention", convention),
        ("copy-address", if rules.address_at_return { "return" } else { "call" }),
        ("copy-order", order(rules.copies_from_the_right)),
        ("argument-order", order(rules.arguments_from_the_right)),
        ("globals", if rng.bool() { "frame" } else { "static" }),
        ("unwind", if rng.bool() { "handler-stack" } else { "flag" }),
    ];

    let features = Features {
        all_modes: rng.bool(),
        passes_variables: matches!(pass, Some(Mode::Name | Mode::Macro)),
        exit: match rng.u32(..4) {
            0 | 1 => None,
            2 => Some(NonLocalExit::Raise),
            _ => Some(NonLocalExit::Goto),
        },
    };
    Trial { seed, program: generator::program(seed, features), flags, rules }
}
