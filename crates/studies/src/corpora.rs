//! What `ltcb corpus list` shows.

use ltcb_corpus::{Cache, Manifest, Member};
use ltcb_report::{Cell, Column, Table};

/// A line for each of `manifests`, which says whether `cache` has it.
pub fn list(manifests: &[Manifest], cache: &Cache) -> Table {
    let mut table = Table::new(vec![
        Column::text("corpus", "corpus"),
        Column::number("files", "files"),
        Column::number("bytes", "bytes"),
        Column::text("cached", "cached"),
        Column::text("description", "description"),
    ]);
    for manifest in manifests {
        table.push(vec![
            Cell::text(manifest.name()),
            Cell::integer(manifest.members().len() as u64),
            Cell::integer(manifest.members().iter().map(Member::bytes).sum()),
            Cell::text(if cache.is_present(manifest) { "yes" } else { "no" }),
            Cell::text(manifest.description()),
        ]);
    }
    table
}

/// A line for each file of one corpus.
pub fn members(manifest: &Manifest) -> Table {
    let columns = vec![Column::text("file", "file"), Column::number("bytes", "bytes")];
    let mut table = Table::new(columns).with_title(manifest.description());
    for member in manifest.members() {
        table.push(vec![Cell::text(member.name()), Cell::integer(member.bytes())]);
    }
    table
}
