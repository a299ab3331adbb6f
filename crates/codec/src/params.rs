use std::fmt;

use crate::{Error, Family, Levels, Result, did_you_mean, format_size, parse_size};

/// One `key=value` parameter of a [`Family`].
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// The name in a spec, in lower case.
    pub name: &'static str,
    /// What it changes, in a few words.
    pub help: &'static str,
    kind: Kind,
    default: &'static str,
    default_by_level: Option<fn(i32) -> String>,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Integer { min: u64, max: u64, auto: bool },
    Size { min: u64, max: u64 },
    Decimal { min: f64, max: f64 },
    Choice(&'static [&'static str]),
    Switch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Integer(u64),
    Size(u64),
    Decimal(f64),
    Word(&'static str),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(n) => write!(f, "{n}"),
            Self::Size(n) => f.write_str(&format_size(*n)),
            Self::Decimal(n) => write!(f, "{n}"),
            Self::Word(word) => f.write_str(word),
        }
    }
}

const AUTO: &str = "auto";
const ON: &str = "on";
const OFF: &str = "off";

type Text = &'static str;

impl Key {
    const fn new(name: Text, help: Text, kind: Kind, default: Text) -> Self {
        Self { name, help, kind, default, default_by_level: None }
    }

    /// A whole number from `min` to `max`. Read it with [`Params::integer`].
    pub const fn integer(name: Text, help: Text, min: u64, max: u64, default: Text) -> Self {
        Self::new(name, help, Kind::Integer { min, max, auto: false }, default)
    }

    /// A whole number, or `auto`, the default. Read it with [`Params::integer_or_auto`].
    pub const fn integer_or_auto(name: Text, help: Text, min: u64, max: u64) -> Self {
        Self::new(name, help, Kind::Integer { min, max, auto: true }, AUTO)
    }

    /// A number of bytes, such as `256M`. Read it with [`Params::integer`].
    pub const fn size(name: Text, help: Text, min: u64, max: u64, default: Text) -> Self {
        Self::new(name, help, Kind::Size { min, max }, default)
    }

    /// A number with a fraction. Read it with [`Params::decimal`].
    pub const fn decimal(name: Text, help: Text, min: f64, max: f64, default: Text) -> Self {
        Self::new(name, help, Kind::Decimal { min, max }, default)
    }

    /// One of some lower-case words. Read it with [`Params::choice`].
    pub const fn choice(name: Text, help: Text, words: &'static [Text], default: Text) -> Self {
        Self::new(name, help, Kind::Choice(words), default)
    }

    /// `on` or `off`. Read it with [`Params::switch`].
    pub const fn switch(name: Text, help: Text, default: bool) -> Self {
        Self::new(name, help, Kind::Switch, if default { ON } else { OFF })
    }

    /// Makes the default depend on the level.
    pub const fn by_level(mut self, default: fn(i32) -> String) -> Self {
        self.default_by_level = Some(default);
        self
    }

    /// The value used at this level when a spec gives none.
    pub fn default_at(&self, level: Option<i32>) -> String {
        match (self.default_by_level, level) {
            (Some(default), Some(level)) => default(level),
            _ => self.default.to_owned(),
        }
    }

    /// The values that it takes, such as `2..16` or `on|off`.
    pub fn accepts(&self) -> String {
        match self.kind {
            Kind::Integer { min, max, auto: false } => format!("{min}..{max}"),
            Kind::Integer { min, max, auto: true } => format!("{AUTO}|{min}..{max}"),
            Kind::Size { min, max } => format!("{}..{}", format_size(min), format_size(max)),
            Kind::Decimal { min, max } => format!("{min}..{max}"),
            Kind::Choice(words) => words.join("|"),
            Kind::Switch => format!("{ON}|{OFF}"),
        }
    }

    /// How a value is written in a full spec, such as `256M` for `256mib`. `None` if it is not valid.
    pub fn usual_spelling(&self, text: &str) -> Option<String> {
        self.parse(text).map(|value| value.to_string())
    }

