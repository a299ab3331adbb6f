//! `--resume` keeps a program's rows only if what it names, and what it writes for a sample, are unchanged.

use ltcb_testkit::needs;

use crate::sandbox::{Ended, Run, Sandbox};

fn sha256(sandbox: &Sandbox, compress: &str) -> String {
    let compress = shlex::try_quote(compress).unwrap();
    let run = format!("run text --size-only --format json --program p {compress} cat");
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let ended = sandbox.command(&run).env("PATH", path).output().unwrap();
    let results = Ended::from(ended).ok().json();
    results["codecs"][0]["program"]["sha256"].as_str().unwrap().into()
}

#[test]
fn the_hash_covers_what_runs_behind_shells_wrappers_and_scripts() {
    let sandbox = Sandbox::with_text().with("bin/notes", "");
    sandbox.script("wrapper", r#"here=$(dirname "$0"); exec "$here/bin/mine" "$@""#);
    sandbox.script("runner", "\"$@\"");
    let commands = [
        "sh -c 'bin/mine'",
        "cat | mine",
        "env X=1 nice -n 1 timeout 60 mine",
        "$WORK/bin/mine",
        "./wrapper",
        "sh wrapper",
        "./runner mine",
        "cat # bin",
    ];
    let hashes = |build: &str| {
        sandbox.script("bin/mine", &format!("exec cat # {build}"));
        commands.map(|command| sha256(&sandbox, command))
    };
    let (first, second) = (hashes("first"), hashes("second"));
    for (index, command) in commands.iter().enumerate() {
        assert_ne!(first[index], second[index], "{command}");
    }
}

/// The size of `text` after a resumed run of these commands, and whether that measured it.
fn resume(sandbox: &Sandbox, commands: &str, variables: &[(&str, &str)]) -> (String, bool, String) {
    let run =
        format!("run text --size-only --format csv --out r.json --resume --program p {commands}");
    let ended = sandbox.command(&run).envs(variables.to_vec()).ended();
    let was_measured = ended.stderr.contains("not reused");
    (ended.column("compressed_bytes").remove(0), was_measured, ended.stderr)
}

#[needs(cc)]
#[test]
fn resume_sees_a_library_that_no_command_names() {
    let sandbox = Sandbox::with_text();
    let compile = |arguments| sandbox.command_by("cc".as_ref(), arguments).ended().ok();
    let copy = "for (int c; (c = getchar()) >= 0;) putchar(c);";
    sandbox
        .write("main.c", format!("#include <stdio.h>\nint pad(); int main() {{ pad(); {copy} }}"));
    let sizes = ["x", "xx"].map(|padding| {
        sandbox
            .write("own.c", format!("#include <stdio.h>\nint pad() {{ printf(\"{padding}\"); }}"));
        compile("-shared -fPIC own.c -o libown.so");
        if padding == "x" {
            compile("main.c -L. -lown -Wl,-rpath,$ORIGIN -o mine");
        }
        resume(&sandbox, "./mine 'tail -c 20000'", &[]).0
    });
    assert_eq!(sizes, ["20001", "20002"]);
}

#[test]
fn resume_sees_a_setting_that_only_the_program_reads_even_at_the_same_size() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine", "printf $SETTING; cat");
    let runs = [("a", "1"), ("a", "2"), ("b", "2")].map(|(setting, job)| {
        let variables = [("SETTING", setting), ("SLURM_JOB_ID", job)];
        resume(&sandbox, "./mine 'tail -c +2'", &variables).1
    });
    assert_eq!(runs, [false, false, true]);
}

#[test]
fn resume_sees_a_named_variable_or_file_that_changes_no_output() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine", "exec cat");
    let with = |level| resume(&sandbox, "'./mine -cp . -$LEVEL' cat", &[("LEVEL", level)]).1;
    assert_eq!(["1", "1", "2"].map(with), [false, false, true]);
    sandbox.write("Mine.class", "");
    assert_eq!(["2", "2"].map(with), [true, false]);
}

#[test]
fn a_program_that_stores_the_time_keeps_its_rows_until_its_size_changes() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine", "date +%s; head -c $PADDING /dev/zero; cat");
    let with = |padding| resume(&sandbox, "./mine 'tail -c 20000'", &[("PADDING", padding)]);
    with("0");
    std::thread::sleep(std::time::Duration::from_secs(1));
    let (_, was_measured, said) = with("0");
    assert!(!was_measured && said.contains("varies by itself"), "{said}");
    assert!(with("100").1);
}

#[test]
fn a_program_that_refuses_the_sample_keeps_its_rows_and_one_that_was_mended_is_tried_again() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine", "cat >f; [ $(wc -c <f) -le $LARGEST ] && cat f");
    let with = |largest| resume(&sandbox, "./mine cat", &[("LARGEST", largest)]);
    with("30000");
    let (_, was_measured, said) = with("30000");
    assert!(!was_measured && said.contains("no output for a sample"), "{said}");
    assert!(with("90000").1);
}
