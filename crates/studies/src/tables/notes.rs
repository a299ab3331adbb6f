//! What a reader of a run's figures must know.

use std::ops::Range;

use ltcb_analysis::Memory;
use ltcb_codec::format_size;
use ltcb_results::{Results, Row, Statistic, Status};

use crate::names::distinct;
use crate::tables::cells::{counted, three_digits};
use crate::tables::columns::DIRECTIONS;
use crate::tables::labels;

/// The sizes at which a header of 60 bytes, such as xz's, is about half a bit per character or more.
const TINY: Range<u64> = 1..1000;

/// The notes under the last summary.
pub fn for_summary(results: &Results, memory: Memory) -> Vec<String> {
    let settings = &results.run.settings;
    let memory = match memory {
        Memory::Working => "the codec's own memory, without its input and output",
        Memory::Peak => "peak memory, which is all that results version 1 have",
    };
    let mut notes = vec![
        "ratio: original over compressed. mean bpc: the mean of the files' bits per character, as in \
         the papers. weighted bpc: by size."
            .into(),
        format!("{} MiB: {memory}.", DIRECTIONS),
    ];
    if !settings.size_only {
        notes.push("speed: a multiple of compress's; higher is faster.".into());
        notes.extend(on_times(results));
        notes.extend(on_processes(results));
        let conditions = results.conditions();
        notes.extend(conditions.caveats(&conditions).iter().map(|found| found.caveat("times")));
    }
    notes.push(on_framing(results));
    notes.extend(on_dictionaries(results));
    let lacks_peak = |row: &Row| row.status == Status::Ok && row.figures[0].peak_bytes.is_none();
    if results.rows.iter().any(lacks_peak) {
        notes.push("Some rows have no peak memory of their own, and MiB leaves them out.".into());
    }
    if settings.overlapped {
        notes.push("Timed jobs ran at the same time, and may have slowed each other.".into());
    }
    notes.extend(messages(results).map(|parts| format!("Files were compressed in {parts}.")));
    if results.files.iter().any(|file| file.bytes == 0) {
        notes.push("Empty files have no bpc, and are left out of the summary.".into());
    }
    if results.files.len() > 1 && results.files.iter().any(|file| TINY.contains(&file.bytes)) {
        notes.push(format!(
            "Headers inflate the bpc of files under {} bytes, and so the mean: rank by weighted bpc.",
            TINY.end
        ));
    }
    notes
}

/// What the files were cut into.
fn messages(results: &Results) -> Option<String> {
    let settings = &results.run.settings;
    let sizes = Vec::from_iter(settings.block_size.iter().copied().map(format_size)).join(" or ");
    match (settings.split, sizes.is_empty()) {
        (None, true) => None,
        (None, false) => Some(format!("independent blocks of {sizes} bytes")),
        (Some(_), true) => Some("independent lines".into()),
        (Some(_), false) => Some(format!("independent batches of lines, of up to {sizes} bytes")),
    }
}

fn on_processes(results: &Results) -> Option<String> {
    let programs = results.codecs.iter().filter(|info| info.program.is_some());
    let names = distinct(programs.map(labels::last_name));
    match &names[..] {
        [] => None,
        [name] => Some(format!("{name} is timed as a process, with its start-up and I/O.")),
        _ => Some(format!("Timed as a process, with its start-up and I/O: {}.", names.join(", "))),
    }
}

/// What sets sizes apart from those of whole files in their usual formats.
pub fn on_sizes(results: &Results) -> Vec<String> {
    let blocks = messages(results).map(|parts| format!("In {parts}."));
    let raw = results.codecs.iter().any(labels::is_raw).then(|| on_framing(results));
    let mut varying = results.labels();
    let rows = results.rows.iter().filter(|row| row.timings().any(|timing| timing.size_varies));
    varying.retain(|label| rows.clone().any(|row| row.codec == *label));
    let varying = (!varying.is_empty())
        .then(|| format!("The size varies between calls of {}.", varying.join(", ")));
    blocks.into_iter().chain(raw).chain(varying).collect()
}

