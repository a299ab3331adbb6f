//! The Large Text Compression Benchmark, and where other sizes would stand in it.

mod board;
mod tables;

use std::collections::HashMap;

use ltcb_report::{Format, Table};
use ltcb_results::{CodecInfo, Results, Row, Status};
use ltcb_runner::Harness;

use self::board::BenchmarkFile::{self, Enwik8, Enwik9};
use self::board::{Entry, Leaderboard, Origin, RankedBy};
use crate::entered::Entered;
use crate::error::{Error, Result};
use crate::names::{NamedResults, find};
use crate::published::{self, MainTable};
use crate::tables::labels::UNPROVED;
use crate::tables::{is_for_scripts, notes};

/// An entry of the user's, which borrows no published row.
type Own = Entry<'static>;

/// Sizes that the user entered, each with its name.
pub struct Request<'a> {
    /// Of enwik8, compressed.
    pub enwik8: &'a [Entered],
    /// Of enwik9, compressed.
    pub enwik9: &'a [Entered],
    /// Of zipped decompressors in bytes, for entered and measured codecs alike.
    pub decompressors: &'a [(String, u64)],
    /// Show people every published row, and not only the neighbours.
    pub all: bool,
}

/// The benchmark with the codecs of `runs` and the entered sizes in their places.
pub fn leaderboard(
    harness: Harness,
    runs: &[NamedResults],
    request: &Request,
    format: Format,
) -> Result<Vec<Table>> {
    let published = published::main_table()?;
    let mut own = measured(harness, runs, &published)?;
    own.extend(request.entered(harness)?);
    request.add_decompressors(&mut own)?;
    let rules = [
        (has_size(&own, Enwik9) || own.is_empty()).then_some(RankedBy::Total),
        has_size(&own, Enwik8).then_some(RankedBy::Size(Enwik8)),
    ];
    let boards = rules.into_iter().flatten().map(|rule| Leaderboard::new(&published, &own, rule));
    Ok(match is_for_scripts(format) {
        true => vec![tables::for_scripts(&published, &Vec::from_iter(boards))],
        false => boards.map(|board| tables::for_people(&published, &board, request.all)).collect(),
    })
}

/// A short table for each of enwik8 and enwik9 that `results` has, under any name.
pub fn brief(results: &Results, decompressors: &[(String, u64)]) -> Result<Vec<Table>> {
    let decompressors = by_label(results, decompressors)?;
    // Every run ends here, and few are worth parsing the table for.
    let is_size = |bytes: u64| BenchmarkFile::BOTH.iter().any(|file| file.bytes() == bytes);
    if !results.files.iter().any(|file| is_size(file.bytes)) {
        return Ok(Vec::new());
    }
    let published = published::main_table()?;
    let mut own = Entry::measured(&published, results);
    for entry in &mut own {
        entry.decompressor_bytes =
            decompressors.iter().find(|(name, _)| entry.is_named(name)).map(|(_, bytes)| *bytes);
    }
    let has_total = own.iter().any(|entry| entry.total_bytes().is_some());
    let files = BenchmarkFile::BOTH.into_iter().filter(|file| has_size(&own, *file));
    let table = |file| {
        let rule = if file == Enwik9 && has_total { RankedBy::Total } else { RankedBy::Size(file) };
        tables::brief(&published, &Leaderboard::new(&published, &own, rule))
            .with_notes(notes::on_cutting(results, results.files.iter()))
    };
    Ok(files.map(table).collect())
}

/// `sizes` under the labels of their codecs. Fails if `results` lacks one of those.
pub fn by_label<'a>(
    results: &'a Results,
    sizes: &[(String, u64)],
) -> Result<HashMap<&'a str, u64>> {
    let labels = results.labels();
    let label = |typed: &String| {
        let is_it = |info: &&CodecInfo| {
            info.renamed_from.as_ref() == Some(typed)
                || info.codec.strip_suffix(UNPROVED) == Some(typed)
        };
        let other_name = results.codecs.iter().find(is_it).map(|info| &*info.codec);
        find("codec", typed, &labels).or_else(|unknown| other_name.ok_or(unknown))
    };
    sizes.iter().map(|(typed, bytes)| Ok((label(typed)?, *bytes))).collect()
}

