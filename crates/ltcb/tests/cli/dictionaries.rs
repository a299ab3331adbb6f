//! `trained=SIZE`, `--dictionary` and `ltcb train`.

use ltcb_testkit::{Tool, needs, noise, prose};

use crate::sandbox::{Sandbox, number};

/// The folder `data`, whose records share their field names and little else.
fn with_records(count: u64) -> Sandbox {
    let sandbox = Sandbox::new();
    (0..count).for_each(|seed| sandbox.write(format!("data/{seed}"), record(seed)));
    sandbox
}

fn record(seed: u64) -> Vec<u8> {
    let field = |(name, number): (&[u8], u64)| [name, &noise(100 * seed + number, 4)].concat();
    prose(0, 300).chunks(20).zip(0..).flat_map(field).collect()
}

#[test]
fn training_helps_and_is_reported_apart() {
    let sandbox = with_records(40);
    let run = "run data --runs 3 --raw --summary --codec zstd --codec zstd:trained=1K --codec lz4 --codec lz4:trained=1K";
    let rows = sandbox.ltcb(&format!("{run} --format csv --out r.json")).ok().csv();
    for [plain, trained] in rows[1..].as_chunks().0 {
        assert!(number(trained, "compressed_bytes") < 0.8 * number(plain, "compressed_bytes"));
        assert!((256.0..=1024.0).contains(&number(trained, "dictionary_bytes")));
        assert!(number(trained, "training_seconds") > 0.0 && trained["raw"] == "true");
        assert_eq!(plain["dictionary_bytes"], "");
    }
    sandbox.ltcb("report r.json").ok().prints("trained on other data");
}

#[test]
fn copies_of_random_files_do_not_compress_each_other() {
    let sandbox = Sandbox::new();
    for (seed, copy) in (10..25).flat_map(|seed| (0..4).map(move |copy| (seed, copy))) {
        sandbox.write(format!("data/{seed}-{copy}"), [prose(0, 100), noise(seed, 500)].concat());
    }
    let rows = sandbox.sizes("data --codec zstd:trained=64K").ok().csv();
    assert!(rows.len() == 60 && rows.iter().all(|row| number(row, "compressed_bytes") > 500.0));
}

#[test]
fn a_new_file_outdates_every_trained_row_and_no_other() {
    let sandbox = with_records(20);
    let run = "run data --size-only --codec lz4 --codec lz4:trained=1K --out r.json --resume";
    let remaining = || sandbox.ltcb(&format!("{run} --dry-run --format csv")).ok().csv().len();
    sandbox.ltcb(run).ok();
    assert_eq!(remaining(), 0);
    sandbox.write("data/new", record(99));
    assert_eq!(remaining(), 1 + 21);
}

#[test]
fn a_saved_dictionary_serves_compress_and_decompress() {
    let sandbox = with_records(20);
    sandbox.write("message", record(99));
    sandbox.write("other", record(98));
    sandbox.ltcb("train data --codec zstd:trained=1K --out saved").exits(0, "Wrote a dictionary");
    sandbox.ltcb("train data --codec zstd:trained=1K --out saved").exits(2, "keep using it");
    for codec in ["zstd", "gzip", "lz4", "cm", "ppmc", "caps+zstd"] {
        let compress = format!(
            "compress --dictionary D saved --codec {codec}:dictionary=d message packed --force"
        );
        sandbox.ltcb(&compress).ok();
        let restored = sandbox.ltcb("decompress --dictionary renamed saved packed -").ok();
        assert_eq!(restored.stdout, record(99), "{codec}");
        sandbox.ltcb("decompress packed -").exits(1, "give that with `--dictionary NAME FILE`");
        sandbox.ltcb("decompress --dictionary d other packed -").exits(1, "`d` is a different one");
    }
}

