//! The files that a change helped or hurt.

use ltcb_analysis::compare::{Bootstrap, Effect, FileChange};
use ltcb_report::{Cell, Column, Format, Table};
use ltcb_results::Row;

use super::codecs::{COMPRESS, SIZE};
use super::sides::{Cautions, PairedTables, Side};
use crate::tables::cells::{counted, is_for_scripts};
use crate::tables::doubts::{self, Doubts};

/// The columns that a table has beyond those of sizes.
#[derive(Clone, Copy)]
struct Shape {
    codecs: bool,
    corpus: bool,
    speeds: bool,
    doubts: bool,
}

impl PairedTables {
    /// Scripts get one table of every file. People get one for each pair of sides, of the files
    /// that were helped or hurt.
    pub fn files(comparisons: &[[Side; 2]], bootstrap: Bootstrap, format: Format) -> Self {
        let (mut compared, mut cautions) = (Vec::new(), Cautions::default());
        for sides in comparisons {
            let mut pairs = Side::pairs(sides);
            let files = pairs.files(bootstrap);
            // A file that only one side fails on is named here, and not left out.
            pairs.not_ok -= files.len() - pairs.rows.len();
            cautions.add(sides, &pairs, files.iter().any(is_timed));
            compared.extend((!files.is_empty()).then_some((sides, files)));
        }
        let mut tables = Vec::new();
        if !is_for_scripts(format) {
            tables.extend(compared.iter().map(|(sides, files)| for_people(sides, files)));
        } else if !compared.is_empty() {
            let shape = Shape { codecs: true, corpus: true, speeds: true, doubts: true };
            tables.push(table(shape, compared.iter().flat_map(|(_, files)| files)));
        }
        tables.iter_mut().for_each(|table| cautions.note_on(table));
        Self { tables, warnings: cautions.warnings }
    }
}

fn for_people([a, b]: &[Side; 2], files: &[FileChange]) -> Table {
    let is_changed = |file: &&FileChange| {
        effects(file).iter().any(|effect| matches!(effect, Some(Effect::Helped | Effect::Hurt)))
    };
    let changed = Vec::from_iter(files.iter().filter(is_changed));
    let all_doubts = Vec::from_iter(changed.iter().flat_map(|file| doubts_of(file)));
    let shape = Shape {
        codecs: false,
        corpus: files.iter().any(|file| file.rows[0].corpus != files[0].rows[0].corpus),
        speeds: files.iter().any(is_timed),
        doubts: all_doubts.iter().any(|doubts| *doubts != [None; 2]),
    };
    let mut table = table(shape, changed.iter().copied())
        .with_title(format!("From A, {}, to B, {}: the most hurt in size first", a.name, b.name));

    for (index, measure) in ["size", "compress speed", "decompress speed"].into_iter().enumerate() {
        let effects = Vec::from_iter(files.iter().filter_map(|file| effects(file)[index]));
        let count = |effect| effects.iter().filter(|found| **found == effect).count();
        let unknown = match count(Effect::Unknown) {
            0 => String::new(),
            files => format!(" On {files} there are too few samples to tell: ask for --runs 3."),
        };
        if !effects.is_empty() {
            table.note(format!(
                "In {measure}, B helped {} and hurt {} of {}.{unknown}",
                count(Effect::Helped),
                count(Effect::Hurt),
                counted(effects.len(), "file")
            ));
        }
    }
    let net: i128 = files.iter().filter_map(FileChange::bytes).sum();
    table.note(format!("Where both are ok, the net change in bytes is {}.", signed(net)));
    if changed.len() < files.len() {
        table.note(format!(
            "Not listed: {} neither helped nor hurt.",
            counted(files.len() - changed.len(), "file")
        ));
    }
    if shape.speeds {
        table.note(
            "A speed is B's over A's. It is helped or hurt only if its whole confidence interval is \
             beyond 5%, and among many files a few will be by chance.",
        );
    }
    doubts::notes(all_doubts).into_iter().for_each(|note| table.note(note));
    table
}

fn table<'a>(shape: Shape, files: impl Iterator<Item = &'a FileChange<'a>>) -> Table {
    let columns = [
        (shape.codecs, Column::text("a", "A")),
        (shape.codecs, Column::text("b", "B")),
        (shape.corpus, Column::text("corpus", "corpus")),
        (true, Column::text("file", "file")),
        (true, Column::number("original_bytes", "original")),
        (true, Column::number("bytes_a", "A's bytes")),
        (true, Column::number("bytes_b", "B's bytes")),
        (true, Column::number("difference_bytes", "change")),
        (true, Column::number("difference_bpc", "in bpc")),
        (true, Column::text("effect", "size")),
        (shape.speeds, Column::number("compress_speed_ratio", "compress")),
        (shape.speeds, Column::text("compress_effect", "compress speed")),
        (shape.speeds, Column::number("decompress_speed_ratio", "decompress")),
        (shape.speeds, Column::text("decompress_effect", "decompress speed")),
        (shape.doubts, Column::text("doubt", "doubt")),
    ];
    let shown = columns.iter().filter(|(is_shown, _)| *is_shown);
    let mut table = Table::new(shown.map(|(_, column)| column.clone()).collect());
    for file in files {
        let cells = row(file).into_iter().zip(&columns);
        table.push(cells.filter_map(|(cell, (is_shown, _))| is_shown.then_some(cell)).collect());
    }
    table
}

fn row(file: &FileChange) -> Vec<Cell> {
    let [a, b] = file.rows;
    let size = |row: &Row| {
        row.compressed_bytes.map_or_else(|| Cell::missing(row.status.to_string()), Cell::integer)
    };
    let mut row = Vec::from([&a.codec, &b.codec, &a.corpus, &a.file].map(Cell::text));
    row.extend([
        Cell::integer(a.original_bytes),
        size(a),
        size(b),
        file.bytes().map(|bytes| Cell::shown(bytes as f64, signed(bytes))).into(),
        file.bpc().map(SIZE.difference).into(),
        effect(file.size),
    ]);
    for speed in file.speeds {
        row.push(speed.map(|(ratio, _)| (COMPRESS.difference)(ratio)).into());
        row.push(speed.map(|(_, found)| effect(found)).into());
    }
    let marks = ["A", "B"].into_iter().zip(doubts_of(file)).filter(|(_, d)| *d != [None; 2]);
    let marks = marks.map(|(side, found)| format!("{side}: {}", doubts::mark(found)));
    row.push(Cell::text(Vec::from_iter(marks).join("; ")));
    row
}

fn effect(effect: Effect) -> Cell {
    Cell::text(match effect {
        Effect::Helped => "helped",
        Effect::Hurt => "hurt",
        Effect::Neither => "neither",
        Effect::Unknown => "unknown",
    })
}

/// On the size, and on the speed of each direction.
fn effects(file: &FileChange) -> [Option<Effect>; 3] {
    let [compress, decompress] = file.speeds.map(|speed| speed.map(|(_, effect)| effect));
    [Some(file.size), compress, decompress]
}

fn is_timed(file: &FileChange) -> bool {
    file.speeds.iter().any(Option::is_some)
}

/// A's and B's, on the times that are shown.
fn doubts_of(file: &FileChange) -> [Doubts; 2] {
    file.rows.map(|row| if is_timed(file) { doubts::of_row(row) } else { [None; 2] })
}

fn signed(bytes: i128) -> String {
    let sign = ["-", "", "+"][(bytes.signum() + 1) as usize];
    let size = u64::try_from(bytes.unsigned_abs()).unwrap_or(u64::MAX);
    format!("{sign}{}", Cell::integer(size).label())
}