    fn parse(&self, text: &str) -> Option<Value> {
        let text = text.to_ascii_lowercase();
        match self.kind {
            Kind::Integer { auto: true, .. } if text == AUTO => Some(Value::Word(AUTO)),
            Kind::Integer { min, max, .. } => {
                text.parse().ok().filter(|n| (min..=max).contains(n)).map(Value::Integer)
            }
            Kind::Size { min, max } => {
                parse_size(&text).ok().filter(|n| (min..=max).contains(n)).map(Value::Size)
            }
            Kind::Decimal { min, max } => {
                text.parse().ok().filter(|n| (min..=max).contains(n)).map(Value::Decimal)
            }
            Kind::Choice(words) => words.iter().find(|w| **w == text).copied().map(Value::Word),
            Kind::Switch => match text.as_str() {
                ON | "true" | "yes" | "1" => Some(Value::Word(ON)),
                OFF | "false" | "no" | "0" => Some(Value::Word(OFF)),
                _ => None,
            },
        }
    }
}

/// A level or key that a family does not take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParamError(String);

/// A family's level and the value of every one of its keys, all checked.
///
/// It displays as a spec with every parameter written out.
#[derive(Clone, Debug, PartialEq)]
pub struct Params {
    family: &'static str,
    level: Option<i32>,
    values: Vec<(&'static str, Value)>,
}

impl Params {
    pub(crate) fn settle(
        family: &Family,
        level: Option<i32>,
        pairs: &[(&str, &str)],
    ) -> std::result::Result<Self, ParamError> {
        let level = settle_level(family, level)?;
        check_key_names(family, pairs)?;
        let values = family.keys.iter().map(|key| {
            let given = pairs.iter().find(|(name, _)| name.eq_ignore_ascii_case(key.name));
            let text = given.map_or_else(|| key.default_at(level), |(_, text)| text.to_string());
            let value = key.parse(&text).ok_or_else(|| bad_value(family, key, &text))?;
            Ok((key.name, value))
        });
        let values = values.collect::<std::result::Result<_, _>>()?;
        Ok(Self { family: family.name, level, values })
    }

    /// The name of the family.
    pub fn family(&self) -> &'static str {
        self.family
    }

    /// The level.
    pub fn level(&self) -> Result<i32> {
        self.level.ok_or_else(|| self.undeclared("level"))
    }

    /// The value of a [`Key::integer`] or a [`Key::size`].
    pub fn integer<T: TryFrom<u64>>(&self, key: &str) -> Result<T> {
        match self.value(key) {
            Some(Value::Integer(n) | Value::Size(n)) => T::try_from(n)
                .map_err(|_| Error::failed(format!("{key}={n} is too large for this platform"))),
            _ => Err(self.undeclared(key)),
        }
    }

    /// The value of a [`Key::integer_or_auto`], with `None` for `auto`.
    pub fn integer_or_auto<T: TryFrom<u64>>(&self, key: &str) -> Result<Option<T>> {
        match self.value(key) {
            Some(Value::Word(AUTO)) => Ok(None),
            _ => self.integer(key).map(Some),
        }
    }

    /// The value of a [`Key::decimal`].
    pub fn decimal(&self, key: &str) -> Result<f64> {
        match self.value(key) {
            Some(Value::Decimal(n)) => Ok(n),
            _ => Err(self.undeclared(key)),
        }
    }

    /// The value of a [`Key::choice`].
    pub fn choice(&self, key: &str) -> Result<&'static str> {
        match self.value(key) {
            Some(Value::Word(word)) => Ok(word),
            _ => Err(self.undeclared(key)),
        }
    }

    /// The value of a [`Key::switch`].
    pub fn switch(&self, key: &str) -> Result<bool> {
        Ok(self.choice(key)? == ON)
    }

    fn value(&self, key: &str) -> Option<Value> {
        self.values.iter().find(|(name, _)| *name == key).map(|(_, value)| *value)
    }

    fn undeclared(&self, what: &str) -> Error {
        Error::failed(format!("{} reads `{what}` but does not declare it so", self.family))
    }
}

impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.family)?;
        let mut separator = ':';
        if let Some(level) = self.level {
            write!(f, ":{level}")?;
            separator = ',';
        }
        for (name, value) in &self.values {
            write!(f, "{separator}{name}={value}")?;
            separator = ',';
        }
        Ok(())
    }
}