fn has_size(entries: &[Entry], file: BenchmarkFile) -> bool {
    entries.iter().any(|entry| entry.compressed_bytes(file).is_some())
}

/// A codec that several results have on the same file is named with each, since they may differ.
fn measured(harness: Harness, runs: &[NamedResults], table: &MainTable) -> Result<Vec<Own>> {
    let mut all = Vec::new();
    for NamedResults { name, results } in runs {
        for file in BenchmarkFile::BOTH {
            for Row { codec, status, .. } in file.rows(table, results) {
                if *status != Status::Ok {
                    harness.warn(&format!(
                        "{name}: {codec} is left out on {file}: its row is {status}"
                    ));
                }
            }
        }
        if let Some(cutting) = notes::on_cutting(results, results.files.iter()) {
            harness.warn(&format!("{name}: {cutting}"));
        }
        let entries = Entry::measured(table, results);
        if entries.is_empty() {
            return Err(Error::Request(format!(
                "{name} has no ok row on enwik8 or enwik9, which are known by their checksums. \
             Measure them with `ltcb run --corpus enwik8`, or enter a size with --enwik8"
            )));
        }
        all.extend(entries.into_iter().map(|entry| (name, entry)));
    }
    let named = |(run, entry): &(&String, Own)| {
        let namesakes = || all.iter().filter(|(_, one)| one.name == entry.name);
        let copies = |file| namesakes().filter_map(|(_, one)| one.compressed_bytes(file)).count();
        match BenchmarkFile::BOTH.map(copies) {
            [..=1, ..=1] => entry.clone(),
            _ => Entry { name: format!("{} in {run}", entry.name), ..entry.clone() },
        }
    };
    Ok(all.iter().map(named).collect())
}

impl Request<'_> {
    fn entered(&self, harness: Harness) -> Result<Vec<Own>> {
        let mut entries: Vec<Entry> = Vec::new();
        for (file, sizes) in [(Enwik8, self.enwik8), (Enwik9, self.enwik9)] {
            for size in sizes {
                let (name, bytes) = (&size.name, size.bytes(file.bytes()));
                if bytes == 0 {
                    return Err(Error::Request(format!("--{file} {name}: the size cannot be 0")));
                }
                if bytes > file.bytes() {
                    let doubt = format!("that is more than {file} has uncompressed");
                    harness.warn(&format!("--{file} {name}: {doubt}"));
                }
                let index = entries.iter().take_while(|entry| entry.name != *name).count();
                entries.extend((index == entries.len()).then(|| Entry::new(name, Origin::Entered)));
                if entries[index].compressed_bytes[file as usize].replace(bytes).is_some() {
                    return Err(Error::Request(format!("--{file} gives `{name}` twice")));
                }
            }
        }
        Ok(entries)
    }

    fn add_decompressors(&self, own: &mut [Entry]) -> Result<()> {
        let names = Vec::from_iter(own.iter().map(|entry| &*entry.name)).join(", ");
        for (name, bytes) in self.decompressors {
            let mut named = own.iter_mut().filter(|entry| entry.is_named(name)).peekable();
            if named.peek().is_none() {
                let known = if names.is_empty() { "none" } else { &names };
                return Err(Error::Request(format!(
                    "--decompressor names `{name}`, which is not among your entries ({known})"
                )));
            }
            if named.any(|entry| entry.decompressor_bytes.replace(*bytes).is_some()) {
                return Err(Error::Request(format!("--decompressor gives `{name}` twice")));
            }
        }
        Ok(())
    }
}
