//! Built-in codecs that misbehave must each cost one row and nothing else.
//!
//! With [`AS_LTCB`] set, this executable is the `ltcb` command with those codecs added.

#![allow(clippy::unwrap_used)]

use std::hint::black_box;
use std::process::{Command, ExitCode};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;
use std::{env, fs, process, thread};

use libtest_mimic::{Arguments, Trial};
use ltcb::codec::{Codec, Error, Family, Key, Params, Result, Stage, Transform};
use serde_json::Value;

const AS_LTCB: &str = "LTCB_TEST_AS_LTCB";
const MIB: u64 = 1 << 20;

const FAULTS: &[&str] = &[
    "panic", "abort", "error", "hang", "leak", "huge", "flip", "short", "late", "chat", "big",
    "threaded", "picky", "tires", "stalls", "once", "greedy", "skips",
];
/// The one input that `picky` dies of.
const FATAL: &[u8] = b"fatal";
const KEYS: &[Key] = &[Key::choice("fault", "", FAULTS, "panic")];
const EXTRA: &[Family] = &[
    Family::new("faulty", "", String::new, faulty).with_keys(KEYS),
    Family::new("reverse", "", String::new, |_| Ok(Stage::transform(Reverse))),
];

fn faulty(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Faulty { fault: params.choice("fault")?, calls: AtomicU32::new(0) }))
}

struct Faulty {
    fault: &'static str,
    calls: AtomicU32,
}

impl Codec for Faulty {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        // A proof compresses once, so only a timed pass is late.
        let earlier_calls = self.calls.fetch_add(1, Ordering::Relaxed);
        let is_late = earlier_calls > 0;
        match self.fault {
            "panic" => panic!("on purpose"),
            "abort" => process::abort(),
            "picky" if input == FATAL => process::abort(),
            "tires" if input == FATAL && is_late => process::abort(),
            "stalls" if input == FATAL && is_late => thread::sleep(Duration::from_secs(600)),
            "once" if is_late && fs::File::create_new("crashed").is_ok() => process::abort(),
            "skips" if earlier_calls == 1 => return Ok(()),
            "greedy" => output.reserve(1 << 20),
            "error" => return Err(Error::failed("no, thank you")),
            "hang" => thread::sleep(Duration::from_secs(600)),
            "leak" => {
                for _ in 0..64 {
                    black_box(vec![1_u8; 16 << 20].leak());
                    thread::sleep(Duration::from_millis(5));
                }
            }
            "huge" => drop(black_box(vec![1_u8; 1 << 60])),
            "chat" => print!("a line\nand half of one"),
            "threaded" => thread::spawn(|| {
                // Freeing the first raises glibc's thresholds, so the second stays in the thread's heap.
                drop(black_box(vec![1_u8; 31 << 20]));
                drop(black_box(vec![1_u8; 30 << 20]));
            })
            .join()
            .unwrap(),
            "big" => drop(black_box(vec![1_u8; 100 << 20])),
            _ => {}
        }
        output.extend(input);
        Ok(())
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, _limit: u64) -> Result<()> {
        output.extend(input);
        match (self.fault, self.calls.fetch_add(1, Ordering::Relaxed)) {
            ("flip", _) | ("late", 2..) => output[7] ^= 1,
            ("short", _) => output.truncate(3),
            _ => {}
        }
        Ok(())
    }
}

struct Reverse;

impl Transform for Reverse {
    fn forward(&self, input: &[u8], output: &mut Vec<u8>, _next: &dyn Codec) -> Result<()> {
        output.push(b'!');
        output.extend(input.iter().rev());
        Ok(())
    }

    fn inverse(&self, input: &[u8], output: &mut Vec<u8>, _limit: u64) -> Result<()> {
        output.extend(input[1..].iter().rev());
        Ok(())
    }
}

