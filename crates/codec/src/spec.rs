//! The syntax of a spec, such as `caps+dict:order=prefix+xz:9`, with no knowledge of which names
//! exist.

use std::ops::RangeInclusive;
use std::{fmt, iter};

use crate::{Family, ParamError, Params};

/// A sweep copies the text, which may come from a damaged file.
const MAX_BYTES: usize = 4096;
const MAX_STAGES: usize = 8;
/// The most specs that the sweeps of one may stand for.
const MAX_SWEEP: usize = 1000;

/// Text that is not a spec.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SyntaxError(String);

/// One spec, split into its stages. It displays as it would be typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpecText {
    /// Every stage but the last.
    pub transforms: Vec<StageText>,
    /// The last stage: a codec or a program.
    pub codec: StageText,
}

impl SpecText {
    /// Every spec that a user's `text` stands for, in lower case: one, unless it sweeps.
    pub fn expand(text: &str) -> Result<Vec<Self>, SyntaxError> {
        Self::expand_as_typed(&text.to_lowercase())
    }

    /// Like [`expand`](Self::expand), and keeps the case.
    pub fn expand_as_typed(text: &str) -> Result<Vec<Self>, SyntaxError> {
        parse(text).map_err(SyntaxError)
    }

    /// Splits the label of a row, and keeps its case. None unless it is exactly one spec.
    pub fn from_label(label: &str) -> Option<Self> {
        let [only] = <[Self; 1]>::try_from(parse(label).ok()?).ok()?;
        Some(only)
    }

    /// The transforms, and then the codec.
    pub fn stages(&self) -> impl Iterator<Item = &StageText> {
        self.transforms.iter().chain([&self.codec])
    }
}

impl fmt::Display for SpecText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.transforms.iter().try_for_each(|transform| write!(f, "{transform}+"))?;
        self.codec.fmt(f)
    }
}

/// One stage as typed: `name[:level][,key=value]...`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct StageText {
    /// The name of a family or a program.
    pub name: String,
    /// The level, if one was typed.
    pub level: Option<i32>,
    /// Each key with its value.
    pub pairs: Vec<(String, String)>,
}

impl StageText {
    /// Whether `text` can name a stage.
    pub fn is_name(text: &str) -> bool {
        crate::key::is_name(text)
    }

    /// The value that it gives to `key`.
    pub fn value(&self, key: &str) -> Option<&str> {
        self.pairs.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    /// The same in lower case.
    #[must_use]
    pub fn to_lowercase(&self) -> Self {
        let pairs =
            self.pairs.iter().map(|(key, value)| (key.to_lowercase(), value.to_lowercase()));
        Self { name: self.name.to_lowercase(), level: self.level, pairs: pairs.collect() }
    }

    /// Checks the level and the keys against `family`, and fills in the defaults.
    pub fn params(&self, family: &Family) -> Result<Params, ParamError> {
        let pairs = Vec::from_iter(self.pairs.iter().map(|(key, value)| (&**key, &**value)));
        family.params(self.level, &pairs)
    }
}

impl fmt::Display for StageText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = self.level.map(|level| level.to_string());
        let pairs = self.pairs.iter().map(|(key, value)| format!("{key}={value}"));
        let parameters: Vec<String> = level.into_iter().chain(pairs).collect();
        let colon = if parameters.is_empty() { "" } else { ":" };
        write!(f, "{}{colon}{}", self.name, parameters.join(","))
    }
}

fn parse(spec: &str) -> Result<Vec<SpecText>, String> {
    if spec.len() > MAX_BYTES {
        return Err(format!("a spec has at most {MAX_BYTES} bytes"));
    }
    if spec.split('+').count() > MAX_STAGES {
        return Err(format!("a spec has at most {MAX_STAGES} stages"));
    }
    let mut chains = vec![Vec::new()];
    for stage in spec.split('+') {
        chains = extend_each(chains, &parse_stage(stage.trim())?, Vec::push)?;
    }
    let split_last = |mut stages: Vec<StageText>| {
        let codec = stages.pop()?;
        Some(SpecText { transforms: stages, codec })
    };
    Ok(chains.into_iter().filter_map(split_last).collect())
}

fn parse_stage(text: &str) -> Result<Vec<StageText>, String> {
    let (name, parameters) = match text.split_once([':', ',']) {
        Some((name, parameters)) => (name.trim(), Some(parameters)),
        None => (text, None),
    };
    if !StageText::is_name(name) {
        return Err("each stage is written name[:level][,key=value]...".into());
    }
    let mut stages = vec![StageText { name: name.to_owned(), level: None, pairs: Vec::new() }];
    for (index, parameter) in parameters.iter().flat_map(|text| text.split(',')).enumerate() {
        let parameter = parameter.trim();
        stages = match parameter.split_once('=') {
            Some((key, value)) => {
                let values = match range(value)? {
                    Some(range) => range.map(|value| value.to_string()).collect(),
                    None => vec![value.trim().to_owned()],
                };
                let key = key.trim();
                extend_each(stages, &values, |stage, value| stage.pairs.push((key.into(), value)))?
            }
            None => {
                let levels = range(parameter)?.or(parameter.parse().ok().map(|one| one..=one));
                let levels: Vec<i32> =
                    levels.filter(|_| index == 0).ok_or_else(|| misplaced(parameter))?.collect();
                extend_each(stages, &levels, |stage, level| stage.level = Some(level))?
            }
        };
    }
    Ok(stages)
}

