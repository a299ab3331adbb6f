//! How times are taken and shown. No test here depends on how fast anything is.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, number, text};

const DIRECTIONS: [&str; 2] = ["compress", "decompress"];

fn samples(timing: &Value) -> Vec<f64> {
    serde_json::from_value(timing["samples"].clone()).unwrap()
}

/// A program that adds its name, its direction and the size of its input to the file `log`.
fn logging_program(sandbox: &Sandbox, name: &str) -> String {
    sandbox.script("logged", "echo $1 $2 $(wc -c <$3) >>$WORK/log; exec cat $3");
    format!("--program {name} './logged {name} c {{in}}' './logged {name} d {{in}}'")
}

#[test]
fn best_takes_the_best_pass_and_the_results_say_so() {
    let run = "run text --codec gzip:1 --statistic best --runs 4 --format json";
    let results = Sandbox::with_text().ltcb(run).ok().json();
    assert_eq!(results["run"]["settings"]["statistic"], "best");
    for direction in DIRECTIONS {
        let timing = &results["rows"][1][direction];
        assert_eq!((samples(timing).len(), &timing["passes"]), (4, &json!(4)));
        assert_eq!(timing["seconds"], samples(timing).into_iter().fold(f64::MAX, f64::min));
        assert!(timing["uncertainty"].as_f64().unwrap() > 0.0);
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn steady_times_are_cycles_at_one_recorded_clock_and_sleep_is_charged() {
    let sandbox = Sandbox::with_text().with("large", text(300_000));
    let run =
        "run text large --runs 2 --program sleepy 'sleep 0.05; cat' cat --out r.json --format csv";
    let (rows, results) = (sandbox.ltcb(run).ok().csv(), sandbox.json("r.json"));
    let hertz = results["rows"][0]["compress"]["clock_hertz"].as_f64().unwrap();
    for row in &rows {
        let cycles = number(row, "compress_cycles_per_byte") * number(row, "original_bytes");
        assert!((cycles / number(row, "compress_seconds") / hertz - 1.0).abs() < 1e-9, "{row:?}");
        assert_eq!(row["statistic"], "steady");
        assert!(row["codec"] != "sleepy" || number(row, "compress_seconds") > 0.045, "{row:?}");
    }
    sandbox.ltcb("report r.json").ok().prints("at the typical clock of");
}

#[test]
fn codecs_take_turns_and_a_pass_goes_through_all_the_small_files() {
    let sandbox = Sandbox::new().with("data/1", text(100)).with("data/2", text(200));
    let programs = ["a", "b"].map(|name| logging_program(&sandbox, name)).join(" ");
    sandbox.ltcb(&format!("run data --runs 4 {programs}")).ok();
    let log = sandbox.read_text("log");
    let calls = Vec::from_iter(log.lines().map(|line| Vec::from_iter(line.split(' '))));
    let turns = Vec::from_iter(calls.chunk_by(|a, b| a[0] == b[0]));
    assert!(turns.len() >= 8, "{log}");
    // The first two are the proofs, which go file by file.
    for turn in &turns[2..] {
        let is_pass =
            |two: &[Vec<&str>]| two[0][1] == two[1][1] && [two[0][2], two[1][2]] == ["100", "200"];
        assert!(turn.chunks(2).all(is_pass), "{log}");
    }
}

#[test]
fn relative_speed_is_exactly_the_ratio_of_the_times_even_after_a_resume() {
    let sandbox = Sandbox::new().with("data/small", text(3000)).with("data/large", text(300_000));
    let run = "run data --runs 2 --out r.json --resume --format csv";
    sandbox.ltcb(&format!("{run} --codec gzip:1")).ok();
    let rows = sandbox.ltcb(&format!("{run} --codec gzip:1 --codec lz4")).ok().csv();
    let summary = sandbox.ltcb("report r.json --table summary --format csv").ok().csv();
    for direction in DIRECTIONS {
        let [seconds, relative, speed] =
            ["seconds", "relative", "mb_per_second"].map(|name| format!("{direction}_{name}"));
        for file in rows.chunks(3) {
            for row in file {
                assert_eq!(
                    number(row, &relative),
                    number(&file[0], &seconds) / number(row, &seconds)
                );
            }
        }
        for line in &summary {
            let ratio = number(line, &speed) / number(&summary[0], &speed);
            assert!((number(line, &relative) / ratio - 1.0).abs() < 1e-12);
        }
    }
}

#[test]
fn a_figure_from_one_pass_says_so_in_every_table_and_plot() {
    let sandbox = Sandbox::with_text();
    let run = "run text --runs 1 --program p cat cat --out r.json --format csv";
    let row = sandbox.ltcb(run).ok().csv().pop().unwrap();
    assert_eq!([&row["compress_doubt"], &row["compress_uncertainty"]], ["one-pass", ""]);
    for table in ["rows", "summary", "link"] {
        let ended =
            sandbox.ltcb(&format!("report r.json --table {table} --link 1Gbit/s --wide")).ok();
        let is_marked =
            |line: &str| line.split(' ').any(|word| word == "p") && line.ends_with("one-pass");
        assert!(ended.text().lines().any(is_marked), "{}", ended.text());
        assert!(ended.text().contains("--runs 3"), "{table}");
    }
    let compared = sandbox.ltcb("compare r.json --codec p --codec compress --format csv").ok();
    assert!(compared.column("doubt")[1].contains("one-pass"));
    sandbox.ltcb("report r.json --plot p.svg").ok();
    assert!(sandbox.read_text("p.svg").contains("p (one-pass)"));
}

#[test]
fn a_plot_has_error_bars_and_leaves_level_0_of_zstd_off_the_line() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --runs 3 --codec zstd:-1..1 --out r.json").ok();
    let report = sandbox.ltcb("report r.json --plot p.svg").ok();
    assert!(report.text().contains("zstd:0 (level 3)"));
    let plot = sandbox.read_text("p.svg");
    assert!(plot.contains("zstd:0 (level 3)") && plot.contains("MB/s ±"));
    let labels = sandbox.ltcb("report r.json --format csv").ok().column("codec");
    assert_eq!(labels[2], "zstd:0");
}

#[test]
fn many_small_files_all_get_times_and_the_summary_gets_their_memory() {
    let sandbox = Sandbox::new();
    (0..500).for_each(|number| sandbox.write(format!("data/{number}"), text(100 + number)));
    let rows = sandbox.ltcb("run data --codec lz4 --runs 2 --out r.json --format csv").ok().csv();
    assert_eq!(rows.len(), 1000);
    assert!(rows.iter().all(|row| number(row, "decompress_relative") > 0.0));
    let summary = sandbox.ltcb("report r.json --table summary --format csv").ok();
    assert_ne!(summary.column("compress_peak_bytes")[1], "");
}

#[test]
fn overlapping_timed_jobs_all_get_their_yardstick() {
    let run = "run text --codec gzip:1..4 --runs 2 --jobs 3 --format csv";
    let rows = Sandbox::with_text().ltcb(run).ok().csv();
    assert!(rows.len() == 5 && rows.iter().all(|row| number(row, "compress_relative") > 0.0));
}

#[test]
fn a_corpuss_rows_are_on_disk_while_the_next_is_measured() {
    let sandbox = Sandbox::new().with("first/a", text(100)).with("second/b", text(200));
    sandbox.script("peek", "cp $WORK/r.json $WORK/seen.json; cat");
    sandbox.ltcb("run first second --runs 2 --program p ./peek cat --out r.json").ok();
    assert_eq!(sandbox.saved_rows("seen.json").len(), 2);
}

#[test]
fn raw_is_a_default_that_a_spec_overrides_and_that_every_command_knows_of() {
    let sandbox = Sandbox::with_text();
    let codecs = "--codec lz4 --codec lz4:raw=off --codec lz4:raw=on --codec bzip2";
    let run =
        |options: &str| sandbox.ltcb(&format!("run text --size-only {codecs} {options}")).ok();
    let framed = run("--format csv --out framed.json").column("compressed_bytes");
    let raw = run("--format csv --out raw.json --raw").column("compressed_bytes");
    assert_ne!(framed[0], framed[2]);
    assert_eq!(raw, [2, 1, 2, 3].map(|index| framed[index].clone()));
    let marks = run("--raw --summary --format csv").column("raw");
    assert_eq!(marks, ["true", "false", "true", "false"]);
    assert!(run("--raw").text().contains("Raw, with no frame or checksum: lz4, lz4:raw=on."));
    sandbox.ltcb("report framed.json raw.json").exits(2, "`raw`: false and true");

    sandbox.ltcb("check --baseline b.json --update --path text --codec lz4 --raw").ok();
    assert_eq!(sandbox.json("b.json")["sizes"][0]["bytes"].to_string(), raw[0]);
    assert!(sandbox.ltcb("check --baseline b.json --format csv").ok().csv().is_empty());
}

#[test]
fn a_raw_file_decompresses() {
    let sandbox = Sandbox::new();
    for codec in ["lz4", "zstd", "gzip", "xz"] {
        let compressed = sandbox.pipe(&format!("compress --codec {codec}:raw=on - -"), &text(9000));
        assert!(sandbox.pipe("decompress - -", &compressed.ok().stdout).ok().stdout == text(9000));
    }
}

#[test]
fn the_gate_times_a_slower_program_again_and_forgives_a_slow_spell() {
    let sandbox = Sandbox::with_text();
    // Slow for as many calls as the file `slow` has lines.
    sandbox
        .script("mine", "if [ -s $WORK/slow ]; then sed -i 1d $WORK/slow; sleep 0.2; fi; exec cat");
    sandbox.ltcb("run text --runs 3 --program mine ./mine cat --out earlier.json").ok();
    sandbox.ltcb("check earlier.json --baseline b.json --update --path text").ok();
    let compress_ratio = |slow_calls: usize| {
        sandbox.write("slow", "call\n".repeat(slow_calls));
        let ended = sandbox.ltcb("check --baseline b.json --speed earlier.json");
        assert!(ended.stderr.contains("timing mine again"), "{}", ended.stderr);
        let line = ended.text().lines().find(|line| line.starts_with("mine ")).unwrap();
        line.split_whitespace().nth(2).unwrap().parse::<f64>().unwrap()
    };
    assert!(compress_ratio(3) > 2.0 * compress_ratio(100));
}

#[test]
fn output_may_differ_from_pass_to_pass_if_each_decompresses() {
    let sandbox = Sandbox::with_text();
    sandbox.script("stamped", "echo $$; exec cat");
    sandbox.ltcb("run text --runs 3 --program p ./stamped 'tail -n +2'").ok();
}
