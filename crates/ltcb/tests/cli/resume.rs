use std::io::Write;
use std::net::TcpListener;
use std::process::{Child, Stdio};
use std::time::Duration;
use std::{fs, thread};

use crate::sandbox::{Ended, Record, Run, Sandbox, finish, is_running, signal, text, wait_until};

const RUN: &str =
    "run data --size-only --jobs 1 --program p ./count cat --out results.json --format csv";

/// Three files, and a program that notes each call and hangs on the file `b` while `hang` exists.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["a", "b", "c"] {
        sandbox.write(format!("data/{name}"), name);
    }
    sandbox.script(
        "count",
        "name=$(head -c2); [ ${#name} = 1 ] || exec echo sample; printf $name >>$WORK/calls; printf $name
         if [ $name = b ] && [ -e $WORK/hang ]; then echo $$ >$WORK/pid; exec sleep 600; fi",
    );
    sandbox
}

fn start_hanging(sandbox: &Sandbox) -> Child {
    sandbox.write("hang", "");
    let child = sandbox.command(RUN).start();
    wait_until(|| sandbox.path("pid").exists() && !sandbox.read("pid").is_empty());
    fs::remove_file(sandbox.path("hang")).unwrap();
    child
}

fn assert_nothing_is_left(sandbox: &Sandbox) {
    wait_until(|| !is_running(&sandbox.read_text("pid")) && sandbox.temporary_files() == 0);
}

#[test]
fn ctrl_c_cleans_up_and_prints_the_command_that_carries_on() {
    let sandbox = sandbox();
    let child = start_hanging(&sandbox);
    signal(&child, "INT");
    let stderr = finish(child).exits(130, "").stderr;
    assert_nothing_is_left(&sandbox);
    let (_, arguments) = stderr.lines().last().unwrap().trim().split_once(" run ").unwrap();
    assert_eq!(sandbox.ltcb(&format!("run {arguments}")).ok().column("file"), ["a", "b", "c"]);
    assert_eq!(sandbox.read("calls"), b"abbc");
}

#[test]
fn a_killed_run_leaves_no_process_and_loses_no_row() {
    let sandbox = sandbox();
    let mut child = start_hanging(&sandbox);
    for flag in ["--resume", "--force"] {
        sandbox.ltcb(&format!("{RUN} {flag}")).exits(1, "another run is writing");
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_nothing_is_left(&sandbox);
    assert_eq!(sandbox.ltcb(&format!("{RUN} --resume")).ok().column("status"), ["ok"; 3]);
    assert_eq!(sandbox.read("calls"), b"abbc");
}

#[test]
fn a_row_is_reused_only_if_nothing_behind_it_changed() {
    let sandbox = sandbox();
    let calls = |options: &str, message: &str| {
        sandbox.write("calls", "");
        sandbox.ltcb(&format!("{RUN} --resume {options}")).exits(0, message);
        sandbox.read_text("calls")
    };
    assert_eq!(calls("", ""), "abc");
    assert_eq!(calls("--codec store", ""), "");
    assert_eq!(calls("", ""), "");
    assert_eq!(sandbox.saved_rows("results.json").len(), 6);

    sandbox.write("data/c", "z");
    assert_eq!(calls("", "2 rows are not reused"), "z");
    assert_eq!(sandbox.saved_rows("results.json.old").len(), 6);
    sandbox.script("count", "cat >f; [ $(wc -c <f) = 1 ] && tee -a $WORK/calls <f");
    assert_eq!(calls("", "results.json.old2"), "abz");
    assert_eq!(calls("--block-size 1K", "not reused"), "abz");

    let whole = sandbox.read("results.json");
    sandbox.write("results.json", &whole[..whole.len() - 20]);
    assert_eq!(calls("--block-size 1K", "half-written"), "z");

    // A power cut leaves zeros at the end, or in place of a block between two that were saved.
    let whole = sandbox.read_text("results.json");
    let second_row = whole.match_indices("original_bytes").nth(1).unwrap().0;
    for (gap, lost) in [(second_row..second_row + 9, "b"), (second_row..whole.len(), "bz")] {
        let mut damaged = whole.clone().into_bytes();
        damaged[gap].fill(0);
        sandbox.write("results.json", damaged);
        assert_eq!(calls("--block-size 1K", "half-written"), lost);
    }
}

#[test]
fn rows_of_another_build_are_kept_with_a_warning() {
    let sandbox = sandbox();
    sandbox.ltcb(RUN).ok();
    assert!(!sandbox.ltcb(&format!("{RUN} --resume")).ok().stderr.contains("another build"));
    let ours =
        sandbox.json("results.json")["run"]["executable_sha256"].as_str().unwrap().to_owned();
    sandbox
        .write("results.json", sandbox.read_text("results.json").replace(&ours, &"0".repeat(64)));
    sandbox.write("calls", "");
    sandbox.ltcb(&format!("{RUN} --resume")).exits(0, "another build");
    assert_eq!(sandbox.read_text("calls"), "");
}

#[test]
fn resuming_leaves_a_file_that_is_not_results_alone() {
    let sandbox = sandbox();
    sandbox.write("results.json", "{\"precious\": true}");
    sandbox.ltcb(&format!("{RUN} --resume")).exits(2, "not a results file");
    assert_eq!(sandbox.json("results.json")["precious"], true);
}

const MANY: &str = "run data --size-only --codec gzip --codec lz4 --codec pack --format csv";

/// Enough files for the jobs of [`MANY`] to share workers.
fn many_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in 0..400 {
        sandbox.write(format!("data/{file}"), text(5 * file));
    }
    sandbox
}

