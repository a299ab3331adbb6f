//! Known tools, such as `zpaq-cli`.

use std::os::unix::fs::symlink;
use std::process::Command;

use ltcb_runner::KnownTool;
use ltcb_testkit::needs;

use crate::sandbox::{Run, Sandbox, text};

fn packaged() -> impl Iterator<Item = &'static KnownTool> {
    KnownTool::all().iter().filter(|tool| tool.package.is_some())
}

#[needs(data)]
#[test]
fn every_tool_that_debian_packages_works_at_its_lowest_and_its_default_level() {
    let sandbox = Sandbox::new();
    // Many tools refuse to compress a file that has their own extension.
    sandbox.write("files/a.gz", text(5000));
    sandbox.write("files/empty", "");
    let specs = packaged().flat_map(|tool| {
        let threads = if tool.keys.contains_key("threads") { ",threads=2" } else { "" };
        [tool.name(), format!("{}:{}{threads}", tool.name(), tool.levels.unwrap().min)]
    });
    let run = format!(
        "run files --size-only --format json --codec {}",
        Vec::from_iter(specs).join(" --codec ")
    );
    let results = sandbox.ltcb(&run).ok().json();
    assert!(packaged().count() >= 20);
    assert_eq!(results["rows"].as_array().unwrap().len(), 4 * packaged().count());
    for (info, tool) in results["codecs"].as_array().unwrap().iter().step_by(2).zip(packaged()) {
        let version = info["version"].as_str().unwrap();
        assert_eq!(version.starts_with("SHA-256"), tool.version.is_none(), "{version}");
        assert!(version.contains(|c: char| c.is_ascii_digit()), "{version}");
    }
}

#[test]
fn continuous_integration_installs_every_packaged_tool() {
    let script = include_str!("../../../../../.ci/run");
    let words = Vec::from_iter(script.split([' ', '\n', '(', ')']));
    for package in packaged().flat_map(|tool| tool.package.as_ref().unwrap().split(' ')) {
        assert!(words.contains(&package), "{package}");
    }
}

#[needs(gzip)]
#[test]
fn installed_takes_what_is_on_the_path_with_the_tools_own_size() {
    let sandbox = Sandbox::with_text();
    let with_path =
        |arguments: &str| sandbox.command(arguments).env("PATH", sandbox.path("")).ended();
    with_path("run text --codec @installed").exits(2, "no known tool is on PATH");
    with_path("run text --codec zpaq-cli:5").exits(2, "on Debian, install zpaq");

    let found = Command::new("sh").args(["-c", "command -v gzip"]).output().unwrap().stdout;
    symlink(String::from_utf8(found).unwrap().trim(), sandbox.path("gzip")).unwrap();
    let ended = with_path("run text --size-only --format csv --codec @installed").ok();
    let gzip = Command::new("gzip").arg("-nc").arg(sandbox.path("text")).output().unwrap();
    assert_eq!(ended.column("codec"), ["gzip-cli"]);
    assert_eq!(ended.column("compressed_bytes"), [gzip.stdout.len().to_string()]);
    let listed = with_path("codecs --tools --format csv").ok().column("installed");
    assert_eq!(listed.iter().filter(|installed| *installed == "yes").count(), 1);
}

#[needs(gzip)]
#[test]
fn a_baseline_names_a_tool_by_its_spec_alone() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --size-only --codec gzip-cli --codec caps+gzip-cli:1 --out r.json").ok();
    sandbox.ltcb("check r.json --baseline b.json --update --path text").ok();
    assert_eq!(sandbox.json("b.json")["programs"], serde_json::json!([]));
    sandbox.ltcb("check --baseline b.json").ok();
}

#[test]
fn mistakes_are_named_and_only_a_run_starts_a_tool() {
    let sandbox = Sandbox::with_text();
    for (arguments, message) in [
        ("run text --codec zpaq", "did you mean `zpaq-cli`?"),
        ("run text --codec zpaq-cli:6", "levels 1 to 5, not 6"),
        ("run text --codec xz-cli:thread=2", "did you mean `threads`?"),
        ("run text --codec xz-cli:threads=0", "a number from 1"),
        ("compress --codec gzip-cli text out", "a built-in codec is needed here"),
    ] {
        sandbox.ltcb(arguments).exits(2, message);
    }
}

#[needs(xz, gzip, zstd)]
#[test]
fn a_tool_takes_no_options_from_the_environment_and_a_users_program_does() {
    let sandbox = Sandbox::with_text();
    let run = "run text --size-only --format csv --codec xz-cli:0 --codec gzip-cli --program p 'xz -0' 'xz -d'";
    let options = [("XZ_OPT", "-e"), ("XZ_DEFAULTS", "--check=sha256"), ("GZIP", "--rsyncable")];
    let plain = sandbox.ltcb(run).ok().column("compressed_bytes");
    let changed = sandbox.command(run).envs(options).ended().ok();
    let changed = changed.column("compressed_bytes");
    assert_eq!(plain[..2], changed[..2]);
    assert_ne!(plain[2], changed[2]);
}

#[test]
fn a_timed_tool_has_one_core_and_gets_only_the_options_that_it_knows() {
    let sandbox = Sandbox::with_text();
    let (log, path) = (sandbox.path("log"), std::env::var("PATH").unwrap());
    let calls_of = |refusal: &str| {
        let note = format!("echo $(nproc) $* >>{}", log.display());
        sandbox.script(
            "zstd",
            &format!(
                "{refusal}\ncase $* in *--version) echo 1;; *-d*) cat;; *) {note}; cat data;; esac"
            ),
        );
        sandbox.write("log", "");
        let mut run = sandbox.command("run text --runs 1 --codec zstd-cli");
        run.env("PATH", format!("{}:{path}", sandbox.path("").display()));
        run.ended().ok();
        sandbox.read_text("log")
    };
    assert!(calls_of("").starts_with("1 --no-asyncio -q"));
    assert!(calls_of("[ $1 = --no-asyncio ] && exit 1").starts_with("1 -q"));
}
