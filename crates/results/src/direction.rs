use std::fmt;

/// One half of a round trip. It displays as `compress` or `decompress`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From the original to the compressed form.
    Compress,
    /// Back again.
    Decompress,
}

impl Direction {
    /// In the order in which they happen.
    pub const BOTH: [Self; 2] = [Self::Compress, Self::Decompress];
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Compress => "compress",
            Self::Decompress => "decompress",
        })
    }
}
