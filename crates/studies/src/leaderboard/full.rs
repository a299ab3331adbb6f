//! What `ltcb leaderboard` shows.

use ltcb_report::{Cell, Column, Table};

use super::caveats;
use crate::leaderboard::board::BenchmarkFile::{Enwik8, Enwik9};
use crate::leaderboard::board::{Leaderboard, LeaderboardEntry, Origin, RankedBy};
use crate::published::{MainTable, MainTableRow};
use crate::tables::cells;

/// One entry in its place.
struct Place<'a> {
    published: &'a MainTable,
    board: &'a Leaderboard<'a>,
    rank: usize,
    entry: &'a LeaderboardEntry<'a>,
}

/// A column, with how to fill it.
struct Field {
    key: &'static str,
    /// None if only scripts get it.
    title: Option<&'static str>,
    is_text: bool,
    cell: fn(&Place) -> Option<Cell>,
}

type Fill = fn(&Place) -> Option<Cell>;

const fn text(key: &'static str, title: Option<&'static str>, cell: Fill) -> Field {
    Field { key, title, is_text: true, cell }
}

const fn number(key: &'static str, title: &'static str, cell: Fill) -> Field {
    Field { key, title: Some(title), is_text: false, cell }
}

const RANK: Field = number("rank", "rank", |place| Some(Cell::integer(place.rank as u64)));
const RANK_IN_WORDS: Field = Field { cell: |p| Some(caveats::rank(p.rank, p.entry)), ..RANK };

/// Those after the rank.
const FIELDS: [Field; 16] = [
    text("program", Some("program"), |place| Some(Cell::text(&place.entry.name))),
    text("origin", Some("origin"), |place| Some(Cell::text(caveats::origin(place.entry)))),
    number("enwik8_bytes", "enwik8", |p| p.entry.compressed_bytes(Enwik8).map(Cell::integer)),
    number("enwik9_bytes", "enwik9", |p| p.entry.compressed_bytes(Enwik9).map(Cell::integer)),
    number("decompressor_bytes", "decompressor", |p| p.entry.decompressor_bytes.map(Cell::integer)),
    number("total_bytes", "total", |place| place.entry.total_bytes().map(Cell::integer)),
    number("bpc", "bpc", |place| place.bpc()),
    number("compress_ns_per_byte", "compress", |p| printed(p.row()?.compress.as_deref()?)),
    number("decompress_ns_per_byte", "decompress", |p| printed(p.row()?.decompress.as_deref()?)),
    number("memory_mb", "memory", |place| printed(place.row()?.memory.as_deref()?)),
    text("algorithm", Some("method"), |place| place.row()?.algorithm.as_deref().map(Cell::text)),
    text("remark", Some("remark"), |p| caveats::remark(p.board, p.rank, p.entry).map(Cell::text)),
    text("options", None, |place| place.row()?.options.as_deref().map(Cell::text)),
    text("rough", None, |place| rough_figures(place.row()?)),
    text("ranked_by", None, |place| Some(Cell::text(score_name(place.board.ranked_by)))),
    text("source", None, |Place { published, entry, .. }| {
        entry
            .published_row()
            .map(|_| Cell::text(format!("{}, {}", published.source, published.date)))
    }),
];

/// Every row of each of `boards` in turn, with every column.
pub fn for_scripts(published: &MainTable, boards: &[Leaderboard]) -> Table {
    let places = boards.iter().flat_map(|board| places(published, board, board));
    table(&Vec::from_iter([&RANK].into_iter().chain(&FIELDS)), &Vec::from_iter(places))
}

/// Unless `all`, a board that has the user's own entries is cut down to their neighbours.
pub fn for_people(published: &MainTable, board: &Leaderboard, all: bool) -> Table {
    let is_own = |entry: &LeaderboardEntry| entry.published_row().is_none();
    let mut shown = board.clone();
    if !all && board.places.iter().any(|(_, entry)| is_own(entry)) {
        shown = shown.neighbours(caveats::NEIGHBOURS);
    }
    let places = Vec::from_iter(places(published, board, &shown));
    let is_used = |field: &&Field| places.iter().any(|place| (field.cell)(place).is_some());
    let fields = FIELDS.iter().filter(|field| field.title.is_some()).filter(is_used);
    let (file, score) = (board.ranked_by.file(), score_name(board.ranked_by));
    let mut table = table(&Vec::from_iter([&RANK_IN_WORDS].into_iter().chain(fields)), &places)
        .with_title(format!("Large Text Compression Benchmark of {}, by {score}", published.date));

    places.iter().filter(|place| is_own(place.entry)).for_each(|own| table.note(own.in_words()));
    table.note(match board.ranked_by {
        RankedBy::Total => "The total is enwik9 plus the zipped decompressor, which is 0 if the archive extracts itself.",
        RankedBy::Size(_) => "This is not the benchmark's own rank, which needs enwik9 and counts the decompressor.",
    });
    table.note(format!(
        "Sizes are bytes, and bpc is that of {file}. Times are ns per byte and memory is MB, \
         each on its tester's machine; ~ marks a rough figure."
    ));
    if places.iter().any(|place| place.entry.total_bytes() != place.entry.sum_of_parts()) {
        table.note(
            "A total that is not the sum of its parts is shown and ranked as it was printed.",
        );
    }
    if places.iter().any(|place| place.entry.origin == Origin::Entered) {
        table.note("Nothing has checked the entered sizes.");
    }
    caveats::credit(&mut table, published, &shown);
    table
}

/// The places of `shown`, which is `board` or a part of it.
fn places<'a>(
    published: &'a MainTable,
    board: &'a Leaderboard,
    shown: &'a Leaderboard,
) -> impl Iterator<Item = Place<'a>> {
    shown.places.iter().map(move |(rank, entry)| Place { published, board, rank: *rank, entry })
}

fn table(fields: &[&Field], places: &[Place]) -> Table {
    let column = |field: &&Field| match (field.is_text, field.title.unwrap_or(field.key)) {
        (true, title) => Column::text(field.key, title),
        (false, title) => Column::number(field.key, title),
    };
    let mut table = Table::new(fields.iter().map(column).collect());
    for place in places {
        let cells = fields.iter().map(|field| Cell::from((field.cell)(place)));
        table.push(
            cells.map(|cell| if place.row().is_none() { cell.bold() } else { cell }).collect(),
        );
    }
    table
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
    fn in_words(&self) -> String {
        let Self { board, rank, entry, .. } = self;
        let own = board.ranked_by.score(entry).unwrap_or(0);
        let published = board.places.iter().filter(|(_, other)| other.published_row().is_some());
        let gaps = published.filter_map(|(_, other)| {
            Some((own.checked_sub(board.ranked_by.score(other)?)?, &other.name))
        });
        let behind = match gaps.min() {
            None => ", ahead of every published row".into(),
            Some((0, other)) => format!(", level with {other}"),
            Some((gap, other)) => {
                format!(", {} behind {other}", cells::bytes_in_full(gap))
            }
        };
        let at_best = match caveats::lacks_decompressor(board, entry) {
            true => " That is at best: --decompressor counts its decompressor too.",
            false => "",
        };
        format!("{} would be number {rank}{behind}.{at_best}", entry.name)
    }
}

fn score_name(ranked_by: RankedBy) -> String {
    match ranked_by {
        RankedBy::Total => "total".into(),
        RankedBy::Size(file) => file.to_string(),
    }
}

fn printed(figure: &str) -> Option<Cell> {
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
