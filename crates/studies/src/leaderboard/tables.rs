//! A leaderboard for scripts, for people and in brief, and what each says of its figures.

use ltcb_report::{Cell, Note, Table};
use ltcb_results::ProgramFile;

use crate::leaderboard::board::BenchmarkFile::{Enwik8, Enwik9};
use crate::leaderboard::board::{Entry, Leaderboard, Origin, RankedBy};
use crate::published::{MainTable, MainTableRow};
use crate::tables::{Columns, bytes_in_full, cells};

/// How many published rows a short table shows to each side of the user's own.
const NEIGHBOURS: usize = 3;

/// One entry in its place.
struct Place<'a> {
    board: &'a Leaderboard<'a>,
    rank: usize,
    entry: &'a Entry<'a>,
}

/// Every row of each of `boards` in turn, with every column.
pub fn for_scripts(published: &MainTable, boards: &[Leaderboard]) -> Table {
    let places = Vec::from_iter(boards.iter().flat_map(|board| places(board, board)));
    let source = format!("{}, {}", published.source, published.date);
    let mut table = Columns::of(&places);
    table.number("rank", "rank", |p| p.rank);
    add_figures(&mut table);
    table.text("remark", "remark", remark);
    table.text("options", "options", |p| p.row()?.options.as_ref());
    table.text("rough", "rough", |p| rough_figures(p.row()?));
    table.text("ranked_by", "ranked_by", |p| score_name(p.board.ranked_by));
    table.text("source", "source", |p| p.row().map(|_| &source));
    table.finish()
}

/// Unless `all`, a board that has the user's own entries is cut down to their neighbours.
pub fn for_people(published: &MainTable, board: &Leaderboard, all: bool) -> Table {
    let mut shown = board.clone();
    if !all && board.places.iter().any(|(_, entry)| entry.is_own()) {
        shown = shown.neighbours(NEIGHBOURS);
    }
    let places = places(board, &shown);
    let mut table = Columns::of(&places);
    table.number("rank", "rank", rank_in_words);
    add_figures(&mut table);
    table.drop_empty();

    let (file, score) = (board.ranked_by.file(), score_name(board.ranked_by));
    let title = format!("Large Text Compression Benchmark of {}, by {score}", published.date);
    let unranked: &[&str] = match board.ranked_by {
        RankedBy::Total => &["enwik8_bytes", "decompressor_bytes", "enwik9_bytes"],
        RankedBy::Size(_) => &["decompressor_bytes", "total_bytes", "enwik9_bytes"],
    };
    let origin = if places.iter().any(|place| place.entry.is_own()) { "" } else { "origin" };
    let least_useful = [&[origin, "algorithm", "memory_mb", "ns_per_byte"], unranked].concat();
    let table = table.with_bold_rows(|place| place.entry.is_own()).with_title(title);
    let mut table = table.dropping(&least_useful).with_notes(remarks(&places));

    places.iter().filter(|place| place.entry.is_own()).for_each(|own| table.note(own.in_words()));
    table.note(match board.ranked_by {
        RankedBy::Total => "The total is enwik9 plus the zipped decompressor, which is 0 if the archive extracts itself.",
        RankedBy::Size(_) => "This is not the benchmark's own rank, which needs enwik9 and counts the decompressor.",
    });
    table.note(Note::legend(&[], format!("Sizes are bytes, and bpc is that of {file}.")));
    let units = "Times are ns per byte and memory is MB, each on its tester's machine; ~ marks a rough figure.";
    table.note(Note::legend(&["ns_per_byte", "memory_mb"], units));
    if places.iter().any(|place| place.entry.total_bytes() != place.entry.sum_of_parts()) {
        let note =
            "A total that is not the sum of its parts is shown and ranked as it was printed.";
        table.note(Note::new(note).of_columns(&["total_bytes"]));
    }
    if places.iter().any(|place| place.entry.origin == Origin::Entered) {
        table.note("Nothing has checked the entered sizes.");
    }
    credit(table, published, &shown)
}

