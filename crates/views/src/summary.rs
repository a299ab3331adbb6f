//! One line for each corpus and codec.

use std::ops::Range;

use ltcb_analysis::{Summary, Totals};
use ltcb_codec::format_size;
use ltcb_report::{Cell, Table};
use ltcb_results::{Direction, Quantity, Results, Row, Status, TimedAs};

use crate::cells::{self, Field, counted, table_of};

/// The sizes at which a header of 60 bytes, such as xz's, is about half a bit per character or more.
const TINY: Range<u64> = 1..1000;
/// On a quiet machine, CPU time is within a few percent of wall time.
const LEAST_CPU_SHARE: f64 = 0.8;

pub fn for_scripts(summaries: &[Summary]) -> Table {
    let count = |files: usize| Some(Cell::integer(files as u64));
    let mut fields = vec![
        Field::text("corpus", "", |summary: &Summary| Some(summary.corpus.clone())),
        codec(),
        Field::number("files", "", move |summary: &Summary| count(summary.files)),
        Field::number("files_ok", "", move |summary: &Summary| count(summary.files_ok)),
        total("original_bytes", "", |totals| Some(Cell::integer(totals.original_bytes))),
    ];
    fields.extend(figures(true));
    table_of(&fields, summaries)
}

/// A table for each corpus, with what a reader must know under the last.
pub fn for_people(results: &Results, summaries: &[Summary]) -> Vec<Table> {
    let mut fields = vec![codec()];
    fields.extend(figures(!results.run.settings.size_only));
    let corpus_table = |summaries: &[Summary]| {
        let Summary { corpus, files, .. } = &summaries[0];
        let title = format!("Summary of {corpus}, {}", counted(*files, "file"));
        let mut table = table_of(&fields, summaries).with_title(title);
        for Summary { codec, files_ok, .. } in summaries.iter().filter(|s| s.files_ok < s.files) {
            table
                .note(format!("{codec} has no averages: it is ok on {files_ok} of {files} files."));
        }
        table
    };
    let mut tables: Vec<Table> =
        summaries.chunk_by(|a, b| a.corpus == b.corpus).map(corpus_table).collect();
    if let Some(last) = tables.last_mut() {
        for note in notes(results) {
            last.note(note);
        }
    }
    tables
}

fn codec() -> Field<Summary> {
    Field::text("codec", "codec", |summary: &Summary| Some(summary.codec.clone()))
}

fn total(
    key: &str,
    title: &str,
    cell: impl Fn(&Totals) -> Option<Cell> + 'static,
) -> Field<Summary> {
    Field::number(key, title, move |summary: &Summary| cell(summary.totals.as_ref()?))
}

fn figures(with_speeds: bool) -> Vec<Field<Summary>> {
    let mut fields = vec![
        total("compressed_bytes", "compressed", |totals| {
            Some(Cell::integer(totals.compressed_bytes))
        }),
        total("mean_bpc", "mean bpc", |totals| Some(cells::bpc(totals.mean_bpc))),
        total("weighted_bpc", "weighted bpc", |totals| Some(cells::bpc(totals.weighted_bpc))),
    ];
    for direction in Direction::BOTH {
        let key = |name: &str| format!("{direction}_{name}");
        if with_speeds {
            fields.push(total(&key("relative"), &format!("{direction} speed"), move |totals| {
                totals.speed(direction)?.relative.map(cells::figure)
            }));
            fields.push(total(&key("mb_per_second"), "MB/s", move |totals| {
                Some(cells::figure(totals.speed(direction)?.bytes_per_second / 1e6))
            }));
        }
        let title = if with_speeds { "MiB".to_owned() } else { format!("{direction} MiB") };
        fields.push(total(&key("peak_bytes"), &title, move |totals| {
            totals.peak_bytes(direction).map(cells::mebibytes)
        }));
    }
    fields
}

/// What a reader of the summary must know.
pub fn notes(results: &Results) -> Vec<String> {
    let settings = &results.run.settings;
    let mut notes = vec![
        "mean bpc: the mean of the files' bpc, as in the papers. weighted bpc: by size. MiB: peak memory."
            .to_owned(),
    ];
    if !settings.size_only {
        notes.push("speed: a multiple of compress's; higher is faster.".into());
        let delayed = results.rows.iter().filter(|row| was_kept_waiting(row)).count();
        if delayed > 0 {
            notes.push(format!(
                "The machine was busy: {} waited for a processor, so speeds may be far off.",
                counted(delayed, "row")
            ));
        }
        for codec in results.codecs.iter().filter(|codec| codec.program.is_some()) {
            notes
                .push(format!("{} is timed as a process, with its start-up and I/O.", codec.codec));
        }
        let mismatch = results.conditions().compare_within(Quantity::Times).mismatch();
        notes.extend(mismatch.map(|mismatch| mismatch.caveat("times")));
    }
    let lacks_peak = |row: &Row| row.status == Status::Ok && row.compress_peak_bytes.is_none();
    if results.rows.iter().any(lacks_peak) {
        notes.push("Some rows have no peak memory of their own, and MiB leaves them out.".into());
    }
    if settings.overlapped {
        notes.push("Timed jobs ran at the same time, and may have slowed each other.".into());
    }
    if let Some(size) = settings.block_size {
        notes.push(format!(
            "Files were compressed in independent blocks of {} bytes.",
            format_size(size)
        ));
    }
    if results.files.iter().any(|file| file.bytes == 0) {
        notes.push("Empty files have no bpc, and are left out of the summary.".into());
    }
    if results.files.len() > 1 && results.files.iter().any(|file| TINY.contains(&file.bytes)) {
        notes.push(format!(
            "Headers inflate the bpc of files under {} bytes, and so the mean: rank by weighted bpc.",
            TINY.end
        ));
    }
    notes
}

/// A built-in codec does no I/O, so only other work keeps it from a processor. A program may sleep.
fn was_kept_waiting(row: &Row) -> bool {
    let mut timings = Direction::BOTH.into_iter().filter_map(|direction| row.timing(direction));
    row.timed_as == TimedAs::Memory
        && timings.any(|t| t.cpu_seconds.is_some_and(|cpu| cpu < LEAST_CPU_SHARE * t.seconds))
}
