//! One line for each corpus and codec.

use ltcb_analysis::{Memory, Speed, Summary, Totals};
use ltcb_report::{Cell, Format, Table};
use ltcb_results::{Direction, Results};

use crate::tables::{Columns, cells, doubts, labels, notes, sweeps};

/// The fixed CSV columns in their fixed order, then the rest.
pub fn for_scripts(results: &Results, summaries: &[Summary]) -> Table {
    let (mut table, raw) = (Columns::of(summaries), labels::raw_labels(results));
    table.text("corpus", "", |s| &s.corpus);
    table.text("codec", "", |s| &s.codec);
    table.number("files", "", |s| s.files);
    table.number("files_ok", "", |s| s.files_ok);
    table.number("original_bytes", "", |s| Some(s.totals.as_ref()?.original_bytes));
    for (key, title, cell) in [COMPRESSED, MEAN_BPC, WEIGHTED_BPC] {
        table.number(key, title, |s| s.totals.as_ref().map(cell));
    }
    for way in Direction::BOTH {
        add_speed(&mut table, way, |_, cell| cell);
        add_memory(&mut table, way, Memory::Peak);
    }
    table.both_ways("uncertainty", uncertainty);
    Direction::BOTH.into_iter().for_each(|way| add_memory(&mut table, way, Memory::Working));
    table.both_ways("doubt", |s, way| Some(s.speed(way)?.doubt?.to_string()));
    table.text("statistic", "", |s| {
        let statistic = s.speed(Direction::Compress)?.statistic;
        Some(statistic.map_or("mixed".into(), |statistic| statistic.to_string()))
    });
    table.text("raw", "", |s| raw.contains(&&*s.codec).to_string());
    table.both_ways("threads", |s, way| s.speed(way)?.threads);
    table.number("dictionary_bytes", "dictionary", |s| s.totals.as_ref()?.dictionary_bytes);
    table.number("training_seconds", "", |s| {
        s.totals.as_ref()?.training_seconds.map(cells::seconds)
    });
    let (key, title, cell) = RATIO;
    table.number(key, title, |s| s.totals.as_ref().map(cell));
    table.both_ways("cycles_per_byte", cycles);
    table.both_ways("instructions", instructions);
    table.both_ways("p50_seconds", |s, way| {
        Some(cells::seconds(s.speed(way)?.latency?.p50_seconds))
    });
    table.both_ways("p99_seconds", |s, way| {
        Some(cells::seconds(s.speed(way)?.latency?.p99_seconds))
    });
    table.number("messages", "", |s| Some(s.totals.as_ref()?.messages));
    table.finish()
}

/// A table for each corpus, with what a reader must know under the last.
pub fn for_people(results: &Results, summaries: &[Summary], format: Format) -> Vec<Table> {
    let measure = Memory::shown_for(summaries);
    let corpus_table = |codecs: &[Summary]| {
        let mut columns = columns_for_people(results, codecs, measure, format);
        doubts::add_column(&mut columns, summaries, doubts::of_summary);
        let sizes = labels::files_of(results, &codecs[0].corpus).into_iter().map(|file| file.bytes);
        let bytes = cells::bytes_in_full(sizes.fold(0, u64::saturating_add));
        let data = labels::data_name_with_count(results, &codecs[0].corpus);
        let mut table = columns.finish().with_title(format!("Summary of {data}, {bytes}"));
        let incomplete = codecs.iter().filter(|summary| summary.files_ok < summary.files);
        for Summary { codec, files_ok: ok, files, .. } in incomplete {
            table.note(format!("{codec} has no averages: it is ok on {ok} of {files} files."));
        }
        let doubts = doubts::notes(codecs.iter().map(doubts::of_summary));
        table.with_notes(sweeps::best_settings(results, codecs)).with_notes(doubts)
    };
    let corpora = || summaries.chunk_by(|a, b| a.corpus == b.corpus);
    let mut tables = Vec::from_iter(corpora().map(corpus_table));
    if let Some(last) = tables.last_mut() {
        if corpora().any(|codecs| rivals(codecs).next().is_some()) {
            let mark = cells::how_best_is_marked(format);
            let ties = " Speeds within the uncertainty of the best share its mark.";
            let ties = if results.run.settings.size_only { "" } else { ties };
            last.note(format!("The best {mark}.{ties}"));
        }
        notes::for_summary(results, measure).into_iter().for_each(|note| last.note(note));
    }
    tables
}