#[needs(zstd)]
#[test]
fn a_file_of_the_zstd_tool_asks_for_its_dictionary() {
    let sandbox = with_records(20);
    sandbox.ltcb("train data --codec zstd:trained=1K --out saved").ok();
    let saved = sandbox.path("saved");
    let packed = Tool::find("zstd").pipe(&["-cD", saved.to_str().unwrap()], &record(99));
    let decompress = |options| sandbox.pipe(&format!("decompress {options} - -"), &packed);
    assert_eq!(decompress("--dictionary a data/1 --dictionary b saved").ok().stdout, record(99));
    decompress("--dictionary a data/1").exits(1, "with the dictionary of ID");
}

#[test]
fn priming_lowers_the_bpc_of_held_out_text_and_a_baseline_follows_the_primer() {
    let (sandbox, text) = (Sandbox::new(), prose(1, 42_000));
    sandbox.write("training", &text[..40_000]);
    sandbox.write("test", &text[40_000..]);
    let codecs = "--dictionary t training --codec ppmc --codec ppmc:dictionary=t --codec cm --codec cm:dictionary=t";
    let rows = sandbox.sizes(&format!("test {codecs}")).ok().csv();
    for [plain, primed] in rows.as_chunks().0 {
        assert!(number(primed, "bpc") < 0.8 * number(plain, "bpc"));
        assert_eq!(primed["dictionary_bytes"], "40000");
    }
    sandbox.ltcb(&format!("check --baseline b.json --update --path test {codecs}")).ok();
    sandbox.ltcb("check --baseline b.json").ok();
    sandbox.write("training", &text[..1000]);
    sandbox.ltcb("check --baseline b.json").exits(1, "");
}

#[test]
fn mistakes_are_named() {
    let sandbox = with_records(9);
    sandbox.write("empty", "");
    for (command, message) in [
        ("run data --codec zstd:trained=1K", "too few files to train on"),
        ("train data --codec zstd:trained=1K --out d", "too few files to train on"),
        ("train data --codec zstd --out d", "needs the key trained=SIZE"),
        ("run data --codec xz:trained=1K", "xz has no key `trained`"),
        ("run data --codec caps+zstd:trained=1K", "no transform can go before"),
        ("run data --codec zstd:dictionary=d", "add `--dictionary d FILE`"),
        ("run data --codec zstd:dictionary=data/1", "name the file with `--dictionary NAME FILE`"),
        ("run data --codec zstd:dictionary=d,trained=1K --dictionary d data/1", "not both"),
        ("run data --dictionary d absent", "dictionary `d`: cannot read absent"),
        ("run data --dictionary d empty", "empty is empty"),
        ("run data --dictionary d /dev/null", "not a regular file"),
        ("run data --dictionary d data/1 --dictionary D data/2", "two dictionaries have this name"),
        ("compress --codec zstd:trained=1K data/1 packed", "ltcb train"),
        ("audit --codec zstd:trained=1K", "ltcb train"),
        (
            "compress --dictionary d data/1 --codec zstd:dictionary=d data/2 data/1 --force",
            "data/1",
        ),
    ] {
        sandbox.ltcb(command).exits(2, message);
    }
}

#[test]
fn a_dictionary_that_no_spec_uses_is_refused() {
    let sandbox = Sandbox::with_text();
    for command in ["run text", "check --baseline b.json --update --path text", "audit", "entropy"]
    {
        let unused = format!("{command} --codec zstd:3 --dictionary words text");
        sandbox.ltcb(&unused).exits(2, "as in --codec zstd:3,dictionary=words");
    }
}

#[test]
fn a_folder_is_the_dictionary_of_its_files_joined() {
    let sandbox = Sandbox::with_text();
    let text = sandbox.read("text");
    sandbox.write("parts/a", &text[..9000]);
    sandbox.write("parts/b/c", &text[9000..]);
    sandbox.ltcb("compress --codec cm:dictionary=d --dictionary d parts text packed").ok();
    assert_eq!(sandbox.ltcb("decompress --dictionary d text packed -").ok().stdout, text);
}
