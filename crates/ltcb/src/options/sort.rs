use ltcb_analysis::SortKey;
use ltcb_results::Direction;

use super::choice::one_of;

const SORT_KEYS: &[(&str, SortKey)] = &[
    ("bpc", SortKey::Bpc),
    ("size", SortKey::Size),
    ("compress", SortKey::Speed(Direction::Compress)),
    ("decompress", SortKey::Speed(Direction::Decompress)),
    ("memory", SortKey::Memory),
    ("name", SortKey::Name),
];

#[derive(clap::Args)]
pub struct SortOption {
    /// Order the codecs by this, best first [default: as they were run]
    #[arg(long, value_name = "KEY", ignore_case = true, value_parser = one_of(SORT_KEYS))]
    sort: Option<SortKey>,
}

impl SortOption {
    pub fn get(&self) -> Option<SortKey> {
        self.sort
    }
}
