//! `--library`, with libraries that are sound and with those that are not.

use ltcb_testkit::{needs, noise};

use crate::sandbox::{Run, Sandbox, number};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn cc(sandbox: &Sandbox, arguments: &str) {
    let arguments = format!("-O1 -shared -fPIC -I'{ROOT}/include' {arguments}");
    sandbox.command_by("cc".as_ref(), &arguments).ended().ok();
}

/// Builds `mine.so` with these options.
fn build(sandbox: &Sandbox, options: &str) {
    sandbox.write("mine.c", include_str!("libraries/faulty.c"));
    cc(sandbox, &format!("mine.c {options} -o mine.so"));
}

#[needs(cc)]
#[test]
fn a_fault_costs_its_own_row_and_is_named() {
    let sandbox = Sandbox::with_text().with("tiny", "abc");
    for (fault, status, reason) in [
        ("CRASHES", "failed", "SIGSEGV"),
        ("EXITS", "failed", "exit status: 0"),
        ("HANGS", "timeout", "longer than the timeout"),
        ("FAILS", "failed", "ltcb_compress returned -7"),
        ("OVERSTATES", "failed", "returned 44097, for a buffer of 44096 bytes"),
        ("OVERRUNS", "failed", "ltcb_compress wrote past the end"),
        ("OVERRUNS_DECOMPRESSING", "failed", "ltcb_decompress wrote past the end"),
        ("CHANGES_ORIGINAL", "failed", "ltcb_compress changed its input"),
        ("CHANGES_COMPRESSED", "failed", "ltcb_decompress changed its input"),
    ] {
        build(&sandbox, &format!("-D{fault}"));
        let timeout = if fault == "HANGS" { "--timeout 1" } else { "" };
        let rows = sandbox
            .sizes(&format!("text tiny --library mine mine.so {timeout}"))
            .exits(1, "")
            .csv();
        assert_eq!([&rows[0]["status"], &rows[1]["status"]], [status, "ok"], "{fault}");
        assert!(rows[0]["reason"].contains(reason), "{fault}: {}", rows[0]["reason"]);
    }
    assert_eq!(sandbox.temporary_files(), 0);
}

#[needs(cc)]
#[test]
fn a_library_cannot_live_on_what_an_earlier_call_left() {
    let sandbox = Sandbox::with_text();
    for (fault, options, reason) in [
        ("KEEPS_DATA", "--size-only", "static variable"),
        ("COMPRESSES_ONCE", "--runs 3", "on a later call"),
        ("DECOMPRESSES_ONCE", "--runs 3", "on a later call"),
        ("COMPRESSES_ONCE", "--size-only", "on a later call"),
        ("DECOMPRESSES_ONCE", "--size-only", "on a later call"),
    ] {
        build(&sandbox, &format!("-D{fault}"));
        let run = format!("run text --library mine mine.so --format csv {options}");
        let row = sandbox.ltcb(&run).exits(1, "").csv().pop().unwrap();
        assert!(row["status"] == "mismatch" && row["reason"].contains(reason), "{fault}: {row:?}");
    }
}

#[needs(cc)]
#[test]
fn the_optional_exports_are_used() {
    let sandbox = Sandbox::with_text();
    build(&sandbox, "-DEXPORTS");
    let run = |options: &str| sandbox.ltcb(&format!("run text --library Mine mine.so {options}"));
    let sweep = run("--size-only --format csv --codec mine:2..4").ok();
    assert_eq!(sweep.column("codec"), ["Mine:2", "Mine:3", "Mine:4"]);
    assert_eq!(sweep.column("compressed_bytes"), ["20002", "20003", "20004"]);
    run("--codec mine:5").exits(2, "Mine has levels 2 to 4, not 5");
    run("--codec mine:raw=on").exits(2, "does not export `ltcb_set`");
    run("--codec mine+gzip").exits(2, "can only be the last stage");

    let results =
        run("--runs 3 --format json --codec caps+mine --block-size 1K --threads 2").ok().json();
    let (codec, row) = (&results["codecs"][2], &results["rows"][2]);
    assert_eq!([&codec["spec"], &codec["version"]], ["Mine:3", "copy 2.5"]);
    assert_eq!(codec["library"]["sha256"], ltcb_files::sha256_hex(&sandbox.read("mine.so")));
    assert_eq!((&row["timed_as"], &row["compress"]["threads"]), (&"memory".into(), &2.into()));
}

/// Builds `mine.so`, which takes the keys `pad` and `spin`.
pub fn build_keyed(sandbox: &Sandbox, options: &str) {
    sandbox.write("keyed.c", include_str!("libraries/keyed.c"));
    cc(sandbox, &format!("keyed.c {options} -o mine.so"));
}