#[test]
fn a_run_killed_at_ten_random_moments_ends_like_an_unbroken_one() {
    let sandbox = many_files();
    let unbroken = sandbox.ltcb(MANY).ok();
    let resume = format!("{MANY} --out results.json --resume");
    let length = || fs::metadata(sandbox.path("results.json")).map_or(0, |file| file.len());
    let mut moments = fastrand::Rng::with_seed(9);
    for _ in 0..10 {
        // A moment is a length of the file, so that it falls within the run on any machine.
        let moment = length() + moments.u64(..20_000);
        let mut command = sandbox.command(&resume);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while length() <= moment && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_micros(200));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        // A worker that was being started holds the lock for an instant more.
        wait_until(|| fs::File::open(sandbox.path("results.json")).unwrap().try_lock().is_ok());
    }
    assert_eq!(sandbox.ltcb(&resume).ok().text(), unbroken.text());
    assert_eq!(sandbox.saved_rows("results.json").len(), 1200);
}

#[test]
fn shared_workers_give_the_same_sizes_and_no_peak_that_is_not_the_rows_own() {
    let sandbox = many_files();
    sandbox.write("data/large", text(300_000));
    let shared = sandbox.ltcb(MANY).ok().csv();
    assert!(
        shared.iter().all(|row| row["compress_peak_bytes"].is_empty() != (row["file"] == "large"))
    );
    let size = |row: &Record| ["file", "codec", "compressed_bytes"].map(|key| row[key].clone());
    for alone in sandbox.ltcb(&MANY.replace("data", "data/0 data/77 data/399")).ok().csv() {
        assert!(shared.iter().any(|row| size(row) == size(&alone)), "{alone:?}");
    }
}

#[test]
fn a_full_disk_stops_the_run_and_loses_no_saved_row() {
    let sandbox = many_files();
    let run = format!("{MANY} --out results.json");
    sandbox.under("-f 400", &run).exits(1, "cannot write").exits(1, "To carry on");
    assert!((100..1200).contains(&sandbox.saved_rows("results.json").len()));
    assert_eq!(sandbox.names(), ["data", "results.json"]);
    assert_eq!(sandbox.ltcb(&format!("{run} --resume")).ok().csv().len(), 1200);
}

