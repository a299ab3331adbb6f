//! What a reader of a run's figures must know.

use std::ops::Range;

use ltcb_analysis::Summary;
use ltcb_codec::format_size;
use ltcb_report::Note;
use ltcb_results::{FileInfo, Results, Row, Statistic, Status};

use crate::names::distinct;
use crate::tables::cells::{counted, three_digits};
use crate::tables::labels;

/// The sizes at which a header of 60 bytes, such as xz's, is about half a bit per character or more.
const TINY: Range<u64> = 1..1000;
/// The columns that hold a time or a speed.
const TIMES: &[&str] =
    &["seconds", "mb_per_second", "relative", "cycles_per_byte", "p50_seconds", "p99_seconds"];
const MEMORY: &[&str] = &["working_bytes", "peak_bytes"];

/// What the headings mean.
pub fn legend(is_one_file: bool) -> Vec<Note> {
    const ONE_WAY: &[&str] =
        &["seconds", "mb_per_second", "relative", "working_bytes", "peak_bytes", "instructions"];
    let weighted = match is_one_file {
        true => "bpc: bits per character.",
        false => "weighted bpc: all bits over all bytes.",
    };
    vec![
        Note::legend(&["ratio"], "ratio: original over compressed."),
        Note::legend(&["mean_bpc"], "mean bpc: the files' mean bits per character."),
        Note::legend(&["weighted_bpc"], weighted),
        Note::legend(ONE_WAY, "enc: compressing. dec: decompressing."),
        Note::legend(&["relative"], "speed: a multiple of compress's."),
        Note::legend(
            &["p50_seconds", "p99_seconds"],
            "p50, p99: the median and the 99th percentile of the time for one message.",
        ),
        Note::legend(
            &["working_bytes"],
            "MiB: the codec's own memory, without its input and output.",
        ),
        Note::legend(
            &["peak_bytes"],
            "MiB: peak memory, which is all that results version 1 have.",
        ),
        Note::legend(&["spread"], "spread: of the times about their median."),
        Note::legend(&["cpu"], "CPU: CPU time over wall time."),
    ]
}

/// The notes under the last summary. A brief one leaves out what is true of nearly every run.
pub fn for_summary(results: &Results, is_brief: bool) -> Vec<Note> {
    let (settings, mut notes) = (&results.run.settings, Vec::<Note>::new());
    if !settings.size_only {
        let mut on_times = on_passes(results);
        if is_brief && on_times.len() == 1 {
            on_times.clear();
        }
        on_times.extend(on_uncertainty(results, "±").into_iter().chain(on_spreading(results)));
        let conditions = results.conditions();
        let caveats =
            conditions.caveats(&conditions).into_iter().map(|found| found.caveat("times"));
        let overlap = "Timed jobs ran at the same time, and may have slowed each other.";
        let caveats = on_processes(results)
            .into_iter()
            .chain(caveats)
            .chain(settings.overlapped.then(|| overlap.into()));
        notes.extend(
            on_times.into_iter().chain(caveats.map(|text| Note::new(text).of_columns(TIMES))),
        );
    }
    let usual = Note::new("Codecs write their usual format, with its frame and checksum.")
        .with_advice("--raw leaves those out.");
    notes.extend(on_raw(results).map(Note::new).or((!is_brief).then_some(usual)));
    notes.extend(on_dictionaries(results));
    notes.extend(on_entered(results).map(Note::new));
    let lacks_peak = |row: &Row| row.status == Status::Ok && row.figures[0].peak_bytes.is_none();
    if results.rows.iter().any(|row| lacks_peak(row) && !labels::is_entered(results, &row.codec)) {
        let note = "Some rows have no peak memory of their own, and MiB leaves them out.";
        notes.push(Note::new(note).of_columns(MEMORY));
    }
    notes.extend(on_cutting(results, results.files.iter()).map(Note::new));
    notes.extend(on_packed_files(results));
    if results.files.iter().any(|file| file.bytes == 0) {
        notes.push("Empty files have no bpc, and are left out of the summary.".into());
    }
    if results.files.len() > 1 && results.files.iter().any(|file| TINY.contains(&file.bytes)) {
        let note = format!(
            "Headers inflate the bpc of files under {} bytes, and so the mean: the weighted bpc ranks better.",
            TINY.end
        );
        notes.push(Note::new(note).of_columns(&["mean_bpc"]));
    }
    notes
}

/// What `files` were cut into.
pub fn on_cutting<'a>(
    results: &Results,
    files: impl Iterator<Item = &'a FileInfo>,
) -> Option<String> {
    let settings = &results.run.settings;
    let own = distinct(files.filter_map(|file| file.block_size));
    let with_unit = |size: &u64| match format_size(*size) {
        text if text.ends_with(char::is_alphabetic) => text + "iB",
        text => text + " bytes",
    };
    let sizes = if own.is_empty() { &settings.block_size } else { &own };
    let sizes = Vec::from_iter(sizes.iter().map(with_unit)).join(" or ");
    let message = match (settings.split, sizes.is_empty()) {
        (None, true) => return None,
        (None, false) => format!("block of {sizes}"),
        (Some(_), true) => "line".into(),
        (Some(_), false) => format!("batch of lines, of up to {sizes},"),
    };
    Some(format!("Each {message} was compressed on its own."))
}

