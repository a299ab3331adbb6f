//! The papers' layout: files down, codecs across, and averages below. One file has the codecs down.

use std::collections::HashMap;

use ltcb_analysis::{Summary, Totals};
use ltcb_report::{Cell, Column, Format, Table};
use ltcb_results::{FileInfo, Results};

use crate::tables::{Columns, cells, is_for_scripts, labels, notes};

/// `codecs` are the summaries of one corpus.
pub fn table(results: &Results, codecs: &[Summary], format: Format) -> Table {
    let corpus = &*codecs[0].corpus;
    let files = labels::files_of(results, corpus);
    let (mut table, data) = match files[..] {
        [file] if !is_for_scripts(format) => (
            codecs_down(results, codecs, file, format),
            file.file.clone() + &labels::at_size(file.block_size),
        ),
        _ => (codecs_across(results, codecs, &files, format), corpus.to_owned()),
    };
    notes::on_sizes(results, &[codecs]).into_iter().for_each(|note| table.note(note));
    let used = results.codecs.iter().filter(|info| codecs.iter().any(|s| s.codec == info.codec));
    let measured = used.filter(|info| !info.is_entered);
    let versions =
        Vec::from_iter(measured.map(|info| format!("{} ({})", info.codec, info.version)));
    table.note(format!("Versions: {}.", versions.join("; ")));
    let checksums = files.iter().map(|file| format!("{} {:.12}", file.file, file.sha256));
    table.note(format!("SHA-256, first 12 digits: {}.", Vec::from_iter(checksums).join("; ")));
    table.with_title(format!("Bits per character on {data}")).of_corpus(corpus)
}

fn codecs_down(results: &Results, codecs: &[Summary], file: &FileInfo, format: Format) -> Table {
    let row = |s: &Summary| {
        results.rows.iter().find(|row| row.key() == (&file.corpus, &file.file, &s.codec))
    };
    let rows = Vec::from_iter(codecs.iter().filter_map(row));
    let least = rows.iter().filter_map(|row| row.compressed_bytes).min().filter(|_| rows.len() > 1);
    let (mut table, shown_label) = (Columns::of(rows), labels::shown_labels(&results.codecs));
    table.text("codec", "codec", |row| shown_label(&row.codec));
    table.number("compressed_bytes", "bytes", |row| {
        row.compressed_bytes.map_or_else(|| Cell::missing(row.status.to_string()), Cell::integer)
    });
    table.number("bpc", "bpc", |row| {
        let cell = cells::best_if(row.compressed_bytes == least, cells::bpc(row.bpc()?), format);
        Some(cell.of_codecs(&[&row.codec]))
    });
    let best = least.map(|_| format!(" The best {}.", cells::how_best_is_marked(format)));
    let note =
        format!("The file has {}.{}", cells::bytes_in_full(file.bytes), best.unwrap_or_default());
    table.finish().with_notes([note])
}

fn codecs_across(
    results: &Results,
    codecs: &[Summary],
    files: &[&FileInfo],
    format: Format,
) -> Table {
    let corpus = &*codecs[0].corpus;
    let rows: HashMap<_, _> = results.rows.iter().map(|row| (row.key(), row)).collect();
    let shown_label = labels::shown_labels(&results.codecs);
    let start = [Column::text("file", "file"), Column::number("original_bytes", "bytes")];
    let across = codecs.iter().map(|s| Column::number(&s.codec, shown_label(&s.codec)));
    let mut table = Table::new(start.into_iter().chain(across).collect());

    for file in files {
        let figures = codecs.iter().map(|summary| {
            let row = rows.get(&(corpus, &file.file, &summary.codec)).ok_or_else(Cell::empty)?;
            row.compressed_bytes.ok_or_else(|| Cell::missing(row.status.to_string()))?;
            row.bpc().ok_or_else(Cell::empty)
        });
        let start = [Cell::text(&file.file), Cell::integer(file.bytes)];
        table.push(line(start, figures.collect(), format));
    }
    type Average = fn(&Totals) -> f64;
    let averages: [(&str, Average); 2] =
        [("Average", |totals| totals.mean_bpc), ("By size", |totals| totals.weighted_bpc)];
    for (name, average) in averages {
        let figures = codecs.iter().map(|s| s.totals.as_ref().map(average).ok_or_else(Cell::empty));
        table.push_footer(line([Cell::text(name), Cell::empty()], figures.collect(), format));
    }

    let mark = cells::how_best_is_marked(format);
    table.note(format!("The best of each row, before rounding, {mark}."));
    if codecs.iter().any(|summary| summary.totals.is_none()) {
        table.note("A codec has averages only if it is ok on every file.");
    }
    table
}

fn line(start: [Cell; 2], figures: Vec<Result<f64, Cell>>, format: Format) -> Vec<Cell> {
    let best = figures.iter().flatten().copied().fold(f64::INFINITY, f64::min);
    let cell = |bpc: f64| cells::best_if(bpc == best, Cell::decimal(bpc, 2), format);
    start.into_iter().chain(figures.into_iter().map(|f| f.map_or_else(|gap| gap, cell))).collect()
}
