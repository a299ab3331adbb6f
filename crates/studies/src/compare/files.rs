//! The files that going from A to B helped or hurt.

use std::cmp::Ordering;

use ltcb_analysis::pairs::{Bootstrap, Effect, Pairs};
use ltcb_report::{Cell, Format, Note, Table};
use ltcb_results::{Direction, Row};
use ltcb_runner::Harness;

use super::sides::{Cautions, Side};
use super::verdicts::{COMPRESS, SIZE};
use crate::tables::doubts::{self, Doubts};
use crate::tables::{Columns, counted, is_for_scripts};

/// One file on both sides.
#[derive(Clone, Copy, Debug, PartialEq)]
struct FileChange<'a> {
    /// A's and B's rows, of which at least one is `ok`.
    rows: [&'a Row; 2],
    size: Effect,
    /// B's speed over A's, with its effect, for each of [`Direction::BOTH`].
    speeds: [Option<(f64, Effect)>; 2],
}

impl FileChange<'_> {
    /// B's compressed bytes less A's.
    fn bytes(&self) -> Option<i128> {
        let [a, b] = self.rows.map(|row| row.compressed_bytes.map(i128::from));
        Some(b? - a?)
    }

    /// B's bpc less A's.
    fn bpc(&self) -> Option<f64> {
        Some(8.0 * self.bytes()? as f64 / self.rows[0].original_bytes as f64)
    }

    /// Greater for a file that is hurt more: in size, and then in speed.
    fn harm(&self) -> (f64, f64) {
        let failure = if self.size == Effect::Hurt { f64::INFINITY } else { f64::NEG_INFINITY };
        let slowdown = self.speeds.iter().flatten().map(|(ratio, _)| -ratio.ln()).sum();
        (self.bpc().unwrap_or(failure), slowdown)
    }
}

/// Each file that is `ok` on a side and has a row on the other, from the most hurt in bpc to the
/// most helped.
fn changes<'a>(pairs: &Pairs<'a>, bootstrap: Bootstrap) -> Vec<FileChange<'a>> {
    let speeds = Direction::BOTH.map(|direction| pairs.speeds_by_file(direction, bootstrap));
    // A side that failed counts as larger than any.
    let bytes = |row: &Row| row.compressed_bytes.ok_or(());
    let size = |[a, b]: [&Row; 2]| match bytes(b).cmp(&bytes(a)) {
        Ordering::Less => Effect::Helped,
        Ordering::Equal => Effect::Neither,
        Ordering::Greater => Effect::Hurt,
    };
    let speeds_of = |index: usize| speeds.each_ref().map(|files| files.get(index).copied());
    let change = |(index, &rows)| FileChange { rows, size: size(rows), speeds: speeds_of(index) };
    let all = pairs.rows.iter().chain(&pairs.failed_on_one_side);
    let mut files = Vec::from_iter(all.enumerate().map(change));
    files.sort_by(|a, b| {
        let (a, b) = (a.harm(), b.harm());
        b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1))
    });
    files
}

/// Scripts get one table of every file. People get one for each pair of sides, of the files that
/// were helped or hurt. There is none if no pair has a file to compare.
pub fn tables(
    harness: Harness,
    comparisons: &[[Side; 2]],
    bootstrap: Bootstrap,
    format: Format,
) -> Vec<Table> {
    let (mut compared, mut cautions) = (Vec::new(), Cautions::new(harness));
    for sides in comparisons {
        let mut pairs = Side::pairs(sides);
        let files = changes(&pairs, bootstrap);
        // A file that only one side fails on is named here, and not left out.
        pairs.not_ok -= files.len() - pairs.rows.len();
        cautions.add(sides, &pairs, files.iter().any(is_timed));
        compared.extend((!files.is_empty()).then_some((sides, files)));
    }
    let mut tables = Vec::new();
    if !is_for_scripts(format) {
        tables.extend(compared.iter().map(|(sides, files)| for_people(sides, files)));
    } else if !compared.is_empty() {
        let mut table = Columns::of(compared.iter().flat_map(|(_, files)| files));
        table.text("a", "A", |file| &file.rows[0].codec);
        table.text("b", "B", |file| &file.rows[1].codec);
        table.text("corpus", "corpus", |file| &file.rows[0].corpus);
        add_figures(&mut table, true);
        table.text("doubt", "doubt", doubt_marks);
        tables.push(table.finish());
    }
    tables.into_iter().map(|table| cautions.note_on(table)).collect()
}

