//! Reads the values of those settings that take more than a word from a list. Each error is a hint
//! that says what would work.

use std::ops::RangeInclusive;

use super::{Choice, Convention, Pane, Settings};
use crate::source::{Encoding, list};

/// An integer within `range`. Underscores may group its digits.
pub fn integer(text: &str, range: RangeInclusive<u64>) -> Result<u64, String> {
    if let Ok(number) = text.replace('_', "").parse()
        && range.contains(&number)
    {
        return Ok(number);
    }

    let (min, max) = range.into_inner();
    if max == u64::MAX {
        Err(format!("give a whole number, {min} or more"))
    } else {
        Err(format!("give a whole number from {min} to {max}"))
    }
}

/// An integer that is 1 or more.
pub fn positive(text: &str) -> Result<u64, String> {
    integer(text, 1..=u64::MAX)
}

pub fn boolean(text: &str) -> Result<bool, String> {
    text.parse().map_err(|_| "use true or false".into())
}

pub fn scale(text: &str) -> Result<f32, String> {
    match text.parse() {
        Ok(scale) if (0.1..=20.0).contains(&scale) => Ok(scale),
        _ => Err("give a number from 0.1 to 20".into()),
    }
}

/// An encoding, by any of the names that web browsers know.
pub fn encoding(label: &str) -> Result<&'static Encoding, String> {
    if let Some(encoding) = Encoding::for_label_no_replacement(label.as_bytes()) {
        return Ok(encoding);
    }

    // Turbo Pascal saved its files in these. Any other name gets the first as an example.
    let dos_pages = ["437", "850", "852"];
    let page = dos_pages.into_iter().find(|page| label.ends_with(page)).unwrap_or(dos_pages[0]);
    Err(format!(
        "use utf-8, utf-16, windows-1250 to windows-1258, iso-8859-1, iso-8859-2, koi8-r, cp866, \
         macintosh, shift_jis, gbk, big5 or euc-kr; the DOS code pages cp437, cp850 and cp852 \
         cannot be read, so save such a file as UTF-8 in an editor, or convert it with \
         `iconv -f cp{page} -t utf-8 OLD > NEW`"
    ))
}

/// The name of a built-in convention in its own letter case, or the path of a file.
pub fn convention(text: &str) -> Result<String, String> {
    match Convention::BUILT_IN.iter().find(|name| name.eq_ignore_ascii_case(text)) {
        Some(&name) => Ok(name.to_owned()),
        None if Convention::is_file(text) => Ok(text.to_owned()),
        None => {
            Err(format!("use {}, or the path of a .toml file", list(Convention::BUILT_IN, "or")))
        }
    }
}

/// The names of Fortran units.
pub fn unit_names(text: &str) -> Result<Vec<String>, String> {
    let names: Vec<String> = words(text).map(str::to_owned).collect();
    if names.is_empty() {
        return Err("give names of units, as in SORT,MAIN".into());
    }
    Ok(names)
}

pub fn panes(text: &str) -> Result<Vec<Pane>, String> {
    let panes: Vec<Pane> =
        text.split(',').map(|word| Pane::parse(word.trim())).collect::<Result<_, _>>()?;
    if !panes.contains(&Pane::Stack) {
        return Err("the stack must be among them".into());
    }
    Ok(panes)
}

/// The items of a list with commas or spaces between.
pub fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ' ']).filter(|word| !word.is_empty())
}

/// Sets `input`, which takes the place of `input-file`.
pub fn set_input(settings: &mut Settings, text: &str) -> Result<(), String> {
    settings.input = Some(text.to_owned());
    settings.input_file = None;
    Ok(())
}

/// Sets `input-file`, which takes the place of `input`.
pub fn set_input_file(settings: &mut Settings, path: &str) -> Result<(), String> {
    settings.input_file = Some(path.into());
    settings.input = None;
    Ok(())
}

/// Sets `entry`, which takes the place of `calls`.
pub fn set_entry(settings: &mut Settings, text: &str) -> Result<(), String> {
    settings.entry = Some(one_line(text).ok_or("give a call, as in 'Outer(5)'")?);
    settings.calls = None;
    Ok(())
}

/// Sets `calls`, which takes the place of `entry`.
pub fn set_calls(settings: &mut Settings, text: &str) -> Result<(), String> {
    settings.calls = Some(one_line(text).ok_or("give a chain, as in 'main > a > b'")?);
    settings.entry = None;
    Ok(())
}

/// A piece of a program on one line, with no closing semicolon; `None` if nothing is left.
fn one_line(text: &str) -> Option<String> {
    let line = text.trim().trim_end_matches(';').replace(['\n', '\r'], " ");
    if line.is_empty() { None } else { Some(line) }
}
