//! A sweep's best setting, and its sizes as a grid.

use ltcb_analysis::sweep::{Setting, Sweep};
use ltcb_analysis::{Summary, Totals};
use ltcb_report::{Cell, Column, Format, Note, Table};
use ltcb_results::Results;

use crate::tables::cells::{self, counted};
use crate::tables::{labels, notes};

/// Two settings of a built-in codec are its fast and its strong one, and no search for the best.
const MIN_BUILT_IN_SETTINGS: usize = 3;

fn total_bytes(totals: &Totals) -> f64 {
    totals.compressed_bytes as f64
}

/// A note for each sweep among the summaries of one corpus.
pub fn best_settings(results: &Results, codecs: &[Summary]) -> Vec<Note> {
    let sweeps = Sweep::find(&results.codecs, codecs);
    sweeps
        .iter()
        .filter(|sweep| is_search(results, sweep))
        .filter_map(|sweep| best_setting(results, sweep))
        .collect()
}

pub fn is_search(results: &Results, sweep: &Sweep) -> bool {
    let info = results.codecs.iter().find(|c| c.codec == sweep.settings[0].summary.codec);
    sweep.settings.len() >= MIN_BUILT_IN_SETTINGS || info.is_some_and(|c| c.program.is_some())
}

fn best_setting(results: &Results, sweep: &Sweep) -> Option<Note> {
    let by_size = sweep.best(total_bytes);
    let (best, ties) = by_size.split_first()?;
    let (name, count, label) = (&sweep.name, sweep.settings.len(), &best.codec);
    let mut note = format!("The best of {count} settings of {name} by compressed size is {label}");
    note.extend(labels::block_size(results, &best.corpus).map(|size| format!(" at {size}")));
    if !ties.is_empty() {
        note += &format!(", tied with {}", counted(ties.len(), "other"));
    }
    let by_mean = sweep.best(|totals| totals.mean_bpc);
    if let Some(other) = by_mean.first().filter(|_| !by_mean.contains(best)) {
        note += &format!("; by mean bpc it is {}", other.codec);
    }
    Some(Note::new(note + ".").of_codec(label))
}

/// A table for each sweep of two or more parameters among the summaries of one corpus.
pub fn grids(results: &Results, codecs: &[Summary], format: Format) -> Vec<Table> {
    let sweeps =
        Sweep::find(&results.codecs, codecs).into_iter().filter(|sweep| sweep.parameters.len() > 1);
    sweeps
        .map(|sweep| grid(results, &sweep, format).with_notes(notes::on_sizes(results, &[codecs])))
        .collect()
}

/// The last parameter goes across, and the others down.
fn grid(results: &Results, sweep: &Sweep, format: Format) -> Table {
    let across = sweep.parameters.len() - 1;
    let (values, best) = (sweep.values(across), sweep.best(total_bytes));
    let (down, last) = sweep.parameters.split_at(across);
    let headings = values.iter().map(|value| format!("{}={value}", last[0]));
    let down = down.iter().map(|name| Column::text(name, name));
    let mut table =
        Table::new(down.chain(headings.map(|text| Column::number(&text, &text))).collect());

    let cell = |Setting { summary, .. }: &Setting| {
        let bytes = summary.totals.as_ref().map(|totals| Cell::integer(totals.compressed_bytes));
        let cell = bytes.map(|bytes| cells::best_if(best.contains(summary), bytes, format));
        cell.unwrap_or(Cell::missing("not ok")).of_codecs(&[&summary.codec])
    };
    for line in sweep.settings.chunk_by(|a, b| a.values[..across] == b.values[..across]) {
        let at = |value: &&str| line.iter().find(|setting| setting.values[across] == *value);
        let cells = values.iter().map(|value| at(value).map_or_else(Cell::empty, cell));
        table.push(line[0].values[..across].iter().map(Cell::text).chain(cells));
    }
    let corpus = &sweep.settings[0].summary.corpus;
    let data = labels::data_name(results, corpus);
    table.note(format!("The best {}.", cells::how_best_is_marked(format)));
    table.with_title(format!("Compressed bytes of {data} by {}", sweep.name)).of_corpus(corpus)
}
