//! One line for each corpus and codec.

use std::collections::HashMap;

use ltcb_analysis::{Memory, Speed, Summary, Totals};
use ltcb_report::{Cell, Format, Note, Table};
use ltcb_results::{Direction, Results};

use crate::names::grouped;
use crate::tables::{Columns, cells, doubts, labels, notes, sweeps};

/// The fixed CSV columns in their fixed order, then the rest.
pub fn for_scripts(results: &Results, summaries: &[Summary]) -> Table {
    let (mut table, raw) = (Columns::of(summaries), labels::raw_labels(results));
    table.text("corpus", "", |s| &s.corpus);
    table.text("codec", "", |s| labels::name_and_origin(results, &s.codec).0);
    table.number("files", "", |s| s.files);
    table.number("files_ok", "", |s| {
        if labels::is_entered(results, &s.codec) { 0 } else { s.files_ok }
    });
    table.number("original_bytes", "", |s| Some(s.totals.as_ref()?.original_bytes));
    for (key, title, cell) in [COMPRESSED, MEAN_BPC, WEIGHTED_BPC] {
        table.number(key, title, |s| s.totals.as_ref().map(cell));
    }
    for way in Direction::BOTH {
        table.one_way(way, "relative", "", |s| relative(s, way));
        table.one_way(way, "mb_per_second", "", |s| s.speed(way).map(megabytes));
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
    table.both_ways("p50_seconds", p50);
    table.both_ways("p99_seconds", p99);
    table.number("messages", "", |s| Some(s.totals.as_ref()?.messages));
    table.text("origin", "", |s| labels::name_and_origin(results, &s.codec).1);
    table.finish()
}

/// How many columns and notes people get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The ratio, one bpc and the speeds.
    Brief,
    /// Each figure once.
    Whole,
    /// Also the columns that repeat another, for the user to choose from.
    ToChooseFrom,
}

/// What a narrow screen leaves out, the least useful first. Latencies that nobody asked for go at once.
fn least_useful(results: &Results) -> [&'static str; 10] {
    let latencies = "p50_seconds p99_seconds";
    let (unasked, asked) =
        if results.run.settings.cuts_files() { ("", latencies) } else { (latencies, "") };
    [
        unasked,
        "cycles_per_byte",
        "working_bytes peak_bytes",
        "compressed_bytes",
        "doubt",
        "uncertainty",
        "relative",
        "weighted_bpc",
        "mean_bpc",
        asked,
    ]
}

/// The summaries that each table shows: those of one corpus, at all its block sizes.
pub fn groups<'a>(results: &Results, summaries: &'a [Summary]) -> Vec<&'a [Summary]> {
    let plain: HashMap<_, _> =
        results.files.iter().map(|f| (&f.corpus, f.plain_corpus())).collect();
    summaries.chunk_by(|a, b| plain.get(&a.corpus) == plain.get(&b.corpus)).collect()
}

