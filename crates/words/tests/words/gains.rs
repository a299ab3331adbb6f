//! What the transforms gain and cost on real files. The tests marked slow take minutes:
//! `LTCB_TEST_DATA=FOLDER cargo test --release -p ltcb-words -- --ignored --nocapture`

use ltcb_testkit::{corpus, needs};

use crate::{data, size};

const NOT_TEXT: [&str; 7] = ["kennedy.xls", "ptt5", "sum", "geo", "obj1", "obj2", "pic"];

/// The Canterbury and Calgary files of at most this size.
fn files(max_bytes: usize) -> Vec<(String, Vec<u8>)> {
    let all = ["cantrbry", "calgary"].into_iter().flat_map(corpus);
    all.filter(|(_, bytes)| bytes.len() <= max_bytes).collect()
}

fn check_gains(path: &str, text: &[u8], targets: &[(&str, f64)]) {
    for (codec, target) in targets {
        let (alone, after) = (size(codec, text), size(&format!("caps+dict+{codec}"), text));
        let gain = 100.0 * (1.0 - after / alone);
        println!("{path}, {codec}: {alone} to {after}, {gain:.2}%");
        assert!(gain >= *target, "{path}, {codec}: {gain:.2}%");
    }
}

fn check_cost(max_bytes: usize, codecs: &[&str]) {
    let files = files(max_bytes);
    for codec in codecs {
        let ratio = |bytes| size(&format!("caps+dict+{codec}"), bytes) / size(codec, bytes);
        let costs = files.iter().map(|(name, bytes)| (100.0 * (ratio(bytes) - 1.0), name));
        let (cost, name) = costs.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        println!("{codec}: costs at most {cost:.2}%, on {name}");
        assert!(cost <= 1.0, "{codec} on {name}: {cost:.2}%");
    }
}

/// Beside the best threshold for each file, which is at least as good as the best for all.
fn check_auto(max_bytes: usize, codec: &str, thresholds: &[u32]) {
    let (mut auto, mut best) = (0.0, 0.0);
    for (_, text) in files(max_bytes).iter().filter(|(name, _)| !NOT_TEXT.contains(&&**name)) {
        let at =
            |min: &str| size(&format!("caps:when=always+dict:min={min},lines=keep+{codec}"), text);
        auto += at("auto");
        best += thresholds.iter().map(|min| at(&min.to_string())).fold(f64::INFINITY, f64::min);
    }
    println!("{codec}: {auto} bytes with auto, {best} with each file's best threshold");
    assert!(best > 0.0, "no text has at most {max_bytes} bytes");
    assert!(auto <= 1.005 * best, "{codec}: {auto} for {best}");
}

#[needs(data)]
#[test]
fn the_defaults_gain_before_gzip() {
    check_gains("enwik8", &data("wiki/enwik8-head")[..2 << 20], &[("gzip:9", 8.0)]);
}

#[needs(data)]
#[test]
fn the_defaults_cost_little_on_small_files() {
    check_cost(40_000, &["gzip:9", "ppmd"]);
}

#[needs(data)]
#[test]
fn auto_is_near_the_best_threshold_on_small_files() {
    check_auto(55_000, "ppmd", &[3, 6, 12, 25, 50, 100, 200, u32::MAX]);
}

#[test]
#[ignore = "slow; needs test data; set LTCB_TEST_DATA and use --release"]
fn the_defaults_gain_on_large_texts() {
    let targets = [("gzip:9", 8.0), ("bzip2:9", 6.0), ("xz:9", 5.5), ("ppmd:order=6", 2.5)];
    for path in ["wiki/enwik8-head", "silesia/dickens"] {
        check_gains(path, &data(path), &targets);
    }
}

#[test]
#[ignore = "slow; needs test data; set LTCB_TEST_DATA and use --release"]
fn the_defaults_gain_before_ppmd_on_other_texts() {
    let all = ["cantrbry", "calgary", "large"].into_iter().flat_map(corpus);
    let names = ["book1", "book2", "lcet10.txt", "bible.txt", "world192.txt"];
    for (name, text) in all.filter(|(name, _)| names.contains(&&**name)) {
        check_gains(&name, &text, &[("ppmd:order=6", 2.5)]);
    }
    check_gains("text8", &data("wiki/text8-head"), &[("ppmd:order=6", 2.5)]);
}

#[test]
#[ignore = "slow; needs test data; set LTCB_TEST_DATA and use --release"]
fn the_defaults_cost_little_on_any_file() {
    check_cost(usize::MAX, &["compress", "lz4", "zstd:3", "gzip:9", "bzip2:9", "xz:9", "ppmd"]);
}

#[test]
#[ignore = "slow; needs test data; set LTCB_TEST_DATA and use --release"]
fn auto_is_near_the_best_threshold_on_all_texts() {
    let thresholds = [2, 3, 4, 6, 9, 12, 18, 25, 35, 50, 100, 200, 400, u32::MAX];
    check_auto(usize::MAX, "xz:9", &thresholds);
    check_auto(usize::MAX, "ppmd", &thresholds);
}