/// The rows of a run on a folder of these files.
fn run(files: &[(String, Vec<u8>)], arguments: &[&str]) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("data")).unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join("data").join(name), bytes).unwrap();
    }
    let output = Command::new(env::current_exe().unwrap())
        .env(AS_LTCB, "1")
        .current_dir(&folder)
        .args(["run", "data", "--offline", "--runs", "3", "--format", "json"])
        .args(arguments)
        .output()
        .unwrap();
    let results: Value = serde_json::from_slice(&output.stdout).unwrap();
    let all = results["rows"].as_array().unwrap();
    let all_ok = all.iter().all(|row| row["status"] == "ok");
    assert_eq!(output.status.code(), Some(i32::from(!all_ok)));
    all.clone()
}

/// Runs the codecs and then `store` on `input`, and returns the codecs' rows.
fn rows_on(input: Vec<u8>, codecs: &[&str], options: &[&str]) -> Vec<Value> {
    let specs = codecs.iter().chain(&["store"]).flat_map(|codec| ["--codec", codec]);
    let all =
        run(&[("input".into(), input)], &Vec::from_iter(specs.chain(options.iter().copied())));
    let row = |codec: &&str| all.iter().find(|row| row["codec"] == *codec).unwrap().clone();
    assert_eq!(row(&"store")["status"], "ok");
    codecs.iter().map(row).collect()
}

fn rows(codecs: &[&str], options: &[&str]) -> Vec<Value> {
    rows_on(Vec::from_iter(0..100), codecs, options)
}

fn fails(fault: &str, options: &[&str], status: &str, reason: &str) {
    let row = &rows(&[&format!("faulty:fault={fault}")], options)[0];
    assert_eq!(row["status"], status, "{row}");
    assert!(row["reason"].as_str().unwrap().contains(reason), "{row}");
    for figure in ["compressed_bytes", "bpc", "compress", "decompress", "compress_peak_bytes"] {
        assert!(row[figure].is_null(), "{row}");
    }
}

fn what_a_codec_prints_does_no_harm() {
    assert_eq!(rows(&["faulty:fault=chat"], &["--size-only"])[0]["compressed_bytes"], 100);
}

fn peak_memory_belongs_to_one_job_and_one_direction() {
    let rows = rows(
        &["faulty:fault=big", "gzip", "faulty:fault=threaded"],
        &["--size-only", "--jobs", "1"],
    );
    let peak = |row: usize, key: &str| rows[row][key].as_u64().unwrap() / MIB;
    assert!((100..130).contains(&peak(0, "compress_peak_bytes")));
    assert!(peak(0, "decompress_peak_bytes") < 30);
    assert!(peak(1, "compress_peak_bytes") < 30);
    assert!(peak(2, "decompress_peak_bytes") < 30);
}

fn transforms_chain_before_codecs_and_programs() {
    let chains = ["reverse+reverse+store", "reverse+cat"];
    let rows = rows(&chains, &["--program", "cat", "cat", "cat"]);
    assert_eq!([&rows[0]["compressed_bytes"], &rows[1]["compressed_bytes"]], [102, 101]);
    assert_eq!([&rows[0]["timed_as"], &rows[1]["timed_as"]], ["memory", "process"]);
}

fn working_memory_is_the_codecs_alone() {
    let rows = rows_on(vec![7; 20 << 20], &["faulty:fault=big", "store"], &["--size-only"]);
    let mebibytes = |row: usize, key: &str| (rows[row][key].as_u64().unwrap() + MIB / 2) / MIB;
    // `big` has freed its 100 MiB before it writes any output. The kernel then notes the peak from
    // counters that each core updates in batches.
    assert!((99..=100).contains(&mebibytes(0, "compress_working_bytes")), "{}", rows[0]);
    assert_eq!(mebibytes(0, "decompress_working_bytes"), 0);
    assert_eq!(mebibytes(1, "compress_working_bytes"), 0);
    assert!(mebibytes(1, "compress_peak_bytes") >= 40);
}