/// A table for each of the [`groups`], with what a reader must know under the last.
pub fn for_people(
    results: &Results,
    summaries: &[Summary],
    format: Format,
    extent: Extent,
) -> Vec<Table> {
    let (memory, groups) = (Memory::shown_for(summaries), groups(results, summaries));
    let table = |codecs: &&[Summary]| {
        let (corpus, by_size) = (&codecs[0].corpus, codecs.chunk_by(|a, b| a.corpus == b.corpus));
        let (files, is_one_size) =
            (labels::files_of(results, corpus), by_size.clone().count() == 1);
        let bytes =
            cells::bytes_in_full(files.iter().map(|file| file.bytes).fold(0, u64::saturating_add));
        let data = match files[..] {
            [only] if !is_one_size => only.file.clone(),
            [first, ..] if !is_one_size => {
                format!("{}, {} files", first.plain_corpus(), files.len())
            }
            _ => labels::data_name_with_count(results, corpus),
        };
        let mut table = columns(results, codecs, memory, format, extent).finish();
        for Summary { corpus, codec, files_ok: ok, files, .. } in
            codecs.iter().filter(|s| s.files_ok < s.files)
        {
            let at = labels::block_size(results, corpus)
                .map(|size| format!(" at {size}"))
                .unwrap_or_default();
            let note = format!("{codec} has no averages{at}: it is ok on {ok} of {files} files.");
            table.note(Note::new(note).of_codec(codec));
        }
        let table = table
            .with_title(format!("Summary of {data}, {bytes}"))
            .dropping(&least_useful(results));
        let table =
            table.with_notes(by_size.flat_map(|codecs| sweeps::best_settings(results, codecs)));
        if is_one_size { table.of_corpus(corpus) } else { table }
    };
    let mut tables = Vec::from_iter(groups.iter().map(table));
    let is_one_file = summaries.iter().all(|summary| summary.files == 1);
    let mut notes = notes::legend(is_one_file && extent != Extent::ToChooseFrom);
    if extent == Extent::Brief {
        // It must fit a small terminal, and the star shows which way a ratio is better.
        notes.retain(|note| !note.text.starts_with(RATIO.1));
    }
    if summaries.iter().any(|summary| rivals(summaries, summary).next().is_some()) {
        const MARKED: &[&str] = &["compressed_bytes", "ratio", "bpc", "mb_per_second"];
        notes.push(Note::legend(MARKED, match (format, results.run.settings.size_only) {
            (Format::Table, true) => "*: the best.",
            (Format::Table, false) => "*: the best, or level with it.",
            (_, true) => "The best of all codecs is in bold.",
            (_, false) => "The best of all codecs is in bold, and so is a speed within the uncertainty of the best.",
        }));
    }
    let has_marks = has_marks(format, extent);
    notes.extend(
        doubts::legend(summaries.iter().map(doubts::of_summary), format).filter(|_| has_marks),
    );
    let causes = doubts::notes(summaries.iter().map(doubts::of_summary)).into_iter();
    let is_typeset = has_marks && format == Format::Latex;
    notes.extend(
        causes.map(|note| if is_typeset { note.of_columns(&["mb_per_second"]) } else { note }),
    );
    notes.extend(notes::for_summary(results, extent == Extent::Brief));
    if let Some(last) = tables.last_mut() {
        notes.into_iter().for_each(|note| last.note(note.shared()));
    }
    tables
}

/// Whether doubtful speeds are [marked](doubts::marked).
fn has_marks(format: Format, extent: Extent) -> bool {
    matches!(format, Format::Table | Format::Latex) && extent != Extent::ToChooseFrom
}

