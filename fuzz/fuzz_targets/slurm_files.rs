//! Whatever a Slurm work folder holds, the rows that are collected from it make sound results.

#![no_main]

use std::fs;
use std::sync::LazyLock;

use ltcb_corpus::Input;
use ltcb_files::sha256_hex;
use ltcb_runner::{Plan, Results, Settings, WorkFolder};

/// The plan of the seeds: with times and without.
static PLANS: LazyLock<[Plan; 2]> = LazyLock::new(|| [true, false].map(plan));

// The first line is a batch, and the rest is its journal.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (batch, journal) = data.split_at(data.iter().position(|byte| *byte == b'\n').unwrap_or(0));
    let (_scratch, path) = ltcb_fuzz::saved("results.json", b"");
    let folder = WorkFolder::beside(&path).unwrap();
    let array = folder.path().join("ltcb-array");
    fs::create_dir_all(&array).unwrap();
    for (name, bytes) in [("task.sh", &[][..]), ("0.batch", batch), ("0.rows", journal)] {
        fs::write(array.join(name), bytes).unwrap();
    }
    for plan in &*PLANS {
        let mut results = plan.empty_results(Vec::new());
        let jobs = plan.missing(&results);
        match folder.finished_rows(plan, &jobs) {
            Ok(rows) => results.rows = rows,
            Err(error) => return assert!(error.to_string().contains("upgrade ltcb"), "{error}"),
        }
        folder.has_rows_outside(plan).unwrap();
        assert_eq!(plan.missing(&results).len() + results.rows.len(), jobs.len());
        let mut written = Vec::new();
        results.write(&mut written).unwrap();
        let read = Results::parse(&written, &path, &|warning| panic!("{warning}")).unwrap();
        assert_eq!(read.rows.len(), results.rows.len());
    }
});

fn plan(size_only: bool) -> Plan {
    let registry = ltcb_fuzz::registry();
    let input = Input {
        corpus: "files".into(),
        name: "text".into(),
        path: "/text".into(),
        bytes: 4,
        sha256: sha256_hex(b"text"),
        md5: None,
        sha1: None,
    };
    let mut settings = Settings::default();
    (settings.size_only, settings.runs) = (size_only, Some(3));
    let specs = registry.parse_all(&["store", "pack"]).unwrap();
    Plan::new(&registry, vec![input], specs, settings).unwrap()
}
