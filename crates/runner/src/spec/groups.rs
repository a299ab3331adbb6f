//! Names for sets of specs, such as `@fast`.

use ltcb_codec::{Family, SpecText, Stage, did_you_mean};

use crate::program::KnownTool;

/// The group of every built-in codec that needs no model.
const ALL: &str = "all";

/// The group of every known tool that is on `PATH`.
const INSTALLED: &str = "installed";

/// Each group's name, without its `@`, and its specs with spaces between.
pub type Groups = &'static [(&'static str, &'static str)];

/// If `text` ends in a group, the transforms before it with their `+`, and the group's name.
pub fn split(text: &str) -> Option<(&str, String)> {
    let (transforms, name) = text.split_once('@')?;
    let is_last_stage = transforms.trim().is_empty() || transforms.trim_end().ends_with('+');
    is_last_stage.then(|| (transforms, name.trim().to_lowercase()))
}

/// The specs of the group `name`. A codec that is not among `families` is left out, since a build
/// may lack the less common ones.
pub fn members(groups: Groups, families: &[Family], name: &str) -> Result<Vec<String>, String> {
    if name == ALL {
        return Ok(families.iter().filter(|f| is_in_all(f)).map(|f| f.name.to_owned()).collect());
    } else if name == INSTALLED {
        let names = Vec::from_iter(KnownTool::installed().map(KnownTool::name));
        let none = || "no known tool is on PATH; `ltcb codecs --tools` lists them".to_owned();
        return Some(names).filter(|names| !names.is_empty()).ok_or_else(none);
    }
    let Some((_, specs)) = groups.iter().find(|(known, _)| *known == name) else {
        return Err(unknown_group_message(groups, name));
    };
    let is_built = |spec: &&str| {
        let text = SpecText::from_label(spec);
        text.is_some_and(|text| families.iter().any(|family| family.name == text.codec.name))
    };
    Ok(specs.split(' ').filter(is_built).map(str::to_owned).collect())
}

fn is_in_all(family: &Family) -> bool {
    family.params(None, &[]).map_or(true, |params| {
        params.model_name().is_none() && !matches!((family.build)(&params), Ok(Stage::Transform(_)))
    })
}

fn unknown_group_message(groups: Groups, name: &str) -> String {
    if name.contains([':', ',', '+']) {
        return "a group takes no level or keys, and nothing can follow it".into();
    }
    let names = groups.iter().map(|(name, _)| *name).chain([ALL, INSTALLED]);
    let names = Vec::from_iter(names.map(|name| format!("@{name}")));
    let hint = match did_you_mean(&format!("@{name}"), names.iter().map(String::as_str)) {
        hint if hint.is_empty() => format!("; the groups are {}", names.join(", ")),
        hint => hint,
    };
    format!("no group is called `@{name}`{hint}")
}
