//! One line for each corpus and codec.

use std::collections::BTreeSet;

use ltcb_analysis::{Speed, Summary, Totals};
use ltcb_codec::format_size;
use ltcb_report::{Cell, Table};
use ltcb_runner::{Results, Row, Status};

use super::cells::{self, Field, table_of};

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
        let plural = if *files == 1 { "" } else { "s" };
        let title = format!("Summary of {corpus}, {files} file{plural}");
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
    type Pick = fn(&Totals) -> (Option<Speed>, Option<u64>);
    let directions: [(&str, Pick); 2] = [
        ("compress", |totals| (totals.compress, totals.compress_peak_bytes)),
        ("decompress", |totals| (totals.decompress, totals.decompress_peak_bytes)),
    ];
    for (direction, pick) in directions {
        let key = |name: &str| format!("{direction}_{name}");
        if with_speeds {
            fields.push(total(&key("relative"), &format!("{direction} speed"), move |totals| {
                pick(totals).0?.relative.map(cells::figure)
            }));
            fields.push(total(&key("mb_per_second"), "MB/s", move |totals| {
                Some(cells::figure(pick(totals).0?.bytes_per_second / 1e6))
            }));
        }
        let title = if with_speeds { "MiB".to_owned() } else { format!("{direction} MiB") };
        fields.push(total(&key("peak_bytes"), &title, move |totals| {
            pick(totals).1.map(cells::mebibytes)
        }));
    }
    fields
}

fn notes(results: &Results) -> Vec<String> {
    let settings = &results.run.settings;
    let mut notes = vec![
        "mean bpc: the mean of the files' bpc, as in the papers. weighted bpc: by size. MiB: peak memory."
            .to_owned(),
    ];
    if !settings.size_only {
        notes.push(
            "speed: a multiple of compress's; higher is faster. CPU: CPU time over wall time."
                .into(),
        );
        for codec in results.codecs.iter().filter(|codec| codec.program.is_some()) {
            notes
                .push(format!("{} is timed as a process, with its start-up and I/O.", codec.codec));
        }
        let processors: BTreeSet<&str> =
            results.rows.iter().filter(|row| row.compress.is_some()).map(|row| &*row.cpu).collect();
        if processors.len() > 1 {
            let processors = Vec::from_iter(processors).join("; ");
            notes.push(format!("The times come from different processors: {processors}."));
        }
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
    notes
}
