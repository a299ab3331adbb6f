use crate::{Key, Params, Stage, did_you_mean};

/// A level or key that a family does not take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParamError(String);

/// The levels that a family takes, as in `zstd:19`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels {
    /// The fastest.
    pub min: i32,
    /// The strongest.
    pub max: i32,
    /// The one used when a spec names none.
    pub default: i32,
}

/// Makes a dictionary of at most this many bytes from samples of the data.
pub type Trainer = fn(samples: &[&[u8]], max_bytes: usize) -> crate::Result<Vec<u8>>;

/// A codec or transform before its parameters are chosen: one line of `ltcb codecs`.
///
/// ```
/// # use ltcb_codec::*;
/// # fn build(_: &Params) -> Result<Stage> { Err(Error::failed("an example")) }
/// const KEYS: &[Key] = &[Key::size("window", "How far back a match may start", 1024, 1 << 30,
/// "1M")]; const TINY: Family = Family::new("tiny", "A small LZ77", || "tiny 1.0".into(), build)
///     .with_levels(1, 9, 6)
///     .with_keys(KEYS);
/// assert_eq!(TINY.params(None, &[("window", "65536")])?.to_string(), "tiny:6,window=64K");
/// # Ok::<(), ParamError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Family {
    /// The name in a spec, in lower case.
    pub name: &'static str,
    /// What it is, in a few words.
    pub summary: &'static str,
    /// The implementation and its version, such as `zlib 1.3.1`.
    pub version: fn() -> String,
    /// Its levels, if it has any.
    pub levels: Option<Levels>,
    /// Whether [`Params`] display no level when it is the default.
    pub default_level_omitted: bool,
    /// Its keys.
    pub keys: &'static [Key],
    /// The first bytes of its output, if that is a standard file format.
    pub magic: Option<&'static [u8]>,
    /// The first bytes of files in another format, which its [`decompress_from`](crate::Codec::decompress_from) also reads.
    pub also_reads: Option<&'static [u8]>,
    /// How the name of a file in its format ends, without the dot.
    pub extension: Option<&'static str>,
    /// Whether `ltcb compress` writes a container, despite the magic, unless the name asks otherwise.
    pub contained_by_default: bool,
    /// Whether its output decodes whatever parameters wrote it, so that they need not be stored.
    pub self_describing: bool,
    /// Builds the stage. It must be cheap: buffers and tables are made by the call that needs them.
    /// Only a [model](Params::model) is loaded here, so that no call is timed with that.
    pub build: fn(&Params) -> crate::Result<Stage>,
    /// What serves its key [`Key::TRAINED`], if it has that.
    pub trainer: Option<Trainer>,
}

/// The version of a codec that is written in this project.
pub fn own_version() -> String {
    concat!("ltcb ", env!("CARGO_PKG_VERSION")).into()
}

