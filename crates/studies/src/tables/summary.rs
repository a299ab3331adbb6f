//! One line for each corpus and codec.

use ltcb_analysis::{Memory, Speed, Summary, Totals};
use ltcb_report::{Cell, Format, Table};
use ltcb_results::{Direction, Results};

use crate::tables::cells::{self, Field, table_of};
use crate::tables::{data, doubts, notes, specs, sweeps};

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
    fields.extend([COMPRESSED, MEAN_BPC, WEIGHTED_BPC].map(Size::field));
    for direction in Direction::BOTH {
        fields.extend([relative(direction), megabytes(direction), memory(Memory::Peak, direction)]);
    }
    fields.extend(Direction::BOTH.map(uncertainty));
    fields.extend(Direction::BOTH.map(|direction| memory(Memory::Working, direction)));
    fields.extend(Direction::BOTH.map(|direction| {
        Field::text(&format!("{direction}_doubt"), "", move |summary: &Summary| {
            Some(summary.totals.as_ref()?.speed(direction)?.doubt?.to_string())
        })
    }));
    fields.push(Field::text("statistic", "", |summary: &Summary| {
        let statistic = summary.totals.as_ref()?.speed(Direction::Compress)?.statistic;
        Some(statistic.map_or("mixed".into(), |statistic| statistic.to_string()))
    }));
    fields.push(specs::raw_field(&results.codecs, |summary: &Summary| &summary.codec));
    fields.extend(Direction::BOTH.map(threads));
    fields.push(dictionary());
    fields
        .push(total("training_seconds", "", |totals| totals.training_seconds.map(cells::seconds)));
    fields.push(RATIO.field());
    table_of(&fields, summaries)
}

/// A table for each corpus, with what a reader must know under the last.
pub fn for_people(results: &Results, summaries: &[Summary], format: Format) -> Vec<Table> {
    let measure = Memory::shown_for(summaries);
    let corpus_table = |codecs: &[Summary]| {
        let mut fields = fields_for_people(results, codecs, measure, format);
        fields.extend(doubts::field(summaries, doubts::of_summary));
        let mut table = table_of(&fields, codecs).with_title(title(results, &codecs[0].corpus));
        for Summary { codec, files_ok, files, .. } in codecs.iter().filter(|s| s.files_ok < s.files)
        {
            table
                .note(format!("{codec} has no averages: it is ok on {files_ok} of {files} files."));
        }
        sweeps::best_settings(results, codecs).into_iter().for_each(|note| table.note(note));
        doubts::notes(codecs.iter().map(doubts::of_summary))
            .into_iter()
            .for_each(|n| table.note(n));
        table
    };
    let corpora = || summaries.chunk_by(|a, b| a.corpus == b.corpus);
    let mut tables = Vec::from_iter(corpora().map(corpus_table));
    if let Some(last) = tables.last_mut() {
        if corpora().any(|codecs| rivals(codecs).next().is_some()) {
            let mark = cells::how_best_is_marked(format);
            last.note(match results.run.settings.size_only {
                true => format!("The best {mark}."),
                false => format!(
                    "The best {mark}. Speeds within the uncertainty of the best share its mark."
                ),
            });
        }
        notes::for_summary(results, measure).into_iter().for_each(|note| last.note(note));
    }
    tables
}

fn title(results: &Results, corpus: &str) -> String {
    let sizes = data::files(results, corpus).into_iter().map(|file| file.bytes);
    let (data, bytes) =
        (data::name_with_count(results, corpus), sizes.fold(0, u64::saturating_add));
    format!("Summary of {data}, {}", cells::bytes_in_full(bytes))
}

