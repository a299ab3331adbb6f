//! The codecs that this executable knows.

use anyhow::bail;
use ltcb_codec::Family;
use ltcb_runner::Registry;

/// What a run measures when it names no codec: a spread from fast to strong.
pub const DEFAULT_SPECS: &[&str] = &[
    "compress", "lz4:1", "zstd:3", "gzip:1", "gzip:9", "brotli:9", "bzip2:9", "zstd:19", "xz:9",
    "ppmd", "glz",
];

/// What `--codec @name` stands for.
const GROUPS: &[(&str, &str)] = &[
    ("fast", FAST),
    ("strong", "zstd:19 brotli:11 bzip2:9 xz:9 ppmd:9 ppmd8:9 glz:9 cm"),
    ("deflate", DEFLATE),
];
const FAST: &str = "lz4fast:17 lz4:1 lz4-flex snappy density:1 zxc:1 zxc:3 zstd:-1 zstd:1 \
                    libdeflate:1 zlib-rs:1 brotli:0";
const DEFLATE: &str = "gzip:1 gzip:6 gzip:9 zlib-rs:1 zlib-rs:6 zlib-rs:9 libdeflate:1 \
                       libdeflate:6 libdeflate:12 zopfli";

/// What `ltcb recommend` searches: each codec's settings, from the fastest to the slowest. A codec
/// is left out if another here is always about as fast and as small. The likeliest winners come
/// first, because a short budget may not reach the others.
pub const LADDERS: &[&[&str]] = &[
    &["zstd:1..19", "zstd:22"],
    &["lz4:1..12"],
    &["store"],
    &["libdeflate:1..12"],
    &["brotli:0..11"],
    &["xz:0..6", "xz:9", "xz:9,extreme=on"],
    &["bzip2:1", "bzip2:5", "bzip2:9"],
    &["ppmd8:1..9"],
    &["ppmd:1..9"],
    &["glz:1,threads=1", "glz:5,threads=1", "glz:9,threads=1"],
    &["cm:1", "cm:3", "cm", "cm:9"],
    &["zstd:-5..-1"],
    &["zxc:1..7"],
    &["lz4fast:65", "lz4fast:17", "lz4fast:5", "lz4fast:2"],
    &["zlib-rs:1..9"],
    &["gzip:6", "gzip:9"],
    &["snappy"],
    &["density:1..3"],
    &["lzfse"],
];

/// How to get each codec that the usual build lacks.
const OPTIONAL: &[(&str, &str)] = &[(
    "lm",
    "take a release's binary, or run `cargo install --path crates/ltcb --locked --features lm`",
)];

/// The built-in codecs and transforms.
pub fn built_in() -> impl Iterator<Item = Family> {
    let lists = [
        ltcb_classics::FAMILIES,
        ltcb_baselines::FAMILIES,
        ltcb_glz::FAMILIES,
        ltcb_words::FAMILIES,
        #[cfg(feature = "lm")]
        ltcb_lm::FAMILIES,
    ];
    lists.into_iter().flatten().copied()
}

pub fn with(extra: &[Family]) -> Registry {
    Registry::new(built_in().chain(extra.iter().copied())).with_groups(GROUPS).lacking(OPTIONAL)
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
