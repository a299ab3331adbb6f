use crate::{Key, ParamError, Params, Result, Stage};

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

/// A codec or transform before its parameters are chosen: one line of `ltcb codecs`.
///
/// ```
/// # use ltcb_codec::*;
/// # fn build(_: &Params) -> Result<Stage> { Err(Error::failed("an example")) }
/// const KEYS: &[Key] = &[Key::size("window", "How far back a match may start", 1024, 1 << 30, "1M")];
/// const TINY: Family = Family::new("tiny", "A small LZ77", || "tiny 1.0".into(), build)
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
    /// Its keys.
    pub keys: &'static [Key],
    /// The first bytes of its output, if that is a standard file format.
    pub magic: Option<&'static [u8]>,
    /// Whether its output decodes whatever parameters wrote it, so that they need not be stored.
    pub self_describing: bool,
    /// Builds the stage. It must be cheap: buffers and tables belong to each call.
    pub build: fn(&Params) -> Result<Stage>,
}

impl Family {
    /// A family with no levels, keys or magic.
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        version: fn() -> String,
        build: fn(&Params) -> Result<Stage>,
    ) -> Self {
        Self {
            name,
            summary,
            version,
            levels: None,
            keys: &[],
            magic: None,
            self_describing: false,
            build,
        }
    }

    /// Sets [`levels`](Self::levels).
    pub const fn with_levels(mut self, min: i32, max: i32, default: i32) -> Self {
        self.levels = Some(Levels { min, max, default });
        self
    }

    /// Sets [`keys`](Self::keys).
    pub const fn with_keys(mut self, keys: &'static [Key]) -> Self {
        self.keys = keys;
        self
    }

    /// Sets [`magic`](Self::magic). Such a format is self-describing too.
    pub const fn with_magic(mut self, magic: &'static [u8]) -> Self {
        self.magic = Some(magic);
        self.self_describing()
    }

    /// Sets [`self_describing`](field@Self::self_describing).
    pub const fn self_describing(mut self) -> Self {
        self.self_describing = true;
        self
    }

    /// Checks a level and `key=value` pairs as a user typed them, and fills in the defaults.
    pub fn params(
        &self,
        level: Option<i32>,
        pairs: &[(&str, &str)],
    ) -> std::result::Result<Params, ParamError> {
        Params::settle(self, level, pairs)
    }
}