#[needs(cc)]
#[test]
fn two_keys_are_swept_and_a_refused_one_stops_the_run() {
    let sandbox = Sandbox::with_text();
    build_keyed(&sandbox, "");
    let run = |spec| {
        sandbox
            .ltcb(&format!("run text --library mine mine.so --runs 1 --format csv --codec {spec}"))
    };
    let sweep = run("mine:pad=1..2,spin=0..1").ok();
    assert_eq!(sweep.column("compressed_bytes")[1..], ["20001", "20001", "20002", "20002"]);
    assert_eq!(sweep.column("codec")[4], "mine:pad=2,spin=1");
    run("mine:pda=1").exits(2, "refuses `pda=1`");
    run("mine:pad=-1").exits(2, "refuses `pad=-1`");
}

#[needs(cc)]
#[test]
fn what_cannot_be_loaded_is_refused_before_the_run() {
    let sandbox = Sandbox::with_text();
    let run = |library: &str| sandbox.ltcb(&format!("run text --library {library}"));
    run("mine absent.so").exits(2, "library `mine`: cannot read absent.so");
    run("mine text").exits(2, "cannot load it");
    for (fault, message) in [
        ("LACKS_DECOMPRESS", "does not export `ltcb_decompress`"),
        ("CRASHES_WHEN_LOADED", "loading it failed: crashed"),
        ("LINKED", "undefined symbol: padding"),
    ] {
        build(&sandbox, &format!("-D{fault}"));
        run("mine mine.so").exits(2, message);
    }
    run("lz4 mine.so").exits(2, "another codec has this name");
    run("./mine.so mine").exits(2, "The name comes before the file");
}

#[needs(cc)]
#[test]
fn suites_baselines_and_resume_follow_a_library_and_what_it_links() {
    let sandbox = Sandbox::with_text();
    let set_padding = |bytes: u32| {
        sandbox.write("padding.c", format!("int padding(void) {{ return {bytes}; }}"));
        cc(&sandbox, "padding.c -o libpadding.so");
    };
    set_padding(1);
    build(&sandbox, "-DLINKED -L. -lpadding -Wl,-rpath,'$ORIGIN'");
    let suite = "paths = ['../text']\n[[libraries]]\nname = 'mine'\npath = '../mine.so'";
    sandbox.write("bench/suite.toml", suite);
    let size = || {
        number(
            &sandbox.sizes("--suite bench/suite.toml --out r.json --resume").ok().csv()[0],
            "compressed_bytes",
        )
    };
    assert_eq!(size(), 20_001.0);
    sandbox.ltcb("check --baseline b.json --update --suite bench/suite.toml").ok();
    sandbox.ltcb("check --baseline b.json").ok();
    assert_eq!(sandbox.json("b.json")["version"], 2);

    set_padding(2);
    assert_eq!(size(), 20_002.0);
    sandbox.ltcb("check --baseline b.json").exits(1, "");
    sandbox.ltcb("check r.json --baseline b.json --update").ok();
    sandbox.ltcb("check --baseline b.json").ok();
}

#[needs(cc)]
#[test]
fn an_audit_passes_a_sound_library_and_fails_one_that_keeps_the_data() {
    let sandbox = Sandbox::new();
    build(&sandbox, "");
    sandbox.ltcb("audit --library mine mine.so").ok();
    build(&sandbox, "-DKEEPS_DATA");
    sandbox.ltcb("audit --library mine mine.so").exits(1, "fail");
}

#[needs(cc, "libbzip3", "libisal", "liblz4", "liblzo2", "liblzf", "libucl")]
#[test]
fn the_examples_build_as_they_say_and_round_trip() {
    let sandbox = Sandbox::with_text().with("empty", "").with("noise", noise(1, 100_000));
    let mut run = "run text empty noise --size-only --format csv --codec lz4:raw=on".to_owned();
    for name in ["liblz4", "bzip3", "isal", "liblzo2", "lzf", "ucl"] {
        let source = std::fs::read_to_string(format!("{ROOT}/examples/{name}.c")).unwrap();
        let (_, command) = source.split_once(" -Iinclude examples/").unwrap();
        cc(&sandbox, &format!("'{ROOT}'/examples/{}", command.split_once(" */").unwrap().0));
        run += &format!(" --library {name} {name}.so");
    }
    let rows = sandbox.ltcb(&run).ok().csv();
    let on_text = Vec::from_iter(rows.iter().filter(|row| row["file"] == "text"));
    assert!(on_text.len() == 7 && on_text.iter().all(|row| number(row, "bpc") < 4.0));
    assert_eq!(on_text[0]["compressed_bytes"], on_text[1]["compressed_bytes"]);
}
