//! One line for each file and codec.

use ltcb_report::{Cell, Table};
use ltcb_results::{Direction, Results, Row, TimedAs, Timing};

use crate::cells::{self, Field, table_of};

/// The fixed CSV columns in their fixed order, then the rest.
pub fn for_scripts(results: &Results) -> Table {
    let both = |name: &str, cell: fn(&Timing) -> Option<Cell>| {
        Direction::BOTH.map(|direction| timed(&format!("{direction}_{name}"), "", direction, cell))
    };
    let mut fields = vec![Field::text("corpus", "", |row: &Row| Some(row.corpus.clone()))];
    fields.extend(sizes());
    fields.extend(both("seconds", seconds));
    fields.extend(both("relative", relative));
    fields.extend(Direction::BOTH.map(|direction| {
        let peak = move |row: &Row| row.peak_bytes(direction).map(Cell::integer);
        Field::number(&format!("{direction}_peak_bytes"), "", peak)
    }));
    fields.extend(both("spread", spread));
    fields.extend(both("cpu_seconds", |timing| timing.cpu_seconds.map(cells::seconds)));
    fields.extend(both("threads", |timing| Some(Cell::integer(timing.threads? as u64))));
    fields.extend([
        timed_as(),
        Field::text("node", "", |row: &Row| Some(row.node.clone())),
        Field::text("reason", "", |row: &Row| row.reason.clone()),
    ]);
    table_of(&fields, &results.rows)
}

/// A table for each corpus, without the columns that would say nothing.
pub fn for_people(results: &Results) -> Vec<Table> {
    let mut fields = Vec::from(sizes());
    if !results.run.settings.size_only {
        for direction in Direction::BOTH {
            fields.extend([
                timed("", &direction.to_string(), direction, seconds),
                timed("", "spread", direction, spread),
                timed("", "CPU", direction, |timing| {
                    timing.cpu_seconds.map(|cpu| Cell::decimal(cpu / timing.seconds, 1))
                }),
                timed("", "speed", direction, relative),
            ]);
        }
        if results.rows.iter().any(|row| row.timed_as != TimedAs::Memory) {
            fields.push(timed_as());
        }
    }
    let corpus_table = |rows: &[Row]| {
        let mut table = table_of(&fields, rows).with_title(&rows[0].corpus);
        for Row { file, codec, reason, .. } in rows {
            if let Some(reason) = reason {
                table.note(format!("{codec} on {file}: {reason}"));
            }
        }
        table
    };
    let mut tables =
        Vec::from_iter(results.rows.chunk_by(|a, b| a.corpus == b.corpus).map(corpus_table));
    if let Some(last) = tables.last_mut().filter(|_| !results.run.settings.size_only) {
        last.note("spread: of the times about their median. CPU: CPU time over wall time.");
    }
    tables
}

fn sizes() -> [Field<Row>; 6] {
    [
        Field::text("file", "file", |row: &Row| Some(row.file.clone())),
        Field::text("codec", "codec", |row: &Row| Some(row.codec.clone())),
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

fn seconds(timing: &Timing) -> Option<Cell> {
    Some(cells::seconds(timing.seconds))
}

fn relative(timing: &Timing) -> Option<Cell> {
    timing.relative.map(cells::figure)
}

fn spread(timing: &Timing) -> Option<Cell> {
    timing.spread.map(cells::percent)
}
