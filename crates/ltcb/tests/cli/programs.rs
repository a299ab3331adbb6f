mod conduct;
mod identity;
mod outputs;
mod shell;
mod sweeps;
mod tools;

use crate::sandbox::{Record, Sandbox, is_running, number, wait_until};

const MIB: f64 = (1 << 20) as f64;

/// The row of a program with these two commands, on the file `text`.
fn row(sandbox: &Sandbox, compress: &str, decompress: &str, options: &str) -> Record {
    let commands = shlex::try_join([compress, decompress]).unwrap();
    let ended = sandbox.times(&format!("text --program p {commands} {options}"));
    assert_eq!(sandbox.temporary_files(), 0);
    let row = ended.csv().pop().unwrap_or_else(|| panic!("{}", ended.stderr));
    assert_eq!(ended.code, Some(i32::from(row["status"] != "ok")));
    row
}

#[track_caller]
fn assert_ok(sandbox: &Sandbox, compress: &str, decompress: &str) -> Record {
    let row = row(sandbox, compress, decompress, "--size-only");
    assert_eq!(row["status"], "ok", "{compress}: {}", row["reason"]);
    row
}

/// Why the row of these two commands is not ok.
fn reason(sandbox: &Sandbox, compress: &str, decompress: &str) -> String {
    row(sandbox, compress, decompress, "--size-only")["reason"].clone()
}

#[test]
fn a_program_is_timed_as_a_process_and_says_so() {
    let row = row(&Sandbox::with_text(), "sh -c 'sleep 0.05; cat'", "cat", "");
    assert_eq!(row["timed_as"], "process");
    assert!(number(&row, "compress_seconds") >= 0.05);
    assert!(number(&row, "compress_relative") > 0.0);
}

#[test]
fn the_decompressor_sees_the_compressed_file_alone() {
    let sandbox = Sandbox::with_text();
    let listing = row(&sandbox, "cat", "sh -c 'ls -A >&2; exit 3'", "--size-only");
    assert!(listing["reason"].ends_with("exit status: 3: data.cmp"), "{}", listing["reason"]);
    for cheat in ["sh -c 'cat >hidden'", "true"] {
        assert_eq!(row(&sandbox, cheat, "sh -c 'cat hidden data text'", "")["status"], "failed");
    }
}

#[test]
fn each_way_of_failing_has_its_status() {
    let sandbox = Sandbox::with_text();
    for (compress, decompress, status, reason) in [
        ("sh -c 'echo sorry >&2; false'", "cat", "failed", "sorry"),
        ("sh -c 'kill -SEGV $$'", "cat", "failed", "SIGSEGV"),
        ("true {in} {out}", "cat", "failed", "left no file"),
        ("yes", "cat", "failed", "over the limit"),
        ("cat", "tr 1 2", "mismatch", "at byte 29"),
        ("cat", "yes", "mismatch", "more bytes"),
    ] {
        let row = row(&sandbox, compress, decompress, "--size-only");
        assert_eq!((&*row["status"], &*row["bpc"]), (status, ""), "{compress}");
        assert!(row["reason"].contains(reason), "{}", row["reason"]);
    }
}

#[test]
fn a_timeout_ends_everything_that_the_program_started() {
    let sandbox = Sandbox::with_text();
    // `timeout` moves itself to another process group.
    sandbox.script(
        "hang",
        "sleep 600 & echo $! >$WORK/a; timeout 600 sleep 600 & echo $! >$WORK/b; wait",
    );
    assert_eq!(row(&sandbox, "./hang", "cat", "--size-only --timeout 2")["status"], "timeout");
    for child in ["a", "b"] {
        wait_until(|| !is_running(&sandbox.read_text(child)));
    }
}

#[test]
fn a_programs_memory_is_its_own() {
    let sandbox = Sandbox::new().with("text", vec![0; 40 << 20]);
    let greedy = "dd bs=60M iflag=fullblock";
    let measured = row(&sandbox, greedy, "cat", "--size-only");
    assert!((40.0..64.0).contains(&(number(&measured, "compress_peak_bytes") / MIB)));
    assert!(number(&measured, "decompress_peak_bytes") / MIB < 3.0);

    assert_eq!(row(&sandbox, "cat", "cat", "--size-only --memory-limit 20M")["status"], "ok");
    assert_eq!(
        row(&sandbox, greedy, "cat", "--memory-limit 20M --size-only")["status"],
        "out-of-memory"
    );
}

#[test]
fn a_file_or_program_that_changes_during_the_run_is_not_measured() {
    let sandbox = Sandbox::with_text();
    sandbox.script("meddle", "echo other >$WORK/text; cat");
    assert_eq!(
        sandbox
            .sizes("text --jobs 1 --program a ./meddle cat --program b cat cat")
            .exits(1, "text changed during the run")
            .column("status"),
        ["ok", "failed"]
    );

    sandbox.script("rebuild", "echo >>$WORK/rebuild; exec cat");
    assert!(row(&sandbox, "./rebuild", "cat", "--size-only")["reason"].contains("rebuild changed"));
}

#[test]
fn unusable_programs_are_refused_before_anything_runs() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine", "cat");
    for (arguments, message) in [
        ("p no-such-program cat", "not on PATH"),
        ("p mine cat", "did you mean `./mine`?"),
        ("p ./text cat", "not executable"),
        ("p 'cat \"' cat", "unclosed quote"),
        ("p '' cat", "empty"),
        ("a+b cat cat", "has only letters, digits"),
        ("_a cat cat", "starts with a letter or a digit"),
        ("compress cat cat", "yardstick"),
        ("p cat cat --program P cat cat", "two programs"),
        ("xz cat cat --codec xz", "both a built-in codec and a program"),
    ] {
        sandbox.ltcb(&format!("run text --program {arguments}")).exits(2, message);
    }
}

#[test]
fn a_suite_names_data_codecs_and_programs_from_its_own_folder() {
    let sandbox = Sandbox::new().with("suite/data/a", "abc").with("suite/copy.sh", "cat");
    let suite = "\u{feff}paths = ['data']\r\ncodecs = ['gzip:1..2']\r\n\r\n[[programs]]\r\nname = 'Copy'\r\n\
                 compress = 'sh copy.sh'\r\ndecompress = 'cat'\r\nversion = 'echo copy 7.1'\r\n";
    sandbox.write("suite/suite.toml", suite);
    let results =
        sandbox.ltcb("run --suite suite/suite.toml --size-only --format json").ok().json();
    assert_eq!(results["rows"].as_array().unwrap().len(), 3);
    assert_eq!(results["rows"][2]["codec"], "Copy");
    assert_eq!(results["codecs"][2]["version"], "copy 7.1");

    for (suite, message) in [
        ("\ncodec = ['gzip']", "line 2: unknown key `codec`"),
        ("codecs = [\n'gzip',\n'xzz']", "line 3: codec `xzz`"),
        ("", "names no data"),
        ("version = 2\nnovelty = 1", "upgrade"),
    ] {
        sandbox.write("bad.toml", suite);
        sandbox.ltcb("run --suite bad.toml").exits(2, message);
    }
}
