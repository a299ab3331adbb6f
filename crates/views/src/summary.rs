//! One line for each corpus and codec.

use ltcb_analysis::{Memory, Speed, Summary, Totals};
use ltcb_report::{Cell, Table};
use ltcb_results::{Direction, Results};

use crate::cells::{self, Field, counted, table_of};
use crate::{doubts, notes, specs, sweeps};

/// The fixed CSV columns in their fixed order, then the rest.
pub fn for_scripts(results: &Results, summaries: &[Summary]) -> Table {
    let count = |files: usize| Some(Cell::integer(files as u64));
    let mut fields = vec![
        Field::text("corpus", "", |summary: &Summary| Some(summary.corpus.clone())),
        Field::text("codec", "", |summary: &Summary| Some(summary.codec.clone())),
        Field::number("files", "", move |summary: &Summary| count(summary.files)),
        Field::number("files_ok", "", move |summary: &Summary| count(summary.files_ok)),
        total("original_bytes", "", |totals| Some(Cell::integer(totals.original_bytes))),
    ];
    fields.extend(sizes());
    for direction in Direction::BOTH {
        fields.extend(speeds(direction));
        fields.push(memory(Memory::Peak, direction, ""));
    }
    fields.extend(Direction::BOTH.map(uncertainty));
    fields.extend(Direction::BOTH.map(|direction| memory(Memory::Working, direction, "")));
    fields.extend(Direction::BOTH.map(|direction| {
        Field::text(&format!("{direction}_doubt"), "", move |summary: &Summary| {
            Some(summary.totals.as_ref()?.speed(direction)?.doubt?.to_string())
        })
    }));
    fields.push(Field::text("statistic", "", |summary: &Summary| {
        let statistic = summary.totals.as_ref()?.compress?.statistic;
        Some(statistic.map_or("mixed".into(), |statistic| statistic.to_string()))
    }));
    fields.push(specs::raw_field(&results.codecs, |summary: &Summary| &summary.codec));
    fields.extend(Direction::BOTH.map(threads));
    fields.push(dictionary());
    fields
        .push(total("training_seconds", "", |totals| totals.training_seconds.map(cells::seconds)));
    table_of(&fields, summaries)
}

/// A table for each corpus, with what a reader must know under the last.
pub fn for_people(results: &Results, summaries: &[Summary]) -> Vec<Table> {
    let (shown_label, measure) =
        (specs::shown_labels(&results.codecs), Memory::shown_for(summaries));
    let mut fields = vec![Field::text("codec", "codec", move |summary: &Summary| {
        Some(shown_label(&summary.codec))
    })];
    fields.extend(sizes());
    fields.extend(results.rows.iter().any(|row| row.dictionary_bytes.is_some()).then(dictionary));
    for direction in Direction::BOTH {
        if results.run.settings.size_only {
            fields.push(memory(measure, direction, &format!("{direction} MiB")));
        } else {
            fields.extend(speeds(direction));
            fields.extend([uncertainty(direction), memory(measure, direction, "MiB")]);
            fields.extend(notes::has_threads(results).then(|| threads(direction)));
        }
    }
    fields.extend(doubts::field(summaries, doubts::of_summary));

    let corpus_table = |summaries: &[Summary]| {
        let Summary { corpus, files, .. } = &summaries[0];
        let title = format!("Summary of {corpus}, {}", counted(*files, "file"));
        let mut table = table_of(&fields, summaries).with_title(title);
        for Summary { codec, files_ok, .. } in summaries.iter().filter(|s| s.files_ok < s.files) {
            table
                .note(format!("{codec} has no averages: it is ok on {files_ok} of {files} files."));
        }
        sweeps::best_settings(results, summaries).into_iter().for_each(|note| table.note(note));
        doubts::notes(summaries.iter().map(doubts::of_summary))
            .into_iter()
            .for_each(|n| table.note(n));
        table
    };
    let mut tables: Vec<Table> =
        summaries.chunk_by(|a, b| a.corpus == b.corpus).map(corpus_table).collect();
    if let Some(last) = tables.last_mut() {
        notes::for_summary(results, measure).into_iter().for_each(|note| last.note(note));
    }
    tables
}

fn total(
    key: &str,
    title: &str,
    cell: impl Fn(&Totals) -> Option<Cell> + 'static,
) -> Field<Summary> {
    Field::number(key, title, move |summary: &Summary| cell(summary.totals.as_ref()?))
}

fn sizes() -> [Field<Summary>; 3] {
    [
        total("compressed_bytes", "compressed", |totals| {
            Some(Cell::integer(totals.compressed_bytes))
        }),
        total("mean_bpc", "mean bpc", |totals| Some(cells::bpc(totals.mean_bpc))),
        total("weighted_bpc", "weighted bpc", |totals| Some(cells::bpc(totals.weighted_bpc))),
    ]
}

fn timed(
    name: &str,
    title: &str,
    direction: Direction,
    cell: fn(Speed) -> Option<Cell>,
) -> Field<Summary> {
    total(&format!("{direction}_{name}"), title, move |totals| cell(totals.speed(direction)?))
}

fn speeds(direction: Direction) -> [Field<Summary>; 2] {
    [
        timed("relative", &format!("{direction} speed"), direction, |speed| {
            speed.relative.map(cells::figure)
        }),
        timed("mb_per_second", "MB/s", direction, |speed| {
            Some(cells::figure(speed.bytes_per_second / 1e6))
        }),
    ]
}

fn dictionary() -> Field<Summary> {
    total("dictionary_bytes", "dictionary", |totals| totals.dictionary_bytes.map(Cell::integer))
}

fn threads(direction: Direction) -> Field<Summary> {
    timed("threads", "threads", direction, |speed| Some(Cell::integer(speed.threads? as u64)))
}

fn uncertainty(direction: Direction) -> Field<Summary> {
    timed("uncertainty", "±", direction, |speed| speed.uncertainty.map(cells::uncertainty))
}

fn memory(measure: Memory, direction: Direction, title: &str) -> Field<Summary> {
    let name = if measure == Memory::Peak { "peak" } else { "working" };
    total(&format!("{direction}_{name}_bytes"), title, move |totals| {
        measure.bytes(totals, direction).map(cells::mebibytes)
    })
}