#[test]
fn a_program_killed_from_outside_is_tried_again() {
    let sandbox = sandbox();
    let child = start_hanging(&sandbox);
    let kill = format!("-TERM {}", sandbox.read_text("pid"));
    assert!(sandbox.command_by("kill".as_ref(), &kill).status().unwrap().success());
    finish(child).exits(1, "SIGTERM");
    assert_eq!(sandbox.ltcb(&format!("{RUN} --resume")).ok().column("status"), ["ok"; 3]);
}

#[test]
fn ctrl_c_while_reading_standard_input_leaves_no_copy() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("run -").stdin(Stdio::piped()).start();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&text(1 << 20)).unwrap();
    assert_eq!(sandbox.temporary_files(), 1);
    signal(&child, "INT");
    finish(child).exits(130, "To carry on");
    assert_eq!(sandbox.temporary_files(), 0);
}

#[test]
fn ctrl_c_ends_a_stalled_download() {
    let sandbox = Sandbox::new();
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let run = format!("run --corpus canterbury --mirror http://{}", server.local_addr().unwrap());
    let child = sandbox.command(&run).env("NO_PROXY", "*").start();
    let _connection = server.accept().unwrap();
    signal(&child, "INT");
    finish(child).exits(130, "run --corpus canterbury");
}

#[test]
fn a_missing_slurm_is_reported_before_anything_is_fetched() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("run --corpus enwik9 --executor slurm --out results.json");
    command.env("PATH", "").ended().exits(2, "Slurm is not installed");
    sandbox.ltcb("run --partition main").exits(2, "need --executor slurm");
    assert!(sandbox.names().is_empty());
}

#[test]
fn the_summary_is_of_the_files_that_were_asked_for() {
    let sandbox = Sandbox::new();
    for (name, bytes) in [("a", 4000), ("b", 9000), ("c", 9000), ("d", 100)] {
        sandbox.write(format!("data/{name}"), text(bytes));
    }
    let run = "run data --size-only --codec gzip --program p cat cat --summary --format csv";
    let resume = format!("{run} --out results.json --resume");
    sandbox.ltcb(&resume).ok();
    let sizes =
        |ended: Ended| ["files", "compressed_bytes", "mean_bpc"].map(|name| ended.column(name));
    let rows = || sandbox.saved_rows("results.json").len();

    fs::rename(sandbox.path("data/b"), sandbox.path("data/e")).unwrap();
    assert_eq!(sizes(sandbox.ltcb(&resume).ok()), sizes(sandbox.ltcb(run).ok()));
    assert_eq!(rows(), 8);

    fs::remove_file(sandbox.path("data/d")).unwrap();
    let resumed = sandbox.ltcb(&resume).exits(0, "1 file not in this run, such as data/d");
    assert_eq!(sizes(resumed), sizes(sandbox.ltcb(run).ok()));
    assert_eq!(rows(), 8);
}

#[test]
fn raising_a_limit_measures_again_only_what_went_over_it() {
    let sandbox = sandbox();
    let calls = |limits: &str, code| {
        sandbox.write("calls", "");
        sandbox.ltcb(&format!("{RUN} --resume {limits}")).exits(code, "");
        sandbox.read_text("calls")
    };
    sandbox.write("hang", "");
    assert_eq!(calls("--timeout 2 --memory-limit 1G", 1), "abc");
    fs::remove_file(sandbox.path("hang")).unwrap();
    assert_eq!(calls("--timeout 2 --memory-limit 2G", 1), "");
    assert_eq!(calls("--timeout 90 --memory-limit 2G", 0), "b");
    assert_eq!(calls("", 0), "");
    assert!(!sandbox.path("results.json.old").exists());
    assert_eq!(calls("--timeout 80", 0), "abc");
}
