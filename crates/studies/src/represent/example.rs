//! Groups for tests.

use ltcb_results::Results;

use super::{Group, GroupBy, groups};
use crate::example::sizes;

pub fn group_of(results: &Results) -> Group<'_> {
    groups(results, &["a", "b"], GroupBy::Folder).remove(0)
}

/// Three small files on which `a` wins, and a huge one on which `b` does. The mean bpc are 3.5 and 4.
pub fn one_huge_file() -> Results {
    sizes(&[
        ("c:low", 4000, [1000, 1500]),
        ("c:middle", 8000, [4000, 5000]),
        ("c:high", 6000, [4500, 5250]),
        ("c:huge", 2_000_000, [500_000, 250_000]),
    ])
}
