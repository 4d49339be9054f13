//! The directives that set a switch, in a letter as `{$R-}` or in a word as `{$RANGECHECKS OFF}`.

use crate::front::pascal::options::Switches;

/// The word for each letter that matters here.
const LONG_NAMES: &[(&str, &str)] = &[
    ("a", "align"),
    ("b", "booleval"),
    ("c", "assertions"),
    ("h", "longstrings"),
    ("q", "overflowchecks"),
    ("r", "rangechecks"),
    ("z", "packenum"),
];

/// What `{$A+}` aligns fields to.
const ALIGNMENT_WHEN_ON: u32 = 4;

/// Obeys a directive, which is in lower case. One that sets no switch of ours changes nothing.
pub fn obey(directive: &str, switches: &mut Switches) {
    // Letters come in lists, as in `{$R+,Q-}`.
    for item in directive.split(',') {
        let item = item.trim_start();
        let name_length = item.find(|ch: char| !ch.is_ascii_alphabetic()).unwrap_or(item.len());
        let (name, rest) = item.split_at(name_length);
        let value = rest.split_whitespace().next().unwrap_or("");
        set(long_name(name), value, switches);
    }
}

/// Whether the switch with this letter is on, if that is known here.
pub fn is_on(letter: &str, mut switches: Switches) -> Option<bool> {
    flag(long_name(letter), &mut switches).copied()
}

fn long_name(name: &str) -> &str {
    LONG_NAMES.iter().find(|&&(letter, _)| letter == name).map_or(name, |&(_, word)| word)
}

fn flag<'s>(name: &str, switches: &'s mut Switches) -> Option<&'s mut bool> {
    match name {
        "assertions" => Some(&mut switches.checks_assertions),
        "bitpacking" => Some(&mut switches.packs_bits),
        "booleval" => Some(&mut switches.evaluates_fully),
        "longstrings" => Some(&mut switches.has_long_strings),
        "overflowchecks" => Some(&mut switches.checks_overflow),
        "rangechecks" => Some(&mut switches.checks_ranges),
        _ => None,
    }
}

fn set(name: &str, value: &str, switches: &mut Switches) {
    let is_on = value.starts_with('+') || value == "on";
    let is_off = value.starts_with('-') || value == "off";
    let bytes = value.parse::<u32>().ok().filter(|bytes| bytes.is_power_of_two());

    match name {
        "align" | "packrecords" if is_on => switches.max_alignment = Some(ALIGNMENT_WHEN_ON),
        "align" | "packrecords" if is_off => switches.max_alignment = Some(1),
        "align" | "packrecords" => switches.max_alignment = bytes.filter(|&bytes| bytes <= 32),
        "packenum" | "minenumsize" if is_off => switches.min_enumeration_bytes = 1,
        "packenum" | "minenumsize" => {
            let most = Switches::DEFAULT_ENUMERATION_BYTES;
            switches.min_enumeration_bytes = bytes.map_or(most, |bytes| bytes.min(most));
        }
        "packset" => switches.set_unit_bytes = bytes.filter(|&bytes| bytes <= 8),
        "minfpconstprec" => switches.has_double_literals = bytes == Some(64),

        // `{$R file}` links a resource, and is no switch.
        _ if !is_on && !is_off => {}
        _ => {
            if let Some(flag) = flag(name, switches) {
                *flag = is_on;
            }
        }
    }
}
