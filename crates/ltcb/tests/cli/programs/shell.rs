//! Commands mean what they mean in a shell, and find the files that they name.

use ltcb_testkit::needs;

use super::{assert_ok, reason, row};
use crate::sandbox::{Run, Sandbox, number, text};

/// `./mine` copies its input, once it has read the file or folder that ends its last argument.
fn with_reader() -> Sandbox {
    let sandbox = Sandbox::with_text();
    sandbox
        .script("mine", r#"for a; do :; done; a=${a#-D}; ls "${a##*[=:]}" >/dev/null && exec cat"#);
    for name in ["words", "my words.txt", "lib/a.jar", "data/words.txt", "../above.txt"] {
        sandbox.write(name, "words");
    }
    sandbox
}

#[test]
fn shell_syntax_runs_under_sh() {
    let sandbox = with_reader();
    for (compress, decompress) in [
        ("gzip <{in} >{out} 2>/dev/null", "cat {in} | gzip -d > {out}"),
        ("LEVEL=9; gzip -$LEVEL", "X=1 gzip -d"),
        ("$PWD/mine words | $(pwd)/mine words", "exec $WORK/mine words"),
        ("gzip {in}\nmv {in}.gz {out}", "gzip\n  -d\n"),
        ("gzip \\\r\n    -9", "cd lib && ../mine a.jar | gzip -d"),
    ] {
        assert_ok(&sandbox, compress, decompress);
    }
    assert!(reason(&sandbox, "cat | missing", "cat").contains("missing: not found"));
    sandbox.ltcb("run text --program p 'cat &>log' cat").exits(2, "write `>FILE 2>&1`");
    assert!(reason(&sandbox, "cat <(cat)", "cat").contains("write bash -c"));
}

#[test]
fn a_plain_command_has_no_shell_above_it() {
    let sandbox = Sandbox::with_text();
    sandbox.script("parent", r"tr '\0' ' ' </proc/$PPID/cmdline | cut -c-22 >&2; false");
    for plain in ["./parent 'a|b' \\$c", "cd . && ./parent"] {
        assert!(reason(&sandbox, plain, "cat").ends_with("ltcb --internal-launch"), "{plain}");
    }
    assert!(reason(&sandbox, "./parent || false", "cat").contains("/bin/sh -c"));
}

#[test]
fn a_files_name_is_never_read_as_syntax() {
    let sandbox = Sandbox::new();
    for name in ["a.$(touch $WORK ran)", "b c.x y", "d.';false'", "e.txt", "-f.*"] {
        sandbox.write(format!("files/{name}"), text(100));
    }
    sandbox.script("a b'$c", "cat");
    let commands = shlex::try_join([r#""./a b'\$c" <{in} >'{out}'"#, r#"cat "{in}" >{out}"#]);
    sandbox.ltcb(&format!("run files --size-only --program p {}", commands.unwrap())).ok();
}

#[test]
fn a_named_file_is_found_wherever_it_stands() {
    let sandbox = with_reader();
    for command in [
        "./mine words",
        "./mine -Dwords",
        "./mine '--dict=my words.txt'",
        "./mine -cp .:lib/a.jar",
        "./mine lib",
        "./mine lib/*.jar",
        "./mine data/words.txt",
        "./mine --dict=data/words.txt",
        "./mine --dict=../above.txt",
        "env PATH=.:/usr/bin:/bin mine words",
        "sh -c \"sh -c './mine words'\"",
    ] {
        assert_ok(&sandbox, command, command);
    }
}

#[test]
fn a_script_finds_what_it_names_and_what_lies_beside_it() {
    let sandbox = with_reader();
    sandbox.script("by-folder", "./mine words");
    sandbox.script("lib/beside", r#"exec "$(dirname "$0")/../mine" /"#);
    assert_ok(&sandbox, "./by-folder", "lib/beside | cat");

    sandbox.script("sibling", "cat ${1%.jar}.txt >/dev/null && cat");
    sandbox.write("lib/a.txt", "");
    assert_ok(&sandbox, "./sibling lib/a.jar", "cat");
    assert!(reason(&sandbox, "./sibling lib/a.jar | cat", "cat").contains("lib/a.txt"));

    sandbox.script("hidden", "cat wor$1 >/dev/null && cat");
    assert!(reason(&sandbox, "./hidden ds", "cat").ends_with("end the command with `# words`"));
    assert_ok(&sandbox, "./hidden ds # words", "cat");
}

#[needs(perl)]
#[test]
fn an_interpreter_finds_modules_on_a_relative_search_path() {
    let sandbox = Sandbox::with_text().with("lib/Copy.pm", "print while <STDIN>; 1");
    assert_ok(&sandbox, "perl -Ilib -MCopy -e1", "PERL5LIB=lib perl -MCopy -e1");
    let mut inherited = sandbox.command("run text --size-only --program p 'perl -MCopy -e1' cat");
    inherited.env("PERL5LIB", "lib").ended().ok();
}

#[needs(python3)]
#[test]
fn an_interpreter_finds_a_module_by_its_name_and_the_others_beside_it() {
    let sandbox = Sandbox::with_text().with("mine.py", "import helper");
    sandbox.write("helper.py", "import sys; sys.stdout.buffer.write(sys.stdin.buffer.read())");
    assert_ok(&sandbox, "python3 -m mine", "python3 mine.py | cat");
}

#[test]
fn naming_a_file_gives_the_decompressor_neither_the_original_nor_leftovers() {
    let sandbox = with_reader();
    sandbox.write("stale", text(20_000));
    sandbox.script("from-folder", "cat ${1#*=}/te$2");
    for cheat in ["cat text", "cat ./text", "cat $WORK/text", "./from-folder --in=. xt"] {
        assert!(reason(&sandbox, "true", cheat).contains("the original"), "{cheat}");
    }
    assert!(sandbox.command_by("chmod".as_ref(), "+x text").status().unwrap().success());
    for cheat in ["cat text", "cat ./text"] {
        assert!(reason(&sandbox, "true", cheat).contains("the original"), "{cheat}");
    }
    for place in ["lib/new", "lib/a.jar", "stale", "words"] {
        let compress = format!("dd of={place} status=none # lib");
        let row = row(&sandbox, &compress, &format!("cat {place} # lib"), "--size-only");
        assert_eq!(row["status"], "failed", "{place}");
    }
    assert_eq!(sandbox.read("words"), b"words");
    assert!(!sandbox.path("lib/new").exists());
}

#[test]
fn a_baseline_finds_the_files_of_a_suite_in_another_folder() {
    let sandbox = with_reader();
    let commands = "compress = '../mine --dict=a.jar | gzip -n'\ndecompress = 'gzip -d'";
    sandbox.write(
        "lib/suite.toml",
        format!("paths = ['../text']\n[[programs]]\nname = 'p'\n{commands}"),
    );
    sandbox.ltcb("check --baseline b.json --update --suite lib/suite.toml").ok();
    sandbox.ltcb("check --baseline b.json").ok();
    let size = sandbox.json("b.json")["sizes"][0]["bytes"].as_f64().unwrap();
    assert_eq!(size, number(&assert_ok(&sandbox, "gzip -n", "gzip -d"), "compressed_bytes"));
}