fn settle_level(
    family: &Family,
    level: Option<i32>,
) -> std::result::Result<Option<i32>, ParamError> {
    let name = family.name;
    match (family.levels, level) {
        (None, Some(_)) => Err(ParamError(format!("{name} has no levels{}", list_keys(family)))),
        (Some(Levels { min, max, .. }), Some(level)) if !(min..=max).contains(&level) => {
            Err(ParamError(format!("{name} has levels {min} to {max}, not {level}")))
        }
        (levels, level) => Ok(level.or(levels.map(|levels| levels.default))),
    }
}

fn check_key_names(family: &Family, pairs: &[(&str, &str)]) -> std::result::Result<(), ParamError> {
    for (index, (name, _)) in pairs.iter().enumerate() {
        if !family.keys.iter().any(|key| key.name.eq_ignore_ascii_case(name)) {
            let hint = did_you_mean(name, family.keys.iter().map(|key| key.name));
            let hint = if hint.is_empty() { list_keys(family) } else { hint };
            return Err(ParamError(format!("{} has no key `{name}`{hint}", family.name)));
        }
        if pairs[..index].iter().any(|(earlier, _)| earlier.eq_ignore_ascii_case(name)) {
            return Err(ParamError(format!("`{name}` is given twice")));
        }
    }
    Ok(())
}

fn list_keys(family: &Family) -> String {
    let names: Vec<&str> = family.keys.iter().map(|key| key.name).collect();
    if names.is_empty() { String::new() } else { format!("; its keys are {}", names.join(", ")) }
}

fn bad_value(family: &Family, key: &Key, text: &str) -> ParamError {
    let hint = match key.kind {
        Kind::Choice(words) => did_you_mean(text, words.iter().copied()),
        _ => String::new(),
    };
    let accepts = key.accepts();
    ParamError(format!("{}'s `{}` takes {accepts}, not `{text}`{hint}", family.name, key.name))
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEYS: &[Key] = &[
        Key::integer("order", "", 2, 16, "6").by_level(|level| (level * 2).to_string()),
        Key::size("mem", "", 1 << 20, 1 << 30, "16M"),
        Key::decimal("cost", "", 0.0, 100.0, "6.5"),
        Key::choice("score", "", &["rsr", "longest-first"], "rsr"),
        Key::switch("caps", "", true),
        Key::integer_or_auto("min", "", 1, 99),
    ];
    const TOY: Family = Family::new("toy", "", String::new, |_| Err(Error::failed("unused")))
        .with_levels(1, 8, 3)
        .with_keys(KEYS);

    fn error(level: Option<i32>, pairs: &[(&str, &str)]) -> String {
        TOY.params(level, pairs).unwrap_err().to_string()
    }

    #[test]
    fn defaults_are_written_out() {
        let params = TOY.params(None, &[]).unwrap();
        assert_eq!(params.to_string(), "toy:3,order=6,mem=16M,cost=6.5,score=rsr,caps=on,min=auto");
        assert_eq!(params.integer_or_auto::<u8>("min").unwrap(), None);
    }

    #[test]
    fn given_values_win_and_ignore_case() {
        let pairs = [("MEM", "1g"), ("Score", "Longest-First"), ("caps", "NO"), ("min", "7")];
        let params = TOY.params(Some(8), &pairs).unwrap();
        assert_eq!(params.integer::<u32>("order").unwrap(), 16);
        assert_eq!(params.integer::<u64>("mem").unwrap(), 1 << 30);
        assert_eq!(params.choice("score").unwrap(), "longest-first");
        assert_eq!(params.integer_or_auto::<u8>("min").unwrap(), Some(7));
        assert!(!params.switch("caps").unwrap());
    }

    #[test]
    fn mistakes_are_named() {
        assert_eq!(error(Some(9), &[]), "toy has levels 1 to 8, not 9");
        assert_eq!(error(None, &[("ordr", "4")]), "toy has no key `ordr`; did you mean `order`?");
        assert_eq!(error(None, &[("mem", "2G")]), "toy's `mem` takes 1M..1G, not `2G`");
        assert_eq!(error(None, &[("cost", "NaN")]), "toy's `cost` takes 0..100, not `NaN`");
        assert_eq!(error(None, &[("min", "1"), ("MIN", "2")]), "`MIN` is given twice");
    }
}