/// The places of `shown`, which is `board` or a part of it.
fn places<'a>(board: &'a Leaderboard, shown: &'a Leaderboard) -> Vec<Place<'a>> {
    shown.places.iter().map(|(rank, entry)| Place { board, rank: *rank, entry }).collect()
}

/// The columns after the rank that both people and scripts get.
fn add_figures(table: &mut Columns<Place>) {
    table.text("program", "program", |p| &p.entry.name);
    table.text("origin", "origin", |p| origin(p.entry));
    table.number("enwik8_bytes", "enwik8", |p| p.entry.compressed_bytes(Enwik8));
    table.number("enwik9_bytes", "enwik9", |p| p.entry.compressed_bytes(Enwik9));
    table.number("decompressor_bytes", "decompressor", |p| p.entry.counted_decompressor_bytes());
    table.number("total_bytes", "total", |p| p.entry.total_bytes());
    table.number("bpc", "bpc", Place::bpc);
    table.number("compress_ns_per_byte", "compress", |p| printed(&p.row()?.compress));
    table.number("decompress_ns_per_byte", "decompress", |p| printed(&p.row()?.decompress));
    table.number("memory_mb", "memory", |p| printed(&p.row()?.memory));
    table.text("algorithm", "method", |p| p.row()?.algorithm.as_ref());
}

impl Place<'_> {
    fn row(&self) -> Option<&MainTableRow> {
        self.entry.published_row()
    }

    fn bpc(&self) -> Option<Cell> {
        let file = self.board.ranked_by.file();
        Some(cells::bpc(8.0 * self.entry.compressed_bytes(file)? as f64 / file.bytes() as f64))
    }

    /// The rank of one of the user's entries, and how far it is from the next.
    fn in_words(&self) -> Note {
        let Self { board, rank, entry } = self;
        let own = board.ranked_by.score(entry).unwrap_or(0);
        let published = board.places.iter().filter(|(_, other)| !other.is_own());
        let gaps = published.filter_map(|(_, other)| {
            Some((own.checked_sub(board.ranked_by.score(other)?)?, &other.name))
        });
        let behind = match gaps.min() {
            None => ", ahead of every published row".into(),
            Some((0, other)) => format!(", level with {other}"),
            Some((gap, other)) => format!(", {} behind {other}", bytes_in_full(gap)),
        };
        let (at_best, advice) = match board.lacks_decompressor(entry) {
            true => (" That is at best.", "--decompressor counts its decompressor too."),
            false => ("", ""),
        };
        Note::answer(format!("{} would be number {rank}{behind}.{at_best}", entry.name))
            .with_advice(advice)
    }
}

fn score_name(ranked_by: RankedBy) -> String {
    if let RankedBy::Size(file) = ranked_by { file.to_string() } else { "total".into() }
}

fn printed(figure: &Option<String>) -> Option<Cell> {
    let figure = figure.as_ref()?;
    Some(Cell::shown(figure.trim_start_matches('~').parse().ok()?, figure))
}

/// A script gets bare numbers, so this names those that people see with a `~`.
fn rough_figures(row: &MainTableRow) -> Option<Cell> {
    let figures =
        [("compress", &row.compress), ("decompress", &row.decompress), ("memory", &row.memory)];
    let rough = figures.into_iter().filter(|(_, f)| f.as_ref().is_some_and(|f| f.starts_with('~')));
    let names = Vec::from_iter(rough.map(|(name, _)| name));
    (!names.is_empty()).then(|| Cell::text(names.join("; ")))
}

