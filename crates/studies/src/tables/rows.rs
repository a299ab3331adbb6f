//! One line for each file and codec.

use ltcb_report::{Cell, Table};
use ltcb_results::{Direction, Results, Row, TimedAs, Timing};

use crate::tables::cells::{self, Field, table_of};
use crate::tables::{doubts, notes, specs};

/// The fixed CSV columns in their fixed order, then the rest.
pub fn for_scripts(results: &Results) -> Table {
    let both = |name: &str, cell: fn(&Timing) -> Option<Cell>| {
        Direction::BOTH.map(|direction| timed(&format!("{direction}_{name}"), "", direction, cell))
    };
    let mut fields = vec![Field::text("corpus", "", |row: &Row| Some(row.corpus.clone()))];
    fields.extend(sizes(str::to_owned));
    fields.extend(both("seconds", seconds));
    fields.extend(both("relative", relative));
    fields.extend(Direction::BOTH.map(|direction| {
        let peak = move |row: &Row| row.figures[direction].peak_bytes.map(Cell::integer);
        Field::number(&format!("{direction}_peak_bytes"), "", peak)
    }));
    fields.extend(both("spread", spread));
    fields.extend(both("cpu_seconds", |timing| timing.cpu_seconds.map(cells::seconds)));
    fields.extend(both("threads", threads));
    fields.extend([
        timed_as(),
        Field::text("node", "", |row: &Row| Some(row.node.clone())),
        Field::text("reason", "", |row: &Row| row.reason.clone()),
    ]);
    fields.extend(both("uncertainty", uncertainty));
    fields.extend(Direction::BOTH.map(|direction| {
        let working = move |row: &Row| row.figures[direction].working_bytes.map(Cell::integer);
        Field::number(&format!("{direction}_working_bytes"), "", working)
    }));
    fields.extend(both("passes", |timing| {
        Some(Cell::integer(timing.passes.unwrap_or(timing.samples.len() as u64)))
    }));
    fields.extend(Direction::BOTH.map(|direction| {
        let doubt = move |row: &Row| Some(row.doubt(direction)?.to_string());
        Field::text(&format!("{direction}_doubt"), "", doubt)
    }));
    fields.push(Field::text("statistic", "", |row: &Row| {
        Some(row.timings().next()?.statistic_used().to_string())
    }));
    fields.push(specs::raw_field(&results.codecs, |row: &Row| &row.codec));
    fields.push(dictionary());
    fields.push(Field::number("training_seconds", "", |row: &Row| {
        row.training_seconds.map(cells::seconds)
    }));
    table_of(&fields, &results.rows)
}

/// A table for each corpus, without the columns that would say nothing.
pub fn for_people(results: &Results) -> Vec<Table> {
    let mut fields = Vec::from(sizes(specs::shown_labels(&results.codecs)));
    fields.extend(results.rows.iter().any(|row| row.dictionary_bytes.is_some()).then(dictionary));
    let mut timings = results.rows.iter().flat_map(Row::timings);
    // Version 1 states no uncertainty, and its spread is the nearest thing.
    let has_version_1_times = timings.any(|timing| timing.statistic.is_none());
    if !results.run.settings.size_only {
        for direction in Direction::BOTH {
            let field = |key: &str, figure: &str, cell: fn(&Timing) -> Option<Cell>| {
                let title = cells::heading(direction, figure);
                timed(&format!("{direction}_{key}"), &title, direction, cell)
            };
            fields.extend([
                field("seconds", "time", seconds),
                field("uncertainty", "±", uncertainty),
            ]);
            fields.extend(has_version_1_times.then(|| field("spread", "spread", spread)));
            fields.push(field("cpu", "CPU", |timing| {
                timing.cpu_seconds.map(|cpu| Cell::decimal(cpu / timing.seconds, 1))
            }));
            fields.push(field("relative", "speed", relative));
            fields
                .extend(notes::has_threads(results).then(|| field("threads", "threads", threads)));
        }
        if results.rows.iter().any(|row| row.timed_as != TimedAs::Memory) {
            fields.push(timed_as());
        }
        fields.extend(doubts::field(&results.rows, doubts::of_row));
    }
    let corpus_table = |rows: &[Row]| {
        let mut table = table_of(&fields, rows).with_title(&rows[0].corpus);
        for Row { file, codec, reason, .. } in rows {
            if let Some(reason) = reason {
                table.note(format!("{codec} on {file}: {reason}"));
            }
        }
        doubts::notes(rows.iter().map(doubts::of_row))
            .into_iter()
            .for_each(|note| table.note(note));
        table
    };
    let mut tables =
        Vec::from_iter(results.rows.chunk_by(|a, b| a.corpus == b.corpus).map(corpus_table));
    if let Some(last) = tables.last_mut().filter(|_| !results.run.settings.size_only) {
        notes::on_times(results).into_iter().for_each(|note| last.note(note));
        let spread =
            if has_version_1_times { "spread: of the times about their median. " } else { "" };
        last.note(format!("{} {spread}CPU: CPU time over wall time.", cells::DIRECTIONS));
    }
    tables
}

fn sizes(shown_label: impl Fn(&str) -> String + 'static) -> [Field<Row>; 6] {
    [
        Field::text("file", "file", |row: &Row| Some(row.file.clone())),
        Field::text("codec", "codec", move |row: &Row| Some(shown_label(&row.codec))),
        Field::text("status", "status", |row: &Row| Some(row.status.to_string())),
        Field::number("original_bytes", "original", |row: &Row| {
            Some(Cell::integer(row.original_bytes))
        }),
        Field::number("compressed_bytes", "compressed", |row: &Row| {
            row.compressed_bytes.map(Cell::integer)
        }),
        Field::number("bpc", "bpc", |row: &Row| row.bpc().map(cells::bpc)),
    ]
}

fn timed(
    key: &str,
    title: &str,
    direction: Direction,
    cell: fn(&Timing) -> Option<Cell>,
) -> Field<Row> {
    Field::number(key, title, move |row: &Row| cell(row.timing(direction)?))
}

fn timed_as() -> Field<Row> {
    Field::text("timed_as", "timed as", |row: &Row| Some(row.timed_as.to_string()))
}

fn dictionary() -> Field<Row> {
    Field::number("dictionary_bytes", "dictionary", |row: &Row| {
        row.dictionary_bytes.map(Cell::integer)
    })
}

fn threads(timing: &Timing) -> Option<Cell> {
    Some(Cell::integer(timing.threads? as u64))
}

fn seconds(timing: &Timing) -> Option<Cell> {
    Some(cells::seconds(timing.seconds))
}

fn relative(timing: &Timing) -> Option<Cell> {
    timing.relative.map(cells::figure)
}

fn uncertainty(timing: &Timing) -> Option<Cell> {
    timing.uncertainty.map(cells::uncertainty)
}

fn spread(timing: &Timing) -> Option<Cell> {
    timing.spread.map(cells::percent)
}