/// Names the files that were measured as they lie, although they are compressed already.
pub fn on_packed_files(results: &Results) -> Option<Note> {
    const MAX_NAMES: usize = 3;
    let packed = results.files.iter().filter(|file| !file.unpacked);
    let named = |file: &FileInfo| Some(format!("{} ({})", file.file, file.packed_as.as_ref()?));
    let names = distinct(packed.filter_map(named));
    let (listed, others) = names.split_at(names.len().min(MAX_NAMES));
    let others =
        (!others.is_empty()).then(|| format!(" and {}", counted(others.len(), "other file")));
    let note = format!(
        "Compressed already, and measured so: {}{}.",
        listed.join(", "),
        others.unwrap_or_default()
    );
    let is_due = !names.is_empty() && results.run.settings.unpack != Some(true);
    is_due.then(|| Note::new(note).with_advice("--unpack measures the content."))
}

fn on_entered(results: &Results) -> Option<String> {
    let note = "unproved: the size was measured elsewhere, and ltcb has checked no round trip.";
    results.codecs.iter().any(|info| info.is_entered).then(|| note.into())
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

/// What sets the sizes of `corpora` apart from those of whole files in their usual formats.
pub fn on_sizes(results: &Results, corpora: &[&[Summary]]) -> Vec<String> {
    let is_shown = |file: &&FileInfo| corpora.iter().any(|codecs| codecs[0].corpus == file.corpus);
    let blocks = on_cutting(results, results.files.iter().filter(is_shown));
    let mut varying = results.labels();
    let rows = results.rows.iter().filter(|row| row.timings().any(|timing| timing.size_varies));
    varying.retain(|label| rows.clone().any(|row| row.codec == *label));
    let varying = (!varying.is_empty())
        .then(|| format!("The size varies between calls of {}.", varying.join(", ")));
    [blocks, on_raw(results), varying, on_entered(results)].into_iter().flatten().collect()
}

/// Which pass the times are of, and what their uncertainty means. `sign` is what shows that.
pub fn on_times(results: &Results, sign: &str) -> Vec<Note> {
    [on_passes(results), Vec::from_iter(on_uncertainty(results, sign)), on_spreading(results)]
        .concat()
}

fn on_passes(results: &Results) -> Vec<Note> {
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
    notes.into_iter().map(|text| Note::new(text).of_columns(TIMES)).collect()
}

fn on_uncertainty(results: &Results, sign: &str) -> Option<Note> {
    let note = format!("{sign}: two runs agree within the sum of theirs 9 times in 10.");
    let mut timings = results.rows.iter().flat_map(Row::timings);
    timings.any(|timing| timing.uncertainty.is_some()).then(|| Note::legend(&["uncertainty"], note))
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

fn on_spreading(results: &Results) -> Vec<Note> {
    let Some(threads) = results.codecs.iter().filter_map(|info| info.spread_threads).max() else {
        return Vec::new();
    };
    let mut notes = vec![Note::new(format!(
        "Blocks or files were spread over up to {threads} threads, those of compress too. Files that \
         share a pass share its time by size. Memory is that of one thread."
    ))];
    if results.files.len() == 1 && !results.run.settings.cuts_files() {
        notes.push(
            Note::new("One file is one piece of work.")
                .with_advice("Give --block-size to spread it."),
        );
    }
    if results.codecs.iter().any(|info| info.program.is_some()) {
        notes.push("A program is never spread over threads.".into());
    }
    let cores = results.run.machine.cores;
    if (1..threads).contains(&cores) {
        notes.push(format!("The machine had only {}.", counted(cores, "core")).into());
    }
    notes.into_iter().map(|note| note.of_columns(TIMES)).collect()
}

/// What the sizes and times of codecs with a dictionary or a model leave out or take in.
pub fn on_dictionaries(results: &Results) -> Vec<Note> {
    let mut notes = Vec::new();
    let pretrained = results.codecs.iter().filter(|info| info.model.is_some());
    let pretrained = Vec::from_iter(pretrained.map(|info| info.codec.as_str()));
    if results
        .rows
        .iter()
        .any(|row| row.dictionary_bytes.is_some() && !pretrained.contains(&&*row.codec))
    {
        notes.push(
            "A dictionary is known to both sides, and its bytes are not in the sizes.".into(),
        );
    }
    if !pretrained.is_empty() {
        notes.push(Note::new(format!(
            "{}: the model is known to both sides, and is in neither the sizes nor the times. \
             It may have been trained on this text, as the default surely was on Alice and Wikipedia.",
            pretrained.join("; ")
        )));
    }
    if results.codecs.iter().any(|info| info.training_sha256.is_some()) {
        let longest = results.rows.iter().filter_map(|row| row.training_seconds).reduce(f64::max);
        let time = longest.map(three_digits);
        let time = time.map(|seconds| format!(", in at most {seconds} s that no speed includes"));
        let note = format!(
            "trained: each dictionary was trained on other data than it compressed{}.",
            time.unwrap_or_default()
        );
        notes.push(Note::new(note).with_advice("`ltcb train` saves one to deploy."));
    }
    let primed = results.codecs.iter().filter(|info| labels::is_primed(info));
    let primed = Vec::from_iter(primed.map(|info| info.codec.as_str())).join(", ");
    if !primed.is_empty() && !results.run.settings.size_only {
        let note =
            format!("Each call of {primed} reads the dictionary again, and is timed with that.");
        notes.push(Note::new(note).of_columns(TIMES));
    }
    notes
}

pub fn on_raw(results: &Results) -> Option<String> {
    let raw = labels::raw_labels(results).join(", ");
    let note =
        format!("Raw, with no frame or checksum: {raw}. Any others write their usual format.");
    (!raw.is_empty()).then_some(note)
}