/// Which pass the times are of, and what their uncertainty means.
pub fn on_times(results: &Results) -> Vec<String> {
    let steady = steady_pass(results);
    let ways = [
        (Some(Statistic::Steady), &*steady),
        (Some(Statistic::Best), "the best pass"),
        (Some(Statistic::Median), "the median pass"),
        (None, "the median pass, from results version 1, which state no uncertainty"),
    ];
    let used = ways.into_iter().filter_map(|(way, name)| {
        let has_way = |row: &&Row| row.timings().any(|timing| timing.statistic == way);
        let mut codecs = results.labels();
        codecs.retain(|codec| results.rows.iter().filter(has_way).any(|row| row.codec == *codec));
        (!codecs.is_empty()).then_some((name, codecs))
    });
    let used = Vec::from_iter(used);
    let mut notes = Vec::from_iter(used.iter().map(|(name, codecs)| match used.len() {
        1 => format!("Times are of {name}."),
        _ => format!("Times by {} are of {name}.", codecs.join(", ")),
    }));
    if notes.len() > 1 {
        notes.push("Each relative speed is against a compress timed the same way, which may not be the one shown.".into());
    }
    let has_uncertainty =
        results.rows.iter().flat_map(Row::timings).any(|t| t.uncertainty.is_some());
    if let Some(last) = notes.last_mut().filter(|_| has_uncertainty) {
        *last += " ±: two runs agree within the sum of theirs 9 times in 10.";
    }
    notes.extend(on_spreading(results));
    notes
}

fn steady_pass(results: &Results) -> String {
    let clocks = results.rows.iter().flat_map(Row::timings).filter_map(|timing| timing.clock_hertz);
    let Some(range) = clocks.clone().reduce(f64::min).zip(clocks.reduce(f64::max)) else {
        return "a steady pass in seconds, since this processor's clock cannot be probed".into();
    };
    let gigahertz = distinct(<[f64; 2]>::from(range).map(|hertz| format!("{:.2}", hertz / 1e9)));
    format!("a steady pass in cycles, at the typical clock of {} GHz", gigahertz.join(" to "))
}

/// Whether any time is in cycles.
pub fn has_cycles(results: &Results) -> bool {
    results.rows.iter().flat_map(Row::timings).any(|timing| timing.clock_hertz.is_some())
}

/// Whether any time is of more than one thread.
pub fn has_threads(results: &Results) -> bool {
    results.rows.iter().flat_map(Row::timings).any(|timing| timing.threads > Some(1))
}

fn on_spreading(results: &Results) -> Vec<String> {
    let Some(threads) = results.codecs.iter().filter_map(|info| info.spread_threads).max() else {
        return Vec::new();
    };
    let mut notes = vec![format!(
        "Blocks or files were spread over up to {threads} threads, those of compress too. Files that \
         share a pass share its time by size. Memory is that of one thread."
    )];
    if results.files.len() == 1 && !results.run.settings.cuts_files() {
        notes.push("One file is one piece of work: give --block-size to spread it.".into());
    }
    if results.codecs.iter().any(|info| info.program.is_some()) {
        notes.push("A program is never spread over threads.".into());
    }
    let cores = results.run.machine.cores;
    if (1..threads).contains(&cores) {
        notes.push(format!("The machine had only {}.", counted(cores, "core")));
    }
    notes
}

/// What the sizes and times of codecs with a dictionary leave out or take in.
pub fn on_dictionaries(results: &Results) -> Vec<String> {
    let mut notes = Vec::new();
    if results.rows.iter().any(|row| row.dictionary_bytes.is_some()) {
        notes.push(
            "A dictionary is known to both sides, and its bytes are not in the sizes.".into(),
        );
    }
    if results.codecs.iter().any(|info| info.training_sha256.is_some()) {
        let longest = results.rows.iter().filter_map(|row| row.training_seconds).reduce(f64::max);
        let time = longest.map(three_digits);
        let time = time.map(|seconds| format!(", in at most {seconds} s that no speed includes"));
        notes.push(format!(
            "trained: each file's dictionary was trained on other files{}. `ltcb train` saves one to deploy.",
            time.unwrap_or_default()
        ));
    }
    let primed = results.codecs.iter().filter(|info| labels::is_primed(info));
    let primed = Vec::from_iter(primed.map(|info| info.codec.as_str())).join(", ");
    if !primed.is_empty() && !results.run.settings.size_only {
        notes.push(format!(
            "Each call of {primed} reads the dictionary again, and is timed with that."
        ));
    }
    notes
}

pub fn on_framing(results: &Results) -> String {
    let raw = labels::raw_labels(results).join(", ");
    if raw.is_empty() {
        return "Codecs write their usual format, with its frame and checksum; --raw leaves those out.".into();
    }
    format!("Raw, with no frame or checksum: {raw}. Any others write their usual format.")
}
