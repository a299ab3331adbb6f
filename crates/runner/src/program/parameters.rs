//! `{level}` and `{KEY}` in a program's commands.

use std::ops::Range;

use ltcb_codec::{StageText, did_you_mean};
use ltcb_results::ProgramCommands;

const LEVEL: &str = "level";

/// Each pair of braces in `text` that a spec could set, with the name inside.
fn placeholders(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    text.match_indices('{').filter_map(|(start, _)| {
        let name = &text[start + 1..][..text[start + 1..].find('}')?];
        let is_name = name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
        // `${name}` is the shell's.
        let is_free = !["in", "out"].contains(&name) && !text[..start].ends_with('$');
        (is_name && is_free).then_some((start..start + name.len() + 2, name))
    })
}

/// The names of the placeholders in `commands`, in lower case, each once.
pub fn names_in(commands: &[&str]) -> Vec<String> {
    let found = commands.iter().flat_map(|text| placeholders(text));
    let mut names = Vec::from_iter(found.map(|(_, name)| name.to_lowercase()));
    names.sort();
    names.dedup();
    names
}

/// `commands` with the level and the keys of `stage`. Other braces stay as they are.
pub fn fill(commands: &ProgramCommands, stage: &StageText) -> Result<ProgramCommands, String> {
    let (program, known) = (&stage.name, names_in(&[&commands.compress, &commands.decompress]));
    let level = stage.level.map(|level| (LEVEL.to_owned(), level.to_string()));
    let values = Vec::from_iter(level.into_iter().chain(stage.pairs.iter().cloned()));
    for (index, (key, value)) in values.iter().enumerate() {
        if known.is_empty() {
            return Err(format!(
                "the program `{program}` takes no level or keys; write {{{key}}} in a command of its"
            ));
        } else if !known.contains(key) {
            let hint = did_you_mean(key, known.iter().map(String::as_str));
            return Err(format!("no command of the program `{program}` has {{{key}}}{hint}"));
        } else if values[..index].iter().any(|(earlier, _)| earlier == key) {
            return Err(format!("`{key}` is given twice"));
        } else if !value.chars().all(|c| c.is_alphanumeric() || "-_./:=@%".contains(c)) {
            return Err(format!(
                "`{key}={value}`: a value is letters, digits and any of `-_./:=@%`"
            ));
        }
    }
    let [compress, decompress] = [&commands.compress, &commands.decompress].map(|text| {
        let mut filled = text.to_owned();
        for (span, name) in Vec::from_iter(placeholders(text)).into_iter().rev() {
            if let Some((_, value)) = values.iter().find(|(key, _)| *key == name.to_lowercase()) {
                filled.replace_range(span, value);
            }
        }
        filled
    });
    Ok(ProgramCommands { compress, decompress, ..commands.clone() })
}

#[cfg(test)]
mod tests {
    use ltcb_codec::SpecText;

    use super::*;

    fn filled(spec: &str) -> Result<String, String> {
        let stage = SpecText::from_label(spec).unwrap().codec;
        let compress = "c -{level} {RATE}{rate} ${rate} {print} {in} {}";
        fill(&ProgramCommands::new("p", compress, "d"), &stage).map(|filled| filled.compress)
    }

    #[test]
    fn only_the_braces_that_a_spec_sets_are_filled() {
        assert_eq!(filled("p:3,rate=4").unwrap(), "c -3 44 ${rate} {print} {in} {}");
        assert!(filled("p:rate=4").unwrap().starts_with("c -{level} 44"));
    }

    #[test]
    fn mistakes_are_named() {
        for (spec, cause) in [
            ("p:rat=1", "has {rat}; did you mean `rate`?"),
            ("p:in=1", "has {in}"),
            ("p:1,level=2", "`level` is given twice"),
            ("p:rate=1;x", "a value is letters"),
        ] {
            assert!(filled(spec).unwrap_err().contains(cause), "{spec}");
        }
    }
}
