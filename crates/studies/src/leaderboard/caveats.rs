//! What every leaderboard says of its ranks and its figures.

use ltcb_report::{Cell, Table};
use ltcb_results::ProgramFile;

use crate::leaderboard::board::{Leaderboard, LeaderboardEntry, Origin, RankedBy};
use crate::published::MainTable;
use crate::tables::cells::bytes_in_full;

/// How many published rows a short table shows to each side of the user's own.
pub const NEIGHBOURS: usize = 3;

pub fn origin(entry: &LeaderboardEntry) -> &'static str {
    match entry.origin {
        Origin::Published(_) => "published",
        Origin::Measured => "measured",
        _ => "entered",
    }
}

/// Whether the rank would count a decompressor whose size is not known.
pub fn lacks_decompressor(board: &Leaderboard, entry: &LeaderboardEntry) -> bool {
    board.ranked_by == RankedBy::Total && entry.decompressor_bytes.is_none()
}

pub fn rank(rank: usize, entry: &LeaderboardEntry) -> Cell {
    match entry.published_row() {
        Some(_) => Cell::integer(rank as u64),
        None => Cell::shown(rank as f64, format!("would be {rank}")),
    }
}

/// What a reader of this entry's figures must be told.
pub fn remark(board: &Leaderboard, rank: usize, entry: &LeaderboardEntry) -> Option<String> {
    let sum = entry.sum_of_parts().filter(|sum| Some(*sum) != entry.total_bytes());
    let is_smaller_but_behind = |(other_rank, other): &(usize, LeaderboardEntry)| {
        *other_rank > rank && board.ranked_by.score(other) < board.ranked_by.score(entry)
    };
    let remarks = [
        sum.map(|sum| format!("the parts add up to {}", bytes_in_full(sum))),
        board.places.iter().any(is_smaller_but_behind).then(|| "ahead of a smaller total".into()),
        lacks_decompressor(board, entry).then(|| "no decompressor is counted".into()),
        entry
            .dictionary_bytes
            .map(|bytes| format!("its size leaves out a dictionary of {}", bytes_in_full(bytes))),
        files_left_out(&entry.program_files),
    ];
    let remarks = Vec::from_iter(remarks.into_iter().flatten());
    (!remarks.is_empty()).then(|| remarks.join("; "))
}

fn files_left_out(files: &[ProgramFile]) -> Option<String> {
    let bytes = bytes_in_full(files.iter().map(|file| file.bytes).fold(0, u64::saturating_add));
    let largest = &files.iter().max_by_key(|file| file.bytes)?.path;
    let others = if files.len() > 1 { " and other files" } else { "" };
    Some(format!("its size leaves out {largest}{others}, of {bytes}, as part of its decompressor"))
}

/// Says whose the published rows are, and how many of them `shown` has.
pub fn credit(table: &mut Table, published: &MainTable, shown: &Leaderboard) {
    let MainTable { source, address, date, rows, .. } = published;
    table.note(format!(
        "Published figures are from {source}, {address}, as of {date}. ltcb measured none of them."
    ));
    let ranked = Leaderboard::new(published, &[], shown.ranked_by).places.len();
    if ranked < rows.len() {
        let file = shown.ranked_by.file();
        table.note(format!("Of its {} rows, {ranked} have a size for {file}.", rows.len()));
    }
    let listed = shown.places.iter().filter(|(_, entry)| entry.published_row().is_some()).count();
    if listed < ranked {
        table.note(format!(
            "Ranks are among {ranked} published rows. Shown are the nearest, the first and some \
             well-known ones; `ltcb leaderboard --all` shows the rest."
        ));
    }
}