fn misplaced(parameter: &str) -> String {
    match parameter {
        "" => "a level or key=value is missing after `:` or `,`".into(),
        _ => format!(
            "`{parameter}` is not a level or key=value; the level comes first, and each codec \
             has a --codec of its own"
        ),
    }
}

/// Reads `1..19`, which includes both ends.
fn range(text: &str) -> Result<Option<RangeInclusive<i32>>, String> {
    let Some((first, last)) = text.split_once("..") else { return Ok(None) };
    match (first.trim().parse::<i32>(), last.trim().parse::<i32>()) {
        (Ok(first), Ok(last)) if first > last => Err(format!("the sweep `{text}` runs backwards")),
        (Ok(first), Ok(last)) if last.abs_diff(first) as usize >= MAX_SWEEP => Err(too_long()),
        (Ok(first), Ok(last)) => Ok(Some(first..=last)),
        _ => Err(format!("the sweep `{text}` needs two whole numbers, as in 1..19")),
    }
}

/// Every one of `bases` extended by every one of `choices`.
fn extend_each<B: Clone, C: Clone>(
    bases: Vec<B>,
    choices: &[C],
    extend: impl Fn(&mut B, C),
) -> Result<Vec<B>, String> {
    if bases.len() * choices.len() > MAX_SWEEP {
        return Err(too_long());
    }
    // The last copy is the base itself, so a parameter that does not sweep copies nothing.
    let pairs = bases.into_iter().flat_map(|base| iter::repeat_n(base, choices.len()).zip(choices));
    let extended = pairs.map(|(mut base, choice)| {
        extend(&mut base, choice.clone());
        base
    });
    Ok(extended.collect())
}

fn too_long() -> String {
    format!("a sweep covers at most {MAX_SWEEP} specs")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expand(spec: &str) -> Vec<String> {
        SpecText::expand(spec).unwrap().iter().map(ToString::to_string).collect()
    }

    #[test]
    fn a_label_keeps_its_case_and_never_sweeps() {
        let spec = SpecText::from_label("dict:min=2+Mine:-5,long=on").unwrap();
        assert_eq!((&*spec.codec.name, spec.codec.level), ("Mine", Some(-5)));
        assert_eq!(spec.transforms[0].pairs, [("min".into(), "2".into())]);
        assert_eq!(["zstd:1..2", "gzip (2)"].map(SpecText::from_label), [None, None]);
    }

    #[test]
    fn the_documented_forms_read_back_as_typed() {
        for spec in ["gzip", "zstd:-5", "ppmd:order=16,mem=256m", "caps+dict:order=prefix+xz:9"] {
            assert_eq!(expand(spec), [spec]);
        }
        assert_eq!(expand(" Caps + XZ:9, Extreme=ON "), ["caps+xz:9,extreme=on"]);
    }

    #[test]
    fn sweeps_multiply() {
        assert_eq!(expand("zstd:1..3"), ["zstd:1", "zstd:2", "zstd:3"]);
        assert_eq!(expand("a:k=1..2+b:5..6"), ["a:k=1+b:5", "a:k=1+b:6", "a:k=2+b:5", "a:k=2+b:6"]);
    }

    #[test]
    fn the_longest_spec_may_sweep() {
        let specs = SpecText::expand(&format!("ab:1..1000{}", ",=".repeat(2043))).unwrap();
        assert_eq!((specs.len(), specs[999].codec.pairs.len()), (1000, 2043));
    }

    #[test]
    fn mistakes_are_named() {
        for (spec, cause) in [
            ("", "each stage"),
            ("xz+", "each stage"),
            ("xz:", "is missing"),
            ("xz:9e", "`9e` is not a level"),
            ("gzip,xz", "--codec of its own"),
            ("xz:a=1,9", "level comes first"),
            ("xz:9..1", "backwards"),
            ("xz:1..", "two whole numbers"),
            ("xz:-2147483648..2147483647", "at most 1000"),
            ("a:1..100+b:1..100", "at most 1000"),
            ("a+a+a+a+a+a+a+a+a", "at most 8 stages"),
            (&"a".repeat(4097), "at most 4096 bytes"),
        ] {
            let error = SpecText::expand(spec).unwrap_err().to_string();
            assert!(error.contains(cause), "{spec}: {error}");
        }
    }
}
