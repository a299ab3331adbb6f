//! What `ltcb corpus list` shows.

use ltcb_corpus::{Cache, Manifest, Member};
use ltcb_report::Table;

use crate::tables::Columns;

/// A line for each of `manifests`, which says whether `cache` has it.
pub fn list(manifests: &[Manifest], cache: &Cache) -> Table {
    let mut table = Columns::of(manifests);
    table.text("corpus", "corpus", Manifest::name);
    table.number("files", "files", |corpus| corpus.members().len());
    table
        .number("bytes", "bytes", |corpus| corpus.members().iter().map(Member::bytes).sum::<u64>());
    table.text("cached", "cached", |corpus| if cache.is_present(corpus) { "yes" } else { "no" });
    table.text("description", "description", Manifest::description);
    table.finish()
}

/// A line for each file of one corpus.
pub fn members(manifest: &Manifest) -> Table {
    let mut table = Columns::of(manifest.members());
    table.text("file", "file", Member::name);
    table.number("bytes", "bytes", Member::bytes);
    table.finish().with_title(manifest.description())
}
