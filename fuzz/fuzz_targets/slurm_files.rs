//! Whatever a Slurm work folder holds, the rows that are collected from it make valid results.

#![no_main]

use std::fs;

use ltcb_corpus::Cache;
use ltcb_files::sha256_hex;
use ltcb_fuzz::Silent;
use ltcb_results::{Existing, FileInfo, Results, RunDescription};
use ltcb_runner::{Harness, RunOptions};

// The first line is a batch, and the rest is its journal.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (batch, journal) = data.split_at(data.iter().position(|byte| *byte == b'\n').unwrap_or(0));
    let (scratch, path) = ltcb_fuzz::saved("results.json", b"");
    let array = scratch.path().join("results.json.slurm/ltcb-array");
    fs::create_dir_all(&array).unwrap();
    for (name, bytes) in [("task.sh", &[][..]), ("0.batch", batch), ("0.rows", journal)] {
        fs::write(array.join(name), bytes).unwrap();
    }
    let (registry, caller) = (ltcb_fuzz::registry(), Silent::default());
    let cache = Cache::new(Some(scratch.path().join("cache")), None, true);
    let harness = Harness::new(&registry, &cache, &caller);
    let saved_to = Some((path.clone(), Existing::Resume));
    let options = RunOptions { saved_to, is_dry: true, ..RunOptions::default() };
    let input = FileInfo::new("files", "text", 4, &sha256_hex(b"text")).into_input("/text".into());
    // The seeds are of a run with times and of one without.
    for size_only in [true, false] {
        let mut description = RunDescription::default();
        (description.settings.size_only, description.settings.runs) = (size_only, Some(3));
        let specs = registry.parse_all(&["store", "pack"]).unwrap();
        let results = match harness.run(
            &description,
            vec![input.clone()],
            specs,
            &options,
            &mut |_| Ok(()),
        ) {
            Ok(ended) => ended.results,
            Err(error) => return assert!(error.to_string().contains("upgrade ltcb"), "{error}"),
        };
        let mut written = Vec::new();
        results.write(&mut written).unwrap();
        let read = Results::parse(&written, &path, &|warning| panic!("{warning}")).unwrap();
        assert_eq!(read.rows.len(), results.rows.len());
    }
});
