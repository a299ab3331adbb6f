//! The codecs that this executable knows.

use anyhow::bail;
use ltcb_codec::Family;
use ltcb_runner::Registry;

const BUILT_IN: &[&[Family]] =
    &[ltcb_classics::FAMILIES, ltcb_baselines::FAMILIES, ltcb_glz::FAMILIES, ltcb_words::FAMILIES];

/// What a run measures when it names no codec: a spread from fast to strong.
pub const DEFAULT_SPECS: &[&str] = &[
    "compress", "lz4:1", "zstd:3", "gzip:1", "gzip:9", "brotli:9", "bzip2:9", "zstd:19", "xz:9",
    "ppmd", "glz",
];

/// The built-in codecs and transforms.
pub fn built_in() -> impl Iterator<Item = Family> {
    BUILT_IN.iter().copied().flatten().copied()
}

pub fn with(extra: &[Family]) -> Registry {
    Registry::new(built_in().chain(extra.iter().copied()))
}

/// Refuses a name given twice, which would put one codec's figures under another's name.
pub fn checked(extra: &[Family]) -> anyhow::Result<Registry> {
    let registry = with(extra);
    let families = registry.families();
    for (index, Family { name, .. }) in families.iter().enumerate() {
        if families[..index].iter().any(|earlier| earlier.name.eq_ignore_ascii_case(name)) {
            bail!("two codecs are registered as `{name}`");
        }
    }
    Ok(registry)
}