/// `codecs` are the summaries of one corpus.
fn fields_for_people(
    results: &Results,
    codecs: &[Summary],
    measure: Memory,
    format: Format,
) -> Vec<Field<Summary>> {
    let shown_label = specs::shown_labels(&results.codecs);
    let mut fields = vec![Field::text("codec", "codec", move |summary: &Summary| {
        Some(shown_label(&summary.codec))
    })];
    for size in [COMPRESSED, RATIO, MEAN_BPC, WEIGHTED_BPC] {
        let least = rivals(codecs).map(size.cost).reduce(f64::min);
        fields.push(size.field().with_best(format, move |summary| {
            least.is_some() && summary.totals.as_ref().map(size.cost) == least
        }));
    }
    fields.extend(results.rows.iter().any(|row| row.dictionary_bytes.is_some()).then(dictionary));
    for direction in Direction::BOTH {
        if !results.run.settings.size_only {
            let speeds = rivals(codecs).filter_map(|totals| totals.speed(direction));
            let best = speeds.max_by(|a, b| a.bytes_per_second.total_cmp(&b.bytes_per_second));
            fields.push(relative(direction));
            fields.push(megabytes(direction).with_best(format, move |summary| {
                let speed = summary.totals.as_ref().and_then(|totals| totals.speed(direction));
                speed.zip(best).is_some_and(|(speed, best)| may_be_as_fast(speed, best))
            }));
            fields.push(uncertainty(direction));
        }
        fields.push(memory(measure, direction));
        fields.extend(notes::has_threads(results).then(|| threads(direction)));
    }
    fields
}

/// The totals among which one is the best. A codec that stands alone is not.
fn rivals(codecs: &[Summary]) -> impl Iterator<Item = &Totals> {
    let totals = codecs.iter().filter_map(|summary| summary.totals.as_ref());
    let has_rivals = totals.clone().count() > 1;
    totals.filter(move |_| has_rivals)
}

fn may_be_as_fast(speed: Speed, best: Speed) -> bool {
    let uncertainty = speed.uncertainty.unwrap_or(0.0) + best.uncertainty.unwrap_or(0.0);
    speed.bytes_per_second * (1.0 + uncertainty) >= best.bytes_per_second
}

/// A measure of the compressed size.
#[derive(Clone, Copy)]
struct Size {
    key: &'static str,
    title: &'static str,
    cell: fn(&Totals) -> Cell,
    /// The best has the least of this.
    cost: fn(&Totals) -> f64,
}

const COMPRESSED: Size = Size {
    key: "compressed_bytes",
    title: "compressed",
    cell: |totals| Cell::integer(totals.compressed_bytes),
    cost: |totals| totals.compressed_bytes as f64,
};
const RATIO: Size = Size {
    key: "ratio",
    title: "ratio",
    cell: |totals| cells::ratio(totals.ratio()),
    ..COMPRESSED
};
const WEIGHTED_BPC: Size = Size {
    key: "weighted_bpc",
    title: "weighted bpc",
    cell: |totals| cells::bpc(totals.weighted_bpc),
    ..COMPRESSED
};
const MEAN_BPC: Size = Size {
    key: "mean_bpc",
    title: "mean bpc",
    cell: |totals| cells::bpc(totals.mean_bpc),
    cost: |totals| totals.mean_bpc,
};

impl Size {
    fn field(self) -> Field<Summary> {
        total(self.key, self.title, move |totals| Some((self.cell)(totals)))
    }
}

fn total(
    key: &str,
    title: &str,
    cell: impl Fn(&Totals) -> Option<Cell> + 'static,
) -> Field<Summary> {
    Field::number(key, title, move |summary: &Summary| cell(summary.totals.as_ref()?))
}

fn timed(
    name: &str,
    figure: &str,
    direction: Direction,
    cell: fn(Speed) -> Option<Cell>,
) -> Field<Summary> {
    let title = cells::heading(direction, figure);
    total(&format!("{direction}_{name}"), &title, move |totals| cell(totals.speed(direction)?))
}

fn relative(direction: Direction) -> Field<Summary> {
    timed("relative", "speed", direction, |speed| speed.relative.map(cells::figure))
}

fn megabytes(direction: Direction) -> Field<Summary> {
    timed("mb_per_second", "MB/s", direction, |speed| {
        Some(cells::figure(speed.bytes_per_second / 1e6))
    })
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

fn memory(measure: Memory, direction: Direction) -> Field<Summary> {
    let name = if measure == Memory::Peak { "peak" } else { "working" };
    total(&format!("{direction}_{name}_bytes"), &cells::heading(direction, "MiB"), move |totals| {
        measure.bytes(totals, direction).map(cells::mebibytes)
    })
}
