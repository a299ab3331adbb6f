//! One line for each file and codec.

use ltcb_report::{Cell, Format, Note, Table};
use ltcb_results::{Direction, Latency, Results, Row, TimedAs, Timing};

use crate::tables::columns::Columns;
use crate::tables::{cells, doubts, labels, notes};

type TimeCell = fn(&Timing) -> Option<Cell>;

const SECONDS: TimeCell = |timing| Some(cells::seconds(timing.seconds));
const RELATIVE: TimeCell = |timing| timing.relative.map(cells::figure);
const UNCERTAINTY: TimeCell = |timing| timing.uncertainty.map(cells::uncertainty);
const SPREAD: TimeCell = |timing| timing.spread.map(cells::percent);
const THREADS: TimeCell = |timing| Some(Cell::integer(timing.threads? as u64));

/// The fixed CSV columns in their fixed order, then the rest.
pub fn for_scripts(results: &Results) -> Table {
    let timed = |cell: TimeCell| move |row: &Row, way| cell(row.timing(way)?);
    let (mut table, raw) = (Columns::of(&results.rows), labels::raw_labels(results));
    table.text("corpus", "", |row| &row.corpus);
    add_sizes(&mut table, results, |label| labels::name_and_origin(results, label).0.into());
    table.both_ways("seconds", timed(SECONDS));
    table.both_ways("relative", timed(RELATIVE));
    table.both_ways("peak_bytes", |row, way| row.figures[way].peak_bytes);
    table.both_ways("spread", timed(SPREAD));
    table.both_ways("cpu_seconds", timed(|timing| timing.cpu_seconds.map(cells::seconds)));
    table.both_ways("threads", timed(THREADS));
    table.text("timed_as", "timed as", |row| row.timed_as.to_string());
    table.text("node", "", |row| &row.node);
    table.text("reason", "", |row| row.reason.as_ref());
    table.both_ways("uncertainty", timed(UNCERTAINTY));
    table.both_ways("working_bytes", |row, way| row.figures[way].working_bytes);
    table.both_ways("passes", |row, way| {
        row.timing(way).map(|timing| timing.passes.unwrap_or(timing.samples.len() as u64))
    });
    table.both_ways("doubt", |row, way| Some(row.doubt(way)?.to_string()));
    table.text("statistic", "", |row| Some(row.timings().next()?.statistic_used().to_string()));
    table.text("raw", "", |row| raw.contains(&&*row.codec).to_string());
    table.number("dictionary_bytes", "dictionary", |row| row.dictionary_bytes);
    table.number("training_seconds", "", |row| row.training_seconds.map(cells::seconds));
    table.both_ways("cycles_per_byte", cycles_per_byte);
    table.both_ways("instructions", |row, way| row.figures[way].instructions);
    table.both_ways("p50_seconds", |row, way| {
        Some(cells::seconds(Latency::of(&[row], way)?.p50_seconds))
    });
    table.both_ways("p99_seconds", |row, way| {
        Some(cells::seconds(Latency::of(&[row], way)?.p99_seconds))
    });
    table.number("messages", "", |row| Some(row.messages).filter(|messages| *messages > 0));
    table.text("origin", "", |row| labels::name_and_origin(results, &row.codec).1);
    table.finish()
}

/// A table for each corpus, without the columns that would say nothing.
pub fn for_people(results: &Results, format: Format) -> Vec<Table> {
    let is_timed = !results.run.settings.size_only;
    // Version 1 states no uncertainty, and its spread is the nearest thing.
    let has_spread = results.rows.iter().flat_map(Row::timings).any(|t| t.statistic.is_none());
    let corpus_table = |rows: &[Row]| {
        let mut table = Columns::of(rows);
        add_sizes(&mut table, results, labels::shown_labels(&results.codecs));
        if results.rows.iter().any(|row| row.dictionary_bytes.is_some()) {
            table.number("dictionary_bytes", "dictionary", |row| row.dictionary_bytes);
        }
        if is_timed {
            add_times(&mut table, results, has_spread, format);
        }
        for way in Direction::BOTH.into_iter().filter(|_| results.run.settings.count) {
            table.one_way(way, "instructions", "instructions", |row| row.figures[way].instructions);
        }
        let reason = |row: &Row| {
            Some(
                Note::failure(format!("{} on {}: {}", row.codec, row.file, row.reason.as_ref()?))
                    .of_codec(&row.codec),
            )
        };
        let doubts = doubts::notes(rows.iter().map(doubts::of_row));
        let notes = rows.iter().filter_map(reason).chain(doubts);
        let corpus = &rows[0].corpus;
        let least_useful = [
            "cpu",
            "doubt",
            "relative",
            "spread",
            "uncertainty",
            "timed_as",
            "original_bytes",
            "instructions",
            "dictionary_bytes",
            "status",
        ];
        table
            .finish()
            .with_title(corpus)
            .of_corpus(corpus)
            .dropping(&least_useful)
            .with_notes(notes)
    };
    let mut tables =
        Vec::from_iter(results.rows.chunk_by(|a, b| a.corpus == b.corpus).map(corpus_table));
    if let Some(last) = tables.last_mut().filter(|_| is_timed) {
        let marks = doubts::legend(results.rows.iter().map(doubts::of_row), format)
            .filter(|_| format == Format::Table);
        let notes =
            [notes::legend(false), Vec::from_iter(marks), notes::on_times(results, "±")].concat();
        notes.into_iter().for_each(|note| last.note(note.shared()));
    }
    tables
}

fn cycles_per_byte(row: &Row, way: Direction) -> Option<Cell> {
    let cycles = row.timing(way)?.cycles().filter(|_| row.original_bytes > 0)?;
    Some(cells::figure(cycles / row.original_bytes as f64))
}

fn add_sizes(table: &mut Columns<Row>, results: &Results, shown_label: impl Fn(&str) -> String) {
    table.text("file", "file", |row| &row.file);
    table.text("codec", "codec", |row| shown_label(&row.codec));
    table.text("status", "status", |row| match labels::is_entered(results, &row.codec) {
        true => "unproved".into(),
        false => row.status.to_string(),
    });
    table.number("original_bytes", "original", |row| row.original_bytes);
    table.number("compressed_bytes", "compressed", |row| row.compressed_bytes);
    table.number("bpc", "bpc", |row| row.bpc().map(cells::bpc));
}

fn add_times(table: &mut Columns<Row>, results: &Results, has_spread: bool, format: Format) {
    for way in Direction::BOTH {
        table.one_way(way, "seconds", "time", |row| {
            let doubt = row.doubt(way).filter(|_| format == Format::Table);
            Some(doubts::marked(SECONDS(row.timing(way)?)?, doubt, format))
        });
        let mut add = |key, title, cell: TimeCell| {
            table.one_way(way, key, title, |row| cell(row.timing(way)?))
        };
        add("uncertainty", "±", UNCERTAINTY);
        if has_spread {
            add("spread", "spread", SPREAD);
        }
        add("cpu", "CPU", |timing| Some(Cell::decimal(timing.cpu_seconds? / timing.seconds, 1)));
        add("relative", "speed", RELATIVE);
        if notes::has_threads(results) {
            add("threads", "threads", THREADS);
        }
    }
    if results.rows.iter().any(|row| row.timed_as != TimedAs::Memory) {
        table.text("timed_as", "timed as", |row| row.timed_as.to_string());
    }
    doubts::add_column(table, &results.rows, doubts::of_row);
}
