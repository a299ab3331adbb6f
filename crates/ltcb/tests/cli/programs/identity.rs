//! `--resume` keeps a program's rows only if all that it runs and names is unchanged.

use ltcb_testkit::needs;

use crate::sandbox::Sandbox;

fn sha256(sandbox: &Sandbox, compress: &str) -> String {
    let compress = shlex::try_quote(compress).unwrap();
    let run = format!("run text --size-only --format json --program p {compress} cat");
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let ended = sandbox.command(&run).env("PATH", path).output().unwrap();
    let results = crate::sandbox::Ended::from(ended).ok().json();
    results["codecs"][0]["program"]["sha256"].as_str().unwrap().into()
}

#[test]
fn the_hash_covers_what_runs_behind_shells_wrappers_and_scripts() {
    let sandbox = Sandbox::with_text();
    sandbox.write("bin/notes", "");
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

#[needs(cc, ldd)]
#[test]
fn the_hash_covers_a_programs_own_libraries() {
    let sandbox = Sandbox::with_text();
    let compile = |arguments| {
        assert!(sandbox.command_by("cc".as_ref(), arguments).status().unwrap().success())
    };
    sandbox.write(
        "main.c",
        "int get(void), putchar(int); int main() { for (int c; (c = get()) >= 0;) putchar(c); }",
    );
    let hashes = [1, 2].map(|build| {
        sandbox.write(
            "own.c",
            format!("int getchar(void), build = {build}; int get() {{ return getchar(); }}"),
        );
        compile("-shared -fPIC own.c -o libown.so");
        if build == 1 {
            compile("main.c -L. -lown -Wl,-rpath,$ORIGIN -o mine");
        }
        sha256(&sandbox, "./mine")
    });
    assert_ne!(hashes[0], hashes[1]);
}

#[test]
fn resume_keeps_rows_until_a_variable_or_a_file_changes() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine", "echo >>$WORK/calls; exec cat");
    sandbox.write("lib/words", "");
    let calls_after = |level: &str| {
        let run = "run text --size-only --out lib/r.json --resume --program p './mine lib -cp . -$LEVEL' cat";
        assert!(sandbox.command(run).env("LEVEL", level).output().unwrap().status.success());
        sandbox.read("calls").len()
    };
    assert_eq!(["1", "1", "2"].map(calls_after), [1, 1, 2]);
    sandbox.write("Mine.class", "");
    assert_eq!(["2", "2"].map(calls_after), [3, 3]);
}

#[test]
fn resume_sees_a_variable_that_only_a_script_reads() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine", "echo >>$WORK/calls; exec cat ${OPTION:-}");
    sandbox.script("outer", ": $SLURM_JOB_ID; exec ./mine");
    let calls_after = |(option, job): (Option<&str>, &str)| {
        let mut run =
            sandbox.command("run text --size-only --out r.json --resume --program p ./outer cat");
        run.envs(option.map(|option| ("OPTION", option))).env("SLURM_JOB_ID", job);
        assert!(run.output().unwrap().status.success());
        sandbox.read("calls").len()
    };
    let runs = [(Some("-u"), "1"), (Some("-u"), "2"), (Some("--"), "2"), (None, "2")];
    assert_eq!(runs.map(calls_after), [1, 1, 2, 3]);
}

#[test]
fn resume_says_what_it_could_not_check() {
    let sandbox = Sandbox::with_text();
    let run = "run text --size-only --out r.json --resume --program p '$(echo cat)' cat --program q cat cat";
    assert!(!sandbox.ltcb(run).ok().stderr.contains("check"));
    let warning = "the rows of `p` are kept, but a change to a command that it chooses as it runs";
    assert!(!sandbox.ltcb(run).exits(0, warning).stderr.contains("`q`"));
}