fn for_people([a, b]: &[Side; 2], files: &[FileChange]) -> Table {
    let is_changed = |file: &&FileChange| {
        effects(file).iter().any(|effect| matches!(effect, Some(Effect::Helped | Effect::Hurt)))
    };
    let changed = Vec::from_iter(files.iter().filter(is_changed));
    let all_doubts = Vec::from_iter(changed.iter().flat_map(|file| doubts_of(file)));
    let has_speeds = files.iter().any(is_timed);
    let mut table = Columns::of(changed.iter().copied());
    if files.iter().any(|file| file.rows[0].corpus != files[0].rows[0].corpus) {
        table.text("corpus", "corpus", |file| &file.rows[0].corpus);
    }
    add_figures(&mut table, has_speeds);
    if all_doubts.iter().any(|doubts| *doubts != [None; 2]) {
        table.text("doubt", "doubt", doubt_marks);
    }
    let title = format!("From A, {}, to B, {}: the most hurt in size first", a.name, b.name);
    let mut table = table.finish().with_title(title).dropping(&[
        "original_bytes",
        "bytes_b",
        "bytes_a",
        "difference_bpc",
        "compress_effect decompress_effect",
    ]);

    for (index, measure) in ["size", "compress speed", "decompress speed"].into_iter().enumerate() {
        let effects = Vec::from_iter(files.iter().filter_map(|file| effects(file)[index]));
        let count = |effect| effects.iter().filter(|found| **found == effect).count();
        let (unknown, advice) = match count(Effect::Unknown) {
            0 => (String::new(), ""),
            files => {
                (format!(" On {files} there are too few samples to tell."), "Ask for --runs 3.")
            }
        };
        if !effects.is_empty() {
            let [helped, hurt] = [Effect::Helped, Effect::Hurt].map(count);
            let all = counted(effects.len(), "file");
            let note =
                format!("In {measure}, B helped {helped} and hurt {hurt} of {all}.{unknown}");
            table.note(Note::new(note).with_advice(advice));
        }
    }
    let net: i128 = files.iter().filter_map(FileChange::bytes).sum();
    table.note(format!("Where both are ok, the net change in bytes is {}.", signed(net)));
    if let rest @ 1.. = files.len() - changed.len() {
        table.note(format!("Not listed: {} neither helped nor hurt.", counted(rest, "file")));
    }
    if has_speeds {
        table.note(
            "A speed is B's over A's. It is helped or hurt only if its whole confidence interval is \
             beyond 5%, and among many files a few will be by chance.",
        );
    }
    table.with_notes(doubts::notes(all_doubts))
}

fn add_figures(table: &mut Columns<FileChange>, has_speeds: bool) {
    let size = |row: &Row| {
        row.compressed_bytes.map_or_else(|| Cell::missing(row.status.to_string()), Cell::integer)
    };
    table.text("file", "file", |file| &file.rows[0].file);
    table.number("original_bytes", "original", |file| file.rows[0].original_bytes);
    table.number("bytes_a", "A's bytes", |file| size(file.rows[0]));
    table.number("bytes_b", "B's bytes", |file| size(file.rows[1]));
    table.number("difference_bytes", "change", |file| {
        file.bytes().map(|bytes| Cell::shown(bytes as f64, signed(bytes)))
    });
    table.number("difference_bpc", "in bpc", |file| file.bpc().map(SIZE.difference));
    table.text("effect", "size", |file| effect(file.size));
    for way in Direction::BOTH.into_iter().filter(|_| has_speeds) {
        let (name, speed) = (way.to_string(), |file: &FileChange| file.speeds[way as usize]);
        let (ratio, verdict) = (format!("{way}_speed_ratio"), format!("{way}_effect"));
        table.number(&ratio, &name, |file| Some((COMPRESS.difference)(speed(file)?.0)));
        table.text(&verdict, &format!("{way} speed"), |file| Some(effect(speed(file)?.1)));
    }
}

fn doubt_marks(file: &FileChange) -> String {
    let marks = ["A", "B"].into_iter().zip(doubts_of(file)).filter(|(_, d)| *d != [None; 2]);
    Vec::from_iter(marks.map(|(side, found)| format!("{side}: {}", doubts::mark(found)))).join("; ")
}

fn effect(effect: Effect) -> String {
    format!("{effect:?}").to_lowercase()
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

#[cfg(test)]
mod tests {
    use ltcb_results::Results;

    use super::*;
    use crate::example::{best_pass, fail, row, sizes, timed};

    fn files(results: &Results) -> Vec<FileChange<'_>> {
        changes(&Pairs::new([(results, "a"), (results, "b")]), Bootstrap::new(0.95, 1).unwrap())
    }

    #[test]
    fn files_run_from_the_broken_to_the_mended() {
        let mut results = sizes(&[
            ("x:mended", 8000, [1, 1]),
            ("x:helped", 8000, [3000, 2000]),
            ("x:same", 8000, [3000, 3000]),
            ("x:large", 80_000, [3000, 4000]),
            ("x:small", 800, [300, 400]),
            ("x:broken", 8000, [1, 1]),
            ("x:never", 8000, [1, 1]),
        ]);
        for (file, codec) in [("mended", "a"), ("broken", "b"), ("never", "a"), ("never", "b")] {
            fail(&mut results, file, codec);
        }
        let found = files(&results).into_iter().map(|f| (&*f.rows[0].file, f.size, f.bpc()));
        let expected = [
            ("broken", Effect::Hurt, None),
            ("small", Effect::Hurt, Some(1.0)),
            ("large", Effect::Hurt, Some(0.1)),
            ("same", Effect::Neither, Some(0.0)),
            ("helped", Effect::Helped, Some(-1.0)),
            ("mended", Effect::Helped, None),
        ];
        assert_eq!(Vec::from_iter(found), expected);
    }

    #[test]
    fn a_files_speed_must_clear_its_own_noise() {
        let effect = |seconds, uncertainty| {
            let mut results = timed("", &[("x:1", 8000, [1, 1])]);
            row(&mut results, "1", "b").figures[0].time = best_pass(seconds, uncertainty);
            files(&results)[0].speeds[0].unwrap()
        };
        assert_eq!(effect(1.25, Some(0.02)), (0.8, Effect::Hurt));
        assert_eq!(effect(0.8, Some(0.02)), (1.25, Effect::Helped));
        assert_eq!(effect(1.25, Some(0.2)).1, Effect::Neither);
        assert_eq!(effect(1.04, Some(0.0)).1, Effect::Neither);
        assert_eq!(effect(9.0, None).1, Effect::Unknown);
    }
}