/// The short form, which follows the tables of `run` and `report`.
pub fn brief(published: &MainTable, board: &Leaderboard) -> Table {
    let (file, shown) = (board.ranked_by.file(), board.clone().neighbours(NEIGHBOURS));
    let (places, page) = (places(board, &shown), format!("its page of {}", published.date));
    let mut table = Columns::of(&places);
    table.text("codec", "program", |p| &p.entry.name);
    table.text("kind", "kind", |p| origin(p.entry));
    table
        .number("rank", "rank", |p| (!board.lacks_decompressor(p.entry)).then(|| rank_in_words(p)));
    table.number("compressed_bytes", &file.to_string(), |p| p.entry.compressed_bytes(file));
    table.number("bpc", "bpc", Place::bpc);
    table.number("decompressor_bytes", "decompressor", |p| p.entry.counted_decompressor_bytes());
    table.number("total_bytes", "total", |p| p.entry.total_bytes().filter(|_| file == Enwik9));
    table.text("source", "source", |p| if p.entry.is_own() { "these results" } else { &page });
    table.text("remark", "remark", remark);

    let least_useful = ["source", "decompressor_bytes", "bpc"];
    let mut table = table.with_bold_rows(|place| place.entry.is_own()).dropping(&least_useful);
    table.note(match board.ranked_by {
        RankedBy::Total => "Ranked by the benchmark's rule: enwik9 plus the zipped decompressor. A codec whose decompressor has no given size has no rank.",
        RankedBy::Size(_) => "Ranked by compressed size alone. The benchmark's own rule needs enwik9 and the decompressor's size.",
    });
    credit(table, published, &shown).with_title(format!("Leaderboard on {file}"))
}

fn origin(entry: &Entry) -> &'static str {
    match entry.origin {
        Origin::Published(_) => "published",
        Origin::Measured => "measured",
        Origin::Entered => "entered",
    }
}

fn rank_in_words(&Place { rank, entry, .. }: &Place) -> Cell {
    match entry.is_own() {
        true => Cell::shown(rank as f64, format!("would be {rank}")),
        false => rank.into(),
    }
}

fn remarks(places: &[Place]) -> Vec<String> {
    places.iter().filter_map(|p| Some(format!("{}: {}.", p.entry.name, remark(p)?))).collect()
}

/// What a reader of this entry's figures must be told.
fn remark(&Place { board, rank, entry }: &Place) -> Option<String> {
    let sum = entry.sum_of_parts().filter(|sum| Some(*sum) != entry.total_bytes());
    let is_smaller_but_behind = |(other_rank, other): &(usize, Entry)| {
        *other_rank > rank && board.ranked_by.score(other) < board.ranked_by.score(entry)
    };
    let dictionary = entry.dictionary_bytes.map(bytes_in_full);
    let model = entry.model_bytes.map(bytes_in_full);
    let uncounted = if model.is_some() { "program" } else { "decompressor" };
    let remarks = [
        sum.map(|sum| format!("the parts add up to {}", bytes_in_full(sum))),
        board.places.iter().any(is_smaller_but_behind).then(|| "ahead of a smaller total".into()),
        board.lacks_decompressor(entry).then(|| format!("no {uncounted} is counted")),
        model.map(|bytes| {
            format!("its decompressor includes a model of {bytes}, which may know this text")
        }),
        dictionary.map(|bytes| format!("its size leaves out a dictionary of {bytes}")),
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
fn credit(mut table: Table, published: &MainTable, shown: &Leaderboard) -> Table {
    let MainTable { source, address, date, rows, .. } = published;
    table.note(format!(
        "Published figures are from {source}, {address}, as of {date}. ltcb measured none of them."
    ));
    let ranked = Leaderboard::new(published, &[], shown.ranked_by).places.len();
    if ranked < rows.len() {
        let file = shown.ranked_by.file();
        table.note(format!("Of its {} rows, {ranked} have a size for {file}.", rows.len()));
    }
    let listed = shown.places.iter().filter(|(_, entry)| !entry.is_own()).count();
    if listed < ranked {
        let note = format!(
            "Ranks are among {ranked} published rows. Shown are the nearest, the first and some \
             well-known ones."
        );
        table.note(Note::new(note).with_advice("`ltcb leaderboard --all` shows the rest."));
    }
    table
}
