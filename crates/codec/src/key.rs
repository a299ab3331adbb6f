use std::borrow::Cow;

use crate::{did_you_mean, format_size, parse_size};

/// One `key=value` parameter of a [`Family`](crate::Family).
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// The name in a spec, in lower case.
    pub name: &'static str,
    /// What it changes, in a few words.
    pub help: &'static str,
    kind: Kind,
    default: &'static str,
    default_by_level: Option<fn(i32) -> String>,
    omitted_at_default: bool,
}

/// A `Name` is one that the user has given to something, or `off`.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Integer { min: u64, max: u64, auto: bool },
    Size { min: u64, max: u64, off: bool },
    Decimal { min: f64, max: f64 },
    Choice(&'static [&'static str]),
    Switch,
    Name,
    Model,
}

pub(crate) const AUTO: &str = "auto";
pub(crate) const ON: &str = "on";
pub(crate) const OFF: &str = "off";

type Text = &'static str;

/// Whether a spec can hold `text` as a name.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphanumeric)
        && text.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c))
}

impl Key {
    /// `dictionary=NAME`, for a codec that reads [`Params::dictionary`](crate::Params::dictionary).
    pub const DICTIONARY: Self =
        Self::new("dictionary", "A name given to --dictionary", Kind::Name, OFF)
            .omitted_at_default();

    /// `trained=SIZE`, for such a codec that also has a [trainer](crate::Family::with_trainer).
    pub const TRAINED: Self = Self::new(
        "trained",
        "Train a dictionary of at most this size on the rest of the data",
        Kind::Size { min: 256, max: 64 << 20, off: true },
        OFF,
    )
    .omitted_at_default();

    /// The name of a [`Key::model`].
    pub const MODEL: Text = "model";

    /// `model=NAME`, for a codec that reads [`Params::model`](crate::Params::model).
    pub const fn model(default: Text) -> Self {
        Self::new(
            Self::MODEL,
            "The default model, or a name given to --model",
            Kind::Model,
            default,
        )
    }

    pub(crate) fn is_model(&self) -> bool {
        matches!(self.kind, Kind::Model)
    }

    const fn new(name: Text, help: Text, kind: Kind, default: Text) -> Self {
        Self { name, help, kind, default, default_by_level: None, omitted_at_default: false }
    }

    /// A whole number from `min` to `max`. Read it with [`Params::integer`](crate::Params::integer).
    pub const fn integer(name: Text, help: Text, min: u64, max: u64, default: Text) -> Self {
        Self::new(name, help, Kind::Integer { min, max, auto: false }, default)
    }

    /// A whole number, or `auto`, the default. Read it with
    /// [`Params::integer_or_auto`](crate::Params::integer_or_auto).
    pub const fn integer_or_auto(name: Text, help: Text, min: u64, max: u64) -> Self {
        Self::new(name, help, Kind::Integer { min, max, auto: true }, AUTO)
    }

    /// A number of bytes, such as `256M`. Read it with [`Params::integer`](crate::Params::integer).
    pub const fn size(name: Text, help: Text, min: u64, max: u64, default: Text) -> Self {
        Self::new(name, help, Kind::Size { min, max, off: false }, default)
    }

    /// A number with a fraction. Read it with [`Params::decimal`](crate::Params::decimal).
    pub const fn decimal(name: Text, help: Text, min: f64, max: f64, default: Text) -> Self {
        Self::new(name, help, Kind::Decimal { min, max }, default)
    }

    /// One of some lower-case words. Read it with [`Params::choice`](crate::Params::choice).
    pub const fn choice(name: Text, help: Text, words: &'static [Text], default: Text) -> Self {
        Self::new(name, help, Kind::Choice(words), default)
    }

    /// `on` or `off`. Read it with [`Params::switch`](crate::Params::switch).
    pub const fn switch(name: Text, help: Text, default: bool) -> Self {
        Self::new(name, help, Kind::Switch, if default { ON } else { OFF })
    }

    /// Makes the default depend on the level.
    pub const fn by_level(mut self, default: fn(i32) -> String) -> Self {
        self.default_by_level = Some(default);
        self
    }

    /// Leaves the key out of a full spec while it has its default.
    ///
    /// Stored results are matched by their full specs, so use this for a key that is added to a
    /// released family, and whose default is what the family did before.
    pub const fn omitted_at_default(mut self) -> Self {
        self.omitted_at_default = true;
        self
    }

    /// Whether a full spec leaves the key out when it has this value.
    pub(crate) fn is_omitted(&self, value: &str, level: Option<i32>) -> bool {
        self.omitted_at_default && self.parse(&self.default_at(level)).is_some_and(|it| it == value)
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
            Kind::Size { min, max, off } => {
                let off = if off { "off|" } else { "" };
                format!("{off}{}..{}", format_size(min), format_size(max))
            }
            Kind::Decimal { min, max } => format!("{min}..{max}"),
            Kind::Choice(words) => words.join("|"),
            Kind::Switch => format!("{ON}|{OFF}"),
            Kind::Name => format!("{OFF}|NAME"),
            Kind::Model => "NAME".into(),
        }
    }

    /// A suggestion to append to a message about `text`, which is not a valid value.
    pub(crate) fn hint(&self, text: &str) -> String {
        match self.kind {
            Kind::Choice(words) => did_you_mean(text, words.iter().copied()),
            Kind::Name => format!("; name the file with `--{} NAME FILE`", self.name),
            Kind::Model => "; name the model with `--model NAME FOLDER|OWNER/REPOSITORY`".into(),
            _ => String::new(),
        }
    }

    /// How a value is written in a full spec, such as `256M` for `256mib`. `None` if it is not valid.
    pub fn usual_spelling(&self, text: &str) -> Option<String> {
        self.parse(text).map(Cow::into_owned)
    }

    /// The usual spelling, which is borrowed if it is one of the key's words.
    pub(crate) fn parse(&self, text: &str) -> Option<Cow<'static, str>> {
        let text = text.to_ascii_lowercase();
        Some(match (self.kind, &*text) {
            (Kind::Integer { auto: true, .. }, AUTO) => AUTO.into(),
            (Kind::Size { off: true, .. } | Kind::Name, OFF) => OFF.into(),
            (Kind::Name | Kind::Model, name) if is_name(name) => text.into(),
            (Kind::Integer { min, max, .. }, _) => {
                within(text.parse().ok(), min, max)?.to_string().into()
            }
            (Kind::Size { min, max, .. }, _) => {
                format_size(within(parse_size(&text).ok(), min, max)?).into()
            }
            (Kind::Decimal { min, max }, _) => {
                within(text.parse().ok(), min, max)?.to_string().into()
            }
            (Kind::Choice(words), _) => (*words.iter().find(|word| **word == text)?).into(),
            (Kind::Switch, ON | "true" | "yes" | "1") => ON.into(),
            (Kind::Switch, OFF | "false" | "no" | "0") => OFF.into(),
            _ => return None,
        })
    }
}

fn within<T: PartialOrd>(number: Option<T>, min: T, max: T) -> Option<T> {
    number.filter(|number| (min..=max).contains(number))
}