impl Family {
    /// A family with no levels, keys or magic.
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        version: fn() -> String,
        build: fn(&Params) -> crate::Result<Stage>,
    ) -> Self {
        Self {
            name,
            summary,
            version,
            levels: None,
            default_level_omitted: false,
            keys: &[],
            magic: None,
            also_reads: None,
            extension: None,
            contained_by_default: false,
            self_describing: false,
            build,
            trainer: None,
        }
    }

    /// Sets [`levels`](Self::levels).
    pub const fn with_levels(mut self, min: i32, max: i32, default: i32) -> Self {
        self.levels = Some(Levels { min, max, default });
        self
    }

    /// Sets [`default_level_omitted`](field@Self::default_level_omitted). It is for a family that
    /// gains levels, so that stored results still name the same parameters.
    pub const fn default_level_omitted(mut self) -> Self {
        self.default_level_omitted = true;
        self
    }

    /// Sets [`keys`](Self::keys).
    pub const fn with_keys(mut self, keys: &'static [Key]) -> Self {
        self.keys = keys;
        self
    }

    /// Sets [`trainer`](Self::trainer).
    pub const fn with_trainer(mut self, trainer: Trainer) -> Self {
        self.trainer = Some(trainer);
        self
    }

    /// Sets [`magic`](Self::magic). Such a format is self-describing too.
    pub const fn with_magic(mut self, magic: &'static [u8]) -> Self {
        self.magic = Some(magic);
        self.self_describing()
    }

    /// Sets [`also_reads`](field@Self::also_reads).
    pub const fn also_reads(mut self, magic: &'static [u8]) -> Self {
        self.also_reads = Some(magic);
        self
    }

    /// Sets [`extension`](Self::extension). The family's defaults must decode any such file.
    pub const fn with_extension(mut self, extension: &'static str) -> Self {
        self.extension = Some(extension);
        self
    }

    /// Sets [`contained_by_default`](field@Self::contained_by_default).
    pub const fn contained_by_default(mut self) -> Self {
        self.contained_by_default = true;
        self
    }

    /// Sets [`self_describing`](field@Self::self_describing).
    pub const fn self_describing(mut self) -> Self {
        self.self_describing = true;
        self
    }

    /// Checks a level and `key=value` pairs as a user typed them, and fills in the defaults.
    pub fn params(&self, level: Option<i32>, pairs: &[(&str, &str)]) -> Result<Params, ParamError> {
        let level = resolve_level(self, level)?;
        check_key_names(self, pairs)?;
        let omitted = self.levels.filter(|_| self.default_level_omitted).map(|all| all.default);
        let shown_level = level.filter(|_| level != omitted).map(|level| level.to_string());
        let (mut values, mut shown) = (Vec::new(), Vec::from_iter(shown_level));
        for key in self.keys {
            let given = pairs.iter().find(|(name, _)| name.eq_ignore_ascii_case(key.name));
            let text = given.map_or_else(|| key.default_at(level), |(_, text)| text.to_string());
            let value = key.parse(&text).ok_or_else(|| bad_value(self, key, &text))?;
            if !key.is_omitted(&value, level) {
                shown.push(format!("{}={value}", key.name));
            }
            values.push((key.name, value));
        }
        let takes_model = self.keys.iter().any(Key::is_model);
        Ok(Params {
            family: self.name,
            level,
            values,
            shown,
            dictionary: None,
            takes_model,
            model: None,
        })
    }
}

fn resolve_level(family: &Family, level: Option<i32>) -> Result<Option<i32>, ParamError> {
    let name = family.name;
    match (family.levels, level) {
        (None, Some(_)) => Err(ParamError(format!("{name} has no levels{}", list_keys(family)))),
        (Some(Levels { min, max, .. }), Some(level)) if !(min..=max).contains(&level) => {
            Err(ParamError(format!("{name} has levels {min} to {max}, not {level}")))
        }
        (levels, level) => Ok(level.or(levels.map(|levels| levels.default))),
    }
}

fn check_key_names(family: &Family, pairs: &[(&str, &str)]) -> Result<(), ParamError> {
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
    let (accepts, hint) = (key.accepts(), key.hint(text));
    ParamError(format!("{}'s `{}` takes {accepts}, not `{text}`{hint}", family.name, key.name))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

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
    fn a_key_may_be_omitted_at_its_default() {
        const ADDED: &[Key] = &[
            Key::switch("raw", "", false).omitted_at_default(),
            Key::size("mem", "", 1, 1 << 30, "1K")
                .by_level(|level| format!("{level}K"))
                .omitted_at_default(),
        ];
        let params = |pairs| TOY.with_keys(ADDED).params(Some(2), pairs).unwrap();
        assert_eq!(params(&[]).to_string(), "toy:2");
        assert!(!params(&[]).switch("raw").unwrap());
        assert_eq!(params(&[("raw", "no"), ("mem", "2048")]), params(&[]));
        assert_eq!(params(&[("raw", "1"), ("mem", "1K")]).to_string(), "toy:2,raw=on,mem=1K");
    }

    #[test]
    fn the_default_level_may_be_omitted() {
        let params = |level| TOY.with_keys(&KEYS[1..2]).default_level_omitted().params(level, &[]);
        assert_eq!(params(Some(3)).unwrap().to_string(), "toy:mem=16M");
        assert_eq!(params(None).unwrap().level().unwrap(), 3);
        assert_eq!(params(Some(4)).unwrap().to_string(), "toy:4,mem=16M");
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