fn columns<'a>(
    results: &Results,
    codecs: &'a [Summary],
    memory: Memory,
    format: Format,
    extent: Extent,
) -> Columns<'a, Summary> {
    // A codec's block sizes are on neighbouring lines.
    let lines = grouped(codecs.iter(), |summary| &summary.codec).concat();
    let (mut table, shown_label) = (Columns::of(lines), labels::shown_labels(&results.codecs));
    let (settings, is_whole) = (&results.run.settings, extent != Extent::Brief);
    let has_marks = has_marks(format, extent);
    table.text("codec", "codec", |s| shown_label(&s.codec));
    if codecs.iter().any(|summary| summary.corpus != codecs[0].corpus) {
        table.number("block_size", "block", |s| {
            Some(Cell::text(labels::block_size(results, &s.corpus)?).of_corpus(&s.corpus))
        });
    }
    let sizes: &[Size] = match (extent, codecs[0].files) {
        (Extent::Brief, 1) => &[RATIO, BPC],
        (Extent::Brief, _) if labels::is_by_mean(&codecs[0].corpus) => &[RATIO, MEAN_BPC],
        (Extent::Brief, _) => &[RATIO, WEIGHTED_BPC],
        (Extent::Whole, 1) => &[COMPRESSED, RATIO, BPC],
        _ => &[COMPRESSED, RATIO, MEAN_BPC, WEIGHTED_BPC],
    };
    // With no times there is room for the bytes, which are then what the run was for.
    let bytes = (!is_whole && settings.size_only).then_some(&COMPRESSED);
    for (key, title, cell) in bytes.into_iter().chain(sizes) {
        // Only the mean can rank the codecs otherwise than their bytes do.
        let cost =
            |t: &Totals| if *key == MEAN_BPC.0 { t.mean_bpc } else { t.compressed_bytes as f64 };
        table.number(key, title, |s| {
            let (totals, least) =
                (s.totals.as_ref()?, rivals(codecs, s).map(cost).reduce(f64::min));
            Some(cells::best_if(Some(cost(totals)) == least, cell(totals), format))
        });
    }
    if results.rows.iter().any(|row| row.dictionary_bytes.is_some()) {
        table.number("dictionary_bytes", "dictionary", |s| s.totals.as_ref()?.dictionary_bytes);
    }
    for way in Direction::BOTH {
        if !settings.size_only {
            table.one_way(way, "mb_per_second", "MB/s", |s| {
                let (speed, speeds) =
                    (s.speed(way)?, rivals(codecs, s).filter_map(|t| t.speed(way)));
                let best = speeds.max_by(|a, b| a.bytes_per_second.total_cmp(&b.bytes_per_second));
                let cell =
                    doubts::marked(megabytes(speed), speed.doubt.filter(|_| has_marks), format);
                Some(cells::best_if(
                    best.is_some_and(|best| may_be_as_fast(speed, best)),
                    cell,
                    format,
                ))
            });
            if is_whole {
                table.one_way(way, "uncertainty", "±", |s| uncertainty(s, way));
            }
            table.one_way(way, "relative", "speed", |s| relative(s, way));
            if is_whole && notes::has_cycles(results) {
                table.one_way(way, "cycles_per_byte", "cycles/B", |s| cycles(s, way));
            }
        }
        if (is_whole || settings.cuts_files()) && codecs.iter().any(|s| p50(s, way).is_some()) {
            table.one_way(way, "p50_seconds", "p50", |s| p50(s, way));
            table.one_way(way, "p99_seconds", "p99", |s| p99(s, way));
        }
        if settings.count {
            table.one_way(way, "instructions", "instructions", |s| instructions(s, way));
        }
        if is_whole {
            add_memory(&mut table, way, memory);
        }
        if notes::has_threads(results) {
            table.one_way(way, "threads", "threads", |s| s.speed(way)?.threads);
        }
    }
    if !has_marks || is_whole && format == Format::Table {
        doubts::add_column(&mut table, codecs, doubts::of_summary);
    }
    table
}

/// The totals on the corpus of `one`, among which one is the best. A codec that stands alone is not.
fn rivals<'a>(codecs: &'a [Summary], one: &'a Summary) -> impl Iterator<Item = &'a Totals> {
    let same_corpus = codecs.iter().filter(|summary| summary.corpus == one.corpus);
    let totals = same_corpus.filter_map(|summary| summary.totals.as_ref());
    let has_rivals = totals.clone().nth(1).is_some();
    totals.filter(move |_| has_rivals)
}

pub fn may_be_as_fast(speed: Speed, best: Speed) -> bool {
    let uncertainty = speed.uncertainty.unwrap_or(0.0) + best.uncertainty.unwrap_or(0.0);
    speed.bytes_per_second * (1.0 + uncertainty) >= best.bytes_per_second
}

/// The key, the title and the cell of each measure of the compressed size.
type Size = (&'static str, &'static str, fn(&Totals) -> Cell);

const COMPRESSED: Size = ("compressed_bytes", "compressed", |t| Cell::integer(t.compressed_bytes));
const RATIO: Size = ("ratio", "ratio", |t| cells::ratio(t.ratio()));
const MEAN_BPC: Size = ("mean_bpc", "mean bpc", |t| cells::bpc(t.mean_bpc));
const WEIGHTED_BPC: Size = ("weighted_bpc", "weighted bpc", |t| cells::bpc(t.weighted_bpc));
/// Of one file, whose two averages are the same.
const BPC: Size = (WEIGHTED_BPC.0, "bpc", WEIGHTED_BPC.2);

pub fn megabytes(speed: Speed) -> Cell {
    cells::figure(speed.bytes_per_second / 1e6)
}

fn relative(summary: &Summary, way: Direction) -> Option<Cell> {
    summary.speed(way)?.relative.map(cells::figure)
}

fn p50(summary: &Summary, way: Direction) -> Option<Cell> {
    Some(cells::seconds(summary.speed(way)?.latency?.p50_seconds))
}

fn p99(summary: &Summary, way: Direction) -> Option<Cell> {
    Some(cells::seconds(summary.speed(way)?.latency?.p99_seconds))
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
