//! Clean text against raw: the paper's t8/e8 and f9/e9, and the error of one as a guess at the other.

use ltcb_results::{CodecInfo, Comparability, FileInfo, Mismatch, Quantity, Results};

/// Something about a raw text, and the same about its clean text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair<T> {
    /// Of enwik9 or enwik8, in the paper.
    pub raw: T,
    /// Of fil9 or text8.
    pub clean: T,
}

/// One file by one codec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Before compression.
    pub original_bytes: u64,
    /// After it.
    pub compressed_bytes: u64,
}

/// One row of the paper's table. A size is `None` unless its row is ok.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cleaning {
    /// The codec's label.
    pub codec: String,
    /// The whole texts.
    pub whole: Pair<Option<Size>>,
    /// Their prefixes.
    pub prefix: Pair<Option<Size>>,
}

/// Why results cannot be set side by side.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CleaningError {
    /// Files of different content go by this name.
    Ambiguous(String),
    /// The runs cut their files into blocks of different sizes.
    BlockSizes,
    /// The sizes mean different things for some other reason.
    Incomparable(Mismatch),
}

impl std::fmt::Display for CleaningError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Ambiguous(name) => {
                write!(f, "different files are called `{name}`: name one as CORPUS:FILE")
            }
            Self::BlockSizes => f.write_str("the runs have different block sizes"),
            Self::Incomparable(mismatch) => write!(f, "the runs have {mismatch}"),
        }
    }
}

impl std::error::Error for CleaningError {}

impl Size {
    /// The compression ratio, compressed over original. An empty file has none.
    pub fn ratio(self) -> Option<f64> {
        (self.original_bytes > 0).then(|| self.compressed_bytes as f64 / self.original_bytes as f64)
    }
}

impl Pair<Option<Size>> {
    /// The clean text's compression ratio over the raw text's: t8/e8 or f9/e9.
    pub fn clean_over_raw(self) -> Option<f64> {
        Some(self.clean?.ratio()? / self.raw?.ratio()?).filter(|ratio| ratio.is_finite())
    }
}

impl Cleaning {
    /// t8/e8 - f9/e9. Below zero, the prefixes make clean text look smaller than it is.
    pub fn error(&self) -> Option<f64> {
        Some(self.prefix.clean_over_raw()? - self.whole.clean_over_raw()?)
    }
}

/// A row for each codec that has a size for any of the files, which are named `FILE` or
/// `CORPUS:FILE`. Codecs that differ in parameters or version stay apart, and a later run's size
/// wins.
pub fn cleaning(
    runs: &[Results],
    whole: Option<Pair<&str>>,
    prefix: Option<Pair<&str>>,
) -> Result<Vec<Cleaning>, CleaningError> {
    for [earlier, later] in runs.array_windows() {
        match earlier.conditions().compare(&later.conditions(), Quantity::Sizes) {
            Comparability::No(Mismatch::BlockSize(_)) => return Err(CleaningError::BlockSizes),
            Comparability::No(mismatch) => return Err(CleaningError::Incomparable(mismatch)),
            Comparability::Yes | Comparability::WithCaveat(_) => {}
        }
    }
    for name in [whole, prefix].into_iter().flatten().flat_map(|pair| [pair.raw, pair.clean]) {
        let files = runs.iter().flat_map(|run| &run.files);
        let named: Vec<&FileInfo> = files.filter(|file| is_called(file.key(), name)).collect();
        if named.iter().any(|file| file.sha256 != named[0].sha256) {
            return Err(CleaningError::Ambiguous(name.to_owned()));
        }
    }
    let mut codecs: Vec<&CodecInfo> = Vec::new();
    for codec in runs.iter().flat_map(|run| &run.codecs) {
        if !codecs.iter().any(|known| is_same(known, codec)) {
            codecs.push(codec);
        }
    }
    let row = |codec: &&CodecInfo| {
        let sizes = |names: Option<Pair<&str>>| Pair {
            raw: names.and_then(|names| size(runs, codec, names.raw)),
            clean: names.and_then(|names| size(runs, codec, names.clean)),
        };
        let mut label = codec.codec.clone();
        if codecs.iter().filter(|other| other.codec == label).count() > 1 {
            label = format!("{label} ({})", codec.version);
        }
        Cleaning { codec: label, whole: sizes(whole), prefix: sizes(prefix) }
    };
    let has_size = |pair: Pair<Option<Size>>| pair.raw.or(pair.clean).is_some();
    Ok(codecs.iter().map(row).filter(|row| has_size(row.whole) || has_size(row.prefix)).collect())
}

fn size(runs: &[Results], codec: &CodecInfo, name: &str) -> Option<Size> {
    let row = runs.iter().rev().find_map(|run| {
        let label = &run.codecs.iter().find(|other| is_same(other, codec))?.codec;
        run.rows.iter().find(|row| row.codec == *label && is_called((&row.corpus, &row.file), name))
    })?;
    Some(Size { original_bytes: row.original_bytes, compressed_bytes: row.compressed_bytes? })
}

fn is_same(a: &CodecInfo, b: &CodecInfo) -> bool {
    (&a.spec, &a.version, &a.program) == (&b.spec, &b.version, &b.program)
}

fn is_called((corpus, file): (&str, &str), name: &str) -> bool {
    name == file || name.strip_prefix(corpus).and_then(|rest| rest.strip_prefix(':')) == Some(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_sizes_give_its_row_for_ppmd() {
        let size =
            |original_bytes, compressed_bytes| Some(Size { original_bytes, compressed_bytes });
        let row = Cleaning {
            codec: "ppmd J".into(),
            whole: Pair {
                raw: size(1_000_000_000, 183_964_915),
                clean: size(713_069_767, 127_644_785),
            },
            prefix: Pair {
                raw: size(100_000_000, 21_388_296),
                clean: size(100_000_000, 20_029_751),
            },
        };
        let figures = [row.prefix.clean_over_raw(), row.whole.clean_over_raw(), row.error()];
        assert_eq!(figures.map(|f| format!("{:.4}", f.unwrap())), ["0.9365", "0.9731", "-0.0366"]);
    }
}