/// `codecs` are the summaries of one corpus.
fn columns_for_people<'a>(
    results: &Results,
    codecs: &'a [Summary],
    measure: Memory,
    format: Format,
) -> Columns<'a, Summary> {
    let (mut table, shown_label) = (Columns::of(codecs), labels::shown_labels(&results.codecs));
    table.text("codec", "codec", |s| shown_label(&s.codec));
    for (key, title, cell) in [COMPRESSED, RATIO, MEAN_BPC, WEIGHTED_BPC] {
        // Only the mean can rank the codecs otherwise than their bytes do.
        let cost =
            |t: &Totals| if key == MEAN_BPC.0 { t.mean_bpc } else { t.compressed_bytes as f64 };
        let least = rivals(codecs).map(cost).reduce(f64::min);
        let marked = |totals| cells::best_if(Some(cost(totals)) == least, cell(totals), format);
        table.number(key, title, |s| s.totals.as_ref().map(marked));
    }
    if results.rows.iter().any(|row| row.dictionary_bytes.is_some()) {
        table.number("dictionary_bytes", "dictionary", |s| s.totals.as_ref()?.dictionary_bytes);
    }
    for way in Direction::BOTH {
        if !results.run.settings.size_only {
            let speeds = rivals(codecs).filter_map(|totals| totals.speed(way));
            let best = speeds.max_by(|a, b| a.bytes_per_second.total_cmp(&b.bytes_per_second));
            let is_best = |speed| best.is_some_and(|best| may_be_as_fast(speed, best));
            add_speed(&mut table, way, |speed, cell| cells::best_if(is_best(speed), cell, format));
            if notes::has_cycles(results) {
                table.one_way(way, "cycles_per_byte", "cycles/B", |s| cycles(s, way));
            }
            table.one_way(way, "uncertainty", "±", |s| uncertainty(s, way));
        }
        if results.run.settings.count {
            table.one_way(way, "instructions", "instructions", |s| instructions(s, way));
        }
        add_memory(&mut table, way, measure);
        if notes::has_threads(results) {
            table.one_way(way, "threads", "threads", |s| s.speed(way)?.threads);
        }
    }
    table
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

/// The key, the title and the cell of each measure of the compressed size.
type Size = (&'static str, &'static str, fn(&Totals) -> Cell);

const COMPRESSED: Size = ("compressed_bytes", "compressed", |t| Cell::integer(t.compressed_bytes));
const RATIO: Size = ("ratio", "ratio", |t| cells::ratio(t.ratio()));
const MEAN_BPC: Size = ("mean_bpc", "mean bpc", |t| cells::bpc(t.mean_bpc));
const WEIGHTED_BPC: Size = ("weighted_bpc", "weighted bpc", |t| cells::bpc(t.weighted_bpc));

/// The relative speed, and then the MB/s as `mark` changes them.
fn add_speed(table: &mut Columns<Summary>, way: Direction, mark: impl Fn(Speed, Cell) -> Cell) {
    let megabytes = |speed: Speed| mark(speed, cells::figure(speed.bytes_per_second / 1e6));
    table.one_way(way, "relative", "speed", |s| s.speed(way)?.relative.map(cells::figure));
    table.one_way(way, "mb_per_second", "MB/s", |s| s.speed(way).map(megabytes));
}

fn cycles(summary: &Summary, way: Direction) -> Option<Cell> {
    summary.speed(way)?.cycles_per_byte.map(cells::figure)
}

fn instructions(summary: &Summary, way: Direction) -> Option<u64> {
    summary.totals.as_ref()?.figures[way].instructions
}

fn uncertainty(summary: &Summary, way: Direction) -> Option<Cell> {
    summary.speed(way)?.uncertainty.map(cells::uncertainty)
}

fn add_memory(table: &mut Columns<Summary>, way: Direction, measure: Memory) {
    let key = if measure == Memory::Peak { "peak_bytes" } else { "working_bytes" };
    table
        .one_way(way, key, "MiB", |s| measure.bytes(s.totals.as_ref()?, way).map(cells::mebibytes));
}
