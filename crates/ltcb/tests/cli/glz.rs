//! The `glz` command.

use std::fs;
use std::os::unix::fs::MetadataExt;

use ltcb_testkit::{needs, noise};

use crate::sandbox::{Ended, Sandbox, text};

/// Runs `script` with `glz` and `ltcb` on the path.
fn typed(sandbox: &Sandbox, script: &str) -> Ended {
    sandbox.shell(&format!("PATH=\"${{0%/*}}:$PATH\"; {script}"))
}

#[test]
fn files_are_replaced_and_keep_their_mode_and_time() {
    let sandbox = Sandbox::with_text().with("-e mpty", "");
    typed(&sandbox, "chmod 440 text; touch -d @1234567890.5 text; glz -- text '-e mpty'").ok();
    assert_eq!(sandbox.names(), ["-e mpty.glz", "text.glz"]);
    assert!(sandbox.read("text.glz").len() < 10_000);
    typed(&sandbox, "glz -t ./*.glz; glz -d ./*.glz").ok();
    assert_eq!(sandbox.names(), ["-e mpty", "text"]);
    let file = fs::metadata(sandbox.path("text")).unwrap();
    assert_eq!(
        (file.mode() & 0o777, file.mtime(), file.mtime_nsec()),
        (0o440, 1_234_567_890, 500_000_000)
    );
    assert!(sandbox.read("text") == text(20_000));
    typed(&sandbox, "glz -k text; glz -c text | cmp - text.glz; test -f text").ok();
}

#[test]
fn the_last_level_counts() {
    let sandbox = Sandbox::new().with("text", include_str!("../../../corpus/src/sample/prose.txt"));
    let output = |flags: &str| typed(&sandbox, &format!("glz {flags} <text")).ok().stdout;
    assert!(output("-9 -1c") == output("-1") && output("-T1 -5") == output(""));
    assert!(output("-1").len() > output("-9").len());
    typed(&sandbox, "glz -0 text").exits(2, "-0");
}

#[test]
fn a_refusal_or_a_failure_loses_nothing_and_other_files_go_on() {
    let sandbox = Sandbox::with_text().with("text.glz", "older").with("folder/x", "x");
    typed(
        &sandbox,
        "glz -c text | head -c 900 >cut.glz; echo whole >cut; ln -s text link; ln cut hard",
    )
    .ok();
    let names = sandbox.names();
    for (arguments, cause) in [
        ("text", "text.glz exists"),
        ("text.glz", "already ends"),
        ("-d text", "does not end"),
        ("-df text.glz", "not a .glz file"),
        ("-df cut.glz", "cut off"),
        ("-t cut.glz", "cut off"),
        ("folder", "not a regular file"),
        ("link", "link"),
        ("hard", "link"),
        ("missing", "No such file"),
        ("-c text >/dev/full", "No space"),
    ] {
        typed(&sandbox, &format!("glz {arguments}")).exits(1, cause);
    }
    typed(&sandbox, "trap '' XFSZ; ulimit -f 1; glz -f text").exits(1, "cannot write");
    assert_eq!(sandbox.names(), names);
    assert!(sandbox.read("text") == text(20_000));
    assert_eq!([sandbox.read_text("cut"), sandbox.read_text("text.glz")], ["whole\n", "older"]);

    typed(&sandbox, "ln -sf cut text.glz; glz -f missing text").exits(1, "missing");
    assert!(!sandbox.path("text").exists() && sandbox.read("cut") == b"whole\n");
    assert!(typed(&sandbox, "glz -dc text.glz").ok().stdout == text(20_000));
}

#[needs(tar)]
#[test]
fn tar_and_ltcb_read_its_files_and_joined_files_decode() {
    let sandbox = Sandbox::with_text().with("data/a", text(999)).with("data/b", noise(1, 999));
    let script = "
        tar -I glz -cf data.tar.glz data; mkdir copy; tar -I glz -xf data.tar.glz -C copy
        diff -r data copy/data
        tar -I 'glz -1 --seekable' -cf s.tar.glz data; tar -I 'glz -1 --seekable' -tf s.tar.glz
        glz -c data/a data/b >joined; glz --seekable <text >>joined; cat data/a data/b text >all
        glz -d <joined | cmp - all
        ltcb decompress joined - | cmp - all
        ltcb decompress - - <joined | cmp - all";
    typed(&sandbox, script).ok().prints("data/b");
    typed(&sandbox, "echo more >>joined; glz -t joined").exits(1, "other data follows");
    typed(&sandbox, "ltcb compress --codec glz text - | glz -d").exits(1, "ltcb decompress");
}

#[test]
fn a_range_is_printed() {
    let sandbox = Sandbox::new().with("log", text(100_000));
    typed(&sandbox, "glz -1 --seekable log").ok();
    for (range, part) in
        [("31K:4K", 31 << 10..35 << 10), ("99990:1G", 99_990..100_000), ("0:0", 0..0)]
    {
        assert!(
            typed(&sandbox, &format!("glz --range {range} log.glz")).ok().stdout
                == text(100_000)[part]
        );
    }
    typed(&sandbox, "glz --range 1M:1 log.glz").exits(1, "past its end");
    typed(&sandbox, "glz --range 5 log.glz").exits(2, "50M:4K");
    typed(&sandbox, "cat log.glz | glz --range 0:1").exits(1, "name of a file");
    assert_eq!(sandbox.names(), ["log.glz"]);
}

#[needs(script)]
#[test]
fn a_terminal_gets_progress_and_no_compressed_data() {
    let sandbox = Sandbox::with_text();
    let in_terminal =
        |line: &str| typed(&sandbox, &format!("script -qec '{line}' /dev/null </dev/null"));
    in_terminal("glz -cf text").exits(1, "").prints("not written to a terminal");
    in_terminal("glz -d").exits(1, "").prints("not read from a terminal");
    // The input ends only once progress has been shown.
    let slow = "mkfifo slow; (until grep -qs read seen; do sleep 0.1; done) >slow &
        script -qfec 'glz -c slow >slow.glz' seen </dev/null";
    typed(&sandbox, slow).ok().prints("slow: 0.0 MB read");
}