fn small_blocks_cost_no_page_each() {
    let peak = |options: &[&str]| {
        let rows = rows_on(vec![7; 4 << 20], &["faulty:fault=greedy"], options);
        rows[0]["compress_peak_bytes"].as_u64().unwrap()
    };
    assert!(peak(&["--size-only", "--block-size", "256"]) < peak(&["--size-only"]) + 4 * MIB);
}

/// The files whose rows fail, of `count` files among which every 400th from the 7th is fatal.
fn failed_files(count: usize, fault: &str, options: &[&str]) -> Vec<String> {
    let files = Vec::from_iter((0..count).map(|number| {
        let bytes = if number % 400 == 7 { FATAL.to_vec() } else { format!("{number}").into() };
        (format!("{number:04}"), bytes)
    }));
    let codec = format!("faulty:fault={fault}");
    let mut rows = run(&files, &[&["--codec", &codec], options].concat());
    rows.retain(|row| row["codec"] == codec);
    assert_eq!(rows.len(), count);
    let is_timed = !options.contains(&"--size-only");
    assert!(
        rows.iter().all(|row| row["compress"].is_object() == (is_timed && row["status"] == "ok"))
    );
    rows.retain(|row| row["status"] != "ok");
    rows.iter().map(|row| row["file"].as_str().unwrap().to_owned()).collect()
}

/// A plan this large runs many jobs in one process.
fn a_fault_in_a_shared_worker_costs_only_its_own_row() {
    assert_eq!(failed_files(1000, "picky", &["--size-only"]), ["0007", "0407", "0807"]);
}

fn a_fault_in_a_pass_through_many_files_costs_only_its_own_row() {
    assert_eq!(failed_files(500, "tires", &[]), ["0007", "0407"]);
    assert_eq!(failed_files(10, "stalls", &["--timeout", "2"]), ["0007"]);
    // It does not come again, so its file is unknown. Still, it is not forgotten.
    assert_eq!(failed_files(10, "once", &[]), ["0000"]);
}

fn main() -> ExitCode {
    if env::var_os(AS_LTCB).is_some() {
        return ltcb::main(EXTRA);
    }
    let tests: &[(&str, fn())] = &[
        ("a_panic", || fails("panic", &[], "failed", "on purpose")),
        ("an_abort", || fails("abort", &[], "failed", "crashed")),
        ("an_error", || fails("error", &[], "failed", "compressing: no, thank you")),
        ("a_hang", || fails("hang", &["--timeout", "2"], "timeout", "2 s")),
        ("a_refused_allocation", || fails("huge", &[], "out-of-memory", "allocation")),
        ("a_wrong_byte", || fails("flip", &["--size-only"], "mismatch", "at byte 7")),
        ("too_few_bytes", || fails("short", &[], "mismatch", "3 bytes for 100")),
        ("a_wrong_byte_in_a_repeat", || fails("late", &[], "mismatch", "at byte 7")),
        ("one_pass_that_writes_nothing", || fails("skips", &[], "mismatch", "0 bytes for 100")),
        ("a_shared_worker", a_fault_in_a_shared_worker_costs_only_its_own_row),
        ("a_pass_through_many_files", a_fault_in_a_pass_through_many_files_costs_only_its_own_row),
        ("what_a_codec_prints", what_a_codec_prints_does_no_harm),
        ("a_leak", || fails("leak", &["--memory-limit", "64M"], "out-of-memory", "64M")),
        ("a_brief_peak", || fails("big", &["--memory-limit", "90M"], "out-of-memory", "90M")),
        ("peak_memory", peak_memory_belongs_to_one_job_and_one_direction),
        ("working_memory", working_memory_is_the_codecs_alone),
        ("small_blocks", small_blocks_cost_no_page_each),
        ("chains", transforms_chain_before_codecs_and_programs),
    ];
    let trials = tests.iter().map(|&(name, test)| {
        let trial = Trial::test(name, move || {
            test();
            Ok(())
        });
        trial.with_ignored_flag(!cfg!(target_os = "linux"))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}
