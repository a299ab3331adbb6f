//! Sizes beside published ones, and beside theory.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use ltcb_testkit::{Tool, corpus, needs, prose};

use crate::of_spec;

/// The files of Arnold and Bell's Table 5 that are still in the Canterbury corpus.
const FILES: [&str; 6] =
    ["alice29.txt", "asyoulik.txt", "fields.c", "lcet10.txt", "plrabn12.txt", "grammar.lsp"];
const PACK: [f64; 6] = [4.61, 4.85, 5.12, 4.70, 4.58, 4.87];
const DMC: [f64; 6] = [2.75, 2.96, 2.40, 2.80, 3.03, 2.84];
const BRED: [f64; 6] = [2.54, 2.83, 2.16, 2.46, 2.88, 2.69];
const PPMC: [f64; 6] = [2.22, 2.50, 2.11, 1.97, 2.37, 2.39];

static CANTERBURY: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| corpus("cantrbry"));

fn check_table_5(spec: &str, bpc: [f64; 6], ratios: RangeInclusive<f64>) {
    let codec = of_spec(spec);
    for (file, published) in FILES.into_iter().zip(bpc) {
        let (_, original) = CANTERBURY.iter().find(|(name, _)| name == file).unwrap();
        let measured = 8.0 * codec.compress(original).len() as f64 / original.len() as f64;
        assert!(ratios.contains(&(measured / published)), "{codec} on {file}: {measured:.3} bpc");
    }
}

#[needs(data)]
#[test]
fn sizes_are_near_table_5_and_no_worse_in_more_memory() {
    check_table_5("pack", PACK, 0.97..=1.03);
    check_table_5("ppmc", PPMC, 0.97..=1.03);
    check_table_5("dmc", DMC, 0.92..=1.08);
    check_table_5("bred", BRED, 0.92..=1.08);
    check_table_5("dmc:mem=16M", DMC, 0.0..=1.01);
    check_table_5("bred:block=1M", BRED, 0.0..=1.01);
}

#[test]
fn order_0_coders_come_close_to_the_entropy() {
    let original = prose(1, 200_000);
    let mut counts = [0.0_f64; 256];
    original.iter().for_each(|&byte| counts[usize::from(byte)] += 1.0);
    let bits = counts.iter().filter(|&&n| n > 0.0).map(|n| n * (original.len() as f64 / n).log2());
    let entropy = bits.sum::<f64>() / 8.0;
    for (codec, most) in [("order0", 1.002), ("ppmc:order=0", 1.002), ("pack", 1.015)] {
        let ratio = of_spec(codec).compress(&original).len() as f64 / entropy;
        assert!((0.999..most).contains(&ratio), "{codec}: {ratio}");
    }
}

/// The `mixer` bench makes the same comparison on large files, and times it.
#[needs(data, zpaq)]
#[test]
fn cm_is_within_2_percent_of_zpaq() {
    let zpaq = Tool::find("zpaq");
    let (_, original) = CANTERBURY.iter().find(|(name, _)| name == "alice29.txt").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let [text, archive] = ["text", "text.zpaq"].map(|name| folder.path().join(name));
    std::fs::write(&text, original).unwrap();
    zpaq.pipe(&["add", archive.to_str().unwrap(), text.to_str().unwrap(), "-m5"], &[]);
    let (ours, theirs) = (of_spec("cm").compress(original), std::fs::read(archive).unwrap());
    assert!(100 * ours.len() <= 102 * theirs.len(), "{} beside {}", ours.len(), theirs.len());
}
