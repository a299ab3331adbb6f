//! Input at a limit or past it, files that are wrong, and machines short of memory or disk.

use std::fs::File;

use ltcb_testkit::noise;

use crate::sandbox::{Sandbox, text};

/// In kibibytes: room for the executable, and for little else.
const LITTLE_MEMORY: &str = "-v 150000";

fn with_zeros(bytes: u64) -> Sandbox {
    let sandbox = Sandbox::new();
    File::create(sandbox.path("zeros")).unwrap().set_len(bytes).unwrap();
    sandbox
}

#[test]
fn a_file_just_over_a_limit_is_refused_unread() {
    for (command, limit) in [
        ("compress --codec pack zeros out", (4 << 30) - 1),
        ("compress --codec words zeros out", (2 << 30) - 1),
        ("analyze grammar zeros", 1 << 30),
    ] {
        with_zeros(limit).under(LITTLE_MEMORY, command).exits(1, "zeros: out of memory");
        let sandbox = with_zeros(limit + 1);
        let message = format!("zeros: the input is over this codec's limit of {limit} bytes");
        sandbox.under(LITTLE_MEMORY, command).exits(1, &message);
        assert_eq!(sandbox.names(), ["zeros"]);
    }
}

#[test]
fn a_file_that_no_codec_of_a_run_takes_is_refused_before_it_is_hashed() {
    // Hashing it would take far more CPU time than this.
    let sandbox = with_zeros(1 << 40);
    for command in [
        "run zeros --codec pack --codec words",
        "run . --codec lz4 --raw",
        "check --baseline b.json --update --path zeros --codec pack",
    ] {
        sandbox.under("-t 10", command).exits(1, "zeros is over the limit of every codec");
    }
}

#[test]
fn fewer_jobs_run_at_once_when_descriptors_are_short() {
    let sandbox = Sandbox::with_text();
    let sizes = "run text --size-only --codec zstd:1..19 --codec gzip:1..9 --jobs 28 --format csv";
    let ended = sandbox.under("-n 40", sizes).exits(0, "limit on open files");
    assert_eq!(ended.column("status"), ["ok"; 28]);
    let timed = "run text --runs 3 --codec lz4:1..12 --codec gzip:1..9 --format csv";
    assert_eq!(sandbox.under("-n 40", timed).ok().column("status"), ["ok"; 22]);
}

#[test]
fn a_huge_file_of_the_wrong_kind_gets_a_message() {
    let sandbox = with_zeros(5 << 30);
    for command in ["decompress zeros out", "decompress - out <zeros"] {
        sandbox.under(LITTLE_MEMORY, command).exits(1, "starts like no ltcb container");
    }
    sandbox.under(LITTLE_MEMORY, "clean zeros out").exits(1, "zeros: out of memory");
    assert_eq!(sandbox.names(), ["zeros"]);
    sandbox.under(LITTLE_MEMORY, "report zeros").exits(2, "zeros: this is not a results file");
}

#[test]
fn only_a_long_container_from_a_pipe_needs_a_temporary_file() {
    let sandbox = Sandbox::new();
    let long = noise(1, 5 << 20);
    for (name, codec, original) in
        [("short", "store", &long[..100_000]), ("bare", "lz4", &long), ("long", "store", &long)]
    {
        sandbox.pipe(&format!("compress --codec {codec} - {name}"), original).ok();
        let command = format!("decompress - - <{name}");
        assert!(sandbox.under("-f unlimited", &command).ok().stdout == original, "{name}");
        let without_disk = sandbox.under("-f 0", &command);
        if name == "long" {
            without_disk.exits(1, "standard input: cannot keep a copy of it in");
        } else {
            assert!(without_disk.ok().stdout == original, "{name}");
        }
    }
    assert_eq!(sandbox.temporary_files(), 0);
}

#[test]
fn an_output_too_large_for_memory_is_an_error() {
    let sandbox = Sandbox::new();
    let every_byte = Vec::from_iter(0..=u8::MAX);
    sandbox.write("flat", every_byte.repeat(70 << 12));
    sandbox.under(LITTLE_MEMORY, "compress --codec pack flat out").exits(1, "flat: out of memory");
}

#[test]
fn a_declared_size_over_the_limit_is_refused_before_decoding() {
    let sandbox = Sandbox::new();
    let size = ((64_u64 << 30) + 1).to_le_bytes();
    for header in [&b"\x28\xb5\x2f\xfd\xc0\x00"[..], b"\x04\x22\x4d\x18\x68\x40"] {
        let ended = sandbox.pipe("decompress - -", &[header, &size].concat());
        ended.exits(1, "over the limit of 68719476736 bytes; --max-output");
    }
    for codec in ["zstd", "lz4", "ppmd"] {
        let file = sandbox.pipe(&format!("compress --codec {codec} - -"), b"abc").ok().stdout;
        assert_eq!(sandbox.pipe("decompress - - --max-output 3", &file).ok().stdout, b"abc");
        sandbox.pipe("decompress - - --max-output 2", &file).exits(1, "limit of 2 bytes");
    }
}

#[test]
fn a_failed_write_is_named_and_loses_nothing() {
    let sandbox = Sandbox::with_text();
    for command in ["codecs", "--help", "--version", "compress --codec store text -"] {
        let full = sandbox.under("-f unlimited", &format!("{command} >/dev/full"));
        full.exits(1, "cannot write to standard output: No space left");
        let capped = sandbox.under("-f 0", &format!("{command} >old"));
        capped.exits(1, "cannot write to standard output: File too large");
    }
    sandbox.write("old", "keep me");
    sandbox.under("-f 1", "compress --codec store text old --force").exits(1, "cannot write old");
    assert_eq!(sandbox.read_text("old"), "keep me");
    assert_eq!(sandbox.names(), ["old", "text"]);
}

#[test]
fn an_export_without_room_is_not_the_users_mistake() {
    let sandbox = Sandbox::new();
    for size in [2000, 3000, 5000, 9000] {
        sandbox.write(format!("data/{size}"), text(size));
    }
    sandbox.under("-f 1", "represent data --codec gzip --export out").exits(1, "cannot write out/");
    assert_eq!(sandbox.path("out").read_dir().unwrap().count(), 0);
}
